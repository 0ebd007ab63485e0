//! Reading what a buyer types, and the two things that the desk asks: how long goods take, and what service is wanted.

use super::decisions::decide;
use crate::state::found::Found;
use crate::state::store::StoreHandle;
use crate::ui::TextBox;
use echelon_buying::Decision;
use echelon_model::Date;
use echelon_model::number::{self, Decimal};
use echelon_study::format::exact;
use yew::prelude::*;

pub fn days(text: &str) -> Result<f64, String> {
    match number::parse(text, Decimal::Point)? {
        days if (0.0..=3650.0).contains(&days) => Ok(days),
        _ => Err("Enter from 0 to 3,650 days.".into()),
    }
}

pub fn amount(text: &str) -> Result<f64, String> {
    match number::parse(text, Decimal::Point)? {
        amount if (0.0..=echelon_model::LARGEST).contains(&amount) => Ok(amount),
        _ => Err("Enter 0 or more.".into()),
    }
}

pub fn positive(text: &str) -> Result<f64, String> {
    amount(text).ok().filter(|&amount| amount > 0.0).ok_or("Enter a number above 0, or leave it empty.".into())
}

pub fn rate(text: &str) -> Result<f64, String> {
    positive(text).map_err(|_| "Enter a rate above 0, such as 0.79.".into())
}

pub fn date(text: &str) -> Result<Date, String> {
    text.parse().map_err(|_| "Enter a date.".into())
}

/// With all its digits, so that a field that is not touched gives the same number back.
pub fn text(value: Option<f64>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

pub fn target(text: &str) -> Result<f64, String> {
    match number::parse_share(text, Decimal::Point)? {
        share if share > 0.0 && share < 1.0 => Ok(share),
        _ => Err("Enter a percentage under 100, such as 95.".into()),
    }
}

/// Those that the open scenario has one of for all items. A change is planned for at once.
pub fn boxes(store: &StoreHandle, found: &Found) -> Html {
    let commit = |read: fn(&str) -> Result<Decision, String>| {
        let store = store.dispatcher();
        move |text: String| read(&text).map(|decision| store.dispatch(decide(decision)))
    };
    html! {
        <>
            if let Some(share) = found.purchasing.decisions().target(None) {
                <TextBox label="Target" unit="% of units" value={exact(share * 100.0)} commit={commit(|text| Ok(Decision::Target { class: None, share: Some(target(text)?) }))} />
            }
            if let Some(lead_time) = found.purchasing.assumed_lead_time() {
                <TextBox label="Lead time" unit="days" value={exact(lead_time)} commit={commit(|text| days(text).map(Decision::LeadTime))} />
            }
        </>
    }
}
