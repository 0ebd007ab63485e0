//! The row of tabs. A buyer's desk has its own, and keeps the other views in a menu.

use crate::state::store::{Action, Section, View, on, use_store};
use crate::ui::{Dropdown, Icon, icon, menu_item};
use yew::prelude::*;

fn purpose(view: View) -> &'static str {
    match view {
        View::Network => "The map, and every input as a table",
        View::Results => "The months ahead, simulated",
        View::Optimize => "The cheapest policies for those months",
        View::WhatIf => "Variants, disruptions and stress tests",
        View::Lab => "Surrogates and search methods",
        _ => "Lessons and examples",
    }
}

#[component]
pub fn Tabs() -> Html {
    let store = use_store();
    let tab = |label: &'static str, is_current: bool, onclick: Callback<MouseEvent>| {
        html! { <button key={label} aria-current={is_current.then_some("page")} {onclick}>{label}</button> }
    };
    if store.view != View::Orders || store.purchasing().is_none() || store.is_choosing_sales {
        let views = View::TABS
            .iter()
            .map(|&(view, _, label)| tab(label, store.view == view, on(&store, move || Action::Show(view))));
        return html! { <nav class="tabs" aria-label="Views">{for views}</nav> };
    }
    let sections = Section::TABS
        .iter()
        .map(|&(section, label)| tab(label, *store.section == section, on(&store, move || Action::TurnTo(section))));
    let sections: Html = sections.collect();
    let panel = move |_| {
        let others = View::TABS.iter().filter(|tab| tab.0 != View::Orders);
        others
            .map(|&(view, _, label)| menu_item(label, purpose(view), on(&store, move || Action::Show(view))))
            .collect::<Html>()
    };
    html! {
        <nav class="tabs" aria-label="Views">
            {sections}
            <span class="spacer" />
            <Dropdown class="action" title="The network, simulation and the other views" face={html! { <>{"More"}{icon(Icon::Chevron)}</> }} {panel} />
        </nav>
    }
}
