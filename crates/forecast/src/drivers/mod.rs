//! What moves sales and is known beforehand: prices, promotions and holidays.
//!
//! Each has an effect on the logarithm of the sales, and together they give a period's *lift*. The rest of the
//! forecast learns from the sales over their lift, and is multiplied by the lift of the period that it is for.

mod events;
mod features;
mod learning;
mod regression;

use events::Occurrence;
use features::{Features, Term};
use std::sync::Arc;

/// Further drivers are passed over.
pub const MOST_DRIVERS: usize = 6;
/// With those of their further shapes.
const MOST_TERMS: usize = MOST_DRIVERS + 4;
/// Of the logarithm of a lift. It is twentyfold.
const LARGEST_EFFECT: f64 = 3.0;

/// How the values of a driver are meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DriverKind {
    /// It counts against the item's recent prices.
    Price,
    /// It is 0 in an ordinary period, as a promotion or a discount is.
    Promotion,
    /// It counts against its recent values, as a temperature does.
    Amount,
}

/// One driver of one series.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DriverValues {
    /// From the first period on, and beyond the history as far as they are planned. NaN is unknown.
    pub values: Arc<[f64]>,
    /// Whether the past values were worked out from the sales, so that no earlier origin may see them.
    pub is_from_sales: bool,
}

impl DriverValues {
    pub fn new(values: Arc<[f64]>, is_from_sales: bool) -> Self {
        Self { values, is_from_sales }
    }
}

/// What is known of one series beside its sales.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SeriesContext {
    /// The series of one product share their effects. These numbers count up from 0, as do those of categories.
    pub product: usize,
    /// Its series share their effects and their season.
    pub category: usize,
    /// Products of one category at one site take sales from each other.
    pub site: usize,
    /// By [`Context::kinds`]. It may be shorter.
    pub drivers: Vec<DriverValues>,
    /// Periods in rising order, each with the number of a holiday or another event that falls in it.
    pub events: Vec<(usize, usize)>,
}

/// What is known of all series beside their sales. The default is nothing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Context {
    pub kinds: Vec<DriverKind>,
    /// By series, or empty.
    pub series: Vec<SeriesContext>,
}

impl Context {
    pub(crate) fn has_drivers(&self) -> bool {
        !self.kinds.is_empty() || self.series.iter().any(|series| !series.events.is_empty())
    }

    pub(crate) fn category(&self, series: usize) -> usize {
        self.series.get(series).map_or(0, |own| own.category)
    }
}

/// One series' lifts, as each origin would have expected them.
#[derive(Default)]
pub(crate) struct SeriesLifts {
    features: Features,
    /// By judged origin and term. It is 0 while a term has not earned its place.
    coefficients: Vec<f32>,
    /// By judged origin: the mean lift of late, of the drivers that it cannot foresee.
    unforeseen: Vec<f32>,
    occurrences: Vec<Occurrence>,
    /// By period, once its sales are known. It is NaN where they say nothing of the level, since the shop was shut.
    pub seen: Vec<f32>,
}

/// The lifts of all series.
pub(crate) struct Lifts {
    stride: usize,
    pub series: Vec<SeriesLifts>,
    terms: Vec<Term>,
    /// By driver, and last for the events: whether it has earned its place by today.
    pub are_used: Vec<bool>,
}

impl Lifts {
    /// Each term's part in the logarithm of a period's lift, against an ordinary period, with its driver. The events
    /// count as one more driver.
    pub fn effects(&self, series: usize, origin: usize, period: usize) -> impl Iterator<Item = (usize, f64)> {
        let (own, judged) = (&self.series[series], origin / self.stride);
        let of_term = move |(term, &coefficient): (usize, &f32)| {
            let (value, ordinary) = (own.features.foreseen(judged, period, term), own.features.ordinary(judged, term));
            (self.terms[term].driver, value.map_or(0.0, |value| coefficient * (value - ordinary.unwrap_or(0.0))).into())
        };
        let of_events = (self.are_used.len() - 1, events::effect(&own.occurrences, origin, period));
        own.coefficients_at(judged).iter().enumerate().map(of_term).chain([of_events])
    }

    pub fn lift(&self, series: usize, origin: usize, period: usize) -> f64 {
        let (own, judged) = (&self.series[series], origin / self.stride);
        let (mut effect, mut is_blind) = (0.0, false);
        for (term, coefficient) in own.coefficients_at(judged).iter().enumerate() {
            match own.features.foreseen(judged, period, term) {
                Some(value) => effect += coefficient * value,
                None => is_blind |= self.terms[term].shape == features::Shape::Plain,
            }
        }
        let effect =
            f64::from(effect).clamp(-LARGEST_EFFECT, LARGEST_EFFECT) + events::effect(&own.occurrences, origin, period);
        let lift = if effect == 0.0 { 1.0 } else { libm::exp(effect) };
        if is_blind { lift * f64::from(own.unforeseen[judged]) } else { lift }
    }
}

impl SeriesLifts {
    fn coefficients_at(&self, judged: usize) -> &[f32] {
        &self.coefficients[judged * self.features.terms..][..self.features.terms]
    }
}
