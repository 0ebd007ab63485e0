//! Why a study did not finish.

use echelon_model::Problems;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is at fault.
    #[error("{0}")]
    Invalid(#[from] Problems),
    /// So is a table of trials.
    #[error("{0}")]
    Table(String),
    #[error("A worker failed: {0}")]
    Worker(String),
}
