//! How the latest sales compare with what had been forecast for them.

use super::past::Past;
use super::points::Point;
use super::service::CoverForecast;
use crate::numbers::to_digits;
use echelon_forecast::Total;
use echelon_model::{Period, Scenario};
use serde::{Deserialize, Serialize};

/// A break is rarer than this on either side, so that a thousand steady items raise a handful.
const RARITY: f64 = 0.0025;
/// And it is at least so many times more or less, and so many units.
const LEAST_FACTOR: f64 = 1.5;
const LEAST_UNITS: f64 = 5.0;

/// An item's last four weeks, or two months.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Recent {
    pub days: u32,
    pub sold: f64,
    /// As forecast before them.
    pub expected: f64,
    /// The least and the most that chance would explain.
    pub range: (f64, f64),
}

impl Recent {
    pub(crate) fn has_broken(&self) -> bool {
        let (low, high) = (self.sold.min(self.expected), self.sold.max(self.expected));
        !(self.range.0..=self.range.1).contains(&self.sold) && high >= (LEAST_FACTOR * low).max(low + LEAST_UNITS)
    }
}

pub(crate) fn recent(past: &Past, row: usize) -> Option<Recent> {
    let (point, timetable) =
        (past.points[row].as_ref().filter(|point| point.rule.levels.sells)?, past.fitted.timetable);
    let days = timetable.span_days() * if timetable.period == Period::Month { 2 } else { 4 };
    let day = timetable.days().checked_sub(days)?;
    let review = day / timetable.review_grid(&past.valid.scenario().stock[row]);
    let usual = CoverForecast::from(past.forecasts[row].as_ref()?.by_review[review as usize]).total;
    let (origin, mut sold, mut expected) = (timetable.origin(day), 0.0, 0.0);
    for &(series, each) in &point.series {
        for (ahead, units) in
            past.recorded(series).while_in_stock()[origin..].iter().enumerate().filter(|(_, units)| !units.is_nan())
        {
            (sold, expected) = (
                sold + each * units,
                expected + each * past.fitted.forecasts.mean(past.series[series].fitted, origin, ahead),
            );
        }
    }
    // What was not expected to sell is a launch, and has no forecast to break from.
    let ratio = (usual.mean > 1e-9 && expected > 1e-9).then(|| expected / usual.mean)?;
    let total = Total::new(expected, usual.variance * ratio * ratio.sqrt().max(1.0), usual.is_whole);
    Some(Recent {
        days,
        sold,
        expected: to_digits(expected, 3),
        range: (total.quantile(RARITY), total.quantile(1.0 - RARITY)),
    })
}

pub(crate) fn idle_days(past: &Past, point: &Point) -> Option<u32> {
    let idle = |&(series, _): &(usize, f64)| {
        let history = past.recorded(series).while_in_stock();
        let last = past.recorded(series).units.iter().rposition(|&units| units > 0.0).map(|period| period + 1);
        // Periods without stock say nothing of demand.
        let since = last.or(history.iter().position(|units| !units.is_nan()))?;
        Some(
            history[since..].iter().filter(|units| !units.is_nan()).count() as u32
                * past.fitted.timetable.period.days(),
        )
    };
    point.series.iter().filter_map(idle).min()
}

/// What all its customers bought in the last year, scaled up from a history that is shorter but at least a quarter.
pub(crate) fn sold_last_year(past: &Past, point: &Point) -> Option<f64> {
    let periods = (364 / past.fitted.timetable.period.days()) as usize;
    let yearly = |&(series, each): &(usize, f64)| {
        let known = || past.recorded(series).units.iter().rev().take(periods).filter(|units| !units.is_nan());
        (4 * known().count() >= periods).then(|| each * known().sum::<f64>() * periods as f64 / known().count() as f64)
    };
    point.series.iter().map(yearly).sum::<Option<f64>>().map(|units| to_digits(units, 3))
}

/// How the forecast of the last plan did on the sales that have come in since.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LastForecast {
    /// How many came in.
    pub periods: usize,
    pub period: Period,
    pub expected: f64,
    pub sold: f64,
    /// Each item's miss, up or down, added up.
    pub missed_by: f64,
    /// The same if each had been expected to sell as in the periods just before.
    pub naive_missed_by: f64,
    /// The largest first.
    pub misses: Vec<Miss>,
}

/// One item of a [`LastForecast`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Miss {
    /// Its place among the items.
    pub item: usize,
    pub expected: f64,
    pub sold: f64,
}

const MOST_MISSES: usize = 5;

pub(crate) fn last_forecast(scenario: &Scenario, pasts: &[&Past]) -> Option<LastForecast> {
    let periods = scenario.sales.iter().map(|sales| sales.expected.len()).max().filter(|&periods| periods > 0)?;
    let (mut misses, mut naive_missed_by) = (Vec::new(), 0.0);
    for (past, series) in pasts.iter().flat_map(|past| past.series.iter().map(move |series| (past, series))) {
        let (sales, server) =
            (&past.valid.scenario().sales[series.sales], past.valid.demand()[series.demand].source.stock());
        let pairs = sales.history.iter().rev().zip(sales.expected.iter().rev()).filter(|(sold, _)| !sold.is_nan());
        let (count, sold, expected) =
            pairs.fold((0, 0.0, 0.0), |sums, (sold, expected)| (sums.0 + 1, sums.1 + sold, sums.2 + expected));
        if let Some(item) = server.filter(|_| count > 0).map(|row| past.bundle.stock_rows[row]) {
            let before = sales.history.iter().rev().skip(sales.expected.len()).filter(|units| !units.is_nan());
            naive_missed_by += (before.take(count).sum::<f64>() - sold).abs();
            misses.push(Miss { item, sold, expected: to_digits(expected, 3) });
        }
    }
    let (size, sum) = (
        |miss: &Miss| (miss.sold - miss.expected).abs(),
        |part: &dyn Fn(&Miss) -> f64| to_digits(misses.iter().map(part).sum(), 4),
    );
    let (expected, sold, missed_by) = (sum(&|miss| miss.expected), sum(&|miss| miss.sold), sum(&size));
    misses.sort_by(|a, b| size(b).total_cmp(&size(a)));
    misses.truncate(MOST_MISSES);
    let naive_missed_by = to_digits(naive_missed_by, 4);
    (!misses.is_empty()).then_some(LastForecast {
        periods,
        period: scenario.period,
        expected,
        sold,
        missed_by,
        naive_missed_by,
        misses,
    })
}

/// If the coming weeks sold far more last year than is forecast for them: those sales, and that forecast.
pub(crate) fn missed_season(past: &Past, row: usize, point: &Point) -> Option<(f64, f64)> {
    const LEAST_TIMES: f64 = 3.0;
    let (forecasts, mut sold, mut forecast) = (&past.fitted.forecasts, 0.0, 0.0);
    for own in point
        .series
        .iter()
        .map(|&(series, _)| &past.series[series])
        // A kit's season is named for the kit, and not for each of its parts.
        .filter(|own| past.valid.demand()[own.demand].source.stock() == Some(row))
        .filter(|own| point.rule.levels.sells && !own.changes.is_discontinued())
    {
        for (ahead, units) in
            crate::seasons::a_year_before(&past.valid.scenario().sales[own.sales].history, past.fitted.timetable.period)
        {
            (sold, forecast) = (
                sold + units,
                forecast + own.changes.forecast(ahead, forecasts.mean(own.fitted, forecasts.periods(), ahead)),
            );
        }
    }
    (sold >= LEAST_TIMES * forecast && sold - forecast >= 4.0 * LEAST_UNITS).then(|| (sold, to_digits(forecast, 3)))
}
