//! Policies as something to choose: what each stock point needs, the ranges to search, and the parts of a network
//! whose policies do not affect each other.

pub(crate) mod needs;
pub(crate) mod parts;
mod space;

pub(crate) use space::PolicySpace;

use crate::{Error, compile};
use echelon_model::{ChargeGoodsOn, Lever, Limit, Policy, Scenario, Stock};
use echelon_sim::Network;
use std::sync::Arc;

/// Where goods are charged on purchase, opening stock is free, and must not grow with the policy.
pub(crate) fn with_openings_pinned(scenario: &Scenario) -> Scenario {
    let mut pinned = scenario.clone();
    if scenario.charge_goods_on == ChargeGoodsOn::Purchase {
        pinned.stock.iter_mut().for_each(|stock| stock.opening = Some(stock.opening_stock()));
    }
    pinned
}

/// For a study whose answers are levels alone, so that Optimize finds those that suit the levers as they are.
pub(crate) fn with_levers_locked(scenario: &Scenario) -> Scenario {
    let (mut locked, mut lock) = (scenario.clone(), Limit::default());
    lock.locked = true;
    for stock in &mut locked.stock {
        let levers = [Lever::Cap, Lever::ExpressLevel].into_iter().filter(|&lever| stock.lever(lever).is_some());
        stock.ranges = levers.map(|lever| (lever, lock)).collect();
    }
    locked
}

/// Whether a policy that has been changed keeps to its capacity and the user's limits.
pub(crate) fn is_allowed(old: &Stock, new: &Stock) -> bool {
    let keeps_to = |(parameter, value): (_, f64)| {
        let is_within = |limit: &Limit| {
            !limit.locked && limit.min.is_none_or(|min| value >= min) && limit.max.is_none_or(|max| value <= max)
        };
        old.policy.get(parameter) == Some(value) || new.limits.get(&parameter).is_none_or(is_within)
    };
    new.policy.values().all(keeps_to)
        && new.capacity.is_none_or(|capacity| new.policy.top_level() <= capacity.max(old.policy.top_level()))
}

/// In a run that ends before a few orders can have arrived, the cheapest policy lives on its opening stock and never
/// orders. Such a run is made ten lead times long, and warmed up unless something in it has a date.
pub(crate) fn long_enough(network: Arc<Network>) -> Arc<Network> {
    let (valid, scenario) = (network.valid(), network.valid().scenario());
    let mut paths = vec![0; scenario.stock.len()];
    for &row in valid.upstream_first() {
        let above = valid.stock()[row].sources().map(|(source, _)| paths[source]).max().unwrap_or(0);
        paths[row] = valid.lead_days(row).saturating_add(above).min(3650);
    }
    let path = paths.into_iter().max().unwrap_or(0);
    if scenario.warm_up_days >= path || scenario.warm_up_days + scenario.days >= 3 * path {
        return network;
    }
    let mut longer = scenario.clone();
    longer.days = 10 * path;
    let is_dated = scenario.start.is_some()
        || !(scenario.open_orders.is_empty() && scenario.lots.is_empty())
        || scenario.events.iter().any(|event| event.chance.is_none());
    if !is_dated {
        longer.warm_up_days = 2 * path;
    }
    // One that would pass the limit on size keeps its own days, and gets the caution about its horizon.
    compile(&longer).unwrap_or(network)
}

/// Policies drawn uniformly from the ranges that a search would cover.
pub(crate) fn random_policies(network: &Network, count: usize, seed: u64) -> Result<Vec<Vec<Policy>>, Error> {
    let space = policy_space(network)?;
    Ok(space.space.sample(count, seed).iter().map(|point| space.policies(point)).collect())
}

pub(crate) fn policy_space(network: &Network) -> Result<PolicySpace, Error> {
    PolicySpace::new(network.valid()).map_err(|problem| Error::Invalid(problem.into()))
}
