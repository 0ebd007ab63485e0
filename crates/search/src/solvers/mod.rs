//! The solvers, a file to each.

mod adoption;
mod ede;
mod mutation;

pub use ede::{Ede, EdeSettings};
pub use mutation::Strategy;
