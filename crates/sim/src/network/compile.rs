//! From a valid scenario to its arrays.

use super::nodes::{self, Node, Part};
use super::terms;
use super::{
    Buyer, BuyerRates, Following, Intake, Line, Network, Point, PointRates, Quantity, Resolution, Route, Scope,
};
use crate::levels::wholeness;
use crate::random::{Calendar, Forecast, LeadTime, Quantile, Reshaping, Shapes, identity};
use echelon_model::{
    ChargeGoodsOn, Distribution, Event, Measure, Objective, OrderBy, Rationing, Schedule, Shortage, Source, Supply,
    Valid,
};
use std::collections::HashMap;
use std::ops::Range;

/// A row of `demand` at one of its sources.
struct Asker<'a> {
    row: usize,
    is_first: bool,
    source: Source,
    supply: Option<&'a Supply>,
}

struct Compiler<'a> {
    valid: &'a Valid,
    resolution: Resolution,
    last_day: u32,
    shapes: Shapes,
    slots: usize,
    routes: Vec<Route>,
    /// By lane and product.
    route_of: HashMap<(usize, usize), usize>,
    /// By site and product, how many demand rows have been seen.
    seen: HashMap<(usize, usize), u64>,
    calendar: Calendar,
    /// By row of `stock`, whether it deals in whole units only.
    is_whole: Vec<bool>,
}

pub fn network(valid: Valid, resolution: Resolution) -> Network {
    let scenario = valid.scenario();
    let (last_day, nodes) = (scenario.warm_up_days + scenario.days, nodes::upstream_first(&valid));
    let (mut point_of, mut inlets_of) = (vec![0; scenario.stock.len()], vec![Vec::new(); scenario.stock.len()]);
    for (index, node) in nodes.iter().enumerate() {
        if let Part::Stock(_) = node.part { point_of[node.row] = index } else { inlets_of[node.row].push(index) }
    }
    let server = |asker: &Asker| asker.source.stock().map_or(nodes.len(), |stock| point_of[stock]);
    let mut askers = askers(&valid);
    askers.order_by_key(server);
    let buyers_at = |point: usize| {
        askers.partition_point(|asker| server(asker) < point)..askers.partition_point(|asker| server(asker) <= point)
    };

    let mut compiler = Compiler::new(&valid, resolution, last_day);
    let buyers: Vec<Buyer> = askers.iter().map(|asker| compiler.buyer(asker)).collect();
    let point = |(index, node): (usize, &Node)| {
        compiler.point(node, node.source.map(|row| point_of[row]), buyers_at(index), &buyers)
    };
    let mut points: Vec<Point> = nodes.iter().enumerate().map(point).collect();
    for (row, inlets) in inlets_of.iter_mut().enumerate().filter(|(_, inlets)| !inlets.is_empty()) {
        inlets.order_by_key(|&inlet| points[inlet].lane);
        let weight = |&inlet: &usize| match nodes[inlet].part {
            Part::Inlet(supply) if scenario.lanes[supply.lane].express => (inlet, -1.0),
            Part::Inlet(&Supply { share: weight, .. }) | Part::Claim(weight) => (inlet, weight),
            Part::Stock(_) => unreachable!("only inlets and claims were listed"),
        };
        points[point_of[row]].inlets = inlets.iter().map(weight).collect();
        let line = |(claim, units): (usize, f64)| {
            let source = points[claim].parent.filter(|_| points[claim].intake == Intake::Claim)?;
            let holder = if points[source].shares_fairly { claim } else { source };
            Some(Line { claim, source, holder, gate: points[claim].gate, units })
        };
        points[point_of[row]].bill = inlets.iter().map(weight).filter_map(line).collect();
    }
    let daily_limits = terms::assign(&valid, &mut points, resolution, last_day);
    (0..points.len()).for_each(|index| mark_specials(&mut points, index, &buyers));
    points.iter_mut().for_each(|point| point.stock_point = point_of[point.row]);
    for index in 0..points.len() {
        let is_planned = |child: &Point| {
            matches!(child.intake, Intake::Lane | Intake::Inlet)
                && points[child.stock_point].follows
                && scenario.stock[child.row].level_basis.is_some()
        };
        let stores = &points[points[index].children.clone()];
        points[index].shares_by_need =
            points[index].shares_fairly && !stores.is_empty() && stores.iter().all(is_planned);
    }

    let mut buyers_of = vec![Vec::new(); scenario.demand.len()];
    askers.iter().enumerate().for_each(|(index, asker)| buyers_of[asker.row].push(index));
    buyers_of.iter_mut().for_each(|own| own.order_by_key(|&buyer| (!askers[buyer].is_first, buyers[buyer].lane)));
    for (row, own) in buyers_of.iter().enumerate() {
        let columns = own.iter().map(|&buyer| (buyer, askers[buyer].supply.map_or(1.0, |supply| supply.share)));
        compiler.calendar.reshapings.extend(Reshaping::of(&valid, row, columns.collect(), resolution));
    }
    let targets = scenario.targets.iter().zip(valid.targets()).map(|(target, scope)| {
        let is_here = |site: usize| scope.site.is_none_or(|here| here == site);
        let is_asked_here = |&inlet: &usize| {
            nodes[inlet]
                .source
                .map(|row| &valid.stock()[row])
                .is_some_and(|source| is_here(source.site) && scope.product.is_none_or(|only| only == source.product))
        };
        let of_row = |&row: &usize| {
            if inlets_of[row].is_empty() {
                vec![point_of[row]]
            } else {
                inlets_of[row].iter().copied().filter(is_asked_here).collect()
            }
        };
        let askers = scope.demand.iter().flat_map(|&row| &buyers_of[row]).copied();
        Scope {
            buyers: askers
                .filter(|&buyer| is_here(buyers[buyer].site) || is_here(valid.demand()[buyers[buyer].row].site))
                .collect(),
            points: scope.orderers.iter().flat_map(of_row).collect(),
            by_orders: target.measure == Measure::OrderFillRate,
        }
    });
    let (targets, direct) = (targets.collect(), buyers_at(nodes.len()));
    let Compiler { routes, slots, mut calendar, .. } = compiler;
    calendar.delays = nodes
        .iter()
        .enumerate()
        .map(|(index, node)| (index, delays(&valid, node)))
        .filter(|(_, events)| !events.is_empty())
        .collect();
    let journey = |(index, node): (usize, &Node)| {
        Some((index, valid.schedule(node.row, supply_of(node)?))).filter(|own| own.1.delays_goods())
    };
    calendar.journeys = nodes.iter().enumerate().filter_map(journey).collect();
    let open_orders = valid.stock().iter().zip(&point_of).flat_map(|(links, &point)| {
        links.open_orders.iter().map(move |&(day, units)| (point, day, resolution.ticks(units)))
    });
    let served =
        points.iter().enumerate().flat_map(|(index, point)| point.buyers.clone().map(move |buyer| (index, buyer)));
    let mut perishable = std::collections::BTreeMap::<usize, Vec<usize>>::new();
    for (&point, links) in point_of.iter().zip(valid.stock()).filter(|(point, _)| points[**point].life().is_some()) {
        perishable.entry(links.product).or_default().push(point);
    }
    Network {
        perishable: perishable.into_values().collect(),
        backordered: served.filter(|&(_, buyer)| buyers[buyer].backorders > 0.0).collect(),
        following: Following::of_all(&valid, &points, &buyers, last_day),
        open_orders: open_orders.collect(),
        deliveries: terms::deliveries(&valid, &points, &routes, resolution),
        daily_limits,
        has_terms: !scenario.deliveries.is_empty() || points.iter().any(|point| point.terms.is_some()),
        warm_up: scenario.warm_up_days,
        last_day,
        walked: (0..points.len()).filter(|&index| points[index].intake != Intake::Claim).collect(),
        points,
        direct,
        point_of,
        buyers,
        routes,
        targets,
        slots,
        calendar,
        fixed_cost: scenario.sites.iter().map(|site| site.fixed_cost_per_day).sum::<f64>() * f64::from(scenario.days),
        counts_revenue: scenario.objective == Objective::Profit,
        resolution,
        valid,
    }
}

fn askers(valid: &Valid) -> Vec<Asker<'_>> {
    let mut askers = Vec::new();
    for (row, links) in valid.demand().iter().enumerate() {
        askers.push(Asker { row, is_first: true, source: links.source, supply: links.supply.as_ref() });
        askers.extend(links.other_supplies.iter().map(|supply| Asker {
            row,
            is_first: false,
            source: supply.source,
            supply: Some(supply),
        }));
    }
    askers
}

fn supply_of<'a>(node: &Node<'a>) -> Option<&'a Supply> {
    match node.part {
        Part::Stock(supply) => supply,
        Part::Inlet(supply) => Some(supply),
        Part::Claim(_) => None,
    }
}

fn events_where(valid: &Valid, applies: impl Fn(&Event) -> bool) -> Vec<usize> {
    (0..valid.scenario().events.len()).filter(|&row| applies(&valid.scenario().events[row])).collect()
}

/// The events that slow a node's lane.
fn delays(valid: &Valid, node: &Node) -> Vec<usize> {
    let (scenario, lane) = (valid.scenario(), supply_of(node).and_then(Supply::lane_row));
    events_where(valid, |event| {
        lane.is_some_and(|lane| event.slows(&scenario.lanes[lane], &scenario.stock[node.row].product))
    })
}

fn mark_specials(points: &mut [Point], index: usize, buyers: &[Buyer]) {
    let (point, children) = (&points[index], &points[points[index].children.clone()]);
    let claims = children.iter().filter(|child| child.intake == Intake::Claim).count();
    let is_gated =
        children.iter().any(|child| child.gate > 0) || buyers[point.buyers.clone()].iter().any(|buyer| buyer.gate > 0);
    let is_special = point.intake != Intake::Lane
        || point.terms.is_some()
        || point.shares_fairly
        || is_gated
        || claims > 0
        || (point.gate > 0 && point.parent.is_none());
    let point = &mut points[index];
    (point.claims, point.is_special, point.is_plain) = (claims, is_special, point.is_plain && !is_special);
}

impl<'a> Compiler<'a> {
    fn new(valid: &'a Valid, resolution: Resolution, last_day: u32) -> Self {
        let (routes, route_of, seen, mut shapes) = Default::default();
        let calendar = Calendar::new(&valid.scenario().events, &mut shapes);
        Self {
            valid,
            resolution,
            last_day,
            shapes,
            slots: 0,
            routes,
            route_of,
            seen,
            calendar,
            is_whole: wholeness(valid),
        }
    }

    fn point(&mut self, node: &Node, parent: Option<usize>, buyers: Range<usize>, all: &[Buyer]) -> Point {
        let (scenario, row, supply) = (self.valid.scenario(), node.row, supply_of(node));
        let (stock, links) = (&scenario.stock[row], &self.valid.stock()[row]);
        let lane = supply.and_then(Supply::lane_row).map(|lane| &scenario.lanes[lane]);
        let intake = match node.part {
            Part::Stock(None) => Intake::Inlets,
            Part::Stock(_) if lane.is_none() => Intake::Production,
            Part::Stock(_) => Intake::Lane,
            Part::Inlet(_) => Intake::Inlet,
            Part::Claim(_) => Intake::Claim,
        };
        let days = supply.map_or(&Distribution::Constant(0.0), |supply| &supply.lead_time);
        let lead_time = LeadTime::new(Quantile::sharing(days, &mut self.shapes), self.last_day);
        let delay = delays(self.valid, node)
            .iter()
            .fold(0_u32, |days, &event| days.saturating_add(scenario.events[event].extra_days));
        let holds_stock = matches!(node.part, Part::Stock(_));
        let awaited = links.open_orders.iter().filter(|_| holds_stock).map(|order| order.0).max().unwrap_or(0);
        let mut longest = lead_time.longest.saturating_add(delay).min(self.last_day + 1);
        if let Some(schedule) = supply.map(|supply| self.valid.schedule(row, supply)).filter(Schedule::delays_goods) {
            longest = (0..=self.last_day).map(|day| schedule.arrival(day, longest) - day).max().unwrap_or(longest);
        }
        let ring = (longest.max(awaited).min(self.last_day + 1) + 1).next_power_of_two();
        let first_slot = self.slots;
        self.slots += ring as usize;
        let sender = match (lane, node.source) {
            (Some(lane), _) => Some(&lane.from),
            (_, Some(source)) => Some(&scenario.stock[source].site),
            _ => (intake == Intake::Production).then_some(&stock.site),
        };
        let gate = self.calendar.gate(
            scenario,
            sender,
            events_where(self.valid, |event| match (lane, node.source) {
                (Some(lane), _) => event.stops(lane, &stock.product),
                (_, Some(source)) => event.takes_down(&scenario.stock[source].site, &scenario.stock[source].product),
                _ => intake == Intake::Production && event.takes_down(&stock.site, &stock.product),
            }),
        );
        let is_bought = scenario.charge_goods_on == ChargeGoodsOn::Purchase && lane.is_some() && node.source.is_none();
        let of_stock = |rate: f64| if holds_stock { rate } else { 0.0 };
        // Open orders are on their way to the stock point itself, and count as on its usual lane.
        let usual_lane = links.supply.lane_row().filter(|_| holds_stock).map(|lane| &scenario.lanes[lane]);
        let rates = PointRates {
            holding: of_stock(stock.holding_cost),
            holding_in_transit: lane.or(usual_lane).map_or(0.0, |lane| lane.holding_cost),
            per_order: of_stock(stock.order_cost),
            handling: of_stock(scenario.sites[links.site].handling_cost),
            freight: supply.map_or(0.0, |supply| supply.cost_per_unit),
            per_shipment: lane.map_or(0.0, |lane| lane.cost_per_shipment),
            purchase: match intake {
                Intake::Production => stock.production_cost,
                _ if is_bought => scenario.products[links.product].unit_cost,
                _ => 0.0,
            },
        };
        let (ticks, pack_size) =
            (|units| self.resolution.ticks(units), stock.pack_size.map(|units| self.resolution.pack(units)));
        Point {
            row,
            site: links.site,
            lane: supply.and_then(Supply::lane_row),
            parent,
            children: node.children.clone(),
            follows: holds_stock && stock.follows_forecast,
            opening: if holds_stock { stock.opening.map(ticks) } else { Some(0.0) },
            review_every: stock.review_every,
            min_order: ticks(stock.min_order),
            pack_size,
            has_odd_packs: pack_size.is_some_and(|pack| pack.fract() != 0.0),
            first_slot,
            slot_mask: ring - 1,
            identity: match lane {
                Some(lane) => identity(&["lane", &lane.from, &lane.to, &stock.product], 0),
                None => identity(&["production", &stock.site, &stock.product], 0),
            },
            lead_time,
            meters_transit: rates.holding_in_transit > 0.0 || rates.per_shipment > 0.0,
            rates,
            is_plain: (stock.review_every, stock.min_order, stock.pack_size) == (1, 0.0, None)
                && !stock.follows_forecast
                && matches!(all[buyers.clone()], [] | [Buyer { shortage: Shortage::Backorder, route: None, .. }]),
            meters_waiting: all[buyers.clone()].iter().any(|buyer| buyer.rates.waiting > 0.0),
            buyers,
            is_special: false,
            intake,
            inlets: Vec::new(),
            bill: Vec::new(),
            claims: 0,
            gate,
            shares_fairly: holds_stock && stock.allocation == Rationing::FairShare,
            shares_by_need: false,
            stock_point: 0,
            grain: self.resolution.grain(self.is_whole[row]),
            production_capacity: stock.production_capacity.map(ticks),
            terms: None,
        }
    }

    fn buyer(&mut self, &Asker { row, is_first, source, supply }: &Asker) -> Buyer {
        let scenario = self.valid.scenario();
        let (demand, links) = (&scenario.demand[row], &self.valid.demand()[row]);
        let product = &scenario.products[links.product];
        let site = match source {
            Source::Supplier(site) => site,
            Source::Stock(stock) => self.valid.stock()[stock].site,
        };
        let metered = supply.filter(|supply| {
            let lane = &scenario.lanes[supply.lane];
            lane.cost_per_shipment > 0.0 || scenario.delivery_of(lane).is_some()
        });
        let route = metered.map(|supply| {
            *self.route_of.entry((supply.lane, links.product)).or_insert_with(|| {
                self.routes.push(Route {
                    site,
                    lane: supply.lane,
                    product: links.product,
                    per_shipment: scenario.lanes[supply.lane].cost_per_shipment,
                });
                self.routes.len() - 1
            })
        });
        let gate = self.calendar.gate(
            scenario,
            Some(&scenario.sites[site].id),
            events_where(self.valid, |event| match supply {
                Some(supply) => event.stops(&scenario.lanes[supply.lane], &demand.product),
                None => event.takes_down(&demand.site, &demand.product),
            }),
        );
        let nth = self.seen.entry((links.site, links.product)).or_default();
        *nth += u64::from(is_first);
        let bought_here = scenario.charge_goods_on == ChargeGoodsOn::Sale || source.stock().is_none();
        let waits = demand.shortage == Shortage::Backorder;
        Buyer {
            row,
            site,
            lane: supply.map(|supply| supply.lane),
            shortage: demand.shortage,
            backorders: if is_first { self.resolution.ticks(demand.backorders) } else { 0.0 },
            route,
            gate,
            identity: identity(&["demand", &demand.site, &demand.product], *nth),
            first_day: demand.starts_on(),
            every: demand.every,
            quantity: match &demand.quantity {
                // Orders are drawn at the first source, and moved from there.
                _ if !is_first => Quantity::Replayed(vec![0.0]),
                quantity if let Some(sales) = links.sales => Quantity::Forecast(Forecast::new(
                    quantity,
                    &scenario.sales[sales],
                    scenario.period,
                    self.last_day,
                    &mut self.shapes,
                )),
                Distribution::Replay(values) => Quantity::Replayed(values.clone()),
                drawn => Quantity::Drawn(Quantile::sharing(drawn, &mut self.shapes)),
            },
            rates: BuyerRates {
                price: product.price,
                purchase: if bought_here { product.unit_cost } else { 0.0 },
                freight: supply.map_or(0.0, |supply| supply.cost_per_unit),
                waiting: if waits { demand.backorder_cost } else { 0.0 },
                lost: demand.late_cost + if waits { 0.0 } else { demand.lost_cost },
            },
        }
    }
}
