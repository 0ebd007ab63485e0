//! One part of a network, from its probe to its confirmation.

use super::confirm;
use super::context::{Context, PartExecutor};
use super::methods::{cutting_plane, decompose, ede, race, registered, surrogate};
use super::progress::Tracker;
use super::requirement::ConfirmationPlan;
use super::{Evidence, Levers, Method, Optimality, Options, Stage, reach, structure};
use crate::evaluate::{Cache, Executor, TOLERANCE, Task};
use crate::policy::{long_enough, policy_space};
use crate::{Error, Local, compile};
use echelon_model::{Policy, Scenario};
use echelon_search::Point;
use echelon_search::cutting_plane::Outcome;
use echelon_sim::Network;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

/// How much of its progress a part spends on its levers, if it has any.
const STRUCTURE_SHARE: f64 = 0.8;

/// Whether a connected network is beyond a black-box search. Assembly is so sooner: a product waits for its
/// scarcest component, so that single changes have no effect.
pub(super) fn is_large(part: &Scenario) -> bool {
    part.stock.iter().map(|stock| stock.policy.values().count()).sum::<usize>()
        > if part.components.is_empty() { 60 } else { 6 }
}

/// What is the same for every part.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct PartSettings {
    pub(super) options: Options,
    pub(super) effort: f64,
    pub(super) confirmation: ConfirmationPlan,
    /// Whether the network has too many parameters in all to search even its small parts.
    pub(super) exceeds_search_limit: bool,
}

/// The answer for one independent part of a network. [`join`](super::join) makes a recommendation of all.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solved {
    pub(super) policies: Vec<Policy>,
    /// Empty if none was tuned.
    #[serde(default)]
    pub(super) levers: Vec<Levers>,
    #[serde(default)]
    pub(super) worth_of_kinds: f64,
    pub(super) evidence: Vec<Evidence>,
    pub(super) round: u32,
    /// Those that the evidence rests on.
    #[serde(default)]
    pub(super) replications: u32,
    /// The days that it was tuned on, if its own run is too short for its lead times.
    #[serde(default)]
    pub(super) lengthened_to: Option<u32>,
    pub(super) optimality: Option<Optimality>,
    /// Of these policies, less that of the current ones.
    pub(super) change_in_loss: f64,
    /// The policies of the formula, how much more they lose than these, and how many targets they miss.
    pub(super) analytic: Option<(Vec<Policy>, f64, usize)>,
    pub(super) simulations: u64,
    pub(super) stock_point_days: u64,
    /// For each product that expires, the share that is scrapped. Only the worker that solved the part needs it.
    #[serde(skip)]
    pub(super) waste: Vec<f64>,
}

/// Where a part stands in the whole: its number, its rows of `stock`, and its stretch of the progress bar.
pub(super) type PartPlacement<'a> = (usize, &'a [usize], Range<f64>);

/// Optimizes whole parts of a network on one worker.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Solve {
    /// Each as JSON, and with any policies that are only to be confirmed.
    pub(super) parts: Vec<(String, Option<Vec<Policy>>)>,
    pub(super) settings: PartSettings,
}

impl Task for Solve {
    type Output = Vec<Result<Solved, String>>;

    fn run(&self, _: Option<&Arc<Network>>, _: &mut Cache) -> Self::Output {
        self.parts.iter().map(|(part, given)| solve_alone(part, given.as_deref(), self.settings)).collect()
    }
}

/// Runs all that an optimization hands out.
pub trait OptimizeExecutor: PartExecutor + Executor<Solve> {}

impl<E: PartExecutor + Executor<Solve>> OptimizeExecutor for E {}

fn solve_alone(json: &str, given: Option<&[Policy]>, settings: PartSettings) -> Result<Solved, String> {
    let part: Scenario = serde_json::from_str(json).map_err(|error| error.to_string())?;
    let (rows, mut ignore): (Vec<usize>, _) = ((0..part.stock.len()).collect(), |_: &_| {});
    let tracker = RefCell::new(Tracker::new(part.policies(), 0.0, vec![(0.0, true)], &mut ignore));
    pollster::block_on(solve(&part, given, settings, (0, &rows, 0.0..1.0), &tracker, &Local::default()))
        .map_err(|error| error.to_string())
}

/// Levers and kinds first, if it has any to choose, and then the levels.
pub(super) async fn solve(
    part: &Scenario,
    given: Option<&[Policy]>,
    settings: PartSettings,
    (index, rows, span): PartPlacement<'_>,
    tracker: &RefCell<Tracker<'_>>,
    workers: &impl PartExecutor,
) -> Result<Solved, Error> {
    let between = |from: f64, to: f64, done: f64| span.start + (from + (to - from) * done) * (span.end - span.start);
    let (mut first, mut spent) = (0.0, (0, 0));
    if given.is_some() || !structure::has_choices(part, settings.options) {
        // A limit on waste seldom binds, and is only given a price once it does.
        let may_bind = given.is_none() && structure::limits_waste(part);
        first = if may_bind { 0.5 } else { 1.0 };
        let placement = (index, rows, span.start..between(0.0, first, 1.0));
        let mut solved = solve_levels(part, given, settings, placement, tracker, workers).await?;
        if !structure::is_wasteful(part, &std::mem::take(&mut solved.waste)) || !may_bind {
            return Ok(solved);
        }
        spent = (solved.simulations, solved.stock_point_days);
    }
    let at = |done: f64| between(first, STRUCTURE_SHARE, done);
    let progress = |done: f64| tracker.borrow_mut().advance(Stage::Searching, at(done));
    let chosen = Box::pin(structure::choose(part, settings, workers, &progress)).await?;
    // Its best so far is not shown, since it is no answer for the part as it stands.
    let solved =
        solve_levels(&chosen.scenario, None, settings, (index, &[], at(1.0)..span.end), tracker, workers).await?;
    Ok(Solved {
        levers: chosen.scenario.stock.iter().map(Levers::of).collect(),
        worth_of_kinds: chosen.worth_of_kinds,
        simulations: spent.0 + solved.simulations + chosen.simulations,
        stock_point_days: spent.1 + solved.stock_point_days + chosen.stock_point_days,
        waste: Vec::new(),
        ..solved
    })
}

pub(super) async fn solve_levels(
    part: &Scenario,
    given: Option<&[Policy]>,
    PartSettings { options, effort, confirmation, exceeds_search_limit }: PartSettings,
    (index, rows, span): PartPlacement<'_>,
    tracker: &RefCell<Tracker<'_>>,
    workers: &impl PartExecutor,
) -> Result<Solved, Error> {
    let spent = || (tracker.borrow().now.simulations, tracker.borrow().now.stock_point_days);
    let (network, before) = (long_enough(compile(part)?), spent());
    let days = network.valid().scenario().days;
    let of_own_run = f64::from(part.days) / f64::from(days);
    let (space, goals) = (policy_space(&network)?, part.targets.iter().map(|target| target.min).collect());
    let decomposes = options.method == Method::Decomposition
        || (options.method == Method::Auto && (exceeds_search_limit || is_large(part)));
    let mut context =
        Context { network, space, goals, options, effort, decomposes, workers, tracker, index, rows, span };

    let mut evidence: Vec<Evidence> = part.targets.iter().map(Evidence::always_met).collect();
    let reach = reach::probe(&context).await?;
    for obstacle in reach.obstacles {
        context.goals[obstacle.target] = obstacle.goal;
        let evidence = &mut evidence[obstacle.target];
        (evidence.best_reachable, evidence.limited_by) = (Some(obstacle.best), Some(obstacle.cause));
    }
    let (point, outcome) = match given {
        Some(policies) => (context.space.point(policies), None),
        None if reach.point.is_empty() => (Point::new(), None),
        None => search(&context, reach.point.clone()).await?,
    };
    let analytic = decomposes.then(|| context.space.policies(&decompose::analytic(&context)));
    let confirmed = confirm::confirm(&context, (point, &reach.point), confirmation, analytic.as_deref()).await?;
    for (evidence, (rate, lower_bound)) in evidence.iter_mut().zip(&confirmed.targets) {
        (evidence.estimate, evidence.lower_bound) = (*rate, *lower_bound);
        evidence.confirmed = *lower_bound >= evidence.min - TOLERANCE;
    }
    for (evidence, multiplier) in evidence.iter_mut().zip(outcome.iter().flat_map(|outcome| &outcome.kkt.multipliers)) {
        evidence.cost_per_point = Some(multiplier / 100.0);
    }
    let optimality = outcome.map(|Outcome { kkt, iterations, restarts, .. }| Optimality {
        passed: kkt.passed,
        r_squared: kkt.r_squared,
        iterations,
        restarts,
    });
    let analytic = analytic.zip(confirmed.beside).map(|(policies, reading)| {
        let missed =
            reading.targets.iter().zip(&evidence).filter(|(rate, target)| rate.value() < target.min - TOLERANCE);
        (policies, of_own_run * (reading.loss.mean() - confirmed.loss), missed.count())
    });
    Ok(Solved {
        policies: confirmed.policies,
        levers: Vec::new(),
        worth_of_kinds: 0.0,
        evidence,
        round: confirmed.round,
        replications: confirmed.replications,
        lengthened_to: Some(days).filter(|&days| days > part.days),
        optimality,
        change_in_loss: of_own_run * (confirmed.loss - confirmed.current_loss),
        analytic,
        waste: confirmed.waste,
        simulations: spent().0 - before.0,
        stock_point_days: spent().1 - before.1,
    })
}

/// `feasible` meets the context's goals, at whatever cost.
async fn search(
    context: &Context<'_, '_, impl PartExecutor>,
    feasible: Point,
) -> Result<(Point, Option<Outcome>), Error> {
    let point = match context.options.method {
        _ if context.decomposes => decompose::search(context).await?,
        Method::Auto if context.is_random() => race::search(context, &starts(context)).await?,
        Method::Auto => ede::with_restarts(context, &[starts(context), vec![feasible]].concat()).await?,
        Method::Surrogate => surrogate::search(context, [starts(context), vec![feasible]].concat()).await?,
        Method::Ede => ede::as_published(context).await?,
        Method::CuttingPlane => {
            return cutting_plane::search(context, feasible)
                .await
                .map(|outcome| (outcome.point.clone(), Some(outcome)));
        }
        _ => registered::search(context, [starts(context), vec![feasible]].concat()).await?,
    };
    Ok((point, None))
}

fn starts(context: &Context<'_, '_, impl PartExecutor>) -> Vec<Point> {
    let valid = context.network.valid();
    let mut supplies_sites = vec![false; valid.stock().len()];
    valid.stock().iter().flat_map(|links| links.sources()).for_each(|(source, _)| supplies_sites[source] = true);
    let highest_goal = context.goals.iter().copied().reduce(f64::max).unwrap_or(0.9);
    let safety = echelon_sim::normal_quantile(highest_goal.clamp(0.5, 0.9999));
    // Safety stock everywhere, or mostly downstream: optima of both shapes are common.
    let downstream = |row: usize| if supplies_sites[row] { -0.5 } else { safety + 1.0 };
    // Where ordering is free, the best batches are far smaller than the day's demand that stands in for them.
    let other_size = if context.space.stock.iter().any(|stock_vars| stock_vars.need.batch > stock_vars.need.rate) {
        1.3
    } else {
        0.05
    };
    let textbook = [1.0, other_size]
        .map(|batches| [context.space.textbook(batches, |_| safety), context.space.textbook(batches, downstream)]);
    textbook.into_iter().flatten().chain([context.current()]).collect()
}
