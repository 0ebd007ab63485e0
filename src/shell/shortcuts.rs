//! Keys that work everywhere, and the warning before unsaved work is left.

use crate::state::autosave::{Keeper, Keeping};
use crate::state::store::{Action, StoreHandle};
use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::window;
use wasm_bindgen::JsCast;
use web_sys::Element;
use yew::prelude::*;

#[hook]
pub fn use_shortcuts(store: &StoreHandle, keeper: &Keeper) {
    let (dispatcher, options) = (store.dispatcher(), EventListenerOptions::enable_prevent_default());
    use_effect_with((), move |()| {
        let listener = EventListener::new_with_options(&window(), "keydown", options, move |event| {
            let Some(event) = event.dyn_ref::<KeyboardEvent>().filter(|event| event.ctrl_key() || event.meta_key())
            else {
                return;
            };
            // In the middle of typing, undo belongs to the text.
            if event.target_dyn_into::<Element>().is_some_and(|target| target.has_attribute("data-dirty")) {
                return;
            }
            match (event.key().to_lowercase().as_str(), event.shift_key()) {
                ("z", false) => dispatcher.dispatch(Action::Undo),
                ("z", true) | ("y", _) => dispatcher.dispatch(Action::Redo),
                _ => return,
            }
            event.prevent_default();
        });
        move || drop(listener)
    });
    // Where nothing can be kept, a download is as safe as it gets.
    let is_downloaded = keeper.keeping == Keeping::Failed && store.is_saved();
    use_effect_with((keeper.clone(), is_downloaded), move |(keeper, _)| {
        let keeper = keeper.clone();
        let listener = EventListener::new_with_options(&window(), "beforeunload", options, move |event| {
            if keeper.has_unkept_work() && !is_downloaded {
                keeper.flush();
                event.prevent_default();
            }
        });
        move || drop(listener)
    });
}
