//! "Would a second warehouse pay?", for a plan from sales. It is studied as a scenario of its own, so the plan stays.

use crate::state::inquiry::{Inquiry, Question};
use crate::state::store::{Action, Opening, Origin, StoreHandle, View};
use crate::ui::{Form, FormField, Refusal, Typed, card};
use echelon_buying::as_market;
use echelon_model::number::{self, Decimal};
use echelon_model::{Role, Scenario};
use echelon_study::locate::Existing;
use yew::prelude::*;

const NOTE: &str = "Your stores, or the places that your sales went to, are served from one, two or three warehouses. Each layout's stock is simulated with your items' real variation. It opens as a scenario of its own, and your plan stays in the menu.";

/// Whether all its demand is at its own sites.
pub fn has_only_shops(scenario: &Scenario) -> bool {
    let mut customers = scenario.sites.iter().filter(|site| site.role == Role::Customer);
    customers.all(|site| site.sales_share > 0.0)
}

fn amount(text: &str) -> Result<f64, String> {
    Some(number::parse(text, Decimal::Point)?)
        .filter(|amount| (0.0..=1e12).contains(amount))
        .ok_or("Enter an amount of 0 or more.".into())
}

pub fn from_sales(store: &StoreHandle) -> Html {
    let currency = &store.scenario.currency;
    let fields = vec![
        FormField::new("Delivering one unit 100 km costs", "", currency, "From a warehouse to a store or a customer."),
        FormField::new("Another warehouse costs, a year", "", currency, "Rent, staff and the like, without its stock."),
    ];
    let store = store.clone();
    let submit = move |typed: Typed| -> Result<(), Refusal> {
        let (freight, fixed_cost) = (typed.read(0, amount)?, typed.read(1, amount)?);
        let mut market = as_market(&store.scenario)?;
        market.transport.cost_per_unit_km = freight / 100.0;
        let mut inquiry = Inquiry { question: Question::Warehouses, ..Inquiry::default() };
        (inquiry.sites.existing, inquiry.sites.fixed_cost) = (Existing::Keep, Some(fixed_cost));
        inquiry.sites.most = Some(market.stock.len().max(1) as u32 + 2);
        store.dispatch(Action::Open(Opening { view: Some(View::WhatIf), ..Opening::new(market, Origin::File) }.into()));
        store.dispatch(Action::Inquire(inquiry));
        Ok(())
    };
    html! { <div class="outcome">{card("", "Would a second warehouse pay?", NOTE, html! { <Form {fields} action="Work it out" {submit} /> })}</div> }
}
