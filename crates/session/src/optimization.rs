//! One optimization as plain data, which the optimizer fills in and the library keeps.

use crate::Shared;
use crate::settings::Settings;
use echelon_model::Scenario;
use echelon_study::optimize::{Progress, Recommendation};

#[derive(Clone, PartialEq)]
pub enum Phase {
    Running,
    /// Stopped; the best so far is being checked.
    Checking,
    Done(Shared<Recommendation>),
    Failed(String),
}

#[derive(Clone)]
pub struct Run {
    pub scenario: Shared<Scenario>,
    pub document: u32,
    pub settings: Settings,
    pub phase: Phase,
    pub was_stopped: bool,
    /// Started by a link, and so none of the user's own work.
    pub is_automatic: bool,
    pub progress: Option<Progress>,
    /// Seconds, loss, and whether the targets were met.
    pub history: Vec<(f64, f64, bool)>,
    /// Stock-point-days a second while searching.
    pub search_speed: f64,
    pub seconds: f64,
    /// Milliseconds since 1970.
    pub started: f64,
    /// The seconds and the share done at the first report of any progress.
    pub first_step: Option<(f64, f64)>,
}

impl Run {
    pub fn new(scenario: Shared<Scenario>, document: u32, settings: Settings, started: f64) -> Self {
        let (phase, history) = (Phase::Running, Vec::new());
        Self {
            scenario,
            document,
            settings,
            phase,
            was_stopped: false,
            is_automatic: false,
            progress: None,
            history,
            search_speed: 0.0,
            seconds: 0.0,
            started,
            first_step: None,
        }
    }

    /// Once the run has gone on long enough to tell.
    pub fn seconds_left(&self) -> Option<f64> {
        let ((since, from), done) = (self.first_step?, self.progress.as_ref()?.fraction);
        (self.seconds - since > 2.0 && done > from).then(|| (self.seconds - since) * (1.0 - done) / (done - from))
    }

    pub fn of_document(self, document: u32) -> Self {
        Self { document, ..self }
    }
}
