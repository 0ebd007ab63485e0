//! Which facilities to open, and which serves whom: the capacitated facility location problem, with a lower bound.
//!
//! Local search gives good sets, and branch and bound on a Lagrangian relaxation improves or proves them. A general
//! integer solver would need a row for each pair of site and customer, which is too much for a browser.

mod allocation;
mod bound;
mod branching;
mod moves;

use std::ops::RangeInclusive;

/// An answer is taken as the best once its lower bound is within this share of it.
pub const PROOF_GAP: f64 = 1e-5;

/// Every figure is finite and at least 0, but for capacities, which may be infinite. Demands are above 0.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Facilities {
    pub fixed: Vec<f64>,
    pub capacity: Vec<f64>,
    /// Whether a site must be open.
    pub kept: Vec<bool>,
    pub demand: Vec<f64>,
    /// For a unit, by site and then by customer.
    pub rates: Vec<Vec<f64>>,
    /// How many may be open.
    pub count: RangeInclusive<usize>,
    pub single_source: bool,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Siting {
    /// Rising.
    pub open: Vec<usize>,
    /// The site, the customer and the units.
    pub flows: Vec<(usize, usize, f64)>,
    pub cost: f64,
    pub lower_bound: f64,
}

impl Facilities {
    /// With no capacities, and any number open.
    pub fn new(fixed: Vec<f64>, demand: Vec<f64>, rates: Vec<Vec<f64>>) -> Self {
        let sites = fixed.len();
        let (capacity, kept) = (vec![f64::INFINITY; sites], vec![false; sites]);
        Self { fixed, capacity, kept, demand, rates, count: 1..=sites, single_source: false }
    }

    /// From a set to `start` with, looking at about `work` rates for a better one and a bound. With no work there is only
    /// the local search. `None` if no way was found to serve everyone.
    pub fn solve(&self, start: &[usize], work: u64) -> Option<Siting> {
        let mut search = moves::Search::new(self);
        let first = search.completed(start)?;
        search.descend(first);
        let lower_bound = if work > 0 { branching::explore(&mut search, work) } else { 0.0 };
        search.best.map(|best| Siting { lower_bound: lower_bound.min(best.cost), ..best })
    }

    fn total_demand(&self) -> f64 {
        self.demand.iter().sum()
    }

    fn can_hold(&self, capacity: f64) -> bool {
        capacity >= self.total_demand() * (1.0 - 1e-12)
    }
}
