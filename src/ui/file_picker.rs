//! A button that asks for a file.

use super::{Icon, icon};
use web_sys::{HtmlElement, HtmlInputElement};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub label: &'static str,
    pub accept: &'static str,
    #[prop_or_default]
    pub class: Classes,
    pub pick: Callback<web_sys::File>,
}

#[component]
pub fn FilePicker(Props { label, accept, class, pick }: &Props) -> Html {
    let (input, pick) = (use_node_ref(), pick.clone());
    let onchange = move |event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        input.files().and_then(|files| files.get(0)).into_iter().for_each(|file| pick.emit(file));
        // Or picking the same file again would raise no event.
        input.set_value("");
    };
    let hidden = input.clone();
    html! {
        <>
            <button class={class.clone()} title={class.contains("unlabelled").then_some(*label)} onclick={move |_| hidden.cast::<HtmlElement>().iter().for_each(HtmlElement::click)}>{icon(Icon::Open)}<span>{*label}</span></button>
            <input ref={input} type="file" accept={*accept} hidden=true {onchange} />
        </>
    }
}
