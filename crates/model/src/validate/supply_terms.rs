//! Shelf life, deliveries, price breaks, caps and express lanes: each by itself, and against the others.

use super::{At, Findings, LARGEST, SMALLEST, StockLinks, ids::Ids, links::Links, rows};
use crate::{ChargeGoodsOn, Lever, Role, Scenario, Stock, Table};
use std::collections::{HashMap, HashSet};

pub(super) fn check(scenario: &Scenario, ids: &Ids, links: &mut Links, upstream_first: &[usize], found: &mut Findings) {
    products(scenario, ids, found);
    deliveries(scenario, ids, found);
    for (at, site) in rows(Table::Sites, &scenario.sites) {
        site.daily_limit.into_iter().for_each(|limit| found.above_zero(at, "daily_limit", limit));
        if site.daily_limit.is_some() && site.role != Role::Supplier {
            found.error(at, "daily_limit", format!("{} is not a supplier.", site.id), "Clear its daily limit.");
        }
    }
    let customers: HashSet<&String> =
        scenario.sites.iter().filter(|site| site.role == Role::Customer).map(|site| &site.id).collect();
    for (at, lane) in rows(Table::Lanes, &scenario.lanes).filter(|(_, lane)| lane.express) {
        if lane.backup || lane.share.is_some() || customers.contains(&lane.to) {
            found.error(
                at,
                "express",
                "An express route must lead to a warehouse, and cannot have a share of orders or be a backup.",
                "Make it one or the other.",
            );
        }
    }
    // By row, the fewest days that its goods have aged when they arrive.
    let mut ages = vec![0.0; scenario.stock.len()];
    for (row, own) in upstream_first.iter().filter_map(|&row| Some((row, links.stock[row].as_ref()?))) {
        let (at, stock) = (Some((Table::Stock, row)), &scenario.stock[row]);
        levers(at, stock, found);
        lanes(scenario, at, stock, own, found);
        let usual = own.supplies().filter(|supply| supply.share > 0.0);
        let age = usual
            .map(|supply| supply.source.stock().map_or(0.0, |source| ages[source] + supply.lead_time.mean().floor()));
        ages[row] = age.reduce(f64::min).unwrap_or(0.0);
        if let Some(life) =
            scenario.products[own.product].shelf_life.filter(|&life| life > 0 && f64::from(life) <= ages[row])
        {
            let cause = format!(
                "{} can be sold for {life} days, and takes {} to reach {}.",
                stock.product, ages[row], stock.site
            );
            found.error(at, "product", cause, "Shorten the journey, or check the shelf life.");
        }
    }
    lots(scenario, ids, links, found);
}

fn products(scenario: &Scenario, ids: &Ids, found: &mut Findings) {
    for (at, product) in rows(Table::Products, &scenario.products) {
        found.amounts(at, [("waste_cost", product.waste_cost), ("size", product.size.unwrap_or(1.0))]);
        found.at_least_one(at, "shelf_life", product.shelf_life.unwrap_or(1));
        if product.max_waste.is_some_and(|share| !(0.0..=1.0).contains(&share)) {
            found.error(at, "max_waste", "It is not a share between 0 and 1.", "Write 5% as 0.05.");
        }
        let is_free =
            product.waste_cost == 0.0 && product.unit_cost > 0.0 && scenario.charge_goods_on == ChargeGoodsOn::Sale;
        if product.shelf_life.is_some() && is_free {
            let cause = format!("Goods are charged when sold, so {} costs nothing when it is scrapped.", product.id);
            found.warn(at, "waste_cost", cause, "Set its waste cost to at least its unit cost.");
        }
    }
    for (at, row) in rows(Table::PriceBreaks, &scenario.price_breaks) {
        found.above_zero(at, "quantity", row.quantity);
        found.amounts(at, [("unit_cost", row.unit_cost)]);
        let usual =
            ids.products.find(&row.product, at, "product", found).map(|product| scenario.products[product].unit_cost);
        if let Some(usual) = usual.filter(|&usual| usual < row.unit_cost) {
            found.error(
                at,
                "unit_cost",
                format!("It is above the usual unit cost of {}, which is {usual}.", row.product),
                "Correct one of the two.",
            );
        }
    }
}

fn deliveries(scenario: &Scenario, ids: &Ids, found: &mut Findings) {
    let mut seen = HashSet::new();
    for (at, delivery) in rows(Table::Deliveries, &scenario.deliveries) {
        found.amounts(at, [("cost", delivery.cost), ("min_value", delivery.min_value)]);
        delivery.vehicle_capacity.into_iter().for_each(|capacity| found.above_zero(at, "vehicle_capacity", capacity));
        let Some((from, to)) =
            ids.sites.find(&delivery.from, at, "from", found).zip(ids.sites.find(&delivery.to, at, "to", found))
        else {
            continue;
        };
        let name = format!("from {} to {}", delivery.from, delivery.to);
        if !seen.insert((from, to)) {
            found.error(at, "from", format!("The deliveries {name} are given twice."), "Remove one of the rows.");
        } else if !scenario.lanes.iter().any(|lane| lane.from == delivery.from && lane.to == delivery.to) {
            found.warn(
                at,
                "from",
                format!("No route leads {name}, so this never applies."),
                "Add the route to the Lanes table, or remove this row.",
            );
        } else if delivery.min_value > 0.0
            && (scenario.sites[from].role, scenario.sites[to].role) != (Role::Supplier, Role::Warehouse)
        {
            found.error(
                at,
                "min_value",
                "Only a warehouse's orders from a supplier can have a minimum value.",
                "Clear it.",
            );
        }
    }
}

fn levers(at: At, stock: &Stock, found: &mut Findings) {
    found.amounts(at, [("express_level", stock.express_level.unwrap_or(0.0).abs()), ("cap", stock.cap.unwrap_or(0.0))]);
    if let Some(cap) = stock.cap.filter(|&cap| cap >= 0.0 && cap + SMALLEST < stock.least_order()) {
        let cause =
            format!("The largest order allowed ({cap}) is below the smallest possible one ({}).", stock.least_order());
        found.error(at, "cap", cause, "Raise the largest order, or lower the minimum order or the pack size.");
    }
    for (&lever, limit) in &stock.ranges {
        let (min, max) = (limit.min.unwrap_or(-LARGEST), limit.max.unwrap_or(LARGEST));
        if min > max || (lever == Lever::ReviewEvery && min.max(1.0).ceil() > max) {
            found.error(
                at,
                &format!("ranges.{}.min", lever.key()),
                format!("No {} lies between {min} and {max}.", lever.key()),
                "Widen the limits.",
            );
        }
    }
}

fn lanes(scenario: &Scenario, at: At, stock: &Stock, links: &StockLinks, found: &mut Findings) {
    let (lanes, product) = (
        || links.supplies().filter_map(|supply| Some(&scenario.lanes[supply.lane_row()?])),
        &scenario.products[links.product],
    );
    match (lanes().filter(|lane| lane.express).count(), stock.express_level) {
        (2.., _) => found.error(
            at,
            "express_level",
            format!("{} has several express routes for {}.", stock.site, stock.product),
            "Keep one.",
        ),
        (0, Some(_)) => found.warn(
            at,
            "express_level",
            format!("No express route brings {} to {}.", stock.product, stock.site),
            "Add one, or clear the level.",
        ),
        (1, None) => found.warn(
            at,
            "express_level",
            format!("{} never uses its express route for {}.", stock.site, stock.product),
            "Give it an express level, which Optimize then tunes.",
        ),
        _ => {}
    }
    for delivery in lanes().filter_map(|lane| Some(&scenario.deliveries[scenario.delivery_of(lane)?])) {
        let load = stock.pack_size.unwrap_or(1.0) * product.size.unwrap_or(1.0);
        if let Some(capacity) = delivery.vehicle_capacity.filter(|&capacity| capacity + SMALLEST < load) {
            let cause = format!(
                "A pack of {} takes {load}, and a vehicle from {} holds {capacity}.",
                stock.product, delivery.from
            );
            found.error(at, "pack_size", cause, "Check the pack size, the product's size and the vehicle's capacity.");
        }
        if delivery.min_value > 0.0 && product.unit_cost == 0.0 {
            let cause = format!(
                "{} has no unit cost, so it adds nothing towards the minimum of {}.",
                stock.product, delivery.from
            );
            found.warn(at, "product", cause, "Give it a unit cost.");
        }
    }
}

fn lots(scenario: &Scenario, ids: &Ids, links: &mut Links, found: &mut Findings) {
    let places = std::cell::LazyCell::new(|| {
        scenario.stock.iter().map(|stock| (&stock.site, &stock.product)).zip(0..).collect::<HashMap<_, usize>>()
    });
    for (at, lot) in rows(Table::Lots, &scenario.lots) {
        found.amounts(at, [("quantity", lot.quantity)]);
        let Some((_, product)) =
            ids.sites.find(&lot.site, at, "site", found).zip(ids.products.find(&lot.product, at, "product", found))
        else {
            continue;
        };
        match (scenario.day_of(lot.expires), places.get(&(&lot.site, &lot.product))) {
            (None, _) => found.error(
                at,
                "expires",
                "The lot has a date, and the scenario has none.",
                "Give the scenario a first day, or write the number of the day.",
            ),
            (_, None) => found.warn(
                at,
                "site",
                format!("{} does not stock {}, so the lot is not counted.", lot.site, lot.product),
                "Add the product to the Stock table, or remove the lot.",
            ),
            _ if scenario.products[product].shelf_life.is_none() => found.warn(
                at,
                "product",
                format!("{} has no shelf life, so it never expires.", lot.product),
                "Give it one, or remove the lot.",
            ),
            (Some(day), Some(&row)) => {
                let Some(own) = &mut links.stock[row] else { continue };
                own.lots.push((day.clamp(0, u32::MAX.into()) as u32, lot.quantity));
                let (dated, opening) =
                    (own.lots.iter().map(|lot| lot.1).sum::<f64>(), scenario.stock[row].opening.unwrap_or(0.0));
                if dated > opening + SMALLEST {
                    let cause = format!(
                        "The lots of {} at {} come to {dated}, and its opening stock is {opening}.",
                        lot.product, lot.site
                    );
                    found.error(at, "quantity", cause, "Set the opening stock to at least their sum.");
                }
            }
        }
    }
}
