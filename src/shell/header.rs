//! The top bar: which scenario, undo and redo, and files.

use crate::store::{Action, StoreHandle, View, on, use_store};
use crate::ui::{FilePicker, Icon, Theme, download, icon, icon_button, read_file};
use echelon_model::{Scenario, examples};
use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub toggle_theme: Callback<()>,
}

#[component]
pub fn Header(Props { toggle_theme }: &Props) -> Html {
    let (store, is_dark) = (use_store(), use_context::<Theme>().is_some_and(|theme| theme.is_dark));
    let pick = {
        let store = store.clone();
        move |file| wasm_bindgen_futures::spawn_local(open(file, store.clone()))
    };
    let save = {
        let store = store.clone();
        move |_| {
            download(&file_name(&store.scenario, ""), &store.scenario.to_json());
            store.dispatch(Action::Saved);
        }
    };
    let (theme_icon, theme_label) =
        if is_dark { (Icon::Sun, "Use the light theme") } else { (Icon::Moon, "Use the dark theme") };
    html! {
        <header class="top-bar">
            <h1 class="brand">
                <svg viewBox="0 0 32 32" aria-hidden="true"><rect width="32" height="32" rx="8" /><path d="M8 10h16M12 16h12M16 22h8" /></svg>
                <span>{"Echelon"}</span>
            </h1>
            <ScenarioMenu />
            {icon_button(Icon::Undo, "Undo", store.can_undo().then(|| on(&store, || Action::Undo)))}
            {icon_button(Icon::Redo, "Redo", store.can_redo().then(|| on(&store, || Action::Redo)))}
            <span class="spacer" />
            <FilePicker class="quiet" label="Open" accept=".json,application/json" {pick} />
            <button class="quiet" onclick={save} title="Download the scenario as a file">{icon(Icon::Save)}<span>{"Save"}</span></button>
            {icon_button(theme_icon, theme_label, Some(toggle_theme.reform(drop)))}
            </header>
    }
}

/// The scenario's name, up to any remark in brackets, as a file name.
pub fn file_name(scenario: &Scenario, suffix: &str) -> String {
    let name = scenario.name.split(" (").next().unwrap_or_default().to_lowercase();
    let words: Vec<&str> =
        name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).take(8).collect();
    format!("{}{suffix}.json", if words.is_empty() { "scenario".into() } else { words.join("-") })
}

async fn open(file: web_sys::File, store: StoreHandle) {
    let read = async {
        let bytes = read_file(&file).await?;
        let text = echelon_files::decode_unicode(&bytes)
            .ok_or("It is not Unicode text. A scenario is a JSON file, saved as UTF-8.")?;
        Scenario::from_json(&text).map_err(|problems| problems.to_string())
    };
    store.dispatch(match read.await {
        Ok(scenario) => Action::Open(Box::new(scenario)),
        Err(cause) => {
            Action::Notify(Some(format!("{} could not be opened, and nothing was changed.\n{cause}", file.name())))
        }
    });
}

#[component]
fn ScenarioMenu() -> Html {
    let (store, is_open, node) = (use_store(), use_state_eq(|| false), use_node_ref());
    let close = {
        let (is_open, node) = (is_open.setter(), node.clone());
        Callback::from(move |()| {
            is_open.set(false);
            let opener = node.cast::<HtmlElement>().and_then(|menu| menu.first_element_child());
            let _ = opener.map(|button| button.unchecked_into::<HtmlElement>().focus());
        })
    };
    let item = |title: &'static str, summary: &'static str, make: Box<dyn Fn() -> Scenario>| {
        let (store, close) = (store.clone(), close.clone());
        let onclick = move |_| {
            let scenario = make();
            if scenario.sites.is_empty() {
                store.dispatch(Action::Show(View::Network));
            }
            store.dispatch(Action::Open(Box::new(scenario)));
            close.emit(());
        };
        html! { <button {onclick}><strong>{title}</strong><span class="muted">{summary}</span></button> }
    };
    let onkeydown = {
        let close = close.clone();
        move |event: KeyboardEvent| {
            if event.key() == "Escape" {
                close.emit(());
            }
        }
    };
    let toggle = {
        let is_open = is_open.clone();
        move |_| is_open.set(!*is_open)
    };
    let name = Some(store.scenario.name.as_str()).filter(|name| !name.is_empty()).unwrap_or("Untitled");
    html! {
        <div ref={node} class="menu" {onkeydown}>
            <button class="quiet" aria-expanded={is_open.to_string()} title="New scenarios and examples" onclick={toggle}>
                <span class="menu-title">{name}</span>{icon(Icon::Chevron)}
            </button>
            if *is_open {
                <div class="backdrop" onclick={close.reform(drop)} />
                <div class="popover">
                    {item("New network", "Start from an empty map", Box::new(Scenario::blank))}
                    {item("New plant", "Plan one period's production", Box::new(Scenario::blank_plant))}
                    <h2>{"Examples"}</h2>
                    {for examples::ALL.iter().map(|example| item(example.title, example.summary, Box::new(|| example.scenario())))}
                    <a class="muted" href="data/credits.txt" target="_blank">{"Map data: Natural Earth. Cities: GeoNames."}</a>
                </div>
            }
        </div>
    }
}
