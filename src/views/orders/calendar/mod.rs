//! The buyer's calendar: planned prices and promotions, holidays, and seasons.

mod entries;
mod entry_form;
mod holidays;
mod seasons;

use crate::platform::protocol::{FileRequest, Reply, write_scenario};
use crate::platform::{NO_ANSWER, ask_reader};
use crate::state::found::Found;
use crate::state::store::{Action, StoreHandle, use_store};
use crate::ui::{FilePicker, Icon, Shared, TABLES, card, empty_state, sentences};
use crate::widgets::warning;
use echelon_buying::Decision;
use echelon_model::format::list_of;
use echelon_model::{Adjustment, Period};
use echelon_study::format::count;
use entry_form::EntryForm;
use holidays::Holidays;
use seasons::Seasons;
use std::collections::BTreeSet;
use yew::prelude::*;

const INVITATION: &str =
    "Enter your planned prices, promotions and events. Their lifts are learned from your past ones.";
const WITHOUT_DRIVERS: &str = "Your sales have no column of prices or promotions. Enter past promotions here too, and the forecasts learn from them.";

#[derive(PartialEq, Properties)]
pub struct Props {
    pub found: Shared<Found>,
}

async fn import(file: &web_sys::File, found: &Found) -> Result<Vec<Action>, String> {
    let mut plan = found.purchasing.facts().with_drivers().map_err(|error| error.to_string())?;
    plan.adjustments.clone_from(&found.purchasing.decisions().adjustments);
    let Reply::Calendar { entries, replaced, doubts } =
        ask_reader(&FileRequest::ReadCalendar(write_scenario(&plan)), &[Some(file)]).await?
    else {
        return Err(NO_ANSWER.into());
    };
    let entries: Vec<Adjustment> = serde_json::from_str(&entries).map_err(|error| error.to_string())?;
    let done = format!("The calendar has {} of {}.", count(entries.len(), "line"), file.name());
    let subjects: BTreeSet<String> = replaced.iter().map(|&row| entries::subject(&plan.adjustments[row])).collect();
    let subjects: Vec<String> = subjects.into_iter().collect();
    let gone = (!subjects.is_empty()).then(|| {
        let subjects = list_of(subjects.len(), |nth| subjects[nth].clone());
        format!("They replace the earlier entries on their dates, for {subjects}. Undo brings those back.")
    });
    let notice = [done].into_iter().chain(gone).chain(doubts).collect::<Vec<_>>().join("\n");
    Ok(vec![
        Action::Decide(vec![Decision::Withdraw(replaced), Decision::Adjust(entries)]),
        Action::Notify(Some(notice)),
    ])
}

fn importer(store: &StoreHandle, found: &Shared<Found>) -> Callback<web_sys::File> {
    let (store, found) = (store.dispatcher(), found.clone());
    Callback::from(move |file: web_sys::File| {
        let (store, found) = (store.clone(), found.clone());
        wasm_bindgen_futures::spawn_local(async move {
            let refusal = |cause| {
                vec![Action::Notify(Some(format!(
                    "{} could not be read, and nothing was changed.\n{cause}",
                    file.name()
                )))]
            };
            import(&file, &found).await.unwrap_or_else(refusal).into_iter().for_each(|action| store.dispatch(action));
        });
    })
}

#[component]
pub fn Calendar(Props { found }: &Props) -> Html {
    let (store, pages) = (use_store(), use_state_eq(|| 1));
    let replenishment = found.replenishment();
    let (report, Some(today)) = (&replenishment.calendar, replenishment.today) else {
        return empty_state(Icon::Table, "A calendar needs dates", "These sales have none.", Html::default());
    };
    let (coming, past) = entries::tables(&store, found, today, &pages);
    let about = match found.outline().period {
        Period::Day => INVITATION.into(),
        period => format!("{INVITATION} Figures are for each whole {} that an entry touches.", period.key()),
    };
    html! {
        <div class="cards calendar">
            {card("wide", "What is coming", &about, html! {
                <>
                    <div class="card-control"><FilePicker label="Import a calendar" accept={TABLES} pick={importer(&store, found)} /></div>
                    {for report.warnings.iter().map(|text| warning(text))}
                    <EntryForm found={found.clone()} />
                    {coming.unwrap_or_else(|| html! { <p class="placeholder">{"Nothing is planned."}</p> })}
                </>
            })}
            {for past.map(|table| card("wide", "What it brought", "Against what was forecast on the day before it began.", table))}
            {card("", "What the forecasts have learned", "", if report.remarks.is_empty() { html! { <p class="muted">{WITHOUT_DRIVERS}</p> } } else { sentences(&report.remarks) })}
            <Holidays found={found.clone()} />
            <Seasons found={found.clone()} />
        </div>
    }
}
