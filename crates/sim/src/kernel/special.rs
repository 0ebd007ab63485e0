//! The steps of a day at a point that needs more than one open lane and service in listed order: closed ways,
//! fair shares and several sources. The rules are the same ones, given less stock to work with.

use super::following::Follower;
use super::state::{BuyerState, PointState, RouteState, State};
use super::{Observer, Visit, load, rules};
use crate::network::{Buyer, Intake, Network, Point};
use crate::random::open_way;
use crate::simd::SimdVector;
use echelon_model::Shortage;

/// Deals one point's stock out among some who ask for it at once.
struct Dealer<L> {
    /// What those who have not yet had their turn ask for. It matters only to fair shares.
    asked: L,
    /// What fair shares are rounded to; `None` serves in turn.
    grain: Option<f64>,
}

impl<L: SimdVector> Dealer<L> {
    fn new(point: &Point, asking: impl Iterator<Item = L>) -> Self {
        let asked = if point.shares_fairly { asking.fold(L::default(), L::add) } else { L::default() };
        Self { asked, grain: point.shares_fairly.then_some(point.grain) }
    }

    /// Lets a rule see only the stock that is due to one who asks for `asked`. A closed way was not counted in.
    fn deal<T>(
        &mut self,
        state: &mut PointState<L>,
        asked: L,
        is_closed: bool,
        rule: impl FnOnce(&mut PointState<L>) -> T,
    ) -> T {
        let allowed = match self.grain {
            _ if is_closed => L::default(),
            None => state.on_hand,
            Some(grain) => {
                let all = self.asked;
                self.asked -= asked;
                rules::fair_share(state.on_hand, asked, all, grain)
            }
        };
        let kept = std::mem::replace(&mut state.on_hand, allowed) - allowed;
        let outcome = rule(state);
        state.on_hand += kept;
        outcome
    }
}

impl<L: SimdVector, const N: usize> State<L, N> {
    /// Steps 1 to 3. An inlet has had its order from its stock point, which comes after it.
    #[inline(never)]
    pub(super) fn sell_and_review_special<O: Observer<L, N>>(
        &mut self,
        network: &Network,
        index: usize,
        day: u32,
        demand: &[f64],
        closed: &[bool],
        observer: &mut O,
    ) {
        let point = &network.points[index];
        if point.intake == Intake::Inlet {
            return;
        }
        let slot = |point: &Point| point.first_slot + (day & point.slot_mask) as usize;
        for &(inlet, _) in point.inlets.iter().filter(|_| point.intake == Intake::Inlets) {
            let arrived = std::mem::replace(&mut self.slots[slot(&network.points[inlet])], [L::default(); N]);
            if network.points[inlet].meters_transit {
                self.points[inlet].iter_mut().zip(arrived).for_each(|(state, arrived)| state.in_transit -= arrived);
            }
            self.slots[slot(point)].iter_mut().zip(arrived).for_each(|(due, arrived)| *due += arrived);
        }
        Visit { index, point, states: &mut self.points[index], observer: &mut *observer }
            .arrive(&mut self.slots[slot(point)]);
        self.serve_waiting_special(network, index, closed, observer);
        self.sell_special(network, index, demand, closed, observer);
        if point.follows {
            let (states, accounts) = (&mut self.points[index], &self.buyers[point.buyers.clone()]);
            Follower { index, states, accounts, levels: &self.first_levels[index], slots: &self.slots }
                .set_levels(network, day, observer);
        }
        Visit { index, point, states: &mut self.points[index], observer }.review(day, self.has_batches[index]);
        match point.intake {
            Intake::Production => self.claim_components(point, index, O::DETAILED),
            _ => (0..N).for_each(|vector| self.pass_order_on(network, index, vector, closed)),
        }
    }

    fn serve_waiting_special(
        &mut self,
        network: &Network,
        index: usize,
        closed: &[bool],
        observer: &mut impl Observer<L, N>,
    ) {
        let point = &network.points[index];
        let open = || {
            point
                .buyers
                .clone()
                .filter(|&buyer| !closed[network.buyers[buyer].gate] && network.buyers[buyer].may_wait())
        };
        for (vector, state) in self.points[index].iter_mut().enumerate() {
            let mut dealer = Dealer::new(point, open().map(|buyer| self.buyers[buyer][vector].waiting));
            for buyer in open() {
                let account = &mut self.buyers[buyer][vector];
                let sent = dealer.deal(state, account.waiting, false, |state| rules::serve_waiting(state, account));
                load(&network.buyers[buyer], &mut self.routes, vector, sent);
                observer.sent_late(index, sent);
            }
        }
    }

    /// An order that is all or nothing cannot be shared, so under fair shares those are answered first.
    fn sell_special<O: Observer<L, N>>(
        &mut self,
        network: &Network,
        index: usize,
        demand: &[f64],
        closed: &[bool],
        observer: &mut O,
    ) {
        let point = &network.points[index];
        let shares = |buyer: usize| point.shares_fairly && network.buyers[buyer].shortage != Shortage::LoseOrder;
        let is_closed = |buyer: usize| closed[network.buyers[buyer].gate];
        for (vector, state) in self.points[index].iter_mut().enumerate() {
            let mut in_turn = Dealer { asked: L::default(), grain: None };
            let sharing = point.buyers.clone().filter(|&buyer| shares(buyer));
            let mut fairly = Dealer::new(
                point,
                sharing.clone().filter(|&buyer| !is_closed(buyer)).map(|buyer| L::splat(demand[buyer])),
            );
            for buyer in
                point.buyers.clone().filter(|&buyer| !shares(buyer)).chain(sharing).filter(|&buyer| demand[buyer] > 0.0)
            {
                let (row, account, asked) =
                    (&network.buyers[buyer], &mut self.buyers[buyer][vector], L::splat(demand[buyer]));
                let dealer = if shares(buyer) { &mut fairly } else { &mut in_turn };
                let sent = dealer.deal(state, asked, is_closed(buyer), |state| {
                    rules::sell(state, account, asked, row.shortage, O::DETAILED)
                });
                load(row, &mut self.routes, vector, sent);
                observer.sold(index, demand[buyer], sent, row.shortage == Shortage::Backorder);
            }
        }
    }

    /// Splits today's order among the inlets.
    fn pass_order_on(&mut self, network: &Network, index: usize, vector: usize, closed: &[bool]) {
        let (point, order) = (&network.points[index], self.points[index][vector].ordered_today);
        point.inlets.iter().for_each(|&(inlet, _)| self.points[inlet][vector].ordered_today = L::default());
        let (mut left, last) = (order, point.inlets.iter().rposition(|inlet| inlet.1 > 0.0));
        for (nth, &(inlet, share)) in point.inlets.iter().enumerate().filter(|(_, inlet)| inlet.1 > 0.0) {
            // An inlet has no policy, so its trigger holds what rounding has kept from its share.
            let credit = &mut self.points[inlet][vector].trigger;
            *credit += order.times(share);
            let part = if Some(nth) == last {
                left
            } else {
                rules::nearest(credit.greater(L::default()), point.pack_size.unwrap_or(point.grain)).lesser(left)
            };
            *credit -= part;
            left -= part;
            let state =
                &mut self.points[open_way(inlet, &point.inlets, |way| closed[network.points[way].gate])][vector];
            state.position += part;
            state.ordered_today += part;
        }
    }

    /// Steps 4 and 5. Stock that others will still take components from is counted when they have.
    #[inline(never)]
    pub(super) fn ship_special<O: Observer<L, N>>(
        &mut self,
        network: &Network,
        index: usize,
        day: u32,
        lead_time: u32,
        closed: &[bool],
        observer: &mut O,
    ) {
        let point = &network.points[index];
        if point.intake == Intake::Production {
            self.make(point, index, closed, observer);
        }
        for vector in 0..N {
            match point.intake {
                Intake::Production => {}
                Intake::Inlets => {
                    let at_once =
                        point.inlets.iter().map(|&(inlet, _)| std::mem::take(&mut self.points[inlet][vector].on_hand));
                    self.points[index][vector].loading = at_once.fold(L::default(), L::add);
                }
                _ if point.parent.is_none() => rules::load_up_to(
                    &mut self.points[index][vector],
                    L::splat(if closed[point.gate] { 0.0 } else { f64::MAX }),
                    O::DETAILED,
                ),
                _ => {}
            }
        }
        let states = &mut self.points[index];
        states
            .iter()
            .filter(|_| point.intake != Intake::Inlets)
            .for_each(|state| observer.shipped(index, state.loading, lead_time));
        if lead_time > 0 {
            let arrivals = &mut self.slots[point.first_slot + ((day + lead_time) & point.slot_mask) as usize];
            arrivals.iter_mut().zip(&*states).for_each(|(due, state)| *due += state.loading);
        } else {
            let mut loads = states.each_ref().map(|state| state.loading);
            Visit { index, point, states, observer: &mut *observer }.arrive(&mut loads);
            self.serve_waiting_special(network, index, closed, observer);
        }
        (0..N).for_each(|vector| self.load_children(network, index, vector, closed, O::DETAILED));
        self.share_components(point, index);
        super::count(point, &mut self.points[index], &mut self.buyers, lead_time, O::DETAILED);
    }

    fn load_children(&mut self, network: &Network, index: usize, vector: usize, closed: &[bool], detailed: bool) {
        let (point, (above, below)) = (&network.points[index], self.points.split_at_mut(index + 1));
        let (source, lanes) = (&mut above[index][vector], point.children.start..point.children.end - point.claims);
        let is_closed = |child: usize| closed[network.points[child].gate];
        // Under fair shares, what is due to production stays here until it is made.
        let claims = lanes.end..if point.shares_fairly && !lanes.is_empty() { point.children.end } else { lanes.end };
        let mut kept = L::default();
        for is_todays in [false, true] {
            let asked = |state: &PointState<L>| if is_todays { state.ordered_today } else { state.due };
            let askers = lanes.clone().filter(|&child| !is_closed(child)).chain(claims.clone());
            let mut dealer = Dealer::new(point, askers.map(|child| asked(&below[child - index - 1][vector])));
            for child in lanes.clone() {
                let state = &mut below[child - index - 1][vector];
                dealer.deal(source, asked(state), is_closed(child), |source| match is_todays {
                    true => rules::load_todays_order(source, state, detailed),
                    false => rules::load_what_is_owed(source, state),
                });
            }
            let share = source.on_hand.lesser(dealer.asked);
            (source.on_hand, kept) = (source.on_hand - share, kept + share);
        }
        source.on_hand += kept;
    }
}

/// A supplier's own customer, whose way can close.
pub(super) fn sell_direct<L: SimdVector, const N: usize>(
    buyer: &Buyer,
    accounts: &mut [BuyerState<L>; N],
    routes: &mut [[RouteState<L>; N]],
    asked: f64,
    is_closed: bool,
) {
    for (vector, account) in accounts.iter_mut().enumerate() {
        let mut supplier = PointState {
            on_hand: if is_closed { L::default() } else { account.waiting + L::splat(asked) },
            ..PointState::default()
        };
        let sent = rules::serve_waiting(&mut supplier, account)
            + rules::sell(&mut supplier, account, L::splat(asked), buyer.shortage, true);
        load(buyer, routes, vector, sent);
        account.waiting_days += account.waiting;
    }
}
