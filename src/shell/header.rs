//! The top bar: which scenario, undo and redo, and the ways in and out.

use super::menu::ScenarioMenu;
use crate::state::autosave::{Keeper, Keeping};
use crate::state::store::{Action, on, use_store};
use crate::ui::{Dropdown, FilePicker, Icon, Theme, icon, icon_button};
use crate::widgets::transfer::{self, ExportMenu, SharePanel};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub toggle_theme: Callback<()>,
}

#[component]
pub fn Header(Props { toggle_theme }: &Props) -> Html {
    let (store, is_dark) = (use_store(), use_context::<Theme>().is_some_and(|theme| theme.is_dark));
    let keeping = match use_context::<Keeper>().expect("the app provides it").keeping {
        Keeping::Untouched => "",
        Keeping::Pending => "Saving…",
        Keeping::Kept => "Kept in this browser",
        Keeping::Failed => "Not kept",
    };
    let (theme_icon, theme_label) =
        if is_dark { (Icon::Sun, "Use the light theme") } else { (Icon::Moon, "Use the dark theme") };
    let name = Some(store.title()).filter(|name| !name.is_empty()).unwrap_or("Untitled");
    // Undo, Save and Export are of the scenario, which a lesson hides.
    let is_of_scenario = store.shown_lesson().is_none();
    let face = |shape, label: &'static str| html! { <>{icon(shape)}<span>{label}</span></> };
    html! {
        <header class="top-bar">
            <h1 class="brand">
                <svg viewBox="0 0 32 32" aria-hidden="true"><rect width="32" height="32" rx="8" /><path d="M8 10h16M12 16h12M16 22h8" /></svg>
                <span>{"Echelon"}</span>
            </h1>
            <Dropdown class="menu" title="Your scenarios, new ones and examples" face={html! { <><span class="menu-title">{name}</span>{icon(Icon::Chevron)}</> }}
                panel={|close| html! { <ScenarioMenu {close} /> }} />
            if is_of_scenario {
                {icon_button(Icon::Undo, "Undo", store.can_undo().then(|| on(&store, || Action::Undo)))}
                {icon_button(Icon::Redo, "Redo", store.can_redo().then(|| on(&store, || Action::Redo)))}
            }
            <span class="spacer"><span class="keeping" hidden={!is_of_scenario}>{keeping}</span></span>
            <FilePicker class="quiet" label="Open" accept=".json,.xlsx,.xls,.ods,.csv,.tsv,.txt" pick={transfer::opener(&store, None)} />
            if is_of_scenario {
                <button class="quiet save" onclick={transfer::saver(&store)} title="Download the scenario as JSON">{face(Icon::Save, "Save")}</button>
                <Dropdown class="action" title="Results, reports and workbooks" face={face(Icon::Table, "Export")} panel={|close| html! { <ExportMenu {close} /> }} />
            }
            <Dropdown class="action" title="A link that holds the whole scenario" face={face(Icon::Link, "Share")} panel={|_| html! { <SharePanel /> }} />
            {icon_button(theme_icon, theme_label, Some(toggle_theme.reform(drop)))}
        </header>
    }
}
