//! The panel beside the map: every field of what is selected, or of the scenario when nothing is.

mod rows;
mod settings;
mod supply;

use crate::state::store::{Action, StoreHandle, on, use_store};
use crate::ui::{Icon, icon, icon_button};
use crate::widgets::duplicate;
use echelon_model::{Edit, EventKind, Lane, Role, RowId, Table};
use rows::{fields_of, section, stock_point};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};
use yew::prelude::*;

/// A site with more rows of one kind than this shows the rest in the tables only.
const MOST_ROWS: usize = 4;

#[component]
pub fn Inspector() -> Html {
    let (store, node) = (use_store(), use_node_ref());
    use_effect_with(store.reveal.clone(), {
        let (store, node) = (store.clone(), node.clone());
        move |place| {
            if place.is_some() {
                node.cast().and_then(|panel| reveal(&panel));
                store.dispatch(Action::Revealed);
            }
        }
    });
    let scenario = &store.scenario;
    let (kind, title, body) = match store.selection[..] {
        [] if store.is_plant() => ("Scenario", "Plant and settings".into(), settings::of_plant(&store)),
        [] => ("Scenario", "Targets and settings".into(), settings::settings(&store)),
        [(Table::Sites, row)] => (scenario.sites[row].role.key(), scenario.sites[row].id.clone(), site(&store, row)),
        [(Table::Stock, row)] => ("Stock point", scenario.stock_name(row), stock_point(&store, row, &[])),
        [(Table::Lanes, row)] => ("lane", scenario.row_name((Table::Lanes, row)), supply::lane(&store, row)),
        [(Table::Events, row)] => {
            ("Event", scenario.events[row].name(), html! { <section>{event(&store, row, &[])}</section> })
        }
        [row] => (
            match row.0 {
                Table::Deliveries => "delivery",
                Table::PriceBreaks => "price break",
                Table::OpenOrders => "open order",
                table => table.key().trim_end_matches('s').trim_start_matches("action_"),
            },
            scenario.row_name(row),
            html! { <section>{fields_of(row, |_| true)}</section> },
        ),
        ref rows => ("Selection", format!("{} items", rows.len()), several(&store)),
    };
    let (copied, removed, scenario) = (store.selection.clone(), store.selection.clone(), scenario.clone());
    // A new key drops drafts, which belong to the old selection.
    let key = format!("{:?}", store.selection.first());
    html! {
        <aside ref={node} class="inspector" aria-label="Inspector">
            <header>
                <div><p class="eyebrow">{kind}</p><h2>{title}</h2></div>
                if !store.selection.is_empty() {
                    {icon_button(Icon::Copy, "Duplicate", Some(on(&store, move || duplicate(&scenario, &copied))))}
                    {icon_button(Icon::Trash, "Delete", Some(on(&store, move || Edit::Remove(removed.clone()).into())))}
                    {icon_button(Icon::Close, "Back to the scenario's settings", Some(on(&store, || Action::Select(Vec::new()))))}
                }
            </header>
            <div class="inspector-body" {key}>{body}</div>
        </aside>
    }
}

/// Focuses the field that asks for it, or else the first, opening whatever hides it.
fn reveal(panel: &Element) -> Option<()> {
    let find = |selector| panel.query_selector(selector).ok().flatten();
    let control =
        find("[data-reveal] input").or_else(|| find("[data-reveal] select")).or_else(|| find("input, select"))?;
    control.closest("details").ok().flatten().map(|details| details.set_attribute("open", ""));
    control.unchecked_into::<HtmlElement>().focus().ok()
}

/// Only the fields that its kind uses.
fn event(store: &StoreHandle, row: usize, hidden: &[&str]) -> Html {
    let unused: &[&str] = match store.scenario.events[row].kind {
        EventKind::LaneClosed => &["factor", "extra_days"],
        EventKind::LaneSlower => &["factor"],
        EventKind::Demand => &["from", "extra_days"],
        _ => &["from", "factor", "extra_days"],
    };
    fields_of((Table::Events, row), |field| !unused.contains(&field.key) && !hidden.contains(&field.key))
}

fn several(store: &StoreHandle) -> Html {
    let names: Vec<String> = store.selection.iter().map(|&row| store.scenario.row_name(row)).collect();
    html! {
        <section>
            <p>{echelon_study::format::list(&names)}</p>
            <p class="muted">{"Duplicate or delete them with the buttons above. Sites can be dragged together; Shift adds to the selection."}</p>
        </section>
    }
}

fn site(store: &StoreHandle, row: usize) -> Html {
    let (scenario, site) = (&store.scenario, &store.scenario.sites[row]);
    let here = |table: Table, sites: &mut dyn Iterator<Item = Option<&String>>| -> Vec<RowId> {
        sites.enumerate().filter(|(_, id)| *id == Some(&site.id)).map(|(row, _)| (table, row)).collect()
    };
    let groups = [
        (here(Table::Stock, &mut scenario.stock.iter().map(|stock| Some(&stock.site))), "Stock", "site"),
        (here(Table::Demand, &mut scenario.demand.iter().map(|demand| Some(&demand.site))), "Demand", "site"),
        (
            here(Table::Targets, &mut scenario.targets.iter().map(|target| target.site.as_ref())),
            "Service target",
            "site",
        ),
        (here(Table::Lanes, &mut scenario.lanes.iter().map(|lane| Some(&lane.to))), "Inbound lane", "to"),
        (here(Table::Events, &mut scenario.events.iter().map(|event| event.site.as_ref())), "Event", "site"),
        (here(Table::Closures, &mut scenario.closures.iter().map(|closure| Some(&closure.site))), "Closure", "site"),
        (
            here(Table::Deliveries, &mut scenario.deliveries.iter().map(|delivery| Some(&delivery.to))),
            "Delivery terms",
            "to",
        ),
    ];
    let can_stock_more = site.role == Role::Warehouse && groups[0].0.len() < scenario.products.len();
    let group = |(rows, title, own_key): &(Vec<RowId>, &'static str, &'static str)| {
        let hidden: &[&str] = if scenario.products.len() == 1 { &[own_key, "product"] } else { &[own_key] };
        let body = |row: RowId| {
            if row.0 == Table::Stock {
                stock_point(store, row.1, hidden)
            } else if row.0 == Table::Events {
                event(store, row.1, hidden)
            } else {
                fields_of(row, |field| !hidden.contains(&field.key))
            }
        };
        html! {
            <>
                {for rows.iter().take(MOST_ROWS).map(|&row| section(store, title, row, body(row)))}
                if rows.len() > MOST_ROWS { <section class="muted">{format!("{} more are in the table below.", rows.len() - MOST_ROWS)}</section> }
            </>
        }
    };
    let add = |table: Table, label: &'static str| {
        html! { <button onclick={on(store, move || Action::Amend(vec![Edit::AddRow { table, site: Some(row) }]))}>{icon(Icon::Plus)}{label}</button> }
    };
    let (id, inbound) = ((Table::Sites, row), || scenario.lanes.iter().filter(|lane| lane.to == site.id));
    let is_linked = |other: &str| {
        other == site.id
            || scenario
                .lanes
                .iter()
                .any(|lane| (lane.from == other && lane.to == site.id) || (lane.from == site.id && lane.to == other))
    };
    let wanted = if site.role == Role::Customer { Role::Warehouse } else { Role::Supplier };
    let source = scenario
        .sites
        .iter()
        .filter(|other| other.role != Role::Customer)
        .take(50)
        .filter(|other| !is_linked(&other.id))
        .min_by_key(|other| other.role != wanted);
    let backup = source.filter(|_| !groups[3].0.is_empty()).map(|source| {
        let mut lane = Lane::new(&source.id, &site.id);
        lane.backup = true;
        html! { <button onclick={on(store, move || Action::Amend(vec![Edit::append(Table::Lanes, &lane)]))}>{icon(Icon::Plus)}{"Second source"}</button> }
    });
    html! {
        <>
            <section>{fields_of(id, |field| matches!(field.key, "id" | "role"))}</section>
            {for groups.iter().map(group)}
            <section><h3>{"Place and costs"}</h3>{fields_of(id, |field| !matches!(field.key, "id" | "role") && (field.key != "daily_limit" || site.role == Role::Supplier))}</section>
            if site.role == Role::Supplier { <section class="buttons">{add(Table::Events, "Event")}{add(Table::Closures, "Closure")}</section> } else {
                <section class="buttons">
                    if can_stock_more { {add(Table::Stock, "Stock")} }
                    {add(Table::Demand, "Demand")}
                    {add(Table::Targets, "Target")}
                    if site.role == Role::Warehouse { {add(Table::Events, "Event")} }
                    {add(Table::Closures, "Closure")}
                    if inbound().any(|lane| scenario.delivery_of(lane).is_none()) { {add(Table::Deliveries, "Delivery terms")} }
                    {for inbound().next().and_then(|lane| supply::express_button(store, lane))}
                    {backup}
                    if groups[3].0.len() < scenario.products.len() { {add(Table::Lanes, "Inbound lane")} }
                </section>
            }
        </>
    }
}
