//! Questions about the plan, which its own team answers from the forecasts that it keeps.

use super::{Job, OrderPlanner, PlanningState, Purpose};
use crate::platform::protocol::{PlanAnswer, PlanQuestion, Planning};
use crate::state::store::Store;
use crate::ui::Shared;
use echelon_buying::Decisions;
use echelon_session::PlanInputs;
use yew::prelude::*;

/// So many answers are kept, so that going back to one does not work it out again.
const KEPT: usize = 4;

/// All that an answer depends on. The decisions also have today's quantities, which a plan's inputs leave out.
type Asked = (PlanInputs, Shared<Decisions>, PlanQuestion);

#[derive(Default)]
pub(super) struct Answers {
    /// The latest last.
    known: Vec<(Asked, Result<Shared<PlanAnswer>, String>)>,
    done: f64,
    pub news: u32,
}

pub enum Asking {
    /// With the share done.
    Working(f64),
    Answered(Shared<PlanAnswer>),
    Refused(String),
}

fn asked_by(job: &Job, question: &PlanQuestion) -> Asked {
    (job.inputs, job.purchasing.decisions().clone(), question.clone())
}

impl Answers {
    pub fn take(&mut self, job: &Job, question: &PlanQuestion, news: Planning) {
        self.news += 1;
        let answer = match news {
            Planning::Working(done) => return self.done = done,
            Planning::Answered(answer) => Ok(Shared::new(answer)),
            Planning::Refused(cause) => Err(cause),
            _ => return,
        };
        self.known.drain(..self.known.len().saturating_sub(KEPT - 1));
        self.known.push((asked_by(job, question), answer));
    }
}

/// Asks as soon as the plan is current, and again after any change. Only one question may be on show at a time.
#[hook]
pub fn use_answer(store: &Store, question: Option<PlanQuestion>) -> Option<Asking> {
    let planner = use_context::<OrderPlanner>().expect("the app provides it");
    let (open, seed) = (store.purchasing().cloned(), store.settings.seed);
    let asked =
        open.as_ref().zip(question).map(|(open, question)| (open.inputs(seed), open.decisions().clone(), question));
    let session = planner.session.borrow();
    let known = session.answers.known.iter().find(|own| Some(&own.0) == asked.as_ref()).map(|own| own.1.clone());
    let is_due = known.is_none() && !planner.is_importing && open.as_ref().is_some_and(|open| open.is_planned(seed));
    let asking = asked.as_ref().map(|asked| match (known, &planner.state) {
        (Some(answer), _) => answer.map_or_else(Asking::Refused, Asking::Answered),
        (None, _) if let Some(cause) = planner.failure(asked.0) => Asking::Refused(cause.into()),
        (None, PlanningState::Running(_)) => Asking::Working(0.0),
        (None, _) => Asking::Working(session.answers.done),
    });
    drop(session);
    use_effect_with(asked.filter(|_| is_due), {
        let store = store.clone();
        move |asked| {
            if let Some(((_, _, question), open)) = asked.clone().zip(open) {
                planner.session.borrow_mut().answers.done = 0.0;
                planner.start(&store, open, Purpose::Ask(question));
            }
        }
    });
    asking
}
