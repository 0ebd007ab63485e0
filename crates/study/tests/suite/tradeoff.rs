use echelon_model::{Scenario, examples};
use echelon_study::optimize::Effort;
use echelon_study::tradeoff::{Allocation, FrontPoint, Options, Tradeoff, assess_plan, conclude, stoppable, tradeoff};
use echelon_study::{Error, Inline, simulate};
use pollster::block_on;
use serde_json::json;

fn example(id: &str) -> Scenario {
    examples::find(id).unwrap().scenario()
}

fn traced(scenario: &Scenario, change: impl Fn(&mut Options)) -> Result<Tradeoff, Error> {
    let mut options = Options::default();
    options.effort = Effort::Quick;
    change(&mut options);
    block_on(tradeoff(scenario, options, &Inline::default(), |_, _| {}))
}

fn applied(scenario: &Scenario, point: &FrontPoint) -> Scenario {
    let mut applied = scenario.clone();
    point.edits().iter().for_each(|edit| drop(applied.apply(edit).unwrap()));
    applied
}

/// A mask needs two of cloth, or of paper at 3 more; a bag needs one of paper.
fn workshop(masks: f64, bags: f64) -> Scenario {
    let scenario = json!({
        "format": 1, "kind": "production", "capacity": 100,
        "materials": [{"id": "Cloth", "supply": 40, "flex": 0.5, "price": 1}, {"id": "Paper", "supply": 70, "price": 2}],
        "products": [
            {"id": "Mask", "material": "Cloth", "material_per_unit": 2, "making_cost": 1, "price": 30, "lost_cost": 2, "substitution_cost": 3, "make": masks},
            {"id": "Bag", "material": "Paper", "price": 5, "lost_cost": 1, "make": bags}
        ],
        "orders": [
            {"retailer": "A", "product": "Mask", "quantity": 10, "extra": 20}, {"retailer": "B", "product": "Mask", "quantity": 20},
            {"retailer": "A", "product": "Bag", "quantity": 50}
        ]
    });
    Scenario::from_json(&scenario.to_string()).unwrap()
}

#[test]
fn a_plan_is_costed_as_by_hand_and_cut_to_what_is_feasible() {
    // 40 bags leave 30 of paper: 30 masks from cloth and 15 from paper, not the 99 wanted.
    let point = assess_plan(&workshop(99.0, 40.0), 1).unwrap().unwrap();
    let (sales, materials, making, lost) =
        (45.0 * 30.0 + 40.0 * 5.0, 60.0 + 140.0, 45.0 + 15.0 * 3.0, 5.0 * 2.0 + 10.0);
    assert!((point.value().mean - (sales - materials - making - lost)).abs() < 1e-6 && point.service.mean == 0.8);
    let plan = point.plan.unwrap();
    assert_eq!(
        (plan.products[0].make, plan.products[0].substitutes[0].0.as_str(), plan.products[0].substitutes[0].1.round()),
        (45.0, "Paper", 15.0)
    );
    assert!(plan.materials.iter().all(|limit| limit.binds) && !plan.capacity.unwrap().binds);
    assert!(
        (plan.deliveries[0].mean_delivered - 27.0).abs() < 1e-6
            && (plan.deliveries[1].mean_delivered - 18.0).abs() < 1e-6
    );
}

#[test]
fn a_small_plant_s_front_is_exact() {
    // Each mask from the 41st to the 50th takes the paper of two bags.
    let front = traced(&workshop(0.0, 0.0), |_| {}).unwrap().front;
    let made: Vec<[f64; 2]> =
        front.iter().map(|point| [0, 1].map(|product| point.plan.as_ref().unwrap().products[product].make)).collect();
    assert_eq!(made, (0..=10).map(f64::from).map(|step| [50.0 - step, 30.0 + 2.0 * step]).collect::<Vec<_>>());
}

#[test]
fn every_allocation_gives_feasible_plans_that_apply_as_shown() {
    let scenario = example("demand-surge");
    for allocation in [
        None,
        Some(Allocation::Adaptive),
        Some(Allocation::Equal),
        Some(Allocation::Proportional),
        Some(Allocation::Ocba),
    ] {
        let found = traced(&scenario, |options| options.allocation = allocation).unwrap();
        assert!(
            found.front[0].value().mean > 58_400.0 && found.front.last().unwrap().service.mean > 0.99,
            "{allocation:?}"
        );
        assert_eq!(found.correct_selection.is_some_and(|chance| (0.4..=1.0).contains(&chance)), allocation.is_some());
        for plan in found.front.iter().map(|point| point.plan.as_ref().unwrap()) {
            assert!(plan.materials.iter().chain(&plan.capacity).all(|limit| limit.used <= limit.available + 1e-6));
        }
        let knee = &found.front[found.knee];
        let again =
            assess_plan(&Scenario::from_json(&applied(&scenario, knee).to_json()).unwrap(), 1).unwrap().unwrap();
        assert!((again.value().mean - knee.value().mean).abs() < 1e-3 && again.service == knee.service);
    }
}

#[test]
fn a_network_s_front_rises_and_its_points_simulate_as_shown() {
    let scenario = example("us-distribution");
    let found = traced(&scenario, |_| {}).unwrap();
    assert!(
        found
            .front
            .windows(2)
            .all(|pair| pair[0].service.mean < pair[1].service.mean && pair[0].value().mean < pair[1].value().mean)
    );
    assert!(found.front[0].service.mean >= 0.9 && found.front.last().unwrap().service.mean > 0.99);
    let knee = &found.front[found.knee];
    let report = block_on(simulate(&applied(&scenario, knee), 1, None, &Inline::default())).unwrap();
    assert_eq!((report.cost.total, report.service.order_fill_rate), (knee.cost.unwrap(), knee.service));
}

#[test]
fn under_chance_points_have_intervals_and_other_targets_still_hold() {
    let mut scenario = example("two-echelon");
    scenario.targets.insert(0, echelon_model::Target::new(echelon_model::Measure::FillRate, 0.97));
    for allocation in [None, Some(Allocation::Adaptive)] {
        let found = traced(&scenario, |options| options.allocation = allocation).unwrap();
        assert!(
            found.front.len() > 5 && found.front[0].service.half_width > 0.0 && found.front[0].value().half_width > 0.0
        );
        let report =
            block_on(simulate(&applied(&scenario, &found.front[0]), 77, Some(1000), &Inline::default())).unwrap();
        assert!(report.targets[1..].iter().all(|target| target.value.mean > 0.945), "{allocation:?}");
    }
}

#[test]
fn a_service_out_of_reach_is_said_to_be() {
    let mut scenario = workshop(0.0, 0.0);
    scenario.plant.capacity = Some(10.0);
    assert!(matches!(traced(&scenario, |options| options.from = Some(0.5)), Err(Error::OutOfReach(_))));
}

#[test]
fn only_a_curve_that_bends_has_a_knee() {
    let (straight, bent) =
        (traced(&example("us-distribution"), |_| {}).unwrap(), traced(&example("five-sites"), |_| {}).unwrap());
    assert_eq!((straight.bend(), bent.bend()), (None, Some(bent.knee)));
    let first = &straight.front[straight.first_choice()];
    assert!(first.service.mean >= 0.95 && first.value().mean <= straight.current.as_ref().unwrap().value().mean);
}

#[test]
fn a_search_that_is_stopped_at_any_time_gives_the_curve_so_far() {
    for (id, allocation) in [("two-echelon", None), ("demand-surge", None), ("demand-surge", Some(Allocation::Equal))] {
        let (scenario, mut options, mut drafts) = (example(id), Options::default(), Vec::new());
        (options.effort, options.allocation) = (Effort::Quick, allocation);
        block_on(stoppable(&scenario, options, &Inline::default(), |now| drafts.push(now.points))).unwrap();
        drafts.retain(|points| !points.is_empty());
        let concluded =
            |points: &Vec<Vec<f64>>| block_on(conclude(&scenario, options, points.clone(), &Inline::default()));
        let [early, late] = [0, drafts.len() - 2].map(|nth| concluded(&drafts[nth]).unwrap().front);
        assert!(!early.is_empty() && late.len() > 3 && late.is_sorted_by_key(|point| point.service.mean), "{id}");
        assert!(concluded(&vec![vec![1.0]]).is_err());
    }
}
