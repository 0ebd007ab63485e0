//! Editing a variant.

use crate::{Content, Shared};
use echelon_model::Scenario;

/// A variant that stands in for the scenario, so that every editor can change it.
#[derive(Clone, PartialEq)]
pub struct Recording {
    pub name: String,
    pub(super) base: Content,
    /// The variant as it was.
    pub(super) start: Shared<Scenario>,
}

impl Recording {
    /// The base, with the changes since the start added to the variant.
    pub(super) fn at(&self, now: &Content) -> Content {
        let patches = self.start.patches_to(&now.whole());
        if patches.is_empty() {
            return self.base.clone();
        }
        let mut whole = (*self.base.whole()).clone();
        whole.variants.extend(patches.into_iter().map(|patch| patch.named(&self.name)));
        Content::after(Some(&self.base), whole)
    }
}
