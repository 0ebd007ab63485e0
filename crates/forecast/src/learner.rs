//! One series on its way through time, and the pool that it borrows from.

use crate::combine::{self, ErrorProducts, Weights};
use crate::fit::{Calendar, FittedSeries, UnseenDemand};
use crate::launch::Launch;
use crate::method::{Candidate, METHODS, Method, SEASONS};
use crate::slow::Corrections;
use crate::smoothing::{Line, Smoother};
use crate::spikes::Cleaned;
use crate::weekday::{FLAT, Profile, Weekdays};
use crate::{Frequency, at_least, decay};
use std::collections::VecDeque;
use std::ops::Range;

/// The half-life of a method's record. A season earns its weight in a few weeks of each year, so this spans one.
const MEMORY_YEARS: f64 = 1.5;
/// Of the usual size of a sale, from one sale to the next.
const SIZE_KEPT: f64 = 0.85;
/// In usual errors.
const LARGEST_ERROR: f64 = 20.0;

/// What is known of one series at the present origin.
pub struct Learner {
    cleaned: Cleaned,
    launch: Launch,
    smoothers: [Smoother; SEASONS],
    weekdays: Weekdays,
    profile: Profile,
    record: ErrorProducts,
    /// What is left of the record after one judged origin.
    keep: f64,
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
pub struct Step<'a> {
    pub series: usize,
    pub origins: Range<usize>,
    /// Whether the methods are weighed anew.
    pub weighs: bool,
    /// By period, the lift of its drivers.
    pub seen: Option<&'a [f32]>,
}

/// Periods since a first sale.
#[derive(Clone, Copy, Default)]
pub struct PeriodsOnSale {
    with_sales: f64,
    all: f64,
}

/// What is known of all series together.
#[derive(Clone, Default)]
pub struct Pool {
    weekdays: Weekdays,
    record: ErrorProducts,
    periods: PeriodsOnSale,
    corrections: Corrections,
    /// These two stand still from one judged origin to the next: the weekdays, and the share of periods with sales.
    profile: Profile,
    selling: f64,
}

fn record_kept(frequency: Frequency) -> f64 {
    decay(frequency.years(MEMORY_YEARS) as f64 / frequency.stride() as f64)
}

impl Pool {
    pub fn age(&mut self, frequency: Frequency) {
        self.record.age(record_kept(frequency));
        self.corrections.age(record_kept(frequency));
        self.weekdays.age();
    }

    /// Once every series has been judged.
    pub fn settle(&mut self) {
        self.profile = self.weekdays.profile(&FLAT);
        self.selling = (self.periods.with_sales + 0.5) / (self.periods.all + 1.0);
    }

    pub fn count_sales(&mut self, more: PeriodsOnSale) {
        self.periods.with_sales += more.with_sales;
        self.periods.all += more.all;
    }
}

impl Learner {
    pub fn new(frequency: Frequency, cleaned: Cleaned) -> Self {
        Self {
            cleaned,
            keep: record_kept(frequency),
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
    pub fn advance(
        &mut self,
        calendar: &Calendar,
        step: Step,
        fitted: &mut FittedSeries,
        pool: &Pool,
        unseen: &mut Option<UnseenDemand>,
    ) -> PeriodsOnSale {
        let (Step { series, origins, .. }, mut periods) = (&step, PeriodsOnSale::default());
        let series = *series;
        if calendar.frequency == Frequency::Daily {
            self.profile = self.weekdays.profile(&pool.profile);
            fitted.profiles.push(self.profile.map(|factor| factor as f32));
        }
        for origin in origins.clone() {
            if origin == calendar.year {
                self.learn_first_year(calendar, series);
            }
            let lines = self.lines(calendar, origin, pool.selling);
            if origin == origins.start {
                if step.weighs {
                    self.weigh(calendar, origin, &pool.record);
                }
                self.note_forecasts(calendar, (series, origin), &lines);
            }
            fitted.lines.extend(&self.combined(&lines, &pool.corrections)[..calendar.seasons_at(origin)]);
            if origin < self.cleaned.values.len() {
                if let Some(unseen) = unseen {
                    let lift: f64 = step.seen.map_or(1.0, |seen| seen[origin].into());
                    let mean = calendar.mean(fitted, series, origin, 0);
                    self.cleaned.values[origin] += unseen(series, origin, mean * lift.max(0.0)) / lift;
                }
                self.observe(calendar, series, origin, &mut periods);
            }
        }
        periods
    }

    /// Scores the forecasts whose periods have passed, and learns from the week that has. So does the `pool`, if given.
    #[inline(never)]
    pub fn judge(&mut self, frequency: Frequency, origin: usize, mut pool: Option<&mut Pool>) {
        self.record.age(self.keep);
        let values = &self.cleaned.values;
        if frequency == Frequency::Daily && origin > 0 {
            let week = &values[origin - 7..origin];
            self.weekdays.age();
            self.weekdays.observe(week, &self.profile, |_| 1.0);
            if let Some(pool) = &mut pool {
                pool.weekdays.observe(week, &self.profile, |mean| 1.0 / (1.0 + mean).sqrt());
            }
        }
        let due = self.pending.pop_front_if(|pending| pending.origin + frequency.judged_over() <= origin);
        let Some(PendingForecast { origin: then, totals, combined, rate, size }) = due else { return };
        let actual: f64 = values[then..origin].iter().sum();
        if !actual.is_nan() {
            // Errors grow with the root of a small total, and in proportion to a large one.
            let usual = totals[Candidate::STEADIEST.index()];
            let scale = (1.0 + usual + 0.1 * usual * usual).sqrt();
            // No single surprise may decide the weights.
            let most = totals.iter().map(|total| (actual - total).abs()).fold(0.0, at_least);
            let scale = scale.max(most / LARGEST_ERROR);
            let errors = totals.map(|total| (actual - total) / scale);
            self.record.observe(&errors);
            if let Some(pool) = pool {
                pool.record.observe(&errors);
                pool.corrections.observe(
                    rate,
                    combined / size,
                    (actual / size).min(2.0 * frequency.judged_over() as f64),
                );
            }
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

    fn observe(&mut self, calendar: &Calendar, series: usize, period: usize, periods: &mut PeriodsOnSale) {
        let (values, (judged, excesses)) = (&self.cleaned.values, &self.cleaned.revision);
        let units = values[period];
        if units.is_nan() {
            return;
        }
        if self.launch.has_sold() {
            periods.with_sales += f64::from(units > 0.0);
            periods.all += 1.0;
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
