//! Delimited text as rows of cells.

use crate::{TableError, decode};
use echelon_model::number::Decimal;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Grid {
    /// Without the empty ones. Cells are trimmed.
    pub rows: Vec<Row>,
    pub delimiter: u8,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// Counted from 1, as an editor would.
    pub line: usize,
    pub cells: Vec<String>,
}

impl Grid {
    pub fn read(bytes: &[u8]) -> Result<Self, TableError> {
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(TableError("This is a workbook, not text. Save the sheet as CSV.".into()));
        }
        let text = decode(bytes).replace("\r\n", "\n").replace('\r', "\n");
        let declared = text.strip_prefix("sep=").and_then(|rest| rest.bytes().next());
        let delimiter = declared.unwrap_or_else(|| likeliest_delimiter(&text));
        let rows = split(&text, delimiter).skip(usize::from(declared.is_some())).collect();
        Ok(Self { rows, delimiter })
    }

    /// The convention that some cells show, or that a comma between cells implies.
    pub fn decimal<'a>(&self, cells: impl IntoIterator<Item = &'a str>) -> Option<Decimal> {
        cells.into_iter().find_map(Decimal::shown_by).or((self.delimiter == b',').then_some(Decimal::Point))
    }
}

fn split(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    // Flexible records of valid UTF-8 in memory cannot fail to read.
    let rows = reader.into_records().flatten().map(|record| {
        let (line, byte) = record.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
        // A record's position is where the reader started, before any blank lines.
        let blank_lines = text.bytes().skip(byte).take_while(|&byte| byte == b'\n').count();
        Row { line: line + blank_lines, cells: record.iter().map(|cell| cell.trim().to_owned()).collect() }
    });
    rows.filter(|row| row.cells.iter().any(|cell| !cell.is_empty()))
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
