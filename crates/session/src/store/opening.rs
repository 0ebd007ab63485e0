//! A scenario on its way in.

use super::View;
use crate::Content;
use crate::Shared;
use crate::optimization::Run;
use echelon_files::{SiteChoice, SiteTable};
use echelon_model::Scenario;
use echelon_model::examples::Example;
use serde::{Deserialize, Serialize};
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
    pub content: Content,
    pub origin: Origin,
    /// Without these, the settings and the view stay as they are.
    pub settings: Option<Map<String, Value>>,
    pub view: Option<View>,
    /// That a file was saved with.
    pub seed: Option<u64>,
}

impl Opening {
    pub fn new(mut scenario: Scenario, origin: Origin) -> Self {
        Self { seed: scenario.seed.take(), ..Self::of_content(Content::new(scenario), origin) }
    }

    pub fn of_content(content: Content, origin: Origin) -> Self {
        Self { content, origin, settings: None, view: None, seed: None }
    }

    pub fn of_example(example: &'static Example) -> Self {
        Self::new(example.scenario(), Origin::Example(example.id))
    }
}

/// One line of the library's list.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub id: String,
    pub name: String,
    /// Counts the saves, so that a tab notices another's.
    pub revision: u32,
    /// Milliseconds since 1970.
    pub updated: f64,
}

/// Where a scenario stands in the library, and the last optimization of it.
#[derive(Clone)]
pub struct Kept {
    pub entry: Entry,
    pub run: Option<Shared<Run>>,
}

/// A workbook with several chains, of which the user is to choose one.
pub struct ChainOffer<File> {
    pub file: File,
    /// Each with its number of stages.
    pub chains: Vec<(String, usize)>,
}

/// A list of sites that has just been opened or refused, whose columns the user may correct.
pub struct SiteOffer<File> {
    pub file: File,
    pub table: SiteTable,
    pub chosen: Vec<SiteChoice>,
    /// What its sites go into. `None` begins a new network.
    pub base: Option<Shared<Scenario>>,
    /// Whether the open scenario has come of it.
    pub is_open: bool,
    pub fault: Option<String>,
}
