//! Importing the history of demand or of lead times: a file or a paste, how its columns were read, and where each series goes.

mod series;
mod targets;

use crate::platform::history::HistoryReading;
use crate::platform::protocol::{FileRequest, Reply};
use crate::platform::{NO_ANSWER, Reader, drafts};
use crate::state::draft::use_draft;
use crate::state::store::{Action, View, on, use_handed, use_store};
use crate::ui::{FilePicker, Icon, Shared, TABLES, card, empty_state, icon, on_drop, only_file, share_of_reading};
use crate::widgets::transfer::ONE_AT_A_TIME;
use crate::widgets::{doubts, history_columns, meanings, outliers};
use echelon_files::DemandOptions;
use gloo::events::EventListener;
use series::SeriesList;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

/// A name and the content.
type File = (String, web_sys::Blob);

#[derive(Clone, PartialEq)]
struct Asked {
    history: File,
    stock: Option<File>,
    options: DemandOptions,
}

#[derive(Clone)]
struct Reading {
    of: Asked,
    read: Shared<HistoryReading>,
    /// Tells one reading from the next.
    serial: u32,
}

#[component]
pub fn ImportView() -> Html {
    let (store, asked, reading) = (use_store(), use_state(|| None::<Asked>), use_state(|| None::<Reading>));
    let share_read = use_state_eq(|| 0.0);
    let reader = use_state(|| Reader::reporting_to(share_read.setter().into()));
    use_effect_with((*asked).clone(), {
        let (store, asked, reading, reader) = (store.dispatcher(), asked.setter(), reading.clone(), (*reader).clone());
        move |now| {
            let now = now.clone().filter(|now| reading.as_ref().is_none_or(|last| last.of != *now));
            let (read, handle) = futures::future::abortable(async move {
                let Some(now) = now else { return };
                let files = [Some(&now.history.1), now.stock.as_ref().map(|file| &file.1)];
                match reader.ask(&FileRequest::ReadDemand(now.options.clone()), &files).await {
                    Ok(Reply::Demand(read)) => {
                        let serial = reading.as_ref().map_or(0, |last| last.serial + 1);
                        reading.set(Some(Reading { of: now, read: Shared::new(*read), serial }));
                    }
                    other => {
                        let (name, cause) = (now.history.0, other.err().unwrap_or(NO_ANSWER.into()));
                        store.dispatch(Action::Notify(Some(format!(
                            "{name} could not be read, and nothing was changed.\n{cause}"
                        ))));
                        asked.set(reading.as_ref().map(|last| last.of.clone()));
                    }
                }
            });
            spawn_local(async move { read.await.unwrap_or_default() });
            move || handle.abort()
        }
    });
    let read = use_callback(asked.setter(), |new, asked| asked.set(new));
    use_draft(
        drafts::HISTORY,
        asked.as_ref().map(|now| (vec![Some(now.history.clone()), now.stock.clone()], serde_json::json!(now.options))),
        read.reform(|(files, said): (drafts::NamedFiles, _)| {
            let [history, stock] = files.try_into().ok()?;
            Some(Asked { history: history?, stock, options: serde_json::from_value(said).ok()? })
        }),
    );
    let mut first = DemandOptions::default();
    first.lead_times = store.dock == Some(echelon_model::Table::Lanes);
    let (title, text) = match first.lead_times {
        true => (
            "Import lead times",
            "It may have a row for each shipment, with its days or its order and receipt dates, or a column of days for each route.",
        ),
        false => (
            "Import demand history",
            "It may have a row for each transaction, a column for each item, or a column for each period.",
        ),
    };
    let open = read.reform(move |file: File| Some(Asked { history: file, stock: None, options: first.clone() }));
    let pick = open.reform(|file: web_sys::File| (file.name(), file.into()));
    use_handed(View::Import, only_file(pick.clone()));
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
        let (pick, store) = (pick.clone(), store.dispatcher());
        on_drop(Callback::from(move |files: Vec<web_sys::File>| match &files[..] {
            [only] => pick.emit(only.clone()),
            _ => store.dispatch(Action::Notify(Some(ONE_AT_A_TIME.into()))),
        }))
    };
    let cancel =
        html! { <button class="quiet" onclick={on(&store, || Action::Show(View::Network))}>{"Cancel"}</button> };

    let body = match ((*asked).clone(), (*reading).clone()) {
        (None, _) => empty_state(
            Icon::Table,
            title,
            &format!("Drop a CSV file or a workbook here, or paste a range. {text}"),
            html! { <div class="choices"><FilePicker class="primary" label="Choose a file" accept={TABLES} {pick} />{cancel}</div> },
        ),
        (Some(now), Some(Reading { of, read: shown, serial })) if of.history == now.history => {
            let change = read.reform({
                let now = now.clone();
                move |options| Some(Asked { options, ..now.clone() })
            });
            let set_stock = read.reform({
                let now = now.clone();
                move |file: Option<web_sys::File>| {
                    Some(Asked { stock: file.map(|file| (file.name(), file.into())), ..now.clone() })
                }
            });
            let fault = shown
                .table
                .history
                .as_ref()
                .err()
                .or(shown.stock_outs.as_ref().and_then(|marked| marked.as_ref().err()));
            html! {
                <div class={classes!("outcome", (of != now).then_some("stale"))} aria-busy={(of != now).to_string()}>
                    {card("", &now.history.0, "Correct any column that was guessed wrongly.", html! {
                        <>
                            <div class="card-control choices"><FilePicker label="Choose another file" accept={TABLES} {pick} />{cancel}</div>
                            {for shown.table.history.iter().map(|history| doubts(history, &change))}
                            {for shown.table.history.iter().map(|history| meanings(history, &now.options, &change))}
                            {history_columns(&shown, &now.options, &change)}
                            {for shown.table.history.iter().map(|history| outliers(history, &now.options, &change))}
                            if let Some((name, _)) = &now.stock {
                                <div><button onclick={set_stock.reform(|_| None)}>{format!("Remove {name}")}</button></div>
                            } else if !now.options.lead_times && fault.is_none() {
                                <div><FilePicker label="Mark stock-outs from a table of stock" accept={TABLES} pick={set_stock.reform(Some)} /></div>
                            }
                        </>
                    })}
                    if let Some(cause) = fault {
                        <p class="callout" role="alert">{icon(Icon::Alert)}{cause}</p>
                    } else {
                        <div key={serial}><SeriesList reading={shown.clone()} is_current={of == now} /></div>
                    }
                </div>
            }
        }
        _ => empty_state(
            Icon::Table,
            "Reading the history…",
            "It stays on this machine.",
            html! { <>{share_of_reading(*share_read)}{cancel}</> },
        ),
    };
    html! { <div class="page import" {ondrop} ondragover={|event: DragEvent| event.prevent_default()}>{body}</div> }
}
