//! Black-box search and statistics. Nothing here knows of supply chains.
//!
//! ```
//! use echelon_search::{Budget, Entry, Fitness, Point, Problem, Space, Variable, drive};
//!
//! /// Least at (3, -2), with no constraint to violate.
//! struct Bowl;
//!
//! impl Problem for Bowl {
//!     type Error = String;
//!
//!     async fn evaluate(&mut self, points: &[Point]) -> Result<Vec<Fitness>, String> {
//!         Ok(points.iter().map(|x| Fitness::new((x[0] - 3.0).powi(2) + (x[1] + 2.0).powi(2), 0.0)).collect())
//!     }
//! }
//!
//! let space = Space::new(vec![Variable { min: -10.0, max: 10.0, step: 1.0 }; 2]);
//! let (start, settings, seed) = ([0.0, 0.0], [("population".into(), 20.0)], 1);
//! let mut solver = Entry::find("de")?.build_with(&space, &start, &settings, seed)?;
//! // Any executor will do.
//! let (found, _) = pollster::block_on(drive(&mut *solver, &mut Bowl, Budget::new(1000)))?;
//! assert_eq!(found.point, [3.0, -2.0]);
//! # Ok::<(), String>(())
//! ```
//!
//! A [`Solver`] only proposes points and is told how they did. [`drive`] owns the loop, the budget, the
//! cache and the reasons to stop.

pub mod cutting_plane;
mod driver;
pub mod facilities;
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
