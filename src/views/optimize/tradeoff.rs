//! The trade-off curve: what each level of service costs, with the policies or the plan behind each point.

use super::policies::policy_table;
use crate::state::runs::{Curve, Tracing};
use crate::state::store::{Action, on, use_store};
use crate::ui::chart::{Axis, Chart, Ink, Layer, Mark, Plot};
use crate::ui::{Icon, Shared, card, empty_state, icon, standing_badge};
use crate::widgets::{OptimizeButton, plan_cards};
use echelon_model::{Kind, Objective, Scenario};
use echelon_study::Standing;
use echelon_study::format::{amount, fixed, money, percent, rate};
use echelon_study::tradeoff::{FrontPoint, Tradeoff};
use std::rc::Rc;
use web_sys::HtmlInputElement;
use yew::prelude::*;

#[component]
pub fn TradeoffView() -> Html {
    let (store, curve) = (use_store(), use_context::<Curve>().expect("the app provides it"));
    let is_busy = curve.is_busy();
    match curve.run.filter(|(_, document, _)| *document == store.document || is_busy) {
        Some((scenario, _, Tracing::Running(done, front))) => {
            let sign = if earns(&scenario) { -1.0 } else { 1.0 };
            let (xs, values) = front.iter().map(|&(loss, service)| (service, Some(sign * loss))).unzip();
            let plot = Plot::Xy {
                x: Axis::percent("Service"),
                y: value_axis(&scenario),
                xs,
                layers: vec![Layer::new("Best so far", Ink::Accent, Mark::Dots(values))],
            };
            let body = html! { <><progress aria-label="Progress" value={done.to_string()} /><Chart label="The curve so far" plot={Rc::new(plot)} height={300.0} /></> };
            card(
                "running",
                "Tracing the curve…",
                "These points have not yet been checked on fresh random numbers.",
                body,
            )
        }
        Some((scenario, _, Tracing::Done(tradeoff, seconds, _))) => html! { <Front {scenario} {tradeoff} {seconds} /> },
        Some((.., Tracing::Failed(cause))) => {
            empty_state(Icon::Alert, "There is no curve", &cause, html! { <OptimizeButton label="Try again" /> })
        }
        None => {
            let text = "Echelon finds the best you can do at every level of service, and draws it as a curve. Pick any point to see what it takes, and apply it.";
            empty_state(
                Icon::Chart,
                "See what more service would cost",
                text,
                html! { <OptimizeButton label="Draw the curve" /> },
            )
        }
    }
}

fn earns(scenario: &Scenario) -> bool {
    scenario.kind == Kind::Production || scenario.objective == Objective::Profit
}

fn value_axis(scenario: &Scenario) -> Axis {
    Axis::number(if earns(scenario) { "Profit" } else { "Total cost" }, &scenario.currency)
}

/// The cheapest point that meets the target, or else the knee.
fn first_choice(tradeoff: &Tradeoff) -> usize {
    let meets = |least: f64| tradeoff.front.iter().position(|point| point.service.mean >= least);
    tradeoff.target.and_then(meets).unwrap_or(tradeoff.knee)
}

/// The plot, and for each of its entries the point of the front, if it is one.
fn plot(scenario: &Scenario, tradeoff: &Tradeoff, chosen: usize) -> (Plot, Vec<Option<usize>>) {
    let mut entries: Vec<(Option<usize>, &FrontPoint)> =
        tradeoff.front.iter().enumerate().map(|(index, point)| (Some(index), point)).collect();
    // A current policy far off the curve would squeeze the curve flat; the text below still gives it.
    let (first, last) = (&tradeoff.front[0], &tradeoff.front[tradeoff.front.len() - 1]);
    let is_near = |value: fn(&FrontPoint) -> f64, point: &FrontPoint| {
        (value(point) - value(first)).abs() <= 2.0 * (value(last) - value(first)).abs()
    };
    let current = tradeoff
        .current
        .iter()
        .filter(|point| is_near(|point| point.value().mean, point) && is_near(|point| point.service.mean, point));
    entries.extend(current.map(|point| (None, point)));
    entries.sort_by(|a, b| a.1.service.mean.total_cmp(&b.1.service.mean));
    let values = |include: &dyn Fn(Option<usize>) -> bool| {
        entries.iter().map(|(index, point)| include(*index).then_some(point.value().mean)).collect()
    };
    let mut layers = vec![
        Layer::new("Best found", Ink::Accent, Mark::Dots(values(&|index| index.is_some()))),
        Layer::new("Knee", Ink::Good, Mark::Rings(values(&|index| index == Some(tradeoff.knee)), 6.0)),
        Layer::new("Chosen", Ink::Text, Mark::Rings(values(&|index| index == Some(chosen)), 10.0)),
    ];
    layers.extend(
        (entries.len() > tradeoff.front.len())
            .then(|| Layer::new("Current", Ink::Bad, Mark::Rings(values(&|index| index.is_none()), 4.0))),
    );
    let xs = entries.iter().map(|(_, point)| point.service.mean).collect();
    (
        Plot::Xy { x: Axis::percent(&tradeoff.service_name), y: value_axis(scenario), xs, layers },
        entries.iter().map(|entry| entry.0).collect(),
    )
}

#[derive(PartialEq, Properties)]
struct Props {
    scenario: Shared<Scenario>,
    tradeoff: Shared<Tradeoff>,
    seconds: f64,
}

#[component]
fn Front(Props { scenario, tradeoff, seconds }: &Props) -> Html {
    let (store, picked) = (use_store(), use_state_eq(|| None::<usize>));
    let chosen = picked.filter(|&index| index < tradeoff.front.len()).unwrap_or_else(|| first_choice(tradeoff));
    let point = &tradeoff.front[chosen];
    let (plot, entries) = plot(scenario, tradeoff, chosen);
    let pick = {
        let picked = picked.setter();
        // A click on the current policy takes the point beside it.
        move |entry: usize| picked.set(entries[entry..].iter().chain(entries.iter().rev()).find_map(|index| *index))
    };
    let oninput = move |event: InputEvent| {
        picked.set(Some(event.target_unchecked_into::<HtmlInputElement>().value_as_number() as usize))
    };

    // Applying one point leaves the others as valid as they were.
    let with = |base: &Scenario, edits: &[echelon_model::Edit]| {
        let mut changed = base.bare();
        edits.iter().all(|edit| changed.apply(edit).is_ok()).then_some(changed)
    };
    let edits = point.edits();
    let wanted = with(scenario, &edits);
    let is_current = with(&store.scenario, &edits) == wanted;
    let action = match (is_current, wanted == Some(store.scenario.bare())) {
        (_, true) => standing_badge(Standing::Met, "Applied"),
        (true, _) => {
            html! { <button class="large primary" onclick={on(&store, move || Action::Amend(edits.clone()))}>{"Apply"}</button> }
        }
        _ => html! { <OptimizeButton label="Draw again" /> },
    };
    let (verb, value) = (if earns(scenario) { "earns" } else { "costs" }, |point: &FrontPoint| {
        money(point.value().mean, &scenario.currency)
    });
    let mut facts = vec![format!(
        "{}: {}. {}: {}.",
        tradeoff.service_name,
        rate(point.service),
        value_axis(scenario).title,
        amount(point.value())
    )];
    facts.extend(point.fill_rate.zip(point.order_fill_rate).map(|(units, orders)| {
        format!(
            "Customers get {} of their units and {} of their orders from stock.",
            percent(units.mean, 1),
            percent(orders.mean, 1)
        )
    }));
    facts.extend(
        tradeoff
            .current
            .iter()
            .map(|now| format!("The starting point {verb} {1} for {0}.", percent(now.service.mean, 1), value(now))),
    );
    let selection = tradeoff.correct_selection.map(|chance| {
        format!(" The chance that a solution was rightly judged dominated or not is {}.", percent(chance, 0))
    });
    let (count, advice) = match tradeoff.front.len() {
        1 => ("One point".into(), "Nothing else is better in either way, so there is nothing to trade."),
        count => (format!("{count} points"), "Click one to choose it."),
    };
    let note = format!(
        "{} in {} s, simulated again on fresh random numbers. {}{}",
        count,
        fixed(*seconds, 1),
        advice,
        selection.unwrap_or_default()
    );
    let policies: Vec<_> = point.changes.iter().map(|change| change.policy).collect();
    html! {
        <>
            {card("", "The trade-off", &note, html! {
                <>
                    <Chart label="The trade-off curve" plot={Rc::new(plot)} height={280.0} pick={Callback::from(pick)} />
                    <input type="range" aria-label="Point on the curve" aria-valuetext={percent(point.service.mean, 2)} min="0"
                        max={(tradeoff.front.len() - 1).to_string()} value={chosen.to_string()} {oninput} />
                </>
            })}
            <section class="card verdict" data-seconds={seconds.to_string()}>
                <div role="status"><h2>{format!("{} service {verb} {}", percent(point.service.mean, 1), value(point))}</h2><p class="muted">{facts.join(" ")}</p></div>
                {action}
                if !is_current { <p class="callout">{icon(Icon::Alert)}{"Out of date: the scenario has changed since this was drawn."}</p> }
            </section>
            if let Some(plan) = &point.plan { {plan_cards(plan, &scenario.currency)} } else { {card("", "Policies", "", policy_table(scenario, &policies, "At this point", 300))} }
        </>
    }
}
