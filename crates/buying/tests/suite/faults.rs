//! Orders that would be nonsense to a buyer.

use crate::shop::{each, plan, shop};
use echelon_buying::{Decision, FixedPolicies, Item, OneThread, Planner, separate};
use echelon_model::Term;
use pollster::block_on;
use serde_json::{Value, json};

fn safety_stock(item: &Item) -> f64 {
    item.maximum - item.forecast
}

#[test]
fn a_lift_raises_the_safety_stock_even_where_that_is_negative() {
    let history: Vec<f64> = (0..60).map(|week| f64::from(30 + week * 7 % 11)).collect();
    for target in [0.7, 0.95] {
        let with = |lift: f64| {
            let scenario = shop(std::slice::from_ref(&history), |json| {
                (json["targets"][0]["min"], json["adjustments"]) =
                    (json!(target), json!([{"kind": "lift", "value": lift}]));
            });
            safety_stock(&plan(&scenario).replenishment.items[0])
        };
        assert!(with(0.0) < 0.0 || target > 0.9, "{}", with(0.0));
        assert!(with(2.0) > with(0.0), "{} from {} at {target}", with(2.0), with(0.0));
    }
}

#[test]
fn lifts_that_multiply_are_named() {
    let lift =
        |until: &str| json!({"kind": "lift", "product": "0", "value": 0.5, "from": "2026-01-05", "until": until});
    let says = |lifts: Value| {
        let found = plan(&shop(&[vec![70.0; 30]], |json| json["adjustments"] = lifts.clone())).replenishment;
        found.assumptions.iter().any(|sentence| sentence.contains("multiply"))
    };
    assert_eq!([json!([lift("2026-01-11")]), json!([lift("2026-01-11"), lift("2026-01-12")])].map(says), [false, true]);
}

#[test]
fn an_item_that_gets_no_stock_says_so_and_why_and_a_target_of_its_own_stocks_it() {
    let seldom = (0..104).map(|week| f64::from(week % 26 == 4)).collect();
    let scenario = shop(&[vec![700.0; 104], seldom], |json| {
        each(json, "stock", "opening", json!(0));
        (json["lanes"][0]["lead_time"], json["stock"][1]["holding_cost"]) = (json!(75), json!(0.5));
    });
    let items = plan(&scenario).replenishment.items;
    assert_eq!((&items[0].not_stocked, items[1].quantity), (&None, 0.0));
    assert!(items[1].not_stocked.as_ref().unwrap().contains("too seldom"));
    assert!(items[1].arithmetic().iter().all(|line| !line.0.contains("Safety stock")), "{:?}", items[1].arithmetic());

    let (facts, mut decisions) = separate(scenario, FixedPolicies::Replace);
    decisions.apply(&Decision::SetTerm { rows: vec![1], term: Term::Target, value: 0.95.into() }).unwrap();
    let stocked = block_on(Planner::new(facts, 1).finish(&decisions, &OneThread, |_| {})).unwrap().replenishment;
    assert!(stocked.items[1].not_stocked.is_none() && stocked.items[1].quantity > 0.0, "{:?}", stocked.items[1]);
}

#[test]
fn a_line_or_a_list_that_buys_over_half_a_years_sales_is_warned_of() {
    let warnings = |min_orders: [u32; 2]| {
        let scenario = shop(&[vec![2.0; 60], vec![10.0; 60]], |json| {
            (0..2).for_each(|item| json["stock"][item]["min_order"] = json!(min_orders[item]));
        });
        plan(&scenario).replenishment.large_orders
    };
    assert_eq!(warnings([0, 0]), Vec::<String>::new());
    assert_eq!(
        warnings([60, 0]),
        ["More than half a year's sales are ordered for 0 (60 as its minimum order, 104 sold in a year)."]
    );
    assert!(warnings([60, 300])[0].starts_with("These orders buy 360 units, and the last year sold 624."));
}

#[test]
fn lead_times_too_long_to_simulate_all_at_once_are_still_planned_for() {
    let scenario = shop(&vec![vec![3.0; 2]; 700], |json| {
        (json["lanes"][0]["lead_time"], json["days"]) = (json!(3000), json!(3000))
    });
    assert!(echelon_model::validate(&scenario).is_err());
    assert_eq!(plan(&scenario).replenishment.items.len(), 700);
}

#[test]
fn an_outage_that_the_orders_do_not_foresee_is_named() {
    let says = |events: Value| {
        let found = plan(&shop(&[vec![70.0; 30]], |json| json["events"] = events.clone())).replenishment;
        found.assumptions.iter().any(|sentence| sentence.contains("do not foresee"))
    };
    assert!(says(json!([{"kind": "site_down", "site": "Mill", "first_day": 1, "days": 60}])) && !says(json!([])));
}
