//! Demand in the periods that sold out, of which the sales are only a lower bound.
//!
//! One pass through time forecasts each period, and completes those that sold out from the part of the forecast's
//! distribution that lies above the sales. The level learns from the mean of that part, as in a censored likelihood.
//! The spread, and any test on the past, take a draw from it, since means alone would make demand look steady.

use crate::errors::{VarianceFit, WindowErrors, keep};
use crate::fit::Sold;
use crate::{Context, Forecasts, Frequency, Total, VarianceFunction, decay};

/// The weight of the forecast's variance, in observations, against one sale that lies far above the forecast.
const TRUST_IN_VARIANCE: f64 = 3.0;
/// The half-life of an error in a spell, in days for daily sales and otherwise in periods.
const SPELL_MEMORY: [f64; 2] = [4.0, 0.6];
/// A spell adds at most so many times the forecast.
const LARGEST_SPELL: f64 = 2.0;
/// The weight, in observations, of the belief that spells do not carry on.
const DOUBT_OF_SPELLS: f64 = 4.0;

/// A period in which there was not stock for all who came.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StockOut {
    pub period: usize,
    /// The part of the period that was without stock, if that is known.
    pub share: Option<f64>,
    /// Between 0 and 1, evenly spread. It picks the draw.
    pub luck: f64,
}

impl StockOut {
    pub fn new(period: usize, share: Option<f64>, luck: f64) -> Self {
        Self { period, share: share.filter(|&share| share < 1.0), luck }
    }

    /// The mean of the period's demand and a draw of it, given what was sold and what had been forecast.
    fn demand(&self, sold: f64, forecast: Total) -> (f64, f64) {
        let Some(share) = self.share else {
            let surprise = (sold - forecast.mean).max(0.0);
            let widened = (TRUST_IN_VARIANCE * forecast.variance + surprise * surprise) / (TRUST_IN_VARIANCE + 1.0);
            let mean = forecast.mean.max(sold / (TRUST_IN_VARIANCE + 1.0));
            return Total::new(mean, forecast.variance.max(widened), forecast.is_whole).at_least(sold, self.luck);
        };
        // The days with stock tell the period's rate as far as they go, and the forecast tells the rest.
        let rate = if forecast.mean > 0.0 { sold + share * forecast.mean } else { sold / (1.0 - share) };
        let lost = Total::new(share * rate, share * forecast.variance, forecast.is_whole);
        (sold + lost.mean, sold + lost.at_least(0.0, self.luck).1)
    }
}

/// How far a series has lately run above its forecast, and how much of that has carried on into the next period.
/// Shelves empty in a busy spell, which the forecast is slow to follow.
#[derive(Default)]
struct Spell {
    /// Discounted sums.
    errors: f64,
    forecasts: f64,
    /// Sums for the regression of each error on the spell before it, both in standard deviations.
    products: f64,
    squares: f64,
}

impl Spell {
    /// What the spell would add to a forecast if all of it carried on.
    fn excess(&self, forecast: f64) -> f64 {
        forecast * (self.errors / self.forecasts.max(1e-9)).min(LARGEST_SPELL)
    }

    fn adjust(&self, forecast: f64) -> f64 {
        forecast + self.excess(forecast) * (self.products / (self.squares + DOUBT_OF_SPELLS)).clamp(0.0, 1.0)
    }

    fn observe(&mut self, keep: f64, forecast: Total, error: f64) {
        let (excess, variance) = (self.excess(forecast.mean), forecast.variance.max(1e-9));
        (self.products, self.squares) =
            (self.products + excess * error / variance, self.squares + excess * excess / variance);
        (self.errors, self.forecasts) = (keep * self.errors + error, keep * self.forecasts + forecast.mean);
    }
}

/// One series, as far as it has been completed.
struct Completed<'a> {
    stock_outs: &'a [StockOut],
    /// Unknown where a period had no stock at all, and so says nothing.
    means: Vec<f64>,
    draws: Vec<f64>,
    lost: Vec<(usize, f64)>,
    errors: WindowErrors,
    spell: Spell,
    is_whole: bool,
}

struct Completion<'a> {
    frequency: Frequency,
    /// What is left of a spell after one period.
    spell_kept: f64,
    series: Vec<Completed<'a>>,
    pool: VarianceFit,
    /// The pool's function, as it stood at each judged origin so far.
    pooled: Vec<VarianceFunction>,
}

impl Completion<'_> {
    /// Gives the units that the level should learn from besides the sales, or NaN if it should pass the period over.
    fn complete(&mut self, series: usize, period: usize, forecast: f64) -> f64 {
        let judged = period / self.frequency.stride();
        if judged == self.pooled.len() {
            self.pool.age(keep(self.frequency));
            self.pooled.push(self.pool.function());
        }
        let (own, pooled) = (&mut self.series[series], self.pooled[judged]);
        let sold = own.draws[period];
        if sold.is_nan() {
            return 0.0;
        }
        own.is_whole &= sold.fract() == 0.0;
        let usual = Total::new(forecast, own.errors.variance(pooled, forecast), own.is_whole);
        if let Ok(nth) = own.stock_outs.binary_search_by_key(&period, |out| out.period) {
            let out = own.stock_outs[nth];
            let (mean, draw) = out.demand(sold, Total::new(own.spell.adjust(forecast), usual.variance, own.is_whole));
            own.means[period] = if sold == 0.0 && out.share.is_none() { f64::NAN } else { mean };
            own.draws[period] = draw;
            own.lost.push((period, mean - sold));
        }
        if forecast > 0.0 {
            let error = own.errors.observe(pooled, forecast, own.draws[period]);
            own.spell.observe(self.spell_kept, usual, error);
            self.pool.observe(pooled, forecast, error);
        }
        own.means[period] - sold
    }
}

impl Forecasts<'static> {
    /// As [`Forecasts::fit`], for sales that stock-outs have cut short. Each series' are in the order of their periods.
    pub fn fit_with_stock_outs(frequency: Frequency, sales: &[&[f64]], stock_outs: &[Vec<StockOut>]) -> Self {
        Self::fit_in_context(frequency, sales, stock_outs, &Context::default())
    }

    /// As [`Self::fit_with_stock_outs`], with the series' drivers and categories.
    pub fn fit_in_context(
        frequency: Frequency,
        sales: &[&[f64]],
        stock_outs: &[Vec<StockOut>],
        context: &Context,
    ) -> Self {
        if stock_outs.iter().all(Vec::is_empty) {
            return Forecasts::learn(frequency, sales, context, None).into_owned();
        }
        let series = sales.iter().zip(stock_outs).map(|(sold, stock_outs)| Completed {
            stock_outs,
            means: sold.to_vec(),
            draws: sold.to_vec(),
            lost: Vec::new(),
            errors: WindowErrors::of_each_period(frequency),
            spell: Spell::default(),
            is_whole: true,
        });
        let pool = VarianceFit::default();
        let mut completion = Completion {
            frequency,
            spell_kept: decay(SPELL_MEMORY[usize::from(frequency != Frequency::Daily)]),
            series: series.collect(),
            pooled: vec![pool.function()],
            pool,
        };
        Forecasts::learn(
            frequency,
            sales,
            context,
            Some(&mut |series, period, mean| completion.complete(series, period, mean)),
        );
        // Seasons and spikes are judged before a pass, so a second one is needed for them to see the whole demand.
        let means: Vec<&[f64]> = completion.series.iter().map(|own| &own.means[..]).collect();
        let Forecasts { calendar, fitted, lifts, .. } = Forecasts::learn(frequency, &means, context, None);
        let (sales, lost) = completion.series.into_iter().map(|own| (Sold::Shared(own.draws.into()), own.lost)).unzip();
        Self { sales, lost, calendar, fitted, lifts }
    }
}

impl Forecasts<'_> {
    /// A series' sales, with a draw of the demand in place of each period that sold out.
    pub fn demand(&self, series: usize) -> &[f64] {
        &self.sales[series]
    }

    /// Each period that sold out, with the units that are expected to have been lost in it.
    pub fn lost_sales(&self, series: usize) -> &[(usize, f64)] {
        self.lost.get(series).map_or(&[], Vec::as_slice)
    }
}
