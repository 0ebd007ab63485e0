//! A text field that commits on Enter or on leaving, and keeps what was typed if that is refused.

use super::{Labelled, use_unique_id};
use web_sys::HtmlInputElement;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub label: AttrValue,
    pub value: AttrValue,
    /// Takes the text, or says why not.
    pub commit: Callback<String, Result<(), String>>,
    #[prop_or_default]
    pub unit: AttrValue,
    #[prop_or_default]
    pub help: AttrValue,
    #[prop_or_default]
    pub placeholder: AttrValue,
    /// What is wrong with the committed value.
    #[prop_or_default]
    pub error: Option<AttrValue>,
}

#[component]
pub fn TextBox(Props { label, value, commit, unit, help, placeholder, error }: &Props) -> Html {
    let id = use_unique_id();
    // What has been typed and not yet taken, with the reason once it is refused.
    let (draft, redraw) = (use_mut_ref(|| None::<(String, Option<String>)>), use_force_update());
    let change = {
        let draft = draft.clone();
        Callback::from(move |new| {
            draft.replace(new);
            redraw.force_update();
        })
    };
    let finish = {
        let (draft, commit, change) = (draft.clone(), commit.clone(), change.clone());
        Callback::from(move |()| {
            if let Some((text, _)) = draft.take() {
                change.emit(commit.emit(text.clone()).err().map(|cause| (text, Some(cause))));
            }
        })
    };
    let oninput =
        change.reform(|event: InputEvent| Some((event.target_unchecked_into::<HtmlInputElement>().value(), None)));
    let onblur = finish.reform(drop);
    let onkeydown = Callback::from(move |event: KeyboardEvent| match event.key().as_str() {
        "Enter" => finish.emit(()),
        "Escape" => change.emit(None),
        _ => {}
    });
    let draft = draft.borrow().clone();
    let is_dirty = draft.is_some().then_some("");
    let (text, error) =
        draft.map_or((value.clone(), error.clone()), |(text, refusal)| (text.into(), refusal.map(AttrValue::from)));
    html! {
        <Labelled id={&id} {label} {help} error={error.clone()}>
            <div class="text-box">
                <input id={&id} value={text} {placeholder} autocomplete="off" spellcheck="false" data-dirty={is_dirty}
                    aria-invalid={error.is_some().to_string()} aria-describedby={format!("{id}-unit {id}-note")}
                    {oninput} {onblur} {onkeydown} />
                <span id={format!("{id}-unit")} class="unit">{unit}</span>
            </div>
        </Labelled>
    }
}
