//! Runs any study but Optimize on a team of its own.

use crate::platform::Errand;
use crate::platform::protocol::{Reply, Request, Task, write_scenario};
use crate::state::store::Store;
use crate::ui::Shared;
use echelon_export::Finding;
use echelon_model::Scenario;
use echelon_study::plan::Measured;
use echelon_study::tradeoff::Progress;
use yew::prelude::*;

#[derive(Clone, PartialEq)]
pub enum Outcome {
    /// With the share done.
    Running(f64),
    /// A curve that is still running, as far as it has come.
    Tracing(Shared<Progress>),
    /// Before there was anything to show.
    Stopped,
    /// With the seconds that it took.
    Found(Shared<Finding>, f64),
    Measured(Shared<Vec<Measured>>),
    Failed(String),
}

#[derive(Clone, PartialEq)]
pub struct Asked {
    pub scenario: Shared<Scenario>,
    pub document: u32,
    pub seed: u64,
    pub task: Task,
}

#[derive(Clone, PartialEq)]
pub struct Study {
    pub run: Option<(Asked, Outcome)>,
    set: UseStateSetter<Option<(Asked, Outcome)>>,
    errand: Errand,
}

#[hook]
pub fn use_study() -> Study {
    let (run, errand) = (use_state(|| None), use_memo((), |()| Errand::default()));
    use_effect_with((*errand).clone(), |errand| {
        let errand = errand.clone();
        move || errand.stop()
    });
    Study { run: (*run).clone(), set: run.setter(), errand: (*errand).clone() }
}

impl Study {
    pub fn is_busy(&self) -> bool {
        matches!(self.run, Some((_, Outcome::Running(_) | Outcome::Tracing(_))))
    }

    pub fn start(&self, store: &Store, task: Task) {
        self.start_on(store, &store.scenario, task);
    }

    pub fn start_on(&self, store: &Store, scenario: &Shared<Scenario>, task: Task) {
        let asked = Asked { scenario: scenario.clone(), document: store.document, seed: store.settings.seed, task };
        self.ask(asked, store.settings.workers);
    }

    pub fn ask(&self, asked: Asked, workers: usize) {
        let request = Request::Study { scenario: write_scenario(&asked.scenario), task: asked.task.clone() };
        let (set, started) = (self.set.clone(), js_sys::Date::now());
        let show = move |outcome| set.set(Some((asked.clone(), outcome)));
        show(Outcome::Running(0.0));
        self.errand.start(&request, workers, move |reply| match reply {
            Reply::Working(done) => show(Outcome::Running(done)),
            Reply::Tracing(now) => show(Outcome::Tracing(Shared::new(now))),
            Reply::Found(finding) => {
                show(Outcome::Found(Shared::new(finding), (js_sys::Date::now() - started) / 1000.0))
            }
            Reply::Measured(measured) => show(Outcome::Measured(Shared::new(measured))),
            Reply::Refused(cause) | Reply::Crashed(cause) => show(Outcome::Failed(cause)),
            _ => {}
        });
    }

    /// A curve keeps its points so far, which are checked first.
    pub fn stop(&self, workers: usize) {
        match self.run.clone() {
            Some((asked @ Asked { task: Task::Curve(options, None), .. }, Outcome::Tracing(now)))
                if !now.points.is_empty() =>
            {
                self.ask(Asked { task: Task::Curve(options, Some(now.points.clone())), ..asked }, workers)
            }
            run => {
                self.errand.stop();
                self.set.set(run.map(|(asked, _)| (asked, Outcome::Stopped)));
            }
        }
    }

    /// Leaves nothing to show.
    pub fn clear(&self) {
        self.errand.stop();
        self.set.set(None);
    }
}
