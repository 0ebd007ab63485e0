//! What a buyer's files leave open about money: their own currency, and the rates of the others.

use super::files::Files;
use super::terms;
use crate::platform::sales::{SalesChoices, SalesReading};
use crate::ui::{TextBox, card};
use echelon_model::currency_code;
use yew::prelude::*;

/// `known` is the currency of the scenario that is updated, if it has one. With `is_new`, there is no such scenario.
pub fn card_for(
    files: &Files,
    reading: &SalesReading,
    (known, is_new): (&str, bool),
    change: &Callback<Files>,
) -> Html {
    let SalesChoices { currency, rates, .. } = &files.choices;
    let own = if currency.is_empty() { known } else { currency };
    let mut codes: Vec<&String> = Vec::new();
    for code in rates.iter().map(|rate| &rate.0).chain(&reading.without_rate).filter(|code| *code != own) {
        codes.extend((!codes.contains(&code)).then_some(code));
    }
    if codes.is_empty() && !is_new {
        return Html::default();
    }
    let name_own = {
        let (files, change) = (files.clone(), change.clone());
        move |text: String| {
            let mut files = files.clone();
            files.choices.currency = currency_code(&text);
            change.emit(files);
            Ok(())
        }
    };
    let rate_box = |&code: &&String| {
        let (label, value) =
            (format!("One {code} is worth"), rates.iter().find(|rate| rate.0 == *code).map(|rate| rate.1));
        let (files, change, code) = (files.clone(), change.clone(), code.clone());
        let commit = move |text: String| {
            let (mut files, rate) = (files.clone(), terms::rate(&text)?);
            match files.choices.rates.iter_mut().find(|known| known.0 == code) {
                Some(known) => known.1 = rate,
                None => files.choices.rates.push((code.clone(), rate)),
            }
            change.emit(files);
            Ok(())
        };
        html! { <TextBox key={label.clone()} label={label.clone()} value={terms::text(value)} unit={own.to_owned()} {commit} /> }
    };
    let note = match codes.is_empty() {
        true => "Optional. It is shown with every amount, and on purchase orders.",
        false => "Your costs are in other currencies too. They cannot be added up until each has a rate.",
    };
    card(
        "currencies",
        "Currency",
        note,
        html! {
            <div class="columns">
                if known.is_empty() { <TextBox label="Your currency" placeholder="Such as GBP" value={currency.clone()} commit={name_own} /> }
                if !own.is_empty() { {for codes.iter().map(rate_box)} }
            </div>
        },
    )
}
