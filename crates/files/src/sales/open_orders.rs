//! The table of what has been ordered and has not yet arrived.

use super::columns::{self, Columns};
use super::names::{self, Names};
use super::systems::Content;
use crate::demand::{dates, is_blank, order_note};
use crate::heading::unaccented;
use crate::{DemandHistory, Grid, Row, TableError};
use echelon_model::{Date, When};

const OUTSTANDING: &[&str] = &[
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
const STATUSES: &[&str] = &["status", "state", "statut", "etat", "estado", "situacao", "stato"];
/// An order whose status begins so will bring nothing more, unless it also says "part".
const ENDED: &[&str] = &[
    "draft",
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
}

impl OpenOrderTable {
    /// Where no date shows whether day or month comes first, they are read as those of the sales were.
    pub fn read(bytes: &[u8], sales: &DemandHistory) -> Result<Self, TableError> {
        let (grid, known) = (
            Grid::read_sheets_alike(bytes, sales.read_as.code_page.as_deref())?,
            [columns::PRODUCTS, columns::SITES, OUTSTANDING, QUANTITIES, RECEIVED, ARRIVALS],
        );
        let (mut table, sold) = (Columns::of(&grid, Content::OpenOrders, &known)?, names::sold(sales, &mut Vec::new()));
        let product = table.take_products(&Names::of(sold.iter().map(|sold| &*sold.product)), &known[1..])?;
        let (quantity, received) = match table.take_as("Outstanding", OUTSTANDING) {
            Some(column) => (Some(column), None),
            None => (table.take_as("Quantity", QUANTITIES), table.take_as("Received", RECEIVED)),
        };
        let needed = format!("line {}: No column has the quantities. Head it \"Quantity\".", table.header.line);
        let quantity = quantity.ok_or(TableError(needed))?;
        // Echelon's own purchase orders have these two. Elsewhere, "Deliver to" is as often an address.
        let wanted_by = table.take(&["wantedby"]);
        let site = table.take_as("Site", columns::SITES).or_else(|| wanted_by.and_then(|_| table.take(&["deliverto"])));
        let arrival = table.take_as("Arrival", ARRIVALS).or(wanted_by.filter(|_| sales.start.is_some()));
        let (status, number, order_date) = (table.take(STATUSES), table.take(NUMBERS), table.take_dates(ORDER_DATES));

        let cell = |row: &'_ Row, column: Option<usize>| {
            column.map(|column| row.text(column).to_owned()).filter(|text| !is_blank(text))
        };
        let of_order =
            |row, column: usize| if is_blank(Row::text(row, column)) { table.first_line_of(row) } else { row };
        let has_ended = |row| {
            let text =
                unaccented(&status.map(|column| of_order(row, column).text(column).to_owned()).unwrap_or_default());
            ENDED.iter().any(|word| text.starts_with(word))
                && !["part", "parcial", "parzial", "teil", "deel"].iter().any(|word| text.contains(word))
        };
        let (ended, rows): (Vec<&Row>, Vec<&Row>) = table.rows.iter().partition(|row| has_ended(**row));
        // A small number is no date, but a count of days from today.
        let day = |text: &str| text.parse::<u32>().ok().filter(|&day| day < 10_000);
        let stamps = rows.iter().filter_map(|row| {
            arrival.map(|column| (of_order(row, column).text(column), row.line, table.heading(column)))
        });
        let stamps: Vec<_> = stamps.filter(|stamp| !is_blank(stamp.0) && day(stamp.0).is_none()).collect();
        let (dates, assumed) = dates(&stamps, &sales.read_as)?;
        let mut dates = dates.into_iter().filter_map(|date| date.to_string().parse().ok());

        let (decimal, mut lines) = (table.decimal(&[quantity]), Vec::new());
        let blank: Vec<usize> = rows
            .iter()
            .filter(|row| cell(row, Some(quantity)).is_none() && cell(row, Some(product)).is_some())
            .map(|row| row.line)
            .collect();
        // An order date that cannot be read is no reason to refuse the order.
        let order_dates = table.dates(&rows, order_date, sales).map(|read| read.0).unwrap_or_default();
        for (nth, row) in rows.into_iter().enumerate() {
            let arrives = cell(arrival.map_or(row, |column| of_order(row, column)), arrival)
                .and_then(|text| day(&text).map(When::Day).or_else(|| dates.next().map(When::Date)));
            let ordered = table.number(row, quantity, decimal)?.unwrap_or(0.0);
            if ordered < 0.0 {
                return Err(table.fault(row, quantity, format!("{} is negative.", row.text(quantity))));
            }
            let units = ordered
                - received.map(|column| table.number(row, column, decimal)).transpose()?.flatten().unwrap_or(0.0);
            if units > 0.0 {
                let product =
                    table.name(row, product)?.ok_or_else(|| table.fault(row, product, "A product is needed."))?.into();
                let site = site.map(|column| table.name(row, column)).transpose()?.flatten().map(String::from);
                let order = number.and_then(|column| cell(of_order(row, column), number)).unwrap_or_default();
                let ordered = order_dates.get(nth).copied().flatten();
                lines.push(Line { line: row.line, product, site, quantity: units, arrives, order, ordered });
            }
        }
        let read = [
            ("product", Some(product)),
            ("site", site),
            ("quantity", Some(quantity)),
            ("less what is received", received),
            ("arrival", arrival),
            ("order number", number),
            ("order date", order_date),
        ];
        let read: Vec<String> = read
            .iter()
            .filter_map(|(what, column)| Some(format!("{what} from \"{}\"", table.heading((*column)?))))
            .collect();
        let notes = [
            table.recognised("open orders"),
            grid.sheet.as_ref().map(|names| format!("Open orders: read from \"{names}\".")),
            Some(format!("Open orders: {}.", read.join(", "))),
            table.unread("open orders"),
            assumed.map(|day_first| format!("Open orders: {}", order_note(day_first))),
            (!ended.is_empty()).then(|| {
                format!("Orders that are drafts, received, closed or cancelled were left out: {}.", ended.len())
            }),
            blank.first().map(|line| {
                format!("Open orders without a quantity were left out: {}, from line {line}.", blank.len())
            }),
        ];
        let doubt = assumed.filter(|_| sales.read_as.day_first.is_none()).map(|day_first| {
            let month = if day_first { "March" } else { "February" };
            format!(
                "The dates of the open orders can be read in two ways, and 02/03 was taken to be in {month}. Is it?"
            )
        });
        Ok(Self { notes: notes.into_iter().flatten().collect(), doubts: doubt.into_iter().collect(), lines })
    }

    /// How many are still open.
    pub fn rows(&self) -> usize {
        self.lines.len()
    }
}
