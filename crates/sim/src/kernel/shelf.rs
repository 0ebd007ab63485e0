//! Stock by its last day of sale. The other rules see only its sum, and the lots follow what they do to that.

use super::State;
use crate::network::{Life, Network};
use crate::simd::SimdVector;
use std::collections::VecDeque;

/// The units with one last day, in every vector.
#[derive(Clone, Copy)]
struct Lot<L, const N: usize> {
    last_day: u32,
    units: [L; N],
}

#[derive(Clone)]
pub(crate) struct Shelf<L, const N: usize> {
    /// The oldest first. Only days that some lane has stock of, so a long life costs no more than a short one.
    lots: VecDeque<Lot<L, N>>,
    /// Their sum.
    held: [L; N],
    /// From other warehouses, each with the day that it arrives and the point whose lane it is on.
    coming: Vec<(u32, usize, Lot<L, N>)>,
    /// Over the days that count: all that was scrapped, and the part of it that never arrived.
    pub wasted: [L; N],
    pub wasted_in_transit: [L; N],
}

#[inline(always)]
fn is_none<L: SimdVector, const N: usize>(units: &[L; N]) -> bool {
    let mut sum = L::default();
    for &own in units {
        sum += own;
    }
    sum.is_zero()
}

impl<L: SimdVector, const N: usize> Shelf<L, N> {
    pub fn new() -> Self {
        let none = [L::default(); N];
        Self { lots: VecDeque::new(), held: none, coming: Vec::new(), wasted: none, wasted_in_transit: none }
    }

    /// What has no date is as fresh as what arrives on day 1.
    pub fn open(&mut self, life: &Life, mut on_hand: [L; N]) {
        self.lots.clear();
        self.coming.clear();
        self.held = [L::default(); N];
        for &(last_day, ticks) in &life.lots {
            let units = on_hand.map(|left| left.lesser(L::splat(ticks)));
            on_hand.iter_mut().zip(units).for_each(|(left, units)| *left -= units);
            self.add(Lot { last_day, units });
        }
        self.add(Lot { last_day: life.days, units: on_hand });
    }

    #[inline(always)]
    fn add(&mut self, lot: Lot<L, N>) {
        if is_none(&lot.units) {
            return;
        }
        let mut place = self.lots.len();
        while place > 0 && self.lots[place - 1].last_day > lot.last_day {
            place -= 1;
        }
        for vector in 0..N {
            self.held[vector] += lot.units[vector];
        }
        if place > 0 && self.lots[place - 1].last_day == lot.last_day {
            let known = &mut self.lots[place - 1].units;
            for (known, &units) in known.iter_mut().zip(&lot.units) {
                *known += units;
            }
        } else {
            self.lots.insert(place, lot);
        }
    }

    /// Takes so many units in the order of issue, and hands each lot's part on.
    #[inline(always)]
    fn take(&mut self, life: &Life, mut wanted: [L; N], mut hand_on: impl FnMut(Lot<L, N>)) {
        let mut passed = 0;
        while passed < self.lots.len() && !is_none(&wanted) {
            let place = if life.newest_first { self.lots.len() - 1 - passed } else { passed };
            let lot = &mut self.lots[place];
            let mut part = *lot;
            for (vector, wanted) in wanted.iter_mut().enumerate() {
                part.units[vector] = lot.units[vector].lesser(*wanted);
                lot.units[vector] -= part.units[vector];
                self.held[vector] -= part.units[vector];
                *wanted -= part.units[vector];
            }
            hand_on(part);
            if is_none(&lot.units) { _ = self.lots.remove(place) } else { passed += 1 }
        }
    }
}

impl<L: SimdVector, const N: usize> State<L, N> {
    /// Takes off the lots whatever has left the stock since they were last looked at.
    #[inline(always)]
    pub(super) fn issue(&mut self, life: &Life, index: usize) {
        let mut gone = self.shelves[index].held;
        for (gone, state) in gone.iter_mut().zip(&self.points[index]) {
            *gone = (*gone - state.on_hand).greater(L::default());
        }
        self.shelves[index].take(life, gone, drop);
    }

    /// Follows an arrival. What has not come from a warehouse is fresh today.
    #[inline(always)]
    pub(super) fn shelve(&mut self, life: &Life, index: usize, day: u32) {
        let (shelf, mut nth) = (&mut self.shelves[index], 0);
        while nth < shelf.coming.len() {
            if shelf.coming[nth].0 <= day {
                let lot = shelf.coming.swap_remove(nth).2;
                shelf.add(lot);
            } else {
                nth += 1;
            }
        }
        let mut fresh = shelf.held;
        for (fresh, state) in fresh.iter_mut().zip(&self.points[index]) {
            *fresh = (state.on_hand - *fresh).greater(L::default());
        }
        shelf.add(Lot { last_day: day.saturating_add(life.days - 1), units: fresh });
    }

    /// Of what is on hand, all whose last day is before this one.
    #[inline(always)]
    pub(super) fn scrap_before(&mut self, index: usize, day: u32) {
        let shelf = &mut self.shelves[index];
        while let Some(lot) = shelf.lots.front().filter(|lot| lot.last_day < day) {
            for (vector, state) in self.points[index].iter_mut().enumerate() {
                state.on_hand -= lot.units[vector];
                state.position -= lot.units[vector];
                shelf.held[vector] -= lot.units[vector];
                shelf.wasted[vector] += lot.units[vector];
            }
            shelf.lots.pop_front();
        }
    }

    #[inline(always)]
    pub(super) fn scrap_in_transit(&mut self, network: &Network, index: usize, day: u32) {
        let shelf = &mut self.shelves[index];
        while let Some(nth) = shelf.coming.iter().position(|coming| coming.2.last_day <= day) {
            let (arrives, way, lot) = shelf.coming.swap_remove(nth);
            let slot = network.points[way].first_slot + (arrives & network.points[way].slot_mask) as usize;
            for (vector, &units) in lot.units.iter().enumerate() {
                self.slots[slot][vector] -= units;
                self.points[way][vector].in_transit -= units;
                self.points[index][vector].position -= units;
                shelf.wasted[vector] += units;
                shelf.wasted_in_transit[vector] += units;
            }
        }
    }

    /// Moves the lots of what a warehouse has loaded for this point today onto their way.
    #[inline(always)]
    pub(super) fn send_lots(&mut self, network: &Network, index: usize, arrives: u32) {
        let point = &network.points[index];
        let Some((source, life)) = point.parent.and_then(|source| Some((source, network.points[source].life()?)))
        else {
            return;
        };
        let (receiver, mut loaded) = (network.point_of[point.row], [L::default(); N]);
        for (loaded, state) in loaded.iter_mut().zip(&self.points[index]) {
            *loaded = state.loading;
        }
        let mut coming = std::mem::take(&mut self.shelves[receiver].coming);
        self.shelves[source].take(life, loaded, |lot| coming.push((arrives, index, lot)));
        self.shelves[receiver].coming = coming;
    }
}
