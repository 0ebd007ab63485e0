//! A Web Worker. It leads a study, or helps the leader.

mod benchmark;
pub mod figures;
mod given;
mod history;
mod planning;
pub mod reader;
mod sales;
mod study;
mod tabs;
mod team;

use echelon_model::History;
use echelon_study::lessons::Lesson;
use echelon_study::optimize::{self, Finished, Options, Progress};
use echelon_study::surrogate;
use echelon_study::{Error, advice};

use crate::platform::protocol::{BUILD, Checkpoint, Reply, Request, decode, encode, read_scenario};
use gloo::events::EventListener;
use std::rc::Rc;

use team::Team;
use wasm_bindgen::JsCast;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent, MessagePort};

const MS_BETWEEN_REPORTS: f64 = 150.0;

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn reply(reply: &Reply) {
    // The bytes are handed over and not copied. This fails only when the page is gone.
    let bytes: js_sys::Uint8Array = encode(reply).unchecked_into();
    let _ = scope().post_message_with_transfer(&bytes, &js_sys::Array::of1(&bytes.buffer()));
}

fn failure(error: Error) -> Reply {
    match error {
        Error::Invalid(problems) => {
            Reply::Refused(problems.0.iter().map(|problem| format!("{} {}", problem.cause, problem.remedy)).collect())
        }
        Error::Table(_) | Error::OutOfReach(_) => Reply::Refused(error.to_string()),
        other => Reply::Crashed(other.to_string()),
    }
}

/// Handles the page's messages for good, and tells it so.
fn listen(mut handle: impl FnMut(&MessageEvent) + 'static) {
    std::panic::set_hook(Box::new(|panic| reply(&Reply::Crashed(panic.to_string()))));
    EventListener::new(&scope(), "message", move |event| handle(event.unchecked_ref())).forget();
    reply(&Reply::Ready { build: BUILD.into() });
}

pub fn start() {
    let (mut team, desk) = (Rc::new(Team::default()), Rc::new(planning::Desk::default()));
    listen(move |event| {
        let ports = || event.ports().into_iter().map(JsCast::unchecked_into::<MessagePort>);
        match decode(&event.data()) {
            Ok(Request::Lead) => team = Rc::new(Team::with_helpers(ports())),
            Ok(Request::Help) => ports().for_each(team::help),
            Ok(Request::Plan(request)) => desk.clone().ask(team.clone(), request),
            Ok(request) => {
                let team = team.clone();
                wasm_bindgen_futures::spawn_local(
                    async move { reply(&run(&team, request).await.unwrap_or_else(failure)) },
                );
            }
            Err(cause) => reply(&Reply::Crashed(cause)),
        }
    });
}

async fn run(team: &Team, request: Request) -> Result<Reply, Error> {
    match request {
        Request::Optimize { scenario, options, finished, stopped_at } => {
            lead(team, &scenario, options, &finished, stopped_at).await
        }
        Request::Surrogate { history, samples, mins, scenario, options } => {
            train(team, history.ok_or(samples), &mins, scenario, options).await
        }
        Request::Assess { base, changed, seed } => Ok(Reply::Assessed(
            advice::assess(&read_scenario(&base)?, &read_scenario(&changed)?, seed, team).await?.into(),
        )),
        Request::Study { scenario, task } => study::run(team, &read_scenario(&scenario)?, task).await,
        Request::Benchmark(request) => benchmark::answer(request).await,
        Request::Lesson(json) => {
            let lesson = Lesson::from_json(&json).map_err(Error::Table)?;
            Ok(Reply::Taught(lesson.work(team, share_done()).await?))
        }
        Request::Lead | Request::Help | Request::Plan(_) => Err(Error::Worker("The request is not a study.".into())),
    }
}

/// Keeps reports of progress from flooding the page.
#[derive(Default)]
struct Throttle(f64);

impl Throttle {
    /// Work that is over at once then reports nothing.
    fn started() -> Self {
        Self(js_sys::Date::now())
    }

    fn is_due(&mut self) -> bool {
        let now = js_sys::Date::now();
        now - self.0 >= MS_BETWEEN_REPORTS && {
            self.0 = now;
            true
        }
    }
}

/// Tells the page how much of a task is done.
fn share_done() -> impl FnMut(f64) {
    let mut throttle = Throttle::default();
    move |done| {
        if throttle.is_due() {
            reply(&Reply::Working(done));
        }
    }
}

async fn lead(
    team: &Team,
    scenario: &str,
    options: Options,
    checkpoints: &[Checkpoint],
    stopped_at: Option<Vec<echelon_model::Policy>>,
) -> Result<Reply, Error> {
    // A damaged one only has its parts searched again.
    let read = |checkpoint: &Checkpoint| postcard::from_bytes::<Finished>(checkpoint).unwrap_or_default();
    let (scenario, finished) = (read_scenario(scenario)?, checkpoints.iter().flat_map(read).collect());
    let (start, mut stage, mut throttle, mut unsent) =
        (js_sys::Date::now(), None, Throttle::default(), Finished::new());
    let report = |progress: &Progress| {
        unsent.extend_from_slice(&progress.finished);
        if throttle.is_due() | (stage.replace(progress.stage) != Some(progress.stage)) {
            let parts = Some(std::mem::take(&mut unsent)).filter(|parts| !parts.is_empty());
            let checkpoint = parts.and_then(|parts| postcard::to_stdvec(&parts).ok()).map(Checkpoint::from);
            reply(&Reply::Progress(progress.clone(), js_sys::Date::now() - start, checkpoint));
        }
    };
    let recommendation = match stopped_at {
        None => optimize::resume(&scenario, options, finished, team, report).await?,
        Some(best) => optimize::conclude(&scenario, options, finished, &best, team).await?,
    };
    Ok(Reply::Recommended(Box::new(recommendation)))
}

/// `trials` is a history, or how many to sample.
async fn train(
    team: &Team,
    trials: Result<History, usize>,
    mins: &[f64],
    scenario: Option<String>,
    options: surrogate::Options,
) -> Result<Reply, Error> {
    let scenario = scenario.as_deref().map(read_scenario).transpose()?;
    let report = |stage: &str, done| reply(&Reply::Learning(stage.into(), done));
    let history = match (trials, &scenario) {
        (Ok(history), _) => history,
        (Err(count), Some(scenario)) => {
            report("Simulating random policies", 0.0);
            surrogate::sample(scenario, count, options.seed, team).await?
        }
        (Err(_), None) => return Err(Error::Table("There are no trials to learn from.".into())),
    };
    Ok(Reply::Learned(Box::new(surrogate::learn(history, mins, scenario.as_ref(), options, team, report).await?)))
}
