//! Puts the answers for the parts of a network together, and simulates the whole before and after.

use super::context::weighed_work;
use super::optimization::Optimization;
use super::requirement::confirming_sample;
use super::solve::{OptimizeExecutor, Solved};
use super::{Analytic, Change, Evidence, Levers, Optimality, Recommendation, Verdict};
use crate::advice::cautions;
use crate::evaluate::{Run, Simulation};
use crate::policy::parts::Part;
use crate::{Error, compile};
use echelon_model::{Policy, Problem};
use echelon_search::stats::Moments;

/// The stock-point-days of the reports before and after, at normal effort and after a stop.
const REPORTING_WORK: f64 = 1.5e6;
const HURRIED_WORK: f64 = 1e6;

impl Optimization<'_> {
    /// By part. One without an answer keeps its policies, and is marked as not searched.
    pub async fn join(
        &self,
        solved: Vec<Option<Solved>>,
        workers: &impl OptimizeExecutor,
    ) -> Result<Recommendation, Error> {
        let (Self { scenario, network, parts, .. }, options) = (self, self.settings.options);
        let answered: Vec<(&Part, &Solved)> =
            parts.iter().zip(&solved).filter_map(|(part, own)| Some((part, own.as_ref()?))).collect();
        let answers = || answered.iter().map(|(_, own)| own);
        let mut answer = network.valid().scenario().clone();
        let mut evidence: Vec<Evidence> = scenario.targets.iter().map(Evidence::always_met).collect();
        let mut searched = vec![false; scenario.stock.len()];
        for (part, own) in &answered {
            for (&row, &policy) in part.stock.iter().zip(&own.policies) {
                (answer.stock[row].policy, searched[row]) = (policy, true);
            }
            part.stock.iter().zip(&own.levers).for_each(|(&row, levers)| levers.apply_to(&mut answer.stock[row]));
            part.targets.iter().zip(&own.evidence).for_each(|(&target, own)| evidence[target] = own.clone());
        }

        let (last_round, confirmed_on) = (answers().map(|own| own.round).max(), answers().map(|own| own.replications));
        let sample =
            confirming_sample(options.seed, last_round.unwrap_or(0), confirmed_on.clone().max().unwrap_or(100));
        let (candidates, replications) =
            (vec![scenario.policies(), answer.policies()], self.reporting_replications(sample.replications()));
        let has_new_levers = answer.stock.iter().map(Levers::of).ne(scenario.stock.iter().map(Levers::of));
        let mut reports =
            Simulation::comparing(network, candidates, sample.streams, replications).finish(workers).await?;
        if has_new_levers {
            let simulation =
                Simulation::comparing(&compile(&answer)?, vec![answer.policies()], sample.streams, replications);
            reports[1] = simulation.finish(workers).await?.swap_remove(0);
        }
        let ((mut after, new), (before, old)) = (reports.swap_remove(1), reports.swap_remove(0));
        for &target in parts.iter().zip(&solved).filter(|(_, own)| own.is_none()).flat_map(|(part, _)| &part.targets) {
            let own = &mut evidence[target];
            (own.estimate, own.lower_bound, own.confirmed, own.searched) =
                (after.targets[target].value, 0.0, false, false);
        }
        let loss = |run: &Run| run.loss(scenario.objective);
        let savings: Moments =
            old.replications.iter().zip(&new.replications).map(|(old, new)| loss(old) - loss(new)).collect();
        // A warning about the old policies no longer holds.
        let resolved =
            |warning: &Problem| warning.place.field == "capacity" && network.valid().warnings().contains(warning);
        let is_whole = answered.len() == parts.len();
        after.warnings.retain(|warning| !is_whole || !resolved(warning));
        let lengthened_to = answers().filter_map(|own| own.lengthened_to).max();
        let horizon = match lengthened_to {
            Some(days) => Some(cautions::lengthened(&answer, days)),
            None if is_whole => cautions::horizon(&answer, &after, options.seed, workers).await?,
            None => None,
        };

        let verdict = if !is_whole {
            Verdict::Stopped
        } else if evidence.iter().any(|target| !target.confirmed && target.limited_by.is_some()) {
            Verdict::Unreachable
        } else if evidence.iter().any(|target| !target.confirmed) || after.waste.iter().any(|waste| !waste.holds()) {
            Verdict::Unconfirmed
        } else if answer.policies() == scenario.policies() && !has_new_levers {
            Verdict::AlreadyGood
        } else {
            Verdict::Confirmed
        };
        let changes = answer.stock.iter().zip(&scenario.stock).zip(searched).map(|((new, old), searched)| Change {
            policy: new.policy,
            opening: if new.policy == old.policy { old.opening } else { new.opening },
            searched,
            levers: Some(Levers::of(new)).filter(|&levers| levers != Levers::of(old)),
        });
        Ok(Recommendation {
            verdict,
            lengthened_to,
            method: options.method,
            effort: options.effort,
            seed: options.seed,
            changes: changes.collect(),
            worth_of_kinds: (options.other_kinds && is_whole).then(|| answers().map(|own| own.worth_of_kinds).sum()),
            cautions: cautions::all((scenario, &before), (&answer, &after), horizon),
            before,
            after,
            saving: savings.estimate(),
            evidence,
            kkt: answers().filter_map(|own| own.optimality).reduce(Optimality::and),
            simulations: answers().map(|own| own.simulations).sum(),
            stock_point_days: answers().map(|own| own.stock_point_days).sum(),
            confirmed_on: confirmed_on.filter(|&count| count > 1).min().unwrap_or(1),
            analytic: analytic(&answered, answer.policies()).filter(|_| is_whole),
        })
    }

    /// The evidence is the parts' own, so the whole need not be run as often again.
    fn reporting_replications(&self, confirmed_on: u32) -> u32 {
        let affordable = |work: f64| (confirmed_on / 2).min((work / weighed_work(&self.network)) as u32);
        match (self.network.valid().is_random(), self.is_hurried) {
            (false, _) => 1,
            (true, true) => affordable(HURRIED_WORK).max(3),
            (true, false) => {
                affordable(REPORTING_WORK * self.settings.options.effort.factor()).max(10).next_multiple_of(10)
            }
        }
    }
}

/// A part that was searched as a black box keeps its answer.
fn analytic(answered: &[(&Part, &Solved)], policies: Vec<Policy>) -> Option<Analytic> {
    let mut all = Analytic { policies, extra_cost: 0.0, targets_missed: 0 };
    for (part, (policies, extra_cost, missed)) in
        answered.iter().filter_map(|(part, own)| Some((part, own.analytic.as_ref()?)))
    {
        part.stock.iter().zip(policies).for_each(|(&row, &policy)| all.policies[row] = policy);
        all.extra_cost += extra_cost;
        all.targets_missed += missed;
    }
    answered.iter().any(|(_, own)| own.analytic.is_some()).then_some(all)
}
