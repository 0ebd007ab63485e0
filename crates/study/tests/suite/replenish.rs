//! Planning from sales, together with the other studies.

#[path = "../../../buying/tests/suite/shop.rs"]
mod shop;

use echelon_model::{Patch, Scenario, Table, Verb};
use echelon_sim::{Draws, RandomStreams, Trace};
use echelon_study::optimize::{self, Effort};
use echelon_study::replenish::{join, replenish_part};
use echelon_study::{Local, Shard, compile, simulate, tradeoff, what_if};
use pollster::block_on;
use serde_json::json;
use shop::{each, plan, range, shop};

fn with<T: Default>(change: impl FnOnce(&mut T)) -> T {
    let mut options = T::default();
    change(&mut options);
    options
}

#[test]
fn the_scenario_plans_to_the_same_again_and_in_shards() {
    let first = plan(&shop(&range(130, 30), |_| {}));
    let saved = Scenario::from_json(&first.scenario.to_json()).unwrap();
    assert!(plan(&saved) == first);
    let part =
        |shard: &str| block_on(replenish_part(&saved, 1, shard.parse().unwrap(), &Local::default(), |_| {})).unwrap();
    let parts = Shard::interleave(vec![part("1/2"), part("2/2")]);
    assert!(block_on(join(&saved, 1, parts, &Local::default())).unwrap() == first);
    assert!(block_on(join(&saved, 1, part("1/2"), &Local::default())).is_err());
}

#[test]
fn the_other_studies_work_on_the_scenario() {
    let (scenario, workers) = (plan(&shop(&range(4, 130), |_| {})).scenario, Local::default());
    let report = block_on(simulate(&scenario, 1, Some(200), &workers)).unwrap();
    assert!((report.service.fill_rate.mean - 0.95).abs() < 0.03, "{:?}", report.service);

    let options = with(|options: &mut optimize::Options| options.effort = Effort::Quick);
    let best = block_on(optimize::optimize(&scenario, options, &workers, |_| {})).unwrap();
    assert!(
        best.verdict.meets_targets()
            && best.cautions.iter().all(|caution| caution.kind != optimize::CautionKind::Forecasts)
    );

    let busier = scenario.patched([&Patch::new(Verb::Scale, Some(Table::Demand), Some("quantity"), 1.5)]).unwrap();
    let sold = block_on(simulate(&busier, 1, Some(200), &workers)).unwrap().units_sold.mean;
    assert!(sold > 1.1 * report.units_sold.mean);
    let tornado = block_on(what_if::tornado(
        &scenario,
        0.2,
        with(|options: &mut what_if::Options| options.replications = Some(20)),
        &workers,
        |_| {},
    ));
    assert!(tornado.unwrap().swings.len() >= 4);

    let options = with(|options: &mut tradeoff::Options| options.effort = Effort::Quick);
    let front = block_on(tradeoff::tradeoff(&scenario, options, &workers, |_, _| {})).unwrap().front;
    assert!(front.len() >= 5 && front[0].service.mean < 0.93 && front[front.len() - 1].service.mean > 0.98);
}

#[test]
fn a_simulated_future_begins_with_the_orders_of_todays_list() {
    let extras = [
        json!({}),
        json!({"deliveries": [{"from": "Mill", "to": "Shop", "min_value": 1500}]}),
        json!({"deliveries": [{"from": "Mill", "to": "Shop", "vehicle_capacity": 450}]}),
        json!({"patterns": [{"cycle_days": 7, "factors": [1.5]}]}),
        json!({"adjustments": [{"kind": "lift", "value": 0.5, "until": "2026-01-14"}]}),
    ];
    let mut lists = Vec::new();
    for extra in extras {
        let planned = plan(&shop(&range(12, 60), |json| {
            each(json, "stock", "opening", json!(8));
            json.as_object_mut().unwrap().extend(extra.as_object().unwrap().clone());
        }));
        let network = compile(&planned.scenario).unwrap();
        let review =
            Trace::opening(&network, &planned.scenario.policies(), &Draws::new(&network, RandomStreams::new(3), 0));
        let listed: Vec<f64> = planned.replenishment.items.iter().map(|item| item.quantity).collect();
        assert_eq!(review.iter().map(|day| day.ordered).collect::<Vec<_>>(), listed, "{extra}");
        assert!(!lists.contains(&listed), "{extra} changed nothing");
        lists.push(listed);
    }
}
