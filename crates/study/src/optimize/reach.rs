//! Whether the targets can be met at all; if not, how near they can be approached, and what is in the way.

use super::context::{Context, FixedPlan, PartExecutor};
use super::progress::Stage;
use crate::evaluate::{Sample, TOLERANCE, fitness};
use crate::format::{exact, list};
use crate::policy::PolicySpace;
use crate::{Error, compile};
use echelon_model::Stock;
use echelon_search::solvers::{Ede, EdeSettings};
use echelon_search::{Budget, Point};

/// In a large network, where looking for one cause takes seconds.
const MOST_EXPLAINED: usize = 3;

pub(super) struct Reach {
    /// A point that meets the targets, or comes nearest.
    pub point: Point,
    pub obstacles: Vec<Obstacle>,
}

pub(super) struct Obstacle {
    pub target: usize,
    pub best: f64,
    /// A little under the best, so that it can be confirmed.
    pub goal: f64,
    pub cause: String,
}

pub(super) async fn probe(context: &Context<'_, '_, impl PartExecutor>) -> Result<Reach, Error> {
    let mut point = context.space.generous();
    if context.goals.is_empty() {
        return Ok(Reach { point, obstacles: Vec::new() });
    }
    let least = if context.decomposes { 8 } else { 16 };
    let sample = Sample::new(context.streams("probe", 0), context.affordable(2e5 * context.effort, 1, least..256), 16);
    let mut reading = context.read(&[point.clone()], sample).await?.swap_remove(0);
    // More stock everywhere is not always more service: a well-stocked site can drain the one above it.
    if !fitness(&reading, &context.goals).is_feasible() && !point.is_empty() && !context.decomposes {
        let starts = [point, context.space.textbook(1.0, |_| 2.0), context.current()];
        let mut solver =
            Ede::new(&context.space.space, &starts, EdeSettings::default(), context.streams("probe", 1).seed());
        let (budget, search) =
            (Budget::new(6000).with_patience(1500), Sample::new(sample.streams, sample.replications() / 8, 8));
        let plan = FixedPlan {
            sample: search,
            goals: &context.goals,
            budget,
            stage: Stage::Searching,
            span: 0.0..0.05,
            to_beat: None,
        };
        let found = [context.solve(&mut solver, plan).await?.point];
        let other = context.read(&found, sample).await?.swap_remove(0);
        let [generous, ..] = starts;
        let [found] = found;
        (point, reading) = if fitness(&other, &context.goals).beats(fitness(&reading, &context.goals)) {
            (found, other)
        } else {
            (generous, reading)
        };
    }
    let mut obstacles = Vec::new();
    for (target, rate) in reading.targets.iter().enumerate() {
        // A miss within the noise is left to the search and to confirmation, which have more to go on.
        if rate.value() + 3.0 * rate.standard_error() < context.goals[target] - TOLERANCE {
            let goal = (rate.value() - 5.0 * rate.standard_error()).max(0.0);
            let is_affordable = !context.decomposes || obstacles.len() < MOST_EXPLAINED;
            let cause = if is_affordable {
                cause(context, target, sample).await?
            } else {
                "capacities, limits, opening stock or events".into()
            };
            obstacles.push(Obstacle { target, best: rate.value(), goal, cause });
        }
    }
    Ok(Reach { point, obstacles })
}

/// Something about a stock point that can stand in a target's way.
struct Restraint {
    describe: fn(&Stock) -> Option<String>,
    lift: fn(&mut Stock),
}

const RESTRAINTS: [Restraint; 4] = [
    Restraint {
        describe: |stock| Some(format!("the capacity of {}", exact(stock.capacity?))),
        lift: |stock| stock.capacity = None,
    },
    Restraint {
        describe: |stock| (!stock.limits.is_empty()).then(|| "the limits on the policy".into()),
        lift: |stock| stock.limits.clear(),
    },
    Restraint {
        describe: |stock| Some(format!("the opening stock of {}", exact(stock.opening?))),
        lift: |stock| stock.opening = None,
    },
    Restraint {
        describe: |stock| Some(format!("the production capacity of {} a day", exact(stock.production_capacity?))),
        lift: |stock| stock.production_capacity = None,
    },
];

/// Lifts restraints, the fewest and nearest first, until generous stock meets the target.
async fn cause(context: &Context<'_, '_, impl PartExecutor>, target: usize, sample: Sample) -> Result<String, Error> {
    let valid = context.network.valid();
    let servers = valid.servers(target);
    let upstream = valid.with_all_sources(servers.iter().copied());
    let singly = servers.iter().take(8).map(|&row| [row].into());
    let choices: [&[usize]; 9] = [&[0], &[1], &[2], &[3], &[0, 1], &[0, 2], &[1, 2], &[0, 1, 2], &[0, 1, 2, 3]];
    for rows in singly.chain([servers.clone(), upstream]) {
        for choice in choices {
            let (mut scenario, mut lifted) = (valid.scenario().clone(), Vec::new());
            for (&row, restraint) in
                rows.iter().flat_map(|row| choice.iter().map(move |&index| (row, &RESTRAINTS[index])))
            {
                lifted.extend(
                    (restraint.describe)(&scenario.stock[row])
                        .map(|what| format!("{what} at {}", scenario.stock_name(row))),
                );
                (restraint.lift)(&mut scenario.stock[row]);
            }
            if lifted.is_empty() {
                continue;
            }
            let network = compile(&scenario)?;
            let space = PolicySpace::new(network.valid()).map_err(|problem| Error::Invalid(problem.into()))?;
            let readings = sample
                .read(&network, vec![space.policies(&space.generous())], context.options.width, context.workers)
                .await?;
            if readings[0].targets[target].value() >= context.goals[target] - TOLERANCE {
                return Ok(list(&lifted));
            }
        }
    }
    let is_served_by = |site: &&String| servers.iter().any(|&row| valid.scenario().stock[row].site == **site);
    let closed: std::collections::BTreeSet<&String> =
        valid.scenario().closures.iter().map(|own| &own.site).filter(is_served_by).collect();
    if !closed.is_empty() {
        let names: Vec<String> = closed.into_iter().cloned().collect();
        return Ok(format!("the closures of {}, where orders go unfilled while it is closed", list(&names)));
    }
    if !valid.scenario().events.is_empty() {
        return Ok("the events, which keep stock from customers, or the other targets".into());
    }
    Ok("the other targets, or demand that no amount of stock covers every time".into())
}
