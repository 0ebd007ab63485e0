//! Finding the cheapest policies that meet the targets, and showing that they do.
//!
//! The network is split into independent parts. Each is probed for targets out of reach, searched by the
//! chosen method, calibrated and confirmed. Then the whole is simulated before and after.

mod calibrate;
mod cautions;
mod confirm;
mod cutting_plane;
mod ede;
mod needs;
mod options;
pub(crate) mod parts;
mod policy_space;
mod progress;
mod race;
mod reach;
mod recommendation;
mod surrogate;
mod task;

pub use options::{Effort, Method, Options};
pub use progress::{Progress, Stage};
pub use recommendation::{Caution, CautionKind, Change, Evidence, Optimality, Recommendation, Verdict};

use crate::report::TOLERANCE;
use crate::sample::Sample;
use crate::simulate::Simulation;
use crate::{Error, Estimate, Workers, compile};
use confirm::Terms;
use echelon_model::{ChargeGoodsOn, Place, Policy, Problem, Scenario};
use echelon_search::Point;
use echelon_search::cutting_plane::Outcome;
use echelon_search::stats::Moments;
use echelon_sim::{Luck, Network};
use parts::Part;
pub(crate) use policy_space::PolicySpace;
use progress::Tracker;
use std::cell::RefCell;
use std::sync::Arc;
use task::Task;

/// How much of a part's progress is its search.
const SEARCH_SHARE: f64 = 0.78;
/// Beyond this many parameters in all, each part gets less effort.
const FULL_EFFORT_PARAMETERS: f64 = 200.0;

pub async fn optimize(
    scenario: &Scenario,
    options: Options,
    workers: &impl Workers,
    mut progress: impl FnMut(&Progress),
) -> Result<Recommendation, Error> {
    recommend(scenario, options, None, workers, &mut progress).await
}

/// Calibrates and confirms policies found elsewhere, such as the best of a search that was stopped.
/// `policies` has one, of the scenario's kind, for each row of `stock`.
pub async fn finish(
    scenario: &Scenario,
    policies: &[Policy],
    options: Options,
    workers: &impl Workers,
    mut progress: impl FnMut(&Progress),
) -> Result<Recommendation, Error> {
    recommend(scenario, options, Some(policies), workers, &mut progress).await
}

async fn recommend(
    scenario: &Scenario,
    options: Options,
    given: Option<&[Policy]>,
    workers: &impl Workers,
    listener: &mut dyn FnMut(&Progress),
) -> Result<Recommendation, Error> {
    let mut answer = with_openings_pinned(scenario);
    let whole = compile(&answer)?;
    if scenario.stock.is_empty() {
        let problem = Problem::error(
            Place::setting("stock"),
            "There is no stock to optimize.",
            "Add a warehouse with a stock point.",
        );
        return Err(Error::Invalid(problem.into()));
    }
    // Faults in the limits are reported here, where rows have the numbers that the user knows.
    let parameters = policy_space(&whole)?.space.dimensions() as f64;
    let effort = options.effort.factor() * (FULL_EFFORT_PARAMETERS / parameters).min(1.0);
    let parts = parts::split(whole.valid());
    let networks: Vec<Arc<Network>> = parts.iter().map(|part| compile(&part.scenario)).collect::<Result<_, _>>()?;
    let tracker = RefCell::new(start_tracking(&whole, &networks, options, workers, listener).await?);
    let terms = Terms::new(confirming_replications(&whole, options.effort), scenario.targets.len());

    let mut evidence: Vec<Evidence> =
        scenario.targets.iter().map(|target| always_met(target.name(), target.min)).collect();
    let (mut last_round, mut rows_done, mut kkt) = (0, 0, None);
    for (index, (part, network)) in parts.iter().zip(networks).enumerate() {
        let at = |rows: usize| 0.95 * rows as f64 / scenario.stock.len() as f64;
        let span = at(rows_done)..at(rows_done + part.stock.len());
        rows_done += part.stock.len();
        let (space, goals) = (policy_space(&network)?, part.scenario.targets.iter().map(|target| target.min).collect());
        let task =
            Task { network, space, goals, options, effort, workers, tracker: &tracker, index, rows: &part.stock, span };
        let (confirmed, optimality) = solve_part(task, part, given, terms, &mut evidence).await?;
        kkt = kkt.into_iter().chain(optimality).reduce(Optimality::and);
        part.stock.iter().zip(confirmed.policies).for_each(|(&row, policy)| answer.stock[row].policy = policy);
        last_round = last_round.max(confirmed.round);
    }

    let (candidates, luck) = (vec![scenario.policies(), answer.policies()], confirm::luck(options.seed, last_round));
    let mut reports = Simulation::comparing(&whole, candidates, luck, terms.replications).finish(workers).await?;
    let ((mut after, new), (before, old)) = (reports.swap_remove(1), reports.swap_remove(0));
    let loss = |run: &crate::summary::Run| run.loss(scenario.objective);
    let savings: Moments =
        old.replications.iter().zip(&new.replications).map(|(old, new)| loss(old) - loss(new)).collect();
    // A warning about the old policies no longer holds.
    let resolved = |warning: &Problem| whole.valid().warnings().contains(warning) && warning.place.field == "capacity";
    after.warnings.retain(|warning| !resolved(warning));
    let cautions = cautions::all(&answer, &before, &after, options.seed, workers).await?;

    let mut tracker = tracker.into_inner();
    tracker.advance(Stage::Confirming, 1.0);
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
        kkt,
        simulations: tracker.now.simulations,
        stock_point_days: tracker.now.stock_point_days,
    })
}

async fn solve_part(
    mut task: Task<'_, '_, impl Workers>,
    part: &Part,
    given: Option<&[Policy]>,
    terms: Terms,
    evidence: &mut [Evidence],
) -> Result<(confirm::Confirmed, Option<Optimality>), Error> {
    let reach = reach::probe(&task).await?;
    for obstacle in &reach.obstacles {
        task.goals[obstacle.target] = obstacle.goal;
        let evidence = &mut evidence[part.targets[obstacle.target]];
        (evidence.best_reachable, evidence.limited_by) = (Some(obstacle.best), Some(obstacle.cause.clone()));
    }
    let (point, outcome) = match given {
        Some(policies) => (task.space.point(&part.stock.iter().map(|&row| policies[row]).collect::<Vec<_>>()), None),
        None if reach.point.is_empty() => (Point::new(), None),
        None => search(&task, reach.point).await?,
    };
    let confirmed = confirm::confirm(&task, point, terms).await?;
    for (&target, (rate, lower_bound)) in part.targets.iter().zip(&confirmed.targets) {
        let evidence = &mut evidence[target];
        (evidence.estimate, evidence.lower_bound) = (rate.estimate(), *lower_bound);
        evidence.confirmed = *lower_bound >= evidence.min - TOLERANCE;
    }
    for (&target, multiplier) in part.targets.iter().zip(outcome.iter().flat_map(|outcome| &outcome.kkt.multipliers)) {
        evidence[target].cost_per_point = Some(multiplier / 100.0);
    }
    let optimality = outcome.map(|Outcome { kkt, iterations, restarts, .. }| Optimality {
        passed: kkt.passed,
        r_squared: kkt.r_squared,
        iterations,
        restarts,
    });
    Ok((confirmed, optimality))
}

/// `feasible` meets the task's goals, at whatever cost.
async fn search(task: &Task<'_, '_, impl Workers>, feasible: Point) -> Result<(Point, Option<Outcome>), Error> {
    let point = match task.options.method {
        Method::Auto if task.is_random() => race::search(task, &starts(task)).await?,
        Method::Auto => ede::with_restarts(task, &[starts(task), vec![feasible]].concat()).await?,
        Method::Surrogate => surrogate::search(task, [starts(task), vec![feasible]].concat()).await?,
        Method::Ede => ede::as_published(task).await?,
        Method::CuttingPlane => {
            return cutting_plane::search(task, feasible).await.map(|outcome| (outcome.point.clone(), Some(outcome)));
        }
    };
    Ok((point, None))
}

fn starts(task: &Task<'_, '_, impl Workers>) -> Vec<Point> {
    let valid = task.network.valid();
    let mut supplies_sites = vec![false; valid.stock().len()];
    valid.stock().iter().flat_map(|links| links.sources()).for_each(|(source, _)| supplies_sites[source] = true);
    let highest_goal = task.goals.iter().copied().reduce(f64::max).unwrap_or(0.9);
    let safety = echelon_sim::normal_quantile(highest_goal.clamp(0.5, 0.9999));
    // Safety stock everywhere, or mostly downstream: optima of both shapes are common.
    let downstream = |row: usize| if supplies_sites[row] { -0.5 } else { safety + 1.0 };
    // Where ordering is free, the best batches are far smaller than the day's demand that stands in for them.
    let other_size = if task.space.stock.iter().any(|knobs| knobs.need.batch > knobs.need.rate) { 1.3 } else { 0.05 };
    let textbook = [1.0, other_size]
        .map(|batches| [task.space.textbook(batches, |_| safety), task.space.textbook(batches, downstream)]);
    textbook.into_iter().flatten().chain([task.current()]).collect()
}

/// Where goods are charged on purchase, opening stock is free, and must not grow with the policy.
pub(crate) fn with_openings_pinned(scenario: &Scenario) -> Scenario {
    let mut pinned = scenario.clone();
    if scenario.charge_goods_on == ChargeGoodsOn::Purchase {
        pinned.stock.iter_mut().for_each(|stock| stock.opening = Some(stock.opening_stock()));
    }
    pinned
}

/// Policies drawn uniformly from the ranges that a search would cover.
pub(crate) fn random_policies(network: &Network, count: usize, seed: u64) -> Result<Vec<Vec<Policy>>, Error> {
    let space = policy_space(network)?;
    Ok(space.space.sample(count, seed).iter().map(|point| space.policies(point)).collect())
}

pub(crate) fn policy_space(network: &Network) -> Result<PolicySpace, Error> {
    PolicySpace::new(network.valid()).map_err(|problem| Error::Invalid(problem.into()))
}

fn confirming_replications(network: &Network, effort: Effort) -> u32 {
    let (work, most) = if network.valid().targets().is_empty() { (5e6, 1000.0) } else { (1.7e7, 10_000.0) };
    let replications = (work / network.work() as f64).clamp(500.0, most) * effort.factor();
    if network.valid().is_random() { replications as u32 } else { 1 }
}

/// The evidence for a target that no stock point bears on.
fn always_met(name: String, min: f64) -> Evidence {
    let estimate = Estimate { mean: 1.0, half_width: 0.0 };
    Evidence {
        name,
        min,
        estimate,
        lower_bound: 1.0,
        confirmed: true,
        best_reachable: None,
        limited_by: None,
        cost_per_point: None,
    }
}

async fn start_tracking<'a>(
    whole: &Arc<Network>,
    parts: &[Arc<Network>],
    options: Options,
    workers: &impl Workers,
    listener: &'a mut dyn FnMut(&Progress),
) -> Result<Tracker<'a>, Error> {
    let sample =
        Sample::new(Luck::new(options.seed).branch("start", 0), if whole.valid().is_random() { 16 } else { 1 }, 8);
    let mut standings = Vec::new();
    for network in parts.iter().chain([whole]) {
        let scenario = network.valid().scenario();
        let readings = sample.read(network, vec![scenario.policies()], options.width, workers).await?;
        let fitness =
            task::fitness(&readings[0], &scenario.targets.iter().map(|target| target.min).collect::<Vec<_>>());
        standings.push((fitness.objective(), fitness.is_feasible()));
    }
    let (loss, on_target) = standings.pop().expect("the whole was read last");
    let policies = whole.valid().scenario().policies();
    let now = Progress {
        stage: Stage::Searching,
        fraction: 0.0,
        simulations: 0,
        stock_point_days: 0,
        policies,
        loss,
        on_target,
    };
    let constant_loss = loss - standings.iter().map(|standing| standing.0).sum::<f64>();
    let mut tracker = Tracker { now, constant_loss, parts: standings, listener };
    tracker.advance(Stage::Searching, 0.0);
    Ok(tracker)
}
