//! What a series found.

use crate::platform::protocol::read_scenario;
use crate::state::store::use_store;
use crate::ui::chart::{Axis, Chart, Ink, Layer, Mark, Plot, Span, Spans};
use crate::ui::{Icon, Shared, card, data_table, icon, segmented};
use crate::widgets::transfer::export_buttons;
use echelon_export::Finding;
use echelon_study::benchmark::{Effect, Marks, MethodStanding, Standings, TrialStanding};
use echelon_study::format::{fixed, number, percent};
use std::rc::Rc;
use yew::prelude::*;

const MOST_ROWS: usize = 200;
const INKS: [Ink; 5] = [Ink::Accent, Ink::Good, Ink::Caution, Ink::Bad, Ink::Muted];
const MARKS: [&str; 6] = ["Score", "Mean rank", "On target", "Success", "Median gap", "Best found at"];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub finding: Shared<Finding>,
    /// As JSON.
    pub scenario: String,
    pub usage: String,
    pub seconds: f64,
}

fn chart(label: &'static str, plot: Plot) -> Html {
    html! { <Chart {label} plot={Rc::new(plot)} /> }
}

fn boxes(standings: &Standings, axis: Axis, five: impl Fn(&MethodStanding) -> Option<[f64; 5]>) -> Plot {
    let row = |method: &MethodStanding| {
        let five = five(method)?;
        let (bars, whisker) = (vec![(five[1], five[3], Ink::Accent)], Some((five[0], five[4])));
        Some(Span {
            label: method.label.clone(),
            bars,
            whisker,
            tick: Some(five[2]),
            values: five.into(),
            ..Span::default()
        })
    };
    let columns = ["Least", "Lower quartile", "Median", "Upper quartile", "Greatest"].map(String::from).into();
    Plot::Spans(Spans {
        heading: "Method",
        axis,
        columns,
        keys: Vec::new(),
        rows: standings.methods.iter().filter_map(row).collect(),
    })
}

fn marks(marks: &Marks) -> Vec<Html> {
    let gap = marks.gaps.map_or("–".into(), |gaps| percent(gaps[2], 2));
    [
        fixed(marks.score, 2),
        fixed(marks.mean_rank, 2),
        percent(marks.on_target, 0),
        percent(marks.success, 0),
        gap,
        number(marks.speeds[2].round()),
    ]
    .map(Html::from)
    .into()
}

fn ranking(standings: &Standings) -> Html {
    let row = |(place, method): (usize, &MethodStanding)| {
        let test = match (place, method.p_value) {
            (0, _) => "–".into(),
            (_, ..0.001) => "< 0.001".into(),
            (_, p_value) => fixed(p_value, 3),
        };
        [vec![method.label.as_str().into()], marks(&method.marks), vec![test.into()]].concat()
    };
    data_table(
        "Methods",
        &[&["Method"][..], &MARKS, &["p against the first"]].concat(),
        1,
        standings.methods.iter().enumerate().map(row),
    )
}

fn settings(standings: &Standings) -> Html {
    let row = |each: &TrialStanding| {
        let has_rivals = standings.trials.iter().filter(|other| other.trial.method == each.trial.method).count() > 1;
        let name = html! { <span class="wraps">{each.trial.settings_label()}if each.in_best_quarter && has_rivals { {" "}<span class="badge good">{"best quarter"}</span> }</span> };
        [vec![each.trial.method_label().into(), name], marks(&each.marks)].concat()
    };
    let effect = |effect: &Effect| {
        let best = effect.levels.iter().map(|level| level.1).fold(f64::MAX, f64::min);
        let level = |(value, rank): &(String, f64)| {
            html! {
                <span class={classes!("level", (*rank == best).then_some("good"))}><i style={format!("height:{:.0}px", 3.0 + 30.0 * rank)} />{value}<small>{fixed(*rank, 2)}</small></span>
            }
        };
        let method =
            standings.methods.iter().find(|method| method.method == effect.method).map_or("", |method| &method.label);
        html! { <li><h3>{format!("{method}: {}", effect.setting)}</h3><div>{for effect.levels.iter().map(level)}</div></li> }
    };
    html! {
        <>
            {card("wide", "Main effects", "The mean rank of the runs with each value. Lower is better.", html! { <ul class="effects">{for standings.effects.iter().map(effect)}</ul> })}
            {card("wide", "Settings", "Sorted by score. Exports have them all.", data_table("Settings", &[&["Method", "Settings"][..], &MARKS].concat(), 2, standings.trials.iter().take(MOST_ROWS).map(row)))}
        </>
    }
}

#[component]
pub fn StandingsCards(Props { finding, scenario, usage, seconds }: &Props) -> Html {
    let (store, best_quarter) = (use_store(), use_state_eq(|| false));
    let scenario = use_memo(scenario.clone(), |json| read_scenario(json).ok().map(Shared::new));
    let (Finding::Series(standings), Some(scenario)) = (&**finding, &*scenario) else { return Html::default() };
    let ((headline, sentences), found) = (standings.summary(scenario), finding.clone());
    let exports =
        export_buttons(&store, "Comparison", scenario, standings.series.seed, Rc::new(move || (*found).clone()));
    let (has_settings, only_best) = (standings.trials.len() > standings.methods.len(), *best_quarter);
    let of = move |method: &MethodStanding| if only_best { method.best_quarter.clone() } else { method.marks.clone() };
    let curves = standings
        .methods
        .iter()
        .zip(INKS)
        .map(|(method, ink)| Layer::new(&method.label, ink, Mark::Line(method.curve.clone())));
    let convergence = Plot::Xy {
        x: Axis::number("Candidates", ""),
        y: Axis::percent("Median gap"),
        xs: standings.curve_at.iter().map(|&at| at.into()).collect(),
        layers: curves.collect(),
    };
    let gaps = standings.bin_gaps();
    let columns = Layer::new("Candidates", Ink::Accent, Mark::Columns(standings.histogram.clone(), 2.0 * gaps[0]));
    let histogram = Plot::Xy {
        x: Axis::percent("Gap"),
        y: Axis::percent("Share of candidates").with_zero(),
        xs: gaps,
        layers: vec![columns],
    };
    html! {
        <>
            <section class="card verdict" data-seconds={seconds.to_string()}>
                <span class={classes!("verdict-icon", if standings.reference.is_some() { "good" } else { "bad" })}>{icon(Icon::Chart)}</span>
                <div role="status"><h2>{headline}</h2><p class="muted">{sentences.join(" ")}</p></div>
            </section>
            <div class="cards">
                {card("wide", "Ranks", &scenario.name, html! { <><div class="card-control">{exports}</div>{ranking(standings)}</> })}
                if has_settings { <div>{segmented("Box plots of", &[(false, "All settings"), (true, "Best quarter")], only_best, Callback::from(move |new| best_quarter.set(new)))}</div> }
                if standings.reference.is_some() {
                    {card("", "Quality", "Only runs that met the targets count. A box holds the middle half of them.", chart("Quality", boxes(standings, Axis::percent("Gap").with_zero(), |method| of(method).gaps)))}
                }
                {card("", "Speed", "How many candidates a run tried before it found its best.", chart("Speed", boxes(standings, Axis::number("Candidates", "").with_zero(), |method| Some(of(method).speeds))))}
                if standings.reference.is_some() {
                    {card("", "Convergence", if standings.methods.len() > INKS.len() { "Only the top five are shown." } else { "" }, chart("Convergence", convergence))}
                    {card("", "All candidates", &format!("{} missed a target. The last column has all beyond it.", percent(standings.off_target, 0)), chart("All candidates", histogram))}
                }
                if has_settings { {settings(standings)} }
                {card("wide", "The store", usage, Html::default())}
            </div>
        </>
    }
}
