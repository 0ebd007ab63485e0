//! A layout as a scenario that runs.

use super::Layout;
use super::market::{Market, YEAR, daily_demand};
use crate::Error;
use echelon_model::{
    Assumed, Delivery, Demand, Distribution, Edit, Lane, Measure, Policy, Rationing, Role, Scenario, Site, Stock,
    Table, Target, USUAL_HOLDING_RATE,
};
use std::collections::{BTreeMap, HashMap, HashSet};

/// From a supplier, where the scenario has none.
pub const LEAD_DAYS: f64 = 7.0;
/// Of the policies that a search starts from.
const SAFETY_FACTOR: f64 = 1.8;

/// The daily demand for a product at a site, and one of the rows that it comes from.
struct Load<'a> {
    mean: f64,
    variance: f64,
    like: &'a Demand,
}

/// By the site that holds the stock, and by product.
fn loads<'a>(market: &Market<'a>, layout: &'a Layout) -> BTreeMap<(&'a str, &'a str), Load<'a>> {
    let mut sources = HashMap::<&str, Vec<(&str, f64)>>::new();
    layout.flows.iter().for_each(|flow| sources.entry(&flow.to).or_default().push((&flow.from, flow.units)));
    let shops: HashSet<&String> =
        market.customers.iter().filter(|own| own.site.role == Role::Warehouse).map(|own| &own.site.id).collect();
    let mut loads = BTreeMap::new();
    for (row, mean, variance) in daily_demand(market.scenario) {
        let sources = sources.get(&*row.site).map_or(&[][..], |own| own);
        let all: f64 = sources.iter().map(|source| source.1).sum();
        for (site, units) in sources.iter().copied().chain(shops.contains(&row.site).then_some((&*row.site, all))) {
            let load = loads.entry((site, &*row.product)).or_insert(Load { mean: 0.0, variance: 0.0, like: row });
            (load.mean, load.variance) = (load.mean + mean * units / all, load.variance + variance * units / all);
        }
    }
    loads
}

impl Layout {
    /// The scenario that it was found for, with these warehouses, their lanes and their stock.
    pub fn network(&self, scenario: &Scenario) -> Result<Scenario, Error> {
        Ok(build(&Market::new(scenario)?, self, false))
    }
}

/// With `pooled`, a warehouse has its customers' demand as its own, which is far quicker to simulate.
pub fn build(market: &Market, layout: &Layout, pooled: bool) -> Scenario {
    let (old, mut new) = (market.scenario, market.scenario.clone());
    let served: HashMap<&str, &Site> = market.customers.iter().map(|own| (&*own.site.id, own.site)).collect();
    let is_shop = |id: &str| served.get(id).is_some_and(|site| site.role == Role::Warehouse);
    let stays = |site: &Site| match site.role {
        Role::Supplier => true,
        Role::Warehouse => is_shop(&site.id) || layout.sites.iter().any(|own| own.id == site.id),
        Role::Customer => !pooled,
    };
    new.targets = targets(old, &|id| is_shop(id) || (!pooled && served.contains_key(id)), pooled);
    new.lanes.clear();
    new.demand.retain(|row| served.contains_key(&*row.site));
    let gone = (0..old.sites.len()).filter(|&row| !stays(&old.sites[row])).map(|row| (Table::Sites, row));
    new.apply(&Edit::Remove(gone.collect())).expect("the rows exist");
    new.sites.retain(|site| layout.sites.iter().all(|own| own.id != site.id));
    new.sites.splice(0..0, layout.sites.iter().cloned());
    new.stock.clear();

    let is_supplied = market.origins.iter().all(|suppliers| !suppliers.is_empty());
    let mut stand_in = Site::new(&new.unused_site_name("Supplier"), Role::Supplier);
    (stand_in.lat, stand_in.lon) = layout.sites[0].position().map(|at| ((at.lat + 1.0).min(90.0), at.lon)).unzip();
    new.sites.extend((!is_supplied).then(|| stand_in.clone()));
    let sites: HashMap<&str, &Site> = layout.sites.iter().map(|site| (&*site.id, site)).collect();
    let mut sources = HashMap::<&str, usize>::new();
    layout.flows.iter().for_each(|flow| *sources.entry(&flow.to).or_default() += 1);
    for flow in layout.flows.iter().filter(|flow| !pooled || is_shop(&flow.to)) {
        let mut lane = market.lane(sites[&*flow.from], served[&*flow.to]);
        lane.share = (sources[&*flow.to] > 1).then_some((flow.units * 1e3).round().max(1.0) / 1e3);
        new.lanes.push(lane);
    }
    let mut inbound = HashMap::<&str, f64>::new();
    for ((site, product), load) in loads(market, layout) {
        let lane = match sites.get(site) {
            Some(&to) => {
                let mut lane = market.supplier(market.origin_of.get(product).copied().unwrap_or(0), to).map_or_else(
                    || {
                        let mut lane = Lane::new(&stand_in.id, site);
                        (lane.km, lane.lead_time) = (Some(0.0), Some(Distribution::Constant(LEAD_DAYS)));
                        lane
                    },
                    |(from, _)| market.lane(from, to),
                );
                lane.product = (market.origins.len() > 1).then(|| product.into());
                new.lanes.extend((lane.product.is_some() || !inbound.contains_key(site)).then(|| lane.clone()));
                Some(lane)
            }
            None => new.lanes.iter().find(|lane| lane.to == site).cloned(),
        };
        let days = lane.and_then(|lane| {
            let km = lane.length_km(new.site(&lane.from)?, new.site(&lane.to)?, &new.transport);
            Some(lane.lead_time_for(km, &new.transport).mean().ceil())
        });
        inbound.insert(site, days.unwrap_or(0.0));
        new.stock.push(stock(market, site, product, &load, inbound[site]));
        if pooled && !is_shop(site) {
            let mut row = load.like.clone();
            let gamma = Distribution::Gamma { mean: load.mean, sd: load.variance.sqrt().min(100.0 * load.mean) };
            row.quantity = if load.variance > 0.0 { gamma } else { Distribution::Constant(load.mean) };
            (row.site, row.every, row.first_day, row.backorders) = (site.into(), 1, None, 0.0);
            row.shortage = if row.shortage == echelon_model::Shortage::LoseOrder {
                echelon_model::Shortage::LoseUnits
            } else {
                row.shortage
            };
            new.demand.push(row);
        }
    }
    if !layout.stock_points.is_empty() {
        new.stock = layout.stock_points.clone();
    }
    new.deliveries = deliveries(old, &new);
    new
}

/// A new pair of sites takes the terms of its supplier's present deliveries, or of those to its customer.
fn deliveries(old: &Scenario, new: &Scenario) -> Vec<Delivery> {
    let suppliers: HashSet<&String> =
        old.sites.iter().filter(|site| site.role == Role::Supplier).map(|site| &site.id).collect();
    let (mut by_pair, mut by_site, mut seen) = (HashMap::new(), HashMap::new(), HashSet::new());
    for terms in &old.deliveries {
        by_pair.entry((&terms.from, &terms.to)).or_insert(terms);
        by_site.entry(if suppliers.contains(&terms.from) { &terms.from } else { &terms.to }).or_insert(terms);
    }
    let of_lane = |lane: &Lane| {
        let like = by_site.get(if suppliers.contains(&lane.from) { &lane.from } else { &lane.to });
        let mut terms = Delivery::clone(by_pair.get(&(&lane.from, &lane.to)).or(like)?);
        (terms.from, terms.to) = (lane.from.clone(), lane.to.clone());
        Some(terms)
    };
    new.lanes.iter().filter(|lane| seen.insert((&lane.from, &lane.to))).filter_map(of_lane).collect()
}

/// One at a site that is gone or remade holds for the whole network.
fn targets(old: &Scenario, stays: &dyn Fn(&str) -> bool, pooled: bool) -> Vec<Target> {
    let mut targets = Vec::<Target>::new();
    for mut target in old.targets.iter().cloned() {
        let is_moved = target.site.take_if(|site| !stays(site)).is_some();
        if pooled || (is_moved && target.measure == Measure::CustomerFillRate) {
            target.measure = Measure::FillRate;
        }
        let is_same = |other: &&mut Target| {
            (other.measure, &other.site, &other.product, &other.class)
                == (target.measure, &target.site, &target.product, &target.class)
        };
        match targets.iter_mut().find(is_same) {
            Some(known) => known.min = known.min.max(target.min),
            None => targets.push(target),
        }
    }
    targets
}

/// With the terms of the site's own row, or else of one for the product at any warehouse, and a textbook policy.
fn stock(market: &Market, site: &str, product: &str, load: &Load, lead_days: f64) -> Stock {
    let rows = || market.scenario.stock.iter().filter(|row| row.product == product);
    let at_hub = || rows().rfind(|row| market.hubs.iter().any(|hub| hub.id == row.site));
    let (like, mut own) = (
        rows().find(|row| row.site == site).or_else(at_hub).or(rows().next()),
        Stock::new(site, product, Policy::BaseStock { level: 0.0 }),
    );
    match like {
        Some(like) => {
            (own.holding_cost, own.order_cost, own.review_every, own.review_on) =
                (like.holding_cost, like.order_cost, like.review_every, like.review_on.clone());
            (own.min_order, own.pack_size, own.allocation, own.issue) =
                (like.min_order, like.pack_size, like.allocation, like.issue);
            own.assumed.extend(like.is_placeholder().then_some(Assumed::HoldingCost));
            own.capacity = like.capacity.filter(|_| like.site == site);
        }
        None => {
            let unit_cost =
                market.scenario.products.iter().find(|own| own.id == product).map_or(0.0, |own| own.unit_cost);
            (own.holding_cost, own.review_every) = (USUAL_HOLDING_RATE * unit_cost / YEAR, 7);
            // Or the last customers of the list would take every shortage. A share fills no whole order, though.
            if market.scenario.targets.iter().all(|target| target.measure != Measure::OrderFillRate) {
                own.allocation = Rationing::FairShare;
            }
        }
    }
    let days = (lead_days + f64::from(own.review_days()) - 1.0).max(1.0);
    let reorder_point = (load.mean * days + SAFETY_FACTOR * (load.variance * days).sqrt()).ceil();
    let batch = (2.0 * own.order_cost * load.mean / own.holding_cost.max(1e-9))
        .sqrt()
        .min(YEAR * load.mean)
        .ceil()
        .max(own.least_order())
        .max(1.0);
    own.policy = match like.map(|like| like.policy) {
        Some(Policy::MinMax { .. }) => Policy::MinMax { reorder_point, order_up_to: reorder_point + batch },
        Some(Policy::FixedQuantity { .. }) => Policy::FixedQuantity { reorder_point, quantity: batch },
        _ => Policy::BaseStock { level: reorder_point },
    };
    own
}
