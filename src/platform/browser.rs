//! What the browser tells of the page and the machine.

use gloo::utils::window;
use web_sys::Url;

pub fn address() -> Url {
    window().location().href().and_then(|href| Url::new(&href)).expect("a page has an address")
}

/// One for each core, within what a batch can be split into.
pub fn most_workers() -> usize {
    (window().navigator().hardware_concurrency() as usize).clamp(2, 16)
}
