//! The solvers, a file to each.

mod adoption;
pub(crate) mod annealing;
mod cma;
pub(crate) mod de;
pub(crate) mod ede;
pub(crate) mod es;
pub(crate) mod ga;
pub(crate) mod hill_climbing;
pub(crate) mod local_search;
mod mutation;
mod neighbourhood;
mod polish;
pub(crate) mod pso;
pub(crate) mod random;
pub(crate) mod simplex;
pub(crate) mod soma;
pub(crate) mod tabu;

pub use cma::{Cma, Triangle};
pub use ede::{Ede, EdeSettings};
pub use mutation::Strategy;
pub use polish::{Move, Polish};
pub use pso::{Pso, PsoSettings};
