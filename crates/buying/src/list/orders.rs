//! Today's orders: what the review suggests, after the buyer's own quantities, transfers and budget.

use super::budget::{self, Budget};
use super::item::Item;
use echelon_model::{Adjustment, AdjustmentKind, Date, OrderBy, Role, Scenario, cents};
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::collections::HashMap;

/// From one site to another that it does not usually supply.
pub(crate) const TRANSFER_DAYS: u32 = 2;

/// One line of today's orders. Days are counted from today.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Order {
    pub site: String,
    pub product: String,
    /// At least the minimum order and in whole packs, unless the buyer has said otherwise.
    pub quantity: f64,
    /// Or the site that sends it.
    pub supplier: String,
    /// Whether it only moves stock between one's own sites.
    pub is_transfer: bool,
    /// Whether the warehouse lacks some of what it is asked for today. Then the arrival is that of the last of it.
    pub waits_for_stock: bool,
    pub is_express: bool,
    /// After any price break.
    pub unit_cost: Option<f64>,
    /// At that cost, if it is known.
    pub value: Option<f64>,
    /// When it is due, by the stated lead time.
    pub arrives_in: u32,
    pub arrives: Option<Date>,
    /// How much later it is expected, by how its supplier has delivered.
    #[serde(default)]
    pub days_late: u32,
    /// When stock and open orders are forecast to run out without it, if within the days simulated.
    pub runs_out_in: Option<u32>,
    pub runs_out: Option<Date>,
    /// Its place in `items`, and its row of `stock`.
    pub item: usize,
}

/// What the buyer has said of today's orders, by the items' places.
#[derive(Default)]
pub(crate) struct TodaysDecisions {
    pub quantities: HashMap<usize, f64>,
    /// From, to, and the units.
    pub transfers: Vec<(usize, usize, f64)>,
    budget: Option<f64>,
}

pub(crate) fn places(items: &[Item], rows: impl Iterator<Item = usize>) -> HashMap<(&str, &str), usize> {
    rows.map(|row| ((&*items[row].site, &*items[row].product), row)).collect()
}

/// The most to spend today, if the buyer has said.
pub(crate) fn budget(adjustments: &[Adjustment], today: Option<Date>) -> Option<f64> {
    let last =
        adjustments.iter().rfind(|adjustment| adjustment.kind == AdjustmentKind::Budget && adjustment.is_due(today));
    last.map(|budget| budget.value.unwrap_or(0.0))
}

impl TodaysDecisions {
    /// Those on some `rows`, which have all the items of their products.
    pub fn of(adjustments: &[Adjustment], today: Option<Date>, items: &[Item], rows: &[usize]) -> Self {
        let mut all = Self { budget: budget(adjustments, today), ..Self::default() };
        let places = std::cell::LazyCell::new(|| places(items, rows.iter().copied()));
        for adjustment in adjustments.iter().filter(|adjustment| adjustment.is_due(today)) {
            let place =
                |site: &Option<String>| places.get(&(site.as_deref()?, adjustment.product.as_deref()?)).copied();
            match (adjustment.kind, place(&adjustment.site), adjustment.value.unwrap_or(0.0)) {
                (AdjustmentKind::Order, Some(item), units) => _ = all.quantities.insert(item, units),
                (AdjustmentKind::Transfer, Some(to), units) => {
                    all.transfers.extend(place(&adjustment.source).map(|from| (from, to, units)))
                }
                _ => {}
            }
        }
        all
    }

    /// By item, the units that transfers bring it, or if negative take.
    pub fn moved(&self) -> HashMap<usize, f64> {
        let mut moved = HashMap::new();
        for (item, units) in self.transfers.iter().flat_map(|&(from, to, units)| [(from, -units), (to, units)]) {
            *moved.entry(item).or_default() += units;
        }
        moved
    }

    pub fn set_quantities(&self, items: &mut [Item], rows: &[usize]) -> Option<Budget> {
        let moved = self.moved();
        for &row in rows {
            let item = &mut items[row];
            let coming = moved.get(&row).filter(|&&units| units > 0.0 && item.suggested > 0.0);
            let rest = coming
                .map(|units| item.terms.round_up((item.order_up_to - item.position()).min(item.suggested) - units));
            item.top_up = 0.0;
            item.quantity = self.quantities.get(&row).copied().or(rest).unwrap_or(item.suggested);
        }
        self.budget.map(|limit| budget::spend(limit, items, &self.quantities, &moved))
    }
}

/// Those of some `rows`, which have all the items of their products.
pub(crate) fn lines(scenario: &Scenario, items: &[Item], rows: &[usize], decisions: &TodaysDecisions) -> Vec<Order> {
    let mut owed = HashMap::new();
    for (item, source) in rows.iter().map(|&row| &items[row]).filter_map(|item| Some((item, item.source?))) {
        *owed.entry(source).or_insert(items[source].owed) += item.quantity - item.suggested;
    }
    let mut upstream_first: Vec<(usize, f64)> = owed.into_iter().filter(|(_, units)| *units > 0.0).collect();
    upstream_first.order_by_key(|&(row, _)| std::iter::successors(Some(row), |&row| items[row].source).count());
    // The days until each warehouse has all that it owes.
    let mut waits = HashMap::new();
    let arrival = |waits: &HashMap<usize, u32>, row: usize| {
        items[row].lead_days + items[row].source.and_then(|source| waits.get(&source)).unwrap_or(&0)
    };
    for (row, units) in upstream_first {
        let mut receipts = items[row].receipts.clone();
        receipts.extend([(0, items[row].on_hand.unwrap_or(0.0)), (arrival(&waits, row), items[row].quantity)]);
        waits.insert(row, day_of_enough(receipts, units));
    }
    let order = |row: usize, quantity: f64, arrives_in: u32, days_late: u32| {
        let item = &items[row];
        let breaks = scenario
            .price_breaks
            .iter()
            .filter(|own| own.product == item.product && own.quantity <= quantity && item.source.is_none());
        let unit_cost =
            breaks.max_by(|a, b| a.quantity.total_cmp(&b.quantity)).map(|own| own.unit_cost).or(item.unit_cost);
        Order {
            site: item.site.clone(),
            product: item.product.clone(),
            quantity,
            supplier: item.supplier.clone(),
            is_transfer: item.source.is_some(),
            unit_cost,
            is_express: false,
            value: unit_cost.map(|cost| cents(cost * quantity)),
            waits_for_stock: arrives_in + days_late > item.lead_days,
            arrives_in,
            days_late,
            arrives: scenario.date_of(arrives_in.into()),
            runs_out_in: item.runs_out_in,
            runs_out: item.runs_out,
            item: row,
        }
    };
    let usual =
        rows.iter().copied().filter(|&row| items[row].quantity > 0.0).map(|row| {
            order(row, items[row].quantity, arrival(&waits, row) - items[row].days_late, items[row].days_late)
        });
    let transfers = decisions.transfers.iter().filter(|transfer| transfer.2 > 0.0).map(|&(from, to, units)| Order {
        supplier: items[from].site.clone(),
        is_transfer: true,
        waits_for_stock: false,
        ..order(to, units, TRANSFER_DAYS, 0)
    });
    let express = rows.iter().filter_map(|&row| {
        let (supplier, units, days) = items[row].express.clone()?;
        let is_transfer = scenario.site(&supplier).is_some_and(|site| site.role == Role::Warehouse);
        Some(Order { supplier, is_transfer, is_express: true, waits_for_stock: false, ..order(row, units, days, 0) })
    });
    usual.chain(transfers).chain(express).collect()
}

/// Purchases before transfers, then by supplier, and then the most urgent first.
pub(crate) fn list_order(items: &[Item], a: &Order, b: &Order) -> Ordering {
    let by_supplier = (a.is_transfer, &a.supplier).cmp(&(b.is_transfer, &b.supplier));
    by_supplier.then_with(|| items[a.item].cmp_urgency(&items[b.item])).then(a.item.cmp(&b.item))
}

/// The first day by which so many units have been received, or else that of the last receipt.
fn day_of_enough(mut receipts: Vec<(u32, f64)>, mut needed: f64) -> u32 {
    receipts.order_by_key(|receipt| receipt.0);
    let enough = receipts.iter().find(|receipt| {
        needed -= receipt.1;
        needed < 1e-6
    });
    enough.or(receipts.last()).map_or(0, |receipt| receipt.0)
}
