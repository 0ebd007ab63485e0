//! What it takes, beside the scenario, to show the same again: in a link, or after a reload.

use super::{Store, View};
use crate::state::inquiry::Inquiry;
use serde_json::{Map, Value};

const WHAT_IF: &str = "what_if";
const SEARCH: &str = "search";
/// The keys that the library does not keep.
pub const OF_THE_VIEW: [&str; 2] = [WHAT_IF, SEARCH];

impl Store {
    /// `repeats` tells whether a search would find what the Optimize view shows.
    pub fn shown(&self, repeats: bool) -> Map<String, Value> {
        let mut shown = self.settings.to_map();
        shown.insert("view".into(), self.view.key().into());
        if let Some(inquiry) = &self.inquiry {
            shown.insert(WHAT_IF.into(), inquiry.to_value());
        }
        if repeats && self.view == View::Optimize {
            shown.insert(SEARCH.into(), true.into());
        }
        shown
    }
}

/// The inquiry, and whether to search.
pub fn read(shown: &Option<Map<String, Value>>) -> (Option<Inquiry>, bool) {
    let get = |key: &str| shown.as_ref()?.get(key);
    (get(WHAT_IF).and_then(Inquiry::of_value), get(SEARCH).is_some_and(|search| search == true))
}
