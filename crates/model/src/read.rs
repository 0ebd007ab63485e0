//! JSON text to a scenario, reporting every fault in one pass.

use crate::plant::PlantFile;
use crate::{FORMAT, Place, Plant, Problem, Problems, Sales, Scenario, Table, nearest, write::with_whole_numbers};
use serde::de::{self, DeserializeOwned, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use std::collections::{BTreeMap, HashSet};

impl Scenario {
    /// Reads the shape of a scenario. What its values mean is for [`crate::validate`].
    pub fn from_json(text: &str) -> Result<Scenario, Problems> {
        let text = text.trim_start_matches('\u{feff}');
        let Some((rest, sales, drivers, order_book)) = take_long_tables(text) else {
            return Self::from_object(parse_object(text)?);
        };
        Ok(Scenario { sales, drivers, order_book, ..Self::from_object(rest)? })
    }

    /// As [`Self::from_json`], from JSON that is already parsed.
    pub fn from_value(json: Value) -> Result<Scenario, Problems> {
        Self::from_object(into_object(json)?)
    }

    fn from_object(mut top: Map<String, Value>) -> Result<Scenario, Problems> {
        check_format(&top)?;
        // It only tells an editor where the schema is.
        top.shift_remove("$schema");
        let mut problems = Vec::new();
        if top.get("kind").is_some_and(|kind| kind == "production") {
            let tables = Plant {
                capacity: None,
                materials: read_table(&mut top, Table::Materials, &mut problems),
                products: read_table(&mut top, Table::Goods, &mut problems),
                orders: read_table(&mut top, Table::Orders, &mut problems),
            };
            let file =
                read_record::<PlantFile>(Value::Object(top), None, &mut problems).filter(|_| problems.is_empty());
            return file.map(|file| file.with_tables(tables)).ok_or(Problems(problems));
        }
        let mut scenario = Scenario::new("", 0);
        scenario.products = read_table(&mut top, Table::Products, &mut problems);
        scenario.sites = read_table(&mut top, Table::Sites, &mut problems);
        scenario.lanes = read_table(&mut top, Table::Lanes, &mut problems);
        top.get_mut("stock").and_then(Value::as_array_mut).into_iter().flatten().for_each(crate::spelling::read_stock);
        scenario.stock = read_table(&mut top, Table::Stock, &mut problems);
        scenario.demand = read_table(&mut top, Table::Demand, &mut problems);
        scenario.targets = read_table(&mut top, Table::Targets, &mut problems);
        scenario.events = read_table(&mut top, Table::Events, &mut problems);
        scenario.patterns = read_table(&mut top, Table::Patterns, &mut problems);
        scenario.components = read_table(&mut top, Table::Components, &mut problems);
        scenario.closures = read_table(&mut top, Table::Closures, &mut problems);
        scenario.deliveries = read_table(&mut top, Table::Deliveries, &mut problems);
        scenario.price_breaks = read_table(&mut top, Table::PriceBreaks, &mut problems);
        scenario.candidates = read_table(&mut top, Table::Candidates, &mut problems);
        scenario.rates = read_table(&mut top, Table::Rates, &mut problems);
        scenario.lots = read_table(&mut top, Table::Lots, &mut problems);
        scenario.open_orders = read_table(&mut top, Table::OpenOrders, &mut problems);
        scenario.receipts = read_table(&mut top, Table::Receipts, &mut problems);
        scenario.suppliers = read_table(&mut top, Table::Suppliers, &mut problems);
        scenario.offers = read_table(&mut top, Table::Offers, &mut problems);
        scenario.order_book = read_table(&mut top, Table::OrderBook, &mut problems);
        scenario.checkpoints = read_table(&mut top, Table::Checkpoints, &mut problems);
        scenario.sales = read_table(&mut top, Table::Sales, &mut problems);
        scenario.drivers = read_table(&mut top, Table::Drivers, &mut problems);
        scenario.adjustments = read_table(&mut top, Table::Adjustments, &mut problems);
        scenario.variants = read_table(&mut top, Table::Variants, &mut problems);
        scenario.actions = read_table(&mut top, Table::Actions, &mut problems);
        scenario.action_rules = read_table(&mut top, Table::ActionRules, &mut problems);
        scenario.correlations = read_table(&mut top, Table::Correlations, &mut problems);
        match read_record::<Scenario>(Value::Object(top), None, &mut problems) {
            Some(settings) if problems.is_empty() => Ok(scenario.with_settings(settings)),
            _ => Err(Problems(problems)),
        }
    }
}

fn read_directly<T: DeserializeOwned>(table: &RawValue) -> Option<Vec<T>> {
    let rows: Vec<&RawValue> = serde_json::from_str(table.get()).ok()?;
    rows.iter().map(|row| serde_json::from_str(row.get()).ok().filter(|_| row.get().starts_with('{'))).collect()
}

type LongTables = (Map<String, Value>, Vec<Sales>, Vec<crate::Driver>, Vec<crate::OrderLine>);

/// Sales and the order book are nearly all of a large file, and would take thirty times their size as a `Value`. So
/// where they have no fault to report they are read directly. The rest of the file comes first, with an empty table of
/// sales.
fn take_long_tables(text: &str) -> Option<LongTables> {
    let mut top: BTreeMap<String, &RawValue> = serde_json::from_str(text).ok()?;
    let sales = read_directly(top.remove(Table::Sales.key())?)?;
    let drivers = top.remove(Table::Drivers.key()).map_or(Some(Vec::new()), read_directly)?;
    let order_book = top.remove(Table::OrderBook.key()).map_or(Some(Vec::new()), read_directly)?;
    serde_json::from_str::<UniqueKeys>(text).ok()?;
    let rest = top.into_iter().map(|(key, raw)| Some((key, with_whole_numbers(serde_json::from_str(raw.get()).ok()?))));
    Some((
        rest.chain([Some((Table::Sales.key().into(), Value::Array(Vec::new())))]).collect::<Option<_>>()?,
        sales,
        drivers,
        order_book,
    ))
}

fn parse_object(text: &str) -> Result<Map<String, Value>, Problem> {
    let whole = |cause: String, remedy| Problem::error(Place::default(), cause, remedy);
    let parsed = serde_json::from_str::<UniqueKeys>(text).and_then(|_| serde_json::from_str(text));
    match parsed {
        Ok(json) => into_object(json),
        Err(_) if text.trim().is_empty() => Err(whole("The file is empty.".into(), "Choose a scenario file.")),
        Err(error) => Err(whole(format!("The file is not valid JSON: {error}."), "Correct the text at that place.")),
    }
}

fn into_object(json: Value) -> Result<Map<String, Value>, Problem> {
    let Value::Object(top) = with_whole_numbers(json) else {
        let remedy = "A scenario starts with {\"format\": 1.";
        return Err(Problem::error(Place::default(), "The file is JSON, but not a scenario.", remedy));
    };
    Ok(top)
}

fn check_format(top: &Map<String, Value>) -> Result<(), Problem> {
    let at = Place::setting;
    match top.get("format").and_then(Value::as_u64) {
        Some(format) if format > u64::from(FORMAT) => Err(Problem::error(
            at("format"),
            format!("The file has format {format}, and this version of Echelon reads format {FORMAT}."),
            "Open it with a newer version.",
        )),
        None | Some(0) => {
            Err(Problem::error(at("format"), "The file does not say which format it has.", "Write \"format\": 1."))
        }
        Some(_) => Ok(()),
    }
}

/// Takes a table out of `top` and reads it row by row, so that one bad row does not hide the next.
fn read_table<T: DeserializeOwned>(top: &mut Map<String, Value>, table: Table, problems: &mut Vec<Problem>) -> Vec<T> {
    let Some(Value::Array(rows)) = top.get_mut(table.key()) else {
        return Vec::new();
    };
    let rows = std::mem::take(rows).into_iter().enumerate();
    rows.filter_map(|(row, value)| read_record(value, Some((table, row)), problems)).collect()
}

/// Reads one record. Each unknown key is reported and set aside, and the rest is tried again.
pub(crate) fn read_record<T: DeserializeOwned>(
    value: Value,
    row: Option<(Table, usize)>,
    problems: &mut Vec<Problem>,
) -> Option<T> {
    let mut record = None;
    // As text, like the facts of a plan. Each other way to read the tables would add a copy of all their parsers to
    // the page's program.
    read_with(&mut |text| serde_json::from_str(text).map(|read| record = Some(read)), value, row, problems);
    record
}

/// The part of [`read_record`] that is the same for every type, and so is compiled once.
#[inline(never)]
fn read_with(
    parse: &mut dyn FnMut(&str) -> serde_json::Result<()>,
    mut value: Value,
    row: Option<(Table, usize)>,
    problems: &mut Vec<Problem>,
) {
    if !value.is_object() {
        let place = Place { row, field: String::new() };
        problems.push(Problem::error(place, format!("{value} is not a row."), "Write it as {\"key\": value, ...}."));
        return;
    }
    let mut misspelt: Vec<String> = Vec::new();
    loop {
        // With each key on a line of its own, the line of an error tells its place.
        let text = serde_json::to_string_pretty(&value).expect("a value has only text keys");
        let Err(error) = parse(&text) else { return };
        let mut keys = keys_at(&text, error.line());
        // A key too many is found on its own line, and is a fault of the object around it.
        keys.pop_if(|_| error.to_string().starts_with("more than one"));
        let place = Place { row, field: keys.join(".") };
        let message = error.to_string();
        // That line and column are of no text that the user has seen.
        let message = message.rsplit_once(" at line ").map_or(&*message, |parts| parts.0);
        let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
        match quoted.split_first() {
            Some((word, known)) if message.starts_with("unknown ") => {
                let is_key = keys.last().is_some_and(|key| key == word);
                let meant = nearest(word, known.iter().copied()).unwrap_or_default();
                let cause = format!("\"{word}\" is not a known {}.", if is_key { "key" } else { "choice" });
                let remedy = format!("Did you mean \"{meant}\"? Known here: {}.", known.join(", "));
                problems.push(Problem::error(place, cause, remedy));
                misspelt.push(meant.into());
                if message.starts_with("unknown field") && remove(&mut value, &keys).is_some() {
                    continue;
                }
            }
            Some((key, _)) if message.starts_with("missing field") => {
                if !misspelt.iter().any(|meant| meant == key) {
                    problems.push(Problem::error(place, format!("The key \"{key}\" is missing."), "Add it."));
                }
            }
            // The text is sound JSON, so this can only be something else in place of a choice.
            _ if error.is_syntax() => {
                let found = value.pointer(&keys.iter().map(|key| format!("/{key}")).collect::<String>());
                let found = match found {
                    Some(Value::Object(_)) => "an object".into(),
                    Some(Value::Array(_)) => "a list".into(),
                    found => found.unwrap_or(&Value::Null).to_string(),
                };
                problems.push(Problem::error(place, format!("Found {found}."), "Write one of the documented choices."));
            }
            _ => problems.push(wrong_type(place, message)),
        }
        return;
    }
}

/// The keys and the places in lists that lead to a line of pretty JSON. A closing bracket stands for what it closes.
fn keys_at(text: &str, line: usize) -> Vec<String> {
    let mut keys: Vec<String> = Vec::new();
    for line in text.lines().take(line) {
        let own = line.trim_start_matches(' ');
        let depth = (line.len() - own.len()) / 2;
        if depth == 0 || own.starts_with([']', '}']) {
            keys.truncate(depth);
            continue;
        }
        let mut quoted = serde_json::Deserializer::from_str(own).into_iter::<String>();
        let key = quoted.next().and_then(Result::ok).filter(|_| own[quoted.byte_offset()..].starts_with(':'));
        let place = keys.get(depth - 1).and_then(|before| before.parse::<usize>().ok()).map_or(0, |before| before + 1);
        keys.truncate(depth - 1);
        keys.push(key.unwrap_or(place.to_string()));
    }
    keys
}

fn remove(value: &mut Value, keys: &[String]) -> Option<Value> {
    let (last, parents) = keys.split_last()?;
    parents.iter().try_fold(value, |value, key| value.get_mut(key))?.as_object_mut()?.shift_remove(last)
}

/// Puts serde's "invalid type: X, expected Y" into a user's words.
fn wrong_type(place: Place, message: &str) -> Problem {
    let Some((found, expected)) = message.split_once(", expected ") else {
        return Problem::error(place, format!("This cannot be read: {message}."), "Correct it.");
    };
    let found = found.split_once(": ").map_or(found, |(_, found)| found);
    let found = found.replace("floating point ", "").replace("integer ", "").replace('`', "");
    let found = found.replace("string ", "the text ").replace("sequence", "a list").replace("map", "an object");
    let expected = match expected {
        "f64" => "a number, without quotes",
        "u32" => "a whole number, 0 or more",
        "a string" => "text in quotes",
        "a sequence" => "a list in [ ]",
        other if other.starts_with("struct") => "an object in { }",
        other => other,
    };
    Problem::error(place, format!("Found {found}."), format!("Write {expected}."))
}

/// Any JSON whose objects repeat no key: `Value` would silently keep the last of two.
struct UniqueKeys;

impl<'de> Deserialize<'de> for UniqueKeys {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(UniqueKeys)
    }
}

macro_rules! accept {
    ($($method:ident($($value:ty)?))*) => {
        $(fn $method<E>(self $(, _: $value)?) -> Result<Self, E> { Ok(self) })*
    };
}

impl<'de> Visitor<'de> for UniqueKeys {
    type Value = Self;

    accept!(visit_bool(bool) visit_i64(i64) visit_u64(u64) visit_f64(f64) visit_str(&str) visit_unit());

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("JSON")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self, A::Error> {
        while items.next_element::<Self>()?.is_some() {}
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self, A::Error> {
        let mut seen = HashSet::new();
        while let Some(key) = map.next_key::<String>()? {
            if let Some(key) = seen.replace(key) {
                return Err(de::Error::custom(format!("the key \"{key}\" is given twice")));
            }
            map.next_value::<Self>()?;
        }
        Ok(self)
    }
}
