//! A warehouse and its stores: who gets what of short stock, and how the safety stock is split.

use crate::chain::{chain, steady};
use crate::shop::{plan, sales};
use echelon_buying::{Decision, ExceptionKind, FixedPolicies, OneThread, Planned, Planner, Replenishment, separate};
use echelon_model::{Scenario, validate};
use echelon_sim::{Draws, Need, Network, RandomStreams, Trace, share_out};
use pollster::block_on;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

/// A large and a small store that are empty, and a middling one with a week's stock.
fn short_chain(at_depot: f64, adjustments: Value) -> Scenario {
    chain(&[(steady(70.0), 0.0), (steady(14.0), 0.0), (steady(35.0), 35.0)], at_depot, |json| {
        json["adjustments"] = adjustments.clone()
    })
}

fn leaving(found: &Replenishment) -> Vec<f64> {
    let shipments = found.shipments();
    (1..found.items.len())
        .map(|item| shipments.iter().filter(|own| own.item == item).map(|own| own.quantity).sum())
        .collect()
}

fn order(site: &str, units: f64) -> Value {
    json!([{"kind": "order", "site": site, "product": "Tea", "value": units}])
}

#[test]
fn short_stock_brings_the_emptiest_stores_to_equal_days_and_the_rest_is_owed_with_its_date() {
    let found = plan(&short_chain(48.0, json!([]))).replenishment;
    assert_eq!(leaving(&found), [40.0, 8.0, 0.0]);
    for line in found.orders.iter().filter(|line| line.is_transfer) {
        assert_eq!(line.owed, [(23, line.quantity - line.leaves_today)], "{line:?}");
    }
    // The large store sells ten a day, has forty from day 2 on, and gets no more before day 23.
    let first = &found.exceptions[0];
    assert_eq!((first.kind, first.item), (ExceptionKind::OutOfStock, 1));
    assert!((165.0..195.0).contains(&first.units) && first.reason.contains("sends 40 today"), "{first:?}");
    assert!(found.exceptions.iter().any(|own| own.kind == ExceptionKind::RunsOut && own.item == 3));
}

#[test]
fn the_kernel_sends_what_the_list_says_even_if_the_warehouse_has_customers_of_its_own() {
    for (at_depot, sells) in
        [0.0, 1.0, 48.0, 100.0, 130.0, 500.0].into_iter().flat_map(|units| [(units, false), (units, true)])
    {
        let stores = [(steady(70.0), 0.0), (steady(14.0), 3.0), (steady(35.0), 35.0)];
        let Planned { scenario, replenishment, .. } = plan(&chain(&stores, at_depot, |json| {
            for (table, mut row) in [
                ("demand", json!({"quantity": 0, "shortage": "lose_units"})),
                ("sales", json!({"history": steady(28.0)})),
            ] {
                (row["site"], row["product"]) = (json!("Depot"), json!("Tea"));
                json[table].as_array_mut().unwrap().extend(sells.then_some(row));
            }
        }));
        let network = Network::new(validate(&scenario).unwrap());
        let trace = Trace::record(&network, &scenario.policies(), &Draws::new(&network, RandomStreams::new(1), 0));
        let sent = |store: usize| {
            trace.shipments.iter().filter(|own| own.to == store && own.sent_on == 0).map(|own| own.units).sum::<f64>()
        };
        let listed = leaving(&replenishment);
        assert_eq!([1, 2, 3].map(sent)[..], listed, "{at_depot}, {sells}");
        let kept = at_depot - listed.iter().sum::<f64>();
        assert!(at_depot != 48.0 || (kept > 8.0) == sells, "{kept} kept, {sells}");
    }
}

#[test]
fn a_changed_transfer_changes_the_purchase_and_a_cut_purchase_leaves_transfers_without_a_date() {
    let usual = plan(&short_chain(48.0, json!([]))).replenishment;
    for more in [50.0, -20.0] {
        let found = plan(&short_chain(48.0, order("Store 0", usual.items[1].quantity + more))).replenishment;
        assert_eq!(found.items[0].quantity, usual.items[0].quantity + more);
    }
    for cut in [order("Depot", 0.0), json!([{"kind": "budget", "value": 0}])] {
        let found = plan(&short_chain(48.0, cut)).replenishment;
        assert_eq!(leaving(&found), leaving(&usual));
        for line in &found.orders {
            assert_eq!((&line.owed[..], line.unsupplied), (&[][..], line.quantity - line.leaves_today));
            assert_eq!(line.arrives.is_some(), line.leaves_today > 0.0);
            assert!(
                found
                    .exceptions
                    .iter()
                    .any(|own| own.item == line.item && own.reason.contains("no stock or order for"))
            );
        }
    }
}

#[test]
fn a_transfer_of_more_than_its_sender_has_is_named_and_moves_only_what_is_there() {
    let transfer =
        json!([{"kind": "transfer", "site": "Store 0", "source": "Store 2", "product": "Tea", "value": 2000}]);
    let scenario = short_chain(0.0, transfer);
    let Planned { scenario, replenishment: found, .. } = plan(&scenario);
    let named = found.exceptions.iter().find(|own| own.kind == ExceptionKind::NoStockToSend).unwrap();
    assert!(named.units == 1965.0 && named.reason.contains("Store 2 is short of the 2,000"), "{named:?}");
    assert_eq!(leaving(&found), [35.0, 0.0, 0.0]);
    let units =
        |found: &Replenishment| found.items[1..].iter().map(|item| item.on_hand.unwrap() + item.on_order).sum::<f64>();
    assert_eq!(units(&plan(&found.placed_in(&scenario)).replenishment), units(&found));
}

#[test]
fn each_store_gets_its_own_pick_list_and_what_is_owed_stays_a_draft() {
    let Planned { mut scenario, replenishment: found, .. } = plan(&short_chain(48.0, json!([])));
    let sent = found.send_in(&mut scenario, Some("Depot"));
    assert_eq!(
        sent.iter().map(|order| (&*order.lines[0].site, order.lines[0].quantity)).collect::<Vec<_>>(),
        [("Store 0", 40.0), ("Store 1", 8.0)]
    );
    let after = plan(&scenario).replenishment;
    assert_eq!((after.shipments(), after.items[0].on_hand), (vec![], Some(0.0)));
    assert!((after.items[0].quantity - found.items[0].quantity).abs() <= 12.0 && after.items[1].quantity > 0.0);
}

#[test]
fn the_best_split_is_kept_by_the_plan_and_its_backtest_is_the_one_that_was_promised() {
    let stores: Vec<_> = (0..6).map(|store| (sales(4 * store + 2, 104), 20.0)).collect();
    let (facts, mut decisions) = separate(chain(&stores, 100.0, |_| {}), FixedPolicies::Replace);
    let mut planner = Planner::new(facts.clone(), 1);
    let study = block_on(planner.study_split(&decisions, &OneThread, |_| {})).unwrap();
    let usual = block_on(planner.finish(&decisions, &OneThread, |_| {})).unwrap();
    let (now, record) = (study.splits[study.current], usual.replenishment.backtest.total.echelon);
    assert!(
        (study.fill_rate - record.fill_rate).abs() < 1e-9
            && (now.stock / record.stock_value.unwrap() - 1.0).abs() < 0.02,
        "{study:?} {record:?}"
    );
    assert!(
        study.splits.len() > 3 && study.splits.iter().all(|split| split.cost >= 0.99 * study.splits[study.best].cost)
    );

    decisions.apply(&Decision::WarehouseAim(Some(0.25))).unwrap();
    let lower = block_on(Planner::new(facts, 1).finish(&decisions, &OneThread, |_| {})).unwrap();
    let levels = |planned: &Planned| (planned.replenishment.items[0].maximum, planned.replenishment.items[1].maximum);
    assert!(levels(&lower).0 < levels(&usual).0 && levels(&lower).1 >= levels(&usual).1);
    assert_eq!(plan(&Scenario::from_json(&lower.scenario.to_json()).unwrap()).replenishment, lower.replenishment);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(32), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn sharing_out_gives_all_there_is_in_whole_units_and_more_stock_never_gives_anyone_less(
        stores in prop::collection::vec((0..60_u8, -5..60_i8, 0.0..50.0, 0.0..30.0), 1..7),
        available in 0..200_u8,
    ) {
        let need = |&(asked, stock, forecast, safety): &(u8, i8, f64, f64)| Need { asked: asked.into(), stock: stock.into(), forecast, level: forecast + safety };
        let (needs, available): (Vec<Need>, f64) = (stores.iter().map(need).collect(), available.into());
        let [parts, with_more] = [available, available + 1.0].map(|units| share_out(units, 1.0, &needs));
        prop_assert_eq!(parts.iter().sum::<f64>(), available.min(needs.iter().map(|own| own.asked).sum()));
        for ((part, more), need) in parts.iter().zip(with_more).zip(&needs) {
            prop_assert!(part.fract() == 0.0 && (0.0..=need.asked).contains(part) && more >= *part);
        }
    }
}

#[test]
fn a_warehouse_buys_nothing_for_sales_that_its_stores_will_miss() {
    let usual = plan(&short_chain(0.0, json!([]))).replenishment;
    // The chain sells 119 a week, and is all but empty for three. Then a purchase must last one week.
    assert!((119.0..200.0).contains(&usual.items[0].quantity), "{:?}", usual.items[0].arithmetic());
    let lift = json!([{"kind": "lift", "product": "Tea", "value": 1.0, "from": "2026-01-12", "until": "2026-01-18"}]);
    let lifted = plan(&short_chain(0.0, lift)).replenishment;
    assert!(lifted.items[0].quantity < usual.items[0].quantity + 30.0, "{:?}", lifted.items[0].arithmetic());
    let missed = |found: &Replenishment| {
        found.exceptions.iter().filter(|own| own.kind <= ExceptionKind::RunsOut).map(|own| own.units).sum::<f64>()
    };
    assert!((105.0..135.0).contains(&(missed(&lifted) - missed(&usual))), "{} and {}", missed(&lifted), missed(&usual));
}
