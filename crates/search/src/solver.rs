//! What every solver does.

use crate::{Fitness, Point};

/// A search method. It proposes points and is told how they did.
pub trait Solver {
    /// The next batch of points, all within the space. An empty batch ends the search.
    fn ask(&mut self) -> Vec<Point>;

    /// The fitness of each point of the last batch, in order.
    fn tell(&mut self, fitness: &[Fitness]);
}
