//! The best warehouses of a given number, by fixed cost and freight.

use super::market::{Leg, Market, YEAR};
use super::places::Place;
use super::{Options, Places};
use echelon_layout::{CITIES, City, all_cities};
use echelon_model::geo::Point;
use echelon_model::{Role, Site};
use echelon_search::facilities::{Facilities, Siting};
use std::cell::LazyCell;
use std::ops::RangeInclusive;

/// Of moving the warehouses and sharing out the customers again.
const MOST_ROUNDS: usize = 25;
const CITIES_TRIED: usize = 5;
const NEXT_DOOR_KM: f64 = 50.0;
/// As a share of fixed cost and freight.
const NOT_WORTH_A_MOVE: f64 = 0.001;

/// The open places, and the flows by their place among them.
#[derive(Clone)]
pub struct Choice {
    pub open: Vec<Place>,
    pub flows: Vec<(usize, usize, f64)>,
    pub lower_bound: Option<f64>,
    /// With any fines.
    loss: f64,
    /// Among the places that were first offered.
    pub seeds: Vec<usize>,
}

pub struct Chooser<'a> {
    pub market: &'a Market<'a>,
    pub options: &'a Options,
    pub places: &'a [Place],
    pub cities: LazyCell<Vec<(City, Point)>>,
    /// For a unit, more than any answer costs.
    ban: f64,
}

impl Choice {
    /// A number of warehouses may have been made up with some that serve nobody.
    pub fn without_idle_places(mut self) -> Self {
        for place in (0..self.open.len()).rev() {
            if !self.open[place].is_kept && self.flows.iter().all(|flow| flow.0 != place) {
                self.open.remove(place);
                self.flows.iter_mut().for_each(|flow| flow.0 -= usize::from(flow.0 > place));
            }
        }
        self
    }

    pub fn legs(&self) -> impl Iterator<Item = (Option<Leg>, f64)> {
        self.flows.iter().map(|&(from, to, units)| (self.open[from].legs[to], units))
    }

    pub fn fixed(&self) -> f64 {
        self.open.iter().map(|place| YEAR * place.site.fixed_cost_per_day).sum()
    }

    pub fn freight(&self) -> f64 {
        self.legs().map(|(leg, units)| units * leg.map_or(0.0, |leg| leg.price)).sum()
    }

    pub fn units_beyond(&self, max_km: Option<f64>) -> f64 {
        self.legs().filter(|(leg, _)| leg.is_some_and(|leg| is_beyond(leg, max_km))).map(|own| own.1).sum()
    }
}

fn is_beyond(leg: Leg, max_km: Option<f64>) -> bool {
    max_km.is_some_and(|most| leg.km.is_none_or(|km| km > most))
}

impl<'a> Chooser<'a> {
    pub fn new(market: &'a Market, options: &'a Options, places: &'a [Place]) -> Self {
        let dearest =
            places.iter().flat_map(|place| place.legs.iter().flatten()).map(|leg| leg.price).fold(1e-9, f64::max);
        let fixed: f64 = places.iter().map(|place| YEAR * place.site.fixed_cost_per_day).sum();
        let least =
            market.customers.iter().map(|own| own.units).fold(f64::INFINITY, f64::min).max(1e-7 * market.units());
        let cities = || all_cities(CITIES).map(|city| (city.clone(), city.position.into())).collect();
        Self { market, options, places, cities: LazyCell::new(cities), ban: (dearest * market.units() + fixed) / least }
    }

    pub fn is_within_limit(&self, choice: &Choice) -> bool {
        choice.units_beyond(self.options.max_km) <= (1.0 - self.options.share + 1e-9) * self.market.units()
    }

    /// If no choice keeps the limit on distance, the one that comes nearest. `None` if the customers cannot all be served.
    pub fn best(&self, count: RangeInclusive<usize>, start: &[usize], work: u64) -> Option<Choice> {
        let choose = |fine: f64, work: u64| {
            self.with_fine(&count, start, fine, work).filter(|choice| choice.legs().all(|own| own.0.is_some()))
        };
        let free = choose(0.0, work)?;
        if self.is_within_limit(&free) {
            return Some(free);
        }
        let mut best = choose(self.ban, work)?;
        if self.options.share >= 1.0 || !self.is_within_limit(&best) {
            return Some(Choice { lower_bound: best.lower_bound.filter(|_| self.is_within_limit(&best)), ..best });
        }
        // A share is kept by the least fine on far units that does it, and each fine gives a bound.
        let (usual, allowed) = (free.loss / self.market.units(), (1.0 - self.options.share) * self.market.units());
        let (mut low, mut high, mut lower_bound) = (usual / 100.0, usual * 100.0, free.lower_bound);
        let cost = |choice: &Choice| choice.freight() + if self.market.is_priced { choice.fixed() } else { 0.0 };
        for _ in 0..7 {
            let fine = (low * high).sqrt();
            let Some(other) = choose(fine, work / 8) else { break };
            lower_bound = lower_bound.zip(other.lower_bound).map(|(known, new)| known.max(new - fine * allowed));
            *if self.is_within_limit(&other) { &mut high } else { &mut low } = fine;
            if self.is_within_limit(&other) && cost(&other) < cost(&best) {
                best = other;
            }
        }
        Some(Choice { lower_bound, ..best })
    }

    fn price(&self, leg: Option<Leg>, fine: f64) -> f64 {
        leg.map_or(4.0 * self.ban, |leg| leg.price + if is_beyond(leg, self.options.max_km) { fine } else { 0.0 })
    }

    fn among(
        &self,
        places: &[Place],
        count: &RangeInclusive<usize>,
        start: &[usize],
        fine: f64,
        work: u64,
    ) -> Option<Choice> {
        let fixed = |place: &Place| if self.market.is_priced { YEAR * place.site.fixed_cost_per_day } else { 0.0 };
        let mut problem = Facilities::new(
            places.iter().map(fixed).collect(),
            self.market.customers.iter().map(|customer| customer.units).collect(),
            places.iter().map(|place| place.legs.iter().map(|&leg| self.price(leg, fine)).collect()).collect(),
        );
        (problem.capacity, problem.kept) = places.iter().map(|place| (place.capacity, place.is_kept)).unzip();
        (problem.count, problem.single_source) = (count.clone(), self.options.single_source);
        let Siting { open, flows, cost, lower_bound, .. } = problem.solve(start, work)?;
        Some(Choice {
            flows: flows
                .into_iter()
                .map(|(from, to, units)| (open.partition_point(|&own| own < from), to, units))
                .collect(),
            open: open.iter().map(|&own| places[own].clone()).collect(),
            lower_bound: Some(lower_bound),
            loss: cost,
            seeds: open,
        })
    }

    fn with_fine(&self, count: &RangeInclusive<usize>, start: &[usize], fine: f64, work: u64) -> Option<Choice> {
        let places = self.options.places_in(self.market.scenario);
        if places == Places::Candidates {
            return self.among(self.places, count, start, fine, work);
        }
        // Where the seeds are every customer, proving the best of them is cheap and worth it.
        let work = if self.market.customers.len() <= self.places.len() { work / 10 } else { 0 };
        let starts = [start, &[]].into_iter().take(1 + usize::from(!start.is_empty()));
        let settled =
            starts.filter_map(|start| Some(self.settle(self.among(self.places, count, start, fine, work)?, fine)));
        let mut best = settled.min_by(|a, b| a.loss.total_cmp(&b.loss))?;
        if places == Places::Cities {
            let (mut offered, mut start) = (Vec::<Place>::new(), Vec::new());
            for place in &best.open {
                start.push(offered.len());
                let near = place.site.position().filter(|_| place.may_move).map(|at| self.nearest_cities(at.into()));
                let Some(near) = near else {
                    offered.push(place.clone());
                    continue;
                };
                offered.extend(near.into_iter().map(|city| Place::at(self.market, self.options, city.0.position)));
            }
            best = Choice { seeds: best.seeds, ..self.among(&offered, count, &start, fine, 0)? };
        }
        Some(Choice { lower_bound: None, ..self.without_idle_moves(best, fine) })
    }

    /// Keeps one of today's warehouses in place of a new one next door that saves next to nothing.
    pub fn without_idle_moves(&self, mut choice: Choice, fine: f64) -> Choice {
        let (all, allowed) = (Vec::from_iter(0..choice.open.len()), choice.loss * (1.0 + NOT_WORTH_A_MOVE));
        for own in 0..all.len() {
            let near = self.market.hubs_near(&choice.open[own].site);
            let is_closed = |hub: &Site| choice.open.iter().all(|place| place.site.id != hub.id);
            let todays = near
                .into_iter()
                .find(|&(hub, km)| km < NEXT_DOOR_KM && is_closed(hub) && choice.open[own].may_move)
                .and_then(|(hub, _)| self.places.iter().find(|place| place.site.id == hub.id));
            let Some(todays) = todays else { continue };
            let mut open = choice.open.clone();
            open[own] = todays.clone();
            if let Some(other) =
                self.among(&open, &(all.len()..=all.len()), &all, fine, 0).filter(|other| other.loss <= allowed)
            {
                choice = Choice { seeds: choice.seeds, ..other };
            }
        }
        choice
    }

    pub fn nearest_cities(&self, point: Point) -> Vec<&(City, Point)> {
        let mut near: Vec<_> = self.cities.iter().collect();
        let order = |a: &&(City, Point), b: &&(City, Point)| point.cosine(b.1).total_cmp(&point.cosine(a.1));
        near.select_nth_unstable_by(CITIES_TRIED, order);
        near.truncate(CITIES_TRIED);
        near.sort_by(order);
        near
    }

    /// Cooper's (1964) alternation: each warehouse moves to the median of its flows, which are then chosen again.
    fn settle(&self, mut choice: Choice, fine: f64) -> Choice {
        for _ in 0..MOST_ROUNDS {
            let moved: Vec<Place> = (0..choice.open.len()).map(|own| self.moved(&choice, own, fine)).collect();
            let all: Vec<usize> = (0..moved.len()).collect();
            let Some(next) =
                self.among(&moved, &(all.len()..=all.len()), &all, fine, 0).filter(|next| next.loss < choice.loss)
            else {
                break;
            };
            let has_settled = next.loss > choice.loss * (1.0 - 1e-5);
            choice = Choice { seeds: choice.seeds, ..next };
            if has_settled {
                break;
            }
        }
        choice
    }

    fn moved(&self, choice: &Choice, own: usize, fine: f64) -> Place {
        let (market, place) = (self.market, &choice.open[own]);
        let flows = || {
            choice.flows.iter().filter(|flow| flow.0 == own).map(|&(_, to, units)| (to, &market.customers[to], units))
        };
        let rate = |role: Role| if market.is_priced { market.rate_to(role) } else { 1.0 };
        let outbound =
            flows().filter_map(|(_, customer, units)| Some((customer.point?, units * rate(customer.site.role))));
        let inbound = (0..market.origins.len()).filter_map(|origin| {
            let units: f64 = flows().map(|(_, customer, units)| units * customer.mix[origin]).sum();
            Some((market.start_of(market.supplier(origin, &place.site)?.0)?, units * market.rate_to(Role::Warehouse)))
        });
        let Some((median, from)) = place
            .may_move
            .then(|| Point::median(&outbound.chain(inbound).collect::<Vec<_>>()))
            .flatten()
            .zip(place.site.position())
        else {
            return place.clone();
        };
        let loss = |place: &Place| flows().map(|(to, _, units)| units * self.price(place.legs[to], fine)).sum::<f64>();
        // A limit on distance may allow only a part of the way.
        let parts = [1.0, 0.5, 0.2].into_iter().take(if fine > 0.0 { 3 } else { 1 });
        let tried = parts.filter_map(|part| Point::mean([(median, part), (from.into(), 1.0 - part)].into_iter()));
        let better =
            tried.map(|point| Place::at(market, self.options, point.into())).find(|other| loss(other) < loss(place));
        better.unwrap_or_else(|| place.clone())
    }
}
