//! The rules of supply, at the lane or the stock point that they concern.

use super::rows::{fields_of, section};
use crate::state::store::{Action, StoreHandle, on};
use crate::ui::{Icon, icon};
use echelon_model::{Delivery, Distribution, Edit, Lane, Lot, Place, PriceBreak, Role, Table, When};
use yew::prelude::*;

/// The rest are in the tables.
const MOST_ROWS: usize = 6;

fn add_button(store: &StoreHandle, label: &'static str, edits: Vec<Edit>) -> Html {
    html! { <button onclick={on(store, move || Action::Amend(edits.clone()))}>{icon(Icon::Plus)}{label}</button> }
}

/// Adds an express lane beside a usual one, and gives its stock points a level for Optimize to tune.
pub fn express_button(store: &StoreHandle, usual: &Lane) -> Option<Html> {
    let scenario = &store.scenario;
    let has_one =
        scenario.lanes.iter().any(|lane| lane.express && lane.to == usual.to && lane.product == usual.product);
    if has_one || scenario.site(&usual.to)?.role != Role::Warehouse {
        return None;
    }
    let mut lane = Lane::new(&usual.from, &usual.to);
    (lane.product, lane.express, lane.lead_time) = (usual.product.clone(), true, Some(Distribution::Constant(1.0)));
    (lane.km, lane.cost_per_unit) = (usual.km, 2.0 * usual.cost_per_unit.max(1.0));
    let served =
        scenario.stock.iter().zip(0..).filter(|(stock, _)| {
            stock.site == usual.to && usual.carries(&stock.product) && stock.express_level.is_none()
        });
    let levels =
        served.map(|(_, row)| Edit::Set { place: Place::cell(Table::Stock, row, "express_level"), value: 0.into() });
    Some(add_button(store, "Express lane", [Edit::append(Table::Lanes, &lane)].into_iter().chain(levels).collect()))
}

pub fn lane(store: &StoreHandle, row: usize) -> Html {
    let lane = &store.scenario.lanes[row];
    let delivery = store.scenario.delivery_of(lane).map(|row| (Table::Deliveries, row));
    let terms = delivery
        .map(|row| section(store, "Delivery terms", row, fields_of(row, |field| !matches!(field.key, "from" | "to"))));
    let new = Edit::append(Table::Deliveries, Delivery::new(&lane.from, &lane.to, 100.0));
    html! {
        <>
            <section>{fields_of((Table::Lanes, row), |_| true)}</section>
            {terms}
            <section class="buttons">if delivery.is_none() { {add_button(store, "Delivery terms", vec![new])} }{express_button(store, lane)}</section>
        </>
    }
}

/// Of a stock point's product, and the dated lots of its own opening stock.
pub fn shelf_life_and_prices(store: &StoreHandle, row: usize) -> Html {
    let (scenario, stock) = (&store.scenario, &store.scenario.stock[row]);
    let Some(place) = scenario.products.iter().position(|product| product.id == stock.product) else {
        return Html::default();
    };
    let product = &scenario.products[place];
    let breaks = scenario
        .price_breaks
        .iter()
        .zip(0..)
        .filter(|(own, _)| own.product == product.id)
        .map(|own| ("Price break", (Table::PriceBreaks, own.1)));
    let lots = scenario
        .lots
        .iter()
        .zip(0..)
        .filter(|(lot, _)| lot.site == stock.site && lot.product == product.id)
        .map(|own| ("Dated lot", (Table::Lots, own.1)));
    let rows = breaks.chain(lots).take(MOST_ROWS).map(|(title, row)| {
        section(store, title, row, fields_of(row, |field| !matches!(field.key, "site" | "product")))
    });
    let price_break = Edit::append(Table::PriceBreaks, PriceBreak::usual(product));
    let lot = Edit::append(
        Table::Lots,
        Lot::new(&stock.site, &product.id, 0.0, scenario.date_of(3).map_or(When::Day(3), When::Date)),
    );
    html! {
        <details>
            <summary>{"Shelf life and price breaks"}</summary>
            {fields_of((Table::Products, place), |field| matches!(field.key, "shelf_life" | "waste_cost" | "max_waste" | "size"))}
            {for rows}
            <div class="actions">{add_button(store, "Price break", vec![price_break])}if product.shelf_life.is_some() { {add_button(store, "Dated lot", vec![lot])} }</div>
        </details>
    }
}
