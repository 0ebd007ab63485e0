//! Stochastic hill climbing (Raska et al., algorithm 1): each population lies around the best of the one
//! before, even if that was a step down. A climb that stalls starts again from random points.

use super::neighbourhood::{HALVINGS, Neighbourhood, REACH};
use crate::fitness::ranking;
use crate::setting::Setup;
use crate::{Fitness, Point, Setting, Solver};

pub const SETTINGS: &[Setting] = &[
    Setting::count("population", 32.0, [1.0, 1000.0], [8.0, 16.0, 32.0, 64.0], "Neighbours tried at each step"),
    REACH,
    HALVINGS,
    Setting::count(
        "patience",
        20.0,
        [1.0, 1e6],
        [5.0, 10.0, 20.0, 80.0],
        "Steps without a gain before it starts again",
    ),
];

struct HillClimbing {
    around: Neighbourhood,
    population: Vec<Point>,
    /// The best of this climb, and the steps since.
    summit: (Fitness, usize),
    patience: usize,
}

pub fn build(setup: Setup) -> Box<dyn Solver> {
    let mut rng = setup.rng();
    let population = setup.space.population(&[setup.start()], setup.count("population"), &mut rng);
    let around = Neighbourhood::new(setup, rng);
    Box::new(HillClimbing { around, population, summit: (Fitness::WORST, 0), patience: setup.count("patience") })
}

impl Solver for HillClimbing {
    fn ask(&mut self) -> Vec<Point> {
        self.population.clone()
    }

    fn tell(&mut self, fitness: &[Fitness]) {
        let best = ranking(fitness)[0];
        self.summit =
            if fitness[best].beats(self.summit.0) { (fitness[best], 0) } else { (self.summit.0, self.summit.1 + 1) };
        if self.summit.1 < self.patience {
            let centre = self.population[best].clone();
            self.population.fill_with(|| self.around.near(&centre));
        } else {
            self.summit = (Fitness::WORST, 0);
            self.population.fill_with(|| self.around.space.random(&mut self.around.rng));
        }
    }
}
