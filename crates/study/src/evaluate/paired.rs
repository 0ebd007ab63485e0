//! Differences between two cases, run for run.

use super::batch::Batch;
use super::executor::Executor;
use super::report::Report;
use super::simulate::Simulation;
use super::summary::{Run, Summary};
use crate::{Error, Estimate};
use echelon_model::Objective;
use echelon_search::stats::Moments;
use echelon_sim::{Network, RandomStreams};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A case less the base.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Difference {
    pub cost: Estimate,
    pub profit: Estimate,
    pub fill_rate: Estimate,
    pub order_fill_rate: Estimate,
    /// Not sent when first asked for.
    pub units_short: Estimate,
    pub units_lost: Estimate,
}

impl Difference {
    /// Whether cost falls by more than chance, and revenue by a good part of that. Without prices, lost units tell.
    pub fn saves_by_selling_less(&self) -> bool {
        let revenue = self.profit.mean + self.cost.mean;
        self.cost.high() < 0.0 && (revenue < 0.25 * self.cost.mean || (revenue == 0.0 && self.units_lost.low() > 0.0))
    }
}

pub(crate) struct Simulated {
    pub report: Report,
    pub runs: Vec<Run>,
}

impl Simulated {
    /// A network without chance runs once.
    pub async fn new(
        network: &Arc<Network>,
        streams: RandomStreams,
        replications: u32,
        workers: &impl Executor<Batch>,
    ) -> Result<Self, Error> {
        let (policies, count) =
            (network.valid().scenario().policies(), if network.valid().is_random() { replications } else { 1 });
        let (report, Summary { replications: runs, .. }) =
            Simulation::comparing(network, vec![policies], streams, count).finish(workers).await?.swap_remove(0);
        Ok(Self { report, runs })
    }

    /// A single run stands for any number.
    pub fn paired(&self, base: &Self, value: impl Fn(&Run) -> f64, of_base: impl Fn(&Run) -> f64) -> Estimate {
        let pairs = self.runs.iter().cycle().zip(base.runs.iter().cycle()).take(self.runs.len().max(base.runs.len()));
        pairs.map(|(own, base)| value(own) - of_base(base)).collect::<Moments>().estimate()
    }

    /// The fall in cost from `base`, or the rise in profit, less a one-off cost.
    pub fn saving(&self, base: &Self, objective: Objective, one_off: f64) -> Estimate {
        base.paired(self, |run| run.loss(objective), |run| run.loss(objective) + one_off)
    }

    pub fn less(&self, base: &Self) -> Difference {
        let amount = |value: fn(&Run) -> f64| self.paired(base, value, value);
        let rate = |parts: fn(&Run) -> (f64, f64)| self.paired(base, self.linearized(parts), base.linearized(parts));
        Difference {
            cost: amount(|run| run.cost),
            profit: amount(|run| run.revenue - run.cost),
            fill_rate: rate(|run| run.units),
            order_fill_rate: rate(|run| run.orders),
            units_short: amount(|run| run.units.0),
            units_lost: amount(|run| run.units_lost),
        }
    }

    /// A value for each run whose mean is the ratio of the sums, and whose spread is that ratio's (the delta method).
    fn linearized(&self, parts: fn(&Run) -> (f64, f64)) -> impl Fn(&Run) -> f64 + use<> {
        let (short, asked) = self.runs.iter().map(parts).fold((0.0, 0.0), |sums, run| (sums.0 + run.0, sums.1 + run.1));
        let (ratio, mean_asked) = (short / asked, asked / self.runs.len() as f64);
        move |run| if asked > 0.0 { 1.0 - ratio - (parts(run).0 - ratio * parts(run).1) / mean_asked } else { 1.0 }
    }

    /// The mean of the dearest twentieth of the runs.
    pub fn worst_cost(&self) -> f64 {
        let mut costs: Vec<f64> = self.runs.iter().map(|run| run.cost).collect();
        costs.sort_unstable_by(|a, b| b.total_cmp(a));
        costs[..costs.len().div_ceil(20)].iter().copied().collect::<Moments>().mean()
    }
}
