//! Which of the built-in lessons have been answered in this browser.

use crate::platform::preferences;

fn key(id: &str) -> String {
    format!("solved.{id}")
}

pub fn is_solved(id: &str) -> bool {
    preferences::get(&key(id)).is_some()
}

/// Where storage is full or blocked, only the tick is lost.
pub fn mark_solved(id: &str) {
    preferences::set(&key(id), "1");
}
