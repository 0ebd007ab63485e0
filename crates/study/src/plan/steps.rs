//! A plan's actions as its steps. Those that turn the same setting are one step, since that is one change to make.

use super::actions::Action;
use echelon_model::{Patch, Scenario};
use std::collections::BTreeMap;

/// In the order of their first actions.
pub(super) fn of(actions: &[Action], plan: &[usize]) -> Vec<Vec<usize>> {
    let mut steps: Vec<Vec<usize>> = Vec::new();
    for &action in plan {
        match steps.iter_mut().find(|step| actions[step[0]].turns_the_same(&actions[action])) {
            Some(step) => step.push(action),
            None => steps.push(vec![action]),
        }
    }
    steps
}

/// The action that speaks for a step: the first that goes the way that all on its field go together.
pub(super) fn lead<'a>(actions: &'a [Action], step: &[usize]) -> &'a Action {
    let scalings = || step.iter().filter_map(|&action| actions[action].scaling);
    let rises = |field: &str| scalings().filter(|own| own.0 == field).map(|own| own.1).product::<f64>() > 1.0;
    let prevails = |action: &&Action| action.scaling.is_none_or(|(field, factor)| (factor > 1.0) == rises(field));
    step.iter().map(|&action| &actions[action]).find(prevails).unwrap_or(&actions[step[0]])
}

/// That of each type in it, once.
pub(super) fn one_off_cost(actions: &[Action], step: &[usize]) -> f64 {
    let by_type: BTreeMap<usize, f64> =
        step.iter().map(|&action| (actions[action].kind, actions[action].cost)).collect();
    by_type.values().sum()
}

pub(super) fn edits(actions: &[Action], step: &[usize]) -> Vec<Patch> {
    let later = step[1..].iter().filter_map(|&action| actions[action].patches.last());
    actions[step[0]].patches.iter().chain(later).cloned().collect()
}

/// The scenario after a plan, and what its steps cost. One that cannot be taken is passed over.
pub(super) fn carry_out(base: &Scenario, actions: &[Action], plan: &[usize]) -> (Scenario, f64) {
    let (mut scenario, mut cost) = (base.clone(), 0.0);
    for step in of(actions, plan) {
        let edits = edits(actions, &step);
        let before = (edits.len() > 1).then(|| scenario.clone());
        match (echelon_model::Patch::apply_all(&edits, &mut scenario).map_err(|(_, cause)| cause), before) {
            (Ok(()), _) => cost += one_off_cost(actions, &step),
            (Err(_), before) => scenario = before.unwrap_or(scenario),
        }
    }
    (scenario, cost)
}

/// The plan without each of its actions in turn, and without each step that has several.
pub(super) fn shorter(actions: &[Action], plan: &[usize]) -> Vec<Vec<usize>> {
    let without = |step: &Vec<usize>| plan.iter().copied().filter(|action| !step.contains(action)).collect();
    let (singly, steps) = ((0..plan.len()).map(|at| [&plan[..at], &plan[at + 1..]].concat()), of(actions, plan));
    singly.chain(steps.iter().filter(|step| step.len() > 1).map(without)).collect()
}
