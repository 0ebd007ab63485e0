//! How ensemble DE learns which strategy pays (Liu and Nishi 2023, eqs. 19 to 27).

use crate::{Fitness, Generator};
use rand::RngExt;

/// Under eq. 27 a strategy whose rate reaches 0 is never tried again, so each keeps at least this.
const LEAST_RATE: f64 = 0.02;
const EPSILON: f64 = 1e-8;

pub struct Adoption {
    pub rates: [f64; 3],
    weights: [f64; 3],
    gains: [f64; 3],
    uses: [f64; 3],
}

impl Adoption {
    pub fn new() -> Self {
        Self { rates: [1.0 / 3.0; 3], weights: [0.0; 3], gains: [0.0; 3], uses: [0.0; 3] }
    }

    /// Credits one generation: each member's strategy, its fitness and its trial's.
    pub fn record(&mut self, strategies: &[usize], parents: &[Fitness], trials: &[Fitness]) {
        let gain = |from: f64, to: f64| if from.is_finite() && from > to { from - to } else { 0.0 };
        let gains: Vec<(f64, f64)> = (parents.iter().zip(trials))
            .map(|(parent, trial)| {
                let both_feasible = parent.is_feasible() && trial.is_feasible();
                let cost = if both_feasible { gain(parent.objective(), trial.objective()) } else { 0.0 };
                (cost, gain(parent.violation(), trial.violation()))
            })
            .collect();
        // The minima of eqs. 21 and 22 are always 0: a member gains nothing by the strategies it did not use.
        let most = gains.iter().fold((0.0, 0.0), |most: (f64, f64), gain| (most.0.max(gain.0), most.1.max(gain.1)));
        for (&strategy, (cost, service)) in strategies.iter().zip(gains) {
            self.gains[strategy] += cost / (most.0 + EPSILON) + service / (most.1 + EPSILON);
            self.uses[strategy] += 1.0;
        }
    }

    pub fn end_period(&mut self, decay: f64) {
        let (gains, uses) = (std::mem::take(&mut self.gains), std::mem::take(&mut self.uses));
        self.weights = std::array::from_fn(|h| gains[h] / uses[h].max(1.0) + decay * self.weights[h]);
        let total: f64 = self.weights.iter().sum();
        if total > 0.0 {
            self.rates = self.weights.map(|weight| LEAST_RATE + (1.0 - 3.0 * LEAST_RATE) * weight / total);
        }
    }

    pub fn spin(&self, rng: &mut Generator) -> usize {
        let ball: f64 = rng.random();
        usize::from(ball >= self.rates[0]) + usize::from(ball >= self.rates[0] + self.rates[1])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_shares(adoption: &Adoption, shares: [f64; 3]) {
        for (rate, share) in adoption.rates.iter().zip(shares) {
            assert!((rate - (0.02 + 0.94 * share)).abs() < 1e-6, "{:?}", adoption.rates);
        }
    }

    #[test]
    fn rates_follow_normalized_gains_and_decay() {
        let mut adoption = Adoption::new();
        let at = Fitness::new;
        // Strategy 0 saves 10 and 0, strategy 1 saves 5, strategy 2 mends a violation: means 0.5, 0.5 and 1.
        let parents = [at(20.0, 0.0), at(20.0, 0.0), at(20.0, 0.0), at(1.0, 0.1)];
        adoption.record(&[0, 0, 1, 2], &parents, &[at(10.0, 0.0), at(1.0, 0.3), at(15.0, 0.0), at(99.0, 0.0)]);
        adoption.end_period(0.5);
        assert_shares(&adoption, [0.25, 0.25, 0.5]);
        adoption.record(&[0], &[at(2.0, 0.0)], &[at(1.0, 0.0)]);
        adoption.end_period(0.5);
        assert_shares(&adoption, [0.625, 0.125, 0.25]);
    }

    #[test]
    fn no_improvement_keeps_the_rates_and_no_rate_reaches_zero() {
        let mut adoption = Adoption::new();
        adoption.record(&[0], &[Fitness::new(1.0, 0.0)], &[Fitness::new(2.0, 0.0)]);
        adoption.end_period(0.5);
        assert_eq!(adoption.rates, [1.0 / 3.0; 3]);
        adoption.record(&[1], &[Fitness::new(2.0, 0.0)], &[Fitness::new(1.0, 0.0)]);
        adoption.end_period(0.5);
        assert_shares(&adoption, [0.0, 1.0, 0.0]);
    }
}
