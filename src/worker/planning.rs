//! The leader's part in planning orders. It keeps its planner from one request to the next.

use super::team::Team;
use super::{Throttle, reply};
use crate::platform::protocol::{PlanAnswer, PlanQuestion, PlanRequest, Planning, Reply};
use echelon_buying::{
    Chunk, Decisions, Error, Facts, Futures, Keep, Planner, Queue, Replay, Replayed, Replayers, SharedBook, Simulated,
    Simulators, USUAL_MONTHS,
};
use echelon_study::replenish::OnWorkers;
use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::rc::Rc;

/// A message is copied several times on its way, so a large plan goes in many.
const PARTS_IN_A_MESSAGE: usize = 50;
/// The backtest of so many parts follows their orders too soon for the orders to be worth showing without it.
const PARTS_TESTED_AT_ONCE: usize = 10;

#[derive(Default)]
pub struct Desk {
    /// Taken out while it works.
    planner: Cell<Option<Planner>>,
    book: RefCell<SharedBook>,
    is_working: Cell<bool>,
    waiting: RefCell<Option<PlanRequest>>,
}

/// The team, for as long as no newer request waits.
struct UntilSuperseded<'a> {
    team: &'a Team,
    desk: &'a Desk,
}

impl Replayers for UntilSuperseded<'_> {
    async fn replay(&self, replays: Queue<'_, Replay>, keep: Keep<'_, Replayed>) -> Result<(), Error> {
        OnWorkers(self.team).replay(&mut replays.take_while(|_| self.go_on().is_ok()), keep).await?;
        self.go_on()
    }
}

impl Simulators for UntilSuperseded<'_> {
    async fn simulate(&self, jobs: Queue<'_, Futures>, keep: Keep<'_, Simulated>) -> Result<(), Error> {
        OnWorkers(self.team).simulate(&mut jobs.take_while(|_| self.go_on().is_ok()), keep).await?;
        self.go_on()
    }
}

impl UntilSuperseded<'_> {
    fn go_on(&self) -> Result<(), Error> {
        if self.desk.waiting.borrow().is_some() { Err(Error::Interrupted) } else { Ok(()) }
    }
}

impl Desk {
    pub fn ask(self: Rc<Self>, team: Rc<Team>, mut request: PlanRequest) {
        if let Some(skipped) = self.waiting.take() {
            (request.facts, request.book) = (request.facts.or(skipped.facts), request.book.or(skipped.book));
        }
        self.waiting.replace(Some(request));
        if self.is_working.replace(true) {
            return;
        }
        wasm_bindgen_futures::spawn_local(async move {
            while let Some(request) = self.waiting.take() {
                let (ticket, mut planner) = (request.ticket, self.planner.take());
                let tell = |news| reply(&Reply::Planning(ticket, news));
                match self.plan(&mut planner, &team, request, tell).await {
                    Ok(()) | Err(Error::Interrupted) => {}
                    Err(error) => tell(Planning::Refused(describe(error))),
                }
                self.planner.set(planner);
            }
            self.is_working.set(false);
        });
    }

    async fn plan(
        &self,
        planner: &mut Option<Planner>,
        team: &Team,
        request: PlanRequest,
        tell: impl Fn(Planning),
    ) -> Result<(), Error> {
        if let Some(chunk) = request.book {
            self.book.replace(SharedBook::from_chunk(chunk)?);
        }
        if let Some(chunks) = request.facts {
            let (earlier, facts) = (planner.take(), Facts::from_chunks(chunks)?.for_planning()?);
            *planner = Some(match earlier {
                Some(earlier) => earlier.with_facts(facts, request.seed),
                None => Planner::new(facts, request.seed),
            });
        }
        let planner = planner.as_mut().ok_or_else(|| Error::Damaged("The sales could not be read.".into()))?;
        let mut decisions: Decisions =
            serde_json::from_str(&request.decisions).map_err(|error| Error::Damaged(error.to_string()))?;
        decisions.book = self.book.borrow().clone();
        let (workers, mut throttle) = (UntilSuperseded { team, desk: self }, Throttle::started());
        let mut progress = |done| {
            if throttle.is_due() {
                tell(Planning::Working(done));
            }
        };
        if let Some(question) = request.question {
            tell(Planning::Answered(match question {
                PlanQuestion::Months(changes) => PlanAnswer::Months(
                    planner.look_ahead(&decisions, (USUAL_MONTHS, &changes), &workers, progress).await?.into(),
                ),
                PlanQuestion::Split => PlanAnswer::Split(planner.study_split(&decisions, &workers, progress).await?),
            }));
            return Ok(());
        }
        let mut parts = planner.set_levels(&decisions, &workers, &mut progress).await?;
        let (names, known): (_, HashSet<_>) =
            (parts.iter().map(Chunk::digest).collect(), request.known_parts.into_iter().collect());
        let is_long_wait = known.is_empty() && parts.len() > PARTS_TESTED_AT_ONCE;
        parts.retain(|part| !known.contains(&part.digest()));
        parts.chunks(PARTS_IN_A_MESSAGE).for_each(|some| tell(Planning::Parts(some.into())));
        tell(Planning::Levels(names, is_long_wait.then(|| planner.untested_summary()).transpose()?));
        tell(Planning::Tested(planner.backtest(&workers, &mut progress).await?));
        Ok(())
    }
}

fn describe(error: Error) -> String {
    match error {
        Error::Invalid(problems) => {
            problems.0.first().map(|problem| format!("{} {}", problem.cause, problem.remedy)).unwrap_or_default()
        }
        other => other.to_string(),
    }
}
