//! Finding the cheapest policies that meet the targets, and showing that they do.
//!
//! The network is split into independent parts. Each is probed for targets out of reach, searched by the
//! chosen method, calibrated and confirmed. Then the whole is simulated before and after.

mod calibrate;
mod cautions;
mod confirm;
mod cutting_plane;
mod decompose;
mod ede;
pub(crate) mod needs;
mod options;
pub(crate) mod parts;
mod policy_space;
mod progress;
mod race;
mod reach;
mod recommendation;
mod registered;
pub(crate) mod solve;
mod surrogate;
mod task;
mod whole;

pub use options::{Effort, Method, Options};
pub(crate) use policy_space::PolicySpace;
pub use progress::{Progress, Stage};
pub use recommendation::{Analytic, Caution, CautionKind, Change, Evidence, Optimality, Recommendation, Verdict};
pub use solve::Solved;
pub(crate) use task::fitness;

use crate::{Error, Shard, Workers};
use echelon_model::{ChargeGoodsOn, Policy, Scenario};
use echelon_sim::Network;
use whole::Whole;

/// How much of a part's progress is its search.
const SEARCH_SHARE: f64 = 0.78;

/// Finds the best policies that meet the targets, and confirms them on draws that the search never saw.
pub async fn optimize(
    scenario: &Scenario,
    options: Options,
    workers: &impl Workers,
    mut progress: impl FnMut(&Progress),
) -> Result<Recommendation, Error> {
    Whole::new(scenario, options)?.recommend(None, workers, &mut progress).await
}

/// Calibrates and confirms policies found elsewhere, such as the best of a search that was stopped.
/// `policies` has one, of the scenario's kind, for each row of `stock`.
pub async fn finish(
    scenario: &Scenario,
    policies: &[Policy],
    options: Options,
    workers: &impl Workers,
    mut progress: impl FnMut(&Progress),
) -> Result<Recommendation, Error> {
    Whole::new(scenario, options)?.recommend(Some(policies), workers, &mut progress).await
}

/// Only a shard's parts of the network, each as it would be in the whole.
pub async fn optimize_part(
    scenario: &Scenario,
    options: Options,
    shard: Shard,
    workers: &impl Workers,
    mut progress: impl FnMut(&Progress),
) -> Result<Vec<Solved>, Error> {
    Ok(Whole::new(scenario, options)?.solve(None, shard, workers, &mut progress).await?.0)
}

/// What [`optimize`] would have given, from the parts of all shards, [interleaved](Shard::interleave).
pub async fn join(
    scenario: &Scenario,
    options: Options,
    parts: Vec<Solved>,
    workers: &impl Workers,
) -> Result<Recommendation, Error> {
    Whole::new(scenario, options)?.join(parts, workers).await
}

/// Where goods are charged on purchase, opening stock is free, and must not grow with the policy.
pub(crate) fn with_openings_pinned(scenario: &Scenario) -> Scenario {
    let mut pinned = scenario.clone();
    if scenario.charge_goods_on == ChargeGoodsOn::Purchase {
        pinned.stock.iter_mut().for_each(|stock| stock.opening = Some(stock.opening_stock()));
    }
    pinned
}

/// Policies drawn uniformly from the ranges that a search would cover.
pub(crate) fn random_policies(network: &Network, count: usize, seed: u64) -> Result<Vec<Vec<Policy>>, Error> {
    let space = policy_space(network)?;
    Ok(space.space.sample(count, seed).iter().map(|point| space.policies(point)).collect())
}

pub(crate) fn policy_space(network: &Network) -> Result<PolicySpace, Error> {
    PolicySpace::new(network.valid()).map_err(|problem| Error::Invalid(problem.into()))
}
