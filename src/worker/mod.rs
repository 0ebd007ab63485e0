//! A Web Worker. It keeps the key figures up to date, or leads an optimization, or helps the leader.

pub mod protocol;
mod team;

use echelon_study::explain::explain;
use echelon_study::optimize::{self, Options, Progress};
use echelon_study::{Error, Inline, Network, Simulation, compile};
use gloo::events::EventListener;
use protocol::{BUILD, Reply, Request, decode, encode, read_scenario};
use std::rc::Rc;
use std::sync::Arc;
use team::Team;
use wasm_bindgen::JsCast;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent, MessagePort};

/// Stock-point-days in the first, rough step and in each later one: short enough that an edit never waits long.
const FIRST_STEP: u64 = 50_000;
const LATER_STEP: u64 = 400_000;
const MS_BETWEEN_REPORTS: f64 = 150.0;

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn reply(reply: &Reply) {
    // This fails only when the page is gone.
    let _ = scope().post_message(&encode(reply));
}

fn failure(error: Error) -> Reply {
    match error {
        Error::Invalid(problems) => {
            Reply::Refused(problems.0.iter().map(|problem| format!("{} {}", problem.cause, problem.remedy)).collect())
        }
        other => Reply::Crashed(other.to_string()),
    }
}

pub fn start() {
    std::panic::set_hook(Box::new(|panic| reply(&Reply::Crashed(panic.to_string()))));
    let (mut live, mut team) = (None, Rc::new(Team::default()));
    let listener = EventListener::new(&scope(), "message", move |event| {
        let event: &MessageEvent = event.unchecked_ref();
        let ports = || event.ports().into_iter().map(JsCast::unchecked_into::<MessagePort>);
        match decode(&event.data()) {
            Ok(Request::Simulate { scenario, seed, replications }) => {
                let started =
                    Live::new(&scenario, seed, replications).and_then(|new| live.insert(new).step(FIRST_STEP));
                reply(&started.unwrap_or_else(failure));
            }
            Ok(Request::Continue) => {
                live.iter_mut().for_each(|live| reply(&live.step(LATER_STEP).unwrap_or_else(failure)))
            }
            Ok(Request::Lead) => team = Rc::new(Team::with_helpers(ports())),
            Ok(Request::Help) => ports().for_each(team::help),
            Ok(Request::Optimize { scenario, options, found }) => {
                let team = team.clone();
                wasm_bindgen_futures::spawn_local(async move {
                    reply(&lead(&team, &scenario, options, found).await.unwrap_or_else(failure))
                });
            }
            Err(cause) => reply(&Reply::Crashed(cause)),
        }
    });
    listener.forget();
    reply(&Reply::Ready { build: BUILD.into() });
}

/// The simulation behind the key figures.
struct Live {
    network: Arc<Network>,
    simulation: Simulation,
    seed: u64,
}

impl Live {
    fn new(scenario: &str, seed: u64, replications: Option<u32>) -> Result<Self, Error> {
        let network = compile(&read_scenario(scenario)?)?;
        Ok(Self { simulation: Simulation::new(&network, seed, replications), network, seed })
    }

    // Inline workers never wait, so blocking on them never parks this thread.
    fn step(&mut self, work: u64) -> Result<Reply, Error> {
        let was_finished = self.simulation.is_finished();
        pollster::block_on(self.simulation.advance(work, &Inline::default()))?;
        let report = self.simulation.report().expect("a step has run");
        if !was_finished {
            return Ok(Reply::Figures { report: Box::new(report), is_final: self.simulation.is_finished() });
        }
        let explanation = pollster::block_on(explain(&self.network, &report, self.seed, &Inline::default()))?;
        Ok(Reply::Explained { explanation, total_costs: self.simulation.total_costs() })
    }
}

async fn lead(
    team: &Team,
    scenario: &str,
    options: Options,
    found: Option<Vec<echelon_model::Policy>>,
) -> Result<Reply, Error> {
    let scenario = read_scenario(scenario)?;
    let (start, mut last) = (js_sys::Date::now(), None);
    let report = |progress: &Progress| {
        let elapsed = js_sys::Date::now() - start;
        if last.is_none_or(|(stage, time)| stage != progress.stage || elapsed - time >= MS_BETWEEN_REPORTS) {
            last = Some((progress.stage, elapsed));
            reply(&Reply::Progress(progress.clone(), elapsed));
        }
    };
    let recommendation = match found {
        None => optimize::optimize(&scenario, options, team, report).await?,
        Some(policies) => optimize::finish(&scenario, &policies, options, team, report).await?,
    };
    Ok(Reply::Recommended(Box::new(recommendation)))
}
