//! Facts, decisions and the plan: apart, together again, and kept from one edit to the next.

use crate::shop::{each, plan, range, shop};
use echelon_buying::{
    Decision, Decisions, DecisionsDifference, Facts, FixedPolicies, OneThread, OrderList, Plan, Planner, assemble,
    separate,
};
use echelon_model::{Adjustment, AdjustmentKind, Date, Policy, Scenario, Term};
use pollster::block_on;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;

const PRODUCTS: usize = 60;

/// Each product is kept at a depot and at a shop, which makes two bundles.
fn chain() -> Scenario {
    shop(&range(PRODUCTS, 22), |json| {
        each(json, "stock", "opening", json!(6));
        json["sites"].as_array_mut().unwrap().push(json!({"id": "Depot", "role": "warehouse"}));
        json["lanes"] =
            json!([{"from": "Mill", "to": "Depot", "lead_time": 9}, {"from": "Depot", "to": "Shop", "lead_time": 2}]);
        for item in 0..PRODUCTS {
            let mut depot = json["stock"][item].clone();
            (depot["site"], depot["opening"]) = (json!("Depot"), json!([0, 40, 900][item % 3]));
            json["stock"].as_array_mut().unwrap().push(depot);
        }
        json["open_orders"] = json!([{"site": "Depot", "product": "3", "quantity": 25, "arrives": "2026-01-01"}]);
    })
}

fn replan(planner: &mut Planner, decisions: &Decisions) -> Plan {
    let parts = block_on(planner.set_levels(decisions, &OneThread, &mut |_| {})).unwrap();
    Plan { parts, summary: block_on(planner.backtest(&OneThread, &mut |_| {})).unwrap() }
}

fn decisions() -> impl Strategy<Value = Decision> {
    (0..14_u32, 0..PRODUCTS, 1..30_u32).prop_map(|(kind, item, size)| {
        let adjustment = |kind, value: f64| Adjustment::new(kind, Some(value)).at(Some("Shop"), &item.to_string());
        let term = |term, value| Decision::SetTerm { rows: vec![PRODUCTS + item], term, value };
        let (mut excluded, mut transfer) =
            (adjustment(AdjustmentKind::Exclude, 0.0), adjustment(AdjustmentKind::Transfer, size.into()));
        (excluded.from, transfer.source) = (Date::new(2025, 12, size), Some("Depot".into()));
        match kind {
            0 | 1 => Decision::Adjust(vec![adjustment(AdjustmentKind::Order, f64::from(size - 1) * 9.0)]),
            2 => Decision::Adjust(vec![adjustment(AdjustmentKind::Lift, f64::from(size) / 10.0)]),
            3 => Decision::Adjust(vec![excluded]),
            4 => Decision::Adjust(vec![transfer]),
            5 => Decision::Adjust(vec![Adjustment::new(AdjustmentKind::Budget, Some(f64::from(size) * 100.0))]),
            6 => Decision::Withdraw(vec![0]),
            7 => Decision::Target {
                class: (size % 2 == 0).then(|| "A".into()),
                share: Some(0.7 + f64::from(size) / 110.0),
            },
            8 => term(Term::LeadTime, size.into()),
            9 => term(Term::UnitCost, (size * 9).into()),
            10 => term(Term::PackSize, size.into()),
            11 => term(Term::Target, 0.99.into()),
            12 => term(Term::Supplier, "Farm".into()),
            _ => Decision::SetTerm { rows: vec![item], term: Term::Supplier, value: "Mill".into() },
        }
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 10,
        rng_seed: RngSeed::Fixed(26),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_plan_that_is_kept_through_edits_is_the_one_that_its_saved_file_gives(edits in prop::collection::vec(decisions(), 6)) {
        let (facts, mut decisions) = separate(chain(), FixedPolicies::Replace);
        let mut planner = Planner::new(facts.clone(), 1);
        let mut list = OrderList::new(&replan(&mut planner, &decisions), &facts, &[]).unwrap();
        for edit in &edits {
            let before = decisions.clone();
            decisions.apply(edit).unwrap();
            prop_assert_eq!(&DecisionsDifference::between(&decisions, &before).apply(&decisions), &before);
            let kept = replan(&mut planner, &decisions);
            list.follow(&kept, &facts, &decisions.adjustments).unwrap();
            let saved = assemble(facts.clone(), &decisions, &kept.parts).unwrap();
            let afresh = plan(&Scenario::from_json(&saved.to_json()).unwrap());
            prop_assert!(list.replenishment == afresh.replenishment, "the list after {edit:?}");
            prop_assert!(saved == afresh.scenario, "the scenario after {edit:?}");
        }
    }
}

#[test]
fn planning_changes_neither_the_facts_nor_the_decisions() {
    let mut scenario = chain();
    scenario.adjustments.push(Adjustment::new(AdjustmentKind::Lift, Some(0.2)));
    let planned = plan(&scenario).scenario;
    assert!(planned != scenario);
    assert!(separate(planned, FixedPolicies::Keep) == separate(scenario, FixedPolicies::Keep));
}

#[test]
fn facts_come_back_whole_from_their_chunks_and_share_those_that_have_not_changed() {
    let mut scenario = chain();
    scenario.sales[0].history = [1.0, f64::NAN, 0.25, 1.0 / 3.0, 3e10].into_iter().collect();
    let first = Facts::of(&scenario, None);
    assert!(Facts::from_chunks(first.chunks().to_vec()).unwrap().to_scenario().unwrap() == scenario);
    scenario.stock[5].opening = Some(7.0);
    let second = Facts::of(&scenario, Some(&first));
    let is_new = |(a, b): &(&echelon_buying::Chunk, &echelon_buying::Chunk)| !std::ptr::eq(a.bytes(), b.bytes());
    assert_eq!(first.chunks().iter().zip(second.chunks()).filter(is_new).count(), 1);
    assert!(first != second);
}

#[test]
fn levels_that_are_set_by_hand_are_ordered_by_backtested_and_moved_with_the_forecast() {
    let first = plan(&shop(&[vec![70.0; 52]], |json| json["stock"][0]["opening"] = json!(100)));
    let (mut edited, level) = (first.scenario.clone(), first.replenishment.items[0].maximum);
    edited.stock[0].policy = Policy::BaseStock { level: level + 30.0 };
    let second = plan(&edited);
    let [before, after] = [&first, &second].map(|planned| &planned.replenishment);
    assert_eq!((after.items[0].quantity, after.items[0].has_own_levels), (before.items[0].quantity + 30.0, true));
    assert!(after.backtest.total.echelon.mean_stock > before.backtest.total.echelon.mean_stock + 20.0);
    // Only the record of what is to be bought today follows the edit.
    edited.checkpoints.clone_from(&second.scenario.checkpoints);
    assert!(second.scenario == edited);

    let lifted = |mut scenario: Scenario| {
        scenario.adjustments.push(Adjustment::new(AdjustmentKind::Lift, Some(1.0)));
        plan(&scenario).replenishment.items[0].maximum
    };
    assert_eq!(lifted(edited.clone()), lifted(first.scenario.clone()) + 30.0);
    edited.stock[0].follows_forecast = false;
    assert_eq!(lifted(edited.clone()), level + 30.0);

    let (facts, mut decisions) = separate(edited, FixedPolicies::Replace);
    decisions.apply(&Decision::UsePlannedLevels(None)).unwrap();
    assert!(block_on(Planner::new(facts, 1).finish(&decisions, &OneThread, |_| {})).unwrap() == first);
}
