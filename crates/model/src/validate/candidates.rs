//! What the choice of sites needs of a scenario, which may have no warehouse or lane yet.

use super::{Findings, ids::Ids, rows, size, values};
use crate::{Problems, Scenario, Table};
use std::collections::HashSet;

/// Checks values and names, with the candidates and their rates, but not that the network is whole.
pub fn validate_candidates(scenario: &Scenario) -> Result<(), Problems> {
    size::check_rows(scenario)?;
    let (mut found, mut names) = (Findings::default(), HashSet::new());
    values::check(scenario, &mut found);
    let ids = Ids::index(scenario, &mut found);
    for (at, row) in rows(Table::Demand, &scenario.demand) {
        ids.sites.find(&row.site, at, "site", &mut found);
        ids.products.find(&row.product, at, "product", &mut found);
    }
    for (at, row) in rows(Table::Candidates, &scenario.candidates) {
        found.amounts(at, [("fixed_cost", row.fixed_cost.unwrap_or(0.0)), ("capacity", row.capacity.unwrap_or(0.0))]);
        values::check_position(at, &row.id, row.lat, row.lon, &mut found);
        if row.id.is_empty() || !names.insert(&row.id) {
            found.error(
                at,
                "id",
                format!("Each candidate warehouse needs a unique name, and \"{}\" is not one.", row.id),
                "Give each its own name.",
            );
        }
    }
    names.extend(scenario.sites.iter().map(|site| &site.id));
    let mut unknown = HashSet::new();
    for (at, rate) in rows(Table::Rates, &scenario.rates) {
        found.amounts(at, [("rate", rate.rate)]);
        for (field, name) in [("from", &rate.from), ("to", &rate.to)] {
            if !names.contains(name) && unknown.insert(name) {
                found.error(
                    at,
                    field,
                    format!("No site or candidate is called \"{name}\"."),
                    "Correct the name, or remove its rates.",
                );
            }
        }
    }
    found.warnings().map(drop)
}
