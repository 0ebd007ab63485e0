//! The Lab's comparison of search methods: a series as it is set up, as it runs, and what it found.

mod setup;
mod standings;

use crate::platform::protocol::{BenchmarkJob, write_scenario};
use crate::state::lab::SeriesForm;
use crate::state::runs::{BenchmarkPhase, BenchmarkRunner, BenchmarkState, use_benchmark};
use crate::state::store::{Action, View, use_store};
use crate::ui::{Icon, card, empty_state, icon};
use echelon_study::benchmark::{Memory, Series, WEIGHTS};
use echelon_study::format::{fixed, number};
use standings::StandingsCards;
use yew::prelude::*;

#[component]
pub fn BenchmarkView() -> Html {
    let (store, runner) = (use_store(), use_benchmark());
    let draft = use_state(|| BenchmarkJob {
        scenario: String::new(),
        series: Series::default(),
        memory: Memory::default(),
        keeps_evaluations: false,
        weights: WEIGHTS,
    });
    // The form shows the series that was found kept, so that it can be changed and run again.
    use_effect_with(matches!(runner.state.borrow().phase, BenchmarkPhase::Paused), {
        let (runner, draft) = (runner.clone(), draft.setter());
        move |&is_paused| {
            let kept = runner.state.borrow().job.clone().filter(|_| is_paused);
            kept.into_iter().for_each(|job| draft.set(job));
        }
    });
    use_effect_with(store.linked_lab.clone(), {
        let (runner, store, draft) = (runner.clone(), store.clone(), draft.clone());
        move |linked| {
            let Some(SeriesForm { series, weights, run_on }) = linked.as_ref().and_then(|lab| lab.series.clone())
            else {
                return;
            };
            let job = BenchmarkJob { scenario: write_scenario(&store.scenario), series, weights, ..(*draft).clone() };
            draft.set(job.clone());
            if run_on.is_some() && store.is_valid() {
                runner.start(job, store.settings.workers);
            }
        }
    });
    use_effect_with((store.view == View::Lab).then(|| shown(&runner.state.borrow(), &draft)), {
        let store = store.dispatcher();
        move |form| form.iter().for_each(|form| store.dispatch(Action::ShowSeries(form.clone())))
    });
    let count = draft
        .series
        .run_count()
        .and_then(|count| if store.is_valid() { Ok(count) } else { Err("The open network must be complete.".into()) });
    let start = {
        let (runner, store, draft) = (runner.clone(), store.clone(), draft.clone());
        Callback::from(move |_| {
            let mut job = BenchmarkJob { scenario: write_scenario(&store.scenario), ..(*draft).clone() };
            job.series.seed = store.settings.seed;
            runner.start(job, store.settings.workers);
        })
    };
    let state = runner.state.borrow();
    let resume = |label: &'static str| {
        let (runner, job, workers) = (runner.clone(), state.job.clone(), store.settings.workers);
        html! { <button class="primary" onclick={move |_| job.iter().for_each(|job| runner.start(job.clone(), workers))}>{icon(Icon::Play)}{label}</button> }
    };
    let outcome = match (&state.phase, &state.job) {
        (BenchmarkPhase::Preparing(_) | BenchmarkPhase::Running, Some(job)) => running(&runner, &state, &job.series),
        (BenchmarkPhase::Paused, Some(job)) => {
            let text = format!(
                "It has {} runs, on the network as it was then. Those that were finished are not done again.",
                number(job.series.run_count().unwrap_or(0) as f64)
            );
            empty_state(Icon::Pause, "Your last comparison is kept", &text, resume("Resume"))
        }
        (BenchmarkPhase::Failed(cause), _) => {
            empty_state(Icon::Alert, "The comparison could not run", cause, resume("Try again"))
        }
        (BenchmarkPhase::Done(finding), Some(job)) => {
            let resumed = if state.resumed > 0 {
                format!("{} runs were found finished. ", number(state.resumed as f64))
            } else {
                String::new()
            };
            let usage = if state.resumed < state.total { state.usage.summary() } else { String::new() };
            html! { <StandingsCards finding={finding.clone()} scenario={job.scenario.clone()} usage={resumed + &usage} seconds={state.seconds} /> }
        }
        _ => empty_state(
            Icon::Chart,
            "Which method works on this network?",
            "Echelon runs each search method many times on the same random numbers, and ranks them by the quality of their answers and their speed.",
            Html::default(),
        ),
    };
    let is_busy = matches!(state.phase, BenchmarkPhase::Preparing(_) | BenchmarkPhase::Running);
    let run = html! {
        <div class="field">
            <button class="primary large" disabled={count.is_err() || is_busy} onclick={start}>{icon(Icon::Play)}{"Run the comparison"}</button>
            <p class={classes!("note", count.is_err().then_some("bad"))} role="status">{count.map_or_else(|cause| cause, |count| format!("{} runs in all.", number(count as f64)))}</p>
        </div>
    };
    let forget = {
        let runner = runner.clone();
        Callback::from(move |_| runner.forget_all())
    };
    html! { <div class="page optimize series"><div class="outcome">{outcome}</div>{setup::setup(&draft, run, forget)}</div> }
}

/// The series whose standings are on show or on their way, or else the form's.
fn shown(state: &BenchmarkState, draft: &BenchmarkJob) -> SeriesForm {
    let is_asked =
        matches!(state.phase, BenchmarkPhase::Preparing(_) | BenchmarkPhase::Running | BenchmarkPhase::Done(_));
    let asked = state.job.as_ref().filter(|_| is_asked);
    let BenchmarkJob { series, weights, .. } = asked.unwrap_or(draft);
    SeriesForm { series: series.clone(), weights: *weights, run_on: asked.map(|job| job.scenario.clone()) }
}

fn running(runner: &BenchmarkRunner, state: &BenchmarkState, series: &Series) -> Html {
    let (title, note, done) = match state.phase {
        BenchmarkPhase::Preparing(done) => {
            (if done > 0.0 { "Trying the whole grid…" } else { "Starting…" }.into(), String::new(), done)
        }
        _ => {
            let left = state.seconds_left().map(|seconds| {
                if seconds < 100.0 {
                    format!("About {} s left.", fixed(seconds.ceil(), 0))
                } else {
                    format!("About {} minutes left.", fixed(seconds / 60.0, 0))
                }
            });
            (
                format!("{} of {} runs", number(state.runs.len() as f64), number(state.total as f64)),
                left.unwrap_or_default(),
                state.runs.len() as f64 / state.total as f64,
            )
        }
    };
    let trials = series.trials().unwrap_or_default();
    let worker = |(index, &(run, done)): (usize, &(Option<usize>, usize))| {
        let doing = run.and_then(|run| Some((trials.get(run % trials.len().max(1))?, run / trials.len() + 1)));
        let doing = doing.map_or("Idle".into(), |(trial, repeat)| {
            format!("{}, {}: repeat {repeat}", trial.method_label(), trial.settings_label())
        });
        vec![format!("Worker {}", index + 1).into(), doing.into(), number(done as f64).into()]
    };
    let runner = runner.clone();
    card(
        "running",
        &title,
        &note,
        html! {
            <>
                <div class="card-control"><button onclick={move |_| runner.stop()}>{icon(Icon::Pause)}{"Pause"}</button></div>
                <progress aria-label="Progress" value={done.to_string()} />
                {crate::ui::data_table("Workers", &["Worker", "Now", "Runs done"], 2, state.workers.iter().enumerate().map(worker))}
                if state.is_unkept { <p class="callout">{icon(Icon::Alert)}{"This browser's storage is full or blocked, so a pause or a reload starts the comparison again."}</p> }
            </>
        },
    )
}
