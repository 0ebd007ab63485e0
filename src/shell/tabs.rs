//! The row of views, which is the same for every scenario, and under it the sections of the buyer's desk.

use crate::state::store::{Action, Section, View, on, use_store};
use yew::prelude::*;

#[component]
pub fn Tabs() -> Html {
    let store = use_store();
    let tab = |label: &'static str, is_current: bool, onclick: Callback<MouseEvent>| {
        html! { <button key={label} aria-current={is_current.then_some("page")} {onclick}>{label}</button> }
    };
    let views = View::TABS
        .iter()
        .map(|&(view, _, label)| tab(label, store.view == view, on(&store, move || Action::Show(view))));
    let sections = Section::TABS
        .iter()
        .map(|&(section, label)| tab(label, *store.section == section, on(&store, move || Action::TurnTo(section))));
    html! {
        <>
            <nav class="tabs" aria-label="Views">{for views}</nav>
            if store.view == View::Orders && store.purchasing().is_some() && !store.is_choosing_sales {
                <nav class="tabs sections" aria-label="Parts of the orders">{for sections}</nav>
            }
        </>
    }
}
