//! The moves of the search over what is not a level: review periods, caps, express levels and kinds of policy.

use crate::policy::needs::{Need, needs};
use echelon_model::{Lever, Policy, Scenario, Stock, Valid};
use std::collections::BTreeMap;

/// With more stock points than this, each kind of lever moves at all of them together.
const MOST_APART: usize = 6;
/// In days, where other review periods are asked for and no limit is given.
const LONGEST_REVIEW: f64 = 91.0;

/// One lever of some rows of `stock`, which move together.
pub struct Handle {
    pub lever: Lever,
    rows: Vec<Setting>,
}

struct Setting {
    row: usize,
    least: f64,
    most: f64,
    /// What every value is a multiple of.
    grain: f64,
    /// A fair step, and the textbook's value.
    scale: f64,
    guess: f64,
}

impl Setting {
    fn nearest(&self, value: f64) -> f64 {
        (((value / self.grain).round() * self.grain * 1e6).round() / 1e6).min(self.most).max(self.least) + 0.0
    }
}

fn setting(valid: &Valid, row: usize, need: &Need, lever: Lever, other_kinds: bool) -> Option<Setting> {
    let (stock, deviation) = (&valid.scenario().stock[row], need.variance.sqrt().max(need.rate / 4.0));
    let (limit, now) = (stock.ranges.get(&lever).copied().unwrap_or_default(), stock.lever(lever)?);
    let grain = if need.fractional { libm::exp10(libm::log10(deviation / 10.0).floor().clamp(-6.0, 0.0)) } else { 1.0 };
    let days = f64::from(stock.review_days());
    let (least, most, grain, scale, guess) = match lever {
        _ if limit.locked || need.rate == 0.0 => return None,
        Lever::ReviewEvery if limit.max.is_none() && !other_kinds => return None,
        Lever::ReviewEvery => (1.0, LONGEST_REVIEW.max(now), 1.0, 0.0, need.batch / need.rate),
        Lever::Cap => {
            let scale = deviation * days.sqrt() / 2.0;
            (
                stock.least_order().max(grain),
                f64::MAX,
                stock.pack_size.unwrap_or(grain),
                scale,
                need.batch.max(need.rate * days) + scale,
            )
        }
        _ => {
            let days = valid.express(row)?.lead_time.mean().ceil().max(1.0) + days - 1.0;
            (f64::MIN, f64::MAX, grain, deviation * days.sqrt() / 2.0, need.rate * days + deviation * days.sqrt())
        }
    };
    let [least, most] = [limit.min.map_or(least, |min| min.max(least)), limit.max.unwrap_or(most)];
    let [least, most] = if lever == Lever::ReviewEvery { [least.ceil(), most.floor()] } else { [least, most] };
    Some(Setting { row, least, most, grain, scale, guess })
}

pub fn handles(valid: &Valid, other_kinds: bool) -> Vec<Handle> {
    let scenario = valid.scenario();
    if !other_kinds
        && scenario.stock.iter().all(|stock| stock.cap.or(stock.express_level).is_none() && stock.ranges.is_empty())
    {
        return Vec::new();
    }
    let (needs, mut groups) = (needs(valid), BTreeMap::<_, Vec<Setting>>::new());
    for (row, need) in needs.iter().enumerate() {
        let delivery =
            valid.stock()[row].supply.lane_row().and_then(|lane| scenario.delivery_of(&scenario.lanes[lane]));
        for &lever in Lever::ALL {
            let shared = delivery.filter(|_| lever == Lever::ReviewEvery);
            let key = (lever, shared, (shared.is_none() && needs.len() <= MOST_APART).then_some(row));
            setting(valid, row, need, lever, other_kinds)
                .into_iter()
                .for_each(|own| groups.entry(key).or_default().push(own));
        }
    }
    let handle = |((lever, delivery, _), mut rows): ((Lever, Option<usize>, _), Vec<Setting>)| {
        // The economic interval of all together, with the delivery's cost paid once.
        if let Some(delivery) = delivery {
            let sum = |part: &dyn Fn(&Stock, &Need) -> f64| {
                rows.iter().map(|own| part(&scenario.stock[own.row], &needs[own.row])).sum::<f64>()
            };
            let fixed = scenario.deliveries[delivery].cost + sum(&|stock, _| stock.order_cost) / 2.0;
            let days = (2.0 * fixed / sum(&|stock, need| stock.holding_cost * need.rate).max(1e-12)).sqrt();
            rows.iter_mut().for_each(|own| own.guess = days);
        }
        Handle { lever, rows }
    };
    groups.into_iter().map(handle).collect()
}

impl Handle {
    fn set(&self, scenario: &mut Scenario, value: impl Fn(&Setting, f64) -> f64) {
        for own in &self.rows {
            let stock = &mut scenario.stock[own.row];
            stock.set_lever(self.lever, stock.lever(self.lever).map(|now| own.nearest(value(own, now))));
        }
    }

    pub fn keep_within_limits(&self, scenario: &mut Scenario) {
        for own in &self.rows {
            let stock = &mut scenario.stock[own.row];
            stock.set_lever(self.lever, stock.lever(self.lever).map(|now| now.min(own.most).max(own.least)));
        }
    }

    pub fn guess(&self, scenario: &mut Scenario) {
        self.set(scenario, |own, _| own.guess);
    }

    /// By so many fair steps, and by one grain at least. A review period moves in proportion to itself.
    pub fn step(&self, scenario: &mut Scenario, steps: f64) {
        self.set(scenario, |own, now| {
            let by =
                if self.lever == Lever::ReviewEvery { now * (libm::exp(steps / 5.0) - 1.0) } else { steps * own.scale };
            now + by.abs().max(own.grain).copysign(steps)
        });
    }

    pub fn shares_a_row_with(&self, other: &Self) -> bool {
        self.rows.iter().any(|own| other.rows.iter().any(|other| own.row == other.row))
    }
}

/// The scenario with some stock points' policies turned into each other kind. Limits keep a policy's kind.
pub fn other_kinds(valid: &Valid) -> Vec<Vec<(usize, Policy, Option<f64>)>> {
    let (stock, needs) = (&valid.scenario().stock, needs(valid));
    let free: Vec<usize> =
        (0..stock.len()).filter(|&row| stock[row].limits.is_empty() && needs[row].rate > 0.0).collect();
    let of_kind = |row: usize, kind: usize| {
        let (own, need) = (&stock[row], &needs[row]);
        let (top, batch) = (own.policy.top_level(), need.batch.ceil());
        let reorder_point = if top > own.policy.trigger() { own.policy.trigger() } else { top - batch };
        let cap = (need.rate * f64::from(own.review_days()) + need.variance.sqrt()).ceil().max(own.least_order());
        let kept = own.cap.filter(|_| own.ranges.contains_key(&Lever::Cap));
        match kind {
            0 => (row, Policy::MinMax { reorder_point, order_up_to: top }, kept),
            1 => (row, Policy::FixedQuantity { reorder_point, quantity: batch }, kept),
            2 => (row, Policy::BaseStock { level: top }, kept),
            _ => (row, Policy::BaseStock { level: top }, own.cap.or(Some(cap))),
        }
    };
    let is_new = |(row, policy, cap): &(usize, Policy, Option<f64>)| {
        (policy.key(), *cap) != (stock[*row].policy.key(), stock[*row].cap)
    };
    let groups = free.chunks(if free.len() <= MOST_APART { 1 } else { free.len() });
    let changes = groups.flat_map(|rows| {
        (0..4).map(move |kind| rows.iter().map(|&row| of_kind(row, kind)).filter(is_new).collect::<Vec<_>>())
    });
    changes.filter(|rows| !rows.is_empty()).collect()
}
