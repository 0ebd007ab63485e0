//! Step 4 at a warehouse whose stores are planned from sales. Each lane is shared out by itself, and only if it is short.

use super::rules;
use super::state::{PointState, State};
use crate::network::Network;
use crate::share_out::{Need, share_out};
use crate::simd::SimdVector;
use std::collections::HashSet;

#[inline(always)]
fn asked_for<L: SimdVector>(store: &PointState<L>, is_closed: bool) -> L {
    if is_closed { L::default() } else { store.due + store.ordered_today }
}

impl<L: SimdVector, const N: usize> State<L, N> {
    /// What is owed from earlier days has no first call, since its store may not be the emptiest any more.
    #[inline(always)]
    pub(super) fn load_stores(&mut self, network: &Network, index: usize, closed: &[bool], detailed: bool) {
        let point = &network.points[index];
        let asked = |store: usize, state: &PointState<L>| asked_for(state, closed[network.points[store].gate]);
        for vector in 0..N {
            let mut all = L::default();
            point.children.clone().for_each(|store| all += asked(store, &self.points[store][vector]));
            let on_hand = self.points[index][vector].on_hand;
            let is_contested = |lane: usize| {
                on_hand.lane(lane) > 0.0
                    && all.lane(lane) > 0.0
                    && (on_hand.lane(lane) < all.lane(lane) || !point.buyers.is_empty())
            };
            let parts: Vec<Option<Vec<f64>>> = match (0..L::WIDTH).any(is_contested) {
                true => (0..L::WIDTH)
                    .map(|lane| is_contested(lane).then(|| self.parts(network, index, (vector, lane), closed)))
                    .collect(),
                false => Vec::new(),
            };
            for (nth, store) in point.children.clone().enumerate() {
                let mut allowed = asked(store, &self.points[store][vector]).lesser(self.points[index][vector].on_hand);
                if !parts.is_empty() {
                    allowed = L::from_fn(|lane| parts[lane].as_ref().map_or(allowed.lane(lane), |parts| parts[nth]));
                }
                rules::load_up_to(&mut self.points[store][vector], allowed, detailed);
                let loading = self.points[store][vector].loading;
                self.points[index][vector].on_hand -= loading;
            }
        }
    }

    /// In ticks, by store.
    #[inline(never)]
    fn parts(&self, network: &Network, index: usize, (vector, lane): (usize, usize), closed: &[bool]) -> Vec<f64> {
        let (point, ticks) = (&network.points[index], network.resolution.0);
        // A store with several lanes asks through an inlet.
        let store_of = |child: usize| network.points[child].stock_point;
        let need = |child: usize| {
            let (store, asking) = (store_of(child), &self.points[child][vector]);
            let (state, owed) = (&self.points[store][vector], (asking.due + asking.ordered_today).lane(lane));
            Need {
                asked: asked_for(asking, closed[network.points[child].gate]).lane(lane),
                stock: state.position.lane(lane) - owed,
                forecast: self.forecasts[store] * ticks,
                level: state.top.lane(lane),
            }
        };
        let mut needs: Vec<Need> = point.children.clone().map(need).collect();
        if !point.buyers.is_empty() {
            let days = |point: usize| network.following[point].as_ref().map_or(1.0, |own| own.cover_days);
            let mut seen = HashSet::new();
            let stores = point.children.clone().map(store_of).zip(&needs).filter(|(store, _)| seen.insert(*store));
            let stores: Vec<_> = stores.map(|(store, &need)| (need, days(store))).collect();
            let daily = self.forecasts[index] * ticks / days(index);
            needs.push(Need::of_own_customers(daily, stores.into_iter(), point.grain));
        }
        let pack = Need::common_pack(point.children.clone().map(|child| network.points[store_of(child)].pack_size));
        share_out(self.points[index][vector].on_hand.lane(lane), pack.map_or(point.grain, f64::ceil), &needs)
    }
}
