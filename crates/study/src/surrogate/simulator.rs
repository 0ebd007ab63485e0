//! The simulator as a source of trials.

use crate::evaluate::{Batch, Executor};
use crate::policy::{random_policies, with_openings_pinned};
use crate::{Error, compile, default_replications, simulate_policies};
use echelon_model::{History, Measure, Parameter, Policy, Scenario, Target, Trial, nearest};
use echelon_sim::RandomStreams;

/// The stock-point-days that a batch of trials may cost, which limits the replications of each.
const WORK: u64 = 500_000_000;

/// A history's columns as parameters and measures of a scenario.
pub struct Binding {
    /// With the history's services as its targets, and its openings pinned.
    pub(super) scenario: Scenario,
    pub(super) parameters: Vec<(usize, Parameter)>,
}

impl Binding {
    /// Inputs must be headed as `simulate --policies` takes them, and services as it gives them.
    pub fn new(scenario: &Scenario, history: &History) -> Result<Self, Error> {
        fn find<T: Clone>(heading: &str, known: &[(String, T)], what: &str) -> Result<T, Error> {
            known.iter().find(|(name, _)| name == heading).map(|(_, meaning)| meaning.clone()).ok_or_else(|| {
                let meant = nearest(heading, known.iter().map(|(name, _)| name.as_str())).unwrap_or_default();
                Error::Table(format!(
                    "The column \"{heading}\" is not {what} of the scenario. The nearest is \"{meant}\"."
                ))
            })
        }
        let of_network = [Measure::FillRate, Measure::OrderFillRate].map(|measure| Target::new(measure, 0.0));
        let measures: Vec<_> =
            scenario.targets.iter().chain(&of_network).map(|target| (target.column(), target.clone())).collect();
        let (columns, mut scenario) = (scenario.policy_columns(), with_openings_pinned(scenario));
        let parameters = history
            .inputs
            .iter()
            .map(|heading| find(heading, &columns, "a policy parameter"))
            .collect::<Result<_, _>>()?;
        scenario.targets =
            history.services.iter().map(|heading| find(heading, &measures, "a measure")).collect::<Result<_, _>>()?;
        Ok(Self { scenario, parameters })
    }

    /// The scenario's policies with a point's values in them; `None` if one of those could not run.
    pub fn policies(&self, point: &[f64]) -> Option<Vec<Policy>> {
        let mut policies = self.scenario.policies();
        for (&(row, parameter), &value) in self.parameters.iter().zip(point) {
            *policies[row].get_mut(parameter)? = value;
        }
        policies.iter().all(|policy| policy.fault().is_none()).then_some(policies)
    }

    /// The values that these policies have in the history's columns.
    pub(super) fn point(&self, policies: &[Policy]) -> Vec<f64> {
        self.parameters.iter().filter_map(|&(row, parameter)| policies[row].get(parameter)).collect()
    }

    pub(super) async fn simulate(
        &self,
        points: &[Vec<f64>],
        seed: u64,
        workers: &impl Executor<Batch>,
    ) -> Result<Vec<Option<Trial>>, Error> {
        let network = compile(&self.scenario)?;
        let replications =
            (WORK / network.work() / points.len().max(1) as u64).clamp(4, default_replications(&network).max(4).into());
        let candidates: Vec<Option<Vec<Policy>>> = points.iter().map(|point| self.policies(point)).collect();
        let runnable: Vec<Vec<Policy>> = candidates.iter().flatten().cloned().collect();
        let mut results =
            simulate_policies(&self.scenario, &runnable, seed, Some(replications as u32), workers, |_| {})
                .await?
                .into_iter();
        let trial = |(point, candidate): (&Vec<f64>, Option<_>)| {
            candidate.and_then(|_| results.next()).map(|result| Trial {
                inputs: point.clone(),
                cost: result.total_cost,
                services: result.targets,
            })
        };
        Ok(points.iter().zip(candidates).map(trial).collect())
    }
}

/// Simulates random policies from the ranges that Optimize would search. There is a service for each target.
pub async fn sample(
    scenario: &Scenario,
    count: usize,
    seed: u64,
    workers: &impl Executor<Batch>,
) -> Result<History, Error> {
    let streams = RandomStreams::new(seed).branch("sample", 0);
    let inputs = scenario.policy_columns().into_iter().map(|(heading, _)| heading).collect();
    let mut history = History::new(inputs, "total_cost".into(), scenario.targets.iter().map(Target::column).collect());
    let values = |policies: Vec<Policy>| policies.iter().flat_map(Policy::values).map(|(_, value)| value).collect();
    let points: Vec<Vec<f64>> =
        random_policies(&*compile(scenario)?, count, streams.seed())?.into_iter().map(values).collect();
    history.trials = Binding::new(scenario, &history)?
        .simulate(&points, streams.seed(), workers)
        .await?
        .into_iter()
        .flatten()
        .collect();
    Ok(history)
}
