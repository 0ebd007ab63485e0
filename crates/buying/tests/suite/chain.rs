//! Stores behind a depot, with sales that hardly vary.

use echelon_model::Scenario;
use serde_json::{Value, json};

/// Its weekly history and its stock.
type Store = (Vec<f64>, f64);

/// One product at a depot that waits three weeks for its supplier, and at stores two days from it.
pub fn chain(stores: &[Store], at_depot: f64, change: impl Fn(&mut Value)) -> Scenario {
    let names: Vec<String> = (0..stores.len()).map(|store| format!("Store {store}")).collect();
    let rows = |first: Vec<Value>, row: &dyn Fn(&String, &Store) -> Value| -> Vec<Value> {
        first.into_iter().chain(names.iter().zip(stores).map(|(name, store)| row(name, store))).collect()
    };
    let stock = |site: &str, opening: f64| {
        json!({"site": site, "product": "Tea", "policy": {"base_stock": {"level": 0}}, "review_every": 7, "holding_cost": 0.01,
            "opening": opening, "allocation": "fair_share"})
    };
    let mut json = json!({
        "format": 1, "days": 91, "start": "2026-01-05", "period": "week",
        "products": [{"id": "Tea", "unit_cost": 2, "price": 5}],
        "sites": rows(vec![json!({"id": "Mill", "role": "supplier"}), json!({"id": "Depot", "role": "warehouse"})], &|id, _| json!({"id": id, "role": "warehouse"})),
        "lanes": rows(vec![json!({"from": "Mill", "to": "Depot", "lead_time": 21})], &|to, _| json!({"from": "Depot", "to": to, "lead_time": 2})),
        "stock": rows(vec![stock("Depot", at_depot)], &|site, store| stock(site, store.1)),
        "demand": rows(vec![], &|site, _| json!({"site": site, "product": "Tea", "quantity": 0, "shortage": "lose_units"})),
        "sales": rows(vec![], &|site, store| json!({"site": site, "product": "Tea", "history": store.0})),
        "targets": [{"measure": "fill_rate", "min": 0.95}],
    });
    change(&mut json);
    Scenario::from_value(json).unwrap()
}

/// Sixty weeks of about so many units.
pub fn steady(units: f64) -> Vec<f64> {
    (0..60).map(|week| (units * (0.85 + 0.03 * f64::from(week * 7 % 11))).round()).collect()
}
