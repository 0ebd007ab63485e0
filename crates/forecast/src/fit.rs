//! One pass through time over all series, which leaves the forecast of every origin.

use crate::drivers::{Context, Lifts};
use crate::learner::{Learner, Pool, Step};
use crate::method::SEASONS;
use crate::smoothing::{self, Decays};
use crate::spikes::{self, Cleaned};
use crate::yearly::{self, Seasons};
use crate::{Frequency, at_least};
use std::borrow::Cow;
use std::sync::Arc;

/// What series borrow from each other is learned from about so many at most. More would hardly change it.
const MOST_POOLED: usize = 1000;
/// With more series than that, the methods are weighed anew at every so many judged origins. The weights take a year
/// to settle, and finding them is half of the work.
const WEIGHED_EVERY: usize = 4;

/// The forecasts of some series, from each of their origins.
pub struct Forecasts<'a> {
    pub(crate) sales: Vec<Sold<'a>>,
    pub(crate) calendar: Calendar,
    /// By series.
    pub(crate) fitted: Vec<FittedSeries>,
    /// By series, or empty if none has sold out.
    pub(crate) lost: Vec<Vec<(usize, f64)>>,
    /// `None` without drivers.
    pub(crate) lifts: Option<Lifts>,
}

/// One series' sales, by period.
pub(crate) enum Sold<'a> {
    Borrowed(&'a [f64]),
    Shared(Arc<[f64]>),
}

impl std::ops::Deref for Sold<'_> {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        match self {
            Self::Borrowed(units) => units,
            Self::Shared(units) => units,
        }
    }
}

/// Given a series, a period and its forecast, tells what demand there was beyond the period's sales.
pub(crate) type UnseenDemand<'a> = &'a mut dyn FnMut(usize, usize, f64) -> f64;

/// What all series have in common.
pub(crate) struct Calendar {
    pub frequency: Frequency,
    pub year: usize,
    reach: usize,
    seasons: Option<Seasons>,
    pub decays: Decays,
    damped_steps: Vec<f64>,
}

/// What was forecast for one series, in single precision since there are millions.
#[derive(Default)]
pub(crate) struct FittedSeries {
    /// By origin and by each season that it has, the level and the slope, already weighted.
    pub lines: Vec<[f32; 2]>,
    /// By the whole weeks that an origin knows. Empty unless the series is daily.
    pub profiles: Vec<[f32; 7]>,
}

impl Calendar {
    /// How many of the seasons an origin has.
    pub fn seasons_at(&self, origin: usize) -> usize {
        if origin >= self.year && self.seasons.is_some() { SEASONS } else { 1 }
    }

    /// Where an origin's lines begin among a series' own.
    fn first_line(&self, origin: usize) -> usize {
        origin + origin.saturating_sub(self.year) * (self.seasons_at(origin) - 1)
    }

    fn lines<'a>(&self, fitted: &'a FittedSeries, origin: usize) -> &'a [[f32; 2]] {
        &fitted.lines[self.first_line(origin)..][..self.seasons_at(origin)]
    }

    pub fn factors(&self, series: usize, origin: usize, period: usize) -> [f64; SEASONS] {
        let Some(seasons) = self.seasons.as_ref().filter(|_| origin >= self.year) else { return [1.0; SEASONS] };
        let known = period - (period + 1).saturating_sub(origin + self.reach).next_multiple_of(self.year);
        [1.0, seasons.pooled(series)[known].into(), seasons.own[series][known].into()]
    }

    pub fn mean(&self, fitted: &FittedSeries, series: usize, origin: usize, ahead: usize) -> f64 {
        let (period, steps) = (origin + ahead, self.steps(ahead));
        let seasons = self.lines(fitted, origin).iter().zip(self.factors(series, origin, period));
        let units: f64 = seasons
            .map(|(&[level, slope], factor)| at_least(f64::from(level) + f64::from(slope) * steps, 0.0) * factor)
            .sum();
        units * fitted.profiles.get(origin / 7).map_or(1.0, |profile| profile[period % 7].into())
    }

    pub fn steps(&self, ahead: usize) -> f64 {
        self.damped_steps[ahead.min(self.damped_steps.len() - 1)]
    }
}

impl<'a> Forecasts<'a> {
    /// The series must be equally long and end together. A value is 0 or more, or NaN where it is unknown.
    pub fn fit(frequency: Frequency, sales: &[&'a [f64]]) -> Self {
        Self::learn(frequency, sales, &Context::default(), None)
    }

    pub(crate) fn learn(
        frequency: Frequency,
        sales: &[&'a [f64]],
        context: &Context,
        mut unseen: Option<UnseenDemand>,
    ) -> Self {
        let periods = sales.first().map_or(0, |series| series.len());
        assert!(sales.iter().all(|series| series.len() == periods), "the series differ in length");
        let lifts = context.has_drivers().then(|| Lifts::learn(frequency, sales, context));
        let unlifted = |(series, &sold): (usize, &&'a [f64])| match &lifts {
            Some(lifts) => {
                sold.iter().zip(&lifts.series[series].seen).map(|(units, &lift)| units / f64::from(lift)).collect()
            }
            None => Cow::Borrowed(sold),
        };
        let base: Vec<Cow<[f64]>> = sales.iter().enumerate().map(unlifted).collect();
        let base: Vec<&[f64]> = base.iter().map(|series| &**series).collect();
        let cleaned: Vec<Cleaned> = base.iter().map(|series| spikes::clean(frequency, series)).collect();
        let values: Vec<&[f64]> = cleaned.iter().map(|series| &series.values[..]).collect();
        let calendar = Calendar {
            frequency,
            year: frequency.years(1.0),
            reach: yearly::reach(frequency),
            seasons: yearly::seasons(frequency, &base, &values, context),
            decays: smoothing::decays(frequency),
            damped_steps: smoothing::damped_steps(frequency),
        };
        let mut fitted: Vec<FittedSeries> = sales.iter().map(|_| FittedSeries::default()).collect();
        fitted.iter_mut().for_each(|series| series.lines.reserve_exact(calendar.first_line(periods + 1)));

        let (pooled, others): (Vec<_>, Vec<_>) =
            cleaned.into_iter().enumerate().partition(|(series, _)| is_pooled(*series, sales.len()));
        let (stride, weighed_every) = (frequency.stride(), if others.is_empty() { 1 } else { WEIGHED_EVERY });
        let mut advance = |(series, learner): &mut (usize, Learner), judged: usize, pool: &Pool| {
            let step = Step {
                series: *series,
                origins: judged * stride..((judged + 1) * stride).min(periods + 1),
                weighs: judged.is_multiple_of(weighed_every),
                seen: lifts.as_ref().map(|lifts| &lifts.series[*series].seen[..]),
            };
            learner.advance(&calendar, step, &mut fitted[*series], pool, &mut unseen)
        };
        let start = |(series, cleaned)| (series, Learner::new(frequency, cleaned));

        // The pooled series go through time side by side, and leave the pool as it stood at each judged origin.
        let (mut learners, mut pool, mut pools): (Vec<_>, _, _) =
            (pooled.into_iter().map(start).collect(), Pool::default(), Vec::new());
        for judged in 0..=periods / stride {
            pool.age(frequency);
            learners.iter_mut().for_each(|(_, learner)| learner.judge(frequency, judged * stride, Some(&mut pool)));
            pool.settle();
            for learner in &mut learners {
                pool.count_sales(advance(learner, judged, &pool));
            }
            pools.push(pool.clone());
        }
        // Each of the others then goes through by itself, and stays in the processor's cache meanwhile.
        for mut learner in others.into_iter().map(start) {
            for (judged, pool) in pools.iter().enumerate() {
                learner.1.judge(frequency, judged * stride, None);
                advance(&mut learner, judged, pool);
            }
        }
        Self { sales: sales.iter().copied().map(Sold::Borrowed).collect(), calendar, fitted, lost: Vec::new(), lifts }
    }

    /// With a copy of the sales, so that it can be kept.
    pub fn into_owned(self) -> Forecasts<'static> {
        let sales = self.sales.iter().map(|series| Sold::Shared(series[..].into())).collect();
        Forecasts { sales, calendar: self.calendar, fitted: self.fitted, lost: self.lost, lifts: self.lifts }
    }

    /// Frees its own copy of each series that is the same as one of these, which go by series too.
    pub fn share_sales(&mut self, sales: impl Iterator<Item = Arc<[f64]>>) {
        for (own, other) in self.sales.iter_mut().zip(sales) {
            if own.iter().map(|units| units.to_bits()).eq(other.iter().map(|units| units.to_bits())) {
                *own = Sold::Shared(other);
            }
        }
    }

    /// How long the series are, which is also today's origin.
    pub fn periods(&self) -> usize {
        self.sales.first().map_or(0, |series| series.len())
    }

    /// The units expected in the period that comes `ahead` periods after the first unknown one.
    pub fn mean(&self, series: usize, origin: usize, ahead: usize) -> f64 {
        let lift = self.lifts.as_ref().map_or(1.0, |lifts| lifts.lift(series, origin, origin + ahead));
        lift * self.calendar.mean(&self.fitted[series], series, origin, ahead)
    }

    /// The factor by which each driver moves that period from an ordinary one, and last that of the events.
    pub fn driver_factors(&self, series: usize, origin: usize, ahead: usize) -> Vec<f64> {
        let (mut factors, effects) = (
            vec![1.0; self.drivers_in_use().len()],
            self.lifts.iter().flat_map(|lifts| lifts.effects(series, origin, origin + ahead)),
        );
        effects.for_each(|(driver, effect)| factors[driver] *= libm::exp(effect));
        factors
    }

    /// What that period would sell in no season, on a mean weekday, and with nothing special going on.
    pub fn base(&self, series: usize, origin: usize, ahead: usize) -> f64 {
        let ordinary = self.lifts.as_ref().map_or(1.0, |lifts| {
            lifts.lift(series, origin, origin + ahead)
                / self.driver_factors(series, origin, ahead).iter().product::<f64>()
        });
        let (lines, steps) = (self.calendar.lines(&self.fitted[series], origin), self.calendar.steps(ahead));
        ordinary
            * lines.iter().map(|&[level, slope]| (f64::from(level) + f64::from(slope) * steps).max(0.0)).sum::<f64>()
    }

    /// For each driver, and last for the events, whether it has earned its place by today.
    pub fn drivers_in_use(&self) -> &[bool] {
        self.lifts.as_ref().map_or(&[], |lifts| &lifts.are_used)
    }

    /// The units of that period that are owed to drivers, or lost to them.
    pub(crate) fn moved(&self, series: usize, origin: usize, ahead: usize, mean: f64) -> f64 {
        let Some(lifts) = &self.lifts else { return 0.0 };
        let effect: f64 = lifts.effects(series, origin, origin + ahead).map(|effect| effect.1).sum();
        if effect == 0.0 { 0.0 } else { (mean - mean / libm::exp(effect)).abs() }
    }

    /// The units expected from `from` to `to` periods after the origin. A part of a period sells its share.
    pub fn sum(&self, series: usize, origin: usize, from: f64, to: f64) -> f64 {
        shares(from, to).map(|(ahead, share)| share * self.mean(series, origin, ahead)).sum()
    }
}

/// Steps of the golden ratio spread the choice evenly, whether the rows go by store or by product.
fn is_pooled(series: usize, all: usize) -> bool {
    (series as f64 * 0.618_033_988_749_895).fract() * (all as f64) < MOST_POOLED as f64
}

/// The periods that a span touches, each with the part of it that lies within.
pub(crate) fn shares(from: f64, to: f64) -> impl Iterator<Item = (usize, f64)> + Clone {
    (from as usize..(to - 1e-9).ceil() as usize)
        .map(move |ahead| (ahead, to.min(ahead as f64 + 1.0) - from.max(ahead as f64)))
}
