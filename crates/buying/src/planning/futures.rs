//! Today's forecasts and their past errors, in the form that a scenario keeps and the simulator draws from.

use super::fitted::Fitted;
use super::past::{Past, Series};
use crate::numbers::to_digits;
use crate::plan::SeriesPlan;
use echelon_forecast::Window;
use echelon_model::{Distribution, Period, Values};

/// Where the buyer foretells so many times what past sales would, those no longer give the demand's distribution.
const MOST_TIMES_THE_BASELINE: f64 = 20.0;
/// As a share of the base.
const LEAST_PART: f64 = 0.02;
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

/// For a simulation of so many days. What the forecast is made of is left to [`parts`].
pub fn of(past: &Past, series: &Series, days: u32) -> SeriesPlan {
    let (scenario, forecasts) = (past.valid.scenario(), &past.fitted.forecasts);
    let (today, period_days, links) =
        (forecasts.periods(), scenario.period.days(), &past.valid.demand()[series.demand]);
    let above = past.valid.with_all_sources(links.sources().map(|source| source.0));
    let longest = above.into_iter().map(|row| past.covers[row].end).max().unwrap_or(0);
    let [of_plan, horizon] =
        [scenario.warm_up_days + scenario.days, days].map(|days| (days + longest).div_ceil(period_days) as usize);
    let baseline: Vec<f64> =
        (0..horizon.max(of_plan)).map(|ahead| forecasts.mean(series.fitted, today, ahead)).collect();
    let adjusted: Vec<f64> =
        baseline.iter().enumerate().map(|(ahead, &units)| series.changes.forecast(ahead, units)).collect();
    // The factors are rounded. So a longer simulation keeps the plan's mean, or it would order a unit more or less today.
    let averaged = if adjusted[..of_plan].iter().any(|&units| units > 0.0) { of_plan } else { adjusted.len() };
    let [usual, foretold] = [&baseline, &adjusted]
        .map(|means| to_digits(means[..averaged].iter().sum::<f64>() / (averaged as f64 * f64::from(period_days)), 4));
    // The baseline sets the mean, so that an adjustment changes nothing but the factors of its own dates.
    let daily = if foretold > MOST_TIMES_THE_BASELINE * usual { foretold } else { usual };
    let sales = &scenario.sales[series.sales];
    let mut lost = vec![0.0; today];
    forecasts.lost_sales(series.fitted).iter().for_each(|&(period, units)| lost[period] = to_digits(units, 3));
    let mut plan = SeriesPlan {
        site: sales.site.clone(),
        product: sales.product.clone(),
        quantity: Distribution::Constant(0.0),
        lost: Values::without_leading_zeros(lost),
        forecast: Values::default(),
        baseline: Values::default(),
        errors: Values::default(),
        parts: Vec::new(),
    };
    if daily == 0.0 {
        return plan;
    }
    // Levels are set afresh at every review, so the forecast that a day's sales meet is about half a cover old.
    let age = links.source.stock().map_or(0, |row| past.covers[row].end / period_days / 2) as usize;
    let mean = daily * f64::from(period_days);
    let ratio = |period: usize| {
        let expected = forecasts.mean(series.fitted, period.checked_sub(age)?, age);
        // A sale against next to no forecast is not taken to be a hundredfold of any other.
        let ratio = 1.0 + (series.history[period] - expected) / expected.max(mean / 2.0);
        (expected > 0.0 && !ratio.is_nan()).then_some(ratio)
    };
    let ratios = completed((today - errors_kept(scenario.period, today)..today).map(ratio).collect());
    let next = forecasts.totals_with(&past.fitted.pooled, &Window::ahead(series.fitted, 1.0, vec![today])).0[0];
    let variance = match ratios.len() {
        0 => next.variance * mean / next.mean.max(1e-9),
        count => mean * mean * ratios.iter().map(|ratio| (ratio - 1.0) * (ratio - 1.0)).sum::<f64>() / count as f64,
    };
    plan.quantity = distribution(daily, variance / f64::from(period_days), next.is_whole);
    let spread = (plan.quantity.variance() * f64::from(period_days)).sqrt().max(1e-9);
    let factors =
        |means: &[f64]| means.iter().map(|units| (units / mean * 1000.0).round() / 1000.0).collect::<Values>();
    plan.forecast = factors(&adjusted);
    plan.baseline = Some(factors(&baseline)).filter(|baseline| *baseline != plan.forecast).unwrap_or_default();
    plan.errors = ratios.iter().map(|ratio| ((ratio - 1.0) * mean / spread * 100.0).round() / 100.0 + 0.0).collect();
    plan
}

/// The base comes first. A season or a driver that moves next to nothing is left out.
pub fn parts(past: &Past, series: &Series) -> Vec<(String, Values)> {
    let (Fitted { forecasts, drivers, timetable, .. }, fitted) = (&*past.fitted, series.fitted);
    let (today, each) = (forecasts.periods(), (timetable.span_days() / timetable.period.days()) as usize);
    let names =
        ["Base", "Season"].into_iter().chain(drivers.names.iter().map(String::as_str)).chain(["Holidays and events"]);
    let periods = crate::chart::steps_ahead(timetable.span()) * each;
    let (baseline, mut steps): (Vec<f64>, _) =
        ((0..periods).map(|ahead| forecasts.mean(fitted, today, ahead)).collect(), Vec::new());
    for (step, means) in baseline.chunks_exact(each).enumerate() {
        let mut units = vec![0.0; 2 + forecasts.drivers_in_use().len()];
        units[0] = forecasts.base(fitted, today, step * each + each / 2) * each as f64;
        units[1] = -units[0];
        for (ahead, &mean) in (step * each..).zip(means) {
            let factors = forecasts.driver_factors(fitted, today, ahead);
            let mut so_far = mean / factors.iter().product::<f64>();
            units[1] += so_far;
            for (part, factor) in units[2..].iter_mut().zip(factors) {
                (*part, so_far) = (*part + so_far * (factor - 1.0), so_far * factor);
            }
        }
        steps.push(units);
    }
    let matters =
        |nth: usize| steps.iter().any(|units| units.get(nth).is_some_and(|part| part.abs() > LEAST_PART * units[0]));
    let part = |(nth, name): (usize, &str)| {
        (name.into(), steps.iter().map(|units| (units[nth] * 1e3).round() / 1e3).collect())
    };
    names.enumerate().filter(|own| matters(own.0)).map(part).collect()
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
