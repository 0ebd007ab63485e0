//! The Lab's surrogate: policies from random forests, fitted to a table of trials or to samples of the simulator.

mod answer;
mod columns;
mod fit;
mod setup;
mod source;

use crate::platform::drafts;
use crate::state::lab::Learning;
use crate::state::runs::{Question, Training, use_surrogate};
use crate::state::store::{Action, Store, View, use_handed, use_store};
use crate::ui::{FilePicker, Icon, Shared, TABLES, card, empty_state, icon, running_card};
use answer::Answer;
use echelon_study::surrogate::{Binding, Options};
use source::{Loaded, Source, open};
use yew::prelude::*;

const USUAL_SAMPLES: usize = 2000;

/// What the Lab would ask now, or why it cannot.
fn question(source: &Source, store: &Store, samples: usize, mut options: Options) -> Result<Question, String> {
    let scenario = store.is_valid().then(|| store.scenario.clone());
    let (history, mins, scenario) = match source {
        Source::Table(loaded) => {
            let (history, _) = loaded.history.clone()?;
            let scenario = scenario.filter(|scenario| Binding::new(scenario, &history).is_ok());
            (Some(history), loaded.service_mins(), scenario)
        }
        _ if scenario.is_none() => return Err("The network must be complete before it can be sampled.".into()),
        _ => (None, store.scenario.targets.iter().map(|target| target.min).collect(), scenario),
    };
    (options.seed, options.rounds) = (store.settings.seed, if scenario.is_some() { options.rounds } else { 0 });
    Ok(Question { history, samples, mins, scenario, options })
}

#[component]
pub fn SurrogateView() -> Html {
    let (store, trainer) = (use_store(), use_surrogate());
    let (source, options, samples) =
        (use_state(|| Source::None), use_state(Options::default), use_state(|| USUAL_SAMPLES));
    let is_reading = use_state(|| false);
    let change = {
        let (source, trainer) = (source.setter(), trainer.clone());
        Callback::from(move |new: Source| {
            trainer.stop();
            source.set(new);
        })
    };
    let read = |adds_to: Option<Shared<Loaded>>| {
        let (change, store, is_reading) = (change.clone(), store.dispatcher(), is_reading.setter());
        Callback::from(move |file: web_sys::File| {
            let (change, store, is_reading, adds_to) =
                (change.clone(), store.clone(), is_reading.clone(), adds_to.clone());
            is_reading.set(true);
            wasm_bindgen_futures::spawn_local(async move {
                match open(file.clone(), adds_to.as_deref()).await {
                    Ok(loaded) => {
                        store.dispatch(Action::Notify(None));
                        change.emit(Source::Table(Shared::new(loaded)));
                    }
                    Err(cause) => store.dispatch(Action::Notify(Some(format!(
                        "{} could not be read, and nothing was changed.\n{cause}",
                        file.name()
                    )))),
                }
                is_reading.set(false);
            });
        })
    };
    use_handed(View::Lab, crate::ui::only_file(read(None)));
    use_effect_with(store.linked_lab.clone(), {
        let (store, trainer, change) = (store.clone(), trainer.clone(), change.clone());
        let (set_options, set_samples) = (options.setter(), samples.setter());
        move |linked| {
            let Some((learning, source)) = linked.as_deref().and_then(Source::linked) else { return };
            let count = learning.samples.unwrap_or(USUAL_SAMPLES);
            change.emit(source.clone());
            set_options.set(learning.options);
            set_samples.set(count);
            if let (true, Ok(question)) = (learning.is_asked, question(&source, &store, count, learning.options)) {
                trainer.start(question, store.settings.workers);
            }
        }
    });
    let question = question(&source, &store, *samples, *options);
    let is_asked = match &*trainer.training {
        Training::Done(asked, ..) => question.as_ref() == Ok(asked),
        other => matches!(other, Training::Running(..)),
    };
    let learning =
        Learning { options: *options, samples: (*source == Source::Simulator).then_some(*samples), is_asked };
    use_effect_with(((*source != Source::None).then_some(learning), source.trials()), {
        let store = store.dispatcher();
        move |(learning, trials)| store.dispatch(Action::ShowLearning(*learning, trials.clone()))
    });
    use_effect_with(source.trials(), |trials| {
        drafts::TRIALS.keep_text(trials.as_ref().map(|trials| trials.to_value().to_string()).as_deref())
    });
    let ondrop = read(None).filter_reform(|event: DragEvent| {
        event.prevent_default();
        event.data_transfer()?.files()?.get(0)
    });
    let (ondrop, ondragover) =
        (move |event| ondrop.emit(event).unwrap_or_default(), |event: DragEvent| event.prevent_default());
    if *is_reading {
        return html! { <div class="page">{empty_state(Icon::Table, "Reading the table…", "It stays on this machine.", Html::default())}</div> };
    }
    if *source == Source::None {
        return html! { <div class="page lab" {ondrop} {ondragover}>{source::choices(&store, read(None), change.reform(|_| Source::Simulator))}</div> };
    }

    let start = question.clone().ok().map(|question| {
        let (trainer, workers) = (trainer.clone(), store.settings.workers);
        Callback::from(move |_| trainer.start(question.clone(), workers))
    });
    let has_answer = matches!(*trainer.training, Training::Done(..));
    let run_button = html! {
        <button class={classes!("large", (!has_answer).then_some("primary"))} disabled={start.is_none()} onclick={start}>
            {if has_answer { "Learn again" } else { "Learn and recommend" }}
        </button>
    };
    let (title, note, details) = match &*source {
        Source::Table(loaded) => {
            let edit = setter_of(&source).reform(|loaded| Source::Table(Shared::new(loaded)));
            (loaded.name.clone(), loaded.summary(), columns::columns(loaded, !has_answer, &edit))
        }
        _ => (
            "Samples of the simulator".into(),
            format!("Random policies for {}, judged against its targets.", store.scenario.name),
            Html::default(),
        ),
    };
    let more_results = match &*source {
        Source::Table(loaded) => {
            html! { <FilePicker label="Add their results" accept={TABLES} pick={read(Some(loaded.clone()))} /> }
        }
        _ => Html::default(),
    };
    let outcome = match (*trainer.training).clone() {
        Training::None => Html::default(),
        Training::Running(stage, done) => {
            let trainer = trainer.clone();
            running_card(&format!("{stage}…"), done, Some(Callback::from(move |_| trainer.stop())))
        }
        Training::Failed(cause) => html! { <p class="callout" role="alert">{icon(Icon::Alert)}{cause}</p> },
        Training::Done(asked, learned, seconds) => {
            html! { <Answer is_current={question.as_ref() == Ok(&asked)} {asked} {learned} {seconds} {more_results} /> }
        }
    };
    html! {
        <div class="page optimize lab" {ondrop} {ondragover}>
            <div class="outcome">
                {card("", &title, &note, html! {
                    <>
                        <div class="card-control"><button class="quiet" onclick={change.reform(|_| Source::None)}>{"Use other trials"}</button>{run_button}</div>
                        if let Err(cause) = &question { <p class="callout" role="alert">{icon(Icon::Alert)}{cause}</p> }
                        {details}
                    </>
                })}
                {outcome}
            </div>
            {setup::setup(&options, (*source == Source::Simulator).then_some(&samples), question.is_ok_and(|question| question.scenario.is_some()))}
        </div>
    }
}

fn setter_of<T: 'static>(state: &UseStateHandle<T>) -> Callback<T> {
    let setter = state.setter();
    Callback::from(move |value| setter.set(value))
}
