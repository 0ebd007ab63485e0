//! What only some stock points and lanes have: calendars, caps, express lanes, shelf lives and shared deliveries.

use super::{Intake, Point, Resolution, Route};
use crate::DeliveryLine;
use echelon_model::{Issue, OrderBy, OrderTerms, Valid};
use std::cell::LazyCell;

/// Of one point. Quantities are in ticks.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Terms {
    /// By the day's remainder of 7, if it reviews on set weekdays.
    pub review_week: Option<[bool; 7]>,
    /// By day, how much higher its fixed levels are because its source is about to close. Empty if it never is.
    pub lifts: Vec<f64>,
    /// The largest order, in whole packs.
    pub cap: Option<f64>,
    pub express: Option<Express>,
    pub life: Option<Life>,
    /// Each with the least quantity that gets it, and what it takes off a unit beyond the one before.
    pub discounts: Vec<(f64, f64)>,
    /// The place among the network's daily limits of the supplier that it draws on.
    pub limit: Option<usize>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Express {
    pub inlet: usize,
    pub level: f64,
    /// By day, how long an order that is sent on it takes, with weekends and the wait for an open door.
    pub lead_days: Vec<u32>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Life {
    pub days: u32,
    pub newest_first: bool,
    pub waste_cost: f64,
    /// Of the opening stock: the last day, and the ticks.
    pub lots: Vec<(u32, f64)>,
}

/// The most that a supplier ships in a day.
#[derive(Debug)]
pub(crate) struct DailyLimit {
    pub ticks: f64,
    /// Those that draw on it, in the order of `lanes`.
    pub points: Vec<usize>,
}

/// What goes from one site to another together.
#[derive(Debug)]
pub(crate) struct Delivery {
    /// The site that bears its cost.
    pub site: usize,
    pub cost: f64,
    /// Points and routes, each with the share of a vehicle that a tick takes.
    pub points: Vec<(usize, f64)>,
    pub routes: Vec<(usize, f64)>,
    pub min_value: f64,
    /// If there is a minimum, and its levels were not planned from sales.
    pub members: Vec<Member>,
    /// If they were, and it has a minimum or vehicles: each point, with its terms.
    pub planned: Vec<(usize, DeliveryLine)>,
}

#[derive(Debug)]
pub(crate) struct Member {
    pub point: usize,
    /// Of a tick.
    pub value: f64,
    /// Of a day's demand.
    pub daily_value: f64,
}

impl Point {
    #[inline(always)]
    pub fn reviews_on(&self, day: u32) -> bool {
        match self.terms.as_ref().and_then(|terms| terms.review_week.as_ref()) {
            Some(week) => week[day as usize % 7],
            None => day.is_multiple_of(self.review_every),
        }
    }

    #[inline(always)]
    pub fn life(&self) -> Option<&Life> {
        self.terms.as_ref()?.life.as_ref()
    }
}

/// Gives each point its terms, and returns the suppliers' daily limits.
pub(super) fn assign(valid: &Valid, points: &mut [Point], resolution: Resolution, last_day: u32) -> Vec<DailyLimit> {
    let (scenario, ticks) = (valid.scenario(), |units: f64| resolution.ticks(units));
    let limit = |units: f64| DailyLimit { ticks: ticks(units), points: Vec::new() };
    let mut limited: Vec<_> =
        scenario.sites.iter().filter_map(|site| Some((&site.id, limit(site.daily_limit?)))).collect();
    let expected = LazyCell::new(|| valid.expected_demand(last_day));
    for index in 0..points.len() {
        let point = &points[index];
        let (stock, links, lane) =
            (&scenario.stock[point.row], &valid.stock()[point.row], point.lane.map(|lane| &scenario.lanes[lane]));
        let (product, mut terms) = (&scenario.products[links.product], Terms::default());
        if let Some(lane) = lane.filter(|_| point.parent.is_none()) {
            terms.limit = limited.iter().position(|supplier| *supplier.0 == lane.from);
            terms.limit.into_iter().for_each(|limit| limited[limit].1.points.push(index));
            let mut before = 0.0;
            let step = |(quantity, discount): (f64, f64)| {
                (ticks(quantity), discount - std::mem::replace(&mut before, discount))
            };
            terms.discounts = scenario.discounts(product).into_iter().map(step).collect();
        }
        terms.life = product.shelf_life.filter(|_| point.intake != Intake::Claim).map(|days| Life {
            days,
            newest_first: stock.issue == Issue::NewestFirst,
            waste_cost: product.waste_cost,
            lots: links
                .lots
                .iter()
                .filter(|_| point.intake != Intake::Inlet)
                .map(|&(day, units)| (day, ticks(units)))
                .collect(),
        });
        if !matches!(point.intake, Intake::Inlet | Intake::Claim) {
            let week = || std::array::from_fn(|day| stock.review_on.contains(&scenario.weekday_of(day as i64)));
            terms.review_week = (!stock.review_on.is_empty()).then(week);
            terms.cap = stock.cap.map(|cap| {
                point.pack_size.map_or(ticks(cap), |pack| (((ticks(cap) + 0.5) / pack).floor() * pack).ceil())
            });
            terms.express = valid.express(point.row).zip(stock.express_level).and_then(|(supply, level)| {
                let inlet =
                    point.inlets.iter().map(|inlet| inlet.0).find(|&inlet| points[inlet].lane == supply.lane_row())?;
                let (schedule, days) = (valid.schedule(point.row, supply), (supply.lead_time.mean() - 1e-9).ceil());
                let lead_days = (0..=last_day).map(|day| schedule.arrival(day, days as u32) - day).collect();
                Some(Express { inlet, level: ticks(level), lead_days })
            });
            if !stock.follows_forecast && scenario.closures.iter().any(echelon_model::Closure::is_dated) {
                let (own, usual, lead_days) = (
                    valid.schedule(point.row, &links.supply),
                    valid.usual_schedule(point.row, &links.supply),
                    valid.lead_days(point.row),
                );
                let lift = |day: u32| {
                    let [from, to] = [&usual, &own]
                        .map(|schedule| (day + schedule.days_to_cover(day, lead_days)).min(last_day) as usize);
                    let units = if from < to { expected[point.row][from..to].iter().sum() } else { 0.0 };
                    (ticks(units) / point.grain).round() * point.grain
                };
                terms.lifts = Some((0..=last_day).map(lift).collect::<Vec<_>>())
                    .filter(|lifts| lifts.iter().any(|&lift| lift > 0.0))
                    .unwrap_or_default();
            }
        }
        points[index].terms = (terms != Terms::default()).then(|| Box::new(terms));
    }
    limited.into_iter().map(|supplier| supplier.1).collect()
}

pub(super) fn deliveries(
    valid: &Valid,
    points: &[Point],
    routes: &[Route],
    Resolution(ticks): Resolution,
) -> Vec<Delivery> {
    let scenario = valid.scenario();
    let blank = |row: &echelon_model::Delivery| Delivery {
        site: 0,
        cost: row.cost,
        points: Vec::new(),
        routes: Vec::new(),
        min_value: row.min_value,
        members: Vec::new(),
        planned: Vec::new(),
    };
    let mut all: Vec<Delivery> = scenario.deliveries.iter().map(blank).collect();
    let share = |row: usize, product: usize| {
        scenario.deliveries[row]
            .vehicle_capacity
            .map_or(0.0, |capacity| scenario.products[product].size.unwrap_or(1.0) / capacity / ticks)
    };
    let expected = LazyCell::new(|| valid.expected_demand(scenario.days.min(364)));
    // An express order is for what is lacking now, so it neither counts towards a minimum nor is topped up.
    let is_express = |point: &Point| point.lane.is_some_and(|lane| scenario.lanes[lane].express);
    for (index, point) in points.iter().enumerate() {
        let Some(row) = point.lane.and_then(|lane| scenario.delivery_of(&scenario.lanes[lane])) else { continue };
        let (links, delivery) = (&valid.stock()[point.row], &mut all[row]);
        delivery.site = point.site;
        delivery.points.push((index, share(row, links.product)));
        let unit_cost = scenario.products[links.product].unit_cost;
        if delivery.min_value > 0.0 && unit_cost > 0.0 && !is_express(point) {
            let daily = expected[point.row].iter().sum::<f64>() / expected[point.row].len() as f64;
            delivery.members.push(Member {
                point: index,
                value: unit_cost / ticks,
                daily_value: (daily * unit_cost).max(1e-9),
            });
        }
    }
    for (index, route) in routes.iter().enumerate() {
        if let Some(row) = scenario.delivery_of(&scenario.lanes[route.lane]) {
            all[row].site = route.site;
            all[row].routes.push((index, share(row, route.product)));
        }
    }
    let covers = LazyCell::new(|| valid.covers());
    for (delivery, terms) in all.iter_mut().zip(&scenario.deliveries) {
        let bought = || {
            delivery
                .points
                .iter()
                .map(|point| point.0)
                .filter(|&point| points[point].parent.is_none() && !is_express(&points[point]))
        };
        let is_planned = |point: usize| {
            let stock = &scenario.stock[points[point].row];
            stock.follows_forecast && stock.level_basis.is_some()
        };
        if bought().any(is_planned) && (terms.min_value > 0.0 || terms.vehicle_capacity.is_some()) {
            let line = |point: usize| {
                let (row, product) = (points[point].row, &scenario.products[valid.stock()[points[point].row].product]);
                let line = DeliveryLine {
                    terms: OrderTerms::of(&scenario.stock[row], product),
                    unit_cost: product.unit_cost,
                    lead_days: valid.lead_days(row),
                    cover_days: covers[row].len() as u32,
                    ..DeliveryLine::default()
                };
                (point, line)
            };
            let mut planned: Vec<_> = bought().map(line).collect();
            planned.order_by_key(|line| points[line.0].row);
            (delivery.planned, delivery.members) = (planned, Vec::new());
        }
    }
    // Slow movers are rounded up first, so that the fast ones can take up the difference.
    all.iter_mut().for_each(|delivery| delivery.members.order_by(|a, b| a.daily_value.total_cmp(&b.daily_value)));
    all
}
