//! Shares the runs of a series among workers. Each keeps its finished runs, so a reload loses only those in flight.

use crate::platform::protocol::{BenchmarkJob, BenchmarkRequest, Reply, Request};
use crate::platform::{LabStore, Link};
use crate::ui::Shared;
use echelon_export::Finding;
use echelon_study::benchmark::{Run, Usage};
use gloo::timers::callback::Interval;
use js_sys::Date;
use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;
use wasm_bindgen_futures::spawn_local;
use yew::prelude::*;

const MS_BETWEEN_DRAWINGS: u32 = 200;

#[derive(Default, PartialEq)]
pub enum BenchmarkPhase {
    #[default]
    None,
    /// With the share of the grid that has been tried, if its optimum is wanted.
    Preparing(f64),
    Running,
    /// Stopped, or found in the browser's storage.
    Paused,
    Done(Shared<Finding>),
    Failed(String),
}

#[derive(Default)]
pub struct BenchmarkState {
    pub job: Option<BenchmarkJob>,
    pub phase: BenchmarkPhase,
    pub runs: Vec<Run>,
    pub total: usize,
    /// How many of the runs were found finished.
    pub resumed: usize,
    /// By worker, the run that it is on and how many it has done.
    pub workers: Vec<(Option<usize>, usize)>,
    pub usage: Usage,
    pub is_unkept: bool,
    pub seconds: f64,
    started: f64,
    /// The last is the next.
    open: Vec<usize>,
    links: Vec<Link>,
    /// Counts the starts and stops, so that a stopped worker's last word is ignored.
    serial: u32,
    ticker: Option<Interval>,
}

#[derive(Clone)]
pub struct BenchmarkRunner {
    pub state: Rc<RefCell<BenchmarkState>>,
    redraw: UseForceUpdateHandle,
}

#[hook]
pub fn use_benchmark() -> BenchmarkRunner {
    let runner = BenchmarkRunner { state: use_mut_ref(BenchmarkState::default), redraw: use_force_update() };
    let restoring = runner.clone();
    use_effect_with((), move |()| {
        spawn_local(async move {
            let job = LabStore::open(false).await.latest().await.and_then(|json| serde_json::from_str(&json).ok());
            if job.is_some() && restoring.state.borrow().job.is_none() {
                restoring.state.borrow_mut().job = job;
                restoring.stop();
            }
        });
    });
    runner
}

impl BenchmarkState {
    fn end(&mut self, phase: BenchmarkPhase) {
        (self.phase, self.links, self.ticker, self.serial) = (phase, Vec::new(), None, self.serial + 1);
    }

    /// From the pace so far.
    pub fn seconds_left(&self) -> Option<f64> {
        let done = self.runs.len() - self.resumed;
        (done > self.workers.len()).then(|| self.seconds * (self.total - self.runs.len()) as f64 / done as f64)
    }

    fn send(&self, worker: usize, request: BenchmarkRequest) {
        self.links[worker].send(&Request::Benchmark(request), &[]);
    }

    fn assign(&mut self, worker: usize) {
        self.workers[worker].0 = self.open.pop();
        match (self.workers[worker].0, self.job.clone().filter(|_| self.runs.len() == self.total)) {
            (Some(number), _) => self.send(worker, BenchmarkRequest::Run(number)),
            (_, Some(job)) => self.send(worker, BenchmarkRequest::Conclude(job, self.runs.clone())),
            _ => {}
        }
    }

    fn hear(&mut self, worker: usize, reply: Reply) {
        match reply {
            Reply::Working(done) => self.phase = BenchmarkPhase::Preparing(done),
            Reply::Prepared(series, kept) if worker == 0 => {
                let (Some(job), known) = (&mut self.job, kept.iter().map(|run| run.number).collect::<HashSet<_>>())
                else {
                    return;
                };
                (self.total, job.series) = (series.run_count().unwrap_or(0), series);
                let (job, json) = (job.clone(), serde_json::to_string(job).expect("a job is plain data"));
                spawn_local(async move { LabStore::open(false).await.set_latest(&json).await });
                self.open = (0..self.total).rev().filter(|number| !known.contains(number)).collect();
                (self.phase, self.resumed, self.runs, self.started) =
                    (BenchmarkPhase::Running, kept.len(), kept, Date::now());
                (1..self.links.len().min(self.open.len()))
                    .for_each(|helper| self.send(helper, BenchmarkRequest::Prepare(job.clone())));
                self.assign(0);
            }
            Reply::Prepared(..) => self.assign(worker),
            Reply::Ran { run, usage, is_kept } => {
                self.runs.push(run);
                self.usage.merge(usage);
                (self.is_unkept, self.seconds) = (self.is_unkept || !is_kept, (Date::now() - self.started) / 1000.0);
                self.workers[worker].1 += 1;
                self.assign(worker);
            }
            Reply::Found(finding) => self.end(BenchmarkPhase::Done(Shared::new(finding))),
            Reply::Refused(cause) | Reply::Crashed(cause) => self.end(BenchmarkPhase::Failed(cause)),
            _ => {}
        }
    }
}

impl BenchmarkRunner {
    /// A job that was begun before goes on from where it was.
    pub fn start(&self, job: BenchmarkJob, workers: usize) {
        let serial = self.state.borrow().serial + 1;
        let spawn = |worker: usize| {
            let runner = self.clone();
            Link::spawn(
                "worker",
                Callback::from(move |reply| {
                    if runner.state.borrow().serial == serial {
                        runner.state.borrow_mut().hear(worker, reply);
                    }
                    if runner.state.borrow().ticker.is_none() {
                        runner.redraw.force_update();
                    }
                }),
            )
        };
        let redraw = self.redraw.clone();
        let mut state = BenchmarkState {
            job: Some(job.clone()),
            phase: BenchmarkPhase::Preparing(0.0),
            workers: vec![(None, 0); workers],
            serial,
            ..BenchmarkState::default()
        };
        match (0..workers).map(spawn).collect() {
            Ok(links) => {
                (state.links, state.ticker) =
                    (links, Some(Interval::new(MS_BETWEEN_DRAWINGS, move || redraw.force_update())));
                state.send(0, BenchmarkRequest::Prepare(job));
            }
            Err(cause) => state.phase = BenchmarkPhase::Failed(cause),
        }
        self.state.replace(state);
        self.redraw.force_update();
    }

    pub fn stop(&self) {
        self.state.borrow_mut().end(BenchmarkPhase::Paused);
        self.redraw.force_update();
    }

    pub fn forget_all(&self) {
        self.state.borrow_mut().end(BenchmarkPhase::None);
        let redraw = self.redraw.clone();
        spawn_local(async move {
            LabStore::open(false).await.clear().await;
            redraw.force_update();
        });
    }
}
