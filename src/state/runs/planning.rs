//! Keeps the plan in step with the buyer's facts and decisions, on a team of workers that stays.

mod questions;

pub use questions::{Asking, use_answer};

use crate::platform::protocol::{PlanQuestion, PlanRequest, Planning, Reply, Request};
use crate::platform::{Link, hire};
use crate::state::store::{Action, Opening, Origin, Section, Store, StoreHandle};
use crate::ui::Shared;
use echelon_buying::{Chunk, Digest, Plan};
use echelon_session::{CachedPlan, Content, PlanInputs, Purchasing};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use yew::prelude::*;

/// What becomes of a plan.
#[derive(Clone)]
pub enum Purpose {
    /// It is for what is open.
    Show,
    /// The page has it from storage. The team works it out only so that the next edit is answered at once.
    WarmUp,
    /// It is for what newer files have made of this, and takes its place as one undo step.
    Update(Purchasing),
    /// It is opened as a new scenario.
    Open,
    /// The page has it, and wants an answer about it.
    Ask(PlanQuestion),
}

#[derive(Clone, Default, PartialEq)]
pub enum PlanningState {
    #[default]
    Idle,
    /// With the share done.
    Running(f64),
    Failed(PlanInputs, String),
}

struct Job {
    purchasing: Purchasing,
    inputs: PlanInputs,
    purpose: Purpose,
    /// The new ones as they come, and all once the levels are set.
    parts: Vec<Chunk>,
}

#[derive(Default)]
struct Session {
    /// The leader first.
    team: Vec<Link>,
    /// The facts that the leader has, with the seed.
    sent: Option<(Digest, u64)>,
    sent_book: Option<Digest>,
    /// Counts the requests, so that a last word on an earlier one is ignored.
    ticket: u32,
    job: Option<Job>,
    state: PlanningState,
    answers: questions::Answers,
}

#[derive(Clone)]
pub struct OrderPlanner {
    pub state: PlanningState,
    /// Whether it is working on files that are not open yet.
    pub is_importing: bool,
    /// Changes with each word on a question.
    news: u32,
    session: Rc<RefCell<Session>>,
    store: UseReducerDispatcher<Store>,
    redraw: UseForceUpdateHandle,
}

impl PartialEq for OrderPlanner {
    fn eq(&self, other: &Self) -> bool {
        (&self.state, self.is_importing, self.news) == (&other.state, other.is_importing, other.news)
    }
}

#[hook]
pub fn use_order_planner(store: &StoreHandle) -> OrderPlanner {
    let session = use_mut_ref(Session::default);
    let (state, is_importing) = (session.borrow().state.clone(), session.borrow().is_importing());
    let news = session.borrow().answers.news;
    let planner =
        OrderPlanner { state, is_importing, news, session, store: store.dispatcher(), redraw: use_force_update() };
    // Files that were on their way in are of no use once another scenario has been opened.
    use_effect_with(store.document, {
        let planner = planner.clone();
        move |_| {
            if planner.session.borrow().is_importing() {
                planner.stop()
            }
        }
    });
    let (seed, is_on_desk) = (store.settings.seed, store.is_on_desk() && !store.is_choosing_sales);
    let wanted = store.purchasing().map(|open| (open.inputs(seed), open.is_planned(seed)));
    use_effect_with((wanted, is_on_desk, is_importing), {
        let (planner, store) = (planner.clone(), store.clone());
        move |_| planner.follow(&store, is_on_desk)
    });
    planner
}

impl Session {
    fn is_importing(&self) -> bool {
        self.job.as_ref().is_some_and(|job| matches!(job.purpose, Purpose::Open | Purpose::Update(_)))
    }

    fn dismiss_team(&mut self) {
        (self.team, self.sent, self.job, self.ticket) = (Vec::new(), None, None, self.ticket + 1);
    }
}

impl OrderPlanner {
    pub fn done(&self) -> f64 {
        if let PlanningState::Running(done) = self.state { done } else { 0.0 }
    }

    /// Why these have no plan, if the last attempt was for them.
    pub fn failure(&self, inputs: PlanInputs) -> Option<&str> {
        match &self.state {
            PlanningState::Failed(failed, cause) if *failed == inputs => Some(cause),
            _ => None,
        }
    }

    /// Takes effect at once, whatever the workers are doing.
    pub fn stop(&self) {
        self.session.borrow_mut().dismiss_team();
        self.show(PlanningState::Idle);
    }

    fn show(&self, state: PlanningState) {
        self.session.borrow_mut().state = state;
        self.redraw.force_update();
    }

    fn follow(&self, store: &Store, is_on_desk: bool) {
        let session = self.session.borrow();
        let (is_importing, has_team, sent) = (session.is_importing(), !session.team.is_empty(), session.sent);
        let asked = session.job.as_ref().map(|job| (job.inputs, matches!(job.purpose, Purpose::Show)));
        drop(session);
        match store.purchasing().map(|open| (open, open.inputs(store.settings.seed))) {
            _ if is_importing => {}
            None if has_team => self.session.borrow_mut().dismiss_team(),
            Some((open, inputs)) if !open.is_planned(inputs.seed) && asked == Some((inputs, true)) => {}
            Some((open, inputs)) if !open.is_planned(inputs.seed) => self.start(store, open.clone(), Purpose::Show),
            Some((open, inputs)) => {
                // Undo may have come back to what is planned, while the team works on what was undone.
                let is_astray = asked.is_some_and(|(asked, _)| asked != inputs);
                if is_astray || (is_on_desk && sent != Some((inputs.facts, inputs.seed))) {
                    self.start(store, open.clone(), Purpose::WarmUp)
                }
            }
            None => {}
        }
    }

    pub fn start(&self, store: &Store, purchasing: Purchasing, purpose: Purpose) {
        let inputs = purchasing.inputs(store.settings.seed);
        let is_quiet = matches!(purpose, Purpose::WarmUp | Purpose::Ask(_));
        let state = match self.send(store.settings.workers, Job { purchasing, inputs, purpose, parts: Vec::new() }) {
            _ if is_quiet => PlanningState::Idle,
            Ok(()) => PlanningState::Running(0.0),
            Err(cause) => PlanningState::Failed(inputs, cause),
        };
        self.show(state);
    }

    fn send(&self, workers: usize, job: Job) -> Result<(), String> {
        let (session, PlanInputs { facts, seed, .. }) = (&mut *self.session.borrow_mut(), job.inputs);
        // Other files have nothing to gain from what the team has, and would wait for its forecasts to end.
        if session.team.len() != workers || matches!(job.purpose, Purpose::Open | Purpose::Update(_)) {
            session.dismiss_team();
            let planner = self.clone();
            session.team = hire(workers, &Callback::from(move |reply| planner.receive(reply)))?;
        }
        session.ticket += 1;
        let is_new = session.sent.replace((facts, seed)) != Some((facts, seed));
        let book = job.purchasing.decisions().book.chunk();
        let has_new_book = session.sent_book.replace(book.digest()) != Some(book.digest());
        let request = PlanRequest {
            ticket: session.ticket,
            facts: is_new.then(|| job.purchasing.facts().chunks().to_vec()),
            decisions: serde_json::to_string(&**job.purchasing.decisions()).map_err(|error| error.to_string())?,
            book: (is_new || has_new_book).then(|| book.clone()),
            seed,
            known_parts: job.known_parts().map(Chunk::digest).collect(),
            question: if let Purpose::Ask(question) = &job.purpose { Some(question.clone()) } else { None },
        };
        session.team[0].send(&Request::Plan(request), &[]);
        session.job = Some(job);
        Ok(())
    }

    fn receive(&self, reply: Reply) {
        let mut session = self.session.borrow_mut();
        let news = match reply {
            Reply::Planning(ticket, news) if ticket == session.ticket => news,
            Reply::Crashed(cause) => {
                (session.team, session.sent) = (Vec::new(), None);
                Planning::Refused(cause)
            }
            _ => return,
        };
        let Some(mut job) = session.job.take() else { return };
        let is_over = matches!(news, Planning::Tested(_) | Planning::Answered(_) | Planning::Refused(_));
        if let Purpose::Ask(question) = &job.purpose {
            session.answers.take(&job, question, news);
            session.job = (!is_over).then_some(job);
            drop(session);
            return self.redraw.force_update();
        }
        let (state, actions) = job.take(news, &session.state);
        session.job = (!is_over).then_some(job);
        let has_changed = std::mem::replace(&mut session.state, state) != session.state;
        drop(session);
        actions.into_iter().for_each(|action| self.store.dispatch(action));
        if has_changed {
            self.redraw.force_update();
        }
    }
}

impl Job {
    fn known_parts(&self) -> impl Iterator<Item = &Chunk> {
        self.purchasing.plan().into_iter().flat_map(|cached| &cached.plan.parts)
    }

    fn plan(&self, summary: Chunk, is_tested: bool) -> Shared<CachedPlan> {
        Shared::new(CachedPlan { inputs: self.inputs, plan: Plan { parts: self.parts.clone(), summary }, is_tested })
    }

    fn opening(&self, plan: Shared<CachedPlan>) -> Action {
        Action::Open(Opening::of_content(Content::Purchasing(self.purchasing.with_plan(plan)), Origin::File).into())
    }

    /// Gives the next state, and what to tell the store.
    fn take(&mut self, news: Planning, state: &PlanningState) -> (PlanningState, Vec<Action>) {
        match (news, &self.purpose) {
            (_, Purpose::WarmUp) | (Planning::Answered(_), _) => (PlanningState::Idle, Vec::new()),
            (Planning::Working(done), _) => (PlanningState::Running(done), Vec::new()),
            (Planning::Refused(cause), _) => (PlanningState::Failed(self.inputs, cause), Vec::new()),
            (Planning::Parts(more), _) => {
                self.parts.extend(more);
                (state.clone(), Vec::new())
            }
            (Planning::Levels(names, untested), purpose) => {
                let all: HashMap<_, _> =
                    self.known_parts().chain(&self.parts).map(|part| (part.digest(), part)).collect();
                self.parts = names.iter().map(|name| all[name].clone()).collect();
                // The orders need not wait for their backtest, if the last one is of the same items.
                let last = self.purchasing.plan().filter(|last| last.inputs.facts == self.inputs.facts);
                let early =
                    last.map(|last| last.plan.summary.clone()).or(untested).map(|summary| self.plan(summary, false));
                let action = match (early, purpose) {
                    (Some(plan), Purpose::Show) => Some(Action::Planned(plan)),
                    (Some(plan), Purpose::Open) => {
                        self.purpose = Purpose::Show;
                        Some(self.opening(plan))
                    }
                    _ => None,
                };
                (state.clone(), action.into_iter().collect())
            }
            (Planning::Tested(summary), purpose) => {
                let plan = self.plan(summary, true);
                let actions = match purpose {
                    Purpose::Update(base) => {
                        let planned = self.purchasing.with_plan(plan);
                        vec![Action::TurnTo(Section::Today), Action::Update([base.clone(), planned].into())]
                    }
                    Purpose::Open => vec![self.opening(plan)],
                    _ => vec![Action::Planned(plan)],
                };
                (PlanningState::Idle, actions)
            }
        }
    }
}
