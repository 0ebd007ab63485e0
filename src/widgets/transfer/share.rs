//! A link that holds the whole scenario.

use super::saver;
use crate::platform::address;
use crate::state::store::{View, use_store};
use crate::ui::{Icon, icon, segmented};
use echelon_files::Link;
use echelon_study::format::number;
use gloo::utils::window;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::HtmlInputElement;
use yew::prelude::*;

/// Firefox opens no address that is longer.
const LONGEST: usize = 1_048_576;

#[component]
pub fn SharePanel() -> Html {
    let (store, input, outcome) = (use_store(), use_node_ref(), use_state_eq(|| ""));
    let (note, embeds) = (use_state_eq(String::new), use_state_eq(|| false));
    let lesson = store.shown_lesson().cloned();
    let (what, explanation) = match lesson {
        Some(_) => ("Share this lesson", "Whoever opens the link gets the lesson from its start. Nothing is uploaded."),
        None => (
            "Share this scenario",
            "The link holds the whole scenario and opens this view with the same figures. Nothing is uploaded, and later changes are not included.",
        ),
    };
    let asked = (store.work().whole(), store.shown_in_link(), lesson, (*note).clone(), *embeds);
    let link = use_memo(asked, |(scenario, shown, lesson, note, embeds)| {
        // Packing millions of figures would freeze the page, only to find them too many.
        let figures =
            scenario.sales.iter().map(|sales| sales.history.len() + sales.forecast.len() + sales.errors.len());
        if lesson.is_none() && figures.sum::<usize>() > LONGEST {
            return None;
        }
        let (mut link, address) =
            (Link::new(lesson.as_ref().map_or(&**scenario, |open| &open.lesson.scenario).clone()), address());
        link.settings = shown.clone();
        link.settings.extend(lesson.iter().map(|open| ("lesson".into(), open.to_link())));
        link.settings.extend((!note.trim().is_empty()).then(|| ("note".into(), note.trim().into())));
        let (site, fragment) = (address.origin() + &address.pathname(), link.to_fragment());
        let built_in = lesson.as_ref().and_then(|open| open.id).filter(|_| note.trim().is_empty());
        let link = match embeds {
            false if let Some(id) = built_in => format!("{site}?lesson={id}"),
            true => format!(
                "<iframe src=\"{site}?embed{fragment}\" title=\"Echelon\" width=\"100%\" height=\"720\"></iframe>"
            ),
            false => site + &fragment,
        };
        (link.len() <= LONGEST).then_some(link)
    });
    let link = (*link).clone().unwrap_or_default();
    let (is_embedding, oninput) =
        (*embeds, move |event: InputEvent| note.set(event.target_unchecked_into::<HtmlInputElement>().value()));
    let copy = {
        let (link, input, outcome) = (link.clone(), input.clone(), outcome.setter());
        move |_| {
            input.cast::<HtmlInputElement>().iter().for_each(HtmlInputElement::select);
            // A page that is not served over HTTPS has no clipboard.
            let written = window()
                .is_secure_context()
                .then(|| JsFuture::from(window().navigator().clipboard().write_text(&link)));
            let outcome = outcome.clone();
            spawn_local(async move {
                let is_copied = if let Some(written) = written { written.await.is_ok() } else { false };
                outcome.set(if is_copied { "Copied." } else { "The link is selected: copy it with the keyboard." });
            });
        }
    };
    let length = number(link.len() as f64);
    let warning = match link.len() {
        0 => Some("This scenario is too large for a link. Send it as a file.".into()),
        size if size <= Link::SAFE_LENGTH || is_embedding => None,
        _ => Some(format!("At {length} characters this link may be cut off by chat and mail. A file is safer.")),
    };
    html! {
        <div class="share">
            <strong>{what}</strong>
            <p class="muted">{explanation}</p>
            <div class="text-box"><input aria-label="Note" placeholder="Add a note or a task, if you like" maxlength="1000" {oninput} /></div>
            if store.view == View::Lab && !store.lab.compares && store.lab.trials.is_some() {
                <p class="note">{if store.lab.linked_trials().is_some() { "It holds your table of trials too." } else { "Your table of trials is too large for a link. Send it as a file." }}</p>
            }
            {segmented("Form", &[(false, "As an address"), (true, "To embed in a page")], is_embedding, Callback::from(move |new| embeds.set(new)))}
            if !link.is_empty() {
                <div class="share-link">
                    <div class="text-box"><input ref={input} readonly=true aria-label="Link" value={link.clone()} /></div>
                    <button class="primary" onclick={copy}>{icon(Icon::Copy)}{"Copy"}</button>
                </div>
                <p class="note" role="status">{if outcome.is_empty() { format!("{length} characters") } else { (*outcome).into() }}</p>
            }
            if let Some(warning) = warning {
                <p class="callout">{icon(Icon::Alert)}{warning}</p>
                <button onclick={saver(&store)}>{icon(Icon::Save)}{"Download the file"}</button>
            }
        </div>
    }
}
