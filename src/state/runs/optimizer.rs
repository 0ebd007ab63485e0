//! Runs an optimization on a team of workers. Stop ends them outright, which takes effect at once whatever
//! they are doing; a new team then concludes from what the old one had reported.

use crate::platform::protocol::{Reply, Request, write_scenario};
use crate::platform::{Checkpoints, Link, hire};
use crate::state::optimization::{Phase, Run};
use crate::state::store::{Settings, Store};
use crate::ui::Shared;
use echelon_model::{Policy, Scenario};
use echelon_study::optimize::{Options, Stage};
use std::cell::RefCell;
use std::rc::Rc;
use yew::prelude::*;

/// A run that has lasted so long keeps its finished parts in storage.
const SECONDS_WORTH_KEEPING: f64 = 2.0;

#[derive(Clone)]
pub struct Optimizer {
    pub run: Option<Shared<Run>>,
    session: Rc<RefCell<Session>>,
    redraw: UseForceUpdateHandle,
}

impl PartialEq for Optimizer {
    fn eq(&self, other: &Self) -> bool {
        self.run == other.run
    }
}

#[derive(Default)]
struct Session {
    /// The leader first.
    team: Vec<Link>,
    /// Counts teams, so that a last word from an ended one is ignored.
    generation: u32,
    run: Option<Shared<Run>>,
    finished: Checkpoints,
}

/// The team is hired once `is_idle`, so that it neither delays the first figures nor the first run.
#[hook]
pub fn use_optimizer(store: &Store, is_idle: bool) -> Optimizer {
    let session = use_mut_ref(Session::default);
    let run = session.borrow().run.clone();
    let optimizer = Optimizer { run, session, redraw: use_force_update() };
    let (early, workers) = (optimizer.clone(), store.settings.workers);
    use_effect_with((is_idle, workers), move |_| {
        if is_idle && !early.is_busy() {
            // If this fails, so will the first run, which reports it.
            let _ = early.hire(workers);
        }
    });
    optimizer
}

fn is_busy(run: &Run) -> bool {
    matches!(run.phase, Phase::Running | Phase::Checking)
}

impl Optimizer {
    pub fn is_busy(&self) -> bool {
        self.run.as_deref().is_some_and(is_busy)
    }

    /// With `is_automatic`, a link has asked for it.
    pub fn start(&self, scenario: Shared<Scenario>, document: u32, settings: Settings, is_automatic: bool) {
        self.launch(Run { is_automatic, ..Run::new(scenario, document, settings, js_sys::Date::now()) }, None);
    }

    /// Ends a run that is going on, and leaves nothing of it to show.
    pub fn abandon(&self) {
        let is_running = self.session.borrow().run.as_deref().is_some_and(is_busy);
        if is_running {
            self.dismiss_team();
            let mut session = self.session.borrow_mut();
            session.finished.store();
            session.run = None;
            drop(session);
            self.redraw.force_update();
        }
    }

    /// With the settings of the run that was stopped.
    pub fn go_on(&self, run: &Run) {
        self.launch(Run::new(run.scenario.clone(), run.document, run.settings, js_sys::Date::now()), None);
    }

    /// Shows a run that ended earlier, unless one is going on.
    pub fn restore(&self, run: Shared<Run>) {
        if !self.session.borrow().run.as_deref().is_some_and(is_busy) {
            self.session.borrow_mut().run = Some(run);
            self.redraw.force_update();
        }
    }

    pub fn stop(&self) {
        self.dismiss_team();
        self.session.borrow_mut().finished.store();
        let run = self.session.borrow_mut().run.take();
        match run.as_deref() {
            Some(run @ Run { phase: Phase::Running, progress: Some(best), .. }) => {
                self.launch(
                    Run { phase: Phase::Checking, was_stopped: true, ..run.clone() },
                    Some(best.policies.clone()),
                );
            }
            _ => self.redraw.force_update(),
        }
    }

    fn launch(&self, run: Run, stopped_at: Option<Vec<Policy>>) {
        let mut options = Options::default();
        (options.method, options.effort, options.seed, options.width) =
            (run.settings.method, run.settings.effort, run.settings.seed, run.settings.width);
        options.other_kinds = run.settings.other_kinds;
        let (scenario, workers) = (write_scenario(&run.scenario), run.settings.workers);
        self.session.borrow_mut().run = Some(Shared::new(run));
        match self.hire(workers) {
            Ok(()) => {
                // The new view is built first: once every core is busy, that would take twice as long.
                let (session, generation) = (self.session.clone(), self.session.borrow().generation);
                let held = std::mem::take(&mut session.borrow_mut().finished);
                wasm_bindgen_futures::spawn_local(async move {
                    let next_task = gloo::timers::future::TimeoutFuture::new(0);
                    let checkpoints = held.or_stored(&scenario, options).await;
                    next_task.await;
                    let mut session = session.borrow_mut();
                    if session.generation == generation {
                        let finished = checkpoints.all.clone();
                        session.team[0].send(&Request::Optimize { scenario, options, finished, stopped_at }, &[]);
                        session.finished = checkpoints;
                    }
                });
            }
            Err(cause) => self.receive(Reply::Crashed(cause)),
        }
        self.redraw.force_update();
    }

    fn hire(&self, workers: usize) -> Result<(), String> {
        if self.session.borrow().team.len() == workers {
            return Ok(());
        }
        self.dismiss_team();
        let (this, generation) = (self.clone(), self.session.borrow().generation);
        let on_reply = Callback::from(move |reply| {
            if this.session.borrow().generation == generation {
                this.receive(reply);
            }
        });
        self.session.borrow_mut().team = hire(workers, &on_reply)?;
        Ok(())
    }

    fn dismiss_team(&self) {
        let mut session = self.session.borrow_mut();
        session.team.clear();
        session.generation += 1;
    }

    fn receive(&self, reply: Reply) {
        if let Reply::Crashed(_) = reply {
            self.dismiss_team();
        }
        let run = self.session.borrow().run.as_deref().cloned();
        let Some(mut run) = run.filter(is_busy) else { return };
        run.seconds = (js_sys::Date::now() - run.started) / 1000.0;
        match reply {
            Reply::Progress(progress, elapsed, checkpoint) if run.phase == Phase::Running => {
                let finished = &mut self.session.borrow_mut().finished;
                finished.all.extend(checkpoint);
                if run.seconds > SECONDS_WORTH_KEEPING {
                    finished.store();
                }
                // A run that goes on leaps to where it was, so its pace is taken from there.
                if progress.fraction > 0.0 {
                    run.first_step.get_or_insert((run.seconds, progress.fraction));
                }
                if progress.stage == Stage::Searching && elapsed > 0.0 {
                    run.search_speed = progress.stock_point_days as f64 / elapsed * 1000.0;
                }
                // A long run keeps every other point, so that drawing it stays quick.
                if run.history.len() >= 600 {
                    run.history = run.history.into_iter().step_by(2).collect();
                }
                run.history.push((elapsed / 1000.0, progress.loss, progress.on_target));
                run.progress = Some(progress);
            }
            Reply::Recommended(recommendation) => {
                if !run.was_stopped {
                    self.session.borrow_mut().finished.discard();
                }
                run.phase = Phase::Done(Shared::new(*recommendation));
            }
            Reply::Refused(cause) | Reply::Crashed(cause) => run.phase = Phase::Failed(cause),
            _ => return,
        }
        self.session.borrow_mut().run = Some(Shared::new(run));
        self.redraw.force_update();
    }
}
