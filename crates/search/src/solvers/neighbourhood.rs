//! The mutation that the neighbourhood searches share.

use crate::setting::Setup;
use crate::{Generator, Point, Setting, Space};
use rand::RngExt;

pub const REACH: Setting = Setting::number(
    "reach",
    0.3,
    [0.0001, 1.0],
    [0.02, 0.1, 0.3, 0.6],
    "The longest move, as a share of each range; never under one step",
);
pub const HALVINGS: Setting = Setting::count(
    "halvings",
    8.0,
    [0.0, 30.0],
    [0.0, 4.0, 8.0, 12.0],
    "A move's reach is halved up to this often, at random; 0 keeps it fixed",
);

pub struct Neighbourhood {
    pub space: Space,
    pub rng: Generator,
    reach: f64,
    halvings: f64,
}

impl Neighbourhood {
    /// For a solver that declares [`REACH`] and [`HALVINGS`].
    pub fn new(setup: Setup, rng: Generator) -> Self {
        Self { space: setup.space.clone(), rng, reach: setup.number(REACH.key), halvings: setup.number(HALVINGS.key) }
    }

    /// Uniform in a box around the point, and mirrored into the space.
    pub fn near(&mut self, point: &[f64]) -> Point {
        let share = self.reach * libm::exp2(-self.halvings * self.rng.random::<f64>());
        let moved = point.iter().zip(&self.space.variables).map(|(value, variable)| {
            value + (share * (variable.max - variable.min)).max(variable.step) * self.rng.random_range(-1.0..1.0)
        });
        self.space.mirrored(moved)
    }
}
