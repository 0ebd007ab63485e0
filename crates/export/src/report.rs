//! The printable report: the answer, its evidence, and all that it assumed.

use crate::Finding;
use crate::diagram::diagram;
use echelon_files::{Cell, Sheet};
use echelon_model::fields::{self, Field, Record};
use echelon_model::{Scenario, Table};
use echelon_study::format::{exact, money, number, percent};
use maud::{DOCTYPE, Markup, PreEscaped, html};

/// Longer and wider tables are for the workbook.
const MOST_ROWS: usize = 300;
const MOST_COLUMNS: usize = 15;
const LONGEST_CELL: usize = 60;

pub fn page(finding: &Finding, sheets: &[Sheet], scenario: &Scenario, seed: u64) -> String {
    let name = if scenario.name.is_empty() { "Untitled" } else { &scenario.name };
    let (headline, basis) = summary(finding, scenario);
    let settings = Record::new(scenario, None);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (name) " · Echelon report" }
                style { (PreEscaped(include_str!("report.css"))) }
            }
            body {
                header {
                    p.note { "Echelon report · seed " (seed) }
                    h1 { (name) }
                    p.headline { (headline) }
                    @for sentence in basis { p { (sentence) } }
                }
                @if let Some(diagram) = diagram(scenario) { section { h2 { "Network" } (diagram) } }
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
                @for &each in scenario.tables().iter().filter(|&&table| scenario.row_count(table) > 0) {
                    section { h3 { (each.title()) } (table(&inputs(scenario, each), scenario.row_count(each))) }
                }
                p.note {
                    "± is half the width of a 95% interval. The same scenario and seed give the same figures in Echelon "
                    (env!("CARGO_PKG_VERSION")) "."
                }
            }
        }
    };
    page.into_string()
}

fn summary(finding: &Finding, scenario: &Scenario) -> (String, Vec<String>) {
    let money = |amount: f64| money(amount, &scenario.currency);
    match finding {
        Finding::Simulation(report) => {
            let filled = percent(report.service.fill_rate.mean, 1);
            let basis = format!(
                "Runs simulated: {}, of {} days.",
                number(report.replications.into()),
                number(scenario.days.into())
            );
            let warnings = report.warnings.iter().map(|warning| warning.cause.clone());
            let headline = format!(
                "The current policies cost {} and fill {filled} of units from stock",
                money(report.cost.total.mean)
            );
            (headline, [basis].into_iter().chain(warnings).collect())
        }
        Finding::Recommendation(found) => {
            let mut basis = found.explanation(scenario);
            basis[0] += &format!(" Method: {}, at {} effort.", found.method.label().to_lowercase(), found.effort.key());
            basis.extend(found.cautions.iter().map(|caution| format!("Caution: {}", caution.message)));
            (found.headline(scenario), basis)
        }
        Finding::Curve(tradeoff) => {
            let knee = &tradeoff.front[tradeoff.knee];
            let headline = format!(
                "More service turns dear after {}, at {}",
                percent(knee.service.mean, 1),
                money(knee.value().mean)
            );
            (headline, vec!["Each point was simulated again on random numbers that the search never saw.".into()])
        }
        Finding::Plan(point) => {
            let filled = percent(point.service.mean, 1);
            (format!("The plan earns {} and fills {filled} of regular orders", money(point.value().mean)), Vec::new())
        }
    }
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
        |field: &&Field| field.key == "lead_time" || records.iter().any(|record| !record.text(field).is_empty());
    let fields: Vec<&Field> = fields::of_table(table).iter().filter(matters).collect();
    let heading = |field: &&Field| match field.unit_in(&scenario.currency) {
        unit if unit.is_empty() => field.label.to_owned(),
        unit => format!("{} ({unit})", field.label),
    };
    let row =
        |record: &Record| fields.iter().map(|field| record.has(field).then(|| shown(record, field)).into()).collect();
    Sheet::new("", &fields.iter().map(heading).collect::<Vec<_>>(), records.iter().map(row))
}

fn table(sheet: &Sheet, row_count: usize) -> Markup {
    let cells = |column: usize| sheet.rows.iter().filter_map(move |row| row.get(column));
    let is_zero = |cell: &Cell| matches!(cell, Cell::Number(0.0) | Cell::Share(0.0) | Cell::Empty);
    let columns: Vec<usize> = (0..sheet.headings.len())
        .filter(|&column| sheet.headings[column] != "±" || !cells(column).all(is_zero))
        .collect();
    let shown = &columns[..columns.len().min(MOST_COLUMNS)];
    let is_numeric = |column: usize| cells(column).any(|cell| matches!(cell, Cell::Number(_) | Cell::Share(_)));
    let numeric: Vec<bool> = shown.iter().map(|&column| is_numeric(column)).collect();
    let text = |cell: Option<&Cell>| match cell {
        Some(Cell::Text(text)) => text.clone(),
        // A chosen value has few digits, and must not lose any.
        Some(&Cell::Number(value)) if value.abs() < 1e3 && (value * 100.0).round() / 100.0 == value => exact(value),
        Some(&Cell::Number(value)) => number(value),
        Some(&Cell::Share(share)) => percent(share, 2),
        _ => String::new(),
    };
    html! {
        table {
            thead { tr { @for (&column, &numeric) in shown.iter().zip(&numeric) { th.number[numeric] { (sheet.headings[column]) } } } }
            tbody {
                @for row in sheet.rows.iter().take(MOST_ROWS) {
                    tr { @for (&column, &numeric) in shown.iter().zip(&numeric) { td.number[numeric] { (text(row.get(column))) } } }
                }
            }
        }
        @if row_count > MOST_ROWS || columns.len() > MOST_COLUMNS {
            p.note { "This is the start of " (row_count) " rows and " (columns.len()) " columns. A workbook has them all." }
        }
    }
}
