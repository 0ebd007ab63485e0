//! The parts that every answer's card has.

use crate::state::runs::Assessed;
use crate::ui::{Icon, icon};
use echelon_model::Scenario;
use echelon_study::Standing;
use echelon_study::advice::Caution;
use yew::prelude::*;

/// `None` while the answer is being checked.
pub fn verdict_icon(standing: Option<Standing>) -> Html {
    let (tone, shape) = match standing {
        Some(Standing::Met) => ("good", Icon::Check),
        Some(Standing::Close) => ("caution", Icon::Info),
        Some(Standing::Missed) => ("bad", Icon::Alert),
        None => ("waiting", Icon::Spark),
    };
    html! { <span class={classes!("verdict-icon", tone)}>{icon(shape)}</span> }
}

pub fn cautions(cautions: &[Caution]) -> Html {
    cautions.iter().map(|caution| html! { <p class="callout">{icon(Icon::Info)}{&caution.message}</p> }).collect()
}

/// The main button only for an answer with a tick.
pub fn apply_button(label: &'static str, standing: Option<Standing>, onclick: Callback<MouseEvent>) -> Html {
    html! { <button class={classes!("large", (standing == Some(Standing::Met)).then_some("primary"))} {onclick}>{label}</button> }
}

/// How an answer compares with the scenario, and then its cautions.
pub fn comparison(assessed: &Assessed, scenario: &Scenario) -> (Html, Html) {
    match assessed {
        Assessed::Waiting => (html! { <p class="muted">{"Comparing it with the scenario…"}</p> }, Html::default()),
        Assessed::Failed(cause) => {
            (html! { <p>{format!("It could not be compared with the scenario. {cause}")}</p> }, Html::default())
        }
        Assessed::Done(found) => {
            let text = html! { <p class="compared"><strong>{found.headline(scenario)}{". "}</strong>{found.explanation().join(" ")}</p> };
            (text, cautions(&found.cautions))
        }
    }
}

pub fn out_of_date() -> Html {
    html! { <p class="callout">{icon(Icon::Alert)}{echelon_export::OUT_OF_DATE}</p> }
}

/// For a search that was stopped before it had an answer.
pub fn stopped(again: Html) -> Html {
    crate::ui::empty_state(
        Icon::Pause,
        "Stopped",
        "The search ended before it had an answer. Nothing was changed.",
        again,
    )
}
