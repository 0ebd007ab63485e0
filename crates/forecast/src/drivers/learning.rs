//! One pass through time that learns the drivers' effects.
//!
//! It is a Poisson regression that takes one step of reweighted least squares for each period. A period is compared
//! with the weeks before it, so a level that drifts is not taken for an effect.

use super::events::{self, EventEffects, Side};
use super::features::{self, Shape, Term};
use super::regression::{Regression, Vector};
use super::{Context, DriverKind, LARGEST_EFFECT, Lifts, MOST_TERMS, SeriesContext, SeriesLifts};
use crate::weekday::{FLAT, Profile, Weekdays};
use crate::{Frequency, decay};

/// Under this lift, the sales say too little of the level.
const LEAST_LIFT: f64 = 0.15;
/// The half-lives of the periods that one is compared with, and of what it tells of the effects.
const RECENT_YEARS: f64 = 0.25;
const MEMORY_YEARS: f64 = 1.5;
/// A term is used once it has cut the errors of its own forecasts by this much, in their variances.
const LEAST_GAIN: f64 = 4.0;
/// An amount may follow the season or a trend by chance, so its gain must also be so many standard errors.
const STEADY_GAIN: f64 = 4.0;
/// The variance of a period's sales beyond that of a count, for each unit of their mean squared.
const DRIFT: f64 = 0.01;
/// How far effects are expected to lie from none, a category's from all, a product's from its category's, and a
/// series' from its product's. Each is a standard deviation of the logarithm of a lift.
const SPREADS: [f64; 4] = [1.0, 0.3, 0.25, 0.12];
/// The precision that keeps an unused term out of the regression.
const HELD_AT_ZERO: f64 = 1e15;
/// A large change of price, as a logarithm.
const PRICE_RANGE: f64 = 0.3;
/// A holiday without a sale shows a shop that was shut, if so many units were expected.
const CLEARLY_OPEN: f64 = 5.0;
/// What is left of a series' dispersion after one period.
const DISPERSION_KEPT: f64 = 0.98;

/// What is known of one series at the present origin.
#[derive(Default)]
struct Learner {
    regression: Regression,
    /// Of all terms together, by which each is judged, and of only those that are used.
    coefficients: Vector,
    used: Vector,
    /// Discounted sums over the recent periods, each weighted by its weekday: of 1, of the sales over their lift, of
    /// the logarithm of that lift, and of each feature.
    exposure: f64,
    units: f64,
    effect: f64,
    features: Vector,
    /// Discounted: the squared errors over what their variance should be, and their number.
    dispersion: (f64, f64),
    weekdays: Weekdays,
    /// The sales of the week under way, over their lifts.
    week: [f64; 7],
    /// Discounted: the lifts of the drivers that cannot be foreseen, and their number.
    unforeseen: (f64, f64),
}

/// What is known of all series together.
#[derive(Default)]
struct Pool {
    events: EventEffects,
    /// By term, and last for the events.
    gains: [Gain; MOST_TERMS + 1],
    /// By term, the farthest that a value has been from the recent ones.
    ranges: Vector,
}

/// By how much a term has cut the weighted squared errors of its own forecasts.
#[derive(Clone, Copy, Default)]
struct Gain {
    /// Of all series, since the last judged origin.
    latest: f64,
    /// Discounted: the sum of those before, and of their squares.
    sum: f64,
    squares: f64,
}

impl Gain {
    fn age(&mut self, keep: f64) {
        let (sum, squares) = (self.sum + self.latest, self.squares + self.latest * self.latest);
        *self = Self { latest: 0.0, sum: keep * sum, squares: keep * keep * squares };
    }

    /// All series may share a week's luck, so `steadiness` counts standard errors from week to week.
    fn is_clear(&self, steadiness: f64) -> bool {
        let (sum, squares) = (self.sum + self.latest, self.squares + self.latest * self.latest);
        sum > LEAST_GAIN && sum > steadiness * squares.sqrt()
    }
}

/// One period of one series, against what was expected of it.
struct Observation {
    /// Near the logarithm of the sales over their forecast, but finite for no sales.
    error: f64,
    /// One over its variance.
    weight: f64,
}

impl Learner {
    /// By how much its errors exceed those of a count. It begins at 2.
    fn dispersion(&self) -> f64 {
        ((self.dispersion.0 + 8.0) / (self.dispersion.1 + 4.0)).max(0.2)
    }

    fn weight(&self, expected: f64) -> f64 {
        expected / (1.0 + DRIFT * expected) / self.dispersion()
    }

    fn compare(&mut self, units: f64, expected: f64) -> Observation {
        // The offset makes it the relative error for small ones, and keeps a spike from deciding an effect.
        let offset = 1.0 + expected;
        let error = (expected + offset) / expected * libm::log((units + offset) / (expected + offset));
        let weight = self.weight(expected);
        let square = (weight * error * error).min(9.0) * self.dispersion();
        self.dispersion = (DISPERSION_KEPT * self.dispersion.0 + square, DISPERSION_KEPT * self.dispersion.1 + 1.0);
        Observation { error, weight }
    }
}

/// The logarithm of an event's lift. For a few units it has the bias of the logarithm taken out.
fn seen_effect(units: f64, expected: f64) -> f64 {
    let ratio = libm::log((units + 0.5) / (expected + 0.5));
    if expected > CLEARLY_OPEN { ratio } else { ratio * (expected + 0.5) / expected + 0.5 / (expected + 1.0) }
}

impl Lifts {
    pub fn learn(frequency: Frequency, sales: &[&[f64]], context: &Context) -> Self {
        let (periods, stride) = (sales.first().map_or(0, |series| series.len()), frequency.stride());
        let terms = features::terms(&context.kinds);
        let blank = |(own, features)| SeriesLifts {
            features,
            occurrences: events::occurrences(own, frequency),
            ..SeriesLifts::default()
        };
        let mut pass = Pass {
            frequency,
            terms: &terms,
            contexts: &context.series,
            lifts: context.series.iter().zip(features::of_all(context, &terms, sales, frequency)).map(blank).collect(),
            learners: sales.iter().map(|_| Learner::default()).collect(),
            pool: Pool::default(),
            keep: decay(frequency.years(RECENT_YEARS).max(3) as f64),
        };
        for first in (0..=periods).step_by(stride) {
            let (known, is_today) = (first..periods.min(first + stride), first + stride > periods);
            let are_used = pass.are_used();
            pass.age();
            pass.solve(&are_used, |learner| &mut learner.used);
            pass.solve(&[true; MOST_TERMS], |learner| &mut learner.coefficients);
            pass.note_coefficients(first, is_today, &are_used);
            for (series, sales) in sales.iter().enumerate() {
                let profile =
                    if frequency == Frequency::Daily { pass.learners[series].weekdays.profile(&FLAT) } else { FLAT };
                for period in known.clone() {
                    pass.observe(series, period, sales[period], &profile, &are_used);
                }
                if frequency == Frequency::Daily && !is_today {
                    let learner = &mut pass.learners[series];
                    learner.weekdays.age();
                    learner.weekdays.observe(&learner.week, &profile, |_| 1.0);
                }
            }
            if is_today {
                let is_used =
                    |driver| terms.iter().zip(&are_used).any(|(term, &is_used)| is_used && term.driver == driver);
                let are_used = (0..context.kinds.len()).map(is_used).chain([are_used[terms.len()]]).collect();
                return Self { stride, series: pass.lifts, terms, are_used };
            }
        }
        unreachable!("the last judged origin is today's")
    }
}

struct Pass<'a> {
    frequency: Frequency,
    terms: &'a [Term],
    contexts: &'a [SeriesContext],
    lifts: Vec<SeriesLifts>,
    learners: Vec<Learner>,
    pool: Pool,
    /// What is left of a recent period's weight after one more.
    keep: f64,
}

impl Pass<'_> {
    fn are_used(&self) -> Vec<bool> {
        let steadiness = self.terms.iter().map(|term| if term.kind == DriverKind::Amount { STEADY_GAIN } else { 0.0 });
        steadiness.chain([0.0]).zip(self.pool.gains).map(|(steadiness, gain)| gain.is_clear(steadiness)).collect()
    }

    fn age(&mut self) {
        let keep = decay(self.frequency.years(MEMORY_YEARS) as f64 / self.frequency.stride() as f64);
        self.pool.gains.iter_mut().for_each(|gain| gain.age(keep));
        self.learners.iter_mut().for_each(|learner| learner.regression.age(keep));
    }

    /// Draws each series towards its product, that towards its category, and that towards all.
    #[inline(never)]
    fn solve(&mut self, are_used: &[bool], place: fn(&mut Learner) -> &mut Vector) {
        let count = |of: fn(&SeriesContext) -> usize| self.contexts.iter().map(of).max().map_or(0, |most| most + 1);
        let (mut all, mut categories) = (Regression::default(), vec![Regression::default(); count(|own| own.category)]);
        let mut products = vec![(Regression::default(), 0); count(|own| own.product)];
        for (learner, context) in self.learners.iter().zip(self.contexts) {
            products[context.product].0.add(&learner.regression);
            products[context.product].1 = context.category;
        }
        products.iter().for_each(|(product, category)| categories[*category].add(product));
        categories.iter().for_each(|category| all.add(category));
        // For effects that are expected to differ so much, over the range of each driver.
        let precisions = |spread: f64| -> Vec<f64> {
            let range = |(term, range): (&Term, f64)| {
                if term.kind == DriverKind::Price { PRICE_RANGE } else { range.max(1e-6) }
            };
            self.terms
                .iter()
                .zip(self.pool.ranges)
                .map(range)
                .zip(are_used)
                .map(|(range, &is_used)| if is_used { range * range / (spread * spread) } else { HELD_AT_ZERO })
                .collect()
        };
        let [of_all, of_category, of_product, of_series] = SPREADS.map(precisions);
        let all = all.solve(&Vector::default(), &of_all);
        let categories: Vec<Vector> = categories.iter().map(|category| category.solve(&all, &of_category)).collect();
        let products: Vec<Vector> =
            products.iter().map(|(product, category)| product.solve(&categories[*category], &of_product)).collect();
        let has_sites = products.len() < self.learners.len();
        for (learner, context) in self.learners.iter_mut().zip(self.contexts) {
            let pooled = &products[context.product];
            *place(learner) = if has_sites { learner.regression.solve(pooled, &of_series) } else { *pooled };
            // Nobody plans for a higher price to sell more. A price's plain term comes before its deep cut.
            let mut slope = 0.0;
            for (coefficient, term) in place(learner).iter_mut().zip(self.terms) {
                if term.kind == DriverKind::Price && matches!(term.shape, Shape::Plain | Shape::DeepCut) {
                    *coefficient = coefficient.min(-slope);
                    slope = *coefficient;
                }
            }
        }
    }

    #[inline(never)]
    fn note_coefficients(&mut self, origin: usize, is_today: bool, are_used: &[bool]) {
        let drivers = self.terms.len();
        for (series, (lifts, learner)) in self.lifts.iter_mut().zip(&self.learners).enumerate() {
            let used = learner.used.iter().zip(&are_used[..drivers]);
            lifts
                .coefficients
                .extend(used.map(|(&coefficient, &is_used)| if is_used { coefficient as f32 } else { 0.0 }));
            lifts.unforeseen.push(((learner.unforeseen.0 + 1.0) / (learner.unforeseen.1 + 1.0)) as f32);
            events::foretell(&mut lifts.occurrences, origin, (!is_today).then_some(self.frequency), |occurrence| {
                if are_used[drivers] {
                    self.pool.events.expected(series, &self.contexts[series], occurrence)
                } else {
                    0.0
                }
            });
        }
    }

    #[inline(never)]
    fn observe(&mut self, series: usize, period: usize, units: f64, profile: &Profile, are_used: &[bool]) {
        let (learner, lifts, context) = (&mut self.learners[series], &mut self.lifts[series], &self.contexts[series]);
        let (drivers, weekday, mut features) = (self.terms.len(), profile[period % 7], Vector::default());
        features.iter_mut().zip(lifts.features.at(period)).for_each(|(own, &given)| *own = given.into());
        let effect_of = |coefficients: &Vector, is_counted: &dyn Fn(usize) -> bool| {
            let effects = (0..drivers).filter(|&nth| is_counted(nth)).map(|nth| coefficients[nth] * features[nth]);
            effects.sum::<f64>().clamp(-LARGEST_EFFECT, LARGEST_EFFECT)
        };
        let (effect, used) =
            (effect_of(&learner.coefficients, &|_| true), effect_of(&learner.used, &|nth| are_used[nth]));
        let is_unforeseen =
            |nth| are_used[nth] && lifts.features.ordinary(period / self.frequency.stride(), nth).is_none();
        let unforeseen = effect_of(&learner.used, &is_unforeseen);
        let occurrence = events::find(&lifts.occurrences, period);
        let is_shut = occurrence.is_some_and(|own| own.side == Side::During) && units == 0.0;
        let lift = libm::exp(effect);
        let expected = weekday * lift * learner.units / learner.exposure.max(1e-9);
        let (seen, is_shut) =
            (libm::exp(used + events::effect(&lifts.occurrences, period, period)), is_shut && expected > CLEARLY_OPEN);
        lifts.seen.push(if is_shut || seen < LEAST_LIFT { f32::NAN } else { seen as f32 });
        learner.week[period % 7] = if occurrence.is_some() { f64::NAN } else { units / lift };
        if units.is_nan() {
            return;
        }
        let slow = libm::sqrt(self.keep);
        learner.unforeseen = (slow * learner.unforeseen.0 + libm::exp(unforeseen), slow * learner.unforeseen.1 + 1.0);
        let can_compare = expected > 0.05 && learner.exposure >= 2.0;
        if let Some(occurrence) = occurrence {
            if can_compare {
                let foretold = self.pool.events.expected(series, context, occurrence);
                let (seen, weight) = (seen_effect(units, expected), learner.weight(expected));
                self.pool.gains[drivers].latest += weight * (seen * seen - (seen - foretold) * (seen - foretold));
                self.pool.events.observe(series, context, occurrence, seen, weight);
            }
            return;
        }
        if can_compare {
            let Observation { error, weight } = learner.compare(units, expected);
            let shifts: Vector = std::array::from_fn(|nth| features[nth] - learner.features[nth] / learner.exposure);
            for (nth, shift) in shifts[..drivers].iter().enumerate() {
                let without = error + learner.coefficients[nth] * shift;
                self.pool.gains[nth].latest += weight * (without * without - error * error);
                self.pool.ranges[nth] = self.pool.ranges[nth].max(shift.abs());
            }
            learner.regression.observe(&shifts[..drivers], error + effect - learner.effect / learner.exposure, weight);
        }
        if units > 0.0 || learner.units > 0.0 {
            learner.exposure = self.keep * learner.exposure + weekday;
            learner.units = self.keep * learner.units + units / lift;
            learner.effect = self.keep * learner.effect + weekday * effect;
            learner
                .features
                .iter_mut()
                .zip(features)
                .for_each(|(sum, feature)| *sum = self.keep * *sum + weekday * feature);
        }
    }
}
