//! Why a study did not finish.

use echelon_model::{Place, Problem, Problems};

/// Why a study gave no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is at fault.
    #[error("{0}")]
    Invalid(#[from] Problems),
    /// So is a table of trials.
    #[error("{0}")]
    Table(String),
    /// No answer meets the constraints.
    #[error("{} {}", .0.cause, .0.remedy)]
    OutOfReach(Problem),
    #[error("The store of evaluations failed: {0}")]
    Store(String),
    #[error("A worker failed: {0}")]
    Worker(String),
}

/// Refuses a study because of one of its settings.
pub(crate) fn refusal(field: &str, cause: impl Into<String>, remedy: &str) -> Error {
    Error::Invalid(Problem::error(Place::setting(field), cause, remedy).into())
}
