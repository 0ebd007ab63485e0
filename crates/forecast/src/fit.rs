//! One pass through time over all series, which leaves the forecast of every origin.

use crate::combine::{self, ErrorProducts, Weights};
use crate::drivers::{Context, Lifts};
use crate::launch::Launch;
use crate::method::{Candidate, METHODS, Method, SEASONS};
use crate::slow::Corrections;
use crate::smoothing::{self, Decays, Line, Smoother};
use crate::spikes::{self, Cleaned};
use crate::weekday::{FLAT, Profile, Weekdays};
use crate::yearly::{self, Seasons};
use crate::{Frequency, at_least, decay};
use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::Range;

/// The half-life of a method's record. A season earns its weight in a few weeks of each year, so this spans one.
const MEMORY_YEARS: f64 = 1.5;
/// Of the usual size of a sale, from one sale to the next.
const SIZE_KEPT: f64 = 0.85;
/// In usual errors.
const LARGEST_ERROR: f64 = 20.0;

/// The forecasts of some series, from each of their origins.
pub struct Forecasts<'a> {
    pub(crate) sales: Vec<Cow<'a, [f64]>>,
    pub(crate) calendar: Calendar,
    /// By series.
    pub(crate) fitted: Vec<FittedSeries>,
    /// By series, or empty if none has sold out.
    pub(crate) lost: Vec<Vec<(usize, f64)>>,
    /// `None` without drivers.
    pub(crate) lifts: Option<Lifts>,
}

/// Given a series, a period and its forecast, tells what demand there was beyond the period's sales.
pub(crate) type UnseenDemand<'a> = &'a mut dyn FnMut(usize, usize, f64) -> f64;

/// What all series have in common.
pub(crate) struct Calendar {
    pub frequency: Frequency,
    year: usize,
    reach: usize,
    seasons: Option<Seasons>,
    decays: Decays,
    damped_steps: Vec<f64>,
}

/// What was forecast for one series, in single precision since there are millions.
#[derive(Default)]
pub(crate) struct FittedSeries {
    /// By origin and season, the level and the slope, already weighted.
    lines: Vec<[[f32; 2]; SEASONS]>,
    /// By the whole weeks that an origin knows. Empty unless the series is daily.
    profiles: Vec<[f32; 7]>,
}

/// What is known of one series at the present origin.
struct Learner {
    cleaned: Cleaned,
    launch: Launch,
    smoothers: [Smoother; SEASONS],
    weekdays: Weekdays,
    profile: Profile,
    record: ErrorProducts,
    weights: Weights,
    /// Discounted: the periods with sales, and their units.
    sales: (f64, f64),
    pending: VecDeque<PendingForecast>,
}

/// What was forecast at an origin whose periods are not all known yet.
struct PendingForecast {
    origin: usize,
    /// By candidate.
    totals: Weights,
    /// That of their combination, with its sales a period and their size.
    combined: f64,
    rate: f64,
    size: f64,
}

/// One series' way from one judged origin to the next.
struct Step<'a> {
    series: usize,
    origins: Range<usize>,
    /// The pool's weekdays, and its share of periods with sales.
    profile: &'a Profile,
    selling: f64,
    /// By period, the lift of its drivers.
    seen: Option<&'a [f32]>,
}

/// What is known of all series together.
#[derive(Default)]
struct Pool {
    weekdays: Weekdays,
    record: ErrorProducts,
    /// Of the periods since a first sale: those with sales, and all.
    selling: (f64, f64),
    corrections: Corrections,
}

impl Calendar {
    /// How many of the seasons an origin has.
    fn seasons_at(&self, origin: usize) -> usize {
        if origin >= self.year && self.seasons.is_some() { SEASONS } else { 1 }
    }

    fn factors(&self, series: usize, origin: usize, period: usize) -> [f64; SEASONS] {
        let Some(seasons) = self.seasons.as_ref().filter(|_| origin >= self.year) else { return [1.0; SEASONS] };
        let known = period - (period + 1).saturating_sub(origin + self.reach).next_multiple_of(self.year);
        [1.0, seasons.pooled(series)[known].into(), seasons.own[series][known].into()]
    }

    fn mean(&self, fitted: &FittedSeries, series: usize, origin: usize, ahead: usize) -> f64 {
        let (period, steps) = (origin + ahead, self.steps(ahead));
        let seasons = fitted.lines[origin].iter().zip(self.factors(series, origin, period));
        let units: f64 = seasons
            .map(|(&[level, slope], factor)| at_least(f64::from(level) + f64::from(slope) * steps, 0.0) * factor)
            .sum();
        units * fitted.profiles.get(origin / 7).map_or(1.0, |profile| profile[period % 7].into())
    }

    fn steps(&self, ahead: usize) -> f64 {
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
        let mut learners: Vec<Learner> = base.iter().map(|series| Learner::new(frequency, series)).collect();
        let cleaned: Vec<&[f64]> = learners.iter().map(|learner| &learner.cleaned.values[..]).collect();
        let calendar = Calendar {
            frequency,
            year: frequency.years(1.0),
            reach: yearly::reach(frequency),
            seasons: yearly::seasons(frequency, &base, &cleaned, context),
            decays: smoothing::decays(frequency),
            damped_steps: smoothing::damped_steps(frequency),
        };
        let mut fitted: Vec<FittedSeries> = sales.iter().map(|_| FittedSeries::default()).collect();
        fitted.iter_mut().for_each(|series| series.lines.reserve_exact(periods + 1));

        let (mut pool, stride) = (Pool::default(), frequency.stride());
        let keep = decay(frequency.years(MEMORY_YEARS) as f64 / stride as f64);
        for first in (0..=periods).step_by(stride) {
            pool.record.age(keep);
            pool.corrections.age(keep);
            pool.weekdays.age();
            for learner in &mut learners {
                learner.judge(frequency, (first, keep), &mut pool);
            }
            let (profile, selling) = (pool.weekdays.profile(&FLAT), (pool.selling.0 + 0.5) / (pool.selling.1 + 1.0));
            // Between judged origins the pool stands still, so each series can go through them by itself.
            for (series, (learner, fitted)) in learners.iter_mut().zip(&mut fitted).enumerate() {
                let seen = lifts.as_ref().map(|lifts| &lifts.series[series].seen[..]);
                let step = Step {
                    series,
                    origins: first..(first + stride).min(periods + 1),
                    profile: &profile,
                    selling,
                    seen,
                };
                learner.advance(&calendar, step, fitted, &mut pool, &mut unseen);
            }
        }
        Self { sales: sales.iter().copied().map(Cow::Borrowed).collect(), calendar, fitted, lost: Vec::new(), lifts }
    }

    /// With a copy of the sales, so that it can be kept.
    pub fn into_owned(self) -> Forecasts<'static> {
        let sales = self.sales.into_iter().map(|series| Cow::Owned(series.into_owned())).collect();
        Forecasts { sales, calendar: self.calendar, fitted: self.fitted, lost: self.lost, lifts: self.lifts }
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
        let (lines, steps) = (self.fitted[series].lines[origin], self.calendar.steps(ahead));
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

/// The periods that a span touches, each with the part of it that lies within.
pub(crate) fn shares(from: f64, to: f64) -> impl Iterator<Item = (usize, f64)> + Clone {
    (from as usize..(to - 1e-9).ceil() as usize)
        .map(move |ahead| (ahead, to.min(ahead as f64 + 1.0) - from.max(ahead as f64)))
}

impl Learner {
    fn new(frequency: Frequency, sales: &[f64]) -> Self {
        Self {
            cleaned: spikes::clean(frequency, sales),
            launch: Launch::default(),
            smoothers: Default::default(),
            weekdays: Weekdays::default(),
            profile: FLAT,
            record: ErrorProducts::default(),
            weights: combine::prior(0.0),
            sales: (0.0, 0.0),
            pending: VecDeque::new(),
        }
    }

    /// A browser compiles a function for speed only between calls, so the work must not be inlined into the one long
    /// loop over all series.
    #[inline(never)]
    fn advance(
        &mut self,
        calendar: &Calendar,
        step: Step,
        fitted: &mut FittedSeries,
        pool: &mut Pool,
        unseen: &mut Option<UnseenDemand>,
    ) {
        let Step { series, ref origins, .. } = step;
        if calendar.frequency == Frequency::Daily {
            self.profile = self.weekdays.profile(step.profile);
            fitted.profiles.push(self.profile.map(|factor| factor as f32));
        }
        for origin in origins.clone() {
            if origin == calendar.year {
                self.learn_first_year(calendar, series);
            }
            let lines = self.lines(calendar, origin, step.selling);
            if origin == origins.start {
                self.weigh(calendar, origin, &pool.record);
                self.note_forecasts(calendar, (series, origin), &lines);
            }
            fitted.lines.push(self.combined(&lines, &pool.corrections));
            if origin < self.cleaned.values.len() {
                if let Some(unseen) = unseen {
                    let lift: f64 = step.seen.map_or(1.0, |seen| seen[origin].into());
                    let mean = calendar.mean(fitted, series, origin, 0);
                    self.cleaned.values[origin] += unseen(series, origin, mean * lift.max(0.0)) / lift;
                }
                self.observe(calendar, series, origin, &mut pool.selling);
            }
        }
    }

    /// Scores the forecasts whose periods have passed, and learns from the week that has.
    #[inline(never)]
    fn judge(&mut self, frequency: Frequency, (origin, keep): (usize, f64), pool: &mut Pool) {
        self.record.age(keep);
        let values = &self.cleaned.values;
        if frequency == Frequency::Daily && origin > 0 {
            let week = &values[origin - 7..origin];
            self.weekdays.age();
            self.weekdays.observe(week, &self.profile, |_| 1.0);
            pool.weekdays.observe(week, &self.profile, |mean| 1.0 / (1.0 + mean).sqrt());
        }
        let due = self.pending.pop_front_if(|pending| pending.origin + frequency.judged_over() <= origin);
        let Some(PendingForecast { origin: then, totals, combined, rate, size }) = due else { return };
        let actual: f64 = values[then..origin].iter().sum();
        if !actual.is_nan() {
            pool.corrections.observe(rate, combined / size, (actual / size).min(2.0 * frequency.judged_over() as f64));
            // Errors grow with the root of a small total, and in proportion to a large one.
            let usual = totals[Candidate::STEADIEST.index()];
            let scale = (1.0 + usual + 0.1 * usual * usual).sqrt();
            // No single surprise may decide the weights.
            let most = totals.iter().map(|total| (actual - total).abs()).fold(0.0, at_least);
            let scale = scale.max(most / LARGEST_ERROR);
            let errors = totals.map(|total| (actual - total) / scale);
            self.record.observe(&errors);
            pool.record.observe(&errors);
        }
    }

    /// The seasonal levels begin when a year is known, and go through it with its own shape.
    fn learn_first_year(&mut self, calendar: &Calendar, series: usize) {
        let (mut has_sold, mut smoothers) = (false, <[Smoother; SEASONS]>::default());
        let (judged, excesses) = &self.cleaned.revision;
        for (period, &units) in
            self.cleaned.values[..calendar.year].iter().enumerate().filter(|(_, units)| !units.is_nan())
        {
            let excess = excesses.iter().find(|excess| excess.0 == period && *judged < calendar.year);
            has_sold |= units > 0.0;
            for (smoother, factor) in smoothers.iter_mut().zip(calendar.factors(series, calendar.year, period)) {
                let units = units - excess.map_or(0.0, |excess| excess.1);
                smoother.observe(&calendar.decays, units, factor * self.profile[period % 7], has_sold);
            }
        }
        self.smoothers[1..].clone_from_slice(&smoothers[1..]);
    }

    /// Before there is a yearly season, the seasonal candidates are the plain ones.
    fn lines(&self, calendar: &Calendar, origin: usize, pooled_selling: f64) -> [[Line; METHODS]; SEASONS] {
        let counted = self.launch.chance_of_gap(pooled_selling);
        let lines = |smoother: &Smoother| {
            let smoothed = smoother.smoothed(counted);
            Method::ALL.map(|method| method.line(&smoothed))
        };
        match calendar.seasons_at(origin) {
            1 => [lines(&self.smoothers[0]); SEASONS],
            _ => self.smoothers.each_ref().map(lines),
        }
    }

    fn weigh(&mut self, calendar: &Calendar, origin: usize, pool: &ErrorProducts) {
        let seasonal = (4.0 * origin.saturating_sub(calendar.year) as f64 / calendar.year as f64).min(1.0);
        let used = calendar.seasons_at(origin) * METHODS;
        self.record.improve(&mut self.weights, used, pool, &combine::prior(seasonal));
    }

    /// Notes what each candidate expects, to be judged when the time has passed.
    fn note_forecasts(
        &mut self,
        calendar: &Calendar,
        (series, origin): (usize, usize),
        lines: &[[Line; METHODS]; SEASONS],
    ) {
        if !self.launch.has_sold() {
            return;
        }
        let (mut exposure, mut steps) = ([0.0; SEASONS], [0.0; SEASONS]);
        for ahead in 0..calendar.frequency.judged_over() {
            for (season, factor) in calendar.factors(series, origin, origin + ahead).into_iter().enumerate() {
                let factor = factor * self.profile[(origin + ahead) % 7];
                exposure[season] += factor;
                steps[season] += factor * calendar.steps(ahead);
            }
        }
        let totals: Weights = std::array::from_fn(|candidate| {
            let (season, line) = (candidate / METHODS, lines.as_flattened()[candidate]);
            at_least(line.level * exposure[season] + line.slope * steps[season], 0.0)
        });
        let combined = totals.iter().zip(self.weights).map(|(total, weight)| total * weight).sum();
        self.pending.push_back(PendingForecast {
            origin,
            totals,
            combined,
            rate: self.rate(lines),
            size: self.usual_size(),
        });
    }

    fn usual_size(&self) -> f64 {
        if self.sales.0 > 0.0 { self.sales.1 / self.sales.0 } else { 1.0 }
    }

    /// Sales of the usual size in a period.
    fn rate(&self, lines: &[[Line; METHODS]; SEASONS]) -> f64 {
        lines.as_flattened().iter().zip(self.weights).map(|(line, weight)| line.level * weight).sum::<f64>()
            / self.usual_size()
    }

    fn combined(&self, lines: &[[Line; METHODS]; SEASONS], corrections: &Corrections) -> [[f32; 2]; SEASONS] {
        let (mut sums, factor) = ([[0.0; 2]; SEASONS], corrections.factor(self.rate(lines)));
        for (candidate, (line, weight)) in lines.as_flattened().iter().zip(self.weights).enumerate() {
            let sum = &mut sums[candidate / METHODS];
            *sum = [sum[0] + weight * line.level, sum[1] + weight * line.slope];
        }
        sums.map(|sum| sum.map(|value| (factor * value) as f32))
    }

    fn observe(&mut self, calendar: &Calendar, series: usize, period: usize, selling: &mut (f64, f64)) {
        let (values, (judged, excesses)) = (&self.cleaned.values, &self.cleaned.revision);
        let units = values[period];
        if units.is_nan() {
            return;
        }
        if self.launch.has_sold() {
            *selling = (selling.0 + f64::from(units > 0.0), selling.1 + 1.0);
        }
        self.launch.observe(units);
        if units > 0.0 {
            self.sales = (SIZE_KEPT * self.sales.0 + 1.0, SIZE_KEPT * self.sales.1 + units);
        }
        let seasons = self.smoothers.iter_mut().zip(calendar.factors(series, period, period));
        for (smoother, factor) in seasons.take(calendar.seasons_at(period)) {
            smoother.observe(&calendar.decays, units, factor * self.profile[period % 7], self.launch.has_sold());
            for &(then, excess) in excesses.iter().filter(|_| period == *judged) {
                let age = values[then..period].iter().filter(|units| !units.is_nan()).count();
                smoother.revise(&calendar.decays, excess, age);
            }
        }
    }
}
