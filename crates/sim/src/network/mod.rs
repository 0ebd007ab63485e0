//! A valid scenario as the flat arrays that the kernel walks.

mod compile;
mod following;
mod nodes;
mod terms;

pub(crate) use following::{Following, LevelChange, ReviewForecast};
pub(crate) use terms::{DailyLimit, Delivery, Life, Terms};

use crate::random::{Calendar, Forecast, LeadTime, Quantile};
use crate::simd::SimdVector;
use echelon_model::{Shortage, Valid};
use std::ops::Range;

/// Quantities are whole millionths of a unit held in an `f64`. Up to nine billion units every sum is
/// then exact: positions never drift, and three orders of 0.1 just empty a stock of 0.3.
pub(crate) const TICKS: f64 = 1e6;

/// Ticks to a unit: [`TICKS`], or fewer for the searches that run in single precision.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Resolution(pub f64);

impl Resolution {
    pub const FULL: Self = Self(TICKS);

    #[inline(always)]
    pub fn ticks(self, units: f64) -> f64 {
        // Adding 2^52 rounds to a whole number without the library call that baseline x86-64 makes.
        const NO_FRACTION: f64 = (1_u64 << 52) as f64;
        let ticks = units * self.0;
        let shift = NO_FRACTION.where_lt(ticks.abs(), NO_FRACTION).copysign(ticks);
        (ticks + shift) - shift
    }

    /// A pack keeps its fraction of a tick, or three packs of a third would not make a unit.
    fn pack(self, units: f64) -> f64 {
        let (exact, whole) = (units * self.0, self.ticks(units));
        if (exact - whole).abs() < 1e-3 || exact < 1.0 { whole.max(1.0) } else { exact }
    }

    /// One unit, where only whole ones are dealt in, and else one tick.
    pub fn grain(self, is_whole: bool) -> f64 {
        if is_whole { self.0.max(1.0) } else { 1.0 }
    }
}

/// A valid scenario as flat arrays, ready for the kernel.
#[derive(Debug)]
pub struct Network {
    valid: Valid,
    pub(crate) resolution: Resolution,
    pub(crate) warm_up: u32,
    pub(crate) last_day: u32,
    /// Upstream first, with the points that one point supplies side by side in the order of `lanes`.
    pub(crate) points: Vec<Point>,
    /// The points but for the claims, whose day is done by what is made of them.
    pub(crate) walked: Vec<usize>,
    /// For each row of `stock`, its place in `points`.
    pub(crate) point_of: Vec<usize>,
    /// Demand rows grouped by the point that serves them. Those a supplier serves come last.
    pub(crate) buyers: Vec<Buyer>,
    pub(crate) direct: Range<usize>,
    /// Lanes to customers that charge by the shipment or the delivery.
    pub(crate) routes: Vec<Route>,
    pub(crate) deliveries: Vec<Delivery>,
    /// Of the suppliers that have one.
    pub(crate) daily_limits: Vec<DailyLimit>,
    /// Whether any point has terms, or any delivery is shared.
    pub(crate) has_terms: bool,
    pub(crate) targets: Vec<Scope>,
    /// The points of each product that expires.
    pub(crate) perishable: Vec<Vec<usize>>,
    pub(crate) slots: usize,
    pub(crate) calendar: Calendar,
    /// By point; empty if none follows the forecast.
    pub(crate) following: Vec<Option<Following>>,
    /// Each with its point, its day and its ticks.
    pub(crate) open_orders: Vec<(usize, u32, f64)>,
    /// The buyers that are waiting on day 0, each after its point.
    pub(crate) backordered: Vec<(usize, usize)>,
    pub(crate) fixed_cost: f64,
    pub(crate) counts_revenue: bool,
}

/// A stock point, or an inlet or a claim of one. Quantities are in ticks, and rates per unit.
#[derive(Debug)]
pub(crate) struct Point {
    pub row: usize,
    pub site: usize,
    pub lane: Option<usize>,
    /// `None` when a supplier serves it, or it has inlets.
    pub parent: Option<usize>,
    pub children: Range<usize>,
    pub buyers: Range<usize>,
    pub follows: bool,
    pub opening: Option<f64>,
    pub review_every: u32,
    pub min_order: f64,
    pub pack_size: Option<f64>,
    /// Whether a pack is no whole number of ticks.
    pub has_odd_packs: bool,
    /// The point's arrivals are `slots[first_slot + (day & slot_mask)]`.
    pub first_slot: usize,
    pub slot_mask: u32,
    pub identity: u64,
    pub lead_time: LeadTime,
    pub rates: PointRates,
    /// Whether any rarely used cost applies, so that the others skip the counting.
    pub meters_transit: bool,
    pub meters_waiting: bool,
    /// It reviews daily, rounds no orders, and has at most one buyer, who waits and pays no shipments.
    pub is_plain: bool,
    /// Whether any of the rest applies.
    pub is_special: bool,
    pub intake: Intake,
    /// Points: its inlets with their shares (0 for a backup, and −1 by express), or its claims with the units of each in one unit.
    pub inlets: Vec<(usize, f64)>,
    /// Its claims again, with all that a day needs of them, since a large bill of materials outgrows the caches.
    pub bill: Vec<Line>,
    /// How many of its children, the last ones, are claims.
    pub claims: usize,
    /// While this gate is closed, nothing is sent to it or made for it.
    pub gate: usize,
    pub shares_fairly: bool,
    /// Whether its fair shares go by the forecasts of its stores, and not by their orders.
    pub shares_by_need: bool,
    /// The point that holds its stock: itself, unless it is an inlet or a claim.
    pub stock_point: usize,
    /// What a share of stock or of an order is rounded to: a unit, or a tick.
    pub grain: f64,
    pub production_capacity: Option<f64>,
    pub terms: Option<Box<Terms>>,
}

#[derive(Debug)]
pub(crate) struct Line {
    pub claim: usize,
    pub source: usize,
    /// Whose `on_hand` it may use: the source's, or under fair shares the claim's own.
    pub holder: usize,
    pub gate: usize,
    pub units: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Intake {
    Lane,
    Inlets,
    Production,
    /// One of several lanes into a stock point. It has the lane's orders and shipments, and no stock.
    Inlet,
    /// What a stock point that is made is owed of one component.
    Claim,
}

#[derive(Debug)]
pub(crate) struct PointRates {
    pub holding: f64,
    pub holding_in_transit: f64,
    pub per_order: f64,
    pub handling: f64,
    pub freight: f64,
    pub per_shipment: f64,
    pub purchase: f64,
}

/// A demand row at one of its sources. Rates are per unit.
#[derive(Debug)]
pub(crate) struct Buyer {
    pub row: usize,
    /// The site that bears its costs: the one that serves it.
    pub site: usize,
    pub shortage: Shortage,
    /// Ticks that it is waiting for on day 0.
    pub backorders: f64,
    pub lane: Option<usize>,
    pub route: Option<usize>,
    pub gate: usize,
    pub identity: u64,
    pub first_day: u32,
    pub every: u32,
    pub quantity: Quantity,
    pub rates: BuyerRates,
}

#[derive(Debug)]
pub(crate) enum Quantity {
    Drawn(Quantile),
    Replayed(Vec<f64>),
    Forecast(Forecast),
}

impl Buyer {
    #[inline(always)]
    pub fn may_wait(&self) -> bool {
        self.shortage == Shortage::Backorder || self.backorders > 0.0
    }
}

#[derive(Debug)]
pub(crate) struct BuyerRates {
    pub price: f64,
    pub purchase: f64,
    pub freight: f64,
    pub waiting: f64,
    pub lost: f64,
}

#[derive(Debug)]
pub(crate) struct Route {
    pub site: usize,
    pub lane: usize,
    pub product: usize,
    pub per_shipment: f64,
}

/// The orders a target is measured on.
#[derive(Debug)]
pub(crate) struct Scope {
    pub buyers: Vec<usize>,
    pub points: Vec<usize>,
    pub by_orders: bool,
}

impl Network {
    pub fn new(valid: Valid) -> Self {
        compile::network(valid, Resolution::FULL)
    }

    pub(crate) fn at(&self, resolution: Resolution) -> Self {
        compile::network(self.valid.clone(), resolution)
    }

    /// Whether some pack, such as a third, is no whole number of millionths.
    pub fn has_odd_packs(&self) -> bool {
        self.points.iter().any(|point| point.has_odd_packs)
    }

    pub fn valid(&self) -> &Valid {
        &self.valid
    }

    /// The reorder point or level of a row of `stock` at each of its reviews, with their days. It changes only if the
    /// row follows the forecast.
    pub fn triggers(&self, stock: usize) -> impl Iterator<Item = (u32, f64)> {
        let (index, own) = (self.point_of[stock], &self.valid.scenario().stock[stock]);
        let following = self.following.get(index).and_then(Option::as_ref);
        (0..=self.last_day).filter(move |&day| self.points[index].reviews_on(day)).map(move |day| {
            let trigger = own.policy.trigger();
            (day, following.map_or(trigger, |following| following.trigger_on(day, trigger, self.resolution)))
        })
    }

    /// Stock points times days, with the warm-up: the unit that speed is measured in.
    pub fn stock_point_days(&self) -> u64 {
        self.point_of.len() as u64 * u64::from(self.last_day)
    }

    /// Roughly what one replication costs to run, in stock-point-days, counting demand rows too.
    pub fn work(&self) -> u64 {
        let days = u64::from(self.last_day);
        (self.points.len() as u64 * days + self.buyers.len() as u64 * days / 4).max(100)
    }
}
