//! From all actions to one short plan: evolution on a small sample, then choosing, pruning and ordering on a
//! large one.

use super::Options;
use super::actions::{Action, ActionType, relation};
use super::judge::{Judge, Marks, Scenarios};
use super::steps::{self, shorter};
use crate::Error;
use crate::evaluate::Executor;
use echelon_model::{Relation, Scenario};
use echelon_search::Fitness;
use echelon_search::plans::{Evolution, Relations};
use echelon_search::stats::Moments;

/// How many of the best plans are looked at again.
const FINALISTS: usize = 16;
/// Evolution's part of the budget. The rest tries single changes to its best.
const EVOLVING: f64 = 0.6;
/// One step turns its setting at most so many times.
const MOST_TURNS: usize = 6;
/// A gain under this share of the loss is not worth a step.
const NEGLIGIBLE: f64 = 1e-6;

#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub work: u64,
    pub plans: u64,
}

pub(super) fn relations(scenario: &Scenario, types: &[ActionType], actions: &[Action]) -> Relations {
    let sign = |first: &ActionType, then: &ActionType| match relation(scenario, &first.key, &then.key) {
        Relation::Positive => 1,
        Relation::Negative => -1,
        _ => 0,
    };
    let signs: Vec<Vec<i8>> = types.iter().map(|first| types.iter().map(|then| sign(first, then)).collect()).collect();
    Relations::new(actions.len(), |first, then| match signs[actions[first].kind][actions[then].kind] {
        sign if sign != 0 && actions[first].shares_entity(&actions[then]) => sign,
        _ => 0,
    })
}

/// The best plans that differ in their results, best first.
#[derive(Default)]
pub(super) struct Best(pub Vec<(Vec<usize>, Fitness)>);

impl Best {
    fn consider(&mut self, plans: Vec<Vec<usize>>, fitness: &[Fitness]) {
        self.0.extend(plans.into_iter().zip(fitness.iter().copied()));
        self.0.sort_by(|a, b| a.1.rank(b.1).then(a.0.len().cmp(&b.0.len())));
        self.0.dedup_by_key(|known| known.1);
        self.0.truncate(FINALISTS);
    }
}

pub(super) async fn explore(
    judge: &mut Judge<'_, impl Executor<Scenarios>>,
    relations: &Relations,
    goals: &[f64],
    options: Options,
    budget: Budget,
    mut progress: impl FnMut(f64),
) -> Result<Best, Error> {
    let spent =
        |judge: &Judge<_>| (judge.work as f64 / budget.work as f64).max(judge.plans as f64 / budget.plans as f64);
    let (mut evolution, mut best) =
        (Evolution::new(relations, options.steps, options.approach, options.crossover, options.seed), Best::default());
    best.consider(vec![Vec::new()], &judge.fitness(&[Vec::new()], goals).await?);
    while spent(judge) < if options.polish { EVOLVING } else { 1.0 } {
        let plans = evolution.ask();
        if plans.is_empty() {
            break;
        }
        let fitness = judge.fitness(&plans, goals).await?;
        evolution.tell(&fitness);
        best.consider(plans, &fitness);
        progress(spent(judge));
    }
    let mut tried = std::collections::HashSet::new();
    while options.polish && spent(judge) < 1.0 {
        // The step that is missed least is the first to be replaced, by each action in turn.
        let plan = best.0[0].0.clone();
        let stems = [shorter(judge.actions, &plan), vec![plan]].concat();
        let fitness = judge.fitness(&stems, goals).await?;
        let open = stems.into_iter().zip(fitness).filter(|(stem, _)| !tried.contains(stem));
        let Some((stem, _)) = open.min_by(|a, b| a.1.rank(b.1)) else { break };
        for plans in longer(judge.actions, &stem, options).chunks(64) {
            best.consider(plans.to_vec(), &judge.fitness(plans, goals).await?);
            progress(spent(judge).min(1.0));
            if spent(judge) >= 1.0 {
                break;
            }
        }
        tried.insert(stem);
    }
    Ok(best)
}

/// The plan with each action after it that leaves it short enough, in random order.
fn longer(actions: &[Action], plan: &[usize], options: Options) -> Vec<Vec<usize>> {
    let is_short = |plan: &Vec<usize>| {
        let steps = steps::of(actions, plan);
        steps.len() <= options.steps && steps.iter().all(|step| step.len() <= MOST_TURNS)
    };
    let order = echelon_search::shuffled(actions.len(), options.seed).into_iter();
    order.map(|action| [plan, &[action]].concat()).filter(is_short).collect()
}

/// A plan that has steps to spare, and the best of those with one action more.
pub(super) async fn extend(
    judge: &mut Judge<'_, impl Executor<Scenarios>>,
    plan: Vec<usize>,
    goals: &[f64],
    options: Options,
    budget: Budget,
) -> Result<Best, Error> {
    let (mut best, (work, plans)) = (Best::default(), (judge.work, judge.plans));
    for others in longer(judge.actions, &plan, options).chunks(64) {
        best.consider(others.to_vec(), &judge.fitness(others, goals).await?);
        if judge.work - work >= budget.work / 2 || judge.plans - plans >= budget.plans / 2 {
            break;
        }
    }
    best.0.push((plan, Fitness::WORST));
    Ok(best)
}

/// Whether a plan does better than another by more than chance.
fn gains(plan: &Marks, other: &Marks, goals: &[f64]) -> bool {
    let (own, theirs) = (plan.fitness(goals), other.fitness(goals));
    let saving =
        other.losses.iter().zip(&plan.losses).map(|(theirs, own)| theirs - own).collect::<Moments>().estimate();
    own.violation() < theirs.violation()
        || (own.violation() == theirs.violation() && saving.low() > NEGLIGIBLE * own.objective().abs())
}

/// The best of the finalists, without any step that does nothing, and with its best steps first.
pub(super) async fn settle(
    judge: &mut Judge<'_, impl Executor<Scenarios>>,
    finalists: Best,
    goals: &[f64],
) -> Result<Vec<Vec<usize>>, Error> {
    // One step too many may be all that keeps a finalist from its targets on this sample.
    let mut plans: Vec<Vec<usize>> =
        shorter(judge.actions, &finalists.0[0].0).into_iter().chain([Vec::new()]).collect();
    plans.extend(finalists.0.into_iter().map(|(plan, _)| plan));
    let mut best = Best::default();
    best.consider(plans.clone(), &judge.fitness(&plans, goals).await?);
    let mut plan = best.0.swap_remove(0).0;
    loop {
        let mut others = shorter(judge.actions, &plan);
        let mut marks = judge.marks(&[others.clone(), vec![plan.clone()]].concat()).await?;
        let whole = marks.pop().flatten().expect("the best plan is no worse than the empty one");
        let idle = marks
            .iter()
            .enumerate()
            .filter_map(|(step, without)| Some((step, without.as_ref()?)))
            .filter(|(_, without)| !gains(&whole, without, goals));
        let Some((step, _)) = idle.min_by(|a, b| a.1.fitness(goals).rank(b.1.fitness(goals))) else { break };
        plan = others.swap_remove(step);
    }
    let whole = judge.fitness(&[plan.clone()], goals).await?[0];
    let mut plan = steps::of(judge.actions, &plan);
    for place in 0..plan.len().saturating_sub(1) {
        let moved_up =
            |step: usize| [&plan[..place], &plan[step..=step], &plan[place..step], &plan[step + 1..]].concat();
        let orders: Vec<Vec<Vec<usize>>> = (place..plan.len()).map(moved_up).collect();
        let [ends, starts] =
            [plan.len(), place + 1].map(|count| orders.iter().map(|order| order[..count].concat()).collect::<Vec<_>>());
        let (ends, starts) = (judge.fitness(&ends, goals).await?, judge.fitness(&starts, goals).await?);
        let is_same = |end: Fitness| {
            end.violation() <= whole.violation()
                && end.objective() <= whole.objective() + 1e-9 * whole.objective().abs()
        };
        let first = (0..orders.len()).filter(|&order| is_same(ends[order])).min_by(|&a, &b| starts[a].rank(starts[b]));
        plan.clone_from(&orders[first.unwrap_or(0)]);
    }
    Ok(plan)
}
