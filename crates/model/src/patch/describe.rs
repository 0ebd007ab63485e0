//! A patch in words.

use super::{Patch, Verb};
use crate::{Distribution, Event, Table};
use serde_json::Value;

impl Patch {
    /// What it changes, such as "Lead time of lanes to Elko".
    pub fn subject(&self) -> String {
        let label = self.known_field().map_or(self.field.as_deref().unwrap_or_default(), |field| field.label);
        match (self.table.as_deref(), label) {
            (Some("demand"), "Order size") => format!("Demand{}", self.place()),
            (Some("demand"), "Orders every") => format!("Days between orders{}", self.place()),
            (Some("demand"), "First order on") => format!("Day of the first order{}", self.place()),
            (Some("components"), "Needed") => format!("Units of a component needed{}", self.place()),
            (Some("lanes"), "From") => format!("Source of lanes{}", self.place()),
            (Some("sites"), "Handling") => format!("Handling cost{}", self.place()),
            (Some("stock") | None, _) => format!("{}{}", capitalized(label), self.place()),
            (Some(table), _) => format!("{} of {table}{}", capitalized(label), self.place()),
        }
    }

    fn place(&self) -> String {
        let with =
            |word: &str, name: &Option<String>| name.as_ref().map(|name| format!(" {word} {name}")).unwrap_or_default();
        let nth = self.nth.map(|nth| format!(" (no. {nth})")).unwrap_or_default();
        let site = with(if self.table() == Ok(Some(Table::Lanes)) { "to" } else { "at" }, &self.site);
        format!("{}{site}{}{nth}", with("from", &self.from), with("for", &self.product))
    }

    pub fn describe(&self) -> String {
        let [site, from, product, table] =
            [&self.site, &self.from, &self.product, &self.table].map(|name| name.as_deref().unwrap_or("?"));
        match self.verb {
            None => "No change".into(),
            Some(Verb::Set) => format!("{}: {}", self.subject(), words(&self.value)),
            Some(Verb::Scale) => format!("{} × {}", self.subject(), self.value),
            Some(Verb::Shift) => format!("{} {:+}", self.subject(), self.value.as_f64().unwrap_or(0.0)),
            Some(Verb::Add) => match serde_json::from_value::<Event>(self.value.clone()) {
                Ok(event) => event.name(),
                Err(_) => {
                    let names =
                        ["id", "from", "to", "site", "product"].into_iter().filter_map(|key| self.value[key].as_str());
                    format!("Add to {table}: {}", names.collect::<Vec<_>>().join(" / "))
                }
            },
            Some(Verb::Remove) if table == "sites" && self.site.is_some() => format!("Remove {site}"),
            Some(Verb::Remove) => format!("Remove {table}{}", self.place()),
            Some(Verb::Centralize) => format!("Centralize {product} at {site}"),
            Some(Verb::StockLocally) => format!("Stock {product} at {site}"),
            Some(Verb::ServeFrom) if self.product.is_some() => format!("Serve {site} with {product} from {from}"),
            Some(Verb::ServeFrom) => format!("Serve {site} from {from}"),
        }
    }
}

fn capitalized(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}

fn words(value: &Value) -> String {
    match (value, serde_json::from_value::<Distribution>(value.clone())) {
        (_, Ok(drawn)) => drawn.to_string().chars().take(60).collect(),
        (Value::Null, _) => "none".into(),
        (Value::String(text), _) => text.clone(),
        (Value::Object(entries), _) => entries
            .iter()
            .map(|(key, value)| format!("{} {}", key.replace('_', " "), words(value)))
            .collect::<Vec<_>>()
            .join(", "),
        (other, _) => other.to_string(),
    }
}
