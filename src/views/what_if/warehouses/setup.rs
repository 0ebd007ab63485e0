//! The settings of the study of warehouses. Rates and costs that belong to the scenario are edits of it.

use crate::state::store::{Action, StoreHandle, View};
use crate::ui::{FilePicker, Select, TextBox, card};
use crate::widgets::transfer::opener;
use echelon_model::number::{self, Decimal};
use echelon_model::{Edit, Place, Role, Table};
use echelon_study::format::exact;
use echelon_study::locate::{Existing, MOST_ON_A_CURVE, Options, Places};
use yew::prelude::*;

const PLACES: [(Places, &str); 3] =
    [(Places::Cities, "In any city"), (Places::Anywhere, "Anywhere"), (Places::Candidates, "At the candidates")];
const EXISTING: [(Existing, &str); 3] =
    [(Existing::MayClose, "May close"), (Existing::Keep, "Stay open"), (Existing::Replace, "Are replaced")];

/// For a number from 0 to `most`, or none.
fn amount(most: f64, set: Callback<Option<f64>>) -> Callback<String, Result<(), String>> {
    Callback::from(move |text: String| {
        let amount = Some(text.trim())
            .filter(|text| !text.is_empty())
            .map(|text| number::parse(text, Decimal::Point))
            .transpose()?;
        let is_allowed = amount.is_none_or(|amount| (0.0..=most).contains(&amount));
        is_allowed.then(|| set.emit(amount)).ok_or_else(|| format!("Enter a number from 0 to {}.", exact(most)))
    })
}

pub fn setup(store: &StoreHandle, options: Options, ask: Callback<Options>) -> Html {
    fn with<T: 'static>(ask: &Callback<Options>, options: Options, change: fn(&mut Options, T)) -> Callback<T> {
        ask.reform(move |new| {
            let mut options = options;
            change(&mut options, new);
            options
        })
    }
    fn select<T: Copy + PartialEq + 'static>(
        label: &'static str,
        choices: &'static [(T, &'static str)],
        own: T,
        set: Callback<T>,
    ) -> Html {
        let (options, chosen): (Vec<String>, _) =
            (choices.iter().map(|choice| choice.1.into()).collect(), choices.iter().position(|choice| choice.0 == own));
        html! { <Select {label} {options} chosen={chosen.unwrap_or(0)} choose={set.reform(move |place: usize| choices[place].0)} /> }
    }
    let (scenario, places) = (&store.scenario, options.places_in(&store.scenario));
    let edit = |place: Place, blank: Option<f64>| {
        let store = store.clone();
        amount(
            1e12,
            Callback::from(move |value: Option<f64>| {
                store.dispatch(Action::Amend(vec![Edit::Set { place: place.clone(), value: value.or(blank).into() }]))
            }),
        )
    };
    let text = |amount: Option<f64>| amount.map(|amount| amount.to_string()).unwrap_or_default();
    let (given, currency) = (|amount: f64| Some(amount).filter(|&amount| amount > 0.0), scenario.currency.clone());
    let table = |table: Table, label: &'static str| {
        let (shower, rows) = (store.clone(), scenario.row_count(table));
        let show = move |_| {
            [Action::Show(View::Network), Action::Dock(Some(table))]
                .into_iter()
                .for_each(|action| shower.dispatch(action))
        };
        html! { <p class="exports"><FilePicker {label} accept=".csv,.tsv,.txt,.xlsx,.xls,.ods" pick={opener(store, Some(table))} /><button class="link" onclick={show}>{format!("{} ({rows})", table.title())}</button></p> }
    };
    let has = |role: Role| scenario.sites.iter().any(|site| site.role == role);
    card(
        "setup",
        "Warehouses",
        "",
        html! {
            <>
                {select("New warehouses", &PLACES, places, with(&ask, options, |own, new| own.places = Some(new)))}
                if places == Places::Candidates { {table(Table::Candidates, "Import candidates")}{table(Table::Rates, "Import rates")} }
                if has(Role::Warehouse) { {select("Today's warehouses", &EXISTING, options.existing, with(&ask, options, |own, new| own.existing = new))} }
                <div class="fields">
                    <TextBox label="At most" placeholder="6" value={text(options.most.map(f64::from))}
                        commit={amount(MOST_ON_A_CURVE.into(), with(&ask, options, |own, new: Option<f64>| own.most = new.map(|most| most.max(1.0) as u32)))} />
                    <TextBox label="Fixed cost a year" unit={currency.clone()} placeholder={if has(Role::Warehouse) { "like today's" } else { "0" }} value={text(options.fixed_cost)}
                        commit={amount(1e12, with(&ask, options, |own, new| own.fixed_cost = new))} />
                    <TextBox label="Freight per unit per km" unit={currency.clone()} placeholder="none" value={text(given(scenario.transport.cost_per_unit_km))}
                        commit={edit(Place::setting("transport.cost_per_unit_km"), Some(0.0))} />
                    if has(Role::Supplier) {
                        <TextBox label="Inbound freight" unit={currency.clone()} placeholder="the same" value={text(scenario.transport.inbound_cost_per_unit_km)}
                            commit={edit(Place::setting("transport.inbound_cost_per_unit_km"), None)} />
                    }
                    if let ([product], true) = (&scenario.products[..], scenario.stock.is_empty()) {
                        <TextBox label="Value of a unit" unit={currency.clone()} placeholder="none" value={text(given(product.unit_cost))}
                            commit={edit(Place::cell(Table::Products, 0, "unit_cost"), Some(0.0))} />
                    }
                    <TextBox label="Customers within" unit="km" placeholder="any" value={text(options.max_km)} commit={amount(50_000.0, with(&ask, options, |own, new| own.max_km = new))} />
                    if options.max_km.is_some() {
                        <TextBox label="Share of units" unit="%" value={exact(100.0 * options.share)}
                            commit={amount(100.0, with(&ask, options, |own, new: Option<f64>| own.share = new.unwrap_or(100.0) / 100.0))} />
                    }
                </div>
                {select("A customer is served", &[(false, "From one or several"), (true, "From one warehouse")], options.single_source, with(&ask, options, |own, new| own.single_source = new))}
                {select("Stock", &[(true, "Optimized and counted"), (false, "Left out, which is quicker")], options.with_stock, with(&ask, options, |own, new| own.with_stock = new))}
            </>
        },
    )
}
