//! What was learned: a recommendation, always marked as predicted or simulated, and what to try next.

use super::columns::readable;
use super::fit::{FitCards, adoption, rounds};
use crate::state::runs::Question;
use crate::state::store::{StoreHandle, on, use_store};
use crate::ui::{Icon, Shared, card, data_table, icon, standing_badge};
use crate::widgets::transfer::sheet_buttons;
use echelon_files::{Cell, Sheet};
use echelon_model::{Edit, History};
use echelon_study::Standing;
use echelon_study::format::{compact, exact, fixed, number, percent};
use echelon_study::surrogate::{Binding, Learned, Proposal};
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub asked: Question,
    pub learned: Shared<Learned>,
    pub seconds: f64,
    pub is_current: bool,
    /// The button that takes the results of the proposals back.
    pub more_results: Html,
}

#[component]
pub fn Answer(Props { asked, learned, seconds, is_current, more_results }: &Props) -> Html {
    let (store, proposal) = (use_store(), &learned.recommended);
    let columns = History::new(learned.inputs.clone(), String::new(), Vec::new());
    let policies =
        asked.scenario.as_ref().and_then(|_| Binding::new(&store.scenario, &columns).ok()?.policies(&proposal.inputs));
    let is_applied = policies.as_ref() == Some(&store.scenario.policies());
    let action = match policies.filter(|_| *is_current) {
        _ if is_applied => standing_badge(Standing::Met, "Applied"),
        Some(policies) => {
            let changes: Vec<_> = policies
                .into_iter()
                .zip(&store.scenario.stock)
                .map(|(policy, stock)| (policy, stock.opening))
                .collect();
            html! { <button class="large primary" onclick={on(&store, move || Edit::SetPolicies(changes.clone()).into())}>{"Apply"}</button> }
        }
        None => Html::default(),
    };
    let (tone, shape, basis) = match &proposal.simulated {
        Some(trial) if trial.shortfall(&learned.mins) == 0.0 => {
            ("good", Icon::Check, "The proposal was then run on the open network.")
        }
        Some(_) => (
            "bad",
            Icon::Alert,
            "The proposal was then run on the open network. Online rounds would teach the forests where they are wrong.",
        ),
        None => ("caution", Icon::Info, "This is a prediction, not a result: try the policy before you rely on it."),
    };
    let inputs = learned.inputs.iter().enumerate().map(|(input, name)| {
        let tried = learned.best_trial.iter().map(|trial| exact(trial.inputs[input]).into());
        [readable(name).into(), html! { <strong>{exact(proposal.inputs[input])}</strong> }]
            .into_iter()
            .chain(tried)
            .collect()
    });
    let input_headings = &["Input", "Recommended", "Best trial"][..2 + usize::from(learned.best_trial.is_some())];
    let (headings, mut results) = learned.comparison();
    results.iter_mut().for_each(|row| row[0] = readable(&row[0]));
    let is_stale = !is_current && !is_applied;
    html! {
        <>
            <section class="card verdict" data-seconds={seconds.to_string()}>
                <span class={classes!("verdict-icon", tone)}>{icon(shape)}</span>
                <div role="status">
                    <h2>{learned.headline()}</h2>
                    <p class="muted">{format!("Learned from {} trials in {} s. {basis}", number(learned.rows as f64), fixed(*seconds, 1))}</p>
                </div>
                {action}
                if is_stale { <p class="callout">{icon(Icon::Alert)}{"Out of date: the trials, the settings or the network have changed."}</p> }
                {for learned.warnings.iter().map(|warning| html! { <p class="callout">{icon(Icon::Info)}{warning}</p> })}
            </section>
            <div class={classes!("cards", is_stale.then_some("stale"))}>
                {card("", "Recommendation", "", data_table("Recommendation", input_headings, 1, inputs))}
                {card("", "What to expect", "", data_table("What to expect", &headings, 1, results.into_iter().map(|row| row.into_iter().map(Html::from).collect())))}
                {next_trials(&store, learned, more_results)}
                <FitCards learned={learned.clone()} />
                {adoption(learned)}
                {rounds(learned)}
            </div>
        </>
    }
}

fn next_trials(store: &StoreHandle, learned: &Shared<Learned>, more_results: &Html) -> Html {
    let results = |cost: f64, services: &[f64]| {
        [compact(cost)]
            .into_iter()
            .chain(services.iter().map(|&service| percent(service, 2)))
            .collect::<Vec<_>>()
            .join(" · ")
    };
    let is_simulated = learned.proposals.iter().any(|proposal| proposal.simulated.is_some());
    let row = |proposal: &Proposal| {
        let inputs = proposal.inputs.iter().map(|&value| exact(value)).collect::<Vec<_>>().join(" · ");
        let simulated = is_simulated.then(|| {
            proposal.simulated.as_ref().map_or("cannot run".into(), |trial| results(trial.cost, &trial.services))
        });
        let cells = [
            Some(inputs),
            Some(results(proposal.predicted_cost, &proposal.predicted_services)),
            simulated,
            Some(if proposal.is_far { "far" } else { "near" }.into()),
        ];
        cells.into_iter().flatten().map(Html::from).collect()
    };
    let headings: Vec<&str> = ["Inputs", "Predicted", "Simulated", "To the trials"]
        .into_iter()
        .filter(|&heading| is_simulated || heading != "Simulated")
        .collect();
    let table = data_table("Policies to try next", &headings, 1, learned.proposals.iter().map(row));
    let learned = learned.clone();
    let sheet = move || {
        let (headings, rows) = learned.next_trials();
        Sheet::new("Next trials", &headings, rows.into_iter().map(|row| row.into_iter().map(Cell::from).collect()))
    };
    card(
        "wide",
        "Policies to try next",
        "The answer of each search, with its cost and service. The export has blanks for their real results.",
        html! {
            <><div class="card-control">{sheet_buttons(store, "Next trials", std::rc::Rc::new(sheet))}{more_results.clone()}</div>{table}</>
        },
    )
}
