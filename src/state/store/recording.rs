//! Editing a variant.

use crate::ui::Shared;
use echelon_model::Scenario;

/// A variant that stands in for the scenario, so that every editor can change it.
#[derive(Clone, PartialEq)]
pub struct Recording {
    pub name: String,
    pub(super) base: Shared<Scenario>,
    /// The variant as it was.
    pub(super) start: Shared<Scenario>,
    /// The base, with the changes since then added to the variant.
    pub(super) whole: Shared<Scenario>,
}

impl Recording {
    pub(super) fn at(self, now: &Scenario) -> Self {
        let mut whole = (*self.base).clone();
        whole.variants.extend(self.start.patches_to(now).into_iter().map(|patch| patch.named(&self.name)));
        Self { whole: Shared::new(whole), ..self }
    }
}
