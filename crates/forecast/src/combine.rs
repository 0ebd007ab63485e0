//! Weights for the methods, from their errors at earlier origins (stacking, after Breiman 1996).
//!
//! The weights are never negative and add up to 1, so the combination stays among its methods. They minimize a
//! series' own past errors together with those of all series, which is what a short series borrows.

use crate::smoothing::METHODS;

/// No yearly season, that of all series, and the series' own.
pub const SEASONS: usize = 3;
pub const CANDIDATES: usize = SEASONS * METHODS;

/// As how many of a series' own origins the pool's evidence counts, and the prior.
const POOL_AS: f64 = 50.0;
const PRIOR_AS: f64 = 2.0;

/// By season, and within that by method.
pub type Weights = [f64; CANDIDATES];

/// Discounted sums of the products of each two candidates' errors.
#[derive(Clone, Default)]
pub struct Record {
    products: [Weights; CANDIDATES],
    count: f64,
}

/// What is believed before any error is seen. `seasonal` grows from 0 to 1 as a second year begins, since the
/// first alone cannot tell a season from a trend.
pub fn prior(seasonal: f64) -> Weights {
    const OF_METHODS: [f64; METHODS] = [0.15, 0.3, 0.3, 0.2, 0.05];
    let (pooled, own) = (0.5 * seasonal, 0.2 * seasonal);
    let of_seasons = [1.0 - pooled - own, pooled, own];
    std::array::from_fn(|candidate| of_seasons[candidate / METHODS] * OF_METHODS[candidate % METHODS])
}

impl Record {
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
        self.products[1][1]
    }

    /// Moves the first `used` weights towards the best. They were the best a period ago, so a few steps do.
    pub fn improve(&self, weights: &mut Weights, used: usize, pool: &Record, prior: &Weights) {
        const STEPS: usize = 8;

        // Each record is scaled to errors of size 1, so that it counts by its number of origins.
        let [own, pooled] = [(self, self.count), (pool, pool.count.min(POOL_AS))]
            .map(|(record, count)| if record.size() > 1e-12 { count / record.size() } else { 0.0 });

        let curvature = |a: usize, b: usize| {
            own * self.products[a][b] + pooled * pool.products[a][b] + if a == b { PRIOR_AS } else { 0.0 }
        };
        let mut slopes: Weights = [0.0; CANDIDATES];
        for (a, slope) in slopes.iter_mut().enumerate().take(used) {
            *slope = (0..used).map(|b| curvature(a, b) * weights[b]).sum::<f64>() - PRIOR_AS * prior[a];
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
