//! The order book: the orders that were sent, and what has become of them.
//!
//! A scenario has every line in `order_book`, and what is still to come once more in `open_orders`, which is all that
//! a simulation reads. An [`OrderBook`] is the two joined, for the orders that can still change.

mod entry;
mod line;
mod order;

pub use entry::{BookEntry, GoodsReceived};
pub use line::OrderLine;
pub use order::{BookedOrder, OrderStatus};

use crate::{Date, OpenOrder, OrderBy, Receipt, Role, Scenario, When};
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// The orders that are open or are of today, and what entries have done since it was taken from its scenario.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct OrderBook {
    orders: Vec<Arc<BookedOrder>>,
    /// A site, a product, and the units that came or, if negative, left.
    stock_changes: Vec<(String, String, f64)>,
    receipts: Vec<Receipt>,
}

impl OrderBook {
    /// Takes those orders out of `order_book`, and with them the rows of `open_orders`. Where the two tables differ,
    /// `open_orders` counts, so an edit there amends the book. Rows that no stock point could receive are left.
    pub fn take_from(scenario: &mut Scenario) -> Self {
        if scenario.open_orders.is_empty() && scenario.order_book.is_empty() {
            return Self::default();
        }
        let (listed, today) = (take_listed(scenario), scenario.date_of(0));
        let is_current = |line: &&OrderLine| line.open() > 0.0 || line.ordered >= today;
        let current = scenario.order_book.iter().filter(is_current).chain(&listed).map(|line| line.order.clone());
        let current: HashSet<String> = current.collect();
        let entered = scenario.order_book.extract_if(.., |line| current.contains(&line.order));
        let mut orders = BookedOrder::all_of(entered.collect());
        let mut by_number: HashMap<String, usize> =
            orders.iter().map(|order| order.number().to_owned()).zip(0..).collect();
        let mut of_entered = vec![Vec::new(); orders.len()];
        for (row, line) in listed.into_iter().enumerate() {
            let place = *by_number.entry(line.order.clone()).or_insert(orders.len());
            if let Some(lines) = of_entered.get_mut(place) {
                lines.push(line);
            } else if let Some(order) = orders.get_mut(place) {
                order.lines.push(line);
                order.listed_rows.push(row);
            } else {
                orders.push(BookedOrder { lines: vec![line], listed_rows: vec![row] });
            }
        }
        orders.iter_mut().zip(of_entered).for_each(|(order, listed)| follow_list(order, listed));
        Self { orders: orders.into_iter().map(Arc::new).collect(), ..Self::default() }
    }

    /// Puts the orders back, with what their entries did to the stock and to the record of receipts.
    pub fn write_into(&self, scenario: &mut Scenario) {
        let mut listed = Vec::new();
        for order in &self.orders {
            for (nth, line) in order.lines.iter().enumerate().filter(|(_, line)| line.open() > 0.0) {
                let mut row = line.as_open_order();
                if !order.is_entered() && !order.has_number() {
                    row.order.clear();
                }
                listed.push((order.listed_rows.get(nth).copied().unwrap_or(usize::MAX), row));
            }
            scenario.order_book.extend(order.lines.iter().filter(|_| order.is_entered()).cloned());
        }
        listed.order_by(|a, b| a.0.cmp(&b.0));
        scenario.open_orders.extend(listed.into_iter().map(|(_, row)| row));
        scenario.change_stock(&self.stock_changes);
        scenario.receipts.extend_from_slice(&self.receipts);
    }

    pub fn orders(&self) -> impl Iterator<Item = &BookedOrder> {
        self.orders.iter().map(|order| &**order)
    }

    pub fn order(&self, number: &str) -> Option<&BookedOrder> {
        self.orders().find(|order| order.number() == number)
    }

    /// What is on order.
    pub fn open_lines(&self) -> impl Iterator<Item = &OrderLine> {
        self.orders().flat_map(|order| &order.lines).filter(|line| line.open() > 0.0)
    }

    /// Each as a site, a product, and the units that came or, if negative, left.
    pub fn stock_changes(&self) -> &[(String, String, f64)] {
        &self.stock_changes
    }

    pub fn receipts(&self) -> &[Receipt] {
        &self.receipts
    }

    /// Notes units that an update has found to have arrived, and whose stock and date it accounts for itself.
    /// `order` is a place among [`Self::orders`].
    pub fn note_arrival(&mut self, (order, line): (usize, usize), on: Date, units: f64) {
        let order = Arc::make_mut(&mut self.orders[order]);
        order.lines[line].deliveries.push((on, units));
        if order.has_number() {
            order.listed_rows.clear();
        }
    }
}

impl OrderLine {
    /// What is still to come of it.
    pub fn as_open_order(&self) -> OpenOrder {
        let mut row = OpenOrder::new(&self.site, &self.product, self.open(), self.due);
        (row.order, row.ordered) = (self.order.clone(), self.ordered);
        row
    }
}

/// The rows of `open_orders` as lines, each from the supplier that its item now has.
fn take_listed(scenario: &mut Scenario) -> Vec<OrderLine> {
    let rows = std::mem::take(&mut scenario.open_orders);
    let lanes = scenario.stock.iter().zip(scenario.usual_lanes());
    let sources: HashMap<_, _> = lanes
        .map(|(stock, lane)| {
            ((&stock.site, &stock.product), lane.map_or(&stock.site, |lane| &scenario.lanes[lane].from))
        })
        .collect();
    let own_sites: HashSet<&String> =
        scenario.sites.iter().filter(|site| site.role == Role::Warehouse).map(|site| &site.id).collect();
    let (mut lines, mut left) = (Vec::new(), Vec::new());
    for row in rows {
        let is_sound = row.quantity > 0.0 && row.quantity <= crate::LARGEST && scenario.day_of(row.arrives).is_some();
        let Some(&source) = sources.get(&(&row.site, &row.product)).filter(|_| is_sound) else {
            left.push(row);
            continue;
        };
        let mut line = OrderLine::new(source, &row.site, &row.product, row.quantity, row.arrives);
        (line.ordered, line.transfer) = (row.ordered, *source != row.site && own_sites.contains(source));
        line.order =
            if row.order.is_empty() { order::stand_in_number(source, row.arrives, scenario) } else { row.order };
        lines.push(line);
    }
    scenario.open_orders = left;
    lines
}

/// Leaves open of an order just what is `listed`.
fn follow_list(order: &mut BookedOrder, listed: Vec<OrderLine>) {
    let mut unmatched: HashMap<(String, String), Vec<usize>> = HashMap::new();
    for (place, line) in order.lines.iter().enumerate() {
        unmatched.entry((line.site.clone(), line.product.clone())).or_default().push(place);
    }
    for row in listed {
        let candidates = unmatched.entry((row.site.clone(), row.product.clone())).or_default();
        let misfit = |nth: &usize| {
            let line = &order.lines[candidates[*nth]];
            (line.open() == 0.0, line.due != row.due)
        };
        match (0..candidates.len()).min_by_key(misfit) {
            Some(nth) => {
                let line = &mut order.lines[candidates.remove(nth)];
                line.set_open(row.quantity);
                line.due = row.due;
            }
            None => order.lines.push(row),
        }
    }
    unmatched.into_values().flatten().for_each(|place| order.lines[place].set_open(0.0));
}

impl Scenario {
    /// Adds to the stock on hand, each change as a site, a product and some units. Unknown stock counts as none.
    pub fn change_stock(&mut self, changes: &[(String, String, f64)]) {
        let mut by_item: HashMap<_, f64> = HashMap::new();
        changes.iter().for_each(|(site, product, units)| *by_item.entry((site, product)).or_default() += units);
        let mut of_parts = Vec::new();
        for stock in self.stock.iter_mut().filter(|_| !changes.is_empty()) {
            if let Some(&units) = by_item.get(&(&stock.site, &stock.product)).filter(|&&units| units != 0.0) {
                let left = line::tidy(stock.opening.unwrap_or(0.0) + units);
                stock.opening = Some(left.max(0.0));
                // Kits that were sent and were not in stock have been put together from their parts.
                let parts = self
                    .components
                    .iter()
                    .filter(|own| left < 0.0 && own.site == stock.site && own.product == stock.product);
                of_parts.extend(parts.map(|own| (own.source().to_owned(), own.component.clone(), left * own.per_unit)));
            }
        }
        if !of_parts.is_empty() {
            self.change_stock(&of_parts);
        }
    }

    /// `None` in a scenario without a `start`.
    pub fn date_for(&self, when: When) -> Option<Date> {
        self.date_of(0).map(|today| when.date_from(today))
    }
}
