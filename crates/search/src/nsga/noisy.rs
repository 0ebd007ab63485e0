//! NSGA-II on simulated objectives, with the adaptive simulation budget of Wang, Zhang and Chen (2021) and
//! the three allocations that they compare it with. Results accumulate for each solution over the whole run.

use super::{Nsga2, Objectives, Operators, key};
use crate::stats::Moments;
use crate::{Point, Space, Variable};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};

/// n0, n1 and n2: the fewest replications, the most for a dominated solution, and the most for any.
const FEWEST: u32 = 5;
const DOMINATED: u32 = 10;
const MOST: u32 = 20;
/// P*: a solution counts as dominated once that is this likely.
const SURE: f64 = 0.9;

/// How replications are shared among the members of a population.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Allocation {
    /// The last gene is the number of replications, cut short for a solution that is dominated.
    Adaptive,
    Equal,
    /// In proportion to each solution's variance.
    Proportional,
    /// In proportion to its variance over the squared gap that decides whether it is dominated.
    Ocba,
}

impl Allocation {
    pub const ALL: &[Self] = &[Self::Adaptive, Self::Equal, Self::Proportional, Self::Ocba];

    pub fn key(self) -> &'static str {
        ["adaptive", "equal", "proportional", "ocba"][self as usize]
    }

    pub fn label(self) -> &'static str {
        ["Adaptive", "Equal", "By variance", "OCBA"][self as usize]
    }
}

/// What is known of one solution.
#[derive(Clone, Copy, Debug, Default)]
pub struct Record {
    pub objectives: [Moments; 2],
    pub violation: Moments,
}

/// A problem whose two objectives are means of replications.
#[allow(async_fn_in_trait, reason = "a search stays on the thread that started it")]
pub trait Simulated {
    type Error;

    /// Runs each point `count` more times, on random numbers that no earlier call has used.
    async fn replicate(&mut self, points: &[Point], count: u32) -> Result<Vec<Record>, Self::Error>;

    /// Told the front's mean objectives and the share of the budget spent, after each generation.
    fn progress(&mut self, _front: &[[f64; 2]], _done: f64) {}

    /// The same, with the front's points.
    fn report(&mut self, _points: &[Point], front: &[[f64; 2]], done: f64) {
        self.progress(front, done);
    }
}

/// The front that a noisy search ended with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    pub front: Vec<Point>,
    /// P{CS}, per solution: the mean chance that a member of the last population is truly on the side of
    /// the front, dominated or not, that it was observed on.
    pub correct_selection: f64,
}

impl Record {
    fn count(&self) -> u32 {
        self.violation.count() as u32
    }

    fn mean(&self) -> Objectives {
        Objectives::new(self.objectives.map(|moments| moments.mean()), self.violation.mean())
    }

    /// By objective, how much better `other` is, and the variance of that difference.
    fn gaps(&self, other: &Record) -> [(f64, f64); 2] {
        let variance = |moments: &Moments| moments.variance() / moments.count();
        [0, 1].map(|axis| {
            (
                self.objectives[axis].mean() - other.objectives[axis].mean(),
                variance(&self.objectives[axis]) + variance(&other.objectives[axis]),
            )
        })
    }

    /// The chance that `other` is truly as good in both objectives.
    fn chance_under(&self, other: &Record) -> f64 {
        let chance = |(gap, variance): (f64, f64)| {
            if variance > 0.0 {
                0.5 * libm::erfc(-gap / (2.0 * variance).sqrt())
            } else {
                f64::from(u8::from(gap >= 0.0))
            }
        };
        if other.violation.mean() > self.violation.mean() { 0.0 } else { self.gaps(other).map(chance).iter().product() }
    }
}

#[derive(Default)]
struct Ledger {
    records: HashMap<Vec<u64>, Record>,
    spent: u64,
}

impl Ledger {
    fn of(&self, point: &[f64]) -> Record {
        self.records.get(&key(point)).copied().unwrap_or_default()
    }

    /// Of `rivals`, the one most likely to dominate `point`, with that chance.
    fn threat(&self, point: &[f64], rivals: &[(Point, Record)]) -> Option<(f64, Record)> {
        let own = self.of(point);
        rivals
            .iter()
            .filter(|rival| rival.0 != point)
            .map(|(_, rival)| (own.chance_under(rival), *rival))
            .max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Brings each point up to its number of replications. Points that need equally many run together.
    async fn top_up<P: Simulated>(
        &mut self,
        problem: &mut P,
        points: &[Point],
        totals: Vec<u32>,
    ) -> Result<(), P::Error> {
        let mut by_count: BTreeMap<u32, Vec<Point>> = BTreeMap::new();
        for (point, total) in points.iter().zip(totals).filter(|(point, total)| *total > self.of(point).count()) {
            by_count.entry(total - self.of(point).count()).or_default().push(point.clone());
        }
        for (count, points) in by_count {
            for (point, more) in points.iter().zip(problem.replicate(&points, count).await?) {
                let record = self.records.entry(key(point)).or_default();
                record.objectives.iter_mut().zip(&more.objectives).for_each(|(known, more)| known.merge(more));
                record.violation.merge(&more.violation);
                self.spent += u64::from(count);
            }
        }
        Ok(())
    }

    /// Shares out as many replications as equal allocation would use, by weight.
    fn by_weight(&self, points: &[Point], weights: Vec<f64>) -> Vec<u32> {
        let (total, spare) =
            (weights.iter().sum::<f64>().max(1e-300), f64::from(DOMINATED - FEWEST) * points.len() as f64);
        points
            .iter()
            .zip(weights)
            .map(|(point, weight)| self.of(point).count() + (spare * weight / total).round() as u32)
            .collect()
    }
}

/// The paper's population of 100, until `budget` replications are spent.
pub async fn search<P: Simulated>(
    problem: &mut P,
    space: &Space,
    starts: &[Point],
    (allocation, operators): (Allocation, Operators),
    budget: u64,
    seed: u64,
) -> Result<Outcome, P::Error> {
    let (genes, mut coded) = (space.dimensions(), space.clone());
    let most = if allocation == Allocation::Adaptive { MOST } else { FEWEST };
    coded.variables.push(Variable { min: FEWEST.into(), max: most.into(), step: 1.0 });
    // At first the gene lies from n0 to n1.
    let with_gene =
        |(point, index): (Point, u32)| [point, vec![f64::from(FEWEST + index % (DOMINATED - FEWEST + 1))]].concat();
    let first: Vec<Point> = starts.iter().cloned().chain(space.sample(100, seed)).zip(0..).map(with_gene).collect();
    let (mut solver, mut ledger) = (Nsga2::new(&coded, &first, 100, operators, !seed), Ledger::default());
    let front_of = |solver: &Nsga2, ledger: &Ledger| -> Vec<(Point, Record)> {
        solver.front().map(|member| (member.point[..genes].to_vec(), ledger.of(&member.point[..genes]))).collect()
    };
    // A small space runs out of new solutions before the budget is spent.
    for _ in 0..budget.div_ceil(100) {
        let children = solver.ask();
        let (points, front): (Vec<Point>, _) =
            (children.iter().map(|child| child[..genes].to_vec()).collect(), front_of(&solver, &ledger));
        ledger
            .top_up(problem, &points, children.iter().map(|child| (child[genes] as u32).min(DOMINATED)).collect())
            .await?;
        let totals = match allocation {
            Allocation::Adaptive => {
                let is_dominated =
                    |point: &Point| ledger.threat(point, &front).is_some_and(|(chance, _)| chance > SURE);
                points
                    .iter()
                    .zip(&children)
                    .map(|(point, child)| if is_dominated(point) { 0 } else { child[genes] as u32 })
                    .collect()
            }
            Allocation::Equal => vec![DOMINATED; points.len()],
            Allocation::Proportional => {
                let total = [0, 1].map(|axis| {
                    points.iter().map(|point| ledger.of(point).objectives[axis].variance()).sum::<f64>().max(1e-300)
                });
                ledger.by_weight(
                    &points,
                    points
                        .iter()
                        .map(|point| {
                            (0..2).map(|axis| ledger.of(point).objectives[axis].variance() / total[axis]).sum()
                        })
                        .collect(),
                )
            }
            Allocation::Ocba => {
                // Capped at a gap of half a standard error, or one tie would take the whole budget.
                let doubt = |(gap, variance): (f64, f64)| (variance / (gap * gap).max(1e-300)).min(4.0);
                let weight = |point: &Point| {
                    ledger.threat(point, &front).map_or(1.0, |(_, rival)| {
                        ledger.of(point).gaps(&rival).map(doubt).into_iter().fold(0.0, f64::max)
                    })
                };
                ledger.by_weight(&points, points.iter().map(weight).collect())
            }
        };
        ledger.top_up(problem, &points, totals).await?;
        solver.rescore(|member| ledger.of(&member[..genes]).mean());
        solver.tell(&points.iter().map(|point| ledger.of(point).mean()).collect::<Vec<_>>());
        problem.report(
            &solver.front().map(|member| member.point[..genes].to_vec()).collect::<Vec<_>>(),
            &solver.front().map(|member| member.objectives.values()).collect::<Vec<_>>(),
            (ledger.spent as f64 / budget as f64).min(1.0),
        );
        if ledger.spent >= budget || children.is_empty() {
            break;
        }
    }

    let front = front_of(&solver, &ledger);
    let right = solver.members().iter().map(|member| {
        let dominated = ledger.threat(&member.point[..genes], &front).map_or(0.0, |(chance, _)| chance);
        if member.rank == 0 { 1.0 - dominated } else { dominated }
    });
    let correct_selection = right.collect::<Moments>().mean();
    let mut front: Vec<Point> = front.into_iter().map(|(point, _)| point).collect();
    front.dedup();
    Ok(Outcome { front, correct_selection })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn record(first: [f64; 2], second: [f64; 2]) -> Record {
        Record {
            objectives: [first, second].map(|values| values.into_iter().collect()),
            violation: [0.0; 2].into_iter().collect(),
        }
    }

    #[test]
    fn dominance_is_judged_by_mean_and_variance() {
        // A gap of 1 with a standard error of 1 in the first objective, and a certain lead in the second.
        let (worse, better) = (record([0.0, 2.0], [5.0, 5.0]), record([0.0, 0.0], [4.0, 4.0]));
        assert!((worse.chance_under(&better) - 0.841_345).abs() < 1e-6);
        assert_eq!(better.chance_under(&worse), 0.0);
    }
}
