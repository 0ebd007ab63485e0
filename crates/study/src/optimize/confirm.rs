//! Tests an answer on random numbers that no search has seen.
//!
//! The rungs of a ladder are tested in their given order, and testing stops at the first that fails.
//! Such a fixed sequence has no more risk of passing a bad rung than a single test has.
//! Targets that have no effect on each other each go down the ladder by themselves.

use super::calibrate::{Aim, ladder};
use super::context::{Context, PartExecutor};
use super::methods::decompose::{self, are_separable};
use super::progress::{SEARCH_SHARE, Stage};
use crate::Error;
use crate::evaluate::{CandidateEstimate, Sample, TOLERANCE};
use echelon_model::Policy;
use echelon_search::Point;
use echelon_search::stats::{Moments, Rate, t_quantile};
use echelon_sim::RandomStreams;

const BLOCKS: u32 = 100;
const ROUNDS: u32 = 5;
/// A saving under this share of the loss is not worth a change of policy.
const NEGLIGIBLE: f64 = 2e-4;

/// What is the same for every part's confirmation.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(super) struct ConfirmationPlan {
    pub replications: u32,
    /// Over the whole network, since the confidence is joint.
    pub targets: usize,
}

pub(super) struct Confirmed {
    pub policies: Vec<Policy>,
    /// By target, its rate and that rate's lower confidence bound.
    pub targets: Vec<(Rate, f64)>,
    pub round: u32,
    pub loss: f64,
    pub current_loss: f64,
    /// How the policies did that were only to be read beside them.
    pub beside: Option<CandidateEstimate>,
}

impl ConfirmationPlan {
    /// Confirmation runs in equal blocks.
    pub fn new(replications: f64, whole: &echelon_model::Valid) -> Self {
        let replications = if whole.is_random() { replications as u32 } else { 1 };
        Self {
            replications: Sample::new(RandomStreams::new(0), replications, BLOCKS).replications(),
            targets: whole.targets().len(),
        }
    }

    /// A risk of 5% is spent as 2% on the first ladder, 2% on the current policies, and 0.5%, 0.25%
    /// and so on for later rounds, each shared equally among the targets.
    fn critical_value(self, round: u32) -> f64 {
        let risk = if round == 0 { 0.02 } else { 0.01 / f64::from(1 << round) };
        t_quantile(1.0 - risk / self.targets.max(1) as f64, f64::from(self.replications.clamp(2, BLOCKS) - 1))
    }
}

/// The first round meets the numbers of a plain simulation with the same seed.
pub(super) fn streams(seed: u64, round: u32) -> RandomStreams {
    if round == 0 { RandomStreams::new(seed) } else { RandomStreams::new(seed).branch("confirm", round.into()) }
}

pub(super) async fn confirm(
    context: &Context<'_, '_, impl PartExecutor>,
    mut point: Point,
    confirmation: ConfirmationPlan,
    beside: Option<&[Policy]>,
) -> Result<Confirmed, Error> {
    let current = context.network.valid().scenario().policies();
    let mut round = 0;
    loop {
        let critical_value = confirmation.critical_value(round);
        let aim = Aim { replications: confirmation.replications, critical_value, round };
        let rungs = if context.decomposes {
            decompose::ladder(context, point, &aim).await?
        } else {
            ladder(context, point, &aim).await?
        };
        context.advance(Stage::Confirming, SEARCH_SHARE + 0.12);
        let mut candidates: Vec<Vec<Policy>> = rungs.iter().map(|rung| context.space.policies(rung)).collect();
        candidates.dedup();
        candidates.push(current.clone());
        let sample = Sample::new(
            streams(context.options.seed, round),
            if context.is_random() { confirmation.replications } else { 1 },
            BLOCKS,
        );
        let bound = |rate: &Rate| (rate.value() - critical_value * rate.standard_error()).max(0.0);
        let (readings, beside) =
            if context.decomposes && context.is_random() && are_separable(context) && keeps_order_sizes(&candidates) {
                mix(context, &mut candidates, sample, bound, beside).await?
            } else {
                read_with(context, &candidates, beside, sample).await?
            };
        let passes = |index: &usize| {
            readings[*index].targets.iter().zip(&context.goals).all(|(rate, goal)| bound(rate) >= goal - TOLERANCE)
        };
        let as_is = candidates.len() - 1;
        let cheapest =
            (0..as_is).take_while(passes).min_by(|&a, &b| readings[a].loss.mean().total_cmp(&readings[b].loss.mean()));
        let keeps_current = context.space.allows(&current)
            && passes(&as_is)
            && cheapest.is_some_and(|best| !saves(&readings[as_is], &readings[best]));
        let gives_up = round + 1 == ROUNDS || !context.is_random() || rungs[0].is_empty();
        let fallback = || if context.space.allows(&current) && passes(&as_is) { as_is } else { 0 };
        if let Some(chosen) = keeps_current.then_some(as_is).or(cheapest).or_else(|| gives_up.then(fallback)) {
            context.show(&candidates[chosen], readings[chosen].loss.mean(), passes(&chosen));
            context.advance(Stage::Confirming, 1.0);
            let targets = readings[chosen].targets.iter().map(|rate| (*rate, bound(rate))).collect();
            let [loss, current_loss] = [chosen, as_is].map(|index| readings[index].loss.mean());
            return Ok(Confirmed {
                policies: candidates.swap_remove(chosen),
                targets,
                round,
                loss,
                current_loss,
                beside,
            });
        }
        point = rungs[0].clone();
        round += 1;
    }
}

/// The candidates' readings, and that of `beside` from the same run.
async fn read_with(
    context: &Context<'_, '_, impl PartExecutor>,
    candidates: &[Vec<Policy>],
    beside: Option<&[Policy]>,
    sample: Sample,
) -> Result<(Vec<CandidateEstimate>, Option<CandidateEstimate>), Error> {
    let mut readings =
        context.read_policies(candidates.iter().cloned().chain(beside.map(Vec::from)).collect(), sample).await?;
    let beside = beside.and_then(|_| readings.pop());
    Ok((readings, beside))
}

/// Of the rungs, which come before the current policies. A level at the end of its range may have changed one,
/// and one under 0 opens with an order.
fn keeps_order_sizes(candidates: &[Vec<Policy>]) -> bool {
    let rungs = &candidates[..candidates.len() - 1];
    let shape =
        |policy: &Policy| (((policy.top_level() - policy.trigger()) * 1e6).round(), policy.top_level().min(0.0));
    rungs.iter().all(|rung| rung.iter().map(shape).eq(rungs[0].iter().map(shape)))
}

/// Replaces the rungs by one candidate, in which each target has its last rung that passes. Its rates are those
/// of these rungs; its loss, and the reading of `beside`, come from the first part of the sample.
async fn mix(
    context: &Context<'_, '_, impl PartExecutor>,
    candidates: &mut Vec<Vec<Policy>>,
    sample: Sample,
    bound: impl Fn(&Rate) -> f64,
    beside: Option<&[Policy]>,
) -> Result<(Vec<CandidateEstimate>, Option<CandidateEstimate>), Error> {
    let mut readings = context.read_policies(candidates.clone(), sample).await?;
    let (current, as_is) = candidates.pop().zip(readings.pop()).expect("the current policies are last");
    let (mut mixed, mut rates) = (candidates[0].clone(), Vec::new());
    for (target, goal) in context.goals.iter().enumerate() {
        let passed = readings.iter().take_while(|reading| bound(&reading.targets[target]) >= goal - TOLERANCE).count();
        context
            .network
            .valid()
            .servers(target)
            .into_iter()
            .for_each(|row| mixed[row] = candidates[passed.saturating_sub(1)][row]);
        rates.push(readings[passed.saturating_sub(1)].targets[target]);
    }
    *candidates = vec![mixed, current];
    let part = Sample { blocks: sample.blocks.div_ceil(10), ..sample };
    let (mut readings, beside) = read_with(context, candidates, beside, part).await?;
    (readings[0].targets, readings[1].targets) = (rates, as_is.targets);
    Ok((readings, beside))
}

fn saves(current: &CandidateEstimate, other: &CandidateEstimate) -> bool {
    let savings: Moments = current.block_losses.iter().zip(&other.block_losses).map(|(now, then)| now - then).collect();
    savings.estimate().low() > NEGLIGIBLE * current.loss.mean().abs()
}
