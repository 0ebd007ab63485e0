//! The examples, each with a thumbnail of its network.

use crate::state::store::{Action, Opening, View, on, use_store};
use crate::ui::{Icon, icon};
use crate::widgets::map::thumbnail;
use echelon_model::examples::{self, Example};
use yew::prelude::*;

#[component]
pub fn Gallery() -> Html {
    let store = use_store();
    let tile = |example: &'static Example| {
        let scenario = example.scenario();
        html! {
            <li><button class="tile" onclick={on(&store, move || Action::Open(Opening { view: Some(View::Network), ..Opening::of_example(example) }.into()))}>
                <span class="thumbnail">{if scenario.sites.is_empty() { icon(Icon::Chart) } else { thumbnail(&scenario) }}</span>
                <strong>{example.title}</strong><span class="muted">{example.summary}</span>
            </button></li>
        }
    };
    html! { <ul class="tiles">{for examples::ALL.iter().map(tile)}</ul> }
}
