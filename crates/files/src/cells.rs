//! A table packed into blocks of rows, in which a text that repeats is mostly kept once. An export of order lines so
//! takes less room than its file, and growing never copies more than a block.

use crate::grid::check_size;
use crate::{Grid, Row, TableError};
use echelon_model::number::Decimal;
use foldhash::fast::FixedState;
use std::collections::HashSet;
use std::hash::BuildHasher;

const BLOCK_ROWS: usize = 1 << 15;
/// So many texts of a block are remembered while it is filled, each at the place that its hash gives.
const REMEMBERED: usize = 1 << 14;
/// What a table and its reading may take together, which leaves the page within a gigabyte.
const MOST_BYTES: usize = 880_000_000;
/// What reading a history takes for each row, beside its cells.
const BYTES_TO_READ_A_ROW: usize = 64;

#[derive(Debug, Default)]
struct Block {
    text: String,
    /// Where each text begins, and then where the last ends. The first text is the empty one.
    bounds: Vec<u32>,
    /// For each cell, the number of its text.
    cells: Vec<u32>,
    /// For each row, its line and where its cells end.
    rows: Vec<(u32, u32)>,
}

impl Block {
    fn text(&self, number: u32) -> &str {
        &self.text[self.bounds[number as usize] as usize..self.bounds[number as usize + 1] as usize]
    }

    fn bytes(&self) -> usize {
        self.text.len() + 4 * (self.bounds.len() + self.cells.len()) + (8 + BYTES_TO_READ_A_ROW) * self.rows.len()
    }

    fn shrink(&mut self) {
        self.text.shrink_to_fit();
        self.bounds.shrink_to_fit();
        self.cells.shrink_to_fit();
    }
}

#[derive(Debug, Default)]
pub struct Cells {
    blocks: Vec<Block>,
    /// Of the last block.
    remembered: Vec<u32>,
    /// What the blocks before the last take.
    bytes: usize,
    pub delimiter: u8,
    pub sheet: Option<String>,
    pub code_page: Option<String>,
    /// The line and the column of each cell that only repeats a merged one above it.
    pub copies: HashSet<(usize, usize)>,
    /// How a report was turned into these rows.
    pub notes: Vec<String>,
}

/// A row of [`Cells`].
#[derive(Clone, Copy)]
pub struct Line<'a> {
    block: &'a Block,
    row: u32,
}

impl<'a> Line<'a> {
    /// Counted from 1, as an editor would.
    pub fn number(self) -> usize {
        self.block.rows[self.row as usize].0 as usize
    }

    fn texts(self) -> &'a [u32] {
        let (rows, row) = (&self.block.rows, self.row as usize);
        &self.block.cells[row.checked_sub(1).map_or(0, |above| rows[above].1 as usize)..rows[row].1 as usize]
    }

    /// Empty past the row's end.
    pub fn text(&self, column: usize) -> &'a str {
        self.texts().get(column).map_or("", |&number| self.block.text(number))
    }

    pub fn cells(self) -> impl Iterator<Item = &'a str> + Clone {
        self.texts().iter().map(move |&number| self.block.text(number))
    }

    /// Whether it has a text past so many columns.
    pub fn is_wider_than(self, columns: usize) -> bool {
        self.texts().iter().skip(columns).any(|&number| number != 0)
    }

    pub fn to_row(self) -> Row {
        Row { line: self.number(), cells: self.cells().map(String::from).collect() }
    }
}

impl Cells {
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
        if self.blocks.last().is_none_or(|last| last.rows.len() == BLOCK_ROWS) {
            self.bytes += self.blocks.last().map_or(0, Block::bytes);
            self.blocks.last_mut().map(Block::shrink);
            self.blocks.push(Block { bounds: vec![0, 0], ..Block::default() });
            self.remembered = vec![0; REMEMBERED];
        }
        let block = self.blocks.last_mut().expect("one was just added");
        let (count, mut has_text) = (block.cells.len(), false);
        for cell in cells {
            if cell.is_empty() {
                block.cells.push(0);
                continue;
            }
            let known = &mut self.remembered[FixedState::default().hash_one(cell) as usize % REMEMBERED];
            if block.text(*known) != cell {
                *known = block.bounds.len() as u32 - 1;
                block.text.push_str(cell);
                block.bounds.push(block.text.len() as u32);
            }
            block.cells.push(*known);
            has_text = true;
        }
        match has_text {
            true => block.rows.push((line as u32, block.cells.len() as u32)),
            false => block.cells.truncate(count),
        }
        match self.bytes + block.bytes() > MOST_BYTES {
            true => Err(TableError(format!(
                "line {line}: The table is too large to hold from here on. Export fewer columns, or a total for each day."
            ))),
            false => Ok(()),
        }
    }

    pub fn len(&self) -> usize {
        self.blocks.last().map_or(0, |last| (self.blocks.len() - 1) * BLOCK_ROWS + last.rows.len())
    }

    pub fn line(&self, row: usize) -> Line<'_> {
        Line { block: &self.blocks[row / BLOCK_ROWS], row: (row % BLOCK_ROWS) as u32 }
    }

    /// The table that `rewrite` makes of these rows, each with its place. They are freed as it goes.
    pub fn rewritten(
        self,
        mut rewrite: impl FnMut(usize, Line, &mut Self) -> Result<(), TableError>,
    ) -> Result<Self, TableError> {
        let Self { blocks, delimiter, sheet, code_page, copies, notes, .. } = self;
        let mut new = Self { delimiter, sheet, code_page, copies, notes, ..Self::default() };
        for (nth, block) in blocks.into_iter().enumerate() {
            for row in 0..block.rows.len() {
                rewrite(nth * BLOCK_ROWS + row, Line { block: &block, row: row as u32 }, &mut new)?;
            }
        }
        Ok(new)
    }

    pub fn decimal<'a>(&self, cells: impl IntoIterator<Item = &'a str>) -> Option<Decimal> {
        crate::grid::decimal(self.delimiter, cells)
    }

    pub fn to_grid(&self) -> Result<Grid, TableError> {
        check_size(self.len(), self.blocks.iter().map(|block| block.cells.len()).sum()).map_err(TableError)?;
        Ok(self.top(self.len()))
    }

    /// At most so many rows.
    pub fn top(&self, rows: usize) -> Grid {
        let rows = (0..self.len().min(rows)).map(|row| self.line(row).to_row()).collect();
        Grid { code_page: self.code_page.clone(), ..Grid::new(rows, self.delimiter, self.sheet.clone()) }
    }
}
