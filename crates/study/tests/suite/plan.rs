use echelon_model::{Edit, Patch, Relation, Scenario, Table, Verb};
use echelon_study::plan::{ActionPlan, Approach, Options, measure_correlations, plan};
use echelon_study::{Error, Inline, Standing, simulate};
use pollster::block_on;
use serde_json::{Value, json};

/// Two stores under a hub, with nothing random.
fn network(more: Value) -> Scenario {
    let stock = |site: &str, low: u32, high: u32, holding: f64| json!({"site": site, "product": "P", "policy": {"min_max": {"reorder_point": low, "order_up_to": high}}, "holding_cost": holding, "order_cost": 30});
    let mut json = json!({
        "format": 1, "days": 90, "products": [{"id": "P"}],
        "sites": [{"id": "Plant", "role": "supplier"}, {"id": "Hub", "role": "warehouse"}, {"id": "A", "role": "warehouse"}, {"id": "B", "role": "warehouse"}],
        "lanes": [{"from": "Plant", "to": "Hub", "lead_time": 4}, {"from": "Hub", "to": "A", "lead_time": 2}, {"from": "Hub", "to": "B", "lead_time": 3}],
        "stock": [stock("Hub", 90, 200, 0.2), stock("A", 30, 40, 0.5), stock("B", 16, 80, 1.0)],
        "demand": [{"site": "A", "product": "P", "quantity": {"replay": [9, 2, 4, 7, 1]}}, {"site": "B", "product": "P", "quantity": {"replay": [3, 8, 5]}}],
        "targets": [{"measure": "fill_rate", "min": 0.97}]
    });
    json.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    Scenario::from_value(json).unwrap()
}

fn planned(scenario: &Scenario, steps: usize, change: impl Fn(&mut Options)) -> Result<ActionPlan, Error> {
    let mut options = Options::default();
    options.steps = steps;
    change(&mut options);
    block_on(plan(scenario, options, &Inline::default(), drop))
}

/// `None` if it misses the target.
fn cost(scenario: &Scenario) -> Option<f64> {
    let report = block_on(simulate(scenario, 1, None, &Inline::default())).unwrap();
    (report.targets[0].standing == Standing::Met).then_some(report.cost.total.mean)
}

#[test]
fn the_search_finds_the_best_of_all_plans() {
    let scenario = network(json!({"action_rules": [{"action": "review_less", "excluded": true}]}));
    let changes =
        [("level", 1.1), ("level", 1.3), ("level", 0.9), ("level", 0.7), ("order_size", 1.5), ("order_size", 0.65)];
    let at = |site| {
        changes.map(|(field, factor)| {
            Patch::new(Verb::Scale, Some(Table::Stock), Some(field), factor).at(Some(site), None)
        })
    };
    let (actions, mut all) = (["Hub", "A", "B"].map(at).concat(), vec![scenario.bare()]);
    for _ in 0..3 {
        all = all
            .iter()
            .flat_map(|before| actions.iter().map(|action| before.patched([action]).unwrap()).chain([before.clone()]))
            .collect();
    }
    let best = all.iter().filter_map(cost).fold(f64::MAX, f64::min);
    for approach in [Approach::StrictClasses, Approach::Random] {
        let found = planned(&scenario, 3, |options| (options.approach, options.polish) = (approach, false)).unwrap();
        assert!(
            (found.after().cost.total.mean - best).abs() < 1e-6 && found.plans < all.len() as u64 / 2,
            "{approach:?}"
        );
    }
    // A step may turn its setting further than one action does.
    let polished = planned(&scenario, 3, |_| ()).unwrap();
    assert!(polished.after().cost.total.mean < best + 1e-6 && polished.steps.len() <= 3 && polished.meets_targets);
}

#[test]
fn every_step_counts_and_the_edits_give_the_figures() {
    let mut scenario = network(json!({}));
    let found = planned(&scenario, 6, |_| ()).unwrap();
    let last = found.after().cost.total.mean;
    assert!(
        found.meets_targets
            && (found.steps.iter().map(|step| step.saving.mean).sum::<f64>() - found.saving.mean).abs() < 1e-6
    );
    for left_out in 0..found.steps.len() {
        let others =
            found.steps.iter().enumerate().filter(|(step, _)| *step != left_out).flat_map(|(_, step)| &step.edits);
        assert!(
            cost(&scenario.patched(others).unwrap()).is_none_or(|without| without > last),
            "{}",
            found.steps[left_out].sentence
        );
    }
    scenario.apply(&Edit::Patch(found.edits(usize::MAX))).unwrap();
    assert_eq!(cost(&scenario), Some(last));
}

#[test]
fn rules_limits_and_own_types_steer_the_plan() {
    let sentences = |more: Value| {
        planned(&network(more), 2, |_| ())
            .unwrap()
            .steps
            .into_iter()
            .map(|step| step.sentence)
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert!(sentences(json!({})).contains("at B"));
    assert!(!sentences(json!({"action_rules": [{"site": "B", "excluded": true}]})).contains("at B"));
    assert_eq!(sentences(json!({"action_rules": [{"cost": 1e6}]})), "");
    let cheaper = json!([{"name": "Renegotiate the rent at {site}", "do": "scale", "table": "stock", "site": "{site}", "field": "holding_cost", "value": 0.1}]);
    assert_eq!(sentences(json!({"actions": cheaper})), "Renegotiate the rent at B. Renegotiate the rent at Hub.");

    let mut locked = network(json!({})).to_value();
    (0..3).for_each(|row| locked["stock"][row]["limits"] = json!({"order_up_to": {"locked": true}}));
    assert!(
        planned(&Scenario::from_value(locked).unwrap(), 3, |_| ())
            .unwrap()
            .steps
            .iter()
            .all(|step| step.action == "review_less")
    );
    let misspelt = planned(&network(json!({"action_rules": [{"action": "centralise"}]})), 2, |_| ()).unwrap_err();
    assert!(misspelt.to_string().contains("Did you mean \"centralize\"?"));
}

#[test]
fn measured_correlations_follow_the_arithmetic() {
    let edit = |name: &str, field: &str, verb: &str, value: f64| json!({"name": name, "do": verb, "table": "stock", "site": "{site}", "field": field, "value": value});
    let mut scenario = network(
        json!({"actions": [edit("halve", "holding_cost", "scale", 0.5), edit("double", "holding_cost", "scale", 2.0), edit("free", "order_cost", "set", 0.0)]}),
    );
    scenario.demand[0].quantity = echelon_model::Distribution::Poisson { mean: 5.0 };
    let measured = block_on(measure_correlations(&scenario, Options::default(), &Inline::default(), drop)).unwrap();
    let relation = |first: &str, then: &str| {
        measured.iter().find(|row| row.first == first && row.then == then).map(|row| (row.relation, row.pairs))
    };
    // Halving twice saves three quarters, not the whole; after doubling, halving saves twice as much.
    assert_eq!(relation("halve", "halve"), Some((Relation::Negative, [3, 0, 0])));
    assert_eq!(relation("double", "halve"), Some((Relation::Positive, [0, 0, 3])));
    assert_eq!(relation("halve", "free"), Some((Relation::Weak, [0, 3, 0])));
}
