//! The levels of a stock point that follows the forecast, set afresh before each review.

use super::Observer;
use super::state::{BuyerState, Levels, PointState};
use crate::network::{Network, Outlook, Resolution};
use crate::simd::SimdVector;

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

/// A level of day 0 as it stands at a later review, before rounding.
#[inline(always)]
pub(crate) fn moved<L: SimdVector>(level: L, today: &Outlook, then: &Outlook, Resolution(ticks): Resolution) -> L {
    L::splat(then.cover * ticks) + (level - L::splat(today.cover * ticks)).times(then.safety)
}

/// The nearest multiple of `grain`, on either side of 0.
#[inline(always)]
fn nearest<L: SimdVector>(quantity: L, grain: f64) -> L {
    let no_fraction = L::splat(1.5 * L::NO_FRACTION);
    ((quantity / L::splat(grain) + no_fraction) - no_fraction).times(grain)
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
        let (today, now) = (&following.usual, following.on(day));
        let (reviews, grain) = observer
            .reviews(self.index, day)
            .map(|(reviews, grain)| {
                let stretched = |Review { trigger, top, daily, cover }: Review<L>| {
                    let more = nearest(cover.times(now.stretch), grain);
                    Review { trigger: trigger + more, top: top + more, daily, cover: cover + more }
                };
                (reviews.map(stretched), grain)
            })
            .unwrap_or_else(|| {
                let reviews = self.levels.map(|Levels { trigger, top, .. }| {
                    let shift = nearest(moved(trigger, today, now, resolution) - trigger, point.grain)
                        + L::splat(resolution.ticks(now.set_aside));
                    Review {
                        trigger: trigger + shift,
                        top: top + shift,
                        daily: L::splat(now.daily * resolution.0),
                        cover: L::splat((now.cover + now.set_aside) * resolution.0),
                    }
                });
                (reviews, point.grain)
            });
        for (vector, (state, Review { trigger, top, daily, cover })) in self.states.iter_mut().zip(reviews).enumerate()
        {
            let waiting = self.accounts.iter().fold(L::default(), |sum, accounts| sum + accounts[vector].waiting);
            let (mut free, mut lost) = (state.on_hand + state.due - waiting, L::default());
            for ahead in 1..=following.days_exposed {
                if ahead <= point.slot_mask {
                    free += self.slots[point.first_slot + ((day + ahead) & point.slot_mask) as usize][vector];
                }
                let sold = daily.lesser(free.greater(L::default()));
                (free, lost) = (free - sold, lost + daily - sold);
            }
            // Nor does it need safety stock. That falls as the root of what is left at first, as for a count, and in
            // proportion at last, where the level itself is what is unsure.
            let fall = |lost: L, safety: L| {
                let share = lost / cover.greater(lost).greater(L::splat(1.0));
                lost + safety * share * share
            };
            // Empty shelves lose the most, and no stock can call for a larger order than they do.
            let when_empty = fall(daily.times(following.days_exposed.into()), trigger - cover);
            let fall = fall(lost, (trigger - cover).lesser(L::default()));
            let lost = nearest(fall.greater(when_empty - state.position.greater(L::default())), grain);
            state.trigger = trigger - lost;
            state.top = top - lost;
            state.batch = (top - trigger).greater(L::splat(1.0)).where_lt(L::default(), state.batch);
        }
    }
}
