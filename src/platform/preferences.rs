//! Small things that this browser remembers, apart from any scenario.

use gloo::utils::window;

fn item(key: &str) -> String {
    format!("echelon.{key}")
}

pub fn get(key: &str) -> Option<String> {
    window().local_storage().ok()??.get_item(&item(key)).ok()?
}

/// Whether it was kept. Storage may be full or blocked.
pub fn set(key: &str, value: &str) -> bool {
    matches!(window().local_storage(), Ok(Some(storage)) if storage.set_item(&item(key), value).is_ok())
}
