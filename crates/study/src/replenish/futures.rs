//! Today's forecasts and their past errors, in the form that a scenario keeps and the simulator draws from.

use super::forecast::to_digits;
use super::past::Past;
use super::points::Series;
use echelon_forecast::Window;
use echelon_model::{Distribution, Period, Scenario};

/// Fewer errors than this say less than a distribution does.
const FEWEST_ERRORS: usize = 8;

/// How many periods of errors are kept: enough for many blocks, without making the scenario several times larger.
fn errors_kept(period: Period, periods: usize) -> usize {
    match period {
        Period::Day => periods.min(182) / 7 * 7,
        Period::Week => periods.min(104),
        _ => periods.min(36),
    }
}

pub(super) fn write(scenario: &mut Scenario, past: &Past, all: &[Series]) {
    let (forecasts, period_days) = (&past.forecasts, scenario.period.days());
    let (today, longest) = (forecasts.periods(), past.covers.iter().map(|cover| cover.end).max().unwrap_or(0));
    let horizon = (scenario.warm_up_days + scenario.days + longest).div_ceil(period_days) as usize;
    let windows: Vec<Window> = (0..all.len()).map(|index| Window::ahead(index, 1.0, vec![today])).collect();
    for ((index, series), next) in all.iter().enumerate().zip(forecasts.totals(&windows)) {
        let means: Vec<f64> =
            (0..horizon).map(|ahead| series.changes.forecast(ahead, forecasts.mean(index, today, ahead))).collect();
        let daily = to_digits(means.iter().sum::<f64>() / (horizon as f64 * f64::from(period_days)), 4);
        let (demand, sales) = (&mut scenario.demand[series.demand], &mut scenario.sales[series.sales]);
        if daily == 0.0 {
            (demand.quantity, sales.forecast, sales.errors) =
                (Distribution::Constant(0.0), Default::default(), Default::default());
            continue;
        }
        // Levels are set afresh at every review, so the forecast that a day's sales meet is about half a cover old.
        let server = past.valid.demand()[series.demand].source.stock();
        let age = server.map_or(0, |row| past.covers[row].end / period_days / 2) as usize;
        let mean = daily * f64::from(period_days);
        let ratio = |period: usize| {
            let expected = forecasts.mean(index, period.checked_sub(age)?, age);
            // A sale against next to no forecast is not taken to be a hundredfold of any other.
            let ratio = 1.0 + (series.history[period] - expected) / expected.max(mean / 2.0);
            (expected > 0.0 && !ratio.is_nan()).then_some(ratio)
        };
        let ratios = completed((today - errors_kept(scenario.period, today)..today).map(ratio).collect());
        let variance = match ratios.len() {
            0 => next[0].variance * mean / next[0].mean.max(1e-9),
            count => mean * mean * ratios.iter().map(|ratio| (ratio - 1.0) * (ratio - 1.0)).sum::<f64>() / count as f64,
        };
        demand.quantity = distribution(daily, variance / f64::from(period_days), next[0].is_whole);
        let spread = (demand.quantity.variance() * f64::from(period_days)).sqrt().max(1e-9);
        sales.forecast = means.iter().map(|units| (units / mean * 1000.0).round() / 1000.0).collect();
        sales.errors =
            ratios.iter().map(|ratio| ((ratio - 1.0) * mean / spread * 100.0).round() / 100.0 + 0.0).collect();
    }
}

/// Fills the gaps with the known ratios in turn, and scales all to average 1, so that futures average the forecast.
fn completed(ratios: Vec<Option<f64>>) -> Vec<f64> {
    let known: Vec<f64> = ratios.iter().flatten().copied().collect();
    let mut spare = known.iter().copied().cycle();
    let ratios: Vec<f64> = ratios.iter().filter_map(|ratio| ratio.or_else(|| spare.next())).collect();
    let mean = ratios.iter().sum::<f64>() / ratios.len() as f64;
    // What has all but stopped selling has no errors to scale up.
    if known.len() < FEWEST_ERRORS || mean < 0.2 {
        Vec::new()
    } else {
        ratios.iter().map(|ratio| ratio / mean).collect()
    }
}

fn distribution(mean: f64, variance: f64, is_whole: bool) -> Distribution {
    let sd = to_digits(variance.sqrt().min(99.0 * mean), 4);
    match is_whole {
        true if sd * sd > 1.01 * mean => Distribution::NegativeBinomial { mean, sd },
        true => Distribution::Poisson { mean },
        false => Distribution::Gamma { mean, sd },
    }
}
