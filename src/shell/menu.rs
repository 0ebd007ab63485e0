//! The scenario menu: new ones, the user's own, and the examples.

use crate::platform::database;
use crate::state::autosave::{self, Keeper};
use crate::state::settings::View;
use crate::state::store::{Action, Opening, Origin, use_store};
use crate::ui::{Icon, icon_button, menu_item};
use echelon_model::{Scenario, examples};
use echelon_session::library::Entry;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub close: Callback<()>,
}

#[component]
pub fn ScenarioMenu(Props { close }: &Props) -> Html {
    let store = use_store();
    let item = |title: &str, summary: &str, make: Box<dyn Fn() -> Opening>| {
        let store = store.dispatcher();
        menu_item(title, summary, close.reform(move |_| store.dispatch(Action::Open(make().into()))))
    };
    let new = |scenario| Opening { view: Some(View::Network), ..Opening::new(scenario, Origin::New) };
    let work = store.work().clone();
    let copy = move || {
        let mut copy = (*work.whole()).clone();
        copy.name = autosave::copy_name(&copy.name);
        Opening::new(copy, Origin::File)
    };
    html! {
        <>
            {menu_item("Start from your sales", "From a sales file to what to order today", close.reform({ let store = store.dispatcher(); move |_| store.dispatch(Action::ChooseSales(true)) }))}
            {item("New network", "Start from an empty map", Box::new(move || new(Scenario::blank())))}
            {item("New plant", "Plan one period's production", Box::new(move || new(Scenario::blank_plant())))}
            {item("Make a copy", "Try changes and keep this one as it is", Box::new(copy))}
            <Library {close} />
            <h2>{"Examples"}</h2>
            {for examples::ALL.iter().map(|example| item(example.title, example.summary, Box::new(|| Opening::of_example(example))))}
            <a class="muted" href="data/credits.txt" target="_blank">{"Map data: Natural Earth. Cities: GeoNames."}</a>
        </>
    }
}

fn ago(then: f64) -> String {
    let minutes = ((js_sys::Date::now() - then) / 60_000.0) as u64;
    match [(1440, "day"), (60, "hour"), (1, "minute")].into_iter().find(|&(length, _)| minutes >= length) {
        Some((length, unit)) => {
            format!("{} {unit}{} ago", minutes / length, if minutes / length > 1 { "s" } else { "" })
        }
        None => "just now".into(),
    }
}

#[component]
fn Library(Props { close }: &Props) -> Html {
    let (store, keeper) = (use_store(), use_context::<Keeper>().expect("the app provides it"));
    let (entries, doomed) = (use_state_eq(Vec::<Entry>::new), use_state_eq(|| None::<String>));
    let refresh = use_callback(entries.setter(), |(), entries| {
        let entries = entries.clone();
        spawn_local(async move { entries.set(database::entries().await.unwrap_or_default()) });
    });
    use_effect_with((keeper.clone(), refresh.clone()), |(keeper, refresh)| {
        keeper.flush();
        refresh.emit(());
    });
    let line = |entry: &Entry| {
        let name = if entry.name.is_empty() { "Untitled" } else { &entry.name };
        let mark = |id: Option<String>| {
            let doomed = doomed.setter();
            Callback::from(move |_| doomed.set(id.clone()))
        };
        let (id, is_open) = (entry.id.clone(), keeper.id.as_ref() == Some(&entry.id));
        let body = if doomed.as_ref() == Some(&id) {
            let (keeper, refresh) = (keeper.clone(), refresh.clone());
            let delete = move |_| {
                let (keeper, refresh, id) = (keeper.clone(), refresh.clone(), id.clone());
                spawn_local(async move {
                    keeper.delete(&id).await;
                    refresh.emit(());
                });
            };
            html! { <><p>{format!("Delete \"{name}\" for good?")}</p><button class="bad" onclick={delete}>{"Delete"}</button><button onclick={mark(None)}>{"Keep"}</button></> }
        } else {
            let store = store.dispatcher();
            let open = close.reform(move |_| {
                let (store, id) = (store.clone(), id.clone());
                if !is_open {
                    spawn_local(async move { store.dispatch(Action::opened(autosave::open(&id).await)) });
                }
            });
            let summary = format!("{} {}", if is_open { "Open now, saved" } else { "Saved" }, ago(entry.updated));
            html! { <>{menu_item(name, &summary, open)}{icon_button(Icon::Trash, &format!("Delete {name}"), Some(mark(Some(entry.id.clone()))))}</> }
        };
        html! { <li key={&*entry.id}>{body}</li> }
    };
    html! {
        if !entries.is_empty() {
            <h2>{"Kept in this browser"}</h2>
            <ul class="library">{for entries.iter().map(line)}</ul>
        }
    }
}
