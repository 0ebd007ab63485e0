//! Values that the browser keeps as JavaScript objects: entries of the library and of the tab's history.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_wasm_bindgen::Serializer;
use wasm_bindgen::JsValue;

pub fn to_js(value: &impl Serialize) -> JsValue {
    // A seed may be too large for a JavaScript number.
    let serializer = Serializer::json_compatible().serialize_large_number_types_as_bigints(true);
    value.serialize(&serializer).expect("stored values are plain data with text keys")
}

/// Also reads JSON text, which is what version 0.1 stored.
pub fn from_js<T: DeserializeOwned>(value: JsValue) -> Option<T> {
    match value.as_string() {
        Some(json) => serde_json::from_str(&json).ok(),
        None => serde_wasm_bindgen::from_value(value).ok(),
    }
}
