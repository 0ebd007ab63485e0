use echelon_model::{Scenario, examples};
use echelon_study::optimize::{Effort, Method, Options, Recommendation, Verdict, join, optimize, optimize_part};
use echelon_study::{Inline, Shard, Standing, simulate};
use pollster::block_on;
use serde_json::{Value, json};

fn options(method: Method) -> Options {
    let mut options = Options::default();
    (options.method, options.effort) = (method, Effort::Quick);
    options
}

fn recommend(scenario: &Scenario, method: Method) -> Recommendation {
    block_on(optimize(scenario, options(method), &Inline::default(), |_| {})).unwrap()
}

fn holds_again(scenario: &Scenario, found: &Recommendation) -> bool {
    let mut applied = scenario.clone();
    found.apply_to(&mut applied);
    let report = block_on(simulate(&applied, 90210, Some(1000), &Inline::default())).unwrap();
    found.verdict == Verdict::Confirmed && report.targets.iter().all(|target| target.standing == Standing::Met)
}

/// Each product has a centre, two shops and a target at each.
fn products(count: usize, shortage: &str) -> Scenario {
    let each = |rows: &dyn Fn(String, usize) -> Vec<Value>| {
        (1..=count).flat_map(|index| rows(format!("P{index}"), index)).collect::<Vec<_>>()
    };
    let scenario = json!({
        "format": 1, "days": 60, "warm_up_days": 10,
        "products": each(&|id, _| vec![json!({"id": id})]),
        "sites": [{"id": "Plant", "role": "supplier"}, {"id": "Centre", "role": "warehouse"}, {"id": "A", "role": "warehouse"}, {"id": "B", "role": "warehouse"}],
        "lanes": [{"from": "Plant", "to": "Centre", "lead_time": 4}, {"from": "Centre", "to": "A", "lead_time": 1}, {"from": "Centre", "to": "B", "lead_time": 2}],
        "stock": each(&|id, _| ["Centre", "A", "B"].map(|site| json!({"site": site, "product": id, "policy": {"base_stock": {"level": 500}}, "holding_cost": 1})).into()),
        "demand": each(&|id, rate| ["A", "B"].map(|site| json!({"site": site, "product": id, "quantity": {"poisson": {"mean": rate}}, "shortage": shortage})).into()),
        "targets": each(&|id, _| ["A", "B"].map(|site| json!({"measure": "fill_rate", "site": site, "product": id, "min": 0.9})).into()),
    });
    Scenario::from_json(&scenario.to_string()).unwrap()
}

#[test]
fn comes_near_the_search_where_both_can_run() {
    for id in ["serial", "two-echelon"] {
        let scenario = examples::find(id).unwrap().scenario();
        let [searched, decomposed] = [Method::Auto, Method::Decomposition].map(|method| recommend(&scenario, method));
        assert!(decomposed.verdict.meets_targets() && searched.analytic.is_none() && decomposed.analytic.is_some());
        assert!(
            decomposed.after.cost.total.mean < 1.06 * searched.after.cost.total.mean,
            "{id}: {:?} against {:?}",
            decomposed.after.cost.total,
            searched.after.cost.total
        );
    }
}

#[test]
fn auto_decomposes_a_factory_and_its_answer_holds() {
    let scenario = examples::find("bicycle-factory").unwrap().scenario();
    let found = recommend(&scenario, Method::Auto);
    assert!(holds_again(&scenario, &found) && found.analytic.is_some() && found.saving.low() > 0.0);
    assert!((found.stock_savings(&scenario).iter().sum::<f64>() / found.saving.mean - 1.0).abs() < 1e-6);
}

#[test]
fn a_few_whole_units_are_not_overshot() {
    let mut options = options(Method::Auto);
    options.effort = Effort::Normal;
    let found =
        block_on(optimize(&examples::find("bicycle-factory").unwrap().scenario(), options, &Inline::default(), |_| {}))
            .unwrap();
    assert!(
        found.evidence.iter().all(|target| target.confirmed && target.estimate.mean < 0.98),
        "{:?}",
        found.evidence
    );
}

#[test]
fn targets_hold_whether_or_not_they_can_be_fitted_apart() {
    for shortage in ["backorder", "lose_units"] {
        let scenario = products(3, shortage);
        assert!(holds_again(&scenario, &recommend(&scenario, Method::Decomposition)), "{shortage}");
    }
}

#[test]
fn a_network_without_chance_is_fitted_exactly() {
    let mut scenario = products(1, "backorder");
    scenario
        .demand
        .iter_mut()
        .for_each(|demand| demand.quantity = echelon_model::Distribution::Replay(vec![3.0, 9.0, 0.0, 14.0, 5.0]));
    let found = recommend(&scenario, Method::Decomposition);
    assert!(holds_again(&scenario, &found) && found.after.mean_on_hand.mean < 40.0, "{:?}", found.after.mean_on_hand);
}

#[test]
fn shards_of_many_products_join_into_the_whole() {
    let (mut scenario, options) = (products(17, "backorder"), options(Method::Decomposition));
    scenario.days = 20;
    let shard = |text: &str| {
        block_on(optimize_part(&scenario, options, text.parse().unwrap(), &Inline::default(), |_| {})).unwrap()
    };
    let parts = Shard::interleave(vec![shard("1/2"), shard("2/2")]);
    assert!(block_on(join(&scenario, options, parts[1..].to_vec(), &Inline::default())).is_err());
    assert_eq!(
        block_on(join(&scenario, options, parts, &Inline::default())).unwrap(),
        recommend(&scenario, Method::Decomposition)
    );
}
