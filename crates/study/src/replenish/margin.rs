//! The safety margin of each review, from how a ladder of margins had done until then.

use super::levels::Aim;
use super::past::Timetable;
use echelon_sim::REPLAYED;
use serde::{Deserialize, Serialize};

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

/// How the ladder did in one span, for the items of one kind of aim.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rungs {
    pub asked: f64,
    /// The units that the targets allow to be short.
    pub allowed: f64,
    /// Units short; for the aim of least cost, money.
    pub losses: [f64; REPLAYED],
}

/// How the ladder of margins did for a bundle of stock points.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Evidence(pub(super) Vec<[Rungs; Aim::KINDS]>);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Margins {
    /// By the number of spans that have passed, up to all, and by kind of aim.
    pub after: Vec<[f64; Aim::KINDS]>,
    /// The first span that the backtest reports. From it on, every margin rests on earlier spans.
    pub first_tested: usize,
}

impl Rungs {
    pub fn add(&mut self, other: &Self, weight: f64) {
        self.asked += weight * other.asked;
        self.allowed += weight * other.allowed;
        self.losses.iter_mut().zip(other.losses).for_each(|(sum, loss)| *sum += weight * loss);
    }
}

impl Margins {
    pub fn new(bundles: &[Evidence], timetable: Timetable) -> Self {
        let mut spans = vec![[Rungs::default(); Aim::KINDS]; timetable.spans];
        for (sums, own) in bundles.iter().flat_map(|bundle| bundle.0.iter().enumerate()) {
            spans[sums].iter_mut().zip(own).for_each(|(sum, rungs)| sum.add(rungs, 1.0));
        }
        let keep = libm::exp2(-1.0 / timetable.spans_in_memory() as f64);
        let mut after: Vec<[Option<f64>; Aim::KINDS]> = Vec::new();
        for passed in 0..=timetable.spans {
            let margin = |kind: usize| {
                let weights = std::iter::successors(Some(1.0), |weight| Some(weight * keep));
                let earlier = spans[..passed].iter().zip(&after).rev().zip(weights);
                let seen: Vec<Seen> = earlier
                    .map(|((rungs, margins), weight)| Seen { rungs: &rungs[kind], margin: margins[kind], weight })
                    .collect();
                let is_enough = seen.iter().filter(|span| span.rungs.asked > 0.0).count() >= timetable.least_spans();
                is_enough.then(|| if kind == Aim::Cost.kind() { cheapest(&seen) } else { least_on_target(&seen) })
            };
            after.push(std::array::from_fn(margin));
        }
        let first_set = after.iter().position(|kinds| kinds.iter().any(Option::is_some)).unwrap_or(timetable.spans);
        Self {
            first_tested: first_set.max(timetable.spans.saturating_sub(timetable.most_reported())),
            // Until the past has spoken, the forecast's own distribution is taken at its word.
            after: after.into_iter().map(|kinds| kinds.map(Option::unwrap_or_default)).collect(),
        }
    }

    pub fn today(&self, aim: Aim) -> f64 {
        self.after[self.after.len() - 1][aim.kind()]
    }
}

/// A span that has passed.
struct Seen<'a> {
    rungs: &'a Rungs,
    /// The one that it was run with, if earlier spans had set one.
    margin: Option<f64>,
    weight: f64,
}

fn sum(seen: &[Seen]) -> Rungs {
    let mut sum = Rungs::default();
    seen.iter().for_each(|span| sum.add(span.rungs, span.weight));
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
    let Rungs { allowed, losses, .. } = sum(seen);
    // Where margins found in this way have kept overshooting or falling short, sales are drifting, and will go on so.
    let unused = |span: &Seen| {
        let short = between(&span.rungs.losses, place(&LADDER.map(|rung| -rung), -span.margin?));
        Some(span.weight * (span.rungs.allowed - short))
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
