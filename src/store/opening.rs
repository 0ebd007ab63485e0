//! A scenario on its way in.

use super::View;
use crate::library::Kept;
use echelon_model::Scenario;
use echelon_model::examples::Example;
use serde_json::{Map, Value};

/// Where an open scenario came from.
pub enum Origin {
    New,
    Example(&'static str),
    File,
    /// With its fragment.
    Link(String),
    Library(Kept),
}

impl Origin {
    pub fn library_id(&self) -> Option<&str> {
        if let Self::Library(kept) = self { Some(&kept.entry.id) } else { None }
    }
}

pub struct Opening {
    pub scenario: Scenario,
    pub origin: Origin,
    /// Without these, the settings and the view stay as they are.
    pub settings: Option<Map<String, Value>>,
    pub view: Option<View>,
}

impl Opening {
    pub fn new(scenario: Scenario, origin: Origin) -> Self {
        Self { scenario, origin, settings: None, view: None }
    }

    pub fn of_example(example: &'static Example) -> Self {
        Self::new(example.scenario(), Origin::Example(example.id))
    }
}
