//! What happens to stock in each step, as arithmetic without a branch on any quantity.

use super::state::{BuyerState, PointState};
use crate::network::Point;
use crate::simd::SimdVector;
use echelon_model::Shortage;

/// Returns what arrived.
#[inline(always)]
pub fn arrive<L: SimdVector>(state: &mut PointState<L>, due: &mut L) -> L {
    let arrived = std::mem::take(due);
    state.on_hand += arrived;
    arrived
}

/// Returns what is sent.
#[inline(always)]
pub fn serve_waiting<L: SimdVector>(state: &mut PointState<L>, account: &mut BuyerState<L>) -> L {
    let sent = state.on_hand.lesser(account.waiting);
    state.on_hand -= sent;
    account.waiting -= sent;
    sent
}

/// Answers one of today's customer orders, and returns what is sent.
#[inline(always)]
pub fn sell<L: SimdVector>(
    state: &mut PointState<L>,
    account: &mut BuyerState<L>,
    asked: L,
    shortage: Shortage,
    detailed: bool,
) -> L {
    let sent = if shortage == Shortage::LoseOrder {
        asked.where_le(asked, state.on_hand)
    } else {
        state.on_hand.lesser(asked)
    };
    let short = asked - sent;
    state.on_hand -= sent;
    account.short += short;
    if detailed {
        account.short_orders += short.any();
    }
    if shortage == Shortage::Backorder {
        account.waiting += short;
        state.position -= asked;
    } else {
        state.position -= sent;
    }
    sent
}

/// What the policy orders at the present position.
#[inline(always)]
pub fn policy_order<L: SimdVector>(state: &PointState<L>, has_batches: bool) -> L {
    let (trigger, batch, none) = (state.trigger, state.batch, L::default());
    let mut wanted = state.top - state.position;
    if has_batches {
        let batches = (((trigger - state.position) / batch).whole() + L::splat(1.0)) * batch;
        wanted = batches.where_lt(none, batch) + wanted.where_le(batch, none);
    }
    wanted.where_le(state.position, trigger)
}

/// Raises an order above zero to the minimum, then to whole packs.
#[inline(always)]
pub fn round_up<L: SimdVector>(mut order: L, point: &Point) -> L {
    if point.min_order > 0.0 {
        order = order.greater(order.any().times(point.min_order));
    }
    if let Some(pack_size) = point.pack_size.map(L::splat) {
        order = in_ticks(((order + pack_size - L::splat(1.0)) / pack_size).whole() * pack_size, point);
    }
    order
}

/// Whole packs in whole ticks. They are rounded up, so that packs of a third never leave an order a tick short.
#[inline(always)]
pub fn in_ticks<L: SimdVector>(packs: L, point: &Point) -> L {
    if point.has_odd_packs { (packs + L::splat(0.99)).whole() } else { packs }
}

#[inline(always)]
pub fn place_order<L: SimdVector>(state: &mut PointState<L>, order: L) {
    state.position += order;
    state.ordered_today = order;
}

#[inline(always)]
pub fn load_what_is_owed<L: SimdVector>(source: &mut PointState<L>, child: &mut PointState<L>) {
    child.loading = source.on_hand.lesser(child.due);
    source.on_hand -= child.loading;
}

/// Follows [`load_what_is_owed`].
#[inline(always)]
pub fn load_todays_order<L: SimdVector>(source: &mut PointState<L>, child: &mut PointState<L>, detailed: bool) {
    let sent = source.on_hand.lesser(child.ordered_today);
    let short = child.ordered_today - sent;
    source.on_hand -= sent;
    child.due += short - child.loading;
    child.loading += sent;
    child.totals.short += short;
    if detailed {
        child.totals.short_orders += short.any();
    }
}

/// Sends what is owed and what is ordered today, as far as `most` goes.
#[inline(always)]
pub fn load_up_to<L: SimdVector>(state: &mut PointState<L>, most: L, detailed: bool) {
    let mut source = PointState { on_hand: most.lesser(state.due + state.ordered_today), ..PointState::default() };
    load_what_is_owed(&mut source, state);
    load_todays_order(&mut source, state, detailed);
}

/// The nearest multiple of `grain`, for a quantity of 0 or more.
#[inline(always)]
pub fn nearest<L: SimdVector>(quantity: L, grain: f64) -> L {
    if grain == 1.0 {
        return (quantity + L::splat(0.5)).whole();
    }
    (quantity / L::splat(grain) + L::splat(0.5)).whole().times(grain)
}

/// What is due from `on_hand` to one who asks for `asked` of `all`. Rounding never leaves stock unused.
#[inline(always)]
pub fn fair_share<L: SimdVector>(on_hand: L, asked: L, all: L, grain: f64) -> L {
    nearest(on_hand * asked / all.greater(L::splat(1.0)), grain).greater(on_hand - (all - asked)).lesser(on_hand)
}

#[inline(always)]
pub fn count_stock<L: SimdVector>(state: &mut PointState<L>, detailed: bool) {
    state.totals.on_hand_days += state.on_hand;
    if detailed {
        state.totals.peak = state.totals.peak.greater(state.on_hand);
    }
}

#[inline(always)]
pub fn count_transit<L: SimdVector>(state: &mut PointState<L>, lead_time: u32) {
    if lead_time > 0 {
        state.in_transit += state.loading;
    }
    state.totals.transit_days += state.in_transit;
    state.totals.shipments += state.loading.any();
}
