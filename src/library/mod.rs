//! The scenarios kept in this browser.

mod database;
mod keeper;
mod record;

pub use database::{Entry, entries};
pub use keeper::{Keeper, Keeping, copy_name, use_keeper};
pub use record::{Kept, open};
