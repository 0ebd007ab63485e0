//! A scenario on its way in.

use super::View;
use crate::platform::database::Entry;
use crate::state::optimization::Run;
use crate::ui::Shared;
use echelon_files::{SiteChoice, SiteTable};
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

/// Where a scenario stands in the library, and the last optimization of it.
#[derive(Clone)]
pub struct Kept {
    pub entry: Entry,
    pub run: Option<Shared<Run>>,
}

/// A workbook with several chains, of which the user is to choose one.
pub struct ChainOffer {
    pub file: web_sys::File,
    /// Each with its number of stages.
    pub chains: Vec<(String, usize)>,
}

/// A list of sites that has just been opened or refused, whose columns the user may correct.
pub struct SiteOffer {
    pub file: web_sys::File,
    pub table: SiteTable,
    pub chosen: Vec<SiteChoice>,
    /// What its sites go into. `None` begins a new network.
    pub base: Option<Shared<Scenario>>,
    /// Whether the open scenario has come of it.
    pub is_open: bool,
    pub fault: Option<String>,
}
