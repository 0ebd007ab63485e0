//! How far a total may fall from its forecast, learned from the errors at earlier origins.
//!
//! All series together give a variance function, which tells the variance from the mean. Each then departs from it as
//! far as its own errors over the same span show.

use crate::fit::shares;
use crate::{Forecasts, Frequency, Total, decay};

/// The half-life of an error, in years, and the fewest origins that it may be.
const MEMORY_YEARS: f64 = 0.5;
const LEAST_MEMORY: f64 = 12.0;
/// The weight of the pooled variance, in observations.
const POOLED_WEIGHT: f64 = 2.0;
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

/// The variance of a total as a function of its mean.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct VarianceFunction {
    /// The variance for each unit of the mean, which is 1 for a Poisson count.
    pub noise: f64,
    /// The variance for each unit of the mean squared, from a level that is itself unsure.
    pub drift: f64,
}

impl VarianceFunction {
    /// A little more than Poisson noise, and a level that is a fifth off.
    const PRIOR: Self = Self::new(1.2, 0.04);

    pub const fn new(noise: f64, drift: f64) -> Self {
        Self { noise, drift }
    }

    pub fn at(self, mean: f64) -> f64 {
        mean * (self.noise + self.drift * mean)
    }
}

/// Fits a [`VarianceFunction`] by weighted least squares.
#[derive(Default)]
pub(crate) struct VarianceFit {
    /// Sums of x², xy, y², xe and ye, for the two terms x and y and the squared error e.
    sums: [f64; 5],
}

impl VarianceFit {
    pub fn age(&mut self, keep: f64) {
        self.sums.iter_mut().for_each(|sum| *sum *= keep);
    }

    /// `before` is its function until now, which limits how much one error counts.
    pub fn observe(&mut self, before: VarianceFunction, mean: f64, error: f64) {
        let square = (error * error).min(LARGEST_ERROR * LARGEST_ERROR * (1.0 + before.at(mean)));
        let scale = 1.0 + VarianceFunction::PRIOR.at(mean);
        let [x, y, e] = [mean, mean * mean, square].map(|term| term / scale);
        self.sums.iter_mut().zip([x * x, x * y, y * y, x * e, y * e]).for_each(|(sum, term)| *sum += term);
    }

    pub fn function(&self) -> VarianceFunction {
        // The prior counts as a few errors of a small mean and a few of a large one.
        let prior = VarianceFunction::PRIOR;
        let (of_noise, of_drift) = (2.0, 2.0 / (prior.drift * prior.drift));
        let [xx, xy, yy, xe, ye] = self.sums;
        let (xx, yy, xe, ye) = (xx + of_noise, yy + of_drift, xe + of_noise * prior.noise, ye + of_drift * prior.drift);
        let drift = ((xx * ye - xy * xe) / (xx * yy - xy * xy)).max(1e-4);
        let noise = ((xe - xy * drift) / xx).max(0.05);
        VarianceFunction::new(noise, ((ye - xy * noise) / yy).max(1e-4))
    }
}

/// The variance function of many windows together, as it stood at each origin.
pub struct PooledVariance {
    /// Before any error, and then after each judged origin.
    functions: Vec<VarianceFunction>,
}

/// One window's errors so far.
pub(crate) struct WindowErrors {
    /// Discounted sums of the squared errors, and of the means and their squares.
    squares: f64,
    means: (f64, f64),
    /// The weight of the pooled variance, in observations.
    borrowed: f64,
    /// What is left of the sums after one observation.
    keep: f64,
}

impl WindowErrors {
    fn new(window: &Window, frequency: Frequency) -> Self {
        // Windows that overlap share their errors, so a long one has fewer than it seems to.
        let borrowed = POOLED_WEIGHT * ((window.to - window.from) / frequency.stride() as f64).max(1.0);
        Self { squares: 0.0, means: (0.0, 0.0), borrowed, keep: keep(frequency) }
    }

    /// For the error of every single period.
    pub fn of_each_period(frequency: Frequency) -> Self {
        let keep = libm::pow(keep(frequency), 1.0 / frequency.stride() as f64);
        Self { squares: 0.0, means: (0.0, 0.0), borrowed: POOLED_WEIGHT, keep }
    }

    /// Its own squared errors and those that the pool expects of it, each with what it borrows.
    fn against(&self, pooled: VarianceFunction, mean: f64) -> (f64, f64) {
        let (borrowed, expected) =
            (self.borrowed * pooled.at(mean), pooled.noise * self.means.0 + pooled.drift * self.means.1);
        (self.squares + borrowed, expected + borrowed)
    }

    pub fn variance(&self, pooled: VarianceFunction, mean: f64) -> f64 {
        let (seen, expected) = self.against(pooled, mean);
        pooled.at(mean) * seen / expected.max(1e-300)
    }

    /// Gives the error as it was counted.
    pub fn observe(&mut self, pooled: VarianceFunction, mean: f64, actual: f64) -> f64 {
        let usual = self.variance(pooled, mean).max(pooled.at(mean)).max(mean.min(1.0));
        let error = (actual - mean).min(LARGEST_ERROR * usual.sqrt());
        self.squares = self.keep * self.squares + error * error;
        self.means = (self.keep * self.means.0 + mean, self.keep * self.means.1 + mean * mean);
        error
    }
}

/// What is left of the weight of an error after one judged origin.
pub(crate) fn keep(frequency: Frequency) -> f64 {
    decay((frequency.years(MEMORY_YEARS) as f64 / frequency.stride() as f64).max(LEAST_MEMORY))
}

impl Forecasts<'_> {
    /// By window and by each of its origins. The windows borrow from each other, so ask for all at once.
    pub fn totals(&self, windows: &[Window]) -> Vec<Vec<Total>> {
        let pooled = self.pool(windows);
        windows.iter().map(|window| self.totals_with(&pooled, window).0).collect()
    }

    /// From the errors of every series over the span that an order usually covers. So it rests on the sales alone, and
    /// one item's lead time has no say in another's spread.
    pub fn pooled_variance(&self) -> PooledVariance {
        let span = self.calendar.frequency.judged_over() as f64;
        self.pool(&(0..self.sales.len()).map(|series| Window::ahead(series, span, Vec::new())).collect::<Vec<_>>())
    }

    fn pool(&self, windows: &[Window]) -> PooledVariance {
        let frequency = self.calendar.frequency;
        let mut errors: Vec<WindowErrors> = windows.iter().map(|window| WindowErrors::new(window, frequency)).collect();
        let mut fit = VarianceFit::default();
        let mut functions = vec![fit.function()];
        for now in (0..=self.periods()).step_by(frequency.stride()) {
            let before = functions[functions.len() - 1];
            fit.age(keep(frequency));
            for (window, errors) in windows.iter().zip(&mut errors) {
                let Some((mean, actual)) = self.outcome(window, now) else { continue };
                let error = errors.observe(before, mean, actual);
                fit.observe(before, mean, error);
            }
            functions.push(fit.function());
        }
        PooledVariance { functions }
    }

    /// One window's total at each of its origins, and its own variance function at the last of them.
    pub fn totals_with(&self, pooled: &PooledVariance, window: &Window) -> (Vec<Total>, VarianceFunction) {
        let stride = self.calendar.frequency.stride();
        let first_fraction = |&series: &usize| self.sales[series].iter().position(|units| units.fract() > 0.0);
        let last_whole_origin = window.series.iter().filter_map(first_fraction).min().unwrap_or(usize::MAX);
        let mut errors = WindowErrors::new(window, self.calendar.frequency);
        let (mut totals, mut last) = (Vec::with_capacity(window.origins.len()), VarianceFunction::PRIOR);
        for (now, functions) in (0..).step_by(stride).zip(pooled.functions.windows(2)) {
            let (before, after) = (functions[0], functions[1]);
            if let Some((mean, actual)) = self.outcome(window, now) {
                errors.observe(before, mean, actual);
            }
            for &origin in window.origins[totals.len()..].iter().take_while(|&&origin| origin < now + stride) {
                let mean = window.series.iter().map(|&series| self.sum(series, origin, window.from, window.to)).sum();
                totals.push(Total::new(mean, errors.variance(after, mean), origin <= last_whole_origin));
                let (seen, expected) = errors.against(after, mean);
                let scale = if expected > 0.0 { seen / expected } else { 1.0 };
                last = VarianceFunction::new(scale * after.noise, scale * after.drift);
            }
        }
        (totals, last)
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
