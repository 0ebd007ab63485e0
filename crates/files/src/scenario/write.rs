//! A scenario as sheets.

use super::columns::{self, heading, is_limit};
use super::{HELP, LISTS, SETTINGS};
use crate::{Cell, Sheet, TableError, to_workbook};
use echelon_model::fields::{self, Field, Input, Record};
use echelon_model::number::{self, Decimal};
use echelon_model::{Distribution, Kind, Scenario, Table, examples};
use serde_json::Value;

/// A list of values whose text is longer than this gets a column of its own.
const LONGEST_IN_A_CELL: usize = 2000;

type Lists = Vec<Vec<f64>>;

/// A sheet to a table. [`open_scenario`](crate::open_scenario) reads it back without loss.
pub fn scenario_to_workbook(scenario: &Scenario) -> Result<Vec<u8>, TableError> {
    let (mut sheets, mut lists) = (vec![settings(scenario)], Lists::new());
    let is_wanted = |table: &Table| scenario.tables().contains(table) || scenario.row_count(*table) > 0;
    sheets.extend(
        scenario
            .every_table()
            .into_iter()
            .filter(is_wanted)
            .map(|table| table_sheet(scenario, table, Some(&mut lists))),
    );
    if let Some(longest) = lists.iter().map(Vec::len).max() {
        let names: Vec<String> = (1..=lists.len()).map(list_name).collect();
        let row = |index: usize| lists.iter().map(|list| list.get(index).copied().into()).collect();
        sheets.push(Sheet::new(LISTS, &names, (0..longest).map(row)));
    }
    sheets.push(help(scenario));
    to_workbook(&sheets)
}

/// A workbook with a small working network to write over.
pub fn template() -> Vec<u8> {
    let scenario = Scenario::from_json(examples::TEMPLATE).expect("a test reads the template");
    scenario_to_workbook(&scenario).expect("it is small")
}

/// One table, under the headings that its sheet has in a workbook.
pub fn table_to_csv(scenario: &Scenario, table: Table) -> Vec<u8> {
    table_sheet(scenario, table, None).to_csv_file()
}

fn list_name(number: usize) -> String {
    format!("List {number}")
}

fn settings(scenario: &Scenario) -> Sheet {
    let record = Record::new(scenario, None);
    let kind = if scenario.kind == Kind::Production { "production" } else { "network" };
    let mut rows = vec![
        vec!["format".into(), f64::from(scenario.format).into(), "Leave this as it is.".into()],
        vec!["kind".into(), kind.into(), "Decides which sheets are read.".into()],
    ];
    let row = |field: &Field| vec![heading(field).into(), cell(&record, field, None), meaning(scenario, field).into()];
    rows.extend(fields::of_settings(scenario).iter().map(row));
    Sheet::new(SETTINGS, &["setting", "value", "meaning"], rows)
}

fn table_sheet(scenario: &Scenario, table: Table, mut lists: Option<&mut Lists>) -> Sheet {
    let records: Vec<Record> =
        (0..scenario.row_count(table)).map(|row| Record::new(scenario, Some((table, row)))).collect();
    let mut fields = columns::of_table(table);
    fields.retain(|field| !is_limit(field) || records.iter().any(|record| cell(record, field, None) != Cell::Empty));
    let rows =
        records.iter().map(|record| fields.iter().map(|field| cell(record, field, lists.as_deref_mut())).collect());
    let mut sheet = Sheet::new(&table.title(), &fields.iter().map(|field| heading(field)).collect::<Vec<_>>(), rows);
    sheet.hints = fields.iter().map(|field| (meaning(scenario, field), choices(field))).collect();
    sheet
}

fn cell(record: &Record, field: &Field, lists: Option<&mut Lists>) -> Cell {
    match (field.input, record.value(field)) {
        // Or a rule that says nothing would be an empty row.
        (_, Value::Null) if field.key == "excluded" => "false".into(),
        // A limit that sets nothing is still a limit.
        (_, Value::Null)
            if field.key.strip_suffix(".locked").is_some_and(|limit| *record.at(limit) == serde_json::json!({})) =>
        {
            "false".into()
        }
        (_, Value::Null) => Cell::Empty,
        (Input::Numbers, values) if *values == serde_json::json!([]) => "[]".into(),
        // In brackets, so that no spreadsheet takes it for a number or a date.
        (Input::Numbers, _) => format!("[{}]", record.text(field)).into(),
        (Input::Json, Value::String(text)) if record.text(field) == *text && quoted_if_need_be(text) == *text => {
            text.as_str().into()
        }
        (Input::Weekdays, _) => record.text(field).into(),
        (Input::Json, value) if !value.is_number() => escaped(value).into(),
        (_, Value::String(text)) => quoted_if_need_be(text).into(),
        (_, Value::Bool(flag)) => flag.to_string().into(),
        (Input::Percent, value) => share(value.as_f64().unwrap_or(0.0)),
        (_, Value::Number(value)) => value.as_f64().into(),
        (_, value) => {
            let drawn: Distribution = serde_json::from_value(value.clone()).expect("it was written from one");
            let ((shape, values), text) = (drawn.parts(), drawn.to_string());
            let Some(lists) = lists.filter(|_| text.len() > LONGEST_IN_A_CELL) else { return text.into() };
            lists.push(values);
            format!("{}({})", shape.key, list_name(lists.len())).into()
        }
    }
}

/// A bare number above 1 would be read as percent.
fn share(value: f64) -> Cell {
    let in_percent = format!("{}%", value * 100.0);
    match value {
        ..=1.0 => Cell::Share(value),
        _ if number::parse(&in_percent, Decimal::Point) == Ok(value) && !number::is_ambiguous(&in_percent) => {
            in_percent.into()
        }
        _ => format!("{value}{}e2%", if value.fract() == 0.0 { "" } else { "000" }).into(),
    }
}

/// Text that a cell would not give back as it is goes in quotes, as JSON writes it.
fn quoted_if_need_be(text: &str) -> String {
    let is_plain = !text.is_empty()
        && text == text.trim()
        && !text.starts_with('"')
        && !text.contains(is_odd)
        && !text.contains("_x")
        && crate::grid::cell_error(text).is_none();
    if is_plain { text.into() } else { escaped(&text.into()) }
}

fn is_odd(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// As JSON that a cell keeps. Excel would read _x0041_ as an A.
fn escaped(value: &Value) -> String {
    let escape = |letter: char| if is_odd(letter) { format!("\\u{:04x}", u32::from(letter)) } else { letter.into() };
    value.to_string().replace("_x", "\\u005fx").chars().map(escape).collect()
}

fn choices(field: &Field) -> Vec<String> {
    let Input::Choice(choices) = field.input else { return Vec::new() };
    choices.iter().map(|choice| choice.0.into()).collect()
}

fn meaning(scenario: &Scenario, field: &Field) -> String {
    let unit =
        Some(field.unit_in(&scenario.currency)).filter(|unit| !unit.is_empty()).map(|unit| format!(", in {unit}"));
    let form = match (field.input, choices(field)) {
        (Input::Choice(_), choices) => format!(" One of {}.", choices.join(", ")),
        (Input::Distribution, _) => " A number, or like normal(5, 1), poisson(6) or sample(3, 4, 4).".into(),
        _ => String::new(),
    };
    let default = Some(field.default)
        .filter(|default| !default.is_empty())
        .map(|default| format!(" Empty means {}.", default.to_lowercase()));
    format!("{}{}. {}{form}{}", field.label, unit.unwrap_or_default(), field.help, default.unwrap_or_default())
}

fn help(scenario: &Scenario) -> Sheet {
    let of_table = |&table: &Table| {
        let row =
            move |field: &Field| vec![table.title().into(), heading(field).into(), meaning(scenario, field).into()];
        columns::of_table(table).into_iter().map(row)
    };
    Sheet::new(HELP, &["sheet", "column", "meaning"], scenario.every_table().iter().flat_map(of_table))
}
