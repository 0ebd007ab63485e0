//! The trade-off curve: what each level of service costs, with the policies or the plan behind each point.

use super::policies::{lever_table, policy_table};
use crate::platform::protocol::Task;
use crate::state::runs::{Asked, Outcome, use_assessment, use_searches};
use crate::state::store::{Action, on, use_store};
use crate::ui::chart::{Axis, Chart, Ink, Layer, Mark, Plot};
use crate::ui::{Icon, Shared, card, empty_state, icon, standing_badge};
use crate::widgets::verdict::{apply_button, comparison, out_of_date, stopped, verdict_icon};
use crate::widgets::{OptimizeButton, plan_cards};
use echelon_export::{Finding, Validity};
use echelon_model::{Kind, Objective, OrderBy, Scenario};
use echelon_study::Standing;
use echelon_study::format::{amount, fixed, money, percent, rate};
use echelon_study::tradeoff::{FrontPoint, Progress, Tradeoff};
use std::rc::Rc;
use web_sys::HtmlInputElement;
use yew::prelude::*;

#[component]
pub fn TradeoffView() -> Html {
    let (store, curve) = (use_store(), use_searches().curve);
    let run = curve.run.filter(|(asked, _)| asked.document == store.document);
    let was_stopped = matches!(run, Some((Asked { task: Task::Curve(_, Some(_)), .. }, _)));
    match run {
        Some((Asked { scenario, .. }, running @ (Outcome::Running(_) | Outcome::Tracing(_)))) => {
            let now = if let Outcome::Tracing(now) = running { now } else { Shared::new(Progress::default()) };
            let sign = if earns(&scenario) { -1.0 } else { 1.0 };
            let (xs, values) = now.front.iter().map(|&(loss, service)| (service, Some(sign * loss))).unzip();
            let plot = Plot::Xy {
                x: Axis::percent("Service"),
                y: value_axis(&scenario),
                xs,
                layers: vec![Layer::new("Best so far", Ink::Accent, Mark::Dots(values))],
            };
            let body = html! { <><progress aria-label="Progress" value={(!was_stopped).then(|| now.done.to_string())} /><Chart label="The curve so far" plot={Rc::new(plot)} height={300.0} /></> };
            card(
                "running",
                if was_stopped { "Stopped. Checking the points so far…" } else { "Tracing the curve…" },
                "These points have not yet been checked on fresh random numbers.",
                body,
            )
        }
        Some((Asked { scenario, .. }, Outcome::Found(finding, seconds))) => {
            html! { <Front {scenario} {finding} {seconds} {was_stopped} /> }
        }
        Some((_, Outcome::Stopped)) => stopped(html! { <OptimizeButton label="Draw the curve" /> }),
        Some((_, Outcome::Failed(cause))) => {
            empty_state(Icon::Alert, "There is no curve", &cause, html! { <OptimizeButton label="Try again" /> })
        }
        _ => {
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
    entries.order_by(|a, b| a.1.service.mean.total_cmp(&b.1.service.mean));
    let values = |include: &dyn Fn(Option<usize>) -> bool| {
        entries.iter().map(|(index, point)| include(*index).then_some(point.value().mean)).collect()
    };
    let ring = |name: &str, ink: Ink, at: usize, size| {
        Layer::new(name, ink, Mark::Rings(values(&|index| index == Some(at)), size))
    };
    let mut layers = vec![Layer::new("Best found", Ink::Accent, Mark::Dots(values(&|index| index.is_some())))];
    layers.extend(tradeoff.bend().map(|knee| ring("Knee", Ink::Good, knee, 6.0)));
    layers.push(ring("Chosen", Ink::Text, chosen, 10.0));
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
    finding: Shared<Finding>,
    seconds: f64,
    was_stopped: bool,
}

#[component]
fn Front(Props { scenario, finding, seconds, was_stopped }: &Props) -> Html {
    let Finding::Curve(tradeoff) = &**finding else { unreachable!("a curve's search finds only curves") };
    // A curve that was stopped is no longer among the store's searches, so its choice is kept here alone.
    let (store, own) = (use_store(), use_state_eq(|| None::<usize>));
    let picked = own.or(store.search().and_then(|search| search.choice));
    let chosen = picked.filter(|&index| index < tradeoff.front.len()).unwrap_or_else(|| tradeoff.first_choice());
    let choose = use_callback((store.dispatcher(), own.setter()), |index: usize, (store, own)| {
        own.set(Some(index));
        store.dispatch(Action::Choose(index));
    });
    let point = &tradeoff.front[chosen];
    let (plot, entries) = plot(scenario, tradeoff, chosen);
    // A click on the current policy takes the point beside it.
    let pick = choose.reform(move |entry: usize| {
        entries[entry..].iter().chain(entries.iter().rev()).find_map(|index| *index).unwrap_or(0)
    });
    let oninput =
        choose.reform(|event: InputEvent| event.target_unchecked_into::<HtmlInputElement>().value_as_number() as usize);

    let wanted = use_memo((finding.clone(), chosen), |_| point.applied_to(&scenario.bare()).ok().map(Shared::new));
    let validity =
        *use_memo((finding.clone(), store.scenario.clone()), |(finding, now)| finding.validity(scenario, now));
    let is_applied = wanted.as_deref() == Some(&store.scenario.bare());
    // Applying one point leaves the others valid, but it is what they would now replace.
    let base = if validity == Validity::Applied && !is_applied { &store.scenario } else { scenario };
    let assessed = use_assessment(base, (*wanted).clone().filter(|_| scenario.kind == Kind::Network));
    let (compared, cautions) = assessed.as_ref().map(|assessed| comparison(assessed, scenario)).unzip();
    // A plant has no targets, and its plans are a matter of choice.
    let standing = assessed.as_ref().map_or(Some(Standing::Met), |assessed| assessed.standing());
    let is_current = validity != Validity::OutOfDate;
    let action = match (*wanted).clone().filter(|_| is_current) {
        _ if is_applied => standing_badge(Standing::Met, "Applied"),
        Some(wanted) => {
            let now = store.scenario.clone();
            apply_button(
                "Apply",
                standing,
                on(&store, move || Action::Replace(now.clone(), (*wanted).clone().with_studies_of(&now).into())),
            )
        }
        None => html! { <OptimizeButton label="Draw again" /> },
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
    // Without an interval, it would only repeat the comparison.
    facts.retain(|_| assessed.is_none() || point.value().half_width > 0.0);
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
            .filter(|_| assessed.is_none())
            .map(|now| format!("The starting point {verb} {1} for {0}.", percent(now.service.mean, 1), value(now))),
    );
    let selection = tradeoff.correct_selection.map(|chance| {
        format!(" The chance that a solution was rightly kept on the curve or left off it is {}.", percent(chance, 0))
    });
    let (count, advice) = match tradeoff.front.len() {
        1 => ("One point".into(), "This point is best for both money and service, so there is no trade-off."),
        count if count > 2 && !tradeoff.has_knee => {
            (format!("{count} points"), "Click one to choose it. The curve has no knee, or sharp bend, to recommend.")
        }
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
                    if *was_stopped {
                        <div class="card-control"><OptimizeButton label="Draw it in full" is_plain=true /></div>
                        <p class="callout">{icon(Icon::Pause)}{"Stopped early: a full search may find more points, and better ones."}</p>
                    }
                    <Chart label="The trade-off curve" plot={Rc::new(plot)} height={280.0} {pick} />
                    <input type="range" aria-label="Point on the curve" aria-valuetext={percent(point.service.mean, 2)} min="0"
                        max={(tradeoff.front.len() - 1).to_string()} value={chosen.to_string()} {oninput} />
                </>
            })}
            <section class="card verdict" data-seconds={seconds.to_string()}>
                if assessed.is_some() { {verdict_icon(standing)} }
                <div role="status"><h2>{format!("{} service {verb} {}", percent(point.service.mean, 1), value(point))}</h2>{compared}<p class="muted">{facts.join(" ")}</p></div>
                {action}
                if !is_current { {out_of_date()} }
                {cautions}
            </section>
            if let Some(plan) = &point.plan { {plan_cards(plan, &scenario.currency)} } else { {card("", "Policies", "", html! { <>{policy_table(base, &policies, "At this point", 300)}{lever_table(scenario, &point.changes, 300)}</> })} }
        </>
    }
}
