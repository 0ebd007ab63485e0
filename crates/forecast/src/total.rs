//! The distribution of a total: negative binomial for a few whole units, and gamma otherwise.

use crate::gamma;
use serde::{Deserialize, Serialize};

/// Past this mean, or this variance for each unit of it, a count is as good as a rounded gamma.
const LARGEST_COUNT: f64 = 20.0;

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
        let quantiles = log_odds.map(gamma::quantile(self.mean, self.variance.sqrt()));
        if self.is_whole { quantiles.map(f64::round) } else { quantiles }
    }

    /// For a stock of so many units, how many more are expected to be asked for.
    pub fn shortfall(&self) -> impl Fn(f64) -> f64 + use<> {
        const STEPS: usize = 48;
        let odds = |step: f64| 18.0 * (step / STEPS as f64 - 0.5);
        let chance = |step: usize| 1.0 / (1.0 + libm::exp(-odds(step as f64)));
        let totals: [f64; STEPS] = self.quantiles(std::array::from_fn(|step| odds(step as f64 + 0.5)));
        let weights: [f64; STEPS] = std::array::from_fn(|step| chance(step + 1) - chance(step));
        move |stock| totals.iter().zip(weights).map(|(total, weight)| weight * (total - stock).max(0.0)).sum()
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
