//! A folder for each tab.

pub mod orders;
