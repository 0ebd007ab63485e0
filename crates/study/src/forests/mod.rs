//! Random forests of cost and service, and the searches on them (Liu and Nishi 2023).

pub mod fit;
pub mod online;
mod options;
mod propose;
mod tasks;
mod train;

pub use options::{Options, Searcher};
pub use propose::Proposal;
pub use tasks::LearnJob;
pub use train::Surrogate;
