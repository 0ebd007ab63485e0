//! A scenario from a buyer's files: sales, and if there are any, items, open orders, receipts, suppliers, kits and addresses.

mod addresses;
mod arrivals;
mod booked_receipts;
mod calendar;
mod columns;
mod continued;
mod cross_checks;
mod drivers;
mod existing_rules;
mod item;
mod item_cells;
mod item_columns;
mod item_joining;
mod items;
mod kind;
mod kits;
mod later_deliveries;
mod listed_orders;
mod names;
mod network;
mod open_orders;
mod placing;
mod purchase_terms;
mod receipts;
mod remembered;
mod scenario;
mod shelf;
mod since_last_plan;
mod stock_update;
mod suppliers;
mod systems;
mod tab;
mod tables;
mod update;
mod usable_stock;

pub use addresses::AddressTable;
pub use arrivals::{ArrivalQuestion, Arrived, QuestionLine};
pub use calendar::Calendar;
pub use columns::ColumnChoice;
pub(crate) use columns::days_in_unit;
pub use existing_rules::ExistingRule;
pub use item_columns::ItemColumn;
pub use items::ItemTable;
pub use kind::BuyerFile;
pub use kits::KitTable;
pub use open_orders::OpenOrderTable;
pub use placing::home_country;
pub use receipts::ReceiptTable;
pub use remembered::Remembered;
pub(crate) use shelf::is_shrinkage;
pub use suppliers::SupplierTable;
pub use tab::Tab;
pub use tables::{BuyerTables, TabColumns, TabReading};

use crate::{DemandHistory, TableError, some_of};
use echelon_model::{Note, NoteKind, Scenario};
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
    /// The plan's own.
    #[serde(default)]
    pub currency: Option<String>,
    /// Other currencies, each with what one unit of it is worth in the plan's.
    #[serde(default)]
    pub rates: Vec<(String, f64)>,
    /// In an update: what has arrived, by the order's number. An empty number stands for all others that are asked about.
    #[serde(default)]
    pub arrivals: Vec<(String, Arrived)>,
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
    /// That of suppliers is, or a currency or a rate that was given.
    #[error("{0}")]
    Suppliers(TableError),
    /// With the codes of the currencies that costs are in.
    #[error("Some costs are in {}, and nothing says which currency is your own.", some_of(.0.iter().map(String::as_str)))]
    NeedsCurrency(Vec<String>),
    /// With the codes of the currencies that have none.
    #[error("No exchange rate is given for {}.", some_of(.0.iter().map(String::as_str)))]
    NeedsRates(Vec<String>),
}

impl SalesError {
    /// The kind of table that it is about.
    pub fn file(&self) -> BuyerFile {
        match self {
            Self::OpenOrders(_) => BuyerFile::OpenOrders,
            Self::Suppliers(_) => BuyerFile::Suppliers,
            _ => BuyerFile::Items,
        }
    }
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
        BuyerFiles::from(*self).scenario(options)
    }

    /// The scenario with these files' sales, stock and terms, and all else as it was. The sales must be
    /// [continued](DemandHistory::continuing) from it. Only new items take the options.
    pub fn update(&self, earlier: &Scenario, options: &SalesOptions) -> Result<Scenario, SalesError> {
        BuyerFiles::from(*self).update(earlier, options).map(|updated| updated.scenario)
    }
}

/// Those files, with the receipts, the suppliers, the kits, the addresses and the calendars.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct BuyerFiles<'a> {
    /// For an update without newer sales, [`DemandHistory::of_scenario`].
    pub sales: &'a DemandHistory,
    pub items: Option<&'a ItemTable>,
    pub open_orders: Option<&'a OpenOrderTable>,
    pub receipts: Option<&'a ReceiptTable>,
    pub suppliers: Option<&'a SupplierTable>,
    pub kits: Option<&'a KitTable>,
    pub addresses: Option<&'a AddressTable>,
    pub calendars: &'a [Tab],
}

/// What newer files make of a scenario.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Updated {
    pub scenario: Scenario,
    /// For one that has no answer among the options, the scenario has a doubt.
    pub questions: Vec<ArrivalQuestion>,
}

impl<'a> From<SalesFiles<'a>> for BuyerFiles<'a> {
    fn from(SalesFiles { sales, items, open_orders }: SalesFiles<'a>) -> Self {
        Self { sales, items, open_orders, receipts: None, suppliers: None, kits: None, addresses: None, calendars: &[] }
    }
}

impl BuyerFiles<'_> {
    /// As [`SalesFiles::scenario`].
    pub fn scenario(&self, options: &SalesOptions) -> Result<Scenario, SalesError> {
        let mut terms = Scenario::new("", 0);
        let items = purchase_terms::settle(&mut terms, self, options)?;
        let (mut scenario, _) = scenario::build(&BuyerFiles { items: items.as_ref(), ..*self }, options, None)?;
        (scenario.currency, scenario.exchange_rates) = (terms.currency, terms.exchange_rates);
        (scenario.suppliers, scenario.offers) = (terms.suppliers, terms.offers);
        self.finish(&mut scenario, 0.0);
        Ok(scenario)
    }

    /// As [`SalesFiles::update`].
    pub fn update(&self, earlier: &Scenario, options: &SalesOptions) -> Result<Updated, SalesError> {
        let sold = earlier.sales.iter().flat_map(|sales| sales.history.iter()).filter(|units| !units.is_nan()).sum();
        let mut earlier = earlier.clone();
        let items = purchase_terms::settle(&mut earlier, self, options)?;
        let mut updated = update::update(&BuyerFiles { items: items.as_ref(), ..*self }, earlier, options)?;
        self.finish(&mut updated.scenario, sold);
        Ok(updated)
    }

    /// `earlier_units` were sold before these files.
    fn finish(&self, scenario: &mut Scenario, earlier_units: f64) {
        self.receipts.into_iter().for_each(|receipts| receipts.add_to(scenario));
        let of_kits = self.kits.map(|kits| kits.add_to(scenario)).unwrap_or_default();
        let of_calendars = calendar::enter_all(self.calendars, scenario);
        let notes =
            [purchase_terms::finish(scenario, self.suppliers), placing::place(scenario, self, earlier_units)].concat();
        scenario.set_notes(
            &[scenario.typed_notes(), notes.iter().map(Note::reading).collect(), of_kits, of_calendars].concat(),
        );
    }
}
