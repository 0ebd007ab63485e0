//! Traces a trade-off on a team of its own.

use crate::platform::Errand;
use crate::platform::protocol::{Reply, Request, write_scenario};
use crate::state::store::{Settings, Store};
use crate::ui::Shared;
use echelon_model::Scenario;
use echelon_study::tradeoff::{Progress, Tradeoff};
use yew::prelude::*;

#[derive(Clone, PartialEq)]
pub enum Tracing {
    Running(Shared<Progress>),
    /// With the seconds that it took.
    Done(Shared<Tradeoff>, f64),
    Failed(String),
}

#[derive(Clone, PartialEq)]
pub struct CurveRun {
    pub scenario: Shared<Scenario>,
    /// Which document the scenario was a state of.
    pub document: u32,
    pub settings: Settings,
    /// While it is still running, its points so far are being checked.
    pub was_stopped: bool,
    pub tracing: Tracing,
    started: f64,
}

#[derive(Clone, PartialEq)]
pub struct Curve {
    pub run: Option<CurveRun>,
    set: UseStateSetter<Option<CurveRun>>,
    errand: Errand,
}

#[hook]
pub fn use_curve() -> Curve {
    let (run, errand) = (use_state(|| None), use_memo((), |()| Errand::default()));
    Curve { run: (*run).clone(), set: run.setter(), errand: (*errand).clone() }
}

impl Curve {
    pub fn is_busy(&self) -> bool {
        matches!(self.run, Some(CurveRun { tracing: Tracing::Running(_), .. }))
    }

    pub fn start(&self, store: &Store) {
        let (scenario, document, settings) = (store.scenario.clone(), store.document, store.settings);
        let (tracing, started) = (Tracing::Running(Shared::new(Progress::default())), js_sys::Date::now());
        self.send(CurveRun { scenario, document, settings, was_stopped: false, tracing, started }, None);
    }

    /// Keeps the points so far, if there are any. A second time, it gives up.
    pub fn stop(&self) {
        match &self.run {
            Some(run @ CurveRun { tracing: Tracing::Running(now), was_stopped: false, .. })
                if !now.points.is_empty() =>
            {
                self.send(CurveRun { was_stopped: true, ..run.clone() }, Some(now.points.clone()))
            }
            _ => {
                self.errand.stop();
                self.set.set(None);
            }
        }
    }

    fn send(&self, run: CurveRun, stopped_at: Option<Vec<Vec<f64>>>) {
        let (set, settings) = (self.set.clone(), run.settings);
        let request =
            Request::Trace { scenario: write_scenario(&run.scenario), options: settings.curve_options(), stopped_at };
        set.set(Some(run.clone()));
        self.errand.start(&request, settings.workers, move |reply| {
            let tracing = match reply {
                Reply::Tracing(now) => Tracing::Running(Shared::new(now)),
                Reply::Traced(found) => {
                    Tracing::Done(Shared::new(*found), (js_sys::Date::now() - run.started) / 1000.0)
                }
                Reply::Refused(cause) | Reply::Crashed(cause) => Tracing::Failed(cause),
                _ => return,
            };
            set.set(Some(CurveRun { tracing, ..run.clone() }));
        });
    }
}
