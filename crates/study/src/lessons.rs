//! Lessons: a scenario, a control or two, a question, and a check of the answer against the simulator.
//!
//! Every position of the controls is simulated beforehand, so that the chart and the check answer at once.

use crate::error::refusal;
use crate::evaluate::{Batch, Executor};
use crate::explain::bullwhip;
use crate::format::{list, number, percent};
use crate::policy::needs::needs;
use crate::{Error, compile, simulate};
use echelon_model::{Patch, Scenario};
use echelon_sim::{Draws, RandomStreams, Trace, normal_quantile};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

const FORMAT: u32 = 1;
const MOST_CELLS: f64 = 2000.0;
const MOST_WORK: f64 = 1e9;

/// Those that ship with Echelon, in their order: each one's id, and its file.
pub const BUILT_IN: &[(&str, &str)] = &[
    ("reorder-points", include_str!("../lessons/reorder-points.json")),
    ("fill-rates", include_str!("../lessons/fill-rates.json")),
    ("pooling", include_str!("../lessons/pooling.json")),
    ("bullwhip", include_str!("../lessons/bullwhip.json")),
    ("each-alone", include_str!("../lessons/each-alone.json")),
    ("noise", include_str!("../lessons/noise.json")),
    ("shelf-life", include_str!("../lessons/shelf-life.json")),
    ("warehouses", include_str!("../lessons/warehouses.json")),
];

/// A scenario with a question, its controls and the figures that answer it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Lesson {
    /// The version of this format.
    pub lesson: u32,
    pub title: String,
    /// Paragraphs.
    pub text: Vec<String>,
    pub question: String,
    /// Shown once the answer is right.
    pub moral: String,
    pub seed: u64,
    pub replications: u32,
    /// The first is the charts' x axis.
    pub controls: Vec<Control>,
    pub figures: Vec<Figure>,
    /// The figure, by its label, that the answer should make least; without it, the first control.
    #[serde(default)]
    pub least: Option<String>,
    /// How far above the least still counts, as a share of it.
    #[serde(default)]
    pub tolerance: f64,
    pub scenario: Scenario,
}

/// An input that the student moves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Control {
    pub label: String,
    /// Rising.
    pub values: Vec<f64>,
    pub start: f64,
    /// Each gets the control's value, times its own `value` if it has one. Without any, the control sets the
    /// replications of the `sampled` figures.
    #[serde(default)]
    pub edits: Vec<Patch>,
    #[serde(default)]
    pub formula: Option<Formula>,
    /// Whether its value is instead the number of warehouses, which are placed at best and given textbook stock.
    #[serde(default)]
    pub locates: bool,
}

/// What the textbook says for the first stock point, and for the reorder point its first target.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Formula {
    Eoq,
    SafetyStock,
}

/// A result that a lesson charts, and may set a bound on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Figure {
    pub label: String,
    /// Figures with one title here share a chart.
    pub chart: String,
    /// A JSON pointer into the report of `echelon simulate`, or like `/bullwhip/0/ratio`.
    pub of: String,
    #[serde(default)]
    pub percent: bool,
    /// What the answer must keep to.
    #[serde(default)]
    pub min: Option<f64>,
    #[serde(default)]
    pub max: Option<f64>,
    #[serde(default)]
    pub sampled: bool,
    /// Until the first check.
    #[serde(default)]
    pub hidden: bool,
}

/// A lesson, simulated.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Worked {
    /// Each figure at each position, with the first control changing fastest.
    pub cells: Vec<Vec<f64>>,
    /// By control, its formula's value.
    pub formulas: Vec<Option<f64>>,
}

impl Control {
    fn sets_runs(&self) -> bool {
        self.edits.is_empty() && !self.locates
    }
}

impl Figure {
    pub fn show(&self, value: f64) -> String {
        if self.percent { percent(value, 1) } else { number(value) }
    }

    fn fault(&self, value: f64) -> Option<String> {
        let (side, bound) = self
            .min
            .filter(|&min| value < min)
            .map(|min| ("under", min))
            .or(self.max.filter(|&max| value > max).map(|max| ("over", max)))?;
        Some(format!("\"{}\" is {}, which is {side} {}", self.label, self.show(value), self.show(bound)))
    }
}

impl Lesson {
    pub fn from_json(json: &str) -> Result<Self, String> {
        let value: Value = serde_json::from_str(json).map_err(|error| format!("It is not JSON: {error}."))?;
        match value["lesson"].as_u64() {
            None => return Err("It is not a lesson, which starts with \"lesson\": 1.".into()),
            Some(format) if format > FORMAT.into() => return Err("It is from a newer version of Echelon.".into()),
            _ => {}
        }
        let lesson: Self = serde_json::from_str(json).map_err(|error| format!("{error}."))?;
        let cells: f64 = lesson.controls.iter().map(|control| control.values.len() as f64).product();
        let is_ordered =
            |control: &Control| control.values.is_sorted_by(|a, b| a < b) && control.values.contains(&control.start);
        let faults = [
            (!(1..=2).contains(&lesson.controls.len()), "controls: A lesson has one or two."),
            (!lesson.controls.iter().all(is_ordered), "controls: The values must rise, and the start be one of them."),
            (cells > MOST_CELLS, "controls: They may have 2,000 positions in all."),
            (lesson.figures.is_empty(), "figures: A lesson needs at least one."),
            (lesson.least.is_some() && lesson.least_figure().is_none(), "least: No figure has that label."),
        ];
        faults.iter().find(|fault| fault.0).map_or(Ok(lesson), |fault| Err(fault.1.into()))
    }

    fn least_figure(&self) -> Option<usize> {
        self.figures.iter().position(|figure| Some(&figure.label) == self.least.as_ref())
    }

    /// The cell for a place among the values of each control.
    pub fn cell(&self, places: [usize; 2]) -> usize {
        places[0] + places[1] * self.controls[0].values.len()
    }

    fn values(&self, cell: usize) -> impl Iterator<Item = (&Control, f64)> {
        let count = self.controls[0].values.len();
        self.controls.iter().zip([cell % count, cell / count]).map(|(control, place)| (control, control.values[place]))
    }

    /// With the controls at this position.
    pub fn scenario_at(&self, cell: usize) -> Result<Scenario, String> {
        let edits = self.values(cell).flat_map(|(control, value)| {
            control.edits.iter().map(move |edit| edit.clone().with_value(value * edit.value.as_f64().unwrap_or(1.0)))
        });
        self.scenario.patched(&edits.collect::<Vec<_>>())
    }

    /// `progress` is told the share done.
    pub async fn work(&self, workers: &impl Executor<Batch>, mut progress: impl FnMut(f64)) -> Result<Worked, Error> {
        let (base, count) =
            (compile(&self.scenario)?, self.controls.iter().map(|control| control.values.len()).product::<usize>());
        let most_runs = self
            .controls
            .iter()
            .filter(|control| control.sets_runs())
            .flat_map(|control| &control.values)
            .fold(self.replications.into(), |most: f64, &runs| most.max(runs));
        if count as f64 * base.work() as f64 * most_runs > MOST_WORK {
            return Err(refusal(
                "replications",
                "The lesson would take too long to simulate.",
                "Use fewer values, days or replications.",
            ));
        }
        let (mut cells, mut last) = (vec![Vec::new(); count], None::<(Scenario, Value)>);
        // With the second control changing fastest, since it may leave the scenario as it is.
        let firsts = self.controls[0].values.len();
        for (done, cell) in (0..firsts).flat_map(|first| (first..count).step_by(firsts)).enumerate() {
            progress(done as f64 / count as f64);
            let scenario = self.scenario_at(cell).map_err(|cause| refusal("controls", cause, ""))?;
            let scenario = match self.values(cell).find(|(control, _)| control.locates) {
                Some((_, warehouses)) => crate::locate::with_warehouses(&scenario, warehouses.max(1.0) as usize)?,
                None => scenario,
            };
            let whole = match last.take().filter(|last| last.0 == scenario) {
                Some((_, report)) => report,
                None => self.report(&scenario, self.replications, workers).await?,
            };
            let sample = match self.values(cell).find(|(control, _)| control.sets_runs()) {
                Some((_, runs)) => self.report(&scenario, runs as u32, workers).await?,
                None => Value::Null,
            };
            for figure in &self.figures {
                let value = if figure.sampled { &sample } else { &whole }.pointer(&figure.of).and_then(Value::as_f64);
                cells[cell]
                    .push(value.ok_or_else(|| {
                        refusal("figures", format!("The report has no number at {}.", figure.of), "")
                    })?);
            }
            last = Some((scenario, whole));
        }
        let (need, service) = (
            needs(base.valid()).into_iter().next(),
            self.scenario.targets.first().map_or(0.5, |target| target.min.clamp(0.5, 0.9999)),
        );
        let value = |formula| {
            need.as_ref().map(|need| {
                if formula == Formula::Eoq {
                    need.batch
                } else {
                    need.lead_time_demand + normal_quantile(service) * need.spread
                }
            })
        };
        Ok(Worked { cells, formulas: self.controls.iter().map(|control| control.formula.and_then(value)).collect() })
    }

    async fn report(
        &self,
        scenario: &Scenario,
        replications: u32,
        workers: &impl Executor<Batch>,
    ) -> Result<Value, Error> {
        let mut report = json!(simulate(scenario, self.seed, Some(replications), workers).await?);
        if self.figures.iter().any(|figure| figure.of.starts_with("/bullwhip")) {
            let (network, policies) = (compile(scenario)?, scenario.policies());
            let record = |replication| {
                Trace::record(&network, &policies, &Draws::new(&network, RandomStreams::new(self.seed), replication))
            };
            report["bullwhip"] = json!(bullwhip::by_echelon(
                network.valid(),
                &(0..replications.clamp(1, 30)).map(record).collect::<Vec<_>>()
            ));
        }
        Ok(report)
    }

    /// Whether the controls at `cell` answer the question, and why or why not.
    pub fn check(&self, worked: &Worked, cell: usize) -> (bool, String) {
        let faults = |cell: usize| {
            self.figures
                .iter()
                .zip(&worked.cells[cell])
                .filter_map(|(figure, &value)| figure.fault(value))
                .collect::<Vec<_>>()
        };
        if !faults(cell).is_empty() {
            return (false, format!("{}.", list(&faults(cell))));
        }
        let measure = |cell: usize| {
            self.least_figure().map_or(self.controls[0].values[cell % self.controls[0].values.len()], |figure| {
                worked.cells[cell][figure]
            })
        };
        let least =
            (0..worked.cells.len()).filter(|&cell| faults(cell).is_empty()).map(measure).fold(f64::INFINITY, f64::min);
        let (excess, name) =
            ((measure(cell) - least) / least.abs().max(1e-12), self.least.as_ref().unwrap_or(&self.controls[0].label));
        let verdict = match excess {
            0.0 => "the least that works".into(),
            _ if excess <= self.tolerance => {
                format!("within {} of the least that works", percent(excess.max(0.001), 1))
            }
            _ => format!("and something {} lower works too", percent(1.0 - least / measure(cell), 0)),
        };
        (excess <= self.tolerance, format!("\"{name}\" is {}, {verdict}.", number(measure(cell))))
    }
}
