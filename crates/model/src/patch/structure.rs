//! Changes to who stocks a product and who serves whom.

use super::amounts::{self, Change};
use crate::{Demand, Distribution, Lane, Policy, Role, Scenario, Stock, Target};
use std::collections::BTreeSet;

fn stock_row(scenario: &Scenario, site: &str, product: &str) -> Option<usize> {
    scenario.stock.iter().position(|row| row.site == site && row.product == product)
}

fn inbound<'a>(scenario: &'a Scenario, site: &'a str, product: &'a str) -> impl Iterator<Item = &'a Lane> {
    scenario.lanes.iter().filter(move |lane| lane.to == site && lane.carries(product))
}

/// The site and all that send it the product, directly or not.
fn upstream(scenario: &Scenario, site: &str, product: &str) -> BTreeSet<String> {
    let (mut found, mut open) = (BTreeSet::new(), vec![site]);
    while let Some(site) = open.pop() {
        if found.insert(site.to_owned()) {
            open.extend(inbound(scenario, site, product).map(|lane| &*lane.from));
        }
    }
    found
}

/// What a site stocks or orders.
fn products_of(scenario: &Scenario, site: &str) -> BTreeSet<String> {
    let stocked = scenario.stock.iter().filter(|row| row.site == site).map(|row| &row.product);
    stocked.chain(scenario.demand.iter().filter(|row| row.site == site).map(|row| &row.product)).cloned().collect()
}

/// Starts a lane elsewhere. It keeps its rates, and takes its length from the map where there is one.
fn moved(scenario: &Scenario, lane: &Lane, from: &str) -> Lane {
    let is_placed = |site: &str| scenario.site(site).is_some_and(|site| site.position().is_some());
    Lane { from: from.into(), km: lane.km.filter(|_| !is_placed(from) || !is_placed(&lane.to)), ..lane.clone() }
}

/// Makes `from` the one usual source of a product at a site. A lane for all products is first split into one for each.
/// Express and backup lanes stay, for as long as their source can send the product.
fn reroute(scenario: &mut Scenario, site: &str, product: &str, from: &str) {
    let (products, mut is_served) = (products_of(scenario, site), false);
    for lane in std::mem::take(&mut scenario.lanes) {
        let is_spare = (lane.express || lane.backup && lane.from != from) && can_send(scenario, &lane.from, product);
        if lane.to != site || !lane.carries(product) || is_spare {
            scenario.lanes.push(lane);
            continue;
        }
        let of = |product: &str| Lane { product: Some(product.into()), ..lane.clone() };
        scenario
            .lanes
            .extend(products.iter().filter(|other| *other != product && lane.carries(other)).map(|other| of(other)));
        if !lane.express && !std::mem::replace(&mut is_served, true) {
            let lane = if products.len() > 1 { of(product) } else { lane };
            let lane = if lane.from == from { lane } else { moved(scenario, &lane, from) };
            scenario.lanes.push(Lane { share: None, backup: false, ..lane });
        }
    }
}

/// Warehouses stay that supply the site, sell over the counter, or make the product or use it to make another.
/// The targets of those that give the product up go with it.
pub fn centralize(scenario: &mut Scenario, site: &str, product: &str) -> Result<(), String> {
    stock_row(scenario, site, product).ok_or_else(|| format!("{site} does not stock {product}."))?;
    let above = upstream(scenario, site, product);
    let must_stay = |stock: &Stock| {
        above.contains(&stock.site)
            || scenario.is_made(stock)
            || scenario.demand.iter().any(|row| row.site == stock.site && row.product == product)
            || scenario.components.iter().any(|row| row.source() == stock.site && row.component == product)
    };
    let closed: Vec<String> = scenario
        .stock
        .iter()
        .filter(|row| row.product == product && !must_stay(row))
        .map(|row| row.site.clone())
        .collect();
    if closed.is_empty() {
        return Err(format!("No other warehouse can give up its {product}."));
    }
    scenario.stock.retain(|row| row.product != product || !closed.contains(&row.site));
    for row in 0..scenario.targets.len() {
        let target = &scenario.targets[row];
        let Some(old) =
            target.site.clone().filter(|old| closed.contains(old) && crate::event::fits(&target.product, product))
        else {
            continue;
        };
        let moved = Target { site: Some(site.into()), product: Some(product.into()), ..target.clone() };
        if target.product.is_some() || !scenario.stock.iter().any(|stock| stock.site == old) {
            scenario.targets[row] = moved;
        } else if !scenario.targets.contains(&moved) {
            scenario.targets.push(moved);
        }
    }
    let stranded = scenario
        .lanes
        .iter()
        .filter(|lane| closed.contains(&lane.from) && lane.carries(product))
        .map(|lane| lane.to.clone());
    for served in stranded.filter(|served| products_of(scenario, served).contains(product)).collect::<BTreeSet<_>>() {
        reroute(scenario, &served, product, site);
    }
    // Customers now feel its shortages, which the other warehouses' stock used to hide.
    let served: Vec<&Demand> = scenario
        .demand
        .iter()
        .filter(|row| row.product == product && upstream(scenario, &row.site, product).contains(site))
        .collect();
    let needed = inbound(scenario, site, product).next().map(|lane| textbook(scenario, lane, served.iter().copied()).1);
    if let Some((row, needed)) = stock_row(scenario, site, product).zip(needed) {
        let policy = &mut scenario.stock[row].policy;
        *policy = amounts::moved(*policy, true, Change::To(needed.max(policy.trigger())));
    }
    Ok(())
}

pub fn stock_locally(scenario: &mut Scenario, site: &str, product: &str) -> Result<(), String> {
    if stock_row(scenario, site, product).is_some() {
        return Err(format!("{site} stocks {product} already."));
    }
    let is_local = |customer: &str| {
        scenario.site(customer).is_some_and(|known| known.role == Role::Customer)
            && scenario.lanes.iter().any(|lane| lane.from == site && lane.to == customer)
    };
    let demand: Vec<_> =
        scenario.demand.iter().filter(|row| row.product == product && is_local(&row.site)).cloned().collect();
    let old_source =
        demand.first().and_then(|row| inbound(scenario, &row.site, product).next()).map(|lane| lane.from.clone());
    let old_source = old_source.ok_or_else(|| format!("No customer of {site} orders {product}."))?;
    let usual =
        inbound(scenario, site, product).chain(scenario.lanes.iter().filter(|lane| lane.to == site)).next().cloned();
    let mut lane = usual.ok_or_else(|| format!("No route leads to {site}."))?;
    if !can_send(scenario, &lane.from, product) {
        lane = moved(scenario, &lane, &old_source);
    }
    let model = scenario
        .stock
        .iter()
        .rfind(|row| row.product == product)
        .or(scenario.stock.iter().find(|row| row.site == site));
    let mut stock = Stock::new(site, product, Policy::BaseStock { level: 0.0 });
    (stock.holding_cost, stock.order_cost) = model.map_or((0.0, 0.0), |model| (model.holding_cost, model.order_cost));
    stock.order_cost =
        scenario.stock.iter().find(|row| row.site == site).map_or(stock.order_cost, |neighbour| neighbour.order_cost);
    let (rate, reorder_point) = textbook(scenario, &lane, demand.iter());
    let economic = (2.0 * (stock.order_cost + lane.cost_per_shipment) * rate / stock.holding_cost.max(1e-12)).sqrt();
    stock.policy =
        Policy::MinMax { reorder_point, order_up_to: reorder_point + economic.min(90.0 * rate).max(rate).ceil() };
    scenario.stock.push(stock);
    if inbound(scenario, site, product).next().is_none() {
        scenario.lanes.push(Lane { product: Some(product.into()), share: None, backup: false, ..lane });
    } else if !inbound(scenario, site, product).all(|lane| can_send(scenario, &lane.from, product)) {
        reroute(scenario, site, product, &lane.from);
    }
    demand.iter().for_each(|row| reroute(scenario, &row.site, product, site));
    Ok(())
}

/// Demand a day, and a reorder point that covers it over a lane's lead time and a day, 19 times in 20.
fn textbook<'a>(scenario: &Scenario, lane: &Lane, demand: impl Iterator<Item = &'a Demand> + Clone) -> (f64, f64) {
    let km = scenario
        .site(&lane.from)
        .zip(scenario.site(&lane.to))
        .map(|(from, to)| lane.length_km(from, to, &scenario.transport));
    let lead_time = lane.lead_time_for(km.unwrap_or(0.0), &scenario.transport);
    let daily = |moment: fn(&Distribution) -> f64| {
        demand.clone().map(|row| moment(&row.quantity) / f64::from(row.every.max(1))).sum::<f64>()
    };
    let (rate, days) = (daily(Distribution::mean), lead_time.mean().ceil() + 1.0);
    (
        rate,
        (rate * days + 1.65 * (daily(Distribution::variance) * days + rate * rate * lead_time.variance()).sqrt())
            .ceil(),
    )
}

fn can_send(scenario: &Scenario, site: &str, product: &str) -> bool {
    scenario.site(site).is_some_and(|site| site.role == Role::Supplier) || stock_row(scenario, site, product).is_some()
}

/// Without a product, for each that the source can send.
pub fn serve_from(scenario: &mut Scenario, site: &str, from: &str, product: Option<&str>) -> Result<(), String> {
    let all = products_of(scenario, site);
    let can_move = |each: &&String| {
        product.is_none_or(|only| only == *each)
            && can_send(scenario, from, each)
            && inbound(scenario, site, each).any(|lane| lane.from != from && !lane.express && !lane.backup)
            && !upstream(scenario, from, each).contains(site)
    };
    let products: Vec<&String> = all.iter().filter(can_move).collect();
    let lanes: Vec<usize> = (0..scenario.lanes.len()).filter(|&row| scenario.lanes[row].to == site).collect();
    match lanes[..] {
        _ if products.is_empty() => return Err(format!("{from} has nothing new to send to {site}.")),
        [only] if products.len() == all.len() => scenario.lanes[only] = moved(scenario, &scenario.lanes[only], from),
        _ => products.into_iter().for_each(|product| reroute(scenario, site, product, from)),
    }
    Ok(())
}
