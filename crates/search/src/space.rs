//! The box of points that a solver may propose.

use crate::Generator;
use rand::{RngExt, SeedableRng};

/// A value for each variable of a [`Space`].
pub type Point = Vec<f64>;

/// The range of one coordinate, and its step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Variable {
    pub min: f64,
    pub max: f64,
    /// Values are multiples of this; 0 allows any.
    pub step: f64,
}

impl Variable {
    /// The nearest allowed value. Where no multiple of the step is in range, the range wins.
    pub fn snap(&self, value: f64) -> f64 {
        let stepped = match self.step {
            0.0 => value,
            // Dividing by 10 gives 0.3 where multiplying by 0.1 gives 0.30000000000000004.
            step if step < 1.0 => (value / step).round() / (1.0 / step),
            step => (value / step).round() * step,
        };
        // Adding 0 turns -0 into 0.
        stepped.max(self.min).min(self.max) + 0.0
    }

    pub fn contains(&self, value: f64) -> bool {
        (self.min..=self.max).contains(&value)
    }

    pub(crate) fn random(&self, rng: &mut Generator) -> f64 {
        self.min + rng.random::<f64>() * (self.max - self.min)
    }
}

/// The points that a solver may propose.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Space {
    pub variables: Vec<Variable>,
    /// Pairs of variables of which the first may not exceed the second.
    pub ordered: Vec<(usize, usize)>,
}

impl Space {
    pub fn new(variables: Vec<Variable>) -> Self {
        Self { variables, ordered: Vec::new() }
    }

    pub fn dimensions(&self) -> usize {
        self.variables.len()
    }

    /// Swaps pairs that are out of order, then moves each value to the nearest allowed one.
    pub fn repair(&self, mut point: Point) -> Point {
        for &(low, high) in &self.ordered {
            if point[low] > point[high] {
                point.swap(low, high);
            }
        }
        for (value, variable) in point.iter_mut().zip(&self.variables) {
            *value = variable.snap(*value);
        }
        // Where the two have different ranges, snapping can cross them again.
        for &(low, high) in &self.ordered {
            point[high] = point[high].max(point[low].min(self.variables[high].max));
            point[low] = point[low].min(point[high]);
        }
        point
    }

    /// Uniformly random points.
    pub fn sample(&self, count: usize, seed: u64) -> Vec<Point> {
        self.population(&[], count, &mut Generator::seed_from_u64(seed))
    }

    /// `starts`, cut or filled up with random points to `count`.
    pub(crate) fn population(&self, starts: &[Point], count: usize, rng: &mut Generator) -> Vec<Point> {
        let mut points: Vec<Point> = starts.iter().map(|start| self.repair(start.clone())).collect();
        points.resize_with(count, || self.random(rng));
        points
    }

    pub(crate) fn random(&self, rng: &mut Generator) -> Point {
        self.repair(self.variables.iter().map(|variable| variable.random(rng)).collect())
    }
}

/// The numbers under `count` in a random order, the same on every platform.
pub fn shuffled(count: usize, seed: u64) -> Vec<usize> {
    let (mut order, mut rng): (Vec<usize>, _) = ((0..count).collect(), Generator::seed_from_u64(seed));
    (1..count).for_each(|last| order.swap(last, rng.random_range(0..=last as u32) as usize));
    order
}
