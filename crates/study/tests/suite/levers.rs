//! Optimize beyond the levels: review periods, express levels, kinds of policy and waste.

use crate::support::{applied, options, recommend, simulated_again, store};
use echelon_model::Scenario;
use echelon_study::Inline;
use echelon_study::optimize::{Method, optimize};
use pollster::block_on;
use serde_json::{Value, json};

fn base_stock() -> Value {
    json!({"base_stock": {"level": 30}})
}

/// Ten a day, held at 1 and ordered at 80: the economic interval is four days.
fn steady(top: Value, stock: Value) -> Scenario {
    store(top, stock, json!({"quantity": 10}))
}

#[test]
fn a_review_period_is_chosen_within_its_limits_and_only_if_it_has_some() {
    let period = |limits: Value| {
        let top = json!({"deliveries": [{"from": "Plant", "to": "Store", "cost": 80}], "targets": [{"measure": "fill_rate", "min": 1}]});
        let scenario = steady(top, json!({"policy": base_stock(), "limits": limits}));
        assert_eq!(Scenario::from_json(&scenario.to_json()).unwrap(), scenario);
        applied(&scenario, &recommend(&scenario)).stock[0].review_every
    };
    assert_eq!(period(json!({"review_every": {"min": 1, "max": 20}})), 4);
    assert_eq!(period(json!({"review_every": {"min": 6, "max": 20}})), 6);
    assert_eq!(period(json!({})), 1);
}

#[test]
fn other_kinds_are_tried_on_request_and_their_worth_is_told() {
    let scenario = steady(
        json!({"targets": [{"measure": "fill_rate", "min": 1}]}),
        json!({"policy": base_stock(), "order_cost": 80}),
    );
    let mut asked = options(Method::Auto, 1);
    asked.other_kinds = true;
    let (kept, changed) =
        (recommend(&scenario), block_on(optimize(&scenario, asked, &Inline::default(), |_| {})).unwrap());
    assert_eq!(kept.worth_of_kinds, None);
    // From 80 a day to 20 for orders and 15 for stock.
    let saved = kept.after.cost.total.mean - changed.after.cost.total.mean;
    assert!((saved / 360.0 - 45.0).abs() < 1.0, "{saved}");
    assert!((changed.worth_of_kinds.unwrap() / saved - 1.0).abs() < 0.02);
    assert_eq!(simulated_again(&scenario, &changed, 1).cost.total.mean, changed.after.cost.total.mean);
}

#[test]
fn express_is_used_less_as_it_gets_dearer() {
    let level = |premium: f64| {
        let lanes = json!([{"from": "Plant", "to": "Store", "lead_time": 8},
                           {"from": "Plant", "to": "Store", "lead_time": 1, "express": true, "cost_per_unit": premium}]);
        let demand = json!({"quantity": {"negative_binomial": {"mean": 5, "sd": 5}}, "backorder_cost": 19});
        let scenario =
            store(json!({"lanes": lanes, "targets": []}), json!({"policy": base_stock(), "express_level": 5}), demand);
        applied(&scenario, &recommend(&scenario)).stock[0].express_level.unwrap()
    };
    let (cheap, dear) = (level(1.0), level(60.0));
    assert!(cheap > 9.0 && dear < cheap - 5.0, "{cheap} {dear}");
}

#[test]
fn waste_is_held_to_its_target_even_where_more_would_pay() {
    let share = |max_waste: Value| {
        let top =
            json!({"products": [{"id": "P", "shelf_life": 2, "waste_cost": 1, "max_waste": max_waste}], "targets": []});
        let demand = json!({"quantity": {"poisson": {"mean": 8}}, "shortage": "lose_units", "lost_cost": 100});
        let scenario = store(top, json!({"policy": base_stock()}), demand);
        simulated_again(&scenario, &recommend(&scenario), 300).waste[0].share.mean
    };
    let (free, held) = (share(json!(null)), share(json!(0.03)));
    assert!(free > 0.05 && (0.01..=0.03).contains(&held), "{free} {held}");
}

#[test]
fn a_cap_that_never_binds_is_brought_down_to_where_it_pays() {
    let stock = json!({"policy": {"capped_base_stock": {"level": 60, "cap": 40}}});
    let demand = json!({"quantity": {"poisson": {"mean": 5}}, "shortage": "lose_units", "lost_cost": 99});
    let scenario =
        store(json!({"targets": [], "lanes": [{"from": "Plant", "to": "Store", "lead_time": 4}]}), stock, demand);
    let cap = applied(&scenario, &recommend(&scenario)).stock[0].cap.unwrap();
    assert!((7.0..=11.0).contains(&cap), "{cap}");
}
