//! What the page opens with, from the query of its address.

use crate::store::{Settings, Store};
use crate::ui::Shared;
use echelon_model::examples;
use echelon_study::Width;
use echelon_study::optimize::Options;
use gloo::utils::window;
use web_sys::UrlSearchParams;

/// One for each core, within what a batch can be split into.
pub fn most_workers() -> usize {
    (window().navigator().hardware_concurrency() as usize).clamp(2, 16)
}

pub fn first_store() -> Store {
    let query = window().location().search().ok().and_then(|search| UrlSearchParams::new_with_str(&search).ok());
    let mut ignored = Vec::new();
    let mut read = |key: &str, take: &mut dyn FnMut(&str) -> Option<()>| {
        let value = query.as_ref().and_then(|query| query.get(key));
        ignored.extend(value.filter(|value| take(value).is_none()).map(|value| format!("{key}={value}")));
    };
    let Options { method, effort, seed, width, .. } = Options::default();
    let cores = window().navigator().hardware_concurrency() as usize;
    let mut settings = Settings {
        seed,
        replications: None,
        method,
        effort,
        draws_curve: false,
        allocation: None,
        integer_operators: false,
        workers: cores.clamp(1, 8),
        width,
    };
    let mut example = &examples::ALL[0];
    read("example", &mut |id| examples::find(id).map(|found| example = found));
    read("seed", &mut |seed| seed.parse().ok().map(|seed| settings.seed = seed));
    read("workers", &mut |count| {
        count.parse().ok().filter(|&count| count > 0).map(|count| settings.workers = most_workers().min(count))
    });
    read("kernel", &mut |kernel| {
        [("simd", Width::Simd), ("scalar", Width::Scalar)]
            .iter()
            .find(|known| known.0 == kernel)
            .map(|known| settings.width = known.1)
    });

    let mut store = Store::new(example.scenario(), settings);
    store.notice = (!ignored.is_empty())
        .then(|| Shared::new(format!("This part of the address was not understood: {}.", ignored.join(", "))));
    store
}
