//! A shop whose sales are made up so that they drift.

use echelon_buying::{OneThread, Planned, replenish};
use echelon_model::Scenario;
use echelon_sim::{Quantile, RandomStreams};
use pollster::block_on;
use serde_json::{Value, json};

/// Weekly, with a season, a level that wanders, and sizes from a slow mover's up.
pub fn sales(item: usize, weeks: usize) -> Vec<f64> {
    let uniform = |purpose: &str, week: usize| RandomStreams::new(5).fraction(&[purpose], item as u64, week as u32);
    let mut level = 0.0;
    let sold = |week: usize| {
        level = 0.95 * level + 0.3 * (f64::from(uniform("level", week)) / 4_294_967_296.0 - 0.5);
        let mean = [0.4, 3.0, 12.0, 60.0][item % 4]
            * f64::exp(level + 0.4 * (week as f64 * std::f64::consts::TAU / 52.18).sin());
        Quantile::new(&echelon_model::Distribution::NegativeBinomial { mean, sd: (2.0 * mean).sqrt() })
            .at(uniform("noise", week))
    };
    (0..weeks).map(sold).collect()
}

/// Each item has a lead time of eight days and a weekly review.
pub fn shop(histories: &[Vec<f64>], change: impl Fn(&mut Value)) -> Scenario {
    let rows = |row: &dyn Fn(usize) -> Value| {
        let named = |item: usize| {
            let mut row = row(item);
            (row["site"], row["product"]) = (json!("Shop"), json!(item.to_string()));
            row
        };
        (0..histories.len()).map(named).collect::<Vec<_>>()
    };
    let mut json = json!({
        "format": 1, "days": 91, "start": "2026-01-05", "period": "week",
        "products": (0..histories.len()).map(|item| json!({"id": item.to_string(), "unit_cost": 2})).collect::<Vec<_>>(),
        "sites": [{"id": "Mill", "role": "supplier"}, {"id": "Shop", "role": "warehouse"}],
        "lanes": [{"from": "Mill", "to": "Shop", "lead_time": 8}],
        "stock": rows(&|_| json!({"policy": {"base_stock": {"level": 0}}, "review_every": 7, "holding_cost": 0.01})),
        "demand": rows(&|_| json!({"quantity": 0, "shortage": "lose_units"})),
        "sales": rows(&|item| json!({"history": histories[item]})),
        "targets": [{"measure": "fill_rate", "min": 0.95}],
    });
    change(&mut json);
    Scenario::from_value(json).unwrap()
}

pub fn range(items: usize, weeks: usize) -> Vec<Vec<f64>> {
    (0..items).map(|item| sales(item, weeks)).collect()
}

pub fn each(json: &mut Value, table: &str, key: &str, value: Value) {
    json[table].as_array_mut().unwrap().iter_mut().for_each(|row| row[key] = value.clone());
}

pub fn plan(scenario: &Scenario) -> Planned {
    block_on(replenish(scenario, 1, &OneThread, |_| {})).unwrap()
}
