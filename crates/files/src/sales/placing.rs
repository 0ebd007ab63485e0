//! Puts a plan's suppliers, stores and customers on the map, by whatever its files say of where they are.

use super::names::Names;
use super::{BuyerFiles, some_of};
use crate::demand::Destination;
use echelon_layout::locate_addresses;
use echelon_model::format::{count, percent};
use echelon_model::geo::Position;
use echelon_model::number::to_digits;
use echelon_model::{Role, Scenario, Site, currency_code};
use std::collections::{BTreeMap, HashSet};

/// The places that take the least of the sales are left off the map.
const MOST_CUSTOMERS: usize = 200;
/// A store's name may have one of these beside its city.
const KINDS_OF_SITE: &[&str] =
    &["store", "shop", "branch", "outlet", "warehouse", "depot", "dc", "hub", "filiale", "lager", "-"];

/// Where a plan's addresses most likely are, if they do not say.
pub fn home_country(scenario: &Scenario) -> Option<&'static str> {
    [("USD", "US"), ("GBP", "GB")].into_iter().find(|own| own.0 == currency_code(&scenario.currency)).map(|own| own.1)
}

/// `earlier_units` are those of the sales that the customers' shares rest on so far. Gives what it did, in sentences.
pub fn place(scenario: &mut Scenario, files: &BuyerFiles, earlier_units: f64) -> Vec<String> {
    let (sites, destinations) = (Names::of(scenario.sites.iter().map(|site| &*site.id)), &files.sales.destinations);
    let row_of = |name: &str| {
        sites.find(name).and_then(|place| scenario.sites.iter().position(|site| site.id == sites.spelt[place]))
    };
    // Where each site has only one address, it is that site's own and no customer's.
    let senders: HashSet<&String> = destinations.iter().map(|own| &own.site).collect();
    let are_of_stores = senders.len() == destinations.len() && destinations.iter().all(|own| !own.site.is_empty());
    let of_stores = destinations.iter().filter(|_| are_of_stores).map(|own| (&own.site, &own.address));
    let of_suppliers = scenario.suppliers.iter().map(|own| (&own.id, &own.address));
    let said =
        of_suppliers.chain(of_stores).filter_map(|(name, address)| Some((row_of(name)?, address.replace('\n', ", "))));
    let mut addresses: BTreeMap<usize, String> =
        said.filter(|(row, address)| !address.is_empty() && scenario.sites[*row].position().is_none()).collect();
    let (mut positions, mut strangers) = (Vec::new(), Vec::new());
    for (name, address, position) in files.addresses.iter().flat_map(|table| &table.rows) {
        match (row_of(name), position) {
            (None, _) => strangers.push(&**name),
            (Some(row), Some(position)) => positions.push((row, *position)),
            (Some(row), None) => addresses.extend((!address.is_empty()).then(|| (row, address.clone()))),
        }
    }
    addresses.retain(|row, _| positions.iter().all(|own| own.0 != *row));
    let customers: Vec<&Destination> = destinations.iter().filter(|_| !are_of_stores).collect();
    let all: Vec<&str> =
        addresses.values().map(String::as_str).chain(customers.iter().map(|own| &*own.address)).collect();
    let mut found = if all.is_empty() { Vec::new() } else { locate_addresses(&all, home_country(scenario)) };
    let of_customers = found.split_off(addresses.len());

    let mut missed = Vec::new();
    for ((&row, address), city) in addresses.iter().zip(found) {
        match city {
            Some(city) => positions.push((row, city.position)),
            None => missed.push(format!("{} (\"{address}\")", scenario.sites[row].id)),
        }
    }
    positions.iter().for_each(|&(row, position)| put_at(&mut scenario.sites[row], position));
    let placed = positions.len() + place_by_their_names(scenario);
    let unknown: Vec<&Destination> =
        customers.iter().zip(&of_customers).filter(|own| own.1.is_none()).map(|own| *own.0).collect();
    let units = |of: &[&Destination]| of.iter().map(|own| own.units).sum::<f64>();
    let known = customers.iter().zip(of_customers).filter_map(|(own, city)| Some((city?, own.units)));
    let places = add_customers(scenario, known.map(|(city, units)| (city.name, city.position, units)), earlier_units);
    let sentences = [
        (placed > 0).then(|| format!("Placed on the map: {}. Check them under Network.", count(placed, "site"))),
        (!missed.is_empty()).then(|| {
            format!(
                "These places were not found, so they are not on the map: {}.",
                some_of(missed.iter().map(String::as_str))
            )
        }),
        (!strangers.is_empty())
            .then(|| format!("The addresses name sites that the plan does not have: {}.", some_of(strangers))),
        (places > 0)
            .then(|| format!("The sales went to customers in {}, which are on the map.", count(places, "place"))),
        (!unknown.is_empty()).then(|| {
            let names = some_of(unknown.iter().map(|own| &*own.address));
            format!(
                "{} of the units went to places that were not found: {names}.",
                percent(units(&unknown) / units(&customers), 0)
            )
        }),
    ];
    files.addresses.iter().flat_map(|table| table.notes.clone()).chain(sentences.into_iter().flatten()).collect()
}

fn put_at(site: &mut Site, Position { lat, lon }: Position) {
    (site.lat, site.lon) = (Some(lat), Some(lon));
}

/// A name is believed only in a chain whose sites are mostly named after cities. Tells how many it has placed.
fn place_by_their_names(scenario: &mut Scenario) -> usize {
    let home = home_country(scenario);
    let mut own: Vec<&mut Site> = scenario.sites.iter_mut().filter(|site| site.role == Role::Warehouse).collect();
    if own.len() < 2 || own.iter().all(|site| site.position().is_some()) {
        return 0;
    }
    let city = |site: &&mut Site| {
        let words = site.id.split_whitespace().filter(|word| !KINDS_OF_SITE.contains(&&*word.to_lowercase()));
        words.filter(|word| !word.contains(|letter: char| letter.is_ascii_digit())).collect::<Vec<_>>().join(" ")
    };
    let names: Vec<String> = own.iter().map(city).collect();
    let mut found = locate_addresses(&names.iter().map(String::as_str).collect::<Vec<_>>(), home);
    // A code such as CA or DE is no address here.
    found.iter_mut().zip(&names).for_each(|(city, name)| drop(city.take_if(|_| name.len() <= 2)));
    if 2 * found.iter().flatten().count() < own.len() {
        return 0;
    }
    let new = own.iter_mut().zip(found).filter(|(site, _)| site.position().is_none());
    new.filter_map(|(site, city)| city.map(|city| put_at(site, city.position))).count()
}

/// Each place comes with its units. Tells how many places there are.
fn add_customers(
    scenario: &mut Scenario,
    places: impl Iterator<Item = (String, Position, f64)>,
    earlier_units: f64,
) -> usize {
    let mut new: BTreeMap<String, (Position, f64)> = BTreeMap::new();
    for (name, position, units) in places {
        // Namesakes are told apart by a number.
        let mut ids = (1..)
            .map(|nth| if nth == 1 { format!("Customers in {name}") } else { format!("Customers in {name} {nth}") });
        let id = ids.find(|id| new.get(id).is_none_or(|known| known.0.km_to(position) < 100.0)).unwrap_or(name.clone());
        new.entry(id).or_insert((position, 0.0)).1 += units;
    }
    if new.is_empty() {
        return 0;
    }
    let earlier_units = if scenario.sites.iter().any(|site| site.sales_share > 0.0) { earlier_units } else { 0.0 };
    let all = earlier_units + new.values().map(|own| own.1).sum::<f64>();
    for site in scenario.sites.iter_mut().filter(|site| site.role == Role::Customer) {
        let units = site.sales_share * earlier_units + new.remove(&site.id).map_or(0.0, |own| own.1);
        site.sales_share = to_digits(units / all, 4);
    }
    let count = |scenario: &Scenario| scenario.sites.iter().filter(|site| site.sales_share > 0.0).count();
    let mut new: Vec<_> = new.into_iter().filter(|(id, _)| scenario.site(id).is_none()).collect();
    new.sort_by(|a, b| b.1.1.total_cmp(&a.1.1));
    for (id, (position, units)) in new.into_iter().take(MOST_CUSTOMERS.saturating_sub(count(scenario))) {
        let mut site = Site::new(&id, Role::Customer);
        put_at(&mut site, position);
        site.sales_share = to_digits(units / all, 4);
        scenario.sites.push(site);
    }
    count(scenario)
}
