//! How good a point is, and which of two is better.

use std::cmp::Ordering;

/// How a point did. Less is better, and the violation counts before the objective.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fitness {
    objective: f64,
    violation: f64,
}

impl Fitness {
    pub const WORST: Fitness = Fitness { objective: f64::INFINITY, violation: f64::INFINITY };

    /// A lower `objective` is better. `violation` is the total by which constraints are missed.
    /// A point that gives NaN is as bad as can be.
    pub fn new(objective: f64, violation: f64) -> Self {
        if objective.is_nan() || violation.is_nan() {
            Self::WORST
        } else {
            Self { objective, violation: violation.max(0.0) }
        }
    }

    pub fn objective(self) -> f64 {
        self.objective
    }

    pub fn violation(self) -> f64 {
        self.violation
    }

    pub fn is_feasible(self) -> bool {
        self.violation == 0.0
    }

    /// Deb's feasibility rules, best first: the smaller violation wins, then the lower objective.
    pub fn rank(self, other: Self) -> Ordering {
        (self.violation, self.objective).partial_cmp(&(other.violation, other.objective)).expect("NaN is never stored")
    }

    pub fn beats(self, other: Self) -> bool {
        self.rank(other) == Ordering::Less
    }
}

/// Indices from the best to the worst.
pub(crate) fn ranking(fitness: &[Fitness]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..fitness.len()).collect();
    order.sort_by(|&a, &b| fitness[a].rank(fitness[b]));
    order
}
