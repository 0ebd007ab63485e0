//! The two things that a buyer is asked: how long goods take, and what service is wanted.

use super::decisions::decide;
use super::found::Found;
use crate::state::store::StoreHandle;
use crate::ui::TextBox;
use echelon_buying::Decision;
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
