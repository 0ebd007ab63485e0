//! What has really happened at an invented business, kept without any of Echelon's rules, and the files that tell it.

use echelon_model::Date;
use std::collections::BTreeMap;

pub const PRODUCTS: [&str; 2] = ["Mug", "Tea"];
pub const WAREHOUSE: &str = "Warehouse";
const STORES: [&str; 2] = ["North", "South"];
const WEEKS_OF_HISTORY: usize = 4;

/// A site and a product.
pub type Item = (&'static str, &'static str);

#[derive(Clone, Debug)]
pub struct Line {
    pub item: Item,
    pub open: f64,
    pub received: f64,
}

#[derive(Clone, Debug)]
pub struct Order {
    pub number: String,
    pub supplier: &'static str,
    pub ordered: Date,
    pub due: Date,
    pub is_from_elsewhere: bool,
    pub lines: Vec<Line>,
}

impl Order {
    pub fn is_open(&self) -> bool {
        self.lines.iter().any(|line| line.open > 0.0)
    }
}

#[derive(Clone, Debug)]
struct Delivery {
    order: usize,
    line: usize,
    on: Date,
    units: f64,
}

#[derive(Clone, Debug)]
pub struct Ledger {
    /// The last day of the sales.
    pub today: Date,
    /// The last day that a file of receipts has covered, or else today.
    pub reported_until: Date,
    pub stock: BTreeMap<Item, f64>,
    pub sales: BTreeMap<Item, Vec<f64>>,
    pub orders: Vec<Order>,
    deliveries: Vec<Delivery>,
}

fn items_at(sites: &[&'static str]) -> Vec<Item> {
    sites.iter().flat_map(|&site| PRODUCTS.map(|product| (site, product))).collect()
}

fn csv(headings: &str, rows: impl Iterator<Item = String>) -> String {
    rows.fold(format!("{headings}\n"), |text, row| text + &row + "\n")
}

impl Ledger {
    pub fn new(has_stores: bool) -> Self {
        let (today, sold) = ("2026-02-01".parse().unwrap(), items_at(if has_stores { &STORES } else { &[WAREHOUSE] }));
        Self {
            today,
            reported_until: today,
            stock: items_at(&[WAREHOUSE]).into_iter().chain(sold.clone()).map(|item| (item, 60.0)).collect(),
            sales: sold.into_iter().map(|item| (item, vec![10.0; WEEKS_OF_HISTORY])).collect(),
            orders: Vec::new(),
            deliveries: Vec::new(),
        }
    }

    /// The warehouse buys, and its stores get transfers.
    pub fn supplier_of(site: &str) -> &'static str {
        if site == WAREHOUSE { "Acme" } else { WAREHOUSE }
    }

    /// Those of a transfer or of a purchase, as far as the warehouse has the units.
    pub fn lines(&self, is_transfer: bool, units: &[u8]) -> Vec<Line> {
        let mut left = self.stock.clone();
        let line = |(&item, &units): (&Item, &u8)| {
            let at_source = left.get_mut(&(WAREHOUSE, item.1)).unwrap();
            let open = if is_transfer { at_source.min(units.into()) } else { units.into() };
            *at_source -= open;
            (open > 0.0).then_some(Line { item, open, received: 0.0 })
        };
        self.stock.keys().filter(|item| (item.0 != WAREHOUSE) == is_transfer).zip(units).filter_map(line).collect()
    }

    pub fn place(&mut self, order: Order) {
        order.lines.iter().for_each(|line| self.take_from_source(line.item, line.open));
        self.orders.push(order);
    }

    pub fn set_open(&mut self, order: usize, line: usize, units: f64) {
        let Line { item, open, .. } = self.orders[order].lines[line];
        self.take_from_source(item, units - open);
        self.orders[order].lines[line].open = units;
    }

    pub fn cancel(&mut self, order: usize) {
        (0..self.orders[order].lines.len()).for_each(|line| self.set_open(order, line, 0.0));
    }

    fn take_from_source(&mut self, (site, product): Item, units: f64) {
        if site != WAREHOUSE {
            *self.stock.get_mut(&(WAREHOUSE, product)).unwrap() -= units;
        }
    }

    /// So many quarters of what each line has open. Gives the units of each.
    pub fn deliver(&mut self, order: usize, quarters: &[u8], on: Date) -> Vec<f64> {
        let deliver = |(nth, (line, &quarters)): (usize, (&mut Line, &u8))| {
            let units = (line.open * f64::from(quarters) / 4.0).ceil();
            (line.open, line.received) = (line.open - units, line.received + units);
            *self.stock.get_mut(&line.item).unwrap() += units;
            self.deliveries.extend((units > 0.0).then_some(Delivery { order, line: nth, on, units }));
            units
        };
        self.orders[order].lines.iter_mut().zip(quarters).enumerate().map(deliver).collect()
    }

    pub fn sell_for_a_week(&mut self, demand: &[u8]) {
        for ((item, history), &demand) in self.sales.iter_mut().zip(demand) {
            let stock = self.stock.get_mut(item).unwrap();
            history.push(stock.min(demand.into()));
            *stock -= history[history.len() - 1];
        }
        self.today = self.today.plus(7);
    }

    /// Of the last so many weeks.
    pub fn sales_file(&self, weeks: usize) -> String {
        let rows = self.sales.iter().flat_map(|((site, product), history)| {
            let latest_first = history.iter().rev().take(weeks).zip(0..);
            latest_first.map(move |(units, ago)| format!("{},{site},{product},{units}", self.today.plus(-6 - 7 * ago)))
        });
        csv("Date,Store,SKU,Qty", rows)
    }

    pub fn items_file(&self) -> String {
        let row =
            |((site, product), units): (&Item, &f64)| format!("{product},{site},{units},{},7", Self::supplier_of(site));
        csv("SKU,Site,On hand,Supplier,Lead time", self.stock.iter().map(row))
    }

    pub fn stock_file(&self) -> String {
        csv("SKU,Site,On hand", self.stock.iter().map(|((site, product), units)| format!("{product},{site},{units}")))
    }

    pub fn open_orders_file(&self) -> String {
        let rows = self.orders.iter().flat_map(|Order { number, ordered, due, lines, .. }| {
            let open = lines.iter().filter(|line| line.open > 0.0);
            open.map(move |Line { item: (site, product), open, .. }| {
                format!("{number},{site},{product},{open},{ordered},{due}")
            })
        });
        csv("Order,Site,SKU,Quantity,Order date,Due", rows)
    }

    /// With `None`, all that have ever come.
    pub fn receipts_file(&self, after: Option<Date>) -> String {
        let row = |Delivery { order, line, on, units }: &Delivery| {
            let Order { number, supplier, ordered, lines, .. } = &self.orders[*order];
            let (site, product) = lines[*line].item;
            format!("{number},{supplier},{site},{product},{units},{ordered},{on}")
        };
        let rows = self.deliveries.iter().filter(|delivery| Some(delivery.on) > after).map(row);
        csv("Order,Supplier,Site,SKU,Quantity,Order date,Received", rows)
    }
}
