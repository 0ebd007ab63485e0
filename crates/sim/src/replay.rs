//! One run under levels that the caller sets at every review, as a test on real sales needs.

use crate::in_transit::InTransit;
use crate::kernel::{Levels, Observer, Review, State};
use crate::levels::ReviewLevels;
use crate::network::{Intake, Network, Resolution, TICKS};
use crate::random::Draws;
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
    mut levels: impl FnMut(usize, u32) -> Option<([ReviewLevels; REPLAYED], bool)>,
) -> Vec<Vec<[Tally; REPLAYED]>> {
    run(network, draws, span_days, &mut levels)
}

type LevelsOfReview<'a> = &'a mut dyn FnMut(usize, u32) -> Option<([ReviewLevels; REPLAYED], bool)>;

/// Not generic, so that the kernel is compiled once and with this crate's settings.
fn run<'a>(
    network: &'a Network,
    draws: &Draws,
    span_days: u32,
    levels: LevelsOfReview<'a>,
) -> Vec<Vec<[Tally; REPLAYED]>> {
    let rows = network.point_of.len();
    let mut watcher = Watcher {
        network,
        levels,
        span_days,
        day: 0,
        in_transit: network.points.iter().map(|point| InTransit::of(&point.lead_time)).collect(),
        so_far: vec![Default::default(); rows],
        spans: (0..rows).map(|_| Vec::with_capacity((network.last_day / span_days) as usize)).collect(),
    };
    let own = Levels::pack(network, &[network.valid().scenario().policies()]);
    State::<f64x4, VECTORS>::new(network).run(network, &own, draws, &mut watcher);
    watcher.spans
}

struct Watcher<'a> {
    network: &'a Network,
    levels: LevelsOfReview<'a>,
    span_days: u32,
    day: u32,
    /// By point, for those whose lead time is random.
    in_transit: Vec<Option<InTransit<VECTORS>>>,
    /// By row, up to the end of the last span, in the order of a tally's fields.
    so_far: Vec<[[f64x4; 4]; VECTORS]>,
    spans: Vec<Vec<[Tally; REPLAYED]>>,
}

impl Observer<f64x4, VECTORS> for Watcher<'_> {
    fn reviews(&mut self, point: usize, day: u32) -> Option<([Review<f64x4>; VECTORS], f64)> {
        for way in self.network.points[point].inlets.iter().map(|inlet| inlet.0).chain([point]) {
            self.in_transit[way].iter_mut().for_each(|in_transit| in_transit.review(day));
        }
        let (levels, is_whole) = (self.levels)(self.network.points[point].row, day)?;
        let none = f64x4::default();
        let mut reviews = [Review { trigger: none, top: none, daily: none, cover: none }; VECTORS];
        for (review, [a, b, c, d]) in reviews.iter_mut().zip(levels.as_chunks().0) {
            *review = Review {
                trigger: in_ticks([a.trigger, b.trigger, c.trigger, d.trigger]),
                top: in_ticks([a.top, b.top, c.top, d.top]),
                daily: in_ticks([a.daily, b.daily, c.daily, d.daily]),
                cover: in_ticks([a.cover, b.cover, c.cover, d.cover]),
            };
        }
        Some((reviews, if is_whole { TICKS } else { 1.0 }))
    }

    #[inline(always)]
    fn shipped(&mut self, to: usize, quantity: f64x4, lead_time: u32) {
        self.in_transit[to].iter_mut().for_each(|in_transit| in_transit.ship(quantity, self.day, lead_time));
    }

    #[inline(always)]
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
            let (shelf, mut tallies) =
                (state.shelves.get(self.network.point_of[point.row]), [Tally::default(); REPLAYED]);
            for (vector, before) in self.so_far[point.row].iter_mut().enumerate() {
                let (totals, accounts) = (&states[vector].totals, state.buyers[point.buyers.clone()].iter());
                let short = accounts.fold(f64x4::default(), |sum, account| sum + account[vector].short);
                let wasted = shelf.map_or(f64x4::default(), |shelf| shelf.wasted[vector]);
                let now = [short, totals.on_hand_days, totals.orders, wasted];
                let since = |field: usize, unit: f64| ((now[field] - before[field]) / f64x4::splat(unit)).to_array();
                let (short, stock_days, orders, wasted) =
                    (since(0, TICKS), since(1, TICKS), since(2, 1.0), since(3, TICKS));
                for (lane, tally) in tallies[4 * vector..][..4].iter_mut().enumerate() {
                    *tally = Tally {
                        short: short[lane],
                        stock_days: stock_days[lane],
                        orders: orders[lane],
                        wasted: wasted[lane],
                    };
                }
                *before = now;
            }
            self.spans[point.row].push(tallies);
        }
    }
}

#[inline(always)]
fn in_ticks([a, b, c, d]: [f64; 4]) -> f64x4 {
    let full = Resolution::FULL;
    f64x4::from([full.ticks(a), full.ticks(b), full.ticks(c), full.ticks(d)])
}
