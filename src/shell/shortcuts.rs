//! Keys that work everywhere, and the warning before unsaved work is left.

use crate::store::{Action, StoreHandle};
use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::window;
use wasm_bindgen::JsCast;
use web_sys::Element;
use yew::prelude::*;

#[hook]
pub fn use_shortcuts(store: &StoreHandle) {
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
    use_effect_with(store.is_saved(), move |&is_saved| {
        let listener = (!is_saved)
            .then(|| EventListener::new_with_options(&window(), "beforeunload", options, Event::prevent_default));
        move || drop(listener)
    });
}
