//! The base and its variants: verdicts, figures side by side, and service through time.

use crate::ui::chart::{Axis, Chart, Ink, Layer, Mark, Plot};
use crate::ui::{Icon, Shared, card, data_table, icon, standing_badge};
use crate::widgets::verdict::cautions;
use echelon_export::Finding;
use echelon_model::Scenario;
use echelon_study::Estimate;
use echelon_study::format::{amount, fixed, number, percent};
use echelon_study::what_if::{Case, Comparison, Recovery};
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;
use yew::prelude::*;

const INKS: [Ink; 5] = [Ink::Text, Ink::Bad, Ink::Accent, Ink::Good, Ink::Caution];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub finding: Shared<Finding>,
    pub scenario: Shared<Scenario>,
    pub exports: Html,
}

/// A difference from the base, coloured if it is more than noise.
pub fn change(difference: Estimate, is_rate: bool, more_is_better: bool) -> Html {
    let size = match (is_rate, difference.half_width) {
        (true, 0.0) => format!("{} pt", fixed(100.0 * difference.mean, 2)),
        (true, width) => format!("{} ± {} pt", fixed(100.0 * difference.mean, 2), fixed(100.0 * width, 2)),
        (false, _) => amount(difference),
    };
    let text = format!("{}{size}", if difference.mean > 0.0 { "+" } else { "" });
    match difference {
        Estimate { mean: 0.0, half_width: 0.0 } => html! { <small class="muted">{"same"}</small> },
        _ if is_rate && difference.mean.abs() + difference.half_width < 5e-5 => {
            html! { <small class="muted">{"nearly the same"}</small> }
        }
        _ if difference.is_noise() => html! { <small class="muted" title={text}>{"may be chance"}</small> },
        _ => {
            html! { <small class={if (difference.mean > 0.0) == more_is_better { "good" } else { "bad" }}>{text}</small> }
        }
    }
}

fn figures(comparison: &Comparison, scenario: &Scenario) -> Html {
    let of_money = |name: &str| Axis::number(name, &scenario.currency).title;
    let row = |name: &str, cell: &dyn Fn(&Case) -> Html| {
        [name.into()].into_iter().chain(comparison.cases().map(cell)).collect::<Vec<Html>>()
    };
    let paired = |name: &str, is_rate: bool, more_is_better: bool, parts: fn(&Case) -> (Estimate, Estimate)| {
        row(name, &|case| {
            let (value, difference) = parts(case);
            let text = if is_rate { percent(value.mean, 2) } else { number(value.mean) };
            html! { <span class="stacked">{text}if !std::ptr::eq(case, &comparison.base) { {change(difference, is_rate, more_is_better)} }</span> }
        })
    };
    let any = |test: fn(&Case) -> bool| comparison.cases().any(test);
    let targets = |case: &Case| {
        case.report.standing().map(|worst| standing_badge(worst, &case.report.service_in_words())).unwrap_or_default()
    };
    let rows = [
        Some(paired(&of_money("Total cost"), false, false, |case| (case.report.cost.total, case.difference.cost))),
        scenario
            .has_prices()
            .then(|| paired(&of_money("Profit"), false, true, |case| (case.report.profit, case.difference.profit))),
        Some(paired("Units filled", true, true, |case| (case.report.service.fill_rate, case.difference.fill_rate))),
        Some(paired("Orders filled", true, true, |case| {
            (case.report.service.order_fill_rate, case.difference.order_fill_rate)
        })),
        any(|case| case.units_lost.mean > 0.0)
            .then(|| paired("Lost sales (units)", false, false, |case| (case.units_lost, case.difference.units_lost))),
        any(|case| case.report.replications > 1)
            .then(|| row(&of_money("Cost in the worst 5% of runs"), &|case| number(case.worst_cost).into())),
        Some(row("Stock on hand (units)", &|case| number(case.report.mean_on_hand.mean).into())),
        any(|case| case.recovery != Recovery::NoEvent)
            .then(|| row("Recovers, after an event", &|case| case.recovery.label().into())),
        any(|case| case.report.standing().is_some()).then(|| row("Targets", &targets)),
    ];
    let headings: Vec<&str> = ["Figure"].into_iter().chain(comparison.cases().map(|case| &*case.name)).collect();
    data_table("Side by side", &headings, 1, rows.into_iter().flatten())
}

fn service_plot(scenario: &Scenario, comparison: &Comparison) -> Plot {
    let days: BTreeSet<u32> = comparison.cases().flat_map(|case| &case.service_over_time).map(|span| span.0).collect();
    let layer = |(case, ink): (&Case, Ink)| {
        let shares: HashMap<u32, f64> = case.service_over_time.iter().copied().collect();
        Layer::new(&case.name, ink, Mark::Line(days.iter().map(|day| shares.get(day).copied()).collect()))
    };
    let layers = comparison.cases().zip(INKS).map(layer).collect();
    Plot::Xy {
        x: Axis::days(scenario),
        y: Axis::percent("Units filled"),
        xs: days.into_iter().map(f64::from).collect(),
        layers,
    }
}

#[component]
pub fn ComparisonCards(Props { finding, scenario, exports }: &Props) -> Html {
    let Finding::Comparison(comparison) = &**finding else { return Html::default() };
    let runs = comparison.cases().map(|case| case.report.replications).max().unwrap_or(1);
    let basis = if runs > 1 {
        format!("Compared on the same {} simulated runs. ± is a 95% confidence interval.", number(runs.into()))
    } else {
        "Nothing is random, so the differences are exact.".into()
    };
    let verdict = |case: &Case| html! { <li class="case"><p><strong>{&case.name}</strong><br />{&case.verdict}</p>{cautions(&case.cautions)}</li> };
    let note = format!(
        "The mean over the runs{}.",
        if comparison.variants.len() >= INKS.len() { ", of the first four variants" } else { "" }
    );
    html! {
        <>
            {card("", if comparison.optimized { "Against the base, each optimized" } else { "Against the base" }, &basis, html! {
                <>
                    <div class="card-control">{exports.clone()}</div>
                    {for comparison.failed.iter().map(|failed| html! { <p class="callout" role="alert">{icon(Icon::Alert)}{format!("{} cannot run. {}", failed.name, failed.cause)}</p> })}
                    <ul class="findings">{for comparison.variants.iter().map(verdict)}</ul>
                    {figures(comparison, scenario)}
                </>
            })}
            {card("", "Service through time", &note, html! { <Chart label="Service through time" plot={Rc::new(service_plot(scenario, comparison))} /> })}
        </>
    }
}
