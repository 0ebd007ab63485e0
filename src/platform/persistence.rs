//! Asks the browser not to clear this site's storage when it runs short of space.

use super::preferences;
use js_sys::Promise;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};

const HAS_ASKED: &str = "asked-to-persist";

#[wasm_bindgen]
extern "C" {
    /// Unlike web-sys's, this also catches a missing `navigator.storage`, as on a site without HTTPS.
    #[wasm_bindgen(catch, js_namespace = ["navigator", "storage"])]
    fn persist() -> Result<Promise, JsValue>;
}

/// Only once in a browser, since Firefox puts the question to the user. Saving works whatever the answer.
pub fn ask_to_persist() {
    if preferences::get(HAS_ASKED).is_none()
        && preferences::set(HAS_ASKED, "1")
        && let Ok(answer) = persist()
    {
        // Awaited only so that a rejection is not reported as unhandled.
        spawn_local(async { drop(JsFuture::from(answer).await) });
    }
}
