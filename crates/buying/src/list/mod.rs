//! Today's orders and exceptions: what the plan suggests, after the buyer's own quantities, transfers and budget.

mod budget;
mod drafts;
mod evidence;
mod exceptions;
mod item;
mod loads;
mod order_list;
mod orders;
mod running_out;
mod stores;
mod top_up;
mod wording;

pub use budget::Budget;
pub use drafts::Draft;
pub use exceptions::{Exception, ExceptionKind, TransferOffer};
pub(crate) use item::DAYS_TO_SELL_OFF;
pub use item::{Assembly, Item, KitDemand, OverdueLine};
pub use loads::Load;
pub use order_list::OrderList;
pub use orders::Order;
pub(crate) use running_out::{missed, runs_out};
pub use stores::Shipment;

use crate::{Backtest, LastForecast, LiveScore, SupplierRecord};
use echelon_model::{Adjustment, Date, OrderBy, Scenario};
use orders::TodaysDecisions;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeSet, HashMap};

/// So many new lines are quicker put in their places than the whole list is sorted.
const FEW_LINES: usize = 8;

/// What to order today, and why that can be trusted. This is the JSON of `echelon reorder`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Replenishment {
    /// Day 0, the last that the sales cover.
    pub today: Option<Date>,
    /// By supplier, and the most urgent first. None is for 0 units.
    pub orders: Vec<Order>,
    /// For every row of `stock`.
    pub items: Vec<Item>,
    /// Sales at risk first, then overdue orders, then the rest. Within each, the most money first.
    pub exceptions: Vec<Exception>,
    /// If the buyer has set one for today.
    pub budget: Option<Budget>,
    /// What was added to the orders for a minimum or a vehicle, in sentences.
    pub top_ups: Vec<String>,
    /// If sales have been added to an earlier plan.
    pub last_forecast: Option<LastForecast>,
    /// From the first update on.
    #[serde(default)]
    pub live_score: Option<LiveScore>,
    /// If the suggested purchases differ much from those of the last update: by how much and why, in a sentence.
    #[serde(default)]
    pub change_in_purchases: Option<String>,
    /// The one whose lateness takes the most stock first.
    #[serde(default)]
    pub suppliers: Vec<SupplierRecord>,
    pub backtest: Backtest,
    /// Stock points that the table of items did not have.
    pub only_in_sales: Vec<String>,
    /// Stock points that the sales did not have.
    pub only_in_items: Vec<String>,
    /// What the answer takes for granted, in sentences.
    pub assumptions: Vec<String>,
    /// How the files were read.
    pub notes: Vec<String>,
    /// Where the orders buy more than half a year's sales, in sentences.
    #[serde(default)]
    pub large_orders: Vec<String>,
    #[serde(default)]
    pub calendar: crate::CalendarReport,
}

impl Replenishment {
    /// Lists the orders and the exceptions afresh, for the planned scenario with other adjustments for today.
    pub fn settle(&mut self, scenario: &Scenario) {
        self.settle_products(scenario, &scenario.adjustments, None);
    }

    /// Lists afresh the lines of some products, or with `None` of all. Of the scenario it needs only the outline.
    pub(crate) fn settle_products(
        &mut self,
        outline: &Scenario,
        adjustments: &[Adjustment],
        products: Option<BTreeSet<&str>>,
    ) {
        // A budget or a supplier's minimum ties all lines together.
        let is_tied = self.budget.is_some()
            || !outline.deliveries.is_empty()
            || orders::budget(adjustments, self.today).is_some();
        let products = products.filter(|_| !is_tied);
        let is_touched: Vec<bool> =
            self.items.iter().map(|item| products.as_ref().is_none_or(|only| only.contains(&*item.product))).collect();
        let rows: Vec<usize> = (0..self.items.len()).filter(|&row| is_touched[row]).collect();
        let decisions;
        (decisions, self.budget, self.top_ups) = set_quantities(outline, adjustments, &mut self.items, &rows);
        let lines = orders::lines(outline, &self.items, &rows, &decisions);
        let is_kept = |row: usize| is_touched.get(row) == Some(&false);
        self.exceptions.retain(|exception| is_kept(exception.item));
        exceptions::add(&mut self.exceptions, outline, (&self.items, &rows), &lines, &decisions);
        self.orders.retain(|order| is_kept(order.item));
        let list_order = |a: &Order, b: &Order| orders::list_order(&self.items, a, b);
        if lines.len() > FEW_LINES {
            self.orders.extend(lines);
            self.orders.order_by(list_order);
        } else {
            for line in lines {
                self.orders.insert(self.orders.partition_point(|other| list_order(other, &line).is_le()), line);
            }
        }
        self.large_orders = self.describe_large_orders();
    }
}

/// Sets today's quantities of some `rows`. Gives also what a budget did, and what was topped up.
fn set_quantities(
    outline: &Scenario,
    adjustments: &[Adjustment],
    items: &mut [Item],
    rows: &[usize],
) -> (TodaysDecisions, Option<Budget>, Vec<String>) {
    let decisions = TodaysDecisions::of(adjustments, outline.date_of(0), items, rows);
    let budget = decisions.set_quantities(items, rows);
    let top_ups = top_up::all(outline, items, &decisions.quantities, budget.is_some());
    (decisions, budget, top_ups)
}

/// The items whose quantities the buyer's own, a transfer or a budget have changed, with those quantities.
pub(crate) fn changed_quantities(
    outline: &Scenario,
    adjustments: &[Adjustment],
    mut items: Vec<Item>,
) -> HashMap<usize, f64> {
    let rows: Vec<usize> = (0..items.len()).collect();
    set_quantities(outline, adjustments, &mut items, &rows);
    let changed = items.iter().enumerate().filter(|(_, item)| item.quantity - item.top_up != item.suggested);
    changed.map(|(row, item)| (row, item.quantity)).collect()
}
