//! The tables under the map, and the list of problems.

use super::grid::Grid;
use crate::state::store::{Action, StoreHandle, View, on, use_store};
use crate::ui::{FilePicker, Icon, icon, icon_button, search_box};
use crate::widgets::{duplicate, tables_in_use};
use echelon_model::{Edit, OrderBy, Problem, Severity, Table, fields};
use echelon_study::format::number;
use yew::prelude::*;

const MOST_PROBLEMS: usize = 200;
const MOST_WITHOUT_SEARCH: usize = 20;

#[component]
pub fn Dock() -> Html {
    let (store, is_tall) = (use_store(), use_state_eq(|| false));
    // With the table that they were typed for.
    let typed = use_state_eq(|| (None, AttrValue::default()));
    let is_long = store.dock.is_some_and(|table| store.scenario.row_count(table) > MOST_WITHOUT_SEARCH);
    let words = if typed.0 == store.dock && is_long { typed.1.clone() } else { AttrValue::default() };
    let search = {
        let table = store.dock;
        Callback::from(move |text: String| typed.set((table, text.into())))
    };
    let tab = |table: Option<Table>| {
        let (title, count) = table.map_or(("Problems".into(), store.problems.len()), |table| {
            (table.title(), store.scenario.row_count(table))
        });
        let alarm = (table.is_none() && count > 0).then(|| if store.errors() > 0 { "bad" } else { "caution" });
        html! {
            <button class="quiet" aria-pressed={(store.dock == table).to_string()} onclick={on(&store, move || Action::Dock(table))}>
                {title}{" "}<span class={classes!("count", alarm)}>{number(count as f64)}</span>
            </button>
        }
    };
    let tables = tables_in_use(&store);
    let every = store.scenario.every_table();
    let mut others: Vec<Table> = every.iter().copied().filter(|table| !tables.contains(table)).collect();
    others.order_by_key(|table| every.iter().position(|first| first.topic() == table.topic()));
    let group = |tables: &[Table]| {
        html! {
            <optgroup label={tables[0].topic()}>{for tables.iter().map(|table| html! { <option>{table.title()}</option> })}</optgroup>
        }
    };
    let onchange = {
        let (store, others) = (store.dispatcher(), others.clone());
        move |event: Event| {
            let select: web_sys::HtmlSelectElement = event.target_unchecked_into();
            others
                .get((select.selected_index() - 1) as usize)
                .into_iter()
                .for_each(|&table| store.dispatch(Action::Dock(Some(table))));
            select.set_selected_index(0);
        }
    };
    let resize = use_callback(is_tall.clone(), |_, is_tall| is_tall.set(!**is_tall));
    html! {
        <section class={classes!("dock", is_tall.then_some("tall"))} aria-label="Tables">
            <div class="dock-bar">
                <div class="dock-tabs">
                    {for tables.into_iter().map(Some).chain([None]).map(tab)}
                    if !others.is_empty() {
                        <select aria-label="More tables" {onchange}><option selected=true>{"More"}</option>{for others.chunk_by(|a, b| a.topic() == b.topic()).map(group)}</select>
                    }
                </div>
                if is_long { {search_box("Search the table", "Search", &words, search)} }
                {for store.dock.map(|table| row_actions(&store, table))}
                <span class="resize">{icon_button(Icon::Chevron, if *is_tall { "Make the tables smaller" } else { "Make the tables larger" }, Some(resize))}</span>
            </div>
            if let Some(table) = store.dock { <Grid key={table.key()} {table} store={store.clone()} {words} /> } else { {problems(&store)} }
        </section>
    }
}

fn row_actions(store: &StoreHandle, table: Table) -> Html {
    let rows: Vec<_> = store.selection.iter().copied().filter(|(other, _)| *other == table).collect();
    let shift = |by: isize| {
        let &[(_, row)] = &rows[..] else { return None };
        let other = row.checked_add_signed(by).filter(|&other| other < store.scenario.row_count(table))?;
        let store = store.clone();
        Some(Callback::from(move |_| {
            store.dispatch(Edit::Swap { table, rows: (row, other) }.into());
            store.dispatch(Action::Select(vec![(table, other)]));
        }))
    };
    let (copied, removed, scenario) = (rows.clone(), rows.clone(), store.scenario.clone());
    html! {
        <div class="row-actions">
            if matches!(table, Table::Demand | Table::Lanes) {
                <button class="quiet" onclick={on(store, || Action::Show(View::Import))}>{"Import history"}</button>
            }
            <FilePicker class="quiet square unlabelled" label="Replace this table with a file's" accept={crate::ui::TABLES} pick={crate::widgets::transfer::opener(store, Some(table))} />
            <button class="quiet" onclick={on(store, move || Edit::AddRow { table, site: None }.into())}>{icon(Icon::Plus)}{"Add row"}</button>
            if matches!(table, Table::Lanes | Table::Demand) {
                {icon_button(Icon::Up, "Move the row up: served earlier when stock is short", shift(-1))}
                {icon_button(Icon::Down, "Move the row down: served later when stock is short", shift(1))}
            }
            {icon_button(Icon::Copy, "Duplicate rows", (!rows.is_empty()).then(|| on(store, move || duplicate(&scenario, &copied))))}
            {icon_button(Icon::Trash, "Delete rows", (!rows.is_empty()).then(|| on(store, move || Edit::Remove(removed.clone()).into())))}
        </div>
    }
}

fn problems(store: &StoreHandle) -> Html {
    let item = |problem: &Problem| {
        let place = problem.place.clone();
        let known = place.row.map_or(fields::of_settings(&store.scenario), |(table, _)| fields::of_table(table));
        let field = known.iter().find(|field| field.shows(&place.field)).map(|field| field.label.to_owned());
        let row = place.row.map_or(vec!["Scenario".into()], |row| vec![row.0.title(), store.scenario.row_name(row)]);
        let path: Vec<String> = row.into_iter().chain(field).filter(|part| !part.is_empty()).collect();
        let (class, shape, kind) = if problem.severity == Severity::Error {
            ("bad", Icon::Alert, "Error")
        } else {
            ("caution", Icon::Info, "Warning")
        };
        html! {
            <li><button onclick={on(store, move || Action::Reveal(place.clone()))}>
                <span {class} role="img" aria-label={kind}>{icon(shape)}</span>
                <span>{&problem.cause}{" "}<span class="muted">{&problem.remedy}</span></span>
                <span class="place">{path.join(" › ")}</span>
            </button></li>
        }
    };
    html! {
        <ul class="problems">
            {for store.problems.iter().take(MOST_PROBLEMS).map(item)}
            if store.problems.is_empty() { <li class="muted">{icon(Icon::Check)}{"No problems: the scenario is complete."}</li> }
            if store.problems.len() > MOST_PROBLEMS { <li class="muted">{format!("{} more will show as these are fixed.", store.problems.len() - MOST_PROBLEMS)}</li> }
        </ul>
    }
}
