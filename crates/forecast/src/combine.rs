//! Weights for the methods, from their errors at earlier origins (stacking, after Breiman 1996).
//!
//! The weights are never negative and add up to 1, so the combination stays among its methods. They minimize a
//! series' own past errors together with those of all series, which is what a short series borrows.

use crate::method::{CANDIDATES, Candidate};

/// The weights of the pool's evidence and of the prior, in origins of the series itself.
const POOL_WEIGHT: f64 = 50.0;
const PRIOR_WEIGHT: f64 = 2.0;

/// By candidate.
pub type Weights = [f64; CANDIDATES];

/// Discounted sums of the products of each two candidates' errors.
#[derive(Clone, Default)]
pub struct ErrorProducts {
    products: [Weights; CANDIDATES],
    count: f64,
}

/// What is believed before any error is seen.
pub fn prior(trust_in_seasons: f64) -> Weights {
    std::array::from_fn(|index| Candidate::at(index).prior(trust_in_seasons))
}

impl ErrorProducts {
    pub fn age(&mut self, keep: f64) {
        self.products.as_flattened_mut().iter_mut().for_each(|product| *product *= keep);
        self.count *= keep;
    }

    pub fn observe(&mut self, errors: &[f64]) {
        for (row, error) in self.products.iter_mut().zip(errors) {
            row.iter_mut().zip(errors).for_each(|(product, other)| *product += error * other);
        }
        self.count += 1.0;
    }

    fn size(&self) -> f64 {
        let yardstick = Candidate::YARDSTICK.index();
        self.products[yardstick][yardstick]
    }

    /// Moves the first `used` weights towards the best. They were the best a period ago, so a few steps do.
    pub fn improve(&self, weights: &mut Weights, used: usize, pool: &ErrorProducts, prior: &Weights) {
        const STEPS: usize = 8;
        // The prior alone bends the errors so much that such a difference of slopes moves no weight by 0.001.
        const SETTLED: f64 = 2e-3 * PRIOR_WEIGHT;

        // Each record is scaled to errors of size 1, so that it counts by its number of origins.
        let [of_series, pooled] = [(self, self.count), (pool, pool.count.min(POOL_WEIGHT))]
            .map(|(record, count)| if record.size() > 1e-12 { count / record.size() } else { 0.0 });

        // A row at a time, which the processor does several entries of at once.
        let curvatures = |candidate: usize| {
            let mut row = self.products[candidate];
            for (entry, of_pool) in row.iter_mut().zip(&pool.products[candidate]) {
                *entry = of_series * *entry + pooled * of_pool;
            }
            row[candidate] += PRIOR_WEIGHT;
            row
        };
        let mut slopes: Weights = [0.0; CANDIDATES];
        for (candidate, &weight) in weights.iter().enumerate().take(used).filter(|(_, weight)| **weight != 0.0) {
            slopes.iter_mut().zip(&curvatures(candidate)).for_each(|(slope, curvature)| *slope += curvature * weight);
        }
        slopes.iter_mut().zip(prior).for_each(|(slope, prior)| *slope -= PRIOR_WEIGHT * prior);
        for _ in 0..STEPS {
            let ((mut from, mut highest), (mut to, mut lowest)) = ((0, f64::MIN), (0, f64::MAX));
            for (candidate, (&slope, &weight)) in slopes.iter().zip(&*weights).enumerate().take(used) {
                (from, highest) =
                    if (weight > 0.0) & (slope >= highest) { (candidate, slope) } else { (from, highest) };
                (to, lowest) = if slope < lowest { (candidate, slope) } else { (to, lowest) };
            }
            if highest - lowest <= SETTLED {
                return;
            }
            let (of_from, of_to) = (curvatures(from), curvatures(to));
            let bend = of_from[from] + of_to[to] - 2.0 * of_from[to];
            let moved = ((highest - lowest) / bend).min(weights[from]);
            (weights[from], weights[to]) = (weights[from] - moved, weights[to] + moved);
            for (slope, (of_to, of_from)) in slopes.iter_mut().zip(of_to.iter().zip(&of_from)) {
                *slope += moved * (of_to - of_from);
            }
        }
    }
}
