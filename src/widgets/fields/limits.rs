//! What Optimize may do to a policy.

use super::FieldInput;
use crate::state::store::use_store;
use echelon_model::{Table, fields};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub row: usize,
}

/// The lock and the bounds of each parameter of a stock point's policy.
#[component]
pub fn Limits(&Props { row }: &Props) -> Html {
    let store = use_store();
    let parameters = store.scenario.stock.get(row).map_or(&[][..], |stock| stock.policy.parameters());
    let inputs = parameters.iter().flat_map(|&parameter| fields::limit_fields(parameter));
    html! { <div class="fields limits">{for inputs.map(|field| html! { <FieldInput key={field.key} row={(Table::Stock, row)} {field} /> })}</div> }
}
