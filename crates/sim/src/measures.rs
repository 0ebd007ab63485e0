//! Costs and service, worked out from the kernel's totals at the end of a run.

use crate::kernel::State;
use crate::network::Network;
use crate::random::Draws;
use crate::simd::SimdVector;
use serde::{Deserialize, Serialize};
use std::ops::AddAssign;

/// The total, and its parts by kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(bound(deserialize = "T: Deserialize<'de> + Default"))]
#[non_exhaustive]
pub struct Costs<T = f64> {
    pub total: T,
    pub holding: T,
    pub ordering: T,
    pub shortage: T,
    pub transport: T,
    pub handling: T,
    pub purchase: T,
    pub fixed: T,
    #[serde(default)]
    pub waste: T,
}

impl<T> Costs<T> {
    pub fn map<U>(&self, change: impl Fn(&T) -> U) -> Costs<U> {
        Costs {
            total: change(&self.total),
            holding: change(&self.holding),
            ordering: change(&self.ordering),
            shortage: change(&self.shortage),
            transport: change(&self.transport),
            handling: change(&self.handling),
            purchase: change(&self.purchase),
            fixed: change(&self.fixed),
            waste: change(&self.waste),
        }
    }

    /// Updates each figure with its twin in `other`.
    pub fn combine<U>(&mut self, other: &Costs<U>, update: impl Fn(&mut T, &U)) {
        update(&mut self.total, &other.total);
        update(&mut self.holding, &other.holding);
        update(&mut self.ordering, &other.ordering);
        update(&mut self.shortage, &other.shortage);
        update(&mut self.transport, &other.transport);
        update(&mut self.handling, &other.handling);
        update(&mut self.purchase, &other.purchase);
        update(&mut self.fixed, &other.fixed);
        update(&mut self.waste, &other.waste);
    }

    /// The parts of the total, with their names.
    pub fn parts(&self) -> Vec<(&'static str, &T)> {
        self.kinds().into_iter().chain([("Waste", &self.waste)]).collect()
    }

    /// The [parts](Self::parts) but for waste.
    pub fn kinds(&self) -> [(&'static str, &T); 7] {
        [
            ("Holding", &self.holding),
            ("Ordering", &self.ordering),
            ("Shortage", &self.shortage),
            ("Transport", &self.transport),
            ("Handling", &self.handling),
            ("Purchase", &self.purchase),
            ("Fixed", &self.fixed),
        ]
    }
}

/// What was asked for, and how much of it was not sent when first asked for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Service<T = f64> {
    pub units: T,
    pub units_short: T,
    pub orders: T,
    pub orders_short: T,
}

impl<T: AddAssign> AddAssign for Service<T> {
    fn add_assign(&mut self, other: Self) {
        self.units += other.units;
        self.units_short += other.units_short;
        self.orders += other.orders;
        self.orders_short += other.orders_short;
    }
}

/// One vector of a finished run.
pub(crate) struct Books<'a, L, const N: usize> {
    pub network: &'a Network,
    pub state: &'a State<L, N>,
    pub vector: usize,
    pub draws: &'a Draws,
}

impl<L: SimdVector, const N: usize> Books<'_, L, N> {
    fn units(&self, ticks: L) -> L {
        ticks / L::splat(self.network.resolution.0)
    }

    fn column<'a, T>(&self, states: &'a [[T; N]]) -> impl Iterator<Item = &'a T> {
        states.iter().map(|vectors| &vectors[self.vector])
    }

    /// Tells `charge` each site's variable costs, in pieces whose totals are set.
    pub fn variable_costs(&self, mut charge: impl FnMut(usize, &Costs<L>)) {
        let mut charge = |site, mut costs: Costs<L>| {
            costs.total = costs.kinds().iter().fold(L::default(), |total, kind| total + *kind.1) + costs.waste;
            charge(site, &costs);
        };
        for (index, (point, state)) in self.network.points.iter().zip(self.column(&self.state.points)).enumerate() {
            let (rates, totals, inbound) = (&point.rates, &state.totals, self.shipped_to(index));
            let sent = self.sent_from(index);
            let mut arrived = sent + self.units(state.on_hand - totals.on_hand_at_start);
            let (mut waste, mut discount) = (L::default(), L::default());
            if let Some(terms) = &point.terms {
                arrived += self.wasted(index) - self.units(self.state.shelves[index].wasted_in_transit[self.vector]);
                waste = self.wasted(index).times(terms.life.as_ref().map_or(0.0, |life| life.waste_cost));
                discount = self.units(self.state.discounts[index][self.vector]);
                // Where goods are charged when sold, what is still on the shelf has earned no discount yet.
                if rates.purchase == 0.0 && !terms.discounts.is_empty() {
                    let stock = self.network.point_of[point.row];
                    let ordered = self.state.points[stock][self.vector].totals.ordered.greater(L::splat(1.0));
                    discount = discount * (self.sent_from(stock) / self.units(ordered)).lesser(L::splat(1.0));
                }
            }
            let costs = Costs {
                waste,
                holding: self.units(
                    totals.on_hand_days.times(rates.holding) + totals.transit_days.times(rates.holding_in_transit),
                ),
                ordering: totals.orders.times(rates.per_order),
                transport: inbound.times(rates.freight) + totals.shipments.times(rates.per_shipment),
                handling: (arrived + sent).times(rates.handling),
                purchase: inbound.times(rates.purchase) - discount,
                ..Costs::default()
            };
            charge(point.site, costs);
        }
        for (index, (buyer, state)) in self.network.buyers.iter().zip(self.column(&self.state.buyers)).enumerate() {
            let (rates, sold) = (&buyer.rates, self.sold(index));
            let shortage = self.units(state.waiting_days.times(rates.waiting) + state.short.times(rates.lost));
            let (transport, purchase) = (sold.times(rates.freight), sold.times(rates.purchase));
            charge(buyer.site, Costs { shortage, transport, purchase, ..Costs::default() });
        }
        for (route, state) in self.network.routes.iter().zip(self.column(&self.state.routes)) {
            charge(route.site, Costs { transport: state.shipments.times(route.per_shipment), ..Costs::default() });
        }
        for (delivery, vehicles) in self.network.deliveries.iter().zip(self.column(&self.state.vehicles)) {
            charge(delivery.site, Costs { transport: vehicles.times(delivery.cost), ..Costs::default() });
        }
    }

    /// Units of a point that were scrapped, on its shelf or on their way to it.
    pub fn wasted(&self, point: usize) -> L {
        self.state.shelves.get(point).map_or(L::default(), |shelf| self.units(shelf.wasted[self.vector]))
    }

    /// For each product that expires: the units scrapped, and those together with all that were sold or used.
    pub fn waste(&self) -> impl Iterator<Item = (L, L)> {
        let add = |(scrapped, all): (L, L), &index: &usize| {
            let (point, wasted) = (&self.network.points[index], self.wasted(index));
            let used = (point.children.end - point.claims..point.children.end).map(|claim| self.shipped_to(claim));
            let gone = point.buyers.clone().map(|buyer| self.sold(buyer)).chain(used).fold(wasted, L::add);
            (scrapped + wasted, all + gone)
        };
        self.network.perishable.iter().map(move |points| points.iter().fold(Default::default(), add))
    }

    pub fn revenue(&self) -> L {
        let buyers = self.network.buyers.iter().enumerate();
        buyers.fold(L::default(), |sum, (index, buyer)| sum + self.sold(index).times(buyer.rates.price))
    }

    /// Units sent to a buyer, on time or late.
    pub fn sold(&self, buyer: usize) -> L {
        let (state, asked) = (&self.state.buyers[buyer][self.vector], L::splat(self.draws.asked[buyer].0));
        self.units(match self.network.buyers[buyer].shortage {
            echelon_model::Shortage::Backorder => asked + state.waiting_at_start - state.waiting,
            _ => asked - state.short + state.waiting_at_start - state.waiting,
        })
    }

    /// Units that a point sent to its customers, to sites and into production.
    #[inline(always)]
    fn sent_from(&self, point: usize) -> L {
        let point = &self.network.points[point];
        let sold = point.buyers.clone().map(|buyer| self.sold(buyer));
        sold.chain(point.children.clone().map(|child| self.shipped_to(child))).fold(L::default(), L::add)
    }

    /// Units sent down a point's inbound lane.
    pub fn shipped_to(&self, point: usize) -> L {
        let state = &self.state.points[point][self.vector];
        self.units(state.totals.ordered + state.totals.due_at_start - state.due)
    }

    /// How the given buyers' orders and the given points' own orders were filled.
    pub fn service(
        &self,
        buyers: impl IntoIterator<Item = usize>,
        points: impl IntoIterator<Item = usize>,
    ) -> Service<L> {
        let mut sum = Service::<L>::default();
        for buyer in buyers {
            let (state, (asked, orders)) = (&self.state.buyers[buyer][self.vector], self.draws.asked[buyer]);
            let (units, orders) = (L::splat(asked), L::splat(orders));
            sum += Service { units, units_short: state.short, orders, orders_short: state.short_orders };
        }
        for point in points {
            let totals = &self.state.points[point][self.vector].totals;
            let (units_short, orders_short) = (totals.short, totals.short_orders);
            sum += Service { units: totals.ordered, units_short, orders: totals.orders, orders_short };
        }
        Service { units: self.units(sum.units), units_short: self.units(sum.units_short), ..sum }
    }

    /// For each target, what was short and what was asked, in the target's own measure.
    pub fn targets(&self) -> impl Iterator<Item = (L, L)> {
        self.network.targets.iter().map(|scope| {
            let service = self.service(scope.buyers.iter().copied(), scope.points.iter().copied());
            if scope.by_orders { (service.orders_short, service.orders) } else { (service.units_short, service.units) }
        })
    }
}
