//! The inspector's page for the scenario as a whole.

use super::rows::{fields_of, section};
use crate::state::store::{Action, Settings, StoreHandle, on};
use crate::ui::{Icon, TextBox, icon};
use crate::widgets::FieldInput;
use echelon_model::fields::{Field, PLANT_SETTINGS, SETTINGS};
use echelon_model::number::{self, Decimal};
use echelon_model::{Edit, Role, Table};
use echelon_study::MAX_REPLICATIONS;
use yew::prelude::*;

const MOST_PRODUCTS: usize = 3;
/// The settings that only a plan from sales has use for.
const OF_BUYING: [&str; 5] = ["columns", "exchange_rates", "buyer", "buyer_address", "warehouse_aim"];

pub fn settings(store: &StoreHandle) -> Html {
    let scenario = &store.scenario;
    let inputs = |include: fn(&Field) -> bool| {
        html! { <div class="fields">{for SETTINGS.iter().filter(|field| include(field)).map(|field| html! { <FieldInput {field} /> })}</div> }
    };
    let shared = (0..scenario.targets.len())
        .filter(|&row| scenario.targets[row].site.is_none())
        .take(4)
        .map(|row| (Table::Targets, row));
    let target = |row| {
        section(
            store,
            "Network target",
            row,
            fields_of(row, |field| match field.key {
                "site" => false,
                "product" | "class" => scenario.products.len() > 1 || scenario.targets[row.1].class.is_some(),
                _ => true,
            }),
        )
    };
    let local = scenario.targets.iter().filter(|target| target.site.is_some()).count();
    let add_target = on(store, || Action::Amend(vec![Edit::AddRow { table: Table::Targets, site: None }]));
    let is_pooled = scenario.products.len() > 1 && scenario.targets.iter().any(|target| target.is_for_all());
    let is_placed = |role: Role| scenario.sites.iter().any(|site| site.role == role && site.position().is_some());
    html! {
        <>
            {for shared.map(target)}
            <section class="buttons">
                <p class="muted">
                    if local > 0 { {format!("{local} of the targets are set at single sites. ")} }
                    {"Select a site or a lane (a route between sites) to edit it."}
                </p>
                <button onclick={add_target}>{icon(Icon::Plus)}{"Network target"}</button>
                if is_pooled {
                    <button onclick={on(store, || Edit::TargetEachProduct.into())}>{"Hold each product to the target"}</button>
                }
                if is_placed(Role::Customer) && is_placed(Role::Warehouse) {
                    <button onclick={on(store, || Edit::ServeFromNearest { reassign: true }.into())}>{"Serve each customer from its nearest warehouse"}</button>
                }
            </section>
            <section><h3>{"Scenario"}</h3>{inputs(|field| !field.key.starts_with("transport") && !matches!(field.key, "period" | "notes") && !OF_BUYING.contains(&field.key))}</section>
            if !scenario.sales.is_empty() { <section><h3>{"Buying"}</h3>{inputs(|field| OF_BUYING.contains(&field.key))}</section> }
            if scenario.products.len() <= MOST_PRODUCTS {
                {for (0..scenario.products.len()).map(|row| html! { <section><h3>{"Product"}</h3>{fields_of((Table::Products, row), |_| true)}</section> })}
            }
            <section><h3>{"Transport"}</h3>{inputs(|field| field.key.starts_with("transport"))}</section>
            <section><h3>{"Chance"}</h3>{chance(store)}</section>
        </>
    }
}

pub fn of_plant(store: &StoreHandle) -> Html {
    html! {
        <>
            <section><div class="fields">{for PLANT_SETTINGS.iter().map(|field| html! { <FieldInput {field} /> })}</div></section>
            <section class="muted">{"Select a material, a retailer or a row of the tables to edit it."}</section>
            <section><h3>{"Chance"}</h3>{chance(store)}</section>
        </>
    }
}

fn chance(store: &StoreHandle) -> Html {
    let configure = |least: f64, most: f64, change: fn(&mut Settings, Option<f64>)| {
        let store = store.clone();
        move |text: String| {
            let value = (!text.trim().is_empty()).then(|| number::parse(&text, Decimal::Point)).transpose()?;
            if value.is_some_and(|value| value.fract() != 0.0 || !(least..=most).contains(&value)) {
                return Err(format!("Enter a whole number from {least} to {most}."));
            }
            let mut settings = store.settings;
            change(&mut settings, value);
            store.dispatch(Action::Configure(settings));
            Ok(())
        }
    };
    let Settings { seed, replications, .. } = store.settings;
    html! {
        <div class="fields">
            if !store.is_plant() {
                <TextBox label="Replications" unit="runs" value={replications.map(|count| count.to_string()).unwrap_or_default()} placeholder="auto"
                    help="The number of simulation runs. More runs give more precise figures."
                    commit={configure(1.0, MAX_REPLICATIONS.into(), |settings, count| settings.replications = count.map(|count| count as u32))} />
            }
            <TextBox label="Seed" value={seed.to_string()} help="The same seed gives the same figures."
                commit={configure(0.0, u32::MAX.into(), |settings, seed| settings.seed = seed.map_or(echelon_study::DEFAULT_SEED, |seed| seed as u64))} />
        </div>
    }
}
