//! No item is starved, levels are steady, and no tick is given that the history cannot support.

use crate::shop::{each, plan, range, sales, shop};
use echelon_buying::{Replenishment, Verdict};
use echelon_model::{Adjustment, AdjustmentKind};
use serde_json::{Value, json};

/// The first item's sales are counted so many times finer, at a cost to match.
fn with_first_in(parts: f64, has_costs: bool) -> Replenishment {
    let mut demand = range(40, 100);
    demand[0] = (0..100).map(|week| parts * f64::from(60 + week % 3)).collect();
    let scenario = shop(&demand, |json| match has_costs {
        true => {
            (json["products"][0]["unit_cost"], json["stock"][0]["holding_cost"]) =
                (json!(2.0 / parts), json!(0.01 / parts))
        }
        false => each(json, "products", "unit_cost", json!(0)),
    });
    plan(&scenario).replenishment
}

fn others_filled(found: &Replenishment) -> f64 {
    let others = || found.backtest.items.iter().skip(1);
    others().map(|item| item.asked * item.records.echelon.fill_rate).sum::<f64>()
        / others().map(|item| item.asked).sum::<f64>()
}

#[test]
fn counting_one_item_in_grams_leaves_the_others_their_service() {
    for (has_costs, allowed) in [(true, 0.01), (false, 0.025)] {
        let [kilos, grams] = [1.0, 1000.0].map(|parts| others_filled(&with_first_in(parts, has_costs)));
        assert!((grams - kilos).abs() < allowed, "{kilos} became {grams}");
    }
}

#[test]
fn the_target_holds_by_value_where_the_dear_items_are_the_slow_ones() {
    let scenario = shop(&range(60, 130), |json| {
        for item in 0..60 {
            let cost = [200.0, 50.0, 5.0, 0.2][item % 4];
            (json["products"][item]["unit_cost"], json["stock"][item]["holding_cost"]) =
                (json!(cost), json!(cost / 1000.0));
        }
    });
    let backtest = plan(&scenario).replenishment.backtest;
    let (by_units, by_value) = (backtest.total.echelon.fill_rate, backtest.fill_rate_by_value.unwrap());
    assert!((0.945..0.97).contains(&by_value) && by_units > by_value, "{by_units} of units, and {by_value} by value");
    assert_eq!(backtest.verdict == Verdict::Held, by_value >= 0.95);
}

#[test]
fn each_class_has_a_margin_and_a_verdict_of_its_own() {
    let with = |of_a: f64| {
        let target = |class: &str, min: f64| json!({"measure": "customer_fill_rate", "class": class, "min": min});
        let targets = json!([{"measure": "fill_rate", "min": 0.95}, target("A", of_a), target("C", 0.9)]);
        plan(&shop(&range(80, 130), |json| json["targets"] = targets.clone())).replenishment.backtest.targets
    };
    let (high, low) = (with(0.99), with(0.8));
    let names: Vec<&str> = high.iter().map(|own| &*own.name).collect();
    assert_eq!(names, ["Items with the overall target", "Class A", "Class C"]);
    for own in high.iter().chain(&low) {
        assert!((own.fill_rate - own.target).abs() < 0.25 * (1.0 - own.target), "{own:?}");
    }
    assert_eq!([&high[0], &high[2]], [&low[0], &low[2]]);
}

#[test]
fn a_stocked_item_keeps_its_floor_beside_a_steady_giant_of_real_value() {
    let mut demand = range(12, 100);
    demand[0] = vec![50_000.0; 100];
    let items = plan(&shop(&demand, |_| {})).replenishment.backtest.items;
    for item in items.iter().filter(|item| item.asked > 100.0) {
        assert!(item.records.echelon.fill_rate > 0.7, "{item:?}");
    }
}

/// Two items that differ only in their prices, among others.
fn priced(change: impl Fn(&mut Value)) -> echelon_model::Scenario {
    let mut demand = range(20, 100);
    (demand[0], demand[1]) = (sales(3, 100), sales(3, 100));
    shop(&demand, |json| {
        each(json, "products", "price", json!(3));
        (json["products"][0]["price"], json["products"][1]["price"]) = (json!(2.3), json!(6));
        change(json);
    })
}

#[test]
fn a_lost_sale_costs_its_margin() {
    let found = plan(&priced(|_| {})).replenishment;
    assert!(found.items[1].maximum > found.items[0].maximum + 10.0);
    let record = &found.backtest.items[1];
    let ours = record.records.echelon;
    let (holding, lost) = (0.01 * ours.mean_stock * 364.0, 4.0 * record.asked * (1.0 - ours.fill_rate));
    assert!((ours.cost.unwrap() - holding - lost).abs() < 1e-6);
}

#[test]
fn a_budget_buys_the_most_margin() {
    let mut scenario = priced(|_| {});
    scenario.adjustments.push(Adjustment::new(AdjustmentKind::Budget, Some(40.0)));
    let found = plan(&scenario).replenishment;
    // Both sell alike and cost the same, so counting units would share the 20 that the budget buys.
    assert!(found.items[0].quantity == 0.0 && found.items[1].quantity > 15.0, "{:?}", found.orders);
    assert!(found.budget.unwrap().summary("").contains("the most gross margin"));
}

#[test]
fn one_more_month_moves_the_levels_of_slow_parts_about_as_the_forecast() {
    let parts: Vec<Vec<f64>> = (0..60).map(|part| sales(4 * part, 48)).collect();
    let totals = |months: usize| {
        let known: Vec<Vec<f64>> = parts.iter().map(|all| all[..months].to_vec()).collect();
        let scenario = shop(&known, |json| {
            (json["period"], json["start"]) = (json!("month"), json!("2026-01-01"));
            each(json, "stock", "review_every", json!(30));
        });
        let items = plan(&scenario).replenishment.items;
        items.iter().fold((0.0, 0.0), |sums, item| (sums.0 + item.maximum, sums.1 + item.forecast))
    };
    for pair in (36..=48).map(totals).collect::<Vec<_>>().windows(2) {
        assert!((pair[1].0 / pair[0].0 - pair[1].1 / pair[0].1).abs() < 0.15, "{pair:?}");
    }
}

#[test]
fn orders_that_reach_into_unseen_months_get_no_tick() {
    let backtest = |weeks: usize, lead_time: u32| {
        plan(&shop(&vec![vec![70.0; weeks]; 3], |json| json["lanes"][0]["lead_time"] = json!(lead_time)))
            .replenishment
            .backtest
    };
    let blind = backtest(39, 75);
    assert_eq!(blind.verdict, Verdict::Unproven);
    assert!(blind.cautions()[0].starts_with("Less than a year of sales is known"));
    assert_eq!([backtest(39, 8).verdict, backtest(80, 75).verdict], [Verdict::Held; 2]);
}

#[test]
fn a_slow_item_with_its_own_target_is_stocked_beside_a_giant_with_the_same() {
    let seldom = (0..104).map(|week| f64::from(week % 26 == 4)).collect();
    let targets = ["0", "1"].map(|product| json!({"measure": "fill_rate", "product": product, "min": 0.95}));
    let scenario = shop(&[vec![700.0; 104], seldom], |json| json["targets"] = json!(targets));
    assert_eq!(plan(&scenario).replenishment.items[1].quantity, 1.0);
}
