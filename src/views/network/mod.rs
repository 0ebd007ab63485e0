//! The Network view: the map with its tools, the inspector, and the tables.

mod city_search;
mod dock;
mod grid;
mod guide;
mod import;
mod inspector;
mod plan_on_map;
mod plant;

pub use import::ImportView;
pub use plant::PlantView;

use crate::state::found::Found;
use crate::state::runs::Figures;
use crate::state::store::{Action, View, use_store};
use crate::ui::{Icon, Shared, icon, segmented};
use crate::widgets::map::{Map, Tool};
use city_search::CitySearch;
use dock::Dock;
use echelon_layout::City;
use echelon_model::{Edit, Role};
use echelon_study::optimize::Verdict;
use guide::Guide;
use inspector::Inspector;
use yew::prelude::*;

const TOOLS: [(Tool, Icon, &str); 5] = [
    (Tool::Select, Icon::Pointer, "Select"),
    (Tool::Add(Role::Supplier), Icon::Supplier, "Supplier"),
    (Tool::Add(Role::Warehouse), Icon::Warehouse, "Warehouse"),
    (Tool::Add(Role::Customer), Icon::Customer, "Customer"),
    (Tool::Lane, Icon::Lane, "Lane"),
];

#[derive(PartialEq, Properties)]
pub struct Props {
    /// Of a plan from sales.
    pub found: Option<Shared<Found>>,
}

#[component]
pub fn NetworkView(Props { found }: &Props) -> Html {
    let (store, figures) = (use_store(), use_context::<Figures>().unwrap_or_default());
    let (tool, fit) = (use_state_eq(|| Tool::Select), use_state_eq(|| 0));
    // Until the user chooses, the map is shown whenever it can show everything.
    let chosen = use_state_eq(|| None);
    // The guide tells of the few that the map cannot show.
    let off_map = store.scenario.sites.iter().filter(|site| site.position().is_none()).count();
    let geographic = chosen.unwrap_or((if found.is_some() { 2 } else { 4 }) * off_map <= store.scenario.sites.len());
    let shown = found.clone().filter(|_| store.view == View::Network);
    let attention = use_memo(shown, |found| found.as_ref().map(|found| Shared::new(plan_on_map::attention(found))));
    let act = use_callback(store.dispatcher(), |action, dispatcher| dispatcher.dispatch(action));
    let choose_tool = use_callback((tool.setter(), act.clone()), |new, (tool, act)| {
        // Or the first site chosen would get a lane from whatever happened to be selected.
        if new == Tool::Lane {
            act.emit(Action::Select(Vec::new()));
        }
        tool.set(new);
    });
    let choose_layout = use_callback(chosen.setter(), |geographic, chosen| chosen.set(Some(geographic)));
    let role = if let Tool::Add(role) = *tool { role } else { guide::next_role(&store.scenario) };
    let add_city = use_callback((act.clone(), fit.clone(), role), |city: City, (act, fit, role)| {
        act.emit(Edit::AddSite { role: *role, name: Some(city.name), position: Some(city.position) }.into());
        fit.set(**fit + 1);
    });
    let onkeydown = {
        let tool = tool.setter();
        move |event: KeyboardEvent| {
            if event.key() == "Escape" {
                tool.set(Tool::Select);
            }
        }
    };
    let button = |(each, shape, label): (Tool, Icon, &'static str)| {
        let title = if matches!(each, Tool::Add(_) | Tool::Lane) {
            format!("Add a {}", label.to_lowercase())
        } else {
            "Select and move".into()
        };
        html! {
            <button class="quiet" aria-pressed={(*tool == each).to_string()} aria-label={label} {title} onclick={choose_tool.reform(move |_| each)}>
                {icon(shape)}<span class="tool-name">{label}</span>
            </button>
        }
    };
    let report = figures.report().filter(|_| store.is_valid()).cloned();
    let best = figures.best.as_ref().map(|best| best.1.clone()).filter(|best| best.verdict == Verdict::Confirmed);
    // While a network is being drawn, a hint lies over the map most of the time.
    let is_unfinished = attention.is_none() && (!store.is_valid() || store.scenario.has_placeholder_costs());
    let headroom = if is_unfinished { guide::HEIGHT_OF_HINT } else { 0.0 };
    let roles = ["Supplier", if attention.is_some() { "Warehouse or store" } else { "Warehouse" }, "Customer"];
    html! {
        <div class="network">
            <section class="canvas" aria-label="Network" {onkeydown}>
                <div class="toolbar">
                    <div class="tools" role="group" aria-label="Tools">{for TOOLS.map(button)}</div>
                    <CitySearch {role} add={add_city} />
                    {segmented("Layout", &[(true, "Map"), (false, "Schematic")], geographic, choose_layout)}
                </div>
                if let Some(attention) = &*attention { {plan_on_map::bar(&store, attention)} }
                <Guide tool={*tool} {choose_tool} {geographic} />
                <Map scenario={store.scenario.clone()} {report} {best} attention={(*attention).clone()} {geographic} selection={store.selection.clone()} {act} tool={*tool} fit={*fit} {headroom} {roles} />
            </section>
            <Inspector />
            <Dock />
        </div>
    }
}
