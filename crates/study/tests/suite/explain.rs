use crate::support::store;
use echelon_model::{Measure, Policy, Scenario, Target, examples};
use echelon_study::explain::{Explanation, explain};
use echelon_study::{Inline, compile, simulate};
use pollster::block_on;
use serde_json::{Value, json};

/// The serial example with these levels, from the top down, and a 95% target at its last stage.
fn chain(levels: [f64; 3]) -> Scenario {
    let mut scenario = examples::find("serial").unwrap().scenario();
    scenario.days = 200;
    scenario.stock.iter_mut().zip(levels).for_each(|(stock, level)| stock.policy = Policy::BaseStock { level });
    scenario.targets.push(Target::new(Measure::FillRate, 0.95));
    scenario.targets[0].site = Some("Stage 1".into());
    scenario
}

fn explained(scenario: &Scenario) -> Explanation {
    let workers = Inline::default();
    let report = block_on(simulate(scenario, 1, Some(40), &workers)).unwrap();
    block_on(explain(&compile(scenario).unwrap(), &report, 1, &workers)).unwrap()
}

#[test]
fn a_miss_is_blamed_on_the_site_or_on_its_supplier() {
    for (levels, words, stock) in [
        ([20.0, 20.0, 4.0], "The cause is Stage 1's own stock", 2),
        ([20.0, 0.0, 8.0], "The cause is its supplier, Stage 2", 1),
        ([20.0, 2.0, 4.5], "Both its own stock and its supplier's", 2),
    ] {
        let finding = explained(&chain(levels)).findings.swap_remove(0);
        assert!(
            finding.text.starts_with("Units filled at Stage 1") && finding.text.contains(words),
            "{}",
            finding.text
        );
        assert_eq!(finding.stock, Some(stock));
    }
    assert!(explained(&chain([20.0; 3])).findings[0].text.ends_with("meets the target of 95%."));
}

#[test]
fn base_stock_passes_demand_on_and_batches_amplify_it() {
    let mut scenario = chain([20.0; 3]);
    scenario.stock[0].policy = Policy::FixedQuantity { reorder_point: 20.0, quantity: 50.0 };
    let ratios: Vec<f64> = explained(&scenario).bullwhip.iter().map(|echelon| echelon.ratio.unwrap()).collect();
    // 50 units on one day in ten has a variance of 225, against demand's 1.
    assert!(
        (ratios[0] - 1.0).abs() < 1e-9 && (ratios[1] - 1.0).abs() < 1e-9 && (ratios[2] / 225.0 - 1.0).abs() < 0.06,
        "{ratios:?}"
    );
}

#[test]
fn the_band_spans_the_middle_eight_tenths() {
    // Stage 1 holds 20 less one day's demand, normal(5, 1), whose deciles are 1.28 from the mean.
    let band = &explained(&chain([20.0; 3])).bands[2][1..];
    let mean = |edge: fn(&(f32, f32)) -> f32| band.iter().map(edge).sum::<f32>() / band.len() as f32;
    assert!((mean(|edges| edges.0) - 13.72).abs() < 0.15 && (mean(|edges| edges.1) - 16.28).abs() < 0.15);
}

/// It sells 20 a day, and its policy is ample.
fn depot(top: Value, stock: Value) -> Scenario {
    let mut scenario = store(top, stock, json!({"quantity": 20}));
    scenario.stock[0].policy = Policy::MinMax { reorder_point: 60.0, order_up_to: 200.0 };
    scenario
}

#[test]
fn a_miss_is_blamed_on_the_constraint_that_causes_it() {
    let limit = json!([{"id": "Plant", "role": "supplier", "daily_limit": 15}, {"id": "Store", "role": "warehouse"}]);
    let closed = |site: &str| json!([{"site": site, "weekdays": ["monday", "tuesday", "wednesday", "thursday"]}]);
    let idle_cap = json!({"cap": 500});
    for (top, stock, words) in [
        (json!({"sites": limit}), idle_cap.clone(), "The cause is Plant's daily limit of 15"),
        (json!({"closures": closed("Plant")}), idle_cap.clone(), "The cause is the closure of Plant"),
        (json!({}), json!({"cap": 15}), "The cause is the cap of 15 on the orders of Store"),
        (json!({"products": [{"id": "P", "shelf_life": 3}]}), idle_cap, "The cause is the shelf life of P"),
    ] {
        let finding = explained(&depot(top, stock)).findings.swap_remove(0);
        assert!(finding.text.contains(words), "{}", finding.text);
    }
    let mut too_low = depot(json!({}), json!({"cap": 500}));
    too_low.stock[0].policy = Policy::BaseStock { level: 25.0 };
    assert!(explained(&too_low).findings[0].text.contains("The cause is Store's own stock: even without the cap"));
}

#[test]
fn a_limit_on_waste_is_a_target_among_the_findings() {
    let findings = |max_waste: f64| {
        let mut scenario =
            depot(json!({"products": [{"id": "P", "shelf_life": 5, "max_waste": max_waste}]}), json!({}));
        scenario.stock[0].policy = Policy::BaseStock { level: 400.0 };
        scenario.targets[0].min = 0.5;
        explained(&scenario).findings.into_iter().map(|finding| finding.text).collect::<Vec<_>>().join(" ")
    };
    assert!(
        findings(0.1).contains("which is over the limit of 10%") && !findings(0.1).contains("are met"),
        "{}",
        findings(0.1)
    );
    assert!(findings(0.9).contains("All 2 targets of service and waste are met"), "{}", findings(0.9));
}
