//! The tables beside the sales: each tab read by its kind, and those of one kind joined.

use super::columns::{ColumnChoice, Columns};
use super::systems::Content;
use super::{
    AddressTable, BuyerFile, BuyerFiles, ItemTable, KitTable, OpenOrderTable, ReceiptTable, Remembered, SupplierTable,
    Tab,
};
use crate::{DemandHistory, TableError, find_column};
use echelon_model::format::count;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

/// How a tab's columns were understood, even if its rows cannot be read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TabColumns {
    pub headings: Vec<String>,
    /// Each of [`BuyerFile::columns`] that was read, with its heading.
    pub read_as: Vec<(String, String)>,
}

/// A kind of table that has a row for each of its things, under its owner's own headings.
pub(super) trait Table: Sized {
    const KIND: BuyerFile;
    const CONTENT: Content;

    /// The headings by which its row of headings is found.
    fn known() -> Vec<&'static [&'static str]>;
    fn of_columns(table: &mut Columns, tab: &Tab, sales: &DemandHistory) -> Result<Self, TableError>;
    /// Of at least one, each with its name.
    fn joined(tables: Vec<(String, Self)>) -> Self;
    fn notes(&mut self) -> &mut Vec<String>;
    /// In a few words.
    fn contents(&self) -> String;

    fn of_tab(tab: &Tab, sales: &DemandHistory, chosen: &[ColumnChoice]) -> (Result<Self, TableError>, TabColumns) {
        let mut columns = TabColumns::default();
        let mut read = || {
            let grid = tab.cells.to_grid()?;
            let mut table = Columns::of(&grid, Self::CONTENT, &Self::known())?;
            let read = table.choose(chosen).and_then(|()| Self::of_columns(&mut table, tab, sales));
            columns = TabColumns { headings: table.header.cells.clone(), read_as: table.read_as() };
            let sheet = tab.sheet().map(|sheet| format!("Read from the sheet \"{sheet}\"."));
            let code_page = grid.notes().pop().filter(|_| sales.read_as.code_page.is_none());
            let notes = sheet.into_iter().chain(tab.cells.notes.clone()).chain(code_page);
            let mut read = read?;
            read.notes().extend(notes.map(|note| format!("{}: {note}", Self::KIND.label())));
            Ok(read)
        };
        (read(), columns)
    }

    fn of_all(tables: Vec<(String, Self)>) -> Self {
        let (mut all, mut seen) = (Self::joined(tables), HashSet::new());
        all.notes().retain(|note| seen.insert(note.clone()));
        all
    }

    /// The tabs of this kind in one file.
    fn of_file(bytes: &[u8], sales: &DemandHistory, chosen: &[ColumnChoice]) -> Result<Self, TableError> {
        let read = |tab: &Tab| Ok((tab.name(), Self::of_tab(tab, sales, chosen).0?));
        Tab::all_of_kind(bytes, Self::KIND, sales)?.iter().map(read).collect::<Result<_, _>>().map(Self::of_all)
    }
}

/// Without the lines that an earlier table has too. Lines that repeat within one table are meant.
pub(super) fn without_repeats<T>(
    mut lines: Vec<T>,
    earlier: &[T],
    identity: impl Fn(&T) -> String,
    name: &str,
    notes: &mut Vec<String>,
) -> Vec<T> {
    let (known, count) = (earlier.iter().map(&identity).collect::<HashSet<_>>(), lines.len());
    lines.retain(|line| known.is_empty() || !known.contains(&identity(line)));
    notes.extend(
        (lines.len() < count)
            .then(|| format!("Lines that {name} shares with another file count once: {}.", count - lines.len())),
    );
    lines
}

/// What became of one tab.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TabReading {
    /// What it holds, or what is wrong with it.
    pub contents: Result<String, String>,
    pub columns: TabColumns,
}

/// The tables beside the sales among some tabs. A tab that is at fault has no part in them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BuyerTables {
    pub items: Option<ItemTable>,
    pub open_orders: Option<OpenOrderTable>,
    pub receipts: Option<ReceiptTable>,
    pub suppliers: Option<SupplierTable>,
    pub kits: Option<KitTable>,
    pub addresses: Option<AddressTable>,
    /// They can be read only once there is a plan.
    pub calendars: Vec<Tab>,
    /// By tab. It is `None` for one of any other kind.
    pub readings: Vec<Option<TabReading>>,
}

impl BuyerTables {
    /// Columns are as chosen now, or else as last time if a tab has them.
    pub fn read(tabs: &[Tab], sales: &DemandHistory, remembered: &Remembered) -> Self {
        let is_calendar = |tab: &Tab| tab.kind == Some(BuyerFile::Calendar);
        let of_calendar = |tab: &Tab| TabReading {
            contents: Ok(count(tab.cells.len().saturating_sub(1), "row")),
            columns: TabColumns::default(),
        };
        let mut readings: Vec<_> = tabs.iter().map(|tab| is_calendar(tab).then(|| of_calendar(tab))).collect();
        Self {
            calendars: tabs.iter().filter(|tab| is_calendar(tab)).cloned().collect(),
            items: of_kind(tabs, sales, remembered, &mut readings),
            open_orders: of_kind(tabs, sales, remembered, &mut readings),
            receipts: of_kind(tabs, sales, remembered, &mut readings),
            suppliers: of_kind(tabs, sales, remembered, &mut readings),
            kits: of_kind(tabs, sales, remembered, &mut readings),
            addresses: of_kind(tabs, sales, remembered, &mut readings),
            readings,
        }
    }

    pub fn with<'a>(&'a self, sales: &'a DemandHistory) -> BuyerFiles<'a> {
        let Self { items, open_orders, receipts, suppliers, kits, addresses, .. } = self;
        BuyerFiles {
            sales,
            items: items.as_ref(),
            open_orders: open_orders.as_ref(),
            receipts: receipts.as_ref(),
            suppliers: suppliers.as_ref(),
            kits: kits.as_ref(),
            addresses: addresses.as_ref(),
            calendars: &self.calendars,
        }
    }
}

fn of_kind<T: Table>(
    tabs: &[Tab],
    sales: &DemandHistory,
    remembered: &Remembered,
    readings: &mut [Option<TabReading>],
) -> Option<T> {
    let (mut tables, count) = (Vec::new(), tabs.iter().filter(|tab| tab.kind == Some(T::KIND)).count());
    for (tab, reading) in tabs.iter().zip(readings).filter(|(tab, _)| tab.kind == Some(T::KIND)) {
        let headings = Columns::of(&tab.cells.top(50), T::CONTENT, &T::known())
            .map(|table| table.header.cells.clone())
            .unwrap_or_default();
        // A heading that was named for several tables need only be in one.
        let is_meant = |choice: &&ColumnChoice| {
            count == 1 || choice.1.as_ref().is_none_or(|name| find_column(&headings, name).is_ok())
        };
        let chosen: Vec<ColumnChoice> = tab.chosen.iter().filter(is_meant).cloned().collect();
        let (read, columns) = T::of_tab(tab, sales, &remembered.choices(T::KIND, &headings, &chosen));
        *reading =
            Some(TabReading { contents: read.as_ref().map(T::contents).map_err(TableError::to_string), columns });
        tables.extend(read.map(|table| (tab.name(), table)));
    }
    (!tables.is_empty()).then(|| T::of_all(tables))
}
