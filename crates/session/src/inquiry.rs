//! What the What if view is asked. A link carries it, and a reload brings it back.

use crate::Task;
use crate::settings::Settings;
use echelon_buying::Change;
use echelon_model::{Patch, Table, Verb};
use echelon_study::locate;
use echelon_study::optimize::Effort;
use echelon_study::what_if::{Options, SweepAxis};
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub const CHANGES: [f64; 4] = [0.05, 0.1, 0.2, 0.5];
pub const OUTAGES: [u32; 5] = [3, 7, 14, 30, 60];

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Question {
    Compare,
    Sweep,
    Tornado,
    Stress,
    Warehouses,
    /// Changes to a plan from sales, in a buyer's words.
    Plan,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Measure {
    Cost,
    Profit,
    Service,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Inquiry {
    pub question: Question,
    pub measure: Measure,
    pub optimize: bool,
    pub change: f64,
    pub outage: u32,
    pub axes: Vec<Range>,
    pub sites: locate::Options,
    /// How many the layout on show has, if not the best. It is no part of the task, so choosing runs nothing again.
    pub warehouses: Option<usize>,
    /// These two are for a plan from sales. The limit is on what its months ahead order.
    pub changes: Vec<Change>,
    pub monthly_limit: Option<f64>,
}

impl Default for Inquiry {
    fn default() -> Self {
        let mut sites = locate::Options::default();
        sites.with_stock = true;
        Self {
            sites,
            warehouses: None,
            changes: Vec::new(),
            monthly_limit: None,
            question: Question::Compare,
            measure: Measure::Cost,
            optimize: false,
            change: 0.2,
            outage: 14,
            axes: vec![Range::scaling(Table::Stock, "level")],
        }
    }
}

impl Inquiry {
    /// Nothing, if it is one that the form could not have made.
    pub fn of_value(value: &Value) -> Option<Self> {
        Self::deserialize(value).ok().filter(|Self { change, outage, axes, .. }| {
            let has_axes = (1..=2).contains(&axes.len()) && axes.iter().all(Range::is_valid);
            has_axes && CHANGES.contains(change) && OUTAGES.contains(outage)
        })
    }

    pub fn to_value(&self) -> Value {
        serde_json::to_value(self).unwrap_or_default()
    }

    pub fn task(&self, settings: Settings) -> Task {
        let mut options = options(settings);
        match self.question {
            Question::Compare | Question::Plan => {
                options.optimize = self.optimize.then_some(Effort::Quick);
                Task::Compare(options)
            }
            Question::Sweep => Task::Sweep(self.axes.iter().map(Range::axis).collect(), options),
            Question::Tornado => Task::Tornado(self.change, options),
            Question::Warehouses => {
                let mut options = self.sites;
                (options.seed, options.curve) = (settings.seed, true);
                Task::Locate(options)
            }
            Question::Stress => Task::StressTest(self.outage, options),
        }
    }
}

fn options(settings: Settings) -> Options {
    let mut options = Options::default();
    (options.seed, options.replications) = (settings.seed, settings.replications);
    options
}

/// For a scenario without variants. The base of that comparison has the very runs of its key figures.
pub fn simulation(settings: Settings) -> Task {
    Task::Compare(options(settings))
}

/// One input of a sweep.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Range {
    pub edit: Patch,
    /// From, to, and how many values.
    pub numbers: [f64; 3],
}

impl Range {
    pub fn scaling(table: Table, field: &str) -> Self {
        Self { edit: Patch::new(Verb::Scale, Some(table), Some(field), ()), numbers: [0.6, 1.4, 9.0] }
    }

    pub fn is_valid(&self) -> bool {
        self.numbers[2].fract() == 0.0 && (2.0..=50.0).contains(&self.numbers[2])
    }

    pub fn axis(&self) -> SweepAxis {
        let [from, to, count] = self.numbers;
        SweepAxis::new(self.edit.clone(), from.min(to), from.max(to), count as usize)
    }
}
