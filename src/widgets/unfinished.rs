//! The empty state of every view that needs a scenario that runs.

use crate::state::store::{Action, StoreHandle, View};
use crate::ui::{Icon, empty_state};
use yew::prelude::*;

/// What to show in place of results while there can be none.
pub fn unfinished(store: &StoreHandle) -> Option<Html> {
    let (title, text) = match store.errors() {
        _ if store.can_run() => return None,
        0 => ("Nothing to simulate yet", "Draw a supplier, a warehouse and a customer, and the figures follow."),
        _ => ("The scenario is not complete", "The list of problems leads to each field that needs fixing."),
    };
    let store = store.clone();
    let onclick = move |_| {
        [Action::Show(View::Network), Action::Dock(None)].into_iter().for_each(|action| store.dispatch(action))
    };
    Some(empty_state(Icon::Warehouse, title, text, html! { <button {onclick}>{"Go to the network"}</button> }))
}
