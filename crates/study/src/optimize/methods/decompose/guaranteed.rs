//! The guaranteed-service model of Graves and Willems (2000). Each stage promises its orders within a service
//! time, and keeps safety stock for the days that its own supply takes beyond that.
//!
//! The cost is concave, so at an optimum a stage either keeps nothing, or promises the least that helps. Which
//! stages keep stock is found by local search, since exact methods for general networks take too long.

use super::Node;
use crate::optimize::context::{Context, PartExecutor};
use echelon_sim::normal_quantile;

/// The most stages and arcs that one local search may visit.
const MOST_VISITS: usize = 150_000_000;

/// Listed with every stage after its sources.
struct Stage {
    sources: Vec<usize>,
    days: f64,
    /// Its stock for τ days costs `weight` × √(`variance` × τ + `lateness`). It covers the spread of its own
    /// time even when it passes the mean on, or it could not keep its promise.
    weight: f64,
    variance: f64,
    lateness: f64,
    /// Whether it must serve from stock.
    serves: bool,
}

impl Stage {
    fn spread(&self, days: f64) -> f64 {
        (self.variance * days + self.lateness).sqrt()
    }
}

/// The days that each stage must cover, and what that costs.
fn cover(stages: &[Stage], keeps: &[bool]) -> (Vec<f64>, f64) {
    let (mut promises, mut ready, mut slack) =
        (vec![0.0; stages.len()], vec![0.0; stages.len()], vec![f64::MAX; stages.len()]);
    for (index, stage) in stages.iter().enumerate() {
        let inbound = stage.sources.iter().map(|&source| promises[source]).fold(0.0, f64::max);
        stage.sources.iter().for_each(|&source| slack[source] = slack[source].min(inbound));
        ready[index] = inbound + stage.days;
        promises[index] = if keeps[index] { 0.0 } else { ready[index] };
    }
    // A stage need not be quicker than the slowest other source of those that it supplies.
    let days = |(index, stage): (usize, &Stage)| {
        if stage.serves { ready[index].max(1.0) } else { (ready[index] - slack[index]).max(0.0) }
    };
    let days: Vec<f64> = stages.iter().enumerate().map(days).collect();
    let cost = stages.iter().zip(&days).map(|(stage, &days)| stage.weight * stage.spread(days)).sum();
    (days, cost)
}

fn place(stages: &[Stage]) -> Vec<f64> {
    let size = stages.iter().map(|stage| 4 + stage.sources.len()).sum::<usize>();
    let descend = |all_keep: bool| {
        let mut keeps: Vec<bool> = stages.iter().map(|stage| all_keep || stage.serves).collect();
        let (mut best, mut since_gain) = (cover(stages, &keeps), 0);
        let free: Vec<usize> = (0..stages.len()).rev().filter(|&stage| !stages[stage].serves).collect();
        for &stage in free.iter().cycle().take(MOST_VISITS / size) {
            keeps[stage] ^= true;
            let changed = cover(stages, &keeps);
            if changed.1 < best.1 {
                (best, since_gain) = (changed, 0);
            } else {
                keeps[stage] ^= true;
                since_gain += 1;
            }
            if since_gain == free.len() {
                break;
            }
        }
        best
    };
    let (from_all, from_none) = (descend(true), descend(false));
    if from_all.1 < from_none.1 { from_all.0 } else { from_none.0 }
}

/// By row of `stock`.
pub(super) fn triggers(context: &Context<'_, '_, impl PartExecutor>, nodes: &[Node]) -> Vec<f64> {
    let (valid, mut places) = (context.network.valid(), vec![0; nodes.len()]);
    let order = valid.upstream_first();
    order.iter().enumerate().for_each(|(place, &row)| places[row] = place);
    let mut allowances: Vec<f64> = nodes.iter().map(|node| node.allowance.unwrap_or(0.5)).collect();
    for &row in order.iter().rev() {
        let upstream = nodes[row].sources.iter().filter(|source| nodes[source.0].allowance.is_none());
        upstream.for_each(|&(source, _)| allowances[source] = allowances[source].min(allowances[row]));
    }
    let safety = |row: usize| normal_quantile(1.0 - allowances[row].min(0.5));
    let stage = |&row: &usize| {
        let (need, node) = (&context.space.stock[row].need, &nodes[row]);
        Stage {
            sources: node.sources.iter().map(|source| places[source.0]).collect(),
            days: (node.lead_time + valid.scenario().stock[row].review_days() as usize - 1) as f64,
            weight: node.holding_cost * safety(row),
            variance: need.variance,
            lateness: need.rate * need.rate * valid.stock()[row].supply.lead_time.variance(),
            serves: node.allowance.is_some(),
        }
    };
    let stages: Vec<Stage> = order.iter().map(stage).collect();
    let days = place(&stages);
    places
        .iter()
        .enumerate()
        .map(|(row, &place)| {
            context.space.stock[row].need.rate * days[place] + safety(row) * stages[place].spread(days[place])
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stage(sources: &[usize], days: f64, weight: f64, serves: bool) -> Stage {
        Stage { sources: sources.into(), days, weight, variance: 1.0, lateness: 0.0, serves }
    }

    #[test]
    fn a_cheap_slow_stage_keeps_stock_and_a_dear_one_passes_its_time_on() {
        // 1 × √16 + 10 × √9 is 34; all at the end is 50, and stock at every stage 44.1.
        let line = [stage(&[], 16.0, 1.0, false), stage(&[0], 5.0, 9.0, false), stage(&[1], 4.0, 10.0, true)];
        assert_eq!(place(&line), [16.0, 0.0, 9.0]);
    }

    #[test]
    fn a_component_covers_only_the_days_by_which_it_is_slower_than_the_others() {
        let assembly = [stage(&[], 20.0, 1.0, false), stage(&[], 4.0, 8.0, false), stage(&[0, 1], 5.0, 10.0, true)];
        assert_eq!(place(&assembly), [16.0, 0.0, 9.0]);
    }
}
