//! Everything that changes during a run. Quantities are in ticks.

use super::shelf::Shelf;
use crate::network::{Intake, Network, Point};
use crate::random::Draws;
use crate::simd::SimdVector;
use echelon_model::{Policy, Shortage};

/// One point's policy in each lane.
#[derive(Clone, Copy, Default)]
pub(crate) struct Levels<L> {
    pub trigger: L,
    pub top: L,
    /// The order quantity in a lane whose policy has one, else 0. So each lane has its own kind of policy.
    pub batch: L,
}

impl<L: SimdVector> Levels<L> {
    /// By point and vector. Spare lanes repeat the last candidate.
    pub fn pack<const N: usize>(network: &Network, candidates: &[impl AsRef<[Policy]>]) -> Vec<[Self; N]> {
        let ticks = |units: f64| network.resolution.ticks(units);
        let of_point = |point: &Point| {
            std::array::from_fn(|vector| {
                let policy =
                    |lane: usize| candidates[(vector * L::WIDTH + lane).min(candidates.len() - 1)].as_ref()[point.row];
                Levels {
                    trigger: L::from_fn(|lane| ticks(policy(lane).trigger())),
                    top: L::from_fn(|lane| ticks(policy(lane).top_level())),
                    batch: L::from_fn(|lane| match policy(lane) {
                        fixed @ Policy::FixedQuantity { .. } => {
                            (ticks(fixed.top_level()) - ticks(fixed.trigger())).max(1.0)
                        }
                        Policy::MinMax { .. } | Policy::BaseStock { .. } => 0.0,
                    }),
                }
            })
        };
        network.points.iter().map(of_point).collect()
    }
}

/// What a claim touches every day lies together, from `on_hand` to the first three totals.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct PointState<L> {
    pub batch: L,
    pub trigger: L,
    pub top: L,
    /// Today's shipment to the point.
    pub loading: L,
    pub in_transit: L,
    pub on_hand: L,
    /// What the point's source still owes it.
    pub due: L,
    pub ordered_today: L,
    pub position: L,
    pub totals: PointTotals<L>,
}

/// Sums over the days that count. Flows that follow from these by conservation are not summed.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct PointTotals<L> {
    pub orders: L,
    /// Of this point's own orders, what its source did not send the same day.
    pub short: L,
    pub short_orders: L,
    pub on_hand_days: L,
    pub peak: L,
    pub transit_days: L,
    pub shipments: L,
    pub on_hand_at_start: L,
    pub due_at_start: L,
    position_at_start: L,
    /// Set when the run ends.
    pub ordered: L,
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
    pub sent_today: L,
    pub shipments: L,
}

pub(crate) struct State<L, const N: usize> {
    pub points: Vec<[PointState<L>; N]>,
    pub buyers: Vec<[BuyerState<L>; N]>,
    pub routes: Vec<[RouteState<L>; N]>,
    /// Goods in transit, in a ring of days for each point.
    pub slots: Vec<[L; N]>,
    /// By point, whether any lane orders in batches. Where none does, a division is saved.
    pub has_batches: Vec<bool>,
    /// By point, the levels of day 0. Empty unless some point follows the forecast.
    pub first_levels: Vec<[Levels<L>; N]>,
    /// Likewise, the units that the levels of its last review had to cover.
    pub forecasts: Vec<f64>,
    /// By point, and empty unless the network has terms. Discounts are in money times ticks to a unit.
    pub shelves: Vec<Shelf<L, N>>,
    pub discounts: Vec<[L; N]>,
    /// By delivery, over the days that count.
    pub vehicles: Vec<[L; N]>,
    /// What is left today of each daily limit.
    pub room: Vec<[L; N]>,
}

impl<L: SimdVector, const N: usize> State<L, N> {
    pub fn new(network: &Network) -> Self {
        let with_terms = if network.has_terms { network.points.len() } else { 0 };
        Self {
            shelves: vec![Shelf::new(); with_terms],
            discounts: vec![[L::default(); N]; with_terms],
            vehicles: vec![[L::default(); N]; network.deliveries.len()],
            room: vec![[L::default(); N]; network.daily_limits.len()],
            points: vec![[PointState::default(); N]; network.points.len()],
            buyers: vec![[BuyerState::default(); N]; network.buyers.len()],
            routes: vec![[RouteState::default(); N]; network.routes.len()],
            slots: vec![[L::default(); N]; network.slots],
            has_batches: Vec::new(),
            first_levels: Vec::new(),
            forecasts: vec![0.0; network.following.len()],
        }
    }

    pub(super) fn open(&mut self, network: &Network, levels: &[[Levels<L>; N]]) {
        let has_batch = |levels: &Levels<L>| (0..L::WIDTH).any(|lane| levels.batch.lane(lane) > 0.0);
        self.has_batches.clear();
        self.has_batches.extend(levels.iter().map(|levels| levels.iter().any(has_batch)));
        for ((states, point), levels) in self.points.iter_mut().zip(&network.points).zip(levels) {
            for (state, &Levels { trigger, top, batch }) in states.iter_mut().zip(levels) {
                let on_hand = point.opening.map_or(top.greater(L::default()), L::splat);
                let trigger = if point.intake == Intake::Inlet { L::default() } else { trigger };
                *state = PointState { batch, trigger, top, on_hand, position: on_hand, ..PointState::default() };
            }
        }
        self.buyers.as_flattened_mut().fill(BuyerState::default());
        self.slots.as_flattened_mut().fill(L::default());
        self.first_levels.clear();
        self.first_levels.extend(&levels[..network.following.len()]);
        for ((shelf, point), states) in self.shelves.iter_mut().zip(&network.points).zip(&self.points) {
            point.life().into_iter().for_each(|life| shelf.open(life, states.map(|state| state.on_hand)));
        }
        self.take_over_commitments(network);
        self.start_counting();
    }

    /// Open orders and backorders are in the position from day 0.
    fn take_over_commitments(&mut self, network: &Network) {
        for &(index, day, quantity) in &network.open_orders {
            let (point, quantity) = (&network.points[index], L::splat(quantity));
            for state in &mut self.points[index] {
                state.position += quantity;
                state.in_transit += quantity;
            }
            if day <= network.last_day {
                self.slots[point.first_slot + (day & point.slot_mask) as usize]
                    .iter_mut()
                    .for_each(|due| *due += quantity);
            }
        }
        for &(point, buyer) in &network.backordered {
            let owed = L::splat(network.buyers[buyer].backorders);
            self.buyers[buyer].iter_mut().for_each(|account| account.waiting = owed);
            self.points[point].iter_mut().for_each(|state| state.position -= owed);
        }
        for buyer in network.direct.clone() {
            let owed = L::splat(network.buyers[buyer].backorders);
            self.buyers[buyer].iter_mut().for_each(|account| account.waiting = owed);
        }
    }

    /// A point has ordered what its position gained, plus all that was taken from it.
    pub(super) fn close(&mut self, network: &Network, draws: &Draws) {
        for (index, point) in network.points.iter().enumerate().rev() {
            for vector in 0..N {
                let state = &self.points[index][vector];
                let mut ordered = state.position - state.totals.position_at_start;
                self.shelves.get(index).into_iter().for_each(|shelf| ordered += shelf.wasted[vector]);
                for buyer in point.buyers.clone() {
                    ordered += L::splat(draws.asked[buyer].0);
                    if network.buyers[buyer].shortage != Shortage::Backorder {
                        ordered -= self.buyers[buyer][vector].short;
                    }
                }
                point.children.clone().for_each(|child| ordered += self.points[child][vector].totals.ordered);
                // Past nine billion units sums are rounded, which must not leave less ordered than was short.
                self.points[index][vector].totals.ordered = ordered.greater(state.totals.short);
            }
        }
    }

    /// Day 0 has orders and shipments, but nothing is held through it, and nobody waits through it.
    pub(super) fn forget_opening_night(&mut self) {
        for PointState { totals, .. } in self.points.as_flattened_mut() {
            (totals.on_hand_days, totals.peak, totals.transit_days) = Default::default();
        }
        self.buyers.as_flattened_mut().iter_mut().for_each(|account| account.waiting_days = L::default());
    }

    pub(super) fn start_counting(&mut self) {
        for state in self.points.as_flattened_mut() {
            state.totals = PointTotals {
                on_hand_at_start: state.on_hand,
                due_at_start: state.due,
                position_at_start: state.position,
                ..Default::default()
            };
        }
        for state in self.buyers.as_flattened_mut() {
            *state = BuyerState { waiting: state.waiting, waiting_at_start: state.waiting, ..Default::default() };
        }
        self.routes.as_flattened_mut().fill(RouteState::default());
        self.shelves
            .iter_mut()
            .for_each(|shelf| (shelf.wasted, shelf.wasted_in_transit) = ([L::default(); N], [L::default(); N]));
        [&mut self.discounts, &mut self.vehicles].into_iter().for_each(|sums| sums.fill([L::default(); N]));
    }
}
