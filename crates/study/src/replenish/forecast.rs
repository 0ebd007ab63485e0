//! Forecasts by themselves, with no stock in view.

use echelon_forecast::{Forecasts, Frequency, Window};
use echelon_model::{Date, Period, Values};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

pub(super) fn frequency(period: Period) -> Frequency {
    match period {
        Period::Week => Frequency::Weekly,
        Period::Month => Frequency::Monthly,
        _ => Frequency::Daily,
    }
}

/// The next periods of some series. This is the JSON of `echelon forecast`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Forecast {
    pub period: Period,
    /// The first day that is forecast.
    pub start: Option<Date>,
    /// In periods.
    pub horizon: usize,
    pub series: Vec<SeriesForecast>,
}

/// What one series is expected to sell.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SeriesForecast {
    pub name: String,
    /// For each period.
    pub mean: Vec<f64>,
    /// Quantiles of the sum of those periods, by their probabilities.
    pub total: BTreeMap<String, f64>,
}

const PROBABILITIES: [f64; 5] = [0.5, 0.8, 0.9, 0.95, 0.99];

/// The histories must be equally long. They end on the day before `start`.
pub fn forecast(series: &[(String, Values)], period: Period, start: Option<Date>, horizon: usize) -> Forecast {
    let forecasts = Forecasts::fit(frequency(period), &series.iter().map(|own| &*own.1).collect::<Vec<_>>());
    let today = forecasts.periods();
    let windows: Vec<Window> =
        (0..series.len()).map(|index| Window::ahead(index, horizon as f64, vec![today])).collect();
    let series =
        series.iter().zip(forecasts.totals(&windows)).enumerate().map(|(index, ((name, _), totals))| SeriesForecast {
            name: name.clone(),
            mean: (0..horizon).map(|ahead| to_digits(forecasts.mean(index, today, ahead), 6)).collect(),
            total: PROBABILITIES
                .map(|probability| (probability.to_string(), to_digits(totals[0].quantile(probability), 6)))
                .into(),
        });
    Forecast { period, start, horizon, series: series.collect() }
}

/// Rounded to so many significant digits, but never within the whole number, nor finer than a millionth.
pub(super) fn to_digits(value: f64, digits: i32) -> f64 {
    let decimals = (f64::from(digits) - 1.0 - libm::log10(value.abs().max(1e-9)).floor()).clamp(0.0, 6.0);
    let scale = libm::exp10(decimals);
    (value * scale).round() / scale + 0.0
}
