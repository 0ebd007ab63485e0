//! The months ahead, and changes to the plan.

use crate::chain::{chain, steady};
use crate::kits::gift_shop;
use crate::shop::{each, plan, range, shop};
use echelon_buying::{Change, Error, FixedPolicies, Month, OneThread, Outlook, Outlooks, Planner, separate};
use echelon_model::Scenario;
use pollster::block_on;
use serde_json::{Value, json};

fn ask(scenario: &Scenario, months: usize, changes: &[Change]) -> Result<Outlooks, Error> {
    let (facts, decisions) = separate(scenario.clone(), FixedPolicies::Replace);
    block_on(Planner::new(facts, 1).look_ahead(&decisions, (months, changes), &OneThread, |_| {}))
}

fn ahead(scenario: &Scenario) -> Outlook {
    ask(scenario, 5, &[]).unwrap().plan
}

/// Before and after, over all months.
fn what_if(scenario: &Scenario, change: Change) -> [Month; 2] {
    let found = ask(scenario, 5, &[change]).unwrap();
    [found.plan.total.whole, found.changed.unwrap().total.whole]
}

/// Four items with some stock, of which two are in a category.
fn small_shop(change: impl Fn(&mut Value)) -> Scenario {
    shop(&range(4, 80), |json| {
        each(json, "stock", "opening", json!(30));
        each(json, "products", "price", json!(5));
        (json["products"][2]["category"], json["products"][3]["category"]) = (json!("Tea"), json!("Tea"));
        change(json);
    })
}

fn mill() -> Option<String> {
    Some("Mill".into())
}

#[test]
fn every_month_of_every_supplier_and_category_adds_up() {
    let open =
        |site: &str, product: &str| json!({"site": site, "product": product, "quantity": 40, "arrives": "2026-02-02"});
    let scenarios = [
        small_shop(|json| json["open_orders"] = json!([open("Shop", "3")])),
        small_shop(|json| {
            (json["products"][1]["shelf_life"], json["sites"][0]["days_late"]) = (json!(10), json!([0, 9]))
        }),
        chain(&[(steady(70.0), 0.0), (steady(14.0), 9.0)], 48.0, |json| {
            json["open_orders"] = json!([open("Depot", "Tea"), open("Store 0", "Tea")])
        }),
        gift_shop(|json| (json["products"][2]["category"], json["stock"][0]["opening"]) = (json!("Bows"), json!(5))),
    ];
    for scenario in scenarios {
        let found = ask(&scenario, 5, &[Change::SpendingLimit(400.0)]).unwrap();
        for outlook in [&found.plan, found.changed.as_ref().unwrap()] {
            for own in [&outlook.total].into_iter().chain(&outlook.suppliers).chain(&outlook.categories) {
                let mut stock = own.opening_stock;
                for Month { mean, low, high, .. } in &own.months {
                    let expected = stock + mean.received - mean.sold - mean.scrapped;
                    assert!((mean.closing_stock - expected).abs() < 0.03, "{}: {mean:?} after {stock}", own.name);
                    assert!(
                        (0..8).all(|nth| (low.to_array()[nth]..=high.to_array()[nth]).contains(&mean.to_array()[nth]))
                    );
                    stock = mean.closing_stock;
                }
            }
            for parts in [&outlook.suppliers, &outlook.categories].into_iter().filter(|parts| !parts.is_empty()) {
                assert!(
                    (parts.iter().map(|own| own.whole.mean.sold).sum::<f64>() - outlook.total.whole.mean.sold).abs()
                        < 0.03
                );
            }
            let of_items: f64 =
                outlook.items.iter().map(|item| item.unit_cost * item.ordered.iter().sum::<f64>()).sum();
            assert!(of_items > 0.0 && (of_items - outlook.total.whole.mean.ordered).abs() < 0.5);
        }
    }
}

#[test]
fn a_month_that_ends_today_has_just_todays_orders_whether_typed_or_sent() {
    let on_the_last = |adjustments: Value| {
        small_shop(|json| (json["start"], json["adjustments"]) = (json!("2026-06-01"), adjustments.clone()))
    };
    for adjustments in [
        json!([]),
        json!([{"kind": "order", "site": "Shop", "product": "1", "value": 500}]),
        json!([{"kind": "budget", "value": 50}]),
    ] {
        let planned = plan(&on_the_last(adjustments));
        let value: f64 = planned.replenishment.orders.iter().filter_map(|order| order.value).sum();
        let mut sent = planned.scenario.clone();
        planned.replenishment.send_in(&mut sent, None);
        for first in [&planned.scenario, &sent].map(|scenario| ahead(scenario).total.months.remove(0)) {
            assert_eq!(
                (&*first.month, first.mean.ordered, first.high.ordered, first.mean.sold),
                ("2026-05", value, value, 0.0)
            );
        }
    }
}

#[test]
fn a_longer_simulation_orders_today_just_what_the_list_does() {
    let seasonal = |item: usize| {
        let units = |week: usize| (900.0 + 70.0 * item as f64) * (1.5 + (week as f64 * 0.1208).sin());
        (0..156).map(|week| units(week).round() + (week * (item + 3) % 7) as f64).collect()
    };
    let scenario = shop(&(0..12).map(seasonal).collect::<Vec<_>>(), |json| json["start"] = json!("2026-06-01"));
    let value: f64 = plan(&scenario).replenishment.orders.iter().filter_map(|order| order.value).sum();
    assert_eq!(ask(&scenario, 13, &[]).unwrap().plan.total.months[0].mean.ordered, value);
}

#[test]
fn payments_follow_the_suppliers_terms() {
    let months = |terms: &str| {
        ahead(&small_shop(|json| json["suppliers"] = json!([{"id": "Mill", "payment_terms": terms}]))).total.months
    };
    assert!(months("on delivery").iter().all(|own| own.mean.paid == own.mean.received));
    assert!(months("prepaid").iter().all(|own| own.mean.paid == own.mean.ordered));
    assert!(months("30 days EOM").windows(2).all(|pair| pair[1].mean.paid == pair[0].mean.received));
    assert!(
        months("30% deposit")
            .iter()
            .all(|own| (own.mean.paid - 0.3 * own.mean.ordered - 0.7 * own.mean.received).abs() < 0.02)
    );
}

#[test]
fn a_limit_holds_in_every_month_and_loses_sales_only_when_it_bites() {
    // Two bundles, so that it has to be shared between them.
    let scenario = shop(&range(104, 30), |json| each(json, "stock", "opening", json!(30)));
    let free = ask(&scenario, 3, &[Change::SpendingLimit(1e9)]).unwrap();
    assert_eq!(free.changed.as_ref(), Some(&free.plan));
    let limit = 0.7 * free.plan.total.months[1].mean.ordered;
    let tight = ask(&scenario, 3, &[Change::SpendingLimit(limit)]).unwrap().changed.unwrap().total;
    assert!(
        tight.months.iter().all(|own| (0.9 * limit..=limit + 0.01).contains(&own.mean.ordered)),
        "{:?} {limit}",
        tight.months
    );
    assert!(tight.months.iter().all(|own| own.high.ordered <= limit + 0.01), "{:?}", tight.months);
    assert!(tight.whole.high.ordered <= 3.0 * limit + 0.03);
    assert!(tight.whole.fill_rate < free.plan.total.whole.fill_rate - 0.05);
}

#[test]
fn a_change_of_nothing_changes_nothing_and_both_sides_meet_the_same_demand() {
    let scenario = small_shop(|_| {});
    for change in [Change::LeadTime { supplier: None, days: 0 }, Change::Sales { category: None, share: 0.0 }] {
        let [before, after] = what_if(&scenario, change);
        assert_eq!(before, after);
    }
    let [before, after] = what_if(&scenario, Change::LeadTime { supplier: mill(), days: 40 });
    let demand = |own: &Month| own.mean.revenue + own.mean.lost_sales;
    assert!((demand(&before) - demand(&after)).abs() < 0.03 && after.fill_rate < before.fill_rate);
}

#[test]
fn levels_follow_each_change() {
    let scenario = small_shop(|json| {
        (json["lanes"][0]["lead_time"], json["stock"][3]["opening"], json["stock"][2]["opening"]) =
            (json!(28), json!(400), json!(80));
        json["offers"] = json!([{"product": "3", "supplier": "Farm", "price": 1, "lead_time": 28}]);
    });
    let [before, faster] = what_if(&scenario, Change::LeadTime { supplier: mill(), days: -21 });
    assert!(faster.mean_stock < before.mean_stock && faster.fill_rate > 0.9, "{faster:?} {before:?}");
    let [_, monthly] = what_if(&scenario, Change::OrderEvery { supplier: None, days: 28 });
    assert!(monthly.mean_stock > before.mean_stock && monthly.fill_rate > 0.9, "{monthly:?} {before:?}");
    let [_, more] = what_if(&scenario, Change::Sales { category: Some("Tea".into()), share: 0.2 });
    assert!((1.15..1.25).contains(&(more.mean.sold / before.mean.sold)), "{more:?} {before:?}");
    let [_, dearer] = what_if(&scenario, Change::Price { supplier: mill(), share: 0.1 });
    assert!(
        (1.07..1.13).contains(&(dearer.mean.ordered / before.mean.ordered))
            && dearer.gross_profit() < before.gross_profit()
    );

    let shut = Change::Shut { supplier: "Mill".into(), from: "2026-03-01".parse().unwrap(), days: 31 };
    let found = ask(&scenario, 5, &[shut]).unwrap();
    let [usual, ahead_of_it] = [&found.plan, found.changed.as_ref().unwrap()].map(|own| &own.total);
    assert!(
        ahead_of_it.months[1].mean.ordered > 1.3 * usual.months[1].mean.ordered && ahead_of_it.whole.fill_rate > 0.9
    );
    let second = ask(&scenario, 5, &[Change::SecondSupplier { supplier: mill() }]).unwrap().changed.unwrap();
    assert!(
        second.items.iter().all(|item| (item.supplier == "Farm") == (item.product == "3" && item.unit_cost == 1.0))
    );
    assert_eq!(second.suppliers.len(), 2);
}

#[test]
fn a_change_to_one_supplier_leaves_the_others_as_they_were() {
    let scenario = small_shop(|json| {
        json["sites"].as_array_mut().unwrap().push(json!({"id": "Farm", "role": "supplier"}));
        let lane = |(product, from)| json!({"from": from, "to": "Shop", "product": product, "lead_time": 8});
        json["lanes"] = [("0", "Mill"), ("1", "Mill"), ("2", "Farm"), ("3", "Farm")].map(lane).into();
    });
    for change in [Change::LeadTime { supplier: mill(), days: 21 }, Change::OrderEvery { supplier: mill(), days: 28 }] {
        let found = ask(&scenario, 5, &[change]).unwrap();
        let of = |name: &str| {
            let own = |side: &Outlook| side.suppliers.iter().find(|own| own.name == name).unwrap().whole.mean;
            [&found.plan, found.changed.as_ref().unwrap()].map(own)
        };
        assert_eq!(of("Farm")[0], of("Farm")[1]);
        assert_ne!(of("Mill")[0], of("Mill")[1]);
    }
}

#[test]
fn a_question_leaves_the_plan_as_it_was_and_one_that_touches_nothing_says_so() {
    let scenario = small_shop(|_| {});
    let (facts, decisions) = separate(scenario.clone(), FixedPolicies::Replace);
    let (mut planner, later) = (Planner::new(facts, 1), [Change::LeadTime { supplier: None, days: 9 }]);
    for _ in 0..2 {
        assert_eq!(
            block_on(planner.look_ahead(&decisions, (2, &later), &OneThread, |_| {})),
            ask(&scenario, 2, &later)
        );
    }
    assert_eq!(block_on(planner.finish(&decisions, &OneThread, |_| {})).unwrap(), plan(&scenario));
    let refusal = |change| ask(&scenario, 2, &[change]).unwrap_err().to_string();
    assert!(
        refusal(Change::LeadTime { supplier: Some("Nobody".into()), days: 1 })
            .contains("No item is bought from Nobody")
    );
    assert!(refusal(Change::SecondSupplier { supplier: None }).contains("has a second supplier"));
}
