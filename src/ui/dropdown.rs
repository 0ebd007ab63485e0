//! A button that opens a panel under itself.

use wasm_bindgen::JsCast;
use web_sys::HtmlElement;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub class: &'static str,
    pub title: &'static str,
    pub face: Html,
    /// Given a way to close the panel. It is called only while the panel is open.
    pub panel: Callback<Callback<()>, Html>,
}

#[component]
pub fn Dropdown(Props { class, title, face, panel }: &Props) -> Html {
    let (is_open, node) = (use_state_eq(|| false), use_node_ref());
    let close = use_callback((is_open.setter(), node.clone()), |(), (is_open, node)| {
        is_open.set(false);
        let opener = node.cast::<HtmlElement>().and_then(|menu| menu.first_element_child());
        let _ = opener.map(|button| button.unchecked_into::<HtmlElement>().focus());
    });
    let onkeydown = {
        let close = close.clone();
        move |event: KeyboardEvent| {
            if event.key() == "Escape" {
                close.emit(());
            }
        }
    };
    let toggle = {
        let is_open = is_open.clone();
        move |_| is_open.set(!*is_open)
    };
    html! {
        <div ref={node} class={classes!("dropdown", *class)} {onkeydown}>
            <button class="quiet" aria-expanded={is_open.to_string()} title={*title} onclick={toggle}>{face.clone()}</button>
            if *is_open {
                <div class="backdrop" onclick={close.reform(drop)} />
                <div class="popover">{panel.emit(close)}</div>
            }
        </div>
    }
}

/// A line of a panel, with a second that explains it.
pub fn menu_item(title: &str, summary: &str, onclick: Callback<MouseEvent>) -> Html {
    html! { <button class="item" {onclick}><strong>{title}</strong><span class="muted">{summary}</span></button> }
}
