//! Whether an answer still speaks of the scenario as it now is.

use crate::Finding;
use echelon_model::Scenario;

/// How an answer stands to the scenario, which may have changed since it was asked about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Validity {
    Current,
    /// The scenario is what applying it gives: all of it, one of its points, or its first steps.
    Applied,
    OutOfDate,
}

pub const OUT_OF_DATE: &str = "Out of date: the scenario has changed since this was found.";

impl Finding {
    /// It was found for `asked`.
    pub fn validity(&self, asked: &Scenario, now: &Scenario) -> Validity {
        // Only a comparison depends on the variants.
        if matches!(self, Self::Comparison(_)) && asked.variants != now.variants {
            return Validity::OutOfDate;
        }
        let (mut asked, now) = (asked.bare(), now.bare());
        if asked == now {
            return Validity::Current;
        }
        let is_applied = match self {
            Self::Recommendation(found) => {
                found.apply_to(&mut asked);
                asked == now
            }
            Self::Curve(curve) => {
                let policies = now.policies();
                let mut alike =
                    curve.front.iter().filter(|point| point.changes.iter().map(|own| &own.policy).eq(&policies));
                alike.any(|point| point.applied_to(&asked).is_ok_and(|applied| applied == now))
            }
            Self::ActionPlan(plan) => (1..=plan.steps.len())
                .any(|steps| asked.patched(&plan.edits(steps)).is_ok_and(|applied| applied == now)),
            Self::Locations(found) => {
                found.layouts.iter().any(|layout| layout.network(&asked).is_ok_and(|applied| applied == now))
            }
            _ => false,
        };
        if is_applied { Validity::Applied } else { Validity::OutOfDate }
    }
}
