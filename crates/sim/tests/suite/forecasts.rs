//! Open orders, backorders, and demand and levels that follow a forecast, worked out on paper.

use crate::support::{base_stock, column, network, push, run, store};
use echelon_sim::{Draws, RandomStreams, Trace};
use serde_json::{Value, json};

fn order(quantity: u32, arrives: Value) -> Value {
    json!({"site": "Store", "product": "P", "quantity": quantity, "arrives": arrives})
}

/// It reviews weekly, waits eight days and loses sales, so its level covers fourteen days.
fn follower(days: u32, level: f64, opening: f64) -> Value {
    let stock = json!({"policy": base_stock(level), "opening": opening, "review_every": 7, "follows_forecast": true});
    store(days, stock, json!({"lead_time": 8}), json!({"quantity": 10, "shortage": "lose_units"}))
}

#[test]
fn an_open_order_is_in_the_position_at_once_and_is_not_paid_for_again() {
    let mut scenario =
        store(6, json!({"policy": base_stock(50.0), "opening": 0}), json!({"lead_time": 1}), json!({"quantity": 0}));
    (scenario["start"], scenario["charge_goods_on"]) = (json!("2026-02-27"), json!("purchase"));
    scenario["open_orders"] =
        json!([order(20, json!("2026-03-03")), order(7, json!("2026-01-01")), order(4, json!(3)), order(9, json!(90))]);
    let (outcome, trace) = run(&scenario);
    assert_eq!(trace.stock[0][0].ordered, 10.0);
    assert_eq!(column(&trace, 0, |day| day.arrived), [0.0, 17.0, 0.0, 4.0, 0.0, 20.0, 0.0]);
    assert_eq!(outcome.cost.purchase, 40.0);
}

#[test]
fn backorders_are_served_first_even_where_later_shortages_are_lost() {
    let demand = json!({"quantity": 2, "shortage": "lose_units", "backorders": 8});
    let (outcome, trace) =
        run(&store(3, json!({"policy": base_stock(10.0), "opening": 3}), json!({"lead_time": 2}), demand));
    assert_eq!(trace.stock[0][0].ordered, 15.0);
    assert_eq!(column(&trace, 0, |day| day.sent_to_customers), [3.0, 0.0, 7.0, 2.0]);
    assert_eq!((outcome.units_sold, outcome.units_lost), (12.0, 2.0));
}

#[test]
fn levels_move_with_the_forecast_of_the_days_that_they_cover() {
    let mut scenario = follower(35, 140.0, 140.0);
    (scenario["period"], scenario["sales"]) =
        (json!("week"), json!([{"site": "Store", "product": "P", "forecast": [1, 1, 1, 3, 2]}]));
    let (outcome, trace) = run(&scenario);
    let weekly = |value| column(&trace, 0, value).chunks(7).map(|week| week[0]).collect::<Vec<_>>();
    // Each order is the forecast of the week that begins on its arrival, and past the forecast's end its last week repeats.
    assert_eq!(weekly(|day| day.ordered), [0.0, 70.0, 210.0, 140.0, 140.0, 140.0]);
    assert_eq!((outcome.service.units, outcome.service.units_short), (560.0, 0.0));
}

#[test]
fn sales_that_will_be_lost_before_an_order_arrives_are_not_ordered_for() {
    let ordered = |scenario: &Value| run(scenario).1.stock[0][0].ordered;
    // With no stock, half of the 140 are lost, and a quarter of the safety stock of 20 is not needed either.
    // More stock never calls for more than that.
    assert_eq!(
        [0.0, 30.0, 70.0, 100.0].map(|opening| ordered(&follower(20, 160.0, opening))),
        [85.0, 85.0, 85.0, 60.0]
    );
    let mut scenario = follower(20, 160.0, 0.0);
    // Of 50 that come on day 6, 20 are sold by day 7. What comes after the fourteen days is of no use in them.
    scenario["open_orders"] = json!([order(50, json!(6)), order(500, json!(15))]);
    assert_eq!(ordered(&scenario), 60.0);
    scenario["demand"][0]["shortage"] = json!("backorder");
    assert_eq!(ordered(&scenario), 110.0);
}

#[test]
fn futures_repeat_runs_of_past_errors_on_the_same_dates_for_all_items() {
    let quantity = json!({"gamma": {"mean": 10, "sd": 2}});
    let mut scenario = store(56, json!({"policy": base_stock(1e4)}), json!({}), json!({"quantity": quantity}));
    push(&mut scenario, "products", json!({"id": "Q"}));
    push(&mut scenario, "stock", json!({"site": "Store", "product": "Q", "policy": base_stock(1e4)}));
    push(&mut scenario, "demand", json!({"site": "Store", "product": "Q", "quantity": quantity}));
    let errors: Vec<f64> = (0..28).map(|day| f64::from(day) / 4.0 - 3.0).collect();
    let sales = |product, factor| json!({"site": "Store", "product": product, "forecast": [factor], "errors": errors});
    scenario["sales"] = json!([sales("P", 1), sales("Q", 2)]);
    let (network, mut firsts) = (network(&scenario), Vec::new());
    for replication in 0..40 {
        let trace = Trace::record(
            &network,
            &network.valid().scenario().policies(),
            &Draws::new(&network, RandomStreams::new(1), replication),
        );
        let [one, other] = [0, 1].map(|row| column(&trace, row, |day| day.asked_by_customers).split_off(1));
        assert_eq!(other, one.iter().map(|units| 2.0 * units).collect::<Vec<_>>());
        assert!(one.windows(2).all(|days| days[1] == days[0] + 0.5 || days == [17.5, 4.0]), "{one:?}");
        firsts.push(one[0]);
    }
    firsts.sort_by(f64::total_cmp);
    firsts.dedup();
    assert_eq!(firsts, [4.0, 7.5, 11.0, 14.5], "a future starts on the weekday of day 1");
}

#[test]
fn a_slow_mover_sells_whole_units_at_its_forecast_rate() {
    let mut scenario =
        store(70, json!({"policy": base_stock(99.0)}), json!({}), json!({"quantity": {"poisson": {"mean": 0.01}}}));
    (scenario["period"], scenario["sales"]) =
        (json!("week"), json!([{"site": "Store", "product": "P", "forecast": [0.5], "errors": [0]}]));
    let network = network(&scenario);
    let days = (0..1000).flat_map(|replication| {
        let trace = Trace::record(
            &network,
            &network.valid().scenario().policies(),
            &Draws::new(&network, RandomStreams::new(1), replication),
        );
        column(&trace, 0, |day| day.asked_by_customers)
    });
    let total: f64 = days.inspect(|units| assert_eq!(units.fract(), 0.0)).sum();
    assert!((total - 350.0).abs() < 45.0, "{total}");
}
