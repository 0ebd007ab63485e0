//! A study and its scenario, as a worker is given them.

use echelon_model::Scenario;
use echelon_study::{plan, tradeoff, what_if};
use serde::{Deserialize, Serialize};

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Task {
    Compare(what_if::Options),
    Sweep(Vec<what_if::SweepAxis>, what_if::Options),
    Tornado(f64, what_if::Options),
    StressTest(u32, what_if::Options),
    Plan(plan::Options),
    /// Given the points of a search that was stopped, it only concludes that.
    Curve(tradeoff::Options, Option<Vec<Vec<f64>>>),
    Measure(plan::Options),
    /// For this system, with this seed.
    Rules(Box<echelon_study::erp::Erp>, u64),
    Locate(echelon_study::locate::Options),
}

pub fn write_scenario(scenario: &Scenario) -> String {
    match scenario.kind {
        // Quicker than the layout for people, which matters for thousands of rows.
        echelon_model::Kind::Network => serde_json::to_string(scenario).expect("scenario types have only text keys"),
        _ => scenario.to_json(),
    }
}

pub fn read_scenario(json: &str) -> Result<Scenario, echelon_study::Error> {
    serde_json::from_str(json).or_else(|_| Ok(Scenario::from_json(json)?))
}
