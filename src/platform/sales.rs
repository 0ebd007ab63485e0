//! A buyer's files between the page and the reader: what the user says of them, and how they were read.

use super::history::HistoryReading;
use echelon_files::{ArrivalQuestion, Arrived, BuyerFile, ColumnChoice, DemandOptions, ItemColumn, TabColumns};
use serde::{Deserialize, Serialize};

/// What the user has said of a buyer's files. The rest is guessed.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SalesChoices {
    pub files: Vec<FileChoices>,
    pub sales: DemandOptions,
    /// Whether they are newer files for the open scenario.
    pub updates: bool,
    /// What has arrived of that scenario's orders, by their numbers.
    pub arrivals: Vec<(String, Arrived)>,
    /// The buyer's own, if it was asked for.
    pub currency: String,
    pub rates: Vec<(String, f64)>,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct FileChoices {
    pub name: String,
    /// What it was chosen as. A file that was dropped is told by its contents.
    pub kind: Option<BuyerFile>,
    /// By tab, as far as the last of which anything was said.
    pub tabs: Vec<TabChoices>,
    /// For each tab of which no columns were said.
    pub columns: Vec<ColumnChoice>,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct TabChoices {
    pub taken_as: TakenAs,
    pub columns: Vec<ColumnChoice>,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum TakenAs {
    #[default]
    Guessed,
    Kind(BuyerFile),
    Nothing,
}

impl FileChoices {
    pub fn columns_of(&self, tab: usize) -> &[ColumnChoice] {
        self.tabs.get(tab).map(|own| &own.columns).filter(|own| !own.is_empty()).unwrap_or(&self.columns)
    }
}

/// One table of the files, or a file that has none.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ReadTab {
    /// The place of its file among all, and its own in that.
    pub place: (usize, usize),
    pub name: String,
    pub kind: Option<BuyerFile>,
    /// What it holds, or what is wrong with it. `None` if it was not read by itself.
    pub contents: Option<Result<String, String>>,
    pub columns: TabColumns,
}

/// How a buyer's files were read.
#[derive(Default, Serialize, Deserialize)]
pub struct SalesReading {
    pub tabs: Vec<ReadTab>,
    /// By [`BuyerFile::ALL`]: what the tabs of that kind hold together, or what is wrong with them.
    pub kinds: [Option<Result<String, String>>; BuyerFile::ALL.len()],
    /// An update may bring no sales.
    pub history: Option<HistoryReading>,
    /// Of all but the sales.
    pub doubts: Vec<String>,
    pub is_monthly: bool,
    /// The items that have no lead time of their own, as a sentence lists them.
    pub without_lead_time: Option<String>,
    /// The currencies that have no exchange rate. Until they have, nothing else is known.
    pub without_rate: Vec<String>,
    pub arrivals: Vec<ArrivalQuestion>,
    /// Whether the stores' way of supply is the user's to say.
    pub has_stores: bool,
    /// Whether every item has a lost cost, which can stand in for a target.
    pub has_aims: bool,
    /// What an update would change.
    pub changes: Vec<String>,
    /// If terms were given and no file is at fault.
    pub imported: Option<echelon_session::Imported>,
}

impl SalesReading {
    pub fn tabs_of(&self, kind: Option<BuyerFile>) -> impl Iterator<Item = &ReadTab> {
        self.tabs.iter().filter(move |tab| tab.kind == kind)
    }

    pub fn has(&self, kind: BuyerFile) -> bool {
        self.tabs_of(Some(kind)).next().is_some()
    }

    pub fn has_item_column(&self, column: ItemColumn) -> bool {
        self.tabs_of(Some(BuyerFile::Items)).flat_map(|tab| &tab.columns.read_as).any(|read| read.0 == column.label())
    }

    /// Whether the files say all that is on order.
    pub fn lists_open_orders(&self) -> bool {
        self.has(BuyerFile::OpenOrders) || self.has_item_column(ItemColumn::OnOrder)
    }

    /// Whether nothing that is used is at fault.
    pub fn is_sound(&self) -> bool {
        let of_tabs = self.tabs.iter().filter(|tab| tab.kind.is_some()).map(|tab| &tab.contents);
        self.tabs.iter().any(|tab| tab.kind.is_some()) && of_tabs.chain(&self.kinds).flatten().all(Result::is_ok)
    }
}
