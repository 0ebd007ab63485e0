//! What the tests of the optimizer share.

use echelon_model::Scenario;
use echelon_study::optimize::{Effort, Method, Options, Recommendation, optimize};
use echelon_study::{Inline, Report, simulate};
use pollster::block_on;
use serde_json::{Value, json};

/// One store two days from its supplier, with a 95% target; each argument adds to its part.
pub fn store(top: Value, stock: Value, demand: Value) -> Scenario {
    let with = |mut row: Value, more: Value| {
        row.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        row
    };
    let policy = json!({"min_max": {"reorder_point": 2, "order_up_to": 5}});
    let scenario = json!({
        "format": 1, "days": 360, "warm_up_days": 40, "products": [{"id": "P"}],
        "sites": [{"id": "Plant", "role": "supplier"}, {"id": "Store", "role": "warehouse"}],
        "lanes": [{"from": "Plant", "to": "Store", "lead_time": 2}],
        "stock": [with(json!({"site": "Store", "product": "P", "policy": policy, "holding_cost": 1}), stock)],
        "demand": [with(json!({"site": "Store", "product": "P"}), demand)],
        "targets": [{"measure": "fill_rate", "min": 0.95}]
    });
    Scenario::from_json(&with(scenario, top).to_string()).unwrap()
}

pub fn options(method: Method, seed: u64) -> Options {
    let mut options = Options::default();
    (options.method, options.effort, options.seed) = (method, Effort::Quick, seed);
    options
}

pub fn recommend(scenario: &Scenario) -> Recommendation {
    block_on(optimize(scenario, options(Method::Auto, 1), &Inline::default(), |_| {})).unwrap()
}

pub fn applied(scenario: &Scenario, recommendation: &Recommendation) -> Scenario {
    let mut applied = scenario.clone();
    recommendation.apply_to(&mut applied);
    applied
}

pub fn simulated_again(scenario: &Scenario, recommendation: &Recommendation, replications: u32) -> Report {
    block_on(simulate(&applied(scenario, recommendation), 90_210, Some(replications), &Inline::default())).unwrap()
}
