//! Production: claiming components, sharing them out, and starting what they allow.

use super::state::State;
use super::{Observer, each, rules};
use crate::network::Point;
use crate::simd::SimdVector;

/// Nearly every line of a bill is for one unit, and needs no rounding.
#[inline(always)]
fn scaled<L: SimdVector>(quantity: L, units: f64) -> L {
    if units == 1.0 { quantity } else { rules::nearest(quantity.times(units), 1.0) }
}

impl<L: SimdVector, const N: usize> State<L, N> {
    #[inline(always)]
    pub(super) fn claim_components(&mut self, point: &Point, index: usize, detailed: bool) {
        let orders: [L; N] = each(|vector| self.points[index][vector].ordered_today);
        for line in &point.bill {
            let orders: [L; N] = each(
                #[inline(always)]
                |vector| scaled(orders[vector], line.units),
            );
            for (claim, order) in self.points[line.claim].iter_mut().zip(orders) {
                rules::place_order(claim, order);
                if detailed {
                    claim.totals.orders += order.any();
                }
            }
            self.points[line.source].iter_mut().zip(orders).for_each(|(source, order)| source.position -= order);
        }
    }

    /// A claim has no stock, so under fair shares its `on_hand` holds today's share of its source's.
    #[inline(always)]
    pub(super) fn share_components(&mut self, point: &Point, index: usize) {
        let (mut left, mut asked): ([L; N], _) = (each(|vector| self.points[index][vector].on_hand), [L::default(); N]);
        let claims = &mut self.points[point.children.end - point.claims..point.children.end];
        for claim in claims.iter() {
            asked.iter_mut().zip(claim).for_each(|(asked, claim)| *asked += claim.due + claim.ordered_today);
        }
        // Without whole units to round to, one ratio serves all, and no claim waits for another's division.
        let ratios: [L; N] = each(
            #[inline(always)]
            |vector| (left[vector] / asked[vector].greater(L::splat(1.0))).lesser(L::splat(1.0)),
        );
        for claim in claims {
            for (vector, claim) in claim.iter_mut().enumerate() {
                let owed = claim.due + claim.ordered_today;
                claim.on_hand = match point.grain {
                    1.0 => (owed * ratios[vector]).whole(),
                    grain => rules::fair_share(left[vector], owed, asked[vector], grain).lesser(owed),
                }
                .lesser(left[vector]);
                asked[vector] -= owed;
                left[vector] -= claim.on_hand;
            }
        }
    }

    /// Starts as much as the capacity and the scarcest component allow, and takes only the components for that.
    #[inline(always)]
    pub(super) fn make<O: Observer<L, N>>(
        &mut self,
        point: &Point,
        index: usize,
        closed: &[bool],
        has_gates: bool,
        observer: &mut O,
    ) {
        let (above, rest) = self.points.split_at_mut(index);
        let (made, detailed) = (&mut rest[0], observer.is_detailed());
        let wanted: [L; N] = each(|vector| made[vector].due + made[vector].ordered_today);
        let is_stopped = closed[point.gate] || (has_gates && point.bill.iter().any(|line| closed[line.gate]));
        let mut most = if is_stopped {
            [L::default(); N]
        } else {
            point.production_capacity.map_or(wanted, |most| [L::splat(most); N])
        };
        for line in &point.bill {
            let each = line.units * point.grain;
            for (vector, (claim, holder)) in above[line.claim].iter().zip(&above[line.holder]).enumerate() {
                let enough_for = if each == 1.0 {
                    holder.on_hand
                } else {
                    ((holder.on_hand + L::splat(0.5)) / L::splat(each)).whole()
                };
                let all = wanted[vector].where_le(claim.due + claim.ordered_today, holder.on_hand);
                most[vector] = most[vector].lesser(enough_for.times(point.grain).greater(all));
            }
        }
        for (made, most) in made.iter_mut().zip(most) {
            rules::load_up_to(made, most, detailed);
        }
        for line in &point.bill {
            for (vector, made) in made.iter().enumerate() {
                let on_hand = if closed[line.gate] { L::default() } else { above[line.holder][vector].on_hand };
                let claim = &mut above[line.claim][vector];
                let owed = claim.due + claim.ordered_today;
                // The last of an order takes all that was claimed for it, whatever rounding has left over.
                let used = scaled(made.loading, line.units)
                    .greater(owed.where_le(made.due, L::default()))
                    .lesser(owed)
                    .lesser(on_hand);
                // A component is short only by what it lacked itself, even if another held production up as well.
                let short = (owed - on_hand).greater(L::default()).lesser(claim.ordered_today);
                claim.totals.short += short;
                if detailed {
                    claim.totals.short_orders += short.any();
                }
                claim.due = owed - used;
                above[line.source][vector].on_hand -= used;
                observer.shipped(line.claim, used, 0);
            }
        }
    }
}
