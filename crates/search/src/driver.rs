//! The one loop that runs any solver.

use crate::{Fitness, Point, Solver};
use std::collections::HashMap;
use std::collections::hash_map::Entry;

/// What is being searched.
#[allow(async_fn_in_trait, reason = "a search stays on the thread that started it")]
pub trait Problem {
    type Error;

    /// Whether a point always gets the same fitness, so that answers can be cached.
    const REPEATABLE: bool = true;

    async fn evaluate(&mut self, points: &[Point]) -> Result<Vec<Fitness>, Self::Error>;

    /// Called after every batch.
    fn progress(&mut self, _so_far: &Found) {}
}

/// When [`drive`] stops a solver that has not stopped itself.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Budget {
    /// The most points a solver may ask for, whether or not the cache knows them.
    pub proposals: usize,
    /// Stop after this many proposals without a better point.
    pub patience: usize,
}

impl Budget {
    pub fn new(proposals: usize) -> Self {
        Self { proposals, patience: usize::MAX }
    }

    pub fn with_patience(self, patience: usize) -> Self {
        Self { patience, ..self }
    }
}

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    BudgetSpent,
    Stalled,
    /// The solver had nothing more to ask.
    Converged,
}

/// The best point of a search, and what it took.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// The best point, which is empty only if nothing was evaluated.
    pub point: Point,
    pub fitness: Fitness,
    pub proposals: usize,
    /// Proposals that the cache did not know.
    pub evaluations: usize,
}

/// Runs a solver on a problem. A point that it proposes again is not evaluated again.
pub async fn drive<P: Problem>(
    solver: &mut dyn Solver,
    problem: &mut P,
    budget: Budget,
) -> Result<(Found, StopReason), P::Error> {
    let mut found = Found { point: Point::new(), fitness: Fitness::WORST, proposals: 0, evaluations: 0 };
    let mut cache = Cache::default();
    let mut improved_at = 0;
    loop {
        let mut batch = solver.ask();
        if batch.is_empty() {
            return Ok((found, StopReason::Converged));
        }
        batch.truncate(budget.proposals - found.proposals);
        let fitness =
            if P::REPEATABLE { cache.evaluate(problem, &batch).await? } else { problem.evaluate(&batch).await? };
        found.proposals += batch.len();
        found.evaluations = if P::REPEATABLE { cache.fitness.len() } else { found.proposals };
        for (point, &fitness) in batch.into_iter().zip(&fitness) {
            if found.point.is_empty() || fitness.beats(found.fitness) {
                (found.point, found.fitness, improved_at) = (point, fitness, found.proposals);
            }
        }
        problem.progress(&found);
        if found.proposals == budget.proposals {
            return Ok((found, StopReason::BudgetSpent));
        }
        if found.proposals - improved_at >= budget.patience {
            return Ok((found, StopReason::Stalled));
        }
        solver.tell(&fitness);
    }
}

#[derive(Default)]
struct Cache {
    index_of: HashMap<Box<[u64]>, usize>,
    fitness: Vec<Fitness>,
}

impl Cache {
    async fn evaluate<P: Problem>(&mut self, problem: &mut P, batch: &[Point]) -> Result<Vec<Fitness>, P::Error> {
        let mut unknown = Vec::new();
        let indices: Vec<usize> = (batch.iter())
            .map(|point| match self.index_of.entry(point.iter().map(|value| value.to_bits()).collect()) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(slot) => {
                    unknown.push(point.clone());
                    *slot.insert(self.fitness.len() + unknown.len() - 1)
                }
            })
            .collect();
        if !unknown.is_empty() {
            self.fitness.extend(problem.evaluate(&unknown).await?);
        }
        Ok(indices.into_iter().map(|index| self.fitness[index]).collect())
    }
}
