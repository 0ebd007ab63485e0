//! From a stock point's aim and a safety margin to its odds against running out, at which the level rule sets a level.
//!
//! At the least cost, those odds are a newsvendor's: the worth of one more unit sold, to the cost of holding it through
//! a cycle. A margin multiplies the odds, so it is a number added to their logarithm.

use echelon_forecast::Total;
use echelon_model::{Target, USUAL_TARGET};
use echelon_sim::{LOG_ODDS_PER_DEVIATION, LevelRule, ReviewLevels, Tally};
use serde::{Deserialize, Serialize};

/// A warehouse aims lower than its stores, since their stock also covers its delays. Its log odds are this share of
/// theirs, plus the shift that the plan's `warehouse_aim` stands for.
const UPSTREAM: f64 = 0.5;
/// A kit that is put together daily has nearly every day's sales ready, so that it is short only when a part is.
const KIT_LOG_ODDS: f64 = 5.0;
/// A shared target holds by value and by units. For the first, a sale counts by the item's own worth. For the second,
/// it also counts by this share of the median item's, which gives the cheapest items the most service.
const BY_UNITS: f64 = 0.25;
/// An item's gross margin raises or lowers its odds by at most this factor.
const MOST_SAY_OF_MARGIN: f64 = 4.0;
/// No stocked item is planned to miss more than so many times the share that its target allows.
const MOST_TIMES_SHORT: f64 = 3.0;
/// Under a shared target, in log odds, so that the floors of erratic items do not take more stock than the target.
const HIGHEST_FLOOR: f64 = 1.0;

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
    pub fn target(self) -> Option<f64> {
        if let Self::Shared(target) | Self::Own(target) = self { Some(target) } else { None }
    }
}

/// The items that share a safety margin and a verdict.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Group {
    /// Those under the target for all.
    All,
    /// Those under the target of a class, of a site, or of a class at a site.
    Part {
        class: Option<String>,
        site: Option<String>,
    },
    /// Those whose own targets are so many whole percent. One item's past is too short for a margin of its own.
    Own(u32),
    LeastCost,
}

impl Group {
    /// For a target that is not for all.
    pub fn of(target: &Target) -> Self {
        match target.product {
            Some(_) => Self::Own((100.0 * target.min + 1e-9) as u32),
            None => Self::Part { class: target.class.clone(), site: target.site.clone() },
        }
    }
}

/// What the median item has, by which each item's costs are judged.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Medians {
    /// Its [`ServiceRule::holding`].
    pub holding: f64,
    /// Its unit cost and its gross margin, each over that holding cost.
    pub cost_to_holding: f64,
    pub margin_to_holding: f64,
}

impl Medians {
    /// For items that have no use for them.
    pub const UNUSED: Self = Self { holding: 1.0, cost_to_holding: 1.0, margin_to_holding: 1.0 };
}

/// What is expected at one review.
#[derive(Clone, Copy, Debug)]
pub struct CoverForecast {
    /// Over the days that the level covers.
    pub total: Total,
    /// On each day until the order arrives.
    pub daily: f64,
}

/// A [`CoverForecast`] of a past review, in half the memory, since a large plan keeps millions.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct PastForecast {
    mean: f32,
    variance: f32,
    daily: f32,
    is_whole: bool,
}

impl From<CoverForecast> for PastForecast {
    fn from(CoverForecast { total, daily }: CoverForecast) -> Self {
        Self { mean: total.mean as f32, variance: total.variance as f32, daily: daily as f32, is_whole: total.is_whole }
    }
}

impl From<PastForecast> for CoverForecast {
    fn from(PastForecast { mean, variance, daily, is_whole }: PastForecast) -> Self {
        Self { total: Total::new(mean.into(), variance.into(), is_whole), daily: daily.into() }
    }
}

/// What one stock point aims at, and what its shortages and its waste cost.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct ServiceRule {
    pub aim: Aim,
    pub levels: LevelRule,
    /// Whether its costs are real money.
    pub is_costed: bool,
    pub unit_cost: Option<f64>,
    /// What one unit counts for, where service is weighed by value.
    pub worth: f64,
    pub lost_cost: f64,
    /// Its price less its unit cost, if both are known.
    pub gross_margin: Option<f64>,
    pub waste_cost: f64,
    /// Added to its log odds, if it only supplies others.
    pub warehouse_shift: f64,
    pub is_made_daily: bool,
}

/// What a warehouse aims at for stores at 95%, unless the plan says otherwise. It is 81%.
pub fn usual_warehouse_aim() -> f64 {
    1.0 / (1.0 + libm::exp(-UPSTREAM * log_odds(USUAL_TARGET)))
}

pub fn warehouse_shift(aim: Option<f64>) -> f64 {
    aim.map_or(0.0, |aim| log_odds(aim) - UPSTREAM * log_odds(USUAL_TARGET))
}

fn log_odds(share: f64) -> f64 {
    let share = share.clamp(1e-3, 1.0 - 1e-4);
    libm::log(share / (1.0 - share))
}

impl ServiceRule {
    /// What a unit costs to hold from one review to the next.
    pub fn holding(&self) -> f64 {
        self.levels.holding_cost * self.levels.review_days
    }

    /// What its target allows to be short of so many units.
    pub fn allowed(&self, asked: f64) -> f64 {
        self.aim.target().map_or(0.0, |target| (1.0 - target) * asked)
    }

    /// Of some days of a replay. It is 0 where the costs are placeholders.
    #[inline]
    pub fn cost(&self, tally: &Tally) -> f64 {
        let LevelRule { holding_cost, order_cost, .. } = self.levels;
        let cost = holding_cost * tally.stock_days
            + self.cost_of_lost_sale() * tally.short
            + order_cost * tally.orders
            + self.waste_cost * tally.wasted;
        if self.is_costed { cost } else { 0.0 }
    }

    /// What the backtest charges for a unit short.
    pub fn cost_of_lost_sale(&self) -> f64 {
        if self.lost_cost > 0.0 { self.lost_cost } else { self.gross_margin.unwrap_or(0.0) }
    }

    /// For each of some rising margins.
    pub fn levels<const N: usize>(
        &self,
        forecast: CoverForecast,
        medians: Medians,
        margins: [f64; N],
    ) -> [ReviewLevels; N] {
        self.levels_at(forecast, self.own_odds(forecast.total, medians, margins))
    }

    /// For one margin, with each of some rising numbers added to the odds, as a lower or a higher target would.
    pub fn shifted_levels<const N: usize>(
        &self,
        forecast: CoverForecast,
        medians: Medians,
        margin: f64,
        shifts: [f64; N],
    ) -> [ReviewLevels; N] {
        let [odds] = self.own_odds(forecast.total, medians, [margin]);
        self.levels_at(forecast, shifts.map(|shift| odds + shift))
    }

    pub fn log_odds(&self, total: Total, medians: Medians, margin: f64) -> f64 {
        self.for_its_place(self.own_odds(total, medians, [margin])[0])
    }

    fn levels_at<const N: usize>(&self, forecast: CoverForecast, odds: [f64; N]) -> [ReviewLevels; N] {
        self.levels.levels(forecast.total, forecast.daily, odds.map(|odds| self.for_its_place(odds)))
    }

    fn for_its_place(&self, odds: f64) -> f64 {
        match self.levels.sells {
            _ if self.is_made_daily => KIT_LOG_ODDS,
            true => odds,
            false => odds.min(UPSTREAM * odds) + self.warehouse_shift,
        }
    }

    /// As if it had customers of its own.
    fn own_odds<const N: usize>(&self, total: Total, medians: Medians, margins: [f64; N]) -> [f64; N] {
        let LevelRule { review_days, cover_days, sells, life_days, .. } = self.levels;
        let cycle = self.levels.cycle_days(total);
        let reviews = libm::log(cycle / review_days);
        // The last unit of a level is scrapped unless more than the usual sells in its life.
        let waste = |life: f64| self.waste_cost * self.chance_of_expiry(total, life) * (review_days / life).min(1.0);
        let held = self.holding() + life_days.map_or(0.0, waste);
        let with_margins = |odds: f64| margins.map(|margin| odds + margin - reviews);
        let odds = match self.aim {
            Aim::Own(target) if sells && total.mean >= 1e-9 => {
                let odds = odds_for_shortage(total, (1.0 - target) * total.mean / cover_days * cycle);
                margins.map(|margin| odds + margin)
            }
            Aim::Own(target) => with_margins(log_odds(target)),
            Aim::Cost => with_margins(libm::log(self.lost_cost / held)),
            Aim::Shared(target) => {
                let (stake, of_target) = (self.stake(medians), log_odds(target));
                let of_stake = libm::log(stake / held);
                margins.map(|margin| {
                    let usual = of_target + margin;
                    // The first is the second without a cost of lost sales, and spares each margin a logarithm.
                    let of_item = match self.lost_cost {
                        0.0 => of_stake + usual,
                        lost_cost => libm::log((lost_cost + stake * libm::exp(usual)) / held),
                    };
                    of_item.max(usual.min(0.0)) - reviews
                })
            }
        };
        let highest = match self.aim {
            Aim::Own(_) => f64::MAX,
            // The median, which may be no stock at all.
            _ if total.mean < 1.0 => 0.0,
            _ => HIGHEST_FLOOR,
        };
        let of_target = |target: f64| floor(total, target, review_days / cover_days).min(highest) - reviews;
        let floor = self.aim.target().filter(|_| sells && total.mean >= 1e-9).map_or(f64::MIN, of_target);
        odds.map(|odds| odds.max(floor))
    }

    /// What a lost sale weighs under a shared target, on the scale of holding costs.
    fn stake(&self, medians: Medians) -> f64 {
        let by_cost = self.unit_cost.map_or(medians.holding, |cost| cost / medians.cost_to_holding);
        let by_margin = |margin: f64| {
            (margin / medians.margin_to_holding).clamp(by_cost / MOST_SAY_OF_MARGIN, by_cost * MOST_SAY_OF_MARGIN)
        };
        let by_value = self.gross_margin.map_or(by_cost, by_margin);
        (by_value + BY_UNITS * medians.holding) / (1.0 + BY_UNITS)
    }

    /// Of a unit one standard deviation above the forecast, by a logistic stand-in for the normal curve.
    fn chance_of_expiry(&self, total: Total, life: f64) -> f64 {
        let stretch = (self.levels.cover_days - self.levels.review_days + life) / self.levels.cover_days;
        let spare =
            (total.mean * (stretch - 1.0) - total.variance.sqrt()) / (total.variance * stretch).sqrt().max(1e-9);
        1.0 / (1.0 + libm::exp(LOG_ODDS_PER_DEVIATION * spare))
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

/// The least log odds of an item under a target, whatever the margin. The shortage is that of a logistic stand-in
/// for the demand.
fn floor(total: Total, target: f64, cycle_to_cover: f64) -> f64 {
    // A shortage falls on one cycle's sales if customers wait, and on nearly the whole cover's if they go away.
    let allowed = MOST_TIMES_SHORT * (1.0 - target) * total.mean * cycle_to_cover.sqrt();
    let scale = (total.variance.sqrt() / LOG_ODDS_PER_DEVIATION).max(1e-9);
    -libm::log(libm::expm1(allowed / scale).max(1e-4))
}
