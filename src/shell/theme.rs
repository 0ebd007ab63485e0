//! Light or dark: as the system has it, until the user says otherwise.

use crate::ui::Theme;
use gloo::events::EventListener;
use gloo::utils::{document, document_element, window};
use yew::prelude::*;

#[hook]
pub fn use_theme() -> (Theme, Callback<()>) {
    let system = use_memo((), |()| window().match_media("(prefers-color-scheme: dark)").ok().flatten());
    let is_dark = use_state_eq(|| system.as_ref().as_ref().is_some_and(|query| query.matches()));
    let has_font = use_state_eq(|| false);
    let (set_dark, set_font) = (is_dark.setter(), has_font.setter());
    use_effect_with((), move |()| {
        wasm_bindgen_futures::spawn_local(async move {
            // A canvas does not redraw itself when its typeface arrives.
            set_font.set(wasm_bindgen_futures::JsFuture::from(document().fonts().load("12px Inter")).await.is_ok());
        });
        let listener = (*system)
            .clone()
            .map(|query| EventListener::new(&query.clone(), "change", move |_| set_dark.set(query.matches())));
        move || drop(listener)
    });
    // Set while rendering, so that canvases read the new colours when they draw.
    use_memo(*is_dark, |&is_dark| {
        document_element().set_attribute("data-theme", if is_dark { "dark" } else { "light" })
    });
    let toggle = use_callback(is_dark.clone(), |(), is_dark| is_dark.set(!**is_dark));
    (Theme { is_dark: *is_dark, has_font: *has_font }, toggle)
}
