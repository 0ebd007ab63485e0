//! The Orders view: from a buyer's files to what to order today, with the evidence from their own past.

mod adjustments;
mod answers;
mod arrivals;
mod backtest;
mod book;
mod calendar;
mod cells;
mod change;
mod currencies;
mod decisions;
mod desk;
mod documents;
mod drafts;
mod erp_choice;
mod erp_rules;
mod exceptions;
mod files;
mod item;
mod kits;
mod live_score;
mod seasonal_buy;
mod service;
mod slots;
mod split;
mod start;
mod suppliers;
mod table;
mod terms;
mod verdict;

use crate::state::found::Found;
use crate::state::runs::OrderPlanner;
use crate::state::store::{Action, View, on, use_store};
use crate::ui::{Icon, Shared, empty_state, on_drop, running_card};
use desk::Desk;
use files::Files;
use start::Start;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    /// The order list once there is one, or why it cannot be read.
    pub listed: Result<Option<Shared<Found>>, String>,
}

#[component]
pub fn OrdersView(Props { listed: found }: &Props) -> Html {
    let (store, files) = (use_store(), use_state(Files::default));
    let planner = use_context::<OrderPlanner>().expect("the app provides it");
    let (open, seed) = (store.purchasing(), store.settings.seed);
    let is_recording = store.recording.is_some() && store.work().purchasing().is_some();
    let is_starting = store.is_choosing_sales || (open.is_none() && !is_recording);
    let failure = found.as_ref().err().map(String::as_str).or_else(|| planner.failure(open?.inputs(seed)));
    let found = found.clone().unwrap_or_default();
    // Files are kept for another look, but only Update makes them newer files for the open scenario.
    use_effect_with(is_starting, {
        let files = files.clone();
        move |&is_starting| {
            if !is_starting && files.choices.updates {
                let mut kept = (*files).clone();
                kept.choices.updates = false;
                files.set(kept);
            }
        }
    });
    let update = {
        let (files, store) = (files.setter(), store.clone());
        Callback::from(move |chosen: Files| {
            files.set(chosen.updating(&store.content));
            store.dispatch(Action::ChooseSales(true));
        })
    };
    let ondrop = on_drop(crate::widgets::transfer::opener_of_all(&store));
    let body = match (failure, found.clone()) {
        _ if is_starting => Html::default(),
        _ if is_recording => empty_state(
            Icon::Copy,
            "You are editing a variant",
            "The orders are those of the scenario itself. Finish or discard the variant to see them.",
            Html::default(),
        ),
        (Some(cause), _) => empty_state(
            Icon::Alert,
            "The orders could not be worked out",
            cause,
            html! {
                <div class="choices">
                    if store.can_undo() { <button onclick={on(&store, || Action::Undo)}>{"Undo the last change"}</button> }
                    <button onclick={on(&store, || Action::Show(View::Network))}>{"Go to the network"}</button>
                </div>
            },
        ),
        (_, Some(found)) => {
            let kept = (*files).clone();
            let choose_files = update.reform(move |keeps| if keeps { kept.clone() } else { Files::default() });
            html! { <Desk key={store.document} {found} done={planner.done()} {choose_files} update={update.clone()} /> }
        }
        (_, None) => running_card("Forecasting, and testing on your past…", planner.done(), None),
    };
    // An update asks about the drafts that were never sent.
    let last_orders = found.filter(|found| is_starting && found.purchasing.is_planned(seed));
    html! {
        <>
            // Only hidden, so that the files are found as they were left.
            <div class="view" hidden={!is_starting}><Start planner={planner.clone()} {files} {last_orders} is_shown={is_starting} /></div>
            if !is_starting { <div class="page orders" {ondrop}>{body}</div> }
        </>
    }
}
