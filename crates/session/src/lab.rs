//! What the Lab is asked. A link and the library keep it, and its answer is worked out again.

use crate::Shared;
use crate::write_scenario;
use echelon_model::{History, Scenario};
use echelon_study::benchmark::Series;
use echelon_study::surrogate::Options;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

pub const LAB: &str = "lab";
/// Too large for the browser's history, so a reload finds these two elsewhere.
pub const TRIALS: &str = "lab_trials";
const SERIES: &str = "lab_series";
/// A table with more numbers than this would not fit in an address.
const MOST_CELLS: usize = 200_000;
/// A longer series is shown, and waits to be started.
const MOST_RUNS: usize = 100_000;

#[derive(Clone, Default, PartialEq)]
pub struct LabInquiry {
    /// Whether the half that compares methods is shown.
    pub compares: bool,
    pub learning: Option<Learning>,
    pub trials: Option<Trials>,
    pub series: Option<SeriesForm>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Learning {
    pub options: Options,
    /// `None` learns from a table.
    pub samples: Option<usize>,
    /// Whether its answer is on show or on its way.
    pub is_asked: bool,
}

#[derive(Clone, PartialEq)]
pub struct Trials {
    pub name: String,
    pub history: Shared<History>,
    pub mins: Vec<f64>,
}

#[derive(Clone, PartialEq)]
pub struct SeriesForm {
    pub series: Series,
    pub weights: [f64; 4],
    /// If its standings are on show or on their way: the scenario that they are of, as a worker gets it.
    pub run_on: Option<String>,
}

impl Trials {
    /// Whether a link or the library can hold it.
    pub fn is_modest(&self) -> bool {
        self.history.trials.len() * (self.history.inputs.len() + 2) <= MOST_CELLS
    }

    pub fn to_value(&self) -> Value {
        json!([self.name, *self.history, self.mins])
    }
}

impl Learning {
    /// Whether the form could have made it.
    fn is_modest(&self) -> bool {
        let Options { trees, generations, proposals, rounds, proposals_a_round, .. } = self.options;
        let counts = [(trees, 300), (generations, 1000), (proposals, 30), (rounds, 20), (proposals_a_round, 20)];
        counts.iter().all(|(count, most)| count <= most) && self.samples <= Some(5000)
    }
}

impl LabInquiry {
    pub fn to_value(&self) -> Value {
        let table = self.trials.as_ref().filter(|_| !self.compares).map(|trials| &trials.name);
        json!({"compares": self.compares, "learning": self.learning.filter(|_| !self.compares), "table": table})
    }

    /// The table that a link would hold.
    pub fn linked_trials(&self) -> Option<&Trials> {
        self.trials.as_ref().filter(|trials| !self.compares && trials.is_modest())
    }

    /// What a link has beside [`Self::to_value`].
    pub fn for_link(&self, scenario: &Scenario) -> Map<String, Value> {
        let trials = self.linked_trials().map(|own| (TRIALS.into(), own.to_value()));
        let series = self.series.as_ref().filter(|_| self.compares).map(|own| {
            let is_asked = own.run_on.as_ref().is_some_and(|json| *json == write_scenario(scenario));
            (SERIES.into(), json!([own.series, own.weights, is_asked]))
        });
        trials.into_iter().chain(series).collect()
    }

    /// Whatever the forms could not have made is left out.
    pub fn read(shown: &Map<String, Value>) -> Option<Self> {
        let lab = shown.get(LAB)?;
        let trials = shown.get(TRIALS).and_then(|own| <(String, History, Vec<f64>)>::deserialize(own).ok());
        let series = shown.get(SERIES).and_then(|own| <(Series, [f64; 4], bool)>::deserialize(own).ok());
        let is_modest = |(series, weights, _): &(Series, [f64; 4], bool)| {
            series.repeats <= 100 && weights.iter().all(|weight| (0.0..=1e6).contains(weight))
        };
        Some(Self {
            compares: lab["compares"] == true,
            learning: Learning::deserialize(&lab["learning"]).ok().filter(Learning::is_modest),
            trials: trials.map(|(name, history, mins)| Trials { name, history: Shared::new(history), mins }),
            series: series.filter(is_modest).map(|(series, weights, is_asked)| SeriesForm {
                run_on: (is_asked && series.run_count().is_ok_and(|count| count <= MOST_RUNS)).then(String::new),
                series,
                weights,
            }),
        })
    }
}
