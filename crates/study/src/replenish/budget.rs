//! The part of today's orders that saves the most sales for a sum of money, by marginal analysis.

use super::forecast::to_digits;
use super::items::Item;
use super::orders::orderable;
use echelon_model::Scenario;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// A line is weighed in at most so many steps.
const STEPS: f64 = 24.0;
/// So many of the best steps that do not fit are each tried first.
const SECOND_THOUGHTS: usize = 8;

/// What a budget does to today's purchases.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Budget {
    pub limit: f64,
    /// What they would cost without it.
    pub wanted: f64,
    /// It is above the limit only if the buyer's own quantities are.
    pub spent: f64,
    /// The sales that the cuts are expected to lose before the next review's orders arrive, in units.
    pub lost: f64,
    /// Lines with no unit cost, which it leaves as they are.
    pub uncosted: usize,
}

/// From one quantity of a line to the next.
struct Step {
    item: usize,
    from: f64,
    to: f64,
    saved: f64,
    cost: f64,
}

pub(super) fn spend(
    limit: f64,
    scenario: &Scenario,
    items: &mut [Item],
    own: &HashMap<usize, f64>,
    moved: &HashMap<usize, f64>,
) -> Budget {
    let bought = |items: &[Item]| -> Vec<usize> {
        (0..items.len()).filter(|&row| items[row].source.is_none() && items[row].quantity > 0.0).collect()
    };
    let value = |items: &[Item]| {
        bought(items).into_iter().fold(0.0, |sum, row| sum + items[row].quantity * items[row].unit_cost.unwrap_or(0.0))
    };
    let (wanted, lines) = (value(items), bought(items));
    let uncosted = lines.iter().filter(|&&row| items[row].unit_cost.is_none()).count();
    let mut steps = Vec::new();
    for row in lines.into_iter().filter(|row| wanted > limit && !own.contains_key(row)) {
        let (item, stock) = (&items[row], &scenario.stock[row]);
        let Some(unit_cost) = item.unit_cost else { continue };
        // Sales that are lost whatever is ordered take no stock, so they count as stock in hand.
        let stocked = item.position() + item.maximum - item.order_up_to + moved.get(&row).unwrap_or(&0.0);
        let (shortfall, grain) = (item.total().shortfall(), stock.pack_size.unwrap_or(1.0));
        let (stride, mut from, mut worth) = ((item.quantity / grain / STEPS).ceil() * grain, 0.0, f64::INFINITY);
        while from < item.quantity {
            let to = orderable(stock, from + stride).min(item.quantity).max(from + 1e-6);
            let cost = (to - from) * unit_cost;
            // Rounding must not rank a later step before an earlier one.
            worth = worth.min((shortfall(stocked + from) - shortfall(stocked + to)) / cost);
            steps.push((worth, Step { item: row, from, to, saved: worth * cost, cost }));
            from = to;
        }
        items[row].quantity = 0.0;
    }
    steps.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (steps, money): (Vec<Step>, f64) = (steps.into_iter().map(|step| step.1).collect(), limit - value(items));
    // One large pack may be worth more than the small ones that crowd it out.
    let plain = take(&steps, money, None);
    let others =
        (0..steps.len()).filter(|&step| !plain[step]).take(SECOND_THOUGHTS).map(|step| take(&steps, money, Some(step)));
    let lost =
        |taken: &[bool]| steps.iter().zip(taken).filter(|step| !step.1).fold(0.0, |sum, step| sum + step.0.saved);
    let best = others.fold(plain.clone(), |best, other| if lost(&other) < lost(&best) { other } else { best });
    steps.iter().zip(&best).filter(|step| *step.1).for_each(|(step, _)| items[step.item].quantity = step.to);
    let lost = lost(&best);
    let cents = |money: f64| (money * 100.0).round() / 100.0;
    Budget { limit, wanted: cents(wanted), spent: cents(value(items)), lost: to_digits(lost, 3), uncosted }
}

/// Which steps the money pays for, in their order, but with those up to `first` of its line before all others.
fn take(steps: &[Step], mut money: f64, first: Option<usize>) -> Vec<bool> {
    let (mut taken, mut reached) = (vec![false; steps.len()], HashMap::new());
    let early =
        first.into_iter().flat_map(|first| (0..=first).filter(move |&step| steps[step].item == steps[first].item));
    for index in early.chain(0..steps.len()) {
        let Step { item, from, to, cost, .. } = steps[index];
        if cost <= money + 1e-9 && *reached.get(&item).unwrap_or(&0.0) == from {
            reached.insert(item, to);
            (taken[index], money) = (true, money - cost);
        }
    }
    taken
}
