//! What is kept in this browser: scenarios, and the method lab's work.

mod database;
mod keeper;
mod lab;
mod record;

pub use database::{Entry, entries};
pub use keeper::{Keeper, Keeping, copy_name, use_keeper};
pub use lab::LabStore;
pub use record::{Kept, open};
