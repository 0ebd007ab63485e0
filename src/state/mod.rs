//! What the page knows: the scenario, the settings, the studies under way, and what has been saved.

pub mod autosave;
pub mod draft;
pub mod inquiry;
pub mod lab;
pub mod optimization;
pub mod runs;
pub mod settings;
pub mod store;
