//! Brings each of today's deliveries up to its supplier's minimum, or fills its last vehicle, with what is needed soonest.

use super::items::Item;
use super::orders::orderable;
use crate::format::{list, money, percent};
use echelon_model::{Delivery, Product, Scenario, Stock};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

/// A last vehicle that is emptier than this goes as it is: filling it would hold too much too soon.
const NEARLY_FULL: f64 = 0.5;
/// Nothing is topped up to last longer than so many days beyond its usual cover.
const MOST_DAYS: f64 = 91.0;

struct Line<'a> {
    row: usize,
    stock: &'a Stock,
    product: &'a Product,
    /// Whether the buyer has left its quantity to Echelon.
    is_free: bool,
}

fn days_of_stock(item: &Item, more: f64) -> f64 {
    (item.position() + item.quantity + more) * f64::from(item.cover_days) / item.forecast
}

/// Adds a pack at a time to whichever line has the fewest days of stock, while any more is `wanted` and it `fits`.
/// Both are told the value and the load so far.
fn add_while(items: &mut [Item], lines: &[Line], wanted: impl Fn([f64; 2]) -> bool, fits: impl Fn([f64; 2]) -> bool) {
    let key = |item: &Item, line: usize| Reverse((((days_of_stock(item, 0.0) * 1e3) as i64), line));
    let open = (0..lines.len()).filter(|&line| {
        lines[line].is_free && items[lines[line].row].forecast > 0.0 && items[lines[line].row].is_reviewed
    });
    let (mut soonest, mut sums): (BinaryHeap<_>, _) =
        (open.map(|line| key(&items[lines[line].row], line)).collect(), totals(items, lines));
    while let Some(Reverse((_, line))) = soonest.pop().filter(|_| wanted(sums)) {
        let (Line { stock, product, .. }, item) = (&lines[line], &mut items[lines[line].row]);
        let step = (item.forecast / f64::from(item.cover_days.max(1)) / 4.0).ceil();
        let more = orderable(stock, item.quantity + step) - item.quantity;
        let after = [sums[0] + more * product.unit_cost, sums[1] + more * product.size.unwrap_or(1.0)];
        let longest = (f64::from(item.cover_days) + MOST_DAYS)
            .min(product.shelf_life.map_or(f64::MAX, |life| f64::from(item.lead_days + life)));
        let has_room = stock.cap.is_none_or(|cap| item.quantity + more <= cap)
            && stock.capacity.is_none_or(|most| item.position() + item.quantity + more <= most);
        if fits(after) && has_room && days_of_stock(item, more) <= longest {
            (item.quantity, item.top_up, sums) = (item.quantity + more, item.top_up + more, after);
            soonest.push(key(item, line));
        }
    }
}

fn totals(items: &[Item], lines: &[Line]) -> [f64; 2] {
    let sum = |each: fn(&Product) -> f64| lines.iter().map(|line| items[line.row].quantity * each(line.product)).sum();
    [sum(|product| product.unit_cost), sum(|product| product.size.unwrap_or(1.0))]
}

/// Says what it did. With a budget it adds nothing, and only names the orders that are under their minimum.
pub(super) fn all(scenario: &Scenario, items: &mut [Item], own: &HashMap<usize, f64>, has_budget: bool) -> Vec<String> {
    let products = std::cell::LazyCell::new(|| {
        scenario.products.iter().map(|product| (&product.id, product)).collect::<HashMap<_, _>>()
    });
    let mut sentences = Vec::new();
    for Delivery { from, to, vehicle_capacity, min_value, .. } in &scenario.deliveries {
        let rows = (0..items.len())
            .filter(|&row| items[row].supplier == *from && items[row].site == *to && items[row].source.is_none());
        let line = |row: usize| Line {
            row,
            stock: &scenario.stock[row],
            product: products[&scenario.stock[row].product],
            is_free: !own.contains_key(&row) && !has_budget,
        };
        let lines: Vec<Line> = rows.map(line).collect();
        if lines.iter().all(|line| items[line.row].quantity == 0.0) {
            continue;
        }
        let (before, minimum) = (totals(items, &lines), money(*min_value, &scenario.currency));
        add_while(items, &lines, |sums| sums[0] < *min_value, |_| true);
        let (between, mut aims) = (totals(items, &lines), Vec::new());
        aims.extend((between != before).then(|| format!("its minimum of {minimum}")));
        if let Some(capacity) = vehicle_capacity.filter(|capacity| (between[1] / capacity).fract() >= NEARLY_FULL) {
            let room = (between[1] / capacity).ceil() * capacity;
            add_while(items, &lines, |sums| sums[1] < room, |sums| sums[1] <= room + 1e-9);
            let last = 1.0 - (room - totals(items, &lines)[1]) / capacity;
            aims.extend(
                (totals(items, &lines) != between).then(|| format!("a vehicle that is {} full", percent(last, 0))),
            );
        }
        let (after, added) =
            (totals(items, &lines), lines.iter().map(|line| &items[line.row]).filter(|item| item.top_up > 0.0));
        let added = list(&added.map(|item| item.product.clone()).collect::<Vec<_>>());
        sentences.extend((!aims.is_empty()).then(|| {
            format!(
                "The order from {from} is topped up to {} with what is needed soonest: {added}.",
                aims.join(" and ")
            )
        }));
        sentences.extend((after[0] < *min_value).then(|| {
            format!(
                "The order from {from} comes to {}, under its minimum of {minimum}.",
                money(after[0], &scenario.currency)
            )
        }));
    }
    sentences
}
