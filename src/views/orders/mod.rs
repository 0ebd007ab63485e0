//! The Orders view: from a buyer's files to what to order today, with the evidence from their own past.

mod answer;
mod backtest;
mod files;
mod item;
mod list;
mod planner;
mod start;
mod terms;

use crate::state::store::{View, use_store};
use crate::ui::{Icon, empty_state, running_card};
use crate::widgets::unfinished;
use answer::Answer;
use planner::{Purpose, State, use_planner};
use start::Start;
use yew::prelude::*;

#[component]
pub fn OrdersView() -> Html {
    let (store, planner) = (use_store(), use_planner());
    let is_starting = store.is_choosing_sales || !store.scenario.has_history();
    let found = planner.found.clone().filter(|found| found.document == store.document);
    let is_current =
        *use_memo((store.scenario.clone(), found.clone(), store.settings.seed), |(scenario, found, seed)| {
            found.as_ref().is_some_and(|found| {
                found.seed == *seed && (found.asked == *scenario || found.planned.same_as(scenario))
            })
        });
    let has_failed = matches!(&planner.state, State::Failed(asked, _) if *asked == store.scenario);
    let is_due = store.view == View::Orders && !is_starting && !is_current && !has_failed && store.errors() == 0;
    use_effect_with((is_due && !planner.is_busy(), store.scenario.clone()), {
        let (planner, store) = (planner.clone(), store.clone());
        move |(is_due, scenario)| {
            is_due.then(|| planner.start(&store, scenario.clone(), Purpose::Show)).unwrap_or_default()
        }
    });
    let body = match (&planner.state, found) {
        _ if is_starting => Html::default(),
        _ if let Some(unfinished) = unfinished(&store) => unfinished,
        (State::Failed(_, cause), _) if has_failed => {
            empty_state(Icon::Alert, "The orders could not be worked out", cause, Html::default())
        }
        (_, Some(found)) => html! { <Answer {found} planner={planner.clone()} {is_current} /> },
        (_, None) => running_card("Forecasting, and testing on your past…", planner.done(), None),
    };
    html! {
        <>
            // Only hidden, so that the files are found as they were left.
            <div class="view" hidden={!is_starting}><Start planner={planner.clone()} /></div>
            if !is_starting { <div class="page orders">{body}</div> }
        </>
    }
}
