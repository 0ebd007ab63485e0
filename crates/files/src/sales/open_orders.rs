//! The table of what has been ordered and has not yet arrived.

use super::columns::{self, ColumnChoice, Columns};
use super::item_columns::{CONVERSIONS, UNITS};
use super::names::{self, StockUnits};
use super::systems::Content;
use super::tables::{Table, without_repeats};
use super::{BuyerFile, Tab, some_of};
use crate::bad_rows::BadRows;
use crate::demand::{is_blank, order_note};
use crate::heading::{Heading, Terms, unaccented};
use crate::{DemandHistory, Row, TableError, units};
use echelon_model::number::Decimal;
use echelon_model::{Date, When, without_noise};
use std::collections::BTreeSet;

/// What its columns can give.
pub(super) const LABELS: &[&str] = &[
    "Product",
    "Site",
    "Quantity",
    "Received",
    "Cancelled",
    "Outstanding",
    "Unit of measure",
    "Conversion",
    "Arrival",
    "Status",
    "Order number",
    "Order date",
];
const CANCELLED: &[&str] =
    &["quantitycancelled", "quantitycanceled", "qtycancelled", "cancelledqty", "cancelledquantity"];
const BILLED: &[&str] = &["quantitybilled", "billedqty", "qtybilled", "quantityinvoiced", "invoicedqty"];
/// Of an order that stands.
const OPEN: Terms = "open order issued sent confirm approved releas pending part parcial parzial teil deel transit *ship toreceive \
    await expected late overdue backorder placed submitted active new progress acknowledg purchase offen bestellt cours abiert aberto";
pub(super) const OUTSTANDING: &[&str] = &[
    "pendingqty",
    "outstandingqty",
    "outstandingquantity",
    "qtyoutstanding",
    "quantityoutstanding",
    "qtyopen",
    "qtyremaining",
    "outstanding",
    "openqty",
    "openquantity",
    "remaining",
    "remainingqty",
    "offenemenge",
    "restmenge",
    "reliquat",
    "resteareceptionner",
    "pendiente",
    "cantidadpendiente",
    "pendente",
    "residuo",
    "openstaand",
];
pub(super) const QUANTITIES: &[&str] = &[
    "quantity",
    "qty",
    "units",
    "orderedqty",
    "orderqty",
    "orderquantity",
    "quantityordered",
    "qtyordered",
    "orderedquantity",
    "ordered",
    "onorder",
    "menge",
    "bestellmenge",
    "quantite",
    "qte",
    "cantidad",
    "quantidade",
    "qtd",
    "quantita",
    "qta",
    "aantal",
];
pub(super) const RECEIVED: &[&str] = &[
    "qtyrcvd",
    "receivedqty",
    "received",
    "qtyreceived",
    "quantityreceived",
    "receivedquantity",
    "wemng",
    "geliefert",
    "recu",
    "quantiterecue",
    "recibido",
    "recebido",
    "ricevuto",
    "ontvangen",
];
pub(super) const ARRIVALS: &[&str] = &[
    "arrives",
    "arrival",
    "arrivaldate",
    "eta",
    "expected",
    "expecteddate",
    "expectedarrival",
    "expectedreceiptdate",
    "expecteddelivery",
    "expecteddeliverydate",
    "expectedarrivaldate",
    "due",
    "duedate",
    "deliverydate",
    "requiredby",
    "promiseddate",
    "promised",
    "eindt",
    "liefertermin",
    "lieferdatum",
    "datedelivraison",
    "livraison",
    "fechadeentrega",
    "datadeentrega",
    "entrega",
    "datadiconsegna",
    "consegna",
    "leverdatum",
];
pub(super) const NUMBERS: &[&str] = &[
    "order",
    "orderno",
    "ordernumber",
    "orderid",
    "orderreference",
    "po",
    "pono",
    "ponumber",
    "poref",
    "poreference",
    "purchaseorder",
    "purchaseordernumber",
    "documentno",
    "ebeln",
    "bestellnummer",
    "bestellung",
    "commande",
    "pedido",
    "ordine",
];
pub(super) const ORDER_DATES: &[&str] = &[
    "orderdate",
    "ordered",
    "orderedon",
    "dateordered",
    "podate",
    "purchasedate",
    "placed",
    "confirmationdate",
    "bedat",
    "bestelldatum",
    "datedecommande",
    "fechadepedido",
    "datadopedido",
    "dataordine",
    "besteldatum",
];
const STATUSES: &[&str] = &[
    "linestatus",
    "status",
    "orderstatus",
    "postatus",
    "purchaseorderstatus",
    "state",
    "statut",
    "etat",
    "estado",
    "situacao",
    "stato",
];
/// An order whose status begins so will bring nothing more, unless it also says "part".
const ENDED: &[&str] = &[
    "draft",
    "rfq",
    "quot",
    "request",
    "fully received",
    "reject",
    "void",
    "to bill",
    "cancel",
    "closed",
    "complete",
    "received",
    "delivered",
    "done",
    "storn",
    "erledigt",
    "geliefert",
    "annul",
    "recu",
    "anulad",
    "recibid",
    "cerrad",
    "recebid",
    "fechad",
    "ricevut",
    "chius",
    "geannul",
    "ontvangen",
];

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Line {
    pub line: usize,
    pub product: String,
    pub site: Option<String>,
    pub quantity: f64,
    pub arrives: Option<When>,
    pub order: String,
    pub ordered: Option<Date>,
    /// That of its quantity, if it is a bundle whose size the file does not tell.
    pub bundle: Option<String>,
}

/// The open orders of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OpenOrderTable {
    /// How it was read.
    pub notes: Vec<String>,
    /// Guesses that could well be wrong, and would change the orders.
    pub doubts: Vec<String>,
    pub(super) lines: Vec<Line>,
    /// What the user said of its columns.
    pub(super) chosen: Vec<ColumnChoice>,
}

impl OpenOrderTable {
    /// Where no date shows whether day or month comes first, they are read as those of the sales were.
    pub fn read(bytes: &[u8], sales: &DemandHistory) -> Result<Self, TableError> {
        Self::of_file(bytes, sales, &[])
    }

    /// How many are still open.
    pub fn rows(&self) -> usize {
        self.lines.len()
    }
}

/// The columns that were found.
struct Layout {
    product: usize,
    site: Option<usize>,
    quantity: usize,
    /// What is received and what is cancelled, unless the quantity is what is outstanding.
    done: Vec<usize>,
    unit: Option<usize>,
    conversion: Option<usize>,
    arrival: Option<usize>,
    status: Option<usize>,
    number: Option<usize>,
    order_date: Option<usize>,
}

impl Layout {
    fn of(table: &mut Columns, sales: &DemandHistory) -> Result<Self, TableError> {
        let product = table.take_products(&names::of_sales(sales)[0], &OpenOrderTable::known()[1..])?;
        // Echelon's own purchase orders have these two. Elsewhere, "Deliver to" is as often an address.
        let is_own = table.header.cells.iter().any(|heading| columns::key(heading) == "wantedby");
        let site = table.pick("Site", &[columns::SITES, if is_own { &["deliverto"] } else { &[] }].concat());
        let is_chosen =
            table.chosen.iter().any(|choice| choice.0.eq_ignore_ascii_case("Quantity") && choice.1.is_some());
        let outstanding = if is_chosen {
            table.pick_as_said("Outstanding").flatten()
        } else {
            table.pick("Outstanding", OUTSTANDING)
        };
        let (counts, others) = (crate::heading::COUNTS, "receiv rcvd cancel bill invoic price per deliver");
        let is_amount = |table: &Columns, column| table.has_numbers(column) || !table.has_values(column);
        let quantity = outstanding
            .or_else(|| {
                table.pick_if("Quantity", QUANTITIES, |table, column| {
                    is_amount(table, column) || columns::key(table.heading(column)) != "ordered"
                })
            })
            .or_else(|| table.pick_by_terms("Quantity", &[counts], others, true));
        let mut done = Vec::new();
        if outstanding.is_none() {
            done.extend(
                table
                    .pick_if("Received", RECEIVED, is_amount)
                    .or_else(|| table.pick_by_terms("Received", &[counts, "receiv rcvd deliver"], "to not", true)),
            );
            done.extend(table.pick("Cancelled", CANCELLED));
        }
        let is_base = quantity.is_some_and(|column| Heading::new(table.heading(column)).has("base stock"));
        let named_units = if is_own || is_base {
            Vec::new()
        } else {
            [&["purchaseunit", "purchaseuom", "orderunit"], UNITS].concat()
        };
        let unit = table.pick_if("Unit of measure", &named_units, |table, column| !table.has_numbers(column));
        let conversion = table.pick("Conversion", if is_base { &[] } else { CONVERSIONS });
        let arrival =
            table.pick("Arrival", &[ARRIVALS, if sales.start.is_some() { &["wantedby"] } else { &[] }].concat());
        let arrival = arrival.or_else(|| {
            table.pick_by_terms(
                "Arrival",
                &["expect arriv eta due promis deliver"],
                "address to status terms method",
                false,
            )
        });
        let (status, number) = (table.pick("Status", STATUSES), table.pick("Order number", NUMBERS));
        let order_date = table.pick_dates("Order date", ORDER_DATES);
        let needed = format!("line {}: No column has the quantities. Head it \"Quantity\".", table.header.line);
        let quantity = quantity.ok_or(TableError(needed))?;
        Ok(Self { product, site, quantity, done, unit, conversion, arrival, status, number, order_date })
    }

    /// Whether goods may still come of a row. `None` if its status is not understood.
    fn is_open(&self, table: &Columns, row: &Row) -> Option<bool> {
        let text = unaccented(cell(row, self.status).unwrap_or("open"));
        let is_partial = ["part", "parcial", "parzial", "teil", "deel"].iter().any(|word| text.contains(word));
        let has_ended = ENDED.iter().any(|word| text.starts_with(word)) && !is_partial;
        let usually = || (has_ended || Heading::new(&text).has(OPEN) || is_partial).then_some(!has_ended);
        table.system.and_then(|system| system.statuses.get(&text).copied()).or_else(usually)
    }

    /// Without its dates. `None` if nothing is outstanding.
    fn line(
        &self,
        table: &Columns,
        row: &Row,
        decimal: Option<Decimal>,
        size: impl Fn(&str, &str) -> Option<f64>,
    ) -> Result<Option<Line>, TableError> {
        let number = |column: usize| table.number(row, column, decimal);
        let mut units = number(self.quantity)?.unwrap_or(0.0);
        if units < 0.0 {
            return Err(table.fault(row, self.quantity, format!("{} is negative.", row.text(self.quantity))));
        }
        for &column in &self.done {
            units -= number(column)?.unwrap_or(0.0);
        }
        if units <= 0.0 {
            return Ok(None);
        }
        let product =
            table.name(row, self.product)?.ok_or_else(|| table.fault(row, self.product, "A product is needed."))?;
        let (unit, given) =
            (cell(row, self.unit), self.conversion.map(number).transpose()?.flatten().filter(|&size| size > 0.0));
        let size = given.or_else(|| size(product, unit?));
        Ok(Some(Line {
            line: row.line,
            product: product.into(),
            site: self.site.map(|column| table.name(row, column)).transpose()?.flatten().map(String::from),
            quantity: size.map_or(units, |size| without_noise(units * size)),
            arrives: None,
            order: cell(row, self.number).unwrap_or_default().into(),
            ordered: None,
            bundle: unit.filter(|unit| size.is_none() && units::is_bundle(unit)).map(String::from),
        }))
    }
}

fn cell(row: &Row, column: Option<usize>) -> Option<&str> {
    column.map(|column| row.text(column)).filter(|text| !is_blank(text))
}

impl Table for OpenOrderTable {
    const KIND: BuyerFile = BuyerFile::OpenOrders;
    const CONTENT: Content = Content::OpenOrders;

    fn known() -> Vec<&'static [&'static str]> {
        vec![columns::PRODUCTS, columns::SITES, OUTSTANDING, QUANTITIES, RECEIVED, ARRIVALS]
    }

    fn of_columns(table: &mut Columns, _: &Tab, sales: &DemandHistory) -> Result<Self, TableError> {
        let (layout, mut bad) = (Layout::of(table, sales)?, BadRows::default());
        let (count, billed) = (table.leave_out_slipped(&mut bad), table.take(BILLED));
        let (rows, ended): (Vec<&Row>, Vec<&Row>) =
            table.rows.iter().partition(|row| layout.is_open(table, row) != Some(false));
        // A small number is no date, but a count of days from today.
        let day = |row: &Row| cell(row, layout.arrival)?.parse::<u32>().ok().filter(|&day| day < 10_000);
        let dated: Vec<&Row> = rows.iter().copied().filter(|row| day(row).is_none()).collect();
        let (dates, assumed) = table.dates(&dated, layout.arrival, sales, &mut bad)?;
        let mut dates = dates.into_iter();
        // An order date that cannot be read is no reason to refuse the order.
        let order_dates = table
            .dates(&rows, layout.order_date, sales, &mut BadRows::default())
            .map(|read| read.0)
            .unwrap_or_default();
        let (decimal, stock_units) = (table.decimal(&[layout.quantity]), StockUnits::of(&sales.read_as.counted_in));
        let size = |product: &str, unit: &str| stock_units.size(product, unit, &sales.read_as.unit_sizes);
        let (mut lines, mut converted) = (Vec::new(), BTreeSet::new());
        for (nth, &row) in rows.iter().enumerate() {
            let arrives = day(row).map(When::Day).or_else(|| dates.next().flatten().map(When::Date));
            let Some(line) = bad.unless(layout.line(table, row, decimal, size)).flatten() else { continue };
            let sized = cell(row, layout.unit)
                .and_then(|unit| Some((unit, size(&line.product, unit).filter(|&size| size != 1.0)?)));
            converted.extend(
                sized.filter(|_| layout.conversion.is_none()).map(|(unit, size)| format!("\"{unit}\" as {size}")),
            );
            lines.push(Line { arrives, ordered: order_dates.get(nth).copied().flatten(), ..line });
        }
        let is_blank =
            |row: &&&Row| cell(row, Some(layout.quantity)).is_none() && cell(row, Some(layout.product)).is_some();
        let blank: Vec<usize> = rows.iter().filter(is_blank).map(|row| row.line).collect();
        let notes = [
            table.recognised("open orders"),
            Some(table.summary("Open orders")),
            table.unread("open orders"),
            assumed.map(|day_first| format!("Open orders: {}", order_note(day_first))),
            (!converted.is_empty()).then(|| {
                format!(
                    "Units of measure of the open orders were converted: {}.",
                    some_of(converted.iter().map(String::as_str))
                )
            }),
            (!ended.is_empty()).then(|| {
                format!("Orders that are drafts, received, closed or cancelled were left out: {}.", ended.len())
            }),
            blank.first().map(|line| {
                format!("Open orders without a quantity were left out: {}, from line {line}.", blank.len())
            }),
        ];
        let unclear = some_of(
            rows.iter().filter(|row| layout.is_open(table, row).is_none()).filter_map(|row| cell(row, layout.status)),
        );
        let is_billed = |row: &&&Row| {
            let [ordered, billed] =
                [Some(layout.quantity), billed].map(|column| table.number(row, column?, decimal).ok()?);
            billed >= ordered && lines.binary_search_by_key(&row.line, |line| line.line).is_ok()
        };
        let billed_lines = some_of(rows.iter().filter(is_billed).map(|row| row.text(layout.product)));
        let varies = table.rows.iter().any(|row| cell(row, layout.status) != cell(table.rows[0], layout.status));
        let doubts = [
            assumed.filter(|_| sales.read_as.day_first.is_none()).map(|day_first| {
                let month = if day_first { "March" } else { "February" };
                format!("The dates of the open orders can be read in two ways, and 02/03 was taken to be in {month}. Is it?")
            }),
            layout.status.filter(|_| varies && !unclear.is_empty()).map(|column| {
                format!("It is not known what is meant by {unclear} under \"{}\" of the open orders. Those count as on order. Will they come?", table.heading(column))
            }),
            (!billed_lines.is_empty()).then(|| {
                format!("Some lines are billed in full but not received, and count as on order: {billed_lines}. Have they arrived?")
            }),
            bad.settle(count, "Open orders with a fault were left out, or have no date")?,
        ];
        let (notes, doubts) = (notes.into_iter().flatten().collect(), doubts.into_iter().flatten().collect());
        Ok(Self { notes, doubts, lines, chosen: table.chosen.into() })
    }

    fn joined(tables: Vec<(String, Self)>) -> Self {
        let mut all = Self { notes: Vec::new(), doubts: Vec::new(), lines: Vec::new(), chosen: Vec::new() };
        for (name, table) in tables {
            let identity =
                |line: &Line| format!("{:?}", (&line.order, &line.product, &line.site, line.quantity, line.arrives));
            all.notes.extend(table.notes);
            let new = without_repeats(table.lines, &all.lines, identity, &name, &mut all.notes);
            all.lines.extend(new);
            all.doubts.extend(table.doubts);
            all.chosen.extend(table.chosen);
        }
        all
    }

    fn notes(&mut self) -> &mut Vec<String> {
        &mut self.notes
    }

    fn contents(&self) -> String {
        echelon_model::format::count(self.rows(), "open order")
    }
}
