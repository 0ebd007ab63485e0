//! What was asked comes back the same from a link and from the library.

use crate::autosave::{Tab, reopened};
use crate::support::*;
use echelon_model::{Scenario, Table};
use echelon_session::Search;
use echelon_session::inquiry::Inquiry;
use echelon_session::store::{Goal, Opening, Origin, Settings, View};
use serde_json::json;

/// A curve was drawn with seed 5 and its fourth point chosen. Then the seed and the scenario were changed.
fn after_a_curve() -> (Tab, Scenario) {
    let mut tab = Tab::new(network());
    let (asked, settings) = (tab.store.scenario.clone(), Settings { goal: Goal::Curve, seed: 5, ..tab.store.settings });
    let search = Search { scenario: Some(asked.clone()), settings, choice: None, is_due: false, is_own: true };
    let actions = [
        Action::Configure(Settings { seed: 6, ..settings }),
        Action::Show(View::Optimize),
        Action::Search(Goal::Curve, Some(search.into())),
        Action::Choose(3),
        set(Table::Stock, 1, "holding_cost", 9),
    ];
    actions.into_iter().for_each(|action| tab.act(action));
    (tab, (*asked).clone())
}

#[test]
fn a_search_comes_back_with_its_own_scenario_settings_and_choice() {
    let ((tab, asked), memory) = (after_a_curve(), Memory::default());
    tab.flush(&memory);
    let settings = Some(tab.store.shown_in_link());
    let linked = opened(Opening { settings, ..Opening::new(whole(&tab.store), Origin::Link(String::new())) });
    for mut store in [linked, reopened(&memory)] {
        assert!(store.due_search().is_none(), "it waits until it would be on show");
        store.apply(Action::Show(View::Optimize));
        let search = store.due_search().unwrap();
        assert_eq!((search.scenario.as_deref(), search.settings.seed, search.choice), (Some(&asked), 5, Some(3)));
        assert_eq!((store.scenario.stock[1].holding_cost, store.settings.seed), (9.0, 6));
    }
}

#[test]
fn a_stopped_search_is_not_repeated() {
    let (mut tab, _) = after_a_curve();
    tab.act(Action::Search(Goal::Curve, None));
    assert!(!tab.store.shown_in_link().contains_key("search"));
}

#[test]
fn a_link_of_the_first_release_still_searches_and_stays_out_of_the_library() {
    let settings = json!({"search": true, "curve": true, "seed": 4}).as_object().cloned();
    let opening = Opening::new(whole(&network()), Origin::Link(String::new()));
    let mut tab = Tab::new(opened(Opening { settings, view: Some(View::Optimize), ..opening }));
    let search = tab.store.due_search().unwrap().clone();
    assert_eq!(search.settings.seed, 4);
    tab.act(Action::Search(Goal::Curve, Some(Search { is_due: false, ..search }.into())));
    assert!(!tab.autosave.is_due());
}

#[test]
fn the_library_keeps_what_the_what_if_view_was_asked() {
    let (mut tab, memory, mut inquiry) = (Tab::new(network()), Memory::default(), Inquiry::default());
    tab.act(set_days(99));
    tab.flush(&memory);
    (inquiry.sites.max_km, inquiry.sites.most) = (Some(400.0), Some(12));
    tab.act(Action::Inquire(inquiry.clone()));
    tab.flush(&memory);
    assert!(reopened(&memory).inquiry == Some(inquiry));
}

#[test]
fn a_files_seed_becomes_the_setting() {
    let (mut store, mut scenario) = (network(), whole(&network()));
    scenario.seed = Some(7);
    store.apply(Action::Open(Opening::new(scenario, Origin::File).into()));
    assert_eq!((store.settings.seed, store.scenario.seed), (7, None));
}
