//! A recommendation: what to change, what it gains, and why it can be trusted.

use super::policies::{lever_table, policy_table};
use super::ranking::Ranking;
use super::running::history_chart;
use crate::state::optimization::Run;
use crate::state::runs::Optimizer;
use crate::state::store::{Action, on, use_store};
use crate::ui::{Icon, Shared, card, data_table, download, file_name, icon, standing_badge};
use crate::widgets::OptimizeButton;
use crate::widgets::transfer::export_buttons;
use crate::widgets::verdict::{apply_button, cautions, out_of_date, verdict_icon};
use echelon_export::Finding;
use echelon_model::{Objective, OrderBy, Scenario};
use echelon_study::format::{amount, compact, fixed, money, number, percent, percent_against, rate, target};
use echelon_study::optimize::{Evidence, Recommendation, Verdict};
use echelon_study::{Figure, Standing};
use std::rc::Rc;
use yew::prelude::*;

const MOST_ROWS: usize = 50;
/// More stock points than this are ranked and filtered.
const MOST_LISTED: usize = 12;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub run: Shared<Run>,
    pub recommendation: Shared<Recommendation>,
}

#[component]
pub fn Answer(Props { run, recommendation }: &Props) -> Html {
    let (store, scenario) = (use_store(), &run.scenario);
    let applied = use_memo(recommendation.clone(), |recommendation| {
        let mut applied = scenario.bare();
        recommendation.apply_to(&mut applied);
        applied
    });
    let policies = applied.policies();
    let now = store.scenario.bare();
    let (is_applied, is_current) = (now == *applied, now == scenario.bare());
    let (optimizer, is_partial) =
        (use_context::<Optimizer>().expect("the app provides it"), recommendation.verdict == Verdict::Stopped);
    let go_on = (run.was_stopped && is_current).then(|| {
        let run = run.clone();
        html! { <button class={classes!("large", is_partial.then_some("primary"))} onclick={move |_| optimizer.go_on(&run)}>{if is_partial { "Go on" } else { "Search in full" }}</button> }
    });
    let standing = Some(recommendation.judgement().standing());
    let action = match (is_current, is_applied) {
        (true, true) => Html::default(),
        (true, false) => {
            let (base, recommendation_now) = (store.scenario.clone(), recommendation.clone());
            let onclick = on(&store, move || {
                let mut changed = (*base).clone();
                recommendation_now.apply_to(&mut changed);
                Action::Replace(base.clone(), changed.into())
            });
            let holds = recommendation.verdict.meets_targets();
            apply_button(
                if holds {
                    "Apply"
                } else if is_partial {
                    "Apply those"
                } else {
                    "Apply anyway"
                },
                standing,
                onclick,
            )
        }
        (false, true) => standing_badge(Standing::Met, "Applied"),
        (false, false) => html! { <OptimizeButton label="Optimize again" /> },
    };
    let headline = match (run.was_stopped, recommendation.verdict) {
        (true, Verdict::AlreadyGood) => "Stopped before anything better was found".into(),
        _ => recommendation.headline(scenario),
    };
    let save = {
        let (recommendation, name) = (recommendation.clone(), file_name(&scenario.name, "-recommendation.json"));
        move |_| download(&name, &serde_json::to_vec_pretty(&*recommendation).expect("reports have only text keys"))
    };
    let found = recommendation.clone();
    let exports = export_buttons(
        &store,
        "Recommendation",
        scenario,
        found.seed,
        Rc::new(move || Finding::Recommendation((*found).clone().into())),
    );
    let simulations = recommendation.simulations.max(run.progress.as_ref().map_or(0, |progress| progress.simulations));
    let is_ranked = is_partial || policies.len() > MOST_LISTED || recommendation.analytic.is_some();
    let formula = recommendation.analytic.as_ref().map(|analytic| analytic.verdict(scenario)).unwrap_or_default();
    let Recommendation { method, seed, .. } = **recommendation;
    let effort = format!(
        "{}, seed {seed}: {} simulated runs in {} s.",
        method.label(),
        compact(simulations as f64),
        fixed(run.seconds, 1)
    );
    let below_zero = policies.iter().any(|policy| policy.trigger() < 0.0).then(|| html! {
        <p class="muted">{"A reorder point below zero is no mistake: that site keeps almost no stock, and orders only once it owes that many units. To rule it out, set a lowest value under Locks and limits."}</p>
    });
    html! {
        <>
            <section class="card verdict" data-seconds={run.seconds.to_string()} data-search-speed={run.search_speed.to_string()}>
                if is_partial { <span class="verdict-icon caution">{icon(Icon::Pause)}</span> } else { {verdict_icon(standing)} }
                <div role="status">
                    <h2>{headline}</h2>
                    <p class="muted">
                        if run.was_stopped && !is_partial { {"Stopped early: a full search may do better. "} }
                        {recommendation.explanation(scenario).join(" ")}
                    </p>
                </div>
                {action}{go_on}
                if !is_current && !is_applied { {out_of_date()} }
                {cautions(&recommendation.cautions)}
            </section>
            <div class={classes!("cards", (!is_current && !is_applied).then_some("stale"))}>
                if is_ranked {
                    {card("wide", "Policies", &formula, html! { <><div class="card-control">{exports}</div><Ranking scenario={scenario.clone()} recommendation={recommendation.clone()} />{lever_table(scenario, &recommendation.changes, 2 * MOST_LISTED)}{below_zero}</> })}
                } else {
                    {card("", "Policies", "", html! { <><div class="card-control">{exports}</div>{policy_table(scenario, &policies, "Recommended", MOST_LISTED)}{lever_table(scenario, &recommendation.changes, 2 * MOST_LISTED)}{below_zero}</> })}
                }
                {card(if is_ranked { "wide" } else { "" }, "Before and after", "Both are simulated afresh, so they differ a little from the key figures and from the evidence.", figures(scenario, recommendation))}
                if !recommendation.evidence.is_empty() { {evidence(recommendation)} }
                {for recommendation.kkt.map(|kkt| prices(scenario, recommendation, &kkt.verdict()))}
                {card("wide", "The search", &effort, html! {
                    <><div class="card-control"><button onclick={save}>{icon(Icon::Save)}{"Download as JSON"}</button></div>{history_chart(run)}</>
                })}
            </div>
        </>
    }
}

fn figures(scenario: &Scenario, recommendation: &Recommendation) -> Html {
    let row = |figure: Figure| {
        let cell = |index: usize| {
            let estimate = figure.values[index];
            let (text, title) = if figure.is_rate {
                (percent(estimate.mean, 2), rate(estimate))
            } else {
                (number(estimate.mean), amount(estimate))
            };
            html! { <span {title}>{text}</span> }
        };
        vec![
            html! { <span class={figure.is_part.then_some("part")}>{crate::ui::term(&figure.name)}</span> },
            cell(0),
            html! { <strong>{cell(1)}</strong> },
        ]
    };
    let rows = Figure::all(scenario, &[&recommendation.before, &recommendation.after]).into_iter().map(row);
    let gain = if scenario.objective == Objective::Profit { "Gain in profit" } else { "Saving" };
    let paired = if recommendation.after.replications > 1 {
        ", comparing the same simulated runs (95% confidence interval)"
    } else {
        ""
    };
    html! {
        <>
            {data_table("Before and after", &["Figure", "Current", "Recommended"], 1, rows)}
            if recommendation.has_saving() {
                <p class="muted">{format!("{gain}: {}{paired}.", format!("{} {}", amount(recommendation.saving), scenario.currency).trim_end())}</p>
            }
        </>
    }
}

fn evidence(recommendation: &Recommendation) -> Html {
    let is_exact = recommendation.after.replications == 1;
    let mut targets: Vec<_> = recommendation.evidence.iter().zip(&recommendation.before.targets).collect();
    let is_cut = targets.len() > MOST_ROWS;
    let closeness = |evidence: &Evidence| {
        if !evidence.searched {
            2.0
        } else if is_cut {
            evidence.lower_bound - evidence.min
        } else {
            u8::from(evidence.confirmed).into()
        }
    };
    targets.order_by(|a, b| closeness(a.0).total_cmp(&closeness(b.0)));
    let rows = targets.into_iter().take(MOST_ROWS).map(|(evidence, before)| {
        let share = |share: f64| {
            Html::from(if share < evidence.min && share > evidence.min - 0.001 {
                percent_against(share, evidence.min)
            } else {
                percent(share, 2)
            })
        };
        let (standing, verdict) = evidence.verdict();
        let cells =
            [Some(evidence.name.as_str().into()), Some(target(evidence.min).into()), Some(share(before.value.mean))]
                .into_iter();
        cells
            .chain([
                Some(html! { <strong>{share(evidence.estimate.mean)}</strong> }),
                (!is_exact).then(|| if evidence.searched { share(evidence.lower_bound) } else { "–".into() }),
                Some(standing_badge(standing, verdict)),
            ])
            .flatten()
            .collect()
    });
    let headings: Vec<&str> = ["Target", "Needs", "Current", "Recommended", "At least", "Verdict"]
        .into_iter()
        .filter(|&heading| !is_exact || heading != "At least")
        .collect();
    let note = if is_exact {
        ""
    } else {
        "With 95% confidence, the true service of every target is at or above its \"At least\" figure."
    };
    let cut = if is_cut {
        format!(
            " These are the {MOST_ROWS} closest of {} targets; exports have all.",
            number(recommendation.evidence.len() as f64)
        )
    } else {
        String::new()
    };
    card("wide", "Evidence", &(note.to_owned() + &cut), data_table("Evidence", &headings, 1, rows))
}

fn prices(scenario: &Scenario, recommendation: &Recommendation, verdict: &str) -> Html {
    let rows = recommendation.evidence.iter().take(MOST_ROWS).filter_map(|evidence| {
        let price = match evidence.cost_per_point? {
            0.0 => "not binding".into(),
            price => money(price, &scenario.currency),
        };
        Some(vec![evidence.name.as_str().into(), price.into()])
    });
    let table = (!recommendation.evidence.is_empty())
        .then(|| data_table("Cost of service", &["Target", "One more percentage point costs"], 1, rows));
    card("wide", "Optimality, and the cost of more service", verdict, table.unwrap_or_default())
}
