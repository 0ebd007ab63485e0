//! Today's figures for the plan's own record, and why today's purchases differ from the last.

use crate::Item;
use crate::numbers::to_digits;
use echelon_model::format::{date, money, number};
use echelon_model::{Checkpoint, OrderBy, Scenario};

/// Purchases differ much if the smaller is less than this share of the larger.
const ALIKE: f64 = 0.8;
/// A cause is named if it is at least this share of the difference.
const WORTH_NAMING: f64 = 0.05;

/// `None` without dates.
pub(crate) fn of_today(scenario: &Scenario, items: &[Item]) -> Option<Checkpoint> {
    let mut today = of_stock(scenario)?;
    add_purchases(&mut today, items);
    Some(today)
}

/// With the stock and the last forecast, which need no plan.
pub(crate) fn of_stock(scenario: &Scenario) -> Option<Checkpoint> {
    let mut today = Checkpoint::new(scenario.date_of(0)?);
    let costs: std::collections::HashMap<_, _> = scenario.products.iter().map(|own| (&own.id, own.unit_cost)).collect();
    let held = || scenario.stock.iter().filter_map(|stock| Some((stock.opening?, *costs.get(&stock.product)?)));
    today.stock = total(held().map(|(units, _)| units));
    today.stock_value = total(held().filter(|held| held.1 > 0.0).map(|(units, cost)| units * cost));
    let periods = scenario.sales.iter().flat_map(|sales| sales.history.iter().rev().zip(sales.expected.iter().rev()));
    today.forecast = total(periods.filter(|(sold, _)| !sold.is_nan()).map(|(_, &expected)| expected));
    Some(today)
}

fn total(amounts: impl Iterator<Item = f64>) -> Option<f64> {
    amounts.reduce(|sum, amount| sum + amount).map(|sum| to_digits(sum, 6))
}

fn has_costs(items: &[Item]) -> bool {
    items.iter().any(|item| item.unit_cost.is_some())
}

fn add_purchases(today: &mut Checkpoint, items: &[Item]) {
    let without_cost = if has_costs(items) { 0.0 } else { 1.0 };
    let sum = |units: fn(&Item) -> f64| {
        let bought = items.iter().filter(|item| item.source.is_none());
        total(bought.map(|item| units(item) * item.unit_cost.unwrap_or(without_cost))).unwrap_or(0.0)
    };
    today.to_buy = sum(|item| item.suggested + item.sent_today);
    today.to_cover = sum(|item| item.forecast);
    today.safety_stock = sum(|item| item.maximum - item.forecast);
    today.available = sum(|item| (item.position() - item.sent_today).min(item.order_up_to.min(item.maximum)));
    today.to_miss = sum(|item| (item.maximum - item.order_up_to).max(0.0));
}

/// If today's suggested purchases differ much from those of the last update: by how much, and why.
pub(crate) fn explain_change(outline: &Scenario, items: &[Item]) -> Option<String> {
    let mut now = Checkpoint::new(outline.date_of(0)?);
    let last = outline.checkpoints.iter().rfind(|checkpoint| checkpoint.date < now.date)?;
    add_purchases(&mut now, items);
    let is_comparable = last.stock.is_none() || last.stock_value.is_some() == has_costs(items);
    if !is_comparable || now.to_buy.min(last.to_buy) >= ALIKE * now.to_buy.max(last.to_buy) {
        return None;
    }
    let amount = |value: f64| match has_costs(items) {
        true => money(value.abs().round(), &outline.currency),
        false => format!("{} units", number(value.abs().round())),
    };
    let change = now.to_buy - last.to_buy;
    let mut causes = vec![
        (now.to_cover - last.to_cover, ["more sales to cover", "fewer sales to cover"]),
        (now.safety_stock - last.safety_stock, ["more safety stock", "less safety stock"]),
        (last.available - now.available, ["less on hand and on order", "more on hand and on order"]),
        (
            last.to_miss - now.to_miss,
            ["fewer sales missed before an order arrives", "more sales missed before an order arrives"],
        ),
    ];
    causes.retain(|cause| cause.0.abs() >= WORTH_NAMING * change.abs());
    causes.order_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    // The amounts that are shown add up to the change.
    let rest = change.round() - causes.iter().map(|cause| cause.0.round()).sum::<f64>();
    let others = "the rest, such as whole packs and minimum quantities";
    causes.extend((rest != 0.0).then_some((rest, [others; 2])));
    let direction = |value: f64| if value > 0.0 { "more" } else { "less" };
    let cause = |&(value, [up, down]): &(f64, [&str; 2])| match value > 0.0 {
        true => format!("+{} for {up}", amount(value)),
        false => format!("−{} for {down}", amount(value)),
    };
    let has_top_ups = outline.deliveries.iter().any(|own| own.min_value > 0.0 || own.vehicle_capacity.is_some());
    let opening = if has_top_ups { "Before any order is topped up, the" } else { "The" };
    Some(format!(
        "{opening} suggested purchases are {} {} than on {}: {}.",
        amount(change),
        direction(change),
        date(last.date),
        causes.iter().map(cause).collect::<Vec<_>>().join("; ")
    ))
}
