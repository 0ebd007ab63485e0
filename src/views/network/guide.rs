//! One line over the map that says what to do next.

use crate::state::runs::use_searches;
use crate::state::store::{Action, View, on, use_store};
use crate::ui::{Icon, icon};
use crate::widgets::map::Tool;
use echelon_model::{Edit, Role, Scenario, Table};
use echelon_study::format::count;
use std::collections::HashSet;
use yew::prelude::*;

/// In pixels.
pub const HEIGHT_OF_HINT: f64 = 42.0;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub tool: Tool,
    pub choose_tool: Callback<Tool>,
    pub geographic: bool,
}

/// The first role that the network still lacks; after that, more customers.
pub fn next_role(scenario: &Scenario) -> Role {
    let lacks = |role: &Role| !scenario.sites.iter().any(|site| site.role == *role);
    [Role::Supplier, Role::Warehouse].into_iter().find(lacks).unwrap_or(Role::Customer)
}

#[component]
pub fn Guide(Props { tool, choose_tool, geographic }: &Props) -> Html {
    let (store, searches) = (use_store(), use_searches());
    let optimize = {
        let store = store.clone();
        Callback::from(move |_| searches.start_and_show(&store))
    };
    let scenario = &*store.scenario;
    let served: HashSet<&str> =
        scenario.lanes.iter().map(|lane| &*lane.to).chain(crate::widgets::map::makers(scenario)).collect();
    let unserved: Vec<String> = scenario
        .sites
        .iter()
        .filter(|site| site.role != Role::Supplier && site.sales_share == 0.0 && !served.contains(&*site.id))
        .map(|site| site.id.clone())
        .collect();
    let off_map = scenario.sites.iter().filter(|site| *geographic && site.position().is_none()).count();
    let role = next_role(scenario);
    let missing = use_memo((store.scenario.clone(), store.errors() > 0), |(scenario, has_errors)| {
        if *has_errors { scenario.missing_stock() } else { Vec::new() }
    });
    // Warehouses without stock have come from a list, and may be shops.
    let has_buyers = !scenario.demand.is_empty()
        || scenario.stock.is_empty()
        || scenario.sites.iter().any(|site| site.role == Role::Customer);
    let is_bare = !store.is_valid() && (role != Role::Customer || !has_buyers);

    let has_placed = scenario.sites.len() > *use_memo(*tool, |_| scenario.sites.len());
    let place = crate::widgets::place_warehouses(&store);
    let (text, action) = match *tool {
        Tool::Add(chosen) if !has_placed && if is_bare { chosen == role } else { unserved.is_empty() } => {
            (format!("Click where the {} is, or type a city above.", chosen.key()), None)
        }
        _ if is_bare && place.is_some() => ("Add a supplier and warehouses yourself, or".into(), place),
        _ if is_bare => {
            let why = [
                if scenario.sites.is_empty() {
                    "Drop your list of sites here, or start with a supplier."
                } else {
                    "Add a supplier, where goods come from."
                },
                "Next, a warehouse to keep stock.",
                "Now add customers, who place the orders.",
            ];
            (
                why[role as usize].into(),
                Some((format!("Add a {}", role.key()), choose_tool.reform(move |_| Tool::Add(role)))),
            )
        }
        _ if !unserved.is_empty() => {
            let how = if *tool == Tool::Lane {
                "Drag from one site to another, or choose one and then the other."
            } else {
                "Draw routes with the Lane tool, or"
            };
            let connect = on(&store, || Edit::ServeFromNearest { reassign: false }.into());
            (
                format!("Nothing supplies {} yet. {how}", echelon_study::format::list(&unserved)),
                Some(("Connect to nearest".into(), connect)),
            )
        }
        _ if !missing.is_empty() => {
            let names: Vec<String> = missing.iter().map(|(site, product)| format!("{product} at {site}")).collect();
            (
                format!("Goods are sent from stock that does not exist yet: {}.", echelon_study::format::list(&names)),
                Some(("Add the stock".into(), on(&store, || Edit::AddMissingStock.into()))),
            )
        }
        Tool::Lane => {
            ("Drag from a source to the site it supplies. A new lane replaces that site's old one.".into(), None)
        }
        _ if scenario.demand.is_empty() => (
            "Now bring in past sales, or add rows to the Demand table.".into(),
            Some(("Import sales".into(), {
                let store = store.dispatcher();
                Callback::from(move |_| {
                    [Action::Dock(Some(Table::Demand)), Action::Show(View::Import)]
                        .into_iter()
                        .for_each(|action| store.dispatch(action))
                })
            })),
        ),
        _ if off_map > 0 && store.purchasing().is_none() => {
            (format!("{} without coordinates can be seen only in the schematic.", count(off_map, "site")), None)
        }
        Tool::Select if store.purchasing().is_none() && scenario.has_placeholder_costs() => {
            let guessed = scenario.stock.iter().filter(|stock| stock.is_placeholder()).count();
            let is_freight_free = scenario.transport.cost_per_unit_km == 0.0;
            let freight = if is_freight_free { " Distance is free until you give a freight rate." } else { "" };
            let text = format!("Enter the holding cost of {} to see real costs.{freight}", count(guessed, "stock row"));
            (text, Some(("Show the stock".into(), on(&store, || Action::Dock(Some(Table::Stock))))))
        }
        _ => (String::new(), None),
    };
    html! {
        <div class="guide" role="status">
            if !text.is_empty() {
                <p class="panel">{icon(Icon::Info)}<span>{text}</span>{for action.map(|(label, onclick)| html! { <button {onclick}>{label}</button> })}</p>
            } else if store.is_new_here {
                <div class="welcome" role="group" aria-label="Ways to start">
                    {way_in(Icon::Open, "Plan orders from my sales", "See what to order today.", on(&store, || Action::ChooseSales(true)))}
                    {way_in(Icon::Spark, "Design a network", "Start by optimizing this one.", optimize)}
                    {way_in(Icon::Info, "Learn", "Lessons for you or a class.", on(&store, || Action::Show(View::Learn)))}
                </div>
            }
        </div>
    }
}

fn way_in(shape: Icon, name: &'static str, purpose: &'static str, onclick: Callback<MouseEvent>) -> Html {
    html! { <button class="quiet" {onclick}>{icon(shape)}<span><strong>{name}</strong>{" "}<small>{purpose}</small></span></button> }
}
