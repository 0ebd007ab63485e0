//! Text whose cells are set apart by commas, semicolons, bars or tabs.

use crate::TableError;
use crate::cells::Cells;
use crate::sheet::unguarded;
use csv::StringRecord;

pub fn read(mut text: String) -> Result<Cells, TableError> {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n");
        text = if text.contains('\r') { text.replace('\r', "\n") } else { text };
    }
    let declared = text.strip_prefix("sep=").and_then(|rest| rest.bytes().next());
    let delimiter = declared.unwrap_or_else(|| likeliest_delimiter(&text));
    let (mut cells, mut reader, mut record) =
        (Cells::with_delimiter(delimiter), reader(&text, delimiter), StringRecord::new());
    let mut width = 0;
    // Flexible records of valid UTF-8 in memory cannot fail to read.
    while reader.read_record(&mut record).unwrap_or(false) {
        let (line, start) = record.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
        if declared.is_some() && start == 0 {
            continue;
        }
        // A record's position is where the reader started, before any blank lines.
        let written = text.get(start..reader.position().byte() as usize).unwrap_or_default();
        let line = line + written.len() - written.trim_start_matches('\n').len();
        width = width.max(record.len());
        if record.as_slice().contains('\n') && has_open_quote(written.trim_matches('\n'), delimiter, width) {
            return Err(TableError(format!(
                "line {line}: A quote opens here and is not closed, so the rows below it would be lost. Close or remove it."
            )));
        }
        cells.push(line, record.iter().map(|cell| unguarded(cell.trim())))?;
    }
    Ok(cells)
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
