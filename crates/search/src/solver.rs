//! What every solver does, and the list of them.

use crate::solvers::{Cma, Ede, EdeSettings};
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
    Entry {
        name: "ede",
        build: |space, start, seed| Box::new(Ede::new(space, &[start.to_vec()], EdeSettings::default(), seed)),
    },
    Entry { name: "cma", build: |space, start, seed| Box::new(Cma::new(space, start, Cma::wide(space), 32, seed)) },
];
