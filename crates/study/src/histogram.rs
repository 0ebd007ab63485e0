//! How values are spread, in bins of a round width.

use echelon_model::Distribution;
use echelon_sim::Quantile;

/// Values counted in bins of one width.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Histogram {
    pub width: f64,
    /// The middle of each bin, and its share of the values.
    pub bins: Vec<(f64, f64)>,
}

impl Histogram {
    /// At most about `bins` bins. Whole values get bins that hold equally many whole numbers.
    pub fn of(values: &[f64], bins: u32) -> Self {
        let Some((low, high)) = values.iter().map(|&value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        else {
            return Self::default();
        };
        let is_whole = values.iter().all(|value| value.fract() == 0.0);
        let least = ((high - low) / f64::from(bins)).max(if is_whole { 1.0 } else { 1e-9 * high.abs().max(1.0) });
        let power = libm::exp10(libm::log10(least).floor());
        let width = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|factor| factor * power)
            .find(|&width| width >= least)
            .unwrap_or(10.0 * power);
        let first = (low / width).floor();
        let bin = |value: f64| ((value / width).floor() - first) as usize;
        let mut counts = vec![0.0; bin(high) + 1];
        values.iter().for_each(|&value| counts[bin(value)] += 1.0);
        let middle = (width - if is_whole { 1.0 } else { 0.0 }) / 2.0;
        let share = |(bin, count): (usize, f64)| ((first + bin as f64) * width + middle, count / values.len() as f64);
        Self { width, bins: counts.into_iter().enumerate().map(share).collect() }
    }

    /// What the simulator would draw from a distribution that has passed validation, but for the rarest
    /// thousandth. A lead time is rounded up to whole days, as it is there.
    pub fn of_draws(distribution: &Distribution, is_lead_time: bool, bins: u32) -> Self {
        let quantile = Quantile::new(distribution);
        let draw = |step: u32| quantile.at((step << 22) + (1 << 21));
        let values: Vec<f64> =
            (0..1 << 10).map(draw).map(|value| if is_lead_time { whole_days(value) } else { value }).collect();
        Self::of(&values, bins)
    }

    /// The chance that a draw falls in each of these bins.
    pub fn shares_of(&self, distribution: &Distribution) -> Vec<f64> {
        self.shares(distribution, |value| value)
    }

    /// The same for a draw that is rounded up to whole days.
    pub fn shares_of_lead_time(&self, distribution: &Distribution) -> Vec<f64> {
        self.shares(distribution, whole_days)
    }

    fn shares(&self, distribution: &Distribution, rounded: fn(f64) -> f64) -> Vec<f64> {
        let (quantile, mut shares) = (Quantile::new(distribution), vec![0.0; self.bins.len()]);
        let first = self.bins.first().map_or(0.0, |(middle, _)| (middle / self.width).floor());
        for step in 0..1 << 12 {
            let bin = (rounded(quantile.at((step << 20) + (1 << 19))) / self.width).floor() - first;
            shares.get_mut(bin as usize).filter(|_| bin >= 0.0).into_iter().for_each(|share| *share += 1.0 / 4096.0);
        }
        shares
    }
}

fn whole_days(days: f64) -> f64 {
    (days - 1e-9).ceil()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bins_are_round_and_shares_add_up() {
        assert_eq!(
            Histogram::of(&[0.5, 1.5, 1.6, 7.9], 4),
            Histogram { width: 2.0, bins: vec![(1.0, 0.75), (3.0, 0.0), (5.0, 0.0), (7.0, 0.25)] }
        );
        let lead_times = Histogram::of_draws(&Distribution::Uniform { min: 2.0, max: 4.0 }, true, 20);
        assert_eq!(lead_times.bins, [(3.0, 0.5), (4.0, 0.5)]);
        assert_eq!(lead_times.shares_of(&Distribution::Uniform { min: 2.0, max: 6.0 }), [0.25, 0.25]);
    }
}
