//! What is wrong with some sheets, with one message for each cause.

use crate::{Grid, Row, TableError, figure};
use std::collections::HashMap;
use std::fmt;

const MOST_MESSAGES: usize = 20;
const MOST_ROWS_NAMED: usize = 5;

/// Where a row stands in the file.
#[derive(Clone)]
pub struct At {
    sheet: Option<String>,
    line: usize,
}

impl At {
    pub fn of(grid: &Grid, row: &Row) -> Self {
        Self { sheet: grid.sheet.clone(), line: row.line }
    }
}

impl fmt::Display for At {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.sheet {
            Some(name) => write!(f, "sheet \"{name}\", row {}", self.line),
            None => write!(f, "line {}", self.line),
        }
    }
}

#[derive(Default)]
pub struct Faults {
    /// Each with the further lines that have the same fault.
    messages: Vec<(String, Vec<usize>)>,
    by_kind: HashMap<(Option<String>, String, String), usize>,
}

impl Faults {
    pub fn push(&mut self, message: String) {
        if self.messages.last().is_none_or(|last| last.0 != message) {
            self.messages.push((message, Vec::new()));
        }
    }

    /// Causes that differ only in the names and the numbers that they quote are one. `column` may be empty.
    pub fn in_row(&mut self, at: &At, column: &str, cause: &str) {
        let unquoted = cause.split(" Did you mean").next().unwrap_or(cause).split('"').step_by(2).flat_map(str::chars);
        let kind = (at.sheet.clone(), column.into(), unquoted.filter(|letter| letter.is_alphabetic()).collect());
        let place = *self.by_kind.entry(kind).or_insert(self.messages.len());
        match self.messages.get_mut(place) {
            Some((_, lines)) => lines.push(at.line),
            None if column.is_empty() => self.messages.push((format!("{at}: {cause}"), Vec::new())),
            None => self.messages.push((format!("{at}, column \"{column}\": {cause}"), Vec::new())),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.messages.is_empty()
    }

    pub fn into_error(self) -> TableError {
        let more = self.messages.len().checked_sub(MOST_MESSAGES).filter(|&more| more > 0);
        let told = self.messages.into_iter().take(MOST_MESSAGES).map(|(message, lines)| {
            let named: Vec<String> = lines.iter().take(MOST_ROWS_NAMED).map(usize::to_string).collect();
            match lines.len() {
                0 => message,
                1 => format!("{message} Likewise in row {}.", named[0]),
                2..=MOST_ROWS_NAMED => format!("{message} Likewise in rows {}.", named.join(", ")),
                count => format!("{message} Likewise in {} more rows, from {}.", figure(count as f64), named[0]),
            }
        });
        TableError(told.chain(more.map(|more| format!("And {more} more problems."))).collect::<Vec<_>>().join("\n"))
    }
}
