//! Asks which chain to open, of a workbook that has several.

use super::open::chain_opener;
use crate::state::store::{Action, on, use_store};
use crate::ui::{Icon, Select, icon};
use yew::prelude::*;

#[component]
pub fn ChainBanner() -> Html {
    let (store, chosen) = (use_store(), use_state_eq(|| 0));
    let Some(offer) = &store.chains else { return Html::default() };
    let index = (*chosen).min(offer.chains.len() - 1);
    let options: Vec<String> = offer.chains.iter().map(|(name, stages)| format!("{name}: {stages} stages")).collect();
    let file = offer.file.clone();
    html! {
        <div class="banner recording chains" role="status">
            {icon(Icon::Open)}<span>{format!("{} has {} chains.", file.name(), options.len())}</span>
            <Select label="Chain" {options} chosen={index} choose={move |index| chosen.set(index)} />
            <button class="primary" onclick={chain_opener(&store, offer.chains[index].0.clone()).reform(move |_| file.clone())}>{"Open it"}</button>
            <button onclick={on(&store, || Action::OfferChains(None))}>{"Close"}</button>
        </div>
    }
}
