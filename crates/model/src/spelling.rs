//! Where a file spells a stock point otherwise than [`Stock`](crate::Stock) does. Programs match on every kind of
//! [`Policy`](crate::Policy) and [`Parameter`](crate::Parameter), so neither can take more: a cap and the limits of
//! the [`Lever`](crate::Lever)s are fields of their own.

use crate::Lever;
use serde_json::{Map, Value, json};

pub(crate) const CAPPED: &str = "capped_base_stock";
const PLAIN: &str = "base_stock";

fn take(row: &mut Value, table: &str, key: &str) -> Option<Value> {
    row.get_mut(table)?.as_object_mut()?.shift_remove(key)
}

fn put(row: &mut Value, table: &str, key: &str, value: Value) {
    let table = row.as_object_mut().and_then(|row| row.entry(table).or_insert(Map::new().into()).as_object_mut());
    table.into_iter().for_each(|table| drop(table.insert(key.into(), value.clone())));
}

pub(crate) fn read_stock(row: &mut Value) {
    if let Some(mut policy) = take(row, "policy", CAPPED) {
        // Without a cap it must be refused, and not read as a plain base stock.
        row["cap"] = policy.as_object_mut().and_then(|policy| policy.shift_remove("cap")).unwrap_or("none".into());
        put(row, "policy", PLAIN, policy);
    }
    for lever in Lever::ALL {
        take(row, "limits", lever.key()).into_iter().for_each(|limit| put(row, "ranges", lever.key(), limit));
    }
}

pub(crate) fn write_stock(row: &mut Value) {
    let Some(fields) = row.as_object_mut() else { return };
    let ranges = fields.shift_remove("ranges");
    if let Some(level) = fields["policy"].get(PLAIN).map(|policy| policy["level"].clone())
        && let Some(cap) = fields.shift_remove("cap")
    {
        fields["policy"] = json!({CAPPED: {"level": level, "cap": cap}});
    }
    for (lever, limit) in ranges.iter().filter_map(Value::as_object).flatten() {
        put(row, "limits", lever, limit.clone());
    }
}
