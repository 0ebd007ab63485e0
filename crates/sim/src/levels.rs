//! The one rule that sets a stock point's levels from a forecast, in the backtest, today and in every simulated future.
//!
//! A level is a quantile of the demand that it has to cover. Demand that the past does not show, such as a lift, a
//! pattern or an event, moves that level by its own units and by a safety stock of its own.

use echelon_forecast::{Total, VarianceFunction, nearest_whole};
use echelon_model::{Assumed, LevelBasis, Valid, cheapest_batch};
use serde::{Deserialize, Serialize};

/// No batch is planned to last more days than this.
const LONGEST_CYCLE: f64 = 365.0;
/// Further price breaks lower an order's value, but no batch is planned for them.
const MOST_DISCOUNTS: usize = 4;
/// How unsure extra demand is taken to be: one standard deviation, as a share of the extra units.
const DOUBT_OF_EXTRA_DEMAND: f64 = 0.5;
/// Extra demand gets at least so many standard deviations of safety stock, even where the usual demand gets none.
const LEAST_SAFETY_FACTOR: f64 = 0.25;
/// The logistic curve with this slope is close to the normal one.
pub const LOG_ODDS_PER_DEVIATION: f64 = 1.7;

/// All that one stock point's levels depend on, but for the forecast and the odds against running out.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LevelRule {
    pub holding_cost: f64,
    /// With the cost of a shipment. It is 0 where the holding cost is only a placeholder.
    pub order_cost: f64,
    pub review_days: f64,
    /// The days that a level has to last.
    pub cover_days: f64,
    /// Whether it has customers of its own, or is a part of a kit that has.
    pub sells: bool,
    pub life_days: Option<f64>,
    least_order: f64,
    /// Each with its quantity, the smallest first.
    discounts: [(f64, f64); MOST_DISCOUNTS],
}

/// What one review of one stock point goes by, in units.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ReviewLevels {
    /// It orders at this position or less.
    pub trigger: f64,
    /// It orders up to this.
    pub top: f64,
    /// The sales expected on each day until the order arrives. Those that no stock will meet are not ordered for.
    pub daily: f64,
    /// The sales expected over the days that the levels cover. The rest of them is safety stock.
    pub cover: f64,
}

/// The levels of one review.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlannedLevels {
    /// It orders at this position or less.
    pub reorder_point: f64,
    pub order_up_to: f64,
    /// The demand that they cover.
    pub demand: Total,
    /// What rounding took off both.
    pub(crate) remainder: f64,
}

impl LevelRule {
    /// By row of `stock`.
    pub fn of_all(valid: &Valid) -> Vec<Self> {
        let (scenario, mut sells) = (valid.scenario(), vec![false; valid.stock().len()]);
        let with_sales = valid.demand().iter().filter(|links| links.sales.is_some());
        with_sales.flat_map(|links| links.sources()).for_each(|(row, share)| sells[row] |= share > 0.0);
        for &kit in valid.upstream_first().iter().rev().filter(|&&row| valid.is_kit(row)) {
            valid.stock()[kit].components.iter().for_each(|&(part, _)| sells[part] |= sells[kit]);
        }
        let of_row = |(row, cover): (usize, std::ops::Range<u32>)| {
            let (stock, links) = (&scenario.stock[row], &valid.stock()[row]);
            let (product, mut discounts) = (&scenario.products[links.product], [(f64::MAX, 0.0); MOST_DISCOUNTS]);
            if links.supply.source.stock().is_none() {
                discounts.iter_mut().zip(scenario.discounts(product)).for_each(|(slot, discount)| *slot = discount);
            }
            let per_shipment = links.supply.lane_row().map_or(0.0, |lane| scenario.lanes[lane].cost_per_shipment);
            let has_costs = !stock.assumed.contains(&Assumed::HoldingCost);
            Self {
                holding_cost: stock.holding_cost.max(1e-12),
                order_cost: if has_costs { stock.order_cost + per_shipment } else { 0.0 },
                review_days: stock.review_days().into(),
                cover_days: (cover.len() as f64).max(1.0),
                sells: sells[row],
                life_days: product.shelf_life.map(f64::from),
                least_order: stock.min_order.max(stock.pack_size.unwrap_or(0.0)),
                discounts,
            }
        };
        valid.covers().into_iter().enumerate().map(of_row).collect()
    }

    /// The usual days from one order to the next.
    pub fn cycle_days(&self, demand: Total) -> f64 {
        let rate = demand.mean / self.cover_days;
        if rate < 1e-9 {
            return self.review_days;
        }
        let batch = self.economic_batch(rate).max(self.least_order);
        ((batch - f64::from(demand.is_whole)) / rate).min(LONGEST_CYCLE).max(self.review_days)
    }

    /// For each of some rising odds against running out. `daily` is expected on each day until an order arrives.
    pub fn levels<const N: usize>(&self, demand: Total, daily: f64, log_odds: [f64; N]) -> [ReviewLevels; N] {
        let extra = self.batch_above_level(demand.mean / self.cover_days);
        let mut all = [ReviewLevels::default(); N];
        for (levels, &level) in all.iter_mut().zip(&self.quantiles(demand, log_odds)) {
            *levels = ReviewLevels { daily, cover: demand.mean, ..rounded_levels(level, extra, demand.is_whole) };
        }
        all
    }

    /// Orders when the position is under `level`, and then enough more to make an economic batch.
    pub fn at_level(&self, level: f64, daily: f64, is_whole: bool) -> ReviewLevels {
        rounded_levels(level, self.batch_above_level(daily), is_whole)
    }

    /// For a review at which past sales alone would forecast `usual`, and `expected` is foreseen. The levels never
    /// fall as `expected` rises.
    pub fn planned(&self, basis: &LevelBasis, usual: f64, expected: f64, is_whole: bool) -> PlannedLevels {
        let usual = Total::new(usual, VarianceFunction::new(basis.noise, basis.drift).at(usual), is_whole);
        let ([level], ratio) = (self.quantiles(usual, [basis.log_odds]), expected / usual.mean.max(1e-9));
        let (safety, variance) = (level - usual.mean, variance_around(usual, expected));
        let safety = if expected > usual.mean {
            let factor = (basis.log_odds / LOG_ODDS_PER_DEVIATION).max(LEAST_SAFETY_FACTOR);
            // The tail of a slow mover is longer than its standard deviation shows.
            let [at_same_odds] = Total::new(expected, usual.variance * ratio, is_whole).quantiles([basis.log_odds]);
            (safety + factor * (variance.sqrt() - usual.variance.sqrt())).max(at_same_odds - expected)
        } else {
            safety.min(safety * ratio.sqrt())
        };
        let extra = match usual.mean < 1e-9 {
            true => self.batch_above_level(expected / self.cover_days),
            false => self.batch_above_level(usual.mean / self.cover_days) * ratio.min(1.0),
        };
        let level = (expected + safety).max(0.0);
        let ReviewLevels { trigger, top, .. } = rounded_levels(level, extra, is_whole);
        PlannedLevels {
            reorder_point: trigger,
            order_up_to: top,
            demand: Total::new(expected, variance, is_whole),
            remainder: level - rounded(level, is_whole),
        }
    }

    fn quantiles<const N: usize>(&self, demand: Total, log_odds: [f64; N]) -> [f64; N] {
        let mut quantiles = demand.quantiles(log_odds);
        // A batch that pays for its keep is ordered at the latest when the shelf is empty.
        if self.sells && demand.is_whole && self.cycle_days(demand) > self.review_days {
            let paying = quantiles.iter_mut().zip(log_odds).filter(|(_, odds)| *odds > -std::f64::consts::LN_2);
            paying.for_each(|(quantile, _)| *quantile = quantile.max(1.0));
        }
        quantiles
    }

    fn economic_batch(&self, daily: f64) -> f64 {
        let economic = (2.0 * self.order_cost * daily / self.holding_cost).sqrt();
        let most = daily * self.life_days.map_or(LONGEST_CYCLE, |life| (life / 2.0).min(LONGEST_CYCLE));
        let within = self.discounts.iter().take_while(|discount| discount.0 <= most).count();
        cheapest_batch(economic.min(most), &self.discounts[..within], daily, self.order_cost, self.holding_cost)
    }

    /// An order must reach a price break every time, and an economic batch only on average.
    fn batch_above_level(&self, daily: f64) -> f64 {
        let (batch, between_reviews) = (self.economic_batch(daily), daily * self.review_days);
        let is_price_break = self.discounts.iter().any(|discount| discount.0 == batch) && batch > between_reviews;
        if is_price_break { batch } else { (batch - between_reviews).max(0.0) }
    }
}

/// By row of `stock`, the levels that its `level_basis` gives for day 0.
pub fn levels_today(valid: &Valid) -> Vec<Option<PlannedLevels>> {
    let (covers, is_whole) = (valid.covers(), wholeness(valid));
    let days = covers.iter().map(|cover| cover.end).max().unwrap_or(0);
    let [usual, expected] = [valid.baseline_demand(days), valid.expected_demand(days)];
    let of_row = |(row, rule): (usize, &LevelRule)| {
        let [usual, expected] = [&usual, &expected].map(|by_day| RunningDemand::of(&by_day[row]));
        let [usual, expected] = [usual, expected].map(|demand| demand.between(covers[row].start, covers[row].end));
        Some(rule.planned(valid.scenario().stock[row].level_basis.as_ref()?, usual, expected, is_whole[row]))
    };
    LevelRule::of_all(valid).iter().enumerate().map(of_row).collect()
}

/// A stock point deals in whole units if all that is asked of it is whole.
pub(crate) fn wholeness(valid: &Valid) -> Vec<bool> {
    let mut is_whole = vec![true; valid.stock().len()];
    for (demand, links) in valid.scenario().demand.iter().zip(valid.demand()) {
        links.sources().for_each(|(row, _)| is_whole[row] &= demand.quantity.is_whole());
    }
    for &row in valid.upstream_first().iter().rev() {
        let links = &valid.stock()[row];
        for (source, units) in links.sources() {
            is_whole[source] &= is_whole[row] && (links.components.is_empty() || units.fract() == 0.0);
        }
    }
    is_whole
}

/// The demand up to the end of each day from 0 on.
pub(crate) struct RunningDemand(Vec<f64>);

impl RunningDemand {
    pub fn of(by_day: &[f64]) -> Self {
        let (mut running, mut sum) = (vec![0.0; by_day.len() + 1], 0.0);
        for (so_far, units) in running[1..].iter_mut().zip(by_day) {
            sum += units;
            *so_far = sum;
        }
        Self(running)
    }

    /// After the day `from`, and up to the day `to`.
    pub fn between(&self, from: u32, to: u32) -> f64 {
        self.0[to as usize] - self.0[from as usize]
    }
}

/// Extra demand is less sure than the usual demand, but no less sure than in proportion.
fn variance_around(usual: Total, expected: f64) -> f64 {
    let (ratio, extra) = (expected / usual.mean.max(1e-9), expected - usual.mean);
    let deviation = usual.variance.sqrt() + DOUBT_OF_EXTRA_DEMAND * extra;
    let doubted = deviation * deviation + if usual.is_whole { extra } else { 0.0 };
    match extra {
        ..=0.0 => usual.variance * ratio,
        _ if usual.mean < 1e-9 => doubted,
        _ => doubted.min(usual.variance * ratio * ratio),
    }
}

#[inline]
fn rounded(units: f64, is_whole: bool) -> f64 {
    if is_whole { nearest_whole(units) } else { nearest_whole(units * 1000.0) / 1000.0 }
}

#[inline]
fn rounded_levels(level: f64, extra: f64, is_whole: bool) -> ReviewLevels {
    let level = rounded(level, is_whole);
    if level <= 0.0 || extra == 0.0 {
        return ReviewLevels { trigger: level, top: level, ..ReviewLevels::default() };
    }
    let extra = rounded(extra, is_whole);
    let trigger = level - f64::from(is_whole && extra > 0.0);
    ReviewLevels { trigger, top: rounded(level + extra, is_whole), ..ReviewLevels::default() }
}
