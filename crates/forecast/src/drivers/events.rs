//! Holidays and other named events. Each has an effect of its own, and so have the periods on either side of it.

use super::{LARGEST_EFFECT, SeriesContext};
use crate::Frequency;
use std::collections::HashMap;

/// Of the logarithm of a lift. It stands for a shop that is shut.
const LEAST_EFFECT: f64 = -5.0;
/// One over the variance by which an effect is expected to differ from that of its pool.
const FIRM: f64 = 30.0;
const LOOSE: f64 = 10.0;
/// An effect of this size is as likely chance as not.
const CHANCE_EFFECT: f64 = 0.2;
/// How far ahead an earlier origin is told of an event's effect, in years. Today is told of all.
const REACH_YEARS: f64 = 0.3;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    Before,
    During,
    After,
}

/// A period that an event has an effect on.
pub struct Occurrence {
    pub period: usize,
    pub event: usize,
    pub side: Side,
    /// Each effect that was expected of it, with the first origin that did.
    expected: Vec<(u32, f32)>,
}

/// In the order of their periods. A period has one, and an event's own goes before its neighbour's.
pub fn occurrences(context: &SeriesContext, frequency: Frequency) -> Vec<Occurrence> {
    let sides = [(Side::During, 0), (Side::Before, -1), (Side::After, 1)];
    let of_side = |&(side, offset): &(Side, isize)| {
        context.events.iter().filter_map(move |&(period, event)| {
            Some(Occurrence { period: period.checked_add_signed(offset)?, event, side, expected: Vec::new() })
        })
    };
    let mut all: Vec<Occurrence> =
        sides[..if frequency == Frequency::Monthly { 1 } else { 3 }].iter().flat_map(of_side).collect();
    all.sort_by_key(|occurrence| occurrence.period);
    all.dedup_by_key(|occurrence| occurrence.period);
    all
}

pub fn find(occurrences: &[Occurrence], period: usize) -> Option<&Occurrence> {
    occurrences.binary_search_by_key(&period, |occurrence| occurrence.period).ok().map(|nth| &occurrences[nth])
}

pub fn effect(occurrences: &[Occurrence], origin: usize, period: usize) -> f64 {
    let known = find(occurrences, period).and_then(|own| own.expected.iter().rfind(|known| known.0 as usize <= origin));
    known.map_or(0.0, |known| known.1.into())
}

/// Weighted sums of the effects that were seen.
#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    weight: f64,
}

impl Mean {
    fn towards(self, prior: f64, precision: f64) -> f64 {
        (self.sum + precision * prior) / (self.weight + precision)
    }
}

/// Whose sales a mean is of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Scope {
    All,
    Category(usize),
    Product(usize),
    Series(usize),
}

/// By scope and side, and by event or with `None` for all events.
#[derive(Default)]
pub struct EventEffects(HashMap<(Scope, Side, Option<usize>), Mean>);

fn scopes(series: usize, context: &SeriesContext) -> [Scope; 4] {
    [Scope::All, Scope::Category(context.category), Scope::Product(context.product), Scope::Series(series)]
}

impl EventEffects {
    pub fn observe(
        &mut self,
        series: usize,
        context: &SeriesContext,
        occurrence: &Occurrence,
        effect: f64,
        weight: f64,
    ) {
        let named = scopes(series, context).map(|scope| (scope, Some(occurrence.event)));
        for (scope, event) in named.into_iter().chain([(Scope::All, None), (Scope::Series(series), None)]) {
            let mean = self.0.entry((scope, occurrence.side, event)).or_default();
            *mean = Mean { sum: mean.sum + weight * effect, weight: mean.weight + weight };
        }
    }

    /// An event that is new does what the others did. A series departs from the pool as it has at other events.
    pub fn expected(&self, series: usize, context: &SeriesContext, occurrence: &Occurrence) -> f64 {
        let mean = |scope, event| self.0.get(&(scope, occurrence.side, event)).copied().unwrap_or_default();
        let [all, category, product, own] = scopes(series, context).map(|scope| mean(scope, Some(occurrence.event)));
        let of_any = mean(Scope::All, None).towards(0.0, FIRM);
        let departure = mean(Scope::Series(series), None).towards(of_any, FIRM) - of_any;
        let pooled = category.towards(all.towards(of_any, LOOSE), FIRM);
        let pooled = product.towards(pooled, FIRM);
        let effect = own.towards(pooled + departure, LOOSE).clamp(LEAST_EFFECT, LARGEST_EFFECT);
        // All series share a day's weather, so no number of them makes a small effect sure.
        effect * effect * effect / (effect * effect + CHANCE_EFFECT * CHANCE_EFFECT)
    }
}

/// Notes what an origin expects of the occurrences ahead of it.
pub fn foretell(
    occurrences: &mut [Occurrence],
    origin: usize,
    reach: Option<Frequency>,
    expected: impl Fn(&Occurrence) -> f64,
) {
    let end = reach.map_or(usize::MAX, |frequency| origin + frequency.years(REACH_YEARS));
    let first = occurrences.partition_point(|occurrence| occurrence.period < origin);
    for occurrence in occurrences[first..].iter_mut().take_while(|occurrence| occurrence.period < end) {
        let effect = expected(occurrence) as f32;
        if effect != occurrence.expected.last().map_or(0.0, |known| known.1) {
            occurrence.expected.push((origin as u32, effect));
        }
    }
}
