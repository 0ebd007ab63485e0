//! The What if view: changes to a buyer's plan, variants side by side, sweeps, what matters most, the stress test, and
//! where warehouses should be.

mod comparison;
mod input;
mod plan;
mod probes;
mod sweep;
mod variants;
mod warehouses;

use crate::state::found::Found;
use crate::state::inquiry::{CHANGES, Inquiry, Measure, OUTAGES, Question};
use crate::state::runs::{Outcome, use_study};
use crate::state::store::{Action, StoreHandle, View, use_store};
use crate::ui::{Icon, Select, Shared, card, empty_state, icon, running_card, segmented};
use crate::widgets::transfer::export_buttons;
use crate::widgets::{place_warehouses, unfinished, warning};
use comparison::ComparisonCards;
use echelon_export::Finding;
use gloo::timers::callback::Timeout;
use std::rc::Rc;
use yew::prelude::*;

const QUESTIONS: [(Question, &str); 6] = [
    (Question::Plan, "Your plan"),
    (Question::Compare, "Compare"),
    (Question::Sweep, "Sweep"),
    (Question::Tornado, "What matters"),
    (Question::Stress, "Stress test"),
    (Question::Warehouses, "Warehouses"),
];

#[derive(PartialEq, Properties)]
pub struct Props {
    /// Of a plan from sales.
    pub found: Option<Shared<Found>>,
}

/// Each answer follows the scenario and the settings by itself, while the view is shown.
#[component]
pub fn WhatIfView(Props { found }: &Props) -> Html {
    let (store, study) = (use_store(), use_study());
    let (inquiry, attempt) = (inquiry_of(&store), use_state_eq(|| 0));
    let has_nothing_to_compare = inquiry.question == Question::Compare && store.scenario.variants.is_empty();
    let task = (!has_nothing_to_compare).then(|| inquiry.task(store.settings));
    // Customers alone are enough to place warehouses.
    let is_siting = inquiry.question == Question::Warehouses && !store.is_plant();
    // The customers of a plan that was made from sales files are no sites with demand.
    let is_of_sales = is_siting && store.purchasing().is_some() && warehouses::has_only_shops(&store.scenario);
    let is_studied = store.view == View::WhatIf && !store.is_on_desk() && !is_of_sales;
    let wanted = task.clone().filter(|_| is_studied && (is_siting || store.is_valid()));
    use_effect_with((wanted, store.scenario.clone(), *attempt), {
        let (study, store) = (study.clone(), store.clone());
        move |(wanted, scenario, _)| {
            let is_known = study.run.as_ref().is_some_and(|(asked, outcome)| {
                Some(&asked.task) == wanted.as_ref()
                    && asked.scenario == *scenario
                    && !matches!(outcome, Outcome::Failed(_) | Outcome::Stopped)
            });
            if wanted.is_none() && study.is_busy() {
                study.clear();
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
    let questions = &QUESTIONS[usize::from(store.purchasing().is_none())..];
    let page = |body: Html| {
        let choice =
            segmented("Question", questions, inquiry.question, ask(&store, |inquiry, new| inquiry.question = new));
        html! { <div class="page optimize what-if"><div class="questions">{choice}</div>{body}</div> }
    };
    if store.is_on_desk() {
        return page(html! { <plan::PlanChanges found={found.clone()} /> });
    }
    if is_of_sales {
        return page(warehouses::from_sales(&store));
    }
    if let Some(unfinished) = unfinished(&store).filter(|_| !is_siting) {
        return unfinished;
    }

    let mut measures = vec![(Measure::Cost, "Cost"), (Measure::Profit, "Profit"), (Measure::Service, "Units filled")];
    measures.retain(|choice| choice.0 != Measure::Profit || store.scenario.has_prices());
    let measure = measures.iter().map(|choice| choice.0).find(|&own| own == inquiry.measure).unwrap_or(Measure::Cost);
    let measure_choice = segmented("Show", &measures, measure, ask(&store, |inquiry, new| inquiry.measure = new));
    let again = {
        let attempt = attempt.clone();
        html! { <button onclick={move |_| attempt.set(*attempt + 1)}>{"Run it"}</button> }
    };
    let outcome = match study.run.clone().filter(|(asked, _)| Some(&asked.task) == task.as_ref()) {
        _ if task.is_none() => variants::invitation(&store),
        None => empty_state(Icon::Chart, "Not run yet", "It starts by itself after any change.", again),
        Some((_, Outcome::Stopped)) => crate::widgets::verdict::stopped(again),
        Some((_, Outcome::Failed(cause))) => html! { <p class="callout" role="alert">{icon(Icon::Alert)}{cause}</p> },
        Some((asked, Outcome::Found(finding, _))) => {
            let found = finding.clone();
            let exports = export_buttons(
                &store,
                QUESTIONS.iter().find(|own| own.0 == inquiry.question).map_or("", |own| own.1),
                &asked.scenario,
                asked.seed,
                Rc::new(move || (*found).clone()),
            );
            let controls = html! { <div class="card-control">{measure_choice}{exports.clone()}</div> };
            let body = match &*finding {
                Finding::Sweep(found) => sweep::card(found, &asked.scenario, measure, controls),
                Finding::Tornado(found) => probes::tornado(found, &asked.scenario, measure, controls),
                Finding::StressTest(found) => probes::stress_test(&store, found, exports),
                Finding::Locations(_) => {
                    let choose = ask(&store, |inquiry, new| inquiry.warehouses = new);
                    html! { <warehouses::LayoutCards finding={finding.clone()} scenario={asked.scenario.clone()} chosen={inquiry.warehouses} {choose} /> }
                }
                _ => {
                    html! { <ComparisonCards finding={finding.clone()} scenario={asked.scenario.clone()} {exports} /> }
                }
            };
            let made_up = asked
                .scenario
                .has_placeholder_costs()
                .then(|| warning("Some costs of stock are still placeholders, so sums of money here mean little."));
            html! { <div class={classes!("outcome", "found", (asked.scenario != store.scenario).then_some("stale"))}>{made_up}{body}</div> }
        }
        Some((_, running)) => {
            let (study, workers) = (study.clone(), store.settings.workers);
            running_card(
                if is_siting { "Placing warehouses…" } else { "Simulating…" },
                if let Outcome::Running(done) = running { done } else { 1.0 },
                Some(Callback::from(move |_| study.stop(workers))),
            )
        }
    };
    let setup = match inquiry.question {
        Question::Compare | Question::Plan => card(
            "setup",
            "Variants",
            "A variant is a list of edits, so it keeps up with changes to the scenario.",
            html! {
                <>
                    <variants::Variants />
                    <Select label="Policies" help="Optimizing shows each case at its best, and takes a few seconds." chosen={usize::from(inquiry.optimize)}
                        options={vec!["As they are".to_owned(), "Optimized for each case".to_owned()]} choose={ask(&store, |inquiry, index: usize| inquiry.optimize = index == 1)} />
                </>
            },
        ),
        Question::Sweep => card(
            "setup",
            "Inputs",
            "Varying one input gives a curve, and two give a heat map.",
            sweep::setup(&store.scenario, &inquiry.axes, &ask(&store, |inquiry, axes| inquiry.axes = axes)),
        ),
        Question::Tornado => card(
            "setup",
            "What matters",
            "",
            html! {
                <Select label="Move each input by" help="Each input changes at all sites at once. The policies stay as they are."
                    options={CHANGES.map(echelon_study::format::target).to_vec()} chosen={CHANGES.partition_point(|&change| change < inquiry.change)}
                    choose={ask(&store, |inquiry, index: usize| inquiry.change = CHANGES[index])} />
            },
        ),
        Question::Warehouses => {
            let ask = ask(&store, |inquiry, sites| (inquiry.sites, inquiry.warehouses) = (sites, None));
            warehouses::setup(&store, inquiry.sites, ask)
        }
        Question::Stress => card(
            "setup",
            "Stress test",
            "",
            html! {
                <Select label="Each site is down for" help="It ships and sells nothing meanwhile. Backup routes take over."
                    options={OUTAGES.map(|days| format!("{days} days")).to_vec()} chosen={OUTAGES.partition_point(|&days| days < inquiry.outage)}
                    choose={ask(&store, |inquiry, index: usize| inquiry.outage = OUTAGES[index])} />
            },
        ),
    };
    page(html! { <><div class="outcome">{outcome}</div>{setup}</> })
}

/// A list of customers without a warehouse has only one question to ask.
fn inquiry_of(store: &StoreHandle) -> Inquiry {
    match store.inquiry.is_none() && store.purchasing().is_none() && place_warehouses(store).is_some() {
        true => Inquiry { question: Question::Warehouses, ..store.inquiry() },
        false => store.inquiry(),
    }
}

/// A callback that changes one part of the inquiry.
fn ask<T: 'static>(store: &StoreHandle, change: fn(&mut Inquiry, T)) -> Callback<T> {
    let store = store.clone();
    Callback::from(move |new| {
        let mut inquiry = inquiry_of(&store);
        change(&mut inquiry, new);
        store.dispatch(Action::Inquire(inquiry));
    })
}
