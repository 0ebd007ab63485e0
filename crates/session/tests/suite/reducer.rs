//! Edits, undo and variants of a network.

use crate::support::*;
use echelon_model::{Edit, Place, Role, Scenario, Table};
use echelon_session::store::{Opening, Origin, View};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn any_edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        (10..400_u32).prop_map(|days| Edit::Set { place: Place::setting("days"), value: days.into() }),
        (0..5_usize, 1..9_u32).prop_map(|(row, days)| Edit::Set {
            place: Place::cell(Table::Stock, row, "review_every"),
            value: days.into()
        }),
        Just(Edit::AddSite { role: Role::Warehouse, name: None, position: None }),
        (0..8_usize).prop_map(|row| Edit::Remove(vec![(Table::Sites, row)])),
        (0..8_usize).prop_map(|row| Edit::Duplicate(vec![(Table::Sites, row)])),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn undo_and_redo_pass_through_every_version(edits in prop::collection::vec(any_edit(), 1..12)) {
        let mut store = network();
        let mut versions = vec![whole(&store)];
        for edit in edits {
            store.apply(edit.into());
            versions.push(whole(&store));
        }
        versions.dedup();
        for version in versions.iter().rev().skip(1) {
            store.apply(Action::Undo);
            prop_assert_eq!(&*store.scenario, version);
        }
        prop_assert!(!store.can_undo() && store.is_saved());
        for version in &versions[1..] {
            store.apply(Action::Redo);
            prop_assert_eq!(&*store.scenario, version);
        }
        prop_assert!(!store.can_redo());
    }
}

#[test]
fn undo_keeps_the_rows_that_changed_and_at_most_300_steps() {
    let mut store = network();
    (2..402).for_each(|days| store.apply(set(Table::Stock, 0, "review_every", days)));
    assert_eq!(store.rows_in_history(), 299);
    (0..400).for_each(|_| store.apply(Action::Undo));
    assert_eq!(store.scenario.stock[0].review_every, 101);
}

#[test]
fn undo_brings_back_the_very_scenario_that_a_study_holds() {
    let mut store = network();
    let studied = store.scenario.clone();
    [set_days(50), set_days(60), set_days(70), Action::Undo, Action::Undo, Action::Undo]
        .into_iter()
        .for_each(|action| store.apply(action));
    assert!(store.scenario == studied);
}

#[test]
fn one_refused_edit_stops_all_and_says_why() {
    let mut store = network();
    let edits = [("days", 50.into()), ("days", "many".into())]
        .map(|(key, value)| Edit::Set { place: Place::setting(key), value });
    store.apply(Action::Edit(edits.into()));
    assert!(store.notice.is_some() && store.is_saved() && !store.can_undo());
}

#[test]
fn a_drag_is_one_step() {
    let (mut store, days) = (network(), |days: u32| Edit::Set { place: Place::setting("days"), value: days.into() });
    [(1, 50), (1, 51), (2, 52), (2, 53)].into_iter().for_each(|(drag, to)| store.apply(Action::Drag(drag, days(to))));
    store.apply(Action::Undo);
    assert_eq!(store.scenario.days, 51);
    store.apply(Action::Undo);
    assert!(store.is_saved() && !store.can_undo());
}

#[test]
fn a_replacement_of_what_has_changed_since_is_refused() {
    let mut store = network();
    let base = store.scenario.clone();
    store.apply(set_days(50));
    store.apply(Action::Replace(base, Scenario::blank().into()));
    assert!(store.notice.as_ref().unwrap().contains("changed meanwhile"));
    assert_eq!(store.scenario.days, 50);
}

#[test]
fn undo_leads_back_to_the_document_before_with_its_settings() {
    let mut store = network();
    store.settings.seed = 9;
    store.apply(set_days(50));
    store.apply(Action::Open(
        Opening { settings: Some(Default::default()), ..Opening::new(Scenario::blank_plant(), Origin::New) }.into(),
    ));
    assert_eq!((store.document, store.is_plant(), store.dock), (1, true, Some(Table::Goods)));
    assert_ne!(store.settings.seed, 9);
    store.apply(Action::Undo);
    assert_eq!((store.document, store.settings.seed, store.scenario.days), (0, 9, 50));
}

#[test]
fn a_variant_is_saved_beside_its_base_and_can_be_discarded() {
    for mut store in [network(), shop()] {
        let base = whole(&store);
        store.apply(Action::Record("Shorter".into()));
        store.apply(set_days(50));
        assert_eq!((store.scenario.days, whole(&store).days), (50, base.days));
        store.apply(Action::EndRecording(true));
        assert_eq!((store.scenario.variants.len(), store.scenario.days), (base.variants.len() + 1, base.days));
        assert!(store.view == View::WhatIf && store.purchasing().is_some() == base.has_history());
        store.apply(Action::Undo);
        store.apply(Action::EndRecording(false));
        assert_eq!(whole(&store), base);
    }
}
