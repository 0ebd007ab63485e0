//! A scenario as JSON that people can read and diff: one row of a table to a line.

use crate::plant::PlantFile;
use crate::{Kind, Scenario};
use serde_json::Value;

impl Scenario {
    /// What [`Self::to_json`] lays out.
    pub fn to_value(&self) -> Value {
        let mut value = self.as_it_is_kept();
        value
            .get_mut("stock")
            .and_then(Value::as_array_mut)
            .into_iter()
            .flatten()
            .for_each(crate::spelling::write_stock);
        value
    }

    /// With each field under its own name, as an edit sets it.
    pub(crate) fn as_it_is_kept(&self) -> Value {
        if self.kind == Kind::Production { to_value(&PlantFile::of(self)) } else { to_value(self) }
    }

    pub fn to_json(&self) -> String {
        let Value::Object(top) = self.to_value() else { unreachable!("a struct serializes to an object") };
        let entries: Vec<String> = top
            .iter()
            .map(|(key, value)| match value {
                Value::Array(rows) if !rows.is_empty() => {
                    let rows: Vec<String> = rows.iter().map(one_line).collect();
                    format!("  \"{key}\": [\n    {}\n  ]", rows.join(",\n    "))
                }
                _ => format!("  \"{key}\": {}", one_line(value)),
            })
            .collect();
        format!("{{\n{}\n}}\n", entries.join(",\n"))
    }
}

pub(crate) fn to_value(record: &impl serde::Serialize) -> Value {
    with_whole_numbers(serde_json::to_value(record).expect("scenario types have only text keys"))
}

fn one_line(value: &Value) -> String {
    match value {
        Value::Array(items) => format!("[{}]", items.iter().map(one_line).collect::<Vec<_>>().join(", ")),
        Value::Object(map) => {
            let entries: Vec<String> =
                map.iter().map(|(key, value)| format!("{}: {}", Value::from(&**key), one_line(value))).collect();
            format!("{{{}}}", entries.join(", "))
        }
        _ => value.to_string(),
    }
}

/// Turns 364.0 into 364, which reads better and is accepted where a whole number is needed.
pub(crate) fn with_whole_numbers(value: Value) -> Value {
    match value {
        Value::Number(ref number) => match number.as_f64() {
            Some(float) if float.fract() == 0.0 && float.abs() < 1e15 => Value::from(float as i64),
            _ => value,
        },
        Value::Array(items) => items.into_iter().map(with_whole_numbers).collect(),
        Value::Object(map) => map.into_iter().map(|(key, value)| (key, with_whole_numbers(value))).collect(),
        _ => value,
    }
}
