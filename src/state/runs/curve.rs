//! Traces a trade-off on a team of its own.

use crate::platform::Errand;
use crate::platform::protocol::{Reply, Request, write_scenario};
use crate::state::store::Store;
use crate::ui::Shared;
use echelon_model::Scenario;
use echelon_study::tradeoff::{Options, Tradeoff};
use yew::prelude::*;

#[derive(Clone, PartialEq)]
pub enum Tracing {
    /// The share done, and the front so far as losses and services.
    Running(f64, Shared<Vec<(f64, f64)>>),
    /// With the seconds that it took.
    Done(Shared<Tradeoff>, f64, Options),
    Failed(String),
}

#[derive(Clone, PartialEq)]
pub struct Curve {
    /// The scenario, and which document it was a state of.
    pub run: Option<(Shared<Scenario>, u32, Tracing)>,
    set: UseStateSetter<Option<(Shared<Scenario>, u32, Tracing)>>,
    errand: Errand,
}

#[hook]
pub fn use_curve() -> Curve {
    let (run, errand) = (use_state(|| None), use_memo((), |()| Errand::default()));
    Curve { run: (*run).clone(), set: run.setter(), errand: (*errand).clone() }
}

impl Curve {
    pub fn is_busy(&self) -> bool {
        matches!(self.run, Some((.., Tracing::Running(..))))
    }

    pub fn start(&self, store: &Store) {
        let (settings, options, started) = (store.settings, store.settings.curve_options(), js_sys::Date::now());
        let (set, scenario, document) = (self.set.clone(), store.scenario.clone(), store.document);
        let show = move |tracing| set.set(Some((scenario.clone(), document, tracing)));
        show(Tracing::Running(0.0, Shared::new(Vec::new())));
        self.errand.start(
            &Request::Trace { scenario: write_scenario(&store.scenario), options },
            settings.workers,
            move |reply| match reply {
                Reply::Tracing(done, front) => show(Tracing::Running(done, Shared::new(front))),
                Reply::Traced(tradeoff) => {
                    show(Tracing::Done(Shared::new(*tradeoff), (js_sys::Date::now() - started) / 1000.0, options))
                }
                Reply::Refused(cause) | Reply::Crashed(cause) => show(Tracing::Failed(cause)),
                _ => {}
            },
        );
    }

    pub fn stop(&self) {
        self.errand.stop();
        self.set.set(None);
    }
}
