//! One's own company: its address, its currency, and the rates of other currencies.

use crate::state::found::Found;
use crate::state::store::StoreHandle;
use crate::ui::{FieldKind, Form, FormField, Refusal, Shared, Typed, card};
use crate::views::orders::decisions::{decide, try_edits};
use crate::views::orders::{documents, terms};
use echelon_buying::Decision;
use echelon_model::{Edit, Scenario, currency_code};
use yew::prelude::*;

pub fn address_card(store: &StoreHandle, found: &Found) -> Html {
    let ([name, address], store) = (documents::buyer(found), store.dispatcher());
    let fields = vec![
        FormField::new("Company", &name, "", ""),
        FormField::new("Your address", &address, "", "").of_kind(FieldKind::Lines),
    ];
    let submit = Callback::from(move |typed: Typed| {
        store.dispatch(decide(Decision::NameBuyer([typed.text(0), typed.text(1)])));
        Ok(())
    });
    card(
        "",
        "Your company",
        "As purchase orders name it.",
        html! { <Form class="stacked" action="Save the company" {fields} {submit} /> },
    )
}

pub fn money_card(store: &StoreHandle, found: &Shared<Found>) -> Html {
    let (scenario, codes) = (found.purchase_terms(), found.purchase_terms().foreign_currencies());
    let rate = |code: &String| {
        FormField::new(
            &format!("One {code} is worth"),
            &terms::text(scenario.exchange_rate(code)),
            &scenario.currency,
            "",
        )
    };
    let own =
        FormField::new("Your currency", &scenario.currency, "", "A code, such as GBP. Changing it converts nothing.");
    let fields: Vec<FormField> = [own].into_iter().chain(codes.iter().map(rate)).collect();
    let (store, found) = (store.clone(), found.clone());
    let submit = Callback::from(move |typed: Typed| {
        let (currency, mut rates) = (typed.text(0), Vec::new());
        for (code, field) in codes.iter().zip(1..).filter(|(code, _)| **code != currency_code(&currency)) {
            rates.push((code.clone(), typed.read(field, terms::rate)?));
        }
        Ok(try_edits(&store, found.purchase_terms().clone(), vec![Edit::SetCurrency { currency, rates }])?)
    });
    let note = "Values and budgets are in your currency. A new rate changes the unit costs of what is bought in that currency.";
    card("", "Currencies", note, html! { <Form action="Save the currencies" {fields} {submit} /> })
}

/// The fields that ask for the currency of some prices, and for its rate.
pub fn currency_fields(scenario: &Scenario, currency: &str, help: &'static str) -> [FormField; 2] {
    let rate = scenario
        .exchange_rate(currency)
        .filter(|_| !currency.is_empty() && currency_code(currency) != currency_code(&scenario.currency));
    [
        FormField::new("Currency", currency, "", help),
        FormField::new(
            "Exchange rate",
            &terms::text(rate),
            &scenario.currency,
            "What one unit of it is worth in your currency.",
        ),
    ]
}

/// Reads those two, which begin at `field`. Gives the currency, and the edit for a rate that is new.
pub fn read_currency(
    typed: &Typed,
    field: usize,
    scenario: &Scenario,
    earlier: &str,
) -> Result<(String, Vec<Edit>), Refusal> {
    let (code, known) = (currency_code(&typed.text(field)), scenario.exchange_rate(&typed.text(field)));
    // A rate that still stands in its field is that of the earlier currency.
    let is_left_over = |rate: &f64| {
        !earlier.is_empty() && code != currency_code(earlier) && Some(*rate) == scenario.exchange_rate(earlier)
    };
    let edits = match typed.number(field + 1, terms::rate)?.filter(|rate| !is_left_over(rate)) {
        _ if code.is_empty() || code == currency_code(&scenario.currency) => Vec::new(),
        _ if scenario.currency.is_empty() => {
            return Err(Refusal(Some(field), "First name your own currency, under Currencies.".into()));
        }
        None if known.is_none() => {
            return Err(Refusal(Some(field + 1), format!("Enter what one {code} is worth in {}.", scenario.currency)));
        }
        Some(rate) if Some(rate) != known => {
            vec![Edit::SetCurrency { currency: scenario.currency.clone(), rates: vec![(code.clone(), rate)] }]
        }
        _ => Vec::new(),
    };
    Ok((code, edits))
}
