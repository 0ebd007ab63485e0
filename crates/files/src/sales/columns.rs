//! A table in its owner's own headings.

use super::names::Names;
use super::some_of;
use super::systems::{self, Content, System};
use crate::demand::{dates, is_blank};
use crate::grid::cell_error;
use crate::heading::unaccented;
use crate::{DemandHistory, Grid, Row, TableError, is_total};
use echelon_model::number::{Decimal, without_residue};
use echelon_model::{Date, LARGEST};

/// Headings are looked for this far down, under any titles.
const TOP_ROWS: usize = 20;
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

pub struct Columns<'a> {
    pub header: &'a Row,
    pub rows: Vec<&'a Row>,
    /// Whose export it is.
    pub system: Option<&'static System>,
    /// By the system's own rules.
    left_out: usize,
    grid: &'a Grid,
    keys: Vec<String>,
    taken: Vec<bool>,
}

impl<'a> Columns<'a> {
    /// The headings are the first of the top rows that has the most that are `known`.
    pub fn of(grid: &'a Grid, content: Content, known: &[&[&str]]) -> Result<Self, TableError> {
        let fit =
            |row: &Row| row.cells.iter().filter(|cell| known.iter().any(|words| words.contains(&&*key(cell)))).count();
        let best = grid.rows.iter().take(TOP_ROWS).enumerate().rev().max_by_key(|(_, row)| fit(row));
        let (at, header) = best.ok_or(TableError("The file is empty.".into()))?;
        let is_repeat = |row: &Row| row.cells == header.cells;
        let rows = grid.rows[at + 1..].iter().filter(|row| !is_total(row.text(0)) && !is_repeat(row));
        let keys: Vec<String> = header.cells.iter().map(|heading| key(heading)).collect();
        let (system, mut is_out) = (systems::recognise(content, |heading| keys.contains(&key(heading))), false);
        let first_lines = system.and_then(|system| system.continued_where_blank.as_deref()).map(key);
        let first_lines = keys.iter().position(|own| Some(own) == first_lines.as_ref());
        let (out, rows): (Vec<&Row>, Vec<&Row>) = rows.partition(|row| {
            let mut words = system.iter().flat_map(|system| &system.leaves_out);
            is_out &= first_lines.is_some_and(|column| row.text(column).is_empty());
            is_out |= words.any(|word| row.cells.iter().any(|cell| cell.starts_with(word)));
            is_out
        });
        let columns =
            Self { header, rows, system, left_out: out.len(), grid, keys, taken: vec![false; header.cells.len()] };
        for row in &columns.rows {
            row.fits(header).map_err(|cause| TableError(format!("line {}: {cause}", row.line)))?;
        }
        Ok(columns)
    }

    pub fn heading(&self, column: usize) -> &'a str {
        self.header.text(column)
    }

    pub fn take_named(&mut self, heading: &str) -> Result<usize, TableError> {
        crate::find_column(&self.header.cells, heading).inspect(|&column| self.taken[column] = true)
    }

    pub fn take(&mut self, words: &[&str]) -> Option<usize> {
        let find = |word: &&str| (0..self.keys.len()).find(|&column| !self.taken[column] && self.keys[column] == *word);
        words.iter().find_map(find).inspect(|&column| self.taken[column] = true)
    }

    /// As [`Self::take`], but not a column of amounts: "Received" heads units as often as dates.
    pub fn take_dates(&mut self, words: &[&str]) -> Option<usize> {
        let is_amount = |text: &str| text.parse::<f64>().is_ok_and(|number| number < LEAST_SERIAL_DATE);
        let has_dates = |column: usize| !self.rows.iter().any(|row| is_amount(row.text(column)));
        let find = |word: &&str| {
            (0..self.keys.len()).find(|&column| !self.taken[column] && self.keys[column] == *word && has_dates(column))
        };
        words.iter().find_map(find).inspect(|&column| self.taken[column] = true)
    }

    /// The column that gives `what` in this system's export, or in any other file the first with one of these words.
    pub fn take_as(&mut self, what: &str, words: &[&str]) -> Option<usize> {
        let own: Vec<String> = self
            .system
            .iter()
            .filter_map(|system| system.columns.get(what))
            .flatten()
            .map(|heading| key(heading))
            .collect();
        self.take(&own.iter().map(String::as_str).chain(words.iter().copied()).collect::<Vec<_>>())
    }

    /// A note that says whose export it is.
    pub fn recognised(&self, what: &str) -> Option<String> {
        let left_out = if self.left_out > 0 {
            format!(" Rows that it has for other purposes were left out: {}.", self.left_out)
        } else {
            String::new()
        };
        Some(format!("The {what} were recognised as an export of {}.{left_out}", self.system?.name))
    }

    /// The row that heads the order which this one is a line of.
    pub fn first_line_of(&self, row: &'a Row) -> &'a Row {
        let heading = self.system.and_then(|system| system.continued_where_blank.as_deref()).map(key);
        let Some(column) = self.keys.iter().position(|own| Some(own) == heading.as_ref()) else { return row };
        let above = &self.rows[..self.rows.partition_point(|other| other.line <= row.line)];
        above.iter().rfind(|other| !other.text(column).is_empty()).unwrap_or(&row)
    }

    /// The column that has the most of the products that were sold, since that is what joins the two files. One with
    /// a heading that is not `known` at all is believed only if most of it matches.
    pub fn take_products(&mut self, sold: &Names, known: &[&[&str]]) -> Result<usize, TableError> {
        if let Some(column) = self.take_as("Product", &[]) {
            return Ok(column);
        }
        let rank = |column: usize| PRODUCTS.iter().position(|word| self.keys[column] == *word);
        let matches = |column: usize| {
            let found: std::collections::HashSet<_> =
                self.rows.iter().filter_map(|row| sold.find(row.text(column))).collect();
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
        let has_values = |column: usize| self.rows.iter().any(|row| !row.text(column).is_empty());
        let left = (0..self.keys.len()).filter(|&column| !self.taken[column] && has_values(column));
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
        code.or(sign(row.text(column))).or(sign(self.heading(column)))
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

    /// For each of some rows, the date of its order in a column, or `None` for a blank. Also tells the order of day
    /// and month, if that had to be assumed.
    pub fn dates(
        &self,
        rows: &[&'a Row],
        column: Option<usize>,
        sales: &DemandHistory,
    ) -> Result<(Vec<Option<Date>>, Option<bool>), TableError> {
        let Some(column) = column else { return Ok((vec![None; rows.len()], None)) };
        let stamp = |&row: &&'a Row| {
            let text = if row.text(column).is_empty() { self.first_line_of(row) } else { row }.text(column);
            (!is_blank(text)).then_some((text, row.line, self.heading(column)))
        };
        let (read, assumed) = dates(&rows.iter().filter_map(stamp).collect::<Vec<_>>(), &sales.read_as)?;
        let mut read = read.into_iter().map(|date| date.to_string().parse().ok());
        Ok((rows.iter().map(|row| stamp(row).and_then(|_| read.next()?)).collect(), assumed))
    }

    /// `None` for a blank.
    pub fn name(&self, row: &'a Row, column: usize) -> Result<Option<&'a str>, TableError> {
        let text = Some(row.text(column)).filter(|text| !is_blank(text));
        text.and_then(cell_error).map_or(Ok(text), |cause| Err(self.fault(row, column, cause)))
    }

    /// `None` for a blank.
    pub fn number(&self, row: &Row, column: usize, decimal: Option<Decimal>) -> Result<Option<f64>, TableError> {
        match (!is_blank(row.text(column))).then(|| row.number(column, decimal)).transpose() {
            Ok(Some(number)) if number.abs() > LARGEST => {
                Err(self.fault(row, column, format!("{} is too large.", row.text(column))))
            }
            read => read.map(|number| number.map(without_residue)).map_err(|cause| self.fault(row, column, cause)),
        }
    }
}
