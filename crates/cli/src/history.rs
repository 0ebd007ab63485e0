//! Reading a history, for every command that takes one, and what becomes of doubts.

use crate::args::Columns;
use crate::failure::Failure;
use crate::io;
use echelon_files::{DemandHistory, DemandOptions, DemandSource, Doubt, Remembered};
use echelon_model::Scenario;
use std::path::Path;

/// For a command that takes one history and nothing else.
pub fn read(path: &Path, options: &DemandOptions, args: &Columns) -> Result<DemandHistory, Failure> {
    let source = |path: &Path, code_page: Option<&str>| {
        DemandSource::stream(&mut io::stream(path)?, code_page).map_err(|error| Failure::in_file(path, error))
    };
    let mut history = of_source(&source(path, options.code_page.as_deref())?, None, path, options)?;
    if let Some(path) = &args.in_stock {
        let stock = source(path, history.read_as.code_page.as_deref())?;
        history.mark_stock_outs_by(&stock).map_err(|error| Failure::in_file(path, error))?;
    }
    raise_own(path, &history, options, args).map(|()| history)
}

/// With an earlier scenario it is read as that one's was.
pub fn of_source(
    source: &DemandSource,
    earlier: Option<&Scenario>,
    path: &Path,
    options: &DemandOptions,
) -> Result<DemandHistory, Failure> {
    let table = earlier.map_or_else(|| source.table(options), |earlier| Remembered::of(earlier).table(source, options));
    let table = table.map_err(|error| Failure::in_file(path, error))?;
    let unknown =
        options.left_out.iter().find(|said| !table.headings.iter().any(|own| own.eq_ignore_ascii_case(&said.0)));
    if let Some((column, _)) = unknown.filter(|_| !source.has_parts()) {
        return Err(Failure::in_file(path, format!("There is no column \"{column}\" to leave rows out by.")));
    }
    table.history.map_err(|cause| Failure::in_file(path, cause))
}

/// Its doubts, each with the flags that settle it.
pub fn raise_own(path: &Path, history: &DemandHistory, options: &DemandOptions, args: &Columns) -> Result<(), Failure> {
    let given = Columns::flags(options);
    raise(path, &history.doubts.iter().map(|doubt| with_flags(doubt, &given)).collect::<Vec<_>>(), args)
}

fn with_flags(doubt: &Doubt, given: &[String]) -> String {
    let further = |options| {
        Columns::flags(options).into_iter().filter(|flag| !given.contains(flag)).collect::<Vec<_>>().join(" ")
    };
    let flags: Vec<String> =
        doubt.answers.iter().map(|answer| further(&answer.options)).filter(|flags| !flags.is_empty()).collect();
    if flags.is_empty() { doubt.to_string() } else { format!("{doubt} Answer with {}.", flags.join(" or ")) }
}

/// As warnings, or with `--strict` as a refusal.
pub fn raise(path: &Path, doubts: &[String], args: &Columns) -> Result<(), Failure> {
    if args.strict && !doubts.is_empty() {
        return Err(Failure::in_file(path, doubts.join("\n")));
    }
    doubts.iter().for_each(|doubt| eprintln!("warning: {}: {doubt}", path.display()));
    Ok(())
}

pub fn doubts(history: &DemandHistory) -> Vec<String> {
    history.doubts.iter().map(Doubt::to_string).collect()
}
