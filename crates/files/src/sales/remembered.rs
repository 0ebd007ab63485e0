//! How a scenario's files were read, so that the next ones are read alike.

use super::{BuyerFiles, ItemColumn, ItemTable};
use crate::{DemandHistory, DemandOptions, DemandSource, DemandTable, TableError};
use echelon_model::{Date, Scenario};
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// What a scenario keeps under `columns`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Remembered {
    pub(super) sales: DemandOptions,
    items: Vec<(ItemColumn, Option<String>)>,
    /// Each product that the items have said is discontinued, with its site, so that they can take it back.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) discontinued: Vec<(Option<String>, String)>,
    /// While the stock is worked out and not counted: the day of the last count.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) last_count: Option<Date>,
    /// The last day that a file of receipts has had, while that is after the sales end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) last_receipt: Option<Date>,
    #[serde(skip)]
    next_day: Option<Date>,
}

impl Remembered {
    /// Nothing, if it has none or they cannot be read.
    pub fn of(scenario: &Scenario) -> Self {
        Self { next_day: scenario.date_of(1), ..Self::deserialize(&scenario.columns).unwrap_or_default() }
    }

    pub(super) fn of_files(files: &BuyerFiles) -> Self {
        let sales = files.sales.read_from.clone().unwrap_or(files.sales.read_as.clone());
        // The outliers and the sheets are those of one file.
        let sales = DemandOptions { drop_outliers: None, sheets: Vec::new(), ..sales };
        let read =
            files.items.iter().flat_map(|table| &table.read_as).map(|(what, heading)| (*what, Some(heading.clone())));
        let refused = files.items.iter().flat_map(|table| &table.chosen).filter(|choice| choice.1.is_none()).cloned();
        Self { sales, items: read.chain(refused).collect(), ..Self::default() }
    }

    /// In place of how the earlier files were read. What they said of items stays, if these had none.
    pub(super) fn after(self, earlier: Self) -> Self {
        Self { sales: self.sales, items: if self.items.is_empty() { earlier.items } else { self.items }, ..earlier }
    }

    pub(super) fn to_value(&self) -> Value {
        let mut value = serde_json::to_value(self).unwrap_or_default();
        let is_said = |value: &Value| !value.is_null() && *value != false && *value != Value::Array(Vec::new());
        value["sales"]
            .as_object_mut()
            .into_iter()
            .for_each(|said| said.retain(|key, value| key == "by" || is_said(value)));
        value
    }

    /// What is asked now counts first, then what was read last time, if the file has those columns. Dates that can be
    /// read in two ways are read so that they follow on.
    pub fn table(&self, source: &DemandSource, asked: &DemandOptions) -> Result<DemandTable, TableError> {
        let known = &self.sales;
        let alike = DemandOptions {
            shape: asked.shape.or(known.shape),
            date: asked.date.clone().or(known.date.clone()),
            quantity: asked.quantity.clone().or(known.quantity.clone()),
            by: asked.by.clone().or(known.by.clone()),
            year: asked.year.or(known.year),
            negative_is_demand: asked.negative_is_demand.or(known.negative_is_demand),
            zeros_are_stock_outs: asked.zeros_are_stock_outs.or(known.zeros_are_stock_outs),
            all_rows: asked.all_rows || known.all_rows,
            ..asked.clone()
        };
        let options = if source.table(&alike).is_ok_and(|table| table.history.is_ok()) { &alike } else { asked };
        let table = source.table(options)?;
        if asked.day_first.is_some() || !table.history.as_ref().is_ok_and(|history| history.read_as.day_first.is_some())
        {
            return Ok(table);
        }
        let distance = |table: &DemandTable| {
            let history = table.history.as_ref().ok()?;
            let (first, next) = (history.start.as_ref()?.parse::<Date>().ok()?, self.next_day?);
            Some(first.days_since(next).max(0) + history.next_day()?.days_since(next).abs())
        };
        let both = [true, false]
            .map(|day_first| source.table(&DemandOptions { day_first: Some(day_first), ..options.clone() }));
        let nearest =
            both.into_iter().flatten().filter_map(|table| Some((distance(&table)?, table))).min_by_key(|read| read.0);
        Ok(nearest.map_or(table, |read| read.1))
    }

    /// As [`ItemTable::read`], with last time's columns where the file has them and nothing else is chosen.
    pub fn items(
        &self,
        bytes: &[u8],
        sales: &DemandHistory,
        chosen: &[(ItemColumn, Option<String>)],
    ) -> Result<ItemTable, TableError> {
        ItemTable::read(bytes, sales, &self.item_choices(bytes, sales, chosen))
    }

    /// What is chosen now, and what still holds of last time's columns.
    pub fn item_choices(
        &self,
        bytes: &[u8],
        sales: &DemandHistory,
        chosen: &[(ItemColumn, Option<String>)],
    ) -> Vec<(ItemColumn, Option<String>)> {
        let headings = ItemTable::headings(bytes, sales);
        let holds = |(what, heading): &&(ItemColumn, Option<String>)| {
            let is_overruled =
                chosen.iter().any(|choice| choice.0 == *what || (heading.is_some() && choice.1 == *heading));
            !is_overruled && heading.as_ref().is_none_or(|heading| headings.contains(heading))
        };
        chosen.iter().chain(self.items.iter().filter(holds)).cloned().collect()
    }
}
