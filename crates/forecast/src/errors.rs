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

/// The error of a small total counts as at most so many usual ones.
const MOST_WEIGHT: f64 = 4.0;

/// A total to forecast: that of some series over the same span after each of some origins.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Window {
    /// The series that are added up.
    pub series: Vec<usize>,
    /// What each is multiplied by, as a kit's sales are by its units of a part. Without any, all count once.
    pub weights: Vec<f64>,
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
        Self { series, weights: Vec::new(), from, to, origins }
    }

    /// Each series with its weight.
    pub fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        self.series.iter().enumerate().map(|(nth, &series)| (series, self.weights.get(nth).copied().unwrap_or(1.0)))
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
    /// Beside each, by how much more a total varies if all of it is owed to drivers.
    widenings: Vec<f64>,
}

/// A window's total as it was forecast, and as it came.
struct Outcome {
    mean: f64,
    actual: f64,
    /// The share of the mean that drivers have moved.
    moved: f64,
}

impl Outcome {
    /// What it would have been with the spread of an ordinary period.
    fn narrowed(&self, widening: f64) -> f64 {
        if self.moved == 0.0 {
            self.actual
        } else {
            self.mean + (self.actual - self.mean) / (1.0 + widening * self.moved).sqrt()
        }
    }
}

/// Regresses squared errors, each over its ordinary variance, on the share that drivers have moved.
#[derive(Default)]
struct WideningFit {
    /// Sums of 1, x, x², e and xe.
    sums: [f64; 5],
}

impl WideningFit {
    fn observe(&mut self, moved: f64, square: f64) {
        let terms = [1.0, moved, moved * moved, square, moved * square];
        self.sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    }

    fn widening(&self) -> f64 {
        // The prior counts as a few ordinary totals, and a few promoted ones that varied twice as much.
        let prior = [8.0, 2.0, 1.0, 12.0, 4.0];
        let [count, x, xx, e, xe]: [f64; 5] = std::array::from_fn(|nth| self.sums[nth] + prior[nth]);
        let slope = (count * xe - x * e) / (count * xx - x * x);
        (slope / ((e - slope * x) / count).max(0.1)).clamp(0.0, 10.0)
    }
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
    /// Where drivers make the means swing: their discounted sum and number. Each error then counts against its own
    /// mean, or the few largest would decide the spread of all.
    usual_mean: Option<(f64, f64)>,
}

impl WindowErrors {
    fn new(window: &Window, forecasts: &Forecasts) -> Self {
        let (frequency, usual_mean) = (forecasts.calendar.frequency, forecasts.lifts.as_ref().map(|_| (0.0, 0.0)));
        // Windows that overlap share their errors, so a long one has fewer than it seems to.
        let borrowed = POOLED_WEIGHT * ((window.to - window.from) / frequency.stride() as f64).max(1.0);
        Self { squares: 0.0, means: (0.0, 0.0), borrowed, keep: keep(frequency), usual_mean }
    }

    /// For the error of every single period.
    pub fn of_each_period(frequency: Frequency) -> Self {
        let keep = libm::pow(keep(frequency), 1.0 / frequency.stride() as f64);
        Self { squares: 0.0, means: (0.0, 0.0), borrowed: POOLED_WEIGHT, keep, usual_mean: None }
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
        let weight = self.usual_mean.as_mut().map_or(1.0, |sums| {
            *sums = (self.keep * sums.0 + mean, self.keep * sums.1 + 1.0);
            (pooled.at(sums.0 / sums.1) / pooled.at(mean).max(1e-9)).min(MOST_WEIGHT)
        });
        self.squares = self.keep * self.squares + weight * error * error;
        self.means = (self.keep * self.means.0 + weight * mean, self.keep * self.means.1 + weight * mean * mean);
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

    /// The absolute errors of every series over that span, added up over the origins of the last year.
    pub fn error_of_last_year(&self) -> f64 {
        let frequency = self.calendar.frequency;
        let first = self.periods().saturating_sub(frequency.years(1.0)).max(self.periods() / 2);
        let of_series = |series: usize| {
            let window = Window::ahead(series, frequency.judged_over() as f64, Vec::new());
            let outcomes =
                (first..=self.periods()).step_by(frequency.stride()).filter_map(|now| self.outcome(&window, now));
            outcomes.map(|outcome| (outcome.actual - outcome.mean).abs()).sum::<f64>()
        };
        (0..self.sales.len()).map(of_series).sum()
    }

    fn pool(&self, windows: &[Window]) -> PooledVariance {
        let frequency = self.calendar.frequency;
        let mut errors: Vec<WindowErrors> = windows.iter().map(|window| WindowErrors::new(window, self)).collect();
        let mut fit = VarianceFit::default();
        let mut widening_fit = WideningFit::default();
        let (mut functions, mut widenings) = (vec![fit.function()], vec![widening_fit.widening()]);
        for now in (0..=self.periods()).step_by(frequency.stride()) {
            let (before, widening) = (functions[functions.len() - 1], widenings[widenings.len() - 1]);
            fit.age(keep(frequency));
            widening_fit.sums.iter_mut().for_each(|sum| *sum *= keep(frequency).sqrt());
            for (window, errors) in windows.iter().zip(&mut errors) {
                let Some(outcome @ Outcome { mean, actual, moved }) = self.outcome(window, now) else { continue };
                if self.lifts.is_some() {
                    let square = (actual - mean) * (actual - mean) / errors.variance(before, mean).max(1e-9);
                    widening_fit.observe(moved, square.min(LARGEST_ERROR * LARGEST_ERROR * (1.0 + widening * moved)));
                }
                let error = errors.observe(before, mean, outcome.narrowed(widening));
                fit.observe(before, mean, error);
            }
            functions.push(fit.function());
            widenings.push(widening_fit.widening());
        }
        PooledVariance { functions, widenings }
    }

    /// One window's total at each of its origins, and its own variance function at the last of them.
    pub fn totals_with(&self, pooled: &PooledVariance, window: &Window) -> (Vec<Total>, VarianceFunction) {
        let stride = self.calendar.frequency.stride();
        let first_fraction = |(series, weight): (usize, f64)| {
            if weight.fract() > 0.0 { Some(0) } else { self.sales[series].iter().position(|units| units.fract() > 0.0) }
        };
        let last_whole_origin = window.terms().filter_map(first_fraction).min().unwrap_or(usize::MAX);
        let mut errors = WindowErrors::new(window, self);
        let (mut totals, mut last) = (Vec::with_capacity(window.origins.len()), VarianceFunction::PRIOR);
        for ((now, functions), widenings) in
            (0..).step_by(stride).zip(pooled.functions.windows(2)).zip(pooled.widenings.windows(2))
        {
            let (before, after) = (functions[0], functions[1]);
            if let Some(outcome) = self.outcome(window, now) {
                errors.observe(before, outcome.mean, outcome.narrowed(widenings[0]));
            }
            for &origin in window.origins[totals.len()..].iter().take_while(|&&origin| origin < now + stride) {
                let mean = window
                    .terms()
                    .map(|(series, weight)| weight * self.sum(series, origin, window.from, window.to))
                    .sum();
                let widened = 1.0 + widenings[1] * self.moved_share(window, origin);
                totals.push(Total::new(mean, widened * errors.variance(after, mean), origin <= last_whole_origin));
                let (seen, expected) = errors.against(after, mean);
                let scale = widened * if expected > 0.0 { seen / expected } else { 1.0 };
                last = VarianceFunction::new(scale * after.noise, scale * after.drift);
            }
        }
        (totals, last)
    }

    /// The forecast and the actual total of the last window that has ended by `now`, in whole periods.
    fn outcome(&self, window: &Window, now: usize) -> Option<Outcome> {
        let (from, length) = (window.from.floor(), (window.to - window.from).round().max(1.0));
        let origin = now.checked_sub((from + length) as usize)?;
        let (mut mean, mut actual, mut unknown, mut moved) = (0.0, 0.0, 0.0, 0.0);
        for (series, weight) in window.terms() {
            for (ahead, _) in shares(from, from + length) {
                let (expected, sold) = (self.mean(series, origin, ahead), self.sales[series][origin + ahead]);
                if sold.is_nan() {
                    unknown += weight * expected
                } else {
                    (mean, actual) = (mean + weight * expected, actual + weight * sold)
                }
                moved += weight * self.moved(series, origin, ahead, expected);
            }
        }
        (mean > unknown).then(|| Outcome { mean, actual, moved: (moved / (mean + unknown)).min(1.0) })
    }

    fn moved_share(&self, window: &Window, origin: usize) -> f64 {
        let (mut mean, mut moved) = (0.0, 0.0);
        for (series, weight) in window.terms().filter(|_| self.lifts.is_some()) {
            for (ahead, share) in shares(window.from, window.to) {
                let (expected, share) = (self.mean(series, origin, ahead), weight * share);
                (mean, moved) = (mean + share * expected, moved + share * self.moved(series, origin, ahead, expected));
            }
        }
        if moved > 0.0 { (moved / mean).min(1.0) } else { 0.0 }
    }
}
