//! Importing the history of demand or of lead times: a file or a paste, how its columns were read, and where each series goes.

mod series;
mod targets;

use crate::platform::read_demand;
use crate::state::store::{Action, View, on, use_handed, use_store};
use crate::ui::{FilePicker, Icon, Shared, TABLES, card, empty_state, icon};
use crate::widgets::columns;
use echelon_files::{DemandOptions, DemandTable};
use gloo::events::EventListener;
use series::SeriesList;
use std::rc::Rc;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

/// A name and the content.
type File = Rc<(String, web_sys::Blob)>;

#[derive(Clone)]
struct Reading {
    file: File,
    options: DemandOptions,
    table: Shared<DemandTable>,
    /// Tells one reading from the next.
    serial: u32,
}

#[component]
pub fn ImportView() -> Html {
    let (store, reading, is_busy, latest) =
        (use_store(), use_state(|| None::<Reading>), use_state_eq(|| false), use_mut_ref(|| 0));
    let refuse = use_callback(store.dispatcher(), |(name, cause): (String, String), store| {
        store.dispatch(Action::Notify(Some(format!("{name} could not be read, and nothing was changed.\n{cause}"))))
    });
    let read = use_callback(
        (reading.setter(), is_busy.setter(), refuse),
        move |(file, options): (File, DemandOptions), (reading, is_busy, refuse)| {
            let (reading, is_busy, refuse, latest) = (reading.clone(), is_busy.clone(), refuse.clone(), latest.clone());
            *latest.borrow_mut() += 1;
            let serial = *latest.borrow();
            is_busy.set(true);
            spawn_local(async move {
                let table = read_demand(&file.1, options.clone()).await;
                if serial == *latest.borrow() {
                    is_busy.set(false);
                    match table {
                        Ok(table) => reading.set(Some(Reading { file, options, table: Shared::new(table), serial })),
                        Err(cause) => refuse.emit((file.0.clone(), cause)),
                    }
                }
            });
        },
    );
    let mut first = DemandOptions::default();
    first.lead_times = store.dock == Some(echelon_model::Table::Lanes);
    let (title, text) = match first.lead_times {
        true => (
            "Import lead times",
            "It may have a row for each shipment, with its days or its order and receipt dates, or a column of days for each lane.",
        ),
        false => (
            "Import demand history",
            "It may have a row for each transaction, a column for each series, or a column for each period.",
        ),
    };
    let open = read.reform(move |file| (Rc::new(file), first.clone()));
    let pick = open.reform(|file: web_sys::File| (file.name(), file.into()));
    use_handed(View::Import, pick.clone());
    use_effect_with((), move |()| {
        let listener = EventListener::new(&gloo::utils::document(), "paste", move |event| {
            let text = event
                .dyn_ref::<web_sys::ClipboardEvent>()
                .and_then(|event| event.clipboard_data()?.get_data("text/plain").ok());
            text.into_iter()
                .for_each(|text| open.emit(("The pasted table".into(), gloo::file::Blob::new(text.as_str()).into())));
        });
        move || drop(listener)
    });
    let ondrop = {
        let pick = pick.clone();
        move |event: DragEvent| {
            event.prevent_default();
            event.data_transfer().and_then(|data| data.files()?.get(0)).into_iter().for_each(|file| pick.emit(file));
        }
    };
    let cancel =
        html! { <button class="quiet" onclick={on(&store, || Action::Show(View::Network))}>{"Cancel"}</button> };

    let body = match (*reading).clone() {
        None if *is_busy => empty_state(Icon::Table, "Reading the history…", "It stays on this machine.", cancel),
        None => empty_state(
            Icon::Table,
            title,
            &format!("Drop a CSV file or a workbook here, or paste a range. {text}"),
            html! { <div class="choices"><FilePicker class="primary" label="Choose a file" accept={TABLES} {pick} />{cancel}</div> },
        ),
        Some(Reading { file, options, table, serial }) => {
            let title = file.0.clone();
            let change = read.reform(move |options| (file.clone(), options));
            html! {
                <div class={classes!("outcome", is_busy.then_some("stale"))}>
                    {card("", &title, "Correct any column that was guessed wrongly.", html! {
                        <>
                            <div class="card-control choices"><FilePicker label="Choose another file" accept={TABLES} {pick} />{cancel}</div>
                            {columns(&table, &options, &change)}
                        </>
                    })}
                    if let Err(cause) = &table.history {
                        <p class="callout" role="alert">{icon(Icon::Alert)}{cause}</p>
                    } else {
                        <div key={serial}><SeriesList table={table.clone()} /></div>
                    }
                </div>
            }
        }
    };
    html! { <div class="page import" {ondrop} ondragover={|event: DragEvent| event.prevent_default()}>{body}</div> }
}
