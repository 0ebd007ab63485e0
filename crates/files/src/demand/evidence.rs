//! How well a column would serve as the dates, the quantities or a name, by its heading and its values together.
//! A point is about the difference between a likely reading and one that would surprise the file's owner.

use super::body::{Body, Column, flag};
use super::calendar::numbered_period;
use super::date;
use crate::heading::*;

/// Of the date on which demand arose, of one near it, of a later one, and of one that is no sale's.
const ORDERED: Terms =
    "order po created sale sales sold bestell auftrag verkauf commande vente pedido venta venda ordine vendita";
const BILLED: Terms = "invoice transaction posting billing rechnung beleg facture factura fatura fattura factuur";
const DELIVERED: Terms = "*ship deliver fulfil due liefer versand livraison entrega consegna lever";
const UNRELATED_DATES: Terms =
    "birth expir valid updated modified launch opened *pay paid last signup receiv cancel return export geburt";
/// Of a figure that is worked out from the demand.
const AVERAGES: Terms = "average avg =mean amc cumulat ytd mtd durchschnitt moyen promedio";
const LEFT_THE_STOCK: Terms = "distributed dispensed =issued consumed";
const CALENDAR: [Terms; 6] = [DATES, DAYS, WEEKS, MONTHS, QUARTERS, YEARS];
const NAMES: [Terms; 7] = [SKUS, BARCODES, PRODUCTS, SITES, CUSTOMERS, SUPPLIERS, DOCUMENTS];

/// Where a row's period is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dates {
    Column(usize),
    /// A year, then a month, week or quarter, and perhaps a day of that month.
    Parts {
        year: usize,
        within: usize,
        day: Option<usize>,
    },
}

impl Dates {
    pub fn columns(self) -> Vec<usize> {
        match self {
            Self::Column(column) => vec![column],
            Self::Parts { year, within, day } => [year, within].into_iter().chain(day).collect(),
        }
    }

    pub fn name(self, body: &Body) -> String {
        self.columns().iter().map(|&column| &*body.headings[column]).collect::<Vec<_>>().join(" + ")
    }
}

pub fn is_unrelated_date(column: &Column) -> bool {
    column.heading.has(UNRELATED_DATES)
}

/// A column that is headed as dates has a score even if they cannot be read, so that it is never passed over in silence.
pub fn as_dates(column: &Column, is_first: bool) -> Option<f64> {
    let heading = &column.heading;
    let is_figure = heading.has_any(&[SOLD, COUNTS, MONEY, "lead days"]) || (heading.has(SALES) && !heading.has(DATES));
    let (is_date, is_period) = (heading.has(DATES), heading.has_any(&[DAYS, WEEKS, MONTHS, QUARTERS, PERIODS]));
    let is_headed = is_date || (is_period && !is_figure);
    let all = |test: fn(date::Written) -> bool| {
        column.mostly(|text| date::read(text, false).or_else(|| date::read(text, true)).is_some_and(test))
    };
    let has_digits = |least: usize| column.mostly(|text| text.bytes().filter(u8::is_ascii_digit).count() >= least);
    let is_counter = column.mostly(|text| numbered_period(text).is_some());
    let by_values = match () {
        () if !column.is_filled || (column.is_numeric && heading.is_code() && !is_headed) => return None,
        () if all(|date| date.is_weak) && is_headed => 3.5,
        () if all(|date| date.is_weak) => {
            return (is_first && counts_up(column) && as_quantity(column) == Some(WHOLE)).then_some(1.0);
        }
        () if all(|date| date.may_have_year()) => {
            if column.is_numeric {
                4.5
            } else {
                5.5
            }
        }
        () if column.is_dated => 3.0,
        () if is_counter && (is_headed || !column.is_numeric) && !heading.has("weekday dayofweek lead") => 2.0,
        () if column.mostly(|text| date::is_weekday(text) || (text.contains(':') && text.len() < 12)) => return None,
        () if is_date && (has_digits(4) || column.sample.is_empty()) && !column.is_numeric => 4.2,
        () if is_headed && !is_figure => -0.5,
        () if is_first && column.is_text() && has_digits(6) && !heading.has_any(&NAMES) && !heading.is_code() => 0.5,
        () => return None,
    };
    let by_heading = match () {
        () if is_unrelated_date(column) => -4.0,
        () if heading.has(ORDERED) => 1.2,
        () if heading.has(BILLED) => 0.4,
        () if heading.has(DELIVERED) => -1.0,
        () => 0.0,
    };
    let is_constant = column.distinct == 1 && column.sample.len() > 2;
    // Rows without a date are lost, so a fuller column goes first.
    let of_blanks = if column.sample.is_empty() { 0.0 } else { 4.0 * (1.0 - column.filled_share) };
    Some(
        by_values + by_heading + if is_date { 2.0 } else { f64::from(u8::from(is_headed)) }
            - if is_constant { 2.5 } else { 0.0 }
            - of_blanks.min(2.5),
    )
}

/// By the same step, as days, weeks or months do and order numbers do not.
fn counts_up(column: &Column) -> bool {
    let numbers: Vec<f64> = column.sample.iter().take(100).filter_map(|text| super::body::value(text)).collect();
    let is_step = |pair: &[f64]| [0.0, 1.0, 3.0, 7.0, 28.0, 29.0, 30.0, 31.0].contains(&(pair[1] - pair[0]));
    numbers.len() > 1 && numbers.windows(2).all(is_step)
}

pub fn is_year(column: &Column) -> bool {
    column.heading.has(YEARS)
        && (column.is_within(1900.0..=2200.0) || (column.heading.has_only(&[YEARS]) && column.is_within(10.0..=99.0)))
}

/// Separate columns of years and of what lies within them.
pub fn date_parts(body: &Body) -> Vec<(Dates, f64)> {
    let find = |test: &dyn Fn(&Column) -> bool| body.columns.iter().position(test);
    let part = |terms: Terms, most: f64| {
        find(&|column| {
            let is_named =
                |text: &str| !text.contains(['-', '/']) && date::read(&format!("{text} 2000"), false).is_some();
            column.heading.has(terms)
                && !is_year(column)
                && (column.is_within(0.0..=most) || (!column.is_numeric && column.mostly(is_named)))
        })
    };
    let Some(year) = find(&is_year) else { return Vec::new() };
    let day = find(&|column| column.heading.has(DAYS) && !column.heading.has(WEEKS) && column.is_within(1.0..=31.0));
    let month = part(MONTHS, 12.0).or(part(PERIODS, 12.0));
    // The finest wins, and any loses to a column of whole dates.
    let choices =
        [(month, day, 4.9), (part(WEEKS, 53.0), None, 4.7), (month, None, 4.5), (part(QUARTERS, 4.0), None, 4.3)];
    let found = choices.into_iter().skip(usize::from(day.is_none()));
    found
        .filter_map(|(within, day, score)| Some((Dates::Parts { year, within: within?, day }, score)))
        .take(1)
        .collect()
}

/// What whole numbers add to a column's score as quantities.
pub const WHOLE: f64 = 0.5;

/// `None` where the heading says that it is something else.
pub fn heading_as_quantity(heading: &Heading) -> Option<f64> {
    let (is_sold, is_count, is_sales) = (heading.has(SOLD), heading.has(COUNTS), heading.has(SALES));
    let is_asked = heading.has("order bestell commande pedid ordinat");
    let is_sent = heading.has("shipped delivered invoiced geliefert livre");
    Some(match () {
        () if heading.has(OTHER_FIGURES) || heading.has(AVERAGES) => return None,
        () if heading.has(STOCK) && !heading.has(LEFT_THE_STOCK) => return None,
        () if heading.has(LEFT_THE_STOCK) && !heading.has(MONEY) => 4.0 + f64::from(u8::from(is_count)),
        // What forecasting tools call the figure that is forecast.
        () if heading.has_only(&["y"]) => 2.0,
        () if heading.has(RECEIPTS) && !is_sold && !is_sales && !heading.has("in") => return None,
        () if heading.has(MONEY) && !is_count => -0.5,
        () if is_sold => 4.0 + f64::from(u8::from(is_count)),
        () if is_count => {
            3.0 + if is_asked || is_sales {
                0.6
            } else if is_sent {
                0.3
            } else {
                0.0
            }
        }
        () if heading.is_code() || heading.has_only(&CALENDAR) || heading.has_only(&[PERIODS, RECEIPTS]) => {
            return None;
        }
        () if heading.has("volume") => 2.0 + f64::from(u8::from(is_sales)),
        () if is_sales => 2.0,
        () if heading.has("ordered orders") || is_sent => 1.5,
        () if heading.has_only(&NAMES) => return None,
        () => 0.0,
    })
}

pub fn as_quantity(column: &Column) -> Option<f64> {
    let by_heading = heading_as_quantity(&column.heading)?;
    // One that is headed so and cannot be read is at fault, and no reason to take another.
    let is_readable = column.is_numeric
        || (by_heading >= 2.0
            && column.is_filled
            && !column.is_dated
            && !column.mostly(|text| !text.contains(|letter: char| letter.is_ascii_digit())));
    is_readable.then(|| {
        by_heading
            + if is_money(column) {
                -1.0
            } else if column.is_whole() {
                WHOLE
            } else {
                0.0
            }
    })
}

pub fn is_money(column: &Column) -> bool {
    let heading = &column.heading;
    let has_cents = !column.is_whole() && heading.has_any(&[SALES, "amount total"]);
    column.mostly(|text| text.contains(['$', '€', '£', '¥']))
        || (!heading.has_any(&[COUNTS, SOLD]) && (heading.has(MONEY) || has_cents))
}

/// As the column that tells whether there was stock.
pub fn as_availability(column: &Column) -> Option<f64> {
    let is_flag = column.mostly(|text| flag(text).is_some());
    let is_other = column.heading.is_code() || column.heading.has_only(&NAMES) || column.heading.has_only(&CALENDAR);
    let by_heading = if column.heading.has_any(&[STOCK, "oos"]) { 4.0 } else { 0.0 };
    ((is_flag || column.is_numeric) && !is_other).then(|| by_heading + f64::from(u8::from(is_flag)))
}

/// Numbers are names only under a heading that is nothing but a name.
fn can_name(column: &Column) -> bool {
    let is_pure = || column.heading.has_only(&[SKUS, BARCODES, PRODUCTS, SITES, CODES, GROUPS, "stock"]);
    !column.sample.is_empty()
        && if column.is_numeric { is_pure() } else { !column.heading.has_any(&[DATES, STATUSES, COUNTS]) }
}

/// Letters and digits together, as in `TW-104`.
pub fn is_like_a_code(text: &str) -> bool {
    let digits = text.bytes().filter(u8::is_ascii_digit).count();
    !text.contains(' ') && digits >= 2 && (digits < text.len() || digits >= 5)
}

/// Each value stands on a few rows together and never again, as a till numbers its receipts.
fn is_like_receipts(column: &Column) -> bool {
    let runs = column.sample.chunk_by(|a, b| a == b).count();
    column.sample.len() >= 100 && runs == column.distinct && 4 * runs > column.sample.len()
}

/// A code before a name, and that before a category.
pub fn as_product(column: &Column) -> Option<f64> {
    let heading = &column.heading;
    let is_anothers = heading.has_any(&[CUSTOMERS, SUPPLIERS, DOCUMENTS, SITES, OTHER_FIGURES, OTHER_TEXTS, MOVEMENTS]);
    Some(match () {
        () if !can_name(column) => return None,
        () if !heading.names_product() && column.mostly(|text| super::bracketed_code(text).is_some()) => 3.0,
        () if heading.has(PRODUCTS) && column.mostly(|text| super::bracketed_code(text).is_some()) => 4.0,
        () if heading.names_product() && heading.has(GROUPS) && !heading.has("lineitem") => 1.2,
        () if heading.names_product() && heading.has_any(&[OTHER_FIGURES, "note comment color colour"]) => return None,
        () if heading.names_product() && heading.has(SKUS) => {
            if heading.has(DESCRIPTIONS) {
                2.5
            } else {
                4.5
            }
        }
        () if heading.has(PRODUCTS) && heading.names_product() => {
            if heading.is_code() {
                3.7
            } else if heading.has(DESCRIPTIONS) {
                2.0
            } else {
                2.8
            }
        }
        () if heading.names_product() => 2.9,
        () if is_anothers => return None,
        () if heading.has_only(&[CODES]) => match column.distinct < column.sample.len() {
            true if is_like_receipts(column) => 1.5,
            true => 2.8,
            false => return None,
        },
        () if heading.has_only(&[DESCRIPTIONS]) && column.distinct < column.sample.len() => 1.9,
        () if heading.has(GROUPS) => 1.0,
        () => return None,
    })
}

pub fn as_site(column: &Column) -> Option<f64> {
    let heading = &column.heading;
    let is_site = can_name(column)
        && heading.names_site()
        && !heading.has_any(&[GROUPS, OTHER_FIGURES, OTHER_TEXTS, "city format manager"]);
    is_site.then(|| if heading.has_any(&[DESCRIPTIONS, "destination dest"]) { 2.0 } else { 3.0 })
}

/// Texts that repeat, under a heading that says nothing known.
pub fn may_name(column: &Column) -> bool {
    let is_known =
        column.heading.has_any(&[CUSTOMERS, SUPPLIERS, DOCUMENTS, STATUSES, MOVEMENTS, OTHER_TEXTS, PERIODS])
            || column.heading.has_any(&CALENDAR)
            || crate::units::heads_units(&column.heading);
    column.is_text()
        && !is_known
        && column.distinct < column.sample.len()
        && !column.mostly(|text| flag(text).is_some() || date::is_weekday(text))
}

/// Whether it says nothing but that its column is no product's sales.
pub fn is_other_figure(heading: &Heading) -> bool {
    let others = [STOCK, OTHER_FIGURES, CODES, DOCUMENTS, PERIODS, RECEIPTS, COUNTS, "unit on hand level"];
    heading.has_only(&[&others[..], &CALENDAR].concat())
}
