//! Small cases whose results were worked out on paper.

use crate::support::{add_warehouse, base_stock, column, min_max, push, run, store};
use serde_json::json;

#[test]
fn a_long_lead_time_never_lifts_the_position_above_the_top() {
    let (outcome, trace) =
        run(&store(100, json!({"policy": min_max(20.0, 50.0)}), json!({"lead_time": 30}), json!({"quantity": 5})));
    assert!(trace.stock[0].iter().all(|day| day.position <= 50.0));
    // The position falls from 50 to 20 every six days.
    assert_eq!(outcome.stock[0].supply.orders, 16.0);
    assert_eq!(outcome.stock[0].supply.units, 16.0 * 30.0);
}

#[test]
fn small_batches_keep_up_with_large_demand() {
    let policy = json!({"fixed_quantity": {"reorder_point": 20, "quantity": 5}});
    let (outcome, trace) = run(&store(4, json!({"policy": policy}), json!({"lead_time": 1}), json!({"quantity": 20})));
    assert_eq!(column(&trace, 0, |day| day.ordered), [0.0, 20.0, 20.0, 20.0, 20.0]);
    assert_eq!(outcome.service.units_short, 0.0);
}

#[test]
fn three_packs_of_a_third_make_a_unit() {
    let stock = json!({"policy": base_stock(1.0), "pack_size": 1.0 / 3.0});
    let (outcome, _) = run(&store(30, stock, json!({"lead_time": 0}), json!({"quantity": 1})));
    assert!((outcome.stock[0].supply.units - 30.0).abs() < 1e-3, "{}", outcome.stock[0].supply.units);
    assert_eq!(outcome.stock[0].supply.orders, 30.0);
}

#[test]
fn orders_are_raised_to_the_minimum_then_to_whole_packs() {
    let order = |need: f64, min_order: f64| {
        let stock = json!({"policy": base_stock(need), "opening": 0, "pack_size": 12, "min_order": min_order});
        run(&store(1, stock, json!({"lead_time": 5}), json!({"quantity": 0}))).1.stock[0][0].ordered
    };
    assert_eq!([order(13.0, 0.0), order(12.0, 0.0), order(1.0, 25.0), order(0.0, 25.0)], [24.0, 12.0, 36.0, 0.0]);
}

#[test]
fn seven_in_stock_against_an_order_of_ten() {
    for (shortage, lost, owed, left, cost) in
        [("lose_units", 3.0, 0.0, 0.0, 6.0), ("lose_order", 10.0, 0.0, 7.0, 20.0), ("backorder", 0.0, 3.0, 0.0, 15.0)]
    {
        let demand = json!({"quantity": 10, "shortage": shortage, "lost_cost": 2, "backorder_cost": 5});
        let (outcome, trace) = run(&store(1, json!({"policy": base_stock(7.0)}), json!({"lead_time": 5}), demand));
        let day = trace.stock[0][1];
        assert_eq!((day.lost, day.owed, day.on_hand, outcome.cost.shortage), (lost, owed, left, cost), "{shortage}");
        assert_eq!(outcome.service.orders_short, 1.0);
    }
}

#[test]
fn three_empty_tiers_fill_up() {
    let mut scenario =
        store(4, json!({"policy": base_stock(30.0), "opening": 0}), json!({"lead_time": 1}), json!({"quantity": 0}));
    add_warehouse(&mut scenario, "Middle", "Store", 1, 20.0, 0.0);
    add_warehouse(&mut scenario, "End", "Middle", 1, 10.0, 0.0);
    let (_, trace) = run(&scenario);
    assert_eq!(trace.stock[0][0].ordered, 60.0);
    assert_eq!(column(&trace, 0, |day| day.on_hand), [0.0, 30.0, 30.0, 30.0, 30.0]);
    assert_eq!(column(&trace, 1, |day| day.on_hand), [0.0, 0.0, 20.0, 20.0, 20.0]);
    assert_eq!(column(&trace, 2, |day| day.on_hand), [0.0, 0.0, 0.0, 10.0, 10.0]);
}

#[test]
fn lead_time_zero_balances_in_units_and_in_cost() {
    let lane = json!({"lead_time": 0, "cost_per_unit": 0.5, "cost_per_shipment": 3, "holding_cost": 9});
    let mut scenario = store(
        5,
        json!({"policy": base_stock(0.0), "holding_cost": 1}),
        lane,
        json!({"quantity": 8, "backorder_cost": 7}),
    );
    scenario["sites"][1]["handling_cost"] = json!(0.25);
    scenario["charge_goods_on"] = json!("purchase");
    let (outcome, trace) = run(&scenario);
    assert!(trace.stock[0][1..].iter().all(|day| (day.arrived, day.sent_to_customers, day.on_hand) == (8.0, 8.0, 0.0)));
    let cost = outcome.cost;
    assert_eq!(
        (cost.holding, cost.shortage, cost.transport, cost.handling, cost.purchase),
        (0.0, 0.0, 35.0, 20.0, 160.0)
    );
    assert_eq!((cost.total, outcome.revenue), (215.0, 400.0));
    assert_eq!(outcome.service.units_short, 40.0, "goods that arrive after the customer asked are late");
}

#[test]
fn old_debts_to_sites_go_before_new_orders_in_the_order_of_lanes() {
    let stock = json!({"policy": min_max(-100.0, 0.0), "opening": 15});
    let mut scenario = store(1, stock, json!({"lead_time": 9}), json!({"quantity": 0}));
    add_warehouse(&mut scenario, "First", "Store", 1, 10.0, 0.0);
    add_warehouse(&mut scenario, "Second", "Store", 1, 10.0, 0.0);
    scenario["lanes"].as_array_mut().unwrap().swap(1, 2);
    let (outcome, trace) = run(&scenario);
    assert_eq!((trace.stock[1][1].on_hand, trace.stock[2][1].on_hand, trace.stock[0][1].owed), (5.0, 10.0, 5.0));
    assert_eq!((outcome.stock[0].service.units_short, outcome.stock[0].service.orders_short), (5.0, 1.0));
}

#[test]
fn reviews_and_demand_keep_their_calendars_through_the_warm_up() {
    let demand = json!({"quantity": {"replay": [1, 0, 4]}, "every": 2, "first_day": 1});
    let stock = json!({"policy": base_stock(10.0), "review_every": 3, "order_cost": 1});
    let mut scenario = store(5, stock, json!({"lead_time": 0.2}), demand);
    scenario["warm_up_days"] = json!(4);
    let (outcome, trace) = run(&scenario);
    assert_eq!(column(&trace, 0, |day| day.asked_by_customers), [0.0, 1.0, 0.0, 0.0, 0.0, 4.0, 0.0, 1.0, 0.0, 0.0]);
    assert_eq!(column(&trace, 0, |day| day.ordered), [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 4.0, 0.0, 0.0, 1.0]);
    assert_eq!((outcome.service.orders, outcome.cost.ordering), (2.0, 2.0));
    assert_eq!(outcome.stock[0].mean_on_hand, (6.0 + 6.0 + 9.0 + 9.0 + 9.0) / 5.0);
}

#[test]
fn a_supplier_can_serve_a_customer_directly_in_one_shipment_a_day() {
    let mut scenario = store(3, json!({"policy": base_stock(0.0)}), json!({}), json!({"quantity": 0}));
    push(&mut scenario, "sites", json!({"id": "Shop", "role": "customer"}));
    push(&mut scenario, "lanes", json!({"from": "Plant", "to": "Shop", "cost_per_shipment": 100, "cost_per_unit": 1}));
    push(&mut scenario, "demand", json!({"site": "Shop", "product": "P", "quantity": 2}));
    push(&mut scenario, "demand", json!({"site": "Shop", "product": "P", "quantity": 3}));
    scenario["charge_goods_on"] = json!("purchase");
    let (outcome, _) = run(&scenario);
    assert_eq!((outcome.cost.transport, outcome.cost.purchase, outcome.service.units_short), (315.0, 60.0, 0.0));
}

#[test]
fn tenths_add_up_exactly() {
    let demand = json!({"quantity": 0.1, "shortage": "lose_order"});
    let (outcome, trace) = run(&store(3, json!({"policy": base_stock(0.3)}), json!({"lead_time": 9}), demand));
    assert_eq!((outcome.service.orders_short, trace.stock[0][3].on_hand), (0.0, 0.0));
}

#[test]
fn a_flow_of_thirty_million_a_day_loses_no_unit() {
    let stock = json!({"policy": base_stock(60_000_003.0)});
    let (outcome, _) = run(&store(200, stock, json!({"lead_time": 2}), json!({"quantity": 30_000_001})));
    assert_eq!((outcome.units_sold, outcome.service.units_short), (6_000_000_200.0, 0.0));
    assert_eq!(outcome.stock[0].mean_on_hand, (30_000_002.0 + 199.0) / 200.0);
}

#[test]
fn an_unrelated_site_leaves_the_draws_of_the_others_alone() {
    let (lane, demand) =
        (json!({"lead_time": {"poisson": {"mean": 3}}}), json!({"quantity": {"gamma": {"mean": 5, "sd": 4}}}));
    let mut scenario = store(60, json!({"policy": min_max(10.0, 30.0)}), lane, demand.clone());
    let (_, alone) = run(&scenario);
    add_warehouse(&mut scenario, "Other", "Plant", 2, 10.0, 0.0);
    push(&mut scenario, "demand", json!({"site": "Other", "product": "P", "quantity": demand["quantity"]}));
    for table in ["lanes", "stock", "demand"] {
        scenario[table].as_array_mut().unwrap().reverse();
    }
    let (_, together) = run(&scenario);
    assert_eq!(alone.stock[0], together.stock[1]);
    assert_ne!(column(&together, 0, |day| day.asked_by_customers), column(&together, 1, |day| day.asked_by_customers));
}
