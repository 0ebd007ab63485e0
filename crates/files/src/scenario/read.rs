//! Sheets as a scenario. Each row becomes its JSON, and the model's reader does the rest.

use super::columns::{self, heading};
use super::faults::{At, Faults};
use super::site_columns::{SiteChoice, SiteList, SiteTable};
use super::sites;
use super::{HELP, LISTS, Opened, SETTINGS};
use crate::grid::cell_error;
use crate::{Grid, Row, TableError, fold, is_total, workbook};
use echelon_model::fields::{self, Field, Input};
use echelon_model::number::Decimal;
use echelon_model::{FORMAT, MAX_ROWS, Problem, Scenario, Table, nearest, validate_candidates};
use serde_json::{Value, json};
use std::collections::{HashMap, HashSet};

/// Headings are looked for this far down, under any titles.
pub const TOP_ROWS: usize = 20;

#[derive(Default)]
struct Reading<'a> {
    lists: Option<&'a Grid>,
    /// By table, where each of its rows stands in the file.
    places: HashMap<Table, Vec<At>>,
    /// By table and key, what the file calls a column.
    headings: HashMap<(Table, &'static str), String>,
    faults: Faults,
    notes: Vec<String>,
    cities: Vec<(String, String)>,
    /// From a list of sites: each source, and the site that it supplies.
    supplies: Vec<(String, String)>,
    /// By row of that list, the name that it got, unless it only repeats another.
    names: Vec<Option<String>>,
}

fn is_named(sheet: &Grid, name: &str) -> bool {
    sheet.sheet.as_deref().is_some_and(|own| fold(own) == fold(name))
}

/// Whether they are named as those of a whole scenario are.
pub fn are_tables(sheets: &[Grid]) -> bool {
    sheets.iter().any(|sheet| [SETTINGS, Table::Sites.key()].iter().any(|name| is_named(sheet, name)))
}

/// A new network with the sites of one of the sheets.
pub fn from_sites(sheets: &[Grid], sites: &Grid) -> Result<Opened, TableError> {
    let (_, mut opened) = grid_into(&Scenario::blank(), Some(Table::Sites), sites)?;
    opened.notes.extend(unread(sheets.iter().filter(|sheet| !std::ptr::eq(*sheet, sites))));
    Ok(opened)
}

fn unread<'a>(sheets: impl Iterator<Item = &'a Grid>) -> impl Iterator<Item = String> {
    let names =
        sheets.filter(|sheet| !sheet.rows.is_empty() && !sheet.is_hidden).filter_map(|sheet| sheet.sheet.as_deref());
    names.map(|name| format!("The sheet \"{name}\" is not one of a scenario's tables, and was not read."))
}

/// People keep sheets of their own under these names, so each is a table only if it has our headings.
fn is_namesake(sheet: &Grid) -> bool {
    let marks = [
        (Table::Sales, &["site", "product", "history"][..]),
        (Table::OpenOrders, &["site", "product", "quantity", "arrives"]),
        (Table::Receipts, &["supplier", "product", "received", "ordered"]),
        (Table::Checkpoints, &["date", "to_cover"]),
        (Table::Suppliers, &["id", "payment_terms", "container_volume"]),
        (Table::Offers, &["product", "supplier", "carton_units"]),
        (Table::OrderBook, &["order", "suggested", "deliveries"]),
        (Table::Adjustments, &["kind"]),
        (Table::Drivers, &["name", "from", "values"]),
        (Table::Closures, &["site"]),
        (Table::Deliveries, &["from", "to"]),
        (Table::PriceBreaks, &["product", "quantity", "unit_cost"]),
        (Table::Lots, &["site", "product", "quantity", "expires"]),
        (Table::Candidates, &["id", "fixed_cost"]),
        (Table::Rates, &["from", "to", "rate"]),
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
        && let Some(sites) = named(Table::Sites.key())
            .or_else(|| sheets.iter().find(|sheet| !sheet.is_hidden && SiteList::of(sheet).is_some()))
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
        let list = SiteList::of(sheet).filter(|_| table == Table::Sites);
        json[table.key()] = match list {
            Some(list) => reading.sites(&list, false),
            None => reading.rows(table, sheet, None),
        };
        reading.notes.extend(sheet.is_hidden.then(|| format!("The sheet of {} is hidden, and was read.", table.key())));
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

/// The table that has exactly these headings when it is exported, whatever else its rows may look like.
pub fn exported_as(scenario: &Scenario, grid: &Grid) -> Option<Table> {
    let headings = &grid.rows.first()?.cells;
    let is_own = |&table: &Table| fields::of_table(table).iter().map(heading).eq(headings);
    scenario.every_table().into_iter().filter(|table| !scenario.tables().contains(table)).find(is_own)
}

pub fn grid_into(scenario: &Scenario, table: Option<Table>, grid: &Grid) -> Result<(Table, Opened), TableError> {
    let fit = |table: &Table| header(*table, grid).map_or(0, |(_, known)| known);
    let guess = || guessable_tables(scenario).rev().max_by_key(fit).filter(|table| fit(table) >= 2);
    let list = SiteList::of(grid).filter(|_| scenario.tables().contains(&Table::Sites));
    let is_list = list.as_ref().is_some_and(SiteList::is_certain);
    let table =
        table.or_else(|| exported_as(scenario, grid)).or(is_list.then_some(Table::Sites)).or_else(guess).ok_or(
            TableError("Its headings are not those of any table of the scenario. Export a table to see them.".into()),
        )?;
    if let Some(list) = list.filter(|_| table == Table::Sites) {
        return Ok((table, list_into(scenario, &list)?));
    }
    let (mut reading, mut json) = (Reading { notes: grid.notes(), ..Reading::default() }, scenario.to_value());
    json[table.key()] = reading.rows(table, grid, None);
    if table == Table::Candidates && reading.faults.is_empty() {
        // Only a study would find these faults, and by then their lines are forgotten.
        let problems = Scenario::from_value(json.clone()).ok().and_then(|new| validate_candidates(&new).err());
        let is_own = |problem: &&Problem| problem.place.row.is_some_and(|(of, _)| of == table);
        problems.iter().flat_map(|problems| &problems.0).filter(is_own).for_each(|problem| reading.describe(problem));
    }
    Ok((table, reading.finish(json)?))
}

fn list_into(scenario: &Scenario, list: &SiteList) -> Result<Opened, TableError> {
    let (mut reading, mut json) = (Reading { notes: list.grid.notes(), ..Reading::default() }, scenario.to_value());
    // An exported table comes back as it went.
    let is_exported = list.header().cells.starts_with(&["id".into(), "role".into()]);
    json[Table::Sites.key()] = reading.sites(list, !is_exported);
    let demand = list.demand(&reading.names, &mut reading.faults);
    let mut opened = Opened { site_table: Some(list.table()), ..reading.finish(json)? };
    opened.notes.extend(sites::add_demand(&mut opened.scenario, demand, list));
    Ok(opened)
}

/// The visible sheet that is a list of sites, or else the fullest.
fn sheet_of_sites(bytes: &[u8]) -> Result<Grid, TableError> {
    let sheets = if workbook::is_workbook(bytes) { workbook::visible_sheets(bytes)? } else { Vec::new() };
    sheets.into_iter().find(|sheet| SiteList::of(sheet).is_some()).map_or_else(|| Grid::read(bytes), Ok)
}

/// `scenario` with a file's sites in place of its own. The columns that are not `chosen` are guessed.
pub fn read_sites_into(scenario: &Scenario, bytes: &[u8], chosen: &[SiteChoice]) -> Result<Opened, TableError> {
    list_into(scenario, &SiteList::as_chosen(&sheet_of_sites(bytes)?, chosen)?)
}

impl SiteTable {
    /// Of a file that was refused. Without choices, there is one only if the file looks like a list of sites.
    pub fn of(bytes: &[u8], chosen: Option<&[SiteChoice]>) -> Option<Self> {
        let grid = sheet_of_sites(bytes).ok()?;
        chosen
            .map_or_else(|| SiteList::of(&grid), |chosen| SiteList::as_chosen(&grid, chosen).ok())
            .map(|list| list.table())
    }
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
                    return Ok(Opened { scenario, notes: self.notes, cities: self.cities, site_table: None });
                }
                Err(problems) => problems.0.iter().for_each(|problem| self.describe(problem)),
            }
        }
        Err(self.faults.into_error())
    }

    fn describe(&mut self, problem: &Problem) {
        let at = problem.place.row.and_then(|(table, row)| Some((table, self.places.get(&table)?.get(row)?)));
        let Some((table, at)) = at else { return self.faults.push(problem.to_string()) };
        let missing = problem.cause.strip_suffix("\" is missing.").and_then(|cause| cause.rsplit('"').next());
        let key = missing.or(problem.place.field.rsplit('.').next()).unwrap_or_default();
        let is_meant = |known: &str| {
            known == problem.place.field || known.rsplit('.').next() == Some(key) && !known.starts_with("limits.")
        };
        let own = self.headings.iter().find(|((of, known), _)| *of == table && is_meant(known)).map(|found| &**found.1);
        let cause = match missing {
            Some(_) if own.is_none() => "The table has no such column, and needs one.".into(),
            Some(_) => "A value is needed.".into(),
            None if problem.cause.ends_with("known key.") => {
                "This kind of policy has no such value. Leave the cell empty.".into()
            }
            None => format!("{} {}", problem.cause, problem.remedy),
        };
        self.faults.in_row(at, own.unwrap_or(key), &cause);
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
            let (name, at) = (row.text(0), At::of(grid, row));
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

    fn sites(&mut self, list: &SiteList, tells_apart: bool) -> Value {
        let translation = list.translated(tells_apart);
        self.notes.extend(translation.notes);
        (self.cities, self.supplies, self.names) = (translation.cities, translation.supplies, translation.names);
        let sites = self.rows(Table::Sites, &translation.grid, Some(&translation.own_headings));
        // Coordinates out of range mean a wrong column, which is mended here and not site by site in the app.
        let rows = sites.as_array().into_iter().flatten().zip(self.places.get(&Table::Sites).into_iter().flatten());
        for (site, at) in rows.filter(|_| tells_apart) {
            for (key, most) in [("lat", 90.0), ("lon", 180.0)] {
                if let Some(degrees) = site[key].as_f64().filter(|degrees| degrees.abs() > most) {
                    let cause = format!(
                        "{degrees} is not within {most} degrees. Are latitude and longitude in the right columns?"
                    );
                    self.faults.in_row(at, &self.headings[&(Table::Sites, key)], &cause);
                }
            }
        }
        sites
    }

    /// Errors name a column by `own_headings`, where the grid's are not the user's.
    fn rows(&mut self, table: Table, grid: &Grid, own_headings: Option<&[String]>) -> Value {
        let Some((start, _)) = header(table, grid) else {
            let headings: Vec<&str> = fields::of_table(table).iter().map(heading).collect();
            let cause = format!("There is no row of headings for the {}: {}.", table.key(), headings.join(", "));
            match grid.rows.first() {
                Some(row) => self.faults.push(format!("{}: {cause}", At::of(grid, row))),
                None if grid.sheet.is_none() => self.faults.push(cause),
                None => {}
            }
            return json!([]);
        };
        let (header, mut body) = (&grid.rows[start], &grid.rows[start + 1..]);
        if body.len() > MAX_ROWS {
            self.faults.push(format!("{}: A table has at most {MAX_ROWS} rows.", At::of(grid, &body[MAX_ROWS])));
            return json!([]);
        }
        let columns = self.columns(table, grid, header, body);
        // The row that passes for the headings may be wider than the user's own.
        let name =
            |column: usize| own_headings.and_then(|own| own.get(column)).map_or(header.text(column), String::as_str);
        self.headings.extend(columns.iter().map(|&(column, field)| ((table, field.key), name(column).to_owned())));
        let is_unit = |row: &Row, &(column, field): &(usize, &Field)| {
            let is_amount = field.is_numeric() || field.input == Input::Distribution;
            row.text(column).is_empty()
                || (is_amount && !row.text(column).contains(|letter: char| letter.is_ascii_digit() || letter == '#'))
        };
        if let [first, rest @ ..] = body
            && columns.iter().all(|column| is_unit(first, column))
        {
            self.notes.push(format!("A row of units was left out: {}.", At::of(grid, first)));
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
            self.notes.push(format!("A row of totals was left out: {}.", At::of(grid, last)));
            body = rest;
        }
        self.places.insert(table, body.iter().map(|row| At::of(grid, row)).collect());
        let record = |row: &Row| {
            let at = At::of(grid, row);
            row.fits(header).unwrap_or_else(|cause| self.faults.in_row(&at, "", &cause));
            let mut json = json!({});
            for &(column, field) in &columns {
                match self.value(field, row, column, decimal) {
                    Ok(value) => put(&mut json, field.key, value),
                    Err(cause) => self.faults.in_row(&at, name(column), &cause),
                }
            }
            json.get_mut("policy").into_iter().for_each(nest_policy);
            json
        };
        body.iter().map(record).collect()
    }

    /// People keep columns of their own beside ours, but a heading that is nearly one of ours is a mistake.
    fn columns(&mut self, table: Table, grid: &Grid, header: &Row, body: &[Row]) -> Vec<(usize, &'static Field)> {
        let (fields, at, mut found) = (columns::of_table(table), At::of(grid, header), Vec::<(usize, &Field)>::new());
        let mut unread = Vec::new();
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
                _ => unread.push(format!("\"{name}\"")),
            }
        }
        match &unread[..] {
            [] => {}
            [name] => self
                .notes
                .push(format!("The column {name} has no place in the table of {}, and was not read.", table.key())),
            names => self.notes.push(format!(
                "These columns have no place in the table of {}, and were not read: {}.",
                table.key(),
                names.join(", ")
            )),
        }
        found
    }

    fn value(&self, field: &Field, row: &Row, column: usize, decimal: Option<Decimal>) -> Result<Value, String> {
        let cell = row.text(column);
        match (field.input, cell.split_once('(')) {
            _ if cell.is_empty() => Ok(Value::Null),
            _ if let Some(cause) = cell_error(cell) => Err(cause),
            (Input::Text | Input::Reference(_), _) => {
                Ok(serde_json::from_str::<String>(cell).unwrap_or_else(|_| cell.into()).into())
            }
            (Input::Choice(_) | Input::Numbers | Input::Json | Input::Weekdays, _) => field.parse(cell, Decimal::Point),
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
            row.number(column, decimal)
                .map_err(|cause| format!("{cause} See {}, column \"{name}\".", At::of(grid, row)))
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

/// Those that a sheet may be taken for by its headings alone. Any list with dates would fit the others.
pub(super) fn guessable_tables(scenario: &Scenario) -> impl DoubleEndedIterator<Item = Table> {
    scenario.every_table().into_iter().filter(|table| {
        !matches!(table, Table::Receipts | Table::Checkpoints | Table::Suppliers | Table::Offers | Table::OrderBook)
    })
}
