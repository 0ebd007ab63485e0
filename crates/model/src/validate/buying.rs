//! Suppliers, offers and the order book have sound figures, and every currency has its rate.

use super::{Findings, rows};
use crate::format::list;
use crate::{Scenario, Table};

pub(super) fn check(scenario: &Scenario, found: &mut Findings) {
    check_terms(scenario, found);
    if scenario.warehouse_aim.is_some_and(|aim| !(0.001..=0.999).contains(&aim)) {
        found.error(None, "warehouse_aim", "It is not a share between 0.1% and 99.9%.", "Write 80% as 0.8.");
    }
    for (at, _) in rows(Table::Sites, &scenario.sites).filter(|(_, site)| !(0.0..=1.0).contains(&site.sales_share)) {
        found.error(at, "sales_share", "It is not a share between 0 and 1.", "Write 5% as 0.05.");
    }
    for (at, line) in rows(Table::OrderBook, &scenario.order_book) {
        let amounts =
            [("quantity", line.quantity), ("cancelled", line.cancelled), ("price", line.price.unwrap_or(0.0))];
        found.amounts(at, amounts);
        line.deliveries.iter().for_each(|delivery| found.amounts(at, [("deliveries", delivery.1)]));
    }
}

/// For an edit, which is refused with the first fault.
pub(crate) fn check_purchase_terms(scenario: &Scenario) -> Result<(), String> {
    let mut found = Findings::default();
    check_terms(scenario, &mut found);
    found.warnings().map(drop).map_err(|problems| format!("{} {}", problems.0[0].cause, problems.0[0].remedy))
}

fn check_terms(scenario: &Scenario, found: &mut Findings) {
    for (code, _) in scenario.exchange_rates.iter().filter(|(_, rate)| !(1e-9..=1e9).contains(*rate)) {
        found.error(None, "exchange_rates", format!("The exchange rate of {code} must be above 0."), "Correct it.");
    }
    match scenario.missing_rates() {
        none if none.is_empty() => {}
        codes if scenario.currency.is_empty() => {
            found.error(
                None,
                "currency",
                format!("Some prices are in {}.", list(&codes)),
                "Say which currency is your own.",
            );
        }
        codes => {
            let remedy = format!("Enter what one unit is worth in {}.", scenario.currency);
            found.error(None, "exchange_rates", format!("There is no exchange rate for {}.", list(&codes)), remedy);
        }
    }
    for (at, supplier) in rows(Table::Suppliers, &scenario.suppliers) {
        found.amounts(at, [("min_value", supplier.min_value), ("freight", supplier.freight), ("duty", supplier.duty)]);
        for (field, size) in
            [("container_volume", supplier.container_volume), ("container_weight", supplier.container_weight)]
        {
            size.into_iter().for_each(|size| found.above_zero(at, field, size));
        }
    }
    for (at, offer) in rows(Table::Offers, &scenario.offers) {
        let amounts = [
            ("price", offer.price),
            ("carton_volume", offer.carton_volume),
            ("carton_weight", offer.carton_weight),
            ("lead_time", offer.lead_time),
            ("min_order", offer.min_order),
        ];
        found.amounts(at, amounts.map(|(field, amount)| (field, amount.unwrap_or(0.0))));
        for (field, units) in
            [("conversion", offer.conversion), ("carton_units", offer.carton_units), ("pack_size", offer.pack_size)]
        {
            units.into_iter().for_each(|units| found.above_zero(at, field, units));
        }
    }
}
