//! The whole procedure: levels, the backtest and today's orders.

use crate::shop::{each, plan, range, sales, shop};
use echelon_buying::{ItemRecord, Planned, Records, Verdict};
use echelon_model::{Date, Policy};
use serde_json::{Value, json};

#[test]
fn what_is_asked_is_got_with_less_stock_than_a_moving_average_needs() {
    for target in [0.85, 0.95, 0.99] {
        let backtest =
            plan(&shop(&range(60, 130), |json| json["targets"][0]["min"] = json!(target))).replenishment.backtest;
        let Records { echelon, moving_average, .. } = backtest.total;
        assert!((echelon.fill_rate - target).abs() < 0.2 * (1.0 - target), "{} for {target}", echelon.fill_rate);
        assert!((moving_average.fill_rate - echelon.fill_rate).abs() < 1e-9);
        assert!(echelon.mean_stock < 0.95 * moving_average.mean_stock);
        assert_eq!(backtest.verdict == Verdict::Held, echelon.fill_rate >= target);
        assert_eq!((backtest.spans.len(), backtest.spans[51].date), (52, Date::new(2025, 12, 29)));
    }
}

#[test]
fn the_orders_keep_the_promise_in_a_shop_that_is_run_by_them() {
    let (real, mut stock, mut coming) = (range(24, 110), [0.0; 24], [0.0; 24]);
    let (mut sold, mut asked) = (0.0, 0.0);
    for week in 80..110 {
        let known: Vec<Vec<f64>> = real.iter().map(|history| history[..week].to_vec()).collect();
        let scenario = shop(&known, |json| {
            (0..24).for_each(|item| json["stock"][item]["opening"] = json!(stock[item] + coming[item]))
        });
        for (item, planned) in plan(&scenario).replenishment.items.iter().enumerate() {
            stock[item] += std::mem::replace(&mut coming[item], planned.quantity);
            let sent = f64::min(stock[item], real[item][week]);
            stock[item] -= sent;
            (sold, asked) = (sold + sent, asked + if week > 80 { real[item][week] } else { 0.0 });
        }
    }
    assert!((0.935..0.965).contains(&(sold / asked)), "{}", sold / asked);
}

#[test]
fn an_order_can_be_ordered_and_has_its_value_and_dates() {
    let steady = shop(&[vec![70.0; 40], vec![0.0; 40], vec![70.0; 40]], |json| {
        (json["stock"][0]["opening"], json["stock"][0]["pack_size"], json["stock"][2]["opening"]) =
            (json!(25), json!(48), json!(900));
        json["demand"][0]["backorders"] = json!(5);
        json["open_orders"] = json!([{"site": "Shop", "product": "0", "quantity": 30, "arrives": "2026-01-06"}]);
    });
    let found = plan(&steady).replenishment;
    let [order] = &found.orders[..] else { panic!("{:?}", found.orders) };
    assert_eq!((&*order.product, &*order.supplier, order.quantity, order.value), ("0", "Mill", 96.0, Some(192.0)));
    // 25 on hand and 30 on order, less 5 owed, last five days.
    assert_eq!(
        (found.today, order.runs_out, order.arrives),
        (Date::new(2026, 1, 4), Date::new(2026, 1, 10), Date::new(2026, 1, 12))
    );
    assert!(order.is_late() && found.warning().is_some());
    assert_eq!((found.items[0].forecast, found.items[2].reorder_point + 1.0), (140.0, found.items[2].maximum));
}

#[test]
fn a_short_history_is_answered_and_called_untested() {
    for weeks in [1, 2, 9] {
        let found = plan(&shop(&[vec![70.0; weeks]], |_| {})).replenishment;
        assert_eq!(found.backtest.verdict, Verdict::Untested);
        assert!(found.backtest.headline().starts_with("Untested") && (60.0..140.0).contains(&found.orders[0].quantity));
    }
}

#[test]
fn a_fixed_level_is_good_until_the_season_turns() {
    let summer = (0..156).map(|week| if (6..26).contains(&(week % 52)) { 200.0 } else { 100.0 }).collect();
    let items = plan(&shop(&[summer], |_| {})).replenishment.items;
    assert!((20..42).contains(&items[0].good_for), "{}", items[0].good_for);
    assert_eq!(plan(&shop(&[vec![100.0; 156]], |_| {})).replenishment.items[0].good_for, 91);
}

#[test]
fn current_rules_are_replayed_on_the_same_sales() {
    let scenario = shop(&[vec![70.0; 70]], |json| json["stock"][0]["current_maximum"] = json!(70));
    let backtest = plan(&scenario).replenishment.backtest;
    // What is ordered when the shelf is empty arrives a week later, so every other week is lost.
    assert_eq!(backtest.total.current.unwrap().fill_rate, 0.5);
    assert_eq!(backtest.asked, 52.0 * 70.0);
}

#[test]
fn items_with_targets_of_their_own_each_get_about_theirs() {
    let targets: Vec<Value> = (0..40).map(|item| json!({"measure": "fill_rate", "product": item.to_string(), "min": if item < 20 { 0.85 } else { 0.98 }})).collect();
    let items = plan(&shop(&range(40, 130), |json| json["targets"] = json!(targets))).replenishment.backtest.items;
    let filled = |items: &[ItemRecord]| {
        items.iter().map(|item| item.asked * item.records.echelon.fill_rate).sum::<f64>()
            / items.iter().map(|item| item.asked).sum::<f64>()
    };
    assert!(
        (filled(&items[..20]) - 0.85).abs() < 0.025 && (filled(&items[20..]) - 0.98).abs() < 0.012,
        "{:?}",
        [&items[..20], &items[20..]].map(filled)
    );
}

#[test]
fn without_a_target_dearer_lost_sales_buy_more_service_at_less_cost_than_the_textbook() {
    let with = |lost_cost: f64| {
        let scenario = shop(&range(40, 130), |json| {
            json["targets"] = json!([]);
            each(json, "demand", "lost_cost", json!(lost_cost));
        });
        plan(&scenario).replenishment.backtest
    };
    let (cheap, dear) = (with(0.3), with(5.0));
    assert!(cheap.total.echelon.fill_rate + 0.03 < dear.total.echelon.fill_rate);
    assert_eq!([cheap.verdict, dear.verdict], [Verdict::Held; 2]);
    assert_eq!(dear.target, None);
}

#[test]
fn an_order_cost_makes_batches_and_one_giant_order_does_not_move_the_margin_far() {
    let real = range(20, 100);
    let stock = |found: &Planned| found.replenishment.items.iter().map(|item| item.maximum).sum::<f64>();
    let batched = plan(&shop(&real, |json| each(json, "stock", "order_cost", json!(20))));
    assert!(
        matches!(batched.scenario.stock[3].policy, Policy::MinMax { reorder_point, order_up_to } if order_up_to > reorder_point + 60.0)
    );
    assert!((batched.replenishment.backtest.total.echelon.fill_rate - 0.95).abs() < 0.015);
    let mut upset = real.clone();
    upset[2][95] = 80_000.0;
    assert!(stock(&plan(&shop(&upset, |_| {}))) < 1.3 * stock(&plan(&shop(&real, |_| {}))));
}

#[test]
fn stores_behind_a_warehouse_are_planned_together() {
    let stores = ["A", "B", "C", "D", "E", "F"];
    let scenario = shop(&range(4, 1), |json| {
        let (stock, demand) = (json["stock"].clone(), json["demand"].take());
        (json["demand"], json["sales"]) = (json!([]), json!([]));
        each(json, "stock", "opening", json!(0));
        for (nth, store) in stores.iter().enumerate() {
            let mut add = |table: &str, mut row: Value, key: &str| {
                row[key] = json!(store);
                json[table].as_array_mut().unwrap().push(row);
            };
            add("sites", json!({"role": "warehouse"}), "id");
            add("lanes", json!({"from": "Shop", "lead_time": 1}), "to");
            for item in 0..4 {
                add("stock", stock[item].clone(), "site");
                add("demand", demand[item].clone(), "site");
                add("sales", json!({"product": item.to_string(), "history": sales(4 * nth + item, 130)}), "site");
            }
        }
    });
    let found = plan(&scenario).replenishment;
    assert!((found.backtest.total.echelon.fill_rate - 0.95).abs() < 0.012, "{:?}", found.backtest.total);
    let sent: f64 =
        found.orders.iter().filter(|order| order.is_transfer && order.product == "3").map(|order| order.quantity).sum();
    let warehouse = &found.items[3];
    assert_eq!((warehouse.owed, warehouse.quantity), (sent, sent + warehouse.maximum));
    assert!(sent > 0.0 && warehouse.forecast > sent);
}

#[test]
fn sales_that_are_lost_during_a_long_lead_time_get_no_stock_and_no_safety_stock() {
    for days in [30, 150, 400] {
        let found = plan(&shop(&[vec![70.0; 28]], |json| json["lanes"][0]["lead_time"] = json!(days))).replenishment;
        assert!((50.0..160.0).contains(&found.items[0].quantity), "{} for {days} days", found.items[0].quantity);
    }
}

#[test]
fn an_open_order_that_comes_after_todays_would_does_not_stand_in_for_it() {
    let ordered = |arrives: u32| {
        let order = json!([{"site": "Shop", "product": "0", "quantity": 500, "arrives": arrives}]);
        plan(&shop(&[vec![70.0; 40]], |json| json["open_orders"] = order.clone())).replenishment.items[0].quantity
    };
    let quantities = [8, 11, 14, 15].map(ordered);
    assert!(quantities[0] == 0.0 && quantities.is_sorted() && (50.0..70.0).contains(&quantities[2]), "{quantities:?}");
}

#[test]
fn a_transfer_from_a_short_warehouse_is_dated_by_its_own_order() {
    let transfer = |on_hand: u32| {
        let scenario = shop(&[vec![70.0; 40]], |json| {
            json["sites"].as_array_mut().unwrap().push(json!({"id": "Depot", "role": "warehouse"}));
            json["lanes"] = json!([{"from": "Mill", "to": "Depot", "lead_time": 30}, {"from": "Depot", "to": "Shop", "lead_time": 2}]);
            let mut depot = json["stock"][0].clone();
            (depot["site"], depot["opening"]) = (json!("Depot"), json!(on_hand));
            json["stock"].as_array_mut().unwrap().push(depot);
        });
        let order = plan(&scenario).replenishment.orders.pop().unwrap();
        (order.is_transfer, order.waits_for_stock, order.arrives_in)
    };
    assert_eq!([transfer(5000), transfer(20)], [(true, false, 2), (true, true, 32)]);
}

#[test]
fn the_same_service_is_claimed_only_where_it_is_the_same() {
    let said = |target: f64, histories: &[Vec<f64>]| {
        plan(&shop(histories, |json| json["targets"][0]["min"] = json!(target)))
            .replenishment
            .backtest
            .explanation()
            .remove(0)
    };
    assert!(said(0.95, &range(8, 60)).ends_with("for the same service."));
    assert!(said(0.5, &[vec![70.0; 40]]).ends_with("which filled 100.0%."));
}

#[test]
fn more_stock_on_hand_never_calls_for_a_larger_order() {
    let histories = range(8, 80);
    let ordered = |on_hand: u32| {
        let scenario = shop(&histories, |json| {
            json["lanes"][0]["lead_time"] = json!(21);
            each(json, "stock", "opening", json!(on_hand));
        });
        plan(&scenario).replenishment.items.iter().map(|item| item.quantity).collect::<Vec<_>>()
    };
    let orders = [0, 2, 10, 30, 100, 200].map(ordered);
    assert!(orders.windows(2).all(|pair| pair[0].iter().zip(&pair[1]).all(|(less, more)| more <= less)), "{orders:?}");
    assert!(orders[5] != orders[0]);
}
