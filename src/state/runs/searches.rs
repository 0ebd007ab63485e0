//! Whichever search the goal calls for: the best policies, a curve or a plan.

use super::{Curve, CurveRun, Optimizer, Outcome, Study, Tracing};
use crate::platform::protocol::Task;
use crate::state::optimization::{Phase, Run};
use crate::state::store::{Goal, Settings, Store};
use echelon_model::Scenario;
use yew::prelude::*;

#[derive(Clone)]
pub struct Searches {
    pub optimizer: Optimizer,
    pub curve: Curve,
    pub planner: Study,
}

#[hook]
pub fn use_searches() -> Searches {
    let provided = (use_context(), use_context(), use_context());
    let (Some(optimizer), Some(curve), Some(planner)) = provided else { unreachable!("the app provides them") };
    Searches { optimizer, curve, planner }
}

impl Searches {
    pub fn is_busy(&self) -> bool {
        self.optimizer.is_busy() || self.curve.is_busy() || self.planner.is_busy()
    }

    pub fn start(&self, store: &Store) {
        match store.goal() {
            Goal::Answer => self.optimizer.start(store),
            Goal::Curve => self.curve.start(store),
            Goal::Plan => self.planner.start(store, Task::Plan(store.settings.plan_options())),
        }
    }

    pub fn stop(&self) {
        match () {
            () if self.curve.is_busy() => self.curve.stop(),
            () if self.planner.is_busy() => self.planner.stop(),
            () => self.optimizer.stop(),
        }
    }

    /// Whether a new search of the scenario, as it is saved, would find what is on show or on its way.
    pub fn can_be_repeated(&self, store: &Store) -> bool {
        let (now, deciding) = (store.settings, |settings: Settings| (settings.seed, settings.method, settings.effort));
        let searched = match (store.goal(), self.optimizer.run.as_deref(), &self.curve.run, &self.planner.run) {
            (Goal::Answer, Some(run @ Run { phase: Phase::Running | Phase::Done(_), was_stopped: false, .. }), ..)
                if deciding(run.settings) == deciding(now) =>
            {
                &run.scenario
            }
            (
                Goal::Curve,
                _,
                Some(run @ CurveRun { tracing: Tracing::Running(_) | Tracing::Done(..), was_stopped: false, .. }),
                _,
            ) if run.settings.curve_options() == now.curve_options() => &run.scenario,
            (Goal::Plan, .., Some((asked, Outcome::Running(_) | Outcome::Found(..))))
                if asked.task == Task::Plan(now.plan_options()) =>
            {
                &asked.scenario
            }
            _ => return false,
        };
        let without_variants = |scenario: &Scenario| {
            let mut scenario = scenario.clone();
            scenario.variants.clear();
            scenario
        };
        let saved = store.work().whole();
        *searched == saved || without_variants(searched) == without_variants(&saved)
    }
}
