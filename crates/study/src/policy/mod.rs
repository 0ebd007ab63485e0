//! Policies as something to choose: what each stock point needs, the ranges to search, and the parts of a network
//! whose policies do not affect each other.

pub(crate) mod needs;
pub(crate) mod parts;
mod space;

pub(crate) use space::PolicySpace;

use crate::Error;
use echelon_model::{ChargeGoodsOn, Policy, Scenario};
use echelon_sim::Network;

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
