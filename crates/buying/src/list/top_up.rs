//! Tops up each of today's deliveries by the kernel's rule, and says what that added.

use super::item::Item;
use echelon_model::format::{day, list, money, percent};
use echelon_model::{Delivery, Scenario};
use echelon_sim::{DeliveryLine, top_up};
use std::collections::HashMap;

/// An order that needs less than this share of its supplier's minimum is mostly bought early.
const SMALL_NEED: f64 = 0.5;

/// A quantity that was `typed` stays. With a budget it adds nothing, and only names the orders under their minimum.
pub(crate) fn all(
    scenario: &Scenario,
    items: &mut [Item],
    typed: &HashMap<usize, f64>,
    has_budget: bool,
) -> Vec<String> {
    let mut sentences = Vec::new();
    for delivery @ Delivery { from, min_value, .. } in &scenario.deliveries {
        let rows: Vec<usize> = (0..items.len()).filter(|&row| goes_by(&items[row], delivery)).collect();
        if rows.iter().all(|&row| items[row].quantity == 0.0) {
            continue;
        }
        let line = |&row: &usize| line_of(&items[row], !typed.contains_key(&row) && !has_budget);
        let mut lines: Vec<DeliveryLine> = rows.iter().map(line).collect();
        let needed: f64 = lines.iter().map(|line| line.quantity * line.unit_cost).sum();
        let (done, mut added) = (top_up(delivery, &mut lines), Vec::new());
        for (&row, line) in rows.iter().zip(lines) {
            let item = &mut items[row];
            (item.top_up, item.quantity) = (line.quantity - item.quantity, line.quantity);
            added.extend((item.top_up > 0.0).then(|| item.product.clone()));
        }
        let [minimum, value] = [*min_value, done.value].map(|amount| money(amount, &scenario.currency));
        let is_short = done.value < *min_value;
        let for_vehicle = done.last_vehicle.map(|share| format!("a vehicle that is {} full", percent(share, 0)));
        let aims: Vec<String> = (done.for_minimum && !is_short)
            .then(|| format!("its minimum of {minimum}"))
            .into_iter()
            .chain(for_vehicle)
            .collect();
        if !aims.is_empty() {
            let (aims, added) = (aims.join(" and "), list(&added));
            let advice = (needed < SMALL_NEED * min_value)
                .then(|| advice_on_waiting(scenario, rows.iter().map(|&row| &items[row]), needed));
            let advice = advice.unwrap_or_default();
            sentences.push(format!(
                "The order from {from} is topped up to {aims} with what is needed soonest: {added}.{advice}"
            ));
        }
        if is_short {
            let even_so = if added.is_empty() {
                String::new()
            } else {
                format!(" That is with more of {} than is needed now.", list(&added))
            };
            sentences.push(format!("The order from {from} comes to {value}, under its minimum of {minimum}.{even_so}"));
        }
    }
    sentences
}

fn advice_on_waiting<'a>(scenario: &Scenario, items: impl Iterator<Item = &'a Item> + Clone, needed: f64) -> String {
    let next_review = items.clone().map(|item| item.review_days).max().unwrap_or(1);
    let can_wait = items.filter_map(Item::last_day_to_order).all(|last| last >= next_review.into());
    let outlook = match can_wait {
        true => "you use up some safety stock, but nothing is forecast to run out",
        false => "some items are forecast to run out",
    };
    let (needed, when) = (money(needed, &scenario.currency), day(scenario.date_of(next_review.into()), next_review));
    format!(" Only {needed} of it is needed today. If you wait and order {when}, {outlook}.")
}

pub(super) fn goes_by(item: &Item, delivery: &Delivery) -> bool {
    item.supplier == delivery.from && item.site == delivery.to && item.source.is_none()
}

pub(super) fn line_of(item: &Item, may_grow: bool) -> DeliveryLine {
    let mut line = DeliveryLine::default();
    (line.terms, line.unit_cost) = (item.terms, item.unit_cost.unwrap_or(0.0));
    (line.lead_days, line.cover_days, line.forecast) = (item.lead_days, item.cover_days, item.forecast);
    (line.position, line.quantity, line.may_grow) = (item.position(), item.quantity, may_grow && item.is_reviewed);
    line
}
