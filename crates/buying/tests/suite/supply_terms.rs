//! Today's orders under a supplier's terms. Each item sells seventy a week, and a level covers 14 days.

use crate::shop::{each, plan, range, shop};
use echelon_buying::Replenishment;
use serde_json::{Value, json};

fn with_stock(on_hand: &[f64], change: impl Fn(&mut Value)) -> Replenishment {
    let scenario = shop(&vec![vec![70.0; 52]; on_hand.len()], |json| {
        on_hand.iter().enumerate().for_each(|(row, units)| json["stock"][row]["opening"] = json!(units));
        change(json);
    });
    plan(&scenario).replenishment
}

fn quantities(list: &Replenishment) -> Vec<f64> {
    list.items.iter().map(|item| item.quantity).collect()
}

#[test]
fn an_order_is_topped_up_to_the_minimum_with_what_is_needed_soonest_and_says_so() {
    let (on_hand, alone) = ([100.0, 160.0, 900.0], quantities(&with_stock(&[100.0, 160.0, 900.0], |_| {})));
    assert!(alone[0] > 0.0 && alone[1..] == [0.0, 0.0], "{alone:?}");
    let list =
        with_stock(&on_hand, |json| json["deliveries"] = json!([{"from": "Mill", "to": "Shop", "min_value": 400}]));
    let topped = quantities(&list);
    assert!((200.0..204.0).contains(&topped.iter().sum::<f64>()) && topped[2] == 0.0, "{topped:?}");
    assert!((on_hand[0] + topped[0] - on_hand[1] - topped[1]).abs() <= 3.0, "{topped:?}");
    assert!(list.top_ups[0].contains("topped up to its minimum"), "{:?}", list.top_ups);
}

#[test]
fn a_vehicle_that_is_over_half_full_is_filled_and_an_emptier_one_is_not() {
    let alone = quantities(&with_stock(&[100.0], |_| {}))[0];
    let with_room = |room: f64| {
        let terms = json!([{"from": "Mill", "to": "Shop", "vehicle_capacity": room}]);
        with_stock(&[100.0], |json| json["deliveries"] = terms.clone()).items.remove(0)
    };
    assert!((alone + 9.0..=alone + 12.0).contains(&with_room(alone + 12.0).quantity));
    // The backtest fills its vehicles too, so the margin that it finds need not be the one without vehicles.
    let emptier = with_room(3.0 * alone);
    assert!(emptier.suggested > 0.0 && (emptier.quantity, emptier.top_up) == (emptier.suggested, 0.0));
}

#[test]
fn an_order_covers_a_coming_closure_and_takes_its_price_break() {
    let usual = quantities(&with_stock(&[100.0], |_| {}))[0];
    let list = with_stock(&[100.0], |json| {
        json["closures"] = json!([{"site": "Mill", "from": "2026-01-10", "until": "2026-01-24"}]);
    });
    // The next order leaves 14 days late.
    assert!((list.orders[0].quantity - usual - 140.0).abs() < 3.0, "{usual} {:?}", quantities(&list));
    let breaks = json!([{"product": "0", "quantity": 100, "unit_cost": 1.5}]);
    let order = with_stock(&[100.0], |json| json["price_breaks"] = breaks.clone()).orders.remove(0);
    assert!(order.quantity >= 100.0 && order.unit_cost == Some(1.5), "{order:?}");
}

#[test]
fn what_cannot_wait_goes_by_express() {
    let list = with_stock(&[5.0], |json| {
        json["lanes"]
            .as_array_mut()
            .unwrap()
            .push(json!({"from": "Mill", "to": "Shop", "lead_time": 1, "express": true}));
        each(json, "stock", "express_level", json!(80));
    });
    let express: Vec<f64> = list.orders.iter().filter(|order| order.is_express).map(|order| order.quantity).collect();
    assert_eq!((express, list.orders.len()), (vec![75.0], 2));
}

#[test]
fn the_backtest_scraps_what_would_have_expired() {
    let wasted = |life: Value| {
        let scenario = shop(&range(8, 104), |json| each(json, "products", "shelf_life", life.clone()));
        plan(&scenario).replenishment.backtest.total.echelon.units_wasted
    };
    assert_eq!(wasted(json!(null)), None);
    assert!(wasted(json!(10)).unwrap() > wasted(json!(30)).unwrap());
}

#[test]
fn heavy_waste_is_told_with_a_service_that_scraps_less() {
    // A promotion sells ten times the usual, at no fixed interval.
    let spiky: Vec<f64> = (0..104_u32).map(|week| if week * week % 11 == 3 { 700.0 } else { 70.0 }).collect();
    let warning = |life: u32| {
        let scenario = shop(std::slice::from_ref(&spiky), |json| each(json, "products", "shelf_life", json!(life)));
        plan(&scenario).replenishment.backtest.waste_warning()
    };
    let said = warning(14).unwrap();
    assert!(said.contains("past their shelf life") && said.contains("would have scrapped"), "{said}");
    assert_eq!(warning(400), None);
}
