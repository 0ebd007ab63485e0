//! Kits, whose sales are the demand of their parts.

use crate::chain::steady;
use crate::shop::{each, plan, shop};
use echelon_model::{Edit, Kit, Scenario};
use serde_json::{Value, json};

fn kit(product: &str, parts: &[(&str, f64)]) -> Edit {
    Edit::SetKit(Kit::new(product, parts.iter().map(|&(part, units)| (part.into(), units)).collect()))
}

/// Item 0 sells 70 a week, and is a kit of two of item 1, which sells 35, and one of item 2, which never sells alone.
pub fn gift_shop(change: impl Fn(&mut Value)) -> Scenario {
    let mut scenario = shop(&[steady(70.0), steady(35.0), vec![]], |json| {
        each(json, "stock", "opening", json!(0));
        ["demand", "sales"].into_iter().for_each(|table| drop(json[table].as_array_mut().unwrap().pop()));
        change(json);
    });
    scenario.apply(&kit("0", &[("1", 2.0), ("2", 1.0)])).unwrap();
    scenario
}

#[test]
fn its_parts_are_ordered_and_say_why_and_it_is_not() {
    let found = plan(&gift_shop(|_| {})).replenishment;
    let mut ordered: Vec<_> = found.orders.iter().map(|order| (&*order.product, &*order.supplier)).collect();
    ordered.sort();
    assert_eq!(ordered, [("1", "Mill"), ("2", "Mill")]);
    // Both cover fourteen days.
    for (item, per_kit, alone) in [(&found.items[1], 2.0, 70.0), (&found.items[2], 1.0, 0.0)] {
        let [own] = &item.kits[..] else { panic!("{item:?}") };
        assert_eq!((&*own.kit, own.per_kit), ("0", per_kit));
        assert!(
            (own.units / (140.0 * per_kit) - 1.0).abs() < 0.05 && (item.forecast - own.units - alone).abs() < 4.0,
            "{item:?}"
        );
    }
    assert!(found.exceptions.iter().all(|own| own.item != 0 && !own.reason.contains("customers wait")));
    assert!(found.backtest.items[0].records.echelon.fill_rate > 0.92, "{:?}", found.backtest.items[0]);
}

#[test]
fn its_parts_are_stocked_about_as_if_they_had_sold_so_much_themselves() {
    let with_kit = plan(&gift_shop(|_| {})).replenishment;
    let summed: Vec<f64> = steady(70.0).iter().zip(steady(35.0)).map(|(kits, alone)| 2.0 * kits + alone).collect();
    let plain = plan(&shop(&[summed, steady(70.0)], |json| each(json, "stock", "opening", json!(0)))).replenishment;
    for (part, alone) in with_kit.items[1..].iter().zip(&plain.items) {
        assert!((0.95..1.3).contains(&(part.quantity / alone.quantity)), "{} for {}", part.quantity, alone.quantity);
    }
}

#[test]
fn a_lift_or_the_end_of_a_kit_reaches_its_parts() {
    let forecast = |adjustment: Value| {
        plan(&gift_shop(|json| json["adjustments"] = json!([adjustment]))).replenishment.items[2].forecast
    };
    let [usual, lifted] = [0.0, 1.0].map(|lift| forecast(json!({"kind": "lift", "product": "0", "value": lift})));
    assert!((lifted / usual - 2.0).abs() < 0.02);
    assert_eq!(forecast(json!({"kind": "discontinue", "product": "0"})), 0.0);
}

#[test]
fn one_that_cannot_be_is_refused_by_name_and_changes_nothing() {
    let scenario = gift_shop(|_| {});
    let faults = [
        (kit("1", &[("0", 1.0)]), "would contain itself: 1 → 0 → 1"),
        (kit("2", &[("2", 1.0)]), "would contain itself: 2 → 2"),
        (kit("0", &[("Bow", 1.0)]), "needs Bow"),
        (kit("0", &[("1", 0.0)]), "above 0"),
    ];
    for (edit, words) in faults {
        let mut changed = scenario.clone();
        assert!(changed.apply(&edit).unwrap_err().contains(words), "{edit:?}");
        assert_eq!(changed, scenario);
    }
}

#[test]
fn without_its_parts_it_is_bought_again() {
    let mut scenario = gift_shop(|_| {});
    scenario.apply(&kit("0", &[])).unwrap();
    let found = plan(&scenario).replenishment;
    // With empty shelves, each orders a week of its own sales.
    for (item, weekly) in found.items.iter().zip([70.0, 35.0, 0.0]) {
        assert!((item.quantity - weekly).abs() <= 0.05 * weekly, "{:?}", found.orders);
    }
}
