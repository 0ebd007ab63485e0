//! Whichever search the goal calls for: the best policies, a curve or a plan.

use super::{Asked, Optimizer, Study, use_study};
use crate::platform::protocol::Task;
use crate::state::store::{Action, Goal, StoreHandle, View};
use echelon_session::Search;
use yew::prelude::*;

#[derive(Clone, PartialEq)]
pub struct Searches {
    pub optimizer: Optimizer,
    pub curve: Study,
    pub planner: Study,
}

#[hook]
pub fn use_searches() -> Searches {
    use_context().expect("the app provides them")
}

/// Starts a search that came with a link or from the library, and ends those of a scenario that is no longer open.
#[hook]
pub fn use_running_searches(store: &StoreHandle, optimizer: &Optimizer) -> Searches {
    let searches = Searches { optimizer: optimizer.clone(), curve: use_study(), planner: use_study() };
    use_effect_with(store.document, {
        let searches = searches.clone();
        move |_| {
            searches.optimizer.abandon();
            searches.curve.clear();
            searches.planner.clear();
        }
    });
    use_effect_with(store.due_search().filter(|_| !searches.is_busy()).cloned(), {
        let (store, searches) = (store.clone(), searches.clone());
        move |due| match due {
            Some(search) if store.can_run() => searches.run(&store, search.clone()),
            _ => {}
        }
    });
    searches
}

impl Searches {
    pub fn is_busy(&self) -> bool {
        self.optimizer.is_busy() || self.curve.is_busy() || self.planner.is_busy()
    }

    pub fn start(&self, store: &StoreHandle) {
        self.run(store, Search { scenario: None, settings: store.settings, choice: None, is_due: false, is_own: true });
    }

    pub fn start_and_show(&self, store: &StoreHandle) {
        self.start(store);
        store.dispatch(Action::Show(View::Optimize));
    }

    fn run(&self, store: &StoreHandle, search: Search) {
        let (scenario, settings) = (search.scenario.clone().unwrap_or(store.scenario.clone()), search.settings);
        let asked = |task| Asked { scenario: scenario.clone(), document: store.document, seed: settings.seed, task };
        match store.goal() {
            Goal::Answer => self.optimizer.start(scenario.clone(), store.document, settings, !search.is_own),
            Goal::Curve => self.curve.ask(asked(Task::Curve(settings.curve_options(), None)), settings.workers),
            Goal::Plan => self.planner.ask(asked(Task::Plan(settings.plan_options())), settings.workers),
        }
        store.dispatch(Action::Search(
            store.goal(),
            Some(Search { scenario: Some(scenario), is_due: false, ..search }.into()),
        ));
    }

    pub fn stop(&self, store: &StoreHandle) {
        let studies = [(Goal::Curve, &self.curve), (Goal::Plan, &self.planner)];
        let busy = studies.into_iter().find(|(_, study)| study.is_busy());
        match busy {
            Some((_, study)) => study.stop(store.settings.workers),
            None => self.optimizer.stop(),
        }
        store.dispatch(Action::Search(busy.map_or(Goal::Answer, |busy| busy.0), None));
    }
}
