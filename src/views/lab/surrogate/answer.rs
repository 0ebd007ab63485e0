//! What was learned: a recommendation, always marked as predicted or simulated, and what to try next.

use super::columns::readable;
use super::fit::{FitCards, adoption, rounds};
use crate::state::runs::Question;
use crate::state::store::{StoreHandle, on, use_store};
use crate::ui::{Icon, Shared, card, data_table, icon, standing_badge};
use crate::widgets::transfer::sheet_buttons;
use crate::widgets::verdict::{apply_button, verdict_icon};
use echelon_files::{Cell, Sheet};
use echelon_study::Standing;
use echelon_study::format::{compact, exact, fixed, number, percent};
use echelon_study::surrogate::{Learned, Proposal};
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
    let (edit, standing) = (learned.edit(), Some(learned.standing()));
    let applied = use_memo(learned.clone(), |_| {
        let mut applied = asked.scenario.as_ref()?.bare();
        applied.apply(edit.as_ref()?).ok().map(|_| applied)
    });
    let is_applied = applied.as_ref().as_ref().is_some_and(|applied| *applied == store.scenario.bare());
    let action = match edit.filter(|_| *is_current) {
        _ if is_applied => standing_badge(Standing::Met, "Applied"),
        Some(edit) => {
            let label = if standing == Some(Standing::Missed) { "Apply anyway" } else { "Apply" };
            apply_button(label, standing, on(&store, move || edit.clone().into()))
        }
        None => Html::default(),
    };
    let basis = learned.explanation(asked.scenario.as_deref()).join(" ");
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
    let width = if headings.len() > 4 { "wide" } else { "" };
    let is_stale = !is_current && !is_applied;
    let (export_name, own) = (if is_stale { "Recommendation out of date" } else { "Recommendation" }, learned.clone());
    let sheet = move || {
        let (proposal, origin) =
            (&own.recommended, if own.recommended.simulated.is_some() { "Simulated" } else { "Predicted" });
        let (cost, services) = proposal
            .simulated
            .as_ref()
            .map_or((proposal.predicted_cost, &proposal.predicted_services), |trial| (trial.cost, &trial.services));
        let headings: Vec<&str> =
            own.inputs.iter().chain([&own.cost]).chain(&own.services).map(String::as_str).chain(["Results"]).collect();
        let values = proposal.inputs.iter().chain([&cost]).chain(services).map(|&value| Cell::from(value));
        Sheet::new("Recommendation", &headings, [values.chain([origin.into()]).collect()])
    };
    html! {
        <>
            <section class="card verdict" data-seconds={seconds.to_string()}>
                {verdict_icon(standing)}
                <div role="status">
                    <h2>{learned.headline()}</h2>
                    <p class="muted">{format!("{basis} Learned from {} trials in {} s.", number(learned.rows as f64), fixed(*seconds, 1))}</p>
                </div>
                {action}
                if is_stale { <p class="callout">{icon(Icon::Alert)}{"Out of date: the trials, the settings or the network have changed."}</p> }
                {for learned.warnings.iter().map(|warning| html! { <p class="callout">{icon(Icon::Info)}{warning}</p> })}
            </section>
            <div class={classes!("cards", is_stale.then_some("stale"))}>
                {card(width, "What to expect", "", data_table("What to expect", &headings, 1, results.into_iter().map(|row| row.into_iter().map(Html::from).collect())))}
                {card(width, "Recommendation", "", html! { <><div class="card-control">{sheet_buttons(&store, export_name, std::rc::Rc::new(sheet))}</div>{data_table("Recommendation", input_headings, 1, inputs)}</> })}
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
        "The answer of each search, with its inputs in the order above, and its cost and service. The export has blanks for their real results.",
        html! {
            <><div class="card-control">{sheet_buttons(store, "Next trials", std::rc::Rc::new(sheet))}{more_results.clone()}</div>{table}</>
        },
    )
}
