//! The choice of a country, whose public holidays go into the calendar.

use super::Props;
use crate::state::store::{Action, use_store};
use crate::ui::{Select, card, fetch};
use echelon_buying::Decision;
use echelon_files::{countries, holidays};
use std::rc::Rc;
use yew::prelude::*;

#[component]
pub fn Holidays(Props { found }: &Props) -> Html {
    let (store, list) = (use_store(), use_state(|| None::<Option<Rc<str>>>));
    use_effect_with((), {
        let list = list.setter();
        move |()| {
            wasm_bindgen_futures::spawn_local(async move {
                list.set(Some(fetch("data/holidays.tsv").await.map(|bytes| String::from_utf8_lossy(&bytes).into())))
            })
        }
    });
    let body = match (*list).clone() {
        Some(Some(list)) => {
            let (all, adjustments) = (countries(&list), &found.purchasing.decisions().adjustments);
            let code = adjustments.iter().find_map(|own| own.country.as_deref());
            let chosen = all.iter().position(|own| Some(own.0) == code).map_or(0, |nth| nth + 1);
            let options: Vec<String> =
                ["None"].into_iter().chain(all.iter().map(|own| own.1)).map(String::from).collect();
            let (found, names, store) = (found.clone(), options.clone(), store.dispatcher());
            let choose = move |nth: usize| {
                let earlier =
                    found.purchasing.decisions().adjustments.iter().zip(0..).filter(|own| own.0.country.is_some());
                let entries = holidays(&list, &names[nth], found.outline()).unwrap_or_default();
                store.dispatch(Action::Decide(vec![
                    Decision::Withdraw(earlier.map(|own| own.1).collect()),
                    Decision::Adjust(entries),
                ]));
            };
            html! { <Select label="Country" {options} {chosen} {choose} /> }
        }
        Some(None) => html! { <p class="bad" role="alert">{"The list of countries could not be fetched."}</p> },
        None => html! { <progress aria-label="Fetching the countries" /> },
    };
    card(
        "",
        "Public holidays",
        "The forecasts learn how each holiday changed your sales, or that you were shut, even if its date moves.",
        body,
    )
}
