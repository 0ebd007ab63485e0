//! The tab's address and its entries in the browser's history: a reload brings back what was shown, and Back the
//! view or the lesson before.

use super::address::{address, linked};
use crate::library::Keeper;
use crate::settings::View;
use crate::store::{Action, OpenLesson, Origin, StoreHandle};
use gloo::events::EventListener;
use gloo::utils::{history, window};
use serde_json::{Value, json};
use yew::prelude::*;

/// What the current entry holds. One that a link has just made holds nothing.
pub fn entry() -> Value {
    history().state().ok().and_then(|state| serde_json::from_str(&state.as_string()?).ok()).unwrap_or_default()
}

/// `has_result` is of a search that the library does not keep, and that a reload is to repeat.
#[hook]
pub fn use_history(store: &StoreHandle, keeper: &Keeper, has_result: bool) {
    // A teacher's own lesson has no id.
    let lesson = store.lesson.as_ref().filter(|_| store.view == View::Learn).map(|open| open.id.unwrap_or_default());
    let state = json!({
        "id": keeper.id, "name": store.whole().name, "view": store.view.key(), "lesson": lesson,
        "note": store.note.as_deref(), "shown": store.shown(has_result),
    });
    let is_embedded = store.is_embedded;
    use_effect_with((state, store.origin.clone(), lesson), move |(state, origin, lesson)| {
        let (address, origin) = (address(), Some(&**origin).filter(|_| state["id"].is_null()));
        let query = address.search_params();
        match lesson {
            Some("") | None => query.delete("lesson"),
            Some(id) => query.set("lesson", id),
        }
        // That lesson is only in the link that brought it.
        if *lesson != Some("") {
            address.set_hash(if let Some(Origin::Link(fragment)) = origin { fragment } else { "" });
        }
        match origin {
            Some(Origin::Example(id)) => query.set("example", id),
            Some(Origin::New | Origin::File) => query.delete("example"),
            _ => ["example", "seed"].into_iter().for_each(|key| query.delete(key)),
        }
        let (old, text, href) = (entry(), state.to_string().into(), address.href());
        // In a frame, Back belongs to the page around it.
        let has_moved = !is_embedded && !old.is_null() && ["view", "lesson"].iter().any(|key| old[key] != state[key]);
        // A sandboxed frame may refuse, and a reload there opens the latest scenario instead.
        let _ = match has_moved {
            true => history().push_state_with_url(&text, "", Some(&href)),
            false => history().replace_state_with_url(&text, "", Some(&href)),
        };
    });
    let dispatcher = store.dispatcher();
    use_effect_with((), move |()| {
        // A link pasted into an open tab comes this way too, since it changes only the fragment.
        let listener = EventListener::new(&window(), "popstate", move |_| {
            arrival(&entry()).into_iter().for_each(|action| dispatcher.dispatch(action))
        });
        move || drop(listener)
    });
}

/// Going back changes the view, and never the scenario.
fn arrival(entry: &Value) -> Vec<Action> {
    let of_link = || linked().map(|read| read.unwrap_or_else(|cause| vec![Action::Notify(Some(cause))]));
    match (View::of_key(&entry["view"]), entry["lesson"].as_str()) {
        (None, _) => of_link().unwrap_or_default(),
        (_, Some("")) => of_link()
            .filter(|actions| matches!(actions[0], Action::Teach(_)))
            .unwrap_or_else(|| vec![Action::Show(View::Learn)]),
        (Some(View::Learn), id) => vec![Action::Teach(id.and_then(OpenLesson::built_in))],
        (Some(view), _) => vec![Action::Show(view)],
    }
}
