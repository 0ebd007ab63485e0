//! Local search by opening, closing and swapping sites, all priced in one pass as Whitaker (1983) did.

use super::allocation::Allocation;
use super::{Facilities, Siting};
use std::collections::BTreeMap;

/// Under capacities a move's price is only a bound, so the most promising are tried in full.
const MOVES_TRIED: usize = 24;

pub struct Search<'a> {
    pub problem: &'a Facilities,
    pub best: Option<Siting>,
    pub work: u64,
    /// By set, its cost where customers may be split.
    known: BTreeMap<Vec<usize>, f64>,
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Facilities) -> Self {
        Self { problem, best: None, work: 0, known: BTreeMap::new() }
    }

    pub fn best_cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.cost)
    }

    pub fn fits(&self, open: &[usize]) -> bool {
        let capacity = open.iter().map(|&site| self.problem.capacity[site]).sum();
        self.problem.count.contains(&open.len()) && self.problem.can_hold(capacity)
    }

    /// The cost of a rising set, with split customers. It becomes the best if it is.
    pub fn cost(&mut self, open: &[usize]) -> f64 {
        if !self.fits(open) {
            return f64::INFINITY;
        }
        if let Some(&cost) = self.known.get(open) {
            return cost;
        }
        let mut allocation = Allocation::split(self.problem, open);
        let split = allocation.siting(self.problem);
        let cost = split.cost;
        if cost < self.best_cost() {
            let found = match self.problem.single_source {
                true => allocation.make_whole(self.problem).then(|| allocation.siting(self.problem)),
                false => Some(split),
            };
            self.best = found.filter(|found| found.cost < self.best_cost()).or(self.best.take());
        }
        self.work += allocation.work;
        self.known.insert(open.into(), cost);
        cost
    }

    /// With the kept sites, and greedily as many more as the count and the demand need.
    pub fn completed(&self, start: &[usize]) -> Option<Vec<usize>> {
        let Facilities { fixed, capacity, kept, demand, rates, count, .. } = self.problem;
        let always: Vec<usize> = (0..fixed.len()).filter(|&site| kept[site]).collect();
        let mut open: Vec<usize> = (0..fixed.len()).filter(|site| kept[*site] || start.contains(site)).collect();
        let served = |to: usize| open.iter().map(|&site| rates[site][to]).fold(f64::INFINITY, f64::min);
        let mut nearest: Vec<f64> = (0..demand.len()).map(served).collect();
        while !self.fits(&open) && open.len() < fixed.len().min(*count.end()) {
            let with = |site: usize| {
                let each = rates[site].iter().zip(&nearest).zip(demand);
                (site, fixed[site] + each.map(|((rate, now), units)| units * rate.min(*now)).sum::<f64>())
            };
            let closed = (0..fixed.len()).filter(|site| !open.contains(site));
            let (site, _) = closed.map(with).min_by(|a, b| a.1.total_cmp(&b.1))?;
            nearest.iter_mut().zip(&rates[site]).for_each(|(now, rate)| *now = now.min(*rate));
            open.push(site);
        }
        if !self.fits(&open) {
            let mut largest: Vec<usize> = (0..fixed.len()).filter(|&site| !kept[site]).collect();
            largest.sort_by(|&a, &b| capacity[b].total_cmp(&capacity[a]));
            largest.truncate(count.end().saturating_sub(always.len()));
            open = [always, largest].concat();
        }
        open.sort();
        self.fits(&open).then_some(open)
    }

    pub fn descend(&mut self, mut open: Vec<usize>) {
        let mut cost = self.cost(&open);
        while cost.is_finite() {
            let moves = self.promising(&open, 1e-10 * cost);
            let Some(better) = moves.into_iter().find(|other| self.cost(other) < cost) else { break };
            (cost, open) = (self.cost(&better), better);
        }
    }

    /// The sets one move away that may save at least so much, the likeliest first.
    fn promising(&mut self, open: &[usize], saving: f64) -> Vec<Vec<usize>> {
        let Facilities { fixed, capacity, kept, demand, rates, count, .. } = self.problem;
        let allocation = Allocation::split(self.problem, open);
        self.work += allocation.work + (fixed.len() * demand.len()) as u64;
        let two_nearest = |customer: usize| {
            let priced = allocation.rates_of(customer).iter().zip(&allocation.prices).map(|(rate, price)| rate + price);
            priced.enumerate().fold((0, f64::INFINITY, f64::INFINITY), |(own, first, second), (place, rate)| {
                if rate < first { (place, rate, first) } else { (own, first, second.min(rate)) }
            })
        };
        let nearest: Vec<(usize, f64, f64)> = (0..demand.len()).map(two_nearest).collect();
        let closing =
            |(&site, &price): (&usize, &f64)| if price > 0.0 { price * capacity[site] } else { 0.0 } - fixed[site];
        let closing: Vec<f64> = open.iter().zip(&allocation.prices).map(closing).collect();
        let (mut moves, none) = (Vec::new(), vec![f64::INFINITY; demand.len()]);
        let held: f64 = open.iter().map(|&site| capacity[site].min(1e300)).sum();
        let total = self.problem.total_demand();
        for added in (0..fixed.len()).filter(|site| open.binary_search(site).is_err()).map(Some).chain([None]) {
            let (mut change, mut losses) = (added.map_or(0.0, |site| fixed[site]), closing.clone());
            for ((&rate, &(own, first, second)), units) in
                added.map_or(&none, |site| &rates[site]).iter().zip(&nearest).zip(demand)
            {
                if rate < first {
                    change += units * (rate - first)
                } else {
                    losses[own] += units * (rate.min(second) - first)
                }
            }
            moves.extend((added.is_some() && open.len() < *count.end()).then_some((change, added, None)));
            let spare = held + added.map_or(0.0, |site| capacity[site]) - total * (1.0 - 1e-12);
            let may_close = |site: usize| !kept[site] && (spare >= capacity[site] || spare > 1e299);
            let closable = open
                .iter()
                .zip(losses)
                .filter(|own| may_close(*own.0) && (added.is_some() || open.len() > *count.start()));
            moves
                .extend(closable.map(|(&site, loss)| (change + loss, added, Some(site))).filter(|own| own.0 < -saving));
        }
        moves.retain(|own| own.0 < -saving);
        moves.sort_by(|a, b| a.0.total_cmp(&b.0));
        let made = |(_, added, closed): (f64, Option<usize>, Option<usize>)| {
            let mut other: Vec<usize> =
                open.iter().copied().filter(|&site| Some(site) != closed).chain(added).collect();
            other.sort();
            other
        };
        moves.into_iter().take(MOVES_TRIED).map(made).collect()
    }
}
