//! The textbook's way to order, which the backtest is compared with.

use super::timetable::Timetable;
use echelon_model::{Period, Values};
use echelon_sim::{LevelRule, ReviewLevels};

/// The textbook's forecast: the mean and the standard deviation of the last quarter, or of the last twelve months.
pub struct MovingAverage {
    /// By origin, running sums of the known periods, their sales and the squares of those.
    running: Vec<[f64; 3]>,
}

impl MovingAverage {
    /// Of the sum of some series, each times its weight.
    pub fn new(series: &[(&Values, f64)]) -> Self {
        let mut running = vec![[0.0; 3]];
        for period in 0..series[0].0.len() {
            let known = series
                .iter()
                .map(|(sales, weight)| weight * sales[period])
                .filter(|units| !units.is_nan())
                .reduce(|a, b| a + b);
            let [count, sum, squares] = running[period];
            running.push(known.map_or(running[period], |units| [count + 1.0, sum + units, squares + units * units]));
        }
        Self { running }
    }

    /// As a function of the safety factor.
    pub fn levels(
        &self,
        rule: &LevelRule,
        timetable: Timetable,
        day: u32,
        is_whole: bool,
    ) -> impl Fn(f64) -> ReviewLevels {
        let (origin, period_days) = (timetable.origin(day), f64::from(timetable.period.days()));
        let window = match timetable.period {
            Period::Day => 91,
            Period::Week => 13,
            _ => 12,
        };
        let [count, sum, squares] =
            std::array::from_fn(|part| self.running[origin][part] - self.running[origin.saturating_sub(window)][part]);
        let (mean, periods) = (sum / count.max(1.0), rule.cover_days / period_days);
        let spread = ((squares - sum * mean).max(0.0) / (count - 1.0).max(1.0) * periods).sqrt();
        move |factor| {
            let level = (mean * periods + factor * spread).max(0.0);
            rule.at_level(if is_whole { (level - 1e-9).ceil() } else { level }, mean / period_days, is_whole)
        }
    }
}
