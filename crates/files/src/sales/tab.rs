//! The tables of a buyer's files: one for a text, and one for each tab of a workbook.

use super::BuyerFile;
use super::columns::ColumnChoice;
use crate::cells::Cells;
use crate::demand::{Outline, flattened, promise};
use crate::{DemandHistory, DemandSource, TableError};
use std::io::Read;
use std::sync::Arc;

/// One table of a file, and what it is taken for. A copy shares its cells.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tab {
    pub file: String,
    /// `None` for one that is not used.
    pub kind: Option<BuyerFile>,
    /// What the user says of its columns. The others are guessed.
    pub chosen: Vec<ColumnChoice>,
    /// Whether it is not used though it reads as sales, since another tab does so in other columns.
    pub is_rival: bool,
    pub(super) cells: Arc<Cells>,
}

impl Tab {
    /// Each table of a file, with its kind guessed. Text that is not Unicode is read in this code page, or else in the
    /// likeliest.
    pub fn read(file: &str, input: &mut dyn Read, code_page: Option<&str>) -> Result<Vec<Self>, TableError> {
        let mut tabs = Vec::new();
        for cells in Cells::visible(input, code_page)? {
            let cells = flattened(cells)?;
            let kind = BuyerFile::of(&cells, cells.sheet.as_deref().unwrap_or(file));
            tabs.push(Self { file: file.into(), kind, chosen: Vec::new(), is_rival: false, cells: cells.into() });
        }
        // Sales in other columns beside the best are likelier a summary of them, or a budget, than more of them.
        let sales = || tabs.iter().filter(|tab| tab.kind == Some(BuyerFile::Sales));
        if let Some(best) = sales().nth(1).and_then(|_| sales().rev().max_by_key(|tab| promise(&tab.cells))).cloned() {
            let others = tabs.iter_mut().filter(|tab| tab.kind == best.kind && !tab.is_headed_like(&best));
            others.for_each(|tab| (tab.kind, tab.is_rival) = (None, true));
        }
        Ok(tabs)
    }

    /// Any table with dates and numbers passes for sales. Beside one that surely has them, such a one is not used.
    /// `is_guessed` tells by its place whether a tab's kind may be changed.
    pub fn set_aside_unlikely_sales(tabs: &mut [Self], is_guessed: impl Fn(usize) -> bool) {
        let sales: Vec<usize> = (0..tabs.len()).filter(|&nth| tabs[nth].kind == Some(BuyerFile::Sales)).collect();
        let is_sure = |&nth: &usize| {
            sales.len() < 2 || Outline::of(&tabs[nth].cells).is_some_and(|own| own.has_sales || own.is_wide)
        };
        let (sure, unlikely): (Vec<usize>, Vec<usize>) = sales.iter().copied().partition(is_sure);
        unlikely.into_iter().filter(|&nth| !sure.is_empty() && is_guessed(nth)).for_each(|nth| tabs[nth].kind = None);
    }

    /// Of a workbook with several.
    pub fn sheet(&self) -> Option<&str> {
        self.cells.sheet.as_deref()
    }

    /// The one that it was read in, if it is not Unicode. The other files of its owner are likely to have the same.
    pub fn code_page(&self) -> Option<&str> {
        self.cells.code_page.as_deref()
    }

    /// Its file's, and its own if it has one.
    pub fn name(&self) -> String {
        let sheet = self.sheet().map(|sheet| format!("tab \"{sheet}\""));
        [Some(self.file.clone()).filter(|file| !file.is_empty()), sheet]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// Whether it has more than a row.
    pub fn has_rows(&self) -> bool {
        self.cells.len() > 1
    }

    /// Whether both begin with the same row, but for its numbers: those of two years do.
    fn is_headed_like(&self, other: &Self) -> bool {
        let words = |tab: &Self| {
            tab.cells
                .top(1)
                .rows
                .pop()
                .map(|row| row.cells.join("\t").replace(|letter: char| letter.is_ascii_digit(), ""))
        };
        words(self) == words(other)
    }

    /// For the tabs of a file that is said to be of this kind. If none seems to be, the fullest is.
    pub fn take_as(tabs: &mut [Self], kind: BuyerFile) {
        let fullest = || {
            tabs.iter().rev().max_by_key(|tab| {
                (tab.kind.is_some(), if kind == BuyerFile::Sales { promise(&tab.cells).0 } else { 0 }, tab.cells.len())
            })
        };
        let Some(model) = tabs.iter().find(|tab| tab.kind == Some(kind)).or_else(fullest).cloned() else { return };
        tabs.iter_mut().filter(|tab| tab.is_headed_like(&model)).for_each(|tab| tab.kind = Some(kind));
    }

    /// Those of a file that is said to be of this kind, without any others that it has.
    pub(super) fn all_of_kind(bytes: &[u8], kind: BuyerFile, sales: &DemandHistory) -> Result<Vec<Self>, TableError> {
        let mut tabs = Self::read("", &mut &*bytes, sales.read_as.code_page.as_deref())?;
        Self::take_as(&mut tabs, kind);
        tabs.retain(|tab| tab.kind == Some(kind));
        Ok(tabs)
    }

    /// As a history by itself, as a table of past stock is read.
    pub fn source(&self) -> DemandSource {
        DemandSource::of_sheets(vec![self.cells.clone()])
    }

    /// The sales among some tabs, joined. With `sheets`, they are those tabs alone, whatever they seem to be.
    pub fn sales(tabs: &[Self], sheets: &[String]) -> Option<DemandSource> {
        let sales = tabs.iter().filter(|tab| tab.kind == Some(BuyerFile::Sales));
        match sales.clone().find(|tab| tab.sheet().is_some()).filter(|_| !sheets.is_empty()) {
            Some(first) => Some(DemandSource::of_sheets(
                tabs.iter().filter(|tab| tab.file == first.file).map(|tab| tab.cells.clone()).collect(),
            )),
            None => DemandSource::of_parts(sales.map(|tab| (tab.name(), tab.cells.clone())).collect()),
        }
    }
}
