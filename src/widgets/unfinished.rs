//! The empty state of every view that needs a scenario that runs.

use crate::state::inquiry::{Inquiry, Question};
use crate::state::store::{Action, StoreHandle, View};
use crate::ui::{Icon, empty_state};
use yew::prelude::*;

/// What to show in place of results while there can be none.
pub fn unfinished(store: &StoreHandle) -> Option<Html> {
    let (title, text) = match store.errors() {
        _ if store.can_run() => return None,
        0 if store.lacks_levels() => {
            let text = "The figures follow as soon as the forecasts and levels are worked out.";
            return Some(empty_state(Icon::Info, "Forecasting from your sales…", text, Html::default()));
        }
        0 => ("Nothing to simulate yet", "Draw a supplier, a warehouse and a customer, and the figures follow."),
        _ => ("The scenario is not complete", "The list of problems leads to each field that needs fixing."),
    };
    let (store, place) = (store.clone(), place_warehouses(store));
    let onclick = move |_| {
        [Action::Show(View::Network), Action::Dock(None)].into_iter().for_each(|action| store.dispatch(action))
    };
    Some(empty_state(
        Icon::Warehouse,
        title,
        text,
        html! { <div class="choices"><button {onclick}>{"Go to the network"}</button>{for place.map(|(text, onclick)| html! { <button {onclick}>{text}</button> })}</div> },
    ))
}

/// The way on from a list of customers with demand and no warehouse.
pub fn place_warehouses(store: &StoreHandle) -> Option<(String, Callback<MouseEvent>)> {
    let has_none = store.scenario.sites.iter().all(|site| site.role != echelon_model::Role::Warehouse);
    let (is_ready, store) = (has_none && !store.scenario.demand.is_empty(), store.clone());
    let onclick = Callback::from(move |_| {
        store.dispatch(Action::Inquire(Inquiry {
            question: Question::Warehouses,
            ..store.inquiry.clone().unwrap_or_default()
        }));
        store.dispatch(Action::Show(View::WhatIf));
    });
    is_ready.then(|| ("Find the best warehouses".into(), onclick))
}
