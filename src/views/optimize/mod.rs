//! The Optimize view: the settings, a search as it runs, and the recommendation with its evidence.

mod answer;
mod plan;
mod policies;
mod ranking;
mod running;
mod setup;
mod tradeoff;

use crate::state::optimization::Phase;
use crate::state::runs::Optimizer;
use crate::state::store::{Goal, use_store};
use crate::ui::{Icon, empty_state};
use crate::widgets::{OptimizeButton, unfinished};
use answer::Answer;
use plan::PlanView;
use running::Running;
use setup::Setup;
use tradeoff::TradeoffView;
use yew::prelude::*;

#[component]
pub fn OptimizeView() -> Html {
    let (store, optimizer) = (use_store(), use_context::<Optimizer>().expect("the app provides it"));
    let run = optimizer.run.as_ref().filter(|run| run.document == store.document);
    let outcome = match run.map(|run| (run.clone(), run.phase.clone())) {
        _ if store.goal() == Goal::Plan => unfinished(&store).unwrap_or_else(|| html! { <PlanView /> }),
        _ if store.goal() == Goal::Curve => unfinished(&store).unwrap_or_else(|| html! { <TradeoffView /> }),
        Some((run, Phase::Running | Phase::Checking)) => html! { <Running {run} /> },
        Some((run, Phase::Done(recommendation))) => html! { <Answer {run} {recommendation} /> },
        Some((_, Phase::Failed(cause))) => empty_state(Icon::Alert, "The search could not run", &cause, html! { <OptimizeButton label="Try again" /> }),
        None => unfinished(&store).unwrap_or_else(|| {
            let text = "Echelon tries thousands of reorder points and order sizes, then checks the best on fresh random numbers. Nothing changes until you apply it.";
            empty_state(Icon::Spark, "Find the cheapest way to meet your targets", text, html! { <OptimizeButton label="Start the search" /> })
        }),
    };
    html! { <div class="page optimize"><div class="outcome">{outcome}</div><Setup /></div> }
}
