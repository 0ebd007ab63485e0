//! Some fields that are taken together, by one button. What was typed stays if it is refused.

use super::{Labelled, use_unique_id};
use web_sys::HtmlInputElement;
use yew::prelude::*;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum FieldKind {
    #[default]
    Text,
    /// Several lines, such as an address.
    Lines,
    Date,
}

#[derive(Clone, Default, PartialEq)]
pub struct FormField {
    pub label: String,
    pub value: String,
    pub unit: String,
    pub help: &'static str,
    pub kind: FieldKind,
}

impl FormField {
    pub fn new(label: &str, value: &str, unit: &str, help: &'static str) -> Self {
        Self { label: label.into(), value: value.into(), unit: unit.into(), help, kind: FieldKind::Text }
    }

    pub fn of_kind(self, kind: FieldKind) -> Self {
        Self { kind, ..self }
    }
}

/// Why a form was not taken, with the field at fault if it is one field.
#[derive(Clone, PartialEq)]
pub struct Refusal(pub Option<usize>, pub String);

impl From<String> for Refusal {
    fn from(cause: String) -> Self {
        Self(None, cause)
    }
}

/// The text of each field, without spaces around it.
pub struct Typed(Vec<String>);

impl Typed {
    pub fn text(&self, field: usize) -> String {
        self.0[field].clone()
    }

    pub fn read<T>(&self, field: usize, read: fn(&str) -> Result<T, String>) -> Result<T, Refusal> {
        read(&self.0[field]).map_err(|cause| Refusal(Some(field), cause))
    }

    /// `None` if the field is empty.
    pub fn number(&self, field: usize, read: fn(&str) -> Result<f64, String>) -> Result<Option<f64>, Refusal> {
        (!self.0[field].is_empty()).then(|| self.read(field, read)).transpose()
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub fields: Vec<FormField>,
    /// Of the button, which is off until something is typed.
    pub action: &'static str,
    pub submit: Callback<Typed, Result<(), Refusal>>,
    #[prop_or_default]
    pub class: &'static str,
    /// They stand beside the button.
    #[prop_or_default]
    pub children: Html,
}

#[derive(Clone, Default, PartialEq)]
struct Draft {
    /// By the field's label, since fields may come and go.
    typed: Vec<(String, String)>,
    refusal: Option<Refusal>,
}

#[component]
pub fn Form(Props { fields, action, submit, class, children }: &Props) -> Html {
    let (id, draft) = (use_unique_id(), use_state_eq(Draft::default));
    let text = |field: &FormField| {
        draft.typed.iter().find(|typed| typed.0 == field.label).map_or(&field.value, |typed| &typed.1).clone()
    };
    let fault = |field: Option<usize>| {
        draft.refusal.as_ref().filter(|refusal| refusal.0 == field).map(|refusal| AttrValue::from(refusal.1.clone()))
    };
    let control = |(nth, field): (usize, &FormField)| {
        let (id, value, error) = (AttrValue::from(format!("{id}-{nth}")), text(field), fault(Some(nth)));
        let (draft, label) = (draft.clone(), field.label.clone());
        let oninput = Callback::from(move |event: InputEvent| {
            let mut typed = draft.typed.clone();
            typed.retain(|own| own.0 != label);
            typed.push((label.clone(), event.target_unchecked_into::<HtmlInputElement>().value()));
            draft.set(Draft { typed, refusal: None });
        });
        let (is_invalid, notes) = (error.is_some().to_string(), format!("{id}-unit {id}-note"));
        html! {
            <Labelled id={&id} label={field.label.clone()} help={field.help} {error}>
                if field.kind == FieldKind::Lines {
                    <textarea id={&id} rows="3" {value} {oninput} aria-describedby={format!("{id}-note")} />
                } else {
                    <div class="text-box">
                        <input id={&id} type={if field.kind == FieldKind::Date { "date" } else { "text" }} {value} {oninput}
                            autocomplete="off" aria-invalid={is_invalid} aria-describedby={notes} />
                        <span id={format!("{id}-unit")} class="unit">{&field.unit}</span>
                    </div>
                }
            </Labelled>
        }
    };
    let onsubmit = {
        let (draft, submit) = (draft.clone(), submit.clone());
        let texts: Vec<String> = fields.iter().map(|field| text(field).trim().into()).collect();
        Callback::from(move |event: SubmitEvent| {
            event.prevent_default();
            let refusal = submit.emit(Typed(texts.clone())).err();
            draft.set(Draft { typed: if refusal.is_some() { draft.typed.clone() } else { Vec::new() }, refusal });
        })
    };
    html! {
        <form class={classes!("form", *class)} {onsubmit}>
            <div class="form-fields">{for fields.iter().enumerate().map(control)}</div>
            <div class="actions"><button disabled={draft.typed.is_empty()} class={(!draft.typed.is_empty()).then_some("primary")}>{*action}</button>{children.clone()}</div>
            if let Some(cause) = fault(None) { <p class="bad" role="alert">{cause}</p> }
        </form>
    }
}
