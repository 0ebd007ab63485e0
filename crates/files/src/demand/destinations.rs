//! Where the sales went, if their rows name a city, a postcode, a state or a country.

use super::body::{Body, value};
use super::{DemandOptions, Shape};
use crate::address::address_columns;
use crate::heading::Heading;
use foldhash::fast::FixedState;
use std::collections::HashMap;

/// The units that one site sent to one address. They serve as shares, so every row counts as it stands.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Destination {
    /// Empty if the sales name no sites.
    pub site: String,
    pub address: String,
    pub units: f64,
}

/// The largest first.
pub(super) fn of(body: &Body, read_as: &DemandOptions) -> Vec<Destination> {
    let columns = address_columns(&body.written);
    if columns.is_empty() || read_as.shape != Some(Shape::Transactions) {
        return Vec::new();
    }
    let quantity = read_as.quantity.as_ref().and_then(|name| body.column(name).ok());
    let site = read_as
        .by
        .iter()
        .flatten()
        .find(|name| Heading::new(name).names_site())
        .and_then(|name| body.column(name).ok());
    let mut sums: HashMap<[&str; 5], f64, FixedState> = HashMap::default();
    for row in body.rows() {
        let text = |column: Option<&usize>| column.map_or("", |&column| row.text(column));
        let key = std::array::from_fn(|nth| text(if nth == 0 { site.as_ref() } else { columns.get(nth - 1) }));
        *sums.entry(key).or_default() += quantity.map_or(1.0, |column| value(row.text(column)).unwrap_or(0.0).abs());
    }
    let destination = |([site, parts @ ..], units): ([&str; 5], f64)| {
        let address = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ");
        (units > 0.0 && !address.is_empty()).then(|| Destination { site: site.into(), address, units })
    };
    let mut all: Vec<Destination> = sums.into_iter().filter_map(destination).collect();
    all.sort_by(|a, b| b.units.total_cmp(&a.units).then_with(|| (&a.site, &a.address).cmp(&(&b.site, &b.address))));
    all
}
