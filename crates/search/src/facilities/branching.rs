//! Branch and bound over which sites are open, the lowest bound first.

use super::PROOF_GAP;
use super::bound::{Decisions, Relaxation};
use super::moves::Search;
use std::collections::BTreeMap;

/// Of the relaxation, at the root and at any other node.
const FIRST_STEPS: usize = 1000;
const LATER_STEPS: usize = 60;

/// Improves the search's best, and returns a bound on any answer.
pub fn explore(search: &mut Search, work: u64) -> f64 {
    let (problem, mut relaxation) = (search.problem, Relaxation::new(search.problem));
    let is_whole = |cost: f64| (cost - cost.round()).abs() < 1e-9;
    let is_whole_for = |rates: &Vec<f64>| rates.iter().zip(&problem.demand).all(|(rate, units)| is_whole(rate * units));
    // If every answer costs a whole number, a better one saves at least 1.
    let has_whole_costs = problem.capacity.iter().all(|&most| problem.can_hold(most))
        && problem.fixed.iter().all(|&cost| is_whole(cost))
        && problem.rates.iter().all(is_whole_for);
    let enough = |best: f64| (best * (1.0 - PROOF_GAP)).min(if has_whole_costs { best - 0.999 } else { best });
    let root: Decisions = problem.kept.iter().map(|&kept| kept.then_some(true)).collect();
    // The bits of numbers from 0 up are in their order.
    let mut nodes = BTreeMap::from([((0_u64, 0_usize), (root, relaxation.first_prices()))]);
    let (mut floor, mut made, spent) = (f64::INFINITY, 0, search.work);
    while made == 0 || search.work - spent + relaxation.work < work {
        let Some(((known, _), (mut decisions, prices))) = nodes.pop_first() else { break };
        let (known, before) = (f64::from_bits(known), search.best_cost());
        let Some(room) = relaxation.room(&decisions).filter(|_| known < enough(before)) else { continue };
        let open_by =
            |is_open: &dyn Fn(usize) -> bool| (0..decisions.len()).filter(|&site| is_open(site)).collect::<Vec<_>>();
        if room[1] == 0 {
            floor = floor.min(search.cost(&open_by(&|site| decisions[site] == Some(true))));
            continue;
        }
        let aim = if before.is_finite() {
            before
        } else {
            search.completed(&[]).map_or(0.0, |open| 1.1 * search.cost(&open))
        };
        let steps = if made == 0 { FIRST_STEPS } else { LATER_STEPS };
        let (relaxed, shares) = relaxation.tighten(&decisions, room, prices, [aim, enough(before)], steps);
        if relaxed.bound < enough(before) {
            for open in [open_by(&|site| relaxed.is_open[site]), open_by(&|site| shares[site] > 0.5)] {
                let is_first = made == 0;
                let open = if is_first { search.completed(&open).unwrap_or(open) } else { open };
                if search.cost(&open) < before || is_first {
                    search.descend(open);
                }
            }
        }
        let (bound, cutoff) = (relaxed.bound.max(known), enough(search.best_cost()));
        if bound >= cutoff {
            continue;
        }
        for (site, decision) in decisions.iter_mut().enumerate().filter(|own| own.1.is_none()) {
            *decision = (relaxed.bound + relaxed.regrets[site] >= cutoff).then_some(relaxed.is_open[site]);
        }
        let doubt = |site: &usize| (shares[*site] - 0.5).abs();
        let site =
            (0..decisions.len()).filter(|&site| decisions[site].is_none()).min_by(|a, b| doubt(a).total_cmp(&doubt(b)));
        for is_open in [true, false].into_iter().take(if site.is_some() { 2 } else { 1 }) {
            site.into_iter().for_each(|site| decisions[site] = Some(is_open));
            let regret =
                site.filter(|&site| relaxed.is_open[site] != is_open).map_or(0.0, |site| relaxed.regrets[site]);
            made += 1;
            nodes.insert(
                ((bound.max(relaxed.bound + regret) + 0.0).to_bits(), made),
                (decisions.clone(), relaxed.prices.clone()),
            );
        }
    }
    let proved = search.best_cost() * if has_whole_costs { 1.0 } else { 1.0 - PROOF_GAP };
    let open =
        nodes.first_key_value().map(|(key, _)| f64::from_bits(key.0)).filter(|&open| open < enough(search.best_cost()));
    proved.min(floor).min(open.unwrap_or(f64::INFINITY))
}
