//! A valid scenario as the flat arrays that the kernel walks.

use crate::random::{LeadTime, Quantile, Shapes, identity};
use echelon_model::{ChargeGoodsOn, Distribution, Measure, Objective, Policy, Shortage, Source, Valid};
use std::collections::HashMap;
use std::ops::Range;

/// Quantities are whole millionths of a unit held in an `f64`. Up to nine billion units every sum is
/// then exact: positions never drift, and three orders of 0.1 just empty a stock of 0.3.
pub(crate) const TICKS: f64 = 1e6;

#[inline]
pub(crate) fn ticks(units: f64) -> f64 {
    // Adding 2^52 rounds to a whole number without the library call that baseline x86-64 makes.
    const NO_FRACTION: f64 = (1_u64 << 52) as f64;
    let ticks = units * TICKS;
    if (0.0..NO_FRACTION).contains(&ticks) { (ticks + NO_FRACTION) - NO_FRACTION } else { ticks.round_ties_even() }
}

#[derive(Debug)]
pub struct Network {
    valid: Valid,
    pub(crate) warm_up: u32,
    pub(crate) last_day: u32,
    /// Upstream first, with the points that one point supplies side by side in the order of `lanes`.
    pub(crate) points: Vec<Point>,
    /// For each row of `stock`, its place in `points`.
    pub(crate) point_of: Vec<usize>,
    /// Demand rows grouped by the point that serves them. Those a supplier serves come last.
    pub(crate) buyers: Vec<Buyer>,
    pub(crate) direct: Range<usize>,
    /// Lanes to customers that charge by the shipment.
    pub(crate) routes: Vec<Route>,
    pub(crate) targets: Vec<Scope>,
    pub(crate) slots: usize,
    pub(crate) fixed_cost: f64,
    pub(crate) counts_revenue: bool,
}

/// A stock point. Quantities are in ticks, and rates per unit.
#[derive(Debug)]
pub(crate) struct Point {
    pub row: usize,
    pub site: usize,
    /// `None` when a supplier serves it.
    pub parent: Option<usize>,
    pub children: Range<usize>,
    pub buyers: Range<usize>,
    pub in_batches: bool,
    pub opening: Option<f64>,
    pub review_every: u32,
    pub min_order: f64,
    pub pack_size: Option<f64>,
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

/// A demand row. Rates are per unit.
#[derive(Debug)]
pub(crate) struct Buyer {
    pub row: usize,
    /// The site that bears its costs: the one that serves it.
    pub site: usize,
    pub shortage: Shortage,
    pub route: Option<usize>,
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
        let scenario = valid.scenario();
        let last_day = scenario.warm_up_days + scenario.days;
        let (order, children) = upstream_first(&valid);
        let point_of = inverse(&order);
        let server = |row: usize| valid.demand()[row].source.stock().map_or(order.len(), |stock| point_of[stock]);
        let mut demand_order: Vec<usize> = (0..scenario.demand.len()).collect();
        demand_order.sort_by_key(|&row| server(row));
        let buyers_of = |point: usize| {
            demand_order.partition_point(|&row| server(row) < point)
                ..demand_order.partition_point(|&row| server(row) <= point)
        };

        let mut compiler = Compiler::new(&valid, last_day);
        let buyers: Vec<Buyer> = demand_order.iter().map(|&row| compiler.buyer(row)).collect();
        let points = (order.iter().zip(children).enumerate())
            .map(|(point, (&row, children))| {
                let parent = valid.parent(row).map(|parent| point_of[parent]);
                compiler.point(row, parent, children, buyers_of(point), &buyers)
            })
            .collect();
        let buyer_of = inverse(&demand_order);
        let targets = (scenario.targets.iter().zip(valid.targets()))
            .map(|(target, scope)| Scope {
                buyers: scope.demand.iter().map(|&row| buyer_of[row]).collect(),
                points: scope.orderers.iter().map(|&row| point_of[row]).collect(),
                by_orders: target.measure == Measure::OrderFillRate,
            })
            .collect();
        let Compiler { routes, slots, .. } = compiler;
        Self {
            warm_up: scenario.warm_up_days,
            last_day,
            points,
            direct: buyers_of(order.len()),
            point_of,
            buyers,
            routes,
            targets,
            slots,
            fixed_cost: scenario.sites.iter().map(|site| site.fixed_cost_per_day).sum::<f64>()
                * f64::from(scenario.days),
            counts_revenue: scenario.objective == Objective::Profit,
            valid,
        }
    }

    pub fn valid(&self) -> &Valid {
        &self.valid
    }

    /// Stock points times days, with the warm-up: the unit that speed is measured in.
    pub fn stock_point_days(&self) -> u64 {
        self.points.len() as u64 * u64::from(self.last_day)
    }

    /// Roughly what one replication costs to run, in stock-point-days, counting demand rows too.
    pub fn work(&self) -> u64 {
        (self.stock_point_days() + self.buyers.len() as u64 * u64::from(self.last_day) / 4).max(100)
    }
}

/// Rows of `stock` breadth first, and the range of children of each.
fn upstream_first(valid: &Valid) -> (Vec<usize>, Vec<Range<usize>>) {
    let mut by_lane: Vec<usize> = (0..valid.stock().len()).collect();
    by_lane.sort_by_key(|&row| valid.stock()[row].supply.lane);
    let mut below = vec![Vec::new(); by_lane.len()];
    let mut order = Vec::new();
    for row in by_lane {
        valid.parent(row).map_or(&mut order, |parent| &mut below[parent]).push(row);
    }
    let mut children = Vec::new();
    while let Some(&row) = order.get(children.len()) {
        children.push(order.len()..order.len() + below[row].len());
        order.extend(&below[row]);
    }
    (order, children)
}

fn inverse(order: &[usize]) -> Vec<usize> {
    let mut place = vec![0; order.len()];
    order.iter().enumerate().for_each(|(index, &row)| place[row] = index);
    place
}

struct Compiler<'a> {
    valid: &'a Valid,
    last_day: u32,
    shapes: Shapes,
    slots: usize,
    routes: Vec<Route>,
    /// By lane and product.
    route_of: HashMap<(usize, usize), usize>,
    /// By site and product, how many demand rows have been seen.
    seen: HashMap<(usize, usize), u64>,
}

impl<'a> Compiler<'a> {
    fn new(valid: &'a Valid, last_day: u32) -> Self {
        let (routes, route_of, seen) = Default::default();
        Self { valid, last_day, shapes: Shapes::default(), slots: 0, routes, route_of, seen }
    }

    fn point(
        &mut self,
        row: usize,
        parent: Option<usize>,
        children: Range<usize>,
        buyers: Range<usize>,
        all: &[Buyer],
    ) -> Point {
        let scenario = self.valid.scenario();
        let (stock, links) = (&scenario.stock[row], &self.valid.stock()[row]);
        let lane = &scenario.lanes[links.supply.lane];
        let lead_time = LeadTime::new(Quantile::sharing(&links.supply.lead_time, &mut self.shapes), self.last_day);
        let ring = (lead_time.longest + 1).next_power_of_two();
        let first_slot = self.slots;
        self.slots += ring as usize;
        let bought_here = scenario.charge_goods_on == ChargeGoodsOn::Purchase && links.supply.source.stock().is_none();
        Point {
            row,
            site: links.site,
            parent,
            children,
            in_batches: matches!(stock.policy, Policy::FixedQuantity { .. }),
            opening: stock.opening.map(ticks),
            review_every: stock.review_every,
            min_order: ticks(stock.min_order),
            pack_size: stock.pack_size.map(ticks),
            first_slot,
            slot_mask: ring - 1,
            identity: identity(&["lane", &lane.from, &lane.to, &stock.product], 0),
            lead_time,
            rates: PointRates {
                holding: stock.holding_cost,
                holding_in_transit: lane.holding_cost,
                per_order: stock.order_cost,
                handling: scenario.sites[links.site].handling_cost,
                freight: links.supply.cost_per_unit,
                per_shipment: lane.cost_per_shipment,
                purchase: if bought_here { scenario.products[links.product].unit_cost } else { 0.0 },
            },
            meters_transit: lane.holding_cost > 0.0 || lane.cost_per_shipment > 0.0,
            is_plain: (stock.review_every, stock.min_order, stock.pack_size) == (1, 0.0, None)
                && matches!(all[buyers.clone()], [] | [Buyer { shortage: Shortage::Backorder, route: None, .. }]),
            meters_waiting: all[buyers.clone()].iter().any(|buyer| buyer.rates.waiting > 0.0),
            buyers,
        }
    }

    fn buyer(&mut self, row: usize) -> Buyer {
        let scenario = self.valid.scenario();
        let (demand, links) = (&scenario.demand[row], &self.valid.demand()[row]);
        let product = &scenario.products[links.product];
        let site = match links.source {
            Source::Supplier(site) => site,
            Source::Stock(stock) => self.valid.stock()[stock].site,
        };
        let metered = links.supply.as_ref().filter(|supply| scenario.lanes[supply.lane].cost_per_shipment > 0.0);
        let route = metered.map(|supply| {
            *self.route_of.entry((supply.lane, links.product)).or_insert_with(|| {
                self.routes.push(Route { site, per_shipment: scenario.lanes[supply.lane].cost_per_shipment });
                self.routes.len() - 1
            })
        });
        let nth = self.seen.entry((links.site, links.product)).or_default();
        *nth += 1;
        let bought_here = scenario.charge_goods_on == ChargeGoodsOn::Sale || links.source.stock().is_none();
        let waits = demand.shortage == Shortage::Backorder;
        Buyer {
            row,
            site,
            shortage: demand.shortage,
            route,
            identity: identity(&["demand", &demand.site, &demand.product], *nth),
            first_day: demand.starts_on(),
            every: demand.every,
            quantity: match &demand.quantity {
                Distribution::Replay(values) => Quantity::Replayed(values.clone()),
                drawn => Quantity::Drawn(Quantile::sharing(drawn, &mut self.shapes)),
            },
            rates: BuyerRates {
                price: product.price,
                purchase: if bought_here { product.unit_cost } else { 0.0 },
                freight: links.supply.as_ref().map_or(0.0, |supply| supply.cost_per_unit),
                waiting: if waits { demand.backorder_cost } else { 0.0 },
                lost: if waits { 0.0 } else { demand.lost_cost },
            },
        }
    }
}
