//! Controls that edit the scenario's fields.

mod distribution;
mod field;
mod limits;

pub use field::{FieldInput, suggestions};
pub use limits::Limits;
