//! A search that was asked for: the best policies, a curve or a plan.
//!
//! An answer follows from its scenario and its settings alone. So a link and the library keep those, and whoever opens
//! them has the same answer worked out again.

use crate::settings::Settings;
use crate::{Content, Shared};
use echelon_model::{Patch, Scenario};
use serde_json::{Map, Value, json};

#[derive(Clone, PartialEq)]
pub struct Search {
    /// `None` for a plan from sales that has yet to be worked out, which is then taken as it comes.
    pub scenario: Option<Shared<Scenario>>,
    pub settings: Settings,
    /// Which of its answers is on show, such as a point of a curve.
    pub choice: Option<usize>,
    /// Whether it came from a link or from the library, and has not been started here.
    pub is_due: bool,
    /// Whether the user asked for it in this tab, which makes it work to keep.
    pub is_own: bool,
}

impl Search {
    /// Its scenario is given as the edits that lead back to it from the one that is open. `None` if no edits do.
    pub fn to_value(&self, open: &Content) -> Option<Value> {
        let edits = match (self.scenario.as_ref().filter(|asked| !open.gave(asked)), open) {
            (None, _) => Vec::new(),
            (Some(asked), Content::Scenario(now)) => Some(now.bare().patches_to(&asked.bare())).filter(|edits| {
                undone(now, edits)
                    .is_some_and(|restored| restored.bare() == asked.bare() && restored.actions == asked.actions)
            })?,
            _ => return None,
        };
        Some(json!({"settings": self.settings.to_map(), "choice": self.choice, "edits": edits}))
    }

    /// Whether [`Self::to_value`] has no edits to work out.
    pub fn is_of(&self, open: &Content) -> bool {
        self.scenario.as_ref().is_none_or(|asked| open.gave(asked))
    }

    /// The first release wrote only `true`, for the scenario and the `usual` settings as they are.
    pub fn of_value(value: &Value, open: &Content, usual: Settings) -> Option<Self> {
        if value != true && !value.is_object() {
            return None;
        }
        let edits: Vec<Patch> =
            value.get("edits").map_or(Some(Vec::new()), |edits| serde_json::from_str(&edits.to_string()).ok())?;
        let scenario = match open {
            Content::Scenario(now) if edits.is_empty() => Some(now.clone()),
            Content::Scenario(now) => Some(Shared::new(undone(now, &edits)?)),
            Content::Purchasing(_) => None,
        };
        let settings = value["settings"].as_object().map_or(usual, |map: &Map<_, _>| usual.with_map(map));
        let choice = value["choice"].as_u64().map(|choice| choice as usize);
        Some(Self { scenario, settings, choice, is_due: true, is_own: false })
    }
}

fn undone(now: &Scenario, edits: &[Patch]) -> Option<Scenario> {
    Some(now.patched(edits).ok()?.with_studies_of(now))
}
