//! Production and assembly, in small cases worked out on paper.

use crate::support::{base_stock, column, push, run, store};
use serde_json::{Value, json};

/// A bike is two wheels and a frame, takes two days to make, and sells three a day. Frames take five days to come.
fn factory(frames: f64) -> Value {
    let mut scenario = store(
        8,
        json!({"policy": base_stock(9.0), "production_time": 2, "production_cost": 7}),
        json!({"product": "Wheel", "lead_time": 1}),
        json!({"quantity": 3}),
    );
    push(&mut scenario, "lanes", json!({"from": "Plant", "to": "Store", "product": "Frame", "lead_time": 5}));
    for (id, level) in [("Wheel", 40.0), ("Frame", frames)] {
        push(&mut scenario, "products", json!({"id": id}));
        push(
            &mut scenario,
            "stock",
            json!({"site": "Store", "product": id, "policy": base_stock(level), "holding_cost": 1}),
        );
    }
    scenario["components"] = json!([{"site": "Store", "product": "P", "component": "Wheel", "per_unit": 2}, {"site": "Store", "product": "P", "component": "Frame"}]);
    scenario
}

#[test]
fn assembly_takes_its_components_when_it_starts_and_its_time_to_finish() {
    let (outcome, trace) = run(&factory(30.0));
    assert_eq!(column(&trace, 0, |day| day.arrived), [0.0, 0.0, 0.0, 3.0, 3.0, 3.0, 3.0, 3.0, 3.0]);
    assert_eq!(column(&trace, 1, |day| day.on_hand)[..3], [40.0, 34.0, 34.0]);
    // Frames end the days at 27, 24, 21, 18 and then 15. Each bike costs 7 to make, and 4 when sold.
    assert_eq!((outcome.cost.holding, outcome.cost.purchase), (8.0 * 34.0 + 90.0 + 4.0 * 15.0, 24.0 * 11.0));
}

#[test]
fn a_missing_component_holds_the_product_up_and_the_others_stay() {
    let (outcome, trace) = run(&factory(4.0));
    assert_eq!(column(&trace, 2, |day| day.sent_to_sites), [0.0, 3.0, 1.0, 0.0, 0.0, 0.0, 3.0, 3.0, 3.0]);
    assert_eq!(column(&trace, 1, |day| day.sent_to_sites), [0.0, 6.0, 2.0, 0.0, 0.0, 0.0, 6.0, 6.0, 6.0]);
    assert_eq!(column(&trace, 1, |day| day.on_hand)[3..6], [44.0, 50.0, 56.0]);
    // The wheels were never short.
    assert_eq!((outcome.stock[1].service.units_short, outcome.stock[2].service.units_short), (0.0, 20.0));
}

#[test]
fn capacity_spreads_an_order_over_days() {
    let mut scenario = factory(30.0);
    (scenario["stock"][0]["production_capacity"], scenario["demand"][0]["quantity"]) =
        (json!(4), json!({"replay": [9, 0, 0, 0, 0, 0, 0, 0]}));
    let trace = run(&scenario).1;
    assert_eq!(column(&trace, 0, |day| day.arrived), [0.0, 0.0, 0.0, 4.0, 4.0, 1.0, 0.0, 0.0, 0.0]);
    assert_eq!(column(&trace, 1, |day| day.sent_to_sites)[..5], [0.0, 8.0, 8.0, 2.0, 0.0]);
}

#[test]
fn two_products_share_a_scarce_component_in_turn_or_fairly() {
    let first_made = |allocation: &str| {
        let mut scenario = factory(4.0);
        scenario["stock"][2]["allocation"] = json!(allocation);
        push(&mut scenario, "products", json!({"id": "Trike"}));
        push(
            &mut scenario,
            "stock",
            json!({"site": "Store", "product": "Trike", "policy": base_stock(9.0), "production_time": 2}),
        );
        push(&mut scenario, "components", json!({"site": "Store", "product": "Trike", "component": "Frame"}));
        push(&mut scenario, "demand", json!({"site": "Store", "product": "Trike", "quantity": 9}));
        let trace = run(&scenario).1;
        let mut made = [0, 3].map(|row| trace.stock[row][3].arrived);
        made.sort_by(f64::total_cmp);
        (made, trace.stock[3][3].arrived)
    };
    // Four frames, for three bikes and nine trikes.
    assert_eq!(first_made("fair_share"), ([1.0, 3.0], 3.0));
    assert_ne!(first_made("listed").1, 3.0);
}
