//! A list of sites as a planner keeps it: in their own words, and perhaps with cities for coordinates.

use super::columns;
use super::faults::{At, Faults};
use super::site_columns::SiteColumn::{self, *};
use super::site_columns::{SiteList, role_meant};
use crate::grid::cell_error;
use crate::{Grid, Row, figure, fold, is_total};
use echelon_model::{Distribution, Lane, Scenario, Table};
use std::collections::{HashMap, HashSet};

/// The columns that the format has a key for.
const KEYS: [(SiteColumn, &str); 4] = [(Name, "id"), (Role, "role"), (Latitude, "lat"), (Longitude, "lon")];

/// A list in the format's words.
pub struct Translation {
    pub grid: Grid,
    /// By column, what its owner calls it.
    pub own_headings: Vec<String>,
    /// What was assumed on the way.
    pub notes: Vec<String>,
    /// For each site that has one, its name and a place such as "Portland, OR".
    pub cities: Vec<(String, String)>,
    /// For each site that names one, its source and its own name.
    pub supplies: Vec<(String, String)>,
    pub names: Vec<Option<String>>,
}

impl<'a> SiteList<'a> {
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.body().iter().map(|row| self.text(row, Name))
    }

    /// By row, a name that no other has, or `None` for a row that only repeats an earlier one.
    fn distinct_names(&self, notes: &mut Vec<String>) -> Vec<Option<String>> {
        let (mut rows, mut counts) = (HashSet::new(), HashMap::<&str, usize>::new());
        let are_new: Vec<bool> = self.body().iter().map(|row| rows.insert(&row.cells)).collect();
        self.names().zip(&are_new).filter(|name| *name.1).for_each(|(name, _)| *counts.entry(name).or_default() += 1);
        let mut taken: HashSet<String> =
            counts.iter().filter(|name| *name.1 == 1).map(|name| (*name.0).into()).collect();
        let (mut renamed, mut last_numbers) = (Vec::new(), HashMap::<&str, usize>::new());
        let mut name = |row: &'a Row| {
            let own = self.text(row, Name);
            if self.column(Name).is_some() && (counts[own] == 1 || own.is_empty() || cell_error(own).is_some()) {
                return own.to_owned();
            }
            let stem = if own.is_empty() { "Site" } else { own };
            let places = [City, State]
                .map(|what| self.text(row, what))
                .into_iter()
                .filter(|place| !place.is_empty() && *place != own);
            let last = last_numbers.entry(own).or_default();
            let numbered = std::iter::repeat_with(|| {
                *last += 1;
                format!("{stem} {last}")
            });
            let new =
                places.map(|place| format!("{stem} ({place})")).chain(numbered).find(|name| taken.insert(name.clone()));
            renamed.extend(new.clone());
            new.unwrap_or_default()
        };
        let names = self.body().iter().zip(&are_new).map(|(row, is_new)| is_new.then(|| name(row))).collect();
        let (count, repeats) = (figure(renamed.len() as f64), are_new.iter().filter(|is_new| !**is_new).count());
        notes.extend(
            renamed.first().map(|first| {
                format!("Sites without a name of their own were told apart: {count}, such as \"{first}\".")
            }),
        );
        notes.extend(
            (repeats > 0)
                .then(|| format!("Rows that repeat an earlier one were left out: {}.", figure(repeats as f64))),
        );
        names
    }

    /// Where other tables may name its sites, as in a whole scenario, namesakes stay as they are, to be refused.
    pub fn translated(&self, tells_apart: bool) -> Translation {
        let (header, mut notes) = (self.header(), Vec::new());
        let names = if tells_apart {
            self.distinct_names(&mut notes)
        } else {
            self.names().map(|name| Some(name.into())).collect()
        };
        let heading = |what: SiteColumn| self.column(what).map(|column| header.text(column));
        notes.extend(
            heading(Name).filter(|own| fold(own) != "id").map(|own| format!("The sites are named by \"{own}\".")),
        );
        notes.extend(
            self.column(Role)
                .is_none()
                .then(|| "No column gives the sites' roles, so all are customers for now.".into()),
        );
        let fields = columns::of_table(Table::Sites);
        let is_other = |&column: &usize| {
            let key = columns::find(&fields, header.text(column)).map(|field| field.key);
            SiteColumn::ALL.iter().all(|&what| self.column(what) != Some(column))
                && KEYS.iter().all(|known| key != Some(known.1))
        };
        let others: Vec<usize> = (0..header.cells.len()).filter(is_other).collect();
        let line = |row: &Row, first: [String; 4]| {
            let slipped = row.cells.iter().skip(header.cells.len()).cloned();
            Row {
                line: row.line,
                cells: first.into_iter().chain(others.iter().map(|&at| row.text(at).into())).chain(slipped).collect(),
            }
        };
        let (mut rows, mut cities, mut supplies) =
            (vec![line(header, KEYS.map(|known| known.1.into()))], Vec::new(), Vec::new());
        for (row, name) in self.body().iter().zip(names.clone()).filter_map(|(row, name)| Some((row, name?))) {
            let word = self.text(row, Role);
            let role = match role_meant(word) {
                _ if self.column(Role).is_none() && !is_total(row.text(0)) && !name.is_empty() => "customer",
                Some(meant) if meant != fold(word) => {
                    let hint = if meant == "customer" { " One that needs reorder points is a warehouse." } else { "" };
                    let note = format!("\"{word}\" was read as a {meant}.{hint}");
                    notes.extend((!notes.contains(&note)).then_some(note));
                    meant
                }
                _ => word,
            };
            let place = [City, State, Country].map(|what| self.text(row, what));
            let parts = || place.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ");
            cities.extend((!place[0].is_empty()).then(|| (name.clone(), parts())));
            let source = Some(self.text(row, Source)).filter(|source| !["", "-", "–"].contains(source));
            supplies.extend(source.map(|source| (source.into(), name.clone())));
            rows.push(line(
                row,
                [name, role.into(), self.text(row, Latitude).into(), self.text(row, Longitude).into()],
            ));
        }
        let own_headings = line(header, KEYS.map(|(what, key)| heading(what).unwrap_or(key).into())).cells;
        Translation {
            grid: Grid::new(rows, self.grid.delimiter, self.grid.sheet.clone()),
            own_headings,
            notes,
            cities,
            supplies,
            names,
        }
    }

    /// Each site that has a figure for its demand, with it.
    pub fn demand(&self, names: &[Option<String>], faults: &mut Faults) -> Vec<(String, f64)> {
        let Some(column) = self.column(Demand) else { return Vec::new() };
        let decimal = self.grid.decimal(self.body().iter().map(|row| row.text(column)));
        let rows =
            self.body().iter().zip(names).filter(|(row, _)| !row.text(column).is_empty() && !is_total(row.text(0)));
        let read = |(row, name): (&Row, &Option<String>)| {
            let units = row
                .number(column, decimal)
                .and_then(|units| if units < 0.0 { Err("Demand cannot be negative.".into()) } else { Ok(units) });
            let units =
                units.map_err(|cause| faults.in_row(&At::of(self.grid, row), self.header().text(column), &cause));
            name.clone().zip(units.ok())
        };
        rows.filter_map(read).collect()
    }
}

/// Gives it to the sites that have none yet, as the first product's, and says how.
pub fn add_demand(scenario: &mut Scenario, demand: Vec<(String, f64)>, list: &SiteList) -> Option<String> {
    let (heading, product) = (list.header().text(list.column(Demand)?), scenario.products.first()?.id.clone());
    let days = crate::sales::days_in_unit(&heading.to_lowercase().replace("daily", "day")).unwrap_or(365.0);
    let suppliers =
        scenario.sites.iter().filter(|site| site.role == echelon_model::Role::Supplier).map(|site| &site.id);
    let others: HashSet<String> = scenario.demand.iter().map(|row| &row.site).chain(suppliers).cloned().collect();
    let (before, new) =
        (scenario.demand.len(), demand.into_iter().filter(|(site, units)| *units > 0.0 && !others.contains(site)));
    scenario.demand.extend(new.map(|(site, units)| {
        echelon_model::Demand::new(&site, &product, Distribution::Poisson { mean: units / days })
    }));
    let period = if days == 365.0 {
        "a year".into()
    } else if days == 1.0 {
        "a day".into()
    } else {
        format!("in {} days", figure(days))
    };
    Some(match scenario.demand.len() > before {
        true => format!("\"{heading}\" was read as units {period}, which come one by one at random."),
        false => format!("\"{heading}\" was not used: it has no value for any site that still lacks demand."),
    })
}

/// Has each site served from the source that it names. Returns notes of where that could not be done.
pub fn add_lanes(scenario: &mut Scenario, supplies: &[(String, String)]) -> Vec<String> {
    scenario.with_deliveries_following(|scenario| set_sources(scenario, supplies))
}

fn set_sources(scenario: &mut Scenario, supplies: &[(String, String)]) -> Vec<String> {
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
    let unknown = unknown
        .map(|source| format!("No route was added from a source that is not in the list, such as \"{source}\"."));
    let kept = kept.map(|site| {
        format!("A site with several supply routes, such as \"{site}\", keeps them, whichever source it names.")
    });
    unknown.into_iter().chain(kept).collect()
}
