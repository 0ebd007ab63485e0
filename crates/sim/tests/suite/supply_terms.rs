//! Calendars, shared deliveries, limits and dated stock, worked out by hand. Day 1 is a Monday.

use crate::support::{base_stock, column, days_with, push, run, shop, store};
use serde_json::{Value, json};

#[test]
fn reviews_keep_their_weekdays_whatever_the_start_and_the_warm_up() {
    let mut scenario = shop(9, json!({"policy": base_stock(100.0), "review_on": ["tuesday", "friday"]}), json!({}));
    assert_eq!(days_with(&scenario, |day| day.ordered), [(2, 20.0), (5, 30.0), (9, 40.0)]);
    // A Thursday, so the first day of the warm-up is a Tuesday.
    (scenario["start"], scenario["warm_up_days"]) = (json!("2027-01-07"), json!(2));
    assert_eq!(days_with(&scenario, |day| day.ordered), [(1, 10.0), (4, 30.0), (8, 40.0), (11, 30.0)]);
}

#[test]
fn working_days_skip_the_weekend_and_a_closed_site_neither_receives_nor_sells() {
    let stock = json!({"policy": base_stock(100.0), "review_on": ["thursday"]});
    let mut scenario = shop(10, stock, json!({"lead_time": 2}));
    assert_eq!(days_with(&scenario, |day| day.arrived), [(6, 40.0)]);
    scenario["lanes"][0]["working_days"] = json!(true);
    assert_eq!(days_with(&scenario, |day| day.arrived), [(8, 40.0)]);
    scenario["closures"] = json!([{"site": "Store", "weekdays": ["monday"]}]);
    assert_eq!(days_with(&scenario, |day| day.arrived), [(9, 30.0)]);
    assert_eq!(run(&scenario).0.service.units, 80.0);
}

#[test]
fn orders_rise_ahead_of_a_suppliers_closure_so_that_nothing_is_short() {
    let mut scenario = shop(20, json!({"policy": base_stock(20.0)}), json!({"lead_time": 2}));
    scenario["start"] = json!("2027-01-04");
    scenario["closures"] = json!([{"site": "Plant", "from": "2027-01-13", "until": "2027-01-17"}]);
    let (outcome, trace) = run(&scenario);
    assert_eq!(column(&trace, 0, |day| day.ordered)[8..10], [10.0, 60.0]);
    assert_eq!(column(&trace, 0, |day| day.arrived)[11..18], [60.0, 0.0, 0.0, 0.0, 0.0, 0.0, 10.0]);
    assert_eq!(outcome.service.units_short, 0.0);
}

#[test]
fn with_a_start_twelve_factors_are_the_real_months() {
    let mut scenario = shop(3, json!({"policy": base_stock(100.0)}), json!({}));
    scenario["start"] = json!("2027-02-27");
    scenario["patterns"] = json!([{"cycle_days": 365, "factors": [1, 2, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1]}]);
    assert_eq!(days_with(&scenario, |day| day.asked_by_customers), [(1, 20.0), (2, 20.0), (3, 30.0)]);
}

#[test]
fn a_supplier_ships_no_more_than_its_limit_and_catches_up() {
    let mut scenario = shop(4, json!({"policy": base_stock(40.0), "opening": 10}), json!({"lead_time": 1}));
    scenario["sites"][0]["daily_limit"] = json!(18);
    assert_eq!(days_with(&scenario, |day| day.arrived), [(1, 18.0), (2, 18.0), (3, 14.0), (4, 10.0)]);
}

/// With a second product that sells 30 a day.
fn two_products(delivery: Value) -> Value {
    let mut scenario = shop(4, json!({"policy": base_stock(100.0), "review_every": 2}), json!({"lead_time": 1}));
    push(&mut scenario, "products", json!({"id": "Q", "unit_cost": 4, "size": 2}));
    push(
        &mut scenario,
        "stock",
        json!({"site": "Store", "product": "Q", "policy": base_stock(100.0), "review_every": 2}),
    );
    push(&mut scenario, "demand", json!({"site": "Store", "product": "Q", "quantity": 30}));
    scenario["deliveries"] = json!([delivery]);
    scenario
}

#[test]
fn products_share_a_delivery_and_fill_its_vehicles_by_size() {
    let cost = |delivery: Value| run(&two_products(delivery)).0.cost.transport;
    assert_eq!(cost(json!({"from": "Plant", "to": "Store", "cost": 100})), 200.0);
    // Each load is 20 + 2 × 60.
    assert_eq!(cost(json!({"from": "Plant", "to": "Store", "cost": 100, "vehicle_capacity": 70})), 400.0);
    assert_eq!(cost(json!({"from": "Plant", "to": "Store", "cost": 100, "vehicle_capacity": 69})), 600.0);
}

#[test]
fn an_order_under_the_minimum_gets_the_same_further_days_of_each_product() {
    let trace = run(&two_products(json!({"from": "Plant", "to": "Store", "min_value": 480}))).1;
    let sent: Vec<_> = trace.shipments.iter().filter(|sent| sent.sent_on == 2).map(|sent| sent.units).collect();
    assert_eq!(sent, [30.0, 90.0]);
}

#[test]
fn a_price_break_applies_to_the_whole_of_an_order_that_reaches_it() {
    let purchase = |review_every: u32| {
        let mut scenario = shop(6, json!({"policy": base_stock(100.0), "review_every": review_every}), json!({}));
        scenario["price_breaks"] =
            json!([{"product": "P", "quantity": 30, "unit_cost": 3}, {"product": "P", "quantity": 60, "unit_cost": 2}]);
        run(&scenario).0.cost.purchase
    };
    assert_eq!([2, 3, 6].map(purchase), [240.0, 180.0, 120.0]);
}

#[test]
fn dated_opening_stock_is_sold_first_and_scrapped_on_its_last_day() {
    let mut scenario = shop(4, json!({"policy": base_stock(0.0), "opening": 80}), json!({}));
    (scenario["products"][0]["shelf_life"], scenario["products"][0]["waste_cost"]) = (json!(30), json!(2));
    scenario["start"] = json!("2027-01-04");
    scenario["lots"] = json!([{"site": "Store", "product": "P", "quantity": 35, "expires": "2027-01-05"}]);
    let (outcome, trace) = run(&scenario);
    assert_eq!(column(&trace, 0, |day| day.on_hand), [80.0, 70.0, 45.0, 35.0, 25.0]);
    assert_eq!(outcome.cost.waste, 30.0);
}

#[test]
fn a_late_unit_is_charged_once_however_long_it_waits() {
    let stock = json!({"policy": base_stock(0.0), "opening": 4});
    assert_eq!(
        run(&store(3, stock, json!({"lead_time": 9}), json!({"quantity": 10, "late_cost": 2}))).0.cost.shortage,
        52.0
    );
}
