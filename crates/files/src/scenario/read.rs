//! Sheets as a scenario. Each row becomes its JSON, and the model's reader does the rest.

use super::columns::{self, heading};
use super::sites::{self, SiteList};
use super::{HELP, LISTS, Opened, SETTINGS};
use crate::{Grid, Row, TableError, fold, is_total};
use echelon_model::fields::{self, Field, Input};
use echelon_model::number::Decimal;
use echelon_model::{FORMAT, MAX_ROWS, Problem, Scenario, Table, nearest};
use serde_json::{Value, json};
use std::collections::{HashMap, HashSet};

const MOST_FAULTS: usize = 20;
/// Headings are looked for this far down, under any titles.
pub const TOP_ROWS: usize = 20;

#[derive(Default)]
struct Reading<'a> {
    lists: Option<&'a Grid>,
    /// By table, where each of its rows stands in the file.
    places: HashMap<Table, Vec<String>>,
    faults: Vec<String>,
    notes: Vec<String>,
    cities: Vec<(String, String)>,
    /// From a list of sites: each source, and the site that it supplies.
    supplies: Vec<(String, String)>,
}

fn is_named(sheet: &Grid, name: &str) -> bool {
    sheet.sheet.as_deref().is_some_and(|own| fold(own) == fold(name))
}

/// Whether they are named as those of a whole scenario are.
pub fn are_tables(sheets: &[Grid]) -> bool {
    sheets.iter().any(|sheet| [SETTINGS, Table::Sites.key()].iter().any(|name| is_named(sheet, name)))
}

/// A new network with the sites of one of the sheets.
fn from_sites(sheets: &[Grid], sites: &Grid) -> Result<Opened, TableError> {
    let (_, mut opened) = grid_into(&Scenario::blank(), Some(Table::Sites), sites)?;
    opened.notes.extend(unread(sheets.iter().filter(|sheet| !std::ptr::eq(*sheet, sites))));
    Ok(opened)
}

fn unread<'a>(sheets: impl Iterator<Item = &'a Grid>) -> impl Iterator<Item = String> {
    let names = sheets.filter(|sheet| !sheet.rows.is_empty()).filter_map(|sheet| sheet.sheet.as_deref());
    names.map(|name| format!("The sheet \"{name}\" is no table of a scenario, and was not read."))
}

/// People keep sheets of their own under these two names, so each is a table only if it has our headings.
fn is_namesake(sheet: &Grid) -> bool {
    let marks = [
        (Table::Sales, &["site", "product", "history"][..]),
        (Table::OpenOrders, &["site", "product", "quantity", "arrives"]),
    ];
    marks.into_iter().any(|(table, keys)| {
        let fields = columns::of_table(table);
        let has = |row: &Row, key: &str| {
            row.cells.iter().any(|cell| columns::find(&fields, cell).is_some_and(|field| field.key == key))
        };
        is_named(sheet, table.key())
            && !sheet.rows.iter().take(TOP_ROWS).any(|row| keys.iter().all(|key| has(row, key)))
    })
}

pub fn from_sheets(sheets: &[Grid]) -> Result<Opened, TableError> {
    let named = |name: &str| sheets.iter().find(|sheet| is_named(sheet, name) && !is_namesake(sheet));
    let others = Scenario::blank().every_table().into_iter().filter(|&table| table != Table::Sites);
    if others.map(Table::key).chain([SETTINGS]).all(|name| named(name).is_none())
        && let Some(sites) =
            named(Table::Sites.key()).or_else(|| sheets.iter().find(|sheet| SiteList::of(sheet, TOP_ROWS).is_some()))
    {
        return from_sites(sheets, sites);
    }
    let mut reading = Reading { lists: named(LISTS), ..Reading::default() };
    let mut json = match named(SETTINGS) {
        Some(sheet) => reading.settings(sheet)?,
        None => {
            reading.notes.push("There is no Settings sheet, so 365 days are simulated.".into());
            json!({"format": FORMAT, "days": 365})
        }
    };
    let tables = blank_of(&json).every_table();
    if !tables.iter().any(|table| named(table.key()).is_some()) {
        let names: Vec<String> = tables.iter().take(6).map(|table| table.title()).collect();
        return Err(TableError(format!("No sheet is named after a table of a scenario: {}.", names.join(", "))));
    }
    for (table, sheet) in tables.iter().filter_map(|&table| Some((table, named(table.key())?))) {
        json[table.key()] = reading.table(table, sheet);
    }
    let known: Vec<&str> = tables.iter().map(|table| table.key()).chain([SETTINGS, LISTS, HELP]).collect();
    reading.notes.extend(unread(
        sheets.iter().filter(|sheet| is_namesake(sheet) || !known.iter().any(|name| is_named(sheet, name))),
    ));
    reading.finish(json)
}

/// `scenario` with one table replaced by a file's. Without a `table`, it is the one whose headings the file has.
pub fn read_table_into(scenario: &Scenario, table: Option<Table>, bytes: &[u8]) -> Result<(Table, Opened), TableError> {
    grid_into(scenario, table, &Grid::read(bytes)?)
}

pub fn grid_into(scenario: &Scenario, table: Option<Table>, grid: &Grid) -> Result<(Table, Opened), TableError> {
    let fit = |table: &Table| header(*table, grid).map_or(0, |(_, known)| known);
    let guess = || scenario.every_table().into_iter().rev().max_by_key(fit).filter(|table| fit(table) >= 2);
    let is_list =
        scenario.tables().contains(&Table::Sites) && SiteList::of(grid, TOP_ROWS).is_some_and(|list| list.is_certain());
    let table = table.or(is_list.then_some(Table::Sites)).or_else(guess).ok_or(TableError(
        "Its headings are not those of any table of the scenario. Export a table to see them.".into(),
    ))?;
    let (mut reading, mut json) = (Reading::default(), scenario.to_value());
    json[table.key()] = reading.table(table, grid);
    Ok((table, reading.finish(json)?))
}

fn blank_of(json: &Value) -> Scenario {
    if json["kind"] == "production" { Scenario::blank_plant() } else { Scenario::blank() }
}

/// The first of the top rows that has the most known headings, and how many.
fn header(table: Table, grid: &Grid) -> Option<(usize, usize)> {
    let fields = columns::of_table(table);
    let known = |row: &Row| {
        let mut keys: Vec<&str> = row.cells.iter().filter_map(|cell| Some(columns::find(&fields, cell)?.key)).collect();
        keys.dedup();
        keys.len()
    };
    grid.rows
        .iter()
        .take(TOP_ROWS)
        .map(known)
        .enumerate()
        .rev()
        .max_by_key(|&(_, known)| known)
        .filter(|&(_, known)| known > 0)
}

fn place(grid: &Grid, row: &Row) -> String {
    grid.sheet.as_ref().map_or(format!("line {}", row.line), |name| format!("sheet \"{name}\", row {}", row.line))
}

/// Leaves out a value that is `Null`.
fn put(json: &mut Value, key: &str, value: Value) {
    if !value.is_null() {
        *key.split('.').fold(json, |json, key| &mut json[key]) = value;
    }
}

impl Reading<'_> {
    fn finish(mut self, json: Value) -> Result<Opened, TableError> {
        if self.faults.is_empty() {
            match Scenario::from_value(json) {
                Ok(mut scenario) => {
                    self.notes.extend(sites::add_lanes(&mut scenario, &self.supplies));
                    let placed: HashSet<&str> =
                        scenario.sites.iter().filter(|site| site.position().is_some()).map(|site| &*site.id).collect();
                    self.cities.retain(|(site, _)| !placed.contains(&**site));
                    return Ok(Opened { scenario, notes: self.notes, cities: self.cities });
                }
                Err(problems) => self.faults = problems.0.iter().map(|problem| self.describe(problem)).collect(),
            }
        }
        if self.faults.len() > MOST_FAULTS {
            let more = self.faults.split_off(MOST_FAULTS).len();
            self.faults.push(format!("And {more} more faults."));
        }
        Err(TableError(self.faults.join("\n")))
    }

    fn describe(&self, problem: &Problem) -> String {
        let at = problem.place.row.and_then(|(table, row)| self.places.get(&table)?.get(row));
        let missing = problem.cause.strip_suffix("\" is missing.").and_then(|cause| cause.rsplit('"').next());
        match (at, missing, problem.place.field.rsplit('.').next()) {
            (Some(at), Some(column), _) => format!("{at}, column \"{column}\": A value is needed."),
            (Some(at), _, Some(column)) if problem.cause.ends_with("known key.") => {
                format!("{at}, column \"{column}\": This kind of policy has no such value. Leave the cell empty.")
            }
            (Some(at), _, Some(column)) => format!("{at}, column \"{column}\": {} {}", problem.cause, problem.remedy),
            _ => problem.to_string(),
        }
    }

    fn settings(&mut self, grid: &Grid) -> Result<Value, TableError> {
        let value_of = |key: &str| grid.rows.iter().find(|row| fold(row.text(0)) == key).map(|row| row.text(1));
        let format =
            value_of("format").map_or(FORMAT.into(), |text| text.parse::<u64>().map_or(text.into(), Value::from));
        let mut json = json!({"format": format});
        // The rest of a newer format could only mislead.
        Scenario::from_value(json.clone()).map_err(|problems| TableError(problems.to_string()))?;
        put(&mut json, "kind", value_of("kind").filter(|kind| !kind.is_empty()).map(str::to_lowercase).into());
        let fields: Vec<&Field> = fields::of_settings(&blank_of(&json)).iter().collect();
        let is_numeric = |row: &&Row| columns::find(&fields, row.text(0)).is_some_and(Field::is_numeric);
        let decimal = grid.decimal(grid.rows.iter().filter(is_numeric).map(|row| row.text(1)));
        for row in &grid.rows {
            let (name, at) = (row.text(0), place(grid, row));
            match columns::find(&fields, name).map(|field| (field, self.value(field, row, 1, decimal))) {
                Some((field, Ok(value))) => put(&mut json, field.key, value),
                Some((_, Err(cause))) => self.faults.push(format!("{at}, \"{name}\": {cause}")),
                None if row.text(1).is_empty() || ["format", "kind", "setting"].contains(&&*fold(name)) => {}
                None => {
                    let meant = nearest(name, fields.iter().map(|field| heading(field))).unwrap_or_default();
                    self.faults.push(format!("{at}: \"{name}\" is not a setting. Did you mean \"{meant}\"?"));
                }
            }
        }
        Ok(json)
    }

    fn table(&mut self, table: Table, grid: &Grid) -> Value {
        let Some(list) = (table == Table::Sites).then(|| SiteList::of(grid, TOP_ROWS)).flatten() else {
            return self.rows(table, grid);
        };
        let (translated, notes) = list.translated();
        self.notes.extend(notes);
        (self.cities, self.supplies) = (list.cities(), list.supplies());
        self.rows(table, &translated)
    }

    fn rows(&mut self, table: Table, grid: &Grid) -> Value {
        let Some((start, _)) = header(table, grid) else {
            let headings: Vec<&str> = fields::of_table(table).iter().map(heading).collect();
            let cause = format!("There is no row of headings for the {}: {}.", table.key(), headings.join(", "));
            match grid.rows.first() {
                Some(row) => self.faults.push(format!("{}: {cause}", place(grid, row))),
                None => self.faults.extend(grid.sheet.is_none().then_some(cause)),
            }
            return json!([]);
        };
        let (header, mut body) = (&grid.rows[start], &grid.rows[start + 1..]);
        if body.len() > MAX_ROWS {
            self.faults.push(format!("{}: A table has at most {MAX_ROWS} rows.", place(grid, &body[MAX_ROWS])));
            return json!([]);
        }
        let columns = self.columns(table, grid, header, body);
        let is_unit = |row: &Row, &(column, field): &(usize, &Field)| {
            let is_amount = field.is_numeric() || field.input == Input::Distribution;
            row.text(column).is_empty()
                || (is_amount && !row.text(column).contains(|letter: char| letter.is_ascii_digit()))
        };
        if let [first, rest @ ..] = body
            && columns.iter().all(|column| is_unit(first, column))
        {
            self.notes.push(format!("A row of units was left out: {}.", place(grid, first)));
            body = rest;
        }
        let numbers = body.iter().flat_map(|row| {
            columns
                .iter()
                .filter(|(_, field)| field.is_numeric() || field.input == Input::Distribution)
                .map(|&(column, _)| row.text(column))
        });
        let decimal = grid.decimal(numbers);
        // A product may be called Total, but no row of totals has a choice or a second name in it.
        if let [rest @ .., last] = body
            && columns
                .iter()
                .filter(|(column, field)| {
                    !field.is_numeric() && field.input != Input::Distribution && !last.text(*column).is_empty()
                })
                .count()
                == 1
            && columns.iter().any(|(_, field)| matches!(field.input, Input::Choice(_) | Input::Reference(_)))
            && Table::ALL.contains(&table)
            && is_total(last.text(0))
        {
            self.notes.push(format!("A row of totals was left out: {}.", place(grid, last)));
            body = rest;
        }
        self.places.insert(table, body.iter().map(|row| place(grid, row)).collect());
        let record = |row: &Row| {
            self.faults.extend(row.fits(header).err().map(|cause| format!("{}: {cause}", place(grid, row))));
            let mut json = json!({});
            for &(column, field) in &columns {
                match self.value(field, row, column, decimal) {
                    Ok(value) => put(&mut json, field.key, value),
                    Err(cause) => {
                        self.faults.push(format!("{}, column \"{}\": {cause}", place(grid, row), header.cells[column]))
                    }
                }
            }
            json.get_mut("policy").into_iter().for_each(nest_policy);
            json
        };
        body.iter().map(record).collect()
    }

    /// People keep columns of their own beside ours, but a heading that is nearly one of ours is a mistake.
    fn columns(&mut self, table: Table, grid: &Grid, header: &Row, body: &[Row]) -> Vec<(usize, &'static Field)> {
        let (fields, at, mut found) = (columns::of_table(table), place(grid, header), Vec::<(usize, &Field)>::new());
        let spare = if table == Table::Products { columns::spare_names(&header.cells) } else { Vec::new() };
        for (column, name) in header.cells.iter().enumerate() {
            let meant =
                (!spare.contains(&column)).then(|| (columns::find(&fields, name), columns::misspelt(&fields, name)));
            match meant.unwrap_or_default() {
                (Some(field), _) if found.iter().any(|(_, other)| other.key == field.key) => {
                    self.faults.push(format!("{at}, column \"{name}\": An earlier column means the same. Remove one."));
                }
                (Some(field), _) => found.push((column, field)),
                _ if body.iter().all(|row| row.text(column).is_empty()) => {}
                (_, Some(meant)) => self
                    .faults
                    .push(format!("{at}, column \"{name}\": There is no such column. Did you mean \"{meant}\"?")),
                _ if name.is_empty() => self.notes.push(format!("A column without a heading was not read: {at}.")),
                _ => self.notes.push(format!(
                    "The column \"{name}\" has no place in the table of {}, and was not read.",
                    table.key()
                )),
            }
        }
        found
    }

    fn value(&self, field: &Field, row: &Row, column: usize, decimal: Option<Decimal>) -> Result<Value, String> {
        let cell = row.text(column);
        match (field.input, cell.split_once('(')) {
            _ if cell.is_empty() => Ok(Value::Null),
            (Input::Text | Input::Reference(_), _) => {
                Ok(serde_json::from_str::<String>(cell).unwrap_or_else(|_| cell.into()).into())
            }
            (Input::Choice(_) | Input::Numbers | Input::Json, _) => field.parse(cell, Decimal::Point),
            (Input::Distribution, Some((shape, values))) => {
                let (shape, values) = (shape.trim().to_lowercase(), values.trim_end_matches(')').trim());
                match self.list(values).filter(|_| shape == "sample" || shape == "replay") {
                    Some(values) => Ok(json!({shape: values?})),
                    // A spreadsheet changes the decimal mark of its numbers, but not inside text.
                    None => field.parse(cell, Decimal::Point),
                }
            }
            _ => row.number(column, decimal).and_then(|_| field.parse(cell, decimal.unwrap_or(Decimal::Point))),
        }
    }

    fn list(&self, name: &str) -> Option<Result<Vec<f64>, String>> {
        if name.is_empty() {
            return Some(Ok(Vec::new()));
        }
        let grid = self.lists?;
        let (header, body) = grid.rows.split_first()?;
        let column = header.cells.iter().position(|heading| heading.eq_ignore_ascii_case(name))?;
        let decimal = grid.decimal(body.iter().map(|row| row.text(column)));
        let value = |row: &Row| {
            row.number(column, decimal).map_err(|cause| format!("{cause} See {}, column \"{name}\".", place(grid, row)))
        };
        Some(body.iter().filter(|row| !row.text(column).is_empty()).map(value).collect())
    }
}

/// From `{"kind": K, ...}` to `{K: {...}}`. Without a kind, the parameters tell it.
fn nest_policy(policy: &mut Value) {
    let named = policy.as_object_mut().and_then(|policy| policy.shift_remove("kind"));
    let implied = [("level", "base_stock"), ("quantity", "fixed_quantity")]
        .into_iter()
        .find(|(key, _)| policy.get(key).is_some());
    let kind = named.as_ref().and_then(Value::as_str).unwrap_or(implied.map_or("min_max", |(_, kind)| kind));
    *policy = json!({kind: policy.take()});
}
