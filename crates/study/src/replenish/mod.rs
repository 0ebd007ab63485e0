//! From a scenario's sales to today's orders.
//!
//! Every origin of the history gets the forecast that could have been made then. The past is replayed under a
//! ladder of safety margins, which tells at each review the margin that would have met the aim so far. It is then
//! replayed once more under those margins, so that no period is judged by a margin that it helped to set. Today's
//! margin is the next in that line, and today's orders are the kernel's review of day 0.

mod adjustments;
mod assumptions;
mod backtest;
mod budget;
mod chart;
mod classes;
mod exceptions;
mod forecast;
mod futures;
mod items;
mod levels;
mod margin;
mod orders;
mod past;
mod points;
mod recent;
mod replay;
#[cfg(test)]
mod tests;
mod top_up;
mod wording;

pub use backtest::{Backtest, ItemRecord, Record, Records, Span, Verdict};
pub use budget::Budget;
pub use chart::{ItemChart, SalesMark, expected_by_day, item_chart, projected};
pub use exceptions::{Exception, ExceptionKind, TransferOffer};
pub use forecast::{Forecast, SeriesForecast, forecast};
pub use items::Item;
pub use margin::Evidence;
pub use orders::Order;
pub use recent::{LastForecast, Miss, Recent};
pub(crate) use replay::Replay;

use crate::error::refusal;
use crate::evaluate::Executor;
use crate::{Error, Shard};
use echelon_model::{Date, OpenOrder, Scenario, Table, Valid, Values, When, validate};
use margin::Margins;
use past::Past;
use serde::{Deserialize, Serialize};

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
    /// The most money first.
    pub exceptions: Vec<Exception>,
    /// If the buyer has set one for today.
    pub budget: Option<Budget>,
    /// What was added to the orders for a minimum or a vehicle, in sentences.
    pub top_ups: Vec<String>,
    /// If sales have been added to an earlier plan.
    pub last_forecast: Option<LastForecast>,
    pub backtest: Backtest,
    /// Stock points that the table of items did not have.
    pub only_in_sales: Vec<String>,
    /// Stock points that the sales did not have.
    pub only_in_items: Vec<String>,
    /// What the answer takes for granted, in sentences.
    pub assumptions: Vec<String>,
    /// How the files were read.
    pub notes: Vec<String>,
}

impl Replenishment {
    /// Lists the orders and the exceptions afresh, for the planned scenario with other adjustments for today.
    pub fn settle(&mut self, scenario: &Scenario) {
        let decisions = orders::Decisions::of(scenario, &self.items);
        self.budget = decisions.set_quantities(scenario, &mut self.items);
        self.top_ups = top_up::all(scenario, &mut self.items, &decisions.quantities, self.budget.is_some());
        self.orders = orders::lines(scenario, &self.items, &decisions);
        self.exceptions = exceptions::all(scenario, &self.items, &self.orders, &decisions);
    }

    /// The scenario once today's orders are placed. They are open orders, and what a transfer sends has left its
    /// source. The part of a transfer that waits for stock is left out, since it will be asked for again.
    pub fn placed_in(&self, scenario: &Scenario) -> Scenario {
        let (mut placed, places) = (scenario.clone(), orders::places(&self.items));
        placed.adjustments.retain(|adjustment| !adjustment.is_due(self.today));
        for order in &self.orders {
            let mut units = order.quantity;
            if let Some(&source) = places.get(&(&*order.supplier, &*order.product)).filter(|_| order.is_transfer) {
                let left = &mut placed.stock[source].opening;
                units = units.min(left.unwrap_or(0.0));
                *left = left.map(|left| left - units);
            }
            let arrives = order.arrives.map_or(When::Day(order.arrives_in), When::Date);
            placed
                .open_orders
                .extend((units > 0.0).then(|| OpenOrder::new(&order.site, &order.product, units, arrives)));
        }
        placed
    }
}

/// A replenishment, and the scenario that gives it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Planned {
    /// With forecasts, their errors, and policies that follow them.
    pub scenario: Scenario,
    pub replenishment: Replenishment,
}

/// The shares of the progress bar at which the forecasts are made, and the margins found.
const FORECAST: f64 = 0.3;
const MARGINS: f64 = 0.6;

/// Forecasts the sales, sets the levels, tests them on the past and lists today's orders. The scenario's own
/// forecasts and levels play no part. `seed` decides only lead times that are random.
pub async fn replenish(
    scenario: &Scenario,
    seed: u64,
    workers: &impl Executor<Replay>,
    mut progress: impl FnMut(f64),
) -> Result<Planned, Error> {
    run(&with_sales(scenario)?, None, seed, workers, &mut progress).await
}

/// Only a shard's part of the search for the margins. The forecasts pool all items, so each shard makes them all.
pub async fn replenish_part(
    scenario: &Scenario,
    seed: u64,
    shard: Shard,
    workers: &impl Executor<Replay>,
    mut progress: impl FnMut(f64),
) -> Result<Vec<Evidence>, Error> {
    let valid = with_sales(scenario)?;
    let series = points::series(&valid);
    Past::new(&valid, &series, seed).evidence(shard, workers, &mut progress).await
}

/// What [`replenish`] would have given, from the parts of all shards, [interleaved](Shard::interleave).
pub async fn join(
    scenario: &Scenario,
    seed: u64,
    parts: Vec<Evidence>,
    workers: &impl Executor<Replay>,
) -> Result<Planned, Error> {
    run(&with_sales(scenario)?, Some(parts), seed, workers, &mut |_| {}).await
}

/// Each history of a scenario with its name, all equally long, as [`forecast`] takes them.
pub fn histories(scenario: &Scenario) -> Result<Vec<(String, Values)>, Error> {
    let valid = with_sales(scenario)?;
    let scenario = valid.scenario();
    let has_sites = scenario.sales.iter().any(|sales| sales.site != scenario.sales[0].site);
    let named = |series: points::Series| {
        let name = if has_sites {
            scenario.row_name((Table::Sales, series.sales))
        } else {
            scenario.sales[series.sales].product.clone()
        };
        (name, series.history)
    };
    Ok(points::series(&valid).into_iter().map(named).collect())
}

fn with_sales(scenario: &Scenario) -> Result<Valid, Error> {
    let mut scenario = scenario.clone();
    adjustments::add_new_items(&mut scenario);
    classes::assign(&mut scenario);
    let (valid, scenario) = (validate(&scenario)?, &scenario);
    let has_history = |row: usize| !scenario.sales[row].history.is_empty();
    match valid.demand().iter().any(|links| links.sales.is_some_and(has_history)) {
        true => Ok(valid),
        false => Err(refusal("sales", "The scenario has no history of sales.", "Start from a sales file.")),
    }
}

async fn run(
    valid: &Valid,
    evidence: Option<Vec<Evidence>>,
    seed: u64,
    workers: &impl Executor<Replay>,
    progress: &mut dyn FnMut(f64),
) -> Result<Planned, Error> {
    let series = points::series(valid);
    let past = Past::new(valid, &series, seed);
    progress(FORECAST);
    let evidence = match evidence {
        Some(parts) if past.fits(&parts) => parts,
        Some(_) => return Err(refusal("sales", "These are not the parts of these sales.", "")),
        None => {
            past.evidence(Shard::WHOLE, workers, &mut |done| progress(FORECAST + done * (MARGINS - FORECAST))).await?
        }
    };
    let margins = Margins::new(&evidence, past.timetable);
    let trials = past.trials(&margins, workers, &mut |done| progress(MARGINS + done * (0.9 - MARGINS))).await?;
    let backtest = Backtest::new(&past, &margins, trials);

    let mut scenario = valid.scenario().clone();
    futures::write(&mut scenario, &past, &series);
    past.set_levels(&mut scenario, &margins);
    let items = items::today(&scenario, &past)?;
    let names = |is_listed: &dyn Fn(usize) -> bool| {
        (0..scenario.stock.len()).filter(|&row| is_listed(row)).map(|row| assumptions::name(&scenario, row)).collect()
    };
    let mut replenishment = Replenishment {
        today: scenario.date_of(0),
        only_in_sales: names(&|row| scenario.stock[row].assumed.contains(&echelon_model::Assumed::Item)),
        only_in_items: names(&|row| !past.is_asked[row]),
        assumptions: assumptions::all(&scenario, &past, &backtest),
        notes: scenario.notes.lines().map(String::from).collect(),
        last_forecast: recent::last_forecast(&scenario, &past),
        orders: Vec::new(),
        exceptions: Vec::new(),
        budget: None,
        top_ups: Vec::new(),
        items,
        backtest,
    };
    replenishment.settle(&scenario);
    Ok(Planned { scenario, replenishment })
}
