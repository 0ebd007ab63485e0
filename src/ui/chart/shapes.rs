//! The plots that are not layers over x or plain rows: spans along one axis, and heat maps.

use super::{Axis, Ink};
use echelon_files::Cell;

/// Rows of floating bars, for a tornado, a waterfall or box plots.
#[derive(PartialEq)]
pub struct Spans {
    pub heading: &'static str,
    pub axis: Axis,
    /// The headings of each row's `values`.
    pub columns: Vec<String>,
    /// For the legend.
    pub keys: Vec<(String, Ink)>,
    pub rows: Vec<Span>,
}

#[derive(Default, PartialEq)]
pub struct Span {
    pub label: String,
    /// From, to and ink, drawn in this order.
    pub bars: Vec<(f64, f64, Ink)>,
    pub whisker: Option<(f64, f64)>,
    pub tick: Option<f64>,
    /// Stands at the end of the row.
    pub note: String,
    /// For the read-out and the table.
    pub values: Vec<f64>,
}

#[derive(PartialEq)]
pub struct Heat {
    pub x: Axis,
    pub y: Axis,
    pub value: Axis,
    /// Both evenly spaced and rising.
    pub xs: Vec<f64>,
    pub ys: Vec<f64>,
    /// With x changing fastest.
    pub values: Vec<Option<f64>>,
    /// Whether each misses a target.
    pub flagged: Vec<bool>,
}

impl Span {
    pub fn extent(&self) -> impl Iterator<Item = f64> {
        let ends = self.bars.iter().map(|bar| (bar.0, bar.1)).chain(self.whisker);
        ends.flat_map(|(from, to)| [from, to]).chain(self.tick)
    }
}

impl Heat {
    /// The column and the row of a cell.
    pub fn place(&self, index: usize) -> (usize, usize) {
        (index % self.xs.len(), index / self.xs.len())
    }

    pub fn cells(&self, index: usize) -> Vec<Cell> {
        let (column, row) = self.place(index);
        vec![
            self.xs[column].into(),
            self.ys[row].into(),
            self.values[index].into(),
            if self.flagged[index] { "missed" } else { "" }.into(),
        ]
    }
}
