//! Where a warehouse could be: today's sites, the candidates, and spots among the customers.

use super::market::{Leg, Market, YEAR};
use super::{Existing, Options, Places};
use crate::Error;
use crate::error::refusal;
use crate::format::list;
use echelon_layout::{CITIES, locate_cities};
use echelon_model::geo::{Point, Position};
use echelon_model::{Candidate, Role, Scenario, Site};
use std::collections::HashMap;
use std::rc::Rc;

/// How many customers' places are tried before the chosen ones are free to move.
const SEEDS: usize = 120;

#[derive(Clone)]
pub struct Place {
    pub site: Site,
    pub capacity: f64,
    pub is_kept: bool,
    pub may_move: bool,
    pub legs: Rc<[Option<Leg>]>,
}

impl Place {
    fn new(market: &Market, site: Site, row: Option<&Candidate>) -> Self {
        let (capacity, is_kept) =
            (row.and_then(|row| row.capacity).unwrap_or(f64::INFINITY), row.is_some_and(|row| row.keep));
        Self { legs: market.legs_from(&site).into(), site, capacity, is_kept, may_move: false }
    }

    /// A new warehouse like today's, as yet without a name.
    pub fn at(market: &Market, options: &Options, Position { lat, lon }: Position) -> Self {
        let [lat, lon] = [lat, lon].map(|degrees| (degrees * 1e4).round() / 1e4);
        let site = new_site(market, "", Some(Position { lat, lon }), options.fixed_cost);
        Self { may_move: true, ..Self::new(market, site, None) }
    }
}

/// It costs what the nearest of today's does, but for any fixed cost a year that is given. At their mean, a dear one
/// would be closed and opened again on the spot. The mean serves only where there are no positions.
fn new_site(market: &Market, id: &str, position: Option<Position>, fixed_cost: Option<f64>) -> Site {
    let mut site = Site::new(id, Role::Warehouse);
    (site.lat, site.lon) = position.map(|at| (at.lat, at.lon)).unzip();
    let like = market.hubs_near(&site).first().map_or_else(|| market.hubs.clone(), |nearest| vec![nearest.0]);
    let mean = |of: fn(&Site) -> f64| like.iter().map(|hub| of(hub)).sum::<f64>() / like.len().max(1) as f64 + 0.0;
    site.fixed_cost_per_day = fixed_cost.map_or_else(|| mean(|hub| hub.fixed_cost_per_day), |cost| cost / YEAR);
    site.handling_cost = mean(|hub| hub.handling_cost);
    site
}

/// Of one of today's warehouses. Its row of `candidates` overrules its own.
pub fn fixed_cost_per_day(scenario: &Scenario, hub: &Site) -> f64 {
    let row = scenario.candidates.iter().find(|row| row.id == hub.id);
    row.and_then(|row| row.fixed_cost).map_or(hub.fixed_cost_per_day, |cost| cost / YEAR)
}

pub fn all(market: &Market, options: &Options) -> Result<Vec<Place>, Error> {
    let scenario = market.scenario;
    let rows: HashMap<&String, &Candidate> = scenario.candidates.iter().map(|row| (&row.id, row)).collect();
    let existing = market.hubs.iter().map(|&hub| {
        let (row, mut site) = (rows.get(&hub.id).copied(), hub.clone());
        site.fixed_cost_per_day = fixed_cost_per_day(scenario, hub);
        let place = Place::new(market, site, row);
        Place { is_kept: place.is_kept || options.existing == Existing::Keep, ..place }
    });
    let mut places: Vec<Place> =
        existing.filter(|place| place.is_kept || options.existing != Existing::Replace).collect();
    let takes_candidates = options.places_in(scenario) == Places::Candidates;
    let is_new = |row: &&Candidate| market.hubs.iter().all(|hub| hub.id != row.id) && (takes_candidates || row.keep);
    let new: Vec<&Candidate> = scenario.candidates.iter().filter(is_new).collect();
    let cities = locate_cities(
        CITIES,
        &new.iter().map(|row| if row.city.is_empty() { &*row.id } else { &*row.city }).collect::<Vec<_>>(),
    );
    for (row, city) in new.into_iter().zip(cities) {
        let namesake = scenario.site(&row.id).and_then(Site::position);
        let position = row.lat.zip(row.lon).map(|(lat, lon)| Position { lat, lon }).or(namesake).or(city);
        let site = new_site(market, &row.id, position, row.fixed_cost.or(options.fixed_cost));
        places.push(Place::new(market, site, Some(row)));
    }
    if !takes_candidates {
        places.extend(seeds(market).into_iter().map(|position| Place::at(market, options, position)));
    }
    check(market, &places, takes_candidates).map(|()| places)
}

fn check(market: &Market, places: &[Place], takes_candidates: bool) -> Result<(), Error> {
    let is_cut_off = |&to: &usize| match takes_candidates {
        true => places.iter().all(|place| place.legs[to].is_none()),
        false => market.customers[to].point.is_none(),
    };
    let cut_off: Vec<String> =
        (0..market.customers.len()).filter(is_cut_off).map(|to| market.customers[to].site.id.clone()).collect();
    match () {
        () if takes_candidates && places.is_empty() => Err(refusal(
            "candidates",
            "There is no candidate site for a warehouse.",
            "Add some, or let warehouses stand in any city.",
        )),
        () if cut_off.is_empty() => Ok(()),
        () if takes_candidates => Err(refusal(
            "rates",
            format!("No candidate has a rate or a distance to {}.", list(&cut_off)),
            "Give both ends coordinates or a city, or add a rate.",
        )),
        () => Err(refusal(
            "sites",
            format!("There is no position for {}.", list(&cut_off)),
            "Give each customer coordinates or a city.",
        )),
    }
}

/// By turns the customer whose freight to the seeds so far is highest, and the one that is farthest from them.
fn seeds(market: &Market) -> Vec<Position> {
    let placed: Vec<(Point, f64)> = market.customers.iter().filter_map(|own| Some((own.point?, own.units))).collect();
    let (mut far, mut seeds) = (vec![1e5; placed.len()], Vec::new());
    while seeds.len() < SEEDS {
        let need = |&own: &usize| far[own] * if seeds.len() % 3 == 2 { 1.0 } else { placed[own].1 };
        let Some(next) = (0..placed.len()).filter(|&own| far[own] > 0.01).max_by(|a, b| need(a).total_cmp(&need(b)))
        else {
            break;
        };
        far.iter_mut().zip(&placed).for_each(|(far, own)| *far = own.0.km_to(placed[next].0).min(*far));
        seeds.push(placed[next].0.into());
    }
    seeds
}
