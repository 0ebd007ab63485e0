//! The solvers, a file to each.

mod adoption;
mod cma;
mod ede;
mod mutation;
mod polish;
mod pso;

pub use cma::{Cma, Triangle};
pub use ede::{Ede, EdeSettings};
pub use mutation::Strategy;
pub use polish::{Move, Polish};
pub use pso::{Pso, PsoSettings};
