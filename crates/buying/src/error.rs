//! Why there is no plan.

use echelon_model::{Place, Problem, Problems};

/// Why planning gave no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The facts or the decisions are at fault.
    #[error("{0}")]
    Invalid(#[from] Problems),
    #[error("A worker failed: {0}")]
    Worker(String),
    /// A newer question has come. The planner keeps what it had finished.
    #[error("Planning was interrupted.")]
    Interrupted,
    #[error("Stored data is damaged: {0}")]
    Damaged(String),
}

impl Error {
    pub(crate) fn of_sales(cause: &str, remedy: &str) -> Self {
        Self::Invalid(Problem::error(Place::setting("sales"), cause, remedy).into())
    }

    pub(crate) fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(cause.to_string())
    }
}
