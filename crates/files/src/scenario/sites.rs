//! A list of sites as a planner keeps it: in their own words, and perhaps with cities for coordinates.

use super::columns;
use crate::{Grid, Row, fold};
use echelon_model::{Lane, Scenario, Table};
use std::collections::{HashMap, HashSet};

/// Each list is in order of preference, and starts with what the format takes.
const NAMES: &[&str] = &[
    "id",
    "name",
    "site",
    "sitename",
    "location",
    "locationname",
    "facility",
    "store",
    "shop",
    "branch",
    "customer",
    "warehouse",
    "depot",
];
const SOURCES: &[&str] = &["suppliedby", "suppliedfrom", "servedby", "servedfrom", "source", "parent"];
const ROLES: &[&str] = &["role", "type", "sitetype", "locationtype", "facilitytype", "category"];
const LATITUDES: &[&str] = &["lat", "latitude"];
const LONGITUDES: &[&str] = &["lon", "longitude", "lng", "long"];
const PLACE: [&[&str]; 3] = [&["city", "town"], &["state", "province"], &["country"]];
const WORDS_FOR_ROLES: [(&str, &[&str]); 3] = [
    ("supplier", &["supplier", "vendor", "plant", "factory", "manufacturer", "source"]),
    (
        "warehouse",
        &[
            "warehouse",
            "dc",
            "rdc",
            "cdc",
            "wh",
            "depot",
            "hub",
            "distribution",
            "distributioncentre",
            "distributioncenter",
        ],
    ),
    (
        "customer",
        &["customer", "store", "shop", "retail", "retailer", "client", "outlet", "branch", "dealer", "market"],
    ),
];

pub struct SiteList<'a> {
    grid: &'a Grid,
    /// The row of headings, and the columns under it.
    top: usize,
    name: usize,
    role: Option<usize>,
    source: Option<usize>,
    position: [Option<usize>; 2],
    place: [Option<usize>; 3],
}

impl<'a> SiteList<'a> {
    /// `None` unless the rows have names, most of them different, and a role or a place.
    pub fn of(grid: &'a Grid, top_rows: usize) -> Option<Self> {
        let at = |(top, header): (usize, &Row)| {
            let headings: Vec<String> =
                header.cells.iter().map(|text| fold(text.split(['(', '[']).next().unwrap_or(text))).collect();
            let column = |words: &[&str]| words.iter().find_map(|word| headings.iter().position(|own| own == word));
            let (role, position, place) = (column(ROLES), [LATITUDES, LONGITUDES].map(column), PLACE.map(column));
            role.or(position[0]).or(place[0])?;
            let names = NAMES.iter().filter_map(|word| column(&[word])).chain(place[0]);
            Some(
                names
                    .map(|name| Self { grid, top, name, role, source: column(SOURCES), position, place })
                    .collect::<Vec<_>>(),
            )
        };
        let lists = grid.rows.iter().take(top_rows).enumerate().filter_map(at).find(|lists| !lists.is_empty())?;
        lists.into_iter().find(|list| 2 * list.names().collect::<HashSet<_>>().len() > list.body().len())
    }

    /// A list with only cities might as well be a table of sales.
    pub fn is_certain(&self) -> bool {
        self.role.or(self.position[0]).is_some()
    }

    fn body(&self) -> &'a [Row] {
        &self.grid.rows[self.top + 1..]
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.body().iter().map(|row| row.text(self.name))
    }

    /// For each site that has one, its name and a place such as "Portland, OR".
    pub fn cities(&self) -> Vec<(String, String)> {
        let with_city = self.body().iter().filter(|row| self.place[0].is_some_and(|city| !row.text(city).is_empty()));
        let parts = |row: &'a Row| self.place.iter().flatten().map(|&at| row.text(at)).filter(|part| !part.is_empty());
        with_city.map(|row| (row.text(self.name).into(), parts(row).collect::<Vec<_>>().join(", "))).collect()
    }

    /// For each site that names one, its source and its own name.
    pub fn supplies(&self) -> Vec<(String, String)> {
        let of_row = |row: &Row| Some((row.text(self.source?).to_owned(), row.text(self.name).into()));
        self.body().iter().filter_map(of_row).filter(|(source, _)| !["", "-", "–"].contains(&&**source)).collect()
    }

    /// The same table in the format's words, and what was assumed on the way.
    pub fn translated(&self) -> (Grid, Vec<String>) {
        let (mut grid, mut notes) = (self.grid.clone(), Vec::new());
        let (header, body) = grid.rows[self.top..].split_first_mut().expect("the headings were found");
        let role = self.role.unwrap_or(header.cells.len());
        if self.role.is_none() {
            notes.push("No column gives the sites' roles, so all are customers for now.".into());
            header.cells.push("role".into());
        }
        let fields = columns::of_table(Table::Sites);
        for (column, key) in [(Some(self.name), "id"), (Some(role), "role"), (self.position[1], "lon")] {
            // What is in brackets is passed over, but errors name it.
            let own =
                column.map(|column| &mut header.cells[column]).filter(|own| columns::find(&fields, own).is_none());
            own.into_iter().for_each(|own| *own = format!("{key} ({own})"));
        }
        let is_spare = |(column, text): &(usize, &mut String)| *column != self.name && fold(text) == "name";
        header.cells.iter_mut().enumerate().filter(is_spare).for_each(|(_, text)| *text += ", beside the id");
        for row in body {
            let places = self.place.into_iter().chain([self.source]).flatten().filter(|&column| column != self.name);
            places.for_each(|column| drop(row.cells.get_mut(column).map(std::mem::take)));
            let word = row.text(role).to_owned();
            if self.role.is_none() && !crate::is_total(row.text(0)) {
                row.cells.resize(row.cells.len().max(role), String::new());
                row.cells.insert(role, "customer".into());
            } else if let Some(meant) = role_meant(&word).filter(|meant| *meant != fold(&word)) {
                row.cells[role] = meant.into();
                let hint = if meant == "customer" { " One that needs reorder points is a warehouse." } else { "" };
                let note = format!("\"{word}\" was read as a {meant}.{hint}");
                notes.extend((!notes.contains(&note)).then_some(note));
            }
        }
        (grid, notes)
    }
}

/// By the last word that tells, since a factory outlet is an outlet.
fn role_meant(text: &str) -> Option<&'static str> {
    let of_word = |word: &str| WORDS_FOR_ROLES.iter().find(|(_, words)| words.contains(&&*fold(word)));
    text.rsplit(|letter: char| !letter.is_alphabetic()).find_map(of_word).map(|(role, _)| *role)
}

/// Has each site served from the source that it names. Returns notes of where that could not be done.
pub fn add_lanes(scenario: &mut Scenario, supplies: &[(String, String)]) -> Vec<String> {
    let exact = scenario.sites.iter().map(|site| (site.id.clone(), &site.id));
    let ids: HashMap<String, &String> =
        scenario.sites.iter().map(|site| (fold(&site.id), &site.id)).chain(exact).collect();
    let mut inbound: HashMap<String, Vec<usize>> = HashMap::new();
    scenario.lanes.iter().enumerate().for_each(|(row, lane)| inbound.entry(lane.to.clone()).or_default().push(row));
    let (mut unknown, mut kept) = (None, None);
    for (named, site) in supplies {
        match (ids.get(named).or_else(|| ids.get(&fold(named))), inbound.get(site).map_or(&[][..], |rows| rows)) {
            (None, _) => unknown = unknown.or(Some(named)),
            (Some(&source), rows) if source == site || rows.iter().any(|&row| scenario.lanes[row].from == *source) => {}
            (Some(source), []) => scenario.lanes.push(Lane::new(source, site)),
            (Some(&source), &[row]) => scenario.lanes[row].from = source.clone(),
            _ => kept = kept.or(Some(site)),
        }
    }
    let unknown = unknown.map(|source| format!("A source that is not in the list, such as \"{source}\", got no lane."));
    let kept = kept
        .map(|site| format!("A site with several lanes, such as \"{site}\", keeps them, whichever source it names."));
    unknown.into_iter().chain(kept).collect()
}
