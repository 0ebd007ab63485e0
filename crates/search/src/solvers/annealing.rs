//! Simulated annealing: Metropolis moves under a temperature that falls geometrically. Once cold, it is heated
//! again at the best point found.
//!
//! Temperatures are relative to the mean worsening seen so far, so they suit any scale of cost. A move that
//! misses the constraints by more is weighed by that miss, on a scale of its own.

use super::neighbourhood::{HALVINGS, Neighbourhood, REACH};
use crate::setting::Setup;
use crate::stats::Moments;
use crate::{Fitness, Point, Setting, Solver};
use rand::RngExt;

pub const SETTINGS: &[Setting] = &[
    Setting::number(
        "temperature",
        0.3,
        [1e-6, 100.0],
        [0.01, 0.1, 0.3, 1.0],
        "At the start, as a share of the mean worsening",
    ),
    Setting::number(
        "cooling",
        0.1,
        [0.001, 0.9],
        [0.05, 0.1, 0.2, 0.4],
        "The share of the temperature that is lost at each stage",
    ),
    Setting::count("moves", 10.0, [1.0, 100_000.0], [5.0, 10.0, 20.0, 40.0], "Moves at each temperature"),
    REACH,
    HALVINGS,
    Setting::number(
        "coldest",
        1e-5,
        [1e-12, 0.9],
        [1e-7, 1e-5, 1e-3, 1e-2],
        "The share of the first temperature at which it is heated again",
    ),
];

struct Annealing {
    around: Neighbourhood,
    hottest: f64,
    cooling: f64,
    moves: usize,
    coldest: f64,
    temperature: f64,
    made: usize,
    /// Of the objective, and of the violation.
    worsenings: [Moments; 2],
    here: (Point, Fitness),
    best: (Point, Fitness),
    trial: Point,
}

pub fn build(setup: Setup) -> Box<dyn Solver> {
    let hottest = setup.number("temperature");
    Box::new(Annealing {
        around: Neighbourhood::new(setup, setup.rng()),
        hottest,
        cooling: setup.number("cooling"),
        moves: setup.count("moves"),
        coldest: setup.number("coldest") * hottest,
        temperature: hottest,
        made: 0,
        worsenings: Default::default(),
        here: (setup.start(), Fitness::WORST),
        best: (setup.start(), Fitness::WORST),
        trial: setup.start(),
    })
}

impl Annealing {
    fn accepts(&mut self, new: Fitness) -> bool {
        let old = self.here.1;
        if !old.beats(new) {
            return true;
        }
        let kind = usize::from(new.violation() > old.violation());
        let worsening = [new.objective() - old.objective(), new.violation() - old.violation()][kind];
        worsening.is_finite() && {
            self.worsenings[kind].merge(&Moments::of(worsening));
            self.around.rng.random::<f64>() < libm::exp(-worsening / (self.temperature * self.worsenings[kind].mean()))
        }
    }
}

impl Solver for Annealing {
    fn ask(&mut self) -> Vec<Point> {
        vec![self.trial.clone()]
    }

    fn tell(&mut self, fitness: &[Fitness]) {
        if self.accepts(fitness[0]) {
            self.here = (std::mem::take(&mut self.trial), fitness[0]);
        }
        if self.here.1.beats(self.best.1) {
            self.best = self.here.clone();
        }
        self.made += 1;
        if self.made.is_multiple_of(self.moves) {
            self.temperature *= 1.0 - self.cooling;
        }
        if self.temperature < self.coldest {
            (self.temperature, self.here) = (self.hottest, self.best.clone());
        }
        self.trial = self.around.near(&self.here.0);
    }
}
