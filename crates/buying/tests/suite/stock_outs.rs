//! A period that sold out had a demand of at least its sales, and the plan keeps a score of what happened.

use crate::shop::{each, plan, range, shop};
use echelon_buying::{Replenishment, SalesMark, Verdict, item_chart};
use echelon_model::{Checkpoint, Date, Scenario};
use serde_json::{Value, json};

/// The last weeks of each item's demand, cut off at a little over the mean of the weeks before each.
fn cut_short(demand: &[Vec<f64>], weeks: usize, is_marked: bool) -> Scenario {
    shop(demand, |json| {
        for (item, demand) in demand.iter().enumerate() {
            let (mut sold, mut days_out) = (demand.clone(), Vec::new());
            for week in demand.len() - weeks..demand.len() {
                let stock = (demand[week - 8..week].iter().sum::<f64>() / 7.0).ceil();
                sold[week] = demand[week].min(stock);
                days_out.push(if demand[week] >= stock && is_marked { Value::Null } else { json!(0) });
            }
            (json["sales"][item]["history"], json["sales"][item]["days_out"]) = (json!(sold), json!(days_out));
        }
    })
}

#[test]
fn sold_out_periods_restore_the_forecast_and_the_levels() {
    let demand = range(40, 100);
    let totals = |scenario: Scenario| {
        let found = plan(&scenario).replenishment;
        let sum = |units: fn(&echelon_buying::Item) -> f64| found.items.iter().map(units).sum::<f64>();
        [sum(|item| item.forecast), sum(|item| item.maximum), found.backtest.asked]
    };
    let whole = totals(shop(&demand, |_| {}));
    let [blind, marked] = [false, true].map(|is_marked| totals(cut_short(&demand, 50, is_marked)));
    for nth in 0..3 {
        let [blind, marked] = [blind, marked].map(|own| own[nth] / whole[nth]);
        assert!(
            blind < 0.95 && (0.98..1.08).contains(&marked),
            "figure {nth}: {blind} without marks, and {marked} with"
        );
    }
}

#[test]
fn days_out_of_stock_give_the_lost_sales_that_the_chart_shows() {
    let mut sold = vec![70.0; 40];
    sold[37..].copy_from_slice(&[30.0, 0.0, 50.0]);
    let planned = plan(&shop(&[sold], |json| json["sales"][0]["days_out"] = json!([4, 7, 2])));
    assert!((planned.replenishment.items[0].forecast - 140.0).abs() < 1.0);
    let chart = item_chart(&planned.scenario, None, "0");
    assert_eq!(chart.lost[36..].iter().map(|units| units.round()).collect::<Vec<_>>(), [0.0, 40.0, 70.0, 20.0]);
    assert_eq!(chart.marks[36..38], [None, Some(SalesMark::SoldOut)]);
}

/// One item, with an update at the end of each of its last weeks, for each of which 70 were forecast.
fn updated(last_weeks: &[f64], change: impl Fn(&mut Value)) -> Replenishment {
    let mut scenario = shop(&[[&[70.0; 60][..], last_weeks].concat()], |json| {
        json["sales"][0]["expected"] = json!([70]);
        each(json, "stock", "opening", json!(50));
        change(json);
    });
    for weeks_ago in (1..=last_weeks.len() as i64).rev() {
        let mut earlier = Checkpoint::new(Date::new(2026, 1, 4).unwrap().plus(-7 * weeks_ago));
        (earlier.forecast, earlier.stock, earlier.stock_value) = (Some(70.0), Some(100.0), Some(200.0));
        scenario.checkpoints.push(earlier);
    }
    plan(&scenario).replenishment
}

#[test]
fn the_live_score_counts_lost_sales_and_judges_after_four_weeks() {
    assert_eq!(plan(&shop(&[vec![70.0; 60]], |_| {})).replenishment.live_score, None);
    let score =
        updated(&[70.0, 70.0, 0.0, 70.0], |json| json["sales"][0]["days_out"] = json!([7, 0])).live_score.unwrap();
    assert_eq!((score.sold, score.lost, score.fill_rate, score.verdict), (210.0, 70.0, Some(0.75), Verdict::Missed));
    assert_eq!((score.mean_stock_value, score.against_forecast, score.alarm()), (Some(175.0), Some(1.0), None));
    assert_eq!(score.headline(), "Since 7 Dec 2025 you have filled about 75.0% of demand, short of the 95% asked");
    let verdict = |weeks: usize| updated(&vec![70.0; weeks], |_| {}).live_score.unwrap().verdict;
    assert_eq!([3, 4].map(verdict), [Verdict::Untested, Verdict::Held]);
}

#[test]
fn demand_that_keeps_to_one_side_of_the_forecast_raises_an_alarm() {
    let alarm = |weeks: &[f64]| updated(weeks, |_| {}).live_score.unwrap().alarm();
    assert!(
        alarm(&[60.0, 84.0, 84.0, 84.0, 84.0])
            .unwrap()
            .contains("above the forecast at each of the last 4 updates, by 20%")
    );
    assert!(alarm(&[56.0; 5]).unwrap().contains("below the forecast at each of the last 5 updates, by 20%"));
    assert_eq!([alarm(&[84.0, 84.0, 60.0, 84.0, 84.0]), alarm(&[72.0; 6])], [None, None]);
}

#[test]
fn a_buy_that_differs_much_from_the_last_is_explained_in_money() {
    let last = plan(&shop(&[vec![70.0; 60]], |json| json["stock"][0]["opening"] = json!(120))).scenario;
    let next_week = |on_hand: f64| {
        let mut next = last.clone();
        (next.start, next.stock[0].opening) = (next.start.map(|start| start.plus(7)), Some(on_hand));
        plan(&next).replenishment.change_in_purchases
    };
    assert_eq!(next_week(119.0), None);
    let explained = next_week(80.0).unwrap();
    assert_eq!(explained, "The suggested purchases are 80 more than on 4 Jan 2026: +80 for less on hand and on order.");
}
