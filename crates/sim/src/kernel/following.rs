//! The levels of a stock point that follows the forecast, set afresh before each review.

use super::Observer;
use super::state::{BuyerState, Levels, PointState};
use crate::network::{Following, LevelChange, Network, Point, Resolution, ReviewForecast};
use crate::simd::SimdVector;

/// Of the quantity that levels are rounded to. It makes halves round the same way whatever the stock.
const TIE_BREAK: f64 = 1e-4;

/// What one review goes by, in ticks.
#[derive(Clone, Copy)]
pub(crate) struct Review<L> {
    pub trigger: L,
    pub top: L,
    /// The sales expected on each day until the order arrives.
    pub daily: L,
    /// The sales expected over the days that the levels cover.
    pub cover: L,
}

/// A level of day 0 as it stands at a later review, before rounding. `safety` multiplies its safety stock.
#[inline(always)]
fn scaled<L: SimdVector>(level: L, [today, then]: [f64; 2], safety: f64, Resolution(ticks): Resolution) -> L {
    L::splat(then * ticks) + (level - L::splat(today * ticks)).times(safety)
}

impl Following {
    /// What becomes of the policy's reorder point at the review of a day, in units.
    pub(crate) fn trigger_on(&self, day: u32, trigger: f64, resolution: Resolution) -> f64 {
        match self.on(day).levels {
            LevelChange::Scaled(safety) => {
                let covers = [self.first_cover, self.on(day).cover];
                scaled(resolution.ticks(trigger), covers, safety, resolution) / resolution.0
            }
            LevelChange::Planned { levels, remainder, basis, kept } => {
                levels[0] + remainder + kept * (trigger - basis[0])
            }
        }
    }

    /// The policy's levels as they stand at a review.
    #[inline(always)]
    fn review<L: SimdVector>(
        &self,
        now: &ReviewForecast,
        own: Levels<L>,
        grain: f64,
        resolution: Resolution,
    ) -> Review<L> {
        let ticks = |units: f64| L::splat(resolution.ticks(units));
        let (trigger, top) = match now.levels {
            LevelChange::Scaled(safety) => {
                let moved = scaled(own.trigger, [self.first_cover, now.cover], safety, resolution);
                let shift = nearest(moved - own.trigger, grain);
                (own.trigger + shift, own.top + shift)
            }
            LevelChange::Planned { levels, basis, kept, .. } => {
                let trigger = ticks(levels[0]) + (own.trigger - ticks(basis[0])).times(kept);
                (trigger, trigger.greater(ticks(levels[1]) + (own.top - ticks(basis[1])).times(kept)))
            }
        };
        Review {
            trigger: trigger + ticks(now.expiring),
            top: top + ticks(now.expiring),
            daily: L::splat(now.daily * resolution.0),
            cover: L::splat((now.cover + now.expiring) * resolution.0),
        }
    }
}

/// The nearest multiple of `grain`, on either side of 0.
#[inline(always)]
fn nearest<L: SimdVector>(quantity: L, grain: f64) -> L {
    let no_fraction = L::splat(1.5 * L::NO_FRACTION);
    ((quantity / L::splat(grain) + no_fraction) - no_fraction).times(grain)
}

/// What a review may expect down one point's lane so many days ahead.
#[inline(always)]
fn arriving<L: SimdVector, const N: usize>(
    slots: &[[L; N]],
    observer: &impl Observer<L, N>,
    (index, point): (usize, &Point),
    vector: usize,
    day: u32,
    ahead: u32,
) -> L {
    match observer.expected_arrival(index, vector, ahead) {
        Some(expected) => expected,
        None if ahead <= point.slot_mask => {
            slots[point.first_slot + ((day + ahead) & point.slot_mask) as usize][vector]
        }
        None => L::default(),
    }
}

/// The goods that serve a stock point's customers, and that its own state does not show.
#[derive(Clone, Copy, Default)]
pub(super) struct Elsewhere<L> {
    /// What its inlets are still owed, and what its stores have or are being sent.
    pub free: L,
    /// That of its stores.
    pub position: L,
}

/// One stock point's part of a run's state.
pub(super) struct Follower<'a, L, const N: usize> {
    pub index: usize,
    pub states: &'a mut [PointState<L>; N],
    pub accounts: &'a [[BuyerState<L>; N]],
    /// Of day 0.
    pub levels: &'a [Levels<L>; N],
    /// Of all points.
    pub slots: &'a [[L; N]],
    pub elsewhere: [Elsewhere<L>; N],
    /// Where it leaves the demand that its levels cover, for a delivery that is topped up.
    pub forecast: &'a mut f64,
}

impl<L: SimdVector, const N: usize> Follower<'_, L, N> {
    /// A sale that is lost before the order can arrive needs no stock, so the levels fall by what is foreseen of that.
    pub fn set_levels(self, network: &Network, day: u32, observer: &mut impl Observer<L, N>) {
        L::compiled(
            #[inline(always)]
            || self.review(network, day, observer),
        );
    }

    #[inline(always)]
    fn review(self, network: &Network, day: u32, observer: &mut impl Observer<L, N>) {
        let resolution = network.resolution;
        let point = &network.points[self.index];
        let Some(following) = network.following[self.index].as_ref().filter(|_| point.reviews_on(day)) else {
            return;
        };
        let (now, given) = (following.on(day), observer.reviews(self.index, day));
        let grain = given.as_ref().map_or(point.grain, |given| given.1);
        let remainder = match now.levels {
            _ if given.is_some() => TIE_BREAK * grain,
            LevelChange::Planned { remainder, .. } => TIE_BREAK * grain + remainder * resolution.0,
            LevelChange::Scaled(_) => 0.0,
        };
        let is_planned = given.is_some() || matches!(now.levels, LevelChange::Planned { .. });
        let is_usual = given.is_some() || (now.daily, now.cover) == (now.usual_daily, now.usual_cover);
        *self.forecast = now.cover / (1.0 + now.stretch).max(1e-9);
        for (vector, state) in self.states.iter_mut().enumerate() {
            let Review { trigger, top, daily, cover } = match &given {
                Some((reviews, _)) => {
                    let Review { trigger, top, daily, cover } = reviews[vector];
                    let more = nearest(cover.times(now.stretch), grain);
                    // The first lane's forecast stands for all, since some go by none.
                    *self.forecast = reviews[0].cover.lane(0) / resolution.0;
                    Review { trigger: trigger + more, top: top + more, daily, cover: cover + more }
                }
                None => following.review(now, self.levels[vector], grain, resolution),
            };
            let (usual_daily, usual_cover) = match is_usual {
                true => (daily, cover),
                false => (
                    L::splat(now.usual_daily * resolution.0),
                    L::splat((now.usual_cover + now.expiring) * resolution.0),
                ),
            };
            let waiting = self.accounts.iter().fold(L::default(), |sum, accounts| sum + accounts[vector].waiting);
            let mut losses = [L::default(); 2];
            for (lost, daily) in losses.iter_mut().zip([daily, usual_daily]).take(2 - usize::from(is_usual)) {
                let mut free = state.on_hand + state.due + self.elsewhere[vector].free - waiting;
                for ahead in 1..=following.days_exposed {
                    free += arriving(self.slots, observer, (self.index, point), vector, day, ahead);
                    for &(inlet, _) in &point.inlets {
                        free += arriving(self.slots, observer, (inlet, &network.points[inlet]), vector, day, ahead);
                    }
                    let sold = daily.lesser(free.greater(L::default()));
                    (free, *lost) = (free - sold, *lost + daily - sold);
                }
            }
            // Nor does a lost sale need safety stock. That falls as the root of what is left at first, as for a count,
            // and in proportion at last, where the level itself is what is unsure. The share that is lost is that of
            // the usual demand, or more demand could lower an order.
            let fall = |lost: L, usually_lost: L, safety: L| {
                let share = usually_lost / usual_cover.greater(usually_lost).greater(L::splat(1.0));
                lost + safety * share * share
            };
            let (safety, exposed) = (trigger - cover + L::splat(remainder), f64::from(following.days_exposed));
            // Empty shelves lose the most, and no stock can call for a larger order than they do.
            let when_empty = fall(daily.times(exposed), usual_daily.times(exposed), safety);
            let in_time =
                state.position + self.elsewhere[vector].position - L::splat(resolution.ticks(now.still_to_come));
            let fall = fall(losses[0], losses[usize::from(!is_usual)], safety.lesser(L::default()))
                .greater(when_empty - in_time.greater(L::default()));
            // A level that fell to nothing on empty shelves would keep them empty for good, so one unit of it stays.
            let most = if is_planned {
                trigger.lesser(top - L::splat(grain)).greater(L::default())
            } else {
                L::splat(f32::MAX.into())
            };
            let fall = (fall - L::splat(remainder)).lesser(most);
            // Late open orders are in the position, but count only as far as they can be used. All is rounded at once,
            // so that whole units stay whole.
            let change =
                L::splat(resolution.ticks(now.late)) - nearest(fall + L::splat(now.usable * resolution.0), grain);
            (state.trigger, state.top) = (trigger + change, top + change);
        }
    }
}
