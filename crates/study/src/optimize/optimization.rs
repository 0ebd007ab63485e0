//! The network as a whole: split into parts, which are shared out, and their answers put together.

use super::context::weighed_work;
use super::progress::Tracker;
use super::requirement::ConfirmationPlan;
use super::solve::{OptimizeExecutor, PartSettings, Solve, Solved, is_large, solve};
use super::{Finished, Method, Options, Progress, Recommendation, Stage};
use crate::error::refusal;
use crate::evaluate::{Executor, Sample, fitness};
use crate::policy::parts::{self, Part};
use crate::policy::{policy_space, with_openings_pinned};
use crate::{Error, Shard, compile};
use echelon_model::{Policy, Scenario};
use echelon_sim::{Network, RandomStreams};
use std::cell::RefCell;
use std::sync::Arc;

/// Beyond this many parameters in all, each part gets less effort; and beyond the second, no search.
const FULL_EFFORT_PARAMETERS: f64 = 200.0;
const SEARCH_LIMIT: f64 = 600.0;
/// From so many parts on, each worker takes whole ones.
const MANY_PARTS: usize = 16;
/// The stock-point-days that one part's confirmation may spend at normal effort, where something rare calls for them.
const RARITY_WORK: f64 = 4e8;
/// The stock-point-days of the sample that checks the best so far of a search that was stopped.
const HURRIED_WORK: f64 = 1.2e6;
/// The share of the progress bar that the parts fill.
const PARTS_SHARE: f64 = 0.92;

pub(super) struct Optimization<'a> {
    pub scenario: &'a Scenario,
    /// With its openings pinned.
    pub network: Arc<Network>,
    pub parts: Vec<Part>,
    pub settings: PartSettings,
    /// Whether it was stopped, and must answer at once.
    pub is_hurried: bool,
}

pub(super) fn foreign_parts() -> Error {
    refusal("stock", "These are not the parts of this network.", "")
}

impl<'a> Optimization<'a> {
    pub fn new(scenario: &'a Scenario, options: Options) -> Result<Self, Error> {
        let network = compile(&with_openings_pinned(scenario))?;
        if scenario.stock.is_empty() {
            return Err(refusal("stock", "There is no stock to optimize.", "Add a warehouse that stocks a product."));
        }
        // Faults in the limits are reported here, where rows have the numbers that the user knows.
        let parameters = policy_space(&network)?.space.dimensions() as f64;
        let effort = options.effort.factor() * (FULL_EFFORT_PARAMETERS / parameters).min(1.0);
        let parts = parts::split(network.valid());
        let is_large = parameters > SEARCH_LIMIT || parts.iter().any(|part| is_large(&part.scenario));
        let is_large = options.method == Method::Decomposition || (options.method == Method::Auto && is_large);
        let confirmation = ConfirmationPlan {
            replications: confirming_replications(&network, is_large, parts.len()) * options.effort.factor(),
            most_work: RARITY_WORK * options.effort.factor() / (parts.len() as f64).sqrt(),
            targets: scenario.targets.len(),
        };
        Ok(Self {
            scenario,
            network,
            parts,
            is_hurried: false,
            settings: PartSettings { options, effort, confirmation, exceeds_search_limit: parameters > SEARCH_LIMIT },
        })
    }

    pub async fn recommend(
        self,
        given: Option<&[Policy]>,
        finished: Finished,
        workers: &impl OptimizeExecutor,
        listener: &mut dyn FnMut(&Progress),
    ) -> Result<Recommendation, Error> {
        let (solved, mut tracker) = self.solve(given, finished, Shard::WHOLE, workers, listener).await?;
        let recommendation = self.join(solved, workers).await?;
        tracker.advance(Stage::Confirming, 1.0);
        Ok(recommendation)
    }

    /// The finished parts as they are, and the one that was under way if its best so far can be checked at once.
    pub async fn conclude(
        mut self,
        finished: Finished,
        best: &[Policy],
        workers: &impl OptimizeExecutor,
    ) -> Result<Recommendation, Error> {
        let (mut solved, mut ignore) = (self.by_part(finished)?, |_: &_| {});
        let tracker = RefCell::new(Tracker::new(best.to_vec(), 0.0, vec![(0.0, true); solved.len()], &mut ignore));
        let plan = &mut self.settings.confirmation;
        (plan.replications, plan.most_work, self.is_hurried) =
            (plan.replications.min(HURRIED_WORK / self.network.work() as f64), 0.0, true);
        for (index, part) in self.parts.iter().enumerate().filter(|_| self.parts.len() < MANY_PARTS) {
            let best: Vec<Policy> = part.stock.iter().map(|&row| best[row]).collect();
            let is_quick = || Ok::<_, Error>(compile(&part.scenario)?.work() as f64 * 64.0 <= HURRIED_WORK);
            if solved[index].is_none() && best != part.scenario.policies() && is_quick()? {
                let placement = (index, &part.stock[..], 0.0..1.0);
                solved[index] =
                    Some(solve(&part.scenario, Some(&best), self.settings, placement, &tracker, workers).await?);
            }
        }
        self.join(solved, workers).await
    }

    pub fn by_part(&self, finished: Finished) -> Result<Vec<Option<Solved>>, Error> {
        let mut solved = vec![None; self.parts.len()];
        for (index, own) in finished {
            let shape = self.parts.get(index).map(|part| (part.stock.len(), part.targets.len()));
            if shape != Some((own.policies.len(), own.evidence.len())) {
                return Err(foreign_parts());
            }
            solved[index] = Some(own);
        }
        Ok(solved)
    }

    /// By part: those that were finished before, and the shard's.
    pub async fn solve<'b>(
        &self,
        given: Option<&[Policy]>,
        finished: Finished,
        shard: Shard,
        workers: &impl OptimizeExecutor,
        listener: &'b mut dyn FnMut(&Progress),
    ) -> Result<(Vec<Option<Solved>>, Tracker<'b>), Error> {
        let (mut solved, mut tracker) = (self.by_part(finished)?, self.start_tracking(workers, listener).await?);
        let own = || self.parts.iter().enumerate().filter(|(index, _)| shard.has(*index));
        let all_rows: usize = own().map(|(_, part)| part.stock.len()).sum();
        let at = |rows: usize| PARTS_SHARE * rows as f64 / all_rows as f64;
        for (index, part) in own() {
            solved[index].iter().for_each(|answer| tracker.adopt(index, &part.stock, answer));
        }
        tracker.advance(Stage::Searching, at(tracker.now.stock_points_done));
        let left: Vec<(usize, &Part)> = own().filter(|(index, _)| solved[*index].is_none()).collect();
        let given_to =
            |part: &Part| given.map(|policies| part.stock.iter().map(|&row| policies[row]).collect::<Vec<_>>());
        if self.parts.len() < MANY_PARTS {
            let tracker = RefCell::new(tracker);
            for (index, part) in left {
                let done = tracker.borrow().now.stock_points_done;
                let placement = (index, &part.stock[..], at(done)..at(done + part.stock.len()));
                let answer =
                    solve(&part.scenario, given_to(part).as_deref(), self.settings, placement, &tracker, workers)
                        .await?;
                let now = &mut tracker.borrow_mut().now;
                now.stock_points_done += part.stock.len();
                now.finished.push((index, answer.clone()));
                solved[index] = Some(answer);
            }
            return Ok((solved, tracker.into_inner()));
        }
        let shares: Vec<_> = left.chunks((left.len() / workers.size() / 50).clamp(1, 8)).collect();
        let packed = |(_, part): &(usize, &Part)| {
            (serde_json::to_string(&part.scenario).expect("scenario types have only text keys"), given_to(part))
        };
        let mut tasks =
            shares.iter().map(|share| Solve { parts: share.iter().map(packed).collect(), settings: self.settings });
        let mut failure = None;
        let mut keep = |place: usize, answers: Vec<Result<Solved, String>>| {
            for (&(index, part), answer) in shares[place].iter().zip(answers) {
                let Ok(answer) = answer.map_err(|cause| failure = Some(cause)) else { continue };
                tracker.adopt(index, &part.stock, &answer);
                tracker.now.finished.push((index, answer.clone()));
                solved[index] = Some(answer);
            }
            let done = tracker.now.stock_points_done;
            tracker.advance(if done < all_rows { Stage::Searching } else { Stage::Confirming }, at(done));
        };
        Executor::<Solve>::queue(workers, &mut tasks, &mut keep).await?;
        failure.map_or(Ok((solved, tracker)), |cause| Err(Error::Worker(cause)))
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

/// At normal effort. More buy a narrower margin, and so a little less stock.
fn confirming_replications(network: &Network, is_large: bool, parts: usize) -> f64 {
    let (work, has_targets) = (weighed_work(network), !network.valid().targets().is_empty());
    match is_large {
        true => (if parts < MANY_PARTS { 4e5 } else { 2.2e5 } / work.sqrt())
            .clamp(100.0, if has_targets { 2000.0 } else { 1000.0 }),
        false => (5e6 / work).clamp(500.0, if has_targets { 10_000.0 } else { 1000.0 }),
    }
}
