//! Today's orders: what the review suggests, after the buyer's own quantities, transfers and budget.

use super::budget::{self, Budget};
use super::item::Item;
use super::stores;
use echelon_model::{Adjustment, AdjustmentKind, Date, Role, Scenario, cents};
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
    /// The part of a transfer that leaves today, from stock that is there.
    #[serde(default)]
    pub leaves_today: f64,
    /// The parts that wait for the sender's own deliveries: each with the day on which it arrives, and its units.
    #[serde(default)]
    pub owed: Vec<(u32, f64)>,
    /// The part that no stock and no order of the sender covers. If that is all of it, it has no date.
    #[serde(default)]
    pub unsupplied: f64,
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
    pub transfers: Vec<Transfer>,
    budget: Option<f64>,
}

/// From one item to another that it does not usually supply.
#[derive(Clone, Copy)]
pub(crate) struct Transfer {
    pub from: usize,
    pub to: usize,
    pub asked: f64,
    /// As much of that as its sender has.
    pub units: f64,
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
                (AdjustmentKind::Order, Some(item), units) if items[item].assembly.is_none() => {
                    _ = all.quantities.insert(item, units)
                }
                (AdjustmentKind::Transfer, Some(to), asked) if let Some(from) = place(&adjustment.source) => {
                    let taken: f64 =
                        all.transfers.iter().filter(|other| other.from == from).map(|other| other.units).sum();
                    let units = asked.min(items[from].on_hand.unwrap_or(0.0) - taken).max(0.0);
                    all.transfers.push(Transfer { from, to, asked, units });
                }
                _ => {}
            }
        }
        all
    }

    /// By item, the units that transfers bring it, or if negative take.
    pub fn moved(&self) -> HashMap<usize, f64> {
        let mut moved = HashMap::new();
        for (item, units) in self.transfers.iter().flat_map(|own| [(own.from, -own.units), (own.to, own.units)]) {
            *moved.entry(item).or_default() += units;
        }
        moved
    }

    /// Stores come first, since a warehouse buys more or less by what they take beyond their suggestions.
    pub fn set_quantities(&self, items: &mut [Item], rows: &[usize]) -> Option<Budget> {
        let mut moved = self.moved();
        for row in stores::upstream_first(items, rows.iter().copied()).into_iter().rev() {
            let item = &mut items[row];
            item.top_up = 0.0;
            item.quantity = self
                .quantities
                .get(&row)
                .copied()
                .unwrap_or_else(|| item.suggested_with(moved.get(&row).copied().unwrap_or(0.0)));
            if let Some(source) = item.source.filter(|_| item.quantity != item.suggested) {
                *moved.entry(source).or_default() -= item.quantity - item.suggested;
            }
        }
        self.budget.map(|limit| budget::spend(limit, items, &self.quantities, &moved))
    }
}

/// Those of some `rows`, which have all the items of their products.
pub(crate) fn lines(scenario: &Scenario, items: &[Item], rows: &[usize], decisions: &TodaysDecisions) -> Vec<Order> {
    let departures = stores::departures(items, rows, decisions);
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
            waits_for_stock: false,
            leaves_today: 0.0,
            owed: Vec::new(),
            unsupplied: 0.0,
            arrives_in,
            days_late,
            arrives: scenario.date_of(arrives_in.into()),
            runs_out_in: item.runs_out_in,
            runs_out: item.runs_out,
            item: row,
        }
    };
    let usual = rows.iter().copied().filter(|&row| items[row].quantity > 0.0).map(|row| {
        let Item { quantity, lead_days, days_late, .. } = items[row];
        let Some(parts) = departures.get(&row) else { return order(row, quantity, lead_days - days_late, days_late) };
        let owed: Vec<(u32, f64)> =
            parts.iter().filter(|part| part.0 > 0).map(|&(day, units)| (day + lead_days, units)).collect();
        let leaves_today = parts.iter().filter(|part| part.0 == 0).fold(0.0, |sum, part| sum + part.1);
        let line = order(row, quantity, owed.last().map_or(lead_days, |last| last.0), 0);
        Order {
            waits_for_stock: leaves_today < quantity,
            unsupplied: stores::tidy(parts.iter().fold(quantity, |left, part| left - part.1)),
            arrives: line.arrives.filter(|_| !parts.is_empty()),
            leaves_today,
            owed,
            ..line
        }
    });
    let transfers =
        decisions.transfers.iter().filter(|own| own.asked > 0.0).map(|&Transfer { from, to, asked, units }| {
            let line = order(to, asked, TRANSFER_DAYS, 0);
            let (supplier, arrives) = (items[from].site.clone(), line.arrives.filter(|_| units > 0.0));
            Order {
                supplier,
                is_transfer: true,
                leaves_today: units,
                unsupplied: stores::tidy(asked - units),
                arrives,
                ..line
            }
        });
    let express = rows.iter().filter_map(|&row| {
        let (supplier, units, days) = items[row].express.clone()?;
        let is_transfer = scenario.site(&supplier).is_some_and(|site| site.role == Role::Warehouse);
        let leaves_today = if is_transfer { units } else { 0.0 };
        Some(Order { supplier, is_transfer, is_express: true, leaves_today, ..order(row, units, days, 0) })
    });
    usual.chain(transfers).chain(express).collect()
}

/// Purchases before transfers, then by supplier, and then the most urgent first.
pub(crate) fn list_order(items: &[Item], a: &Order, b: &Order) -> Ordering {
    let by_supplier = (a.is_transfer, &a.supplier).cmp(&(b.is_transfer, &b.supplier));
    by_supplier.then_with(|| items[a.item].cmp_urgency(&items[b.item])).then(a.item.cmp(&b.item))
}

impl Order {
    /// Each part with the day on which it is expected. `item` is its own.
    pub fn arrivals(&self, item: &Item) -> Vec<(u32, f64)> {
        let first_day = if self.waits_for_stock { item.lead_days } else { self.expected_in() };
        let first = (first_day, if self.is_transfer { self.leaves_today } else { self.quantity });
        [first].into_iter().filter(|part| part.1 > 0.0).chain(self.owed.iter().copied()).collect()
    }

    /// Whether any of it is covered by stock or by an order.
    pub fn is_coming(&self) -> bool {
        self.unsupplied < self.quantity
    }
}
