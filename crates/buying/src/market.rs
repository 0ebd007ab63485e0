//! A plan as the study of warehouses takes it: where its sales go, and how much they really vary.
//!
//! All items become one average item. Safety stock is kept item by item, so its standard deviation is the sum of
//! theirs, and not the far smaller one of their total.

use crate::inputs::series_rows;
use echelon_model::format::list;
use echelon_model::number::to_digits;
use echelon_model::{
    Demand, Distribution, Lane, Measure, Policy, Product, Role, Scenario, Shortage, Site, Stock, Target, USUAL_TARGET,
    validate_in_parts,
};
use std::collections::{BTreeMap, BTreeSet};

const PRODUCT: &str = "All items";
const SUPPLIERS: &str = "All suppliers";

/// Sums over some items' daily sales: of their units, and weighted by unit cost, of their means and standard deviations.
#[derive(Clone, Copy, Default)]
struct Daily {
    units: f64,
    value: f64,
    deviation: f64,
}

/// `plan` must have its forecasts. The customers are its stores, or else the places that its sales went to. They are
/// given no lanes, so that each number of warehouses is judged by its own best layout.
pub fn as_market(plan: &Scenario) -> Result<Scenario, String> {
    let valid = validate_in_parts(plan).map_err(|problems| problems.to_string())?;
    let is_costed = plan.products.iter().any(|product| product.unit_cost > 0.0);
    let (mut by_site, mut hubs, mut all) = (BTreeMap::<usize, Daily>::new(), BTreeSet::new(), Daily::default());
    // Weighted by the value of the sales, but for the holding cost, which is by their units.
    let (mut lead_days, mut review_days, mut holding_cost) = (0.0, 0.0, 0.0);
    for (demand, sales) in series_rows(&valid) {
        let (links, quantity, factors) =
            (&valid.demand()[demand], &plan.demand[demand].quantity, &plan.sales[sales].forecast);
        let Some(top) = links.source.stock().and_then(|row| valid.upwards_from(row).last()) else { continue };
        let bought = valid.with_all_sources([top]).into_iter().max_by_key(|&row| valid.lead_days(row)).unwrap_or(top);
        let level = if factors.is_empty() { 1.0 } else { factors.iter().sum::<f64>() / factors.len() as f64 };
        let (units, cost) =
            (level * quantity.mean(), if is_costed { plan.products[links.product].unit_cost } else { 1.0 });
        for sums in [by_site.entry(links.site).or_default(), &mut all] {
            (sums.units, sums.value) = (sums.units + units, sums.value + units * cost);
            sums.deviation += cost * (level * quantity.variance()).sqrt();
        }
        lead_days += units * cost * f64::from(valid.lead_days(bought));
        review_days += units * cost * f64::from(plan.stock[bought].review_days());
        holding_cost += units * plan.stock[top].holding_cost;
        hubs.insert(valid.stock()[top].site);
    }
    if all.value == 0.0 {
        return Err("No sales are forecast, so there is nothing to place warehouses for.".into());
    }
    let customers = customers(plan, &by_site, all)?;
    let hubs: Vec<&Site> = hubs
        .iter()
        .filter(|&site| by_site.len() == 1 || !by_site.contains_key(site))
        .map(|&site| &plan.sites[site])
        .collect();
    let unplaced: Vec<String> = hubs
        .iter()
        .copied()
        .chain(customers.iter().map(|own| &own.0))
        .filter(|site| site.position().is_none())
        .map(|site| site.id.clone())
        .collect();
    if !unplaced.is_empty() {
        return Err(format!("First place {} on the map, under Network.", list(&unplaced)));
    }

    let mut market = Scenario::new(&format!("Warehouses for {}", plan.name), 364);
    let (unit_cost, mut product) = (all.value / all.units, Product::new(PRODUCT));
    product.unit_cost = if is_costed { to_digits(unit_cost, 4) } else { 0.0 };
    (market.currency, market.transport, market.products) =
        (plan.currency.clone(), plan.transport.clone(), vec![product]);
    market.notes = "Made from a plan's sales. All items are treated as one average item, whose demand varies as much as a single item's. Customers are assumed to vary independently, the best case for central stock.".into();
    let target = plan.targets.iter().find(|target| target.is_for_all()).map_or(USUAL_TARGET, |target| target.min);
    (market.targets, market.warm_up_days) = (vec![Target::new(Measure::FillRate, target)], 56);
    let mut supplier = Site::new(SUPPLIERS, Role::Supplier);
    let near = hubs.first().copied().unwrap_or(&customers[0].0);
    (supplier.lat, supplier.lon) = (near.lat.map(|lat| (lat + 1.0).min(90.0)), near.lon);
    market.sites.push(supplier);
    for hub in hubs {
        let (mut lane, mut stock) =
            (Lane::new(SUPPLIERS, &hub.id), Stock::new(&hub.id, PRODUCT, Policy::BaseStock { level: 0.0 }));
        (lane.km, lane.lead_time) = (Some(0.0), Some(Distribution::Constant((lead_days / all.value).round())));
        stock.review_every = ((review_days / all.value).round() as u32).max(1);
        stock.holding_cost = if is_costed { to_digits(holding_cost / all.units, 4) } else { 0.0 };
        stock.allocation = echelon_model::Rationing::FairShare;
        market.sites.push(hub.clone());
        market.lanes.push(lane);
        market.stock.push(stock);
    }
    for (mut site, daily) in customers {
        let [mean, sd] =
            [daily.value, daily.deviation.min(99.0 * daily.value)].map(|value| to_digits(value / unit_cost, 4));
        let mut demand = Demand::new(&site.id, PRODUCT, Distribution::Gamma { mean, sd });
        (demand.shortage, site.role, site.sales_share) = (Shortage::LoseUnits, Role::Customer, 0.0);
        market.demand.push(demand);
        market.sites.push(site);
    }
    Ok(market)
}

fn customers(plan: &Scenario, by_site: &BTreeMap<usize, Daily>, all: Daily) -> Result<Vec<(Site, Daily)>, String> {
    if by_site.len() > 1 {
        return Ok(by_site
            .iter()
            .filter(|own| own.1.value > 0.0)
            .map(|(&site, &daily)| (plan.sites[site].clone(), daily))
            .collect());
    }
    let places: Vec<&Site> =
        plan.sites.iter().filter(|site| site.sales_share > 0.0 && site.position().is_some()).collect();
    let known: f64 = places.iter().map(|site| site.sales_share).sum();
    let part = |site: &&Site| {
        let share = site.sales_share / known;
        (
            (*site).clone(),
            Daily { units: share * all.units, value: share * all.value, deviation: share.sqrt() * all.deviation },
        )
    };
    match places.len() {
        0 | 1 => Err("Your sales do not say where they went. Update the plan with sales that have a column of cities, postcodes or countries.".into()),
        _ => Ok(places.iter().map(part).collect()),
    }
}
