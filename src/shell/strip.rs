//! The key figures, which follow every edit, and the Optimize button.

use crate::state::inquiry::Question;
use crate::state::runs::Figures;
use crate::state::store::{Action, Store, View, use_store};
use crate::ui::{Icon, icon, meaning, standing_badge};
use crate::widgets::OptimizeButton;
use echelon_model::{Measure, Objective, Scenario};
use echelon_study::format::{self, compact, fixed, number, percent, percent_against};
use echelon_study::optimize::{Recommendation, Verdict};
use echelon_study::tradeoff::FrontPoint;
use echelon_study::{Estimate, Report, Standing};
use yew::prelude::*;

#[component]
pub fn Strip() -> Html {
    let (store, figures) = (use_store(), use_context::<Figures>().unwrap_or_default());
    let shown = figures.latest.as_ref().map(|latest| &latest.0).or(figures.plan.as_ref().map(|plan| &plan.0));
    let is_current = shown == Some(&store.scenario);
    let state = match (store.can_run() && figures.failure.is_none(), is_current, figures.is_final) {
        (false, ..) => "blocked",
        (_, false, _) => "stale",
        (_, _, false) => "rough",
        _ => "final",
    };
    let show_problems = {
        let store = store.clone();
        move |_| [Action::Show(View::Network), Action::Dock(None)].into_iter().for_each(|action| store.dispatch(action))
    };
    let body = match (store.errors(), &figures.failure, &figures.latest) {
        (0, ..) if store.lacks_levels() => html! { <p class="muted">{"Forecasting from your sales…"}</p> },
        (0, ..) if !store.can_run() => {
            html! { <p class="muted">{"Cost and service will show here once the network has demand."}</p> }
        }
        (0, Some(cause), _) => {
            html! { <p class="bad" role="alert">{icon(Icon::Alert)}{format!("The simulation failed. {cause} Any edit tries again.")}</p> }
        }
        (0, ..) if store.is_plant() => match &figures.plan {
            Some((scenario, Some(point))) => plan_figures(scenario, point),
            _ => html! { <p class="muted">{"No plan yet. Optimize shows what each level of service earns."}</p> },
        },
        (0, _, Some((scenario, report))) => {
            let best = figures.best.as_ref().map(|(of, found)| best_found(of, found, *of == store.scenario));
            key_figures(scenario, report, best)
        }
        (0, ..) => html! { <p class="muted">{"Simulating…"}</p> },
        _ if is_only_customers(&store) => {
            html! { <p class="muted">{"Cost and service will show here once you apply a layout of warehouses."}</p> }
        }
        (count, ..) => html! {
            <p>
                <button class="bad" onclick={show_problems}>{icon(Icon::Alert)}{format!("{count} {} to fix", if count == 1 { "problem" } else { "problems" })}</button>
                <span class="muted">{"Figures return when the scenario is complete."}</span>
            </p>
        },
    };
    html! { <section class="strip" aria-label="Key figures" data-state={state}>{body}<OptimizeButton /></section> }
}

/// Customers without supply are what the study of warehouses starts from, and no fault there.
fn is_only_customers(store: &Store) -> bool {
    let asks_where = store.inquiry.as_ref().is_some_and(|inquiry| inquiry.question == Question::Warehouses);
    let Scenario { lanes, demand, .. } = &*store.scenario;
    store.view == View::WhatIf && asks_where && lanes.iter().all(|lane| demand.iter().all(|row| row.site != lane.to))
}

fn figure(label: &'static str, value: String, exactly: f64, detail: Html) -> Html {
    html! { <div><dt class={meaning(label).map(|_| "term")} title={meaning(label)}>{label}</dt><dd><data value={exactly.to_string()}>{value}</data>{detail}</dd></div> }
}

fn amount(label: &'static str, estimate: Estimate, unit: &str) -> Html {
    let share = estimate.half_width / estimate.mean.abs();
    let margin =
        if share > 0.0 && share.is_finite() { format!("±{}", percent(share.max(0.001), 1)) } else { String::new() };
    figure(
        label,
        compact(estimate.mean),
        estimate.mean,
        html! { <small>{unit}<span class="margin">{" "}{margin}</span></small> },
    )
}

fn plan_figures(scenario: &Scenario, point: &FrontPoint) -> Html {
    let made = point.plan.iter().flat_map(|plan| &plan.products).map(|product| product.make).sum();
    html! {
        <dl>
            {amount("Profit", point.value(), &scenario.currency)}
            {figure("Regular orders filled", percent(point.service.mean, 1), point.service.mean, Html::default())}
            {amount("Made", Estimate { mean: made, half_width: 0.0 }, "units")}
        </dl>
    }
}

/// What Optimize would make of the cost, or of the profit if that is the aim.
fn best_found(scenario: &Scenario, found: &Recommendation, is_current: bool) -> Html {
    let (before, after) = (&found.before, &found.after);
    let (label, amount, is_worse) = match scenario.objective {
        Objective::Profit => ("Best profit", after.profit.mean, after.profit.mean < before.profit.mean),
        _ => ("Best cost", after.cost.total.mean, after.cost.total.mean > before.cost.total.mean),
    };
    // Where there is nothing to gain, a second estimate of the same cost would only confuse.
    let (shown, remark) = match found.verdict {
        Verdict::Confirmed if is_worse => (compact(amount), "to meet your targets"),
        Verdict::Confirmed => (compact(amount), "with Optimize"),
        Verdict::AlreadyGood => ("–".into(), if is_current { "nothing better found" } else { "" }),
        _ => ("–".into(), if is_current { "a target stays unmet" } else { "" }),
    };
    html! {
        <div class={classes!("best", (!is_current).then_some("stale"))} aria-busy={(!is_current).to_string()}>
            <dt class="term" title="What Optimize finds for this network. It follows your changes.">{label}</dt>
            <dd><data value={amount.to_string()}>{shown}</data><small>{remark}</small></dd>
        </div>
    }
}

fn key_figures(scenario: &Scenario, report: &Report, best: Option<Html>) -> Html {
    let service = |label, estimate: Estimate, measure: Measure| {
        let same_measure = |other: Measure| (other == Measure::OrderFillRate) == (measure == Measure::OrderFillRate);
        match report.targets.iter().find(|target| {
            target.site.is_none() && target.product.is_none() && target.class.is_none() && same_measure(target.measure)
        }) {
            Some(target) => {
                let badge = standing_badge(target.standing, &format!("target {}", format::target(target.min)));
                let rate = if target.measure == measure { target.value } else { estimate }.mean;
                figure(label, percent_against(rate, target.min), rate, badge)
            }
            None => {
                let margin = (estimate.half_width > 0.0)
                    .then(|| format!("±{}", fixed((estimate.half_width * 100.0).max(0.1), 1)));
                figure(
                    label,
                    percent(estimate.mean, 1),
                    estimate.mean,
                    html! { <small class="margin">{margin}</small> },
                )
            }
        }
    };
    let met = report.targets.iter().filter(|target| target.standing == Standing::Met).count();
    let worst = report.targets.iter().map(|target| target.standing).max();
    let tally = |worst: Standing| match number(report.targets.iter().filter(|own| own.standing == worst).count() as f64)
    {
        _ if worst == Standing::Met => "all".into(),
        count => format!("{count} {}", worst.label()),
    };
    let has_local_targets =
        report.targets.iter().any(|target| target.site.is_some() || target.product.is_some() || target.class.is_some());
    html! {
        <dl>
            {amount("Total cost", report.cost.total, if scenario.has_placeholder_costs() { "from placeholders" } else { &scenario.currency })}
            if scenario.has_prices() { {amount("Profit", report.profit, &scenario.currency)} }
            {best}
            {service("Orders filled", report.service.order_fill_rate, Measure::OrderFillRate)}
            {service("Units filled", report.service.fill_rate, Measure::FillRate)}
            if !report.waste.is_empty() { {waste(report)} }
            {amount("Stock on hand", report.mean_on_hand, "units")}
            if let Some(worst) = worst.filter(|_| has_local_targets) {
                {figure("Targets met", format!("{} of {}", number(met as f64), number(report.targets.len() as f64)), met as f64, standing_badge(worst, &tally(worst)))}
            }
        </dl>
    }
}

fn waste(report: &Report) -> Html {
    let units: f64 = report.stock.iter().map(|stock| stock.units_wasted.mean).sum();
    let share = units / (units + report.units_sold.mean).max(1e-9);
    let is_over = report.waste.iter().any(|own| own.max.is_some_and(|max| own.share.mean > max));
    figure(
        "Scrapped",
        percent(share, 1),
        share,
        html! { if is_over { {standing_badge(Standing::Missed, "over its target")} } },
    )
}
