//! Delimited text or a sheet as rows of cells.

use crate::{Cell, Sheet, TableError, decode, workbook};
use echelon_model::number::{self, Decimal};
use serde::{Deserialize, Serialize};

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
}

/// A row of a [`Grid`], with the line by which an error names it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    /// Counted from 1, as an editor would.
    pub line: usize,
    pub cells: Vec<String>,
}

impl Grid {
    pub fn read(bytes: &[u8]) -> Result<Self, TableError> {
        if workbook::is_workbook(bytes) {
            return workbook::fullest_sheet(bytes);
        }
        let text = decode(bytes).replace("\r\n", "\n").replace('\r', "\n");
        let declared = text.strip_prefix("sep=").and_then(|rest| rest.bytes().next());
        let delimiter = declared.unwrap_or_else(|| likeliest_delimiter(&text));
        let (mut rows, mut cells) = (Vec::new(), 0);
        for row in split(&text, delimiter).skip(usize::from(declared.is_some())) {
            cells += row.cells.len();
            check_size(rows.len(), cells).map_err(|cause| TableError(format!("line {}: {cause}", row.line)))?;
            rows.push(row);
        }
        Ok(Self { rows, delimiter, sheet: None })
    }

    /// The convention that some cells show, or that a comma between cells implies.
    pub fn decimal<'a>(&self, cells: impl IntoIterator<Item = &'a str>) -> Option<Decimal> {
        cells.into_iter().find_map(Decimal::shown_by).or((self.delimiter == b',').then_some(Decimal::Point))
    }
}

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
        if has_more {
            Err("There are more cells than headings. Put quotes round numbers that have commas.".into())
        } else {
            Ok(())
        }
    }

    pub(crate) fn number(&self, column: usize, decimal: Option<Decimal>) -> Result<f64, String> {
        let text = self.text(column);
        if decimal.is_none() && number::is_ambiguous(text) {
            return Err(format!(
                "\"{text}\" could be thousands or a fraction. Save numbers without thousands separators."
            ));
        }
        number::parse(text, decimal.unwrap_or(Decimal::Point))
    }
}

/// Each row has a value, or a blank, for each heading.
pub fn to_csv(headings: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<Option<f64>>>) -> String {
    let rows = rows.into_iter().map(|row| row.into_iter().map(Cell::from).collect());
    Sheet::new("", headings, rows).to_csv()
}

fn split(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    // Flexible records of valid UTF-8 in memory cannot fail to read.
    let rows = reader.into_records().flatten().map(|record| {
        let (line, byte) = record.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
        // A record's position is where the reader started, before any blank lines.
        let blank_lines = text.bytes().skip(byte).take_while(|&byte| byte == b'\n').count();
        Row {
            line: line + blank_lines,
            cells: record.iter().map(|cell| crate::sheet::unguarded(cell.trim()).to_owned()).collect(),
        }
    });
    rows.filter(Row::has_text)
}

/// The one that gives the most rows of one width. Ties go against the comma, which numbers also use.
fn likeliest_delimiter(text: &str) -> u8 {
    let agreeing_rows = |delimiter: &u8| {
        let widths: Vec<usize> =
            split(text, *delimiter).take(50).map(|row| row.cells.len()).filter(|&width| width > 1).collect();
        widths.iter().map(|width| widths.iter().filter(|other| *other == width).count()).max().unwrap_or(0)
    };
    [b',', b'|', b';', b'\t']
        .into_iter()
        .filter(|delimiter| agreeing_rows(delimiter) > 0)
        .max_by_key(agreeing_rows)
        .unwrap_or(b',')
}
