//! Ranges of cells to and from a spreadsheet's clipboard, which is tab-separated text.

use super::{Field, Input, Record, of_table};
use crate::number::Decimal;
use crate::{Edit, Scenario, Table};
use std::ops::Range;

pub fn to_clipboard(scenario: &Scenario, table: Table, rows: &[usize], columns: Range<usize>) -> String {
    let mut writer = csv::WriterBuilder::new().delimiter(b'\t').from_writer(Vec::new());
    for &row in rows {
        let record = Record::new(scenario, Some((table, row)));
        writer
            .write_record(of_table(table)[columns.clone()].iter().map(|field| record.text(field)))
            .expect("memory takes equal rows");
    }
    String::from_utf8(writer.into_inner().expect("memory takes any text")).expect("it was written from text")
}

/// The edits that paste `text` at a selection. `rows` are the table's rows as shown, from the selection's
/// first down; what does not fit in them makes new rows. One cell fills the whole selection.
///
/// One refused cell refuses all, with its place in the pasted range.
pub fn paste(
    scenario: &Scenario,
    table: Table,
    rows: &[usize],
    selected: (usize, Range<usize>),
    text: &str,
) -> Result<Vec<Edit>, String> {
    let (height, columns) = selected;
    let fields = &of_table(table)[columns.start..];
    let mut lines = cells(text);
    let is_heading = |(cell, field): (&String, &Field)| cell.eq_ignore_ascii_case(field.label) || cell == field.key;
    let headed = lines.len() > 1
        && lines[0].iter().zip(fields).all(is_heading)
        && !lines[0].iter().all(|cell| cell == "Product");
    lines.drain(..usize::from(headed));
    if let [[only]] = &lines.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
        lines = vec![vec![only.clone(); columns.len()]; height];
    }
    let numbers = lines
        .iter()
        .flat_map(|line| line.iter().zip(fields))
        .filter(|(_, field)| field.is_numeric() || field.input == Input::Distribution);
    let decimal = numbers.filter_map(|(cell, _)| Decimal::shown_by(cell)).next().unwrap_or(Decimal::Point);

    let (mut trial, mut edits) = (scenario.clone(), Vec::new());
    for (index, line) in lines.iter().enumerate() {
        let place = format!("Pasted row {}", index + 1 + usize::from(headed));
        if line.iter().skip(fields.len()).any(|cell| !cell.is_empty()) {
            return Err(format!("{place} has {} cells, and only {} columns are left.", line.len(), fields.len()));
        }
        let row = rows.get(index).copied().unwrap_or(trial.row_count(table));
        if row == trial.row_count(table) {
            edits.push(Edit::AddRow { table, site: None });
            trial.apply(&edits[edits.len() - 1])?;
        }
        for (cell, field) in line.iter().zip(fields) {
            let refuse = |cause: String| format!("{place}, {}: {cause}", field.label);
            if field.key.starts_with("policy.") && !Record::new(&trial, Some((table, row))).has(field) {
                match cell.as_str() {
                    "" => continue,
                    _ => return Err(refuse("This kind of policy has no such value.".into())),
                }
            }
            let edit = field.edit(Some((table, row)), cell, decimal).map_err(refuse)?;
            trial.apply(&edit).map_err(refuse)?;
            edits.push(edit);
        }
    }
    Ok(edits)
}

fn cells(text: &str) -> Vec<Vec<String>> {
    // The reader skips empty lines, but in a single column they are empty cells.
    let text = text.replace("\r\n", "\n");
    let text = text.strip_suffix('\n').unwrap_or(&text);
    let filled: Vec<&str> = text.split('\n').map(|line| if line.is_empty() { " " } else { line }).collect();
    let filled = filled.join("\n");
    let reader =
        csv::ReaderBuilder::new().delimiter(b'\t').has_headers(false).flexible(true).from_reader(filled.as_bytes());
    reader.into_records().flatten().map(|record| record.iter().map(|cell| cell.trim().to_owned()).collect()).collect()
}
