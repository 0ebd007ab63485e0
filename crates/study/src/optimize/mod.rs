//! Finding the cheapest policies that meet the targets, and showing that they do.
//!
//! The network is split into independent parts. Each is probed for targets out of reach, searched by the
//! chosen method, calibrated and confirmed. Then the whole is simulated before and after.

mod calibrate;
mod cautions;
mod confirm;
mod context;
mod methods;
mod optimization;
mod options;
mod progress;
mod reach;
mod recommendation;
mod solve;

pub use options::{Effort, Method, Options};
pub use progress::{Progress, Stage};
pub use recommendation::{Analytic, Caution, CautionKind, Change, Evidence, Optimality, Recommendation, Verdict};
pub use solve::Solved;
pub(crate) use solve::{OptimizeExecutor, Solve};

use crate::{Error, Shard};
use echelon_model::{Policy, Scenario};
use optimization::Optimization;

/// Finds the best policies that meet the targets, and confirms them on draws that the search never saw.
pub async fn optimize(
    scenario: &Scenario,
    options: Options,
    workers: &impl OptimizeExecutor,
    mut progress: impl FnMut(&Progress),
) -> Result<Recommendation, Error> {
    Optimization::new(scenario, options)?.recommend(None, workers, &mut progress).await
}

/// Calibrates and confirms policies found elsewhere, such as the best of a search that was stopped.
/// `policies` has one, of the scenario's kind, for each row of `stock`.
pub async fn finish(
    scenario: &Scenario,
    policies: &[Policy],
    options: Options,
    workers: &impl OptimizeExecutor,
    mut progress: impl FnMut(&Progress),
) -> Result<Recommendation, Error> {
    Optimization::new(scenario, options)?.recommend(Some(policies), workers, &mut progress).await
}

/// Only a shard's parts of the network, each as it would be in the whole.
pub async fn optimize_part(
    scenario: &Scenario,
    options: Options,
    shard: Shard,
    workers: &impl OptimizeExecutor,
    mut progress: impl FnMut(&Progress),
) -> Result<Vec<Solved>, Error> {
    Ok(Optimization::new(scenario, options)?.solve(None, shard, workers, &mut progress).await?.0)
}

/// What [`optimize`] would have given, from the parts of all shards, [interleaved](Shard::interleave).
pub async fn join(
    scenario: &Scenario,
    options: Options,
    parts: Vec<Solved>,
    workers: &impl OptimizeExecutor,
) -> Result<Recommendation, Error> {
    Optimization::new(scenario, options)?.join(parts, workers).await
}
