//! Sets the forests' proposals beside the best trials and the current policies, on the simulator, and refines the
//! best of all.

use super::{Binding, Options, Origin};
use crate::advice::{Assessment, Assessor};
use crate::evaluate::{CandidateEstimate, Sample, Simulated, TOLERANCE};
use crate::optimize::{self, Change, OptimizeExecutor};
use crate::policy::{is_allowed, with_levers_locked};
use crate::{Error, compile};
use echelon_model::{Limit, Objective, Policy, Scenario, Target, Trial};
use echelon_search::Fitness;
use echelon_sim::{RandomStreams, Width};

/// The stock-point-days that choosing among one kind of candidate may take.
const CHOOSING_WORK: u64 = 100_000_000;
/// A candidate is chosen with so many standard errors to spare, or the luckiest would always win.
const SPARE: f64 = 2.0;

/// Values of the history's columns, best first by what is known of them.
pub(super) struct Candidates {
    pub proposals: Vec<Vec<f64>>,
    pub trials: Vec<Vec<f64>>,
}

pub(super) struct Verified {
    pub origin: Origin,
    pub result: Trial,
    pub changes: Vec<Change>,
    pub assessment: Assessment,
    /// What the first of the trials gives on the same runs, if it can run.
    pub best_trial: Option<Trial>,
}

struct Finalist {
    origin: Origin,
    scenario: Scenario,
    simulated: Simulated,
    fitness: Fitness,
}

struct Verifier<'a, W> {
    binding: &'a Binding,
    /// With the history's services at their `mins` as its first targets, and then its own others.
    asked: Scenario,
    /// The same targets, none lower than the scenario has it.
    judged: &'a Scenario,
    assessor: Assessor<'a, W>,
    seed: u64,
    workers: &'a W,
}

pub(super) async fn verify(
    (scenario, binding): (&Scenario, &Binding),
    mins: &[f64],
    Candidates { proposals, trials }: Candidates,
    Options { seed, rounds, .. }: Options,
    workers: &impl OptimizeExecutor,
    progress: impl FnMut(f64),
) -> Result<Verified, Error> {
    let mut asked = binding.scenario.bare();
    asked.targets.iter_mut().zip(mins).for_each(|(target, &min)| target.min = min);
    let is_asked = |target: &&Target| binding.scenario.targets.iter().any(|own| own.column() == target.column());
    asked.targets.extend(scenario.targets.iter().filter(|target| !is_asked(target)).cloned());
    let mut judged = asked.clone();
    for target in &mut judged.targets {
        let own = scenario.targets.iter().filter(|own| own.column() == target.column());
        target.min = own.map(|own| own.min).fold(target.min, f64::max);
    }
    let assessor = Assessor::new(&judged, seed, workers).await?;
    let verifier = Verifier { binding, asked, judged: &judged, assessor, seed, workers };

    // Of equals the earliest wins, so that nothing is changed, or called new, for no gain.
    let mut finalists = vec![verifier.finalist(Origin::Current, &scenario.policies()).await?];
    let first_trial = trials.first().and_then(|point| verifier.runnable(point));
    let (safest_trial, proposal) = (verifier.choose(&trials).await?, verifier.choose(&proposals).await?);
    let safest_trial = safest_trial.filter(|own| Some(own) != first_trial.as_ref());
    for (origin, policies) in
        [(Origin::Trial, &first_trial), (Origin::Trial, &safest_trial), (Origin::Proposal, &proposal)]
    {
        if let Some(policies) = policies {
            finalists.push(verifier.finalist(origin, policies).await?);
        }
    }
    let best_trial = first_trial.map(|_| verifier.trial(&finalists[1]));
    let best_of = |all: Vec<Finalist>| {
        all.into_iter().reduce(|best, other| if other.fitness.beats(best.fitness) { other } else { best })
    };
    let mut best = best_of(finalists).expect("the current policies are one");
    // Online rounds are the forests' own way to refine, and stand if they have won.
    if (rounds == 0 || best.origin != Origin::Proposal || !best.fitness.is_feasible())
        && let Some(policies) = verifier.refine(&best.scenario.policies(), progress).await?
    {
        best = best_of(vec![best, verifier.finalist(Origin::Refined, &policies).await?]).expect("there are two");
    }

    let changes = best.scenario.stock.iter().zip(&scenario.stock).map(|(new, old)| {
        let opening = if new.policy == old.policy { old.opening } else { new.opening };
        Change { policy: new.policy, opening, searched: true, levers: None }
    });
    Ok(Verified {
        origin: best.origin,
        result: verifier.trial(&best),
        changes: changes.collect(),
        assessment: verifier.assessor.assess(&best.scenario, &best.simulated, 0.0).await?,
        best_trial,
    })
}

fn with_policies(scenario: &Scenario, policies: &[Policy]) -> Scenario {
    let mut changed = scenario.clone();
    changed.stock.iter_mut().zip(policies).for_each(|(stock, &policy)| stock.policy = policy);
    changed
}

impl<W: OptimizeExecutor> Verifier<'_, W> {
    /// `None` if it cannot run, or passes a limit or a capacity.
    fn runnable(&self, point: &[f64]) -> Option<Vec<Policy>> {
        let changed = with_policies(&self.asked, &self.binding.policies(point)?);
        self.asked.stock.iter().zip(&changed.stock).all(|(old, new)| is_allowed(old, new)).then(|| changed.policies())
    }

    /// The best of some points, on random numbers of its own.
    async fn choose(&self, points: &[Vec<f64>]) -> Result<Option<Vec<Policy>>, Error> {
        let candidates: Vec<Vec<Policy>> = points.iter().filter_map(|point| self.runnable(point)).collect();
        if candidates.len() < 2 {
            return Ok(candidates.into_iter().next());
        }
        let network = compile(&self.asked)?;
        let affordable = (CHOOSING_WORK / network.work() / candidates.len() as u64).clamp(8, 1000) as u32;
        let streams = RandomStreams::new(self.seed).branch("verify", 0);
        let sample = Sample::new(streams, if network.valid().is_random() { affordable } else { 1 }, 32);
        let fitness = |reading: &CandidateEstimate| {
            let rates = reading.targets.iter().map(|rate| rate.value() - SPARE * rate.standard_error());
            Fitness::new(reading.loss.mean(), self.shortfall(rates))
        };
        let readings = sample.read(&network, candidates.clone(), Width::Simd, self.workers).await?;
        Ok(readings.iter().map(fitness).zip(candidates).min_by(|a, b| a.0.rank(b.0)).map(|best| best.1))
    }

    fn shortfall(&self, rates: impl Iterator<Item = f64>) -> f64 {
        rates.zip(&self.asked.targets).map(|(rate, target)| (target.min - TOLERANCE - rate).max(0.0)).sum()
    }

    async fn finalist(&self, origin: Origin, policies: &[Policy]) -> Result<Finalist, Error> {
        let scenario = with_policies(self.judged, policies);
        let simulated = self.assessor.simulate(&scenario).await?;
        let report = &simulated.report;
        let loss = if scenario.objective == Objective::Profit { -report.profit.mean } else { report.cost.total.mean };
        let waste: f64 = report.waste.iter().filter_map(|own| Some((own.share.mean - own.max?).max(0.0))).sum();
        let fitness = Fitness::new(loss, self.shortfall(report.targets.iter().map(|own| own.value.mean)) + waste);
        Ok(Finalist { origin, scenario, simulated, fitness })
    }

    fn trial(&self, Finalist { scenario, simulated: Simulated { report, .. }, .. }: &Finalist) -> Trial {
        let services = report.targets.iter().take(self.binding.scenario.targets.len());
        Trial {
            inputs: self.binding.point(&scenario.policies()),
            cost: report.cost.total.mean,
            services: services.map(|target| target.value.mean).collect(),
        }
    }

    /// Optimizes from these policies, moving only what the history has columns for.
    async fn refine(&self, start: &[Policy], mut progress: impl FnMut(f64)) -> Result<Option<Vec<Policy>>, Error> {
        let (mut scenario, mut locked) = (with_levers_locked(&with_policies(&self.asked, start)), Limit::default());
        locked.locked = true;
        for (row, stock) in scenario.stock.iter_mut().enumerate() {
            let fixed = stock.policy.parameters().iter().filter(|&&own| !self.binding.parameters.contains(&(row, own)));
            stock.limits.extend(fixed.map(|&parameter| (parameter, locked)));
        }
        let options = optimize::Options { seed: self.seed, ..Default::default() };
        match optimize::optimize(&scenario, options, self.workers, |now| progress(now.fraction)).await {
            Ok(found) => Ok(Some(found.changes.iter().map(|change| change.policy).collect())),
            // The locks may leave a stock point that is over its capacity no policy at all.
            Err(Error::Invalid(_)) => Ok(None),
            Err(other) => Err(other),
        }
    }
}
