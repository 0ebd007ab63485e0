//! The sheets of an Excel or OpenDocument workbook.

use crate::grid::check_size;
use crate::{Grid, Row, TableError};
use calamine::{Data, Reader, Sheets};
use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};

const MOST_UNPACKED: u64 = 500_000_000;

/// The cells that are not empty, each with its row and column.
type Cells = Vec<((u32, u32), Data)>;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// The sheet with the most numbers.
pub fn fullest_sheet(bytes: &[u8]) -> Result<Grid, TableError> {
    let numbers =
        |cells: &Cells| cells.iter().filter(|(_, cell)| matches!(cell, Data::Int(_) | Data::Float(_))).count();
    let sheets = read(bytes)?;
    let count = sheets.len();
    let fullest = sheets.into_iter().rev().max_by_key(|(_, cells)| numbers(cells));
    let grid = to_grid(fullest.ok_or(TableError("The workbook has no sheet.".into()))?)?;
    Ok(Grid { sheet: grid.sheet.filter(|_| count > 1), ..grid })
}

/// None if it cannot be opened.
pub fn sheet_names(bytes: &[u8]) -> Vec<String> {
    let workbook = (!bytes.starts_with(b"PK") || check_unpacked_size(bytes).is_ok())
        .then(|| calamine::open_workbook_auto_from_rs(Cursor::new(bytes)));
    workbook.and_then(Result::ok).map(|workbook| workbook.sheet_names()).unwrap_or_default()
}

pub fn every_sheet(bytes: &[u8]) -> Result<Vec<Grid>, TableError> {
    read(bytes)?.into_iter().map(to_grid).collect()
}

fn damaged<E>(_: E) -> TableError {
    TableError("This looks like a workbook but cannot be opened. It may be damaged, or have a password.".into())
}

fn read(bytes: &[u8]) -> Result<Vec<(String, Cells)>, TableError> {
    if bytes.starts_with(b"PK") {
        check_unpacked_size(bytes)?;
    }
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let is_table = |sheet: &&calamine::Sheet| sheet.typ == calamine::SheetType::WorkSheet;
    let names: Vec<String> =
        workbook.sheets_metadata().iter().filter(is_table).map(|sheet| sheet.name.clone()).collect();
    let with_cells = |name: String| match cells_of(&mut workbook, &name) {
        Ok(cells) => Ok((name, cells)),
        Err(cause) => Err(TableError(format!("sheet \"{name}\": {cause}"))),
    };
    names.into_iter().map(with_cells).collect()
}

/// An archive states its sizes, but need not be right about them.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), TableError> {
    let too_large = || TableError(format!("The workbook unpacks to more than {} MB.", MOST_UNPACKED / 1_000_000));
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut left = MOST_UNPACKED;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        left.checked_sub(part.size()).ok_or_else(too_large)?;
        let size = io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

fn cells_of(workbook: &mut Sheets<Cursor<&[u8]>>, name: &str) -> Result<Cells, String> {
    let unreadable = |error: calamine::Error| format!("It cannot be read: {error}.");
    let Sheets::Xlsx(workbook) = workbook else {
        let range = workbook.worksheet_range(name).map_err(unreadable)?;
        let (top, left) = range.start().unwrap_or_default();
        let cells =
            range.used_cells().map(|(row, column, cell)| ((top + row as u32, left + column as u32), cell.clone()));
        return Ok(cells.collect());
    };
    // Cell by cell, since a range would set memory aside for all that lies between two far corners.
    let mut reader = workbook.worksheet_cells_reader(name).map_err(|error| unreadable(error.into()))?;
    let mut cells = Cells::new();
    while let Some(cell) = reader.next_cell().map_err(|error| unreadable(error.into()))? {
        check_size(0, cells.len())?;
        cells.extend(
            Some((cell.get_position(), cell.get_value().clone().into())).filter(|(_, value)| *value != Data::Empty),
        );
    }
    Ok(cells)
}

fn to_grid((name, cells): (String, Cells)) -> Result<Grid, TableError> {
    let columns = || cells.iter().map(|&((_, column), _)| column as usize);
    let left = columns().min().unwrap_or(0);
    let width = columns().max().map_or(0, |right| right + 1 - left);
    let mut rows = BTreeMap::new();
    for ((row, column), cell) in cells {
        check_size(rows.len(), rows.len() * width).map_err(|cause| TableError(format!("sheet \"{name}\": {cause}")))?;
        rows.entry(row).or_insert_with(|| vec![String::new(); width])[column as usize - left] = text(&cell);
    }
    let rows = rows.into_iter().map(|(row, cells)| Row { line: row as usize + 1, cells });
    Ok(Grid { rows: rows.filter(Row::has_text).collect(), delimiter: b'\t', sheet: Some(name) })
}

fn text(cell: &Data) -> String {
    match cell {
        // A date is a number underneath, and must not pass for one.
        Data::DateTime(moment) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        // In this form no number can be mistaken for one with a thousands separator.
        Data::Float(value) if echelon_model::number::is_ambiguous(&value.to_string()) => format!("{value}0"),
        other => other.to_string().trim().to_owned(),
    }
}
