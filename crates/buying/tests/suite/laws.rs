//! Laws that today's orders obey, on shops with random terms.

use crate::shop::{plan, sales, shop};
use echelon_model::{Adjustment, AdjustmentKind, OpenOrder, Scenario, When};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

const ITEMS: usize = 8;

#[derive(Clone, Debug)]
struct Terms {
    on_hand: u32,
    lead_time: u32,
    review_every: u32,
    min_order: u32,
    pack_size: Option<u32>,
    order_cost: u32,
    /// Its units and its day.
    open_order: Option<(u32, u32)>,
}

prop_compose! {
    fn terms()(
        on_hand in prop_oneof![Just(0), 0..12_u32, 0..300_u32],
        lead_time in prop_oneof![1..15_u32, 15..80_u32],
        review_every in prop::sample::select(vec![1, 7, 14]),
        min_order in prop::sample::select(vec![0, 0, 10]),
        pack_size in prop::option::weighted(0.3, 2..13_u32),
        order_cost in prop::sample::select(vec![0, 0, 5]),
        open_order in prop::option::of((1..200_u32, 1..90_u32)),
    ) -> Terms {
        Terms { on_hand, lead_time, review_every, min_order, pack_size, order_cost, open_order }
    }
}

prop_compose! {
    fn shops()(
        items in prop::collection::vec(terms(), ITEMS),
        first in 0..500_usize,
        target in prop::sample::select(vec![0.7, 0.95, 0.99]),
        shortage in prop::sample::select(vec!["lose_units", "lose_units", "backorder"]),
    ) -> Scenario {
        shop(&(0..ITEMS).map(|item| sales(first + item, 40)).collect::<Vec<_>>(), |json| {
            (json["targets"][0]["min"], json["lanes"], json["open_orders"]) = (json!(target), json!([]), json!([]));
            for (row, terms) in items.iter().enumerate() {
                let (stock, product) = (&mut json["stock"][row], row.to_string());
                (stock["opening"], stock["review_every"]) = (json!(terms.on_hand), json!(terms.review_every));
                (stock["min_order"], stock["pack_size"]) = (json!(terms.min_order), json!(terms.pack_size));
                stock["order_cost"] = json!(terms.order_cost);
                json["demand"][row]["shortage"] = json!(shortage);
                let lane = json!({"from": "Mill", "to": "Shop", "product": product, "lead_time": terms.lead_time});
                json["lanes"].as_array_mut().unwrap().push(lane);
                let order = |(units, day)| json!({"site": "Shop", "product": product, "quantity": units, "arrives": day});
                json["open_orders"].as_array_mut().unwrap().extend(terms.open_order.map(order));
            }
        })
    }
}

fn orders(scenario: &Scenario) -> Vec<f64> {
    plan(scenario).replenishment.items.iter().map(|item| item.quantity).collect()
}

fn is_nowhere_above(lower: &[f64], higher: &[f64]) -> bool {
    lower.iter().zip(higher).all(|(lower, higher)| lower <= higher)
}

fn with_table(scenario: &Scenario, table: &str, rows: Value) -> Scenario {
    let mut json = serde_json::to_value(scenario).unwrap();
    json[table] = rows;
    Scenario::from_value(json).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(26),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn more_on_order_never_raises_an_order(scenario in shops(), units in 1..150_u32, day in 1..100_u32) {
        let mut more = scenario.clone();
        let order = |item: usize| OpenOrder::new("Shop", &item.to_string(), units.into(), When::Day(day));
        more.open_orders.extend((0..ITEMS).map(order));
        let (before, after) = (orders(&scenario), orders(&more));
        prop_assert!(is_nowhere_above(&after, &before), "{before:?} became {after:?}");
    }

    #[test]
    fn more_stock_never_raises_an_order(scenario in shops(), units in prop_oneof![1..4_u32, 1..80_u32]) {
        let mut more = scenario.clone();
        more.stock.iter_mut().for_each(|stock| stock.opening = stock.opening.map(|held| held + f64::from(units)));
        let (before, after) = (orders(&scenario), orders(&more));
        prop_assert!(is_nowhere_above(&after, &before), "{before:?} became {after:?}");
    }

    #[test]
    fn once_the_orders_are_placed_nothing_more_is_ordered_that_day(scenario in shops()) {
        let planned = plan(&scenario);
        prop_assert_eq!(orders(&planned.replenishment.placed_in(&planned.scenario)), vec![0.0; ITEMS]);
    }

    #[test]
    fn whole_units_stay_whole(scenario in shops(), lift in -0.9..2.0) {
        let mut lifted = scenario;
        lifted.adjustments.push(Adjustment::new(AdjustmentKind::Lift, Some(lift)));
        for item in plan(&lifted).replenishment.items {
            let amounts = [item.quantity, item.reorder_point, item.maximum, item.order_up_to];
            prop_assert!(amounts.iter().all(|units| units.fract() == 0.0), "{amounts:?}");
        }
    }

    #[test]
    fn more_demand_never_lowers_an_order_and_less_never_raises_one(
        scenario in shops(),
        factor in prop::sample::select(vec![0.3, 0.8, 1.2, 1.5, 3.0]),
    ) {
        let ways = [
            ("adjustments", json!([{"kind": "lift", "value": factor - 1.0}])),
            ("patterns", json!([{"cycle_days": 7, "factors": [factor]}])),
            ("events", json!([{"kind": "demand", "factor": factor, "first_day": 1, "days": 400}])),
        ];
        let before = orders(&scenario);
        for (table, rows) in ways {
            let after = orders(&with_table(&scenario, table, rows));
            let (lower, higher) = if factor > 1.0 { (&before, &after) } else { (&after, &before) };
            prop_assert!(is_nowhere_above(lower, higher), "{table}: {before:?} became {after:?}");
        }
    }
}

#[test]
fn a_lift_a_pattern_and_an_event_raise_the_orders_alike() {
    let scenario = shop(&[vec![70.0; 52]], |json| json["stock"][0]["opening"] = json!(120));
    let raised = [
        ("adjustments", json!([{"kind": "lift", "value": 0.5}])),
        ("patterns", json!([{"cycle_days": 7, "factors": [1.5]}])),
        ("events", json!([{"kind": "demand", "factor": 1.5, "first_day": 1, "days": 400}])),
    ]
    .map(|(table, rows)| orders(&with_table(&scenario, table, rows))[0]);
    assert_eq!(raised, [raised[0]; 3]);
    assert!(raised[0] >= orders(&scenario)[0] + 70.0, "{raised:?}");
}
