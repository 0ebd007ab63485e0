//! The steps of a day at a point that needs more than one open lane and service in listed order: closed ways,
//! fair shares and several sources. The rules are the same ones, given less stock to work with.

use super::following::{Elsewhere, Follower};
use super::state::{BuyerState, PointState, RouteState, State};
use super::{Observer, Visit, each, load, rules};
use crate::network::{Buyer, Intake, Network, Point};
use crate::random::open_way;
use crate::simd::SimdVector;
use echelon_model::Shortage;

/// Deals one point's stock out among some who ask for it at once, in every vector.
struct Dealer<L, const N: usize> {
    /// What those who have not yet had their turn ask for. It matters only to fair shares.
    asked: [L; N],
    /// What fair shares are rounded to; `None` serves in turn.
    grain: Option<f64>,
}

impl<L: SimdVector, const N: usize> Dealer<L, N> {
    /// A share among one is all there is, and needs no division.
    #[inline(always)]
    fn among(point: &Point, askers: usize) -> Self {
        Self { asked: [L::default(); N], grain: (point.shares_fairly && askers > 1).then_some(point.grain) }
    }

    #[inline(always)]
    fn count_in(&mut self, asked: impl Fn(usize) -> L) {
        for vector in 0..N {
            self.asked[vector] += asked(vector);
        }
    }

    /// Leaves only the stock that is due to one who asks for `asked`, and returns the rest, which is to be put back
    /// after its turn. A closed way was not counted in.
    #[inline(always)]
    fn hold_back(&mut self, vector: usize, state: &mut PointState<L>, asked: L, is_closed: bool) -> L {
        let allowed = match self.grain {
            _ if is_closed => L::default(),
            None => state.on_hand,
            Some(grain) => {
                let all = self.asked[vector];
                self.asked[vector] -= asked;
                rules::fair_share(state.on_hand, asked, all, grain)
            }
        };
        std::mem::replace(&mut state.on_hand, allowed) - allowed
    }
}

impl<L: SimdVector, const N: usize> State<L, N> {
    /// Steps 1 to 3. An inlet has had its order from its stock point, which comes after it.
    #[inline(always)]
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
        for &(inlet, _) in if point.intake == Intake::Inlets { &point.inlets[..] } else { &[] } {
            let arrived = std::mem::replace(&mut self.slots[slot(&network.points[inlet])], [L::default(); N]);
            if network.points[inlet].meters_transit {
                self.points[inlet].iter_mut().zip(arrived).for_each(|(state, arrived)| state.in_transit -= arrived);
            }
            self.slots[slot(point)].iter_mut().zip(arrived).for_each(|(due, arrived)| *due += arrived);
        }
        let life = point.life();
        if let Some(life) = life.filter(|_| point.claims > 0) {
            L::compiled(
                #[inline(always)]
                || self.issue(life, index),
            );
        }
        Visit { index, point, states: &mut self.points[index], observer: &mut *observer }
            .arrive(&mut self.slots[slot(point)]);
        if let Some(life) = life {
            L::compiled(
                #[inline(always)]
                || {
                    self.shelve(life, index, day);
                    self.scrap_before(index, day);
                },
            );
        }
        if !point.buyers.is_empty() {
            self.serve_waiting_special(network, index, closed, observer);
            self.sell_special(network, index, demand, closed, observer);
        }
        if let Some(life) = life {
            L::compiled(
                #[inline(always)]
                || {
                    self.issue(life, index);
                    self.scrap_before(index, day + 1);
                    self.scrap_in_transit(network, index, day);
                },
            );
        }
        if point.follows && point.reviews_on(day) {
            let elsewhere = self.elsewhere(network, index);
            let (states, accounts) = (&mut self.points[index], &self.buyers[point.buyers.clone()]);
            let (levels, forecast) = (&self.first_levels[index], &mut self.forecasts[index]);
            Follower { index, states, accounts, levels, slots: &self.slots, elsewhere, forecast }
                .set_levels(network, day, observer);
        }
        let mut by_express = [L::default(); N];
        match &point.terms {
            Some(terms) => L::compiled(
                #[inline(always)]
                || by_express = self.review_on_terms(network, index, terms, day),
            ),
            None => {
                Visit { index, point, states: &mut self.points[index], observer }.review(day, self.has_batches[index])
            }
        }
        match point.intake {
            Intake::Production => self.claim_components(point, index, observer.is_detailed()),
            Intake::Inlets => {
                for (vector, &by_express) in by_express.iter().enumerate() {
                    self.pass_order_on(network, index, vector, closed);
                    if let Some(express) = point.terms.as_ref().and_then(|terms| terms.express.as_ref()) {
                        self.points[index][vector].ordered_today += by_express;
                        rules::place_order(&mut self.points[express.inlet][vector], by_express);
                    }
                }
            }
            _ => {}
        }
    }

    #[inline(always)]
    fn elsewhere(&self, network: &Network, index: usize) -> [Elsewhere<L>; N] {
        let (point, mut all) = (&network.points[index], [Elsewhere::default(); N]);
        for &(inlet, _) in if point.intake == Intake::Inlets { &point.inlets[..] } else { &[] } {
            all.iter_mut().zip(&self.points[inlet]).for_each(|(own, inlet)| own.free += inlet.due);
        }
        let counts_its_stores = network.following[index].as_ref().is_some_and(|own| own.counts_its_stores);
        for store in point.children.clone().filter(|_| counts_its_stores) {
            for (own, store) in all.iter_mut().zip(&self.points[store]) {
                own.free += store.position - store.due - store.ordered_today;
                own.position += store.position;
            }
        }
        all
    }

    #[inline(always)]
    fn serve_waiting_special(
        &mut self,
        network: &Network,
        index: usize,
        closed: &[bool],
        observer: &mut impl Observer<L, N>,
    ) {
        let point = &network.points[index];
        let is_open = |buyer: &usize| !closed[network.buyers[*buyer].gate] && network.buyers[*buyer].may_wait();
        let mut dealer = Dealer::<L, N>::among(point, point.buyers.len());
        for buyer in point.buyers.clone() {
            if dealer.grain.is_some() && is_open(&buyer) {
                dealer.count_in(|vector| self.buyers[buyer][vector].waiting);
            }
        }
        for buyer in point.buyers.clone() {
            if !is_open(&buyer) {
                continue;
            }
            for vector in 0..N {
                let (state, account) = (&mut self.points[index][vector], &mut self.buyers[buyer][vector]);
                let kept = dealer.hold_back(vector, state, account.waiting, false);
                let sent = rules::serve_waiting(state, account);
                state.on_hand += kept;
                load(&network.buyers[buyer], &mut self.routes, vector, sent);
                observer.sent_late(index, sent);
            }
        }
    }

    /// An order that is all or nothing cannot be shared, so under fair shares those are answered first.
    #[inline(always)]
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
        for is_shared in [false, true] {
            let mut dealer = Dealer::<L, N>::among(point, if is_shared { point.buyers.len() } else { 0 });
            for buyer in point.buyers.clone() {
                if dealer.grain.is_some() && shares(buyer) && !is_closed(buyer) {
                    dealer.count_in(|_| L::splat(demand[buyer]));
                }
            }
            for buyer in point.buyers.clone() {
                if shares(buyer) != is_shared || demand[buyer] <= 0.0 {
                    continue;
                }
                let (row, asked) = (&network.buyers[buyer], L::splat(demand[buyer]));
                for vector in 0..N {
                    let (state, account) = (&mut self.points[index][vector], &mut self.buyers[buyer][vector]);
                    let kept = dealer.hold_back(vector, state, asked, is_closed(buyer));
                    let sent = rules::sell(state, account, asked, row.shortage, observer.is_detailed());
                    state.on_hand += kept;
                    load(row, &mut self.routes, vector, sent);
                    observer.sold(index, demand[buyer], sent, row.shortage == Shortage::Backorder);
                }
            }
        }
    }

    /// Splits today's order among the inlets.
    #[inline(always)]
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
                let part = rules::nearest(credit.greater(L::default()), point.pack_size.unwrap_or(point.grain));
                rules::in_ticks(part, point).lesser(left)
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
    #[inline(always)]
    pub(super) fn ship_special<O: Observer<L, N>>(
        &mut self,
        network: &Network,
        index: usize,
        day: u32,
        lead_time: u32,
        closed: &[bool],
        observer: &mut O,
    ) {
        let (point, detailed) = (&network.points[index], observer.is_detailed());
        if point.intake == Intake::Production {
            self.make(point, index, closed, network.calendar.gates.len() > 1, observer);
        }
        let from_supplier = point.terms.as_ref().filter(|_| point.parent.is_none() && point.lane.is_some());
        if let Some(terms) = from_supplier {
            self.load_on_terms(index, terms, closed[point.gate], detailed);
        }
        if point.life().is_some() && point.parent.is_some() {
            L::compiled(
                #[inline(always)]
                || self.send_lots(network, index, day + lead_time),
            );
        }
        for vector in (0..N).filter(|_| from_supplier.is_none()) {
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
                    detailed,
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
            let mut loads = each(|vector| states[vector].loading);
            Visit { index, point, states, observer: &mut *observer }.arrive(&mut loads);
            let life = point.life().filter(|_| point.intake != Intake::Inlet);
            if let Some(life) = life {
                L::compiled(
                    #[inline(always)]
                    || self.shelve(life, index, day),
                );
            }
            self.serve_waiting_special(network, index, closed, observer);
            if let Some(life) = life {
                L::compiled(
                    #[inline(always)]
                    || self.issue(life, index),
                );
            }
        }
        if point.shares_by_need {
            L::compiled(
                #[inline(always)]
                || self.load_stores(network, index, closed, detailed),
            );
        } else if point.children.len() > point.claims {
            self.load_children(network, index, closed, detailed);
        }
        if point.claims > 0 && point.shares_fairly {
            self.share_components(point, index);
        }
        super::count(point, &mut self.points[index], &mut self.buyers, lead_time, detailed);
    }

    #[inline(always)]
    fn load_children(&mut self, network: &Network, index: usize, closed: &[bool], detailed: bool) {
        let (point, (above, below)) = (&network.points[index], self.points.split_at_mut(index + 1));
        let (sources, lanes) = (&mut above[index], point.children.len() - point.claims);
        let children = &mut below[point.children.start - index - 1..][..point.children.len()];
        let is_closed = |child: usize| child < lanes && closed[network.points[point.children.start + child].gate];
        // Under fair shares, what is due to production stays here until it is made.
        let mut for_production = [L::default(); N];
        for is_todays in [false, true] {
            let asked = |state: &PointState<L>| if is_todays { state.ordered_today } else { state.due };
            let mut dealer = Dealer::<L, N>::among(point, children.len());
            for (child, states) in children.iter().enumerate() {
                if dealer.grain.is_some() && !is_closed(child) {
                    dealer.count_in(|vector| asked(&states[vector]));
                }
            }
            for (child, states) in children[..lanes].iter_mut().enumerate() {
                for (vector, (source, state)) in sources.iter_mut().zip(states).enumerate() {
                    let kept = dealer.hold_back(vector, source, asked(state), is_closed(child));
                    match is_todays {
                        true => rules::load_todays_order(source, state, detailed),
                        false => rules::load_what_is_owed(source, state),
                    }
                    source.on_hand += kept;
                }
            }
            for vector in 0..N {
                let share = sources[vector].on_hand.lesser(dealer.asked[vector]);
                sources[vector].on_hand -= share;
                for_production[vector] += share;
            }
        }
        sources.iter_mut().zip(for_production).for_each(|(source, kept)| source.on_hand += kept);
    }
}

/// A supplier's own customer, whose way can close or who is waiting on day 0.
#[inline(always)]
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
