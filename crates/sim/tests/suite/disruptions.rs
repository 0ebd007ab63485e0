//! Events, several sources and fair shares, in small cases worked out on paper.

use crate::support::{add_warehouse, base_stock, column, network, push, run, store};
use echelon_sim::{Draws, RandomStreams, Simulator};
use serde_json::{Value, json};

fn shop(level: f64, lead_time: u32, demand: Value) -> Value {
    store(10, json!({"policy": base_stock(level)}), json!({"lead_time": lead_time}), demand)
}

fn with_event(mut scenario: Value, event: Value) -> Value {
    scenario["events"] = json!([event]);
    scenario
}

fn plant_down() -> Value {
    json!({"kind": "site_down", "site": "Plant", "first_day": 3, "days": 4})
}

fn shipments(scenario: &Value) -> Vec<(u32, Option<usize>, f64)> {
    run(scenario).1.shipments.iter().map(|shipment| (shipment.sent_on, shipment.lane, shipment.units)).collect()
}

fn add_source(scenario: &mut Value, lane: Value) {
    push(scenario, "sites", json!({"id": "Other", "role": "supplier"}));
    push(scenario, "lanes", lane);
}

#[test]
fn a_supplier_that_is_down_ships_nothing_and_then_catches_up() {
    let lane_closed = json!({"kind": "lane_closed", "from": "Plant", "first_day": 3, "days": 4});
    for event in [plant_down(), lane_closed] {
        let scenario = with_event(shop(6.0, 1, json!({"quantity": 2})), event);
        let sent: Vec<(u32, f64)> = shipments(&scenario).into_iter().map(|(day, _, units)| (day, units)).collect();
        assert_eq!(sent, [(1, 2.0), (2, 2.0), (7, 10.0), (8, 2.0), (9, 2.0), (10, 2.0)]);
        let (outcome, trace) = run(&scenario);
        assert_eq!(
            column(&trace, 0, |day| day.on_hand - day.owed),
            [6.0, 4.0, 4.0, 4.0, 2.0, 0.0, -2.0, -4.0, 4.0, 4.0, 4.0]
        );
        assert_eq!((outcome.service.units_short, outcome.stock[0].supply.units_short), (4.0, 8.0));
    }
}

#[test]
fn a_warehouse_that_is_down_keeps_its_stock_from_customers_and_sites() {
    let mut scenario = shop(50.0, 1, json!({"quantity": 2, "shortage": "lose_units"}));
    add_warehouse(&mut scenario, "Branch", "Store", 1, 9.0, 9.0);
    push(&mut scenario, "demand", json!({"site": "Branch", "product": "P", "quantity": 1}));
    let (outcome, trace) =
        run(&with_event(scenario, json!({"kind": "site_down", "site": "Store", "first_day": 3, "days": 2})));
    assert_eq!(column(&trace, 0, |day| day.sent_to_sites)[1..7], [1.0, 1.0, 0.0, 0.0, 3.0, 1.0]);
    assert_eq!(outcome.units_sold, 30.0 - 4.0);
}

#[test]
fn a_slower_lane_delays_only_what_leaves_meanwhile() {
    let slower = json!({"kind": "lane_slower", "site": "Store", "first_day": 2, "days": 1, "extra_days": 5});
    let arrivals: Vec<u32> = run(&with_event(shop(20.0, 1, json!({"quantity": 2})), slower))
        .1
        .shipments
        .iter()
        .map(|shipment| shipment.arrives_on)
        .collect();
    assert_eq!(arrivals[..3], [2, 8, 4]);
}

#[test]
fn surges_and_patterns_multiply_demand_and_keep_it_whole() {
    let mut scenario = with_event(
        shop(99.0, 1, json!({"quantity": 3})),
        json!({"kind": "demand", "first_day": 2, "days": 2, "factor": 1.5}),
    );
    scenario["patterns"] = json!([{"cycle_days": 8, "factors": [1, 1, 0, 2]}]);
    assert_eq!(
        column(&run(&scenario).1, 0, |day| day.asked_by_customers)[1..],
        [3.0, 5.0, 4.0, 3.0, 0.0, 0.0, 6.0, 6.0, 3.0, 3.0]
    );
}

#[test]
fn a_random_event_goes_on_for_its_share_of_the_days() {
    let event = json!({"kind": "site_down", "site": "Plant", "days": 5, "chance": 0.05});
    let network = network(&with_event(
        store(50_000, json!({"policy": base_stock(9.0)}), json!({}), json!({"quantity": 1})),
        event,
    ));
    let days = Simulator::new(&network, &network.valid().scenario().policies()).timeline(&Draws::new(
        &network,
        RandomStreams::new(1),
        0,
    ));
    // Five days on for every 19 that it waits.
    let share = days.iter().filter(|day| day.has_event).count() as f64 / 50_000.0;
    assert!((share - 5.0 / 24.0).abs() < 0.012, "{share}");
}

#[test]
fn a_need_of_six_with_two_sources_orders_six_in_all() {
    let mut scenario = shop(30.0, 1, json!({"quantity": 6}));
    scenario["lanes"][0]["share"] = json!(2);
    add_source(&mut scenario, json!({"from": "Other", "to": "Store", "share": 1, "lead_time": 3, "cost_per_unit": 1}));
    assert_eq!(shipments(&scenario)[..2], [(1, Some(0), 4.0), (1, Some(1), 2.0)]);
    let (outcome, trace) = run(&scenario);
    assert_eq!(column(&trace, 0, |day| day.arrived)[..6], [0.0, 0.0, 4.0, 4.0, 6.0, 6.0]);
    assert_eq!(
        (outcome.units_by_lane, outcome.cost.transport, outcome.stock[0].supply.orders),
        (vec![40.0, 20.0], 20.0, 10.0)
    );
    // Single units cannot be split, so they take turns.
    (scenario["demand"][0]["quantity"], scenario["days"]) = (json!(1), json!(30));
    assert_eq!(run(&scenario).0.units_by_lane, [20.0, 10.0]);
}

#[test]
fn a_backup_takes_the_orders_only_while_the_first_source_is_down() {
    let mut scenario = with_event(shop(6.0, 1, json!({"quantity": 2})), plant_down());
    add_source(&mut scenario, json!({"from": "Other", "to": "Store", "backup": true, "lead_time": 0}));
    let by_backup: Vec<u32> =
        shipments(&scenario).into_iter().filter(|shipment| shipment.1 == Some(1)).map(|shipment| shipment.0).collect();
    assert_eq!((by_backup, run(&scenario).0.service.units_short), (vec![3, 4, 5, 6], 0.0));
}

#[test]
fn a_customer_turns_to_its_backup_or_waits_for_its_supplier() {
    let mut scenario =
        with_event(shop(50.0, 1, json!({"site": "Buyer", "quantity": 2, "backorder_cost": 1})), plant_down());
    push(&mut scenario, "sites", json!({"id": "Buyer", "role": "customer"}));
    push(&mut scenario, "lanes", json!({"from": "Plant", "to": "Buyer"}));
    let alone = run(&scenario).0;
    assert_eq!((alone.service.units_short, alone.cost.shortage, alone.units_sold), (8.0, 2.0 + 4.0 + 6.0 + 8.0, 20.0));
    push(&mut scenario, "lanes", json!({"from": "Store", "to": "Buyer", "backup": true}));
    scenario["targets"] = json!([{"measure": "order_fill_rate", "site": "Store", "min": 1}, {"measure": "order_fill_rate", "site": "Buyer", "min": 1}]);
    let backed = run(&scenario).0;
    assert_eq!((backed.service.units_short, &backed.units_by_lane[1..]), (0.0, &[12.0, 8.0][..]));
    assert_eq!((backed.targets[0].asked, backed.targets[1].asked), (4.0, 10.0));
}

#[test]
fn two_orders_of_ten_against_a_stock_of_ten() {
    for (allocation, shares) in [("listed", [10.0, 0.0]), ("fair_share", [5.0, 5.0])] {
        let mut of_sites = store(
            1,
            json!({"policy": base_stock(10.0), "allocation": allocation}),
            json!({"lead_time": 9}),
            json!({"quantity": 0}),
        );
        let mut of_customers = of_sites.clone();
        for id in ["A", "B"] {
            add_warehouse(&mut of_sites, id, "Store", 1, 10.0, 0.0);
            push(&mut of_customers, "sites", json!({"id": id, "role": "customer"}));
            push(&mut of_customers, "lanes", json!({"from": "Store", "to": id}));
            push(&mut of_customers, "demand", json!({"site": id, "product": "P", "quantity": 10}));
        }
        assert_eq!(run(&of_sites).0.units_by_lane[1..], shares);
        assert_eq!(run(&of_customers).0.units_by_lane[1..], shares);
    }
}

#[test]
fn an_unrelated_site_with_its_own_events_leaves_the_others_draws_alone() {
    let random =
        |site: &str| json!({"kind": "lane_closed", "site": site, "days": {"poisson": {"mean": 2}}, "chance": 0.3});
    let alone = with_event(
        store(
            60,
            json!({"policy": base_stock(20.0)}),
            json!({"lead_time": {"poisson": {"mean": 2}}}),
            json!({"quantity": {"poisson": {"mean": 5}}}),
        ),
        random("Store"),
    );
    let mut joined = alone.clone();
    add_warehouse(&mut joined, "Far", "Plant", 2, 9.0, 9.0);
    joined["demand"]
        .as_array_mut()
        .unwrap()
        .insert(0, json!({"site": "Far", "product": "P", "quantity": {"poisson": {"mean": 5}}}));
    joined["events"].as_array_mut().unwrap().insert(0, random("Far"));
    assert_eq!(run(&joined).1.stock[0], run(&alone).1.stock[0]);
}
