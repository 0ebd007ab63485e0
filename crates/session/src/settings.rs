//! How a scenario is run and shown. None of it is part of the scenario, but links and the library carry it.

use echelon_study::optimize::{Effort, Method, Options};
use echelon_study::plan::{self, Approach, Crossover};
use echelon_study::tradeoff::{self, Allocation};
use echelon_study::{MAX_REPLICATIONS, Width};
use serde_json::{Map, Value};

/// What a link or a record of a plan means if it names none, as those of the first release may not.
const UNNAMED_APPROACH: Approach = Approach::StrictClasses;

#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Orders,
    Network,
    Results,
    Optimize,
    WhatIf,
    Lab,
    Learn,
    /// Reached from the tables of demand and of lanes, and has no tab.
    Import,
}

impl View {
    /// Each with its key in links, and its label.
    pub const TABS: &[(View, &str, &str)] = &[
        (View::Orders, "orders", "Orders"),
        (View::Network, "network", "Network"),
        (View::Results, "results", "Results"),
        (View::Optimize, "optimize", "Optimize"),
        (View::WhatIf, "what-if", "What if"),
        (View::Lab, "lab", "Lab"),
        (View::Learn, "learn", "Learn"),
    ];

    pub fn key(self) -> &'static str {
        Self::TABS.iter().find(|tab| tab.0 == self).map_or("network", |tab| tab.1)
    }

    pub fn of_key(key: &Value) -> Option<Self> {
        Self::TABS.iter().find(|tab| key == tab.1).map(|tab| tab.0)
    }
}

/// A part of the Orders view.
#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    Today,
    Book,
    Suppliers,
    Items,
    Service,
    Evidence,
    ErpRules,
    Calendar,
}

impl Section {
    pub const TABS: &[(Section, &str)] = &[
        (Self::Today, "Today"),
        (Self::Book, "Order book"),
        (Self::Suppliers, "Suppliers"),
        (Self::Items, "Items"),
        (Self::Service, "Service"),
        (Self::Evidence, "Backtest"),
        (Self::ErpRules, "ERP rules"),
        (Self::Calendar, "Calendar"),
    ];

    pub fn label(self) -> &'static str {
        Self::TABS[self as usize].1
    }
}

/// One thing that is open on the desk, over its section.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Detail {
    /// By its row of `stock`.
    Item(usize),
    /// By its number.
    Order(String),
    Supplier(String),
}

/// What Optimize looks for.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Answer,
    Curve,
    Plan,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Settings {
    pub seed: u64,
    pub replications: Option<u32>,
    pub method: Method,
    pub effort: Effort,
    pub goal: Goal,
    pub steps: usize,
    pub approach: Approach,
    pub crossover: Crossover,
    pub allocation: Option<Allocation>,
    pub integer_operators: bool,
    pub other_kinds: bool,
    pub workers: usize,
    pub width: Width,
}

impl Settings {
    pub fn new(workers: usize) -> Self {
        let Options { method, effort, seed, width, .. } = Options::default();
        let plan::Options { steps, approach, crossover, .. } = plan::Options::default();
        Self {
            seed,
            replications: None,
            method,
            effort,
            goal: Goal::Answer,
            steps,
            approach,
            crossover,
            allocation: None,
            integer_operators: false,
            other_kinds: false,
            workers,
            width,
        }
    }

    pub fn curve_options(self) -> tradeoff::Options {
        let mut options = tradeoff::Options::default();
        (options.effort, options.seed, options.allocation, options.integer_operators) =
            (self.effort, self.seed, self.allocation, self.integer_operators);
        options
    }

    pub fn plan_options(self) -> plan::Options {
        let mut options = plan::Options::default();
        (options.steps, options.approach, options.crossover, options.effort, options.seed) =
            (self.steps, self.approach, self.crossover, self.effort, self.seed);
        options
    }

    /// Whatever decides a result, and is not at its default. The seed is always there.
    pub fn to_map(self) -> Map<String, Value> {
        let usual = Self::new(self.workers);
        let entries = [
            ("seed", Some(self.seed.into())),
            ("replications", self.replications.map(Value::from)),
            ("method", (self.method != usual.method).then(|| self.method.key().into())),
            ("effort", (self.effort != usual.effort).then(|| self.effort.key().into())),
            ("curve", (self.goal == Goal::Curve).then_some(true.into())),
            ("steps", (self.goal == Goal::Plan).then_some(self.steps.into())),
            (
                "approach",
                (self.goal == Goal::Plan || self.approach != usual.approach).then(|| self.approach.key().into()),
            ),
            ("crossover", (self.crossover != usual.crossover).then(|| self.crossover.key().into())),
            ("allocation", self.allocation.map(|allocation| allocation.key().into())),
            ("integer_operators", self.integer_operators.then_some(true.into())),
            ("other_kinds", self.other_kinds.then_some(true.into())),
        ];
        entries.into_iter().filter_map(|(key, value)| Some((key.into(), value?))).collect()
    }

    /// Keeps only what belongs to this machine.
    pub fn with_map(self, map: &Map<String, Value>) -> Self {
        let (usual, get) = (Self::new(self.workers), |key: &str| map.get(key).unwrap_or(&Value::Null));
        Self {
            seed: get("seed").as_u64().unwrap_or(usual.seed),
            replications: get("replications").as_u64().map(|count| count.clamp(1, MAX_REPLICATIONS.into()) as u32),
            method: *Method::ALL.iter().find(|method| get("method") == method.key()).unwrap_or(&usual.method),
            effort: *Effort::ALL.iter().find(|effort| get("effort") == effort.key()).unwrap_or(&usual.effort),
            goal: [Goal::Answer, Goal::Curve, Goal::Plan]
                [if get("steps").is_u64() { 2 } else { usize::from(get("curve") == true) }],
            steps: get("steps").as_u64().map_or(usual.steps, |steps| steps.clamp(1, plan::MOST_STEPS as u64) as usize),
            approach: *Approach::ALL
                .iter()
                .find(|approach| get("approach") == approach.key())
                .unwrap_or(if get("steps").is_u64() { &UNNAMED_APPROACH } else { &usual.approach }),
            crossover: *Crossover::ALL
                .iter()
                .find(|crossover| get("crossover") == crossover.key())
                .unwrap_or(&usual.crossover),
            allocation: Allocation::ALL.iter().find(|allocation| get("allocation") == allocation.key()).copied(),
            integer_operators: get("integer_operators") == true,
            other_kinds: get("other_kinds") == true,
            ..self
        }
    }
}
