//! Black-box search and statistics. Nothing here knows of supply chains.
//!
//! A [`Solver`] only proposes points and is told how they did. [`drive`] owns the loop, the budget, the
//! cache and the reasons to stop.

pub mod cutting_plane;
mod driver;
mod fitness;
pub mod forest;
mod grid;
pub mod nsga;
mod packing;
pub mod plans;
pub mod ranks;
mod registry;
mod setting;
mod solver;
pub mod solvers;
mod space;
pub mod stats;

pub use driver::{Budget, Found, Problem, StopReason, drive};
pub use fitness::Fitness;
pub use registry::{Entry, REGISTRY};
pub use setting::Setting;
pub use solver::Solver;
pub use space::{Point, Space, Variable, shuffled};

/// A named generator, because `StdRng` and `SmallRng` differ between platforms.
type Generator = rand::rngs::Xoshiro256PlusPlus;

/// Drawn as a `u32`, so that 32-bit and 64-bit platforms agree.
fn below(count: usize, rng: &mut Generator) -> usize {
    rand::RngExt::random_range(rng, 0..count as u32) as usize
}
