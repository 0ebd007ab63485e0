//! The patches that lead from one scenario to another.

use super::{Patch, Verb};
use crate::{OrderBy, Scenario, Table};
use serde_json::Value;
use std::collections::{BTreeSet, HashMap};

/// A row's site and product, and how many rows before it have the same.
type Identity<'a> = (Option<&'a str>, Option<&'a str>, usize);

fn identities(scenario: &Scenario, table: Table) -> Vec<Identity<'_>> {
    let mut seen = HashMap::new();
    let identity = |row| {
        let [site, _, product] = scenario.names_in((table, row));
        (site, product, *seen.entry((site, product)).and_modify(|count| *count += 1).or_insert(0))
    };
    (0..scenario.row_count(table)).map(identity).collect()
}

/// The keys that differ, each with its new value. A policy or the transport is gone into where it can be.
fn differences(old: &Value, new: &Value) -> Vec<(String, Value)> {
    let keys: BTreeSet<&String> =
        [old, new].into_iter().filter_map(Value::as_object).flat_map(|object| object.keys()).collect();
    let is_table = |value: &Value| value.as_array().is_some_and(|rows| rows.first().is_some_and(Value::is_object));
    let of_key = |key: &String| match (&**key, new[key].as_object().and_then(|policy| policy.keys().next())) {
        ("policy", Some(kind)) if old[key].get(kind).is_some() => {
            let mut parts: Vec<_> = differences(&old[key][kind], &new[key][kind]);
            parts.iter_mut().for_each(|part| part.0.insert_str(0, "policy."));
            parts
        }
        _ => vec![(key.clone(), new[key].clone())],
    };
    keys.into_iter()
        .filter(|key| old[key] != new[key] && !is_table(&old[key]) && !is_table(&new[key]))
        .flat_map(of_key)
        .collect()
}

impl Scenario {
    /// A new order of rows is not among them, and a renamed row is removed and added.
    pub fn patches_to(&self, other: &Scenario) -> Vec<Patch> {
        let (old, new) = (self.as_it_is_kept(), other.as_it_is_kept());
        let set = |(field, value): (String, Value)| Patch::new(Verb::Set, None, Some(&field), value);
        let mut sets: Vec<Patch> = differences(&old, &new).into_iter().map(set).collect();
        let (mut removals, mut additions) = (Vec::new(), Vec::new());
        for &table in Table::OF_THE_NETWORK {
            let mut after: HashMap<Identity, usize> = identities(other, table).into_iter().zip(0..).collect();
            for (row, identity) in identities(self, table).into_iter().enumerate() {
                let aimed = |patch: Patch| {
                    let patch = Patch { table: Some(table.key().into()), ..patch }.at(identity.0, identity.1);
                    let rows = patch.rows(self).unwrap_or_default();
                    let nth = rows.iter().position(|&chosen| chosen == Some((table, row))).filter(|_| rows.len() > 1);
                    Patch { nth: nth.map(|index| index as u32 + 1), ..patch }
                };
                match after.remove(&identity) {
                    Some(kept) => sets.extend(
                        differences(&old[table.key()][row], &new[table.key()][kept]).into_iter().map(set).map(aimed),
                    ),
                    None => removals.push((
                        matches!(table, Table::Sites | Table::Products),
                        aimed(Patch::new(Verb::Remove, None, None, ())),
                    )),
                }
            }
            let added: BTreeSet<usize> = after.into_values().collect();
            additions
                .extend(added.into_iter().map(|row| Patch::new(Verb::Add, Some(table), None, &new[table.key()][row])));
        }
        // Later rows go first, so that the others keep their numbers; and a site goes after what refers to it.
        removals.reverse();
        removals.order_by_key(|removal| removal.0);
        sets.into_iter().chain(removals.into_iter().map(|removal| removal.1)).chain(additions).collect()
    }
}
