//! Where each item stands today, and what the review of day 0 suggests for it.

use crate::Recent;
use echelon_forecast::Total;
use echelon_model::{Date, OrderTerms};
use serde::{Deserialize, Serialize};

/// Stock is in excess if it would still be above its level after so many days.
pub(crate) const DAYS_TO_SELL_OFF: usize = 91;

/// Where one stock point stands today. Days are counted from today.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Item {
    pub site: String,
    pub product: String,
    pub description: String,
    /// Of its product, such as AX.
    pub class: String,
    /// Or the warehouse that sends it.
    pub supplier: String,
    /// That warehouse's place among the items.
    pub source: Option<usize>,
    /// Whether it has customers of its own.
    pub sells: bool,
    pub is_discontinued: bool,
    pub unit_cost: Option<f64>,
    pub price: Option<f64>,
    /// Until an order of today is expected.
    pub lead_days: u32,
    /// The part of those days by which its supplier is usually late.
    #[serde(default)]
    pub days_late: u32,
    /// The share of its units to fill, or of all items' together.
    pub target: Option<f64>,
    /// `None` if it was not given, in which case it counts as 0.
    pub on_hand: Option<f64>,
    pub on_order: f64,
    /// The day and the units of each open order.
    pub receipts: Vec<(u32, f64)>,
    /// To customers, and to stores for the orders that are suggested for them.
    pub owed: f64,
    /// What its policy orders today.
    pub suggested: f64,
    /// What it orders by express besides: from whom, how many, and in how many days they arrive.
    pub express: Option<(String, f64, u32)>,
    /// Whether today is one of its days to order.
    pub is_reviewed: bool,
    /// The part of today's order that only makes up a supplier's minimum or a vehicle.
    pub top_up: f64,
    /// Today's order, after the buyer's changes and budget.
    pub quantity: f64,
    /// The days that the level has to last.
    pub cover_days: u32,
    /// The sales expected over those days.
    pub forecast: f64,
    /// Their standard deviation.
    pub spread: f64,
    /// Whether it sells in whole units.
    pub is_whole: bool,
    /// For a system with fixed rules: order at this position or less, up to the maximum.
    pub reorder_point: f64,
    pub maximum: f64,
    /// What today's order goes up to: the maximum, less sales that are lost before it can arrive, plus open orders
    /// that come too late to help, stock that will expire, and days that its calendar adds.
    pub order_up_to: f64,
    /// The last day on which the reorder point and the maximum still fit the forecast.
    pub good_for: u32,
    pub good_until: Option<Date>,
    /// When stock and open orders are forecast to run out, if within the days simulated.
    pub runs_out_in: Option<u32>,
    pub runs_out: Option<Date>,
    /// The units that are forecast to be missed before an order of today can arrive.
    pub short: f64,
    /// The units on hand that a quarter's sales will not bring down to its level.
    pub excess: f64,
    /// The days since its last sale, or since its first known period. `None` without any known period.
    pub idle_days: Option<u32>,
    /// Its last weeks, if they have broken from their forecast.
    pub broken: Option<Recent>,
    #[serde(default)]
    pub terms: OrderTerms,
    /// The usual days from one review to the next.
    #[serde(default)]
    pub review_days: u32,
    /// The units of its open orders that are overdue, and by how many days the oldest is.
    #[serde(default)]
    pub overdue: Option<(f64, u32)>,
    /// The same, order by order.
    #[serde(default)]
    pub overdue_lines: Vec<OverdueLine>,
    /// To its own customers and those of its stores. `None` with less than a quarter of history.
    #[serde(default)]
    pub sold_last_year: Option<f64>,
    /// Whether the user has set levels in place of the planned ones.
    #[serde(default)]
    pub has_own_levels: bool,
    /// If it has customers and no stock is kept for them: why, in a sentence or two.
    #[serde(default)]
    pub not_stocked: Option<String>,
    /// Whether it is not stocked, and a target of its own may change that.
    #[serde(default)]
    pub can_be_stocked: bool,
    /// The units of today's orders that have been sent already.
    #[serde(default)]
    pub sent_today: f64,
    #[serde(default)]
    pub category: String,
    /// If its history is too short to learn a season, and the coming weeks sold far more last year than is forecast for
    /// them: those sales, and that forecast.
    #[serde(default)]
    pub missed_season: Option<(f64, f64)>,
    /// Whether it shares out short stock by its stores' forecasts, or else serves them in turn.
    #[serde(default)]
    pub shares_by_need: bool,
    /// What of its forecast goes into kits.
    #[serde(default)]
    pub kits: Vec<KitDemand>,
    /// The part of what it owes that is set aside for the kits to put together today.
    #[serde(default)]
    pub for_kits: f64,
    /// If it is a kit, and so is never ordered.
    #[serde(default)]
    pub assembly: Option<Assembly>,
    /// For a store: the sales expected in each coming week, for as long as it may have to wait for its warehouse.
    #[serde(default)]
    pub weeks_ahead: Vec<f64>,
}

/// What one kit takes of a part.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct KitDemand {
    pub kit: String,
    pub per_kit: f64,
    /// Over the days that the part's level has to last.
    pub units: f64,
}

/// How many of a kit to have ready today.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Assembly {
    pub wanted: f64,
    /// Of those, as many as its parts in stock allow.
    pub possible: f64,
    /// The longest lead time of a part.
    pub days_for_parts: u32,
}

/// What is overdue of one item on one order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OverdueLine {
    /// The number of its order.
    pub order: String,
    pub units: f64,
    /// Since it was due.
    pub days: u32,
    /// The day on which the plan expects it.
    pub expected_in: u32,
}

impl Item {
    /// On hand and on order, today's express order included, less what is owed.
    pub fn position(&self) -> f64 {
        self.on_hand.unwrap_or(0.0) + self.on_order + self.by_express() - self.owed
    }

    /// On hand, less what customers and stores wait for.
    pub fn free_stock(&self) -> f64 {
        self.on_hand.unwrap_or(0.0) - self.owed + self.for_kits
    }

    /// What its policy would order today if its position were higher by `more`, or lower if that is negative.
    pub(crate) fn suggested_with(&self, more: f64) -> f64 {
        let (need, trigger) =
            (self.order_up_to - self.position(), self.reorder_point + self.order_up_to - self.maximum);
        let orders = self.suggested > 0.0 || (self.is_reviewed && self.position() + more <= trigger);
        match more {
            0.0 => self.suggested,
            _ if !orders => 0.0,
            0.0.. => self.terms.round_up(need.min(self.suggested) - more),
            _ => self.terms.round_up(need - more).min(self.terms.cap.unwrap_or(f64::MAX)).max(self.suggested),
        }
    }

    /// Whether it is ordered by a reorder point and a maximum. A kit is not, since its parts are.
    pub fn has_levels(&self) -> bool {
        self.not_stocked.is_none() && self.assembly.is_none()
    }

    /// The sales expected on each of the next so many days.
    pub(crate) fn expected(&self, days: u32) -> Vec<f64> {
        let usual = self.forecast / f64::from(self.cover_days.max(1));
        (0..days as usize).map(|day| self.weeks_ahead.get(day / 7).map_or(usual, |week| week / 7.0)).collect()
    }

    /// For a warehouse that sells nothing: what its stores are expected to miss before an order of today can reach them.
    pub(crate) fn missed_by_stores(&self) -> f64 {
        if self.sells || self.short < 0.5 { 0.0 } else { (self.maximum - self.order_up_to).max(0.0) }
    }

    /// Without its supplier's usual lateness.
    pub fn stated_lead_days(&self) -> u32 {
        self.lead_days - self.days_late
    }

    /// Its price less its unit cost, if both are known.
    pub fn gross_margin(&self) -> Option<f64> {
        Some((self.price? - self.unit_cost?).max(0.0))
    }

    pub fn by_express(&self) -> f64 {
        self.express.as_ref().map_or(0.0, |express| express.1)
    }

    /// The last day on which an order arrives before stock runs out. It is negative if that has passed.
    pub fn last_day_to_order(&self) -> Option<i64> {
        Some(i64::from(self.runs_out_in?) - i64::from(self.lead_days.max(1)))
    }

    /// The first to run out comes first, and then the larger suggestion. So a line keeps its place when its quantity
    /// is changed.
    pub fn cmp_urgency(&self, other: &Self) -> std::cmp::Ordering {
        let day = |item: &Self| item.runs_out_in.unwrap_or(u32::MAX);
        let size = |item: &Self| item.suggested * item.unit_cost.unwrap_or(1.0);
        day(self).cmp(&day(other)).then_with(|| size(other).total_cmp(&size(self)))
    }

    /// Whether today's order buys more than half of what the last year sold. One unit is the least that can be bought.
    pub fn is_large_order(&self) -> bool {
        self.source.is_none()
            && self.quantity > 1.0
            && self.sold_last_year.is_some_and(|sold| self.quantity > sold / 2.0)
    }

    /// The sales that are expected to find no stock if so many units are there for the days that its level covers.
    pub fn shortfall(&self) -> impl Fn(f64) -> f64 + use<> {
        Total::new(self.forecast, self.spread * self.spread, self.is_whole).shortfall()
    }
}
