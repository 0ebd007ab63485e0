//! What it takes, beside the scenario, to show the same again: in a link, or after a reload.

use super::{OpenLesson, Store, View};
use crate::Shared;
use crate::inquiry::Inquiry;
use crate::lab::{LAB, LabInquiry};
use serde_json::{Map, Value};

const WHAT_IF: &str = "what_if";
const SEARCH: &str = "search";
/// The keys that the library does not keep.
pub const OF_THE_VIEW: [&str; 3] = [WHAT_IF, SEARCH, LAB];

impl<File> Store<File> {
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
        if self.view == View::Lab {
            shown.insert(LAB.into(), self.lab.to_value());
        }
        shown
    }

    pub fn shown_lesson(&self) -> Option<&OpenLesson> {
        self.lesson.as_ref().filter(|_| self.view == View::Learn)
    }

    /// Of the lesson on show, or else of the scenario.
    pub fn title(&self) -> &str {
        self.shown_lesson().map_or(&self.content.outline().name, |open| &open.lesson.title)
    }

    pub fn shown_in_link(&self, repeats: bool) -> Map<String, Value> {
        let of_lab = (self.view == View::Lab).then(|| self.lab.for_link(&self.scenario));
        self.shown(repeats).into_iter().chain(of_lab.unwrap_or_default()).collect()
    }

    pub(super) fn show_lab(&mut self, shown: &Option<Map<String, Value>>) {
        self.linked_lab = shown.as_ref().and_then(LabInquiry::read).map(Shared::new);
        self.lab.compares = self.linked_lab.as_ref().map_or(self.lab.compares, |linked| linked.compares);
    }
}

/// The inquiry, and whether to search.
pub fn read(shown: &Option<Map<String, Value>>) -> (Option<Inquiry>, bool) {
    let get = |key: &str| shown.as_ref()?.get(key);
    (get(WHAT_IF).and_then(Inquiry::of_value), get(SEARCH).is_some_and(|search| search == true))
}
