//! Starts or stops whichever search the goal calls for.

use crate::state::runs::use_searches;
use crate::state::store::use_store;
use crate::ui::{Icon, icon};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    #[prop_or("Optimize")]
    pub label: &'static str,
    /// Where another button is the main one.
    #[prop_or_default]
    pub is_plain: bool,
}

#[component]
pub fn OptimizeButton(&Props { label, is_plain }: &Props) -> Html {
    let (store, searches) = (use_store(), use_searches());
    if searches.is_busy() {
        return html! { <button class="large" onclick={move |_| searches.stop(&store)}>{icon(Icon::Stop)}{"Stop"}</button> };
    }
    let disabled = !store.can_run();
    let onclick = move |_| searches.start_and_show(&store);
    html! { <button class={if is_plain { "" } else { "primary large" }} {disabled} {onclick}>{icon(Icon::Spark)}{label}</button> }
}
