pub mod dice;
pub mod generator;

use echelon_model::{Scenario, Valid, validate};
use echelon_sim::{Day, Draws, Network, Outcome, RandomStreams, Simulator, Trace};
use serde_json::{Value, json};

fn valid(scenario: &Value) -> Valid {
    validate(&Scenario::from_json(&scenario.to_string()).unwrap()).unwrap()
}

pub fn network(scenario: &Value) -> Network {
    Network::new(valid(scenario))
}

pub fn run(scenario: &Value) -> (Outcome, Trace) {
    run_valid(&valid(scenario))
}

/// Those of every [`run`].
pub fn draws(network: &Network) -> Draws {
    Draws::new(network, RandomStreams::new(7), 0)
}

pub fn run_valid(valid: &Valid) -> (Outcome, Trace) {
    let network = Network::new(valid.clone());
    let (policies, draws) = (valid.scenario().policies(), draws(&network));
    (Simulator::new(&network, &policies).run(&draws), Trace::record(&network, &policies, &draws))
}

/// One store with its own demand; `stock`, `lane` and `demand` add to their rows.
pub fn store(days: u32, stock: Value, lane: Value, demand: Value) -> Value {
    let with = |mut row: Value, more: Value| {
        row.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        row
    };
    json!({
        "format": 1, "days": days,
        "products": [{"id": "P", "price": 10, "unit_cost": 4}],
        "sites": [{"id": "Plant", "role": "supplier"}, {"id": "Store", "role": "warehouse"}],
        "lanes": [with(json!({"from": "Plant", "to": "Store"}), lane)],
        "stock": [with(json!({"site": "Store", "product": "P"}), stock)],
        "demand": [with(json!({"site": "Store", "product": "P"}), demand)]
    })
}

pub fn min_max(reorder_point: f64, order_up_to: f64) -> Value {
    json!({"min_max": {"reorder_point": reorder_point, "order_up_to": order_up_to}})
}

pub fn base_stock(level: f64) -> Value {
    json!({"base_stock": {"level": level}})
}

pub fn push(scenario: &mut Value, table: &str, row: Value) {
    scenario[table].as_array_mut().unwrap().push(row);
}

pub fn add_warehouse(scenario: &mut Value, id: &str, from: &str, lead_time: u32, level: f64, opening: f64) {
    push(scenario, "sites", json!({"id": id, "role": "warehouse"}));
    push(scenario, "lanes", json!({"from": from, "to": id, "lead_time": lead_time}));
    push(scenario, "stock", json!({"site": id, "product": "P", "policy": base_stock(level), "opening": opening}));
}

pub fn column(trace: &Trace, stock: usize, value: fn(&Day) -> f64) -> Vec<f64> {
    trace.stock[stock].iter().map(value).collect()
}

/// Sells ten a day.
pub fn shop(days: u32, stock: Value, lane: Value) -> Value {
    store(days, stock, lane, json!({"quantity": 10}))
}

pub fn days_with(scenario: &Value, units: fn(&Day) -> f64) -> Vec<(usize, f64)> {
    column(&run(scenario).1, 0, units).into_iter().enumerate().filter(|day| day.1 > 0.0).collect()
}
