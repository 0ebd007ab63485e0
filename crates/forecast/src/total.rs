//! The distribution of a total: negative binomial for a few whole units, and gamma otherwise.

use crate::gamma;
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

/// Past this mean, or this variance for each unit of it, a count is as good as a rounded gamma.
const LARGEST_COUNT: f64 = 20.0;
const OUTCOMES: usize = 48;

/// Outcomes are evenly spaced in the logarithm of the odds, which gives the tail its share of them.
fn odds_at(step: f64) -> f64 {
    18.0 * (step / OUTCOMES as f64 - 0.5)
}

/// For units from 0 up. A test on the past rounds millions, and `round` is a slow library call in WebAssembly.
#[inline]
pub fn nearest_whole(units: f64) -> f64 {
    if units < 1e15 { (units + 0.5) as i64 as f64 } else { units }
}

/// What will be sold over a span of time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Total {
    /// In units.
    pub mean: f64,
    /// Of the forecast's error, and so more than the noise of sales alone.
    pub variance: f64,
    /// Whether all sales so far were whole units.
    pub is_whole: bool,
}

impl Total {
    /// Whole units that come rarely vary at least as a Poisson count does.
    pub fn new(mean: f64, variance: f64, is_whole: bool) -> Self {
        Self { mean, variance: if is_whole && mean < 1.0 { variance.max(mean) } else { variance }, is_whole }
    }

    /// The least total that is not exceeded with this probability.
    pub fn quantile(&self, probability: f64) -> f64 {
        self.quantiles([libm::log(probability / (1.0 - probability))])[0]
    }

    /// The quantiles at these rising logarithms of odds, which tell probabilities near 1 apart.
    pub fn quantiles<const N: usize>(&self, log_odds: [f64; N]) -> [f64; N] {
        if self.mean < 1e-9 {
            return [0.0; N];
        }
        if let Some(mut counts) = self.counts() {
            let (mut count, mut chance) = (-1.0, 0.0);
            return log_odds.map(|log_odds| {
                let wanted = (1.0 / (1.0 + libm::exp(-log_odds))).min(1.0 - 1e-9);
                while chance < wanted || count < 0.0 {
                    (count, chance) = (count + 1.0, chance + counts.next().unwrap_or(1.0));
                }
                count
            });
        }
        let (mut quantiles, quantile) = (log_odds, gamma::quantile(self.mean, self.variance.sqrt()));
        for place in &mut quantiles {
            let exact = quantile(*place);
            *place = if self.is_whole { nearest_whole(exact) } else { exact };
        }
        quantiles
    }

    /// For a stock of so many units, how many more are expected to be asked for.
    pub fn shortfall(&self) -> impl Fn(f64) -> f64 + use<> {
        let outcomes = self.outcomes();
        move |stock| outcomes.iter().map(|(total, chance)| chance * (total - stock).max(0.0)).sum()
    }

    /// Given that the total is at least so many units: its mean, and its quantile at `luck`.
    pub(crate) fn at_least(&self, units: f64, luck: f64) -> (f64, f64) {
        let outcomes = self.outcomes();
        let possible = &outcomes[outcomes.partition_point(|outcome| outcome.0 < units)..];
        let Some(&(largest, _)) = possible.last() else { return (units, units) };
        let (chance, sum) = possible.iter().fold((0.0, 0.0), |sums, own| (sums.0 + own.1, sums.1 + own.0 * own.1));
        let mut left = luck * chance;
        let drawn = possible.iter().find(|outcome| {
            left -= outcome.1;
            left < 0.0
        });
        ((sum / chance).max(units), drawn.map_or(largest, |outcome| outcome.0))
    }

    /// Some rising totals that stand for all, each with its chance.
    fn outcomes(&self) -> [(f64, f64); OUTCOMES] {
        static CHANCES: LazyLock<[f64; OUTCOMES]> = LazyLock::new(|| {
            let below = |step: usize| 1.0 / (1.0 + libm::exp(-odds_at(step as f64)));
            std::array::from_fn(|step| below(step + 1) - below(step))
        });
        let totals: [f64; OUTCOMES] = self.quantiles(std::array::from_fn(|step| odds_at(step as f64 + 0.5)));
        std::array::from_fn(|step| (totals[step], CHANCES[step]))
    }

    /// The chance of each count from 0 on.
    fn counts(&self) -> Option<impl Iterator<Item = f64>> {
        let (mean, dispersion) = (self.mean, self.variance / self.mean);
        (self.is_whole && mean < LARGEST_COUNT && (1.0..LARGEST_COUNT).contains(&dispersion)).then(|| {
            let excess = 1.0 - 1.0 / dispersion;
            let none = libm::exp(-mean * if excess > 1e-6 { libm::log(dispersion) / (dispersion - 1.0) } else { 1.0 });
            let next = move |&(count, chance): &(f64, f64)| {
                Some((count + 1.0, chance * (mean / dispersion + excess * count) / (count + 1.0)))
            };
            std::iter::successors(Some((0.0, none)), next).map(|(_, chance)| chance).take(2000)
        })
    }
}
