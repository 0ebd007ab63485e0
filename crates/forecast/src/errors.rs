//! How far a total may fall from its forecast, learned from the errors at earlier origins.
//!
//! All series together give a law of variance against the mean. Each then departs from that law as far as its own
//! errors over the same span show.

use crate::fit::shares;
use crate::{Forecasts, Total, decay};

/// The half-life of an error, in years, and the fewest origins that it may be.
const MEMORY_YEARS: f64 = 0.5;
const LEAST_MEMORY: f64 = 12.0;
/// As how many of a window's own errors the law counts.
const LAW_AS: f64 = 2.0;
/// In standard deviations. A spike widens the spread, but one giant order must not decide it.
const LARGEST_ERROR: f64 = 4.0;

/// A total to forecast: that of some series over the same span after each of some origins.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Window {
    /// The series that are added up.
    pub series: Vec<usize>,
    /// Where it begins, in periods after the origin.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
    /// In rising order.
    pub origins: Vec<usize>,
}

impl Window {
    /// The first `periods` of one series.
    pub fn ahead(series: usize, periods: f64, origins: Vec<usize>) -> Self {
        Self::of_sum(vec![series], 0.0, periods, origins)
    }

    /// Errors that the series share count in full.
    pub fn of_sum(series: Vec<usize>, from: f64, to: f64, origins: Vec<usize>) -> Self {
        Self { series, from, to, origins }
    }
}

/// Variance = `a` × mean + `b` × mean², by weighted least squares.
#[derive(Default)]
struct Law {
    /// Sums of x², xy, y², xe and ye, for the two terms x and y and the squared error e.
    sums: [f64; 5],
}

/// A little more than Poisson noise, and a level that is a fifth off.
const PRIOR_LAW: (f64, f64) = (1.2, 0.04);

impl Law {
    fn observe(&mut self, mean: f64, square: f64) {
        let scale = 1.0 + variance(PRIOR_LAW, mean);
        let [x, y, e] = [mean, mean * mean, square].map(|term| term / scale);
        self.sums.iter_mut().zip([x * x, x * y, y * y, x * e, y * e]).for_each(|(sum, term)| *sum += term);
    }

    fn terms(&self) -> (f64, f64) {
        // The prior counts as a few errors of a small mean and a few of a large one.
        let (of_a, of_b) = (2.0, 2.0 / (PRIOR_LAW.1 * PRIOR_LAW.1));
        let [xx, xy, yy, xe, ye] = self.sums;
        let (xx, yy, xe, ye) = (xx + of_a, yy + of_b, xe + of_a * PRIOR_LAW.0, ye + of_b * PRIOR_LAW.1);
        let b = ((xx * ye - xy * xe) / (xx * yy - xy * xy)).max(1e-4);
        let a = ((xe - xy * b) / xx).max(0.05);
        (a, ((ye - xy * a) / yy).max(1e-4))
    }
}

fn variance((a, b): (f64, f64), mean: f64) -> f64 {
    mean * (a + b * mean)
}

/// One window's errors so far.
#[derive(Clone, Default)]
struct Own {
    /// Discounted sums of the squared errors, and of the means and their squares.
    squares: f64,
    means: (f64, f64),
    /// The first origin that knows a fraction of a unit.
    fractional_from: usize,
}

impl Own {
    /// `borrowed` is the number of its own errors that the law counts as.
    fn variance(&self, law: (f64, f64), mean: f64, borrowed: f64) -> f64 {
        let (by_law, expected) = (variance(law, mean), law.0 * self.means.0 + law.1 * self.means.1);
        by_law * (self.squares + borrowed * by_law) / (expected + borrowed * by_law).max(1e-300)
    }
}

impl Forecasts<'_> {
    /// By window and by each of its origins. The windows borrow from each other, so ask for all at once.
    pub fn totals(&self, windows: &[Window]) -> Vec<Vec<Total>> {
        let (frequency, periods) = (self.calendar.frequency, self.periods());
        let stride = frequency.stride();
        let keep = decay((frequency.years(MEMORY_YEARS) as f64 / stride as f64).max(LEAST_MEMORY));
        let first_fraction = |&series: &usize| self.sales[series].iter().position(|units| units.fract() > 0.0);
        let start = |window: &Window| Own {
            fractional_from: window
                .series
                .iter()
                .filter_map(first_fraction)
                .min()
                .map_or(usize::MAX, |period| period + 1),
            ..Own::default()
        };
        let (mut law, mut owns) = (Law::default(), windows.iter().map(start).collect::<Vec<_>>());
        let mut totals: Vec<Vec<Total>> =
            windows.iter().map(|window| Vec::with_capacity(window.origins.len())).collect();
        for now in (0..=periods).step_by(stride) {
            let before = law.terms();
            law.sums.iter_mut().for_each(|sum| *sum *= keep);
            // Windows that overlap share their errors, so a long one has fewer than it seems to.
            let borrowed = |window: &Window| LAW_AS * ((window.to - window.from) / stride as f64).max(1.0);
            for (window, own) in windows.iter().zip(&mut owns) {
                let Some((mean, actual)) = self.outcome(window, now) else { continue };
                let usual = own.variance(before, mean, borrowed(window)).max(variance(before, mean)).max(mean.min(1.0));
                let error = (actual - mean).min(LARGEST_ERROR * usual.sqrt());
                own.squares = keep * own.squares + error * error;
                own.means = (keep * own.means.0 + mean, keep * own.means.1 + mean * mean);
                law.observe(mean, (error * error).min(LARGEST_ERROR * LARGEST_ERROR * (1.0 + variance(before, mean))));
            }
            let terms = law.terms();
            for ((window, own), totals) in windows.iter().zip(&owns).zip(&mut totals) {
                let due = window.origins[totals.len()..].iter().take_while(|&&origin| origin < now + stride);
                totals.extend(due.map(|&origin| {
                    let mean =
                        window.series.iter().map(|&series| self.sum(series, origin, window.from, window.to)).sum();
                    Total::new(mean, own.variance(terms, mean, borrowed(window)), origin < own.fractional_from)
                }));
            }
        }
        totals
    }

    /// The forecast and the actual total of the last window that has ended by `now`, in whole periods.
    fn outcome(&self, window: &Window, now: usize) -> Option<(f64, f64)> {
        let (from, length) = (window.from.floor(), (window.to - window.from).round().max(1.0));
        let origin = now.checked_sub((from + length) as usize)?;
        let (mut mean, mut actual, mut unknown) = (0.0, 0.0, 0.0);
        for &series in &window.series {
            for (ahead, _) in shares(from, from + length) {
                let (expected, sold) = (self.mean(series, origin, ahead), self.sales[series][origin + ahead]);
                if sold.is_nan() { unknown += expected } else { (mean, actual) = (mean + expected, actual + sold) }
            }
        }
        (mean > unknown).then_some((mean, actual))
    }
}
