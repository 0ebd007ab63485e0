//! What the browser tells of the page, the machine and the time.

use gloo::utils::window;
use web_sys::Url;

pub fn address() -> Url {
    window().location().href().and_then(|href| Url::new(&href)).expect("a page has an address")
}

/// One for each core, within what a batch can be split into.
pub fn most_workers() -> usize {
    (window().navigator().hardware_concurrency() as usize).clamp(2, 16)
}

/// By this machine's clock.
pub fn todays_date() -> Option<echelon_model::Date> {
    let now = js_sys::Date::new_0();
    echelon_model::Date::new(now.get_full_year() as i32, now.get_month() + 1, now.get_date())
}
