//! What it takes, beside the scenario, to show the same again: in a link, or after a reload.

use super::{Store, View};
use crate::what_if::Inquiry;
use serde_json::{Map, Value};

const WHAT_IF: &str = "what_if";
const SEARCH: &str = "search";
/// The keys that the library does not keep.
pub const OF_THE_VIEW: [&str; 2] = [WHAT_IF, SEARCH];

impl Store {
    /// `has_result` tells whether the Optimize view shows what a search would find.
    pub fn shown(&self, has_result: bool) -> Map<String, Value> {
        let mut shown = self.settings.to_map();
        shown.insert("view".into(), self.view.key().into());
        shown.extend(match self.view {
            View::WhatIf if self.inquiry != Inquiry::default() => Some((WHAT_IF.into(), self.inquiry.to_value())),
            View::Optimize if has_result => Some((SEARCH.into(), true.into())),
            _ => None,
        });
        shown
    }
}

/// The inquiry, and whether to search.
pub fn read(shown: &Option<Map<String, Value>>) -> (Inquiry, bool) {
    let get = |key: &str| shown.as_ref()?.get(key);
    (get(WHAT_IF).and_then(Inquiry::of_value).unwrap_or_default(), get(SEARCH).is_some_and(|search| search == true))
}
