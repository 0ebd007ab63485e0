//! Sales belong to a row of demand, and open orders to a stock point.

use super::{Findings, LARGEST, ids::Ids, links::Links, rows};
use crate::{Scenario, Table};
use std::collections::HashMap;

pub(super) fn resolve(scenario: &Scenario, ids: &Ids, links: &mut Links, found: &mut Findings) {
    link_sales(scenario, ids, links, found);
    link_open_orders(scenario, ids, links, found);
    check_deliveries(scenario, found);
    for (at, _) in
        rows(Table::Drivers, &scenario.drivers).filter(|(_, row)| row.values.iter().any(|value| value.abs() > LARGEST))
    {
        found.error(at, "values", "A value is too large.", "Correct it.");
    }
}

/// A receipt that makes no sense is only left out, so that it never stops a plan.
fn check_deliveries(scenario: &Scenario, found: &mut Findings) {
    for (at, site) in rows(Table::Sites, &scenario.sites) {
        if !site.days_late.iter().all(|days| days.abs() <= LARGEST) {
            found.error(at, "days_late", "A value is missing or too large.", "Correct it.");
        }
    }
    for (at, receipt) in rows(Table::Receipts, &scenario.receipts).filter(|(_, receipt)| !receipt.is_measurable()) {
        let fault = if receipt.ordered.is_some() { "is dated before its order" } else { "has no date of order" };
        found.warn(
            at,
            "ordered",
            format!("The receipt of {} {fault}, and is left out.", receipt.product),
            "Correct its dates.",
        );
    }
}

fn link_sales(scenario: &Scenario, ids: &Ids, links: &mut Links, found: &mut Findings) {
    if scenario.sales.is_empty() {
        return;
    }
    // In reverse, so that of several rows with one site and product the first stays.
    let demand = scenario.demand.iter().enumerate().rev();
    let demand: HashMap<_, _> = demand.map(|(row, demand)| ((&demand.site, &demand.product), row)).collect();
    for (row, (at, sales)) in rows(Table::Sales, &scenario.sales).enumerate() {
        let lists = [
            ("history", &sales.history, 0.0),
            ("days_out", &sales.days_out, 0.0),
            ("lost", &sales.lost, 0.0),
            ("forecast", &sales.forecast, 0.0),
            ("baseline", &sales.baseline, 0.0),
            ("errors", &sales.errors, -LARGEST),
            ("expected", &sales.expected, 0.0),
        ];
        for (field, values, least) in lists {
            let is_wrong = |value: &f64| {
                if value.is_nan() {
                    !matches!(field, "history" | "days_out")
                } else {
                    !(least..=LARGEST).contains(value)
                }
            };
            if let Some(index) = values.iter().position(is_wrong) {
                let fault = if values[index].is_nan() { "missing" } else { "negative or too large" };
                found.error(at, field, format!("Value number {} is {fault}.", index + 1), "Correct it.");
            }
        }
        if ids
            .sites
            .find(&sales.site, at, "site", found)
            .and(ids.products.find(&sales.product, at, "product", found))
            .is_none()
        {
            continue;
        }
        let Some(&buyer) = demand.get(&(&sales.site, &sales.product)) else {
            let cause = format!("{} has no demand for {}, so these sales are not used.", sales.site, sales.product);
            found.warn(at, "site", cause, "Add a row of demand, or remove them.");
            continue;
        };
        if scenario.demand[buyer].every != 1 || scenario.demand[buyer].starts_on() != 1 {
            let cause = format!("The demand for {} follows its sales, which fall on every day.", sales.product);
            found.error(Some((Table::Demand, buyer)), "every", cause, "Let it order every day from day 1.");
        }
        if links.demand[buyer].as_mut().is_some_and(|links| links.sales.replace(row).is_some()) {
            let cause = format!("The sales of {} at {} are given twice.", sales.product, sales.site);
            found.error(at, "site", cause, "Remove one of the rows.");
        }
    }
}

fn link_open_orders(scenario: &Scenario, ids: &Ids, links: &mut Links, found: &mut Findings) {
    if scenario.open_orders.is_empty() {
        return;
    }
    let stock: HashMap<_, _> =
        scenario.stock.iter().enumerate().map(|(row, stock)| ((&stock.site, &stock.product), row)).collect();
    for (at, order) in rows(Table::OpenOrders, &scenario.open_orders) {
        found.amounts(at, [("quantity", order.quantity)]);
        if ids
            .sites
            .find(&order.site, at, "site", found)
            .and(ids.products.find(&order.product, at, "product", found))
            .is_none()
        {
            continue;
        }
        let Some(day) = scenario.day_of(order.arrives) else {
            let remedy = "Give the scenario a start date, or write the number of the day.";
            found.error(at, "arrives", "The order has a date, and the scenario has none.", remedy);
            continue;
        };
        let Some(&row) = stock.get(&(&order.site, &order.product)) else {
            let cause = format!("{} does not stock {}, so the order is not counted.", order.site, order.product);
            found.warn(at, "site", cause, "Add the product to the Stock table, or remove the order.");
            continue;
        };
        let day = order.expected_on.map_or(day, |expected| day.max(expected.into()));
        if day < 1 {
            let cause = format!("The order of {} is overdue, and is taken to arrive on the first day.", order.product);
            found.warn(at, "arrives", cause, "Enter when it is now expected, or remove it.");
        }
        if let Some(links) = &mut links.stock[row] {
            let at_the_door = day.clamp(1, u32::MAX.into()) as u32;
            links.open_orders.push((scenario.closed_days(&order.site).next_open(at_the_door), order.quantity));
        }
    }
}
