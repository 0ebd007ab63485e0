//! The rules of a day, written once for every lane type and observer.
//!
//! Arriving, selling and reviewing touch only one stock point and the orders of those below it, so
//! they run as one pass, downstream first. Shipping and counting are a second, upstream first.

use crate::lanes::Lanes;
use crate::network::{Buyer, Network, Point, ticks};
use crate::random::Draws;
use echelon_model::{Policy, Shortage};

/// Watches a run. Every method is empty unless a trace needs it.
pub(crate) trait Observer<L> {
    fn arrived(&mut self, _point: usize, _quantity: L) {}
    fn sold(&mut self, _point: usize, _asked: f64, _sent: L, _waits: bool) {}
    fn sent_late(&mut self, _point: usize, _quantity: L) {}
    fn shipped(&mut self, _from: Option<usize>, _to: usize, _quantity: L, _lead_time: u32) {}
    fn day_ended(&mut self, _state: &State<L>) {}
}

impl<L> Observer<L> for () {}

/// One point's policy in each lane, in ticks.
#[derive(Clone, Copy, Default)]
pub(crate) struct Levels<L> {
    trigger: L,
    /// The order quantity of a point that orders in batches, else the level it orders up to.
    amount: L,
    top: L,
}

impl<L: Lanes> Levels<L> {
    /// Spare lanes repeat the last candidate.
    pub fn pack(network: &Network, candidates: &[impl AsRef<[Policy]>]) -> Vec<Self> {
        let of_point = |point: &Point| {
            let each = |value: fn(Policy) -> f64| {
                L::from_fn(|lane| ticks(value(candidates[lane.min(candidates.len() - 1)].as_ref()[point.row])))
            };
            let (trigger, top) = (each(|policy| policy.trigger()), each(|policy| policy.top_level()));
            let amount = if point.in_batches { (top - trigger).greater(L::splat(1.0)) } else { top };
            Levels { trigger, amount, top }
        };
        network.points.iter().map(of_point).collect()
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct PointState<L> {
    levels: Levels<L>,
    pub on_hand: L,
    pub position: L,
    /// What the point's source still owes it.
    pub due: L,
    pub ordered_today: L,
    loading: L,
    in_transit: L,
    pub totals: PointTotals<L>,
}

/// Sums over the days that count. Flows that follow from these by conservation are not summed.
#[derive(Clone, Copy, Default)]
pub(crate) struct PointTotals<L> {
    pub on_hand_days: L,
    pub peak: L,
    pub ordered: L,
    pub orders: L,
    /// Of this point's own orders, what its source did not send the same day.
    pub short: L,
    pub short_orders: L,
    pub transit_days: L,
    pub shipments: L,
    pub on_hand_at_start: L,
    pub due_at_start: L,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct BuyerState<L> {
    pub waiting: L,
    pub short: L,
    pub short_orders: L,
    pub waiting_days: L,
    pub waiting_at_start: L,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct RouteState<L> {
    sent_today: L,
    pub shipments: L,
}

pub(crate) struct State<L> {
    pub points: Vec<PointState<L>>,
    pub buyers: Vec<BuyerState<L>>,
    pub routes: Vec<RouteState<L>>,
    /// Goods in transit, in a ring of days for each point.
    slots: Vec<L>,
}

impl<L: Lanes> State<L> {
    pub fn new(network: &Network) -> Self {
        Self {
            points: vec![PointState::default(); network.points.len()],
            buyers: vec![BuyerState::default(); network.buyers.len()],
            routes: vec![RouteState::default(); network.routes.len()],
            slots: vec![L::default(); network.slots],
        }
    }

    pub fn run(&mut self, network: &Network, levels: &[Levels<L>], draws: &Draws, observer: &mut impl Observer<L>) {
        self.open(network, levels);
        let (buyers, points) = (network.buyers.len(), network.points.len());
        for day in 0..=network.last_day {
            let row = day as usize;
            self.sell_and_review(network, day, &draws.demand[row * buyers..][..buyers], observer);
            self.ship_and_count(network, day, &draws.lead_times[row * points..][..points], observer);
            observer.day_ended(self);
            if day == 0 {
                self.forget_opening_night();
            }
            if day == network.warm_up && day > 0 {
                self.start_counting();
            }
        }
    }

    fn open(&mut self, network: &Network, levels: &[Levels<L>]) {
        for ((state, point), &levels) in self.points.iter_mut().zip(&network.points).zip(levels) {
            let on_hand = point.opening.map_or(levels.top.greater(L::default()), L::splat);
            *state = PointState { levels, on_hand, position: on_hand, ..PointState::default() };
        }
        self.buyers.fill(BuyerState::default());
        self.slots.fill(L::default());
        self.start_counting();
    }

    /// Day 0 has orders and shipments, but nothing is held through it.
    fn forget_opening_night(&mut self) {
        for PointState { totals, .. } in &mut self.points {
            (totals.on_hand_days, totals.peak, totals.transit_days) = Default::default();
        }
    }

    fn start_counting(&mut self) {
        for state in &mut self.points {
            state.totals =
                PointTotals { on_hand_at_start: state.on_hand, due_at_start: state.due, ..Default::default() };
        }
        for state in &mut self.buyers {
            *state = BuyerState { waiting: state.waiting, waiting_at_start: state.waiting, ..Default::default() };
        }
        self.routes.fill(RouteState::default());
    }

    /// Steps 1 to 3.
    #[inline(never)]
    fn sell_and_review(&mut self, network: &Network, day: u32, demand: &[f64], observer: &mut impl Observer<L>) {
        let Self { points, buyers, routes, slots } = self;
        for (index, point) in network.points.iter().enumerate().rev() {
            let mut position = points[index].position;
            for child in &points[point.children.clone()] {
                position -= child.ordered_today;
            }
            let state = &mut points[index];

            let arrived = std::mem::take(&mut slots[point.first_slot + (day & point.slot_mask) as usize]);
            let mut on_hand = state.on_hand + arrived;
            if point.meters_transit {
                state.in_transit -= arrived;
            }
            observer.arrived(index, arrived);

            let (rows, states) = (&network.buyers[point.buyers.clone()], &mut buyers[point.buyers.clone()]);
            serve_waiting(index, rows, states, routes, &mut on_hand, observer);
            for ((buyer, account), &asked) in rows.iter().zip(states).zip(&demand[point.buyers.clone()]) {
                if asked > 0.0 {
                    let sent = sell(buyer, account, L::splat(asked), on_hand, &mut position);
                    on_hand -= sent;
                    load(buyer, routes, sent);
                    observer.sold(index, asked, sent, buyer.shortage == Shortage::Backorder);
                }
            }
            state.on_hand = on_hand;

            let reviews = point.review_every == 1 || day.is_multiple_of(point.review_every);
            let order = if reviews { order_size(point, &state.levels, position) } else { L::default() };
            state.position = position + order;
            state.ordered_today = order;
            state.totals.ordered += order;
            state.totals.orders += order.any();
        }
        for index in network.direct.clone() {
            load(&network.buyers[index], routes, L::splat(demand[index]));
        }
    }

    /// Steps 4 and 5.
    #[inline(never)]
    fn ship_and_count(&mut self, network: &Network, day: u32, lead_times: &[u32], observer: &mut impl Observer<L>) {
        let Self { points, buyers, routes, slots } = self;
        let mut rest = &mut points[..];
        for (index, (point, &lead_time)) in network.points.iter().zip(lead_times).enumerate() {
            let Some((state, below)) = rest.split_first_mut() else { break };
            // A supplier sends all that is ordered; a warehouse has loaded what it could, above.
            let inbound = if index < network.roots { state.ordered_today } else { state.loading };
            if index < network.roots {
                observer.shipped(None, index, inbound, lead_time);
            }
            let mut on_hand = state.on_hand;
            if lead_time > 0 {
                slots[point.first_slot + ((day + lead_time) & point.slot_mask) as usize] += inbound;
            } else {
                on_hand += inbound;
                observer.arrived(index, inbound);
                let range = point.buyers.clone();
                serve_waiting(
                    index,
                    &network.buyers[range.clone()],
                    &mut buyers[range],
                    routes,
                    &mut on_hand,
                    observer,
                );
            }

            if !point.children.is_empty() {
                let children = &mut below[point.children.start - index - 1..point.children.end - index - 1];
                serve_sites(children, &mut on_hand);
                for (child, state) in point.children.clone().zip(children) {
                    observer.shipped(Some(index), child, state.loading, lead_times[child]);
                }
            }

            state.on_hand = on_hand;
            state.totals.on_hand_days += on_hand;
            state.totals.peak = state.totals.peak.greater(on_hand);
            if point.meters_transit {
                if lead_time > 0 {
                    state.in_transit += inbound;
                }
                state.totals.transit_days += state.in_transit;
                state.totals.shipments += inbound.any();
            }
            if point.meters_waiting {
                for account in &mut buyers[point.buyers.clone()] {
                    account.waiting_days += account.waiting;
                }
            }
            rest = below;
        }
        for route in routes {
            route.shipments += std::mem::take(&mut route.sent_today).any();
        }
    }
}

#[inline(always)]
fn serve_waiting<L: Lanes>(
    point: usize,
    buyers: &[Buyer],
    accounts: &mut [BuyerState<L>],
    routes: &mut [RouteState<L>],
    on_hand: &mut L,
    observer: &mut impl Observer<L>,
) {
    for (buyer, account) in buyers.iter().zip(accounts) {
        if buyer.shortage == Shortage::Backorder {
            let sent = on_hand.lesser(account.waiting);
            *on_hand -= sent;
            account.waiting -= sent;
            load(buyer, routes, sent);
            observer.sent_late(point, sent);
        }
    }
}

/// Answers one of today's customer orders, and returns what is sent.
#[inline(always)]
fn sell<L: Lanes>(buyer: &Buyer, account: &mut BuyerState<L>, asked: L, on_hand: L, position: &mut L) -> L {
    let sent =
        if buyer.shortage == Shortage::LoseOrder { asked.where_le(asked, on_hand) } else { on_hand.lesser(asked) };
    let short = asked - sent;
    account.short += short;
    account.short_orders += short.any();
    if buyer.shortage == Shortage::Backorder {
        account.waiting += short;
        *position -= asked;
    } else {
        *position -= sent;
    }
    sent
}

#[inline(always)]
fn load<L: Lanes>(buyer: &Buyer, routes: &mut [RouteState<L>], sent: L) {
    if let Some(route) = buyer.route {
        routes[route].sent_today += sent;
    }
}

/// Loads what was owed before today, then today's orders.
#[inline(always)]
fn serve_sites<L: Lanes>(children: &mut [PointState<L>], on_hand: &mut L) {
    for child in children.iter_mut() {
        child.loading = on_hand.lesser(child.due);
        *on_hand -= child.loading;
    }
    for child in children {
        let sent = on_hand.lesser(child.ordered_today);
        *on_hand -= sent;
        let short = child.ordered_today - sent;
        child.due += short - child.loading;
        child.loading += sent;
        child.totals.short += short;
        child.totals.short_orders += short.any();
    }
}

#[inline(always)]
fn order_size<L: Lanes>(point: &Point, levels: &Levels<L>, position: L) -> L {
    let one = L::splat(1.0);
    let wanted = if point.in_batches {
        (((levels.trigger - position) / levels.amount).whole() + one) * levels.amount
    } else {
        levels.amount - position
    };
    let mut order = wanted.where_le(position, levels.trigger);
    if point.min_order > 0.0 {
        order = order.greater(order.any().times(point.min_order));
    }
    if let Some(pack_size) = point.pack_size.map(L::splat) {
        order = ((order + pack_size - one) / pack_size).whole() * pack_size;
    }
    order
}
