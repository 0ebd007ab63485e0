//! Getting files from the user: a button that asks for them, and a drop.

use super::{Icon, icon};
use web_sys::{HtmlElement, HtmlInputElement};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub label: &'static str,
    pub accept: &'static str,
    #[prop_or_default]
    pub class: Classes,
    #[prop_or_default]
    pub pick: Callback<web_sys::File>,
    /// In place of `pick`, where several may be chosen at once.
    #[prop_or_default]
    pub pick_all: Option<Callback<Vec<web_sys::File>>>,
}

pub fn listed(files: Option<web_sys::FileList>) -> Vec<web_sys::File> {
    files.iter().flat_map(|list| (0..list.length()).filter_map(|index| list.get(index))).collect()
}

/// For whatever is never given more than one.
pub fn only_file(take: Callback<web_sys::File>) -> Callback<Vec<web_sys::File>> {
    Callback::from(move |files: Vec<_>| files.into_iter().take(1).for_each(|file| take.emit(file)))
}

/// Takes a drop for one part of the page, so that the page as a whole does not open the file.
pub fn on_drop(take: Callback<Vec<web_sys::File>>) -> Callback<DragEvent> {
    Callback::from(move |event: DragEvent| {
        let (files, is_taken) =
            (listed(event.data_transfer().and_then(|data| data.files())), event.default_prevented());
        event.prevent_default();
        if !files.is_empty() && !is_taken {
            take.emit(files);
        }
    })
}

/// A bar, once the reader has told how far it is. It tells only of large files.
pub fn share_of_reading(done: f64) -> Html {
    html! { if done > 0.0 { <progress aria-label="Reading" value={done.to_string()} /> } }
}

#[component]
pub fn FilePicker(Props { label, accept, class, pick, pick_all }: &Props) -> Html {
    let (input, multiple) = (use_node_ref(), pick_all.is_some());
    let pick = pick_all.clone().unwrap_or_else(|| only_file(pick.clone()));
    let onchange = move |event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        Some(listed(input.files())).filter(|files| !files.is_empty()).into_iter().for_each(|files| pick.emit(files));
        // Or picking the same file again would raise no event.
        input.set_value("");
    };
    let hidden = input.clone();
    html! {
        <>
            <button class={class.clone()} title={class.contains("unlabelled").then_some(*label)} onclick={move |_| hidden.cast::<HtmlElement>().iter().for_each(HtmlElement::click)}>{icon(Icon::Open)}<span>{*label}</span></button>
            <input ref={input} type="file" accept={*accept} {multiple} hidden=true {onchange} />
        </>
    }
}
