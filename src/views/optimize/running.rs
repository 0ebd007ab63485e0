//! A search while it runs.

use super::policies::policy_table;
use crate::state::optimization::{Phase, Run};
use crate::ui::chart::{Axis, Chart, Ink, Layer, Mark, Plot};
use crate::ui::{Shared, card};
use echelon_model::Objective;
use echelon_study::format::{compact, fixed, number};
use std::rc::Rc;
use yew::prelude::*;

#[derive(PartialEq, Properties)]
pub struct Props {
    pub run: Shared<Run>,
}

#[component]
pub fn Running(Props { run }: &Props) -> Html {
    let progress = run.progress.as_ref();
    let is_checking = run.phase == Phase::Checking;
    let title = match progress {
        _ if is_checking => "Stopped. Checking the best so far…".into(),
        Some(progress) => format!("{}…", progress.stage.label()),
        None => "Starting…".to_owned(),
    };
    let mut note = match progress {
        Some(progress) if progress.stock_points_done > 0 => {
            let [done, all] = [progress.stock_points_done, progress.policies.len()].map(|count| number(count as f64));
            format!("{done} of {all} stock points done")
        }
        _ => format!("{} simulated runs", compact(progress.map_or(0.0, |progress| progress.simulations as f64))),
    };
    note += &format!(" in {} s", fixed(run.seconds, 1));
    match run.seconds_left().filter(|_| !is_checking) {
        Some(seconds) if seconds > 90.0 => note += &format!(", about {} min left", fixed(seconds / 60.0, 0)),
        Some(seconds) => note += &format!(", about {} s left", fixed((seconds / 5.0).ceil() * 5.0, 0)),
        None => {}
    }
    let is_kept = progress.is_some_and(|progress| progress.stock_points_done > 0) && run.seconds_left().is_some();
    let kept = is_kept.then(|| {
        html! {
            <p class="muted">{"What is done is kept. After Stop or a reload, the same search goes on from there."}</p>
        }
    });
    let fraction = progress.filter(|_| !is_checking).map(|progress| progress.fraction.to_string());
    html! {
        <>
            {card("running", &title, &note, html! { <><progress aria-label="Progress" value={fraction} />{kept}{history_chart(run)}</> })}
            if let Some(progress) = progress {
                {card("", "Best so far", "Not yet checked on fresh random numbers.", policy_table(&run.scenario, &progress.policies, "Best so far", 12))}
            }
        </>
    }
}

pub fn history_chart(run: &Run) -> Html {
    let (title, sign) =
        if run.scenario.objective == Objective::Profit { ("Profit", -1.0) } else { ("Total cost", 1.0) };
    let values = |include: fn(bool) -> bool| {
        run.history.iter().map(|&(_, loss, on_target)| include(on_target).then_some(sign * loss)).collect()
    };
    let mut layers = vec![Layer::new("Best so far", Ink::Accent, Mark::Line(values(|_| true)))];
    if run.history.iter().any(|&(.., on_target)| !on_target) {
        layers.push(Layer::new("Short of a target", Ink::Bad, Mark::Dots(values(|on_target| !on_target))));
    }
    layers.extend(run.history.first().map(|&(_, loss, _)| Layer::new("Current", Ink::Muted, Mark::Rule(sign * loss))));
    let (x, y) = (Axis::number("Time", "s").with_zero(), Axis::number(title, &run.scenario.currency));
    let plot = Rc::new(Plot::Xy { x, y, xs: run.history.iter().map(|point| point.0).collect(), layers });
    html! { <Chart label={format!("{title} of the best policies as the search goes on")} {plot} height={200.0} /> }
}
