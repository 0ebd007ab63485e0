//! What has moved past sales: prices, promotions, holidays and the like.

use crate::format::exact;
use crate::scenario::is_default;
use crate::{Adjustment, AdjustmentKind, Date, Period, Values};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// The name of the driver that has the prices, whatever a file calls it.
pub const PRICE: &str = "Price";
/// A planned price is doubted from so many times above or below all that were seen.
const FAR_PRICE: f64 = 1.5;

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

/// The lowest and the highest price that each product has had.
pub struct PriceRanges<'a>(HashMap<&'a str, (f64, f64)>);

impl<'a> PriceRanges<'a> {
    pub fn of(drivers: &'a [Driver]) -> Self {
        let mut ranges = HashMap::new();
        for row in drivers.iter().filter(|row| row.kind == DriverKind::Price) {
            let range = ranges.entry(row.product.as_deref().unwrap_or_default()).or_insert((f64::INFINITY, 0.0));
            *range =
                row.values.iter().fold(*range, |range: (f64, f64), &price| (range.0.min(price), range.1.max(price)));
        }
        Self(ranges)
    }

    /// If it plans a price far outside those, in words.
    pub fn doubt(&self, planned: &Adjustment) -> Option<String> {
        let (product, price) = planned.product.as_ref().zip(planned.value)?;
        let &(least, most) = self
            .0
            .get(&**product)
            .filter(|_| planned.kind == AdjustmentKind::Driver && planned.name.as_deref() == Some(PRICE))?;
        (price * FAR_PRICE < least || price > most * FAR_PRICE).then(|| {
            format!(
                "A price of {} for {product} is far from all that it has had, which are {} to {}.",
                exact(price),
                exact(least),
                exact(most)
            )
        })
    }
}
