//! The months ahead: what the plan will order, receive, pay for, sell and hold, in money, over many simulated futures.

mod calendar;
mod change;
mod futures;
mod limit;
mod range;
mod report;
mod valuation;
mod wording;

pub(crate) use calendar::Calendar;
pub use change::Change;
pub(crate) use futures::to_simulate;
pub use futures::{Futures, Simulated, Simulators};
pub(crate) use limit::allowances;
pub(crate) use range::Drift;
pub(crate) use report::report;
pub(crate) use valuation::{Group, valuations};

use serde::{Deserialize, Serialize};

/// Today's month and the twelve after it.
pub const USUAL_MONTHS: usize = 13;

/// The plan's months ahead, and the same after any changes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outlooks {
    pub plan: Outlook,
    pub changes: Vec<Change>,
    /// If there are any changes.
    pub changed: Option<Outlook>,
    /// Whether the plan was too large to set its safety margins afresh for them.
    pub keeps_margins: bool,
}

/// Every figure is a mean over the futures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outlook {
    pub futures: usize,
    /// Where no item has a unit cost, each unit counts as 1.
    pub is_in_units: bool,
    pub total: Projection,
    /// The one that is ordered from most comes first.
    pub suppliers: Vec<Projection>,
    /// Likewise. Empty if no item has one.
    pub categories: Vec<Projection>,
    /// Those that are bought.
    pub items: Vec<ItemOutlook>,
    /// What the figures take for granted, in sentences.
    pub notes: Vec<String>,
}

/// Of all items, of one supplier's, or of one category.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Projection {
    pub name: String,
    pub opening_stock: f64,
    /// The first is what is left of today's month.
    pub months: Vec<Month>,
    /// All months as one, with the closing stock of the last.
    pub whole: Month,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Month {
    /// Such as 2026-03.
    pub month: String,
    pub mean: Amounts,
    /// Eight futures in ten lie between these two.
    pub low: Amounts,
    pub high: Amounts,
    /// The share of units that customers get when they ask.
    pub fill_rate: f64,
    /// On hand on an average night, at cost.
    pub mean_stock: f64,
}

/// In money. The stock before, plus what is received, less what is sold and scrapped, is the closing stock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Amounts {
    /// These six are at landed cost.
    pub ordered: f64,
    pub received: f64,
    pub paid: f64,
    pub sold: f64,
    pub scrapped: f64,
    /// With what is on its way between one's own sites.
    pub closing_stock: f64,
    /// These two are at selling prices, or at cost for an item without one.
    pub revenue: f64,
    pub lost_sales: f64,
}

impl Amounts {
    pub const LABELS: [&str; 8] =
        ["Ordered", "Received", "Paid", "Sold, at cost", "Scrapped", "Closing stock", "Sales", "Sales missed"];

    /// In the order of [`Self::LABELS`].
    pub fn to_array(self) -> [f64; 8] {
        [
            self.ordered,
            self.received,
            self.paid,
            self.sold,
            self.scrapped,
            self.closing_stock,
            self.revenue,
            self.lost_sales,
        ]
    }

    fn of([ordered, received, paid, sold, scrapped, closing_stock, revenue, lost_sales]: [f64; 8]) -> Self {
        Self { ordered, received, paid, sold, scrapped, closing_stock, revenue, lost_sales }
    }
}

/// What one site buys of one product.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ItemOutlook {
    pub supplier: String,
    pub site: String,
    pub product: String,
    pub description: String,
    pub unit_cost: f64,
    /// By month, in units.
    pub ordered: Vec<f64>,
}
