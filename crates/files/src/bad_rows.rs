//! One bad row in many is left out, and said to be. More than a few show that the table is misread.

use crate::{TableError, figure};

/// At most one row in so many may be at fault.
const ROWS_FOR_ONE: usize = 20;

/// The faults of single rows, while a table is read.
#[derive(Default)]
pub struct BadRows {
    count: usize,
    first: Option<TableError>,
}

impl BadRows {
    pub fn add(&mut self, fault: TableError) {
        self.count += 1;
        self.first.get_or_insert(fault);
    }

    /// What was read, or else nothing.
    pub fn unless<T>(&mut self, read: Result<T, TableError>) -> Option<T> {
        read.map_err(|fault| self.add(fault)).ok()
    }

    /// Refuses a table of so many rows with its first fault, or says `what` became of the few.
    pub fn settle(self, rows: usize, what: &str) -> Result<Option<String>, TableError> {
        match self.first {
            Some(first) if ROWS_FOR_ONE * self.count > rows => Err(first),
            first => Ok(first.map(|first| format!("{what}: {}. The first is in {first}", figure(self.count as f64)))),
        }
    }
}
