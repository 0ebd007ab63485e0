//! A scenario from a buyer's files: sales, and if there are any, items, open orders and receipts.

mod columns;
mod continued;
mod items;
mod names;
mod network;
mod open_orders;
mod receipts;
mod remembered;
mod scenario;
mod shelf;
mod since_last_plan;
mod systems;
mod update;

pub(crate) use columns::days_in_unit;
pub use items::{ItemColumn, ItemTable};
pub use open_orders::OpenOrderTable;
pub use receipts::ReceiptTable;
pub use remembered::Remembered;
pub(crate) use shelf::is_shrinkage;

use crate::{DemandHistory, TableError};
use echelon_model::{NoteKind, Scenario};
use serde::{Deserialize, Serialize};

/// Of the lines of a scenario's notes, those that say what newer files changed.
pub fn changes_among(notes: &[String]) -> Vec<&str> {
    lines_of(NoteKind::Change, notes)
}

/// Of the lines of a scenario's notes, those that are doubts which nobody settled.
pub fn doubts_among(notes: &[String]) -> Vec<&str> {
    lines_of(NoteKind::Doubt, notes)
}

fn lines_of(wanted: NoteKind, notes: &[String]) -> Vec<&str> {
    notes.iter().map(|line| NoteKind::of_line(line)).filter(|line| line.0 == wanted).map(|line| line.1).collect()
}

/// What holds for every item whose row does not say otherwise. What is `None` is assumed, and shown as assumed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SalesOptions {
    /// Of the scenario.
    pub name: String,
    /// Days from a supplier. It is never assumed.
    pub lead_time: Option<f64>,
    /// Days from a warehouse to a store.
    pub transfer_time: Option<f64>,
    /// Days from one order to the next.
    pub review_every: Option<u32>,
    /// The share of all units to fill from stock.
    pub target: Option<f64>,
    /// What holding stock for a year costs, as a share of its unit cost.
    pub holding_rate: Option<f64>,
    /// Whether suppliers deliver to each store, where the items do not tell.
    pub direct: bool,
    /// In an update: whether the earlier scenario's open orders include all that was ordered on its own day.
    #[serde(default)]
    pub orders_are_placed: bool,
}

/// Why some files give no scenario.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SalesError {
    /// With the items that have none, as a sentence lists them.
    #[error("No lead time is given for {0}.")]
    NeedsLeadTime(String),
    /// The table of items is at fault.
    #[error("{0}")]
    Items(TableError),
    /// That of open orders is.
    #[error("{0}")]
    OpenOrders(TableError),
}

/// The files, once each has been read.
#[derive(Clone, Copy, Debug)]
pub struct SalesFiles<'a> {
    pub sales: &'a DemandHistory,
    pub items: Option<&'a ItemTable>,
    pub open_orders: Option<&'a OpenOrderTable>,
}

impl SalesFiles<'_> {
    /// It has the history and no forecast yet. Its notes say how the files were read.
    pub fn scenario(&self, options: &SalesOptions) -> Result<Scenario, SalesError> {
        scenario::build(self, options, None).map(|built| built.0)
    }

    /// The scenario with these files' sales, stock and terms, and all else as it was. The sales must be
    /// [continued](DemandHistory::continuing) from it. Only new items take the options.
    pub fn update(&self, earlier: &Scenario, options: &SalesOptions) -> Result<Scenario, SalesError> {
        update::update(self, earlier, options)
    }
}

/// "a", "a and b", "a, b, c and 4 more".
fn some_of<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut seen = std::collections::HashSet::new();
    match &names.into_iter().filter(|name| seen.insert(*name)).collect::<Vec<_>>()[..] {
        [] => String::new(),
        [only] => (*only).into(),
        [first @ .., last] if first.len() < 4 => format!("{} and {last}", first.join(", ")),
        all => format!("{} and {} more", all[..3].join(", "), all.len() - 3),
    }
}
