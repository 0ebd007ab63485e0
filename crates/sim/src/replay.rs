//! One run under levels that the caller sets at every review, as a test on real sales needs.

use crate::in_transit::InTransit;
use crate::kernel::{Levels, Observer, Review, State};
use crate::levels::ReviewLevels;
use crate::network::{Intake, Network, Resolution, TICKS};
use crate::random::Draws;
use crate::simd::SimdVector;
use wide::f64x4;

/// How many sets of levels a replay tries at once.
pub const REPLAYED: usize = 16;
const VECTORS: usize = REPLAYED / 4;

/// What one stock point did over some days.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tally {
    /// Units that its customers did not get when they asked.
    pub short: f64,
    /// The units on hand, summed over the nights.
    pub stock_days: f64,
    /// Those that it placed.
    pub orders: f64,
    /// Units that were scrapped.
    pub wasted: f64,
}

/// `levels` is asked with a row of `stock` and a day, for each review of a row that follows the forecast, and also
/// tells whether the row deals in whole units; `None` leaves it its own levels. The answer is by row and by span of
/// `span_days`. The network must have no warm-up.
pub fn replay(
    network: &Network,
    draws: &Draws,
    span_days: u32,
    levels: impl FnMut(usize, u32) -> Option<([ReviewLevels; REPLAYED], bool)>,
) -> Vec<Vec<[Tally; REPLAYED]>> {
    let rows = network.point_of.len();
    let mut watcher = Watcher {
        network,
        levels,
        span_days,
        day: 0,
        in_transit: network.points.iter().map(|point| InTransit::of(&point.lead_time)).collect(),
        so_far: vec![Default::default(); rows],
        spans: vec![Vec::new(); rows],
    };
    let own = Levels::pack(network, &[network.valid().scenario().policies()]);
    State::<f64x4, VECTORS>::new(network).run(network, &own, draws, &mut watcher);
    watcher.spans
}

struct Watcher<'a, F> {
    network: &'a Network,
    levels: F,
    span_days: u32,
    day: u32,
    /// By point, for those whose lead time is random.
    in_transit: Vec<Option<InTransit<VECTORS>>>,
    /// By row, up to the end of the last span.
    so_far: Vec<[Tally; REPLAYED]>,
    spans: Vec<Vec<[Tally; REPLAYED]>>,
}

impl<F: FnMut(usize, u32) -> Option<([ReviewLevels; REPLAYED], bool)>> Observer<f64x4, VECTORS> for Watcher<'_, F> {
    fn reviews(&mut self, point: usize, day: u32) -> Option<([Review<f64x4>; VECTORS], f64)> {
        for way in self.network.points[point].inlets.iter().map(|inlet| inlet.0).chain([point]) {
            self.in_transit[way].iter_mut().for_each(|in_transit| in_transit.review(day));
        }
        let (levels, is_whole) = (self.levels)(self.network.points[point].row, day)?;
        let reviews = std::array::from_fn(|vector| {
            let lanes = |part: fn(&ReviewLevels) -> f64| {
                f64x4::from_fn(|lane| Resolution::FULL.ticks(part(&levels[4 * vector + lane])))
            };
            Review {
                trigger: lanes(|own| own.trigger),
                top: lanes(|own| own.top),
                daily: lanes(|own| own.daily),
                cover: lanes(|own| own.cover),
            }
        });
        Some((reviews, if is_whole { TICKS } else { 1.0 }))
    }

    fn shipped(&mut self, to: usize, quantity: f64x4, lead_time: u32) {
        self.in_transit[to].iter_mut().for_each(|in_transit| in_transit.ship(quantity, self.day, lead_time));
    }

    fn expected_arrival(&self, point: usize, vector: usize, ahead: u32) -> Option<f64x4> {
        self.in_transit[point].as_ref().map(|in_transit| in_transit.expected(vector, ahead))
    }

    fn day_ended(&mut self, state: &State<f64x4, VECTORS>) {
        let day = self.day;
        self.day += 1;
        if day == 0 || !day.is_multiple_of(self.span_days) {
            return;
        }
        for (point, states) in self.network.points.iter().zip(&state.points) {
            if matches!(point.intake, Intake::Inlet | Intake::Claim) {
                continue;
            }
            let so_far = &mut self.so_far[point.row];
            self.spans[point.row].push(std::array::from_fn(|candidate| {
                let (vector, lane) = (candidate / 4, candidate % 4);
                let accounts = state.buyers[point.buyers.clone()].iter();
                let now = Tally {
                    short: accounts.fold(0.0, |sum, account| sum + account[vector].short.lane(lane)),
                    stock_days: states[vector].totals.on_hand_days.lane(lane),
                    orders: states[vector].totals.orders.lane(lane),
                    wasted: state
                        .shelves
                        .get(self.network.point_of[point.row])
                        .map_or(0.0, |shelf| shelf.wasted[vector].lane(lane)),
                };
                let before = std::mem::replace(&mut so_far[candidate], now);
                Tally {
                    short: (now.short - before.short) / TICKS,
                    stock_days: (now.stock_days - before.stock_days) / TICKS,
                    orders: now.orders - before.orders,
                    wasted: (now.wasted - before.wasted) / TICKS,
                }
            }));
        }
    }
}
