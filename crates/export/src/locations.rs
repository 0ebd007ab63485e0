//! Layouts of warehouses as tables.

use crate::sheets::yes_or_no;
use echelon_files::{Cell, Sheet};
use echelon_study::locate::{Layout, Locations};

pub fn of_locations(found: &Locations) -> Vec<Sheet> {
    let count = |layout: &Layout| Cell::from(layout.sites.len() as f64);
    let (money, share) = (
        |amount: Option<f64>| amount.filter(|_| found.is_priced).into(),
        |share: Option<f64>| share.map_or(Cell::Empty, Cell::Share),
    );
    let layouts = found.layouts.iter().map(|own| {
        let costs = [Some(own.total), Some(own.fixed), Some(own.freight), own.stock, own.lower_bound].map(money);
        let service = [share(own.share_within), share(own.fill_rate.map(|rate| rate.mean)), yes_or_no(own.holds())];
        [
            &[count(own)][..],
            &costs,
            &[own.mean_km.into(), own.farthest_km.into()],
            &service,
            &[own.names().join(", ").into()],
        ]
        .concat()
    });
    let sites = found.layouts.iter().flat_map(|own| {
        own.sites.iter().map(move |site| {
            let units: Vec<f64> = own.flows.iter().filter(|flow| flow.from == site.id).map(|flow| flow.units).collect();
            let served = [units.len() as f64, units.iter().sum::<f64>() + 0.0].map(Cell::from);
            [&[count(own), site.id.as_str().into(), site.lat.into(), site.lon.into()][..], &served].concat()
        })
    });
    let flows = found
        .chosen()
        .flows
        .iter()
        .map(|flow| vec![flow.from.as_str().into(), flow.to.as_str().into(), flow.units.into(), flow.km.into()]);
    let headings = [
        "Warehouses",
        "Total a year",
        "Fixed",
        "Freight",
        "Stock",
        "Lower bound",
        "Mean km",
        "Farthest km",
        "Within the limit",
        "Units filled",
        "Holds",
        "Where",
    ];
    let totals = found.totals.as_ref().map(|totals| {
        let row = |(kind, amounts): (&str, Vec<f64>)| {
            [Cell::from(kind)].into_iter().chain(amounts.into_iter().map(Cell::from)).collect()
        };
        Sheet::new("Costs after Apply", totals.headings(), totals.rows().into_iter().map(row))
    });
    let of_flows = if found.picked.is_some() { "Flows of the chosen" } else { "Flows of the best" };
    let details = [
        Sheet::new("Warehouses", &["Of", "Warehouse", "Latitude", "Longitude", "Customers", "Units a year"], sites),
        Sheet::new(of_flows, &["From", "To", "Units a year", "km"], flows),
    ];
    [Sheet::new("Layouts", &headings, layouts)].into_iter().chain(totals).chain(details).collect()
}
