//! The tab's address and its entries in the browser's history: a reload brings back what was shown, and Back the
//! view, the lesson or the page of the desk before.

use super::link::linked;
use crate::platform::{address, from_js, to_js};
use crate::state::autosave::Keeper;
use crate::state::settings::View;
use crate::state::store::{Action, OpenLesson, Origin, Section, StoreHandle};
use gloo::events::EventListener;
use gloo::utils::{history, window};
use serde_json::{Value, json};
use yew::prelude::*;

/// What the current entry holds. One that a link has just made holds nothing.
pub fn entry() -> Value {
    history().state().ok().and_then(from_js).unwrap_or_default()
}

/// The lesson that an entry was showing.
pub fn lesson_of(entry: &Value) -> Option<OpenLesson> {
    let lesson = entry["lesson"].as_str()?;
    OpenLesson::built_in(lesson).or_else(|| OpenLesson::of_json(lesson).ok())
}

#[hook]
pub fn use_history(store: &StoreHandle, keeper: &Keeper) {
    let (arrivals, redraw) = (use_mut_ref(|| 0_u32), use_force_update());
    let lesson = store.shown_lesson();
    let state = json!({
        "id": keeper.id, "name": store.work().outline().name, "note": store.note.as_deref(), "shown": store.shown(),
        "view": store.view.key(), "import": store.view == View::Import,
        "section": *store.section as usize, "detail": store.detail,
        "lesson": lesson.map(|open| open.id.unwrap_or(&open.json)),
    });
    let is_linked = lesson.is_some_and(|open| open.is_linked);
    let (is_embedded, seed, lesson) = (store.is_embedded, store.settings.seed, lesson.map(|open| open.id));
    // An entry that Back arrives at may be of another scenario, and is then put right.
    use_effect_with((state, store.origin.clone(), *arrivals.borrow()), move |(state, origin, _)| {
        let (address, origin) = (address(), Some(&**origin).filter(|_| state["id"].is_null()));
        let query = address.search_params();
        match lesson {
            Some(Some(id)) => query.set("lesson", id),
            _ => query.delete("lesson"),
        }
        // A teacher's own lesson has no address but the link that brought it.
        if !is_linked {
            let of_scenario = origin.filter(|_| lesson != Some(None));
            address.set_hash(if let Some(Origin::Link(fragment)) = of_scenario { fragment } else { "" });
        }
        if query.has("seed") {
            query.set("seed", &seed.to_string());
        }
        match origin {
            Some(Origin::Example(id)) => query.set("example", id),
            Some(Origin::New | Origin::File) => query.delete("example"),
            _ => ["example", "seed"].into_iter().for_each(|key| query.delete(key)),
        }
        let (old, new, href) = (entry(), to_js(state), address.href());
        // In a frame, Back belongs to the page around it. An import that is over is nothing to go back to.
        let is_left_behind = !is_embedded && old["import"] == false;
        // A sandboxed frame may refuse, and a reload there opens the latest scenario instead.
        let _ = match is_left_behind
            && ["view", "import", "lesson", "section", "detail"].iter().any(|key| old[key] != state[key])
        {
            true => history().push_state_with_url(&new, "", Some(&href)),
            false => history().replace_state_with_url(&new, "", Some(&href)),
        };
    });
    let dispatcher = store.dispatcher();
    use_effect_with((), move |()| {
        // A link pasted into an open tab comes this way too, since it changes only the fragment.
        let listener = EventListener::new(&window(), "popstate", move |_| {
            arrival(&entry()).into_iter().for_each(|action| dispatcher.dispatch(action));
            *arrivals.borrow_mut() += 1;
            redraw.force_update();
        });
        move || drop(listener)
    });
}

/// Going back changes the view, and never the scenario.
fn arrival(entry: &Value) -> Vec<Action> {
    match View::of_key(&entry["view"]) {
        None => linked().unwrap_or(Ok(Vec::new())).unwrap_or_else(|cause| vec![Action::Notify(Some(cause))]),
        Some(View::Learn) => vec![Action::Teach(lesson_of(entry))],
        Some(View::Orders)
            if let Some(tab) = entry["section"].as_u64().and_then(|nth| Section::TABS.get(nth as usize)) =>
        {
            vec![Action::TurnTo(tab.0), Action::Inspect(serde_json::from_value(entry["detail"].clone()).ok())]
        }
        Some(view) => vec![Action::Show(view)],
    }
}
