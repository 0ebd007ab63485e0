//! The Orders view: from a buyer's files to what to order today, with the evidence from their own past.

mod adjustments;
mod backtest;
mod change;
mod desk;
mod exceptions;
mod files;
mod item;
mod list;
mod planner;
mod send;
mod service;
mod start;
mod table;
mod terms;

use crate::state::store::{Action, View, use_store};
use crate::ui::{Icon, Shared, empty_state, running_card};
use crate::widgets::unfinished;
use desk::Desk;
use files::{Files, on_drop};
use planner::{Purpose, State, use_planner};
use start::Start;
use yew::prelude::*;

#[component]
pub fn OrdersView() -> Html {
    let (store, planner, files) = (use_store(), use_planner(), use_state(Files::default));
    let is_starting = store.is_choosing_sales || !store.scenario.has_history();
    let found = planner.found.clone().filter(|found| found.document == store.document);
    // Whether the answer is this scenario's, and whether the scenario has the answer's own levels.
    let (is_current, is_planned) =
        *use_memo((store.scenario.clone(), found.clone(), store.settings.seed), |(scenario, found, seed)| {
            let Some(found) = found.as_ref().filter(|found| found.seed == *seed) else { return (false, false) };
            let is_planned = found.planned.same_as(scenario) || found.planned.plans_like(scenario);
            (is_planned || found.asked == *scenario || found.asked.plans_like(scenario), is_planned)
        });
    let found = use_memo((store.scenario.clone(), found), |(scenario, found)| {
        found.as_ref().map(|found| found.settled(scenario).map_or(found.clone(), Shared::new))
    });
    let has_failed = matches!(&planner.state, State::Failed(asked, _) if *asked == store.scenario);
    // An update needs the last orders too, to ask whether they were placed.
    let is_wanted = !is_starting || files.update(&store.scenario);
    let is_due = store.view == View::Orders && is_wanted && !is_current && !has_failed && store.errors() == 0;
    use_effect_with((is_due, store.scenario.clone(), store.settings.seed), {
        let (planner, store) = (planner.clone(), store.clone());
        move |(is_due, scenario, _)| match is_due {
            true => planner.start(&store, scenario.clone(), Purpose::Show),
            // Undo has come back to the scenario that the answer is for.
            false if is_current && !is_starting && planner.is_busy() => planner.stop(),
            false => {}
        }
    });
    let update = {
        let (files, store) = (files.setter(), store.clone());
        Callback::from(move |chosen: Files| {
            files.set(chosen.updating(&store.scenario));
            store.dispatch(Action::ChooseSales(true));
        })
    };
    let (open, take) = (crate::widgets::transfer::opener(&store, None), update.clone());
    let ondrop = on_drop(Callback::from(move |dropped: Vec<web_sys::File>| match &dropped[..] {
        // One file may as well be a scenario. If it is sales, it is handed back.
        [only] => open.emit(only.clone()),
        _ => take.emit(Files::default().with_dropped(dropped)),
    }));
    let body = match (&planner.state, (*found).clone()) {
        _ if is_starting => Html::default(),
        _ if let Some(unfinished) = unfinished(&store) => unfinished,
        (State::Failed(_, cause), _) if has_failed => {
            empty_state(Icon::Alert, "The orders could not be worked out", cause, Html::default())
        }
        (_, Some(found)) => {
            let kept = (*files).clone();
            let choose_files = update.reform(move |keeps| if keeps { kept.clone() } else { Files::default() });
            html! { <Desk key={store.document} {found} planner={planner.clone()} {is_current} {is_planned} {choose_files} /> }
        }
        (_, None) => running_card("Forecasting, and testing on your past…", planner.done(), None),
    };
    html! {
        <>
            // Only hidden, so that the files are found as they were left.
            <div class="view" hidden={!is_starting}><Start planner={planner.clone()} {files} last_orders={(*found).clone().filter(|_| is_current && is_starting)} /></div>
            if !is_starting { <div class="page orders" {ondrop}>{body}</div> }
        </>
    }
}
