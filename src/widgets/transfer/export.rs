//! Everything that can be downloaded.

use crate::platform::ask_reader;
use crate::platform::protocol::{FileRequest, Reply, write_scenario};
use crate::state::optimization::Phase;
use crate::state::runs::{Figures, Outcome, use_searches};
use crate::state::store::{Action, StoreHandle, View, use_store};
use crate::ui::{Icon, Shared, download, file_name, icon, menu_item};
use echelon_export::{Finding, Form, Validity};
use echelon_files::Sheet;
use echelon_model::Scenario;
use echelon_session::Content;
use echelon_study::DEFAULT_SEED;
use std::rc::Rc;
use yew::prelude::*;

pub fn saver(store: &StoreHandle) -> Callback<MouseEvent> {
    let store = store.clone();
    Callback::from(move |_| {
        let work = store.work();
        // Afresh, since the scenario that studies share may have an earlier checkpoint of today.
        let scenario = work.purchasing().map_or_else(|| work.whole(), |open| open.to_save());
        let json = match store.settings.seed {
            DEFAULT_SEED => scenario.to_json(),
            seed => {
                let mut with_seed = (*scenario).clone();
                with_seed.seed = Some(seed);
                with_seed.to_json()
            }
        };
        download(&file_name(&store.content.outline().name, ".json"), json.as_bytes());
        work.purchasing().into_iter().for_each(crate::state::backup::note);
        store.dispatch(Action::Saved);
    })
}

/// Has the reader make a file, and downloads it.
pub fn exporter(
    store: &StoreHandle,
    name: String,
    request: impl Fn() -> FileRequest + 'static,
) -> Callback<MouseEvent> {
    let store = store.dispatcher();
    Callback::from(move |_| {
        let (store, name, request) = (store.clone(), name.clone(), request());
        wasm_bindgen_futures::spawn_local(async move {
            match ask_reader(&request, &[]).await {
                Ok(Reply::File(bytes)) => download(&name, &bytes),
                other => store.dispatch(Action::Notify(Some(format!(
                    "{name} could not be made.\n{}",
                    other.err().unwrap_or_default()
                )))),
            }
        });
    })
}

fn is_out_of_date(store: &StoreHandle, asked: &Shared<Scenario>, finding: &Finding) -> bool {
    let now = store.content.whole();
    *asked != now && finding.validity(asked, &now) == Validity::OutOfDate
}

/// A button for each form of one result. If that is out of date, the file says so.
pub fn export_buttons(
    store: &StoreHandle,
    what: &str,
    scenario: impl Into<Content>,
    seed: u64,
    finding: Rc<dyn Fn() -> Finding>,
) -> Html {
    let scenario = scenario.into();
    let button = |(form, label): (Form, &'static str)| {
        let (store, what_it_is, scenario, finding) =
            (store.clone(), what.to_owned(), scenario.clone(), finding.clone());
        let onclick = move |event| {
            let (asked, finding) = (scenario.whole(), finding());
            let is_out_of_date = is_out_of_date(&store, &asked, &finding);
            let ending = format!("{}.{}", if is_out_of_date { "-out-of-date" } else { "" }, form.extension());
            let name = file_name(&asked.name, &format!("-{}", file_name(&what_it_is, &ending)));
            let request = move || FileRequest::Export {
                scenario: write_scenario(&asked),
                seed,
                finding: finding.clone(),
                form,
                is_out_of_date,
            };
            exporter(&store, name, request).emit(event)
        };
        html! { <button aria-label={format!("{what}: {label}")} {onclick}>{label}</button> }
    };
    html! { <div class="exports">{for [(Form::Report, "Report"), (Form::Workbook, "Excel"), (Form::Csv, "CSV")].map(button)}</div> }
}

/// The same for a table that has no report.
pub fn sheet_buttons(store: &StoreHandle, what: &str, sheet: Rc<dyn Fn() -> Sheet>) -> Html {
    let (name, made) = (file_name(what, ".csv"), sheet.clone());
    html! {
        <div class="exports">
            <button aria-label={format!("{what}: Excel")} onclick={exporter(store, file_name(what, ".xlsx"), move || FileRequest::Sheets(vec![made().tidied()]))}>{icon(Icon::Save)}{"Excel"}</button>
            <button aria-label={format!("{what}: CSV")} onclick={move |_| download(&name, &sheet().tidied().to_csv_file())}>{"CSV"}</button>
        </div>
    }
}

#[derive(PartialEq, Properties)]
pub struct Props {
    pub close: Callback<()>,
}

#[component]
pub fn ExportMenu(Props { close }: &Props) -> Html {
    let (store, figures) = (use_store(), use_context::<Figures>().unwrap_or_default());
    let searches = use_searches();
    let (mut results, whole) = (Vec::new(), store.content.whole());
    let mut offer = |what: &'static str, scenario: &Shared<Scenario>, seed: u64, finding: Rc<dyn Fn() -> Finding>| {
        let is_stale = is_out_of_date(&store, scenario, &finding());
        // With a key, a button stays that of its own result when another arrives while the menu is open.
        results.push(html! { <div key={what} class="result"><strong>{what}if is_stale { <span class="badge kind caution">{"Out of date"}</span> }</strong>{export_buttons(&store, what, scenario, seed, finding)}</div> });
    };
    if let Some(run) = searches.optimizer.run.filter(|run| run.document == store.document)
        && let Phase::Done(found) = run.phase.clone()
    {
        offer(
            "Recommendation",
            &run.scenario,
            found.seed,
            Rc::new(move || Finding::Recommendation((*found).clone().into())),
        );
    }
    for (what, study) in [("Trade-off curve", searches.curve), ("Action plan", searches.planner)] {
        if let Some((asked, Outcome::Found(found, _))) = study.run {
            offer(what, &asked.scenario, asked.seed, Rc::new(move || (*found).clone()));
        }
    }
    if let Some((scenario, found)) = figures.latest.filter(|latest| figures.is_final && latest.0 == whole) {
        offer(
            "Current policies",
            &scenario,
            store.settings.seed,
            Rc::new(move || Finding::Simulation((*found).clone().into())),
        );
    }
    if let Some((scenario, Some(found))) = figures.plan.filter(|plan| plan.0 == store.scenario) {
        offer("Current plan", &scenario, store.settings.seed, Rc::new(move || Finding::Plan((*found).clone().into())));
    }
    let (work, name) = (store.work().clone(), &store.content.outline().name);
    let workbook =
        exporter(&store, file_name(name, ".xlsx"), move || FileRequest::Workbook(write_scenario(&work.whole())));
    let table = |&table: &echelon_model::Table| {
        let content = store.content.clone();
        let onclick = exporter(&store, format!("{}.csv", table.key()), move || {
            FileRequest::Csv(write_scenario(&content.whole()), table)
        });
        html! { <button aria-label={format!("{}: CSV", table.title())} {onclick}>{table.title()}</button> }
    };
    html! {
        <div onclick={close.reform(drop)}>
            <h2>{"Results"}</h2>
            if store.view == View::WhatIf { <p class="result muted">{"The answer on this page has its exports in its own card."}</p> } else if results.is_empty() { <p class="result muted">{"There are none yet for the scenario as it is now."}</p> }
            <div>{for results}</div>
            <h2>{"The scenario"}</h2>
            {menu_item("Excel workbook", "A sheet for each table. Open reads it back whole", workbook)}
            {menu_item("JSON", "For scripts and the command line", saver(&store))}
            <div class="result"><strong>{"One table as CSV"}</strong><div class="exports">{for crate::widgets::tables_in_use(&store).iter().map(table)}</div></div>
            <h2>{"To start from"}</h2>
            {menu_item("Template workbook", "A small network to write your own over", exporter(&store, "echelon-template.xlsx".into(), || FileRequest::Template))}
            <a class="muted" href="scenario.schema.json" target="_blank">{"JSON Schema of a scenario"}</a>
        </div>
    }
}
