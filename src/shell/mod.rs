//! What surrounds every view: the header, the key figures and the tabs.

mod address;
mod header;
mod shortcuts;
mod strip;
mod theme;

use crate::engine::{Curve, Figures, Optimizer, use_curve, use_figures, use_optimizer};
use crate::import::ImportView;
use crate::lab::LabView;
use crate::network::{NetworkView, PlantView};
use crate::optimize::OptimizeView;
use crate::results::ResultsView;
use crate::store::{Action, StoreHandle, View, on, use_store};
use crate::ui::{Icon, Theme, icon_button};
use gloo::timers::callback::Timeout;
use gloo::utils::document;
use header::Header;
use strip::Strip;
use yew::prelude::*;

pub use address::most_workers;
pub use header::file_name;
pub use strip::OptimizeButton;

pub fn start() {
    let root = document().get_element_by_id("app").expect("index.html has it");
    root.set_inner_html("");
    yew::Renderer::<App>::with_root(root).render();
}

#[component]
fn App() -> Html {
    let store = use_reducer(address::first_store);
    let figures = use_figures(&store);
    let optimizer = use_optimizer(&store, figures.analysis.is_some());
    let curve = use_curve();
    let (theme, toggle_theme) = theme::use_theme();
    shortcuts::use_shortcuts(&store);
    use_effect_with(store.scenario.name.clone(), |name| {
        document().set_title(format!("{name} · Echelon").trim_start_matches(" · "))
    });
    html! {
        <ContextProvider<StoreHandle> context={store}>
        <ContextProvider<Theme> context={theme}>
        <ContextProvider<Figures> context={figures}>
        <ContextProvider<Optimizer> context={optimizer}>
        <ContextProvider<Curve> context={curve}>
            <Header {toggle_theme} />
            <Strip />
            <Views />
            <Notice />
        </ContextProvider<Curve>>
        </ContextProvider<Optimizer>>
        </ContextProvider<Figures>>
        </ContextProvider<Theme>>
        </ContextProvider<StoreHandle>>
    }
}

#[component]
fn Views() -> Html {
    let store = use_store();
    let tab = |(view, label): (View, &'static str)| {
        html! { <button aria-current={(store.view == view).then_some("page")} onclick={on(&store, move || Action::Show(view))}>{label}</button> }
    };
    html! {
        <>
            <nav class="tabs" aria-label="Views">
                {for [(View::Network, "Network"), (View::Results, "Results"), (View::Optimize, "Optimize"), (View::Lab, "Lab")].map(tab)}
            </nav>
            <main>
                // Only hidden, so that the map, the tables and the Lab are found as they were left.
                <div class="view" hidden={store.view != View::Network}>
                    if store.is_plant() { <PlantView key={store.document} /> } else { <NetworkView key={store.document} /> }
                </div>
                if store.view == View::Results { <ResultsView /> }
                if store.view == View::Optimize { <OptimizeView /> }
                if store.view == View::Import { <ImportView key={store.document} /> }
                <div class="view" hidden={store.view != View::Lab}><LabView /></div>
            </main>
        </>
    }
}

#[component]
fn Notice() -> Html {
    let store = use_store();
    let dismiss = on::<()>(&store, || Action::Notify(None));
    let later = dismiss.clone();
    use_effect_with(store.notice.clone(), move |notice| {
        // Time enough to read it twice.
        let timer = notice.as_ref().map(|text| Timeout::new(4000 + 100 * text.len() as u32, move || later.emit(())));
        move || drop(timer)
    });
    html! {
        <div class="notices" role="status">
            if let Some(text) = &store.notice {
                <div class="notice"><p>{text.as_str()}</p>{icon_button(Icon::Close, "Dismiss", Some(dismiss.reform(drop)))}</div>
            }
        </div>
    }
}
