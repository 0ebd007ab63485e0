//! What confirmation requires: the size of its sample, and how its risk is spent.

use super::bound::{Hazard, Observed};
use super::context::{Context, PartExecutor};
use crate::Estimate;
use crate::evaluate::{CandidateEstimate, Sample, TOLERANCE};
use echelon_search::stats::t_quantile;
use echelon_sim::{RandomStreams, RareDelays};

/// The least number of independent blocks that errors are estimated from.
const BLOCKS: u32 = 64;
/// Of the shortfall that a target allows, the share that a test is sized to spend on what it may not have seen: in a
/// small network, and in a large one. Beyond the last, the target cannot be proved.
const UNSEEN_SHARE: [f64; 2] = [0.1, 0.4];
const MOST_UNSEEN: f64 = 0.75;

/// What is the same for every part's confirmation.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(super) struct ConfirmationPlan {
    /// The usual number, and the work that a part may spend on more where something rare calls for them.
    pub replications: f64,
    pub most_work: f64,
    /// Over the whole network, since the confidence is joint.
    pub targets: usize,
}

/// One round of one part's confirmation.
pub(super) struct Test {
    /// By target: the part's goal, or less if a sample of this size cannot prove it.
    pub goals: Vec<f64>,
    pub sample: Sample,
    /// Whether something rare has made the sample larger than usual. A small one then tells little.
    pub is_for_rarities: bool,
    /// Whether its sample meets very late deliveries on purpose. Those that lead up to it should too.
    pub favours_rare_delays: bool,
    pub round: u32,
    hazards: Vec<Hazard>,
    critical_value: f64,
    interval_factor: f64,
    plan: ConfirmationPlan,
    seed: u64,
}

/// By target, its rate and that rate's lower confidence bound.
pub(super) type Bounds = Vec<(Estimate, f64)>;

impl ConfirmationPlan {
    /// A risk of 5% is spent as 2% on the first ladder, 2% on the current policies, and 0.5%, 0.25%
    /// and so on for later rounds, each shared equally among the targets.
    fn critical_value(self, round: u32, blocks: u32) -> f64 {
        let risk = if round == 0 { 0.02 } else { 0.01 / f64::from(1 << round) };
        t_quantile(1.0 - risk / self.targets.max(1) as f64, f64::from(blocks.max(2) - 1))
    }
}

/// Unrelated to the numbers of a plain simulation, which a user may have tuned the current policies on.
pub(super) fn confirming_sample(seed: u64, round: u32, replications: u32) -> Sample {
    Sample::stratified(RandomStreams::new(seed).branch("confirm", round.into()), replications, BLOCKS)
}

impl Test {
    /// Sized by the part's rarest input.
    pub fn first(context: &Context<'_, '_, impl PartExecutor>, plan: ConfirmationPlan) -> Self {
        let (hazards_with, seed) =
            (|rare| Hazard::of_all(context.network.valid(), &context.space, rare), context.options.seed);
        let needed = |(hazard, goal): (&Hazard, &f64)| {
            hazard.replications_for(
                UNSEEN_SHARE[usize::from(context.decomposes)] * (1.0 - goal),
                plan.critical_value(0, BLOCKS),
            )
        };
        let (usual, affordable) =
            (plan.replications.max(BLOCKS.into()), plan.most_work / context.network.work() as f64);
        // No sample proves 100%, so none is enlarged for it.
        let needed_for = |hazards: &[Hazard]| {
            hazards.iter().zip(&context.goals).filter(|(_, goal)| **goal < 1.0).map(needed).fold(usual, f64::max)
        };
        let plain = hazards_with(None);
        let needed = needed_for(&plain);
        let is_for_rarities = needed > usual * if context.decomposes { 3.0 } else { 1.0 };
        let favoured =
            RareDelays::of(&context.network).filter(|_| is_for_rarities).map(|rare| hazards_with(Some(rare)));
        let favoured = favoured.filter(|hazards| needed_for(hazards) < needed);
        let (favours_rare_delays, hazards) = (favoured.is_some(), favoured.unwrap_or(plain));
        let wanted = needed_for(&hazards).min(affordable.max(2.0 * usual));
        let mut sample = confirming_sample(seed, 0, if context.is_random() { wanted as u32 } else { 1 });
        sample.streams = sample.streams.favouring_rare_delays(favours_rare_delays);
        let critical_value = plan.critical_value(0, sample.blocks);
        let goal = |(hazard, goal): (&Hazard, &f64)| {
            let unseen = hazard.margin(Observed { rate: 1.0, variance: 0.0 }, sample.replications(), critical_value);
            if unseen > MOST_UNSEEN * (1.0 - goal) { (goal - 1.5 * unseen).max(0.0) } else { *goal }
        };
        let goals = hazards.iter().zip(&context.goals).map(goal).collect();
        let interval_factor = t_quantile(0.975, f64::from(sample.blocks.max(2) - 1));
        Self {
            goals,
            sample,
            is_for_rarities,
            favours_rare_delays,
            round: 0,
            hazards,
            critical_value,
            interval_factor,
            plan,
            seed,
        }
    }

    pub fn next(self) -> Self {
        let (round, Self { plan, seed, sample, .. }) = (self.round + 1, &self);
        let (mut sample, critical_value) =
            (confirming_sample(*seed, round, sample.replications()), plan.critical_value(round, sample.blocks));
        sample.streams = sample.streams.favouring_rare_delays(self.favours_rare_delays);
        Self { round, sample, critical_value, ..self }
    }

    /// What the test takes off a rate, with `beyond` standard errors more.
    pub fn margin(&self, target: usize, observed: Observed, beyond: f64) -> f64 {
        let replications = self.sample.replications();
        let own = self.hazards[target].margin(observed, replications, self.critical_value);
        (own + beyond * (observed.variance / f64::from(replications)).sqrt()).max(0.0)
    }

    pub fn bound(&self, target: usize, observed: Observed) -> (Estimate, f64) {
        let error = (observed.variance / f64::from(self.sample.replications())).sqrt();
        let half_width = self.interval_factor * error;
        let lower = (observed.rate - self.margin(target, observed, 0.0)).max(0.0);
        (Estimate { mean: observed.rate, half_width }, lower)
    }

    /// For a reading on the test's own sample.
    pub fn bounds(&self, reading: &CandidateEstimate) -> Bounds {
        reading
            .targets
            .iter()
            .enumerate()
            .map(|(target, rate)| self.bound(target, Observed::of(rate, self.sample)))
            .collect()
    }

    pub fn meets(&self, target: usize, bounds: &Bounds) -> bool {
        bounds[target].1 >= self.goals[target] - TOLERANCE
    }

    pub fn passes(&self, bounds: &Bounds) -> bool {
        (0..bounds.len()).all(|target| self.meets(target, bounds))
    }
}
