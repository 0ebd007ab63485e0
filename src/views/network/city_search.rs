//! Adds a site by typing its city. The list is fetched when the box is first used.

use crate::ui::{Icon, fetch, icon};
use echelon_layout::{City, find_cities};
use echelon_model::Role;
use std::rc::Rc;
use web_sys::HtmlInputElement;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub role: Role,
    pub add: Callback<City>,
}

#[derive(Clone, PartialEq)]
enum List {
    Loading,
    Failed,
    Ready(Rc<str>),
}

#[component]
pub fn CitySearch(Props { role, add }: &Props) -> Html {
    let (list, typed, active) = (use_state_eq(|| List::Loading), use_state_eq(String::new), use_state_eq(|| 0));
    let found = use_memo(((*list).clone(), (*typed).clone()), |(list, typed)| match list {
        List::Ready(list) => find_cities(list, typed, 6),
        _ => Vec::new(),
    });
    let onfocus = {
        let list = list.clone();
        move |_| {
            let list = list.clone();
            wasm_bindgen_futures::spawn_local(async move {
                if !matches!(*list, List::Ready(_)) {
                    list.set(
                        fetch("data/cities.tsv")
                            .await
                            .map_or(List::Failed, |bytes| List::Ready(String::from_utf8_lossy(&bytes).into())),
                    );
                }
            });
        }
    };
    let retype = use_callback((typed.setter(), active.setter()), |text, (typed, active)| {
        typed.set(text);
        active.set(0);
    });
    let pick = use_callback((found.clone(), add.clone(), retype.clone()), |index: usize, (found, add, retype)| {
        if let Some(city) = found.get(index) {
            add.emit(city.clone());
            retype.emit(String::new());
        }
    });
    let onkeydown = {
        let (active, pick, retype, count) = (active.clone(), pick.clone(), retype.clone(), found.len().max(1));
        move |event: KeyboardEvent| {
            match event.key().as_str() {
                "ArrowDown" => active.set((*active + 1) % count),
                "ArrowUp" => active.set((*active + count - 1) % count),
                "Enter" => pick.emit(*active),
                "Escape" => retype.emit(String::new()),
                _ => return,
            }
            event.prevent_default();
        }
    };
    let option = |(index, city): (usize, &City)| {
        // Before the box loses the focus, which closes the list.
        let onmousedown = pick.reform(move |event: MouseEvent| {
            event.prevent_default();
            index
        });
        html! {
            <li id={format!("city-{index}")} role="option" aria-selected={(index == *active).to_string()} {onmousedown}>
                {&city.name}<span class="muted">{&city.region}</span>
            </li>
        }
    };
    let note = match (&*list, found.is_empty()) {
        (List::Loading, _) => "Loading cities…",
        (List::Failed, _) => "The list of cities could not be loaded. Click the map instead.",
        (_, true) => "No large city has that name. Click the map instead.",
        _ => "Cities from GeoNames, CC BY 4.0",
    };
    html! {
        <div class="city-search">
            <div class="text-box">
                {icon(Icon::Search)}
                <input role="combobox" aria-label="Add a site by city" placeholder={format!("Add a {} by city", role.key())} value={(*typed).clone()}
                    autocomplete="off" spellcheck="false" aria-autocomplete="list" aria-expanded={(!found.is_empty()).to_string()} aria-controls="cities"
                    aria-activedescendant={(!found.is_empty()).then(|| format!("city-{}", *active))}
                    oninput={retype.reform(|event: InputEvent| event.target_unchecked_into::<HtmlInputElement>().value())} {onfocus} {onkeydown} />
            </div>
            <div class="popover" hidden={typed.is_empty()}>
                <ul id="cities" role="listbox" aria-label="Cities" hidden={found.is_empty()}>{for found.iter().enumerate().map(option)}</ul>
                <p class="muted">{note}</p>
            </div>
        </div>
    }
}
