//! How a scenario is run and shown. None of it is part of the scenario, but links and the library carry it.

use echelon_study::optimize::{Effort, Method, Options};
use echelon_study::tradeoff::Allocation;
use echelon_study::{MAX_REPLICATIONS, Width};
use serde_json::{Map, Value};

#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Network,
    Results,
    Optimize,
    Lab,
    /// Reached from the tables of demand and of lanes, and has no tab.
    Import,
}

impl View {
    /// Each with its key in links, and its label.
    pub const TABS: &[(View, &str, &str)] = &[
        (View::Network, "network", "Network"),
        (View::Results, "results", "Results"),
        (View::Optimize, "optimize", "Optimize"),
        (View::Lab, "lab", "Lab"),
    ];

    pub fn key(self) -> &'static str {
        Self::TABS.iter().find(|tab| tab.0 == self).unwrap_or(&Self::TABS[0]).1
    }

    pub fn of_key(key: &Value) -> Option<Self> {
        Self::TABS.iter().find(|tab| key == tab.1).map(|tab| tab.0)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Settings {
    pub seed: u64,
    pub replications: Option<u32>,
    pub method: Method,
    pub effort: Effort,
    /// Whether Optimize draws the trade-off curve in place of one recommendation.
    pub draws_curve: bool,
    pub allocation: Option<Allocation>,
    pub integer_operators: bool,
    pub workers: usize,
    pub width: Width,
}

impl Settings {
    pub fn new(workers: usize) -> Self {
        let Options { method, effort, seed, width, .. } = Options::default();
        Self {
            seed,
            replications: None,
            method,
            effort,
            draws_curve: false,
            allocation: None,
            integer_operators: false,
            workers,
            width,
        }
    }

    /// Whatever decides a result, and is not at its default. The seed is always there.
    pub fn to_map(self) -> Map<String, Value> {
        let usual = Self::new(self.workers);
        let entries = [
            ("seed", Some(self.seed.into())),
            ("replications", self.replications.map(Value::from)),
            ("method", (self.method != usual.method).then(|| self.method.key().into())),
            ("effort", (self.effort != usual.effort).then(|| self.effort.key().into())),
            ("curve", self.draws_curve.then_some(true.into())),
            ("allocation", self.allocation.map(|allocation| allocation.key().into())),
            ("integer_operators", self.integer_operators.then_some(true.into())),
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
            draws_curve: get("curve") == true,
            allocation: Allocation::ALL.iter().find(|allocation| get("allocation") == allocation.key()).copied(),
            integer_operators: get("integer_operators") == true,
            ..self
        }
    }
}
