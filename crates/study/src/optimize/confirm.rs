//! Tests an answer on random numbers that no search has seen.
//!
//! The rungs of a ladder are tested in their given order, and testing stops at the first that fails.
//! Such a fixed sequence has no more risk of passing a bad rung than a single test has.
//! Targets that have no effect on each other each go down the ladder by themselves.

use super::bound::Observed;
use super::calibrate::{self, Anchor};
use super::context::{Context, PartExecutor};
use super::methods::decompose::{self, are_separable};
use super::progress::{SEARCH_SHARE, Stage};
use super::requirement::{Bounds, ConfirmationPlan, Test};
use crate::Error;
use crate::evaluate::{CandidateEstimate, Sample};
use echelon_model::Policy;
use echelon_search::Point;
use echelon_search::stats::Moments;
use echelon_sim::Score;

const ROUNDS: u32 = 4;
/// A saving under this share of the loss is not worth a change of policy.
const NEGLIGIBLE: f64 = 2e-4;

pub(super) struct Confirmed {
    pub policies: Vec<Policy>,
    pub targets: Bounds,
    pub round: u32,
    pub replications: u32,
    pub loss: f64,
    pub current_loss: f64,
    /// For each product that expires, the share that is scrapped.
    pub waste: Vec<f64>,
    /// How the policies did that were only to be read beside them.
    pub beside: Option<CandidateEstimate>,
}

/// One round's findings, by candidate. The current policies come last.
struct Tested {
    candidates: Vec<Vec<Policy>>,
    bounds: Vec<Bounds>,
    /// All from one sample, which may be smaller than that of the bounds. Any beyond the candidates are not theirs.
    readings: Vec<CandidateEstimate>,
}

/// `feasible` meets the goals at whatever cost.
pub(super) async fn confirm(
    context: &Context<'_, '_, impl PartExecutor>,
    (mut point, feasible): (Point, &[f64]),
    plan: ConfirmationPlan,
    beside: Option<&[Policy]>,
) -> Result<Confirmed, Error> {
    let (current, mut test) = (context.network.valid().scenario().policies(), Test::first(context, plan));
    // From the first round alone: testing them again would add to the risk.
    let mut current_bounds = None;
    loop {
        let is_last = test.round + 1 == ROUNDS;
        let (rungs, anchor) = match test.round {
            _ if is_last => (towards(context, &point, feasible), None),
            0 if !context.decomposes && !test.is_for_rarities => calibrate::ladder(context, point, &test).await?,
            _ => (decompose::ladder(context, point, &test).await?, None),
        };
        context.advance(Stage::Confirming, SEARCH_SHARE + 0.12);
        let mut candidates: Vec<Vec<Policy>> = rungs.iter().map(|rung| context.space.policies(rung)).collect();
        candidates.dedup();
        candidates.push(current.clone());
        let is_mixed = context.decomposes && context.is_random() && are_separable(context);
        let Tested { mut candidates, mut bounds, mut readings } = match anchor {
            Some(anchor) => from_anchor(context, candidates, &test, anchor).await?,
            None if is_mixed && keeps_order_sizes(&candidates) => mixed(context, candidates, &test, beside).await?,
            None => directly(context, candidates, &test, beside).await?,
        };
        let as_is = candidates.len() - 1;
        bounds[as_is] = current_bounds.get_or_insert_with(|| bounds[as_is].clone()).clone();
        let (passes, loss) = (|index: &usize| test.passes(&bounds[*index]), |index: usize| readings[index].loss.mean());
        let cheapest = (0..as_is).take_while(passes).min_by(|&a, &b| loss(a).total_cmp(&loss(b)));
        let may_stay = context.space.allows(&current) && passes(&as_is);
        let least = if context.options.starts_afresh { 0.0 } else { NEGLIGIBLE };
        let keeps_current = may_stay && cheapest.is_some_and(|best| !saves(&readings[as_is], &readings[best], least));
        let gives_up = is_last || !context.is_random() || rungs[0].is_empty();
        let fallback = if may_stay { as_is } else { 0 };
        if let Some(chosen) = keeps_current.then_some(as_is).or(cheapest).or(gives_up.then_some(fallback)) {
            context.show(&candidates[chosen], loss(chosen), passes(&chosen));
            context.advance(Stage::Confirming, 1.0);
            return Ok(Confirmed {
                loss: loss(chosen),
                current_loss: loss(as_is),
                waste: readings[chosen].waste.iter().map(|kept| 1.0 - kept.value()).collect(),
                policies: candidates.swap_remove(chosen),
                targets: bounds.swap_remove(chosen),
                round: test.round,
                replications: test.sample.replications(),
                beside: beside.and_then(|_| readings.pop()),
            });
        }
        (point, test) = (rungs[0].clone(), test.next());
    }
}

/// A last resort, where moving the points that serve a target is not enough: all move together.
fn towards(context: &Context<'_, '_, impl PartExecutor>, point: &[f64], feasible: &[f64]) -> Vec<Point> {
    let rung = |share: f64| {
        context.space.moved(point, point.iter().zip(feasible).map(|(from, to)| share * (to - from)).enumerate())
    };
    [1.0, 0.75, 0.5, 0.3, 0.15, 0.07, 0.03].map(rung).into()
}

/// Every candidate on the whole sample.
async fn directly(
    context: &Context<'_, '_, impl PartExecutor>,
    candidates: Vec<Vec<Policy>>,
    test: &Test,
    beside: Option<&[Policy]>,
) -> Result<Tested, Error> {
    let all = candidates.iter().cloned().chain(beside.map(Vec::from)).collect();
    let readings = context.read_policies(all, test.sample).await?;
    let bounds = readings[..candidates.len()].iter().map(|reading| test.bounds(reading)).collect();
    Ok(Tested { candidates, bounds, readings })
}

/// The whole sample has met the anchor, which was settled before it, and the rungs lie close by. So a rung's rate is
/// the anchor's plus their difference, which a small new sample measures well, and its variance is the sum of both.
async fn from_anchor(
    context: &Context<'_, '_, impl PartExecutor>,
    candidates: Vec<Vec<Policy>>,
    test: &Test,
    anchor: Anchor,
) -> Result<Tested, Error> {
    let (as_is, replications) = (candidates.len() - 1, test.sample.replications());
    let sample = Sample::stratified(context.streams("differences", 0), (replications / 8).max(64), 32);
    let scores = context.scores([&candidates[..], &[anchor.policies]].concat(), sample).await?;
    let readings = sample.estimates(&scores, candidates.len() + 1);
    let bound = |rung: usize, target: usize| {
        let rate = |candidate: usize| readings[candidate].targets[target].value();
        let residual = |block: &[Score], candidate: usize| {
            block[candidate].targets[target].short - (1.0 - rate(candidate)) * block[candidate].targets[target].asked
        };
        let differences: Moments =
            scores.iter().map(|block| residual(block, rung) - residual(block, as_is + 1)).collect();
        let asked: f64 = scores.iter().map(|block| block[rung].targets[target].asked).sum();
        let error = differences.variance() * differences.count() / (asked * asked).max(1e-300);
        let Observed { rate: level, variance } = Observed::of(&anchor.reading.targets[target], test.sample);
        let rate = (level + rate(rung) - rate(as_is + 1)).clamp(0.0, 1.0);
        test.bound(target, Observed { rate, variance: variance + error * f64::from(replications) })
    };
    let of_rung = |rung: usize| (0..test.goals.len()).map(|target| bound(rung, target)).collect();
    let bounds = (0..as_is).map(of_rung).chain([test.bounds(&anchor.current)]).collect();
    Ok(Tested { candidates, bounds, readings })
}

/// Of the rungs, which come before the current policies. A level at the end of its range may have changed one,
/// and one under 0 opens with an order.
fn keeps_order_sizes(candidates: &[Vec<Policy>]) -> bool {
    let rungs = &candidates[..candidates.len() - 1];
    let shape =
        |policy: &Policy| (((policy.top_level() - policy.trigger()) * 1e6).round(), policy.top_level().min(0.0));
    rungs.iter().all(|rung| rung.iter().map(shape).eq(rungs[0].iter().map(shape)))
}

/// Makes one candidate of the rungs, in which each target has its last rung that passes. Its rates are those of
/// these rungs; the losses come from the first part of the sample.
async fn mixed(
    context: &Context<'_, '_, impl PartExecutor>,
    candidates: Vec<Vec<Policy>>,
    test: &Test,
    beside: Option<&[Policy]>,
) -> Result<Tested, Error> {
    let Tested { mut candidates, mut bounds, .. } = directly(context, candidates, test, None).await?;
    let (current, as_is) = candidates.pop().zip(bounds.pop()).expect("the current policies are last");
    let (mut mixed, mut own) = (candidates[0].clone(), Bounds::new());
    for target in 0..test.goals.len() {
        let rung = bounds.iter().take_while(|bounds| test.meets(target, bounds)).count().saturating_sub(1);
        context.network.valid().servers(target).into_iter().for_each(|row| mixed[row] = candidates[rung][row]);
        own.push(bounds[rung][target]);
    }
    let candidates = vec![mixed, current];
    let all = candidates.iter().cloned().chain(beside.map(Vec::from)).collect();
    let readings =
        context.read_policies(all, Sample { blocks: test.sample.blocks.div_ceil(16), ..test.sample }).await?;
    Ok(Tested { candidates, bounds: vec![own, as_is], readings })
}

fn saves(current: &CandidateEstimate, other: &CandidateEstimate, least_share: f64) -> bool {
    let savings: Moments = current.block_losses.iter().zip(&other.block_losses).map(|(now, then)| now - then).collect();
    savings.estimate().low() > least_share * current.loss.mean().abs()
}
