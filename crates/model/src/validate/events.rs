//! Events and patterns name what exists, and would do something.

use super::ids::Ids;
use super::values::check_days;
use super::{At, Findings, rows};
use crate::{Event, EventKind, Role, Scenario, Table};

/// Past this, a product of factors could overflow.
const LARGEST_FACTOR: f64 = 1000.0;

pub(super) fn check(scenario: &Scenario, ids: &Ids, found: &mut Findings) {
    let named = |at: At, names: [(&str, &Option<String>); 3], found: &mut Findings| {
        let index = |field: &str| if field == "product" { &ids.products } else { &ids.sites };
        names
            .into_iter()
            .all(|(field, name)| name.as_ref().is_none_or(|name| index(field).find(name, at, field, found).is_some()))
    };
    let factors = |at: At, field: &str, factors: &[f64], found: &mut Findings| {
        if let Some(factor) = factors.iter().find(|factor| !(0.0..=LARGEST_FACTOR).contains(*factor)) {
            found.error(at, field, format!("{factor} is not a factor from 0 to 1,000."), "1 is the usual demand.");
        }
    };
    for (at, event) in rows(Table::Events, &scenario.events) {
        found.at_least_one(at, "first_day", event.first_day);
        factors(at, "factor", event.factor.as_slice(), found);
        check_days(at, "days", Some(&event.days), found);
        if let Some(chance) = event.chance.filter(|chance| !(0.0..=1.0).contains(chance)) {
            found.error(at, "chance", format!("{chance} is not a chance between 0 and 1."), "Write 1% a day as 0.01.");
        }
        if named(at, [("site", &event.site), ("from", &event.from), ("product", &event.product)], found) {
            check_effect(at, event, scenario, found);
        }
    }
    for (at, pattern) in rows(Table::Patterns, &scenario.patterns) {
        factors(at, "factors", &pattern.factors, found);
        if !(1..=pattern.cycle_days as usize).contains(&pattern.factors.len()) {
            let cause =
                format!("{} factors cannot share a cycle of {} days.", pattern.factors.len(), pattern.cycle_days);
            found.error(at, "factors", cause, "Give 7 for a week of 7 days, or 12 for a year of 365.");
        }
        if named(at, [("site", &pattern.site), ("from", &None), ("product", &pattern.product)], found)
            && !scenario.demand.iter().any(|row| pattern.scales(row))
        {
            found.warn(at, "site", "No row of demand has this site and product.", "Name the site that orders.");
        }
    }
}

fn check_effect(at: At, event: &Event, scenario: &Scenario, found: &mut Findings) {
    let role = |site: &str| scenario.site(site).map(|site| site.role);
    let product = event.product.as_deref().unwrap_or_default();
    let mut lanes = scenario
        .lanes
        .iter()
        .filter(|lane| event.is_on(lane, product) && (event.product.is_none() || lane.carries(product)));
    match event.kind {
        EventKind::SiteDown if event.site.is_none() => {
            found.error(at, "site", "No site is named.", "Name the one that is down.")
        }
        EventKind::SiteDown if event.site.as_deref().and_then(role) == Some(Role::Customer) => {
            found.error(
                at,
                "site",
                "A customer ships nothing, so it cannot be down.",
                "To stop its orders, use a demand event with a factor of 0.",
            );
        }
        EventKind::Demand if event.factor.is_none() => {
            found.error(at, "factor", "This event has no demand factor.", "Enter 2 to double it.")
        }
        EventKind::Demand if !scenario.demand.iter().any(|row| event.scales(row)) => {
            found.warn(at, "site", "No row of demand has this site and product.", "Name the site that orders.");
        }
        EventKind::LaneSlower if event.extra_days == 0 => {
            found.warn(at, "extra_days", "This event adds no delay.", "Enter the extra days.")
        }
        EventKind::LaneSlower if lanes.clone().all(|lane| role(&lane.to) == Some(Role::Customer)) => {
            found.warn(
                at,
                "site",
                "No such route leads to a warehouse, and a delay on the way to a customer does not affect the results.",
                "Name another.",
            );
        }
        EventKind::LaneClosed if lanes.next().is_none() => {
            found.warn(at, "site", "There is no such route.", "As the site, name the one that the route leads to.")
        }
        _ if event.first_day > scenario.days.saturating_add(scenario.warm_up_days) => {
            found.warn(
                at,
                "first_day",
                "The event begins after the last day.",
                "Start it earlier or simulate more days.",
            );
        }
        _ => {}
    }
}
