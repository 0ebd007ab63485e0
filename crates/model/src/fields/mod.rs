//! Every field of a scenario as a person sees it: its label, unit and help, and its value as text.
//! Forms and tables are both built from these.

mod buying;
mod catalogue;
mod distribution_text;
mod paste;
mod purposes;
mod what_if;

pub use catalogue::{LEVER_LIMITS, PLANT_SETTINGS, SETTINGS, limit_fields, of_table};
pub use distribution_text::{SHAPES, Shape, parse_distribution};
pub use paste::{paste, to_clipboard};
pub(crate) use what_if::DERIVED;

use crate::number::{self, Decimal};
use crate::{Edit, Place, RowId, Scenario, Table, Weekday, nearest};
use serde_json::Value;

/// One key of the format, with all that a form or a table needs to show and read it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// Keys joined by dots, as [`Edit::Set`] takes them.
    pub key: &'static str,
    pub label: &'static str,
    /// `¤` stands for the currency.
    pub unit: &'static str,
    pub help: &'static str,
    pub input: Input,
    /// What leaving it empty means.
    pub default: &'static str,
}

/// What a [`Field`] takes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Input {
    Text,
    Number,
    Whole,
    /// A share from 0 to 1, shown in percent.
    Percent,
    /// Keys with their labels; the first is the default.
    Choice(&'static [(&'static str, &'static str)]),
    /// The id of a row of another table.
    Reference(Table),
    Distribution,
    /// A list.
    Numbers,
    /// A list, written like "Mon, Thu".
    Weekdays,
    /// JSON, or else plain text.
    Json,
}

/// The fields of a scenario that are in no table.
pub fn of_settings(scenario: &Scenario) -> &'static [Field] {
    if scenario.kind == crate::Kind::Production { PLANT_SETTINGS } else { SETTINGS }
}

/// One row, or the scenario's settings, ready to be read field by field.
pub struct Record<'a> {
    scenario: &'a Scenario,
    row: Option<RowId>,
    json: Value,
}

impl<'a> Record<'a> {
    pub fn new(scenario: &'a Scenario, row: Option<RowId>) -> Self {
        Self { scenario, row, json: scenario.record(row) }
    }

    /// As it stands in the JSON; `Null` when it is left out.
    pub fn value(&self, field: &Field) -> &Value {
        self.at(field.key)
    }

    /// The JSON at keys joined by dots.
    pub fn at(&self, keys: &str) -> &Value {
        keys.split('.').fold(&self.json, |value, key| &value[key])
    }

    /// False for the parameters of other kinds of policy.
    pub fn has(&self, field: &Field) -> bool {
        !field.key.starts_with("policy.") || !self.value(field).is_null()
    }

    /// Empty for a field left at its default. [`Field::edit`] reads it back to the same value.
    pub fn text(&self, field: &Field) -> String {
        match (field.input, self.value(field)) {
            (_, Value::Null) if field.key == "do" => String::new(),
            (Input::Choice(choices), value) => {
                let key = value.as_str().map_or(value.to_string(), str::to_owned);
                choices.iter().find(|choice| choice.0 == key).unwrap_or(&choices[0]).1.into()
            }
            (_, Value::Null) => String::new(),
            (Input::Json, Value::String(text))
                if field.parse(text, Decimal::Point).is_ok_and(|read| read == **text) =>
            {
                text.clone()
            }
            (Input::Weekdays, value) => {
                let days: Vec<Weekday> = serde_json::from_value(value.clone()).unwrap_or_default();
                days.iter().map(|day| &day.name()[..3]).collect::<Vec<_>>().join(", ")
            }
            (Input::Json, value) => value.to_string(),
            (Input::Numbers, Value::Array(values)) => {
                values.iter().map(Value::to_string).collect::<Vec<_>>().join(", ")
            }
            (_, Value::String(text)) => text.clone(),
            (Input::Percent, value) => format!("{}%", (value.as_f64().unwrap_or(0.0) * 1e12).round() / 1e10),
            (Input::Distribution, value) => serde_json::from_value(value.clone())
                .map_or(String::new(), |drawn: crate::Distribution| drawn.to_string()),
            (_, value) => value.as_f64().unwrap_or(0.0).to_string(),
        }
    }

    /// The value to sort by, for fields that have one.
    pub fn number(&self, field: &Field) -> Option<f64> {
        match field.input {
            Input::Distribution => {
                serde_json::from_value(self.value(field).clone()).ok().map(|drawn: crate::Distribution| drawn.mean())
            }
            Input::Text | Input::Choice(_) | Input::Reference(_) => None,
            _ => self.value(field).as_f64(),
        }
        .or_else(|| self.placeholder(field).parse().ok().filter(|_| self.value(field).is_null()))
    }

    /// What the field amounts to while it is empty.
    pub fn placeholder(&self, field: &Field) -> String {
        let scenario = self.scenario;
        let derived = match (self.row, field.key) {
            (Some((Table::Lanes, row)), "km" | "lead_time") => {
                let lane = &scenario.lanes[row];
                let km = scenario
                    .site(&lane.from)
                    .zip(scenario.site(&lane.to))
                    .map(|(from, to)| lane.length_km(from, to, &scenario.transport));
                km.map(|km| {
                    if field.key == "km" {
                        km.round()
                    } else {
                        (km / (24.0 * scenario.transport.speed_kmh) - 1e-9).ceil() + 0.0
                    }
                })
            }
            (Some((Table::Stock, row)), "opening") => Some(scenario.stock[row].policy.top_level().max(0.0)),
            (Some((Table::Demand, row)), "first_day") => Some(scenario.demand[row].every.into()),
            _ => None,
        };
        derived.map_or(field.default.into(), |value| value.to_string())
    }
}

impl Field {
    pub fn unit_in(&self, currency: &str) -> String {
        self.unit.replace('¤', if currency.is_empty() { "cost" } else { currency })
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self.input, Input::Number | Input::Whole | Input::Percent)
    }

    /// Whether a problem at the given field of a row belongs beside this one.
    pub fn shows(&self, problem_field: &str) -> bool {
        let last = |key: &str| key.rsplit('.').next().map(str::to_owned);
        match self.key.split('.').next() {
            Some("policy") => problem_field.starts_with("policy.") && last(problem_field) == last(self.key),
            Some("limits") => self.key.strip_suffix(".min") == Some(problem_field),
            _ => problem_field == self.key,
        }
    }

    /// The edit that typing `text` here stands for, or why it is refused.
    pub fn edit(&self, row: Option<RowId>, text: &str, usual: Decimal) -> Result<Edit, String> {
        Ok(Edit::Set { place: Place { row, field: self.key.into() }, value: self.parse(text, usual)? })
    }

    /// The JSON that `text` stands for here; `Null` if it is empty.
    pub fn parse(&self, text: &str, usual: Decimal) -> Result<Value, String> {
        let text = text.trim();
        let number = || number::parse(text, usual);
        Ok(match self.input {
            _ if text.is_empty() => Value::Null,
            Input::Text | Input::Reference(_) => text.into(),
            Input::Number => number()?.into(),
            Input::Whole => match number::without_residue(number()?) {
                whole if whole.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&whole) => whole.into(),
                _ => return Err(format!("\"{text}\" is not a whole number of days.")),
            },
            Input::Percent => number::parse_share(text, usual)?.into(),
            Input::Choice(choices) => choose(choices, text)?,
            Input::Numbers if text == "[]" => Value::Array(Vec::new()),
            Input::Numbers => distribution_text::values(text.trim_matches(['[', ']']), usual)?.into(),
            Input::Weekdays => crate::write::to_value(&weekdays(text)?),
            Input::Json => serde_json::from_str(text).or_else(|_| number().map(Value::from)).unwrap_or(text.into()),
            Input::Distribution => crate::write::to_value(&parse_distribution(text, usual)?),
        })
    }
}

/// Takes a key, a label, or the start of just one label.
fn choose(choices: &[(&'static str, &'static str)], text: &str) -> Result<Value, String> {
    let typed = text.to_lowercase();
    let exact = choices.iter().find(|(key, label)| *key == typed || label.to_lowercase() == typed);
    let begun: Vec<_> = choices.iter().filter(|(_, label)| label.to_lowercase().starts_with(&typed)).collect();
    match exact.or(begun.first().copied().filter(|_| begun.len() == 1)) {
        Some((key, _)) => Ok(key.parse::<bool>().map_or((*key).into(), Value::Bool)),
        None => {
            let meant = nearest(text, choices.iter().map(|choice| choice.1)).unwrap_or_default();
            Err(format!("\"{text}\" is not one of the choices. Did you mean \"{meant}\"?"))
        }
    }
}

/// Takes any two or more first letters of each, and spans like "Mon-Fri".
pub(crate) fn weekdays(text: &str) -> Result<Vec<Weekday>, String> {
    let day = |word: &str| {
        let fits = |day: &Weekday| word.len() > 1 && day.name().to_lowercase().starts_with(&word.to_lowercase());
        Weekday::ALL
            .into_iter()
            .find(fits)
            .ok_or_else(|| format!("\"{word}\" is not a weekday. Write them like \"Mon, Thu\" or \"Mon-Fri\"."))
    };
    let mut days = Vec::new();
    for part in text.split([',', ';', ' ']).filter(|part| !part.is_empty()) {
        let (first, last) = part.split_once(['-', '–']).unwrap_or((part, part));
        let (first, last) = (day(first)?, day(last)?);
        days.extend((0..=(last as i64 - first as i64).rem_euclid(7)).map(|later| first.plus(later)));
    }
    Ok(days)
}
