//! Opening a file, picked or dropped: a whole scenario, one table of the open one, or a table for another view.

use crate::platform::protocol::{FileRequest, MOST_BYTES_HELD, Reply, read_scenario, write_scenario};
use crate::platform::{NO_ANSWER, ask_reader};
use crate::state::settings::View;
use crate::state::store::{Action, ChainOffer, OpenLesson, Opening, Origin, SiteOffer, StoreHandle};
use crate::ui::{Shared, fetch, listed, read_json_file};
use echelon_files::SiteChoice;
use echelon_layout::place_sites;
use echelon_model::{Scenario, Table};
use gloo::events::{EventListener, EventListenerOptions};
use gloo::utils::window;
use wasm_bindgen::JsCast;
use web_sys::File;
use yew::prelude::*;

pub const ONE_AT_A_TIME: &str = "Drop one file at a time here. Sales, items and orders go together under Orders.";

/// Only such a one takes sales in as its demand.
fn has_own_network(store: &StoreHandle) -> bool {
    !store.is_example() && !store.is_plant() && store.purchasing().is_none()
}

/// One file may be anything. Several are a buyer's.
pub fn opener_of_all(store: &StoreHandle) -> Callback<Vec<File>> {
    let (open, store) = (opener(store, None), store.clone());
    Callback::from(move |files: Vec<File>| match &files[..] {
        [] => {}
        [only] => open.emit(only.clone()),
        _ if has_own_network(&store) => store.dispatch(Action::Notify(Some(ONE_AT_A_TIME.into()))),
        _ => [Action::ChooseSales(true), Action::Hand(View::Orders, files)]
            .into_iter()
            .for_each(|action| store.dispatch(action)),
    })
}

/// With a `table`, any file is read as that table.
pub fn opener(store: &StoreHandle, table: Option<Table>) -> Callback<File> {
    opener_of(store, table, None)
}

pub(super) fn chain_opener(store: &StoreHandle, chain: String) -> Callback<File> {
    opener_of(store, None, Some(chain))
}

fn opener_of(store: &StoreHandle, table: Option<Table>, chain: Option<String>) -> Callback<File> {
    let store = store.clone();
    Callback::from(move |file: File| {
        let (store, chain) = (store.clone(), chain.clone());
        wasm_bindgen_futures::spawn_local(async move {
            let refusal = |cause| {
                vec![Action::Notify(Some(format!(
                    "{} could not be opened, and nothing was changed.\n{cause}",
                    file.name()
                )))]
            };
            open(&file, &store, table, chain)
                .await
                .unwrap_or_else(refusal)
                .into_iter()
                .for_each(|action| store.dispatch(action));
        });
    })
}

async fn open(
    file: &File,
    store: &StoreHandle,
    table: Option<Table>,
    chain: Option<String>,
) -> Result<Vec<Action>, String> {
    let name = file.name().to_lowercase();
    let whole = |scenario| Action::Open(Opening::new(scenario, Origin::File).into());
    // JSON needs no reader, which is a download.
    if name.ends_with(".json")
        && table.is_none()
        && let Some(text) = echelon_files::decode_unicode(&read_json_file(file).await?)
    {
        if OpenLesson::is_meant(&text) {
            return Ok(vec![Action::Teach(Some(OpenLesson::of_json(&text)?)), Action::Note(None)]);
        }
        return Ok(vec![whole(Scenario::from_json(&text).map_err(|problems| problems.to_string())?)]);
    }
    let open = store.content.whole();
    let request = match (table, chain) {
        (Some(table), _) => FileRequest::ReplaceTable(write_scenario(&open), table),
        (_, Some(chain)) => FileRequest::OpenChain(chain),
        _ => FileRequest::Open(write_scenario(&open)),
    };
    let hint = |cause: String| match cause.starts_with("Its headings") {
        true => cause + " Sales without dates go in through Import history, and trials through the Lab.",
        false => cause,
    };
    let offer = |list, table: Option<Table>, fault: Option<String>| {
        let (base, is_open) = (table.map(|_| open.clone()), fault.is_none());
        Action::OfferSiteColumns(Some(
            SiteOffer { file: file.clone(), table: list, chosen: Vec::new(), base, is_open, fault }.into(),
        ))
    };
    let reply = match request {
        // Nothing else is so large, and it is read once, as a stream.
        FileRequest::Open(_) if file.size() > MOST_BYTES_HELD => Ok(Reply::IsHistory),
        _ => ask_reader(&request, &[Some(file)]).await,
    };
    let is_whole = matches!(reply, Ok(Reply::Opened { table: None, .. } | Reply::Chains(_)));
    // On a buyer's desk, any other table is a newer file for the plan.
    if !is_whole
        && store.view == View::Orders
        && store.purchasing().is_some()
        && matches!(request, FileRequest::Open(_))
    {
        return Ok(vec![Action::ChooseSales(true), Action::Hand(View::Orders, vec![file.clone()])]);
    }
    let (scenario, table, mut notes, cities, list) = match reply.map_err(hint)? {
        Reply::Opened { scenario, table, notes, cities, site_table } => (scenario, table, notes, cities, site_table),
        Reply::UnreadSites(list, cause) => return Ok(vec![offer(list, table, Some(cause))]),
        Reply::Chains(chains) => {
            return Ok(vec![Action::OfferChains(Some(ChainOffer { file: file.clone(), chains }))]);
        }
        Reply::IsHistory if !has_own_network(store) => {
            return Ok(vec![Action::ChooseSales(true), Action::Hand(View::Orders, vec![file.clone()])]);
        }
        Reply::IsHistory => {
            return Ok(vec![Action::Dock(Some(Table::Demand)), Action::Hand(View::Import, vec![file.clone()])]);
        }
        Reply::IsTrials => return Ok(vec![Action::Hand(View::Lab, vec![file.clone()])]),
        _ => return Err(NO_ANSWER.into()),
    };
    let mut scenario = read_scenario(&scenario).map_err(|error| error.to_string())?;
    notes.extend(place_by_city(&mut scenario, &cities).await);
    let mut actions = match table {
        None => vec![whole(scenario)],
        Some(table) => {
            notes.insert(
                0,
                format!(
                    "The table of {} now has the file's {} rows. Undo takes it back.",
                    table.key(),
                    scenario.row_count(table)
                ),
            );
            vec![
                Action::Replace(open.clone(), scenario.into()),
                // Only the study of warehouses shows what these do.
                Action::Show(if store.view == View::WhatIf && matches!(table, Table::Candidates | Table::Rates) {
                    store.view
                } else {
                    View::Network
                }),
                Action::Dock(Some(table)),
            ]
        }
    };
    actions.splice(..0, (!notes.is_empty()).then(|| Action::Notify(Some(notes.join("\n")))));
    actions.extend(list.map(|list| offer(list, table, None)));
    Ok(actions)
}

pub(super) async fn reread_sites(store: StoreHandle, offer: Shared<SiteOffer>, chosen: Vec<SiteChoice>) {
    let (file, base) = (offer.file.clone(), offer.base.clone());
    let request =
        FileRequest::ReplaceSites(write_scenario(base.as_deref().unwrap_or(&Scenario::blank())), chosen.clone());
    let (table, fault) = match ask_reader(&request, &[Some(&file)]).await {
        Ok(Reply::Opened { scenario, mut notes, cities, site_table: Some(table), .. })
            if let Ok(mut scenario) = read_scenario(&scenario) =>
        {
            notes.extend(place_by_city(&mut scenario, &cities).await);
            store.dispatch(Action::Notify((!notes.is_empty()).then(|| notes.join("\n"))));
            store.dispatch(match base.is_some() || offer.is_open {
                true => Action::Replace(store.content.whole(), scenario.into()),
                false => Action::Open(Opening::new(scenario, Origin::File).into()),
            });
            (table, None)
        }
        Ok(Reply::UnreadSites(table, cause)) => (table, Some(cause)),
        other => (offer.table.clone(), Some(other.err().unwrap_or(NO_ANSWER.into()))),
    };
    let is_open = offer.is_open || fault.is_none();
    store.dispatch(Action::OfferSiteColumns(Some(SiteOffer { file, table, chosen, base, is_open, fault }.into())));
}

async fn place_by_city(scenario: &mut Scenario, cities: &[(String, String)]) -> Vec<String> {
    let list = if cities.is_empty() { None } else { fetch("data/cities.tsv").await };
    place_sites(&String::from_utf8_lossy(&list.unwrap_or_default()), scenario, cities)
}

/// Opens a file that is dropped anywhere, unless a view has taken it for itself.
#[hook]
pub fn use_dropping(store: &StoreHandle) {
    let open = opener_of_all(store);
    use_effect_with(store.content.clone(), move |_| {
        let listen = |kind| {
            let open = open.clone();
            EventListener::new_with_options(
                &window(),
                kind,
                EventListenerOptions::enable_prevent_default(),
                move |event| {
                    let data = event
                        .dyn_ref::<DragEvent>()
                        .filter(|event| !event.default_prevented())
                        .and_then(DragEvent::data_transfer);
                    if let Some(data) = data.filter(|data| data.types().includes(&"Files".into(), 0)) {
                        event.prevent_default();
                        open.emit(listed(data.files().filter(|_| kind == "drop")));
                    }
                },
            )
        };
        let listeners = ["dragover", "drop"].map(listen);
        move || drop(listeners)
    });
}
