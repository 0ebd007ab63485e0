//! Today's orders: what the review suggests, after the buyer's own quantities, transfers and budget.

use super::budget::{self, Budget};
use super::items::Item;
use echelon_model::{AdjustmentKind, Date, Role, Scenario, Stock};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// From one site to another that it does not usually supply.
pub(super) const TRANSFER_DAYS: u32 = 2;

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
    pub arrives_in: u32,
    pub arrives: Option<Date>,
    /// When stock and open orders are forecast to run out without it, if within the days simulated.
    pub runs_out_in: Option<u32>,
    pub runs_out: Option<Date>,
    /// Its place in `items`, and its row of `stock`.
    pub item: usize,
}

/// What the buyer has said of today's orders, by the items' places.
#[derive(Default)]
pub(super) struct Decisions {
    pub quantities: HashMap<usize, f64>,
    /// From, to, and the units.
    pub transfers: Vec<(usize, usize, f64)>,
    budget: Option<f64>,
}

pub(super) fn places(items: &[Item]) -> HashMap<(&str, &str), usize> {
    items.iter().map(|item| (&*item.site, &*item.product)).zip(0..).collect()
}

impl Decisions {
    pub fn of(scenario: &Scenario, items: &[Item]) -> Self {
        let (mut all, places) = (Self::default(), std::cell::LazyCell::new(|| places(items)));
        for adjustment in scenario.adjustments.iter().filter(|adjustment| adjustment.is_due(scenario.date_of(0))) {
            let place =
                |site: &Option<String>| places.get(&(site.as_deref()?, adjustment.product.as_deref()?)).copied();
            match (adjustment.kind, place(&adjustment.site), adjustment.value.unwrap_or(0.0)) {
                (AdjustmentKind::Budget, _, money) => all.budget = Some(money),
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

    pub fn set_quantities(&self, scenario: &Scenario, items: &mut [Item]) -> Option<Budget> {
        let moved = self.moved();
        for (row, (item, stock)) in items.iter_mut().zip(&scenario.stock).enumerate() {
            let coming = moved.get(&row).filter(|&&units| units > 0.0 && item.suggested > 0.0);
            let rest =
                coming.map(|units| orderable(stock, (item.order_up_to - item.position()).min(item.suggested) - units));
            item.top_up = 0.0;
            item.quantity = self.quantities.get(&row).copied().or(rest).unwrap_or(item.suggested);
        }
        self.budget.map(|limit| budget::spend(limit, scenario, items, &self.quantities, &moved))
    }
}

/// The least quantity that can be ordered and is at least so much.
pub(super) fn orderable(stock: &Stock, units: f64) -> f64 {
    let least = units.max(stock.min_order);
    let packed = stock.pack_size.map_or(least, |pack| (least / pack - 1e-9).ceil() * pack);
    if units > 1e-9 { (packed * 1e6).round() / 1e6 } else { 0.0 }
}

pub(super) fn lines(scenario: &Scenario, items: &[Item], decisions: &Decisions) -> Vec<Order> {
    let mut owed: Vec<f64> = items.iter().map(|item| item.owed).collect();
    items
        .iter()
        .for_each(|item| item.source.into_iter().for_each(|source| owed[source] += item.quantity - item.suggested));
    let mut upstream_first: Vec<usize> = (0..items.len()).collect();
    upstream_first.sort_by_cached_key(|&row| std::iter::successors(Some(row), |&row| items[row].source).count());
    // The days until each warehouse has all that it owes.
    let mut waits = vec![0; items.len()];
    let arrival =
        |waits: &[u32], row: usize| items[row].lead_days + items[row].source.map_or(0, |source| waits[source]);
    for row in upstream_first.into_iter().filter(|&row| owed[row] > 0.0) {
        let mut receipts = items[row].receipts.clone();
        receipts.extend([(0, items[row].on_hand.unwrap_or(0.0)), (arrival(&waits, row), items[row].quantity)]);
        waits[row] = day_of_enough(receipts, owed[row]);
    }
    let order = |row: usize, quantity: f64, arrives_in: u32| {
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
            value: unit_cost.map(|cost| (cost * quantity * 100.0).round() / 100.0),
            waits_for_stock: arrives_in > item.lead_days,
            arrives_in,
            arrives: scenario.date_of(arrives_in.into()),
            runs_out_in: item.runs_out_in,
            runs_out: item.runs_out,
            item: row,
        }
    };
    let usual = (0..items.len())
        .filter(|&row| items[row].quantity > 0.0)
        .map(|row| order(row, items[row].quantity, arrival(&waits, row)));
    let transfers = decisions.transfers.iter().filter(|transfer| transfer.2 > 0.0).map(|&(from, to, units)| Order {
        supplier: items[from].site.clone(),
        is_transfer: true,
        waits_for_stock: false,
        ..order(to, units, TRANSFER_DAYS)
    });
    let express = items.iter().enumerate().filter_map(|(row, item)| {
        let (supplier, units, days) = item.express.clone()?;
        let is_transfer = scenario.site(&supplier).is_some_and(|site| site.role == Role::Warehouse);
        Some(Order { supplier, is_transfer, is_express: true, waits_for_stock: false, ..order(row, units, days) })
    });
    let mut orders: Vec<Order> = usual.chain(transfers).chain(express).collect();
    // By what was suggested, so that a line keeps its place when its quantity is changed.
    let size = |order: &Order| items[order.item].suggested * items[order.item].unit_cost.unwrap_or(1.0);
    let day = |order: &Order| order.runs_out_in.unwrap_or(u32::MAX);
    orders.sort_by(|a, b| {
        (a.is_transfer, &a.supplier, day(a))
            .cmp(&(b.is_transfer, &b.supplier, day(b)))
            .then(size(b).total_cmp(&size(a)))
    });
    orders
}

/// The first day by which so many units have been received, or else that of the last receipt.
fn day_of_enough(mut receipts: Vec<(u32, f64)>, mut needed: f64) -> u32 {
    receipts.sort_by_key(|receipt| receipt.0);
    let enough = receipts.iter().find(|receipt| {
        needed -= receipt.1;
        needed < 1e-6
    });
    enough.or(receipts.last()).map_or(0, |receipt| receipt.0)
}
