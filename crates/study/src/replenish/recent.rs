//! How the latest sales compare with what had been forecast for them.

use super::forecast::to_digits;
use super::past::Past;
use super::points::Point;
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
    pub(super) fn has_broken(&self) -> bool {
        let (low, high) = (self.sold.min(self.expected), self.sold.max(self.expected));
        !(self.range.0..=self.range.1).contains(&self.sold) && high >= (LEAST_FACTOR * low).max(low + LEAST_UNITS)
    }
}

pub(super) fn recent(past: &Past, row: usize) -> Option<Recent> {
    let (point, timetable) = (past.points[row].as_ref().filter(|point| point.rule.sells)?, past.timetable);
    let days = timetable.span_days() * if timetable.period == Period::Month { 2 } else { 4 };
    let day = timetable.days().checked_sub(days)?;
    let usual = past.outlooks[row][(day / timetable.review_grid(&past.valid.scenario().stock[row])) as usize].total;
    let (origin, mut sold, mut expected) = (timetable.origin(day), 0.0, 0.0);
    for &series in &point.series {
        for (ahead, units) in
            past.series[series].history[origin..].iter().enumerate().filter(|(_, units)| !units.is_nan())
        {
            (sold, expected) = (sold + units, expected + past.forecasts.mean(series, origin, ahead));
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

pub(super) fn idle_days(past: &Past, point: &Point) -> Option<u32> {
    let idle = |&series: &usize| {
        let history = &past.series[series].history;
        let last = history.iter().rposition(|&units| units > 0.0).map(|period| period + 1);
        // Periods without stock say nothing of demand.
        let since = last.or(history.iter().position(|units| !units.is_nan()))?;
        Some(history[since..].iter().filter(|units| !units.is_nan()).count() as u32 * past.timetable.period.days())
    };
    point.series.iter().filter_map(idle).min()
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

pub(super) fn last_forecast(scenario: &Scenario, past: &Past) -> Option<LastForecast> {
    let periods = scenario.sales.iter().map(|sales| sales.expected.len()).max().filter(|&periods| periods > 0)?;
    let (mut misses, mut naive_missed_by) = (Vec::new(), 0.0);
    for series in past.series {
        let (sales, server) = (&scenario.sales[series.sales], past.valid.demand()[series.demand].source.stock());
        let pairs = sales.history.iter().rev().zip(sales.expected.iter().rev()).filter(|(sold, _)| !sold.is_nan());
        let (count, sold, expected) =
            pairs.fold((0, 0.0, 0.0), |sums, (sold, expected)| (sums.0 + 1, sums.1 + sold, sums.2 + expected));
        if let Some(item) = server.filter(|_| count > 0) {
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
