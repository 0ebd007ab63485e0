//! An evolution strategy with normal mutations, whose size follows Rechenberg's rule: it grows while more than
//! a fifth of the offspring beat their parents, and shrinks while fewer do.

use crate::fitness::ranking;
use crate::setting::Setup;
use crate::{Fitness, Generator, Point, Setting, Solver, Space, below};
use rand::RngExt;

pub const SETTINGS: &[Setting] = &[
    Setting::count("parents", 8.0, [1.0, 500.0], [1.0, 4.0, 8.0, 16.0], "μ: how many live on"),
    Setting::count("offspring", 32.0, [1.0, 1000.0], [16.0, 32.0, 48.0, 64.0], "λ: how many are bred in a generation"),
    Setting::number("spread", 0.2, [0.0001, 1.0], [0.02, 0.05, 0.2, 0.4], "σ at the start, as a share of each range"),
    Setting::number(
        "factor",
        0.85,
        [0.1, 0.999],
        [0.7, 0.82, 0.85, 0.95],
        "What the 1/5 rule multiplies or divides σ by",
    ),
    Setting::choice("selection", &["plus", "comma"], "Whether parents compete with their offspring, or die"),
];
/// The rule waits for at least this many offspring.
const WINDOW: usize = 20;
/// Under this σ it has converged, and begins again with the first.
const LEAST_SPREAD: f64 = 1e-5;

struct Es {
    space: Space,
    rng: Generator,
    parent_count: usize,
    offspring_count: usize,
    first_spread: f64,
    factor: f64,
    keeps_parents: bool,
    spread: f64,
    parents: Vec<(Point, Fitness)>,
    /// Each with its parent's fitness.
    offspring: Vec<(Point, Fitness)>,
    /// Since the rule was last applied: offspring that beat their parents, and all.
    successes: (usize, usize),
}

pub fn build(setup: Setup) -> Box<dyn Solver> {
    let (parent_count, offspring_count) = (setup.count("parents"), setup.count("offspring"));
    let (spread, mut rng) = (setup.number("spread"), setup.rng());
    let first = setup.space.population(&[setup.start()], parent_count.max(offspring_count), &mut rng);
    let offspring = first.into_iter().map(|point| (point, Fitness::WORST)).collect();
    Box::new(Es {
        space: setup.space.clone(),
        rng,
        parent_count,
        offspring_count,
        first_spread: spread,
        factor: setup.number("factor"),
        keeps_parents: setup.choice("selection", &[("plus", true), ("comma", false)]),
        spread,
        parents: Vec::new(),
        offspring,
        successes: (0, 0),
    })
}

/// Box and Muller's transform.
fn normal(rng: &mut Generator) -> f64 {
    (-2.0 * libm::log(1.0 - rng.random::<f64>())).sqrt() * libm::cos(std::f64::consts::TAU * rng.random::<f64>())
}

impl Solver for Es {
    fn ask(&mut self) -> Vec<Point> {
        self.offspring.iter().map(|child| child.0.clone()).collect()
    }

    fn tell(&mut self, fitness: &[Fitness]) {
        if !self.parents.is_empty() {
            self.successes.0 += self.offspring.iter().zip(fitness).filter(|(child, new)| new.beats(child.1)).count();
            self.successes.1 += fitness.len();
        }
        if self.successes.1 >= WINDOW {
            let (better, all) = std::mem::take(&mut self.successes);
            let spread =
                self.spread * [self.factor, 1.0, 1.0 / self.factor][((5 * better).cmp(&all) as i8 + 1) as usize];
            self.spread = if spread < LEAST_SPREAD { self.first_spread } else { spread.min(1.0) };
        }
        let mut pool: Vec<(Point, Fitness)> =
            self.offspring.drain(..).map(|child| child.0).zip(fitness.iter().copied()).collect();
        pool.extend(self.parents.drain(..).filter(|_| self.keeps_parents));
        let order = ranking(&pool.iter().map(|member| member.1).collect::<Vec<_>>());
        self.parents = order.iter().take(self.parent_count).map(|&member| pool[member].clone()).collect();
        for _ in 0..self.offspring_count {
            let (parent, bar) = &self.parents[below(self.parents.len(), &mut self.rng)];
            let values = parent.iter().zip(&self.space.variables).map(|(value, variable)| {
                value + (self.spread * (variable.max - variable.min)).max(variable.step / 2.0) * normal(&mut self.rng)
            });
            self.offspring.push((self.space.mirrored(values), *bar));
        }
    }
}
