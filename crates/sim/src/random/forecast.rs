//! Demand that follows a forecast. Its errors are blocks of real past ones, taken from the same dates for every row,
//! so that they persist from day to day and are shared between items as they were.

use super::stream::Stream;
use super::{Quantile, RandomStreams, Shapes, identity};
use echelon_model::{Distribution, Period, Sales, Values};

/// Longer than most orders have to last, and short enough that a future has several.
const BLOCK_DAYS: u32 = 56;

#[derive(Debug)]
pub(crate) struct Forecast {
    /// By period, to the last day.
    factors: Vec<f64>,
    period_days: u32,
    noise: Noise,
    is_whole: bool,
}

#[derive(Debug)]
enum Noise {
    /// With the mean of a day, and what one standard deviation of a period adds to each of its days.
    Past { errors: Values, mean: f64, spread: f64 },
    /// Each day by itself, where there are no errors to go by.
    Drawn(Quantile),
}

impl Forecast {
    pub fn new(quantity: &Distribution, sales: &Sales, period: Period, last_day: u32, shapes: &mut Shapes) -> Self {
        let period_days = period.days();
        let noise = match sales.errors.is_empty() {
            true => Noise::Drawn(Quantile::sharing(quantity, shapes)),
            false => Noise::Past {
                errors: sales.errors.clone(),
                mean: quantity.mean(),
                spread: (quantity.variance() / f64::from(period_days)).sqrt(),
            },
        };
        let factors = (1..=last_day).step_by(period_days as usize).map(|day| sales.factor_on(day, period));
        Self { factors: factors.collect(), period_days, noise, is_whole: quantity.is_whole() }
    }

    /// Hands `put` each day from 1 on with its units. A period's units are spread evenly over its days.
    pub(super) fn draw(
        &self,
        (streams, replication): (RandomStreams, u32),
        own: &Stream,
        last_day: u32,
        mut put: impl FnMut(u32, f64),
    ) {
        let share = |fraction: u32| f64::from(fraction) / (1_u64 << 32) as f64;
        let (blocks, block) =
            (Stream::new(streams, replication, identity(&["errors"], 0)), BLOCK_DAYS.div_ceil(self.period_days));
        // A Monday's error falls on a Monday.
        let stride = if self.period_days == 1 { 7 } else { 1 };
        // Whole units stay whole, with the fraction carried on. Starting it at random keeps their mean.
        let (mut carried, mut past) = (share(own.uniform(0)), 0);
        for (period, &factor) in (0..).zip(&self.factors) {
            if let Noise::Past { errors, .. } = &self.noise {
                let start =
                    || (share(blocks.uniform(period / block)) * (errors.len() / stride) as f64) as usize * stride;
                past = if period.is_multiple_of(block) { start() } else { (past + 1) % errors.len() };
            }
            for day in period * self.period_days + 1..=last_day.min((period + 1) * self.period_days) {
                let exact = factor
                    * match &self.noise {
                        Noise::Past { errors, mean, spread } => (mean + spread * errors[past]).max(0.0),
                        Noise::Drawn(quantile) => quantile.at(own.uniform(day)),
                    };
                let units = if self.is_whole { (carried + exact) as u64 as f64 } else { exact };
                carried += exact - units;
                put(day, units);
            }
        }
    }
}
