//! From a file's bytes to its cells. Text is read piece by piece, so that no more than a piece of it is held at once.

use crate::cells::Cells;
use crate::{TableError, delimited, markup, text, workbook};
use std::io::Read;

const PIECE_BYTES: usize = 4 << 20;

fn unreadable(error: std::io::Error) -> TableError {
    TableError(format!("Cannot read it: {error}."))
}

/// Adds to the bytes, and tells whether the input has ended.
fn read_piece(input: &mut dyn Read, bytes: &mut Vec<u8>) -> Result<bool, TableError> {
    bytes.reserve(PIECE_BYTES);
    Ok(input.take(PIECE_BYTES as u64).read_to_end(bytes).map_err(unreadable)? < PIECE_BYTES)
}

impl Cells {
    /// Every sheet that a user would see, or the one table of a text.
    pub fn visible(input: &mut dyn Read, code_page: Option<&str>) -> Result<Vec<Self>, TableError> {
        let mut bytes = Vec::new();
        input.take(8).read_to_end(&mut bytes).map_err(unreadable)?;
        if !workbook::is_workbook(&bytes) {
            return Ok(vec![Self::of_text(&mut bytes.chain(input), code_page)?]);
        }
        input.read_to_end(&mut bytes).map_err(unreadable)?;
        workbook::visible_sheets(&bytes)?.iter().map(Self::of_grid).collect()
    }

    pub fn of_text(input: &mut dyn Read, code_page: Option<&str>) -> Result<Self, TableError> {
        let (mut bytes, mut parser) = (Vec::new(), delimited::Parser::default());
        let (mut used, mut is_markup, mut whole) = (None::<String>, None, String::new());
        let mut is_last = read_piece(input, &mut bytes)?;
        // A later piece of UTF-16 needs the mark too.
        let mark = [b"\xff\xfe", b"\xfe\xff"].into_iter().find(|mark| bytes.starts_with(*mark));
        let is_wide = mark.is_some() || bytes.iter().take(2).any(|&byte| byte == 0);
        loop {
            // No letter of any encoding goes on past a line's end.
            let line_end = bytes.iter().rposition(|byte| b"\r\n".contains(byte)).filter(|_| !is_last);
            let end = line_end.map_or(bytes.len(), |at| if is_wide { at / 2 * 2 + 2 } else { at + 1 }).min(bytes.len());
            let (piece, page) = text::decode_as(&bytes[..end], code_page.or(used.as_deref()))?;
            used = used.or(page);
            match *is_markup.get_or_insert_with(|| markup::is_markup(&piece)) {
                true => whole += &piece,
                false => parser.read(piece, is_last)?,
            }
            if is_last {
                let mut cells = if is_markup == Some(true) { markup::read(&whole)? } else { parser.cells };
                cells.code_page = used;
                return Ok(cells);
            }
            bytes.splice(..end, mark.into_iter().flatten().copied());
            is_last = read_piece(input, &mut bytes)?;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Notes of two lines make sure that some piece ends within a quoted cell.
    #[test]
    fn a_text_of_many_pieces_loses_no_row_and_no_letter() {
        let (padding, rows) = ("x".repeat(900), 3 * PIECE_BYTES / 1000);
        let row =
            |nth: usize| format!("{nth},\"{padding}\r\nand ñ\",{}\r\n", if nth + 1 < rows { "Tea" } else { "Café" });
        let text: String = (0..rows).map(row).collect();
        let wide: Vec<u8> = "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), &encoding_rs::WINDOWS_1252.encode(&text).0, &wide] {
            let cells = Cells::of_text(&mut &*bytes, Some("windows-1252")).unwrap();
            assert_eq!(cells.len(), rows);
            for (nth, line) in (0..rows).map(|nth| (nth, cells.line(nth))) {
                assert_eq!((line.number(), line.text(0)), (2 * nth + 1, &*nth.to_string()));
                assert!(line.text(1).ends_with("x\nand ñ"));
            }
            assert_eq!(cells.line(rows - 1).text(2), "Café");
        }
    }
}
