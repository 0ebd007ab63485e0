//! What the buyer adds to a plan, and what the plan tells the buyer.

use crate::shop::{each, plan, range, shop};
use echelon_buying::{ExceptionKind, Item, Planned, SalesMark, item_chart};
use echelon_model::Scenario;
use serde_json::{Value, json};

/// Seventy a week for a year. Today is 4 January 2026, and a level covers 14 days.
fn steady(adjustments: Value) -> Planned {
    plan(&shop(&[vec![70.0; 52], vec![70.0; 52]], |json| json["adjustments"] = adjustments.clone()))
}

fn forecasts(planned: &Planned) -> Vec<f64> {
    planned.replenishment.items.iter().map(|item| item.forecast).collect()
}

#[test]
fn a_forecast_is_lifted_set_or_ended_for_its_dates_alone() {
    let of = |adjustment: Value| forecasts(&steady(json!([adjustment])));
    assert_eq!(
        of(json!({"kind": "lift", "product": "0", "value": 0.5, "from": "2026-01-12", "until": "2026-01-18"})),
        [175.0, 140.0]
    );
    assert_eq!(of(json!({"kind": "lift", "value": 1, "from": "2026-01-05", "until": "2026-01-06"})), [160.0, 160.0]);
    assert_eq!(of(json!({"kind": "lift", "value": 1, "from": "2026-01-19"})), [140.0, 140.0]);
    assert_eq!(of(json!({"kind": "forecast", "product": "1", "value": 10, "until": "2026-01-11"})), [140.0, 80.0]);
    assert_eq!(of(json!({"kind": "discontinue", "product": "0", "from": "2026-01-12"})), [70.0, 140.0]);

    let ended = steady(json!([{"kind": "discontinue", "product": "0"}]));
    assert_eq!(ended.replenishment.orders.iter().map(|order| &*order.product).collect::<Vec<_>>(), ["1"]);
    // The simulated future has the promotion too.
    let lifted = steady(json!([{"kind": "lift", "value": 0.5, "from": "2026-01-12", "until": "2026-01-18"}]));
    assert_eq!(
        item_chart(&lifted.scenario, None, "0").forecast[..3].iter().map(|units| units.round()).collect::<Vec<_>>(),
        [70.0, 105.0, 70.0]
    );
}

#[test]
fn a_past_promotion_or_an_excluded_period_does_not_raise_the_forecast() {
    let history = [vec![70.0; 48], vec![140.0; 4]].concat();
    let of = |adjustments: Value| {
        plan(&shop(std::slice::from_ref(&history), |json| json["adjustments"] = adjustments.clone()))
    };
    let dates = |kind: &str| json!([{"kind": kind, "value": 1, "from": "2025-12-08", "until": "2026-01-04"}]);
    assert!(forecasts(&of(json!([])))[0] > 180.0);
    assert_eq!(forecasts(&of(dates("lift"))), [140.0]);
    let excluded = of(dates("exclude"));
    assert_eq!(forecasts(&excluded), [140.0]);
    assert_eq!(item_chart(&excluded.scenario, None, "0").marks[47..49], [None, Some(SalesMark::Excluded)]);
    assert_eq!(excluded.scenario.sales[0].history[..], history[..]);
}

#[test]
fn a_new_item_follows_an_old_one_even_without_any_sales_of_its_own() {
    let scenario = shop(&[vec![70.0; 52], vec![0.0; 52], vec![]], |json| {
        json["adjustments"] = json!([{"kind": "follow", "product": "1", "like": "0"}, {"kind": "follow", "product": "2", "like": "0", "value": 0.5}]);
        ["sales", "demand"].into_iter().for_each(|table| drop(json[table].as_array_mut().unwrap().pop()));
    });
    let planned = plan(&scenario);
    assert_eq!(forecasts(&planned), [140.0, 140.0, 70.0]);
    assert_eq!(plan(&planned.scenario), planned);
}

#[test]
fn a_quantity_holds_for_its_day_and_settling_gives_what_planning_does() {
    let order = |day: &str| json!([{"kind": "order", "site": "Shop", "product": "0", "value": 500, "from": day}]);
    let (mut plain, changed) = (steady(json!([])).replenishment, steady(order("2026-01-04")));
    assert_eq!(steady(order("2025-12-28")).replenishment.orders, plain.orders);
    assert_eq!(
        (changed.replenishment.items[0].quantity, changed.replenishment.items[0].suggested),
        (500.0, plain.items[0].quantity)
    );
    plain.settle(&changed.scenario);
    assert_eq!(plain, changed.replenishment);
}

fn stocked(items: usize, change: impl Fn(&mut Value)) -> Scenario {
    shop(&range(items, 104), |json| {
        for item in 0..items {
            json["stock"][item]["opening"] = json!([0, 5, 14, 90, 3][item % 5]);
            json["stock"][item]["pack_size"] = json!([1, 6, 4][item % 3]);
            json["stock"][item]["order_cost"] = json!(item % 2);
            json["products"][item]["unit_cost"] = json!(1 + item * 7 % 5);
        }
        change(json);
    })
}

#[test]
fn the_arithmetic_adds_up_to_each_order() {
    let open = json!([{"site": "Shop", "product": "3", "quantity": 40, "arrives": 3}, {"site": "Shop", "product": "7", "quantity": 400, "arrives": 40}]);
    for item in plan(&stocked(24, |json| json["open_orders"] = open.clone())).replenishment.items {
        let (lines, mut sum) = (item.arithmetic(), 0.0);
        for (label, units, is_sum) in &lines {
            assert!(!is_sum || (sum - units).abs() < 1e-6, "{label} of {lines:?}");
            sum = if *is_sum { units.max(0.0) } else { sum + units };
        }
        assert_eq!(sum, item.quantity);
        assert!(lines[1].1 >= 0.0 || !item.has_levels() || item.why_under_forecast().is_some(), "{lines:?}");
        assert!(lines.iter().all(|line| !line.0.contains("will miss") || -line.1 <= item.short.round()), "{lines:?}");
        assert!(lines.iter().all(|line| !line.0.contains("whole packs") || (0.0..6.0).contains(&line.1)), "{lines:?}");
    }
}

#[test]
fn a_budget_is_kept_and_no_other_list_within_it_saves_many_more_sales() {
    let with = |limit: f64| {
        plan(&stocked(4, |json| json["adjustments"] = json!([{"kind": "budget", "value": limit}]))).replenishment
    };
    let whole = with(1e9);
    assert!(whole.items.iter().all(|item| item.quantity == item.suggested));
    let limit = 0.4 * whole.budget.unwrap().wanted;
    let (cut, packs) = (with(limit), [1.0, 6.0, 4.0, 1.0]);
    let saved = |item: &Item, units: f64| {
        let (shortfall, stock) = (item.shortfall(), item.position() + item.maximum - item.order_up_to);
        shortfall(stock) - shortfall(stock + units)
    };
    // Every list that can be ordered, as its cost and the sales that it saves.
    let mut lists = vec![(0.0, 0.0)];
    for (item, pack) in whole.items.iter().zip(packs) {
        let own: Vec<_> = (0..=(item.suggested / pack) as u32)
            .map(|count| pack * f64::from(count))
            .map(|units| (units * item.unit_cost.unwrap(), saved(item, units)))
            .collect();
        lists = lists.iter().flat_map(|list| own.iter().map(move |line| (list.0 + line.0, list.1 + line.1))).collect();
    }
    let best = lists.iter().filter(|list| list.0 <= limit).map(|list| list.1).fold(0.0, f64::max);
    let ours: f64 = cut.items.iter().map(|item| saved(item, item.quantity)).sum();
    assert!(ours > 0.97 * best && best > 10.0, "{ours} of {best}");
    assert!(cut.orders.iter().map(|order| order.value.unwrap()).sum::<f64>() <= limit);
    assert!(cut.items.iter().zip(packs).all(|(item, pack)| item.quantity % pack == 0.0));
}

#[test]
fn each_kind_of_exception_is_found_and_sales_at_risk_come_first() {
    let mut histories = vec![vec![70.0; 40]; 8];
    histories[5][8..].fill(0.0);
    histories[6][36..].fill(10.0);
    let scenario = shop(&histories, |json| {
        [0, 30, 100, 150, 5000, 12, 150, 150]
            .into_iter()
            .enumerate()
            .for_each(|(item, units)| json["stock"][item]["opening"] = json!(units));
        json["open_orders"] = json!([{"site": "Shop", "product": "3", "quantity": 25, "arrives": "2026-01-01"},
                                     {"site": "Shop", "product": "4", "quantity": 1, "arrives": "2026-01-04"}]);
    });
    let found = plan(&scenario).replenishment.exceptions;
    let mut kinds: Vec<_> = found.iter().map(|exception| (exception.item, exception.kind)).collect();
    kinds.sort();
    // These need a longer history or a warehouse, and have tests of their own.
    let tested_elsewhere = [ExceptionKind::SeasonAhead, ExceptionKind::NoStockToSend];
    let expected = ExceptionKind::ALL.iter().copied().filter(|kind| !tested_elsewhere.contains(kind));
    assert_eq!(kinds, expected.enumerate().collect::<Vec<_>>(), "{found:#?}");
    assert_eq!(found.iter().take(3).map(|exception| exception.item).collect::<Vec<_>>(), [0, 1, 3]);
    assert!(found[3..].is_sorted_by(|a, b| a.money >= b.money) && found[3].money > found[0].money);
    let of = |item: usize| found.iter().find(|exception| exception.item == item).unwrap();
    // Seven days pass before an order can arrive.
    assert_eq!([of(0).units, of(1).units, of(3).units, of(5).units], [70.0, 40.0, 25.0, 12.0]);
    assert!(of(3).reason.contains("due 3 days ago") && of(5).reason.contains("32 weeks"));
}

#[test]
fn excess_is_offered_to_the_site_that_lacks_it_and_a_transfer_replaces_the_purchase() {
    let two_shops = |adjustments: Value| {
        plan(&shop(&[vec![70.0; 52]], |json| {
            for table in ["sites", "lanes", "stock", "demand", "sales"] {
                let other = json[table].as_array().unwrap().last().unwrap().to_string().replace("Shop", "Kiosk");
                json[table].as_array_mut().unwrap().push(serde_json::from_str(&other).unwrap());
            }
            each(json, "stock", "opening", json!(100));
            (json["stock"][1]["opening"], json["adjustments"]) = (json!(3000), adjustments.clone());
        }))
        .replenishment
    };
    let before = two_shops(json!([]));
    let offer = before.exceptions.iter().find_map(|exception| exception.transfer.clone()).unwrap();
    assert_eq!((&*offer.from, offer.quantity), ("Kiosk", before.orders[0].quantity));
    let after = two_shops(
        json!([{"kind": "transfer", "site": "Shop", "product": "0", "source": "Kiosk", "value": offer.quantity}]),
    );
    assert_eq!(
        after.orders.iter().map(|order| (&*order.supplier, order.is_transfer, order.quantity)).collect::<Vec<_>>(),
        [("Kiosk", true, offer.quantity)]
    );
    assert_eq!(
        after.exceptions.iter().map(|exception| exception.units).collect::<Vec<_>>(),
        [before.exceptions[0].units - offer.quantity]
    );
}

#[test]
fn classes_go_by_value_and_steadiness_and_each_gets_its_target() {
    let every =
        |weeks: usize, units: f64| (0..52).map(|week| if week % weeks == 0 { units } else { 0.0 }).collect::<Vec<_>>();
    let classes = plan(&shop(&[every(1, 85.0), every(2, 24.0), every(4, 12.0)], |_| {})).scenario.products;
    assert_eq!(classes.iter().map(|product| &*product.class).collect::<Vec<_>>(), ["AX", "BY", "CZ"]);

    let targets = json!([{"measure": "fill_rate", "min": 0.99, "class": "A"}, {"measure": "fill_rate", "min": 0.85, "class": "B"}, {"measure": "fill_rate", "min": 0.9}]);
    let found = plan(&shop(&range(40, 156), |json| json["targets"] = targets.clone())).replenishment;
    let filled = |class: char| {
        let own = || {
            found
                .items
                .iter()
                .zip(&found.backtest.items)
                .filter(|(item, _)| item.class.starts_with(class))
                .map(|own| own.1)
        };
        own().map(|record| record.asked * record.records.echelon.fill_rate).sum::<f64>()
            / own().map(|record| record.asked).sum::<f64>()
    };
    assert!(filled('A') > 0.98 && (0.8..0.92).contains(&filled('B')), "{} {}", filled('A'), filled('B'));
}

#[test]
fn the_curve_rises_and_passes_through_the_backtest() {
    let backtest = plan(&stocked(12, |_| {})).replenishment.backtest;
    assert!(backtest.curve.is_sorted_by(|a, b| a.fill_rate <= b.fill_rate && a.stock_value < b.stock_value));
    let ours = backtest.total.echelon;
    assert!(
        backtest
            .curve
            .iter()
            .any(|point| (point.fill_rate - ours.fill_rate).abs() + (point.mean_stock - ours.mean_stock).abs() < 1e-9)
    );
}
