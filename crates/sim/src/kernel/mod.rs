//! The rules of a day, written once for every lane type and observer.
//!
//! A run carries `N` vectors of candidates. Each step visits a stock point once and loops over the
//! vectors, so that deciding what to do is paid for once and not for every vector.
//!
//! Arriving, selling and reviewing touch only one stock point and the orders of those below it, so they
//! are one pass, downstream first. Shipping and counting are a second, upstream first.

mod following;
mod making;
mod rules;
mod shelf;
mod special;
mod state;
mod stores;
mod terms;

pub(crate) use following::Review;
pub(crate) use state::{Levels, State};

use crate::network::{Buyer, Network, Point};
use crate::random::Draws;
use crate::simd::SimdVector;
use echelon_model::Shortage;
use following::{Elsewhere, Follower};
use state::{BuyerState, PointState, RouteState};

/// Watches a run. Every method is empty unless a trace needs it.
pub(crate) trait Observer<L, const N: usize> {
    /// Whether to keep peak stock and all counts of orders, which most searches have no use for.
    #[inline(always)]
    fn is_detailed(&self) -> bool {
        true
    }

    fn arrived(&mut self, _point: usize, _quantity: L) {}
    fn sold(&mut self, _point: usize, _asked: f64, _sent: L, _waits: bool) {}
    fn sent_late(&mut self, _point: usize, _quantity: L) {}
    fn shipped(&mut self, _to: usize, _quantity: L, _lead_time: u32) {}
    /// Between steps 3 and 4, when the day's orders can still be changed.
    #[inline(always)]
    fn reviewed(&mut self, _day: u32, _state: &mut State<L, N>) {}
    fn day_ended(&mut self, _state: &State<L, N>) {}
    /// Levels for a point that follows the forecast, in place of its own, and what to round them to.
    fn reviews(&mut self, _point: usize, _day: u32) -> Option<([Review<L>; N], f64)> {
        None
    }
    /// What a review may expect to arrive so many days ahead, in place of what has been drawn to arrive then.
    fn expected_arrival(&self, _point: usize, _vector: usize, _ahead: u32) -> Option<L> {
        None
    }
}

/// Watches nothing.
pub(crate) struct NoObserver {
    pub is_detailed: bool,
}

impl<L, const N: usize> Observer<L, N> for NoObserver {
    #[inline(always)]
    fn is_detailed(&self) -> bool {
        self.is_detailed
    }
}

impl<L: SimdVector, const N: usize> State<L, N> {
    pub fn run<O: Observer<L, N>>(
        &mut self,
        network: &Network,
        levels: &[[Levels<L>; N]],
        draws: &Draws,
        observer: &mut O,
    ) {
        self.run_until(network.last_day, network, levels, draws, observer);
        self.close(network, draws);
    }

    /// Leaves the totals unfinished, so it is for an observer alone.
    pub fn run_until<O: Observer<L, N>>(
        &mut self,
        last_day: u32,
        network: &Network,
        levels: &[[Levels<L>; N]],
        draws: &Draws,
        observer: &mut O,
    ) {
        self.open(network, levels);
        let (buyers, points, gates) = (network.buyers.len(), network.points.len(), network.calendar.gates.len());
        let drawn_on: Vec<usize> = (0..points).filter(|&index| network.points[index].claims > 0).collect();
        let detailed = observer.is_detailed();
        for day in 0..=last_day {
            let (row, closed) = (day as usize, &draws.closed[day as usize * gates..]);
            let (demand, lead_times) =
                (&draws.demand[row * buyers..][..buyers], &draws.lead_times[row * points..][..points]);
            L::compiled(
                #[inline(always)]
                || {
                    self.sell_and_review(network, day, demand, closed, observer);
                    if network.has_terms {
                        L::compiled(
                            #[inline(always)]
                            || {
                                self.meet_minimums(network, day, closed);
                                self.reserve_room_for_debts(network, closed);
                            },
                        );
                    }
                    observer.reviewed(day, self);
                    self.ship_and_count(network, day, lead_times, closed, observer);
                    for &index in &drawn_on {
                        self.points[index].iter_mut().for_each(|state| rules::count_stock(state, detailed));
                    }
                },
            );
            observer.day_ended(self);
            if day == 0 {
                self.forget_opening_night();
            } else if day == network.warm_up {
                self.start_counting();
            }
        }
    }

    /// Steps 1 to 3.
    #[inline(always)]
    fn sell_and_review<O: Observer<L, N>>(
        &mut self,
        network: &Network,
        day: u32,
        demand: &[f64],
        closed: &[bool],
        observer: &mut O,
    ) {
        let detailed = observer.is_detailed();
        for &index in network.walked.iter().rev() {
            let point = &network.points[index];
            let Self { points, buyers, routes, slots, has_batches, first_levels, forecasts, .. } = self;
            let (above, rest) = points.split_at_mut(index);
            let mut visit = Visit { index, point, states: &mut rest[0], observer: &mut *observer };
            let arrivals = &mut slots[point.first_slot + (day & point.slot_mask) as usize];
            if point.meters_transit {
                visit.states.iter_mut().zip(&*arrivals).for_each(|(state, &arrived)| state.in_transit -= arrived);
            }
            let first = point.buyers.start;
            match (point.is_plain, point.buyers.len()) {
                (true, 0) => visit.all_at_once(arrivals, has_batches[index], |_, _, _| {}),
                (true, _) => {
                    let (accounts, asked) = (&mut buyers[first], demand[first]);
                    visit.all_at_once(arrivals, has_batches[index], |vector, state, observer| {
                        observer.sent_late(index, rules::serve_waiting(state, &mut accounts[vector]));
                        let sent =
                            rules::sell(state, &mut accounts[vector], L::splat(asked), Shortage::Backorder, detailed);
                        observer.sold(index, asked, sent, true);
                    });
                }
                _ if point.is_special => {
                    L::compiled(
                        #[inline(always)]
                        || self.sell_and_review_special(network, index, day, demand, closed, observer),
                    );
                    let (above, rest) = self.points.split_at_mut(index);
                    report_order(point, &mut rest[0], above, detailed);
                    continue;
                }
                (false, _) => {
                    let (rows, accounts) = (&network.buyers[point.buyers.clone()], &mut buyers[point.buyers.clone()]);
                    visit.arrive(arrivals);
                    visit.serve_waiting(rows, accounts, routes);
                    visit.sell(rows, accounts, &demand[point.buyers.clone()], routes);
                    if point.follows {
                        let (levels, forecast) = (&first_levels[index], &mut forecasts[index]);
                        let elsewhere = [Elsewhere::default(); N];
                        Follower { index, states: visit.states, accounts, levels, slots, elsewhere, forecast }
                            .set_levels(network, day, visit.observer);
                    }
                    visit.review(day, has_batches[index]);
                }
            }
            report_order(point, visit.states, above, detailed);
        }
        for index in network.direct.clone() {
            let buyer = &network.buyers[index];
            if buyer.gate > 0 || buyer.backorders > 0.0 {
                special::sell_direct(
                    buyer,
                    &mut self.buyers[index],
                    &mut self.routes,
                    demand[index],
                    closed[buyer.gate],
                );
            } else {
                (0..N).for_each(|vector| load(buyer, &mut self.routes, vector, L::splat(demand[index])));
            }
        }
    }

    /// Steps 4 and 5.
    #[inline(always)]
    fn ship_and_count<O: Observer<L, N>>(
        &mut self,
        network: &Network,
        day: u32,
        lead_times: &[u32],
        closed: &[bool],
        observer: &mut O,
    ) {
        let detailed = observer.is_detailed();
        for &index in &network.walked {
            let (point, lead_time) = (&network.points[index], lead_times[index]);
            if point.is_special {
                L::compiled(
                    #[inline(always)]
                    || self.ship_special(network, index, day, lead_time, closed, observer),
                );
                continue;
            }
            let Self { points, buyers, routes, slots, .. } = self;
            let Some((states, below)) = points[index..].split_first_mut() else { break };
            // A warehouse above has loaded what it could; a supplier sends all that is ordered.
            if point.parent.is_none() {
                states.iter_mut().for_each(|state| state.loading = state.ordered_today);
            }
            states.iter().for_each(|state| observer.shipped(index, state.loading, lead_time));
            if lead_time > 0 {
                let arrivals = &mut slots[point.first_slot + ((day + lead_time) & point.slot_mask) as usize];
                arrivals.iter_mut().zip(&*states).for_each(|(due, state)| *due += state.loading);
            } else {
                let mut visit = Visit { index, point, states: &mut *states, observer: &mut *observer };
                visit.arrive(&mut each(|vector| visit.states[vector].loading));
                visit.serve_waiting(&network.buyers[point.buyers.clone()], &mut buyers[point.buyers.clone()], routes);
            }

            if !point.children.is_empty() {
                let children = &mut below[point.children.start - index - 1..point.children.end - index - 1];
                for child in children.iter_mut() {
                    states.iter_mut().zip(child).for_each(|(state, child)| rules::load_what_is_owed(state, child));
                }
                for child in children {
                    states
                        .iter_mut()
                        .zip(child)
                        .for_each(|(state, child)| rules::load_todays_order(state, child, detailed));
                }
            }

            count(point, states, buyers, lead_time, detailed);
        }
        if network.has_terms {
            L::compiled(
                #[inline(always)]
                || self.count_vehicles(network),
            );
        }
        for route in self.routes.as_flattened_mut() {
            route.shipments += std::mem::take(&mut route.sent_today).any();
        }
    }
}

/// Counts today's order, and tells the source of it.
#[inline(always)]
fn report_order<L: SimdVector, const N: usize>(
    point: &Point,
    states: &mut [PointState<L>; N],
    above: &mut [[PointState<L>; N]],
    detailed: bool,
) {
    if detailed || point.rates.per_order > 0.0 {
        states.iter_mut().for_each(|state| state.totals.orders += state.ordered_today.any());
    }
    if let Some(parent) = point.parent {
        above[parent].iter_mut().zip(&*states).for_each(|(parent, child)| parent.position -= child.ordered_today);
    }
}

/// Step 5.
#[inline(always)]
fn count<L: SimdVector, const N: usize>(
    point: &Point,
    states: &mut [PointState<L>; N],
    buyers: &mut [[BuyerState<L>; N]],
    lead_time: u32,
    detailed: bool,
) {
    if point.claims == 0 {
        states.iter_mut().for_each(|state| rules::count_stock(state, detailed));
    }
    if point.meters_transit {
        states.iter_mut().for_each(|state| rules::count_transit(state, lead_time));
    }
    if point.meters_waiting {
        buyers[point.buyers.clone()]
            .as_flattened_mut()
            .iter_mut()
            .for_each(|account| account.waiting_days += account.waiting);
    }
}

/// One stock point, in every vector.
struct Visit<'a, L, const N: usize, O> {
    index: usize,
    point: &'a Point,
    states: &'a mut [PointState<L>; N],
    observer: &'a mut O,
}

impl<L: SimdVector, const N: usize, O: Observer<L, N>> Visit<'_, L, N, O> {
    /// Steps 1 to 3 of a plain point in one loop. Working on a copy keeps its stock in registers, which
    /// the compiler will not do with memory that the other arrays might overlap.
    #[inline(always)]
    fn all_at_once(
        &mut self,
        arrivals: &mut [L; N],
        has_batches: bool,
        mut sell: impl FnMut(usize, &mut PointState<L>, &mut O),
    ) {
        for (vector, (stored, due)) in self.states.iter_mut().zip(arrivals).enumerate() {
            let mut state = *stored;
            self.observer.arrived(self.index, rules::arrive(&mut state, due));
            sell(vector, &mut state, self.observer);
            let order = rules::policy_order(&state, has_batches);
            rules::place_order(&mut state, order);
            (stored.on_hand, stored.position, stored.ordered_today) =
                (state.on_hand, state.position, state.ordered_today);
        }
    }

    #[inline(always)]
    fn arrive(&mut self, arrivals: &mut [L; N]) {
        for (state, due) in self.states.iter_mut().zip(arrivals) {
            self.observer.arrived(self.index, rules::arrive(state, due));
        }
    }

    #[inline(always)]
    fn serve_waiting(
        &mut self,
        rows: &[Buyer],
        accounts: &mut [[BuyerState<L>; N]],
        routes: &mut [[RouteState<L>; N]],
    ) {
        for (buyer, accounts) in rows.iter().zip(accounts).filter(|(buyer, _)| buyer.may_wait()) {
            for (vector, (state, account)) in self.states.iter_mut().zip(accounts).enumerate() {
                let sent = rules::serve_waiting(state, account);
                load(buyer, routes, vector, sent);
                self.observer.sent_late(self.index, sent);
            }
        }
    }

    #[inline(always)]
    fn sell(
        &mut self,
        rows: &[Buyer],
        accounts: &mut [[BuyerState<L>; N]],
        demand: &[f64],
        routes: &mut [[RouteState<L>; N]],
    ) {
        for ((buyer, accounts), &asked) in rows.iter().zip(accounts).zip(demand).filter(|(_, asked)| **asked > 0.0) {
            for (vector, (state, account)) in self.states.iter_mut().zip(accounts).enumerate() {
                let sent = rules::sell(state, account, L::splat(asked), buyer.shortage, self.observer.is_detailed());
                load(buyer, routes, vector, sent);
                self.observer.sold(self.index, asked, sent, buyer.shortage == Shortage::Backorder);
            }
        }
    }

    #[inline(always)]
    fn review(&mut self, day: u32, has_batches: bool) {
        let point = self.point;
        let reviews = day.is_multiple_of(point.review_every);
        for state in self.states.iter_mut() {
            let order =
                if reviews { rules::round_up(rules::policy_order(state, has_batches), point) } else { L::default() };
            rules::place_order(state, order);
        }
    }
}

/// Adds to the day's shipment on a customer's lane, if that lane charges by the shipment.
#[inline(always)]
fn load<L: SimdVector, const N: usize>(buyer: &Buyer, routes: &mut [[RouteState<L>; N]], vector: usize, sent: L) {
    if let Some(route) = buyer.route {
        routes[route][vector].sent_today += sent;
    }
}

/// A value for each vector. Unlike `array::from_fn`, it is sure to be compiled into its caller.
#[inline(always)]
fn each<L: SimdVector, const N: usize>(value: impl Fn(usize) -> L) -> [L; N] {
    let mut all = [L::default(); N];
    for (vector, own) in all.iter_mut().enumerate() {
        *own = value(vector);
    }
    all
}
