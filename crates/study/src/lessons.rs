//! Lessons: a scenario, a control or two, a question, and a check of the answer against the simulator.
//!
//! Every position of the controls is simulated beforehand, so that the chart and the check answer at once.

use crate::error::refusal;
use crate::evaluate::{Batch, Executor};
use crate::explain::bullwhip;
use crate::format::{list, number, percent};
use crate::locate::with_warehouses;
use crate::policy::needs::needs;
use crate::{Error, compile, simulate};
use echelon_model::{Patch, Scenario, validate};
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
    /// Or the one that it should make greatest.
    #[serde(default)]
    pub most: Option<String>,
    /// How far from the best still counts, as a share of it.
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
    /// Each figure at each position, with the first control changing fastest. One that cannot run has none.
    pub cells: Vec<Vec<f64>>,
    /// By control, its formula's value.
    pub formulas: Vec<Option<f64>>,
    /// If a control locates warehouses, each position's network as JSON, so that the page needs no solver for it.
    #[serde(default)]
    located: Vec<String>,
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
        let lesson: Self = serde_json::from_str(json).or_else(|fault| Self::as_people_write(value, &fault))?;
        validate(&lesson.scenario).map_err(|faults| format!("scenario: {faults}"))?;
        let cells: f64 = lesson.controls.iter().map(|control| control.values.len() as f64).product();
        let is_ordered =
            |control: &Control| control.values.is_sorted_by(|a, b| a < b) && control.values.contains(&control.start);
        let faults = [
            (!(1..=2).contains(&lesson.controls.len()), "controls: A lesson has one or two."),
            (!lesson.controls.iter().all(is_ordered), "controls: The values must rise, and the start be one of them."),
            (cells > MOST_CELLS, "controls: They may have 2,000 positions in all."),
            (lesson.figures.is_empty(), "figures: A lesson needs at least one."),
            (lesson.least.is_some() && lesson.most.is_some(), "most: Give either it or \"least\"."),
            (lesson.least.is_some() && lesson.judged_figure().is_none(), "least: No figure has that label."),
            (lesson.most.is_some() && lesson.judged_figure().is_none(), "most: No figure has that label."),
        ];
        faults.iter().find(|fault| fault.0).map_or(Ok(lesson), |fault| Err(fault.1.into()))
    }

    /// With its scenario read as a file of its own would be, and edits that need no name. `strict` knows its line.
    fn as_people_write(mut value: Value, strict: &serde_json::Error) -> Result<Self, String> {
        let scenario =
            Scenario::from_value(value["scenario"].take()).map_err(|faults| format!("scenario: {faults}"))?;
        value["scenario"] = scenario.settings().to_value();
        let controls = value["controls"].as_array_mut().into_iter().flatten();
        for edit in controls.filter_map(|control| control.get_mut("edits")?.as_array_mut()).flatten() {
            edit.as_object_mut().into_iter().for_each(|edit| _ = edit.entry("name").or_insert("".into()));
        }
        let lesson: Self = serde_json::from_str(&value.to_string()).map_err(|fault| {
            let (fault, strict) = (fault.to_string(), strict.to_string());
            let cause = fault.split(" at line ").next().unwrap_or_default();
            format!("{}.", if strict.starts_with(cause) { &strict } else { cause })
        })?;
        Ok(Self { scenario, ..lesson })
    }

    /// What its author is unlikely to have meant.
    pub fn doubts(&self) -> Vec<&'static str> {
        let is_no_share = |figure: &Figure| figure.percent && figure.min.or(figure.max) > Some(1.0);
        let has_formula = self.controls.iter().any(|control| control.formula == Some(Formula::SafetyStock));
        let is_idle = |(nth, control): (usize, &Control)| {
            let last = self.cell(std::array::from_fn(|own| if own == nth { control.values.len() - 1 } else { 0 }));
            !control.edits.is_empty()
                && last > 0
                && self.scenario_at(0).is_ok_and(|first| self.scenario_at(last) == Ok(first))
        };
        let doubts = [
            (
                self.controls.iter().enumerate().any(is_idle),
                "controls: The edits of one change nothing. Do the rows have that field?",
            ),
            (self.figures.iter().any(is_no_share), "figures: The bound of a percentage is a share, such as 0.95."),
            (self.tolerance >= 1.0, "tolerance: It is a share, such as 0.05 for 5%."),
            (
                self.controls.iter().any(Control::sets_runs) && !self.figures.iter().any(|figure| figure.sampled),
                "controls: One has no edits, so it changes nothing.",
            ),
            (
                has_formula && self.scenario.targets.is_empty(),
                "formula: Without a target, it asks for no safety stock.",
            ),
        ];
        doubts.into_iter().filter(|doubt| doubt.0).map(|doubt| doubt.1).collect()
    }

    fn judged_figure(&self) -> Option<usize> {
        self.figures.iter().position(|figure| Some(&figure.label) == self.least.as_ref().or(self.most.as_ref()))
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

    /// What was simulated at this position, with any warehouses that were placed.
    pub fn network_at(&self, worked: &Worked, cell: usize) -> Result<Scenario, String> {
        match worked.located.get(cell) {
            Some(json) => Scenario::from_json(json).map_err(|faults| faults.to_string()),
            None => self.scenario_at(cell),
        }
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
        let (mut fault, mut located) = (None, Vec::new());
        // With the second control changing fastest, since it may leave the scenario as it is.
        let firsts = self.controls[0].values.len();
        for (done, cell) in (0..firsts).flat_map(|first| (first..count).step_by(firsts)).enumerate() {
            progress(done as f64 / count as f64);
            let mut scenario = self.scenario_at(cell).map_err(|cause| refusal("controls", cause, ""))?;
            if let Some((_, warehouses)) = self.values(cell).find(|(control, _)| control.locates) {
                scenario = with_warehouses(&scenario, warehouses.max(1.0) as usize)?;
                located.resize(count, String::new());
                located[cell] = scenario.to_json();
            }
            if let Err(problems) = validate(&scenario) {
                fault.get_or_insert(problems);
                continue;
            }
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
        if let Some(problems) = fault.filter(|_| last.is_none()) {
            return Err(problems.into());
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
        Ok(Worked {
            cells,
            located,
            formulas: self.controls.iter().map(|control| control.formula.and_then(value)).collect(),
        })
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

    /// Whether any position of the controls answers the question.
    pub fn can_be_solved(&self, worked: &Worked) -> bool {
        let keeps_to_all =
            |values: &Vec<f64>| self.figures.iter().zip(values).all(|(figure, &value)| figure.fault(value).is_none());
        worked.cells.iter().any(|values| !values.is_empty() && keeps_to_all(values))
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
        if worked.cells[cell].is_empty() {
            let problems = self.scenario_at(cell).ok().and_then(|scenario| validate(&scenario).err());
            return (false, problems.map(|problems| problems.0[0].cause.clone()).unwrap_or_default());
        }
        if !faults(cell).is_empty() {
            return (false, format!("{}.", list(&faults(cell))));
        }
        let (first, figure) = (&self.controls[0], self.judged_figure());
        let measure =
            |cell: usize| figure.map_or(first.values[cell % first.values.len()], |own| worked.cells[cell][own]);
        let (sign, best_one, better) =
            if self.most.is_some() { (-1.0, "most", "higher") } else { (1.0, "least", "lower") };
        let works = |&cell: &usize| !worked.cells[cell].is_empty() && faults(cell).is_empty();
        let best = (0..worked.cells.len()).filter(works).map(|cell| sign * measure(cell)).fold(f64::INFINITY, f64::min);
        let gap = sign * measure(cell) - best;
        let (excess, name) = (gap / best.abs().max(1e-12), figure.map_or(&first.label, |own| &self.figures[own].label));
        let share = |share: f64| percent(share.max(0.001), usize::from(share < 0.1));
        let verdict = match excess {
            0.0 => format!("the {best_one} that works among these choices"),
            _ if excess <= self.tolerance => format!("within {} of the {best_one} that works", share(excess)),
            _ if measure(cell) == 0.0 => format!("but another choice works too and makes it {better}"),
            _ => format!("but another choice works too and makes it {} {better}", share(gap / measure(cell).abs())),
        };
        (excess <= self.tolerance, format!("\"{name}\" is {}, {verdict}.", number(measure(cell))))
    }
}
