//! Stochastic local search (Raska et al., algorithm 3): one neighbour of the best point at a time.

use super::neighbourhood::{HALVINGS, Neighbourhood, REACH};
use crate::setting::Setup;
use crate::{Fitness, Point, Setting, Solver};

pub const SETTINGS: &[Setting] = &[REACH, HALVINGS];

struct LocalSearch {
    around: Neighbourhood,
    best: (Point, Fitness),
    trial: Point,
}

pub fn build(setup: Setup) -> Box<dyn Solver> {
    let around = Neighbourhood::new(setup, setup.rng());
    Box::new(LocalSearch { around, best: (setup.start(), Fitness::WORST), trial: setup.start() })
}

impl Solver for LocalSearch {
    fn ask(&mut self) -> Vec<Point> {
        vec![self.trial.clone()]
    }

    fn tell(&mut self, fitness: &[Fitness]) {
        if fitness[0].beats(self.best.1) {
            self.best = (std::mem::take(&mut self.trial), fitness[0]);
        }
        self.trial = self.around.near(&self.best.0);
    }
}
