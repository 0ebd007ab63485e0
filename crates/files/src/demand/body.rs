//! Which row has the headings, and what the values under each are like.

use super::{date, is_blank};
use crate::cells::{Cells, Line};
use crate::grid::cell_error;
use crate::heading::Heading;
use crate::{TableError, find_column, is_total};
use echelon_model::number::{self, Decimal};
use std::collections::HashSet;

/// Headings are looked for this far down.
const TOP_ROWS: usize = 50;
/// Columns are judged by so many rows, or by fewer where that would be more cells than these.
const SAMPLED_ROWS: usize = 500;
const SAMPLED_CELLS: usize = 40_000;

/// A table under its headings.
pub struct Body<'a> {
    pub cells: &'a Cells,
    pub header_line: usize,
    /// As the file has them.
    pub written: Vec<String>,
    /// Each different, and none empty.
    pub headings: Vec<String>,
    pub columns: Vec<Column<'a>>,
    /// Of `cells`.
    pub first_row: usize,
}

/// A column's heading and a sample of its values.
pub struct Column<'a> {
    pub heading: Heading,
    /// Without blanks and errors.
    pub sample: Vec<&'a str>,
    pub distinct: usize,
    pub is_numeric: bool,
    pub is_dated: bool,
    /// Whether it has anything, if only errors.
    pub is_filled: bool,
    /// The share of the sampled rows that have a value.
    pub filled_share: f64,
}

impl Column<'_> {
    pub fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        2 * self.sample.iter().filter(|text| test(text)).count() > self.sample.len()
    }

    pub fn is_within(&self, range: std::ops::RangeInclusive<f64>) -> bool {
        self.mostly(|text| value(text).is_some_and(|number| number.fract() == 0.0 && range.contains(&number)))
    }

    pub fn is_whole(&self) -> bool {
        self.is_numeric && self.sample.iter().filter_map(|text| value(text)).all(|number| number.fract() == 0.0)
    }

    pub fn is_text(&self) -> bool {
        !self.sample.is_empty() && !self.is_numeric && !self.is_dated
    }
}

/// Accounts write a negative as `(8)`, and SAP as `8-`.
pub fn unsigned(text: &str) -> (f64, &str) {
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    bracketed.or(text.strip_suffix('-')).map_or((1.0, text), |rest| (-1.0, rest))
}

pub fn value(text: &str) -> Option<f64> {
    let (sign, text) = unsigned(text);
    number::parse(text, Decimal::Point).ok().map(|number| sign * number::without_residue(number))
}

pub fn is_number(text: &str) -> bool {
    value(text).is_some()
}

fn is_date(text: &str) -> bool {
    date::read(text, false).or_else(|| date::read(text, true)).is_some()
}

pub fn is_figure(text: &str) -> bool {
    is_number(text) || is_date(text)
}

/// Yes or no, in the words of any of the languages.
pub fn flag(text: &str) -> Option<bool> {
    let is_among = |words: &str| words.split(' ').any(|word| text.eq_ignore_ascii_case(word));
    match () {
        () if is_among("1 true yes y x wahr ja vrai oui verdadero si sí sim vero waar") => Some(true),
        () if is_among("0 false no n falsch nein faux non falso nao não onwaar nee") => Some(false),
        () => None,
    }
}

impl<'a> Body<'a> {
    /// The headings are the first row about as wide as any that has figures under it.
    pub fn of(cells: &'a Cells) -> Result<Self, TableError> {
        let top: Vec<Line> = (0..cells.len().min(TOP_ROWS)).map(|row| cells.line(row)).collect();
        let filled = |row: &Line| row.cells().filter(|cell| !cell.is_empty()).count();
        let widest = top.iter().map(filled).max().unwrap_or(0);
        let has_figures = |row: &Line| row.cells().any(|cell| is_figure(cell) || flag(cell).is_some());
        let is_wide = |row: &Line| 2 * filled(row) > widest || (filled(row) + 1 == widest && row.text(0).is_empty());
        let has_figures_under = |at: usize| top[at + 1..].iter().take(5).any(has_figures);
        let at = (0..top.len()).find(|&at| is_wide(&top[at]) && has_figures_under(at)).ok_or_else(|| {
            TableError("No table of demand was found. It needs a row of headings with numbers under it.".into())
        })?;
        let under_years =
            (at.max(1)..top.len().min(at + 2)).find_map(|at| Some((at, with_years(top[at - 1], top[at])?)));
        let (header_line, (written, first_row)) = match under_years {
            Some((at, written)) => (top[at].number(), (written, at + 1)),
            None => (top[at].number(), headings_from(&top, at)),
        };
        let mut seen = HashSet::new();
        let name = |(column, text): (usize, &String)| match text.is_empty() {
            true => format!("Column {}", column + 1),
            false if seen.insert(text.clone()) => text.clone(),
            false => format!("{text} (column {})", column + 1),
        };
        let headings = written.iter().enumerate().map(name).collect();
        let mut body = Self { cells, header_line, written, headings, columns: Vec::new(), first_row };
        body.columns = body.sampled_columns();
        Ok(body)
    }

    pub fn len(&self) -> usize {
        self.cells.len() - self.first_row
    }

    /// Without the headings where a report repeats them on each page.
    pub fn rows(&self) -> impl Iterator<Item = Line<'a>> {
        (self.first_row..self.cells.len()).map(|row| self.cells.line(row)).filter(|row| !self.is_repeat(row))
    }

    fn is_repeat(&self, row: &Line) -> bool {
        self.written.len() > 1 && self.written.iter().enumerate().all(|(column, text)| row.text(column) == text)
    }

    pub fn column(&self, name: &str) -> Result<usize, TableError> {
        find_column(&self.headings, name)
    }

    /// Half from the top and half from all over, so that no rhythm of the rows can hide a value.
    fn sampled_columns(&self) -> Vec<Column<'a>> {
        let half = (SAMPLED_CELLS / self.headings.len().max(1)).clamp(20, SAMPLED_ROWS) / 2;
        let spread = (half..self.len())
            .step_by(self.len() / half + 1 - usize::from(self.len() <= 2 * half && self.len() >= half));
        let rows = (0..half.min(self.len())).chain(spread).map(|row| self.cells.line(self.first_row + row));
        let rows: Vec<Line> = rows.filter(|row| !is_total(row.text(0)) && !self.is_repeat(row)).collect();
        let column = |(column, text): (usize, &String)| {
            let filled = rows.iter().map(|row| row.text(column)).filter(|text| !is_blank(text));
            let sample: Vec<&str> = filled.clone().filter(|text| cell_error(text).is_none()).collect();
            let distinct = sample.iter().collect::<HashSet<_>>().len();
            let is_filled = filled.count() > 0;
            let (heading, filled_share) = (Heading::new(text), sample.len() as f64 / rows.len().max(1) as f64);
            let mut column =
                Column { heading, sample, distinct, is_numeric: false, is_dated: false, is_filled, filled_share };
            column.is_numeric = column.mostly(is_number);
            column.is_dated = column.mostly(is_date);
            column
        };
        self.written.iter().enumerate().map(column).collect()
    }
}

/// The headings, empty if the first row is data already, and the first row under them.
fn headings_from(top: &[Line], at: usize) -> (Vec<String>, usize) {
    let mut written: Vec<String> = top[at].cells().map(String::from).collect();
    let has_dated_text = |row: &Line| {
        row.cells().any(|cell| date::read(cell, false).is_some_and(|date| !date.is_weak && date.may_have_year()))
    };
    let is_like_next = written.iter().zip(top[at + 1].cells()).all(|(own, next)| {
        is_blank(own) || is_blank(next) || (is_number(own), is_date(own)) == (is_number(next), is_date(next))
    });
    let is_data = written.iter().all(|cell| is_blank(cell) || is_figure(cell))
        || (is_like_next && has_dated_text(&top[at]) && written.iter().any(|cell| is_number(cell)));
    if is_data && super::periods::runs(&written).is_empty() {
        return (vec![String::new(); written.len()], at);
    }
    // A second row without figures gives units, or finishes the headings that the first left empty or repeated.
    let (second, third) = (top[at + 1], top.get(at + 2));
    let heads_numbers = |(column, text): (usize, &str)| {
        !text.is_empty() && cell_error(text).is_none() && third.is_some_and(|row| is_number(row.text(column)))
    };
    let is_second = !second.cells().any(is_figure)
        && (second.text(0).is_empty() || !second.cells().all(is_blank))
        && second.cells().enumerate().any(heads_numbers)
        && (second.text(0).is_empty()
            || second.cells().enumerate().any(|cell| heads_numbers(cell) && !is_blank(cell.1)));
    if !is_second {
        return (written, at + 1);
    }
    let is_open = |text: &String| text.is_empty() || written.iter().filter(|other| *other == text).count() > 1;
    if written.iter().zip(second.cells()).any(|(above, below)| is_open(above) && !is_blank(below)) {
        written
            .iter_mut()
            .zip(second.cells())
            .filter(|(_, below)| !is_blank(below))
            .for_each(|(own, below)| *own = below.into());
    }
    (written, at + 2)
}

/// Months, quarters or weeks under a row of years, each of which holds until the next.
fn with_years(years: Line, within: Line) -> Option<Vec<String>> {
    let is_year = |text: &str| text.len() == 4 && date::year(text).is_some();
    let is_within = |text: &str| {
        date::read(text, false).is_some_and(|date| !date.may_have_year())
            || (!is_number(text) && date::read(&format!("{text} 2000"), false).is_some())
    };
    let (mut year, mut dated) = ("", 0);
    let join = |(column, text): (usize, &str)| {
        let above = years.text(column);
        year = if above.is_empty() { year } else { Some(above).filter(|text| is_year(text)).unwrap_or("") };
        match () {
            () if !year.is_empty() && is_within(text) => {
                dated += 1;
                format!("{text} {year}")
            }
            () if text.is_empty() && !is_year(above) => above.into(),
            () => text.into(),
        }
    };
    let written = within.cells().enumerate().map(join).collect();
    (dated >= 3).then_some(written)
}
