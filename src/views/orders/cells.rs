//! Small parts that several sections of the desk show alike.

use super::decisions::{decide, set_or_withdraw};
use super::terms;
use crate::state::store::{Action, Detail, StoreHandle, on};
use crate::ui::{TextBox, button};
use echelon_buying::Item;
use echelon_model::{Adjustment, Date};
use echelon_study::format::{day, fixed, number};
use yew::prelude::*;

/// Without its year, or without a date as a count of days.
pub fn when(on: Option<Date>, days: u32) -> String {
    day(on, days).trim_start_matches("on ").into()
}

/// A button that opens the item, and what else tells it from others.
pub fn name(item: &Item, has_sites: bool, onclick: Callback<MouseEvent>) -> Html {
    // A bare number would read as a part of the description.
    let site = if item.site.parse::<u64>().is_ok() { format!("site {}", item.site) } else { item.site.clone() };
    // Odoo's name for a product has its description in it.
    let description = if item.product.ends_with(&item.description) { "" } else { &item.description };
    let about: Vec<&str> =
        [description, if has_sites { &site } else { "" }].into_iter().filter(|text| !text.is_empty()).collect();
    html! { <><button class="name" {onclick}>{&item.product}</button><span class="muted about">{about.join(" · ")}</span></> }
}

/// To the cent, with its currency.
pub fn price(value: Option<f64>, currency: &str) -> String {
    value.map_or("–".into(), |value| format!("{} {currency}", fixed(value, 2)).trim_end().into())
}

/// A heading of a column of money.
pub fn in_currency(heading: &str, currency: &str) -> String {
    if currency.is_empty() { heading.into() } else { format!("{heading}, {currency}") }
}

/// A button that opens an order or a supplier.
pub fn opener(store: &StoreHandle, class: &'static str, text: &str, detail: Detail) -> Html {
    button(class, text, Some(on(store, move || Action::Inspect(Some(detail.clone())))))
}

pub fn back_button(store: &StoreHandle) -> Html {
    button("", &format!("Back to {}", store.section.label()), Some(on(store, || Action::Inspect(None))))
}

/// Under a list that is cut short. `pages` grows by four at each click.
pub fn show_more(shown: usize, total: usize, pages: &UseStateHandle<usize>) -> Html {
    let pages = pages.clone();
    html! {
        if total > shown {
            <p class="muted">{format!("{} of {} shown. ", number(shown as f64), number(total as f64))}{button("link", "Show more", Some(Callback::from(move |_| pages.set(*pages + 4))))}</p>
        }
    }
}

/// For the heading of a page that has just been opened.
#[hook]
pub fn use_focused() -> NodeRef {
    let heading = use_node_ref();
    use_effect_with(heading.clone(), |heading| {
        heading.cast::<web_sys::HtmlElement>().iter().for_each(|heading| drop(heading.focus()))
    });
    heading
}

/// An empty box takes the adjustment back.
pub fn amount_box(store: &StoreHandle, adjustment: Adjustment, [label, value, placeholder, unit]: [String; 4]) -> Html {
    let store = store.clone();
    let commit = move |text: String| {
        let mut adjustment = adjustment.clone();
        adjustment.value = (!text.trim().is_empty()).then(|| terms::amount(&text)).transpose()?;
        if let Some(open) = store.purchasing() {
            store.dispatch(decide(set_or_withdraw(open, vec![adjustment])));
        }
        Ok(())
    };
    html! { <TextBox {label} {value} {placeholder} {unit} {commit} /> }
}
