//! Writing tables, as CSV or as the sheets of a workbook. Text never becomes a formula in either.

use crate::TableError;
use rust_xlsxwriter::{DataValidation, Format, FormatBorder, Workbook, Worksheet, XlsxError};
use serde::{Deserialize, Serialize};

/// A value to write. Text never becomes a formula.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Cell {
    Empty,
    Text(String),
    Number(f64),
    /// From 0 to 1; a workbook shows it in percent.
    Share(f64),
}

/// A table to write, as CSV or as part of a workbook.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sheet {
    pub name: String,
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// By column, what a workbook offers while one of its cells is selected: a line of help, and any choices.
    pub(crate) hints: Vec<(String, Vec<String>)>,
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, T::into)
    }
}

fn starts_formula(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

fn with_mark(text: &str) -> Vec<u8> {
    [if text.is_ascii() { "" } else { "\u{feff}" }, text].concat().into()
}

/// Takes off the apostrophe that [`Sheet::to_csv`] puts before what a spreadsheet would run.
pub(crate) fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| starts_formula(rest)).unwrap_or(text)
}

impl Sheet {
    pub fn new(name: &str, headings: &[impl AsRef<str>], rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        let headings = headings.iter().map(|heading| heading.as_ref().into()).collect();
        Self { name: name.into(), headings, rows: rows.into_iter().collect(), hints: Vec::new() }
    }

    /// For a spreadsheet: each margin is headed by its figure, and what was measured has five significant digits.
    /// A number with six decimals or fewer was chosen, and stays as it is.
    pub fn tidied(mut self) -> Self {
        for column in 1..self.headings.len() {
            if self.headings[column] == "±" {
                self.headings[column] = format!("{} ±", self.headings[column - 1]);
            }
        }
        for cell in self.rows.iter_mut().flatten() {
            if let Cell::Number(value) | Cell::Share(value) = cell
                && value.to_string().split_once('.').is_some_and(|(_, decimals)| decimals.len() > 6)
            {
                let text = if value.abs() < 1e3 { format!("{value:.4e}") } else { format!("{value:.2}") };
                *value = if value.abs() < 1e-9 { 0.0 } else { text.parse().unwrap_or(*value) };
            }
        }
        self
    }

    /// With commas and decimal points.
    pub fn to_csv(&self) -> String {
        self.to_text(starts_formula)
    }

    /// As [`Self::to_csv_file`], for another system, which would not match a code with an apostrophe before it. So
    /// a text is guarded only if it could call something, as `-12A` cannot.
    pub fn to_import_file(&self) -> Vec<u8> {
        with_mark(&self.to_text(|text| starts_formula(text) && text.contains(['=', '(', '|', '!', '\t', '\r'])))
    }

    fn to_text(&self, needs_guard: fn(&str) -> bool) -> String {
        let guarded = |text: &String| if needs_guard(text) { format!("'{text}") } else { text.clone() };
        let text = |cell: &Cell| match cell {
            Cell::Empty => String::new(),
            Cell::Text(text) => guarded(text),
            Cell::Number(value) | Cell::Share(value) => value.to_string(),
        };
        let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
        let mut write = |cells: Vec<String>| writer.write_record(cells).expect("memory takes any row");
        write(self.headings.iter().map(guarded).collect());
        self.rows.iter().for_each(|row| write(row.iter().map(text).collect()));
        String::from_utf8(writer.into_inner().expect("memory takes any text")).expect("it was written from text")
    }

    /// As [`Self::to_csv`], with the byte-order mark without which Excel misreads any accents.
    pub fn to_csv_file(&self) -> Vec<u8> {
        with_mark(&self.to_csv())
    }

    fn write(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        let heading = Format::new().set_bold().set_border_bottom(FormatBorder::Thin).set_background_color(0xED_EE_FD);
        let percent = Format::new().set_num_format("0.0#%");
        sheet.set_name(&self.name)?.set_freeze_panes(1, 0)?;
        sheet.write_row_with_format(0, 0, &self.headings, &heading)?;
        for (cells, row) in self.rows.iter().zip(1..) {
            for (cell, column) in cells.iter().zip(0..) {
                match cell {
                    Cell::Empty => continue,
                    Cell::Text(text) => sheet.write_string(row, column, text)?,
                    Cell::Number(value) => sheet.write_number(row, column, *value)?,
                    Cell::Share(value) => sheet.write_number_with_format(row, column, *value, &percent)?,
                };
            }
        }
        for ((index, heading), column) in self.headings.iter().enumerate().zip(0..) {
            let length =
                |row: &Vec<Cell>| if let Some(Cell::Text(text)) = row.get(index) { text.chars().count() } else { 0 };
            let longest = self.rows.iter().take(200).map(length).fold(heading.chars().count(), usize::max);
            sheet.set_column_width(column, longest.clamp(10, 70) as f64 + 2.0)?;
        }
        for ((help, choices), column) in self.hints.iter().zip(0..) {
            let hint = match &choices[..] {
                [] => DataValidation::new().allow_any_value(),
                choices => DataValidation::new().allow_list_strings(choices)?,
            };
            sheet.add_data_validation(1, column, 1_048_575, column, &hint.set_input_message(help)?)?;
        }
        Ok(())
    }
}

/// An xlsx file. It fails only past Excel's own limits.
pub fn to_workbook(sheets: &[Sheet]) -> Result<Vec<u8>, TableError> {
    let mut workbook = Workbook::new();
    for sheet in sheets {
        let refused = |error| TableError(format!("The table \"{}\" does not fit in a workbook: {error}", sheet.name));
        sheet.write(workbook.add_worksheet()).map_err(refused)?;
    }
    workbook.save_to_buffer().map_err(|error| TableError(format!("The workbook cannot be made: {error}")))
}
