//! A scenario as JSON that people can read and diff: one row of a table to a line.

use crate::plant::PlantFile;
use crate::{Kind, Scenario, Table};
use serde_json::Value;
use std::io;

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
        // Sales and the order book are nearly all of a large file, and would take thirty times their size as a `Value`.
        let mut outline = self.clone();
        outline.sales.truncate(1);
        outline.drivers.truncate(1);
        outline.order_book.truncate(1);
        let Value::Object(top) = outline.to_value() else { unreachable!("a struct serializes to an object") };
        let mut json = String::from("{");
        for (nth, (key, value)) in top.iter().enumerate() {
            json += &format!("{}\n  \"{key}\": ", if nth > 0 { "," } else { "" });
            match value {
                _ if key == Table::Sales.key() => json += &lines(self.sales.iter().map(direct_line)),
                _ if key == Table::Drivers.key() => json += &lines(self.drivers.iter().map(direct_line)),
                _ if key == Table::OrderBook.key() => json += &lines(self.order_book.iter().map(direct_line)),
                Value::Array(rows) if !rows.is_empty() => json += &lines(rows.iter().map(one_line)),
                _ => json += &one_line(value),
            }
        }
        json + "\n}\n"
    }
}

fn lines(rows: impl Iterator<Item = String>) -> String {
    let separators = ["[\n    "].into_iter().chain(std::iter::repeat(",\n    "));
    separators.zip(rows).fold(String::new(), |text, (separator, row)| text + separator + &row) + "\n  ]"
}

/// What [`one_line`] gives, without a `Value` for each number.
fn direct_line(row: &impl serde::Serialize) -> String {
    let mut line = Vec::new();
    let mut serializer = serde_json::Serializer::with_formatter(&mut line, Spaced);
    row.serialize(&mut serializer).expect("rows have only text keys");
    String::from_utf8(line).expect("JSON is UTF-8")
}

/// One line, with a space after each comma and colon.
struct Spaced;

impl serde_json::ser::Formatter for Spaced {
    fn write_f64<W: ?Sized + io::Write>(&mut self, writer: &mut W, value: f64) -> io::Result<()> {
        writer.write_all(with_whole_numbers(value.into()).to_string().as_bytes())
    }

    fn begin_array_value<W: ?Sized + io::Write>(&mut self, writer: &mut W, first: bool) -> io::Result<()> {
        if first { Ok(()) } else { writer.write_all(b", ") }
    }

    fn begin_object_key<W: ?Sized + io::Write>(&mut self, writer: &mut W, first: bool) -> io::Result<()> {
        self.begin_array_value(writer, first)
    }

    fn begin_object_value<W: ?Sized + io::Write>(&mut self, writer: &mut W) -> io::Result<()> {
        writer.write_all(b": ")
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
