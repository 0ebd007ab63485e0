//! The table of addresses: where each store, warehouse or supplier is.

use super::columns::{Columns, SITES};
use super::receipts::SUPPLIERS;
use super::systems::Content;
use super::tables::Table;
use super::{BuyerFile, Tab};
use crate::address::ADDRESS_PARTS;
use crate::{DemandHistory, TableError};
use echelon_model::geo::Position;

pub(super) const LABELS: [&str; 8] =
    ["Name", "Address", "City", "State", "Postcode", "Country", "Latitude", "Longitude"];
const OTHER_NAMES: &[&str] = &["name", "id", "code"];
const ADDRESSES: &[&str] = &["address", "adresse"];
pub(super) const LATITUDES: &[&str] = &["lat", "latitude"];
const LONGITUDES: &[&str] = &["lon", "lng", "long", "longitude"];

/// The addresses of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AddressTable {
    /// How it was read.
    pub notes: Vec<String>,
    /// Each is a site's name, its address, and its coordinates if they are given.
    pub(super) rows: Vec<(String, String, Option<Position>)>,
}

impl Table for AddressTable {
    const KIND: BuyerFile = BuyerFile::Addresses;
    const CONTENT: Content = Content::Other;

    fn known() -> Vec<&'static [&'static str]> {
        [&ADDRESS_PARTS[..], &[SITES, SUPPLIERS, OTHER_NAMES, ADDRESSES, LATITUDES, LONGITUDES]].concat()
    }

    fn of_columns(table: &mut Columns, _: &Tab, _: &DemandHistory) -> Result<Self, TableError> {
        let (names, [city, state, postcode, country]) = ([SITES, SUPPLIERS, OTHER_NAMES].concat(), ADDRESS_PARTS);
        let words = [&names[..], ADDRESSES, city, state, postcode, country, LATITUDES, LONGITUDES];
        let [name, parts @ .., lat, lon]: [Option<usize>; 8] =
            std::array::from_fn(|nth| table.pick(LABELS[nth], words[nth]));
        let Some(name) = name.filter(|_| parts.iter().any(Option::is_some) || lat.and(lon).is_some()) else {
            let remedy = "Head one column \"Site\", and another \"City\", \"Postcode\" or \"Country\".";
            return Err(TableError(format!("line {}: {remedy}", table.header.line)));
        };
        let (decimal, mut rows) = (table.decimal(&[lat, lon].into_iter().flatten().collect::<Vec<_>>()), Vec::new());
        for row in &table.rows {
            let Some(site) = table.name(row, name)? else { continue };
            let degrees = |column: Option<usize>, most: f64| {
                let Some(column) = column.filter(|&column| !row.text(column).is_empty()) else { return Ok(None) };
                let read = echelon_model::number::parse(
                    row.text(column),
                    decimal.unwrap_or(echelon_model::number::Decimal::Point),
                );
                let fault = || table.fault(row, column, format!("It is not a number from −{most} to {most}."));
                read.ok().filter(|degrees| degrees.abs() <= most).map(Some).ok_or_else(fault)
            };
            let position = degrees(lat, 90.0)?.zip(degrees(lon, 180.0)?).map(|(lat, lon)| Position { lat, lon });
            let address: Vec<&str> =
                parts.iter().flatten().map(|&column| row.text(column)).filter(|text| !text.is_empty()).collect();
            rows.push((site.into(), address.join(", "), position));
        }
        Ok(Self { notes: vec![table.summary("Addresses")], rows })
    }

    fn joined(tables: Vec<(String, Self)>) -> Self {
        let (notes, rows): (Vec<_>, Vec<_>) = tables.into_iter().map(|(_, table)| (table.notes, table.rows)).unzip();
        Self { notes: notes.concat(), rows: rows.concat() }
    }

    fn notes(&mut self) -> &mut Vec<String> {
        &mut self.notes
    }

    fn contents(&self) -> String {
        echelon_model::format::count(self.rows.len(), "site")
    }
}
