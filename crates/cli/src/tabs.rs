//! The tables of all files that a command is given, each with its kind.

use crate::args::Sales;
use crate::failure::Failure;
use crate::io;
use echelon_files::{BuyerFile, Tab};
use echelon_model::Note;
use std::io::Read;
use std::path::Path;

/// `first` is the first file, unless that is a scenario.
pub fn read(first: Option<&mut dyn Read>, args: &Sales) -> Result<Vec<Tab>, Failure> {
    let mut code_page = args.columns.options().code_page;
    let mut of_file = |path: &Path, input: &mut dyn Read| {
        let tabs = Tab::read(&path.to_string_lossy(), input, code_page.as_deref())
            .map_err(|error| Failure::in_file(path, error))?;
        code_page = code_page.take().or(tabs[0].code_page().map(String::from));
        Ok(tabs)
    };
    let mut tabs = first.map(|input| of_file(&args.sales, input)).transpose()?.unwrap_or_default();
    let of_first = tabs.len();
    for (path, _) in args.tables().filter(|(_, kind)| kind.is_none()) {
        tabs.extend(of_file(path, &mut io::stream(path)?)?);
    }
    Tab::set_aside_unlikely_sales(&mut tabs, |_| true);
    let has_sales = tabs.iter().any(|tab| tab.kind == Some(BuyerFile::Sales));
    if args.more.is_empty() || (!has_sales && args.update.is_none()) {
        Tab::take_as(&mut tabs[..of_first], BuyerFile::Sales);
    }
    for (path, kind) in args.tables().filter_map(|(path, kind)| Some((path, kind?))) {
        // A flag goes before a tab that happens to be beside the sales.
        tabs[..of_first]
            .iter_mut()
            .filter(|tab| tab.kind == Some(kind) && tab.sheet().is_some())
            .for_each(|tab| tab.kind = None);
        let mut own = of_file(path, &mut io::stream(path)?)?;
        Tab::take_as(&mut own, kind);
        tabs.extend(own.into_iter().filter(|tab| tab.kind == Some(kind)));
    }
    for tab in &mut tabs {
        tab.chosen = tab.kind.map(|kind| args.chosen(kind).into()).unwrap_or_default();
    }
    Ok(tabs)
}

/// What each table was taken for, where that was a guess.
pub fn account(tabs: &[Tab], args: &Sales) -> Vec<Note> {
    let is_used = |name: String| tabs.iter().any(|tab| tab.kind.is_some() && tab.name() == name);
    let is_guessed = |tab: &&Tab| args.more.iter().chain([&args.sales]).any(|path| path == Path::new(&tab.file));
    let guessed: Vec<&Tab> =
        tabs.iter().filter(is_guessed).filter(|tab| tab.kind.is_some() || !is_used(tab.name())).collect();
    let note = |tab: &&Tab| match tab.kind {
        Some(kind) => Some(Note::reading(format!("{} was read as {}.", tab.name(), kind.label().to_lowercase()))),
        None if !args.columns.options().sheets.is_empty() => None,
        None if tab.is_rival => Some(Note::doubt(format!(
            "{} has sales in other columns, and was not used. If it is the history, name it with --sheet.",
            tab.name()
        ))),
        None if tab.sheet().is_none() => Some(Note::doubt(format!(
            "It is not clear what {} has, so it was not used. Give it with a flag, such as --items.",
            tab.name()
        ))),
        None => tab.has_rows().then(|| Note::reading(format!("{} was not used.", tab.name()))),
    };
    guessed.iter().filter(|_| guessed.len() > 1 || !args.more.is_empty()).filter_map(note).collect()
}
