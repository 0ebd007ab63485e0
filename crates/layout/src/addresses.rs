//! Placing an address by its city, its postcode, its US state or its country, whichever is the finest that is known.
//!
//! The list of regions is written by `scripts/make-regions.js`. Each line has a country's code, a key, names, a latitude
//! and a longitude, set apart by tabs. The key is empty for the country itself, a hyphen and a code for a state, and
//! otherwise the start of a postcode.

use crate::cities::{CITIES, City, CityIndex, Line};
use echelon_model::geo::Position;
use std::collections::{BTreeMap, HashMap};

const REGIONS: &str = include_str!("../data/regions.tsv");
#[rustfmt::skip]
const ALSO_CALLED: &[(&str, &str)] = &[
    ("uk", "GB"), ("great britain", "GB"), ("england", "GB"), ("scotland", "GB"), ("wales", "GB"), ("northern ireland", "GB"),
    ("usa", "US"), ("united states of america", "US"), ("eire", "IE"), ("holland", "NL"), ("the netherlands", "NL"),
    ("nederland", "NL"), ("czech republic", "CZ"), ("turkey", "TR"), ("hong kong", "HK"), ("korea", "KR"), ("uae", "AE"),
    ("prc", "CN"), ("rsa", "ZA"), ("italia", "IT"), ("polska", "PL"), ("sverige", "SE"), ("danmark", "DK"), ("norge", "NO"),
];
/// A city that is farther than this from the address's postcode area is a namesake.
const FARTHEST_KM: f64 = 120.0;

#[derive(Clone, Copy)]
struct Region {
    country: &'static str,
    key: &'static str,
    name: &'static str,
    position: Position,
}

struct Gazetteer {
    cities: CityIndex<'static>,
    /// By the code of their country, followed by their key.
    regions: HashMap<String, Region>,
    /// By their names and codes, in lower case.
    countries: HashMap<String, Region>,
    states: HashMap<String, Region>,
}

/// Each address is some parts between commas or line ends, such as "4 Mill Road, Leeds, LS1 4AB". One that names no
/// country is looked for first in the country where most of the others are, or else in the one whose code is `home`.
pub fn locate_addresses(addresses: &[&str], home: Option<&str>) -> Vec<Option<City>> {
    let gazetteer = Gazetteer::new();
    let mut votes = BTreeMap::<&str, usize>::new();
    for address in addresses {
        let found = gazetteer.locate(address, None);
        found.into_iter().for_each(|(country, _)| *votes.entry(country).or_default() += 2);
    }
    home.into_iter().for_each(|home| *votes.entry(home).or_default() += 3);
    let usual = votes.into_iter().max_by_key(|vote| vote.1).map(|vote| vote.0);
    addresses.iter().map(|address| Some(gazetteer.locate(address, usual)?.1)).collect()
}

fn is_us_state(region: &Region) -> bool {
    region.key.starts_with('-')
}

impl Gazetteer {
    fn new() -> Self {
        let (regions, countries, states) = Default::default();
        let mut all = Self { cities: CityIndex::of(CITIES), regions, countries, states };
        for line in REGIONS.lines() {
            let [country, key, names, lat, lon] = line.split('\t').collect::<Vec<_>>()[..] else { continue };
            let position = Position { lat: lat.parse().unwrap_or(0.0), lon: lon.parse().unwrap_or(0.0) };
            let region = Region { country, key, name: names.split('|').next().unwrap_or(names), position };
            all.regions.insert([country, key].concat(), region);
            if key.is_empty() {
                let others = ALSO_CALLED.iter().filter(|own| own.1 == country).map(|own| own.0);
                all.countries
                    .extend(names.split('|').chain([country]).chain(others).map(|name| (name.to_lowercase(), region)));
            } else if is_us_state(&region) {
                all.states.extend([names, &key[1..]].map(|name| (name.to_lowercase(), region)));
            }
        }
        all
    }

    /// With the code of its country.
    fn locate(&self, address: &str, usual: Option<&str>) -> Option<(&'static str, City)> {
        let parts: Vec<&str> = address.split([',', ';', '\n']).map(str::trim).filter(|part| !part.is_empty()).collect();
        // Such as "Berlin" of "10115 Berlin".
        let without_numbers = |part: &&str| {
            let words = part.split_whitespace().filter(|word| !word.contains(|letter: char| letter.is_ascii_digit()));
            words.collect::<Vec<_>>().join(" ").to_lowercase().replace('.', "")
        };
        let names: Vec<String> = parts.iter().rev().map(without_numbers).collect();
        let cities = || names.iter().flat_map(|name| self.cities.named(name));
        let is_in = |city: &Line, state: &Region| city.place.strip_suffix(", United States") == Some(&state.key[1..]);
        let country = names.iter().find_map(|name| self.countries.get(name));
        let state = names.iter().find_map(|name| self.states.get(name));
        // CA is California as well as Canada, and Washington a city as well as a state.
        let is_american = |state: &&Region| match country {
            Some(country) if country.country != "US" => {
                cities().any(|city| is_in(city, state))
                    || (usual == Some("US") && cities().all(|city| city.country() != country.name))
            }
            _ => names.len() > 1 || cities().next().is_none(),
        };
        let state = state.filter(is_american);
        let country = state.map(|_| &self.regions["US"]).or(country);
        let area = self.postcode_area(&parts, country.map(|own| own.country), usual);
        let country = country.or(area.map(|area| &self.regions[area.country]));

        let fits = |city: &&Line| {
            country.is_none_or(|country| city.country() == country.name)
                && (state.is_none_or(|state| is_in(city, state)) || city.full.ends_with(", DC"))
                && area.is_none_or(|area| area.position.km_to(city.position) <= FARTHEST_KM)
        };
        let code = |city: &Line| self.countries.get(&city.country().to_lowercase()).map_or("", |own| own.country);
        let city = cities().filter(fits).find(|city| Some(code(city)) == usual).or_else(|| cities().find(fits));
        let of_region =
            |own: &Region| (own.country, City { name: own.name.into(), region: String::new(), position: own.position });
        city.map(|city| {
            (code(city), City { name: city.full.into(), region: city.place.into(), position: city.position })
        })
        .or_else(|| area.or(state).or(country).map(of_region))
    }

    /// A British postcode is told by its form. Five digits need their country.
    fn postcode_area(&self, parts: &[&str], country: Option<&str>, usual: Option<&str>) -> Option<&Region> {
        let find = |country: &str, start: &str| self.regions.get(&[country, start].concat());
        let of_part = |part: &&str| {
            let words: Vec<String> = part.split_whitespace().map(str::to_uppercase).collect();
            let of_word = |(nth, word): (usize, &String)| {
                let (letters, digits) =
                    (word.bytes().take_while(u8::is_ascii_uppercase).count(), word.split('-').next()?);
                let is_inward = |text: &str| matches!(text.as_bytes(), [.., b'0'..=b'9', b'A'..=b'Z', b'A'..=b'Z']);
                let is_outward = (1..=2).contains(&letters)
                    && word.as_bytes().get(letters).is_some_and(u8::is_ascii_digit)
                    && word.len() <= 7;
                let is_whole =
                    is_inward(word) || words.get(nth + 1).is_some_and(|next| next.len() == 3 && is_inward(next));
                match country.or(usual) {
                    known
                        if is_outward
                            && country.is_none_or(|code| code == "GB")
                            && (is_whole || known == Some("GB")) =>
                    {
                        find("GB", &word[..letters])
                    }
                    // A spreadsheet drops a leading zero.
                    Some(code)
                        if (4..=5).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit()) =>
                    {
                        let is_house_number = nth == 0 && words.len() > 1 && (code == "US" || digits.len() == 4);
                        find(code, &format!("{digits:0>5}")[..if code == "US" { 3 } else { 2 }])
                            .filter(|_| !is_house_number)
                    }
                    _ => None,
                }
            };
            words.iter().enumerate().find_map(of_word)
        };
        parts.iter().rev().find_map(of_part)
    }
}

#[test]
fn an_address_is_placed_by_the_finest_part_that_is_known() {
    let cases = [
        ("4 Mill Road\nLeeds\nLS1 4AB", "Leeds"),
        ("Richmond, DL10 4AB", "Darlington"),
        ("Hauptstr. 5, 10115 Berlin, Deutschland", "Berlin"),
        ("79098, DE", "Freiburg"),
        ("Los Angeles, CA", "Los Angeles"),
        ("Toronto, CA", "Toronto"),
        ("Smalltown, Kentucky, 42420, United States", "Henderson, KY"),
        ("Smalltown, Vermont", "Vermont"),
        ("Smalltown, Portugal", "Portugal"),
    ];
    for (address, place) in cases {
        assert_eq!(locate_addresses(&[address], None)[0].as_ref().map(|own| &*own.name), Some(place), "{address}");
    }
    assert_eq!(locate_addresses(&["Atlantis", "", "75001"], None), [None, None, None]);
    let among =
        |others: [&str; 2]| locate_addresses(&["Birmingham", others[0], others[1]], None).remove(0).unwrap().region;
    assert_eq!([among(["Leeds", "Bristol"]), among(["Dallas", "Denver"])], ["United Kingdom", "AL, United States"]);
}
