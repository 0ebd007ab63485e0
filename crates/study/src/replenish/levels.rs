//! From the forecast of one review to its levels.
//!
//! A level is a quantile of the sales that it has to cover. At the least cost, the odds against running out are those
//! of a newsvendor: the worth of one more unit sold, to the cost of holding it through a cycle. A margin multiplies
//! these odds, so it is a number added to their logarithm.

use echelon_forecast::Total;
use echelon_model::cheapest_batch;
use echelon_sim::ReviewLevels;
use serde::{Deserialize, Serialize};

/// A warehouse's shortage only delays a store, which has stock of its own. So it keeps the root of the store's odds.
const UPSTREAM: f64 = 0.5;
/// No batch is planned to last longer.
const LONGEST_CYCLE: f64 = 365.0;
/// Further price breaks lower an order's value, but no batch is planned for them.
pub const MOST_DISCOUNTS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Aim {
    /// This share of the units of all such items together, at the least cost.
    Shared(f64),
    /// This share of the item's own units.
    Own(f64),
    /// The least cost of holding and of shortage.
    Cost,
}

impl Aim {
    /// Each kind of aim has a margin of its own.
    pub const KINDS: usize = 3;

    pub fn kind(self) -> usize {
        match self {
            Self::Shared(_) => 0,
            Self::Own(_) => 1,
            Self::Cost => 2,
        }
    }

    pub fn target(self) -> Option<f64> {
        if let Self::Shared(target) | Self::Own(target) = self { Some(target) } else { None }
    }
}

/// What is expected at one review.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Outlook {
    /// Over the days that the level covers.
    pub total: Total,
    /// On each day until the order arrives.
    pub daily: f64,
}

/// All that one stock point's levels depend on, but for the forecast and the margin.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Rule {
    pub aim: Aim,
    pub holding_cost: f64,
    /// What the median item costs to hold from one review to the next.
    pub usual_holding: f64,
    /// Whether its costs are real money.
    pub is_costed: bool,
    pub lost_cost: f64,
    pub order_cost: f64,
    pub least_order: f64,
    pub review_days: f64,
    pub cover_days: f64,
    /// Whether it has customers of its own.
    pub sells: bool,
    /// Each with its quantity, the smallest first.
    pub discounts: [(f64, f64); MOST_DISCOUNTS],
    pub life_days: Option<f64>,
    pub waste_cost: f64,
}

fn log_odds(share: f64) -> f64 {
    let share = share.clamp(1e-3, 1.0 - 1e-4);
    libm::log(share / (1.0 - share))
}

impl Rule {
    /// The margins must rise.
    pub fn levels<const N: usize>(&self, Outlook { total, daily }: Outlook, margins: [f64; N]) -> [ReviewLevels; N] {
        let (rate, unit) = (total.mean / self.cover_days, if total.is_whole { 1.0 } else { 0.0 });
        if rate < 1e-9 {
            return [self.at(0.0, 0.0, total.is_whole); N];
        }
        let batch = self.economic_batch(rate).max(self.least_order);
        let cycle = ((batch - unit) / rate).min(LONGEST_CYCLE).max(self.review_days);
        let (reviews, held) = (libm::log(cycle / self.review_days), self.holding_cost * self.review_days);
        // The last unit of a level is scrapped unless more than the usual sells in its life.
        let held = held
            + self.life_days.map_or(0.0, |life| {
                self.waste_cost * self.chance_of_expiry(total, life) * (self.review_days / life).min(1.0)
            });
        let odds = match self.aim {
            Aim::Own(target) if self.sells => {
                let odds = odds_for_shortage(total, (1.0 - target) * rate * cycle);
                margins.map(|margin| odds + margin)
            }
            Aim::Own(target) => margins.map(|margin| log_odds(target) + margin - reviews),
            Aim::Cost => margins.map(|margin| libm::log(self.lost_cost / held) + margin - reviews),
            Aim::Shared(target) => margins.map(|margin| {
                let usual = log_odds(target) + margin;
                let own = libm::log((self.lost_cost + self.usual_holding * libm::exp(usual)) / held);
                // The cheapest way to a share of all units is to abandon the dear items, which no buyer wants.
                own.max(usual.min(0.0)) - reviews
            }),
        };
        let odds = odds.map(|odds| if self.sells { odds } else { odds.min(UPSTREAM * odds) });

        let quantiles = total.quantiles(odds);
        std::array::from_fn(|index| {
            // A batch that pays for its keep is ordered at the latest when the shelf is empty.
            let pays = cycle > self.review_days && self.sells && odds[index] > -std::f64::consts::LN_2;
            ReviewLevels {
                daily,
                cover: total.mean,
                ..self.at(quantiles[index].max(if pays { unit } else { 0.0 }), rate, total.is_whole)
            }
        })
    }

    fn economic_batch(&self, rate: f64) -> f64 {
        let economic = (2.0 * self.order_cost * rate / self.holding_cost).sqrt();
        let most = rate * self.life_days.map_or(LONGEST_CYCLE, |life| (life / 2.0).min(LONGEST_CYCLE));
        let within = self.discounts.iter().take_while(|discount| discount.0 <= most).count();
        cheapest_batch(economic.min(most), &self.discounts[..within], rate, self.order_cost, self.holding_cost)
    }

    /// Of a unit one standard deviation above the forecast, by a logistic stand-in for the normal curve.
    fn chance_of_expiry(&self, total: Total, life: f64) -> f64 {
        let stretch = (self.cover_days - self.review_days + life) / self.cover_days;
        let spare =
            (total.mean * (stretch - 1.0) - total.variance.sqrt()) / (total.variance * stretch).sqrt().max(1e-9);
        1.0 / (1.0 + libm::exp(1.7 * spare))
    }

    /// Orders when the position is under `level`, and then enough more to make an economic batch.
    pub fn at(&self, level: f64, rate: f64, is_whole: bool) -> ReviewLevels {
        let rounded = |units: f64| if is_whole { units.round() } else { (units * 1000.0).round() / 1000.0 };
        // An order must reach a price break every time, and an economic batch only on average.
        let batch = self.economic_batch(rate);
        let usual = if self.discounts.iter().any(|discount| discount.0 == batch) && batch > rate * self.review_days {
            0.0
        } else {
            rate * self.review_days
        };
        let extra = if level > 0.0 { rounded((batch - usual).max(0.0)) } else { 0.0 };
        let step = if is_whole && extra > 0.0 { 1.0 } else { 0.0 };
        ReviewLevels { trigger: rounded(level) - step, top: rounded(level + extra), ..ReviewLevels::default() }
    }
}

/// The logarithm of the odds at whose quantile so many units are expected to be short.
fn odds_for_shortage(total: Total, allowed: f64) -> f64 {
    const STEP: f64 = 0.5;
    let odds: [f64; 33] = std::array::from_fn(|index| -6.0 + STEP * index as f64);
    let (quantiles, mut short) = (total.quantiles(odds), 0.0);
    for index in (1..odds.len()).rev() {
        let more = (quantiles[index] - quantiles[index - 1]) / (1.0 + libm::exp(odds[index] - STEP / 2.0));
        if short + more > allowed {
            return odds[index] - STEP * (allowed - short) / more;
        }
        short += more;
    }
    odds[0]
}
