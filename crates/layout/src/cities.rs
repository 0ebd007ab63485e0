//! Finding a city by name, in the list that `scripts/make-cities.js` writes: a line to a city, largest
//! first, with its name, region, latitude, longitude and its name without accents, set apart by tabs.

use echelon_model::geo::Position;
use echelon_model::{OrderBy, Scenario};
use std::collections::{HashMap, HashSet};

/// The list, for a program that has nowhere to fetch it from.
pub const CITIES: &str = include_str!("../data/cities.tsv");

/// A match of [`find_cities`].
#[derive(Clone, Debug, PartialEq)]
pub struct City {
    pub name: String,
    pub region: String,
    pub position: Position,
}

/// Other names of cities, each with the list's.
#[rustfmt::skip]
const ALSO_CALLED: &[(&str, &str)] = &[
    ("antwerp", "antwerpen"), ("anvers", "antwerpen"), ("aarhus", "århus"), ("athina", "athens"), ("bangalore", "bengaluru"),
    ("beograd", "belgrade"), ("bruges", "brugge"), ("brussel", "brussels"), ("bruxelles", "brussels"), ("bucurești", "bucharest"),
    ("cologne", "köln"), ("den haag", "the hague"), ("firenze", "florence"), ("frankfurt", "frankfurt am main"),
    ("geneva", "genève"), ("genf", "genève"), ("genova", "genoa"), ("ghent", "gent"), ("gothenburg", "göteborg"),
    ("hanover", "hannover"), ("kiev", "kyiv"), ("københavn", "copenhagen"), ("lisboa", "lisbon"), ("milano", "milan"),
    ("münchen", "munich"), ("muenchen", "munich"), ("napoli", "naples"), ("nuremberg", "nürnberg"), ("padua", "padova"),
    ("praha", "prague"), ("roma", "rome"), ("seville", "sevilla"), ("torino", "turin"), ("warszawa", "warsaw"),
    ("washington", "washington, dc"), ("washington dc", "washington, dc"), ("wien", "vienna"),
];

fn as_listed(name: &str) -> &str {
    ALSO_CALLED.iter().find(|(other, _)| *other == name).map_or(name, |(_, listed)| listed)
}

#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub full: &'a str,
    plain: &'a str,
    pub place: &'a str,
    pub position: Position,
}

impl<'a> Line<'a> {
    fn read(line: &'a str) -> Option<Self> {
        let [full, place, lat, lon, plain] = line.split('\t').collect::<Vec<_>>()[..] else { return None };
        Some(Self { full, plain, place, position: Position { lat: lat.parse().ok()?, lon: lon.parse().ok()? } })
    }

    pub fn country(&self) -> &'a str {
        self.place.rsplit(", ").next().unwrap_or(self.place)
    }

    /// How many of these states and countries are its own; `None` if one is the code of another state.
    fn fit(&self, regions: &[&str]) -> Option<usize> {
        let own = regions.iter().filter(|region| self.place.split(", ").any(|own| own.eq_ignore_ascii_case(region)));
        let is_state = |region: &&&str| region.len() == 2 && !region.eq_ignore_ascii_case("us");
        let state = self.place.split_once(", ").zip(regions.iter().find(is_state));
        state.is_none_or(|((own, _), wanted)| own.eq_ignore_ascii_case(wanted)).then(|| own.count())
    }
}

/// The list's cities by their names.
pub(crate) struct CityIndex<'a>(HashMap<String, Vec<Line<'a>>>);

impl<'a> CityIndex<'a> {
    fn key(name: &str) -> String {
        name.to_lowercase().replace('.', "").replace("saint ", "st ").trim_end_matches(" city").into()
    }

    pub fn of(list: &'a str) -> Self {
        let mut named: HashMap<String, Vec<Line>> = HashMap::new();
        for line in list.lines().filter_map(Line::read) {
            [line.full, line.plain].into_iter().for_each(|name| named.entry(Self::key(name)).or_default().push(line));
        }
        Self(named)
    }

    /// The largest first.
    pub fn named(&self, name: &str) -> &[Line<'a>] {
        self.0.get(as_listed(&Self::key(name))).filter(|_| !name.is_empty()).map_or(&[], Vec::as_slice)
    }
}

/// Where places such as "Portland, OR" are. Of namesakes, the one in the region given is taken, then the one in the
/// country where most of the others are, then the largest.
pub fn locate_cities(list: &str, places: &[&str]) -> Vec<Option<Position>> {
    let index = CityIndex::of(list);
    let namesakes = |place: &&str| {
        let parts: Vec<&str> = place.split(',').map(str::trim).collect();
        let lines = index.named(parts[0]).iter();
        lines.filter_map(|line| Some((line.fit(&parts[1..])?, *line))).collect::<Vec<_>>()
    };
    let found: Vec<_> = places.iter().map(namesakes).collect();
    let mut votes: HashMap<&str, usize> = HashMap::new();
    for lines in &found {
        let countries: HashSet<&str> = lines.iter().map(|(_, line)| line.country()).collect();
        countries.into_iter().for_each(|country| *votes.entry(country).or_default() += 1);
    }
    let best = |lines: &Vec<(usize, Line)>| {
        lines.iter().rev().max_by_key(|(fit, line)| (*fit, votes[line.country()])).map(|(_, line)| line.position)
    };
    found.iter().map(best).collect()
}

/// The largest first.
pub fn all_cities(list: &str) -> impl Iterator<Item = City> {
    let lines = list.lines().filter_map(Line::read);
    lines.map(|Line { full, place, position, .. }| City { name: full.into(), region: place.into(), position })
}

/// Gives sites the coordinates of their places, and says how that went.
pub fn place_sites(list: &str, scenario: &mut Scenario, places: &[(String, String)]) -> Vec<String> {
    let located = locate_cities(list, &places.iter().map(|(_, place)| &**place).collect::<Vec<_>>());
    let found: HashMap<&String, Option<Position>> = places.iter().map(|(site, _)| site).zip(located).collect();
    let (mut placed, mut missed) = (0, Vec::new());
    for site in &mut scenario.sites {
        match found.get(&site.id) {
            Some(Some(at)) => (site.lat, site.lon, placed) = (Some(at.lat), Some(at.lon), placed + 1),
            Some(None) => missed.push(&*site.id),
            None => {}
        }
    }
    let more = if missed.len() > 5 { format!(" and {} more", missed.split_off(5).len()) } else { String::new() };
    let notes = [
        (placed > 0).then(|| format!("Sites placed by their cities: {placed}. Check them on the map.")),
        (!missed.is_empty()).then(|| {
            format!("Small towns and some spellings are not known. Give coordinates to {}{more}.", missed.join(", "))
        }),
    ];
    notes.into_iter().flatten().collect()
}

/// Cities that have the name, then those that start with it, then those with a word that does.
/// A region may follow a comma.
pub fn find_cities(list: &str, typed: &str, most: usize) -> Vec<City> {
    let typed = typed.to_lowercase().replace('.', "");
    let (name, region) =
        typed.split_once(',').map_or((typed.trim(), ""), |(name, region)| (name.trim(), region.trim()));
    let name = as_listed(name);
    let matching = |line: &str| {
        let Line { full, plain, place, position } = Line::read(line)?;
        let fit = |known: String| {
            [known == name, known.starts_with(name), known.contains(&format!(" {name}"))].iter().position(|&fits| fits)
        };
        let rank = [full, plain].into_iter().filter_map(|known| fit(known.to_lowercase().replace('.', ""))).min()?;
        place
            .to_lowercase()
            .contains(region)
            .then(|| (rank, City { name: full.into(), region: place.into(), position }))
    };
    let mut found: Vec<(usize, City)> = list.lines().filter(|_| !name.is_empty()).filter_map(matching).collect();
    found.order_by_key(|(rank, _)| *rank);
    found.into_iter().take(most).map(|(_, city)| city).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_by_start_word_region_and_without_accents() {
        let list = "New York\tNY, United States\t40.7\t-74\t\nSão Paulo\tBrazil\t-23.5\t-46.6\tSao Paulo\nYork\tUnited Kingdom\t54\t-1\t\n";
        let names = |typed| find_cities(list, typed, 5).into_iter().map(|city| city.name).collect::<Vec<_>>();
        assert_eq!(names("york"), ["York", "New York"]);
        assert_eq!(names("York, ny"), ["New York"]);
        assert_eq!((names("sao p"), names("são")), (vec!["São Paulo".to_owned()], vec!["São Paulo".to_owned()]));
        assert!(names(" ").is_empty());
    }

    #[test]
    fn namesakes_are_told_apart_by_region_then_by_company() {
        let list = "New York City\tNY, United States\t1\t0\t\nBirmingham\tUnited Kingdom\t2\t0\t\n\
            Columbus\tOH, United States\t3\t0\t\nBirmingham\tAL, United States\t4\t0\t\nColumbus\tGA, United States\t5\t0\t\n";
        let rows = |places: &[&str]| -> Vec<f64> {
            locate_cities(list, places).iter().map(|found| found.map_or(0.0, |at| at.lat)).collect()
        };
        assert_eq!(rows(&["Birmingham"]), [2.0]);
        assert!(locate_cities("Munich\tGermany\t48\t11\t", &["München, Germany"])[0].is_some());
        assert_eq!(rows(&["Birmingham", "new york", "Birmingham, United Kingdom"]), [4.0, 1.0, 2.0]);
        assert_eq!(rows(&["Columbus, US", "Columbus, ga", "Columbus, NE", "Colum", ""]), [3.0, 5.0, 0.0, 0.0, 0.0]);
    }
}
