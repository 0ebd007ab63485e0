//! Making a number larger or smaller, whether it is a field, a distribution or a whole policy.

use crate::fields::{self, DERIVED, Field, Input, Record};
use crate::{Distribution, Edit, Place, Policy, RowId, Scenario, Table};
use serde_json::{Value, json};

#[derive(Clone, Copy)]
pub enum Change {
    To(f64),
    Times(f64),
    Plus(f64),
}

impl Change {
    /// Rounded to twelve digits, so that 3 × 1.1 is 3.3.
    fn of(self, old: f64) -> f64 {
        let tidy = |new: f64| if new == old { old } else { format!("{new:.11e}").parse().unwrap_or(new) };
        match self {
            Self::To(new) => new,
            Self::Times(factor) => tidy(old * factor),
            Self::Plus(amount) => tidy(old + amount),
        }
    }

    /// A whole number that is scaled stays whole.
    fn of_count(self, old: f64) -> f64 {
        match self {
            Self::Times(factor) if old.fract() == 0.0 => old + ((factor - 1.0) * old.abs()).round(),
            Self::Times(factor) => Self::Plus((factor - 1.0) * old.abs()).of(old),
            _ => self.of(old),
        }
    }
}

/// The fields that a patch can name in a table, or in the settings.
pub fn adjustable(table: Option<Table>) -> Vec<&'static Field> {
    let derived = DERIVED.iter().filter(|derived| Some(derived.0) == table).map(|derived| &derived.1);
    derived.chain(table.map_or(fields::SETTINGS, fields::of_table)).collect()
}

/// A row that has no such number, as a policy of another kind has not, stays as it is.
pub fn adjust(scenario: &mut Scenario, row: Option<RowId>, field: &Field, change: Change) -> Result<(), String> {
    if let (Some((Table::Stock, row)), "level" | "order_size") = (row, field.key) {
        let stock = &mut scenario.stock[row];
        stock.set_policy(moved(stock.policy, field.key == "level", change));
        return Ok(());
    }
    let (record, key) = (Record::new(scenario, row), field.key.trim_end_matches(".spread"));
    let value = match field.input {
        Input::Distribution if matches!(change, Change::Times(amount) | Change::To(amount) if amount < 0.0) => {
            return Err("It cannot be negative.".into());
        }
        _ if field.input == Input::Distribution || key != field.key => {
            let Some(old) = distribution(scenario, row, record.at(key)) else { return Ok(()) };
            let mut new = if key == field.key { with_mean(&old, change) } else { with_spread(&old, change) };
            // Days are rounded up when drawn, which would make any change to whole ones a delay.
            if let (Distribution::Sample(days), true) = (&mut new, key != "quantity" && old.is_whole()) {
                days.iter_mut().for_each(|days| *days = days.round());
            }
            json!(new)
        }
        _ if !field.is_numeric() => return Err(format!("{} is not a number.", field.label)),
        _ if !record.has(field) => return Ok(()),
        input => match (change, record.number(field)) {
            (Change::To(_), _) | (_, Some(_)) if input == Input::Whole => {
                change.of(record.number(field).unwrap_or(0.0)).round().into()
            }
            (Change::To(new), _) => new.into(),
            (_, Some(old)) => change.of(old).into(),
            (_, None) => return Ok(()),
        },
    };
    scenario.apply(&Edit::Set { place: Place { row, field: key.into() }, value }).map(drop)
}

pub fn moved(policy: Policy, is_level: bool, change: Change) -> Policy {
    let (mut trigger, mut batch) = (policy.trigger(), Change::Plus(-policy.trigger()).of(policy.top_level()));
    if is_level {
        trigger = change.of_count(trigger);
    } else if change.of_count(batch) > 0.0 {
        batch = change.of_count(batch);
    }
    match policy {
        Policy::MinMax { .. } => {
            Policy::MinMax { reorder_point: trigger, order_up_to: Change::Plus(batch).of(trigger) }
        }
        Policy::FixedQuantity { .. } => Policy::FixedQuantity { reorder_point: trigger, quantity: batch },
        Policy::BaseStock { .. } => Policy::BaseStock { level: trigger },
    }
}

/// A lane without a lead time of its own has the one that its length gives.
fn distribution(scenario: &Scenario, row: Option<RowId>, value: &Value) -> Option<Distribution> {
    let Some((Table::Lanes, row)) = row else { return serde_json::from_value(value.clone()).ok() };
    let lane = &scenario.lanes[row];
    Some(lane.lead_time_for(
        lane.length_km(scenario.site(&lane.from)?, scenario.site(&lane.to)?, &scenario.transport),
        &scenario.transport,
    ))
}

/// Scaling keeps the shape, and shifting the spread. Counts keep their variance over their mean.
fn with_mean(old: &Distribution, change: Change) -> Distribution {
    let (shape, mut values) = old.parts();
    let changed = |value: f64| change.of(value).max(0.0);
    match (old, change) {
        (Distribution::NegativeBinomial { mean, sd }, _) => {
            values = vec![changed(*mean), sd * (changed(*mean) / mean.max(1e-12)).sqrt()]
        }
        (Distribution::Normal { mean, .. } | Distribution::Gamma { mean, .. }, Change::Plus(_)) => {
            values[0] = changed(*mean)
        }
        _ => values.iter_mut().for_each(|value| *value = changed(*value)),
    }
    shape.with(values).unwrap_or_else(|_| old.clone())
}

/// Changes the standard deviation. A constant has none to change.
fn with_spread(old: &Distribution, change: Change) -> Distribution {
    let (mean, old_sd) = (old.mean(), old.variance().sqrt());
    let sd = change.of(old_sd).max(0.0);
    match *old {
        _ if old_sd == 0.0 || sd == old_sd => old.clone(),
        Distribution::Normal { mean, sd } => Distribution::Normal { mean, sd: change.of(sd).max(0.0) },
        Distribution::Poisson { .. } | Distribution::NegativeBinomial { .. } if sd * sd > mean => {
            Distribution::NegativeBinomial { mean, sd }
        }
        Distribution::Poisson { .. } | Distribution::NegativeBinomial { .. } | Distribution::Gamma { .. } => {
            Distribution::Gamma { mean, sd }
        }
        _ => {
            let (shape, values) = old.parts();
            let spread = values.iter().map(|value| (mean + (value - mean) * sd / old_sd).max(0.0)).collect();
            shape.with(spread).unwrap_or_else(|_| old.clone())
        }
    }
}
