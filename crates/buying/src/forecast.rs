//! Forecasts by themselves, with no stock in view.

use crate::RecordedSales;
use crate::inputs::drivers::Drivers;
use crate::inputs::recorded::fit;
use crate::numbers::to_digits;
use echelon_forecast::Window;
use echelon_model::{Adjustment, Date, Driver, Period, Values};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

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
    let recorded =
        |(name, units): &(String, Values)| RecordedSales::new(name.clone(), units.clone(), Values::default());
    forecast_demand(&series.iter().map(recorded).collect::<Vec<_>>(), period, start, horizon)
}

/// As [`forecast`], with the sales of each period that sold out as a lower bound.
pub fn forecast_demand(series: &[RecordedSales], period: Period, start: Option<Date>, horizon: usize) -> Forecast {
    forecast_with_drivers(series, (&[], &[]), period, start, horizon)
}

/// As [`forecast_demand`], with past drivers and a calendar of those to come.
pub fn forecast_with_drivers(
    series: &[RecordedSales],
    (drivers, calendar): (&[Driver], &[Adjustment]),
    period: Period,
    start: Option<Date>,
    horizon: usize,
) -> Forecast {
    let forecasts = fit(series, period, &Drivers::of(series, drivers, calendar, period, start).context);
    let today = forecasts.periods();
    let windows: Vec<Window> =
        (0..series.len()).map(|index| Window::ahead(index, horizon as f64, vec![today])).collect();
    let series =
        series.iter().zip(forecasts.totals(&windows)).enumerate().map(|(index, (own, totals))| SeriesForecast {
            name: own.name.clone(),
            mean: (0..horizon).map(|ahead| to_digits(forecasts.mean(index, today, ahead), 6)).collect(),
            total: PROBABILITIES
                .map(|probability| (probability.to_string(), to_digits(totals[0].quantile(probability), 6)))
                .into(),
        });
    Forecast { period, start, horizon, series: series.collect() }
}
