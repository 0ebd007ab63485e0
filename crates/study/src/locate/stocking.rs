//! What stock a layout needs: its policies are optimized to the targets, and simulated.

use super::market::{Market, YEAR};
use crate::evaluate::{Cache, Local, Task};
use crate::optimize::{Options, optimize};
use crate::{Estimate, LaneReport, Report, WasteReport, as_text, simulate};
use echelon_model::{Lane, Role, Scenario, Stock};
use echelon_sim::Network;
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// With more rows of customers' demand, each warehouse's are added up.
const MOST_APART: usize = 40;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stocking {
    #[serde(with = "as_text")]
    pub(super) network: Scenario,
    pub(super) seed: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stocked {
    #[serde(with = "as_text")]
    pub(super) stock: Vec<Stock>,
    pub(super) cost: f64,
    pub(super) fill_rate: Estimate,
    pub(super) meets_targets: bool,
}

/// Not if something sets one customer's demand apart in time.
pub(super) fn is_pooled(market: &Market) -> bool {
    let scenario = market.scenario;
    let customers: HashSet<&String> =
        scenario.sites.iter().filter(|site| site.role == Role::Customer).map(|site| &site.id).collect();
    let sites = scenario
        .patterns
        .iter()
        .map(|row| row.site.as_ref())
        .chain(scenario.events.iter().map(|row| row.site.as_ref()));
    scenario.demand.iter().filter(|row| customers.contains(&row.site)).count() > MOST_APART
        && !sites
            .flatten()
            .chain(scenario.sales.iter().filter(|row| !row.forecast.is_empty()).map(|row| &row.site))
            .any(|site| customers.contains(site))
}

/// In a year, with what is paid for each shipment and delivery, since the policies decide how many there are.
pub(super) fn cost_of_stock(scenario: &Scenario, report: &Report) -> f64 {
    let cost = &report.cost;
    let of_stock = cost.holding.mean + cost.ordering.mean + cost.shortage.mean + cost.waste.mean;
    (of_stock + cost.transport.mean - freight(scenario, report)) * YEAR / f64::from(scenario.days)
}

/// The part of the cost of transport that goes by the unit, over the scenario's days.
fn freight(scenario: &Scenario, report: &Report) -> f64 {
    if scenario.deliveries.is_empty() && scenario.lanes.iter().all(|lane| lane.cost_per_shipment == 0.0) {
        return report.cost.transport.mean;
    }
    let sites: HashMap<&String, _> = scenario.sites.iter().map(|site| (&site.id, site)).collect();
    let of_lane = |(lane, carried): (&Lane, &LaneReport)| {
        let (to, transport) = (sites[&lane.to], &scenario.transport);
        carried.mean_units
            * (lane.cost_per_unit + lane.length_km(sites[&lane.from], to, transport) * transport.rate_to(to.role))
    };
    scenario.lanes.iter().zip(&report.lanes).map(of_lane).sum()
}

impl Task for Stocking {
    type Output = Result<Stocked, String>;

    fn run(&self, _: Option<&Arc<Network>>, _: &mut Cache) -> Self::Output {
        // At quick effort the margin above the targets varies by more than neighbouring layouts do.
        let options = Options { seed: self.seed, starts_afresh: true, ..Options::default() };
        let found = pollster::block_on(optimize(&self.network, options, &Local::default(), |_| {}))
            .map_err(|error| error.to_string())?;
        let mut network = self.network.clone();
        found.apply_to(&mut network);
        // On the runs of the key figures, as today's stock is, so that the same network costs the same.
        let report = pollster::block_on(simulate(&network, self.seed, None, &Local::default()))
            .map_err(|error| error.to_string())?;
        Ok(Stocked {
            cost: cost_of_stock(&network, &report),
            fill_rate: found.after.service.fill_rate,
            meets_targets: found.evidence.iter().all(|target| target.confirmed)
                && found.after.waste.iter().all(WasteReport::holds),
            stock: network.stock,
        })
    }
}
