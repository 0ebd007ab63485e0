//! What has really happened since the plan began: the service got, the stock held, and demand against the forecast.

use super::past::Past;
use super::verdict::{Verdict, is_near_miss};
use crate::checkpoint;
use crate::numbers::to_digits;
use echelon_model::{Checkpoint, Date, Scenario};
use serde::{Deserialize, Serialize};

/// Until so many days have passed, the shelves still hold what was bought before the plan.
const SETTLING_DAYS: i64 = 28;
/// An alarm needs so many updates in a row on one side of the forecast, and by this share in all.
const STREAK: usize = 4;
const LEAST_DRIFT: f64 = 0.1;

/// Lost sales are estimated from the periods that sold out. Nothing else in it is simulated.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LiveScore {
    /// The day of the first plan.
    pub since: Date,
    /// `Untested` in the first four weeks, without a target, and without stock counts.
    pub verdict: Verdict,
    pub target: Option<f64>,
    /// The share of demand that was sold. `None` without stock counts, since an empty shelf then goes unseen.
    pub fill_rate: Option<f64>,
    pub sold: f64,
    pub lost: f64,
    /// Over the updates.
    pub mean_stock: Option<f64>,
    pub mean_stock_value: Option<f64>,
    /// Demand as a share of its forecast.
    pub against_forecast: Option<f64>,
    /// If demand has kept to one side of the forecast: for how many updates in a row, and its share of the forecast.
    pub drift: Option<(usize, f64)>,
    /// From each update to the next, the oldest first.
    pub spans: Vec<LiveSpan>,
}

/// The time up to one update.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LiveSpan {
    /// Its last day.
    pub date: Date,
    pub forecast: Option<f64>,
    pub sold: f64,
    pub lost: f64,
    /// At its end.
    pub stock: Option<f64>,
    pub stock_value: Option<f64>,
}

/// `None` before the first update.
pub fn of(facts: &Scenario, pasts: &[&Past], target: Option<f64>) -> Option<LiveScore> {
    facts.checkpoints.first()?;
    let today = checkpoint::of_stock(facts)?;
    let mut updates: Vec<&Checkpoint> = facts.checkpoints.iter().filter(|earlier| earlier.date < today.date).collect();
    updates.sort_by_key(|earlier| earlier.date);
    updates.dedup_by_key(|earlier| earlier.date);
    let since = updates.first()?.date;
    updates.push(&today);
    let periods_since =
        |date: Date| (1..).take_while(|&back| facts.period.after(today.date.plus(1), -back) > date).count();
    // By period, the latest first.
    let mut sums = vec![(0.0, 0.0); periods_since(since)];
    for (past, series) in pasts.iter().flat_map(|past| past.series.iter().map(move |series| (past, series))) {
        let (sold, forecasts) =
            (past.valid.scenario().sales[series.sales].history.iter().rev(), &past.fitted.forecasts);
        sums.iter_mut().zip(sold).filter(|(_, units)| !units.is_nan()).for_each(|(sum, units)| sum.0 += units);
        for (period, units) in forecasts.lost_sales(series.fitted).iter().filter(|_| !series.changes.is_discontinued())
        {
            sums.get_mut(forecasts.periods() - 1 - period).into_iter().for_each(|sum| sum.1 += units);
        }
    }
    let span = |pair: &[&Checkpoint]| {
        let (&Checkpoint { date, forecast, stock, stock_value, .. }, before) = (pair[1], pair[0].date);
        let periods = &sums[periods_since(date)..periods_since(before)];
        let (sold, lost) = periods.iter().fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
        LiveSpan { date, forecast, sold: to_digits(sold, 6), lost: to_digits(lost, 3), stock, stock_value }
    };
    Some(LiveScore::new(since, updates.windows(2).map(span).collect(), target))
}

impl LiveSpan {
    pub fn demand(&self) -> f64 {
        self.sold + self.lost
    }

    /// Whether an empty shelf would have been noticed. Without a stock count it would not.
    pub fn saw_the_stock(&self) -> bool {
        self.stock.is_some() || self.lost > 0.0
    }
}

/// Of the spans that had a forecast.
fn against_forecast(spans: &[LiveSpan]) -> Option<f64> {
    let pairs = spans.iter().filter_map(|span| Some((span.demand(), span.forecast?)));
    let (demand, forecast) = pairs.fold((0.0, 0.0), |sums, own| (sums.0 + own.0, sums.1 + own.1));
    (forecast > 0.0).then(|| demand / forecast)
}

fn drift(spans: &[LiveSpan]) -> Option<(usize, f64)> {
    let is_above = |span: &LiveSpan| span.forecast.map(|forecast| span.demand() > forecast);
    let side = is_above(spans.last()?)?;
    let streak = spans.iter().rev().take_while(|span| is_above(span) == Some(side)).count();
    let share = against_forecast(&spans[spans.len() - streak..])?;
    (streak >= STREAK && (share - 1.0).abs() >= LEAST_DRIFT).then_some((streak, share))
}

impl LiveScore {
    fn new(since: Date, spans: Vec<LiveSpan>, target: Option<f64>) -> Self {
        let sum = |units: fn(&LiveSpan) -> f64| to_digits(spans.iter().map(units).sum(), 6);
        let mean = |amount: fn(&LiveSpan) -> Option<f64>| {
            let known: Vec<f64> = spans.iter().filter_map(amount).collect();
            (!known.is_empty()).then(|| to_digits(known.iter().sum::<f64>() / known.len() as f64, 4))
        };
        let seen = spans.iter().filter(|span| span.saw_the_stock());
        let (sold, demand) = seen.fold((0.0, 0.0), |sums, span| (sums.0 + span.sold, sums.1 + span.demand()));
        let fill_rate = (demand > 0.0).then(|| sold / demand);
        let has_settled = spans.last().is_some_and(|span| span.date.days_since(since) >= SETTLING_DAYS);
        let verdict = match fill_rate.zip(target).filter(|_| has_settled) {
            None => Verdict::Untested,
            Some((filled, target)) if filled >= target => Verdict::Held,
            Some((filled, target)) if is_near_miss(filled, target) => Verdict::Close,
            Some(_) => Verdict::Missed,
        };
        Self {
            since,
            verdict,
            target,
            fill_rate,
            sold: sum(|span| span.sold),
            lost: sum(|span| span.lost),
            mean_stock: mean(|span| span.stock),
            mean_stock_value: mean(|span| span.stock_value),
            against_forecast: against_forecast(&spans),
            drift: drift(&spans),
            spans,
        }
    }
}
