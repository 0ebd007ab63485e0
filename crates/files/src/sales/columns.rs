//! A table in its owner's own headings.

use super::names::Names;
use super::some_of;
use super::systems::{self, Content, System};
use crate::bad_rows::BadRows;
use crate::demand::{dates, is_blank, is_placeholder, read_stamp, shown_day_first};
use crate::grid::cell_error;
use crate::heading::{Heading, Terms, unaccented};
use crate::{DemandHistory, DemandOptions, Grid, Row, TableError, fold, is_total};
use echelon_model::number::{self, Decimal, without_residue};
use echelon_model::{Date, LARGEST};
use std::collections::HashSet;

/// Headings are looked for this far down, under any titles.
const TOP_ROWS: usize = 20;
const SAMPLED_ROWS: usize = 500;
/// A spreadsheet may give a date as a number, but never as a smaller one than this.
const LEAST_SERIAL_DATE: f64 = 10_000.0;
/// In calendar days.
const WORKING_DAY: f64 = 7.0 / 5.0;

/// Each list of headings is in order of preference, and written as [`key`] gives them.
pub const PRODUCTS: &[&str] = &[
    "sku",
    "itemcode",
    "itemno",
    "itemnumber",
    "itemid",
    "productcode",
    "productid",
    "productno",
    "stockcode",
    "partnumber",
    "partno",
    "articleno",
    "articlenumber",
    "internalreference",
    "matnr",
    "artikelnummer",
    "artikelnr",
    "artnr",
    "materialnummer",
    "artikelcode",
    "codearticle",
    "codeproduit",
    "reference",
    "ref",
    "referencia",
    "codigo",
    "codigoproducto",
    "codigodoproduto",
    "codigoarticulo",
    "codice",
    "codicearticolo",
    "codiceprodotto",
    "code",
    "no",
    "item",
    "product",
    "article",
    "artikel",
    "material",
    "part",
    "produkt",
    "produit",
    "producto",
    "produto",
    "prodotto",
    "articulo",
    "artigo",
    "articolo",
    "id",
    "productname",
    "itemname",
    "name",
];
pub const SITES: &[&str] = &[
    "site",
    "store",
    "warehouse",
    "location",
    "branch",
    "shop",
    "depot",
    "outlet",
    "plant",
    "werks",
    "locationcode",
    "storeid",
    "storecode",
    "siteid",
    "warehousecode",
    "storename",
    "storenumber",
    "storeno",
    "lager",
    "filiale",
    "standort",
    "werk",
    "magasin",
    "entrepot",
    "tienda",
    "almacen",
    "sucursal",
    "loja",
    "armazem",
    "filial",
    "negozio",
    "magazzino",
    "winkel",
    "magazijn",
    "filiaal",
    "vestiging",
    "warehousename",
    "locationname",
];

/// A heading's letters and digits, without what it has in brackets, and without a unit at its end.
pub fn key(heading: &str) -> String {
    let words = unaccented(heading.split(['(', '[']).next().unwrap_or(heading));
    let key: String = words.chars().filter(|letter| letter.is_alphanumeric() || *letter == '%').collect();
    // It tells what a unit holds, and is no quantity of units.
    if ["quantityperunit", "qtyperunit"].contains(&&*key) {
        return key;
    }
    let units = [
        "workingdays",
        "businessdays",
        "indays",
        "inweeks",
        "perday",
        "perweek",
        "permonth",
        "peryear",
        "days",
        "weeks",
        "months",
        "perunit",
        "units",
        "intagen",
        "inwochen",
        "tage",
        "wochen",
        "enjours",
        "jours",
        "semaines",
        "endias",
        "emdias",
        "dias",
        "semanas",
        "ingiorni",
        "giorni",
        "settimane",
        "indagen",
        "dagen",
        "weken",
    ];
    let bare =
        units.iter().fold(&*key, |key, unit| key.strip_suffix(unit).filter(|rest| !rest.is_empty()).unwrap_or(key));
    bare.into()
}

/// The days in the unit of time that a text names.
pub fn days_in_unit(text: &str) -> Option<f64> {
    let units = [
        ("working workday business werktag arbeitstag ouvr habiles laborables uteis lavorativ werkdag", WORKING_DAY),
        ("day tage jour dias giorn dagen", 1.0),
        ("week wk woche semaine semana settiman weken", 7.0),
        ("month monat mois meses mesi mensu mensal mensil maand", 30.0),
        ("year annu jahr annee anual jaar", 365.0),
    ];
    let text = unaccented(text);
    units.into_iter().find(|(words, _)| words.split(' ').any(|word| text.contains(word))).map(|unit| unit.1)
}

/// What stands in a heading's brackets.
fn bracketed(heading: &str) -> Option<&str> {
    Some(heading.split_once(['(', '['])?.1.split([')', ']']).next()?.trim())
}

/// To cubic metres or kilograms, from the unit that a heading has in brackets.
pub fn metric_factor(heading: &str) -> f64 {
    match &*bracketed(heading).unwrap_or_default().to_lowercase().replace([' ', '.'], "").replace('³', "3") {
        "l" | "litre" | "litres" | "liter" | "liters" | "dm3" | "g" => 1e-3,
        "cm3" => 1e-6,
        "ft3" | "cuft" | "cft" => 0.028_316_847,
        "lb" | "lbs" => 0.453_592_37,
        "t" | "tonnes" => 1e3,
        _ => 1.0,
    }
}

/// What a column gives, by its label, with its heading or else that none does.
pub type ColumnChoice = (String, Option<String>);

pub struct Columns<'a> {
    pub header: &'a Row,
    pub rows: Vec<&'a Row>,
    /// Whose export it is.
    pub system: Option<&'static System>,
    /// Each label with the column that was taken for it.
    pub picked: Vec<(&'static str, usize)>,
    pub chosen: &'a [ColumnChoice],
    /// By the system's own rules.
    left_out: usize,
    grid: &'a Grid,
    keys: Vec<String>,
    taken: Vec<bool>,
}

impl<'a> Columns<'a> {
    /// The headings are the first of the top rows that has the most that are `known`.
    pub fn of(grid: &'a Grid, content: Content, known: &[&[&str]]) -> Result<Self, TableError> {
        let fit = |row: &Row| {
            let is_known = |cell: &&String| known.iter().any(|words| words.contains(&&*key(cell)));
            row.cells.iter().filter(is_known).map(|cell| key(cell)).collect::<HashSet<_>>().len()
        };
        let best = grid.rows.iter().take(TOP_ROWS).enumerate().rev().max_by_key(|(_, row)| fit(row));
        let (at, header) = best.ok_or(TableError("The file is empty.".into()))?;
        let is_repeat = |row: &Row| row.cells == header.cells;
        let rows = grid.rows[at + 1..].iter().filter(|row| !is_total(row.text(0)) && !is_repeat(row));
        let keys: Vec<String> = header.cells.iter().map(|heading| key(heading)).collect();
        let system = systems::recognise(content, |heading| keys.contains(&key(heading)));
        let (out, rows): (Vec<&Row>, Vec<&Row>) = rows.partition(|row| {
            let mut words = system.iter().flat_map(|system| &system.leaves_out);
            words.any(|word| row.cells.iter().any(|cell| cell.starts_with(word)))
        });
        let taken = vec![false; header.cells.len()];
        Ok(Self { header, rows, system, picked: Vec::new(), chosen: &[], left_out: out.len(), grid, keys, taken })
    }

    /// Keeps the columns that the user has named from being guessed to be anything else.
    pub fn choose(&mut self, chosen: &'a [ColumnChoice]) -> Result<(), TableError> {
        self.chosen = chosen;
        for heading in chosen.iter().filter_map(|choice| choice.1.as_ref()) {
            self.taken[crate::find_column(&self.header.cells, heading)?] = true;
        }
        Ok(())
    }

    /// Takes out the rows whose cells have slipped past the headings, and tells how many rows there were.
    pub fn leave_out_slipped(&mut self, bad: &mut BadRows) -> usize {
        let (header, count) = (self.header, self.rows.len());
        let fits = |row: &Row| row.fits(header).map_err(|cause| TableError(format!("line {}: {cause}", row.line)));
        self.rows.retain(|row| bad.unless(fits(row)).is_some());
        count
    }

    pub fn heading(&self, column: usize) -> &'a str {
        self.header.text(column)
    }

    pub fn is_free(&self, column: usize) -> bool {
        !self.taken[column]
    }

    pub fn has_values(&self, column: usize) -> bool {
        self.rows.iter().any(|row| !is_blank(row.text(column)))
    }

    /// Whether most of its values are numbers.
    pub fn has_numbers(&self, column: usize) -> bool {
        let texts = || self.rows.iter().take(SAMPLED_ROWS).map(|row| row.text(column)).filter(|text| !is_blank(text));
        2 * texts().filter(|text| number::parse(text, Decimal::Point).is_ok()).count() > texts().count()
    }

    /// The first free column that passes the test.
    pub fn take_if(&mut self, test: impl Fn(&Self, usize) -> bool) -> Option<usize> {
        let found = (0..self.keys.len()).find(|&column| !self.taken[column] && test(self, column));
        found.inspect(|&column| self.taken[column] = true)
    }

    /// The first with one of these words that passes the test. One with values goes before an empty one.
    fn take_among(&mut self, words: &[&str], test: impl Fn(&Self, usize) -> bool) -> Option<usize> {
        [true, false].into_iter().find_map(|needs_values| {
            let fits = |table: &Self, column: usize| test(table, column) && (!needs_values || table.has_values(column));
            words
                .iter()
                .find_map(|word| self.take_if(|table, column| table.keys[column] == *word && fits(table, column)))
        })
    }

    pub fn take(&mut self, words: &[&str]) -> Option<usize> {
        self.take_among(words, |_, _| true)
    }

    /// What the user or else the system says gives this: a column, or none. `None` if neither says.
    pub fn pick_as_said(&mut self, label: &'static str) -> Option<Option<usize>> {
        let column = match self.chosen.iter().rfind(|choice| fold(&choice.0) == fold(label)) {
            Some((_, heading)) => {
                heading.as_ref().and_then(|heading| crate::find_column(&self.header.cells, heading).ok())
            }
            None => match self.system?.columns.get(label)?.iter().map(|heading| key(heading)).collect::<Vec<_>>() {
                none if none.is_empty() => None,
                own => Some(self.take(&own.iter().map(String::as_str).collect::<Vec<_>>())?),
            },
        };
        Some(self.noted(label, column))
    }

    pub fn noted(&mut self, label: &'static str, column: Option<usize>) -> Option<usize> {
        self.picked.extend(column.map(|column| (label, column)));
        column
    }

    /// The column that is said to give this, or else the first with one of these words that passes the test.
    pub fn pick_if(
        &mut self,
        label: &'static str,
        words: &[&str],
        test: impl Fn(&Self, usize) -> bool,
    ) -> Option<usize> {
        self.pick_as_said(label).unwrap_or_else(|| {
            let column = self.take_among(words, test);
            self.noted(label, column)
        })
    }

    pub fn pick(&mut self, label: &'static str, words: &[&str]) -> Option<usize> {
        self.pick_if(label, words, |_, _| true)
    }

    /// As [`Self::pick`], but not a column of amounts: "Received" heads units as often as dates.
    pub fn pick_dates(&mut self, label: &'static str, words: &[&str]) -> Option<usize> {
        let is_amount = |text: &str| text.parse::<f64>().is_ok_and(|number| number < LEAST_SERIAL_DATE);
        self.pick_if(label, words, |table, column| !table.rows.iter().any(|row| is_amount(row.text(column))))
    }

    /// For a heading that is in no list: the first that has a term of each of `needs`, and none of `forbids`.
    pub fn pick_by_terms(
        &mut self,
        label: &'static str,
        needs: &[Terms],
        forbids: Terms,
        are_numbers: bool,
    ) -> Option<usize> {
        let is_said = self.chosen.iter().any(|choice| fold(&choice.0) == fold(label))
            || self.system.and_then(|system| system.columns.get(label)).is_some_and(Vec::is_empty);
        let column = self.take_if(|table, column| {
            let heading = Heading::new(table.heading(column));
            let fits = !is_said && needs.iter().all(|terms| heading.has(terms)) && !heading.has(forbids);
            fits && !table.heading(column).ends_with('?')
                && table.has_values(column)
                && table.has_numbers(column) == are_numbers
        });
        self.noted(label, column)
    }

    /// Each label that was picked, with its heading.
    pub fn read_as(&self) -> Vec<(String, String)> {
        self.picked.iter().map(|&(label, column)| (label.into(), self.heading(column).into())).collect()
    }

    /// A note such as `Receipts: product from "SKU", supplier from "Vendor".`
    pub fn summary(&self, title: &str) -> String {
        let read = self
            .picked
            .iter()
            .map(|&(label, column)| format!("{} from \"{}\"", label.to_lowercase(), self.heading(column)));
        format!("{title}: {}.", read.collect::<Vec<_>>().join(", "))
    }

    /// A note that says whose export it is.
    pub fn recognised(&self, what: &str) -> Option<String> {
        let left_out = if self.left_out > 0 {
            let marks: Vec<String> = self.system?.leaves_out.iter().map(|mark| format!("\"{mark}\"")).collect();
            format!(" Rows that are marked {} were left out: {}.", marks.join(" or "), self.left_out)
        } else {
            String::new()
        };
        Some(format!("The {what} were recognised as an export of {}.{left_out}", self.system?.name))
    }

    /// The column that has the most of the products that were sold, since that is what joins the two files. One with
    /// a heading that is not `known` at all is believed only if most of it matches.
    pub fn take_products(&mut self, sold: &Names, known: &[&[&str]]) -> Result<usize, TableError> {
        if let Some(column) = self.pick_as_said("Product").flatten() {
            return Ok(column);
        }
        let rank = |column: usize| PRODUCTS.iter().position(|word| self.keys[column] == *word);
        let matches = |column: usize| {
            let found: HashSet<_> = self.rows.iter().filter_map(|row| sold.find(row.text(column))).collect();
            let is_believed = rank(column).is_some() || 2 * found.len() > self.rows.len().min(sold.spelt.len());
            if is_believed { found.len() } else { 0 }
        };
        let is_amount =
            |column: usize| rank(column).is_none() && known.iter().any(|words| words.contains(&&*self.keys[column]));
        let candidates = (0..self.keys.len()).filter(|&column| !self.taken[column] && !is_amount(column));
        let best = candidates
            .map(|column| (matches(column), std::cmp::Reverse((rank(column).unwrap_or(usize::MAX), column))))
            .max();
        match best
            .map(|(matches, order)| (matches, order.0.1))
            .filter(|&(matches, column)| matches > 0 || rank(column).is_some())
        {
            Some((_, column)) => {
                self.taken[column] = true;
                self.picked.push(("Product", column));
                Ok(column)
            }
            None => Err(TableError(format!(
                "line {}: No column names the products of the sales, such as {}. Head it \"SKU\".",
                self.header.line,
                some_of(sold.spelt.iter().take(3).map(String::as_str))
            ))),
        }
    }

    /// A note that names the columns which have values and were not read.
    pub fn unread(&self, what: &str) -> Option<String> {
        let left = (0..self.keys.len()).filter(|&column| !self.taken[column] && self.has_values(column));
        let left: Vec<String> = left.take(30).map(|column| format!("\"{}\"", self.heading(column))).collect();
        (!left.is_empty()).then(|| format!("Columns of the {what} that were not read: {}.", left.join(", ")))
    }

    pub fn fault(&self, row: &Row, column: usize, cause: impl std::fmt::Display) -> TableError {
        let sheet = self.grid.sheet.as_ref().map(|name| format!("sheet \"{name}\", ")).unwrap_or_default();
        TableError(format!("{sheet}line {}, column \"{}\": {cause}", row.line, self.heading(column)))
    }

    /// The sign beside an amount, or the sign or the well-known code in its heading.
    pub fn currency(&self, row: &'a Row, column: usize) -> Option<&'a str> {
        const CODES: &str =
            "USD EUR GBP JPY CNY CAD AUD NZD CHF SEK NOK DKK PLN CZK HUF INR SGD HKD MXN BRL ZAR KRW TRY AED THB";
        let sign = |text: &'a str| text.matches(['$', '€', '£', '¥']).next();
        let mut words = self.heading(column).split(|letter: char| !letter.is_alphabetic());
        let code = words.find(|word| CODES.split(' ').any(|code| code == *word));
        code.or(split_currency(row.text(column)).0).or(sign(row.text(column))).or(sign(self.heading(column)))
    }

    /// The decimal mark of these columns.
    pub fn decimal(&self, columns: &[usize]) -> Option<Decimal> {
        let cells = || self.rows.iter().flat_map(|row| columns.iter().map(|&column| row.text(column)));
        let padded = |cell: &str| match cell.as_bytes() {
            [.., b',', _, _, _] => Some(Decimal::Comma),
            [.., b'.', _, _, _] => Some(Decimal::Point),
            _ => None,
        };
        self.grid
            .decimal(cells())
            .or_else(|| self.system.filter(|system| system.pads_decimals).and_then(|_| cells().find_map(padded)))
    }

    /// For each of some rows, its date in a column, or `None` for a blank or a fault. Also tells the order of day and
    /// month, if that had to be assumed.
    pub fn dates(
        &self,
        rows: &[&'a Row],
        column: Option<usize>,
        sales: &DemandHistory,
        bad: &mut BadRows,
    ) -> Result<(Vec<Option<Date>>, Option<bool>), TableError> {
        let Some(column) = column else { return Ok((vec![None; rows.len()], None)) };
        let stamp = |row: &&'a Row| {
            let stamp =
                Some((row.text(column), row.line, self.heading(column))).filter(|stamp| !is_placeholder(stamp.0))?;
            bad.unless(read_stamp(stamp, false)).map(|_| stamp)
        };
        let stamps: Vec<_> = rows.iter().map(stamp).collect();
        let given: Vec<_> = stamps.iter().flatten().copied().collect();
        let (read, assumed) = match dates(&given, &sales.read_as)? {
            (_, Some(_)) if let day_first @ Some(_) = self.shown_day_first() => {
                (dates(&given, &DemandOptions { day_first, ..DemandOptions::default() })?.0, None)
            }
            by_themselves => by_themselves,
        };
        let mut read = read.into_iter().map(|date| date.to_string().parse().ok());
        Ok((stamps.iter().map(|stamp| stamp.and_then(|_| read.next()?)).collect(), assumed))
    }

    /// The order of day and month that any of its columns shows. A table keeps to one.
    fn shown_day_first(&self) -> Option<bool> {
        self.picked.iter().find_map(|&(_, column)| {
            let stamps = self.rows.iter().map(|row| (row.text(column), row.line, self.heading(column)));
            shown_day_first(&stamps.filter(|stamp| !is_placeholder(stamp.0)).collect::<Vec<_>>())
        })
    }

    /// `None` for a blank.
    pub fn name(&self, row: &'a Row, column: usize) -> Result<Option<&'a str>, TableError> {
        let text = Some(row.text(column)).filter(|text| !is_blank(text));
        text.and_then(cell_error).map_or(Ok(text), |cause| Err(self.fault(row, column, cause)))
    }

    /// `None` for a blank.
    pub fn number(&self, row: &Row, column: usize, decimal: Option<Decimal>) -> Result<Option<f64>, TableError> {
        let is_money = || {
            Heading::new(self.heading(column)).has_any(&[crate::heading::MONEY, crate::heading::PRICES, "*cost amount"])
        };
        let read = || match split_currency(row.text(column)) {
            (Some(_), amount) if is_money() => crate::grid::cell_number(amount, decimal),
            _ => row.number(column, decimal),
        };
        match (!is_blank(row.text(column))).then(read).transpose() {
            Ok(Some(number)) if number.abs() > LARGEST => {
                Err(self.fault(row, column, format!("{} is too large.", row.text(column))))
            }
            read => read.map(|number| number.map(without_residue)).map_err(|cause| self.fault(row, column, cause)),
        }
    }
}

/// The code and the amount of "SAR 19.00" or "19.00 SAR". Any other text has no code.
fn split_currency(text: &str) -> (Option<&str>, &str) {
    let sides = [text.split_once(' '), text.rsplit_once(' ').map(|(amount, code)| (code, amount))];
    let is_priced = |(code, amount): &(&str, &str)| {
        code.len() == 3
            && code.bytes().all(|letter| letter.is_ascii_uppercase())
            && number::parse(amount, Decimal::Point).is_ok()
    };
    sides.into_iter().flatten().find(is_priced).map_or((None, text), |(code, amount)| (Some(code), amount))
}
