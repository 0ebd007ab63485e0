//! Simulating a scenario as it stands, or under a table of policies.

use super::batch::{Batch, Detail};
use super::executor::Executor;
use super::report::Report;
use super::sample::Sample;
use super::summary::Summary;
use crate::Error;
use echelon_model::{Measure, Objective, Policy, Problems, Scenario, Target, validate};
use echelon_sim::{Network, RandomStreams, Width};
use std::sync::Arc;

/// The seed of the app and the command line when none is given.
pub const DEFAULT_SEED: u64 = 1;
/// The most that one simulation takes.
pub const MAX_REPLICATIONS: u32 = 1_000_000;

/// Replications are summed in blocks of this size, whoever runs them.
const BLOCK: u32 = 20;

/// Validates a scenario and readies it for any number of studies.
pub fn compile(scenario: &Scenario) -> Result<Arc<Network>, Problems> {
    Ok(Arc::new(Network::new(validate(scenario)?)))
}

/// A thousand, fewer for a network so large that they would take over a second, and one without chance.
pub fn default_replications(network: &Network) -> u32 {
    let affordable = (30_000_000 / network.work()).clamp(BLOCK.into(), 1000) as u32;
    if network.valid().is_random() { affordable / BLOCK * BLOCK } else { 1 }
}

fn replications_to_run(network: &Network, asked: Option<u32>) -> u32 {
    asked.filter(|_| network.valid().is_random()).unwrap_or(default_replications(network)).clamp(1, MAX_REPLICATIONS)
}

/// A simulation that can be run in steps, with a rough report after each. The steps do not affect the last.
pub struct Simulation {
    network: Arc<Network>,
    candidates: Vec<Vec<Policy>>,
    streams: RandomStreams,
    replications: u32,
    done: u32,
    /// By candidate; empty before the first step.
    summaries: Vec<Summary>,
}

impl Simulation {
    /// Without chance, one replication stands for any number.
    pub fn new(network: &Arc<Network>, seed: u64, replications: Option<u32>) -> Self {
        let policies = network.valid().scenario().policies();
        Self::comparing(network, vec![policies], RandomStreams::new(seed), replications_to_run(network, replications))
    }

    pub(crate) fn comparing(
        network: &Arc<Network>,
        candidates: Vec<Vec<Policy>>,
        streams: RandomStreams,
        replications: u32,
    ) -> Self {
        Self { network: network.clone(), candidates, streams, replications, done: 0, summaries: Vec::new() }
    }

    /// The share of the replications that have run.
    pub fn progress(&self) -> f64 {
        f64::from(self.done) / f64::from(self.replications)
    }

    pub fn is_finished(&self) -> bool {
        self.done == self.replications
    }

    /// Gives each worker about `work` stock-point-days, and at least one block.
    pub async fn advance(&mut self, work: u64, workers: &impl Executor<Batch>) -> Result<(), Error> {
        let blocks_each = (work / self.network.work() / u64::from(BLOCK)).clamp(1, 1000) as usize;
        let starts = (self.done..self.replications).step_by(BLOCK as usize).take(blocks_each * workers.size());
        let blocks: Vec<_> = starts.map(|start| start..self.replications.min(start + BLOCK)).collect();
        let Some(end) = blocks.last().map(|block| block.end) else { return Ok(()) };
        let batch =
            Batch { candidates: self.candidates.clone(), streams: self.streams, blocks, detail: Detail::Summary };
        for block in batch.summaries(&self.network, workers).await? {
            if self.summaries.is_empty() {
                self.summaries = block;
            } else {
                self.summaries.iter_mut().zip(&block).for_each(|(summary, more)| summary.merge(more));
            }
        }
        self.done = end;
        Ok(())
    }

    /// `None` before the first step.
    pub fn report(&self) -> Option<Report> {
        Some(Report::new(self.network.valid(), &self.candidates[0], self.summaries.first()?))
    }

    /// The total cost of each replication so far.
    pub fn total_costs(&self) -> Vec<f64> {
        self.summaries.iter().take(1).flat_map(|summary| &summary.replications).map(|run| run.cost).collect()
    }

    /// Runs to the end, and gives each candidate's report with what it was made from.
    pub(crate) async fn finish(mut self, workers: &impl Executor<Batch>) -> Result<Vec<(Report, Summary)>, Error> {
        while !self.is_finished() {
            self.advance(20_000_000, workers).await?;
        }
        let report = |(policies, summary): (&Vec<Policy>, Summary)| {
            (Report::new(self.network.valid(), policies, &summary), summary)
        };
        Ok(self.candidates.iter().zip(self.summaries).map(report).collect())
    }
}

/// Simulates the scenario's own policies.
pub async fn simulate(
    scenario: &Scenario,
    seed: u64,
    replications: Option<u32>,
    workers: &impl Executor<Batch>,
) -> Result<Report, Error> {
    Ok(Simulation::new(&compile(scenario)?, seed, replications).finish(workers).await?.swap_remove(0).0)
}

/// The means of one candidate of [`simulate_policies`].
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct PolicyResult {
    pub total_cost: f64,
    pub fill_rate: f64,
    pub order_fill_rate: f64,
    /// In the order of the scenario's targets.
    pub targets: Vec<f64>,
}

/// The means under each candidate, all on the same draws. A candidate has a policy, of the scenario's
/// kind and without a [`Policy::fault`], for each row of `stock`. `progress` is told the share done.
pub async fn simulate_policies(
    scenario: &Scenario,
    candidates: &[Vec<Policy>],
    seed: u64,
    replications: Option<u32>,
    workers: &impl Executor<Batch>,
    mut progress: impl FnMut(f64),
) -> Result<Vec<PolicyResult>, Error> {
    validate(scenario)?;
    let mut measured = scenario.clone();
    measured.objective = Objective::Cost;
    measured.targets.splice(..0, [Target::new(Measure::FillRate, 0.0), Target::new(Measure::OrderFillRate, 0.0)]);
    let network = compile(&measured)?;
    let sample = Sample::new(RandomStreams::new(seed), replications_to_run(&network, replications), 1);
    let mut results = Vec::new();
    for batch in candidates.chunks(512) {
        let readings = sample.read(&network, batch.to_vec(), Width::Simd, workers).await?;
        results.extend(readings.iter().map(|reading| PolicyResult {
            total_cost: reading.loss.mean(),
            fill_rate: reading.targets[0].value(),
            order_fill_rate: reading.targets[1].value(),
            targets: reading.targets[2..].iter().map(|rate| rate.value()).collect(),
        }));
        progress(results.len() as f64 / candidates.len() as f64);
    }
    Ok(results)
}
