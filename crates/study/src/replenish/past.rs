//! The past as it looked from each review, and the replays of it that workers run.

use super::adjustments::moved;
use super::forecast::frequency;
use super::levels::Outlook;
use super::margin::{Evidence, Margins};
use super::points::{Point, Series, points};
use super::replay::{Replay, Replayed, Row, Trial};
use crate::evaluate::Executor;
use crate::policy::parts;
use crate::{Error, Shard};
use echelon_forecast::{Forecasts, Window};
use echelon_model::{Distribution, Period, Policy, Scenario, Valid};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Stock points in one job: enough to be worth sending, and few enough for its tallies to stay small.
const BUNDLE: usize = 100;

/// The part of the history that is replayed. It ends today, and is tallied in spans of a week or a month.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Timetable {
    pub period: Period,
    /// Of the history.
    pub first_period: usize,
    pub spans: usize,
}

impl Timetable {
    fn new(period: Period, periods: usize) -> Self {
        let blank = Self { period, first_period: 0, spans: 0 };
        let each = (blank.span_days() / period.days()) as usize;
        // Older spans would weigh next to nothing in any margin that is reported.
        let spans = (periods / each).min(blank.most_reported() + 4 * blank.spans_in_memory());
        Self { first_period: periods - spans * each, spans, ..blank }
    }

    pub fn span(self) -> Period {
        if self.period == Period::Day { Period::Week } else { self.period }
    }

    fn weeks_or_months(self, weeks: usize, months: usize) -> usize {
        if self.period == Period::Month { months } else { weeks }
    }

    pub fn span_days(self) -> u32 {
        self.span().days()
    }

    pub fn days(self) -> u32 {
        self.spans as u32 * self.span_days()
    }

    /// The half-life of a span's say in the margin.
    pub fn spans_in_memory(self) -> usize {
        self.weeks_or_months(13, 6)
    }

    /// Half a year, after which the ladder starts afresh.
    pub fn spans_in_run(self) -> usize {
        self.weeks_or_months(26, 6)
    }

    /// Fewer can neither set a margin nor test one.
    pub fn least_spans(self) -> usize {
        self.weeks_or_months(6, 4)
    }

    pub fn most_reported(self) -> usize {
        self.weeks_or_months(52, 24)
    }

    /// A run may begin with any span, so its reviews fall on multiples of so many days.
    pub fn review_grid(self, stock: &echelon_model::Stock) -> u32 {
        let review_every = if stock.review_on.is_empty() { stock.review_every } else { 1 };
        (1..=self.span_days())
            .rfind(|&days| self.span_days().is_multiple_of(days) && review_every.is_multiple_of(days))
            .unwrap_or(1)
    }

    /// How many periods of the history are known on a day of the replay.
    pub fn origin(self, day: u32) -> usize {
        self.first_period + (day / self.period.days()) as usize
    }
}

pub struct Past<'a> {
    pub valid: &'a Valid,
    pub series: &'a [Series],
    pub forecasts: Forecasts<'a>,
    pub timetable: Timetable,
    /// These four are by row of `stock`.
    pub points: Vec<Option<Point>>,
    pub covers: Vec<Range<u32>>,
    /// Whether any demand that is not 0, or any history, reaches the row.
    pub is_asked: Vec<bool>,
    /// For each day on the grid of its reviews, and then for today.
    pub outlooks: Vec<Vec<Outlook>>,
    bundles: Vec<[Vec<usize>; 2]>,
    seed: u64,
}

impl<'a> Past<'a> {
    pub fn new(valid: &'a Valid, series: &'a [Series], seed: u64) -> Self {
        let (scenario, histories) = (valid.scenario(), series.iter().map(|own| &*own.history).collect::<Vec<_>>());
        let forecasts = Forecasts::fit(frequency(scenario.period), &histories);
        let (timetable, points) = (Timetable::new(scenario.period, forecasts.periods()), points(valid, series));
        let (covers, period_days) = (valid.covers(), f64::from(scenario.period.days()));
        let planned = || points.iter().enumerate().filter_map(|(row, point)| Some((row, point.as_ref()?)));
        let window = |(row, point): (usize, &Point)| {
            let reviews = (0..=timetable.days()).step_by(timetable.review_grid(&scenario.stock[row]) as usize);
            let origins = reviews.map(|day| timetable.origin(day)).chain([forecasts.periods()]);
            let [from, to] = [covers[row].start, covers[row].end].map(|days| f64::from(days) / period_days);
            Window::of_sum(point.series.clone(), from, to, origins.collect())
        };
        let windows: Vec<Window> = planned().map(window).collect();
        let mut outlooks = vec![Vec::new(); points.len()];
        for (((row, point), window), totals) in planned().zip(&windows).zip(forecasts.totals(&windows)) {
            let days =
                if point.rule.sells { f64::from(valid.lead_days(row).clamp(1, covers[row].end) - 1) } else { 0.0 };
            let daily = |origin: usize| {
                let sums = point.series.iter().map(|&series| forecasts.sum(series, origin, 0.0, days / period_days));
                sums.sum::<f64>() / days.max(1.0)
            };
            let outlook = |(total, &origin)| Outlook { total, daily: daily(origin) };
            outlooks[row] = totals.into_iter().zip(&window.origins).map(outlook).collect();
            let adjusted = point.series.iter().any(|&own| series[own].changes.alter_forecast());
            if let Some(today) = outlooks[row].last_mut().filter(|_| adjusted) {
                let sum = |days: Range<u32>| {
                    let on = |own: usize, day: u32| {
                        let ahead = (day / scenario.period.days()) as usize;
                        series[own].changes.forecast(ahead, forecasts.mean(own, forecasts.periods(), ahead))
                            / period_days
                    };
                    days.flat_map(|day| point.series.iter().map(move |&own| (own, day)))
                        .map(|(own, day)| on(own, day))
                        .sum::<f64>()
                };
                *today = Outlook {
                    total: moved(today.total, sum(covers[row].clone())),
                    daily: sum(0..days as u32) / days.max(1.0),
                };
            }
        }
        let asking = scenario.demand.iter().zip(valid.demand());
        let asking = asking.filter(|(demand, links)| links.sales.is_some() || demand.quantity.mean() > 0.0);
        let asked = valid.with_all_sources(asking.flat_map(|(_, links)| links.sources().map(|source| source.0)));
        let is_asked = (0..points.len()).map(|row| asked.contains(&row)).collect();
        let bundles = parts::bundles(valid, BUNDLE);
        Self { valid, series, forecasts, timetable, points, covers, is_asked, outlooks, bundles, seed }
    }

    /// What a planned row of `stock` expects at today's review.
    pub fn today(&self, row: usize) -> Option<Outlook> {
        self.outlooks[row].last().copied()
    }

    pub fn set_levels(&self, scenario: &mut Scenario, margins: &Margins) {
        for (row, stock) in scenario.stock.iter_mut().enumerate() {
            let Some((Point { rule, .. }, outlook)) = self.points[row].as_ref().zip(self.today(row)) else { continue };
            let [levels] = rule.levels(outlook, [margins.today(rule.aim)]);
            let policy = match levels.top > levels.trigger {
                true => Policy::MinMax { reorder_point: levels.trigger, order_up_to: levels.top },
                false => Policy::BaseStock { level: levels.top },
            };
            stock.limits.retain(|parameter, _| policy.get(*parameter).is_some());
            (stock.policy, stock.follows_forecast) = (policy, true);
        }
    }

    pub fn fits(&self, evidence: &[Evidence]) -> bool {
        evidence.len() == self.bundles.len() && evidence.iter().all(|bundle| bundle.0.len() == self.timetable.spans)
    }

    /// By bundle of the shard.
    pub async fn evidence(
        &self,
        shard: Shard,
        workers: &impl Executor<Replay>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Vec<Evidence>, Error> {
        Ok(self.replay(shard, None, workers, progress).await?.into_iter().map(|replayed| replayed.evidence).collect())
    }

    /// By bundle, each with its rows of `stock`.
    pub async fn trials(
        &self,
        margins: &Margins,
        workers: &impl Executor<Replay>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Vec<(&[usize], Trial)>, Error> {
        let replayed = self.replay(Shard::WHOLE, Some(margins), workers, progress).await?;
        Ok(self.bundles.iter().zip(replayed).map(|([stock, _], replayed)| (&stock[..], replayed.trial)).collect())
    }

    async fn replay(
        &self,
        shard: Shard,
        margins: Option<&Margins>,
        workers: &impl Executor<Replay>,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Vec<Replayed>, Error> {
        let own: Vec<_> = self.bundles.iter().enumerate().filter(|(index, _)| shard.has(*index)).collect();
        let mut all = Vec::new();
        for wave in own.chunks(workers.size()) {
            let tasks = wave.iter().map(|(_, [stock, demand])| self.job(stock, demand, margins));
            for replayed in workers.execute(None, tasks.collect()).await? {
                all.push(replayed.map_err(Error::Worker)?);
            }
            progress(all.len() as f64 / own.len() as f64);
        }
        Ok(all)
    }

    /// The bundle as it was: with empty shelves, and with no events or patterns but what its sales show.
    fn job(&self, stock: &[usize], demand: &[usize], margins: Option<&Margins>) -> Replay {
        let mut scenario = parts::extract(self.valid, stock, demand, &[]);
        (scenario.start, scenario.warm_up_days, scenario.lots) = (scenario.date_of(1), 0, Vec::new());
        (scenario.events, scenario.patterns, scenario.open_orders, scenario.sales) = Default::default();
        let series_of = |row: &usize| self.series.binary_search_by_key(row, |series| series.demand).ok();
        let sales: Vec<_> = demand.iter().map(|row| Some(self.series[series_of(row)?].history.clone())).collect();
        for (demand, sales) in scenario.demand.iter_mut().zip(&sales) {
            demand.backorders = 0.0;
            sales.iter().for_each(|_| demand.quantity = Distribution::Constant(0.0));
        }
        let row = |(&row, own): (&usize, &mut echelon_model::Stock)| {
            let point = self.points[row].as_ref()?;
            (own.opening, own.follows_forecast, own.policy) = (Some(0.0), true, Policy::BaseStock { level: 0.0 });
            own.limits.clear();
            let place = |&series: &usize| demand.iter().position(|&row| row == self.series[series].demand);
            let chain = self.valid.upwards_from(row);
            Some(Row {
                rule: point.rule,
                demand: point.series.iter().filter_map(place).collect(),
                outlooks: self.outlooks[row].clone(),
                days_to_stock: chain
                    .map(|row| self.valid.lead_days(row).saturating_add(self.valid.scenario().stock[row].review_days()))
                    .fold(0, u32::saturating_add),
            })
        };
        let rows = stock.iter().zip(&mut scenario.stock).map(row).collect();
        Replay { scenario, rows, sales, timetable: self.timetable, margins: margins.cloned(), seed: self.seed }
    }
}
