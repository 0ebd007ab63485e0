//! Steepest descent over given moves: the last few steps on a grid, where sampling is wasteful.

use crate::fitness::ranking;
use crate::{Fitness, Point, Solver, Space};

/// Changes to some variables, by index.
pub type Move = Vec<(usize, f64)>;

/// A local search from one point by given moves.
pub struct Polish {
    space: Space,
    moves: Vec<Move>,
    stride: u32,
    best: Point,
    batch: Vec<Point>,
}

impl Polish {
    /// Tries every move at `stride` times its size, and halves the stride whenever none helps.
    pub fn new(space: &Space, start: &[f64], moves: Vec<Move>, stride: u32) -> Self {
        Self { space: space.clone(), moves, stride, best: space.repair(start.to_vec()), batch: Vec::new() }
    }
}

impl Solver for Polish {
    fn ask(&mut self) -> Vec<Point> {
        if self.stride == 0 {
            return Vec::new();
        }
        let neighbours = self.moves.iter().map(|changes| {
            let mut point = self.best.clone();
            changes.iter().for_each(|&(variable, by)| point[variable] += by * f64::from(self.stride));
            self.space.repair(point)
        });
        self.batch = [self.best.clone()].into_iter().chain(neighbours).collect();
        self.batch.clone()
    }

    fn tell(&mut self, fitness: &[Fitness]) {
        // The sort is stable, so a tie keeps the point where it is.
        match ranking(fitness)[0] {
            0 => self.stride /= 2,
            winner => self.best = self.batch.swap_remove(winner),
        }
    }
}
