//! Suppliers are as late as they have been.

use crate::shop::{each, plan, range, shop};
use echelon_buying::{Decision, ExceptionKind, FixedPolicies, OneThread, Planner, separate};
use echelon_model::{Date, Distribution, Scenario, Term, validate};
use pollster::block_on;
use serde_json::{Value, json};

fn days_ago(days: i64) -> Date {
    Date::new(2026, 1, 4).unwrap().plus(-days)
}

/// Twenty weekly orders of the first item, which are late by these days in turn.
fn receipts(days_late: &[i64]) -> Value {
    let receipt = |(week, late): (i64, &i64)| json!({"supplier": "Mill", "product": "0", "ordered": days_ago(7 * week), "received": days_ago(7 * week - 8 - late)});
    (4..24).zip(days_late.iter().cycle()).map(receipt).collect()
}

fn steady(days_late: &[i64], open_orders: Value) -> Scenario {
    shop(&[vec![70.0; 60]], |json| {
        (json["receipts"], json["open_orders"]) = (receipts(days_late), open_orders.clone());
        each(json, "stock", "opening", json!(100));
    })
}

fn open(due_days_ago: i64) -> Value {
    json!([{"site": "Shop", "product": "0", "quantity": 70, "arrives": days_ago(due_days_ago)}])
}

#[test]
fn a_supplier_who_is_always_a_week_late_is_planned_for_like_a_longer_lead_time() {
    let late = plan(&shop(&range(8, 80), |json| json["receipts"] = receipts(&[7])));
    let stated = plan(&shop(&range(8, 80), |json| json["lanes"][0]["lead_time"] = json!(15))).replenishment;
    let found = &late.replenishment;
    assert!(found.items.iter().zip(&stated.items).all(|(late, stated)| late.quantity == stated.quantity));
    assert_eq!(found.backtest.total, stated.backtest.total);
    let (supplier, order) = (&found.suppliers[0], &found.orders[0]);
    assert_eq!((supplier.stated_days, supplier.measured_days, supplier.on_time), (8.0, Some(15.0), Some(0.0)));
    assert!(supplier.extra_stock > 0.0 && found.lateness_summary("").unwrap().contains("Mill (15 days, not 8)"));
    // The purchase order still asks for the stated date, and every other study simulates the measured one.
    assert_eq!((order.arrives_in, order.expected_in()), (8, 15));
    assert_eq!(validate(&late.scenario).unwrap().stock()[0].supply.lead_time, Distribution::Constant(15.0));
    assert_eq!(plan(&late.scenario), late);
}

#[test]
fn an_erratic_supplier_takes_more_stock_than_one_as_late_on_average() {
    let [even, erratic] = [&[7][..], &[0, 14]].map(|late| plan(&steady(late, json!([]))).replenishment);
    assert!(erratic.items[0].maximum > even.items[0].maximum + 10.0, "{}", erratic.items[0].maximum);
    assert!((erratic.backtest.total.echelon.fill_rate - 0.95).abs() < 0.03);
}

#[test]
fn early_deliveries_shorten_only_a_lead_time_that_was_assumed() {
    let lead_days = |assumed: Value| {
        let scenario = shop(&[vec![70.0; 60]], |json| {
            (json["receipts"], json["stock"][0]["assumed"]) = (receipts(&[-5]), assumed.clone())
        });
        plan(&scenario).replenishment.items[0].lead_days
    };
    assert_eq!([json!([]), json!(["lead_time"])].map(lead_days), [8, 3]);
}

#[test]
fn a_lead_time_that_is_corrected_to_the_measured_one_is_not_counted_twice() {
    let (facts, mut decisions) = separate(steady(&[7], json!([])), FixedPolicies::Replace);
    decisions.apply(&Decision::SetTerm { rows: vec![0], term: Term::LeadTime, value: json!(15) }).unwrap();
    let corrected = block_on(Planner::new(facts, 1).finish(&decisions, &OneThread, |_| {})).unwrap();
    let item = &corrected.replenishment.items[0];
    assert_eq!((item.lead_days, item.days_late), (15, 0));
    assert_eq!(plan(&corrected.scenario).replenishment, corrected.replenishment);
}

#[test]
fn an_overdue_order_is_not_due_tomorrow() {
    let expected_on =
        |days_late: &[i64], overdue: i64| plan(&steady(days_late, open(overdue))).replenishment.items[0].receipts[0].0;
    // Of this supplier's orders, those that are three days late all come after ten.
    assert_eq!(expected_on(&[0, 10], 3), 7);
    // With no record, or beyond it, it takes as long again.
    assert_eq!([expected_on(&[], 9), expected_on(&[0], 100)], [10, 101]);
    let found = plan(&steady(&[], open(9))).replenishment;
    let overdue = found.exceptions.iter().find(|exception| exception.kind == ExceptionKind::Overdue).unwrap();
    assert!(overdue.reason.ends_with("The plan expects it on 14 Jan."), "{}", overdue.reason);
}

#[test]
fn orders_that_are_still_open_count_as_at_least_that_late() {
    let overdue: Value = [10, 17, 24].into_iter().map(|days| open(days)[0].take()).collect();
    let measured =
        |open_orders: Value| plan(&steady(&[0], open_orders)).replenishment.suppliers[0].measured_days.unwrap();
    assert_eq!(measured(json!([])), 8.0);
    assert!(measured(overdue) > 11.0);
    // One that has been open for half a year was forgotten.
    assert_eq!(measured(open(150)), 8.0);
}

#[test]
fn orders_to_a_late_supplier_are_not_placed_twice() {
    for days_late in [&[7][..], &[0, 0, 14], &[-3, 1, 30]] {
        let planned = plan(&steady(days_late, open(2)));
        assert!(!planned.replenishment.orders.is_empty());
        assert_eq!(plan(&planned.replenishment.placed_in(&planned.scenario)).replenishment.orders, []);
    }
}

#[test]
fn without_a_sound_receipt_punctuality_is_assumed_and_said() {
    let backwards = json!([{"supplier": "Mill", "product": "0", "ordered": days_ago(10), "received": days_ago(20)}]);
    let found = plan(&shop(&[vec![70.0; 60]], |json| json["receipts"] = backwards.clone())).replenishment;
    assert_eq!((found.suppliers[0].measured_days, found.items[0].lead_days), (None, 8));
    assert!(found.assumptions.iter().any(|sentence| sentence.contains("assumed to be on time")));
}
