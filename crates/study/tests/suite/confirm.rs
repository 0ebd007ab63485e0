//! A confirmed answer is true and can be acted on, and a stopped one says what it is.

use crate::support::{options, recommend, simulated_again, store};
use echelon_model::{Policy, Scenario};
use echelon_study::optimize::{CautionKind, Finished, Method, Verdict, conclude, optimize, resume};
use echelon_study::{Inline, Standing};
use pollster::block_on;
use serde_json::{Value, json};

/// Ten a day, two days away, so that a level of 20 never fails until something rare happens.
fn steady(top: Value, quantity: Value) -> Scenario {
    store(top, json!({"policy": {"base_stock": {"level": 20}}}), json!({"quantity": quantity}))
}

fn target(min: f64) -> Value {
    json!([{"measure": "fill_rate", "min": min}])
}

fn one_in(count: usize, usual: u32, rare: u32) -> Value {
    json!({"sample": std::iter::repeat_n(usual, count - 1).chain([rare]).collect::<Vec<_>>()})
}

#[test]
fn a_rare_outage_order_or_delay_is_covered_though_most_runs_never_meet_it() {
    let outage = json!([{"kind": "lane_closed", "from": "Plant", "site": "Store", "days": 60, "chance": 1e-5}]);
    let slow = json!([{"from": "Plant", "to": "Store", "lead_time": one_in(5000, 2, 40)}]);
    let cases = [
        steady(json!({"events": outage, "targets": target(0.9997)}), json!(10)),
        steady(json!({"targets": target(0.995)}), one_in(20_000, 10, 2000)),
        steady(json!({"lanes": slow, "targets": target(0.9995)}), json!(10)),
    ];
    for (case, scenario) in cases.iter().enumerate() {
        let found = recommend(scenario);
        assert_eq!(found.verdict, Verdict::Confirmed, "case {case}: {:?}", found.evidence);
        assert!(found.evidence[0].lower_bound < found.evidence[0].estimate.mean);
        assert_ne!(simulated_again(scenario, &found, 30_000).targets[0].standing, Standing::Missed, "case {case}");
    }
}

#[test]
fn a_very_late_delivery_is_met_on_purpose_where_no_budget_would_meet_it_by_chance() {
    let slow = json!([{"from": "Plant", "to": "Store", "lead_time": one_in(20_000, 2, 300)}]);
    let scenario = steady(json!({"days": 360, "lanes": slow, "targets": target(0.99995)}), json!(10));
    let found = recommend(&scenario);
    assert_eq!(found.verdict, Verdict::Confirmed, "{:?}", found.evidence);
    assert_ne!(simulated_again(&scenario, &found, 30_000).targets[0].standing, Standing::Missed);
}

#[test]
fn what_no_sample_can_prove_is_not_confirmed_and_the_answer_says_what_is() {
    let scenario = steady(json!({"targets": target(1.0)}), json!({"poisson": {"mean": 10}}));
    let found = recommend(&scenario);
    assert_eq!(found.verdict, Verdict::Unconfirmed);
    assert!((0.999..1.0).contains(&found.evidence[0].lower_bound), "{:?}", found.evidence);
    assert!(found.explanation(&scenario)[1].contains("is proved"));
    // Without chance, one run is proof.
    assert!(recommend(&steady(json!({"targets": target(1.0)}), json!(10))).verdict.meets_targets());
}

#[test]
fn a_recommended_quantity_can_be_ordered() {
    let policy = json!({"fixed_quantity": {"reorder_point": 20, "quantity": 10}});
    for method in [Method::Auto, Method::Decomposition] {
        let stock = json!({"policy": policy, "holding_cost": 0.1, "order_cost": 5, "min_order": 25, "pack_size": 12});
        let scenario = store(json!({}), stock, json!({"quantity": {"poisson": {"mean": 4}}}));
        let found = block_on(optimize(&scenario, options(method, 1), &Inline::default(), |_| {})).unwrap();
        assert!(matches!(found.changes[0].policy, Policy::FixedQuantity { quantity: 36.0, .. }), "{:?}", found.changes);
    }
}

#[test]
fn whole_packs_fit_the_capacity() {
    let stock = json!({"holding_cost": 0.01, "order_cost": 200, "pack_size": 100, "capacity": 250});
    let scenario = store(json!({}), stock, json!({"quantity": {"poisson": {"mean": 10}}}));
    let found = recommend(&scenario);
    assert_eq!(found.verdict, Verdict::Confirmed);
    // Two packs at a time fit, and ordering is dear.
    let policy = found.changes[0].policy;
    assert!(
        policy.top_level() - policy.trigger() > 100.0 && found.after.stock[0].peak_on_hand.mean <= 250.0,
        "{policy:?}"
    );
}

#[test]
fn a_run_shorter_than_the_lead_time_is_lengthened() {
    let top = json!({"days": 90, "warm_up_days": 0, "lanes": [{"from": "Plant", "to": "Store", "lead_time": 120}]});
    let stock = json!({"holding_cost": 0.01, "order_cost": 50});
    let found = recommend(&store(top, stock, json!({"quantity": {"poisson": {"mean": 10}}})));
    assert!((1150.0..1240.0).contains(&found.changes[0].policy.trigger()), "{:?}", found.changes);
    assert!(found.cautions.iter().any(|caution| caution.kind == CautionKind::Horizon));
}

fn products(count: usize) -> Scenario {
    let rows =
        |row: fn(String, usize) -> Value| (1..=count).map(|rate| row(format!("P{rate}"), rate)).collect::<Vec<_>>();
    let top = json!({
        "days": 60, "warm_up_days": 10,
        "products": rows(|id, _| json!({"id": id})),
        "stock": rows(|id, _| json!({"site": "Store", "product": id, "policy": {"base_stock": {"level": 500}}, "holding_cost": 1})),
        "demand": rows(|id, rate| json!({"site": "Store", "product": id, "quantity": {"poisson": {"mean": rate}}})),
        "targets": rows(|id, _| json!({"measure": "fill_rate", "product": id, "min": 0.9})),
    });
    store(top, json!({}), json!({"quantity": 1}))
}

#[test]
fn a_stopped_search_marks_what_it_left_and_goes_on_to_the_same_answer() {
    // Few parts are solved one after another, and many are handed out whole.
    for count in [3, 20] {
        let (scenario, options, workers) = (products(count), options(Method::Decomposition, 1), Inline::default());
        let mut finished = Finished::new();
        let whole = block_on(optimize(&scenario, options, &workers, |now| finished.extend_from_slice(&now.finished)));
        let whole = whole.unwrap();
        assert_eq!(finished.len(), count);
        finished.truncate(2);

        let stopped = block_on(conclude(&scenario, options, finished.clone(), &scenario.policies(), &workers)).unwrap();
        assert_eq!(stopped.headline(&scenario), format!("Stopped after 2 of {count} stock points"));
        assert!(!stopped.verdict.meets_targets() && stopped.changes[..2] == whole.changes[..2]);
        assert!(stopped.changes[2..].iter().all(|change| !change.searched && change.policy.trigger() == 500.0));
        let verdicts: Vec<_> = stopped.evidence.iter().map(|evidence| evidence.verdict().1).collect();
        assert_eq!(verdicts[..3], ["Confirmed", "Confirmed", "Not searched"]);

        let mut again = Vec::new();
        let resumed =
            resume(&scenario, options, finished, &workers, |now| again.extend(now.finished.iter().map(|part| part.0)));
        assert_eq!(block_on(resumed).unwrap(), whole);
        assert_eq!(again, (2..count).collect::<Vec<_>>());
    }
}

#[test]
fn the_best_so_far_of_a_small_network_is_checked_when_it_is_stopped() {
    let (scenario, best) = (products(1), [Policy::BaseStock { level: 9.0 }]);
    let found =
        block_on(conclude(&scenario, options(Method::Auto, 1), Finished::new(), &best, &Inline::default())).unwrap();
    assert!(found.verdict == Verdict::Confirmed && found.changes[0].policy.trigger() < 10.0);
}
