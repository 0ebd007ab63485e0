//! What the page opens with: a link, an example, or what the tab had before a reload.

use super::history;
use super::link::linked;
use crate::platform::{address, database, drafts, most_workers};
use crate::state::autosave;
use crate::state::lab::{LAB, TRIALS};
use crate::state::settings::{Settings, View};
use crate::state::store::{Action, OF_THE_VIEW, OpenLesson, Opening, Origin, Store};
use crate::ui::Shared;
use echelon_model::examples;
use echelon_study::Width;
use futures::future::{Either, select};
use gloo::timers::future::TimeoutFuture;
use gloo::utils::window;
use std::pin::pin;
use std::rc::Rc;
use yew::prelude::*;

const MS_FOR_STORAGE: u32 = 3000;

/// A browser whose storage hangs must still show the page.
async fn unless_storage_hangs<T>(read: impl Future<Output = Option<T>>) -> Option<T> {
    match select(pin!(read), TimeoutFuture::new(MS_FOR_STORAGE)).await {
        Either::Left((found, _)) => found,
        Either::Right(_) => None,
    }
}

/// What this tab had open, or else what was last worked on.
async fn kept() -> Option<Result<Opening, String>> {
    let state = history::entry();
    let entries = unless_storage_hangs(async { database::entries().await.ok() }).await?;
    let entry = entries.iter().find(|entry| state["id"] == *entry.id).or(entries.first())?;
    Some(autosave::open(&entry.id).await)
}

/// If the tab had this scenario: in its last view, with its settings and its note. Learn needs no scenario.
async fn as_before_reload(mut opening: Opening) -> (Opening, Option<String>) {
    let (state, id) = (history::entry(), opening.origin.library_id());
    let is_same = state["id"].as_str() == id && (id.is_some() || state["name"] == *opening.content.outline().name);
    opening.view = View::of_key(&state["view"]).filter(|&view| is_same || view == View::Learn).or(opening.view);
    let Some(shown) = state["shown"].as_object().filter(|_| is_same) else { return (opening, None) };
    let linked = opening.settings.as_ref().and_then(|linked| linked.get(TRIALS).cloned());
    let linked = linked.filter(|trials| shown.get(LAB).is_some_and(|lab| lab["table"] == trials[0]));
    // Another tab may have changed the library's own settings since.
    let kept = opening.settings.take().filter(|_| id.is_some());
    let mut settings = shown.clone();
    if let Some(kept) = kept {
        settings.retain(|key, _| OF_THE_VIEW.contains(&&**key));
        settings = kept.into_iter().chain(settings).collect();
    }
    let trials = if shown.contains_key(LAB) { unless_storage_hangs(drafts::TRIALS.restore_text()).await } else { None };
    settings.extend(trials.and_then(|text| text.parse().ok()).or(linked).map(|trials| (TRIALS.into(), trials)));
    opening.settings = Some(settings);
    (opening, state["note"].as_str().map(String::from))
}

pub async fn first_store() -> Store {
    let (query, mut notices) = (address().search_params(), Vec::new());
    let mut from_link = linked()
        .and_then(|read| read.map_err(|cause| notices.push(cause)).ok())
        .unwrap_or_default()
        .into_iter()
        .peekable();
    let example = query.get("example").and_then(|id| examples::find(&id));
    let mut opening = match from_link.next_if(|action| matches!(action, Action::Open(_))) {
        Some(Action::Open(opening)) => Some(*opening),
        _ => example.map(Opening::of_example),
    };
    if opening.is_none() {
        opening = kept().await.and_then(|read| read.map_err(|cause| notices.push(cause)).ok());
    }
    let cores = window().navigator().hardware_concurrency() as usize;
    let first = || Opening::new(examples::FIRST_VISIT.scenario(), Origin::New);
    let is_new_here = opening.is_none();
    let (opening, note) = as_before_reload(opening.unwrap_or_else(first)).await;
    let mut store = Store::new(opening, Settings::new(cores.clamp(1, 8)));
    store.note = note.map(Shared::new);
    let lesson = query.get("lesson").and_then(|id| OpenLesson::built_in(&id));
    let taught = lesson.clone().or_else(|| history::lesson_of(&history::entry()));
    let actions = from_link.chain(taught.map(|lesson| Action::Teach(Some(lesson))));
    let mut store = Rc::unwrap_or_clone(actions.fold(Rc::new(store), Store::reduce));
    (store.is_new_here, store.is_embedded) = (is_new_here, query.has("embed"));

    if !history::entry()["view"].is_null() {
        store.is_choosing_sales = drafts::SALES.exists();
        if history::entry()["import"] == true && drafts::HISTORY.exists() {
            store.view = View::Import;
        }
    }

    let (settings, mut ignored) = (&mut store.settings, Vec::new());
    let mut read = |key: &str, take: &mut dyn FnMut(&str) -> Option<()>| {
        ignored.extend(query.get(key).filter(|value| take(value).is_none()).map(|value| format!("{key}={value}")));
    };
    read("example", &mut |_| example.map(drop));
    read("lesson", &mut |_| lesson.as_ref().map(drop));
    read("seed", &mut |seed| seed.parse().ok().map(|seed| settings.seed = seed));
    read("workers", &mut |count| {
        count.parse().ok().filter(|&count| count > 0).map(|count| settings.workers = most_workers().min(count))
    });
    read("kernel", &mut |kernel| {
        [("simd", Width::Simd), ("scalar", Width::Scalar)]
            .iter()
            .find(|known| known.0 == kernel)
            .map(|known| settings.width = known.1)
    });
    notices.extend(
        (!ignored.is_empty()).then(|| format!("This part of the address was not understood: {}.", ignored.join(", "))),
    );
    store.notice = (!notices.is_empty()).then(|| Shared::new(notices.join("\n")));
    store
}
