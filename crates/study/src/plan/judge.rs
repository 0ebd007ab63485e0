//! Scores plans. An action seldom touches more than one product, so a network is cut into the parts that share
//! no goods, and only a part that has not been met before is simulated.

use super::actions::Action;
use super::steps::carry_out;
use crate::evaluate::{Cache, Executor, Sample, Task};
use crate::policy::{is_allowed, parts};
use crate::{Error, compile};
use echelon_model::{Objective, Product, Scenario, Shortage, Stock, Target, validate};
use echelon_search::Fitness;
use echelon_search::stats::{Moments, Rate};
use echelon_sim::{Network, RandomStreams, Score, Scorer, Width};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

/// How a plan did, block by block.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Marks {
    /// A mean, with the one-off costs and any revenue that the plan gives up.
    pub losses: Vec<f64>,
    /// By limit on waste and then by target, those of the base first: what was short, and what was asked.
    pub targets: Vec<Vec<(f64, f64)>>,
    pub mins: Vec<f64>,
}

impl Marks {
    pub fn rates(&self) -> impl Iterator<Item = Rate> {
        self.targets.iter().map(|blocks| blocks.iter().copied().collect())
    }

    /// A target without a goal must be met with a twentieth of its allowance to spare.
    pub fn fitness(&self, goals: &[f64]) -> Fitness {
        let goals =
            self.mins.iter().enumerate().map(|(row, min)| goals.get(row).copied().unwrap_or(min + 0.05 * (1.0 - min)));
        let misses =
            self.rates().zip(goals).map(|(rate, goal)| (goal - crate::evaluate::TOLERANCE - rate.value()).max(0.0));
        Fitness::new(self.losses.iter().copied().collect::<Moments>().mean(), misses.sum())
    }
}

pub(super) struct Judge<'a, W> {
    base: &'a Scenario,
    pub actions: &'a [Action],
    /// The products whose waste is limited, each with the share that must not be scrapped.
    limits: Vec<(&'a str, f64)>,
    sample: Sample,
    workers: &'a W,
    /// By a part's JSON, its place in `scores`.
    known: HashMap<String, usize>,
    scores: Vec<Vec<(Score, f64)>>,
    /// By block, that of the empty plan.
    revenue: Vec<f64>,
    /// The stock-point-days simulated, and the plans looked at.
    pub work: u64,
    pub plans: u64,
}

/// A plan's scenario in parts: each one's place among the scores, and the row of the marks, if any, that each of
/// its score's waste and targets adds to.
struct Cut {
    parts: Vec<(usize, Vec<Option<usize>>)>,
    mins: Vec<f64>,
    constant_loss: f64,
}

impl<'a, W: Executor<Scenarios>> Judge<'a, W> {
    /// With the marks of the empty plan.
    pub async fn new(
        base: &'a Scenario,
        actions: &'a [Action],
        sample: Sample,
        workers: &'a W,
    ) -> Result<(Self, Marks), Error> {
        let (known, scores, revenue) = Default::default();
        let limits = base.perishable().into_iter().filter_map(|own| Some((&*own.id, 1.0 - own.max_waste?))).collect();
        let mut judge = Self { base, actions, limits, sample, workers, known, scores, revenue, work: 0, plans: 0 };
        let marks = judge.marks(&[Vec::new()]).await?.swap_remove(0).expect("the base is valid");
        let parts = judge.cut(&[], &mut Vec::new()).expect("the base is valid").parts;
        judge.revenue = judge.revenue_of(&parts);
        Ok((judge, marks))
    }

    /// `None` for a plan that leaves no valid network, drops a target, or breaks a limit.
    pub async fn marks(&mut self, plans: &[Vec<usize>]) -> Result<Vec<Option<Marks>>, Error> {
        let mut unknown = Vec::new();
        let cuts: Vec<Option<Cut>> = plans.iter().map(|plan| self.cut(plan, &mut unknown)).collect();
        self.plans += plans.len() as u64;
        let (count, Sample { streams, block_size, .. }) = (self.workers.size().min(unknown.len()), self.sample);
        let blocks: Vec<Range<u32>> =
            (0..self.sample.blocks).map(|block| block * block_size..(block + 1) * block_size).collect();
        let task = |worker: usize| Scenarios {
            scenarios: unknown.iter().skip(worker).step_by(count).cloned().collect(),
            streams,
            blocks: blocks.clone(),
        };
        let scores = self.workers.execute(None, (0..count).map(task).collect()).await?;
        self.scores.extend(crate::Shard::interleave(scores));
        Ok(cuts.into_iter().map(|cut| cut.map(|cut| self.add_up(&cut))).collect())
    }

    pub async fn fitness(&mut self, plans: &[Vec<usize>], goals: &[f64]) -> Result<Vec<Fitness>, Error> {
        Ok(self
            .marks(plans)
            .await?
            .into_iter()
            .map(|marks| marks.map_or(Fitness::WORST, |marks| marks.fitness(goals)))
            .collect())
    }

    fn cut(&mut self, plan: &[usize], unknown: &mut Vec<String>) -> Option<Cut> {
        let (scenario, cost) = carry_out(self.base, self.actions, plan);
        let is_bound = |stock: &&Stock| stock.capacity.is_some() || !stock.limits.is_empty();
        let was = |new: &Stock| self.base.stock.iter().find(|old| old.site == new.site && old.product == new.product);
        if scenario.targets.len() < self.base.targets.len()
            || !scenario.stock.iter().filter(is_bound).all(|new| was(new).is_none_or(|old| is_allowed(old, new)))
        {
            return None;
        }
        let place = |mut part: Scenario| {
            let is_here = |target: &Target| {
                target.site.as_ref().is_none_or(|site| part.site(site).is_some())
                    && target.product.as_ref().is_none_or(|id| part.products.iter().any(|product| product.id == *id))
            };
            let targets: Vec<usize> =
                (0..scenario.targets.len()).filter(|&row| is_here(&scenario.targets[row])).collect();
            part.targets = targets.iter().map(|&row| scenario.targets[row].clone()).collect();
            let next = self.known.len();
            let place = *self
                .known
                .entry(serde_json::to_string(&part).expect("a scenario has only text keys"))
                .or_insert_with_key(|text| {
                    let width = part.stock.len() as u64 + part.demand.len() as u64 / 4 + 1;
                    self.work +=
                        width * u64::from(part.days + part.warm_up_days) * u64::from(self.sample.replications());
                    unknown.push(text.clone());
                    next
                });
            let limit = |product: &Product| self.limits.iter().position(|limit| limit.0 == product.id);
            let rows = targets.iter().map(|row| Some(self.limits.len() + row));
            (place, part.perishable().into_iter().map(limit).chain(rows).collect())
        };
        let parts = parts::by_goods(&validate(&scenario).ok()?).into_iter().map(place).collect();
        Some(Cut {
            parts,
            mins: self.limits.iter().map(|limit| limit.1).chain(scenario.targets.iter().map(|own| own.min)).collect(),
            constant_loss: cost
                + scenario.sites.iter().map(|site| site.fixed_cost_per_day).sum::<f64>() * f64::from(scenario.days),
        })
    }

    fn add_up(&self, cut: &Cut) -> Marks {
        let blocks = self.sample.blocks as usize;
        let mut marks = Marks {
            losses: vec![cut.constant_loss; blocks],
            targets: vec![vec![(0.0, 0.0); blocks]; cut.mins.len()],
            mins: cut.mins.clone(),
        };
        for (place, rows) in &cut.parts {
            for (block, (score, _)) in self.scores[*place].iter().enumerate() {
                marks.losses[block] += score.loss / f64::from(self.sample.block_size);
                for (row, shortfall) in rows.iter().zip(score.waste.iter().chain(&score.targets)) {
                    let Some(sums) = row.map(|row| &mut marks.targets[row][block]) else { continue };
                    *sums = (sums.0 + shortfall.short, sums.1 + shortfall.asked);
                }
            }
        }
        // Or the cheapest plan would be to buy less by selling less.
        let (before, after) = (&self.revenue, self.revenue_of(&cut.parts));
        if after.iter().sum::<f64>() < before.iter().sum() {
            (0..blocks).for_each(|block| marks.losses[block] += before[block] - after[block]);
        }
        marks
    }

    fn revenue_of(&self, parts: &[(usize, Vec<Option<usize>>)]) -> Vec<f64> {
        let of_block = |block: usize| parts.iter().map(|(place, _)| self.scores[*place][block].1).sum::<f64>();
        (0..self.sample.blocks as usize).map(|block| of_block(block) / f64::from(self.sample.block_size)).collect()
    }
}

/// Scores each scenario, given as JSON, under its own policies.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Scenarios {
    scenarios: Vec<String>,
    streams: RandomStreams,
    blocks: Vec<Range<u32>>,
}

impl Task for Scenarios {
    /// By scenario, and then by block. Beside each is its revenue, if sales can be lost that its loss leaves out.
    type Output = Vec<Vec<(Score, f64)>>;

    fn run(&self, _: Option<&Arc<Network>>, _: &mut Cache) -> Self::Output {
        self.scenarios.iter().map(|scenario| score(scenario, self.streams, &self.blocks)).collect()
    }
}

fn score(scenario: &str, streams: RandomStreams, blocks: &[Range<u32>]) -> Vec<(Score, f64)> {
    let mut scenario: Scenario = serde_json::from_str(scenario).expect("the leader wrote it");
    let scores_of = |scenario: &Scenario| -> Vec<Score> {
        let mut scorer = Scorer::new(compile(scenario).expect("a part of a valid network is valid")).without_cache();
        let score = |block: &Range<u32>| scorer.score(&[scenario.policies()], streams, block.clone(), Width::Simd);
        blocks.iter().flat_map(score).collect()
    };
    let (own, loses_sales) =
        (scores_of(&scenario), scenario.demand.iter().any(|row| row.shortage != Shortage::Backorder));
    if scenario.objective == Objective::Profit || !scenario.has_prices() || !loses_sales {
        return own.into_iter().map(|score| (score, 0.0)).collect();
    }
    scenario.objective = Objective::Profit;
    own.into_iter().zip(scores_of(&scenario)).map(|(cost, net)| (cost.clone(), cost.loss - net.loss)).collect()
}
