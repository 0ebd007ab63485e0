//! Orders under a cap, an express lane or a supplier's minimum, and what a shared delivery takes.

use super::{State, rules};
use crate::network::{Intake, Network, Point, Terms};
use crate::random::open_way;
use crate::simd::SimdVector;
use crate::{DeliveryLine, top_up};

/// Whether an order of today would go down this point's lane: its stock point reviews, and of several lanes it is a
/// usual one that no backup stands in for, or the backup that does.
#[inline(always)]
fn takes_orders(network: &Network, index: usize, day: u32, closed: &[bool]) -> bool {
    let stock = &network.points[network.point_of[network.points[index].row]];
    let mut usual = stock.inlets.iter().filter(|inlet| inlet.1 > 0.0);
    let is_closed = |way: usize| closed[network.points[way].gate];
    stock.reviews_on(day)
        && (stock.inlets.is_empty() || usual.any(|inlet| open_way(inlet.0, &stock.inlets, is_closed) == index))
}

impl<L: SimdVector, const N: usize> State<L, N> {
    /// Step 3. Returns what is ordered by express, which is in the position but not yet among today's orders.
    #[inline(always)]
    pub(super) fn review_on_terms(&mut self, network: &Network, index: usize, terms: &Terms, day: u32) -> [L; N] {
        let (point, mut by_express) = (&network.points[index], [L::default(); N]);
        if !point.reviews_on(day) {
            self.points[index].iter_mut().for_each(|state| state.ordered_today = L::default());
            return by_express;
        }
        let lift = L::splat(terms.lifts.get(day as usize).copied().unwrap_or(0.0));
        for (vector, by_express) in by_express.iter_mut().enumerate() {
            if let Some(express) = &terms.express {
                let soon_free = self.soon_free(network, index, vector, day, express.lead_days[day as usize]);
                let lacking = L::splat(express.level) - soon_free;
                *by_express = rules::round_up(lacking.greater(L::default()), point);
            }
            let state = &mut self.points[index][vector];
            state.position += *by_express - lift;
            let order = rules::round_up(rules::policy_order(state, self.has_batches[index]), point);
            state.position += lift;
            rules::place_order(
                state,
                terms.cap.map_or(
                    order,
                    #[inline(always)]
                    |cap| order.lesser(L::splat(cap)),
                ),
            );
        }
        by_express
    }

    /// On hand, less what is owed, plus what is due within so many days.
    #[inline(always)]
    fn soon_free(&self, network: &Network, index: usize, vector: usize, day: u32, days: u32) -> L {
        let (point, mut free) = (&network.points[index], self.points[index][vector].on_hand);
        for buyer in point.buyers.clone() {
            free -= self.buyers[buyer][vector].waiting;
        }
        for child in point.children.clone() {
            free -= self.points[child][vector].due + self.points[child][vector].ordered_today;
        }
        for way in point.inlets.iter().map(|inlet| inlet.0).chain([index]) {
            let Point { first_slot, slot_mask, .. } = network.points[way];
            for ahead in 1..=days.min(slot_mask) {
                free += self.slots[first_slot + ((day + ahead) & slot_mask) as usize][vector];
            }
            // Or an express order that its source still owes would be placed again every day.
            if point.terms.as_ref().and_then(|terms| terms.express.as_ref()).is_some_and(|express| express.inlet == way)
            {
                free += self.points[way][vector].due;
            }
        }
        free
    }

    /// Between steps 3 and 4. Levels that were planned from sales are topped up as today's list is. Others have no
    /// forecast to go by, so an order under the minimum gets more days' demand of all that is reviewed today.
    #[inline(always)]
    pub(super) fn meet_minimums(&mut self, network: &Network, day: u32, closed: &[bool]) {
        for (row, delivery) in network.deliveries.iter().enumerate() {
            if delivery.planned.iter().any(|line| takes_orders(network, line.0, day, closed)) {
                (0..N).for_each(|vector| self.top_up_planned(network, row, day, closed, vector));
            }
            let open = || delivery.members.iter().filter(|member| takes_orders(network, member.point, day, closed));
            for vector in 0..N {
                let mut value = L::default();
                for member in open() {
                    value += self.points[member.point][vector].ordered_today.times(member.value);
                }
                let mut gap = (L::splat(delivery.min_value * (1.0 - 1e-9)) - value).where_lt(L::default(), value);
                let mut rest: f64 = open().map(|member| member.daily_value).sum();
                let last = open().next_back().map(|member| member.point);
                for member in open() {
                    let (point, ordered) =
                        (&network.points[member.point], self.points[member.point][vector].ordered_today);
                    let wanted = gap.greater(L::default()).times((member.daily_value / rest).min(1.0) / member.value);
                    // All but the last round down to whole packs, so that the minimum is passed by one pack at most.
                    let step = point.pack_size.unwrap_or(point.grain);
                    let steps = (wanted / L::splat(step)
                        + L::splat(if Some(member.point) == last { 1.0 - 1e-6 } else { 1e-6 }))
                    .whole();
                    let more = rules::round_up(ordered + rules::in_ticks(steps.times(step), point), point) - ordered;
                    // One source's share of an order may be under the least order, and stays so unless it must grow.
                    let more = more.where_lt(L::default(), steps);
                    (gap, rest) = (gap - more.times(member.value), rest - member.daily_value);
                    self.add_to_order(member.point, vector, more);
                    if point.intake == Intake::Inlet {
                        self.add_to_order(network.point_of[point.row], vector, more);
                    }
                }
            }
        }
    }

    /// Which line is needed soonest differs from lane to lane, so this takes them one at a time.
    #[inline(never)]
    fn top_up_planned(&mut self, network: &Network, delivery: usize, day: u32, closed: &[bool], vector: usize) {
        let (planned, ticks) = (&network.deliveries[delivery].planned, network.resolution.0);
        let stock_point = |point: usize| network.point_of[network.points[point].row];
        let of_lane = |lane: usize| {
            let line = |&(point, terms): &(usize, DeliveryLine)| {
                let quantity = self.points[point][vector].ordered_today.lane(lane) / ticks;
                DeliveryLine {
                    quantity,
                    position: self.points[stock_point(point)][vector].position.lane(lane) / ticks - quantity,
                    forecast: self.forecasts[stock_point(point)],
                    may_grow: takes_orders(network, point, day, closed),
                    ..terms
                }
            };
            let mut lines: Vec<DeliveryLine> = planned.iter().map(line).collect();
            top_up(&network.valid().scenario().deliveries[delivery], &mut lines);
            lines
        };
        let lanes: Vec<_> = (0..L::WIDTH).map(of_lane).collect();
        for (line, &(point, _)) in planned.iter().enumerate() {
            let wanted = L::from_fn(|lane| network.resolution.ticks(lanes[lane][line].quantity));
            let more = (wanted - self.points[point][vector].ordered_today).greater(L::default());
            self.add_to_order(point, vector, more);
            if stock_point(point) != point {
                self.add_to_order(stock_point(point), vector, more);
            }
        }
    }

    #[inline(always)]
    fn add_to_order(&mut self, index: usize, vector: usize, more: L) {
        let state = &mut self.points[index][vector];
        state.totals.orders += (state.ordered_today + more).any() - state.ordered_today.any();
        state.ordered_today += more;
        state.position += more;
    }

    /// After step 4.
    #[inline(always)]
    pub(super) fn count_vehicles(&mut self, network: &Network) {
        for (delivery, vehicles) in network.deliveries.iter().zip(&mut self.vehicles) {
            for (vector, vehicles) in vehicles.iter_mut().enumerate() {
                let (mut units, mut load) = (L::default(), L::default());
                for &(point, share) in &delivery.points {
                    units += self.points[point][vector].loading;
                    load += self.points[point][vector].loading.times(share);
                }
                for &(route, share) in &delivery.routes {
                    units += self.routes[route][vector].sent_today;
                    load += self.routes[route][vector].sent_today.times(share);
                }
                *vehicles += (load + L::splat(1.0 - 1e-6)).whole().greater(units.any());
            }
        }
    }

    /// A supplier with a daily limit sends its older debts before anybody's orders of today. Until it loads, each
    /// point's `loading` holds the room that is kept for it.
    #[inline(always)]
    pub(super) fn reserve_room_for_debts(&mut self, network: &Network, closed: &[bool]) {
        for (room, limit) in self.room.iter_mut().zip(&network.daily_limits) {
            *room = [L::splat(limit.ticks); N];
            for &index in limit.points.iter().filter(|&&index| !closed[network.points[index].gate]) {
                for (room, state) in room.iter_mut().zip(&mut self.points[index]) {
                    state.loading = state.due.lesser(*room);
                    *room -= state.loading;
                }
            }
        }
    }

    /// A supplier's part of step 4, as far as its day's limit goes.
    #[inline(always)]
    pub(super) fn load_on_terms(&mut self, index: usize, terms: &Terms, is_closed: bool, detailed: bool) {
        for (vector, state) in self.points[index].iter_mut().enumerate() {
            for &(least, discount) in &terms.discounts {
                self.discounts[index][vector] +=
                    state.ordered_today.times(discount).where_le(L::splat(least), state.ordered_today);
            }
            let mut unlimited = L::splat(f64::MAX);
            let room = terms.limit.map_or(&mut unlimited, |limit| &mut self.room[limit][vector]);
            if terms.limit.is_some() && !is_closed {
                *room += state.loading;
            }
            rules::load_up_to(state, if is_closed { L::default() } else { *room }, detailed);
            *room -= state.loading;
        }
    }
}
