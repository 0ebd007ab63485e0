//! The safety margin of each review, from how a ladder of margins had done until then.

use super::service::{Group, Medians};
use super::timetable::Timetable;
use echelon_sim::REPLAYED;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// Added to the logarithm of the odds against running out. Steady items need far less than 0, and lumpy ones more.
pub const LADDER: [f64; REPLAYED] =
    [-9.0, -6.5, -4.8, -3.6, -2.7, -2.0, -1.4, -0.9, -0.4, 0.0, 0.5, 1.1, 1.8, 2.7, 3.8, 5.5];

/// Shortages that no margin would have prevented, such as one giant order, may use up this much of what the target
/// allows. Past that, the target gives way, or all stock would rise in a vain chase.
const UNAVOIDABLE: f64 = 0.5;
/// The aim moves against the margins' own past misses, as in adaptive conformal inference (Gibbs and Candès 2021): by
/// twice as much, so as to make up for them too, and by at most half of what the target allows.
const FEEDBACK: f64 = 2.0;
const MOST_DRIFT: f64 = 0.5;

/// From one span to the next a margin falls and rises by at most these, so that levels are steady. It may rise faster,
/// since too little stock costs more than too much.
const LARGEST_FALL: f64 = 0.25;
const LARGEST_RISE: f64 = 0.5;
/// A margin that has been set fewer times than this rests on little, and may move further in proportion.
const SETTLED_AFTER: f64 = 16.0;

/// A target must hold in both of these: by units, and by their worth.
pub const MEASURES: usize = 2;

/// How the ladder did in one span, for one group and in one measure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LossByMargin {
    pub asked: f64,
    /// What the targets allow to be short.
    pub allowed: f64,
    /// What was short; for the aim of least cost, money.
    pub losses: [f64; REPLAYED],
}

/// How the ladder of margins did for a bundle of stock points.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct MarginEvidence(pub(crate) Vec<(Group, Vec<[LossByMargin; MEASURES]>)>);

/// What all bundles share, and one bundle's levels depend on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Safety {
    pub medians: Medians,
    /// `None` until the ladder has been replayed.
    pub margins: Option<Margins>,
}

impl Safety {
    /// Without what these groups do not use, so that a change in it redoes no work.
    pub fn for_groups(&self, groups: &BTreeSet<Group>) -> Self {
        let of_groups = |margins: &Margins| Margins {
            after: groups.iter().filter_map(|group| Some((group.clone(), margins.after.get(group)?.clone()))).collect(),
            first_tested: margins.first_tested,
        };
        let medians = if groups.contains(&Group::All) { self.medians } else { Medians::UNUSED };
        Self { medians, margins: self.margins.as_ref().map(of_groups) }
    }

    /// Without the margins of earlier reviews.
    pub fn of_today(&self) -> Self {
        let today = |margins: &Margins| Margins {
            after: margins.after.keys().map(|group| (group.clone(), vec![self.todays_margin(group)])).collect(),
            first_tested: 0,
        };
        Self { medians: self.medians, margins: self.margins.as_ref().map(today) }
    }

    pub fn todays_margin(&self, group: &Group) -> f64 {
        self.margins.as_ref().and_then(|margins| margins.after.get(group)?.last().copied()).unwrap_or(0.0)
    }
}

/// What is shared moves in steps of a sixteenth in the log odds, or at 95% three tenths of a point. So one item's terms
/// seldom move every other item's levels.
fn to_step(logarithm: f64) -> f64 {
    (logarithm * 16.0).round() / 16.0 + 0.0
}

/// The same for an amount above 0.
pub fn in_steps(amount: f64) -> f64 {
    libm::exp(to_step(libm::log(amount)))
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Margins {
    /// By group, and by the number of spans that have passed, up to all.
    pub after: BTreeMap<Group, Vec<f64>>,
    /// The first span that the backtest reports. From it on, every margin rests on earlier spans.
    pub first_tested: usize,
}

impl LossByMargin {
    pub fn add(&mut self, other: &Self, weight: f64) {
        self.asked += weight * other.asked;
        self.allowed += weight * other.allowed;
        self.losses.iter_mut().zip(other.losses).for_each(|(sum, loss)| *sum += weight * loss);
    }
}

impl Margins {
    pub fn new<'a>(bundles: impl Iterator<Item = &'a MarginEvidence>, timetable: Timetable) -> Self {
        let mut by_group: BTreeMap<&Group, Vec<[LossByMargin; MEASURES]>> = BTreeMap::new();
        for (group, spans) in bundles.flat_map(|bundle| &bundle.0) {
            let sums = by_group.entry(group).or_insert_with(|| vec![Default::default(); timetable.spans]);
            sums.as_flattened_mut().iter_mut().zip(spans.as_flattened()).for_each(|(sum, more)| sum.add(more, 1.0));
        }
        let (mut first_set, mut after) = (timetable.spans, BTreeMap::new());
        for (group, spans) in by_group {
            let margins = margins_of(group, &spans, timetable);
            first_set = margins.iter().position(Option::is_some).map_or(first_set, |first| first.min(first_set));
            // Until the past has spoken, the forecast's own distribution is taken at its word.
            after.insert(group.clone(), margins.into_iter().map(|margin| margin.map_or(0.0, to_step)).collect());
        }
        Self { first_tested: first_set.max(timetable.spans.saturating_sub(timetable.most_reported())), after }
    }
}

/// By the number of spans that have passed, up to all. It is `None` while too few of them have had any demand.
fn margins_of(group: &Group, spans: &[[LossByMargin; MEASURES]], timetable: Timetable) -> Vec<Option<f64>> {
    let mut after: Vec<Option<f64>> = Vec::new();
    for passed in 0..=spans.len() {
        let keep = libm::exp2(-1.0 / timetable.half_life(passed));
        let seen = |measure: usize| -> Vec<Seen> {
            let weights = std::iter::successors(Some(1.0), |weight| Some(weight * keep));
            let earlier = spans[..passed].iter().zip(&after).rev().zip(weights);
            earlier.map(|((span, &margin), weight)| Seen { by_margin: &span[measure], margin, weight }).collect()
        };
        let is_enough = spans[..passed].iter().filter(|span| span[0].asked > 0.0).count() >= timetable.least_spans();
        let wanted = is_enough.then(|| match group {
            Group::LeastCost => cheapest(&seen(0)),
            _ => (0..MEASURES).map(|measure| least_on_target(&seen(measure))).fold(f64::MIN, f64::max),
        });
        let last = after.last().copied().flatten();
        let youth = (SETTLED_AFTER / after.iter().flatten().count().max(1) as f64).max(1.0);
        let (rise, fall) = (LARGEST_RISE * youth, LARGEST_FALL * youth);
        after.push(wanted.map(|wanted| last.map_or(wanted, |last| wanted.clamp(last - fall, last + rise))));
    }
    after
}

/// A span that has passed.
struct Seen<'a> {
    by_margin: &'a LossByMargin,
    /// The one that it was run with, if earlier spans had set one.
    margin: Option<f64>,
    weight: f64,
}

fn sum(seen: &[Seen]) -> LossByMargin {
    let mut sum = LossByMargin::default();
    seen.iter().for_each(|span| sum.add(span.by_margin, span.weight));
    sum
}

/// The place on the ladder from which on falling values are at most `allowed`.
fn place(losses: &[f64; REPLAYED], allowed: f64) -> (usize, f64) {
    match losses[..REPLAYED - 1].iter().rposition(|&loss| loss > allowed) {
        Some(rung) => (rung, ((losses[rung] - allowed) / (losses[rung] - losses[rung + 1]).max(1e-300)).min(1.0)),
        None => (0, 0.0),
    }
}

fn between(values: &[f64; REPLAYED], (rung, part): (usize, f64)) -> f64 {
    values[rung] + part * (values[rung + 1] - values[rung])
}

fn least_on_target(seen: &[Seen]) -> f64 {
    let LossByMargin { allowed, losses, .. } = sum(seen);
    // Where margins found in this way have kept overshooting or falling short, sales are drifting, and will go on so.
    let unused = |span: &Seen| {
        let short = between(&span.by_margin.losses, place(&LADDER.map(|rung| -rung), -span.margin?));
        Some(span.weight * (span.by_margin.allowed - short))
    };
    let drift =
        (FEEDBACK * seen.iter().filter_map(unused).sum::<f64>()).clamp(-MOST_DRIFT * allowed, MOST_DRIFT * allowed);
    let least = losses[REPLAYED - 1] + (1.0 - UNAVOIDABLE) * allowed;
    between(&LADDER, place(&losses, (allowed + drift).max(least)))
}

/// The lowest point of a parabola through the cheapest rung and its neighbours.
fn cheapest(seen: &[Seen]) -> f64 {
    let costs = sum(seen).losses;
    let best = (1..REPLAYED - 1).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(1);
    let slope = |rung: usize| (costs[rung + 1] - costs[rung]) / (LADDER[rung + 1] - LADDER[rung]);
    let (falls, rises) = (slope(best - 1), slope(best));
    let [from, to] = [best - 1, best].map(|rung| LADDER[rung].midpoint(LADDER[rung + 1]));
    if falls < 0.0 && rises > 0.0 { from + (to - from) * falls / (falls - rises) } else { LADDER[best] }
}
