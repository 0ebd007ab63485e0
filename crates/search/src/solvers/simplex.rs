//! The downhill simplex of Nelder and Mead. Its corners keep their exact places and only what is proposed is
//! rounded, since rounding the corners would flatten it. One that has shrunk to a point is built anew.

use crate::fitness::ranking;
use crate::setting::Setup;
use crate::{Fitness, Generator, Point, Setting, Solver, Space};
use rand::RngExt;

pub const SETTINGS: &[Setting] = &[
    Setting::number(
        "reflection",
        1.0,
        [0.1, 3.0],
        [0.6, 0.8, 1.0, 1.4],
        "How far past the centroid the worst corner goes",
    ),
    Setting::number("expansion", 2.0, [1.0, 5.0], [1.2, 1.6, 2.0, 3.0], "How much further after a new best"),
    Setting::number("contraction", 0.5, [0.05, 0.95], [0.2, 0.4, 0.5, 0.8], "How much of a failed step is kept"),
    Setting::number(
        "reduction",
        0.5,
        [0.05, 0.95],
        [0.2, 0.4, 0.5, 0.8],
        "How much of the simplex is kept when all else fails",
    ),
    Setting::number("size", 0.3, [0.001, 1.0], [0.05, 0.15, 0.3, 0.5], "Of a new simplex, as a share of each range"),
];
/// Corners within this share of a range count as one, since a variable without a step never gets them equal.
const FLAT_SHARE: f64 = 1e-5;

/// What the last proposal was. Some carry the reflected corner.
enum Phase {
    Corners,
    Reflection,
    Expansion(Point, Fitness),
    Contraction(Fitness),
}

#[derive(Clone, Copy)]
struct Factors {
    reflection: f64,
    expansion: f64,
    contraction: f64,
    reduction: f64,
    size: f64,
}

struct Simplex {
    space: Space,
    rng: Generator,
    factors: Factors,
    corners: Vec<Point>,
    fitness: Vec<Fitness>,
    phase: Phase,
    trial: Point,
    /// The best corner when it was last built.
    built_at: Fitness,
}

pub fn build(setup: Setup) -> Box<dyn Solver> {
    let (corners, fitness, trial) = Default::default();
    let (space, rng) = (setup.space.clone(), setup.rng());
    let factors = Factors {
        reflection: setup.number("reflection"),
        expansion: setup.number("expansion"),
        contraction: setup.number("contraction"),
        reduction: setup.number("reduction"),
        size: setup.number("size"),
    };
    let mut simplex =
        Simplex { space, rng, factors, corners, fitness, phase: Phase::Corners, trial, built_at: Fitness::WORST };
    simplex.build_at(setup.start());
    Box::new(simplex)
}

impl Simplex {
    fn build_at(&mut self, first: Point) {
        (self.corners, self.phase) = (vec![first; self.space.dimensions() + 1], Phase::Corners);
        for (axis, variable) in self.space.variables.iter().enumerate() {
            let length = (self.factors.size * (variable.max - variable.min) * self.rng.random_range(0.5..1.0))
                .max(variable.step);
            let (value, by) = (&mut self.corners[axis + 1][axis], if self.rng.random() { length } else { -length });
            *value = variable.mirror(if variable.contains(*value + by) { *value + by } else { *value - by });
        }
    }

    /// From the worst corner through the centroid of the others, and `beyond` times as far again.
    fn along(&self, worst: usize, beyond: f64) -> Point {
        let value = |(axis, variable): (usize, &crate::Variable)| {
            let own = self.corners[worst][axis];
            let centroid =
                (self.corners.iter().map(|corner| corner[axis]).sum::<f64>() - own) / self.space.dimensions() as f64;
            variable.mirror(centroid + beyond * (centroid - own))
        };
        self.space.variables.iter().enumerate().map(value).collect()
    }

    fn reflect_or_rebuild(&mut self) {
        let order = ranking(&self.fitness);
        let (best, worst) = (order[0], order[order.len() - 1]);
        let is_flat = |(axis, variable): (usize, &crate::Variable)| {
            let least = (variable.step / 2.0).max(FLAT_SHARE * (variable.max - variable.min));
            self.corners.iter().all(|corner| (corner[axis] - self.corners[best][axis]).abs() <= least)
        };
        if !self.space.variables.iter().enumerate().all(is_flat) {
            (self.trial, self.phase) = (self.along(worst, self.factors.reflection), Phase::Reflection);
        } else if self.fitness[best].beats(self.built_at) {
            self.built_at = self.fitness[best];
            self.build_at(self.corners[best].clone());
        } else {
            self.built_at = Fitness::WORST;
            let elsewhere = self.space.random(&mut self.rng);
            self.build_at(elsewhere);
        }
    }
}

impl Solver for Simplex {
    fn ask(&mut self) -> Vec<Point> {
        let points =
            if matches!(self.phase, Phase::Corners) { &self.corners[..] } else { std::slice::from_ref(&self.trial) };
        points.iter().map(|point| self.space.repair(point.clone())).collect()
    }

    fn tell(&mut self, fitness: &[Fitness]) {
        if matches!(self.phase, Phase::Corners) {
            self.fitness = fitness.to_vec();
            return self.reflect_or_rebuild();
        }
        let Factors { reflection, expansion, contraction, reduction, .. } = self.factors;
        let order = ranking(&self.fitness);
        let (best, next_worst, worst) = (order[0], order[order.len() - 2], order[order.len() - 1]);
        let (trial, new) = (std::mem::take(&mut self.trial), fitness[0]);
        (self.corners[worst], self.fitness[worst]) = match std::mem::replace(&mut self.phase, Phase::Corners) {
            Phase::Reflection if new.beats(self.fitness[best]) => {
                (self.trial, self.phase) = (self.along(worst, reflection * expansion), Phase::Expansion(trial, new));
                return;
            }
            Phase::Reflection if !new.beats(self.fitness[next_worst]) => {
                let (beyond, bar) =
                    if new.beats(self.fitness[worst]) { (reflection, new) } else { (-1.0, self.fitness[worst]) };
                (self.trial, self.phase) = (self.along(worst, beyond * contraction), Phase::Contraction(bar));
                return;
            }
            Phase::Expansion(reflected, bar) if !new.beats(bar) => (reflected, bar),
            Phase::Contraction(bar) if !new.beats(bar) => {
                let anchor = self.corners[best].clone();
                let values = self.corners.iter_mut().flat_map(|corner| corner.iter_mut().zip(&anchor));
                return values.for_each(|(value, anchor)| *value = anchor + reduction * (*value - anchor));
            }
            _ => (trial, new),
        };
        self.reflect_or_rebuild();
    }
}
