//! Each supplier's stated lead time beside the measured one, and what its lateness costs in stock.

use super::arrivals::stated_lead_days;
use super::lateness::BySupplier;
use super::margin::Safety;
use super::stock_row::StockRow;
use crate::numbers::to_digits;
use echelon_forecast::Total;
use echelon_model::Source;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// How one supplier has delivered. Days are means over its items.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SupplierRecord {
    pub name: String,
    pub items: usize,
    pub stated_days: f64,
    /// The orders that were measured. With none, it is taken to be on time.
    pub orders: usize,
    /// Whether most of their dates were worked out from updates, and not read from a file of receipts.
    pub is_estimated: bool,
    pub measured_days: Option<f64>,
    /// Nine in ten deliveries take no longer.
    pub nine_in_ten_days: Option<f64>,
    /// The share of deliveries that come within the stated lead time.
    pub on_time: Option<f64>,
    /// The safety stock that today's levels have only because it is late, in units.
    pub extra_stock: f64,
    /// Those at their unit costs, if any are known.
    pub extra_stock_value: Option<f64>,
}

/// The most costly first.
pub fn records(rows: &[StockRow], lateness: &BySupplier, safety: &Safety) -> Vec<SupplierRecord> {
    let mut by_supplier: BTreeMap<&String, Vec<&StockRow>> = BTreeMap::new();
    for row in rows.iter().filter(|row| row.rule().is_some()) {
        let supply = &row.past.valid.stock()[row.row].supply;
        if let (Source::Supplier(site), Some(_)) = (supply.source, supply.lane_row()) {
            by_supplier.entry(&row.past.valid.scenario().sites[site].id).or_default().push(row);
        }
    }
    let record = |(name, rows): (&String, Vec<&StockRow>)| {
        let stated = rows.iter().map(|row| f64::from(stated_lead_days(&row.past.valid, row.row))).sum::<f64>()
            / rows.len() as f64;
        let late = lateness.get(name).map(|own| &*own.days_late);
        let days = |late: f64| ((stated + late).max(0.0) * 10.0).round() / 10.0;
        let extra: Vec<(f64, f64)> =
            rows.iter().map(|row| (extra_stock(row, safety).unwrap_or(0.0), row.product().unit_cost)).collect();
        let values = extra.iter().filter(|own| own.1 > 0.0).map(|(units, cost)| units * cost);
        SupplierRecord {
            name: name.clone(),
            items: rows.len(),
            stated_days: days(0.0),
            orders: lateness.get(name).map_or(0, |own| own.orders),
            is_estimated: lateness.get(name).is_some_and(|own| own.is_estimated),
            measured_days: late.map(|late| days(late.iter().sum::<f64>() / late.len() as f64)),
            nine_in_ten_days: late.map(|late| days(late[(9 * late.len()).div_ceil(10) - 1])),
            on_time: late.map(|late| late.iter().filter(|&&days| days <= 0.0).count() as f64 / late.len() as f64),
            extra_stock: to_digits(extra.iter().map(|own| own.0).sum(), 3),
            extra_stock_value: values.reduce(|a, b| a + b).map(|value| to_digits(value, 3)),
        }
    };
    let mut records: Vec<SupplierRecord> = by_supplier.into_iter().map(record).collect();
    let cost = |record: &SupplierRecord| record.extra_stock_value.unwrap_or(record.extra_stock);
    records.sort_by(|a, b| cost(b).total_cmp(&cost(a)));
    records
}

/// Today's safety stock, less what the same odds would need if every delivery took its stated time.
fn extra_stock(&StockRow { past, row, .. }: &StockRow, safety: &Safety) -> Option<f64> {
    let (point, total) = (past.points[row].as_ref()?, past.today(row)?.total);
    let days_late =
        f64::from(past.valid.lead_days(row).checked_sub(stated_lead_days(&past.valid, row)).filter(|&days| days > 0)?);
    let mut function = past.forecasts[row].as_ref()?.variance;
    function.drift -= past.drift_from_lead_time(row);
    let mean = total.mean * (1.0 - days_late / point.rule.levels.cover_days).max(0.0);
    let odds = point.rule.log_odds(total, safety.medians, safety.todays_margin(&point.group));
    let safety_stock = |total: Total| total.quantiles([odds])[0] - total.mean;
    Some((safety_stock(total) - safety_stock(Total::new(mean, function.at(mean), total.is_whole))).max(0.0))
}
