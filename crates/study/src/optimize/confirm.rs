//! Tests an answer on random numbers that no search has seen.
//!
//! The rungs of a ladder are tested in their given order, and testing stops at the first that fails.
//! Such a fixed sequence has no more risk of passing a bad rung than a single test has.

use super::SEARCH_SHARE;
use super::calibrate::{Aim, ladder};
use super::progress::Stage;
use super::task::Task;
use crate::report::TOLERANCE;
use crate::sample::{Reading, Sample};
use crate::{Error, Workers};
use echelon_model::Policy;
use echelon_search::Point;
use echelon_search::stats::{Moments, Rate, t_quantile};
use echelon_sim::Luck;

const BLOCKS: u32 = 100;
const ROUNDS: u32 = 5;
/// A saving under this share of the loss is not worth a change of policy.
const NEGLIGIBLE: f64 = 2e-4;

/// What is the same for every part's confirmation.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub replications: u32,
    /// Over the whole network, since the confidence is joint.
    pub targets: usize,
}

pub(super) struct Confirmed {
    pub policies: Vec<Policy>,
    /// By target, its rate and that rate's lower confidence bound.
    pub targets: Vec<(Rate, f64)>,
    pub round: u32,
}

impl Terms {
    /// Confirmation runs in equal blocks.
    pub fn new(replications: u32, targets: usize) -> Self {
        Self { replications: Sample::new(Luck::new(0), replications, BLOCKS).replications(), targets }
    }

    /// A risk of 5% is spent as 2% on the first ladder, 2% on the current policies, and 0.5%, 0.25%
    /// and so on for later rounds, each shared equally among the targets.
    fn errors(self, round: u32) -> f64 {
        let risk = if round == 0 { 0.02 } else { 0.01 / f64::from(1 << round) };
        t_quantile(1.0 - risk / self.targets.max(1) as f64, f64::from(self.replications.clamp(2, BLOCKS) - 1))
    }
}

/// The first round meets the numbers of a plain simulation with the same seed.
pub(super) fn luck(seed: u64, round: u32) -> Luck {
    if round == 0 { Luck::new(seed) } else { Luck::new(seed).branch("confirm", round.into()) }
}

pub(super) async fn confirm(
    task: &Task<'_, '_, impl Workers>,
    mut point: Point,
    terms: Terms,
) -> Result<Confirmed, Error> {
    let current = task.network.valid().scenario().policies();
    let mut round = 0;
    loop {
        let errors = terms.errors(round);
        let rungs = ladder(task, point, &Aim { replications: terms.replications, errors, round }).await?;
        task.advance(Stage::Confirming, SEARCH_SHARE + 0.12);
        let mut candidates: Vec<Vec<Policy>> = rungs.iter().map(|rung| task.space.policies(rung)).collect();
        candidates.dedup();
        candidates.push(current.clone());
        let sample =
            Sample::new(luck(task.options.seed, round), if task.is_random() { terms.replications } else { 1 }, BLOCKS);
        let readings = task.read_policies(candidates.clone(), sample).await?;

        let bound = |rate: &Rate| (rate.value() - errors * rate.standard_error()).max(0.0);
        let passes = |index: &usize| {
            readings[*index].targets.iter().zip(&task.goals).all(|(rate, goal)| bound(rate) >= goal - TOLERANCE)
        };
        let as_is = candidates.len() - 1;
        let cheapest =
            (0..as_is).take_while(passes).min_by(|&a, &b| readings[a].loss.mean().total_cmp(&readings[b].loss.mean()));
        let keeps_current = task.space.allows(&current)
            && passes(&as_is)
            && cheapest.is_some_and(|best| !saves(&readings[as_is], &readings[best]));
        let gives_up = round + 1 == ROUNDS || !task.is_random() || rungs[0].is_empty();
        let fallback = || if task.space.allows(&current) && passes(&as_is) { as_is } else { 0 };
        if let Some(chosen) = keeps_current.then_some(as_is).or(cheapest).or_else(|| gives_up.then(fallback)) {
            task.show(&candidates[chosen], readings[chosen].loss.mean(), passes(&chosen));
            task.advance(Stage::Confirming, 1.0);
            let targets = readings[chosen].targets.iter().map(|rate| (*rate, bound(rate))).collect();
            return Ok(Confirmed { policies: candidates.swap_remove(chosen), targets, round });
        }
        point = rungs[0].clone();
        round += 1;
    }
}

fn saves(current: &Reading, other: &Reading) -> bool {
    let savings: Moments = current.block_losses.iter().zip(&other.block_losses).map(|(now, then)| now - then).collect();
    savings.estimate().low() > NEGLIGIBLE * current.loss.mean().abs()
}
