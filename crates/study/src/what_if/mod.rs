//! What would happen if: variants side by side, sweeps, what matters most, and each site taken out in turn.
//! Every case meets the same luck as the base, so differences are paired, run for run.

mod compare;
mod probes;
mod sweep;

pub use crate::evaluate::Difference;
pub use crate::evaluate::timeline::Recovery;
pub use compare::{Case, Comparison, Failed, compare};
pub use probes::{Damage, StressTest, Swing, Tornado, inputs, stress_test, tornado};
pub use sweep::{Cell, Sweep, SweepAxis, sweep, sweep_part};

use crate::optimize::Effort;
use crate::{compile, default_replications};
use echelon_model::{Patch, Scenario};
use echelon_sim::Network;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The stock-point-days that the many cases of a sweep or a probe may take in all.
const BUDGET: u64 = 60_000_000;

/// How the cases of a what-if study are run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    pub seed: u64,
    /// For each case. `None` takes as many as a few seconds allow.
    pub replications: Option<u32>,
    /// With this, a comparison first optimizes the base and each variant.
    pub optimize: Option<Effort>,
}

impl Default for Options {
    fn default() -> Self {
        Self { seed: crate::DEFAULT_SEED, replications: None, optimize: None }
    }
}

impl Options {
    fn replications_for(self, base: &Network, cases: usize) -> u32 {
        let affordable = (BUDGET / (base.work() * cases.max(1) as u64)).min(1000) as u32 / 20 * 20;
        let usual = if base.valid().is_random() { default_replications(base) } else { 1000 };
        self.replications.unwrap_or(affordable.clamp(20, usual)).clamp(1, crate::MAX_REPLICATIONS)
    }
}

/// The network with the patches made, or why there is none.
fn patched(scenario: &Scenario, patches: &[Patch]) -> Result<Arc<Network>, String> {
    compile(&scenario.patched(patches)?).map_err(|problems| format!("{} {}", problems.0[0].cause, problems.0[0].remedy))
}
