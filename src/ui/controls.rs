//! Buttons, cards and form controls.

use super::{Icon, icon, use_unique_id};
use echelon_study::Standing;
use web_sys::HtmlSelectElement;
use yew::prelude::*;

/// A button that shows only an icon. Without a callback it is disabled.
pub fn icon_button(shape: Icon, label: &str, onclick: Option<Callback<MouseEvent>>) -> Html {
    html! {
        <button class="quiet square" aria-label={label.to_owned()} title={label.to_owned()} disabled={onclick.is_none()} {onclick}>
            {icon(shape)}
        </button>
    }
}

/// Without a callback it is disabled.
pub fn button(class: &'static str, text: &str, onclick: Option<Callback<MouseEvent>>) -> Html {
    html! { <button type="button" {class} disabled={onclick.is_none()} {onclick}>{text}</button> }
}

pub fn check_box(label: &str, checked: bool, onchange: Callback<Event>) -> Html {
    html! { <label class="check"><input type="checkbox" {checked} {onchange} />{label}</label> }
}

/// A row of labelled values. Those that are `None` are left out.
pub fn facts(all: Vec<Option<(&'static str, String)>>) -> Html {
    html! { <dl class="facts">{for all.into_iter().flatten().map(|(label, value)| html! { <div><dt>{label}</dt><dd>{value}</dd></div> })}</dl> }
}

/// A row of buttons of which one is pressed.
pub fn segmented<T: Copy + PartialEq + 'static>(
    label: &'static str,
    choices: &[(T, &'static str)],
    chosen: T,
    choose: Callback<T>,
) -> Html {
    let button = |&(value, text): &(T, &'static str)| {
        html! { <button aria-pressed={(value == chosen).to_string()} onclick={choose.reform(move |_| value)}>{text}</button> }
    };
    html! { <div class="segmented" role="group" aria-label={label}>{for choices.iter().map(button)}</div> }
}

pub fn card(class: &'static str, title: &str, note: &str, body: Html) -> Html {
    html! {
        <section class={classes!("card", class)}>
            <header><h2>{title}</h2>if !note.is_empty() { <p class="muted">{note}</p> }</header>
            {body}
        </section>
    }
}

/// With a button to cancel, if there is a way to.
pub fn running_card(title: &str, done: f64, cancel: Option<Callback<MouseEvent>>) -> Html {
    card(
        "running",
        title,
        "",
        html! {
            <>
                if let Some(onclick) = cancel { <div class="card-control"><button {onclick}>{icon(Icon::Stop)}{"Cancel"}</button></div> }
                <progress aria-label="Progress" data-stage={title.trim_end_matches('…').to_owned()} value={done.to_string()} />
            </>
        },
    )
}

pub fn empty_state(shape: Icon, title: &str, text: &str, action: Html) -> Html {
    html! { <div class="empty-state">{icon(shape)}<h2>{title}</h2><p class="muted">{text}</p>{action}</div> }
}

pub fn sentences(lines: &[impl AsRef<str>]) -> Html {
    // Not generic, so that the page's program has its markup once.
    #[inline(never)]
    fn list(lines: &mut dyn Iterator<Item = &str>) -> Html {
        html! { <ul class="sentences">{for lines.map(|line| html! { <li>{line}</li> })}</ul> }
    }
    list(&mut lines.iter().map(AsRef::as_ref))
}

pub fn search_box(label: &'static str, placeholder: &'static str, value: &str, change: Callback<String>) -> Html {
    let oninput = change.reform(|event: InputEvent| event.target_unchecked_into::<web_sys::HtmlInputElement>().value());
    html! { <div class="text-box"><input type="search" aria-label={label} {placeholder} value={value.to_owned()} {oninput} /></div> }
}

pub fn standing_badge(standing: Standing, text: &str) -> Html {
    let (class, shape) = match standing {
        Standing::Met => ("good", Icon::Check),
        Standing::Close => ("caution", Icon::Info),
        Standing::Missed => ("bad", Icon::Alert),
    };
    html! { <span class={classes!("badge", class)}>{icon(shape)}{text}</span> }
}

/// A read-only table that scrolls. The first `text_columns` are aligned left, and the first heads its row.
pub fn data_table(
    label: &str,
    headings: &[&str],
    text_columns: usize,
    rows: impl IntoIterator<Item = Vec<Html>>,
) -> Html {
    table_of(label, headings, text_columns, &mut rows.into_iter())
}

/// Not generic, so that the page's program has its markup once.
#[inline(never)]
fn table_of(label: &str, headings: &[&str], text_columns: usize, rows: &mut dyn Iterator<Item = Vec<Html>>) -> Html {
    let class = |column: usize| (column >= text_columns).then_some("number");
    let heading =
        |(column, text): (usize, &&str)| html! { <th scope="col" class={class(column)}>{super::term(text)}</th> };
    let cell = |(column, cell): (usize, Html)| match column {
        0 => html! { <th scope="row" class={class(0)}>{cell}</th> },
        _ => html! { <td class={class(column)}>{cell}</td> },
    };
    html! {
        <div class="data-table" tabindex="0" role="group" aria-label={label.to_owned()}>
            <table>
                <thead><tr>{for headings.iter().enumerate().map(heading)}</tr></thead>
                <tbody>{for rows.map(|row| html! { <tr>{for row.into_iter().enumerate().map(cell)}</tr> })}</tbody>
            </table>
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct LabelledProps {
    /// Of the control inside, whose description is `{id}-note`.
    pub id: AttrValue,
    pub label: AttrValue,
    pub help: AttrValue,
    /// Takes the help's place.
    pub error: Option<AttrValue>,
    pub children: Html,
}

#[component]
pub fn Labelled(LabelledProps { id, label, help, error, children }: &LabelledProps) -> Html {
    html! {
        <div class={classes!("field", error.is_some().then_some("has-error"))}>
            <label for={id}>{label}</label>
            {children.clone()}
            <p id={format!("{id}-note")} class="note" role={error.is_some().then_some("alert")}>{error.as_ref().unwrap_or(help)}</p>
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct SelectProps {
    pub label: AttrValue,
    #[prop_or_default]
    pub help: AttrValue,
    #[prop_or_default]
    pub error: Option<AttrValue>,
    pub options: Vec<String>,
    pub chosen: usize,
    pub choose: Callback<usize>,
}

#[component]
pub fn Select(SelectProps { label, help, error, options, chosen, choose }: &SelectProps) -> Html {
    let (id, node) = (use_unique_id(), use_node_ref());
    // The `selected` attribute stops counting once the user has chosen, as after an undo.
    let (select, index) = (node.clone(), *chosen as i32);
    use_effect(move || select.cast::<HtmlSelectElement>().iter().for_each(|select| select.set_selected_index(index)));
    let onchange = choose
        .reform(|event: Event| event.target_unchecked_into::<HtmlSelectElement>().selected_index().max(0) as usize);
    html! {
        <Labelled id={&id} {label} {help} error={error.clone()}>
            <select ref={node} id={&id} aria-describedby={format!("{id}-note")} {onchange}>
                {for options.iter().map(|option| html! { <option>{option}</option> })}
            </select>
        </Labelled>
    }
}

/// A choice among `values`, which shows and changes one part of a state.
pub fn choice<S: Clone + 'static, T: Copy + PartialEq + 'static>(
    (label, help): (&'static str, &'static str),
    values: Vec<(T, String)>,
    state: &UseStateHandle<S>,
    part: fn(&mut S) -> &mut T,
) -> Html {
    let mut now = (**state).clone();
    let (values, options): (Vec<T>, Vec<String>) = values.into_iter().unzip();
    let (chosen, state) = (values.iter().position(|value| value == part(&mut now)).unwrap_or(0), state.clone());
    let choose = move |index: usize| {
        let mut changed = now.clone();
        *part(&mut changed) = values[index];
        state.set(changed);
    };
    html! { <Select {label} {help} {options} {chosen} {choose} /> }
}
