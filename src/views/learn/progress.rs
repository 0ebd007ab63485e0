//! Which of the built-in lessons have been answered in this browser.

use gloo::utils::window;
use web_sys::Storage;

fn storage() -> Option<Storage> {
    window().local_storage().ok()?
}

fn key(id: &str) -> String {
    format!("echelon.solved.{id}")
}

pub fn is_solved(id: &str) -> bool {
    storage().is_some_and(|storage| matches!(storage.get_item(&key(id)), Ok(Some(_))))
}

/// Where storage is full or blocked, only the tick is lost.
pub fn mark_solved(id: &str) {
    let _ = storage().map(|storage| storage.set_item(&key(id), "1"));
}
