//! Reading and setting one field, through the row's JSON.

use super::references::references;
use super::variant_names::rename_variants;
use super::with_table;
use crate::read::read_record;
use crate::write::{to_value, with_whole_numbers};
use crate::{Limit, Place, Policy, Scenario, Stock, Table};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

impl Scenario {
    /// A row as JSON, or for `None` the scenario without its tables. Defaults are left out. A stock point's
    /// policy is flattened to `{"kind": ..., PARAMETER: ...}`, so that its fields have the same place in every kind.
    pub(crate) fn record(&self, row: Option<super::RowId>) -> Value {
        let Some((table, row)) = row else {
            let mut settings = to_value(&self.settings());
            settings["capacity"] = to_value(&self.plant.capacity);
            return settings;
        };
        let mut record = with_table!(self, table, |&rows| to_value(&rows[row]));
        if table == Table::Stock {
            let kind = self.stock[row].policy.key();
            record["policy"] = record["policy"][kind].take();
            record["policy"]["kind"] = kind.into();
        }
        record
    }

    /// The scenario without its tables.
    pub fn settings(&self) -> Scenario {
        let mut settings = Scenario::new(&self.name, self.days);
        (settings.kind, settings.plant.capacity) = (self.kind, self.plant.capacity);
        settings.currency.clone_from(&self.currency);
        settings.exchange_rates.clone_from(&self.exchange_rates);
        (settings.buyer, settings.buyer_address) = (self.buyer.clone(), self.buyer_address.clone());
        (settings.seed, settings.warehouse_aim) = (self.seed, self.warehouse_aim);
        settings.columns.clone_from(&self.columns);
        settings.transport.clone_from(&self.transport);
        (settings.start, settings.period, settings.notes) = (self.start, self.period, self.notes.clone());
        (settings.warm_up_days, settings.objective, settings.charge_goods_on) =
            (self.warm_up_days, self.objective, self.charge_goods_on);
        settings
    }

    pub(crate) fn with_settings(self, settings: Scenario) -> Scenario {
        let Scenario {
            format, kind, name, currency, days, warm_up_days, objective, charge_goods_on, transport, ..
        } = settings;
        let Scenario { start, period, notes, columns, exchange_rates, buyer, buyer_address, seed, .. } = settings;
        let this = Scenario { start, period, notes, columns, exchange_rates, buyer, buyer_address, seed, ..self };
        let this = Scenario { warehouse_aim: settings.warehouse_aim, ..this };
        Scenario { format, kind, name, currency, days, warm_up_days, objective, charge_goods_on, transport, ..this }
    }
}

pub fn set(scenario: &mut Scenario, place: &Place, value: &Value) -> Result<(), String> {
    match (place.row, place.field.as_str()) {
        (None, "capacity") => scenario.plant = changed(&scenario.plant, "capacity", value)?,
        (None, field) => {
            let settings = changed(&scenario.settings(), field, value)?;
            *scenario = std::mem::replace(scenario, Scenario::new("", 0)).with_settings(settings);
        }
        (Some((table @ (Table::Sites | Table::Products | Table::Materials | Table::Goods), row)), "id") => {
            rename(scenario, table, row, value.as_str().unwrap_or(""))?
        }
        (Some((Table::Stock, row)), field) => scenario.stock[row] = changed_stock(&scenario.stock[row], field, value)?,
        (Some((Table::Lanes, row)), field) => {
            scenario.lanes[row] = changed(&scenario.lanes[row], field, value)?;
            let lane = &scenario.lanes[row];
            for stock in scenario.stock.iter_mut().filter(|stock| stock.site == lane.to && lane.carries(&stock.product))
            {
                stock.assumed.retain(|assumed| !assumed.is_given_by(field));
            }
        }
        (Some((table, row)), field) => {
            with_table!(scenario, table, |mut &rows| rows[row] = changed(&rows[row], field, value)?)
        }
    }
    Ok(())
}

fn changed<T: Serialize + DeserializeOwned>(record: &T, field: &str, value: &Value) -> Result<T, String> {
    let json = with_field(to_value(record), field, value)?;
    read(json).map_err(|cause| if value.is_null() { "A value is needed.".into() } else { cause })
}

#[inline(never)]
fn with_field(mut json: Value, field: &str, value: &Value) -> Result<Value, String> {
    let (parents, key) = field.rsplit_once('.').unwrap_or(("", field));
    let mut object = json.as_object_mut();
    for parent in parents.split('.').filter(|parent| !parent.is_empty()) {
        object =
            object.and_then(|object| object.entry(parent).or_insert(Value::Object(Default::default())).as_object_mut());
    }
    let object = object.ok_or_else(|| format!("There is no field \"{field}\"."))?;
    match value {
        Value::Null => object.shift_remove(key),
        _ => object.insert(key.into(), with_whole_numbers(value.clone())),
    };
    Ok(json)
}

pub fn read<T: DeserializeOwned>(json: Value) -> Result<T, String> {
    let mut problems = Vec::new();
    let record = read_record(json, None, &mut problems);
    record.filter(|_| problems.is_empty()).ok_or_else(|| first_of(problems))
}

#[inline(never)]
fn first_of(problems: Vec<crate::Problem>) -> String {
    problems.first().map_or("This cannot be set.".into(), |problem| format!("{} {}", problem.cause, problem.remedy))
}

fn changed_stock(stock: &Stock, field: &str, value: &Value) -> Result<Stock, String> {
    let mut new = match field.strip_prefix("policy.") {
        Some("kind") => Stock { policy: converted(stock.policy, value.as_str().unwrap_or(""))?, ..stock.clone() },
        Some(parameter) => changed(stock, &format!("policy.{}.{parameter}", stock.policy.key()), value)?,
        None => changed(stock, field, value)?,
    };
    new.assumed.retain(|assumed| !assumed.is_given_by(field));
    new.ranges.retain(|_, limit| *limit != Limit::default());
    let kind_changed = new.policy.key() != stock.policy.key();
    new.limits.retain(|parameter, limit| {
        *limit != Limit::default() && !(kind_changed && new.policy.get(*parameter).is_none())
    });
    Ok(new)
}

/// The policy of another kind that behaves most like this one.
fn converted(policy: Policy, kind: &str) -> Result<Policy, String> {
    let top = policy.top_level();
    let reorder_point = if top > policy.trigger() { policy.trigger() } else { (top / 2.0).floor().min(top - 1.0) };
    match kind {
        _ if kind == policy.key() => Ok(policy),
        "min_max" => Ok(Policy::MinMax { reorder_point, order_up_to: top }),
        "fixed_quantity" => {
            Ok(Policy::FixedQuantity { reorder_point, quantity: ((top - reorder_point) * 1e6).round() / 1e6 })
        }
        "base_stock" => Ok(Policy::BaseStock { level: top }),
        _ => Err(format!("\"{kind}\" is not a kind of policy.")),
    }
}

fn rename(scenario: &mut Scenario, table: Table, row: usize, name: &str) -> Result<(), String> {
    let mut ids: Vec<&mut String> = match table {
        Table::Sites => scenario.sites.iter_mut().map(|site| &mut site.id).collect(),
        Table::Materials => scenario.plant.materials.iter_mut().map(|material| &mut material.id).collect(),
        Table::Goods => scenario.plant.products.iter_mut().map(|good| &mut good.id).collect(),
        _ => scenario.products.iter_mut().map(|product| &mut product.id).collect(),
    };
    if name.trim().is_empty() {
        return Err("A name is needed.".into());
    }
    if *ids[row] != name && ids.iter().any(|id| *id == name) {
        return Err(format!("The name \"{name}\" is taken."));
    }
    let old = std::mem::replace(ids[row], name.into());
    // Where a file gave two rows one name, the references stay with the one that keeps it.
    if !ids.iter().any(|id| **id == old) {
        rename_variants(scenario, &old, name);
        references(scenario, table)
            .into_iter()
            .filter(|reference| **reference == old)
            .for_each(|reference| *reference = name.into());
    }
    Ok(())
}
