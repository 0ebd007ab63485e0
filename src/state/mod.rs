//! What the page knows: the scenario, the settings, the studies under way, and what has been saved.

pub mod autosave;
pub mod backup;
pub mod draft;
pub mod found;
pub mod runs;
pub mod store;

pub use echelon_session::{inquiry, lab, optimization, settings};
