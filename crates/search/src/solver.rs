//! What every solver does, and the list of them.

use crate::solvers::{Cma, Ede, EdeSettings, Pso, PsoSettings, Strategy};
use crate::{Fitness, Point, Space};

pub trait Solver {
    /// The next batch of points, all within the space. An empty batch ends the search.
    fn ask(&mut self) -> Vec<Point>;

    /// The fitness of each point of the last batch, in order.
    fn tell(&mut self, fitness: &[Fitness]);
}

#[non_exhaustive]
pub struct Entry {
    pub name: &'static str,
    /// A solver with its default settings, from a space, a starting point and a seed.
    pub build: fn(&Space, &[f64], u64) -> Box<dyn Solver>,
}

pub const REGISTRY: &[Entry] = &[
    Entry { name: "ede", build: |space, start, seed| evolution(space, start, EdeSettings::default(), seed) },
    Entry {
        name: "de-rand-1",
        build: |space, start, seed| evolution(space, start, EdeSettings::only(Strategy::Rand1), seed),
    },
    Entry {
        name: "de-best-2",
        build: |space, start, seed| evolution(space, start, EdeSettings::only(Strategy::Best2), seed),
    },
    Entry {
        name: "de-pbest-1",
        build: |space, start, seed| evolution(space, start, EdeSettings::only(Strategy::CurrentToPBest1), seed),
    },
    Entry {
        name: "pso",
        build: |space, start, seed| Box::new(Pso::new(space, &[start.to_vec()], PsoSettings::default(), seed)),
    },
    Entry { name: "cma", build: |space, start, seed| Box::new(Cma::new(space, start, Cma::wide(space), 32, seed)) },
];

fn evolution(space: &Space, start: &[f64], settings: EdeSettings, seed: u64) -> Box<dyn Solver> {
    Box::new(Ede::new(space, &[start.to_vec()], settings, seed))
}
