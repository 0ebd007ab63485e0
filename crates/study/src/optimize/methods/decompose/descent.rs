//! Stochastic gradient descent on every trigger at once, over a pool of simulated paths.
//!
//! A stock point with an allowance has a floor, which follows the level at which it is short that often. While
//! it rests on that floor, a delay from above costs what raising the floor would.

use super::delays::{Path, Sweep};
use super::{Node, triggered_at};
use crate::optimize::context::{Context, PartExecutor};
use crate::optimize::progress::{SEARCH_SHARE, Stage};
use crate::{Error, compile};
use echelon_model::Policy;
use echelon_search::stats::Moments;
use echelon_sim::{Draws, Network, Trace};
use std::sync::Arc;

/// Stock-point-days: the most in the pool, those swept in a descent at normal effort, and the most in one path.
const POOL: f64 = 1e7;
const WORK: f64 = 2e7;
const LONGEST_PATH: usize = 2_000_000;
/// Standard deviations of safety stock at the second start.
const CAUTION: f64 = 1.5;
/// The first and the last step, in spreads.
const STEPS: (f64, f64) = (0.25, 0.015);

/// One trigger's state in Adam (Kingma and Ba), and its floor.
#[derive(Clone, Default)]
struct Knob {
    /// Follows the spread of its need, or its distance from that need if that is greater.
    spread: f64,
    least_spread: f64,
    slope: f64,
    square: f64,
    floor: f64,
    /// A running mean of the share of its demand that falls on days when its need is near its trigger.
    density: f64,
    /// Its weight on each unit of that demand.
    price: f32,
    /// Over this step's paths: all demand, that which was short, and that near the trigger.
    tally: [f64; 3],
}

struct Descent<'a> {
    nodes: &'a [Node],
    order: &'a [usize],
    pool: Vec<Path>,
    first: usize,
    ranges: Vec<(f64, f64)>,
    spreads: Vec<f64>,
    /// Paths in a step, and steps.
    batch: usize,
    steps: usize,
}

/// Descends from `start`, and from safety stock everywhere. Gives the cheaper end, and that second start.
pub(super) fn descend(
    context: &Context<'_, '_, impl PartExecutor>,
    (nodes, shapes): (&[Node], &[Policy]),
    start: Vec<f64>,
) -> Result<(Vec<f64>, Vec<f64>), Error> {
    let network = &shortened(&context.network)?;
    let scenario = network.valid().scenario();
    let cells = nodes.len() as f64 * f64::from(scenario.days + scenario.warm_up_days + 1);
    // One very large part is all the work there is, so it does not get the reduced effort of one part among many.
    let effort = context.effort.max(context.options.effort.factor() * (cells / 3e5).min(1.0));
    let sweeps = (WORK * effort / cells).clamp(if cells > 1e5 { 150.0 } else { 50.0 }, 3000.0);
    let paths = if context.is_random() { (POOL / cells).min(sweeps / 6.0).clamp(2.0, 300.0) as u32 } else { 1 };
    let ample: Vec<f64> = context.space.stock.iter().map(|knobs| knobs.need.ample.ceil()).collect();
    let policies = triggered_at(shapes, &ample);
    let record = |path| {
        Path::new(&Trace::record(network, &policies, &Draws::new(network, context.streams("paths", 0), path)), &ample)
    };
    let (pool, first): (Vec<Path>, _) = ((0..paths).map(record).collect(), scenario.warm_up_days as usize + 1);
    let exposure = |row: usize| -> Moments {
        pool.iter()
            .take(16)
            .flat_map(|path| &path.exposure[path.span(row)][first..])
            .map(|&exposure| f64::from(exposure))
            .collect()
    };
    let exposures: Vec<Moments> = (0..nodes.len()).map(exposure).collect();
    let spreads: Vec<f64> = exposures
        .iter()
        .zip(&context.space.stock)
        .map(|(exposure, knobs)| exposure.variance().sqrt().max(knobs.need.rate / 10.0).max(knobs.step))
        .collect();
    let starts =
        [start, exposures.iter().map(|exposure| exposure.mean() + CAUTION * exposure.variance().sqrt()).collect()];
    let batch = (sweeps as usize / 300).clamp(1, pool.len());
    let descent = Descent {
        nodes,
        order: network.valid().upstream_first(),
        ranges: context.space.stock.iter().map(|knobs| (knobs.triggers().min, knobs.triggers().max)).collect(),
        spreads,
        pool,
        first,
        batch,
        steps: (sweeps as usize / batch).min(400),
    };
    // Few steps do not get far from a start that is as lean as the formula's. One small part among very many,
    // whose effort allows few more, is not worth a second descent either.
    let tried = &starts[usize::from(descent.steps < 100 || (cells <= 1e5 && descent.steps <= 200))..];
    let results = tried.iter().enumerate().map(|(index, start)| {
        descent.run(start, |done| {
            context.advance(Stage::Searching, 0.6 * SEARCH_SHARE * (index as f64 + done) / tried.len() as f64)
        })
    });
    Ok((results.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a start").1, starts[1].clone()))
}

/// A trace takes a hundred bytes a stock-point-day, and a path's sums lose their precision over many years.
fn shortened(network: &Arc<Network>) -> Result<Arc<Network>, Error> {
    let whole = network.valid().scenario();
    let most = (LONGEST_PATH / whole.stock.len()).clamp(200, 4000) as u32;
    if whole.days + whole.warm_up_days <= most {
        return Ok(network.clone());
    }
    let mut short = whole.clone();
    short.warm_up_days = whole.warm_up_days.min(most / 2);
    short.days = whole.days.min(most - short.warm_up_days);
    Ok(compile(&short)?)
}

impl Descent<'_> {
    /// The cost of the last steps, and the triggers.
    fn run(&self, start: &[f64], progress: impl Fn(f64)) -> (f64, Vec<f64>) {
        let Self { nodes, order, first, .. } = *self;
        let mut triggers: Vec<f64> =
            start.iter().zip(&self.ranges).map(|(trigger, range)| trigger.clamp(range.0, range.1)).collect();
        let knob = |((&spread, &floor), node): ((&f64, &f64), &Node)| Knob {
            spread,
            least_spread: spread,
            floor,
            density: 2.0 * node.allowance.unwrap_or(0.0),
            ..Knob::default()
        };
        let mut knobs: Vec<Knob> = self.spreads.iter().zip(&triggers).zip(nodes).map(knob).collect();
        let (mut sweep, mut paths, mut cost, mut weights) =
            (Sweep::default(), self.pool.iter().cycle(), 0.0, Vec::new());
        for step in 0..self.steps {
            let (done, mut gradient) = (step as f64 / self.steps as f64, vec![0.0; nodes.len()]);
            for path in paths.by_ref().take(self.batch) {
                let own = sweep.forward(path, nodes, order, &triggers, first);
                cost += if done > 0.8 { own } else { 0.0 };
                for (row, knob) in knobs.iter_mut().enumerate() {
                    knob.follow(&sweep.need[path.span(row)][first..], triggers[row], if step == 0 { 1.0 } else { 0.1 });
                }
                weights.resize(sweep.need.len(), 0.0);
                for (row, knob) in knobs.iter_mut().enumerate().filter(|(row, _)| nodes[*row].allowance.is_some()) {
                    let days =
                        path.asked(row).zip(&sweep.need[path.span(row)]).zip(&mut weights[path.span(row)]).skip(first);
                    let (floor, mut tally) = (knob.floor as f32, [0.0; 3]);
                    for ((asked, &need), weight) in days {
                        // Customers ask before goods that take no time have come.
                        let excess = need + if nodes[row].lead_time == 0 { asked } else { 0.0 } - floor;
                        *weight =
                            f32::from(u8::from(asked > 0.0)) * (1.0 - (excess / knob.spread as f32).abs()).max(0.0);
                        tally = [
                            tally[0] + f32::from(u8::from(asked > 0.0)),
                            tally[1] + f32::from(u8::from(asked > 0.0 && excess > 0.0)),
                            tally[2] + *weight,
                        ];
                    }
                    knob.tally = std::array::from_fn(|index| knob.tally[index] + f64::from(tally[index]));
                }
                let penalty = |row: usize, day: usize| knobs[row].price * weights[row * path.days + day];
                sweep.backward(path, (nodes, order), &triggers, first, penalty, &mut gradient);
            }
            let size = STEPS.0 * libm::pow(STEPS.1 / STEPS.0, done);
            for (row, (knob, trigger)) in knobs.iter_mut().zip(&mut triggers).enumerate() {
                *trigger = knob
                    .step(*trigger, gradient[row], nodes[row].allowance, size, step)
                    .clamp(self.ranges[row].0, self.ranges[row].1);
            }
            progress(done);
        }
        (cost, triggers)
    }
}

impl Knob {
    fn follow(&mut self, needs: &[f32], trigger: f64, rate: f64) {
        let sample: Moments = needs.iter().step_by(needs.len() / 32 + 1).map(|&need| f64::from(need)).collect();
        let spread = sample.variance().sqrt().max((sample.mean() - trigger).abs() / 3.0).max(self.least_spread);
        self.spread += rate * (spread - self.spread);
    }

    fn step(&mut self, trigger: f64, slope: f64, allowance: Option<f64>, size: f64, step: usize) -> f64 {
        let keep = |usual: f64| usual.min(step as f64 / (step + 1) as f64);
        self.slope = keep(0.7) * self.slope + (1.0 - keep(0.7)) * slope;
        self.square = keep(0.95) * self.square + (1.0 - keep(0.95)) * slope * slope;
        let free = trigger - size * self.spread * self.slope / self.square.sqrt().max(1e-300);
        let (Some(allowance), [asked, short, near]) = (allowance, std::mem::take(&mut self.tally)) else { return free };
        let rests = trigger <= self.floor + size * self.spread;
        if asked > 0.0 {
            self.floor +=
                size * self.spread * ((short / asked - allowance) / (allowance * (1.0 - allowance)).max(0.02)).min(4.0);
            self.density = 0.9 * self.density + 0.1 * near / asked;
            self.price =
                if rests { (self.slope.max(0.0) / (asked * self.density.max(0.2 * allowance))) as f32 } else { 0.0 };
        }
        if rests && self.slope > 0.0 { self.floor } else { free.max(self.floor) }
    }
}
