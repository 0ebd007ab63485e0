//! The Learn view: the lessons, the gallery of examples and the terms; or one lesson.

mod gallery;
mod lesson;
mod progress;

use crate::state::store::{Action, OpenLesson, on, use_store};
use crate::ui::{FilePicker, Icon, TERMS, icon, read_json_file};
use echelon_study::lessons::BUILT_IN;
use lesson::LessonPage;
use yew::prelude::*;

#[component]
pub fn LearnView() -> Html {
    let (store, lessons) = (
        use_store(),
        use_memo((), |()| BUILT_IN.iter().filter_map(|lesson| OpenLesson::built_in(lesson.0)).collect::<Vec<_>>()),
    );
    if let Some(open) = store.lesson.clone() {
        let next = lessons.iter().skip_while(|lesson| lesson.id != open.id).nth(1).cloned();
        let key = open.json.clone();
        return html! { <LessonPage {key} {open} {next} /> };
    }
    let tile = |(index, open): (usize, &OpenLesson)| {
        let chosen = open.clone();
        html! {
            <li><button class="tile" onclick={on(&store, move || Action::Teach(Some(chosen.clone())))}>
                if open.id.is_some_and(progress::is_solved) { <span class="number-mark solved" role="img" aria-label="Solved">{icon(Icon::Check)}</span> } else { <span class="number-mark">{index + 1}</span> }
                <strong>{&open.lesson.title}</strong><span class="muted">{&open.lesson.question}</span>
            </button></li>
        }
    };
    let dispatcher = store.dispatcher();
    let pick = move |file: web_sys::File| {
        let store = dispatcher.clone();
        wasm_bindgen_futures::spawn_local(async move {
            let read = read_json_file(&file).await.and_then(|bytes| {
                OpenLesson::of_json(&echelon_files::decode_unicode(&bytes).ok_or("Save it as UTF-8.")?)
            });
            store.dispatch(read.map_or_else(
                |cause| Action::Notify(Some(format!("{} could not be opened as a lesson.\n{cause}", file.name()))),
                |open| Action::Teach(Some(open)),
            ));
        });
    };
    html! {
        <div class="page learn">
            <header><div><h2>{"Lessons"}</h2><p class="muted">{"A few minutes each: move a control, read the chart, and let the simulator check your answer."}</p></div><FilePicker label="Open your own" accept=".json" {pick} /></header>
            <ul class="tiles">{for lessons.iter().enumerate().map(tile)}</ul>
            <header><div><h2>{"Examples"}</h2><p class="muted">{"Each opens as a scenario that you can change and optimize."}</p></div></header>
            <gallery::Gallery />
            <header><div><h2>{"Terms"}</h2><p class="muted">{"Wherever a term has a dotted underline, point at it or tap it to see its meaning."}</p></div></header>
            <dl class="card glossary">{for TERMS.iter().map(|(names, meaning)| html! { <div><dt>{names[0]}</dt><dd class="muted">{*meaning}</dd></div> })}</dl>
        </div>
    }
}
