//! What surrounds every view: the header, the key figures and the tabs.

mod header;
mod history;
mod link;
mod menu;
mod offline;
mod shortcuts;
mod startup;
mod strip;
mod tabs;
mod theme;

use crate::platform::address;
use crate::state::autosave::{Keeper, Keeping, use_keeper};
use crate::state::found::use_found;
use crate::state::runs::{
    Figures, Optimizer, OrderPlanner, Searches, use_best, use_confirmed, use_figures, use_optimizer, use_order_planner,
    use_running_searches,
};
use crate::state::store::{Action, Store, StoreHandle, View, on, use_store};
use crate::ui::{Icon, Theme, icon, icon_button};
use crate::views::lab::LabView;
use crate::views::learn::LearnView;
use crate::views::network::{ImportView, NetworkView, PlantView};
use crate::views::optimize::OptimizeView;
use crate::views::orders::OrdersView;
use crate::views::results::ResultsView;
use crate::views::what_if::WhatIfView;
use crate::widgets::transfer;
use gloo::events::EventListener;
use gloo::timers::callback::Timeout;
use gloo::utils::document;
use header::Header;
use strip::Strip;
use tabs::Tabs;
use yew::prelude::*;

pub fn start() {
    wasm_bindgen_futures::spawn_local(async {
        let first = startup::first_store().await;
        let root = document().get_element_by_id("app").expect("index.html has it");
        root.set_inner_html("");
        yew::Renderer::<App>::with_root_and_props(root, Props { first }).render();
    });
}

#[derive(PartialEq, Properties)]
struct Props {
    first: Store,
}

#[component]
fn App(Props { first }: &Props) -> Html {
    let store = use_reducer(|| first.clone());
    let figures = use_figures(&store);
    let optimizer = use_optimizer(&store, figures.analysis.is_some());
    let figures = use_confirmed(figures, optimizer.run.as_deref());
    let searches = use_running_searches(&store, &optimizer);
    let figures = Figures { best: use_best(&store, figures.analysis.is_some() && !searches.is_busy()), ..figures };
    let order_planner = use_order_planner(&store);
    let (theme, toggle_theme) = theme::use_theme();
    let keeper = use_keeper(&store, &optimizer);
    let update = offline::use_update(
        figures.analysis.is_some()
            || figures.plan.is_some()
            || !store.can_run()
            || store.view == View::Orders
            || store.is_on_desk(),
    );
    history::use_history(&store, &keeper);
    shortcuts::use_shortcuts(&store, &keeper);
    transfer::use_dropping(&store);
    use_effect_with((figures.replaced, store.dispatcher()), |(replaced, store)| {
        if *replaced > 0 {
            store.dispatch(Action::Notify(Some(
                "A background worker failed, and a new one has taken over. Nothing was lost.".into(),
            )));
        }
    });
    let banner = |shape, text: &'static str, label: &'static str, onclick: Callback<MouseEvent>| {
        html! { <p class="banner" role="status">{icon(shape)}<span>{text}</span><button {onclick}>{label}</button></p> }
    };
    let unkept = "This browser's storage is full or blocked, so your changes will be lost when you leave. What was kept before is as it was, and everything else works.";
    let only_here = "Your latest orders and updates exist only in this browser. Clearing its data would lose them.";
    let recording = store.recording.as_ref().map(|recording| html! {
        <p class="banner recording" role="status">
            {icon(Icon::Copy)}<span>{"You are editing the variant "}<strong>{&recording.name}</strong>{". The scenario itself stays as it is."}</span>
            <button class="primary" onclick={on(&store, || Action::EndRecording(true))}>{"Done: compare it"}</button>
            <button onclick={on(&store, || Action::EndRecording(false))}>{"Discard"}</button>
        </p>
    });
    let note = store.note.as_ref().map(|note| html! {
        <p class="banner recording note" role="note">{icon(Icon::Info)}<span>{note.as_str()}</span>{icon_button(Icon::Close, "Close the note", Some(on(&store, || Action::Note(None))))}</p>
    });
    let is_embedded = store.is_embedded;
    let (is_ordering, is_in_learn) = (store.view == View::Orders || store.is_on_desk(), store.view == View::Learn);
    let whole_page = address();
    whole_page.search_params().delete("embed");
    let banners = [
        recording,
        note,
        (keeper.keeping == Keeping::Failed && !is_embedded)
            .then(|| banner(Icon::Alert, unkept, "Download the scenario", transfer::saver(&store))),
        (is_ordering && !is_embedded && keeper.keeping != Keeping::Failed && crate::state::backup::is_due(&store))
            .then(|| banner(Icon::Info, only_here, "Save a backup", transfer::saver(&store))),
        update.map(|accept| banner(Icon::Info, "A new version of Echelon is ready.", "Reload to use it", accept)),
    ];
    use_effect_with(store.title().to_owned(), |name| {
        document().set_title(format!("{name} · Echelon").trim_start_matches(" · "))
    });
    html! {
        <ContextProvider<StoreHandle> context={store}>
        <ContextProvider<Theme> context={theme}>
        <ContextProvider<Figures> context={figures}>
        <ContextProvider<Optimizer> context={optimizer}>
        <ContextProvider<Searches> context={searches}>
            if !is_embedded { <ContextProvider<Keeper> context={keeper}><Header {toggle_theme} /></ContextProvider<Keeper>> }
            {for banners.map(Option::unwrap_or_default)}
            <transfer::ChainBanner />
            <transfer::SiteBanner />
            if !(is_embedded && is_in_learn) { <Tabs /> }
            // Simulated figures would only confuse beside a lesson's, or beside those of real sales.
            if !is_in_learn && !is_ordering { <Strip /> }
            <ContextProvider<OrderPlanner> context={order_planner}><Views /></ContextProvider<OrderPlanner>>
            if is_embedded { <footer class="embedded-bar"><a href={whole_page.href()} target="_blank">{"Open in Echelon"}</a></footer> }
            <Notice />
        </ContextProvider<Searches>>
        </ContextProvider<Optimizer>>
        </ContextProvider<Figures>>
        </ContextProvider<Theme>>
        </ContextProvider<StoreHandle>>
    }
}

#[component]
fn Views() -> Html {
    let store = use_store();
    // On a phone the whole page scrolls, and would otherwise open the next view halfway down.
    use_effect_with((store.view, store.lesson.as_ref().map(|lesson| lesson.json.clone())), |_| {
        gloo::utils::window().scroll_to_with_x_and_y(0.0, 0.0)
    });
    let listed = use_found(&store);
    let found = listed.clone().unwrap_or_default();
    let seen = use_mut_ref(Vec::new);
    let has_seen = |view| seen.borrow().contains(&view);
    if !has_seen(store.view) {
        seen.borrow_mut().push(store.view);
    }
    html! {
        <main>
            // Only hidden, so that the map, the tables, the Lab and a lesson are found as they were left.
            <div class="view" hidden={store.view != View::Network}>
                if store.is_plant() { <PlantView key={store.document} /> } else if has_seen(View::Network) || store.purchasing().is_none() { <NetworkView key={store.document} found={found.clone()} /> }
            </div>
            <div class="view" hidden={store.view != View::Orders}>if has_seen(View::Orders) { <OrdersView {listed} /> }</div>
            if store.view == View::Results { <ResultsView /> }
            if store.view == View::Optimize { <OptimizeView /> }
            if store.view == View::Learn || store.lesson.is_some() { <div class="view" hidden={store.view != View::Learn}><LearnView /></div> }
            if store.view == View::Import { <ImportView key={store.document} /> }
            <div class="view" hidden={store.view != View::WhatIf}>if has_seen(View::WhatIf) { <WhatIfView key={store.document} {found} /> }</div>
            <div class="view" hidden={store.view != View::Lab}>if has_seen(View::Lab) { <LabView /> }</div>
        </main>
    }
}

#[component]
fn Notice() -> Html {
    let store = use_store();
    let dismiss = on::<()>(&store, || Action::Notify(None));
    // A finger cannot hover.
    use_effect_with(store.dispatcher(), |store| {
        let store = store.clone();
        let listener = EventListener::new(&document(), "click", move |event| {
            let term =
                event.target_dyn_into::<web_sys::Element>().filter(|target| target.matches(".term").unwrap_or(false));
            let said =
                term.and_then(|term| Some(format!("{}\n{}", term.text_content()?, term.get_attribute("title")?)));
            said.into_iter().for_each(|text| store.dispatch(Action::Notify(Some(text))));
        });
        move || drop(listener)
    });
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
