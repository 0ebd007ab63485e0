//! What a buyer can do to an order.

use super::line::tidy;
use super::{BookedOrder, OrderBook, OrderLine};
use crate::format::{date, exact};
use crate::{Date, LARGEST, Receipt, When, nearest};
use std::collections::BTreeMap;
use std::sync::Arc;

/// One change to the [`OrderBook`]. An order is named by its number, and a line by its place in that order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum BookEntry {
    /// A transfer's units leave its source at once.
    Send(BookedOrder),
    /// The line's whole quantity, with what has been received.
    Amend {
        order: String,
        line: usize,
        quantity: f64,
    },
    /// All that is still open is due on this date.
    Redate {
        order: String,
        due: Date,
    },
    Receive(GoodsReceived),
    /// All that is still open. A transfer's units go back to its source.
    Cancel {
        order: String,
    },
}

/// A delivery against one order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GoodsReceived {
    pub order: String,
    pub on: Date,
    /// Lines with their units. `None` is all that is open.
    pub lines: Option<Vec<(usize, f64)>>,
    /// Whether more than is open may be received.
    pub accepts_excess: bool,
    /// Whether the stock on hand already includes these units.
    pub is_in_stock: bool,
}

impl GoodsReceived {
    /// All that is open, which is added to the stock.
    pub fn all_of(order: &str, on: Date) -> Self {
        Self { order: order.into(), on, lines: None, accepts_excess: false, is_in_stock: false }
    }

    /// Says so if a line gets more than it has open.
    pub fn excess(&self, order: &BookedOrder) -> Option<String> {
        let mut by_line = BTreeMap::<usize, f64>::new();
        self.lines.iter().flatten().for_each(|&(line, units)| *by_line.entry(line).or_default() += units);
        let mut given = by_line.into_iter().filter_map(|(line, units)| Some((order.lines.get(line)?, tidy(units))));
        given.find(|(line, units)| *units > tidy(line.open())).map(|(line, units)| {
            format!("{} of {} is more than the {} still on order.", exact(units), line.product, exact(line.open()))
        })
    }
}

fn check_units(units: f64) -> Result<(), String> {
    (0.0..=LARGEST).contains(&units).then_some(()).ok_or_else(|| format!("{units} is no quantity."))
}

fn line_of(order: &mut BookedOrder, line: usize) -> Result<&mut OrderLine, String> {
    let missing = format!("{} has no line {}.", order.number(), line + 1);
    order.lines.get_mut(line).ok_or(missing)
}

fn check_date(order: &BookedOrder, day: Date) -> Result<(), String> {
    match order.ordered().filter(|&ordered| day < ordered) {
        Some(ordered) => Err(format!("{} is before the order was placed, on {}.", date(day), date(ordered))),
        None => Ok(()),
    }
}

impl OrderBook {
    /// A refused entry changes nothing.
    pub fn apply(&mut self, entry: &BookEntry) -> Result<(), String> {
        let number = match entry {
            BookEntry::Send(order) => return self.send(order),
            BookEntry::Amend { order, .. } | BookEntry::Redate { order, .. } | BookEntry::Cancel { order } => order,
            BookEntry::Receive(goods) => &goods.order,
        };
        let place = self.place_of_open(number)?;
        let mut order = BookedOrder { listed_rows: Vec::new(), ..BookedOrder::clone(&self.orders[place]) };
        match entry {
            &BookEntry::Amend { line, quantity, .. } => {
                // A line that is opened again comes with the rest, and not on its old date.
                let due = order.lines.iter().find(|other| other.open() > 0.0).map(|other| other.due);
                let line = line_of(&mut order, line)?;
                line.due = due.filter(|_| line.open() == 0.0 && quantity > line.received()).unwrap_or(line.due);
                self.amend(line, quantity)?
            }
            &BookEntry::Redate { due, .. } => {
                check_date(&order, due)?;
                order.lines.iter_mut().filter(|line| line.open() > 0.0).for_each(|line| line.due = When::Date(due));
            }
            BookEntry::Receive(goods) => self.receive(&mut order, goods)?,
            _ => {
                for line in &mut order.lines {
                    self.return_to_source(line, line.open());
                    line.set_open(0.0);
                }
            }
        }
        self.orders[place] = Arc::new(order);
        Ok(())
    }

    fn place_of_open(&self, number: &str) -> Result<usize, String> {
        let open = || self.orders.iter().enumerate().filter(|(_, order)| order.is_open());
        open().find(|(_, order)| order.number() == number).map(|found| found.0).ok_or_else(|| {
            match nearest(number, open().map(|(_, order)| order.number())).filter(|_| self.order(number).is_none()) {
                Some(meant) => format!("No order {number} is open. Did you mean {meant}?"),
                None => format!("No order {number} is open."),
            }
        })
    }

    fn send(&mut self, order: &BookedOrder) -> Result<(), String> {
        if self.order(order.number()).is_some() {
            return Err(format!("{} has been sent already.", order.number()));
        }
        order.lines.iter().try_for_each(|line| check_units(line.quantity))?;
        order.lines.iter().for_each(|line| self.return_to_source(line, -line.quantity));
        self.orders.push(Arc::new(order.clone()));
        Ok(())
    }

    fn amend(&mut self, line: &mut OrderLine, quantity: f64) -> Result<(), String> {
        check_units(quantity)?;
        let open = tidy(quantity - line.received());
        if open < 0.0 {
            return Err(format!("{} of {} have been received already.", exact(line.received()), line.product));
        }
        if line.transfer && open > line.open() {
            return Err("This transfer has left. Send another for the rest.".into());
        }
        self.return_to_source(line, line.open() - open);
        (line.quantity, line.cancelled) = (quantity, 0.0);
        Ok(())
    }

    fn receive(&mut self, order: &mut BookedOrder, goods: &GoodsReceived) -> Result<(), String> {
        check_date(order, goods.on)?;
        if let Some(excess) = goods.excess(order).filter(|_| !goods.accepts_excess) {
            return Err(excess);
        }
        let all = || order.lines.iter().map(OrderLine::open).enumerate().collect();
        let mut lines: Vec<(usize, f64)> = goods.lines.clone().unwrap_or_else(all);
        lines.iter().try_for_each(|&(line, units)| line_of(order, line).and(check_units(units)))?;
        lines.retain(|&(_, units)| units > 0.0);
        if lines.is_empty() {
            return Err("Enter the units that arrived.".into());
        }
        for (line, units) in lines {
            let line = &mut order.lines[line];
            // A line tells of its supplier's lateness once, by the delivery that brings most of it.
            let is_telling = line.received() <= line.quantity / 2.0 && line.received() + units > line.quantity / 2.0;
            line.deliveries.push((goods.on, units));
            if !goods.is_in_stock {
                self.stock_changes.push((line.site.clone(), line.product.clone(), units));
            }
            if is_telling && !line.transfer {
                let mut receipt = Receipt::new(&line.supplier, &line.product, goods.on);
                (receipt.order, receipt.quantity, receipt.ordered) =
                    (line.order.clone(), line.received(), line.ordered);
                receipt.promised = if let When::Date(due) = line.due { Some(due) } else { None };
                self.receipts.extend(receipt.is_measurable().then_some(receipt));
            }
        }
        Ok(())
    }

    /// Only a transfer has a source with stock of its own.
    fn return_to_source(&mut self, line: &OrderLine, units: f64) {
        if line.transfer && units != 0.0 {
            self.stock_changes.push((line.supplier.clone(), line.product.clone(), units));
        }
    }
}
