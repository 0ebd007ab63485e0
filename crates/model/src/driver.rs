//! What has moved past sales: prices, promotions, holidays and the like.

use crate::format::exact;
use crate::scenario::is_default;
use crate::{Adjustment, AdjustmentKind, Date, Period, Values};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// The name of the driver that has the prices, whatever a file calls it.
pub const PRICE: &str = "Price";
/// A planned value is doubted from so many times above or below all that were seen.
const FAR: f64 = 1.5;

/// How the values of a [`Driver`] are meant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DriverKind {
    /// It is 0 in an ordinary period, as a flag or a discount is.
    #[default]
    Promotion,
    Price,
    /// Any other figure, such as a temperature.
    Amount,
    /// A holiday or another named event, in each period whose value is 1.
    Event,
}

/// The past values of one driver.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Driver {
    pub name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub kind: DriverKind,
    /// `None` is every site.
    #[serde(default, skip_serializing_if = "is_default")]
    pub site: Option<String>,
    /// `None` is every product.
    #[serde(default, skip_serializing_if = "is_default")]
    pub product: Option<String>,
    /// A day in the period of the first value.
    pub from: Date,
    #[serde(default, skip_serializing_if = "is_default")]
    pub values: Values,
    /// Whether the values were worked out from the sales, and so were not known beforehand.
    #[serde(default, skip_serializing_if = "is_default")]
    pub from_sales: bool,
}

impl Driver {
    /// For everything.
    pub fn new(name: &str, kind: DriverKind, from: Date, values: Values) -> Self {
        Self { name: name.into(), kind, site: None, product: None, from, values, from_sales: false }
    }

    /// Joins the rows of one driver and item. Where both have a value, the later row's counts.
    pub fn join_all(all: &mut Vec<Self>, period: Period) {
        let mut places = HashMap::new();
        for row in std::mem::take(all) {
            let day = (row.kind == DriverKind::Event).then_some(row.from);
            match *places.entry((row.name.clone(), row.site.clone(), row.product.clone(), day)).or_insert(all.len()) {
                place if place < all.len() => all[place].overlay(&row, period),
                _ => all.push(row),
            }
        }
    }

    fn overlay(&mut self, later: &Self, period: Period) {
        let (from, mut values) = (self.from.min(later.from), Vec::new());
        for row in [&*self, later] {
            let first = period.holding(from, row.from) as usize;
            values.resize(values.len().max(first + row.values.len()), f64::NAN);
            values[first..]
                .iter_mut()
                .zip(row.values.iter())
                .filter(|own| !own.1.is_nan())
                .for_each(|(old, new)| *old = *new);
        }
        (self.from, self.values, self.from_sales) =
            (from, values.into_iter().collect(), self.from_sales || later.from_sales);
    }

    /// Drops what says nothing: promotions that never were, and all but the first of a price that never changed.
    pub fn shorten_all(all: &mut Vec<Self>) {
        all.retain(|row| row.kind != DriverKind::Promotion || row.values.iter().any(|&value| value > 0.0));
        for row in all.iter_mut().filter(|row| row.kind == DriverKind::Price && !row.values.is_empty()) {
            if row.values.iter().all(|price| price.is_nan() || *price == row.values[0]) {
                row.values = [row.values[0]].into_iter().collect();
            }
        }
    }
}

/// The lowest and the highest values that were seen: of each product's price, and of each kind of promotion.
pub struct DriverRanges<'a>(HashMap<(&'a str, Option<&'a str>), (f64, f64)>);

impl<'a> DriverRanges<'a> {
    pub fn of(drivers: &'a [Driver]) -> Self {
        let mut ranges = HashMap::new();
        for row in drivers {
            let (product, least) = match row.kind {
                DriverKind::Price => (row.product.as_deref(), f64::INFINITY),
                DriverKind::Promotion => (None, 0.0),
                _ => continue,
            };
            let range = ranges.entry((&*row.name, product)).or_insert((least, 0.0));
            *range =
                row.values.iter().fold(*range, |range: (f64, f64), &value| (range.0.min(value), range.1.max(value)));
        }
        Self(ranges)
    }

    /// If it plans a value far outside those, in words.
    pub fn doubt(&self, planned: &Adjustment) -> Option<String> {
        let (name, value) =
            planned.name.as_deref().zip(planned.value).filter(|_| planned.kind == AdjustmentKind::Driver)?;
        let product = planned.product.as_deref().filter(|_| name == PRICE);
        let &(least, most) = self.0.get(&(name, product))?;
        (value * FAR < least || value > most * FAR).then(|| {
            let subject = match product {
                Some(product) => format!("A price of {} for {product} is far from all that it has had", exact(value)),
                None => format!("{name} of {} is far from all that the sales have", exact(value)),
            };
            let (least, most) = (exact(least), exact(most));
            format!(
                "{subject}, which are {least} to {most}. It is forecast as a milder one, and is a guess. Is it right?"
            )
        })
    }
}
