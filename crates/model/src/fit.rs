//! A distribution that behaves like a history of demand.

use crate::Distribution;

/// Periods for each one with demand, above which demand is intermittent (Syntetos and Boylan's cut-off).
const INTERMITTENT_GAP: f64 = 1.32;

/// The distribution that suits a series of demand.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// Has the history's mean, and its spread if the shape allows.
    pub distribution: Distribution,
    /// No smooth shape has so many zeros, so a sample of the history serves better.
    pub is_intermittent: bool,
}

impl Fit {
    /// For days in transit. The simulator rounds a lead time up, so a smooth shape is set half a day earlier.
    pub fn of_lead_times(days: &[f64]) -> Option<Self> {
        let days: Vec<f64> = days.iter().map(|days| days.ceil()).collect();
        let mut distribution = Self::of(&days)?.distribution;
        if let Distribution::Normal { mean, sd } | Distribution::Gamma { mean, sd } = &mut distribution {
            // Rounding also adds a twelfth to the variance.
            let (smooth_mean, smooth_sd) = (*mean - 0.5, (*sd * *sd - 1.0 / 12.0).sqrt());
            if smooth_mean < 0.5 || smooth_sd.is_nan() || smooth_sd < 0.3 {
                return Some(Self { distribution: Distribution::Sample(days), is_intermittent: false });
            }
            (*mean, *sd) = ((smooth_mean * 1e3).round() / 1e3, (smooth_sd * 1e3).round() / 1e3);
        }
        Some(Self { distribution, is_intermittent: false })
    }

    /// A day's demand, such that so many independent days together have this fit's mean and spread.
    pub fn per_day(&self, days: u32) -> Distribution {
        let (whole, days) = (&self.distribution, f64::from(days));
        let mean = tidy(whole.mean() / days);
        let sd = tidy((whole.variance() / days).sqrt()).min(100.0 * mean);
        match whole {
            Distribution::Constant(_) => Distribution::Constant(mean),
            Distribution::Poisson { .. } => Distribution::Poisson { mean },
            Distribution::NegativeBinomial { .. } if sd * sd > mean => Distribution::NegativeBinomial { mean, sd },
            _ if sd <= 0.3 * mean => Distribution::Normal { mean, sd },
            _ => Distribution::Gamma { mean, sd },
        }
    }

    /// By the method of moments. The values are not negative; without any there is no fit.
    pub fn of(values: &[f64]) -> Option<Self> {
        let (first, count) = (*values.first()?, values.len() as f64);
        let exact_mean = values.iter().sum::<f64>() / count;
        let variance =
            values.iter().map(|value| (value - exact_mean) * (value - exact_mean)).sum::<f64>() / (count - 1.0);
        let mean: f64 = tidy(exact_mean);
        // The most that validation accepts.
        let sd = f64::min(tidy(variance.sqrt()), 100.0 * mean);
        let is_whole = values.iter().all(|value| (value - value.round()).abs() < 1e-6);
        // For Poisson counts the variance over the mean is 1, give or take this.
        let (dispersion, doubt) = (variance / exact_mean - 1.0, 2.0 * (2.0 / (count - 1.0)).sqrt());
        let distribution = match () {
            () if values.iter().all(|&value| value == first) => Distribution::Constant(first),
            () if is_whole && dispersion.abs() <= doubt => Distribution::Poisson { mean },
            // Past this a normal's negative draws, counted as 0, would raise its mean.
            () if sd <= 0.3 * mean => Distribution::Normal { mean, sd },
            () if is_whole && dispersion > 0.0 && mean <= 1000.0 && dispersion <= 1000.0 => {
                Distribution::NegativeBinomial { mean, sd }
            }
            () => Distribution::Gamma { mean, sd },
        };
        let with_demand = values.iter().filter(|&&value| value > 0.0).count() as f64;
        Some(Self { distribution, is_intermittent: with_demand > 0.0 && count > INTERMITTENT_GAP * with_demand })
    }
}

fn tidy(value: f64) -> f64 {
    format!("{value:.4e}").parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lead_time_is_fitted_before_its_rounding() {
        let fit = |days: &[f64]| Fit::of_lead_times(&days.repeat(50)).unwrap().distribution;
        assert_eq!(fit(&[19.0, 21.0]), Distribution::Normal { mean: 19.5, sd: 0.963 });
        assert_eq!(fit(&[2.2, 3.0]), Distribution::Constant(3.0));
        assert_eq!(fit(&[2.0, 6.0]), Distribution::Poisson { mean: 4.0 });
    }

    #[test]
    fn seven_days_add_up_to_the_week() {
        let daily = |distribution| Fit { distribution, is_intermittent: false }.per_day(7);
        let sd = 28.0_f64.sqrt();
        assert_eq!(daily(Distribution::Poisson { mean: 14.0 }), Distribution::Poisson { mean: 2.0 });
        assert_eq!(daily(Distribution::Normal { mean: 70.0, sd }), Distribution::Normal { mean: 10.0, sd: 2.0 });
        assert_eq!(daily(Distribution::Normal { mean: 42.0, sd }), Distribution::Gamma { mean: 6.0, sd: 2.0 });
        assert_eq!(
            daily(Distribution::NegativeBinomial { mean: 7.0, sd }),
            Distribution::NegativeBinomial { mean: 1.0, sd: 2.0 }
        );
    }

    #[test]
    fn the_shape_follows_the_spread() {
        let fit = |values: &[f64]| {
            Fit::of(&values.repeat(50))
                .map(|fit| (fit.distribution.parts().0.key, fit.distribution.mean().round(), fit.is_intermittent))
        };
        assert_eq!(fit(&[]), None);
        assert_eq!(fit(&[4.0]), Some(("constant", 4.0, false)));
        assert_eq!(fit(&[2.0, 6.0]), Some(("poisson", 4.0, false)));
        assert_eq!(fit(&[99.0, 101.0]), Some(("normal", 100.0, false)));
        assert_eq!(fit(&[0.0, 0.0, 30.0]), Some(("negative_binomial", 10.0, true)));
        assert_eq!(fit(&[0.5, 9.5]), Some(("gamma", 5.0, false)));
    }
}
