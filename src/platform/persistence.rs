//! Asks the browser not to clear this site's storage when it runs short of space.

use gloo::utils::window;
use js_sys::Promise;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};

const HAS_ASKED: &str = "echelon.asked-to-persist";

#[wasm_bindgen]
extern "C" {
    /// Unlike web-sys's, this also catches a missing `navigator.storage`, as on a site without HTTPS.
    #[wasm_bindgen(catch, js_namespace = ["navigator", "storage"])]
    fn persist() -> Result<Promise, JsValue>;
}

/// Only once in a browser, since Firefox puts the question to the user. Saving works whatever the answer.
pub fn ask_to_persist() {
    let Ok(Some(storage)) = window().local_storage() else { return };
    if storage.get_item(HAS_ASKED) == Ok(None)
        && storage.set_item(HAS_ASKED, "1").is_ok()
        && let Ok(answer) = persist()
    {
        // Awaited only so that a rejection is not reported as unhandled.
        spawn_local(async { drop(JsFuture::from(answer).await) });
    }
}
