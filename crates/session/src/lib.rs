//! The app's state without the browser, so that it can be tested natively.
//!
//! A [`store::Store`] holds what is open and what is on show, and changes only by an [`store::Action`]. The
//! [`library`] follows the store and keeps its work.

mod content;
pub mod inquiry;
pub mod lab;
pub mod library;
pub mod optimization;
mod purchasing;
mod search;
pub mod settings;
mod shared;
pub mod store;
mod task;

pub use content::Content;
pub use purchasing::{CachedPlan, Imported, PlanInputs, Purchasing};
pub use search::Search;
pub use shared::Shared;
pub use task::{Task, read_scenario, write_scenario};
