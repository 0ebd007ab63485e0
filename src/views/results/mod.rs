//! The Results view: what the current policies do, and why.

mod ledger;
mod months;
mod player;
mod plots;

use crate::state::runs::{Analysis, Figures};
use crate::state::store::{Action, Store, StoreHandle, on, use_store};
use crate::ui::chart::{Chart, Plot};
use crate::ui::{Icon, Shared, card, empty_state, icon, long_select, segmented};
use crate::widgets::{OptimizeButton, plan_cards, stock_plot, unfinished};
use echelon_model::Table;
use echelon_study::explain::{Finding, Tone};
use echelon_study::format::number;
use ledger::Ledger;
use months::MonthsAhead;
use player::Player;
use std::rc::Rc;
use yew::prelude::*;

/// A plan from sales shows its months ahead first.
#[component]
pub fn ResultsView() -> Html {
    let store = use_store();
    if store.purchasing().is_none() {
        return html! { <DayByDay /> };
    }
    let choice = segmented(
        "Show",
        &[(false, "The months ahead"), (true, "Day by day")],
        store.shows_days,
        Callback::from({
            let store = store.dispatcher();
            move |shows| store.dispatch(Action::ShowDays(shows))
        }),
    );
    html! { <div class="plan-results"><div class="questions">{choice}</div>if store.shows_days { <DayByDay /> } else { <MonthsAhead /> }</div> }
}

#[component]
fn DayByDay() -> Html {
    let (store, figures) = (use_store(), use_context::<Figures>().unwrap_or_default());
    if let Some(unfinished) = unfinished(&store) {
        return unfinished;
    }
    match (figures.failure, figures.analysis) {
        (Some(cause), _) => empty_state(Icon::Alert, "The simulation failed", &cause, Html::default()),
        _ if store.is_plant() => match figures.plan.as_ref().and_then(|(_, point)| point.as_ref()?.plan.as_ref()) {
            Some(plan) => html! { <div class="page">{plan_cards(plan, &store.scenario.currency)}</div> },
            None => empty_state(
                Icon::Chart,
                "There is no plan yet",
                "Apply a point of the curve, or fill in Make for each product.",
                html! { <OptimizeButton label="Draw the curve" /> },
            ),
        },
        (_, None) => empty_state(Icon::Chart, "Simulating…", "The results will show in a moment.", Html::default()),
        (_, Some(analysis)) => html! {
            <div class={classes!("page", (analysis.scenario != store.scenario).then_some("stale"))}><Results {analysis} /></div>
        },
    }
}

#[derive(PartialEq, Properties)]
struct Props {
    analysis: Shared<Analysis>,
}

/// The stock point that is selected, or is at the selected site; else the first that a finding points to.
fn stock_in_focus(store: &Store, analysis: &Analysis) -> usize {
    let scenario = &analysis.scenario;
    let selected = match store.selection[..] {
        [(Table::Stock, row)] => Some(row),
        [(Table::Sites, row)] => {
            scenario.sites.get(row).and_then(|site| scenario.stock.iter().position(|stock| stock.site == site.id))
        }
        _ => None,
    };
    selected
        .or_else(|| analysis.explanation.findings.iter().find_map(|finding| finding.stock))
        .filter(|&row| row < scenario.stock.len())
        .unwrap_or(0)
}

#[component]
fn Results(Props { analysis }: &Props) -> Html {
    let store = use_store();
    let stock = stock_in_focus(&store, analysis);
    let plots = use_memo(analysis.clone(), |analysis| {
        [plots::service, plots::cost_by_kind, plots::cost_by_site, plots::spread, plots::bullwhip]
            .map(|plot| plot(analysis).map(Rc::new))
    });
    let [service, by_kind, by_site, spread, bullwhip] = &*plots;
    let over_time = use_memo((analysis.clone(), stock), |(analysis, stock)| {
        (*stock < analysis.scenario.stock.len()).then(|| Rc::new(stock_plot(analysis, *stock, false)))
    });
    let chart = |title: &'static str, note: &str, plot: &Option<Rc<Plot>>, otherwise: &'static str| {
        card(
            "",
            title,
            note,
            plot.clone().map_or(
                html! { <p class="placeholder">{otherwise}</p> },
                |plot| html! { <Chart label={title} {plot} height={170.0} /> },
            ),
        )
    };
    let (scenario, explanation) = (&analysis.scenario, &analysis.explanation);
    let basis = match analysis.report.replications {
        1 => format!("From one run of {} days.", number(scenario.days.into())),
        count => {
            format!(
                "From {} runs of {} days. ± is a 95% confidence interval.",
                number(count.into()),
                number(scenario.days.into())
            )
        }
    };
    let named = scenario.clone();
    let choose = {
        let store = store.dispatcher();
        move |row| store.dispatch(Action::Select(vec![(Table::Stock, row)]))
    };
    html! {
        <div class="cards">
            {card("", "Findings", &basis, html! { <ul class="findings">{for explanation.findings.iter().map(|found| finding(&store, found))}</ul> })}
            {chart("Service against target", "The share sent from stock when first asked for.", service, "There are no targets. Add one in the Network view.")}
            {chart("Cost by kind", "", by_kind, "Nothing has a cost yet.")}
            {chart("Cost by site", "A site's cost covers its stock, its inbound transport and its deliveries.", by_site, "Nothing has a cost yet.")}
            if let Some(plot) = (*over_time).clone() {
                {card("wide", "Stock over time", &traced_days(analysis), html! {
                    <>
                        <div class="card-control">{long_select("Stock point", (scenario.stock.len(), stock), move |row| named.stock_name(row), choose.into())}</div>
                        <Chart label="Stock over time" {plot} height={240.0} />
                    </>
                })}
                {card("wide", "Watch it run", "Dots are shipments. Each warehouse fills and empties with its stock, and is outlined in orange while short.",
                    html! { <Player analysis={analysis.clone()} {stock} /> })}
            }
            {chart("Spread of total cost", "How much the cost varies from one simulated run to another.", spread, "Every run costs the same.")}
            {chart("Bullwhip by echelon", "Above 1, orders vary more than the customer demand behind them.", bullwhip, "Demand never varies, so there is no ratio.")}
            if over_time.is_some() {
                {card("wide", &format!("Ledger of {}", scenario.stock_name(stock)), "The first run, day by day, in units.", html! { <Ledger analysis={analysis.clone()} {stock} /> })}
            }
        </div>
    }
}

fn traced_days(analysis: &Analysis) -> String {
    let (scenario, shown) = (&analysis.scenario, analysis.explanation.trace.stock[0].len() as u32 - 1);
    match (shown < scenario.warm_up_days + scenario.days, scenario.warm_up_days) {
        (true, _) => format!("The first {} days.", number(shown.into())),
        (_, 0) => "At the end of each day.".into(),
        (_, warm_up) => format!("At the end of each day. The first {warm_up} days are the warm-up, and do not count."),
    }
}

fn finding(store: &StoreHandle, finding: &Finding) -> Html {
    let (class, shape) = match finding.tone {
        Tone::Good => ("good", Icon::Check),
        Tone::Bad => ("bad", Icon::Alert),
        Tone::Neutral => ("muted", Icon::Info),
    };
    let edit = finding
        .stock
        .map(|row| on(store, move || Action::Reveal(echelon_model::Place::cell(Table::Stock, row, "policy.kind"))));
    html! {
        <li>
            <span {class}>{icon(shape)}</span>
            <p>{&finding.text}{" "}{for edit.map(|onclick| html! { <button class="link" {onclick}>{"Edit its policy"}</button> })}</p>
        </li>
    }
}
