//! A history of demand on its way from the reader to the page.

use echelon_files::{DemandTable, Series};
use serde::{Deserialize, Serialize};

/// How a history was read. Its series have their names only.
#[derive(Serialize, Deserialize)]
pub struct HistoryReading {
    pub table: DemandTable,
    pub summary: String,
    /// The series with the most units, each with its total.
    pub largest: Vec<(String, f64)>,
    pub names_products: bool,
    /// By series, if they were asked for.
    pub values: Vec<Runs>,
    /// What came of the table of stock, if there is one: the periods that it made unknown, or its fault.
    pub stock_outs: Option<Result<usize, String>>,
}

/// Each value with how often it repeats. Order lines give thousands of series that are nearly all zeros.
#[derive(Serialize, Deserialize)]
pub struct Runs(Vec<(Option<f64>, usize)>);

impl Runs {
    pub fn of(values: &[Option<f64>]) -> Self {
        Self(values.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect())
    }
}

impl HistoryReading {
    /// With its values.
    pub fn series(&self, nth: usize) -> Option<Series> {
        let mut series = self.table.history.as_ref().ok()?.series.get(nth)?.clone();
        series.values =
            self.values.get(nth)?.0.iter().flat_map(|&(value, count)| std::iter::repeat_n(value, count)).collect();
        Some(series)
    }
}
