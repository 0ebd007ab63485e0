//! The tables of a buyer's files, which the reader parses once and keeps.

use super::given::Given;
use crate::platform::sales::{FileChoices, ReadTab, SalesChoices, TakenAs};
use echelon_files::{BuyerFile, Tab, TabColumns};

struct ParsedFile {
    number: Option<u32>,
    /// That it was asked to be read in.
    code_page: Option<String>,
    tabs: Result<Vec<Tab>, String>,
}

#[derive(Default)]
pub struct ParsedTabs(Vec<ParsedFile>);

impl ParsedTabs {
    /// Each table as it is taken. The page is told of them in the same order, and then of the files that have none.
    pub fn read(&mut self, given: &Given, choices: &SalesChoices) -> (Vec<Tab>, Vec<ReadTab>) {
        self.0.retain(|kept| (0..choices.files.len()).any(|nth| given.number(nth) == kept.number));
        let (mut tabs, mut shown, mut unread) = (Vec::new(), Vec::new(), Vec::new());
        let (mut code_page, is_alone) = (choices.sales.code_page.clone(), choices.files.len() == 1);
        for (file, said) in choices.files.iter().enumerate() {
            let read = |nth, name, kind, contents| ReadTab {
                place: (file, nth),
                name,
                kind,
                contents,
                columns: TabColumns::default(),
            };
            match self.parsed(given, file, &said.name, &code_page) {
                Ok(own) => {
                    code_page = code_page.or(own[0].code_page().map(String::from));
                    let own = taken(own, said, is_alone).into_iter().enumerate();
                    for (nth, tab) in
                        own.filter(|(_, tab)| tab.kind.is_some() || tab.has_rows() || tab.sheet().is_none())
                    {
                        let rivalry = (tab.is_rival && tab.kind.is_none())
                            .then(|| Ok("It has sales too, in other columns.".into()));
                        shown.push(read(nth, tab.name(), tab.kind, rivalry));
                        tabs.push(tab);
                    }
                }
                Err(cause) => {
                    let kind = said.kind.or(is_alone.then_some(BuyerFile::Sales));
                    unread.push(read(0, said.name.clone(), kind, Some(Err(cause))));
                }
            }
        }
        let is_guessed = |nth: usize| {
            let (said, tab) = (&choices.files[shown[nth].place.0], shown[nth].place.1);
            said.kind.is_none() && said.tabs.get(tab).is_none_or(|own| own.taken_as == TakenAs::Guessed)
        };
        Tab::set_aside_unlikely_sales(&mut tabs, is_guessed);
        shown.iter_mut().zip(&tabs).for_each(|(shown, tab)| shown.kind = tab.kind);
        shown.extend(unread);
        (tabs, shown)
    }

    fn parsed(
        &mut self,
        given: &Given,
        nth: usize,
        name: &str,
        code_page: &Option<String>,
    ) -> Result<Vec<Tab>, String> {
        let number = given.number(nth);
        self.0.retain(|kept| kept.number != number || kept.code_page == *code_page);
        if let Some(kept) = self.0.iter().find(|kept| kept.number == number) {
            return kept.tabs.clone();
        }
        let tabs = given
            .stream(nth)
            .and_then(|mut input| Tab::read(name, &mut input, code_page.as_deref()).map_err(|error| error.to_string()));
        self.0.push(ParsedFile { number, code_page: code_page.clone(), tabs: tabs.clone() });
        tabs
    }
}

/// An only file that seems to be nothing is tried as sales, so that the user is told what it lacks.
fn taken(mut tabs: Vec<Tab>, said: &FileChoices, is_alone: bool) -> Vec<Tab> {
    let is_unclear = is_alone && tabs.iter().all(|tab| tab.kind.is_none());
    if let Some(kind) = said.kind.or(is_unclear.then_some(BuyerFile::Sales)) {
        Tab::take_as(&mut tabs, kind);
        // Only a workbook of sales brings its other tabs along.
        tabs.iter_mut()
            .filter(|tab| kind != BuyerFile::Sales && tab.kind != Some(kind))
            .for_each(|tab| tab.kind = None);
    }
    for (nth, tab) in tabs.iter_mut().enumerate() {
        tab.chosen = said.columns_of(nth).into();
        tab.kind = match said.tabs.get(nth).map(|own| own.taken_as).unwrap_or_default() {
            TakenAs::Guessed => tab.kind,
            TakenAs::Kind(kind) => Some(kind),
            TakenAs::Nothing => None,
        };
    }
    tabs
}
