//! Delimited text or a sheet as rows of cells.

use crate::cells::Cells;
use crate::{Cell, Sheet, TableError, text, workbook};
use echelon_model::number::{self, Decimal};
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

const MOST_ROWS: usize = 5_000_000;
const MOST_CELLS: usize = 30_000_000;

/// The cells of a text table or of a sheet, before any is understood.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Grid {
    /// Without the empty ones. Cells are trimmed.
    pub rows: Vec<Row>,
    pub delimiter: u8,
    /// Which sheet was read, of a workbook with several.
    pub sheet: Option<String>,
    /// The one that the text was read in, if it is not Unicode.
    #[serde(default)]
    pub code_page: Option<String>,
    #[serde(skip)]
    pub(crate) is_hidden: bool,
    /// The line and the column of each cell that only repeats a merged one above it.
    #[serde(skip)]
    pub(crate) copies: HashSet<(usize, usize)>,
}

/// A row of a [`Grid`], with the line by which an error names it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// Counted from 1, as an editor would.
    pub line: usize,
    pub cells: Vec<String>,
}

impl Grid {
    pub(crate) fn new(rows: Vec<Row>, delimiter: u8, sheet: Option<String>) -> Self {
        Self { rows, delimiter, sheet, code_page: None, is_hidden: false, copies: HashSet::new() }
    }

    /// Of a workbook, the visible sheet with the most numbers.
    pub fn read(bytes: &[u8]) -> Result<Self, TableError> {
        Self::read_as(bytes, None)
    }

    /// Text that is not Unicode is read in this code page, or else in the likeliest.
    pub fn read_as(bytes: &[u8], code_page: Option<&str>) -> Result<Self, TableError> {
        match workbook::is_workbook(bytes) {
            true => workbook::fullest_sheet(bytes),
            false => Cells::of_text(&mut &*bytes, code_page)?.to_grid(),
        }
    }

    /// What was guessed to get these cells.
    pub fn notes(&self) -> Vec<String> {
        self.code_page.iter().map(|name| text::code_page_note(name)).collect()
    }

    /// The convention that some cells show, or that a comma between cells implies.
    pub fn decimal<'a>(&self, cells: impl IntoIterator<Item = &'a str>) -> Option<Decimal> {
        decimal(self.delimiter, cells)
    }
}

pub(crate) fn decimal<'a>(delimiter: u8, cells: impl IntoIterator<Item = &'a str>) -> Option<Decimal> {
    cells.into_iter().find_map(Decimal::shown_by).or((delimiter == b',').then_some(Decimal::Point))
}

/// What is wrong with a cell that holds a spreadsheet's error in place of a value.
pub(crate) fn cell_error(text: &str) -> Option<String> {
    const ERRORS: &str = "#REF! #N/A #NAME? #VALUE! #DIV/0! #NUM! #NULL! #SPILL! #CALC! #BEZUG! #NV #WERT! #VALEUR! #¡REF! #¡VALOR! #N/D #RIF! #N/B";
    match text {
        _ if !text.starts_with('#') => None,
        workbook::UNSAVED => {
            Some("Its formula has no saved value. Open the workbook in a spreadsheet and save it.".into())
        }
        _ => ERRORS
            .split(' ')
            .any(|error| error == text)
            .then(|| format!("It holds the error {text}. Mend its formula.")),
    }
}

pub(crate) fn cell_number(text: &str, decimal: Option<Decimal>) -> Result<f64, String> {
    if let Some(cause) = cell_error(text) {
        return Err(cause);
    }
    if decimal.is_none() && number::is_ambiguous(text) {
        return Err(format!("\"{text}\" could be thousands or a fraction. Save numbers without thousands separators."));
    }
    number::parse(text, decimal.unwrap_or(Decimal::Point))
}

pub(crate) const SLIPPED: &str = "There are more cells than headings. Put quotes round numbers that have commas.";

pub(crate) fn check_size(rows: usize, cells: usize) -> Result<(), String> {
    match rows >= MOST_ROWS || cells > MOST_CELLS {
        true => Err("The table is too large: 5 million rows and 30 million cells are the most.".into()),
        false => Ok(()),
    }
}

impl Row {
    /// Empty past the row's end.
    pub(crate) fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub(crate) fn has_text(&self) -> bool {
        self.cells.iter().any(|cell| !cell.is_empty())
    }

    /// Fails when cells have slipped past the headings, as an unquoted comma makes them.
    pub(crate) fn fits(&self, header: &Row) -> Result<(), String> {
        let has_more = self.cells.iter().skip(header.cells.len()).any(|cell| !cell.is_empty());
        if has_more { Err(SLIPPED.into()) } else { Ok(()) }
    }

    pub(crate) fn number(&self, column: usize, decimal: Option<Decimal>) -> Result<f64, String> {
        cell_number(self.text(column), decimal)
    }
}

/// Each row has a value, or a blank, for each heading.
pub fn to_csv(headings: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<Option<f64>>>) -> String {
    let rows = rows.into_iter().map(|row| row.into_iter().map(Cell::from).collect());
    Sheet::new("", headings, rows).to_csv()
}
