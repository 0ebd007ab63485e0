//! What a stock point whose levels follow the forecast expects at each of its reviews.

use super::{Buyer, Intake, Point};
use crate::levels::{LevelRule, PlannedLevels, RunningDemand, wholeness};
use echelon_model::{LevelBasis, OrderBy, Shortage, Valid};
use std::cell::LazyCell;
use std::ops::Range;

/// No level rises for more days of closure than this.
const LONGEST_WAIT: u32 = 366;

#[derive(Debug)]
pub(crate) struct Following {
    /// The demand that the policy's own levels were set for.
    pub first_cover: f64,
    /// The usual days that its levels cover.
    pub cover_days: f64,
    /// One for every so many days.
    reviews: Vec<ReviewForecast>,
    every: u32,
    /// The days between a review and the arrival of its order, on which a sale that finds no stock is gone for good.
    /// 0 where anybody waits instead.
    pub days_exposed: u32,
    /// Whether those sales are its stores', whose stock then counts as its own.
    pub counts_its_stores: bool,
}

/// In units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReviewForecast {
    /// The demand over the days that the level covers, and on each of the exposed days.
    pub cover: f64,
    pub daily: f64,
    /// The same from past sales alone.
    pub usual_cover: f64,
    pub usual_daily: f64,
    pub levels: LevelChange,
    /// Of dated lots, what will expire unsold.
    pub expiring: f64,
    /// The open orders that come after the exposed days.
    pub still_to_come: f64,
    /// Those that come after this review's order would, and how much of them the covered days can still use.
    pub late: f64,
    pub usable: f64,
    /// By what share the calendar lengthens the days to cover.
    pub stretch: f64,
}

/// How the policy's own levels become those of a review.
#[derive(Clone, Copy, Debug)]
pub(crate) enum LevelChange {
    /// Levels that were not planned from sales keep their safety stock, times this.
    Scaled(f64),
    /// The level rule gives these two, to which `kept` times the policy's departure from `basis` is added. That is
    /// nothing for an item that has stopped selling.
    Planned { levels: [f64; 2], remainder: f64, basis: [f64; 2], kept: f64 },
}

impl Following {
    #[inline(always)]
    pub fn on(&self, day: u32) -> &ReviewForecast {
        &self.reviews[(day / self.every) as usize]
    }

    /// By point; empty if none follows.
    pub fn of_all(valid: &Valid, points: &[Point], buyers: &[Buyer], last_day: u32) -> Vec<Option<Self>> {
        if !points.iter().any(|point| point.follows) {
            return Vec::new();
        }
        let (scenario, covers) = (valid.scenario(), valid.covers());
        let schedule = |point: &Point| valid.schedule(point.row, &valid.stock()[point.row].supply);
        let waiting = if points.iter().all(|point| schedule(point).is_plain()) { 0 } else { LONGEST_WAIT };
        let days = last_day + waiting + covers.iter().map(|cover| cover.end).max().unwrap_or(0);
        let expected = valid.expected_demand(days);
        let planning = LazyCell::new(|| (valid.baseline_demand(days), LevelRule::of_all(valid), wholeness(valid)));
        let of_point = |point: &Point| {
            let (row, stock, cover) = (point.row, &scenario.stock[point.row], covers[point.row].clone());
            let loses =
                |point: &Point| buyers[point.buyers.clone()].iter().all(|buyer| buyer.shortage != Shortage::Backorder);
            // A second source or an express order may come sooner, and save the sale.
            let is_saved_by_express = valid.express(row).is_some() && stock.express_level > Some(0.0);
            let has_one_lane = point.intake != Intake::Production && valid.stock()[row].supply.share == 1.0;
            // A kit that lacks a part is not waited for either.
            let is_sold_kit = |child: &Point| {
                child.intake == Intake::Claim
                    && stock.level_basis.is_some()
                    && valid.is_kit(child.row)
                    && planning.1[child.row].sells
            };
            let supplies_no_site = |point: &Point| points[point.children.clone()].iter().all(is_sold_kit);
            let is_losing_store =
                |child: &Point| child.intake == Intake::Lane && loses(child) && supplies_no_site(child);
            let counts_its_stores = point.shares_by_need && points[point.children.clone()].iter().all(is_losing_store);
            let is_exposed =
                loses(point) && (counts_its_stores || supplies_no_site(point)) && has_one_lane && !is_saved_by_express;
            let lead_days = valid.lead_days(row).clamp(1, cover.end);
            let (mut lots, mut open_orders) = (valid.stock()[row].lots.clone(), valid.stock()[row].open_orders.clone());
            lots.order_by_key(|lot| lot.0);
            open_orders.order_by_key(|order| std::cmp::Reverse(order.0));
            // A replay of the past has no sales to forecast from, and gives each review its levels itself.
            let planned = stock.level_basis.filter(|_| !scenario.sales.is_empty()).map(|basis| {
                let (usual, rules, is_whole) = &*planning;
                Planning { basis, usual: RunningDemand::of(&usual[row]), rule: rules[row], is_whole: is_whole[row] }
            });
            let days_exposed = if is_exposed { lead_days - 1 } else { 0 };
            let ahead =
                Ahead { expected: RunningDemand::of(&expected[row]), planned, cover, days_exposed, lots, open_orders };
            let (schedule, usual_days) = (schedule(point), i64::from(lead_days) + i64::from(stock.review_days()) - 1);
            let review = |day: u32| match schedule.is_plain() {
                true => ahead.review(day, 0, day + lead_days),
                false => {
                    let more_days = i64::from(schedule.days_to_cover(day, valid.lead_days(row))) - usual_days;
                    let arrives = schedule.delivery(day, valid.lead_days(row)).max(day + lead_days);
                    ahead.review(day, more_days.clamp(-(ahead.cover.len() as i64), LONGEST_WAIT.into()), arrives)
                }
            };
            let every = if stock.review_on.is_empty() { point.review_every } else { 1 };
            let reviews = (0..=last_day).step_by(every as usize).map(review).collect();
            Self {
                first_cover: ahead.covered(&ahead.expected, 0, 0),
                cover_days: ahead.cover.len().max(1) as f64,
                reviews,
                every,
                days_exposed,
                counts_its_stores: counts_its_stores && is_exposed,
            }
        };
        points.iter().map(|point| point.follows.then(|| of_point(point))).collect()
    }
}

/// What is known of one stock point's future.
struct Ahead {
    expected: RunningDemand,
    planned: Option<Planning>,
    cover: Range<u32>,
    days_exposed: u32,
    /// The first to expire first.
    lots: Vec<(u32, f64)>,
    /// The last to arrive first.
    open_orders: Vec<(u32, f64)>,
}

/// For levels that were planned from sales.
struct Planning {
    basis: LevelBasis,
    usual: RunningDemand,
    rule: LevelRule,
    is_whole: bool,
}

impl Ahead {
    fn covered(&self, demand: &RunningDemand, day: u32, more_days: i64) -> f64 {
        demand.between(day + self.cover.start, (i64::from(day + self.cover.end) + more_days) as u32)
    }

    /// The calendar adds `more_days` to those that it covers, and its order `arrives` on that day.
    fn review(&self, day: u32, more_days: i64, arrives: u32) -> ReviewForecast {
        let usual = self.planned.as_ref().map_or(&self.expected, |planned| &planned.usual);
        let [cover, usual_cover] = [&self.expected, usual].map(|demand| self.covered(demand, day, more_days));
        let [daily, usual_daily] = [&self.expected, usual]
            .map(|demand| demand.between(day, day + self.days_exposed) / f64::from(self.days_exposed.max(1)));
        let after = |last: u32| self.open_orders.iter().take_while(move |order| order.0 > last);
        let end = (i64::from(day + self.cover.end) + more_days) as u32;
        let usable = after(arrives).fold(0.0, |usable: f64, &(due, units)| {
            (usable + units).min(self.expected.between((due - 1).saturating_add(self.cover.start).min(end), end))
        });
        ReviewForecast {
            cover,
            daily,
            usual_cover,
            usual_daily,
            levels: self.levels(day, cover),
            expiring: self.expiring(day),
            still_to_come: after(day + self.days_exposed).fold(0.0, |sum, order| sum + order.1),
            late: after(arrives).fold(0.0, |sum, order| sum + order.1),
            usable,
            stretch: more_days as f64 / self.cover.len().max(1) as f64,
        }
    }

    fn levels(&self, day: u32, cover: f64) -> LevelChange {
        let Some(Planning { basis, usual, rule, is_whole }) = &self.planned else {
            // The root, as for a count; the one unit keeps an off-season from being the measure of all.
            return LevelChange::Scaled(((cover + 1.0) / (self.covered(&self.expected, 0, 0) + 1.0)).sqrt());
        };
        let [usual, expected] = [usual, &self.expected].map(|demand| self.covered(demand, day, 0));
        let PlannedLevels { reorder_point, order_up_to, remainder, .. } =
            rule.planned(basis, usual, expected, *is_whole);
        LevelChange::Planned {
            levels: [reorder_point, order_up_to],
            remainder: remainder + (cover - expected),
            basis: [basis.reorder_point, basis.order_up_to],
            kept: f64::from(expected > 0.0 || usual == 0.0),
        }
    }

    fn expiring(&self, day: u32) -> f64 {
        let (mut dated, mut wasted) = (0.0, 0.0);
        for &(last, units) in self.lots.iter().take_while(|lot| lot.0 < day + self.cover.end) {
            let unsold = (dated + units - self.expected.between(0, last)).clamp(0.0, units);
            (dated, wasted) = (dated + units - unsold, wasted + if last > day { unsold } else { 0.0 });
        }
        wasted.round()
    }
}
