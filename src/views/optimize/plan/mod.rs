//! An action plan in the Optimize view: numbered steps, their waterfall, and what may be done.

mod matrix;
mod setup;

pub use setup::{advanced, setup};

use crate::state::runs::{Asked, Outcome, use_searches};
use crate::state::store::{Action, on, use_store};
use crate::ui::chart::{Axis, Chart, Ink, Plot, Span, Spans};
use crate::ui::{Icon, Shared, card, empty_state, icon, running_card, standing_badge};
use crate::widgets::OptimizeButton;
use crate::widgets::transfer::export_buttons;
use crate::widgets::verdict::{apply_button, cautions, out_of_date, stopped, verdict_icon};
use echelon_export::Finding;
use echelon_model::{Edit, Objective, Patch, Scenario, Table, patch};
use echelon_study::format::{amount, compact, fixed};
use echelon_study::plan::{ActionPlan, Step};
use echelon_study::{Estimate, Report, Standing};
use matrix::Matrix;
use std::rc::Rc;
use yew::prelude::*;

#[component]
pub fn PlanView() -> Html {
    let (store, planner) = (use_store(), use_searches().planner);
    let outcome = match planner.run.filter(|(asked, _)| asked.document == store.document) {
        Some((_, Outcome::Running(done))) => running_card("Trying plans…", done, None),
        Some((asked, Outcome::Found(finding, seconds))) => html! { <Steps {asked} {finding} {seconds} /> },
        Some((_, Outcome::Stopped)) => stopped(html! { <OptimizeButton label="Find a plan" /> }),
        Some((_, Outcome::Failed(cause))) => {
            empty_state(Icon::Alert, "There is no plan", &cause, html! { <OptimizeButton label="Try again" /> })
        }
        _ => {
            let text = "Nobody can change everything at once. Echelon finds the few moves that save most while keeping your targets, and puts them in order.";
            empty_state(Icon::Spark, "Find the best moves", text, html! { <OptimizeButton label="Find a plan" /> })
        }
    };
    html! { <>{outcome}<Matrix /></> }
}

#[derive(PartialEq, Properties)]
struct Props {
    asked: Asked,
    finding: Shared<Finding>,
    seconds: f64,
}

fn waterfall(plan: &ActionPlan, scenario: &Scenario) -> Plot {
    let (title, sign, start) = match scenario.objective {
        Objective::Profit => ("Profit", 1.0, plan.before.profit.mean),
        Objective::Cost => ("Total cost", -1.0, plan.before.cost.total.mean),
    };
    let total = |label: &str, value: f64| Span {
        label: label.into(),
        tick: Some(value),
        note: compact(value),
        values: vec![value],
        ..Span::default()
    };
    let (mut rows, mut now) = (vec![total("Now", start)], start);
    for (step, number) in plan.steps.iter().zip(1..) {
        let (before, ink) = (now, if step.saving.mean >= 0.0 { Ink::Good } else { Ink::Bad });
        now += sign * step.saving.mean;
        let note = format!("{}{}", if now > before { "+" } else { "" }, compact(now - before));
        rows.push(Span {
            label: format!("Step {number}"),
            bars: vec![(before, now, ink)],
            note,
            values: vec![now],
            ..Span::default()
        });
    }
    rows.push(total("After", now));
    let axis = Axis::number(title, &scenario.currency);
    Plot::Spans(Spans { heading: "After", columns: vec![axis.title.clone()], axis, keys: Vec::new(), rows })
}

/// By the measure that the targets name.
fn service(report: &Report) -> Html {
    match report.standing() {
        Some(worst) => {
            html! { <>{standing_badge(worst, &report.service_in_words())}{for report.tightest_target().map(|own| html! { <span>{own}</span> })}</> }
        }
        None => html! { <span>{report.service_in_words()}</span> },
    }
}

/// The rows of each variant that starts with these edits, whatever its name.
fn keeping(scenario: &Scenario, edits: &[Patch]) -> Vec<Vec<usize>> {
    let patches = &scenario.variants;
    let rows_of = |name: &str| (0..patches.len()).filter(|&row| patches[row].name == name).collect::<Vec<_>>();
    let is_alike = |(edit, &row): (&Patch, &usize)| edit.clone().named(&patches[row].name) == patches[row];
    let variants = patch::names(patches).into_iter().map(rows_of);
    variants.filter(|rows| rows.len() >= edits.len() && edits.iter().zip(rows).all(is_alike)).collect()
}

#[component]
fn Steps(Props { asked, finding, seconds }: &Props) -> Html {
    let store = use_store();
    let Finding::ActionPlan(plan) = &**finding else { unreachable!("the planner finds only plans") };
    let states = use_memo(finding.clone(), |_| {
        (0..=plan.steps.len()).map(|count| asked.scenario.patched(&plan.edits(count)).ok()).collect::<Vec<_>>()
    });
    let (scenario, now) = (&asked.scenario, Some(store.scenario.bare()));
    let taken = states.iter().rposition(|state| *state == now);
    let rest: Vec<Patch> = plan.steps[taken.unwrap_or(0)..].iter().flat_map(|step| step.edits.clone()).collect();
    let kept = keeping(&store.scenario, &rest);
    let apply = |steps: &[Step]| {
        let edits: Vec<_> = steps.iter().flat_map(|step| step.edits.clone()).collect();
        // A variant that keeps this plan must not take these steps a second time.
        let rows = kept.iter().flat_map(|rows| rows.iter().take(edits.len())).map(|&row| (Table::Variants, row));
        let removal = Edit::Remove(rows.collect());
        on(&store, move || Action::Amend(vec![removal.clone(), Edit::Patch(edits.clone())]))
    };
    let standing = Some(plan.judgement().standing());
    let action = match taken {
        _ if plan.steps.is_empty() => Html::default(),
        None => html! { <OptimizeButton label="Plan again" /> },
        Some(taken) if taken == plan.steps.len() => standing_badge(Standing::Met, "Applied"),
        Some(taken) => {
            apply_button(if taken == 0 { "Apply all" } else { "Apply the rest" }, standing, apply(&plan.steps[taken..]))
        }
    };
    let step = |(index, step): (usize, &Step)| {
        let verb = match (step.saving.mean >= 0.0, scenario.objective) {
            (false, _) => "Costs",
            (_, Objective::Cost) => "Saves",
            _ => "Earns",
        };
        let once =
            (step.one_off_cost > 0.0).then(|| format!(", after a one-off cost of {}", compact(step.one_off_cost)));
        let gain = format!(
            "{verb} {} {}",
            amount(Estimate { mean: step.saving.mean.abs(), ..step.saving }),
            scenario.currency
        );
        html! {
            <li>
                <div>
                    <p>{&step.sentence}</p>
                    <p class="muted">if plan.has_saving() { <span>{gain.trim_end()}{once}</span> }{service(&step.after)}</p>
                    if let Some(caution) = &step.caution { <p class="caution">{caution}</p> }
                </div>
                if taken == Some(index) { <button onclick={apply(&plan.steps[index..=index])}>{format!("Apply step {}", index + 1)}</button> }
                if taken > Some(index) { <span class="good">{icon(Icon::Check)}{"Applied"}</span> }
            </li>
        }
    };
    let (name, edits) = (store.scenario.unused_variant_name("Action plan"), plan.edits(usize::MAX));
    let is_kept = !kept.is_empty();
    let keep = on(&store, move || {
        Action::Amend(edits.iter().map(|edit| Edit::append(Table::Variants, edit.clone().named(&name))).collect())
    });
    let found = finding.clone();
    let exports = export_buttons(&store, "Action plan", scenario, asked.seed, Rc::new(move || (*found).clone()));
    html! {
        <>
            <section class="card verdict" data-seconds={seconds.to_string()}>
                {verdict_icon(standing)}
                <div role="status"><h2>{plan.headline(scenario)}</h2><p class="muted">{format!("{} Found in {} s.", plan.basis(), fixed(*seconds, 1))}</p></div>
                {action}
                if taken.is_none() { {out_of_date()} }
                {cautions(&plan.cautions)}
            </section>
            if !plan.steps.is_empty() {
                {card("", "Steps", "Each step shows the service after it is taken.", html! {
                    <>
                        <div class="card-control">
                            if taken == Some(0) { <div class="exports"><button disabled={is_kept} onclick={keep}>{if is_kept { "Kept as a variant" } else { "Keep as a variant" }}</button></div> }
                            {exports}
                        </div>
                        <ol class="steps">{for plan.steps.iter().enumerate().map(step)}</ol>
                    </>
                })}
                if plan.has_saving() { {card("", "Step by step", "One-off costs are included.", html! { <Chart label="The plan step by step" plot={Rc::new(waterfall(plan, scenario))} /> })} }
            }
        </>
    }
}
