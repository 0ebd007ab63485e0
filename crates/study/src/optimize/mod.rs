//! Finding the cheapest policies that meet the targets, and showing that they do.
//!
//! The network is split into independent parts. Each is probed for targets out of reach, searched by the
//! chosen method, calibrated and confirmed. Then the whole is simulated before and after.

mod bound;
mod calibrate;
mod confirm;
mod context;
mod joining;
mod levers;
mod methods;
mod optimization;
mod options;
mod progress;
mod reach;
mod recommendation;
mod requirement;
mod solve;
mod structure;

pub use crate::advice::{Caution, CautionKind};
pub use options::{Effort, Method, Options};
pub use progress::{Progress, Stage};
pub use recommendation::{Analytic, Change, Evidence, Levers, Optimality, Recommendation, Verdict};
pub use solve::Solved;
pub(crate) use solve::{OptimizeExecutor, Solve};

use crate::{Error, Shard};
use echelon_model::{Policy, Scenario};
use optimization::{Optimization, foreign_parts};

/// Parts of a network that an optimization has answered for, each with its number.
pub type Finished = Vec<(usize, Solved)>;

/// Finds the best policies that meet the targets, and confirms them on draws that the search never saw.
pub async fn optimize(
    scenario: &Scenario,
    options: Options,
    workers: &impl OptimizeExecutor,
    progress: impl FnMut(&Progress),
) -> Result<Recommendation, Error> {
    resume(scenario, options, Finished::new(), workers, progress).await
}

/// What [`optimize`] gives, without repeating the parts that an earlier run of the same scenario and options
/// [reported](Progress::finished).
pub async fn resume(
    scenario: &Scenario,
    options: Options,
    finished: Finished,
    workers: &impl OptimizeExecutor,
    mut progress: impl FnMut(&Progress),
) -> Result<Recommendation, Error> {
    Optimization::new(scenario, options)?.recommend(None, finished, workers, &mut progress).await
}

/// A quick answer from a run that was stopped, given all the parts that it reported and its last
/// [policies](Progress::policies). What it had not searched keeps its policies, and is marked.
pub async fn conclude(
    scenario: &Scenario,
    options: Options,
    finished: Finished,
    best: &[Policy],
    workers: &impl OptimizeExecutor,
) -> Result<Recommendation, Error> {
    if best.len() != scenario.stock.len() {
        return Err(foreign_parts());
    }
    let mut found = Optimization::new(scenario, options)?.conclude(finished, best, workers).await?;
    // A search that was cut short cannot tell that a target is out of reach.
    if found.verdict == Verdict::Unconfirmed {
        found.verdict = Verdict::Stopped;
    }
    Ok(found)
}

/// Calibrates and confirms policies found elsewhere.
/// `policies` has one, of the scenario's kind, for each row of `stock`.
pub async fn finish(
    scenario: &Scenario,
    policies: &[Policy],
    options: Options,
    workers: &impl OptimizeExecutor,
    mut progress: impl FnMut(&Progress),
) -> Result<Recommendation, Error> {
    Optimization::new(scenario, options)?.recommend(Some(policies), Finished::new(), workers, &mut progress).await
}

/// Only a shard's parts of the network, each as it would be in the whole.
pub async fn optimize_part(
    scenario: &Scenario,
    options: Options,
    shard: Shard,
    workers: &impl OptimizeExecutor,
    mut progress: impl FnMut(&Progress),
) -> Result<Vec<Solved>, Error> {
    let (solved, _) =
        Optimization::new(scenario, options)?.solve(None, Finished::new(), shard, workers, &mut progress).await?;
    Ok(solved.into_iter().flatten().collect())
}

/// What [`optimize`] would have given, from the parts of all shards, [interleaved](Shard::interleave).
pub async fn join(
    scenario: &Scenario,
    options: Options,
    parts: Vec<Solved>,
    workers: &impl OptimizeExecutor,
) -> Result<Recommendation, Error> {
    let optimization = Optimization::new(scenario, options)?;
    if parts.len() != optimization.parts.len() {
        return Err(foreign_parts());
    }
    optimization.join(optimization.by_part(parts.into_iter().enumerate().collect())?, workers).await
}
