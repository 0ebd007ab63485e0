//! A scenario as its customers, its suppliers and the price of moving a unit, whatever its warehouses are.

use crate::Error;
use crate::error::refusal;
use echelon_model::geo::Point;
use echelon_model::{Demand, Distribution, Lane, Role, Scenario, Site};
use std::collections::{HashMap, HashSet};

pub const YEAR: f64 = 365.0;

/// A site with demand. One that is a warehouse is a shop: it stays, and is served like the others.
pub struct Customer<'a> {
    pub site: &'a Site,
    pub point: Option<Point>,
    /// In a year.
    pub units: f64,
    /// By origin, its share of the units.
    pub mix: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct Leg {
    pub price: f64,
    pub km: Option<f64>,
}

pub struct Market<'a> {
    pub scenario: &'a Scenario,
    pub customers: Vec<Customer<'a>>,
    /// Today's warehouses.
    pub hubs: Vec<&'a Site>,
    /// The different sets of suppliers that products have, and by product the place of its own.
    pub origins: Vec<Vec<&'a Site>>,
    pub origin_of: HashMap<&'a str, usize>,
    /// Without any rate, a unit costs its kilometres and nothing else counts.
    pub is_priced: bool,
    rates: HashMap<&'a str, HashMap<&'a str, f64>>,
    lanes: HashMap<&'a str, HashMap<&'a str, &'a Lane>>,
    /// By supplier or customer, the lane whose terms a new one takes.
    usual: HashMap<&'a str, &'a Lane>,
    extras: Vec<f64>,
    /// The suppliers whose lanes are all 0 km long, as a stand-in's are. They are as near to a new warehouse.
    pub everywhere: Vec<&'a str>,
}

/// The mean and the variance of each row of demand on an average day.
pub fn daily_demand(scenario: &Scenario) -> impl Iterator<Item = (&Demand, f64, f64)> {
    let forecasts = scenario.sales.iter().filter(|sales| !sales.forecast.is_empty());
    let level = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let levels: HashMap<_, f64> =
        forecasts.map(|sales| ((&sales.site, &sales.product), level(&sales.forecast))).collect();
    scenario.demand.iter().map(move |row| {
        let (every, level) = (f64::from(row.every.max(1)), levels.get(&(&row.site, &row.product)).unwrap_or(&1.0));
        (row, level * row.quantity.mean() / every, level * row.quantity.variance() / every)
    })
}

impl<'a> Market<'a> {
    pub fn new(scenario: &'a Scenario) -> Result<Self, Error> {
        if scenario.stock.iter().any(|stock| stock.production_time.is_some()) || !scenario.components.is_empty() {
            return Err(refusal(
                "components",
                "Warehouse locations can be chosen only for networks without production.",
                "Enter each factory as a supplier.",
            ));
        }
        let of_role = |role: Role| scenario.sites.iter().filter(move |site| site.role == role);
        let suppliers: HashSet<&str> = of_role(Role::Supplier).map(|site| &*site.id).collect();
        let (mut lanes, mut usual) = (HashMap::<_, HashMap<_, _>>::new(), HashMap::new());
        let regular = || scenario.lanes.iter().filter(|lane| !lane.backup && !lane.express);
        for lane in regular() {
            lanes.entry(&*lane.from).or_default().entry(&*lane.to).or_insert(lane);
            usual.entry(&*lane.to).or_insert(lane);
            suppliers.contains(&*lane.from).then(|| usual.entry(&*lane.from).or_insert(lane));
        }
        let buying: Vec<&Lane> = regular().filter(|lane| suppliers.contains(&*lane.from)).collect();
        let (mut origins, mut origin_of) = (Vec::new(), HashMap::new());
        for product in &scenario.products {
            let known: HashSet<&String> =
                buying.iter().filter(|lane| lane.carries(&product.id)).map(|lane| &lane.from).collect();
            let own: Vec<&Site> =
                of_role(Role::Supplier).filter(|site| known.is_empty() || known.contains(&site.id)).collect();
            let place = origins.iter().position(|other| *other == own).unwrap_or(origins.len());
            origins.extend((place == origins.len()).then_some(own));
            origin_of.insert(&*product.id, place);
        }
        let mut asked = HashMap::<&str, Vec<f64>>::new();
        for (row, mean, _) in daily_demand(scenario) {
            let own = asked.entry(&row.site).or_insert_with(|| vec![0.0; origins.len()]);
            origin_of.get(&*row.product).into_iter().for_each(|&origin| own[origin] += YEAR * mean.max(0.0));
        }
        let customer = |site: &'a Site| {
            let own = asked.get(&*site.id).filter(|_| site.role != Role::Supplier)?;
            let (units, point) = (own.iter().sum::<f64>(), site.position().map(Point::from));
            (units > 0.0).then(|| Customer { site, point, units, mix: own.iter().map(|part| part / units).collect() })
        };
        let customers: Vec<Customer> = scenario.sites.iter().filter_map(customer).collect();
        if customers.is_empty() {
            return Err(refusal(
                "demand",
                "No customer has any demand.",
                "Give the list of customers a column headed Demand, or import their sales.",
            ));
        }
        let mut rates = HashMap::<_, HashMap<_, _>>::new();
        scenario.rates.iter().for_each(|rate| _ = rates.entry(&*rate.from).or_default().insert(&*rate.to, rate.rate));
        let shops: HashSet<&String> = customers.iter().map(|customer| &customer.site.id).collect();
        let hubs = of_role(Role::Warehouse).filter(|site| !shops.contains(&site.id)).collect();
        let extras =
            customers.iter().map(|own| usual.get(&*own.site.id).map_or(0.0, |lane| lane.cost_per_unit)).collect();
        let is_priced = scenario.transport.cost_per_unit_km > 0.0 || !rates.is_empty();
        let is_everywhere = |id: &&str| {
            let own = || buying.iter().filter(|lane| lane.from == **id);
            own().next().is_some() && own().all(|lane| lane.km == Some(0.0))
        };
        let everywhere = of_role(Role::Supplier).map(|site| &*site.id).filter(is_everywhere).collect();
        Ok(Self { everywhere, scenario, customers, hubs, origins, origin_of, is_priced, rates, lanes, usual, extras })
    }

    pub fn units(&self) -> f64 {
        self.customers.iter().map(|customer| customer.units).sum()
    }

    /// Of a unit and a kilometre.
    pub fn rate_to(&self, role: Role) -> f64 {
        if self.is_priced { self.scenario.transport.rate_to(role) } else { f64::from(u8::from(role == Role::Customer)) }
    }

    fn leg(
        &self,
        known: (Option<f64>, Option<&Lane>),
        ends: Option<(Point, Point)>,
        extra: f64,
        rate: f64,
    ) -> Option<Leg> {
        let km =
            known.1.and_then(|lane| lane.km).or(ends.map(|(from, to)| from.km_to(to) * self.scenario.transport.detour));
        let price = match known {
            _ if !self.is_priced => km? * rate,
            (Some(price), _) => price,
            (_, Some(lane)) => lane.cost_per_unit + km.unwrap_or(0.0) * rate,
            _ if self.scenario.transport.cost_per_unit_km > 0.0 => extra + km? * rate,
            _ => return None,
        };
        Some(Leg { price, km })
    }

    fn known(&self, from: &str, to: &str) -> (Option<f64>, Option<&'a Lane>) {
        let rate = self.rates.get(from).and_then(|own| own.get(to));
        (rate.copied(), self.lanes.get(from).and_then(|own| own.get(to)).copied())
    }

    /// The pair's row of `rates`.
    pub fn quoted_rate(&self, from: &str, to: &str) -> Option<f64> {
        self.known(from, to).0
    }

    /// Today's warehouses that have positions, the nearest first, each with its distance.
    pub fn hubs_near(&self, site: &Site) -> Vec<(&'a Site, f64)> {
        let km = |hub: &Site| Some(Point::from(hub.position()?).km_to(site.position()?.into()));
        let mut hubs: Vec<_> = self.hubs.iter().filter_map(|&hub| Some((hub, km(hub)?))).collect();
        hubs.sort_by(|a, b| a.1.total_cmp(&b.1));
        hubs
    }

    /// The lane whose terms a new one from a supplier takes: the one to the nearest warehouse that has any.
    fn inbound_like(&self, supplier: &Site, to: &Site) -> Option<&'a Lane> {
        let nearest = self.hubs_near(to).into_iter().find_map(|(hub, _)| self.known(&supplier.id, &hub.id).1);
        nearest.or(self.usual.get(&*supplier.id).copied())
    }

    /// Where a supplier's freight is counted from.
    pub fn start_of(&self, supplier: &Site) -> Option<Point> {
        supplier.position().filter(|_| !self.everywhere.contains(&&*supplier.id)).map(Point::from)
    }

    /// An origin's cheapest supplier for a warehouse, and the price. Where none has a price, the first is free.
    pub fn supplier(&self, origin: usize, to: &Site) -> Option<(&'a Site, f64)> {
        let priced = self.origins[origin].iter().filter_map(|&from| {
            let end = to.position().map(Point::from);
            let ends = if self.everywhere.contains(&&*from.id) { end } else { self.start_of(from) }.zip(end);
            let extra = self.inbound_like(from, to).map_or(0.0, |lane| lane.cost_per_unit);
            Some((from, self.leg(self.known(&from.id, &to.id), ends, extra, self.rate_to(Role::Warehouse))?.price))
        });
        priced.min_by(|a, b| a.1.total_cmp(&b.1)).or(self.origins[origin].first().map(|&first| (first, 0.0)))
    }

    /// By customer, a unit's whole way through a warehouse and the length of its last leg, if there is a way.
    pub fn legs_from(&self, site: &Site) -> Vec<Option<Leg>> {
        let inbound: Vec<f64> =
            (0..self.origins.len()).map(|origin| self.supplier(origin, site).map_or(0.0, |own| own.1)).collect();
        let (point, is_known) = (
            site.position().map(Point::from),
            self.rates.contains_key(&*site.id) || self.lanes.contains_key(&*site.id),
        );
        let handling = if self.is_priced { 2.0 * site.handling_cost } else { 0.0 };
        let leg = |(customer, &extra): (&Customer, &f64)| {
            let known = if is_known { self.known(&site.id, &customer.site.id) } else { (None, None) };
            let rate = if self.is_priced { self.rate_to(customer.site.role) } else { 1.0 };
            let leg = self.leg(known, point.zip(customer.point), extra, rate)?;
            let before: f64 = customer.mix.iter().zip(&inbound).map(|(share, price)| share * price).sum();
            Some(Leg { price: leg.price + before + handling, ..leg })
        };
        self.customers.iter().zip(&self.extras).map(leg).collect()
    }

    /// At the price that the choice of sites took it to have.
    pub fn lane(&self, from: &Site, to: &Site) -> Lane {
        let (rate, own) = self.known(&from.id, &to.id);
        let like =
            if from.role == Role::Supplier { self.inbound_like(from, to) } else { self.usual.get(&*to.id).copied() };
        let mut lane = own.or(like).cloned().unwrap_or(Lane::new("", ""));
        (lane.from, lane.to, lane.product, lane.share) = (from.id.clone(), to.id.clone(), None, None);
        lane.km = own.and_then(|own| own.km).or(self.everywhere.contains(&&*from.id).then_some(0.0));
        if let Some(rate) = rate {
            let transport = &self.scenario.transport;
            let days = lane.lead_time_for(lane.length_km(from, to, transport), transport);
            let days = if let Distribution::Constant(days) = days { Distribution::Constant(days.ceil()) } else { days };
            (lane.cost_per_unit, lane.km, lane.lead_time) = (rate, Some(0.0), Some(days));
        }
        lane
    }
}
