//! The one rule for whether an answer is recommended.

use crate::{Estimate, Report, Standing};
use serde::{Deserialize, Serialize};

/// How an answer compares with the scenario as it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Judgement {
    /// It meets the targets, and saves by more than chance.
    Better,
    /// It meets targets that are missed now, at a price.
    Mends,
    Same,
    /// It costs more, though the targets are met already.
    Dearer,
    /// It costs less, and loses more than that in sales.
    LessProfit,
    UnderTarget,
}

impl Judgement {
    /// The saving has had the one-off cost taken off, and the reports have not.
    pub(crate) fn of(before: &Report, after: &Report, (saving, one_off): (Estimate, f64), meets_targets: bool) -> Self {
        let earns_less = before.revenue.mean > 0.0 && after.profit.mean - one_off < before.profit.mean;
        match () {
            () if !meets_targets => Self::UnderTarget,
            () if saving.mean < 0.0 && before.meets_targets() => Self::Dearer,
            () if saving.mean < 0.0 => Self::Mends,
            () if saving.mean > 0.0 && earns_less => Self::LessProfit,
            () if saving.low() > 0.0 || !before.meets_targets() => Self::Better,
            () => Self::Same,
        }
    }

    /// [`Standing::Met`] is the tick, which only an answer that nobody would regret gets.
    pub fn standing(self) -> Standing {
        match self {
            Self::Better | Self::Mends | Self::Same => Standing::Met,
            Self::Dearer | Self::LessProfit => Standing::Close,
            Self::UnderTarget => Standing::Missed,
        }
    }
}
