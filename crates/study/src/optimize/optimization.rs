//! The network as a whole: split into parts, which are shared out, and their answers put together.

use super::confirm::{self, ConfirmationPlan};
use super::progress::Tracker;
use super::solve::{OptimizeExecutor, PartSettings, Solve, Solved, is_large, solve};
use super::{
    Analytic, Change, Evidence, Method, Optimality, Options, Progress, Recommendation, Stage, Verdict, cautions,
};
use crate::error::refusal;
use crate::evaluate::{Sample, Simulation, fitness};
use crate::policy::parts::{self, Part};
use crate::policy::{policy_space, with_openings_pinned};
use crate::{Error, Shard, compile};
use echelon_model::{Policy, Problem, Scenario};
use echelon_search::stats::Moments;
use echelon_sim::{Network, RandomStreams};
use std::cell::RefCell;
use std::sync::Arc;

/// Beyond this many parameters in all, each part gets less effort; and beyond the second, no search.
const FULL_EFFORT_PARAMETERS: f64 = 200.0;
const SEARCH_LIMIT: f64 = 600.0;
/// From so many parts on, each worker takes whole ones.
const MANY_PARTS: usize = 16;
/// The share of the progress bar that the parts fill.
const PARTS_SHARE: f64 = 0.92;

pub(super) struct Optimization<'a> {
    scenario: &'a Scenario,
    /// With its openings pinned.
    network: Arc<Network>,
    parts: Vec<Part>,
    settings: PartSettings,
    /// For the report of the whole, before and after.
    replications: u32,
}

impl<'a> Optimization<'a> {
    pub fn new(scenario: &'a Scenario, options: Options) -> Result<Self, Error> {
        let network = compile(&with_openings_pinned(scenario))?;
        if scenario.stock.is_empty() {
            return Err(refusal("stock", "There is no stock to optimize.", "Add a warehouse with a stock point."));
        }
        // Faults in the limits are reported here, where rows have the numbers that the user knows.
        let parameters = policy_space(&network)?.space.dimensions() as f64;
        let effort = options.effort.factor() * (FULL_EFFORT_PARAMETERS / parameters).min(1.0);
        let parts = parts::split(network.valid());
        let is_large = parameters > SEARCH_LIMIT || parts.iter().any(|part| is_large(&part.scenario));
        let is_large = options.method == Method::Decomposition || (options.method == Method::Auto && is_large);
        let confirmation = ConfirmationPlan::new(
            confirming_replications(&network, is_large) * options.effort.factor(),
            network.valid(),
        );
        // The evidence is the parts' own, so the whole need not be run as often again.
        let replications = if is_large && confirmation.replications > 1 {
            (confirmation.replications / 8).max(40).next_multiple_of(40)
        } else {
            confirmation.replications
        };
        Ok(Self {
            scenario,
            network,
            parts,
            settings: PartSettings { options, effort, confirmation, exceeds_search_limit: parameters > SEARCH_LIMIT },
            replications,
        })
    }

    pub async fn recommend(
        self,
        given: Option<&[Policy]>,
        workers: &impl OptimizeExecutor,
        listener: &mut dyn FnMut(&Progress),
    ) -> Result<Recommendation, Error> {
        let (solved, mut tracker) = self.solve(given, Shard::WHOLE, workers, listener).await?;
        let recommendation = self.join(solved, workers).await?;
        tracker.advance(Stage::Confirming, 1.0);
        Ok(recommendation)
    }

    pub async fn solve<'b>(
        &self,
        given: Option<&[Policy]>,
        shard: Shard,
        workers: &impl OptimizeExecutor,
        listener: &'b mut dyn FnMut(&Progress),
    ) -> Result<(Vec<Solved>, Tracker<'b>), Error> {
        let tracker = RefCell::new(self.start_tracking(workers, listener).await?);
        let own: Vec<(usize, &Part)> = self.parts.iter().enumerate().filter(|(index, _)| shard.has(*index)).collect();
        let given_to =
            |part: &Part| given.map(|policies| part.stock.iter().map(|&row| policies[row]).collect::<Vec<_>>());
        let at = |rows: usize| {
            PARTS_SHARE * rows as f64 / own.iter().map(|(_, part)| part.stock.len()).sum::<usize>() as f64
        };
        let (mut solved, mut rows_done) = (Vec::new(), 0);
        if self.parts.len() < MANY_PARTS {
            for &(index, part) in &own {
                let placement = (index, &part.stock[..], at(rows_done)..at(rows_done + part.stock.len()));
                solved.push(
                    solve(&part.scenario, given_to(part).as_deref(), self.settings, placement, &tracker, workers)
                        .await?,
                );
                rows_done += part.stock.len();
            }
            return Ok((solved, tracker.into_inner()));
        }
        let (mut tracker, each) = (tracker.into_inner(), (own.len() / workers.size() / 50).clamp(1, 8));
        for wave in own.chunks(each * workers.size()) {
            let packed = |(_, part): &(usize, &Part)| {
                (serde_json::to_string(&part.scenario).expect("scenario types have only text keys"), given_to(part))
            };
            let tasks = wave
                .chunks(each)
                .map(|share| Solve { parts: share.iter().map(packed).collect(), settings: self.settings });
            let answers = workers.execute(None, tasks.collect()).await?.into_iter().flatten();
            for (&(index, part), answer) in wave.iter().zip(answers) {
                let answer = answer.map_err(Error::Worker)?;
                part.stock.iter().zip(&answer.policies).for_each(|(&row, &policy)| tracker.now.policies[row] = policy);
                tracker.parts[index] = (answer.change_in_loss, answer.evidence.iter().all(|target| target.confirmed));
                tracker.now.simulations += answer.simulations;
                tracker.now.stock_point_days += answer.stock_point_days;
                rows_done += part.stock.len();
                solved.push(answer);
            }
            tracker.advance(if solved.len() < own.len() { Stage::Searching } else { Stage::Confirming }, at(rows_done));
        }
        Ok((solved, tracker))
    }

    pub async fn join(&self, solved: Vec<Solved>, workers: &impl OptimizeExecutor) -> Result<Recommendation, Error> {
        let (Self { scenario, network, parts, .. }, options) = (self, self.settings.options);
        let fits = |(part, own): (&Part, &Solved)| {
            (part.stock.len(), part.targets.len()) == (own.policies.len(), own.evidence.len())
        };
        if solved.len() != parts.len() || !parts.iter().zip(&solved).all(fits) {
            return Err(refusal("stock", "These are not the parts of this network.", ""));
        }
        let mut answer = network.valid().scenario().clone();
        let mut evidence: Vec<Evidence> = scenario.targets.iter().map(Evidence::always_met).collect();
        for (part, own) in parts.iter().zip(&solved) {
            part.stock.iter().zip(&own.policies).for_each(|(&row, &policy)| answer.stock[row].policy = policy);
            part.targets.iter().zip(&own.evidence).for_each(|(&target, own)| evidence[target] = own.clone());
        }

        let last_round = solved.iter().map(|part| part.round).max().unwrap_or(0);
        let (candidates, streams) =
            (vec![scenario.policies(), answer.policies()], confirm::streams(options.seed, last_round));
        let mut reports =
            Simulation::comparing(network, candidates, streams, self.replications).finish(workers).await?;
        let ((mut after, new), (before, old)) = (reports.swap_remove(1), reports.swap_remove(0));
        let loss = |run: &crate::evaluate::Run| run.loss(scenario.objective);
        let savings: Moments =
            old.replications.iter().zip(&new.replications).map(|(old, new)| loss(old) - loss(new)).collect();
        // A warning about the old policies no longer holds.
        let resolved =
            |warning: &Problem| warning.place.field == "capacity" && network.valid().warnings().contains(warning);
        after.warnings.retain(|warning| !resolved(warning));
        let cautions = cautions::all(&answer, &before, &after, options.seed, workers).await?;

        let verdict = if evidence.iter().any(|target| !target.confirmed && target.limited_by.is_some()) {
            Verdict::Unreachable
        } else if evidence.iter().any(|target| !target.confirmed) {
            Verdict::Unconfirmed
        } else if answer.policies() == scenario.policies() {
            Verdict::AlreadyGood
        } else {
            Verdict::Confirmed
        };
        let changes = answer.stock.iter().zip(&scenario.stock).map(|(new, old)| Change {
            policy: new.policy,
            opening: if new.policy == old.policy { old.opening } else { new.opening },
        });
        Ok(Recommendation {
            verdict,
            method: options.method,
            effort: options.effort,
            seed: options.seed,
            changes: changes.collect(),
            before,
            after,
            saving: savings.estimate(),
            evidence,
            cautions,
            kkt: solved.iter().filter_map(|part| part.optimality).reduce(Optimality::and),
            simulations: solved.iter().map(|part| part.simulations).sum(),
            stock_point_days: solved.iter().map(|part| part.stock_point_days).sum(),
            confirmed_on: self.settings.confirmation.replications,
            analytic: self.analytic(&solved, answer.policies()),
        })
    }

    /// A part that was searched keeps its answer.
    fn analytic(&self, solved: &[Solved], policies: Vec<Policy>) -> Option<Analytic> {
        let mut all = Analytic { policies, extra_cost: 0.0, targets_missed: 0 };
        for (part, (policies, extra_cost, missed)) in
            self.parts.iter().zip(solved).filter_map(|(part, own)| Some((part, own.analytic.as_ref()?)))
        {
            part.stock.iter().zip(policies).for_each(|(&row, &policy)| all.policies[row] = policy);
            all.extra_cost += extra_cost;
            all.targets_missed += missed;
        }
        solved.iter().any(|part| part.analytic.is_some()).then_some(all)
    }

    /// Few parts are each read, so that their losses can be replaced; many only add their changes to the whole's.
    async fn start_tracking<'b>(
        &self,
        workers: &impl OptimizeExecutor,
        listener: &'b mut dyn FnMut(&Progress),
    ) -> Result<Tracker<'b>, Error> {
        let replications =
            if self.network.valid().is_random() { (4_000_000 / self.network.work()).clamp(2, 16) } else { 1 };
        let sample =
            Sample::new(RandomStreams::new(self.settings.options.seed).branch("start", 0), replications as u32, 8);
        let standing = async |network: &Arc<Network>| {
            let scenario = network.valid().scenario();
            let readings =
                sample.read(network, vec![scenario.policies()], self.settings.options.width, workers).await?;
            let fitness = fitness(&readings[0], &scenario.targets.iter().map(|target| target.min).collect::<Vec<_>>());
            Ok::<_, Error>((fitness.objective(), fitness.is_feasible()))
        };
        let (loss, on_target) = standing(&self.network).await?;
        let mut parts = vec![(0.0, on_target); self.parts.len()];
        for (part, own) in self.parts.iter().zip(&mut parts).filter(|_| self.parts.len() < MANY_PARTS) {
            *own = standing(&compile(&part.scenario)?).await?;
        }
        Ok(Tracker::new(self.scenario.policies(), loss, parts, listener))
    }
}

/// At normal effort.
fn confirming_replications(network: &Network, is_large: bool) -> f64 {
    let (work, most) = if network.valid().targets().is_empty() { (5e6, 1000.0) } else { (1.7e7, 10_000.0) };
    match is_large {
        true => (4e5 / (network.work() as f64).sqrt()).clamp(100.0, most),
        false => (work / network.work() as f64).clamp(500.0, most),
    }
}
