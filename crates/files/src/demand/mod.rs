//! Demand history, in the three shapes that people keep it in, and the history of lead times.

mod date;
mod layout;
mod lead_times;
mod series;

pub use echelon_model::Period;
pub(crate) use series::{dates, order_note};

use crate::{Grid, TableError};
use echelon_model::{Date, Values};
use layout::Sheet;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

const PREVIEW_ROWS: usize = 4;

/// How a table lays out its dates, series and quantities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Shape {
    Transactions,
    ColumnPerSeries,
    ColumnPerPeriod,
}

impl Shape {
    pub const ALL: &[Self] = &[Self::Transactions, Self::ColumnPerSeries, Self::ColumnPerPeriod];

    pub fn label(self) -> &'static str {
        ["A row for each transaction", "A column for each series", "A column for each period"][self as usize]
    }
}

/// Whatever is `None` is guessed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DemandOptions {
    pub shape: Option<Shape>,
    pub date: Option<String>,
    pub quantity: Option<String>,
    /// The columns whose values, together, name a series.
    pub by: Option<Vec<String>>,
    /// Whether 02/03/2023 is in March. It counts only where no date in the file shows it.
    pub day_first: Option<bool>,
    /// Reads lead times instead: the days in `quantity`, or from `date` to `received`. A series then has a
    /// value for each shipment.
    #[serde(default)]
    pub lead_times: bool,
    #[serde(default)]
    pub received: Option<String>,
}

/// The series of a table, all of one period and from one start.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DemandHistory {
    /// As given or guessed. `day_first` is `None` where the file leaves no doubt.
    pub read_as: DemandOptions,
    pub period: Period,
    /// The first period, as `2023-01-31`, if the file has dates.
    pub start: Option<String>,
    pub series: Vec<Series>,
    /// How the file was read, and what was left out.
    pub notes: Vec<String>,
}

/// The demand of one site or product, period by period.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    /// The values of the naming columns, or the heading of the series' own.
    pub names: Vec<String>,
    /// By period. `None` is unknown, which is not zero.
    pub values: Vec<Option<f64>>,
}

impl DemandHistory {
    /// The day after the last that it covers, if it has dates. A date heads the period that begins on it.
    pub fn next_day(&self) -> Option<Date> {
        Some(self.period.after(self.start.as_ref()?.parse().ok()?, self.series.first()?.values.len() as i64))
    }
}

impl Series {
    /// As a scenario keeps them.
    pub fn history(&self) -> Values {
        self.values.iter().map(|units| units.unwrap_or(f64::NAN)).collect()
    }

    pub fn name(&self) -> String {
        self.names.join(" / ")
    }

    pub fn known(&self) -> Vec<f64> {
        self.values.iter().flatten().copied().collect()
    }
}

/// The top of a table, and its history or why there is none: enough to let someone correct a guess.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DemandTable {
    pub headings: Vec<String>,
    pub first_rows: Vec<Vec<String>>,
    pub history: Result<DemandHistory, String>,
}

impl DemandTable {
    pub fn read(bytes: &[u8], options: &DemandOptions) -> Result<Self, TableError> {
        let grid = Grid::read(bytes)?;
        let sheet = Sheet::of(&grid)?;
        let history = match options.lead_times {
            true => lead_times::collect(&grid, &sheet, options),
            false => {
                sheet.layout(options).and_then(|layout| series::collect(&grid, &sheet, &layout, options.day_first))
            }
        };
        let place = grid.sheet.as_ref().map(|name| format!("sheet \"{name}\", ")).unwrap_or_default();
        Ok(Self {
            first_rows: sheet.rows.iter().take(PREVIEW_ROWS).map(|row| row.cells.clone()).collect(),
            headings: sheet.header.cells,
            history: history.map_err(|error| format!("{place}{error}")),
        })
    }
}

/// If the table has dates, the heading of their column, or the first heading that is one.
pub(crate) fn heading_of_dates(grid: &Grid) -> Option<String> {
    let sheet = Sheet::of(grid).ok()?;
    let layout = sheet.layout(&DemandOptions::default()).ok()?;
    let first_period = layout.quantities.first().copied().filter(|_| layout.shape == Shape::ColumnPerPeriod);
    Some(sheet.header.cells[layout.date.or(first_period)?].clone())
}

/// The same for names that differ only in letter case, or in how their accents are encoded.
fn identity(names: &[String]) -> Vec<String> {
    names.iter().map(|name| plain(name)).collect()
}

pub(crate) fn plain(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.to_lowercase().nfkc().collect() }
}

pub(crate) fn is_blank(text: &str) -> bool {
    ["", "-", "–", "?", "na", "n/a", "#n/a", "nan", "null"].iter().any(|blank| text.eq_ignore_ascii_case(blank))
}
