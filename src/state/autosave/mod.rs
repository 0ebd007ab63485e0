//! Keeps the user's scenarios in this browser's library, and opens them again.

mod keeper;
mod record;

pub use keeper::{Keeper, Keeping, copy_name, use_keeper};
pub use record::open;
