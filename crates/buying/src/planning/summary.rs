//! What is said of all items together, from the results of every bundle.

use super::bundles::Bundles;
use super::lateness::BySupplier;
use super::margin::Safety;
use super::past::Past;
use super::replay::BundleBacktest;
use super::stock_row::StockRow;
use super::{Backtest, assumptions, calendar, live_score, recent, suppliers};
use crate::plan::Summary;
use echelon_model::{Adjustment, Assumed, OrderBook, Role, Scenario};

pub fn of(
    facts: &Scenario,
    bundles: &Bundles,
    tested: &[(&Past, &BundleBacktest)],
    safety: &Safety,
    lateness: &BySupplier,
    (book, adjustments): (&OrderBook, &[Adjustment]),
) -> Summary {
    let has_sites = facts.sites.iter().filter(|site| site.role == Role::Warehouse).count() > 1;
    let in_bundle = |&(bundle, row): &(usize, usize)| StockRow { past: tested[bundle].0, row, has_sites };
    let rows: Vec<StockRow> = bundles.places.iter().map(in_bundle).collect();
    let pasts: Vec<&Past> = tested.iter().map(|tested| tested.0).collect();
    let first_tested = safety.margins.as_ref().map_or(0, |margins| margins.first_tested);
    let backtest = Backtest::new(&rows, &bundles.places, tested, first_tested);
    let suppliers = suppliers::records(&rows, lateness, safety);
    let names = |is_listed: fn(&&StockRow) -> bool| rows.iter().filter(is_listed).map(StockRow::name).collect();
    let calendar = calendar::report(facts, &pasts, adjustments);
    Summary {
        only_in_sales: names(|row| row.stock().assumed.contains(&Assumed::Item)),
        only_in_items: names(|row| !row.past.is_asked[row.row]),
        assumptions: [
            calendar.warnings.clone(),
            calendar.remarks.clone(),
            assumptions::all(facts, &pasts, &rows, &backtest, &suppliers, book),
        ]
        .concat(),
        calendar,
        live_score: live_score::of(facts, &pasts, backtest.target),
        suppliers,
        last_forecast: recent::last_forecast(facts, &pasts),
        backtest,
    }
}
