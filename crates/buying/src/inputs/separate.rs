//! Takes a scenario apart into facts and decisions, and drops what planning wrote into it.

use super::series::planned_rows;
use super::{Decisions, OwnLevels, SharedBook};
use echelon_model::{Distribution, OrderBook, Policy, Scenario, Stock, validate_in_parts};
use std::collections::HashSet;

/// What a stock point has until it is planned.
const NO_LEVEL: Policy = Policy::BaseStock { level: 0.0 };

/// What becomes of a fixed policy that planning never set, at a stock point that has sales.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FixedPolicies {
    /// Planned levels take its place.
    Replace,
    /// It counts as the user's own levels.
    Keep,
}

/// Gives the facts, as a scenario with no decisions and no plan, and the decisions.
pub fn separate(mut scenario: Scenario, fixed: FixedPolicies) -> (Scenario, Decisions) {
    let is_planned = match validate_in_parts(&scenario) {
        Ok(valid) => planned_rows(&valid),
        Err(_) => scenario.stock.iter().map(|stock| stock.level_basis.is_some()).collect(),
    };
    let mut decisions = Decisions { adjustments: std::mem::take(&mut scenario.adjustments), ..Decisions::default() };
    for (row, target) in std::mem::take(&mut scenario.targets).into_iter().enumerate() {
        if target.product.is_some() { scenario.targets.push(target) } else { decisions.targets.push((row, target)) }
    }
    for (row, stock) in scenario.stock.iter_mut().enumerate().filter(|(row, _)| is_planned[*row]) {
        decisions.own_levels.extend(own_levels(row, stock, fixed));
        (stock.follows_forecast, stock.level_basis) = (false, None);
        // Limits are set on the parameters of one kind of policy.
        if stock.limits.is_empty() {
            stock.policy = NO_LEVEL;
        }
    }
    drop_forecasts(&mut scenario);
    scenario.sites.iter_mut().for_each(|site| site.days_late = Default::default());
    scenario.open_orders.iter_mut().for_each(|order| order.expected_on = None);
    decisions.book = SharedBook::new(OrderBook::take_from(&mut scenario));
    decisions.buyer = [&mut scenario.buyer, &mut scenario.buyer_address].map(std::mem::take);
    decisions.warehouse_aim = scenario.warehouse_aim.take();
    let today = scenario.date_of(0);
    scenario.checkpoints.retain(|checkpoint| Some(checkpoint.date) != today);
    (scenario, decisions)
}

fn own_levels(row: usize, stock: &Stock, fixed: FixedPolicies) -> Option<OwnLevels> {
    let is_own = match (stock.level_basis, stock.follows_forecast) {
        (Some(basis), follows) => !follows || stock.policy != basis.policy(),
        (None, follows) => !follows && fixed == FixedPolicies::Keep && stock.policy != NO_LEVEL,
    };
    is_own.then(|| OwnLevels { row, policy: stock.policy, basis: stock.level_basis.filter(|_| stock.follows_forecast) })
}

fn drop_forecasts(Scenario { sales, demand, products, .. }: &mut Scenario) {
    for sales in sales.iter_mut().filter(|sales| !sales.history.is_empty()) {
        (sales.lost, sales.forecast, sales.baseline, sales.errors) = Default::default();
    }
    let sold = sales.iter().filter(|sales| !sales.history.is_empty());
    let mut unmatched: HashSet<_> = sold.map(|sales| (&sales.site, &sales.product)).collect();
    // Of several rows for one site and product, the sales belong to the first.
    let is_forecast: Vec<bool> = demand.iter().map(|row| unmatched.remove(&(&row.site, &row.product))).collect();
    demand
        .iter_mut()
        .zip(is_forecast)
        .filter(|row| row.1)
        .for_each(|(row, _)| row.quantity = Distribution::Constant(0.0));
    products.iter_mut().for_each(|product| product.class.clear());
}
