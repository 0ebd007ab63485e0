//! The sheets of an Excel or OpenDocument workbook.

use crate::grid::check_size;
use crate::{Grid, Row, TableError};
use calamine::{Data, DataRef, Dimensions, Reader, SheetType, SheetVisible, Sheets, Xlsx, XlsxError};
use echelon_model::number::{self, Decimal};
use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};

const MOST_UNPACKED: u64 = 500_000_000;
/// Stands for a formula that was saved without its value, as libraries save them.
pub const UNSAVED: &str = "#UNSAVED!";

/// The cells that are not empty, each with its row and column.
type Texts = Vec<((u32, u32), String)>;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

/// The visible sheet with the most numbers.
pub fn fullest_sheet(bytes: &[u8]) -> Result<Grid, TableError> {
    let numbers = |grid: &Grid| {
        grid.rows.iter().flat_map(|row| &row.cells).filter(|cell| number::parse(cell, Decimal::Point).is_ok()).count()
    };
    let mut sheets = visible_sheets(bytes)?;
    if sheets.len() > 1 {
        sheets.sort_by_cached_key(|grid| std::cmp::Reverse(numbers(grid)));
    }
    Ok(sheets.swap_remove(0))
}

/// At least one. The only sheet of a workbook goes without its name.
pub fn visible_sheets(bytes: &[u8]) -> Result<Vec<Grid>, TableError> {
    let mut sheets = every_sheet(bytes)?;
    match &mut sheets[..] {
        [] => return Err(TableError("The workbook has no sheet.".into())),
        [only] => only.sheet = None,
        all if all.iter().all(|sheet| sheet.is_hidden) => {}
        _ => sheets.retain(|sheet| !sheet.is_hidden),
    }
    Ok(sheets)
}

/// None if it cannot be opened.
pub fn sheet_names(bytes: &[u8]) -> Vec<String> {
    let workbook = (!bytes.starts_with(b"PK") || check_unpacked_size(bytes).is_ok())
        .then(|| calamine::open_workbook_auto_from_rs(Cursor::new(bytes)));
    workbook.and_then(Result::ok).map(|workbook| workbook.sheet_names()).unwrap_or_default()
}

pub fn every_sheet(bytes: &[u8]) -> Result<Vec<Grid>, TableError> {
    if bytes.starts_with(b"PK") {
        check_unpacked_size(bytes)?;
    }
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let read = |calamine::Sheet { name, visible, .. }| {
        let grid = texts_of(&mut workbook, &name).and_then(|(texts, merged)| to_grid(texts, &merged));
        let grid = grid.map_err(|cause| TableError(format!("sheet \"{name}\": {cause}")))?;
        Ok(Grid { sheet: Some(name), is_hidden: visible != SheetVisible::Visible, ..grid })
    };
    sheets.map(read).collect()
}

fn damaged<E>(_: E) -> TableError {
    TableError("This looks like a workbook but cannot be opened. It may be damaged, or have a password.".into())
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

fn unreadable(error: impl Into<calamine::Error>) -> String {
    format!("It cannot be read: {}.", error.into())
}

/// With the ranges that are merged.
fn texts_of(workbook: &mut Sheets<Cursor<&[u8]>>, name: &str) -> Result<(Texts, Vec<Dimensions>), String> {
    let merged = match workbook {
        Sheets::Xlsx(workbook) => {
            return Ok((texts_of_xlsx(workbook, name)?, workbook.merge_cells_by_sheet_name(name).map_err(unreadable)?));
        }
        Sheets::Xls(workbook) => workbook.merge_cells_by_sheet_name(name).map_err(unreadable)?,
        _ => Vec::new(),
    };
    let range = workbook.worksheet_range(name).map_err(unreadable)?;
    let (top, left) = range.start().unwrap_or_default();
    let cells =
        range.used_cells().map(|(row, column, cell)| ((top + row as u32, left + column as u32), text(cell, "")));
    Ok((cells.collect(), merged))
}

/// Cell by cell, since a range would set memory aside for all that lies between two far corners.
fn texts_of_xlsx(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Texts, String> {
    let (mut texts, mut has_empty) = (Texts::new(), false);
    let mut reader = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
    while let Some((cell, style)) = reader.next_cell_with_style_id().map_err(unreadable)? {
        check_size(0, texts.len())?;
        let format = reader.styles().get(style).and_then(|style| style.number_format.as_ref());
        match cell.get_value() {
            DataRef::Empty => has_empty = true,
            value => texts
                .push((cell.get_position(), text(&value.clone().into(), format.map_or("", |own| &own.format_code)))),
        }
    }
    drop(reader);
    if has_empty {
        texts.extend(unsaved_formulas(workbook, name).map_err(unreadable)?);
    }
    Ok(texts)
}

fn unsaved_formulas(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Texts, XlsxError> {
    let (mut reader, mut texts) = (workbook.worksheet_cells_reader(name)?, Texts::new());
    while let Some(cell) = reader.next_cell_with_formula_metadata()? {
        texts.extend((cell.formula.is_some() && cell.value == DataRef::Empty).then(|| (cell.pos, UNSAVED.into())));
    }
    Ok(texts)
}

fn to_grid(texts: Texts, merged: &[Dimensions]) -> Result<Grid, String> {
    let columns = || texts.iter().map(|&((_, column), _)| column as usize);
    let left = columns().min().unwrap_or(0);
    let width = columns().max().map_or(0, |right| right + 1 - left);
    let mut rows = BTreeMap::new();
    for ((row, column), text) in texts {
        check_size(rows.len(), rows.len() * width)?;
        rows.entry(row).or_insert_with(|| vec![String::new(); width])[column as usize - left] = text;
    }
    // A label that is merged down holds for each of its rows. One merged across is a title, and stays where it is.
    let mut copies = Vec::new();
    for range in merged.iter().filter(|range| range.start.0 < range.end.0) {
        let Some(column) = (range.start.1 as usize).checked_sub(left).filter(|&column| column < width) else {
            continue;
        };
        let label = rows.get(&range.start.0).map(|cells| cells[column].clone()).unwrap_or_default();
        for (&row, cells) in rows.range_mut(range.start.0 + 1..=range.end.0) {
            check_size(0, copies.len())?;
            cells[column].clone_from(&label);
            copies.push((row as usize + 1, column));
        }
    }
    let rows = rows.into_iter().map(|(row, cells)| Row { line: row as usize + 1, cells });
    Ok(Grid { copies: copies.into_iter().collect(), ..Grid::new(rows.filter(Row::has_text).collect(), b'\t', None) })
}

/// `format` is the cell's number format, where that is known.
fn text(cell: &Data, format: &str) -> String {
    match cell {
        Data::DateTime(span) if span.is_duration() => unambiguous(span.as_f64()),
        Data::DurationIso(span) => days_of(span).map_or_else(|| span.clone(), unambiguous),
        // A date is a number underneath, and must not pass for one.
        Data::DateTime(moment) => match moment.to_ymd_hms_milli() {
            (.., hour, minute, _, _) if moment.as_f64() < 1.0 => format!("{hour:02}:{minute:02}"),
            (year, month, day, ..) => format!("{year}-{month:02}-{day:02}"),
        },
        // A bare share above 1 would be taken for percent.
        Data::Float(value) if *value > 1.0 && shows_percent(format) => {
            format!("{}%", unambiguous(format!("{value}e2").parse().unwrap_or(value * 100.0)))
        }
        // A code that is kept as a number, and shown with its leading zeros.
        Data::Float(value) if value.fract() == 0.0 && format.len() > 1 && format.bytes().all(|byte| byte == b'0') => {
            format!("{value:0width$}", width = format.len().min(30))
        }
        Data::Float(value) => unambiguous(*value),
        other => other.to_string().trim().to_owned(),
    }
}

/// A sign in quotes or after a backslash is only text.
fn shows_percent(format: &str) -> bool {
    format.replace("\\%", "").split('"').step_by(2).any(|part| part.contains('%'))
}

/// In this form no number can be mistaken for one with a thousands separator.
fn unambiguous(value: f64) -> String {
    let text = value.to_string();
    if number::is_ambiguous(&text) { text + "0" } else { text }
}

/// Of a duration such as `PT60H30M00S`.
fn days_of(span: &str) -> Option<f64> {
    let in_days = |part: &str| {
        let (count, unit) = part.split_at_checked(part.len() - 1)?;
        Some(count.parse::<f64>().ok()? / [1.0, 24.0, 1440.0, 86_400.0]["DHMS".find(unit)?])
    };
    span.strip_prefix('P')?.replace('T', "").split_inclusive(['D', 'H', 'M', 'S']).map(in_days).sum()
}
