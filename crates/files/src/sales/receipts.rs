//! The table of past deliveries, and how many of them a scenario keeps.

use super::columns::{self, ColumnChoice, Columns};
use super::item_columns::UNITS;
use super::names::{self, Names, StockUnits};
use super::open_orders::{ARRIVALS, NUMBERS, ORDER_DATES, QUANTITIES, RECEIVED};
use super::scenario::SUPPLIER;
use super::systems::Content;
use super::tables::{Table, without_repeats};
use super::{BuyerFile, Tab, some_of};
use crate::bad_rows::BadRows;
use crate::demand::order_note;
use crate::{DemandHistory, TableError, figure};
use echelon_model::{Note, Receipt, Role, Scenario, Term};
use std::collections::{HashMap, HashSet};

/// Older deliveries would have next to no say.
const DAYS_KEPT: i64 = 730;
/// A delivery that took more than three times its lead time and this many days more likely has a mistyped date.
const LONGEST_DELAY: f64 = 90.0;

/// What its columns can give.
pub(super) const LABELS: &[&str] = &[
    "Product",
    "Supplier",
    "Site",
    "Arrival",
    "Order date",
    "Promised date",
    "Order number",
    "Quantity",
    "Unit of measure",
];
pub(super) const SUPPLIERS: &[&str] = &[
    "supplier",
    "suppliername",
    "vendor",
    "vendorname",
    "lifnr",
    "lieferant",
    "fournisseur",
    "proveedor",
    "fornecedor",
    "fornitore",
    "leverancier",
];
pub(super) const RECEIPT_DATES: &[&str] = &[
    "receiveddate",
    "datereceived",
    "receivedon",
    "receiptdate",
    "receivingdate",
    "goodsreceiptdate",
    "grdate",
    "grndate",
    "datercvd",
    "rcvddate",
    "daterecd",
    "goodsreceived",
    "bookedin",
    "effectivedate",
    "actualdeliverydate",
    "deliveredon",
    "delivereddate",
    "datedelivered",
    "received",
    "delivered",
    "arrived",
    "budat",
    "wareneingang",
    "eingangsdatum",
    "datedereception",
    "fechaderecepcion",
    "dataderecebimento",
    "dataricevimento",
    "ontvangstdatum",
    "deliverydate",
    "arrivaldate",
    "postingdate",
];

/// The order lines of a file that have arrived.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReceiptTable {
    /// How it was read.
    pub notes: Vec<String>,
    /// The lines that lack a product or a date, or are dated before their order.
    pub left_out: usize,
    /// With their names as the file spells them.
    pub(super) lines: Vec<Receipt>,
    /// Where each of those arrived. It is empty if the file does not say.
    pub(super) sites: Vec<String>,
    /// What the user said of its columns.
    pub(super) chosen: Vec<ColumnChoice>,
}

/// Such as "Receipts without a date were left out: 3, from line 7."
fn left_out(which: &str, lines: &[usize]) -> Option<String> {
    lines
        .first()
        .map(|line| format!("Receipts {which} were left out: {}, from line {line}.", figure(lines.len() as f64)))
}

impl ReceiptTable {
    /// Where no date shows whether day or month comes first, they are read as those of the sales were.
    pub fn read(bytes: &[u8], sales: &DemandHistory) -> Result<Self, TableError> {
        Self::of_file(bytes, sales, &[])
    }

    /// How many were read.
    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    /// Adds them to a scenario that the other files gave, in place of what it has of the same suppliers and time. An item that has
    /// no supplier gets that of its latest receipt.
    pub fn add_to(&self, scenario: &mut Scenario) {
        let mut notes = self.notes.clone();
        let mut lines = self.of_known_products(scenario, &mut notes);
        name_suppliers(scenario, &mut lines, &mut notes);
        leave_out_mistyped(scenario, &mut lines, &mut notes);
        let [first, last] = [self.lines.iter().map(|line| line.received).min(), lines.last().map(|line| line.received)];
        let suppliers: HashSet<&String> = lines.iter().map(|line| &line.supplier).collect();
        scenario.receipts.retain(|old| {
            let is_covered = Some(old.received) >= first && (old.estimated || Some(old.received) <= last);
            !(is_covered && suppliers.contains(&old.supplier))
        });
        scenario.receipts.extend(lines);
        thin_out(scenario);
        scenario
            .set_notes(&scenario.typed_notes().into_iter().chain(notes.iter().map(Note::reading)).collect::<Vec<_>>());
    }

    /// The oldest first, with their products as the scenario spells them.
    fn of_known_products(&self, scenario: &Scenario, notes: &mut Vec<String>) -> Vec<Receipt> {
        let Some(today) = scenario.date_of(0) else {
            notes.push("The receipts were left out, since the sales have no dates to set them against.".into());
            return Vec::new();
        };
        let products = Names::of(scenario.products.iter().map(|product| &*product.id));
        let unknown =
            some_of(self.lines.iter().map(|line| &*line.product).filter(|name| products.find(name).is_none()));
        notes.extend((!unknown.is_empty()).then(|| format!("Receipts that match no item were left out: {unknown}.")));
        let ahead = self.lines.iter().filter(|line| line.received > today).count();
        notes.extend(
            (ahead > 0).then(|| {
                format!("Receipts that are dated after the sales end were left out of the lead times: {ahead}.")
            }),
        );
        let known = |line: &Receipt| {
            let mut line = line.clone();
            line.product.clone_from(&products.spelt[products.find(&line.product)?]);
            (line.received <= today && line.is_measurable()).then_some(line)
        };
        let mut lines: Vec<Receipt> = self.lines.iter().filter_map(known).collect();
        lines.sort_by_key(|line| line.received);
        lines
    }
}

impl Table for ReceiptTable {
    const KIND: BuyerFile = BuyerFile::Receipts;
    const CONTENT: Content = Content::Other;

    fn known() -> Vec<&'static [&'static str]> {
        vec![columns::PRODUCTS, SUPPLIERS, NUMBERS, QUANTITIES, ORDER_DATES, RECEIPT_DATES, ARRIVALS]
    }

    fn of_columns(table: &mut Columns, _: &Tab, sales: &DemandHistory) -> Result<Self, TableError> {
        let product = table.take_products(&names::of_sales(sales)[0], &Self::known()[1..])?;
        let (supplier, site) = (table.pick("Supplier", SUPPLIERS), table.pick("Site", columns::SITES));
        let dated = [("Arrival", RECEIPT_DATES), ("Order date", ORDER_DATES), ("Promised date", ARRIVALS)];
        let [received, ordered, promised] = dated.map(|(label, words)| table.pick_dates(label, words));
        let (number, quantity) =
            (table.pick("Order number", NUMBERS), table.pick("Quantity", &[RECEIVED, QUANTITIES].concat()));
        let unit = table.pick_if("Unit of measure", UNITS, |table, column| !table.has_numbers(column));
        let (mut bad, stock_units) = (BadRows::default(), StockUnits::of(&sales.read_as.counted_in));
        let count = table.leave_out_slipped(&mut bad);
        let lacks = |what: &str, heading: &str| {
            TableError(format!("line {}: No column has {what}. Head it \"{heading}\".", table.header.line))
        };
        received.ok_or_else(|| lacks("the dates on which the goods arrived", "Received"))?;
        ordered.or(promised).or(number).ok_or_else(|| lacks("the dates of the orders", "Order date"))?;

        let mut dates = |column: Option<usize>| table.dates(&table.rows, column, sales, &mut bad);
        let ((received_on, assumed), ordered_on, promised_for) =
            (dates(received)?, dates(ordered)?.0, dates(promised)?.0);
        let decimal = table.decimal(quantity.as_slice());
        let (mut kept, mut incomplete, mut backwards) = (Vec::new(), Vec::new(), Vec::new());
        for (nth, &row) in table.rows.iter().enumerate() {
            let text =
                |column: Option<usize>| column.and_then(|column| table.name(row, column).ok()?).unwrap_or_default();
            let has_order = ordered_on[nth].or(promised_for[nth]).is_some()
                || (ordered.or(promised).is_none() && !text(number).is_empty());
            let (Some(date), true, false) = (received_on[nth], has_order, text(Some(product)).is_empty()) else {
                incomplete.push(row.line);
                continue;
            };
            let mut line = Receipt::new(text(supplier), text(Some(product)), date);
            (line.order, line.ordered, line.promised) = (text(number).into(), ordered_on[nth], promised_for[nth]);
            line.quantity = quantity.and_then(|column| table.number(row, column, decimal).ok()?).unwrap_or(0.0);
            line.quantity *= stock_units.size(&line.product, text(unit), &sales.read_as.unit_sizes).unwrap_or(1.0);
            match line.ordered <= Some(date) {
                // A negative quantity went back to the supplier.
                true => kept.extend((line.quantity >= 0.0).then(|| (line, text(site).to_owned()))),
                false => backwards.push(row.line),
            }
        }
        let notes = [
            Some(table.summary("Receipts")),
            bad.settle(count, "Receipts have cells that cannot be read")?,
            table.unread("receipts"),
            assumed.map(|day_first| format!("Receipts: {}", order_note(day_first))),
            left_out("without a product or a date", &incomplete),
            left_out("that are dated before their order", &backwards),
        ];
        let ((lines, sites), left_out) = (kept.into_iter().unzip(), incomplete.len() + backwards.len());
        Ok(Self { notes: notes.into_iter().flatten().collect(), left_out, lines, sites, chosen: table.chosen.into() })
    }

    fn joined(tables: Vec<(String, Self)>) -> Self {
        let (mut notes, mut chosen, mut left_out, mut all) = (Vec::new(), Vec::new(), 0, Vec::new());
        for (name, table) in tables {
            notes.extend(table.notes);
            let own = table.lines.into_iter().zip(table.sites).collect();
            let new = without_repeats(own, &all, |line| format!("{line:?}"), &name, &mut notes);
            all.extend(new);
            chosen.extend(table.chosen);
            left_out += table.left_out;
        }
        let (lines, sites) = all.into_iter().unzip();
        Self { notes, left_out, lines, sites, chosen }
    }

    fn notes(&mut self) -> &mut Vec<String> {
        &mut self.notes
    }

    fn contents(&self) -> String {
        let lines = echelon_model::format::count(self.rows(), "line");
        match self.left_out {
            0 => lines,
            faulty => format!("{lines}, and {faulty} left out for a missing or impossible date"),
        }
    }
}

/// Gives each line a supplier of the scenario, and drops those that are from another.
fn name_suppliers(scenario: &mut Scenario, lines: &mut Vec<Receipt>, notes: &mut Vec<String>) {
    let sites = Names::of(scenario.sites.iter().map(|site| &*site.id));
    let mut spelt = Names::of(scenario.sites.iter().filter(|site| site.role == Role::Supplier).map(|site| &*site.id));
    let mut latest = HashMap::new();
    for line in lines.iter().filter(|line| !line.supplier.is_empty()) {
        if sites.find(&line.supplier).is_none() || spelt.find(&line.supplier).is_some() {
            latest.insert(&line.product, spelt.find_or_add(&line.supplier));
        }
    }
    let unnamed = scenario.bought_rows().into_iter().filter(|(_, supplier)| supplier == SUPPLIER);
    let named =
        |(row, _): (usize, String)| Some((row, spelt.spelt[*latest.get(&scenario.stock[row].product)?].clone().into()));
    let named: Vec<_> = unnamed.filter_map(named).collect();
    if !named.is_empty() && scenario.set_terms(Term::Supplier, &named).is_ok() {
        notes.push(format!(
            "Items that name no supplier get the supplier of their latest receipt: {}.",
            figure(named.len() as f64)
        ));
    }
    let suppliers = scenario.bought_rows();
    let of_product: HashMap<_, _> =
        suppliers.iter().rev().map(|(row, supplier)| (&scenario.stock[*row].product, supplier)).collect();
    let (known, mut others) = (Names::of(suppliers.iter().map(|own| &*own.1)), Vec::new());
    lines.retain_mut(|line| {
        let found = match line.supplier.is_empty() {
            true => of_product.get(&line.product).copied(),
            false => known.find(&line.supplier).map(|nth| &known.spelt[nth]),
        };
        others.extend((found.is_none() && !line.supplier.is_empty()).then(|| line.supplier.clone()));
        found.map(|name| line.supplier.clone_from(name)).is_some()
    });
    let others = some_of(others.iter().map(String::as_str));
    notes.extend(
        (!others.is_empty()).then(|| format!("Receipts from suppliers that no item names were left out: {others}.")),
    );
}

/// One wrong year would otherwise raise the stock of all that its supplier delivers.
fn leave_out_mistyped(scenario: &Scenario, lines: &mut Vec<Receipt>, notes: &mut Vec<String>) {
    let mut lead_times: HashMap<&String, f64> = HashMap::new();
    for (stock, lane) in scenario.stock.iter().zip(scenario.usual_lanes()) {
        let days = lane.and_then(|lane| scenario.lanes[lane].lead_time.as_ref()).map_or(0.0, |days| days.mean());
        lead_times.entry(&stock.product).and_modify(|longest| *longest = longest.max(days)).or_insert(days);
    }
    let days = |line: &Receipt| line.ordered.max(line.promised).map_or(0, |from| line.received.days_since(from)) as f64;
    let is_mistyped =
        |line: &mut Receipt| days(line) > 3.0 * lead_times.get(&line.product).unwrap_or(&0.0) + LONGEST_DELAY;
    let mistyped: Vec<Receipt> = lines.extract_if(.., is_mistyped).collect();
    notes.extend(mistyped.first().map(|line| {
        format!(
            "Receipts that took so long that a date is probably wrong were left out: {}, such as that of {} on {} after {} days.",
            mistyped.len(),
            line.product,
            line.received,
            figure(days(line))
        )
    }));
}

/// Keeps the receipts that planning measures, so that a scenario does not grow with every line that was ever bought.
pub(super) fn thin_out(scenario: &mut Scenario) {
    let mut all = std::mem::take(&mut scenario.receipts);
    let latest = all.iter().map(|line| line.received).max();
    all.retain(|line| latest.is_some_and(|latest| latest.days_since(line.received) <= DAYS_KEPT));
    all.sort_by(|a, b| (a.order_date(), &a.supplier, &a.product).cmp(&(b.order_date(), &b.supplier, &b.product)));
    let orders = all.chunk_by(|a, b| (a.order_date(), &a.supplier) == (b.order_date(), &b.supplier));
    scenario.receipts = orders.flat_map(|order| order.iter().take(Receipt::LINES_OF_AN_ORDER).cloned()).collect();
}
