//! Chooses how safety stock is split between a warehouse and its stores, by replaying the past under each of some splits.

use super::Planner;
use crate::planning::margin::{Margins, Safety};
use crate::planning::replay::{ECHELON, Sums};
use crate::planning::replayers::replay_all;
use crate::planning::service::{usual_warehouse_aim, warehouse_shift};
use crate::{Decisions, Error, Replayers};
use echelon_model::OrderBy;
use echelon_model::format::{money, number, percent};
use echelon_sim::REPLAYED;
use serde::{Deserialize, Serialize};

/// About a step of one apart in the log odds. `None` is the usual aim.
const AIMS: [Option<f64>; 7] = [Some(0.03), Some(0.1), Some(0.25), Some(0.5), Some(0.65), None, Some(0.95)];
/// A smaller saving may well be luck.
const LEAST_SAVING: f64 = 0.01;

/// Splits side by side, each with the safety margin at which it fills as much as the plan's own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SplitStudy {
    /// The share of units that they all filled.
    pub fill_rate: f64,
    /// By rising aim. One that cannot fill as much is left out.
    pub splits: Vec<Split>,
    /// Places among those: the plan's own, and the one to use.
    pub current: usize,
    pub best: usize,
    /// Whether stock is at its unit costs, or else in units.
    pub is_money: bool,
}

/// How one split did over the weeks or months of the backtest.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Split {
    /// As a scenario's `warehouse_aim`.
    pub aim: Option<f64>,
    /// On an average night, at all sites.
    pub stock: f64,
    /// Of holding, ordering, shortage and waste, as far as those are known.
    pub cost: f64,
}

impl Split {
    /// The share that its aim stands for, even if that is the usual one.
    pub fn share(&self) -> f64 {
        self.aim.unwrap_or_else(usual_warehouse_aim)
    }

    /// By its stock, where there are no costs.
    fn burden(&self) -> f64 {
        if self.cost > 0.0 { self.cost } else { self.stock }
    }
}

impl SplitStudy {
    /// What it found, in a sentence or two.
    pub fn summary(&self, currency: &str) -> String {
        let (now, best, filled) = (self.splits[self.current], self.splits[self.best], percent(self.fill_rate, 1));
        let stock =
            |amount: f64| if self.is_money { money(amount, currency) } else { format!("{} units", number(amount)) };
        if self.best == self.current {
            return format!(
                "The warehouse's aim of {} is as good as any that was tried: no other fills {filled} of units and saves 1% or more.",
                percent(now.share(), 0)
            );
        }
        let saved = if now.cost > 0.0 {
            format!(
                " On your past sales, holding stock and missing sales would have cost {} less.",
                money(now.cost - best.cost, currency)
            )
        } else {
            String::new()
        };
        format!(
            "With the warehouse aiming at {} in place of {}, you would have filled the same {filled} of past demand with {} in stock in place of {}.{saved}",
            percent(best.share(), 0),
            percent(now.share(), 0),
            stock(best.stock),
            stock(now.stock)
        )
    }
}

/// What the curve of a backtest has where just so many units are short.
fn at_shortage(curve: &Sums, short: f64, of: &[f64; REPLAYED]) -> Option<f64> {
    let lane = (0..REPLAYED).find(|&lane| curve.short[lane] <= short)?;
    let Some(before) = lane.checked_sub(1) else { return Some(of[0]) };
    Some(
        of[before]
            + (of[lane] - of[before]) * (curve.short[before] - short) / (curve.short[before] - curve.short[lane]),
    )
}

impl Planner {
    /// Each split gets its own safety margins and its own backtest. The plan stays as it is.
    pub async fn study_split(
        &mut self,
        decisions: &Decisions,
        workers: &impl Replayers,
        mut progress: impl FnMut(f64),
    ) -> Result<SplitStudy, Error> {
        self.prepare(decisions, &mut |_| {})?;
        if self.work.iter().flat_map(|work| work.past.points.iter().flatten()).all(|point| point.rule.levels.sells) {
            return Err(Error::of_sales("No warehouse only supplies stores, so there is no split to choose.", ""));
        }
        let mut aims = vec![decisions.warehouse_aim];
        aims.extend(AIMS.into_iter().filter(|&aim| aim != decisions.warehouse_aim));
        let (ladder, timetable, mut tested) = (self.ladder_safety(), self.work[0].past.fitted.timetable, Vec::new());
        for (nth, &aim) in aims.iter().enumerate() {
            let mut run = async |safety: &Safety, stage: usize| {
                let replays = self.work.iter().map(|work| {
                    let mut replay = work.past.replay(safety.for_groups(&work.past.groups), self.seed);
                    replay.rows.iter_mut().flatten().for_each(|row| row.rule.warehouse_shift = warehouse_shift(aim));
                    replay
                });
                let share = |done: usize| {
                    ((2 * nth + stage) as f64 + done as f64 / self.work.len() as f64) / (2 * aims.len()) as f64
                };
                replay_all(replays, workers, |done| progress(share(done))).await
            };
            let margins = Margins::new(run(&ladder, 0).await?.iter().map(|own| &own.evidence), timetable);
            let days = (timetable.spans - margins.first_tested) as f64 * f64::from(timetable.span_days());
            let (mut total, mut curve) = (Sums::default(), Sums::default());
            for bundle in run(&Safety { margins: Some(margins), ..ladder.clone() }, 1).await? {
                bundle.backtest.by_span.iter().for_each(|span| total.add(span));
                curve.add(&bundle.backtest.shifted);
            }
            tested.push((aim, total, curve, days));
        }
        let now = tested[0].1;
        if now.asked == 0.0 {
            return Err(Error::of_sales("The history is too short to test a split on.", "Try again with more sales."));
        }
        let (short, is_money) = (now.short[ECHELON], now.value_days[ECHELON] > 0.0);
        let split = |(aim, _, curve, days): &(Option<f64>, Sums, Sums, f64)| {
            let stock =
                at_shortage(curve, short * (1.0 + 1e-9), if is_money { &curve.value_days } else { &curve.stock_days })?;
            Some(Split { aim: *aim, stock: stock / days, cost: at_shortage(curve, short * (1.0 + 1e-9), &curve.cost)? })
        };
        let mut splits: Vec<Split> = tested.iter().filter_map(split).collect();
        splits.order_by(|a, b| a.share().total_cmp(&b.share()));
        let current = splits.iter().position(|split| split.aim == decisions.warehouse_aim);
        let current = current.ok_or_else(|| Error::of_sales("The plan's own split could not be tested.", ""))?;
        let least = (0..splits.len()).min_by(|&a, &b| splits[a].burden().total_cmp(&splits[b].burden()));
        let best = least.filter(|&best| splits[best].burden() < (1.0 - LEAST_SAVING) * splits[current].burden());
        Ok(SplitStudy { fill_rate: 1.0 - short / now.asked, best: best.unwrap_or(current), current, splits, is_money })
    }
}
