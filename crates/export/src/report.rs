//! The printable report: the answer, its evidence, and all that it assumed.

use crate::Finding;
use crate::diagram::diagram;
use echelon_files::{Cell, Sheet};
use echelon_model::fields::{self, Field, Record};
use echelon_model::{Scenario, Table};
use echelon_study::format::{exact, number, percent};
use maud::{DOCTYPE, Markup, PreEscaped, html};

/// Longer and wider tables are for the workbook.
const MOST_ROWS: usize = 300;
const MOST_COLUMNS: usize = 15;
const LONGEST_CELL: usize = 60;

pub fn page(finding: &Finding, sheets: &[Sheet], scenario: &Scenario, seed: u64, warning: Option<&str>) -> String {
    let name = if scenario.name.is_empty() { "Untitled" } else { &scenario.name };
    let (headline, basis) = finding.summary(scenario);
    let (settings, bare) = (Record::new(scenario, None), scenario.bare());
    let network = match finding {
        Finding::Locations(found) => found.chosen().network(scenario).ok(),
        _ => None,
    };
    let body = html! {
        header {
            p.note { "Echelon report · seed " (seed) }
            h1 { (name) }
            @if let Some(warning) = warning { p.headline { (warning) } }
            p.headline { (headline) }
            @for sentence in basis { p { (sentence) } }
        }
        @if let Some(diagram) = diagram(network.as_ref().unwrap_or(scenario)) { section { h2 { "Network" } (diagram) } }
        @for sheet in sheets.iter().filter(|sheet| !sheet.rows.is_empty()) {
            section { h2 { (sheet.name) } (table(sheet, sheet.rows.len())) }
        }
        h2.part { "Assumptions" }
        dl {
            @for field in fields::of_settings(scenario).iter().filter(|field| field.key != "name") {
                div { dt { (field.label) } dd { (shown(&settings, field)) " " (field.unit_in(&scenario.currency)) } }
            }
            div { dt { "Seed" } dd { (seed) } }
        }
        @for each in bare.every_table().into_iter().filter(|&table| table != Table::Sales && bare.row_count(table) > 0) {
            section { h3 { (each.title()) } (table(&inputs(scenario, each), scenario.row_count(each))) }
        }
        p.note {
            "± is half the width of a 95% interval. The same scenario and seed give the same figures in Echelon "
            (env!("CARGO_PKG_VERSION")) "."
        }
    };
    document(&format!("{name} · Echelon report"), "", body)
}

/// One file that needs no other. `style` is added to the usual.
pub fn document(title: &str, style: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(include_str!("report.css"))) (style) }
            }
            body { (body) }
        }
    };
    page.into_string()
}

fn shown(record: &Record, field: &Field) -> String {
    let text = Some(record.text(field)).filter(|text| !text.is_empty()).unwrap_or_else(|| record.placeholder(field));
    text.char_indices().nth(LONGEST_CELL).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
}

/// A table of the scenario, without the columns that no row sets.
fn inputs(scenario: &Scenario, table: Table) -> Sheet {
    let records: Vec<Record> =
        (0..scenario.row_count(table).min(MOST_ROWS)).map(|row| Record::new(scenario, Some((table, row)))).collect();
    let matters =
        |field: &&Field| field.key == "lead_time" || records.iter().any(|record| !record.value(field).is_null());
    let fields: Vec<&Field> = fields::of_table(table).iter().filter(matters).collect();
    let heading = |field: &&Field| match field.unit_in(&scenario.currency) {
        unit if unit.is_empty() => field.label.to_owned(),
        unit => format!("{} ({unit})", field.label),
    };
    let row =
        |record: &Record| fields.iter().map(|field| record.has(field).then(|| shown(record, field)).into()).collect();
    Sheet::new("", &fields.iter().map(heading).collect::<Vec<_>>(), records.iter().map(row))
}

/// Each column's heading, whether it has numbers, and its cells as people read them. A margin that is 0
/// throughout is left out, and so is a column with nothing in it.
pub fn shown_as_text(sheet: &Sheet) -> Vec<(&str, bool, Vec<String>)> {
    let cells = |column: usize| sheet.rows.iter().map(move |row| row.get(column).unwrap_or(&Cell::Empty));
    let is_zero = |cell: &Cell| matches!(cell, Cell::Number(0.0) | Cell::Share(0.0) | Cell::Empty);
    let text = |cell: &Cell| match *cell {
        Cell::Text(ref text) => text.clone(),
        // A chosen value has few digits, and must not lose any.
        Cell::Number(value) if value.abs() < 1e3 && (value * 1e4).round() / 1e4 == value => exact(value),
        Cell::Number(value) => number(value),
        Cell::Share(share) => percent(share, 2),
        _ => String::new(),
    };
    let is_blank = |column: usize| !sheet.rows.is_empty() && cells(column).all(|cell| *cell == Cell::Empty);
    let says_nothing =
        |column: usize, heading: &str| is_blank(column) || (heading == "±" && cells(column).all(is_zero));
    let shown = sheet.headings.iter().enumerate().filter(|(column, heading)| !says_nothing(*column, heading));
    let is_numeric = |column: usize| cells(column).any(|cell| matches!(cell, Cell::Number(_) | Cell::Share(_)));
    shown.map(|(column, heading)| (&**heading, is_numeric(column), cells(column).map(text).collect())).collect()
}

fn table(sheet: &Sheet, row_count: usize) -> Markup {
    let columns = shown_as_text(sheet);
    let shown = &columns[..columns.len().min(MOST_COLUMNS)];
    html! {
        table {
            thead { tr { @for (heading, is_numeric, _) in shown { th.number[*is_numeric] { (heading) } } } }
            tbody {
                @for row in 0..sheet.rows.len().min(MOST_ROWS) {
                    tr { @for (_, is_numeric, cells) in shown { td.number[*is_numeric] { (cells[row]) } } }
                }
            }
        }
        @if row_count > MOST_ROWS || columns.len() > MOST_COLUMNS {
            p.note { "This is the start of " (row_count) " rows and " (columns.len()) " columns. A workbook has them all." }
        }
    }
}
