//! Optimization by structure, for networks far too large to search.
//!
//! The guaranteed-service model says where safety stock should stand.
//! Gradients along simulated paths then tune every level at once, at the economic order sizes. Last, the simulator
//! itself tries other sizes and fits each target.

mod delays;
mod descent;
mod fit;
mod guaranteed;
mod sizes;

pub(in crate::optimize) use fit::{are_separable, ladder};

use crate::Error;
use crate::evaluate::{Sample, fitness};
use crate::optimize::context::{Context, PartExecutor};
use crate::optimize::progress::{SEARCH_SHARE, Stage};
use echelon_model::{Policy, Shortage};
use echelon_search::Point;

/// A stock point as the formulas see it.
struct Node {
    /// The rows that it draws on, each with the units of it in one unit.
    sources: Vec<(usize, f64)>,
    /// Whole days from a source's shipping to its own.
    lead_time: usize,
    holding_cost: f64,
    /// The share of what it is asked for that customers ask.
    retail: f64,
    /// The share of days on which it may be short, if a target or the cost of shortage bounds that.
    allowance: Option<f64>,
}

fn nodes(context: &Context<'_, '_, impl PartExecutor>) -> Vec<Node> {
    let (valid, scenario) = (context.network.valid(), context.network.valid().scenario());
    let of_row = |(links, stock): (&echelon_model::StockLinks, &echelon_model::Stock)| Node {
        sources: links.sources().filter(|source| source.1 > 0.0).collect(),
        lead_time: links.supplies().map(|supply| supply.share * supply.lead_time.mean().ceil()).sum::<f64>().round()
            as usize,
        // With stock that is free, any placement would do, and the leanest is wanted.
        holding_cost: stock.holding_cost.max(1e-9),
        retail: 0.0,
        allowance: None,
    };
    let mut nodes: Vec<Node> = valid.stock().iter().zip(&scenario.stock).map(of_row).collect();
    let bound =
        |node: &mut Node, allowance: f64| node.allowance = Some(node.allowance.unwrap_or(1.0).min(allowance.max(1e-4)));
    for (demand, links) in scenario.demand.iter().zip(valid.demand()) {
        for (row, share) in links.sources() {
            let (node, need, product) =
                (&mut nodes[row], &context.space.stock[row].need, &scenario.products[links.product]);
            node.retail += share * demand.quantity.mean() / f64::from(demand.every) / need.rate.max(1e-12);
            let margin = if scenario.objective == echelon_model::Objective::Profit {
                (product.price - product.unit_cost).max(0.0)
            } else {
                0.0
            };
            // The newsvendor's ratio, with a lost sale spread over the days that a shortage lasts.
            let penalty = match demand.shortage {
                Shortage::Backorder => demand.backorder_cost,
                _ => (demand.lost_cost + margin) * need.rate / need.spread,
            };
            if penalty > 0.0 {
                bound(node, node.holding_cost / (node.holding_cost + penalty));
            }
        }
    }
    for (target, goal) in context.goals.iter().enumerate() {
        valid.servers(target).into_iter().for_each(|row| bound(&mut nodes[row], 1.0 - goal));
    }
    nodes
}

/// With the economic order sizes, as far as the limits allow them.
fn economic(context: &Context<'_, '_, impl PartExecutor>) -> Vec<Policy> {
    context.space.policies(&context.space.textbook(1.0, |_| 1.0))
}

/// The same order sizes, over other reorder points.
fn triggered_at(policies: &[Policy], triggers: &[f64]) -> Vec<Policy> {
    let moved = |(policy, &trigger): (&Policy, &f64)| match *policy {
        Policy::MinMax { reorder_point, order_up_to } => {
            Policy::MinMax { reorder_point: trigger, order_up_to: trigger + order_up_to - reorder_point }
        }
        Policy::FixedQuantity { quantity, .. } => Policy::FixedQuantity { reorder_point: trigger, quantity },
        Policy::BaseStock { .. } => Policy::BaseStock { level: trigger },
    };
    policies.iter().zip(triggers).map(moved).collect()
}

/// The guaranteed-service placement, as it is.
pub(in crate::optimize) fn analytic(context: &Context<'_, '_, impl PartExecutor>) -> Point {
    context.space.point(&triggered_at(&economic(context), &guaranteed::triggers(context, &nodes(context))))
}

pub(in crate::optimize) async fn search(context: &Context<'_, '_, impl PartExecutor>) -> Result<Point, Error> {
    let nodes = nodes(context);
    let shapes = economic(context);
    let (tuned, cautious) = descent::descend(context, (&nodes, &shapes), guaranteed::triggers(context, &nodes))?;

    // The paths know nothing of who is served first or of lost sales, so the simulator chooses between their
    // answer, one with safety stock everywhere, and one between the two.
    let work = 1e7 * context.effort;
    let blends: &[f64] = if work > 16.0 * context.network.work() as f64 { &[0.0, 0.2, 1.0] } else { &[0.0, 1.0] };
    let sample =
        context.rough(Sample::stratified(context.streams("search", 0), context.affordable(work, 8, 8..256), 1));
    let mut points = Vec::new();
    for (index, blend) in blends.iter().enumerate() {
        let triggers: Vec<f64> =
            tuned.iter().zip(&cautious).map(|(tuned, cautious)| tuned + blend * (cautious - tuned)).collect();
        points.push(fit::roughly(context, context.space.point(&triggered_at(&shapes, &triggers)), sample).await?);
        context.advance(Stage::Searching, SEARCH_SHARE * (0.6 + 0.4 * (index + 1) as f64 / blends.len() as f64));
    }
    let readings = context.read(&points, sample).await?;
    let cheapest = points.into_iter().zip(readings).min_by(|a, b| a.1.loss.mean().total_cmp(&b.1.loss.mean()));
    let (point, reading) = sizes::tune(context, cheapest.expect("there are blends"), sample).await?;
    let is_on_target = fitness(&reading, &context.goals).violation() < 0.01 * context.goals.len() as f64;
    context.show(&context.space.policies(&point), reading.loss.mean(), is_on_target);
    Ok(point)
}
