//! The browser's services: its storage, the page's address, and workers with what is said to them.

mod browser;
mod checkpoints;
pub mod database;
pub mod drafts;
pub mod history;
mod lab_store;
mod link;
mod persistence;
pub mod preferences;
pub mod protocol;
mod reader;
pub mod sales;
mod structured;
mod team;

pub use browser::{address, most_workers, todays_date};
pub use checkpoints::Checkpoints;
pub use lab_store::LabStore;
pub use link::Link;
pub use persistence::ask_to_persist;
pub use reader::{NO_ANSWER, Reader, ask_reader, read_table};
pub use structured::{from_js, to_js};
pub use team::{Errand, hire};
