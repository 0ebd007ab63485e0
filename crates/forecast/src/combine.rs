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

        // Each record is scaled to errors of size 1, so that it counts by its number of origins.
        let [of_series, pooled] = [(self, self.count), (pool, pool.count.min(POOL_WEIGHT))]
            .map(|(record, count)| if record.size() > 1e-12 { count / record.size() } else { 0.0 });

        let curvature = |a: usize, b: usize| {
            of_series * self.products[a][b] + pooled * pool.products[a][b] + if a == b { PRIOR_WEIGHT } else { 0.0 }
        };
        let mut slopes: Weights = [0.0; CANDIDATES];
        for (a, slope) in slopes.iter_mut().enumerate().take(used) {
            *slope = (0..used).map(|b| curvature(a, b) * weights[b]).sum::<f64>() - PRIOR_WEIGHT * prior[a];
        }
        for _ in 0..STEPS {
            let by_slope = |a: &usize, b: &usize| slopes[*a].total_cmp(&slopes[*b]);
            let from = (0..used).filter(|&candidate| weights[candidate] > 0.0).max_by(by_slope);
            let Some((from, to)) = from.zip((0..used).min_by(by_slope)).filter(|(from, to)| from != to) else { return };
            let bend = curvature(from, from) + curvature(to, to) - 2.0 * curvature(from, to);
            let moved = ((slopes[from] - slopes[to]) / bend).min(weights[from]);
            (weights[from], weights[to]) = (weights[from] - moved, weights[to] + moved);
            (0..used).for_each(|other| slopes[other] += moved * (curvature(to, other) - curvature(from, other)));
        }
    }
}
