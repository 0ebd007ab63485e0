//! When the open orders can be expected, given how late their suppliers have been.

use crate::plan::LateOrder;
use echelon_model::{Distribution, OpenOrder, Valid, expected_lead_time};
use std::collections::HashMap;

/// The whole days that a row of `stock` waits for its goods by its lane's own word.
pub fn stated_lead_days(valid: &Valid, row: usize) -> u32 {
    let (scenario, links) = (valid.scenario(), &valid.stock()[row]);
    let lane = links.supply.lane_row().map(|lane| &scenario.lanes[lane]).filter(|_| links.other_supplies.is_empty());
    match lane.and_then(|lane| lane.lead_time.as_ref()) {
        Some(Distribution::Constant(days)) => (days - 1e-9).ceil() as u32,
        _ => valid.lead_days(row),
    }
}

/// Those that are expected later than they are due.
pub fn late_orders(valid: &Valid, orders: &[OpenOrder]) -> Vec<LateOrder> {
    let scenario = valid.scenario();
    let rows: HashMap<_, _> = scenario.stock.iter().map(|stock| (&stock.site, &stock.product)).zip(0..).collect();
    let late = |order: &OpenOrder| {
        let (row, due_on) = (*rows.get(&(&order.site, &order.product))?, scenario.day_of(order.arrives)?);
        // An order that is faster than usual was placed for a quick delivery, and is judged by its own date.
        let usual = due_on - i64::from(stated_lead_days(valid, row).min(valid.lead_days(row)));
        let ordered =
            order.ordered.zip(scenario.date_of(0)).map_or(usual, |(then, now)| then.days_since(now).min(usual));
        let lead_times = match &valid.stock()[row].supply.lead_time {
            Distribution::Sample(days) => days.clone(),
            _ => vec![valid.lead_days(row).into()],
        };
        // One that is later than its supplier has ever been is expected to take as long again as it is overdue.
        let expected_on =
            expected_lead_time(&lead_times, -ordered as f64).map_or(1 - due_on, |days| ordered + days as i64);
        (expected_on > due_on.max(0)).then(|| LateOrder {
            site: order.site.clone(),
            product: order.product.clone(),
            ordered: order.ordered,
            due_on,
            expected_on: expected_on.min(u32::MAX.into()) as u32,
        })
    };
    orders.iter().filter_map(late).collect()
}
