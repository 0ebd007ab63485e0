//! Stochastic tabu search (Raska et al., algorithm 4): hill climbing that may not propose a recent point
//! again, and so walks out of a local optimum. A point always scores the same, so one on the list can never beat
//! the best, and the aspiration criterion has nothing to admit.

use super::neighbourhood::{HALVINGS, Neighbourhood, REACH};
use crate::fitness::ranking;
use crate::setting::Setup;
use crate::{Fitness, Point, Setting, Solver};
use std::collections::VecDeque;

pub const SETTINGS: &[Setting] = &[
    Setting::count("population", 32.0, [1.0, 1000.0], [8.0, 16.0, 32.0, 64.0], "Neighbours tried at each step"),
    REACH,
    HALVINGS,
    Setting::count("memory", 200.0, [1.0, 5000.0], [25.0, 100.0, 200.0, 800.0], "The length of the tabu list"),
    Setting::choice("around", &["last", "best"], "Whether it moves from the last step's best, or the best of all"),
];
/// After so many tabu neighbours in a row, a random point is taken instead.
const TRIES: usize = 20;

struct Tabu {
    around: Neighbourhood,
    population: Vec<Point>,
    list: VecDeque<Point>,
    memory: usize,
    centre: (Point, Fitness),
    keeps_best: bool,
}

pub fn build(setup: Setup) -> Box<dyn Solver> {
    let mut rng = setup.rng();
    let population = setup.space.population(&[setup.start()], setup.count("population"), &mut rng);
    Box::new(Tabu {
        around: Neighbourhood::new(setup, rng),
        list: population.iter().cloned().collect(),
        population,
        memory: setup.count("memory"),
        centre: (setup.start(), Fitness::WORST),
        keeps_best: setup.choice("around", &[("last", false), ("best", true)]),
    })
}

impl Solver for Tabu {
    fn ask(&mut self) -> Vec<Point> {
        self.population.clone()
    }

    fn tell(&mut self, fitness: &[Fitness]) {
        let best = ranking(fitness)[0];
        if !self.keeps_best || fitness[best].beats(self.centre.1) {
            self.centre = (self.population[best].clone(), fitness[best]);
        }
        for member in &mut self.population {
            self.list.drain(..self.list.len().saturating_sub(self.memory));
            let allowed = (0..TRIES).map(|_| self.around.near(&self.centre.0)).find(|point| !self.list.contains(point));
            *member = allowed.unwrap_or_else(|| self.around.space.random(&mut self.around.rng));
            self.list.push_back(member.clone());
        }
    }
}
