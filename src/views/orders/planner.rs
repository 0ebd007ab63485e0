//! Has a team of workers turn a scenario's sales into orders.

use crate::platform::Errand;
use crate::platform::protocol::{Reply, Request, read_scenario, write_scenario};
use crate::state::store::{Action, Opening, Origin, Section, StoreHandle, use_store};
use crate::ui::Shared;
use echelon_model::Scenario;
use echelon_study::replenish::Replenishment;
use yew::prelude::*;

/// What becomes of the scenario that a plan gives.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Show,
    /// It is the open one brought up to date, and takes its place as one undo step.
    Update,
    /// It is opened as a new one.
    Open,
}

pub struct Found {
    pub asked: Shared<Scenario>,
    pub planned: Shared<Scenario>,
    pub replenishment: Replenishment,
    pub document: u32,
    pub seed: u64,
}

impl Found {
    /// The same with another scenario's quantities, transfers and budget for today, if they differ.
    pub fn settled(&self, now: &Scenario) -> Option<Self> {
        (now.adjustments != self.planned.adjustments).then(|| {
            let (mut planned, mut replenishment) = ((*self.planned).clone(), self.replenishment.clone());
            planned.adjustments.clone_from(&now.adjustments);
            replenishment.settle(&planned);
            Self { asked: self.asked.clone(), planned: Shared::new(planned), replenishment, ..*self }
        })
    }

    pub fn has_sites(&self) -> bool {
        let items = &self.replenishment.items;
        items.iter().any(|item| item.site != items[0].site)
    }
}

#[derive(Clone, PartialEq)]
pub enum State {
    Idle,
    /// With the share done.
    Running(f64),
    Failed(Shared<Scenario>, String),
}

#[derive(Clone, PartialEq)]
pub struct Planner {
    pub state: State,
    /// The last answer, which stays while another is worked out.
    pub found: Option<Shared<Found>>,
    set: UseStateSetter<State>,
    keep: UseStateSetter<Option<Shared<Found>>>,
    errand: Errand,
}

#[hook]
pub fn use_planner() -> Planner {
    let (state, found, errand) = (use_state(|| State::Idle), use_state(|| None), use_memo((), |()| Errand::default()));
    let planner = Planner {
        state: (*state).clone(),
        found: (*found).clone(),
        set: state.setter(),
        keep: found.setter(),
        errand: (*errand).clone(),
    };
    // What was being worked out for another scenario is of no use to this one.
    let store = use_store();
    use_effect_with(store.document, {
        let planner = planner.clone();
        move |_| move || planner.stop()
    });
    planner
}

impl Planner {
    pub fn is_busy(&self) -> bool {
        matches!(self.state, State::Running(_))
    }

    pub fn done(&self) -> f64 {
        if let State::Running(done) = self.state { done } else { 0.0 }
    }

    pub fn stop(&self) {
        self.errand.stop();
        self.set.set(State::Idle);
    }

    pub fn start(&self, store: &StoreHandle, asked: Shared<Scenario>, purpose: Purpose) {
        let (this, seed) = (self.clone(), store.settings.seed);
        let (base, dispatcher) = (store.scenario.clone(), store.dispatcher());
        let document = if purpose == Purpose::Open { store.next_document() } else { store.document };
        self.set.set(State::Running(0.0));
        self.errand.start(
            &Request::Replenish { scenario: write_scenario(&asked), seed },
            store.settings.workers,
            move |reply| {
                let answer = match reply {
                    Reply::Working(done) => return this.set.set(State::Running(done)),
                    Reply::Replenished { scenario, found } => {
                        read_scenario(&scenario).map(|read| (read, found)).map_err(|error| error.to_string())
                    }
                    Reply::Refused(cause) | Reply::Crashed(cause) => Err(cause),
                    _ => return,
                };
                let (planned, replenishment) = match answer {
                    Ok((planned, found)) => (Shared::new(planned), *found),
                    Err(cause) => {
                        return this.set.set(State::Failed(asked.clone(), cause));
                    }
                };

                this.keep.set(Some(Shared::new(Found {
                    asked: asked.clone(),
                    planned: planned.clone(),
                    replenishment,
                    document,
                    seed,
                })));
                match purpose {
                    Purpose::Show => dispatcher.dispatch(Action::Planned(asked.clone(), planned)),
                    Purpose::Update => {
                        dispatcher.dispatch(Action::Replace(base.clone(), (*planned).clone().into()));
                        dispatcher.dispatch(Action::TurnTo(Section::Today));
                    }
                    Purpose::Open => {
                        dispatcher.dispatch(Action::Open(Opening::new((*planned).clone(), Origin::File).into()))
                    }
                }
                this.set.set(State::Idle);
            },
        );
    }
}
