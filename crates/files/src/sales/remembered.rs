//! How a scenario's files were read, so that the next ones are read alike.

use super::columns::ColumnChoice;
use super::items::by_label;
use super::names::StockUnits;
use super::{BuyerFile, BuyerFiles, ItemColumn, ItemTable};
use crate::units::{Measure, Unit};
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
    /// What the user said of the columns of the other tables.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    others: Vec<(BuyerFile, Vec<ColumnChoice>)>,
    /// What is sold and not stocked, so that its sales are left out of the next file too.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) services: Vec<String>,
    /// Each product that the items have said is discontinued, with its site, so that they can take it back.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) discontinued: Vec<(Option<String>, String)>,
    /// While the stock is worked out and not counted: the day of the last count.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) last_count: Option<Date>,
    /// The last day that a file of receipts has had, while that is after the sales end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) last_receipt: Option<Date>,
    /// The first and last days of the sales that were excluded for seeming incomplete.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) thin: Vec<(Date, Date)>,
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
        // The outliers, the sheets and the end are those of one file.
        let mut sales = DemandOptions { drop_outliers: None, sheets: Vec::new(), until: None, ..sales };
        let is_measured = |name: &&str| Unit::named(name).is_some_and(|unit| unit.measure != Measure::Pieces);
        let of_items = files.items.iter().flat_map(|table| &table.items);
        let of_items =
            of_items.filter_map(|item| Some((item.product(), item.text(ItemColumn::Unit).filter(is_measured)?)));
        // A name with a number, such as "500 g", tells what a piece holds.
        let of_items = of_items.filter(|own| !own.1.contains(|letter: char| letter.is_ascii_digit()));
        sales.count_in(of_items.map(|(product, unit)| (product.into(), unit.into())).collect());
        let others = [
            (BuyerFile::OpenOrders, files.open_orders.map(|table| &table.chosen)),
            (BuyerFile::Receipts, files.receipts.map(|table| &table.chosen)),
            (BuyerFile::Suppliers, files.suppliers.map(|table| &table.chosen)),
        ];
        let others = others
            .into_iter()
            .filter_map(|(kind, chosen)| Some((kind, chosen.filter(|own| !own.is_empty())?.clone())))
            .collect();
        let read =
            files.items.iter().flat_map(|table| &table.read_as).map(|(what, heading)| (*what, Some(heading.clone())));
        let refused = files.items.iter().flat_map(|table| &table.chosen).filter(|choice| choice.1.is_none()).cloned();
        Self { sales, items: read.chain(refused).collect(), others, ..Self::default() }
    }

    /// In place of how the earlier files were read. What they said of items stays, if these had none.
    pub(super) fn after(mut self, mut earlier: Self) -> Self {
        self.sales.count_in(std::mem::take(&mut earlier.sales.counted_in));
        earlier.others.retain(|(kind, _)| self.others.iter().all(|own| own.0 != *kind));
        earlier.others.extend(self.others);
        let items = if self.items.is_empty() { earlier.items } else { self.items };
        Self { sales: self.sales, items, services: self.services, ..earlier }
    }

    /// For each of some products, the unit that it is counted in, if it is weighed or measured.
    pub fn units_of<'a>(&self, products: impl IntoIterator<Item = &'a str>) -> Vec<Option<&str>> {
        let units = StockUnits::of(&self.sales.counted_in);
        products.into_iter().map(|product| units.of_product(product)).collect()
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
        let asked = &DemandOptions {
            left_out: with_earlier(&asked.left_out, &known.left_out),
            unit_sizes: with_earlier(&asked.unit_sizes, &known.unit_sizes),
            drivers: with_earlier(&asked.drivers, &known.drivers),
            drops_repeats: asked.drops_repeats.or(known.drops_repeats),
            adds_overlaps: asked.adds_overlaps.or(known.adds_overlaps),
            counted_in: known.counted_in.clone(),
            ..asked.clone()
        };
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
        let (options, table) = match source.newer_table(&alike) {
            Ok(table) if table.history.is_ok() => (&alike, table),
            _ => (asked, source.newer_table(asked)?),
        };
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
            .map(|day_first| source.newer_table(&DemandOptions { day_first: Some(day_first), ..options.clone() }));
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
        let all = self.choices(BuyerFile::Items, &ItemTable::headings(bytes, sales), &by_label(chosen));
        all.into_iter().filter_map(|(label, heading)| Some((ItemColumn::named(&label)?, heading))).collect()
    }

    /// What is chosen now for a table with these headings, and what still holds of last time's.
    pub(super) fn choices(&self, kind: BuyerFile, headings: &[String], chosen: &[ColumnChoice]) -> Vec<ColumnChoice> {
        let others = self.others.iter().filter(|own| own.0 == kind).flat_map(|own| own.1.clone());
        let earlier = others.chain(by_label(if kind == BuyerFile::Items { &self.items } else { &[] }));
        let holds = |(what, heading): &ColumnChoice| {
            let is_overruled =
                chosen.iter().any(|choice| choice.0 == *what || (heading.is_some() && choice.1 == *heading));
            !is_overruled && heading.as_ref().is_none_or(|heading| headings.contains(heading))
        };
        chosen.iter().cloned().chain(earlier.filter(holds)).collect()
    }
}

/// What is said now of some names, and what was said before of others.
fn with_earlier<T: Clone>(now: &[(String, T)], earlier: &[(String, T)]) -> Vec<(String, T)> {
    now.iter().chain(earlier.iter().filter(|old| now.iter().all(|new| new.0 != old.0))).cloned().collect()
}

impl DemandOptions {
    /// Adds the products that have no unit yet.
    fn count_in(&mut self, more: Vec<(String, String)>) {
        let mut known: std::collections::HashSet<String> = self.counted_in.iter().map(|own| own.0.clone()).collect();
        self.counted_in.extend(more.into_iter().filter(|own| known.insert(own.0.clone())));
    }
}
