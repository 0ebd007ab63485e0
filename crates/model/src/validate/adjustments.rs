//! Each kind of adjustment needs some of its fields.

use super::{Findings, LARGEST, ids::Ids, rows};
use crate::AdjustmentKind::*;
use crate::{Scenario, Table};

pub(super) fn check(scenario: &Scenario, ids: &Ids, found: &mut Findings) {
    for (at, row) in rows(Table::Adjustments, &scenario.adjustments) {
        let names = [
            ("site", &row.site, &ids.sites, matches!(row.kind, Order | Transfer)),
            ("product", &row.product, &ids.products, matches!(row.kind, Order | Transfer | Follow | Booked)),
            ("like", &row.like, &ids.products, row.kind == Follow),
            ("source", &row.source, &ids.sites, row.kind == Transfer),
        ];
        for (field, name, known, is_needed) in names {
            match name {
                Some(name) => _ = known.find(name, at, field, found),
                None if is_needed => found.error(at, field, "This kind of adjustment needs a name here.", "Enter one."),
                None => {}
            }
        }
        if row.kind == Follow && row.like.is_some() && row.like == row.product {
            found.error(at, "like", "A product cannot follow itself.", "Name the one that it replaces.");
        }
        if row.kind == Transfer && row.source.is_some() && row.source == row.site {
            found.error(at, "source", "The transfer leads back to its source.", "Name another site.");
        }
        let least = match row.kind {
            Lift | PriceChange => -1.0,
            Driver if row.name.as_deref() != Some(crate::PRICE) => -LARGEST,
            _ => 0.0,
        };
        match row.value {
            None if !matches!(row.kind, Exclude | Follow | Discontinue | Event) => {
                found.error(at, "value", "This kind of adjustment needs a value.", "Enter one.");
            }
            Some(value) if !(least..=LARGEST).contains(&value) => {
                found.error(at, "value", format!("{value} is out of range."), format!("Enter {least} or more."));
            }
            _ => {}
        }
        if scenario.start.is_none() && row.from.or(row.until).is_some() {
            found.error(at, "from", "It has a date, and the scenario has none.", "Give the scenario a first day.");
        }
        if row.from.zip(row.until).is_some_and(|(from, until)| until < from) {
            found.error(at, "until", "It ends before it begins.", "Correct one of the dates.");
        }
        if matches!(row.kind, Driver | Event) && row.name.is_none() {
            found.error(at, "name", "A driver or an event needs its name.", "Enter one.");
        }
        if (row.kind.is_of_calendar() || row.kind == Season) && row.from.is_none() {
            found.error(at, "from", "An entry of the calendar needs its first date.", "Enter one.");
        }
        let is_price = row.kind == PriceChange || (row.kind == Driver && row.name.as_deref() == Some(crate::PRICE));
        if is_price && row.value == Some(least) {
            found.error(
                at,
                "value",
                "Sales cannot be forecast at a price of 0.",
                "Enter the price, or lift the forecast instead.",
            );
        }
        if row.kind == Booked && row.from.is_none() {
            found.error(at, "from", "A customer's order needs its date.", "Enter one.");
        }
        if row.kind == Exclude && row.from.or(row.until).is_none() {
            found.error(at, "from", "Without dates it would exclude all sales.", "Enter its first and last date.");
        }
    }
}
