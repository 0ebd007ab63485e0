//! Text whose cells are set apart by commas, semicolons, bars or tabs.

use crate::TableError;
use crate::cells::Cells;
use crate::sheet::unguarded;
use csv::StringRecord;

/// A row that is longer has a quote that was never closed.
const LONGEST_ROW_BYTES: usize = 16 << 20;

/// Takes a text in pieces, which may end anywhere.
#[derive(Default)]
pub struct Parser {
    pub cells: Cells,
    has_begun: bool,
    /// The last row so far, which the next piece may go on with.
    rest: String,
    /// Before that row.
    lines: usize,
    width: usize,
}

impl Parser {
    pub fn read(&mut self, mut text: String, is_last: bool) -> Result<(), TableError> {
        text.insert_str(0, &self.rest);
        // Its line feed may be in the next piece.
        let held_back = (!is_last && text.ends_with('\r')).then(|| text.pop()).flatten();
        if text.contains('\r') {
            text = text.replace("\r\n", "\n");
            text = if text.contains('\r') { text.replace('\r', "\n") } else { text };
        }
        let declared = text.strip_prefix("sep=").and_then(|rest| rest.bytes().next()).filter(|_| !self.has_begun);
        if !std::mem::replace(&mut self.has_begun, true) {
            self.cells.delimiter = declared.unwrap_or_else(|| likeliest_delimiter(&text));
        }
        let delimiter = self.cells.delimiter;
        let (mut reader, mut record, mut read) = (reader(&text, delimiter), StringRecord::new(), (0, 0));
        // Flexible records of valid UTF-8 in memory cannot fail to read.
        while reader.read_record(&mut record).unwrap_or(false) {
            let (line, start) = record.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
            // A record's position is where the reader started, before any blank lines.
            let end = reader.position().byte() as usize;
            let written = text.get(start..end).unwrap_or_default();
            if !is_last && end == text.len() && written.len() < LONGEST_ROW_BYTES {
                break;
            }
            read = (end, reader.position().line() as usize - 1);
            if declared.is_some() && start == 0 {
                continue;
            }
            let line = self.lines + line + written.len() - written.trim_start_matches('\n').len();
            self.width = self.width.max(record.len());
            if record.as_slice().contains('\n') && has_open_quote(written.trim_matches('\n'), delimiter, self.width) {
                return Err(TableError(format!(
                    "line {line}: A quote opens here and is not closed, so the rows below it would be lost. Close or remove it."
                )));
            }
            self.cells.push(line, record.iter().map(|cell| unguarded(cell.trim())))?;
        }
        self.rest = text.get(read.0..).unwrap_or_default().into();
        self.rest.extend(held_back);
        self.lines += read.1;
        Ok(())
    }
}

fn reader(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// Whether a record of several lines never closes its quote, or closes it only after lines that are whole rows.
fn has_open_quote(written: &str, delimiter: u8, width: usize) -> bool {
    let is_row = |line: &&str| {
        line.bytes().filter(|&byte| byte == delimiter).count() + 1 >= width.max(2)
            && line.contains(|letter: char| letter.is_ascii_digit())
    };
    let (first, rest) = written.split_once('\n').unwrap_or((written, ""));
    let (rows, lines) = (rest.lines().filter(is_row).count(), rest.lines().count());
    let closed = format!("{written}\nend");
    let never_closes = reader(&closed, delimiter).into_records().count() == 1;
    never_closes || (is_row(&first) && width > 2 && 2 * rows > lines)
}

/// The one that gives the most rows of one width. Ties go against the comma, which numbers also use.
fn likeliest_delimiter(text: &str) -> u8 {
    let agreeing_rows = |delimiter: &u8| {
        let records = reader(text, *delimiter).into_records().flatten();
        let filled = records.filter(|record| record.iter().any(|cell| !cell.trim().is_empty()));
        let widths: Vec<usize> = filled.take(50).map(|record| record.len()).filter(|&width| width > 1).collect();
        widths.iter().map(|width| widths.iter().filter(|other| *other == width).count()).max().unwrap_or(0)
    };
    [b',', b'|', b';', b'\t']
        .into_iter()
        .filter(|delimiter| agreeing_rows(delimiter) > 0)
        .max_by_key(agreeing_rows)
        .unwrap_or(b',')
}
