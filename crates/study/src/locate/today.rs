//! Today's network, counted as a layout is.

use super::market::{Market, YEAR, daily_demand};
use super::{Flow, Layout, network, places, stocking};
use crate::evaluate::{Batch, Executor};
use crate::{Report, simulate};
use echelon_model::{Lane, Role, Scenario, Supply, Valid, validate};
use std::collections::{HashMap, HashSet};

/// For a year, if it runs.
pub async fn cost(market: &Market<'_>, with_stock: bool, seed: u64, workers: &impl Executor<Batch>) -> Option<f64> {
    let scenario = Some(market.scenario).filter(|scenario| market.is_priced && !scenario.lanes.is_empty())?;
    let (freight, premiums) = freight(market, &validate(scenario).ok()?);
    let fixed: f64 = market.hubs.iter().map(|hub| YEAR * places::fixed_cost_per_day(scenario, hub)).sum();
    if !with_stock && premiums.iter().all(|&premium| premium == 0.0) {
        return Some(fixed + freight);
    }
    let is_pooled = stocking::is_pooled(market);
    if let Some(pooled) = (with_stock && is_pooled).then(|| pooled(market)).flatten()
        && let Ok(report) = simulate(&pooled, seed, None, workers).await
    {
        return Some(fixed + freight + stocking::cost_of_stock(&pooled, &report));
    }
    // So many customers are slow to simulate one by one.
    let few = is_pooled.then(|| (20_000 / scenario.demand.len() as u32).clamp(2, 200));
    let report = simulate(scenario, seed, few, workers).await.ok()?;
    let stock = if with_stock { stocking::cost_of_stock(scenario, &report) } else { 0.0 };
    Some(fixed + freight + premiums_paid(scenario, &premiums, &report) + stock)
}

/// Of a year's whole demand by the regular lanes, with handling. A simulation would count less, since it carries
/// neither lost sales nor the opening stock. Then by lane, what a unit costs more on a backup or by express.
fn freight(market: &Market, valid: &Valid) -> (f64, Vec<f64>) {
    let scenario = market.scenario;
    let (mut landed, mut premiums) = (vec![0.0; scenario.stock.len()], vec![0.0; scenario.lanes.len()]);
    let mut price_of_arrival = |supplies: Vec<&Supply>, landed: &[f64]| {
        let price = |supply: &Supply| {
            let (lane, source) = (&scenario.lanes[supply.lane], supply.source.stock());
            let before = source.map(|row| landed[row] + 2.0 * scenario.sites[valid.stock()[row].site].handling_cost);
            market.quoted_rate(&lane.from, &lane.to).unwrap_or(supply.cost_per_unit) + before.unwrap_or(0.0)
        };
        let usual: f64 = supplies.iter().map(|supply| supply.share * price(supply)).sum();
        for supply in supplies.iter().filter(|supply| supply.share == 0.0) {
            premiums[supply.lane] = price(supply) - usual;
        }
        usual
    };
    for &row in valid.upstream_first() {
        landed[row] = price_of_arrival(valid.stock()[row].supplies().collect(), &landed);
    }
    let mut freight = 0.0;
    for (links, (_, mean, _)) in valid.demand().iter().zip(daily_demand(scenario)) {
        let price = match links.source.stock().filter(|_| links.supply.is_none()) {
            Some(shop) => landed[shop],
            None => price_of_arrival(links.supplies().collect(), &landed),
        };
        freight += YEAR * mean.max(0.0) * price;
    }
    (freight, premiums)
}

fn premiums_paid(scenario: &Scenario, premiums: &[f64], report: &Report) -> f64 {
    let paid: f64 = premiums.iter().zip(&report.lanes).map(|(premium, lane)| premium * lane.mean_units).sum();
    paid * YEAR / f64::from(scenario.days)
}

/// With each warehouse's customers as one, if its lanes are those that a layout would have.
fn pooled(market: &Market) -> Option<Scenario> {
    let scenario = market.scenario;
    let mut lanes_to = HashMap::<&String, Vec<&Lane>>::new();
    scenario.lanes.iter().for_each(|lane| lanes_to.entry(&lane.to).or_default().push(lane));
    let (hubs, mut flows) = (market.hubs.iter().map(|hub| &hub.id).collect::<HashSet<_>>(), Vec::new());
    for customer in &market.customers {
        let lanes = lanes_to.get(&customer.site.id)?;
        let shares: f64 = lanes.iter().map(|lane| lane.share.unwrap_or(1.0)).sum();
        for lane in lanes {
            if !hubs.contains(&lane.from) || lane.backup || lane.express || lane.product.is_some() {
                return None;
            }
            let units = customer.units * lane.share.unwrap_or(1.0) / shares;
            flows.push(Flow { from: lane.from.clone(), to: lane.to.clone(), units, km: None });
        }
    }
    let sites = market.hubs.iter().map(|&hub| hub.clone()).collect();
    let layout = Layout { sites, flows, stock_points: scenario.stock.clone(), ..Layout::default() };
    let pooled = network::build(market, &layout, true);
    let warehouses = scenario.sites.iter().filter(|site| site.role == Role::Warehouse);
    let inbound: Vec<&Lane> = warehouses.filter_map(|site| lanes_to.get(&site.id)).flatten().copied().collect();
    (inbound.len() == pooled.lanes.len() && pooled.lanes.iter().all(|lane| inbound.contains(&lane))).then_some(pooled)
}
