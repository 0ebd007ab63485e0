//! Facts, decisions and the plan in the store.

use crate::support::*;
use echelon_buying::{Decision, OneThread, replenish};
use echelon_model::{AdjustmentKind, Table};
use echelon_session::store::{Section, View};
use pollster::block_on;

#[test]
fn a_quantity_needs_no_new_plan_and_a_target_does() {
    let mut store = shop();
    let facts = store.purchasing().unwrap().facts().clone();
    store.apply(order(&store, "G-1003", 5.0));
    assert!(is_planned(&store));
    store.apply(target(0.99));
    assert!(!is_planned(&store));
    plan(&mut store);
    assert!(is_planned(&store) && *store.purchasing().unwrap().facts() == facts);
    store.apply(Action::Undo);
    assert!(is_planned(&store), "the plan is no step of its own, and the one before comes back");
}

#[test]
fn a_plan_for_earlier_decisions_is_dropped() {
    let mut store = shop();
    store.apply(target(0.99));
    let late = plan_for(store.purchasing().unwrap(), store.settings.seed);
    store.apply(target(0.8));
    store.apply(Action::Planned(late));
    assert!(!is_planned(&store));
}

#[test]
fn every_view_gets_the_scenario_that_the_command_line_would_write() {
    let mut store = shop();
    store.apply(target(0.99));
    plan(&mut store);
    store.apply(Action::Show(View::Results));
    store.apply(Action::ShowDays(true));
    let again = block_on(replenish(&store.scenario, store.settings.seed, &OneThread, |_| {})).unwrap();
    assert_eq!(again.scenario, *store.scenario);
    assert!(store.is_valid() && store.scenario.targets.iter().any(|target| target.is_for_all() && target.min == 0.99));
}

#[test]
fn undo_keeps_one_row_for_each_quantity() {
    let mut store = shop();
    let before = whole(&store);
    (0..200).for_each(|nth| store.apply(order(&store, "G-1003", f64::from(nth))));
    assert_eq!(store.rows_in_history(), 198);
    (0..200).for_each(|_| store.apply(Action::Undo));
    assert!(is_planned(&store));
    assert_eq!(whole(&store), before);
}

#[test]
fn an_edit_in_the_network_is_planned_for() {
    let mut store = shop();
    store.apply(Action::Show(View::Network));
    let levels = store.scenario.policies();
    store.apply(set(Table::Stock, 2, "review_every", 28));
    assert!(!is_planned(&store));
    plan(&mut store);
    assert_eq!(store.scenario.stock[2].review_every, 28);
    assert!(store.scenario.stock[2].policy.top_level() > levels[2].top_level());
}

#[test]
fn the_users_own_level_outlasts_planning_until_it_is_handed_back() {
    let mut store = shop();
    store.apply(Action::Show(View::Network));
    let (planned, mut policies) =
        (whole(&store), store.scenario.stock.iter().map(|stock| (stock.policy, stock.opening)).collect::<Vec<_>>());
    policies[2].0 = echelon_model::Policy::MinMax { reorder_point: 400.0, order_up_to: 500.0 };
    store.apply(echelon_model::Edit::SetPolicies(policies).into());
    let edited = store.scenario.clone();
    plan(&mut store);
    assert!(store.scenario == edited, "a plan that changes nothing leaves studies current");
    store.apply(Action::TurnTo(Section::Today));
    store.apply(Action::Decide(vec![Decision::UsePlannedLevels(None)]));
    plan(&mut store);
    assert_eq!(whole(&store), planned);
}

#[test]
fn more_demand_typed_in_the_network_becomes_a_lift() {
    let mut store = shop();
    store.apply(Action::Show(View::Network));
    let (before, demand) = (whole(&store), store.scenario.demand[2].clone());
    store.apply(set(Table::Demand, 2, "quantity", 2.0 * demand.quantity.mean()));
    assert!(store.notice.as_ref().unwrap().contains("kept as a lift"));
    plan(&mut store);
    let lift = store.scenario.adjustments.last().unwrap();
    assert_eq!(
        (lift.kind, lift.value, lift.product.as_ref()),
        (AdjustmentKind::Lift, Some(1.0), Some(&demand.product))
    );
    assert!(store.scenario.stock[2].policy.top_level() > before.stock[2].policy.top_level());
    assert_eq!(store.scenario.demand[2], demand, "the lift must not count twice");
}

#[test]
fn an_edit_to_a_forecast_that_could_not_last_is_refused() {
    let mut store = shop();
    let before = whole(&store);
    store.apply(set(Table::Demand, 2, "quantity", before.demand[2].quantity.mean()));
    assert!(store.notice.as_ref().unwrap().contains("is forecast from its sales"));
    assert_eq!(whole(&store), before);
}

#[test]
fn newer_files_do_not_replace_a_decision_made_while_they_were_read() {
    let mut store = shop();
    let base = store.purchasing().unwrap().clone();
    store.apply(target(0.99));
    store.apply(Action::Update([base.clone(), base].into()));
    assert!(store.notice.as_ref().unwrap().contains("changed meanwhile"));
    assert_eq!(store.purchasing().unwrap().decisions().target(None), Some(0.99));
}
