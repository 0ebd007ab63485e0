//! The part of today's orders that saves the most gross margin, or without prices the most sales, for a sum of money, by marginal analysis.

use super::item::Item;
use crate::numbers::{median, to_digits};
use echelon_model::{OrderBy, cents};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};

/// A line is weighed in at most so many steps.
const STEPS: f64 = 24.0;
/// So many steps around the first that does not fit are chosen as a knapsack, a bit for each.
const CORE: usize = u128::BITS as usize;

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
    /// The gross margin on those, if any is known.
    #[serde(default)]
    pub lost_margin: Option<f64>,
    /// Lines with no unit cost, which it leaves as they are.
    pub uncosted: usize,
}

/// From one quantity of a line to the next.
struct Step {
    item: usize,
    from: f64,
    to: f64,
    /// The sales that it is expected to save, and what they are worth.
    units: f64,
    saved: f64,
    cost: f64,
}

pub(crate) fn spend(
    limit: f64,
    items: &mut [Item],
    typed: &HashMap<usize, f64>,
    moved: &HashMap<usize, f64>,
) -> Budget {
    share_out(limit, |item| item.unit_cost, items, typed, moved)
}

/// The same for any limit, such as the room in a container. `takes` gives what one unit of an item takes of it.
pub(crate) fn share_out(
    limit: f64,
    takes: fn(&Item) -> Option<f64>,
    items: &mut [Item],
    typed: &HashMap<usize, f64>,
    moved: &HashMap<usize, f64>,
) -> Budget {
    let bought = |items: &[Item]| -> Vec<usize> {
        (0..items.len()).filter(|&row| items[row].source.is_none() && items[row].quantity > 0.0).collect()
    };
    let value = |items: &[Item]| {
        bought(items).into_iter().fold(0.0, |sum, row| sum + items[row].quantity * takes(&items[row]).unwrap_or(0.0))
    };
    let (wanted, lines) = (value(items), bought(items));
    let uncosted = lines.iter().filter(|&&row| takes(&items[row]).is_none()).count();
    // An item without a price is taken to earn the median margin on its cost.
    let markup = |item: &Item| Some(item.gross_margin()? / item.unit_cost?);
    let (usual_markup, mut steps) =
        (median(items.iter().filter_map(markup).filter(|&own| own > 0.0).collect()), Vec::new());
    for row in lines.into_iter().filter(|row| wanted > limit && !typed.contains_key(row)) {
        let item = &items[row];
        let Some(taken_by_one) = takes(item) else { continue };
        let each =
            usual_markup.map_or(1.0, |usual| item.gross_margin().unwrap_or(usual * item.unit_cost.unwrap_or(1.0)));
        // Sales that are lost whatever is ordered take no stock, so they count as stock in hand.
        let stocked = item.position() + item.maximum - item.order_up_to + moved.get(&row).unwrap_or(&0.0);
        let (shortfall, grain) = (item.shortfall(), item.terms.pack_size.unwrap_or(1.0));
        let (stride, mut from, mut worth) = ((item.quantity / grain / STEPS).ceil() * grain, 0.0, f64::INFINITY);
        while from < item.quantity {
            let to = item.terms.round_up(from + stride).min(item.quantity).max(from + 1e-6);
            let cost = (to - from) * taken_by_one;
            // Rounding must not rank a later step before an earlier one.
            worth = worth.min((shortfall(stocked + from) - shortfall(stocked + to)) / cost);
            steps.push((
                worth * each,
                Step { item: row, from, to, units: worth * cost, saved: worth * each * cost, cost },
            ));
            from = to;
        }
        items[row].quantity = 0.0;
    }
    steps.order_by(|a, b| b.0.total_cmp(&a.0));
    let (steps, money): (Vec<Step>, f64) = (steps.into_iter().map(|step| step.1).collect(), limit - value(items));
    // One large pack may be worth more than the small ones that crowd it out.
    let [plain, other] = [Vec::new(), knapsack(&steps, money)].map(|first| take(&steps, money, &first));
    let lost =
        |taken: &[bool]| steps.iter().zip(taken).filter(|step| !step.1).fold(0.0, |sum, step| sum + step.0.saved);
    let best = if lost(&other) < lost(&plain) { other } else { plain };
    steps.iter().zip(&best).filter(|step| *step.1).for_each(|(step, _)| items[step.item].quantity = step.to);
    let units = steps.iter().zip(&best).filter(|step| !step.1).fold(0.0, |sum, step| sum + step.0.units);
    Budget {
        limit,
        wanted: cents(wanted),
        spent: cents(value(items)),
        lost: to_digits(units, 3),
        lost_margin: usual_markup.map(|_| cents(lost(&best))),
        uncosted,
    }
}

/// The steps before the core, and the best of those in it that the rest of the money buys.
fn knapsack(steps: &[Step], money: f64) -> Vec<usize> {
    let mut left = money;
    let fitting = steps.iter().take_while(|step| {
        left -= step.cost;
        left >= 0.0
    });
    let start = fitting.count().saturating_sub(CORE / 2).min(steps.len().saturating_sub(CORE));
    let (core, mut lines) = (&steps[start..steps.len().min(start + CORE)], BTreeMap::<usize, Vec<usize>>::new());
    core.iter().enumerate().for_each(|(bit, step)| lines.entry(step.item).or_default().push(bit));
    let money = money - steps[..start].iter().map(|step| step.cost).sum::<f64>();
    let worthwhile = 2e-4 * core.iter().map(|step| step.saved).sum::<f64>();
    // Each list that no cheaper one matches: its cost, what it saves, and its steps.
    let mut lists = vec![(0.0, 0.0, 0_u128)];
    for bits in lines.values() {
        let mut longer = lists.clone();
        for &bit in bits {
            longer
                .iter_mut()
                .for_each(|list| *list = (list.0 + core[bit].cost, list.1 + core[bit].saved, list.2 | 1 << bit));
            longer.retain(|list| list.0 <= money + 1e-9);
            lists.extend(&longer);
        }
        lists.order_by(|a, b| a.0.total_cmp(&b.0));
        lists.dedup_by(|dearer, kept| dearer.1 <= kept.1 + worthwhile);
    }
    let chosen = lists.last().map_or(0, |list| list.2);
    (0..start).chain((0..core.len()).filter(|bit| chosen >> bit & 1 == 1).map(|bit| start + bit)).collect()
}

/// Which steps the money pays for, in their order, but with some first.
fn take(steps: &[Step], mut money: f64, first: &[usize]) -> Vec<bool> {
    let (mut taken, mut reached) = (vec![false; steps.len()], HashMap::new());
    for index in first.iter().copied().chain(0..steps.len()) {
        let Step { item, from, to, cost, .. } = steps[index];
        if cost <= money + 1e-9 && *reached.get(&item).unwrap_or(&0.0) == from {
            reached.insert(item, to);
            (taken[index], money) = (true, money - cost);
        }
    }
    taken
}
