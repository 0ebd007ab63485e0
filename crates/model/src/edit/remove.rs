//! Removing rows without leaving references to them.

use super::{RowId, with_table};
use crate::{Scenario, Table};
use std::collections::HashSet;

pub fn remove(scenario: &mut Scenario, rows: &[RowId]) {
    let doomed: HashSet<RowId> = rows.iter().copied().collect();
    let names = |table: Table| -> HashSet<String> {
        let ids =
            (0..scenario.row_count(table)).map(|row| (doomed.contains(&(table, row)), scenario.row_name((table, row))));
        let (gone, kept): (Vec<_>, Vec<_>) = ids.partition(|(is_doomed, _)| *is_doomed);
        let kept: HashSet<String> = kept.into_iter().map(|(_, id)| id).collect();
        gone.into_iter().map(|(_, id)| id).filter(|id| !kept.contains(id)).collect()
    };
    let (sites, products, goods) = (names(Table::Sites), names(Table::Products), names(Table::Goods));
    let mut no_longer = names(Table::Candidates);
    no_longer.retain(|id| scenario.site(id).is_none());
    for table in scenario.every_table() {
        let mut row = 0..;
        with_table!(scenario, table, |mut &rows| rows.retain(|_| row.next().is_some_and(|row| !doomed.contains(&(table, row)))));
    }
    let stays = |site: Option<&String>, product: Option<&String>| {
        !site.is_some_and(|site| sites.contains(site)) && !product.is_some_and(|product| products.contains(product))
    };
    scenario.lanes.retain(|lane| stays(Some(&lane.from), lane.product.as_ref()) && stays(Some(&lane.to), None));
    scenario.stock.retain(|stock| stays(Some(&stock.site), Some(&stock.product)));
    scenario.demand.retain(|demand| stays(Some(&demand.site), Some(&demand.product)));
    scenario
        .events
        .retain(|event| stays(event.site.as_ref(), event.product.as_ref()) && stays(event.from.as_ref(), None));
    scenario.patterns.retain(|pattern| stays(pattern.site.as_ref(), pattern.product.as_ref()));
    scenario
        .components
        .retain(|row| stays(Some(&row.site), Some(&row.product)) && stays(row.from.as_ref(), Some(&row.component)));
    scenario.closures.retain(|closure| stays(Some(&closure.site), None));
    scenario.deliveries.retain(|delivery| stays(Some(&delivery.from), None) && stays(Some(&delivery.to), None));
    scenario.price_breaks.retain(|row| stays(None, Some(&row.product)));
    // A warehouse that closes keeps its rates for as long as it is a candidate.
    let candidates: HashSet<&String> = scenario.candidates.iter().map(|row| &row.id).collect();
    let is_known = |id: &String| candidates.contains(id) || !(sites.contains(id) || no_longer.contains(id));
    scenario.rates.retain(|rate| is_known(&rate.from) && is_known(&rate.to));
    scenario.lots.retain(|lot| stays(Some(&lot.site), Some(&lot.product)));
    scenario.open_orders.retain(|order| stays(Some(&order.site), Some(&order.product)));
    scenario.receipts.retain(|receipt| stays(Some(&receipt.supplier), Some(&receipt.product)));
    // The order book keeps its lines, since those orders were sent.
    scenario.suppliers.retain(|supplier| stays(Some(&supplier.id), None));
    scenario.offers.retain(|offer| stays(Some(&offer.supplier), Some(&offer.product)));
    scenario.drivers.retain(|driver| stays(driver.site.as_ref(), driver.product.as_ref()));
    scenario.sales.retain(|sales| stays(Some(&sales.site), Some(&sales.product)));
    scenario
        .adjustments
        .retain(|row| stays(row.site.as_ref(), row.product.as_ref()) && stays(row.source.as_ref(), row.like.as_ref()));
    scenario.action_rules.retain(|rule| stays(rule.site.as_ref(), None));
    scenario.plant.orders.retain(|order| !goods.contains(&order.product));
    scenario.targets.retain(|target| stays(target.site.as_ref(), target.product.as_ref()));
}
