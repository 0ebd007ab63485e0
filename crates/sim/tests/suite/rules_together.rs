//! Where two rules meet, worked out by hand. Day 1 is a Monday.

use crate::support::{add_warehouse, base_stock, column, days_with, min_max, push, run, shop, store};
use serde_json::{Value, json};

/// A second lane from the plant, as `express` or `backup`.
fn add_lane(scenario: &mut Value, role: &str, lead_time: u32) {
    push(scenario, "lanes", json!({"from": "Plant", "to": "Store", "lead_time": lead_time, role: true}));
}

#[test]
fn the_top_up_to_a_minimum_does_not_go_by_express() {
    let scenario = json!({
        "format": 1, "days": 364, "warm_up_days": 28,
        "products": [{"id": "P", "price": 8, "unit_cost": 3}],
        "sites": [{"id": "Plant", "role": "supplier"},
                  {"id": "Depot", "role": "warehouse", "handling_cost": 0.1, "fixed_cost_per_day": 10}],
        "lanes": [{"from": "Plant", "to": "Depot", "lead_time": 6, "cost_per_unit": 0.5},
                  {"from": "Plant", "to": "Depot", "lead_time": 1, "cost_per_unit": 10, "express": true}],
        "stock": [{"site": "Depot", "product": "P", "policy": min_max(160.0, 300.0), "holding_cost": 0.2,
                   "order_cost": 30, "express_level": 20}],
        "demand": [{"site": "Depot", "product": "P", "quantity": 20}],
        "deliveries": [{"from": "Plant", "to": "Depot", "min_value": 840}]
    });
    let (outcome, _) = run(&scenario);
    assert_eq!((outcome.cost.total.round(), outcome.units_by_lane[1]), (45_188.0, 0.0));
}

#[test]
fn the_top_up_to_a_minimum_does_not_go_by_an_idle_backup() {
    let mut scenario = shop(2, json!({"policy": base_stock(100.0)}), json!({"lead_time": 1}));
    add_lane(&mut scenario, "backup", 1);
    scenario["deliveries"] = json!([{"from": "Plant", "to": "Store", "min_value": 200}]);
    assert_eq!(run(&scenario).0.units_by_lane, [50.0, 0.0]);
}

#[test]
fn a_product_with_several_lanes_is_topped_up_only_on_its_own_review_days() {
    let mut scenario = shop(3, json!({"policy": base_stock(100.0), "review_on": ["friday"]}), json!({}));
    add_lane(&mut scenario, "backup", 1);
    push(&mut scenario, "products", json!({"id": "Q", "unit_cost": 4}));
    push(&mut scenario, "stock", json!({"site": "Store", "product": "Q", "policy": base_stock(100.0)}));
    push(&mut scenario, "demand", json!({"site": "Store", "product": "Q", "quantity": 10}));
    scenario["deliveries"] = json!([{"from": "Plant", "to": "Store", "min_value": 200}]);
    assert_eq!(days_with(&scenario, |day| day.ordered), []);
}

#[test]
fn a_minimum_that_is_met_leaves_a_sources_share_of_an_order_alone() {
    let mut scenario = shop(1, json!({"policy": base_stock(100.0), "min_order": 10}), json!({"share": 1}));
    push(&mut scenario, "sites", json!({"id": "Mill", "role": "supplier"}));
    push(&mut scenario, "lanes", json!({"from": "Mill", "to": "Store", "share": 1}));
    scenario["deliveries"] = json!([{"from": "Plant", "to": "Store", "min_value": 1}]);
    assert_eq!(run(&scenario).0.units_by_lane, [5.0, 5.0]);
}

#[test]
fn an_express_order_that_waits_for_monday_is_not_placed_again() {
    let stock = json!({"policy": base_stock(-1000.0), "opening": 60, "express_level": 20});
    let mut scenario = shop(7, stock, json!({}));
    add_lane(&mut scenario, "express", 1);
    scenario["lanes"][1]["working_days"] = json!(true);
    assert_eq!(days_with(&scenario, |day| day.ordered_by_express), [(5, 10.0), (6, 10.0), (7, 10.0)]);
}

#[test]
fn a_supplier_at_its_limit_sends_older_debts_before_new_orders() {
    let mut scenario = shop(2, json!({"policy": base_stock(50.0)}), json!({"lead_time": 1}));
    add_warehouse(&mut scenario, "Depot", "Plant", 1, 30.0, 0.0);
    scenario["sites"][0]["daily_limit"] = json!(10);
    assert_eq!(column(&run(&scenario).1, 1, |day| day.arrived), [0.0, 10.0, 10.0]);
}

#[test]
fn an_open_order_waits_at_a_closed_door() {
    let mut scenario = shop(9, json!({"policy": base_stock(-1000.0)}), json!({}));
    scenario["closures"] = json!([{"site": "Store", "weekdays": ["saturday", "sunday"]}]);
    scenario["open_orders"] = json!([{"site": "Store", "product": "P", "quantity": 40, "arrives": 6}]);
    assert_eq!(days_with(&scenario, |day| day.arrived), [(8, 40.0)]);
}

#[test]
fn an_open_order_costs_as_much_in_transit_beside_a_backup() {
    let mut scenario = shop(5, json!({"policy": base_stock(-1000.0)}), json!({"holding_cost": 1}));
    add_lane(&mut scenario, "backup", 1);
    scenario["open_orders"] = json!([{"site": "Store", "product": "P", "quantity": 40, "arrives": 4}]);
    assert_eq!(run(&scenario).0.cost.holding, 120.0);
}

#[test]
fn unsold_goods_have_earned_no_price_break_beside_a_backup() {
    let mut scenario = shop(1, json!({"policy": min_max(0.0, 100.0), "opening": 0}), json!({}));
    add_lane(&mut scenario, "backup", 1);
    scenario["price_breaks"] = json!([{"product": "P", "quantity": 100, "unit_cost": 3}]);
    assert_eq!(run(&scenario).0.cost.purchase, 30.0);
}

#[test]
fn levels_fall_by_the_sales_that_will_be_lost_beside_a_backup() {
    let stock = json!({"policy": base_stock(60.0), "opening": 0, "follows_forecast": true});
    let mut scenario = store(9, stock, json!({"lead_time": 4}), json!({"quantity": 10, "shortage": "lose_units"}));
    let alone = days_with(&scenario, |day| day.ordered);
    add_lane(&mut scenario, "backup", 1);
    assert!(alone[0].1 < 60.0);
    assert_eq!(days_with(&scenario, |day| day.ordered), alone);
}

#[test]
fn customers_who_wait_from_the_start_are_charged_from_day_1() {
    let demand = json!({"quantity": 0, "backorders": 5, "backorder_cost": 1});
    assert_eq!(
        run(&store(3, json!({"policy": base_stock(0.0)}), json!({"lead_time": 9}), demand)).0.cost.shortage,
        15.0
    );
}

#[test]
fn a_supplier_serves_its_own_customers_who_wait_from_the_start() {
    let mut scenario = store(3, json!({"policy": base_stock(0.0)}), json!({}), json!({"quantity": 0}));
    push(&mut scenario, "sites", json!({"id": "Buyer", "role": "customer"}));
    push(&mut scenario, "lanes", json!({"from": "Plant", "to": "Buyer"}));
    push(&mut scenario, "demand", json!({"site": "Buyer", "product": "P", "quantity": 1, "backorders": 5}));
    assert_eq!(run(&scenario).0.units_sold, 8.0);
}

#[test]
fn the_trace_shows_scrap_on_its_day_in_the_warm_up_and_after_it() {
    let mut scenario = shop(4, json!({"policy": base_stock(0.0), "opening": 100}), json!({}));
    (scenario["products"][0]["shelf_life"], scenario["warm_up_days"]) = (json!(3), json!(2));
    (scenario["start"], scenario["lots"]) =
        (json!("2027-01-04"), json!([{"site": "Store", "product": "P", "quantity": 35, "expires": "2027-01-03"}]));
    assert_eq!(days_with(&scenario, |day| day.wasted), [(2, 15.0), (3, 55.0)]);
}
