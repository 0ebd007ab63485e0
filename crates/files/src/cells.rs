//! A table packed into one text, so that half a million rows take little more room than their file.

use crate::grid::check_size;
use crate::{Grid, Row, TableError, delimited, markup, text, workbook};
use echelon_model::number::Decimal;
use std::collections::HashSet;

#[derive(Debug, Default)]
pub struct Cells {
    text: String,
    /// Where each cell ends in the text.
    ends: Vec<u32>,
    /// For each row, its line and where its cells end in `ends`.
    rows: Vec<(u32, u32)>,
    pub delimiter: u8,
    pub sheet: Option<String>,
    pub code_page: Option<String>,
    /// The line and the column of each cell that only repeats a merged one above it.
    pub copies: HashSet<(usize, usize)>,
}

/// A row of [`Cells`].
#[derive(Clone, Copy)]
pub struct Line<'a> {
    /// Counted from 1, as an editor would.
    pub number: usize,
    text: &'a str,
    start: u32,
    ends: &'a [u32],
}

impl<'a> Line<'a> {
    /// Empty past the row's end.
    pub fn text(&self, column: usize) -> &'a str {
        let Some(&end) = self.ends.get(column) else { return "" };
        let start = column.checked_sub(1).map_or(self.start, |before| self.ends[before]);
        &self.text[start as usize..end as usize]
    }

    pub fn cells(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.ends.len()).map(move |column| self.text(column))
    }

    pub fn to_row(self) -> Row {
        Row { line: self.number, cells: self.cells().map(String::from).collect() }
    }
}

impl Cells {
    /// Every sheet that a user would see, or the one table of a text.
    pub fn visible(bytes: &[u8], code_page: Option<&str>) -> Result<Vec<Self>, TableError> {
        match workbook::is_workbook(bytes) {
            true => workbook::visible_sheets(bytes)?.iter().map(Self::of_grid).collect(),
            false => Ok(vec![Self::of_text(bytes, code_page)?]),
        }
    }

    pub fn of_text(bytes: &[u8], code_page: Option<&str>) -> Result<Self, TableError> {
        let (text, code_page) = text::decode_as(bytes, code_page)?;
        let cells = if markup::is_markup(&text) { markup::read(&text) } else { delimited::read(text) };
        Ok(Self { code_page, ..cells? })
    }

    pub fn of_grid(grid: &Grid) -> Result<Self, TableError> {
        let mut cells = Self::with_delimiter(grid.delimiter);
        (cells.sheet, cells.code_page, cells.copies) =
            (grid.sheet.clone(), grid.code_page.clone(), grid.copies.clone());
        grid.rows.iter().try_for_each(|row| cells.push(row.line, row.cells.iter().map(String::as_str)))?;
        Ok(cells)
    }

    pub fn with_delimiter(delimiter: u8) -> Self {
        Self { delimiter, ..Self::default() }
    }

    /// A row without any text is passed over.
    pub fn push<'a>(&mut self, line: usize, cells: impl Iterator<Item = &'a str>) -> Result<(), TableError> {
        let (length, count) = (self.text.len(), self.ends.len());
        for cell in cells {
            self.text.push_str(cell);
            self.ends.push(u32::try_from(self.text.len()).map_err(|_| TableError("The table is over 4 GB.".into()))?);
        }
        check_size(self.rows.len(), self.ends.len()).map_err(|cause| TableError(format!("line {line}: {cause}")))?;
        match self.text.len() > length {
            true => self.rows.push((line as u32, self.ends.len() as u32)),
            false => self.ends.truncate(count),
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn line(&self, row: usize) -> Line<'_> {
        let (first, (number, end)) =
            (row.checked_sub(1).map_or(0, |above| self.rows[above].1 as usize), self.rows[row]);
        let start = first.checked_sub(1).map_or(0, |before| self.ends[before]);
        Line { number: number as usize, text: &self.text, start, ends: &self.ends[first..end as usize] }
    }

    pub fn decimal<'a>(&self, cells: impl IntoIterator<Item = &'a str>) -> Option<Decimal> {
        crate::grid::decimal(self.delimiter, cells)
    }

    pub fn to_grid(&self) -> Grid {
        let rows = (0..self.len()).map(|row| self.line(row).to_row()).collect();
        Grid { code_page: self.code_page.clone(), ..Grid::new(rows, self.delimiter, self.sheet.clone()) }
    }
}
