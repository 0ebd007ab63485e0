//! No study gives a tick to an answer that a planner would regret, on any example.

use echelon_model::{Edit, Scenario, examples};
use echelon_study::advice::{CautionKind, Judgement, assess};
use echelon_study::optimize::{self, Effort};
use echelon_study::{Inline, Report, Standing, locate, plan, simulate, surrogate, tradeoff};
use pollster::block_on;

const SEED: u64 = 5;

fn example(id: &str) -> Scenario {
    examples::find(id).unwrap().scenario()
}

fn edited(scenario: &Scenario, edit: Option<Edit>) -> Scenario {
    let mut changed = scenario.clone();
    edit.iter().for_each(|edit| drop(changed.apply(edit).unwrap()));
    changed
}

fn assessed(scenario: &Scenario, changed: Scenario) -> (Standing, Scenario) {
    (block_on(assess(scenario, &changed, SEED, &Inline::default())).unwrap().judgement.standing(), changed)
}

/// `answers` gives what a study would offer. Each with a tick is run again on other random numbers, and read without
/// any of the code that judged it.
fn ticks_hold(least_ticks: usize, answers: impl Fn(&Scenario) -> Vec<(Standing, Scenario)>) {
    let networks = examples::ALL.iter().map(|example| example.scenario()).filter(|own| !own.demand.is_empty());
    let mut ticks = 0;
    for scenario in networks {
        let again = |own: &Scenario| block_on(simulate(own, 4711, Some(200), &Inline::default())).unwrap();
        let before = again(&scenario);
        let was_on_target = before.targets.iter().all(|target| target.value.low() >= target.min - 1e-12)
            && before.waste.iter().all(|own| own.holds());
        for (_, changed) in answers(&scenario).into_iter().filter(|answer| answer.0 == Standing::Met) {
            let (after, name) = (again(&changed), &scenario.name);
            for target in &after.targets {
                assert!(target.value.high() + target.value.half_width >= target.min - 1e-12, "{name}: {target:?}");
            }
            assert!(after.waste.iter().all(|own| own.max.is_none_or(|max| own.share.low() <= max)), "{name}");
            let is_no_worse = |own: &Report| {
                own.cost.total.low() <= before.cost.total.high() && own.profit.high() >= before.profit.low()
            };
            assert!(
                !was_on_target || is_no_worse(&after),
                "{name}: {:?} against {:?}",
                after.cost.total,
                before.cost.total
            );
            ticks += 1;
        }
    }
    assert!(ticks >= least_ticks, "{ticks}");
}

fn recommended(scenario: &Scenario) -> (Standing, Scenario) {
    let (mut options, mut changed) = (optimize::Options::default(), scenario.clone());
    (options.effort, options.seed) = (Effort::Quick, SEED);
    let found = block_on(optimize::optimize(scenario, options, &Inline::default(), |_| {})).unwrap();
    found.apply_to(&mut changed);
    (found.judgement().standing(), changed)
}

fn learned(scenario: &Scenario) -> surrogate::Learned {
    let (mut options, workers) = (surrogate::Options::default(), Inline::default());
    (options.trees, options.generations, options.proposals, options.seed) = (8, 10, 2, SEED);
    let history = block_on(surrogate::sample(scenario, 24, SEED, &workers)).unwrap();
    let mins: Vec<f64> = scenario.targets.iter().map(|target| target.min).collect();
    block_on(surrogate::learn(history, &mins, Some(scenario), options, &workers, |_, _| {})).unwrap()
}

fn planned(scenario: &Scenario) -> plan::ActionPlan {
    let mut options = plan::Options::default();
    (options.effort, options.seed) = (Effort::Quick, SEED);
    block_on(plan::plan(scenario, options, &Inline::default(), drop)).unwrap()
}

#[test]
#[ignore = "slow"]
fn the_ticks_of_optimize_hold() {
    ticks_hold(10, |scenario| vec![recommended(scenario)]);
}

#[test]
#[ignore = "slow"]
fn the_ticks_of_the_lab_hold() {
    ticks_hold(9, |scenario| {
        let found = learned(scenario);
        vec![(found.standing(), edited(scenario, found.edit()))]
    });
}

#[test]
#[ignore = "slow"]
fn the_ticks_of_action_plans_hold() {
    ticks_hold(8, |scenario| {
        let found = planned(scenario);
        vec![(found.judgement().standing(), edited(scenario, Some(Edit::Patch(found.edits(usize::MAX)))))]
    });
}

#[test]
#[ignore = "slow"]
fn the_ticks_on_a_curve_hold() {
    ticks_hold(9, |scenario| {
        let mut options = tradeoff::Options::default();
        (options.effort, options.seed) = (Effort::Quick, SEED);
        let found = block_on(tradeoff::tradeoff(scenario, options, &Inline::default(), |_, _| {})).unwrap();
        let picks = [0, found.first_choice(), found.front.len() - 1];
        picks.map(|point| assessed(scenario, found.front[point].applied_to(scenario).unwrap())).into()
    });
}

#[test]
#[ignore = "slow"]
fn the_ticks_of_warehouses_hold() {
    ticks_hold(1, |scenario| {
        let mut options = locate::Options::default();
        (options.with_stock, options.most, options.seed) = (true, Some(2), SEED);
        let layouts = block_on(locate::locate(scenario, options, &Inline::default(), drop)).map(|own| own.layouts);
        // Some examples make things, or have no positions.
        assert!(matches!(layouts, Ok(_) | Err(echelon_study::Error::Invalid(_))), "{layouts:?}");
        let judged = |layout: &locate::Layout| {
            let changed = layout.network(scenario).unwrap();
            let own = block_on(assess(scenario, &changed, SEED, &Inline::default())).unwrap();
            (if layout.is_confirmed { own.with_targets_confirmed() } else { own }.judgement.standing(), changed)
        };
        layouts.unwrap_or_default().iter().map(judged).collect()
    });
}

#[test]
fn each_way_to_be_worse_has_its_judgement() {
    let base = example("us-distribution");
    let scaled = |scenario: &Scenario, factor: f64| {
        let level = echelon_model::Patch::new(
            echelon_model::Verb::Scale,
            Some(echelon_model::Table::Stock),
            Some("level"),
            factor,
        );
        scenario.patched([&level]).unwrap()
    };
    let judged =
        |base: &Scenario, changed: &Scenario| block_on(assess(base, changed, SEED, &Inline::default())).unwrap();
    let (lean, rich) = (scaled(&base, 0.8), scaled(&base, 1.2));
    let pairs = [(&base, &base), (&base, &lean), (&base, &rich), (&lean, &base)];
    assert_eq!(
        pairs.map(|(base, changed)| judged(base, changed).judgement),
        [Judgement::Same, Judgement::UnderTarget, Judgement::Dearer, Judgement::Mends]
    );
    // It meets the target for 5.6M less, by buying less of what it could have sold.
    let false_saving = judged(&rich, &base);
    assert_eq!(
        (false_saving.judgement, false_saving.cautions[0].kind),
        (Judgement::LessProfit, CautionKind::DroppedSales)
    );
    assert!(false_saving.headline(&rich).ends_with("but earns 1.448M USD less"));
    assert_eq!(judged(&base, &lean).after.service_in_words()[..14], *"Orders filled:");
}

#[test]
fn the_lab_beats_the_current_policies_or_says_that_it_cannot() {
    let base = example("us-distribution");
    let found = learned(&base);
    assert!(found.recommended.simulated.as_ref().unwrap().cost < 123e6 && found.standing() == Standing::Met);

    let mut locked = base.to_value();
    let both = serde_json::json!({"reorder_point": {"locked": true}, "order_up_to": {"locked": true}});
    (0..3).for_each(|row| locked["stock"][row]["limits"] = both.clone());
    let (locked, workers) = (Scenario::from_value(locked).unwrap(), Inline::default());
    let history = block_on(surrogate::sample(&base, 300, SEED, &workers)).unwrap();
    let mut options = surrogate::Options::default();
    (options.trees, options.generations) = (8, 10);
    let found = block_on(surrogate::learn(history, &[0.95], Some(&locked), options, &workers, |_, _| {})).unwrap();
    assert_eq!(found.headline(), "Nothing was found that beats the current policies, at 123.9M");
    assert_eq!((found.standing(), found.edit().is_some()), (Standing::Close, false));
}

#[test]
fn a_plan_turns_each_setting_once_names_what_the_tables_have_and_keeps_its_profit() {
    let base = example("us-distribution");
    let found = planned(&base);
    let is_of_policy = |step: &&plan::Step| matches!(step.edits[0].field.as_deref(), Some("level" | "order_size"));
    let mut sites: Vec<_> = found.steps.iter().filter(is_of_policy).map(|step| &step.edits[0].site).collect();
    sites.sort();
    assert!(sites.len() > 1 && sites.windows(2).all(|pair| pair[0] != pair[1]), "{sites:?}");
    assert!(
        found.steps.iter().any(|step| step.edits.len() > 1) && found.after().profit.mean > found.before.profit.mean
    );
    for (taken, step) in found.steps.iter().enumerate().filter(|(_, step)| is_of_policy(step)) {
        let after = base.patched(&found.edits(taken + 1)).unwrap();
        let stock = after.stock.iter().find(|stock| Some(&stock.site) == step.edits[0].site.as_ref()).unwrap();
        let ending = format!("to {}.", echelon_study::format::exact(stock.policy.top_level()));
        assert!(step.sentence.ends_with(&ending), "{}", step.sentence);
    }
}

#[test]
fn a_quick_simulation_that_is_unlucky_takes_the_confirmed_rates() {
    let (scenario, workers) = (example("three-echelon"), Inline::default());
    let mut options = optimize::Options::default();
    options.effort = Effort::Quick;
    let (found, mut changed) = (block_on(optimize::optimize(&scenario, options, &workers, |_| {})).unwrap(), scenario);
    found.apply_to(&mut changed);
    let quick = (0..20).map(|seed| block_on(simulate(&changed, seed, Some(4), &workers)).unwrap());
    let unlucky = quick.into_iter().find(|report| !report.meets_targets()).unwrap();
    let settled = found.with_evidence(&unlucky).unwrap();
    assert!(settled.targets.iter().all(|own| own.standing == Standing::Met && own.value.mean >= own.min));
    assert_eq!((found.with_evidence(&settled), settled.cost), (None, unlucky.cost));
}

#[test]
fn made_up_costs_stay_marked_after_an_answer_is_applied() {
    let mut scenario = example("single-site");
    let stock = &mut scenario.stock[0];
    let policy = echelon_model::Policy::MinMax { reorder_point: 200.0, order_up_to: 400.0 };
    (stock.policy, stock.holding_cost, stock.order_cost) = (policy, 0.1, 50.0);
    let plan = Edit::Patch(planned(&scenario).edits(1));
    let applied =
        [recommended(&scenario).1, edited(&scenario, learned(&scenario).edit()), edited(&scenario, Some(plan))];
    assert!(applied.iter().all(|own| own.stock[0].policy != policy && own.has_placeholder_costs()));
    let compared = block_on(assess(&scenario, &applied[0], SEED, &Inline::default())).unwrap();
    assert_eq!(compared.headline(&scenario), "Cannot be priced yet");
}

#[test]
fn a_target_that_is_confirmed_only_on_a_longer_run_gets_no_tick() {
    let mut json = example("single-site").to_value();
    (json["days"], json["warm_up_days"], json["lanes"][0]["lead_time"]) = (20.into(), 0.into(), 15.into());
    (json["stock"][0]["opening"], json["targets"]) =
        (0.into(), serde_json::json!([{"measure": "fill_rate", "min": 0.8}]));
    let found = block_on(optimize::optimize(
        &Scenario::from_value(json).unwrap(),
        Default::default(),
        &Inline::default(),
        |_| {},
    ));
    let found = found.unwrap();
    assert!(found.verdict.meets_targets() && found.after.targets[0].value.mean < 0.5);
    assert_eq!((found.judgement(), found.with_evidence(&found.after)), (Judgement::UnderTarget, None));
}

#[test]
fn a_saving_must_pay_for_its_one_off_cost_and_its_lost_sales_together() {
    let base = example("us-distribution");
    let mut found = planned(&base);
    // Its saving of cost is made to exceed its gain in profit, as it does when it sells less.
    found.steps.last_mut().unwrap().after.profit.mean = found.before.profit.mean + 1000.0;
    let judged = [900.0, 1100.0].map(|cost| {
        found.steps[0].one_off_cost = cost;
        found.judgement()
    });
    assert_eq!(judged, [Judgement::Better, Judgement::LessProfit]);
}

#[test]
fn plans_and_curves_keep_to_a_limit_on_waste() {
    // Waste is free and shortage dear, so only the limit holds stock down.
    let scenario = |max_waste: Option<f64>| {
        let json = serde_json::json!({
            "format": 1, "days": 120, "warm_up_days": 20,
            "products": [{"id": "Milk", "shelf_life": 4, "max_waste": max_waste}],
            "sites": [{"id": "Dairy", "role": "supplier"}, {"id": "Shop", "role": "warehouse"}],
            "lanes": [{"from": "Dairy", "to": "Shop", "lead_time": 1}],
            "stock": [{"site": "Shop", "product": "Milk", "policy": {"base_stock": {"level": 8}}, "holding_cost": 0.01}],
            "demand": [{"site": "Shop", "product": "Milk", "quantity": {"gamma": {"mean": 10, "sd": 8}}, "shortage": "lose_units", "lost_cost": 5}]
        });
        Scenario::from_value(json).unwrap()
    };
    let most_waste = |scenario: &Scenario| {
        let mut options = tradeoff::Options::default();
        (options.effort, options.seed, options.from) = (Effort::Quick, SEED, Some(0.5));
        let curve = block_on(tradeoff::tradeoff(scenario, options, &Inline::default(), |_, _| {})).unwrap();
        let top = curve.front.last().unwrap().applied_to(scenario).unwrap();
        let plan = planned(scenario);
        assert!(!plan.steps.is_empty());
        [plan.after(), &block_on(simulate(&top, 4711, None, &Inline::default())).unwrap()]
            .map(|own| own.waste[0].share.mean)
    };
    let (free, limited) = (most_waste(&scenario(None)), most_waste(&scenario(Some(0.03))));
    assert!(
        free.iter().all(|&share| share > 0.05) && limited.iter().all(|&share| share < 0.031),
        "{free:?} {limited:?}"
    );
}

#[test]
fn a_proof_overrules_only_a_miss_within_the_noise() {
    let mut scenario = example("five-sites");
    scenario.targets.truncate(1);
    let rate = block_on(assess(&scenario, &scenario, SEED, &Inline::default())).unwrap().after.targets[0].value;
    let judged = [0.5, 3.0].map(|widths| {
        scenario.targets[0].min = rate.mean + widths * rate.half_width;
        let own = block_on(assess(&scenario, &scenario, SEED, &Inline::default())).unwrap();
        (own.judgement, own.with_targets_confirmed().judgement.standing())
    });
    assert_eq!(judged, [(Judgement::UnderTarget, Standing::Met), (Judgement::UnderTarget, Standing::Missed)]);
}

#[test]
fn stock_that_costs_nothing_to_hold_is_a_caution() {
    let mut scenario = example("single-site");
    let is_cautioned = |own: &Scenario| {
        let cautions = block_on(assess(own, own, SEED, &Inline::default())).unwrap().cautions;
        cautions.iter().any(|caution| caution.kind == CautionKind::FreeStock)
    };
    assert!(!is_cautioned(&scenario));
    scenario.stock[0].holding_cost = 0.0;
    assert!(is_cautioned(&scenario));
}
