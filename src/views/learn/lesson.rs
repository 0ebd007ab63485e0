//! One lesson: its text, its controls, its charts and the check.

use crate::state::runs::use_worked;
use crate::state::store::{Action, OpenLesson, Opening, Origin, View, on, use_store};
use crate::ui::chart::{Axis, Chart, Ink, Layer, Mark, Plot};
use crate::ui::{Icon, card, download, file_name, icon, running_card};
use echelon_study::format::{exact, number};
use echelon_study::lessons::{Control, Formula, Lesson, Worked};
use std::rc::Rc;
use web_sys::HtmlInputElement;
use yew::prelude::*;

const INKS: [Ink; 4] = [Ink::Accent, Ink::Caution, Ink::Good, Ink::Text];

#[derive(PartialEq, Properties)]
pub struct Props {
    pub open: OpenLesson,
    pub next: Option<OpenLesson>,
}

fn nearest(control: &Control, value: f64) -> usize {
    (0..control.values.len())
        .min_by(|&a, &b| (control.values[a] - value).abs().total_cmp(&(control.values[b] - value).abs()))
        .unwrap_or(0)
}

fn chart(lesson: &Lesson, worked: &Worked, title: &str, places: [usize; 2], reveals: bool) -> Html {
    let (first, mut layers) = (&lesson.controls[0], Vec::new());
    let figures: Vec<_> = lesson.figures.iter().enumerate().filter(|(_, figure)| figure.chart == title).collect();
    let shown = figures.iter().zip(INKS.iter().cycle()).filter(|((_, figure), _)| reveals || !figure.hidden);
    let mut readings = Vec::new();
    for (&(index, figure), &ink) in shown {
        let values: Vec<_> = (0..first.values.len())
            .map(|place| worked.cells[lesson.cell([place, places[1]])].get(index).copied())
            .collect();
        if layers.is_empty() {
            layers.push(Layer::new(
                "Your choice",
                Ink::Text,
                Mark::Rings(
                    values.iter().enumerate().map(|(place, value)| value.filter(|_| place == places[0])).collect(),
                    7.0,
                ),
            ));
        }
        readings.push(html! { <div><dt>{&figure.label}</dt><dd>{values[places[0]].map_or("–".into(), |value| figure.show(value))}</dd></div> });
        layers.insert(layers.len() - 1, Layer::new(&figure.label, ink, Mark::Line(values)));
    }
    if layers.is_empty() {
        return card(
            "",
            title,
            "",
            html! { <p class="placeholder">{"This shows once you have checked an answer."}</p> },
        );
    }
    let bounds = figures.iter().flat_map(|(_, figure)| [("Target", figure.min), ("Limit", figure.max)]);
    layers.extend(bounds.filter_map(|(name, bound)| Some(Layer::new(name, Ink::Muted, Mark::Rule(bound?)))));
    // Parts are read against 0, and one curve for where it turns.
    let y = match (figures[0].1.percent, figures.len()) {
        (true, _) => Axis::percent(""),
        (_, 1) => Axis::number("", ""),
        _ => Axis::number("", "").with_zero(),
    };
    let plot = Rc::new(Plot::Xy { x: Axis::number(&first.label, ""), y, xs: first.values.clone(), layers });
    card(
        "",
        title,
        "",
        html! { <><dl class="readings">{for readings}</dl><Chart label={title.to_owned()} {plot} height={190.0} /></> },
    )
}

/// For a phone, where the sliders cover the charts.
fn figures_at_hand(lesson: &Lesson, worked: &Worked, cell: usize) -> String {
    let shown = lesson.figures.iter().zip(&worked.cells[cell]).filter(|(figure, _)| !figure.hidden);
    shown.map(|(figure, &value)| format!("{} {}", figure.label, figure.show(value))).collect::<Vec<_>>().join(" · ")
}

#[component]
pub fn LessonPage(Props { open, next }: &Props) -> Html {
    let (store, lesson, worked) = (use_store(), &open.lesson, use_worked(&open.json));
    let places = use_state_eq(|| {
        [0, 1].map(|index| lesson.controls.get(index).map_or(0, |control| nearest(control, control.start)))
    });
    let (checked, cell) = (use_state_eq(|| None::<usize>), lesson.cell(*places));
    let ready = worked.as_ref().ok().and_then(|worked| worked.as_ref().ok());
    let control = |(index, control): (usize, &Control)| {
        let places = places.clone();
        let (place, id) = (places[index], format!("control-{index}"));
        let put = Callback::from(move |place| {
            places.set(std::array::from_fn(|other| if other == index { place } else { places[other] }))
        });
        let formula = ready.and_then(|worked| worked.formulas[index]).map(|value| {
            let (name, place) = (if control.formula == Some(Formula::Eoq) { "The economic order quantity" } else { "The safety-stock formula" }, nearest(control, value));
            html! { <p class="note">{format!("{name} gives {}. ", number(value.round()))}<button class="link" onclick={put.reform(move |_| place)}>{"Try the nearest"}</button></p> }
        });
        let oninput = put
            .reform(|event: InputEvent| event.target_unchecked_into::<HtmlInputElement>().value_as_number() as usize);
        html! {
            <div class="field slider">
                <label for={id.clone()}>{&control.label}</label><strong>{exact(control.values[place])}</strong>
                <input {id} type="range" min="0" max={(control.values.len() - 1).to_string()} value={place.to_string()} aria-valuetext={exact(control.values[place])} {oninput} />
                {formula}
            </div>
        }
    };
    let check = {
        let (checked, solved) =
            (checked.setter(), open.id.filter(|_| ready.is_some_and(|worked| lesson.check(worked, cell).0)));
        move |_| {
            solved.into_iter().for_each(super::progress::mark_solved);
            checked.set(Some(cell));
        }
    };
    let verdict = ready.filter(|_| *checked == Some(cell)).map(|worked| {
        let ((is_right, why), next) = (lesson.check(worked, cell), next.clone().filter(|_| !store.is_embedded));
        html! {
            <div class={classes!("mark", if is_right { "right" } else { "wrong" })}>
                <p><strong>{icon(if is_right { Icon::Check } else { Icon::Info })}{if is_right { "Right. " } else { "Not yet. " }}</strong>{why}</p>
                if is_right {
                    <p>{&lesson.moral}</p>
                    if next.is_some() { <button onclick={on(&store, move || Action::Teach(next.clone()))}>{"Next lesson"}</button> }
                }
            </div>
        }
    });
    let mut titles: Vec<&str> = Vec::new();
    lesson
        .figures
        .iter()
        .for_each(|figure| titles.extend((!titles.contains(&&*figure.chart)).then_some(&*figure.chart)));
    let charts = match &worked {
        Ok(Ok(worked)) => titles.iter().map(|title| chart(lesson, worked, title, *places, checked.is_some())).collect(),
        Ok(Err(done)) => running_card("Simulating every choice…", *done, None),
        Err(cause) => html! { <p class="callout" role="alert">{icon(Icon::Alert)}{cause}</p> },
    };
    let (own, file, done) = (lesson.clone(), open.clone(), ready.cloned());
    let (dispatcher, note) = (store.dispatcher(), store.note.as_deref().cloned());
    let as_network = move |_| {
        let network = done.as_ref().map_or_else(|| own.scenario_at(cell), |worked| own.network_at(worked, cell));
        let opening =
            network.map(|network| Opening { view: Some(View::Network), ..Opening::new(network, Origin::New) });
        dispatcher.dispatch(Action::opened(opening));
        // The teacher's task still holds.
        dispatcher.dispatch(Action::Note(note.clone()));
    };
    let unsolvable = ready.as_ref().filter(|worked| !lesson.can_be_solved(worked));
    let unsolvable =
        unsolvable.map(|_| "figures: No position of the controls keeps to all their bounds, so no answer is right.");
    html! {
        <div class="page lesson">
            <section class="card story">
                if !store.is_embedded { <div><button class="link" onclick={on(&store, || Action::Teach(None))}>{"All lessons"}</button></div> }
                <h2>{&lesson.title}</h2>
                {for lesson.text.iter().map(|text| html! { <p>{text}</p> })}
                <p class="question">{&lesson.question}</p>
                {for lesson.doubts().into_iter().chain(unsolvable).map(|doubt| html! { <p class="callout">{icon(Icon::Alert)}{format!("For the lesson's author. {doubt}")}</p> })}
            </section>
            <div class="outcome">{charts}</div>
            <section class="card answer">
                if let Some(worked) = ready { <p class="at-hand" aria-hidden="true">{figures_at_hand(lesson, worked, cell)}</p> }
                {for lesson.controls.iter().enumerate().map(control)}
                <button class="primary large" disabled={ready.is_none()} onclick={check}>{"Check my answer"}</button>
                <div role="status">{verdict}</div>
                if !store.is_embedded {
                    <p class="note">
                        <button class="link" onclick={as_network}>{"Open its network"}</button>{" · "}
                        <button class="link" onclick={move |_| download(&file_name(&file.lesson.title, ".json"), file.json.as_bytes())}>{"Download the lesson, to change it"}</button>
                    </p>
                }
            </section>
        </div>
    }
}
