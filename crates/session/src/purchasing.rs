//! A buyer's work as the page holds it: facts, decisions, and the plan that was last worked out from them.

use crate::Shared;
use echelon_buying::{Chunk, Decision, Decisions, Digest, Facts, FixedPolicies, Plan, SharedBook, assemble, separate};
use echelon_model::Scenario;
use serde::{Deserialize, Serialize};
use std::cell::OnceCell;
use std::rc::{Rc, Weak};

/// All that a plan depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PlanInputs {
    pub facts: Digest,
    pub decisions: Digest,
    pub seed: u64,
}

#[derive(Clone)]
pub struct CachedPlan {
    pub inputs: PlanInputs,
    pub plan: Plan,
    /// Until then, its backtest is still that of the plan before.
    pub is_tested: bool,
}

/// A change gives a new one, which shares with the old whatever it can.
#[derive(Clone)]
pub struct Purchasing {
    facts: Facts,
    decisions: Shared<Decisions>,
    decisions_digest: Digest,
    /// It may be of earlier inputs, while the next is being worked out.
    plan: Option<Shared<CachedPlan>>,
    /// All three as one scenario. The desk never needs that, so it is made only when something asks for it.
    whole: Rc<OnceCell<Shared<Scenario>>>,
    /// Whether that scenario came with forecasts and levels of its own.
    has_given_levels: bool,
    /// The scenario for the same facts and decisions, as it was before this plan came.
    earlier_whole: Weak<Scenario>,
}

/// Facts and decisions on their way from the reader. Taking a large scenario apart would freeze the page.
#[derive(Serialize, Deserialize)]
pub struct Imported {
    facts: Vec<Chunk>,
    /// As JSON.
    decisions: String,
    book: Chunk,
}

impl Imported {
    pub fn of(scenario: Scenario) -> Self {
        let (facts, decisions) = separate(scenario, FixedPolicies::Keep);
        Self {
            facts: Facts::of(&facts, None).chunks().to_vec(),
            decisions: serde_json::to_string(&decisions).expect("decisions have only text keys"),
            book: decisions.book.chunk().clone(),
        }
    }

    /// Shares what it can with the `earlier` work that it updates.
    pub fn open(self, earlier: Option<&Purchasing>) -> Option<Purchasing> {
        let facts = Facts::from_chunks(Facts::shared(self.facts, earlier.map(Purchasing::facts))).ok()?;
        let mut decisions: Decisions = serde_json::from_str(&self.decisions).ok()?;
        decisions.book = SharedBook::from_chunk(self.book).ok()?;
        Some(Purchasing::new(facts, decisions, earlier.and_then(|earlier| earlier.plan.clone())))
    }
}

impl PartialEq for Purchasing {
    fn eq(&self, other: &Self) -> bool {
        self.facts == other.facts && self.decisions == other.decisions && self.plan == other.plan
    }
}

impl Purchasing {
    pub fn new(facts: Facts, decisions: Decisions, plan: Option<Shared<CachedPlan>>) -> Self {
        Self {
            facts,
            decisions_digest: decisions.digest(),
            decisions: Shared::new(decisions),
            plan,
            whole: Rc::default(),
            has_given_levels: false,
            earlier_whole: Weak::new(),
        }
    }

    /// The scenario's own forecasts and levels stand in until it has been planned.
    pub(crate) fn of(scenario: Shared<Scenario>, earlier: Option<&Self>) -> Self {
        let (facts, decisions) = separate((*scenario).clone(), FixedPolicies::Keep);
        let facts = Facts::of(&facts, earlier.map(Self::facts));
        Self::new(facts, decisions, earlier.and_then(|earlier| earlier.plan.clone())).standing_for(scenario)
    }

    pub(crate) fn standing_for(self, scenario: Shared<Scenario>) -> Self {
        let has_given_levels = scenario.demand.iter().any(|demand| demand.quantity.mean() > 0.0);
        Self { whole: Rc::new(scenario.into()), has_given_levels, ..self }
    }

    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    pub fn decisions(&self) -> &Shared<Decisions> {
        &self.decisions
    }

    pub fn plan(&self) -> Option<&Shared<CachedPlan>> {
        self.plan.as_ref()
    }

    pub fn inputs(&self, seed: u64) -> PlanInputs {
        PlanInputs { facts: self.facts.digest(), decisions: self.decisions_digest, seed }
    }

    /// Whether its levels are those of the facts and decisions as they now are.
    pub fn has_current_levels(&self, seed: u64) -> bool {
        self.plan.as_ref().is_some_and(|plan| plan.inputs == self.inputs(seed))
    }

    /// The same for its backtest too.
    pub fn is_planned(&self, seed: u64) -> bool {
        self.has_current_levels(seed) && self.plan.as_ref().is_some_and(|plan| plan.is_tested)
    }

    /// Whether there is nothing yet that could be simulated.
    pub fn lacks_levels(&self) -> bool {
        self.plan.is_none() && !self.has_given_levels
    }

    /// The days for the items whose files give no lead time, if there are any such.
    pub fn assumed_lead_time(&self) -> Option<f64> {
        self.facts.assumed_lead_time().map(|first| self.decisions.lead_time().unwrap_or(first))
    }

    pub fn decided(&self, decisions: &[Decision]) -> Result<Self, String> {
        let mut changed = (*self.decisions).clone();
        decisions.iter().try_for_each(|decision| changed.apply(decision))?;
        Ok(Self::new(self.facts.clone(), changed, self.plan.clone()))
    }

    pub fn with_plan(&self, plan: Shared<CachedPlan>) -> Self {
        let has_same_levels =
            self.plan.as_ref().is_some_and(|old| old.inputs == plan.inputs && old.plan.parts == plan.plan.parts);
        let same = Self { plan: Some(plan), ..self.clone() };
        if has_same_levels { same } else { same.without_whole() }
    }

    /// Frees the memory of the whole scenario, unless something else holds it.
    pub(crate) fn without_whole(&self) -> Self {
        Self { whole: Rc::default(), has_given_levels: false, earlier_whole: self.last_whole(), ..self.clone() }
    }

    pub(crate) fn last_whole(&self) -> Weak<Scenario> {
        self.whole.get().map_or_else(|| self.earlier_whole.clone(), Shared::downgrade)
    }

    /// Takes seconds for tens of thousands of items, and then nothing until the next change.
    pub fn whole(&self) -> Shared<Scenario> {
        let make = || {
            let whole = self.assembled();
            // A study that was made of the earlier one is then not taken to be stale.
            Shared::upgrade(&self.earlier_whole)
                .filter(|earlier| earlier.differs_at_most_in_checkpoints(&whole))
                .unwrap_or_else(|| Shared::new(whole))
        };
        self.whole.get_or_init(make).clone()
    }

    /// Made afresh, and so with today's checkpoint as it now is. What is damaged is left out, and planning then
    /// reports it.
    pub fn assembled(&self) -> Scenario {
        let facts = || self.facts.to_scenario().unwrap_or_else(|_| self.facts.outline().clone());
        let parts = self.plan.as_ref().map_or(&[][..], |cached| &cached.plan.parts);
        let with = |parts| assemble(facts(), &self.decisions, parts);
        with(parts).or_else(|_| with(&[])).unwrap_or_else(|_| facts())
    }

    /// Until it has been planned, a scenario is saved with the forecasts and levels that it came with.
    pub fn to_save(&self) -> Shared<Scenario> {
        if self.has_given_levels { self.whole() } else { Shared::new(self.assembled()) }
    }

    /// Whether a scenario was made of these very facts and decisions.
    pub(crate) fn gave(&self, scenario: &Shared<Scenario>) -> bool {
        self.whole.get() == Some(scenario) || self.earlier_whole.ptr_eq(&scenario.downgrade())
    }
}
