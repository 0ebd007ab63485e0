//! The What if view: variants side by side, sweeps, what matters most, and the stress test.

mod comparison;
mod input;
mod probes;
mod sweep;
mod variants;

use crate::engine::{Outcome, use_study};
use crate::results::unfinished;
use crate::store::{View, use_store};
use crate::transfer::export_buttons;
use crate::ui::{Icon, Select, card, empty_state, icon, running_card, segmented};
use crate::worker::protocol::Task;
use comparison::ComparisonCards;
use echelon_export::Finding;
use echelon_study::optimize::Effort;
use echelon_study::what_if::Options;
use gloo::timers::callback::Timeout;
use std::rc::Rc;
use yew::prelude::*;

#[derive(Clone, Copy, PartialEq)]
enum Question {
    Compare,
    Sweep,
    Tornado,
    Stress,
}

#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Cost,
    Profit,
    Service,
}

const QUESTIONS: [(Question, &str); 4] = [
    (Question::Compare, "Compare"),
    (Question::Sweep, "Sweep"),
    (Question::Tornado, "What matters"),
    (Question::Stress, "Stress test"),
];
const CHANGES: [f64; 4] = [0.05, 0.1, 0.2, 0.5];
const OUTAGES: [u32; 5] = [3, 7, 14, 30, 60];

/// Each answer follows the scenario and the settings by itself, while the view is shown.
#[component]
pub fn WhatIfView() -> Html {
    let (store, study) = (use_store(), use_study());
    let (question, measure) = (use_state_eq(|| Question::Compare), use_state_eq(|| Measure::Cost));
    let (optimizes, change, outage) = (use_state_eq(|| false), use_state_eq(|| 2), use_state_eq(|| 2));
    let (axes, attempt) = (use_state_eq(sweep::first_axes), use_state_eq(|| 0));
    let mut options = Options::default();
    (options.seed, options.replications) = (store.settings.seed, store.settings.replications);
    let task = match *question {
        Question::Compare => {
            options.optimize = optimizes.then_some(Effort::Quick);
            (!store.scenario.variants.is_empty()).then_some(Task::Compare(options))
        }
        Question::Sweep => Some(Task::Sweep(axes.iter().map(sweep::Range::axis).collect(), options)),
        Question::Tornado => Some(Task::Tornado(CHANGES[*change], options)),
        Question::Stress => Some(Task::StressTest(OUTAGES[*outage], options)),
    };
    let wanted = task.clone().filter(|_| store.view == View::WhatIf && store.is_valid());
    use_effect_with((wanted, store.scenario.clone(), *attempt), {
        let (study, store) = (study.clone(), store.clone());
        move |(wanted, scenario, _)| {
            let is_known = study.run.as_ref().is_some_and(|(asked, outcome)| {
                Some(&asked.task) == wanted.as_ref()
                    && asked.scenario == *scenario
                    && !matches!(outcome, Outcome::Failed(_))
            });
            if wanted.is_none() && study.is_busy() {
                study.stop();
            }
            let timer =
                wanted.clone().filter(|_| !is_known).map(|task| Timeout::new(100, move || study.start(&store, task)));
            move || drop(timer)
        }
    });
    if store.view != View::WhatIf {
        return Html::default();
    }
    if store.is_plant() {
        return empty_state(
            Icon::Chart,
            "What if is for networks",
            "For a plant, change its tables and draw the curve again.",
            Html::default(),
        );
    }
    if let Some(unfinished) = unfinished(&store) {
        return unfinished;
    }

    let mut measures = vec![(Measure::Cost, "Cost"), (Measure::Profit, "Profit"), (Measure::Service, "Units filled")];
    measures.retain(|choice| choice.0 != Measure::Profit || store.scenario.has_prices());
    let measure_choice = segmented(
        "Show",
        &measures,
        *measure,
        Callback::from({
            let measure = measure.setter();
            move |new| measure.set(new)
        }),
    );
    let again = {
        let attempt = attempt.clone();
        html! { <button onclick={move |_| attempt.set(*attempt + 1)}>{"Run it"}</button> }
    };
    let outcome = match study.run.clone().filter(|(asked, _)| Some(&asked.task) == task.as_ref()) {
        _ if task.is_none() => variants::invitation(&store),
        None => empty_state(Icon::Chart, "Not run yet", "It starts by itself after any change.", again),
        Some((_, Outcome::Failed(cause))) => html! { <p class="callout" role="alert">{icon(Icon::Alert)}{cause}</p> },
        Some((asked, Outcome::Found(finding, _))) => {
            let found = finding.clone();
            let exports = export_buttons(
                &store,
                QUESTIONS[*question as usize].1,
                &asked.scenario,
                asked.seed,
                Rc::new(move || (*found).clone()),
            );
            let controls = html! { <div class="card-control">{measure_choice}{exports.clone()}</div> };
            let body = match &*finding {
                Finding::Sweep(found) => sweep::card(found, &asked.scenario, *measure, controls),
                Finding::Tornado(found) => probes::tornado(found, &asked.scenario, *measure, controls),
                Finding::StressTest(found) => probes::stress_test(&store, found, exports),
                _ => {
                    html! { <ComparisonCards finding={finding.clone()} scenario={asked.scenario.clone()} {exports} /> }
                }
            };
            html! { <div class={classes!("outcome", "found", (asked.scenario != store.scenario).then_some("stale"))}>{body}</div> }
        }
        Some((_, running)) => {
            let study = study.clone();
            running_card(
                "Simulating…",
                if let Outcome::Running(done) = running { done } else { 1.0 },
                Some(Callback::from(move |_| study.stop())),
            )
        }
    };
    let choice = |label: &'static str, help: &'static str, options: Vec<String>, state: &UseStateHandle<usize>| {
        let setter = state.setter();
        html! { <Select {label} {help} {options} chosen={**state} choose={move |index| setter.set(index)} /> }
    };
    let setup = match *question {
        Question::Compare => card(
            "setup",
            "Variants",
            "Each is a list of edits, so it follows the scenario.",
            html! {
                <>
                    <variants::Variants />
                    <Select label="Policies" help="Optimizing shows each case at its best, and takes a few seconds." chosen={usize::from(*optimizes)}
                        options={vec!["As they are".to_owned(), "Optimized for each case".to_owned()]} choose={move |index| optimizes.set(index == 1)} />
                </>
            },
        ),
        Question::Sweep => {
            card("setup", "Inputs", "One gives a curve, and two a heat map.", sweep::setup(&store.scenario, &axes))
        }
        Question::Tornado => card(
            "setup",
            "What matters",
            "",
            choice(
                "Move each input by",
                "Everywhere at once, with the policies as they are.",
                CHANGES.map(echelon_study::format::target).to_vec(),
                &change,
            ),
        ),
        Question::Stress => card(
            "setup",
            "Stress test",
            "",
            choice(
                "Each site is down for",
                "It ships and sells nothing meanwhile. Backup lanes take over.",
                OUTAGES.map(|days| format!("{days} days")).to_vec(),
                &outage,
            ),
        ),
    };
    html! {
        <div class="page optimize what-if">
            <div class="questions">{segmented("Question", &QUESTIONS, *question, Callback::from(move |new| question.set(new)))}</div>
            <div class="outcome">{outcome}</div>
            {setup}
        </div>
    }
}
