//! The table of suppliers: where they are, and their terms.

use super::columns::{self, ColumnChoice, Columns, days_in_unit};
use super::item_columns::CURRENCIES;
use super::receipts::SUPPLIERS;
use super::systems::Content;
use super::tables::Table;
use super::{BuyerFile, Tab};
use crate::bad_rows::BadRows;
use crate::demand::{dates, order_note};
use crate::{DemandHistory, Row, TableError};
use echelon_model::number::{self, Decimal};
use echelon_model::{Date, Supplier, SupplierDays, Weekday};
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Name,
    Currency,
    Rate,
    PaymentTerms,
    OrderDays,
    Closed,
    MinValue,
    Freight,
    Duty,
    Container,
    ContainerWeight,
    LeadTime,
}

use Column::*;

/// In the order of [`Column`]: each with its label, and its usual headings as [`columns::key`] gives them,
/// which drops a last "days".
#[rustfmt::skip]
const COLUMNS: [(&str, &[&str]); 12] = [
    ("Name", SUPPLIERS),
    ("Currency", CURRENCIES),
    ("Exchange rate", &["exchangerate", "rate", "fxrate", "fx", "kurs", "wechselkurs", "tauxdechange"]),
    ("Payment terms", &["paymentterms", "terms", "payment", "paymenttermscode", "creditterms", "zahlungsbedingungen", "conditionsdepaiement"]),
    ("Order days", &["order", "orderday", "orderon", "ordering", "bestelltag", "bestell"]),
    ("Closures", &["closed", "closures", "closure", "holi", "shutdown", "betriebsferien"]),
    ("Minimum value", &["minimumordervalue", "minimumvalue", "minvalue", "minordervalue", "minimumorder", "minorder", "minimum", "mov", "mindestbestellwert"]),
    ("Freight", &["freight%", "freight", "freightrate", "shipping%", "fracht"]),
    ("Duty", &["duty%", "duty", "dutyrate", "tariff%", "tariff", "customs", "zoll"]),
    ("Container volume", &["containervolume", "containersize", "container", "containercbm", "containerm3", "containervolumem3", "vehiclevolume", "vehiclesize", "vehicle", "truck"]),
    ("Container weight", &["containerweight", "containerweightkg", "containerkg", "containermaxkg", "maxweight", "payload", "vehicleweight"]),
    ("Lead time", &["leadtime", "lead", "deliverytime", "lieferzeit", "delai"]),
];
/// What its columns can give.
pub(super) fn labels() -> Vec<&'static str> {
    COLUMNS.map(|column| column.0).into()
}

const OTHER_NAMES: &[&str] = &["name", "company", "companyname", "firma", "id"];
/// Every column that has one of these headings is a part of the address, or of the contact, in this order.
const ADDRESSES: &[&str] = &[
    "address",
    "address1",
    "addressline1",
    "street",
    "address2",
    "addressline2",
    "adresse",
    "strasse",
    "city",
    "town",
    "ort",
    "region",
    "state",
    "postcode",
    "postalcode",
    "zip",
    "zipcode",
    "plz",
    "country",
    "land",
];
const CONTACTS: &[&str] = &[
    "contact",
    "contactname",
    "contactperson",
    "ansprechpartner",
    "email",
    "emailaddress",
    "phone",
    "telephone",
    "phonenumber",
    "telefon",
];
/// Standard dry containers by their usual names, with their inner cubic metres and their payloads in kilograms.
const CONTAINERS: [(&[&str], f64, f64); 3] = [
    (&["20ft", "20gp", "20dc", "20foot"], 33.0, 28_000.0),
    (&["40ft", "40gp", "40dc", "40foot"], 67.0, 26_500.0),
    (&["40hc", "40hq", "40fthc", "40fthq"], 76.0, 26_500.0),
];

/// One row. What it leaves blank stays as it was.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct SupplierRow {
    pub name: String,
    pub rate: Option<f64>,
    pub lead_time: Option<f64>,
    address: Option<String>,
    contact: Option<String>,
    currency: Option<String>,
    payment_terms: Option<String>,
    min_value: Option<f64>,
    freight: Option<f64>,
    duty: Option<f64>,
    container_volume: Option<f64>,
    container_weight: Option<f64>,
    order_days: Option<Vec<Weekday>>,
    holidays: Option<Vec<(Date, Date)>>,
}

impl SupplierRow {
    pub fn over(&self, mut known: Supplier) -> Supplier {
        let Self { address, contact, currency, payment_terms, .. } = self.clone();
        (known.address, known.contact) = (address.unwrap_or(known.address), contact.unwrap_or(known.contact));
        known.currency = currency.unwrap_or(known.currency);
        known.payment_terms = payment_terms.unwrap_or(known.payment_terms);
        known.min_value = self.min_value.unwrap_or(known.min_value);
        (known.freight, known.duty) = (self.freight.unwrap_or(known.freight), self.duty.unwrap_or(known.duty));
        known.container_volume = self.container_volume.or(known.container_volume).filter(|&size| size > 0.0);
        known.container_weight = self.container_weight.or(known.container_weight).filter(|&size| size > 0.0);
        known
    }

    pub fn days_over(&self, known: SupplierDays) -> SupplierDays {
        SupplierDays {
            order_days: self.order_days.clone().unwrap_or(known.order_days),
            holidays: self.holidays.clone().unwrap_or(known.holidays),
        }
    }
}

/// The suppliers of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SupplierTable {
    /// How it was read.
    pub notes: Vec<String>,
    pub(super) rows: Vec<SupplierRow>,
    /// What the user said of its columns.
    pub(super) chosen: Vec<ColumnChoice>,
}

/// A table, with the column that gives each thing.
struct Layout<'a> {
    table: &'a Columns<'a>,
    found: [Option<usize>; COLUMNS.len()],
    address: Vec<usize>,
    contact: Vec<usize>,
    decimal: Option<Decimal>,
    /// Those of the closures, by how each is written.
    dates: HashMap<&'a str, Date>,
}

impl SupplierTable {
    pub fn read(bytes: &[u8], sales: &DemandHistory) -> Result<Self, TableError> {
        Self::of_file(bytes, sales, &[])
    }

    /// How many it has.
    pub fn rows(&self) -> usize {
        self.rows.len()
    }
}

impl Table for SupplierTable {
    const KIND: BuyerFile = BuyerFile::Suppliers;
    const CONTENT: Content = Content::Other;

    fn known() -> Vec<&'static [&'static str]> {
        [&COLUMNS.map(|column| column.1)[..], &[OTHER_NAMES, ADDRESSES, CONTACTS]].concat()
    }

    fn of_columns(table: &mut Columns, _: &Tab, sales: &DemandHistory) -> Result<Self, TableError> {
        let names = [SUPPLIERS, OTHER_NAMES].concat();
        let found = COLUMNS.map(|(label, words)| table.pick(label, if words == SUPPLIERS { &names } else { words }));
        let unnamed = format!("line {}: No column names the suppliers. Head it \"Supplier\".", table.header.line);
        found[Name as usize].ok_or(TableError(unnamed))?;
        let mut bad = BadRows::default();
        let count = table.leave_out_slipped(&mut bad);
        let [address, contact] =
            [ADDRESSES, CONTACTS].map(|words| words.iter().filter_map(|word| table.take(&[word])).collect::<Vec<_>>());
        table.noted("Address", address.first().copied());
        table.noted("Contact", contact.first().copied());
        let amounts = [Rate, MinValue, Freight, Duty, Container, ContainerWeight].map(|what| found[what as usize]);
        let decimal = table.decimal(&amounts.into_iter().flatten().collect::<Vec<_>>());
        let mut layout = Layout { table, found, address, contact, decimal, dates: HashMap::new() };
        let assumed = layout.read_dates(sales)?;
        let named = layout.table.rows.iter().filter(|row| layout.text(row, Name).is_some());
        let rows: Vec<SupplierRow> = named.filter_map(|row| bad.unless(layout.row(row))).collect();
        let faulty = bad.settle(count, "Suppliers with a fault were left out")?;
        if rows.is_empty() {
            return Err(TableError(format!(
                "line {}: There are no suppliers under these headings.",
                layout.table.header.line
            )));
        }
        let notes = [
            Some(layout.table.summary("Suppliers")),
            faulty,
            layout.table.unread("suppliers"),
            assumed.map(|day_first| format!("Suppliers: {}", order_note(day_first))),
        ];
        Ok(Self { notes: notes.into_iter().flatten().collect(), rows, chosen: layout.table.chosen.into() })
    }

    /// A later row of the same supplier adds to the earlier.
    fn joined(tables: Vec<(String, Self)>) -> Self {
        let mut all = Self { notes: Vec::new(), rows: Vec::new(), chosen: Vec::new() };
        for (_, table) in tables {
            all.notes.extend(table.notes);
            all.rows.extend(table.rows);
            all.chosen.extend(table.chosen);
        }
        all
    }

    fn notes(&mut self) -> &mut Vec<String> {
        &mut self.notes
    }

    fn contents(&self) -> String {
        echelon_model::format::count(self.rows(), "supplier")
    }
}

impl<'a> Layout<'a> {
    fn text(&self, row: &'a Row, what: Column) -> Option<&'a str> {
        self.table.name(row, self.found[what as usize]?).ok()?
    }

    /// All together, since one may show whether day or month comes first. Tells which, if that had to be assumed.
    fn read_dates(&mut self, sales: &DemandHistory) -> Result<Option<bool>, TableError> {
        let mut stamps = Vec::new();
        for &row in &self.table.rows {
            let written = SupplierDays::holidays_as_written(self.text(row, Closed).unwrap_or_default());
            stamps.extend(written.flatten().map(|text| (text, row.line, self.heading(Closed))));
        }
        let (read, assumed) = dates(&stamps, &sales.read_as)?;
        self.dates = stamps
            .iter()
            .zip(read)
            .filter_map(|(stamp, date)| Some((stamp.0, date.to_string().parse().ok()?)))
            .collect();
        Ok(assumed)
    }

    /// With the place of a fault.
    fn parsed<T>(
        &self,
        row: &'a Row,
        what: Column,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<Option<T>, TableError> {
        let fault = |cause| self.table.fault(row, self.found[what as usize].unwrap_or(0), cause);
        self.text(row, what).map(parse).transpose().map_err(fault)
    }

    fn amount(&self, row: &'a Row, what: Column) -> Result<Option<f64>, TableError> {
        let Some(column) = self.found[what as usize] else { return Ok(None) };
        match self.table.number(row, column, self.decimal)? {
            Some(amount) if amount < 0.0 => {
                Err(self.table.fault(row, column, format!("{} is negative.", row.text(column))))
            }
            amount => Ok(amount),
        }
    }

    fn heading(&self, what: Column) -> &'a str {
        self.found[what as usize].map_or("", |column| self.table.heading(column))
    }

    /// Under a heading with a percent sign, or beside a number over 1, every number is in percent.
    fn share(&self, row: &'a Row, what: Column) -> Result<Option<f64>, TableError> {
        let is_over_one = |row: &&'a Row| self.amount(row, what).is_ok_and(|amount| amount > Some(1.0));
        let is_in_percent = self.heading(what).contains('%') || self.table.rows.iter().any(is_over_one);
        let amount = self.amount(row, what)?.unwrap_or(0.0);
        self.parsed(row, what, |text| {
            match if is_in_percent && !text.ends_with('%') { amount / 100.0 } else { amount } {
                share
                    if share > 2.0
                        || self.found[what as usize].and_then(|column| self.table.currency(row, column)).is_some() =>
                {
                    Err(format!("{text} is not a share of the price. Give it in percent, such as 8%."))
                }
                share => Ok(share),
            }
        })
    }

    fn row(&self, row: &'a Row) -> Result<SupplierRow, TableError> {
        let joined = |columns: &[usize]| {
            let parts: Vec<&str> = columns.iter().filter_map(|&column| self.table.name(row, column).ok()?).collect();
            (!parts.is_empty()).then(|| parts.join(", ").replace(['\r', '\n'], " "))
        };
        let by_name = self.text(row, Container).map(|text| columns::key(&text.replace(['\'', '’'], "ft")));
        let standard =
            CONTAINERS.iter().find(|container| by_name.as_deref().is_some_and(|name| container.0.contains(&name)));
        let metric = |what| Ok(self.amount(row, what)?.map(|size| size * columns::metric_factor(self.heading(what))));
        let days = |text: &str| {
            let (digits, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
            let each = days_in_unit(unit).or(days_in_unit(self.heading(LeadTime))).unwrap_or(1.0);
            let days = number::parse(digits, self.decimal.unwrap_or(Decimal::Point))? * each;
            (0.0..=3650.0).contains(&days).then_some(days).ok_or_else(|| format!("{text} is not a lead time."))
        };
        let date = |text: &str| self.dates.get(text).copied().ok_or_else(|| format!("{text} is not a date."));
        Ok(SupplierRow {
            name: self.text(row, Name).unwrap_or_default().into(),
            rate: self.amount(row, Rate)?.filter(|&rate| rate > 0.0),
            lead_time: self.parsed(row, LeadTime, days)?,
            address: joined(&self.address),
            contact: joined(&self.contact),
            currency: self.text(row, Currency).map(String::from),
            payment_terms: self.text(row, PaymentTerms).map(String::from),
            min_value: self.amount(row, MinValue)?,
            freight: self.share(row, Freight)?,
            duty: self.share(row, Duty)?,
            container_volume: standard.map_or_else(|| metric(Container), |container| Ok(Some(container.1)))?,
            container_weight: metric(ContainerWeight)?.or(standard.map(|container| container.2)),
            order_days: self.parsed(row, OrderDays, SupplierDays::read_order_days)?,
            holidays: self.parsed(row, Closed, |text| SupplierDays::read_holidays_by(text, &date))?,
        })
    }
}
