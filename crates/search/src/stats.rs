//! Means and ratios with their confidence intervals. Accumulators merge, so work can be split.

use serde::{Deserialize, Serialize};
use special::{Beta, Error};

/// A mean and the half width of its 95% interval.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub mean: f64,
    pub half_width: f64,
}

impl Estimate {
    pub fn low(self) -> f64 {
        self.mean - self.half_width
    }

    pub fn high(self) -> f64 {
        self.mean + self.half_width
    }

    /// For a difference: whether its interval includes 0.
    pub fn is_noise(self) -> bool {
        self.mean.abs() <= self.half_width
    }
}

/// The quantile of Student's t distribution, for a `probability` of one half or more.
pub fn t_quantile(probability: f64, degrees_of_freedom: f64) -> f64 {
    if degrees_of_freedom > 200.0 {
        // Fisher's expansion, whose next term is under 1e-5 here.
        let z = std::f64::consts::SQRT_2 * (2.0 * probability - 1.0).inv_error();
        let (square, inverse) = (z * z, 1.0 / degrees_of_freedom);
        return z
            * (1.0
                + inverse * ((square + 1.0) / 4.0 + inverse * (5.0 * square * square + 16.0 * square + 3.0) / 96.0));
    }
    let half = degrees_of_freedom / 2.0;
    let x = (2.0 * (1.0 - probability)).inv_inc_beta(half, 0.5, half.ln_beta(0.5));
    (degrees_of_freedom * (1.0 - x) / x).sqrt()
}

/// How many standard errors make the half width of a 95% interval from `count` values.
pub fn interval_factor(count: f64) -> f64 {
    if count < 2.0 { 0.0 } else { t_quantile(0.975, count - 1.0) }
}

/// The share of the variance of actual values that predictions explain, from (predicted, actual) pairs.
/// Values that never vary count as explained.
pub fn r_squared(pairs: impl IntoIterator<Item = (f64, f64)>) -> f64 {
    let (mut errors, mut actuals) = (0.0, Moments::default());
    for (predicted, actual) in pairs {
        errors += (predicted - actual) * (predicted - actual);
        actuals.merge(&Moments::of(actual));
    }
    if actuals.squares > 0.0 { 1.0 - errors / actuals.squares } else { 1.0 }
}

/// The two-sided p-value of Welch's t-test that two means are equal.
pub fn welch_p_value(a: &Moments, b: &Moments) -> f64 {
    let (va, vb) = (a.variance() / a.count, b.variance() / b.count);
    if va + vb == 0.0 {
        return f64::from(u8::from(a.mean == b.mean));
    }
    let degrees = (va + vb) * (va + vb) / (va * va / (a.count - 1.0) + vb * vb / (b.count - 1.0));
    let t_squared = (a.mean - b.mean) * (a.mean - b.mean) / (va + vb);
    (degrees / (degrees + t_squared)).inc_beta(degrees / 2.0, 0.5, (degrees / 2.0).ln_beta(0.5))
}

/// A one-way analysis of variance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Anova {
    pub p_value: f64,
    /// Fisher's least significant difference between two means, at 5%, for groups of equal size.
    pub least_difference: f64,
}

impl Anova {
    /// Of at least two groups, with more values than groups.
    pub fn of(groups: &[Moments]) -> Self {
        let mut all = Moments::default();
        groups.iter().for_each(|group| all.merge(group));
        let (within, count) = (groups.iter().map(|group| group.squares).sum::<f64>(), groups.len() as f64);
        let (a, b) = ((all.count - count) / 2.0, (count - 1.0) / 2.0);
        let p_value =
            if all.squares > 0.0 { (within / all.squares).min(1.0).inc_beta(a, b, a.ln_beta(b)) } else { 1.0 };
        Self { p_value, least_difference: t_quantile(0.975, 2.0 * a) * (within / a * count / all.count).sqrt() }
    }
}

/// The count, mean and spread of some values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Moments {
    count: f64,
    mean: f64,
    squares: f64,
}

impl Moments {
    pub fn of(value: f64) -> Self {
        Self { count: 1.0, mean: value, squares: 0.0 }
    }

    pub fn from_parts(count: f64, mean: f64, variance: f64) -> Self {
        Self { count, mean, squares: variance * (count - 1.0).max(0.0) }
    }

    /// Chan's update, which stays exact for equal values and accurate for large ones.
    pub fn merge(&mut self, other: &Self) {
        if other.count > 0.0 {
            let (gap, share) = (other.mean - self.mean, other.count / (self.count + other.count));
            self.squares += other.squares + gap * gap * self.count * share;
            self.mean += gap * share;
            self.count += other.count;
        }
    }

    pub fn count(&self) -> f64 {
        self.count
    }

    pub fn mean(&self) -> f64 {
        self.mean
    }

    pub fn variance(&self) -> f64 {
        if self.count < 2.0 { 0.0 } else { self.squares / (self.count - 1.0) }
    }

    pub fn standard_error(&self) -> f64 {
        (self.variance() / self.count.max(1.0)).sqrt()
    }

    pub fn estimate(&self) -> Estimate {
        Estimate { mean: self.mean, half_width: interval_factor(self.count) * self.standard_error() }
    }
}

impl FromIterator<f64> for Moments {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut moments = Self::default();
        values.into_iter().for_each(|value| moments.merge(&Self::of(value)));
        moments
    }
}

/// A rate of success over several samples: one less the sum of the misses over the sum of the tries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rate {
    misses: Moments,
    tries: Moments,
    products: f64,
}

impl Rate {
    pub fn of(misses: f64, tries: f64) -> Self {
        Self { misses: Moments::of(misses), tries: Moments::of(tries), products: 0.0 }
    }

    pub fn merge(&mut self, other: &Self) {
        let (ours, theirs) = (self.tries.count, other.tries.count);
        let gaps = (other.misses.mean - self.misses.mean) * (other.tries.mean - self.tries.mean);
        self.products += other.products + gaps * ours * theirs / (ours + theirs).max(1.0);
        self.misses.merge(&other.misses);
        self.tries.merge(&other.tries);
    }

    pub fn count(&self) -> f64 {
        self.tries.count
    }

    /// 1 when nothing was tried.
    pub fn value(&self) -> f64 {
        if self.tries.mean > 0.0 { 1.0 - self.misses.mean / self.tries.mean } else { 1.0 }
    }

    /// By the delta method.
    pub fn standard_error(&self) -> f64 {
        let (count, ratio) = (self.count(), 1.0 - self.value());
        if count < 2.0 || self.tries.mean <= 0.0 {
            return 0.0;
        }
        let residuals = self.misses.squares - 2.0 * ratio * self.products + ratio * ratio * self.tries.squares;
        (residuals.max(0.0) / (count - 1.0) / count).sqrt() / self.tries.mean
    }

    pub fn estimate(&self) -> Estimate {
        Estimate { mean: self.value(), half_width: interval_factor(self.count()) * self.standard_error() }
    }
}

impl FromIterator<(f64, f64)> for Rate {
    fn from_iter<I: IntoIterator<Item = (f64, f64)>>(samples: I) -> Self {
        let mut rate = Self::default();
        samples.into_iter().for_each(|(misses, tries)| rate.merge(&Self::of(misses, tries)));
        rate
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn t_quantiles_match_the_tables() {
        for (probability, degrees, value) in
            [(0.975, 1.0, 12.7062), (0.975, 9.0, 2.2622), (0.99, 30.0, 2.4573), (0.975, 500.0, 1.9647)]
        {
            assert!((t_quantile(probability, degrees) - value).abs() < 1e-4, "{degrees}");
        }
    }

    #[test]
    fn merged_moments_keep_a_small_spread_around_a_large_mean() {
        let mut moments: Moments = [1e12 + 1.0, 1e12 + 2.0].into_iter().collect();
        moments.merge(&[1e12 + 3.0, 1e12 + 6.0].into_iter().collect());
        assert_eq!((moments.mean(), moments.variance()), (1e12 + 3.0, 14.0 / 3.0));
        assert!((moments.estimate().half_width - 3.1824 * (14.0_f64 / 12.0).sqrt()).abs() < 1e-3);
    }

    #[test]
    fn welch_and_r_squared_match_hand_values() {
        // Both variances are 2, so t is 3 / √2 with two degrees of freedom, and p is 1 - t / √(t² + 2).
        let p = welch_p_value(&[0.0, 2.0].into_iter().collect(), &[3.0, 5.0].into_iter().collect());
        assert!((p - (1.0 - (4.5_f64 / 6.5).sqrt())).abs() < 1e-9);
        // With two groups of equal size and spread, the analysis of variance is the same test.
        let anova = Anova::of(&[[0.0, 2.0].into_iter().collect(), [3.0, 5.0].into_iter().collect()]);
        assert!((anova.p_value - p).abs() < 1e-9 && (anova.least_difference - 4.3027 * 2.0_f64.sqrt()).abs() < 1e-3);
        assert_eq!(r_squared([(0.0, 0.0), (3.0, 4.0)]), 0.875);
    }

    #[test]
    fn a_rate_is_a_ratio_of_sums() {
        let rate: Rate = [(1.0, 10.0), (9.0, 30.0)].into_iter().collect();
        // Residuals from the ratio 0.25 are -1.5 and 1.5; their standard error 1.5 is over 20 tries.
        assert_eq!((rate.value(), rate.standard_error()), (0.75, 0.075));
        assert_eq!(Rate::of(0.0, 0.0).estimate(), Estimate { mean: 1.0, half_width: 0.0 });
    }
}
