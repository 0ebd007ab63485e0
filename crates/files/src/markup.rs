//! A table in HTML, or in Excel 2003's XML. Many systems save either under the name of a workbook.

use crate::TableError;
use crate::cells::Cells;
use html5gum::{StartTag, Token, Tokenizer};

/// As in a spreadsheet.
const MOST_COLUMNS: usize = 16_384;

pub fn is_markup(text: &str) -> bool {
    let has = |tag: &[u8]| text.as_bytes().windows(tag.len()).any(|bytes| bytes.eq_ignore_ascii_case(tag));
    text.trim_start().starts_with('<') && (has(b"<table") || has(b":table"))
}

#[derive(Default)]
struct Table {
    rows: Vec<Vec<String>>,
    /// By column, the last row that a cell from above reaches.
    reaches: Vec<usize>,
    /// Of the cell that takes the text.
    column: Option<usize>,
    /// The row and the column of each cell that repeats the one above it.
    copies: Vec<(usize, usize)>,
}

impl Table {
    fn start_row(&mut self) {
        self.end_row();
        self.rows.push(Vec::new());
    }

    fn end_row(&mut self) {
        let row = self.rows.len();
        if let Some(last) = self.reaches.iter().rposition(|&reach| reach >= row && row > 0) {
            self.fill_to(last + 1);
        }
        self.column = None;
    }

    /// With blanks, or with what reaches down from above.
    fn fill_to(&mut self, width: usize) {
        let row = self.rows.len();
        let Some((cells, above)) = self.rows.split_last_mut() else { return };
        for column in cells.len()..width.min(MOST_COLUMNS) {
            let is_reached = self.reaches.get(column).is_some_and(|&reach| reach >= row);
            let copy = above.last().and_then(|cells| cells.get(column)).filter(|_| is_reached);
            self.copies.extend(copy.map(|_| (row, column)));
            cells.push(copy.cloned().unwrap_or_default());
        }
    }

    fn start_cell(&mut self, tag: &StartTag<()>) {
        let number = |name: &str| {
            let value = tag.attributes.get(name.as_bytes())?;
            String::from_utf8_lossy(value).trim().parse::<u16>().ok().map(usize::from)
        };
        let span = |html: &str, xml: &str| number(html).or(number(xml).map(|more| more + 1)).unwrap_or(1).max(1);
        let (row, Some(next)) = (self.rows.len(), self.rows.last().map(Vec::len)) else { return };
        let free = (next..).find(|&column| self.reaches.get(column).is_none_or(|&reach| reach < row)).unwrap_or(next);
        let column = number("ss:index").map_or(free, |index| index.saturating_sub(1).max(free));
        let end = (column + span("colspan", "ss:mergeacross")).min(MOST_COLUMNS);
        self.fill_to(end);
        self.reaches.resize(self.reaches.len().max(end), 0);
        self.reaches
            .iter_mut()
            .take(end)
            .skip(column)
            .for_each(|reach| *reach = row + span("rowspan", "ss:mergedown") - 1);
        self.column = Some(column);
    }

    fn write(&mut self, text: &str) {
        let cell = self.column.and_then(|column| self.rows.last_mut()?.get_mut(column));
        cell.into_iter().for_each(|cell| cell.push_str(text));
    }

    fn size(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }
}

/// The largest table, since the others are a report's title and frame. A line is a row of it.
pub fn read(text: &str) -> Result<Cells, TableError> {
    let (mut open, mut largest, mut size) = (Vec::<Table>::new(), Table::default(), 0);
    let mut close = |mut table: Table| {
        table.end_row();
        if table.size() > largest.size() {
            largest = table;
        }
    };
    for token in Tokenizer::new(text).flatten() {
        let name = |name: &[u8]| name.rsplit(|&byte| byte == b':').next().unwrap_or_default().to_vec();
        match (&token, open.last_mut()) {
            (Token::StartTag(tag), _) if name(&tag.name) == b"table" => open.push(Table::default()),
            (Token::StartTag(tag), Some(table)) => match &name(&tag.name)[..] {
                b"tr" | b"row" => {
                    table.start_row();
                    size += table.rows.iter().nth_back(1).map_or(0, Vec::len);
                    crate::grid::check_size(table.rows.len(), size).map_err(TableError)?;
                }
                b"td" | b"th" | b"cell" => table.start_cell(tag),
                b"br" | b"p" => table.write(" "),
                b"comment" => table.column = None,
                _ => {}
            },
            (Token::EndTag(tag), Some(table)) => match &name(&tag.name)[..] {
                b"table" => open.pop().into_iter().for_each(&mut close),
                b"td" | b"th" | b"cell" => table.column = None,
                _ => {}
            },
            (Token::String(text), Some(table)) => table.write(&String::from_utf8_lossy(text)),
            _ => {}
        }
    }
    open.into_iter().for_each(close);
    let mut cells = Cells::with_delimiter(b'\t');
    for (line, row) in (1..).zip(&largest.rows) {
        let row: Vec<String> = row.iter().map(|cell| cell.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
        cells.push(line, row.iter().map(String::as_str))?;
    }
    cells.copies.extend(largest.copies);
    Ok(cells)
}
