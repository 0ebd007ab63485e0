//! The list of variants, and the ways to make one.

use super::input::input_choice;
use crate::state::store::{Action, StoreHandle, on, use_store};
use crate::ui::{Icon, TextBox, empty_state, icon, icon_button};
use echelon_model::number::{self, Decimal};
use echelon_model::{Edit, Patch, Place, Table, Verb, patch, validate};
use yew::prelude::*;

const MOST_EDITS: usize = 6;

fn more_demand() -> Patch {
    Patch::new(Verb::Scale, Some(Table::Demand), Some("quantity"), 1.2)
}

fn disruption(store: &StoreHandle) -> Callback<MouseEvent> {
    let store = store.clone();
    Callback::from(move |_| {
        let actions = [
            Action::Record(store.scenario.unused_variant_name("Disruption")),
            Edit::AddRow { table: Table::Events, site: None }.into(),
            Action::Dock(Some(Table::Events)),
        ];
        actions.into_iter().for_each(|action| store.dispatch(action));
    })
}

pub fn invitation(store: &StoreHandle) -> Html {
    let surge =
        on(store, || Action::Amend(vec![Edit::append(Table::Variants, more_demand().named("A fifth more demand"))]));
    let text = "A variant is this scenario with a few edits. Echelon runs both on the same random numbers, so even a small difference shows.";
    let choices = html! { <div class="choices"><button class="primary" onclick={surge}>{"What if demand rises by a fifth?"}</button><button onclick={disruption(store)}>{"What if a supplier is down?"}</button></div> };
    empty_state(Icon::Copy, "Try a change without making it", text, choices)
}

#[component]
pub fn Variants() -> Html {
    let (store, draft) = (use_store(), use_state_eq(|| None::<Patch>));
    if store.recording.is_some() {
        return html! { <p class="muted">{"Finish the variant that you are editing to see the others."}</p> };
    }
    let patches = &store.scenario.variants;
    let variant = |name: &str| {
        let rows: Vec<usize> = (0..patches.len()).filter(|&row| patches[row].name == name).collect();
        let remove = |rows: Vec<usize>| {
            on(&store, move || {
                Action::Amend(vec![Edit::Remove(rows.iter().map(|&row| (Table::Variants, row)).collect())])
            })
        };
        let rename = {
            let (store, rows, old) = (store.clone(), rows.clone(), name.to_owned());
            move |new: String| match new.trim() {
                "" => Err("A name is needed.".to_owned()),
                new if new != old && patch::names(&store.scenario.variants).contains(&new) => {
                    Err("Another variant has this name.".into())
                }
                new => {
                    store.dispatch(Action::Amend(
                        rows.iter()
                            .map(|&row| Edit::Set {
                                place: Place::cell(Table::Variants, row, "name"),
                                value: new.into(),
                            })
                            .collect(),
                    ));
                    Ok(())
                }
            }
        };
        let edit = |&row: &usize| {
            let text = patches[row].describe();
            html! { <li><span>{&text}</span>if rows.len() > 1 { {icon_button(Icon::Close, &format!("Remove the edit: {text}"), Some(remove(vec![row])))} }</li> }
        };
        let (owned, edits) = (name.to_owned(), rows.iter().map(|&row| patches[row].clone()).collect::<Vec<_>>());
        // Left in the list, it would be applied on top of itself.
        let adoption = vec![Edit::Remove(rows.iter().map(|&row| (Table::Variants, row)).collect()), Edit::Patch(edits)];
        let adopt = {
            let store = store.clone();
            move |_| {
                let mut adopted = (*store.scenario).clone();
                let applied = adoption.iter().try_for_each(|edit| adopted.apply(edit).map(drop));
                store.dispatch(
                    match applied.and_then(|()| validate(&adopted).map(drop).map_err(|problems| problems.to_string())) {
                        Ok(()) => Action::Amend(adoption.clone()),
                        Err(cause) => {
                            Action::Notify(Some(format!("This variant cannot run, so it was not applied.\n{cause}")))
                        }
                    },
                );
            }
        };
        html! {
            <li key={name} class="variant">
                <TextBox label="Variant" value={name.to_owned()} commit={rename} />
                {icon_button(Icon::Trash, &format!("Delete {name}"), Some(remove(rows.clone())))}
                <ul>{for rows.iter().take(MOST_EDITS).map(edit)}if rows.len() > MOST_EDITS { <li>{format!("and {} more", rows.len() - MOST_EDITS)}</li> }</ul>
                <p><button class="link" onclick={on(&store, move || Action::Record(owned.clone()))}>{"Edit"}</button>{" · "}<button class="link" onclick={adopt}>{"Apply to the scenario"}</button></p>
            </li>
        }
    };
    let set_draft = Callback::from({
        let draft = draft.setter();
        move |patch| draft.set(patch)
    });
    let form = (*draft).clone().map(|patch| {
        let (old, set) = (patch.clone(), set_draft.clone());
        let commit = move |text: String| number::parse(&text, Decimal::Point).map(|value| set.emit(Some(old.clone().with_value(value))));
        let (adder, named) = (store.clone(), patch.clone().named(&store.scenario.unused_variant_name(&patch.describe())));
        let add = set_draft.reform(move |_| {
            adder.dispatch(Action::Amend(vec![Edit::append(Table::Variants, &named)]));
            None
        });
        html! {
            <div class="fields">
                {input_choice(&store.scenario, &patch, &set_draft.reform(Some))}
                <TextBox label="Value" value={patch.value.to_string()} {commit} />
                <div class="whole exports"><button class="primary" onclick={add}>{"Add the variant"}</button><button onclick={set_draft.reform(|_| None)}>{"Cancel"}</button></div>
            </div>
        }
    });
    let name = store.scenario.unused_variant_name("Variant 1");
    html! {
        <>
            if !patches.is_empty() { <ul class="variants">{for patch::names(patches).into_iter().map(variant)}</ul> }
            if let Some(form) = form { {form} } else {
                <div class="field">
                    <h3>{"New variant"}</h3>
                    <div class="exports">
                        <button onclick={set_draft.reform(|_| Some(more_demand()))}>{icon(Icon::Plus)}{"Change an input"}</button>
                        <button onclick={disruption(&store)}>{icon(Icon::Plus)}{"Disruption"}</button>
                        <button onclick={on(&store, move || Action::Record(name.clone()))}>{icon(Icon::Plus)}{"Edit the network"}</button>
                    </div>
                </div>
            }
        </>
    }
}
