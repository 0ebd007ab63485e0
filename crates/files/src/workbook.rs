//! The sheets of an Excel or OpenDocument workbook.

use crate::{Grid, Row, TableError};
use calamine::{Data, Reader};
use std::io::Cursor;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// The sheet with the most numbers.
pub fn fullest_sheet(bytes: &[u8]) -> Result<Grid, TableError> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| {
        TableError("This looks like a workbook but cannot be opened. It may be damaged, or have a password.".into())
    })?;
    let numbers = |cells: &calamine::Range<Data>| {
        cells.used_cells().filter(|(.., cell)| matches!(cell, Data::Int(_) | Data::Float(_))).count()
    };
    let sheets = workbook.worksheets();
    let count = sheets.len();
    let (name, cells) = sheets
        .into_iter()
        .rev()
        .max_by_key(|(_, cells)| numbers(cells))
        .ok_or(TableError("The workbook has no sheet.".into()))?;
    let text = |cell: &Data| match cell {
        // A date is a number underneath, and must not pass for one.
        Data::DateTime(moment) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        // In this form no number can be mistaken for one with a thousands separator.
        Data::Float(value) if echelon_model::number::is_ambiguous(&value.to_string()) => format!("{value}0"),
        other => other.to_string().trim().to_owned(),
    };
    let first_line = 1 + cells.start().map_or(0, |(row, _)| row as usize);
    let rows =
        cells.rows().zip(first_line..).map(|(cells, line)| Row { line, cells: cells.iter().map(text).collect() });
    Ok(Grid { rows: rows.filter(Row::has_text).collect(), delimiter: b'\t', sheet: (count > 1).then_some(name) })
}
