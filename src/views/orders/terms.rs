//! The two things that a buyer is asked: how long goods take, and what service is wanted.

use crate::state::store::{Action, StoreHandle};
use crate::ui::TextBox;
use echelon_model::number::{self, Decimal};
use echelon_model::{Edit, Place, Table};
use echelon_study::format::exact;
use yew::prelude::*;

/// From what is typed to the edit that it means.
type Reader = dyn Fn(&str) -> Result<Edit, String>;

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
pub fn boxes(store: &StoreHandle) -> Html {
    let scenario = &store.scenario;
    let commit = |edit: Box<Reader>| {
        let store = store.dispatcher();
        move |text: String| edit(&text).map(|edit| store.dispatch(Action::Adjust(vec![edit], true)))
    };
    let shared = scenario.targets.iter().position(|target| target.is_for_all());
    let lead_time =
        scenario.lanes_with_assumed_lead_time().first().and_then(|&row| scenario.lanes[row].lead_time.as_ref());
    let set_target = |row| {
        move |text: &str| Ok(Edit::Set { place: Place::cell(Table::Targets, row, "min"), value: target(text)?.into() })
    };
    html! {
        <>
            if let Some(row) = shared {
                <TextBox label="Target" unit="% of units" value={exact(scenario.targets[row].min * 100.0)} commit={commit(Box::new(set_target(row)))} />
            }
            if let Some(lead_time) = lead_time {
                <TextBox label="Lead time" unit="days" value={exact(lead_time.mean())} commit={commit(Box::new(|text| days(text).map(Edit::AssumeLeadTime)))} />
            }
        </>
    }
}
