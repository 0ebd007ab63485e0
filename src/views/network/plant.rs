//! A production scenario in the Network view: its diagram over its tables.

use super::dock::Dock;
use super::inspector::Inspector;
use crate::state::store::{Action, use_store};
use crate::ui::Shared;
use crate::widgets::map::Map;
use echelon_model::{Lane, Plant, Role, Scenario, Site, Table};
use yew::prelude::*;

/// The plant as a network to draw: a supplier for each material, in order, then the plant, then the retailers.
fn diagram(plant: &Plant) -> Scenario {
    let mut network = Scenario::new("", 0);
    // Spaces keep the names of the three kinds apart, and do not show.
    network
        .sites
        .extend(plant.materials.iter().map(|material| Site::new(&format!("{} ", material.id), Role::Supplier)));
    network.lanes.extend(network.sites.iter().map(|site| Lane::new(&site.id, " Plant")));
    network.sites.push(Site::new(" Plant", Role::Warehouse));
    for order in &plant.orders {
        if network.site(&order.retailer).is_none() {
            network.sites.push(Site::new(&order.retailer, Role::Customer));
            network.lanes.push(Lane::new(" Plant", &order.retailer));
        }
    }
    network
}

#[component]
pub fn PlantView() -> Html {
    let store = use_store();
    let network = (*use_memo(store.scenario.clone(), |scenario| Shared::new(diagram(&scenario.plant)))).clone();
    let plant = &store.scenario.plant;
    let site_of = |&(table, row): &(Table, usize)| match table {
        Table::Materials => Some(row),
        Table::Orders => network.sites.iter().position(|site| site.id == plant.orders[row].retailer),
        _ => Some(plant.materials.len()),
    };
    let selection: Vec<_> = store.selection.iter().filter_map(site_of).map(|site| (Table::Sites, site)).collect();
    // Choosing a site shows its rows in the table that has them.
    let act = use_callback(
        (store.dispatcher(), store.scenario.clone(), network.clone()),
        |action, (store, scenario, network)| {
            let Action::Select(chosen) = action else { return };
            let Some(&(Table::Sites, site)) = chosen.last() else { return store.dispatch(Action::Select(Vec::new())) };
            let (table, rows): (Table, Vec<usize>) = match network.sites[site].role {
                Role::Supplier => (Table::Materials, vec![site]),
                Role::Warehouse => (Table::Goods, Vec::new()),
                Role::Customer => (
                    Table::Orders,
                    (0..scenario.plant.orders.len())
                        .filter(|&row| scenario.plant.orders[row].retailer == network.sites[site].id)
                        .collect(),
                ),
            };
            store.dispatch(Action::Dock(Some(table)));
            store.dispatch(Action::Select(rows.into_iter().map(|row| (table, row)).collect()));
        },
    );
    html! {
        <div class="network">
            <section class="canvas" aria-label="Suppliers, plant and retailers">
                <Map scenario={network} report={None} geographic=false {selection} {act} roles={["Material", "Plant", "Retailer"]} />
            </section>
            <Inspector />
            <Dock />
        </div>
    }
}
