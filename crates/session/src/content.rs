//! What an open document holds.

use crate::{Purchasing, Shared};
use echelon_model::Scenario;

/// Equal only to its own clones. See [`Self::same_work`].
#[derive(Clone, PartialEq)]
pub enum Content {
    Scenario(Shared<Scenario>),
    /// A scenario with a history of sales, whose forecasts and levels are worked out and not entered.
    Purchasing(Purchasing),
}

impl Content {
    pub fn new(scenario: Scenario) -> Self {
        Self::after(None, scenario)
    }

    /// Shares what it can with the content that it takes the place of.
    pub fn after(earlier: Option<&Self>, scenario: Scenario) -> Self {
        match Shared::new(scenario) {
            sold if sold.has_history() => Self::Purchasing(Purchasing::of(sold, earlier.and_then(Self::purchasing))),
            other => Self::Scenario(other),
        }
    }

    pub fn purchasing(&self) -> Option<&Purchasing> {
        if let Self::Purchasing(purchasing) = self { Some(purchasing) } else { None }
    }

    /// As a file has it, and as the simulator takes it.
    pub fn whole(&self) -> Shared<Scenario> {
        match self {
            Self::Scenario(scenario) => scenario.clone(),
            Self::Purchasing(purchasing) => purchasing.whole(),
        }
    }

    /// At least its settings and its sites, at no cost.
    pub fn outline(&self) -> &Scenario {
        match self {
            Self::Scenario(scenario) => scenario,
            Self::Purchasing(purchasing) => purchasing.facts().outline(),
        }
    }

    /// Whether both have the same of the user's work, of which a plan is no part.
    pub fn same_work(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Scenario(a), Self::Scenario(b)) => a.same_as(b),
            (Self::Purchasing(a), Self::Purchasing(b)) => {
                a.facts() == b.facts() && a.decisions().same_as(b.decisions())
            }
            _ => false,
        }
    }

    /// Whether a scenario is what [`Self::whole`] gave, perhaps before a plan came.
    pub(crate) fn gave(&self, scenario: &Shared<Scenario>) -> bool {
        match self {
            Self::Scenario(own) => own == scenario,
            Self::Purchasing(purchasing) => purchasing.gave(scenario),
        }
    }

    /// For a copy that is kept long: without what can be made again.
    pub(crate) fn lean(&self) -> Self {
        self.purchasing().map_or_else(|| self.clone(), |purchasing| Self::Purchasing(purchasing.without_whole()))
    }
}

impl From<&Shared<Scenario>> for Content {
    fn from(scenario: &Shared<Scenario>) -> Self {
        Self::Scenario(scenario.clone())
    }
}
