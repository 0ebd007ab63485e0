//! The steps of undo or of redo. Only the nearest is whole. Each of the others keeps how it differs from the next.

use super::{Origin, Recording, Settings};
use crate::{Content, Purchasing, Shared};
use echelon_buying::{DecisionsDifference, Facts};
use echelon_model::{Difference, Scenario};
use std::rc::Weak;

const MOST_STEPS: usize = 300;

/// What undo brings back. The origin and the settings come back only with another document.
#[derive(Clone, PartialEq)]
pub struct Step<C = Content> {
    pub content: C,
    pub document: u32,
    pub origin: Shared<Origin>,
    pub settings: Settings,
    pub recording: Option<Recording>,
}

impl<C> Step<C> {
    fn holding<D>(&self, content: D) -> Step<D> {
        let (origin, recording) = (self.origin.clone(), self.recording.clone());
        Step { content, document: self.document, origin, settings: self.settings, recording }
    }
}

/// The weak references bring back the very scenario that a study still holds, so that its answer is current again.
enum Packed {
    Whole(Content),
    Edit(Difference, Weak<Scenario>),
    Decision(Facts, DecisionsDifference, Weak<Scenario>),
}

impl Packed {
    fn of(step: &Step, next: &Step) -> Self {
        match (&step.content, &next.content) {
            (own, _) if step.document != next.document => Self::Whole(own.lean()),
            (Content::Scenario(own), Content::Scenario(next)) if own.kind == next.kind => {
                Self::Edit(Difference::between(next, own), own.downgrade())
            }
            (Content::Purchasing(own), Content::Purchasing(next)) => Self::Decision(
                own.facts().clone(),
                DecisionsDifference::between(next.decisions(), own.decisions()),
                own.last_whole(),
            ),
            (own, _) => Self::Whole(own.lean()),
        }
    }

    fn unpack(&self, next: &Content) -> Content {
        match (self, next) {
            (Self::Whole(content), _) => content.clone(),
            (Self::Edit(difference, held), Content::Scenario(next)) => {
                Content::Scenario(Shared::upgrade(held).unwrap_or_else(|| Shared::new(difference.apply(next))))
            }
            (Self::Decision(facts, difference, held), Content::Purchasing(next)) => {
                let own = Purchasing::new(facts.clone(), difference.apply(next.decisions()), next.plan().cloned());
                Content::Purchasing(Shared::upgrade(held).into_iter().fold(own, Purchasing::standing_for))
            }
            _ => unreachable!("a step is unpacked beside the one that it was packed beside"),
        }
    }

    fn rows(&self) -> usize {
        match self {
            Self::Whole(content) => {
                let outline = content.outline();
                outline.every_table().into_iter().map(|table| outline.row_count(table)).sum()
            }
            Self::Edit(difference, _) => difference.rows(),
            Self::Decision(_, difference, _) => difference.rows(),
        }
    }
}

#[derive(Clone, Default, PartialEq)]
pub struct Trail {
    nearest: Option<Step>,
    /// The farthest first.
    others: Vec<Shared<Step<Packed>>>,
}

impl Trail {
    pub fn is_empty(&self) -> bool {
        self.nearest.is_none()
    }

    pub fn push(&mut self, step: Step) {
        self.others.extend(self.nearest.take().map(|old| Shared::new(old.holding(Packed::of(&old, &step)))));
        self.others.drain(..self.others.len().saturating_sub(MOST_STEPS - 1));
        self.nearest = Some(step);
    }

    pub fn pop(&mut self) -> Option<Step> {
        let step = self.nearest.take()?;
        self.nearest = self.others.pop().map(|packed| packed.holding(packed.content.unpack(&step.content)));
        Some(step)
    }

    /// The rows of tables that all steps but the nearest hold.
    pub fn rows(&self) -> usize {
        self.others.iter().map(|step| step.content.rows()).sum()
    }
}
