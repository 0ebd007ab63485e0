//! One bundle's past, as it looked from each review.

use super::arrivals::stated_lead_days;
use super::bundles::Bundle;
use super::classes::Class;
use super::fitted::Fitted;
use super::lateness::BySupplier;
use super::margin::Safety;
use super::points::{Point, points};
use super::replay::{Departure, Replay, ReplayedRow};
use super::service::{CoverForecast, Group, PastForecast};
use crate::inputs::adjustments::{Changes, Index};
use crate::inputs::{SeriesSum, series_rows};
use crate::{Decisions, Error, RecordedSales};
use echelon_forecast::{Total, VarianceFunction, Window};
use echelon_model::{Distribution, LevelBasis, Policy, Sales, Source, Stock, Valid, Values, validate_in_parts};
use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

/// A row of `demand` that has a history.
#[derive(Clone)]
pub struct Series {
    pub demand: usize,
    pub sales: usize,
    /// Its place among the fitted forecasts.
    pub fitted: usize,
    /// Its sales, with a draw of the demand in place of each period that sold out.
    pub history: Values,
    pub changes: Changes,
}

pub struct Past {
    /// These five are all that the rest depends on.
    pub bundle: Rc<Bundle>,
    pub fitted: Rc<Fitted>,
    pub decisions: Decisions,
    pub classes: Vec<Class>,
    /// Each of its suppliers whose deliveries have been measured.
    pub lateness: BySupplier,
    pub valid: Valid,
    pub series: Vec<Series>,
    /// Those that any of its stock points is in.
    pub groups: BTreeSet<Group>,
    /// The rest is by row of `stock`.
    pub points: Vec<Option<Point>>,
    pub covers: Vec<Range<u32>>,
    /// Whether any demand that is not 0, or any history, reaches the row.
    pub is_asked: Vec<bool>,
    pub forecasts: Vec<Option<Rc<RowForecasts>>>,
}

/// One row's forecasts, from past sales alone.
pub struct RowForecasts {
    question: CoverQuestion,
    /// For each day on the grid of its reviews.
    pub by_review: Vec<PastForecast>,
    pub today: CoverForecast,
    /// As it stands today.
    pub variance: VarianceFunction,
}

/// All that one row's forecasts for its reviews depend on, beside the fitted forecasts.
#[derive(PartialEq)]
struct CoverQuestion {
    /// Places among the fitted forecasts.
    series: SeriesSum,
    cover: Range<u32>,
    /// The days from one past review to the next. `None` asks for today's alone.
    grid: Option<u32>,
    days_to_arrive: u32,
    drift: f64,
}

impl CoverQuestion {
    /// The forecasts for all reviews include today's.
    fn includes(&self, other: &Self) -> bool {
        let (series, cover) = (self.series.clone(), self.cover.clone());
        *other == Self { series, cover, grid: other.grid.and(self.grid), ..*self }
    }
}

/// Which reviews a [`Past`] has forecasts for. With today's alone it cannot be replayed.
#[derive(Clone, Copy, PartialEq)]
pub enum Reviews {
    All,
    Today,
}

impl Past {
    /// It takes over from an `earlier` past of the same bundle the forecasts that still hold.
    pub fn new(
        bundle: Rc<Bundle>,
        fitted: Rc<Fitted>,
        decisions: Decisions,
        classes: Vec<Class>,
        lateness: BySupplier,
        (earlier, reviews): (Option<&Past>, Reviews),
    ) -> Result<Self, Error> {
        let mut scenario = bundle.scenario.clone();
        // An adjustment may name a product or a site of another bundle.
        Decisions { adjustments: Vec::new(), ..decisions.clone() }.write_into(&mut scenario).map_err(Error::Damaged)?;
        scenario
            .products
            .iter_mut()
            .zip(&classes)
            .for_each(|(product, class)| product.class = class.letters.iter().collect());
        for site in &mut scenario.sites {
            site.days_late = lateness.get(&site.id).map(|own| own.days_late.clone()).unwrap_or_default();
        }
        let (valid, adjustments) = (validate_in_parts(&scenario)?, Index::with(&scenario, &decisions.adjustments));
        let series = |((demand, sales), &place): ((usize, usize), &usize)| {
            let Sales { site, product, .. } = &scenario.sales[sales];
            let (history, changes) = (fitted.demand(place), adjustments.at(Some(site), product));
            Series { demand, sales, fitted: place, history, changes }
        };
        let series = series_rows(&valid).zip(&bundle.series).map(series).collect();
        let asking = scenario.demand.iter().zip(valid.demand());
        let asking = asking.filter(|(demand, links)| links.sales.is_some() || demand.quantity.mean() > 0.0);
        let asked = valid.with_all_sources(asking.flat_map(|(_, links)| links.sources().map(|source| source.0)));
        let (rows, points) = (0..scenario.stock.len(), points(&valid, &classes));
        let mut past = Self {
            is_asked: rows.clone().map(|row| asked.contains(&row)).collect(),
            groups: points.iter().flatten().map(|point| point.group.clone()).collect(),
            points,
            covers: valid.covers(),
            forecasts: Vec::new(),
            bundle,
            fitted,
            decisions,
            classes,
            lateness,
            valid,
            series,
        };
        let earlier = earlier.filter(|earlier| Rc::ptr_eq(&earlier.fitted, &past.fitted));
        let of_row = |row: usize| {
            let question = past.cover_question(row, reviews)?;
            let known = earlier.and_then(|earlier| earlier.forecasts.get(row)?.clone());
            let known = known.filter(|known| known.question.includes(&question));
            Some(known.unwrap_or_else(|| Rc::new(past.forecast_covers(question))))
        };
        past.forecasts = rows.map(of_row).collect();
        Ok(past)
    }

    fn cover_question(&self, row: usize, reviews: Reviews) -> Option<CoverQuestion> {
        let (point, cover) = (self.points[row].as_ref()?, self.covers[row].clone());
        Some(CoverQuestion {
            series: point.series.iter().map(|&(series, each)| (self.series[series].fitted, each)).collect(),
            grid: (reviews == Reviews::All)
                .then(|| self.fitted.timetable.review_grid(&self.valid.scenario().stock[row])),
            days_to_arrive: self.valid.lead_days(row).clamp(1, cover.end) - 1,
            drift: self.drift_from_lead_time(row),
            cover,
        })
    }

    fn forecast_covers(&self, question: CoverQuestion) -> RowForecasts {
        let (Fitted { forecasts, pooled, timetable, .. }, &CoverQuestion { grid, days_to_arrive, drift, .. }) =
            (&*self.fitted, &question);
        let period_days = f64::from(timetable.period.days());
        let reviews = grid.into_iter().flat_map(|grid| (0..=timetable.days()).step_by(grid as usize));
        let origins = reviews.map(|day| timetable.origin(day)).chain([forecasts.periods()]);
        let [from, to] = [question.cover.start, question.cover.end].map(|days| f64::from(days) / period_days);
        let (series, weights) = question.series.iter().copied().unzip();
        let mut window = Window::of_sum(series, from, to, origins.collect());
        window.weights = weights;
        let daily = |origin: usize| {
            let until = f64::from(days_to_arrive) / period_days;
            let sums = window.terms().map(|(series, each)| each * forecasts.sum(series, origin, 0.0, until));
            sums.sum::<f64>() / f64::from(days_to_arrive.max(1))
        };
        let (totals, function) = forecasts.totals_with(pooled, &window);
        let at_origin = |(total, &origin): (Total, _)| CoverForecast {
            total: Total::new(total.mean, total.variance + drift * total.mean * total.mean, total.is_whole),
            daily: daily(origin),
        };
        let mut all = totals.into_iter().zip(&window.origins).map(at_origin);
        RowForecasts {
            today: all.next_back().expect("today is the last origin"),
            by_review: all.map(PastForecast::from).collect(),
            variance: VarianceFunction::new(function.noise, function.drift + drift),
            question,
        }
    }

    /// The variance that a random lead time adds to the demand that a level covers, for each unit of its mean squared.
    pub fn drift_from_lead_time(&self, row: usize) -> f64 {
        let variance: f64 =
            self.valid.stock()[row].supplies().map(|supply| supply.share * supply.lead_time.variance()).sum();
        let days = self.covers[row].len().max(1) as f64;
        variance / (days * days)
    }

    /// What was recorded of one of its series.
    pub fn recorded(&self, series: usize) -> &RecordedSales {
        &self.fitted.histories[self.series[series].fitted]
    }

    /// What a planned row of `stock` expects at today's review, from past sales alone.
    pub fn today(&self, row: usize) -> Option<CoverForecast> {
        Some(self.forecasts[row].as_ref()?.today)
    }

    /// For each measured order to a row's supplier: its day, counted from today, and the days that the row would have
    /// waited. Where the lines of an order differed, the rows take them in turn.
    fn past_lead_times(&self, row: usize) -> Vec<(i64, u32)> {
        let supply = &self.valid.stock()[row].supply;
        let (Source::Supplier(site), Distribution::Sample(days)) = (supply.source, &supply.lead_time) else {
            return Vec::new();
        };
        let (stated, least) = (f64::from(stated_lead_days(&self.valid, row)), days[0]);
        let orders = self.lateness.get(&self.valid.scenario().sites[site].id).into_iter().flat_map(|own| &own.by_order);
        orders.map(|(day, lines)| (*day, (stated + lines[row % lines.len()]).max(least) as u32)).collect()
    }

    /// The bundle as it was: with empty shelves, and with no events or patterns but what its sales show.
    pub fn replay(&self, safety: Safety, seed: u64) -> Replay {
        let mut scenario = self.valid.scenario().clone();
        (scenario.start, scenario.warm_up_days) = (scenario.date_of(1), 0);
        (scenario.events, scenario.patterns, scenario.open_orders, scenario.lots, scenario.targets) =
            Default::default();
        scenario.sales.clear();
        scenario.demand.iter_mut().for_each(|demand| demand.backorders = 0.0);
        let mut sales = vec![None; scenario.demand.len()];
        for series in &self.series {
            (sales[series.demand], scenario.demand[series.demand].quantity) =
                (Some(series.history.clone()), Distribution::Constant(0.0));
        }
        let days_to_supply =
            |row: usize| self.valid.lead_days(row).saturating_add(self.valid.scenario().stock[row].review_days());
        let replayed_row = |(row, stock): (usize, &mut Stock)| {
            let point = self.points[row].as_ref()?;
            (stock.opening, stock.follows_forecast, stock.policy) = (Some(0.0), true, Policy::BaseStock { level: 0.0 });
            // The replay gives the levels of each review. A basis tells the kernel to top up as today's list does.
            stock.level_basis = Some(LevelBasis::default());
            stock.limits.clear();
            Some(ReplayedRow {
                rule: point.rule,
                group: point.group.clone(),
                demand: point.series.iter().map(|&(series, each)| (self.series[series].demand, each)).collect(),
                cover_forecasts: self.forecasts[row].as_ref()?.by_review.clone(),
                days_to_stock: self.valid.upwards_from(row).map(days_to_supply).fold(0, u32::saturating_add),
                lead_times: self.past_lead_times(row),
                departure: None,
            })
        };
        let mut rows: Vec<_> = scenario.stock.iter_mut().enumerate().map(replayed_row).collect();
        for levels in &self.decisions.own_levels {
            rows[levels.row].iter_mut().for_each(|row| row.departure = Some(Departure::of(levels)));
        }
        Replay { scenario, rows, sales, timetable: self.fitted.timetable, safety, seed }
    }
}
