//! Which column of a list of sites gives what.

use super::read::TOP_ROWS;
use crate::heading::{self, Heading, unaccented};
use crate::{Grid, Row, TableError, find_column, fold};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

/// What a column of a list of sites can give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SiteColumn {
    Name,
    Role,
    Latitude,
    Longitude,
    City,
    State,
    Country,
    Source,
    Demand,
}

/// The heading of a column, or with `None` that there is none.
pub type SiteChoice = (SiteColumn, Option<String>);

use SiteColumn::*;

/// In the order of [`SiteColumn`]: the usual headings, in order of preference.
const HEADINGS: [&str; 9] = [
    "name site sitename location locationname facility store storename shop branch customer customername warehouse depot \
     standort filiale kunde lager nom magasin client nombre tienda cliente nome loja negozio naam winkel vestiging klant",
    "role type sitetype locationtype facilitytype category rolle typ art tipo soort",
    "lat latitude breitengrad breite latitud latitudine breedtegraad",
    "lon longitude lng long langengrad lange longitud longitudine lengtegraad",
    "city town stadt ort ville ciudad cidade citta stad plaats",
    "state province",
    "country land pays pais paese",
    "suppliedby suppliedfrom servedby servedfrom source parent beliefertvon approvisionnepar abastecidopor fornitoda bevoorraaddoor",
    "demand annualdemand yearlydemand monthlydemand weeklydemand dailydemand demandperyear demandpermonth demandperweek \
     demandperday demandunits demandqty demandquantity totaldemand \
     unitsperyear unitspermonth unitsperweek unitsperday annualvolume volume units bedarf jahresbedarf nachfrage \
     demande demanda domanda vraag",
];
const WORDS_FOR_ROLES: [(&str, &str); 3] = [
    (
        "supplier",
        "supplier vendor plant factory manufacturer source lieferant werk fabrik fournisseur usine proveedor fabrica fornecedor fornitore fabbrica leverancier fabriek",
    ),
    (
        "warehouse",
        "warehouse dc rdc cdc wh depot hub distribution distributioncentre distributioncenter lager zentrallager entrepot almacen armazem deposito magazzino magazijn",
    ),
    (
        "customer",
        "customer store shop retail retailer client outlet branch dealer market kunde filiale magasin cliente tienda loja negozio klant winkel filiaal",
    ),
];

impl SiteColumn {
    /// In the order in which a form lists them.
    pub const ALL: &[Self] = &[Name, Role, Latitude, Longitude, City, State, Country, Source, Demand];

    pub fn label(self) -> &'static str {
        ["Name", "Role", "Latitude", "Longitude", "City", "State", "Country", "Supplied by", "Demand"][self as usize]
    }

    /// By its label, in any letter case and with or without its spaces.
    pub fn named(label: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|column| fold(column.label()) == fold(label))
    }
}

/// By the last word that tells, since a factory outlet is an outlet.
pub fn role_meant(text: &str) -> Option<&'static str> {
    let of_word = |word: &str| WORDS_FOR_ROLES.iter().find(|(_, words)| words.split(' ').any(|known| known == word));
    unaccented(text).rsplit(|letter: char| !letter.is_alphabetic()).find_map(of_word).map(|(role, _)| *role)
}

/// The top of a list of sites and how its columns were understood: enough to let someone correct a guess.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SiteTable {
    pub headings: Vec<String>,
    pub first_rows: Vec<Vec<String>>,
    /// Each thing that was read, with its heading.
    pub read_as: Vec<(SiteColumn, String)>,
}

/// A grid, with its row of headings and the columns under it.
#[derive(Clone)]
pub struct SiteList<'a> {
    pub grid: &'a Grid,
    pub top: usize,
    columns: [Option<usize>; 9],
}

impl<'a> SiteList<'a> {
    /// `None` unless the rows have a role or a place, and most differ in their names or their coordinates.
    pub fn of(grid: &'a Grid) -> Option<Self> {
        let mut lists = (0..grid.rows.len().min(TOP_ROWS)).map(|top| Self::under(grid, top));
        let is_headed = |list: &Self| [Role, Latitude, City].iter().any(|&what| list.column(what).is_some());
        lists.find(|list| is_headed(list) && (list.column(Name).is_some() || list.column(Latitude).is_some())).filter(
            |list| {
                let position: Vec<usize> = [Latitude, Longitude].iter().filter_map(|&what| list.column(what)).collect();
                list.column(Name).is_some_and(|name| list.mostly_differ(&[name]))
                    || (position.len() == 2 && list.mostly_differ(&position))
            },
        )
    }

    /// Of a table that is known to be one of sites. What is not chosen is guessed.
    pub fn as_chosen(grid: &'a Grid, chosen: &[SiteChoice]) -> Result<Self, TableError> {
        let width = |top: &usize| grid.rows[*top].cells.iter().filter(|cell| !cell.is_empty()).count();
        let widest = || (0..grid.rows.len().min(TOP_ROWS)).rev().max_by_key(width).map(|top| Self::under(grid, top));
        let mut list = Self::of(grid).or_else(widest).ok_or(TableError("The file is empty.".into()))?;
        for (what, heading) in chosen {
            list.columns[*what as usize] =
                heading.as_ref().map(|heading| find_column(&list.header().cells, heading)).transpose()?;
        }
        Ok(list)
    }

    fn under(grid: &'a Grid, top: usize) -> Self {
        let cells = &grid.rows[top].cells;
        let keys: Vec<String> =
            cells.iter().map(|text| fold(&unaccented(text.split(['(', '[']).next().unwrap_or(text)))).collect();
        let headed = |what: SiteColumn| {
            HEADINGS[what as usize].split(' ').filter_map(|word| keys.iter().position(|key| key == word))
        };
        let mut list = Self { grid, top, columns: std::array::from_fn(|nth| headed(SiteColumn::ALL[nth]).next()) };
        // A position is often headed with its owner, as "site_latitude" is.
        for (what, terms) in [(Latitude, "lat latitud"), (Longitude, "lon lng long longitud")] {
            let is_own = |heading: Heading| {
                heading.has(terms)
                    && heading.has_only(&[terms, heading::SITES, heading::CUSTOMERS, "geo gps deg facility"])
            };
            list.columns[what as usize] =
                list.column(what).or(cells.iter().position(|text| is_own(Heading::new(text))));
        }
        // A "Type" of store, or a "Category" of product, is no role.
        let has_roles = |&at: &usize| {
            keys[at] == "role"
                || 2 * list.body().iter().filter(|row| role_meant(row.text(at)).is_some()).count() >= list.body().len()
        };
        list.columns[Role as usize] = headed(Role).find(has_roles);
        let is_id = |at: &usize| {
            let heading = Heading::new(&cells[*at]);
            heading.is_code()
                && (heading.has_only(&[heading::CODES])
                    || heading.has_any(&[heading::SITES, heading::CUSTOMERS, "address facility"]))
                || keys[*at] == "storenum"
        };
        let ids = keys.iter().position(|key| key == "id").into_iter().chain((0..keys.len()).filter(is_id));
        let names: Vec<usize> = ids.chain(headed(Name)).chain(list.column(City)).collect();
        list.columns[Name as usize] = names.iter().find(|&&at| list.mostly_differ(&[at])).or(names.first()).copied();
        list
    }

    fn mostly_differ(&self, columns: &[usize]) -> bool {
        let texts = |row: &'a Row| columns.iter().map(|&column| row.text(column)).collect::<Vec<_>>();
        2 * self.body().iter().map(texts).collect::<HashSet<_>>().len() > self.body().len()
    }

    pub fn column(&self, what: SiteColumn) -> Option<usize> {
        self.columns[what as usize]
    }

    /// Empty if there is no such column.
    pub fn text(&self, row: &'a Row, what: SiteColumn) -> &'a str {
        self.column(what).map_or("", |column| row.text(column))
    }

    /// A list with only cities might as well be a table of sales.
    pub fn is_certain(&self) -> bool {
        self.column(Role).or(self.column(Latitude)).is_some()
    }

    pub fn header(&self) -> &'a Row {
        &self.grid.rows[self.top]
    }

    pub fn body(&self) -> &'a [Row] {
        &self.grid.rows[self.top + 1..]
    }

    pub fn table(&self) -> SiteTable {
        let read = |&what: &SiteColumn| Some((what, self.header().text(self.column(what)?).to_owned()));
        SiteTable {
            headings: self.header().cells.clone(),
            first_rows: self.body().iter().take(3).map(|row| row.cells.clone()).collect(),
            read_as: SiteColumn::ALL.iter().filter_map(read).collect(),
        }
    }
}
