//! What a buyer knows and the sales do not show.

use crate::scenario::is_default;
use crate::{Date, Scenario, Table};
use serde::{Deserialize, Serialize};

/// What an [`Adjustment`] does, and so what its value means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AdjustmentKind {
    /// Sales are higher by this share on its dates, or lower if it is negative.
    Lift,
    /// So many units sell in each period of its dates.
    Forecast,
    /// The sales of its dates count as unknown.
    Exclude,
    /// Until its own first sale, the product is taken to have sold as the one that it is `like`, times the value.
    Follow,
    /// Nothing sells from its first date on.
    Discontinue,
    /// So many units are ordered, in place of those that are suggested.
    Order,
    /// So many units are sent over from the `source`, and need not be ordered.
    Transfer,
    /// The most to spend on the day's orders.
    Budget,
    /// Customers have ordered so many units for its first date, so its period sells at least that.
    Booked,
    /// The driver with its `name` has this value on its dates.
    Driver,
    /// The price is higher than the usual one by this share on its dates, or lower if it is negative.
    PriceChange,
    /// The holiday or other event with its `name` falls on its dates.
    Event,
    /// In the month of its first date, every year, sales are so many times the usual.
    Season,
}

impl AdjustmentKind {
    /// Whether it changes the orders of one day, and no forecast or level.
    pub fn is_for_one_day(self) -> bool {
        matches!(self, Self::Order | Self::Transfer | Self::Budget)
    }

    /// Whether it says what will go on, and leaves the forecasts to learn what that does.
    pub fn is_of_calendar(self) -> bool {
        matches!(self, Self::Driver | Self::PriceChange | Self::Event)
    }
}

/// A change to the forecasts or to one day's orders. Planning from sales applies it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Adjustment {
    pub kind: AdjustmentKind,
    /// `None` is every site.
    #[serde(default, skip_serializing_if = "is_default")]
    pub site: Option<String>,
    /// `None` is every product.
    #[serde(default, skip_serializing_if = "is_default")]
    pub product: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub value: Option<f64>,
    /// Its first date. For a kind that is for one day, that day.
    #[serde(default, skip_serializing_if = "is_default")]
    pub from: Option<Date>,
    /// Its last date.
    #[serde(default, skip_serializing_if = "is_default")]
    pub until: Option<Date>,
    /// A product.
    #[serde(default, skip_serializing_if = "is_default")]
    pub like: Option<String>,
    /// A site.
    #[serde(default, skip_serializing_if = "is_default")]
    pub source: Option<String>,
    /// Of a driver or an event.
    #[serde(default, skip_serializing_if = "is_default")]
    pub name: Option<String>,
    /// `None` is every category.
    #[serde(default, skip_serializing_if = "is_default")]
    pub category: Option<String>,
    /// For a public holiday, the code of its country.
    #[serde(default, skip_serializing_if = "is_default")]
    pub country: Option<String>,
}

impl Adjustment {
    /// For everything, at all times.
    pub fn new(kind: AdjustmentKind, value: Option<f64>) -> Self {
        let (site, product, from, until, like, source, name, category, country) = Default::default();
        Self { kind, site, product, value, from, until, like, source, name, category, country }
    }

    pub fn at(self, site: Option<&str>, product: &str) -> Self {
        Self { site: site.map(String::from), product: Some(product.into()), ..self }
    }

    /// Whether it holds for a product of some category at a site, or with `None` at any.
    pub fn holds_for(&self, site: Option<&str>, product: &str, category: &str) -> bool {
        self.site.as_deref().zip(site).is_none_or(|(only, site)| only == site)
            && self.product.as_ref().is_none_or(|only| only == product)
            && self.category.as_ref().is_none_or(|only| only == category)
    }

    /// Whether it changes the orders of this day.
    pub fn is_due(&self, today: Option<Date>) -> bool {
        self.kind.is_for_one_day() && (self.from.is_none() || self.from == today)
    }

    /// Whether both are lifts of some of the same sales, which then multiply.
    pub fn overlaps(&self, other: &Self) -> bool {
        let meet = |a: &Option<String>, b: &Option<String>| a.is_none() || b.is_none() || a == b;
        let ends_before = |a: &Self, b: &Self| a.until.zip(b.from).is_some_and(|(until, from)| until < from);
        [self.kind, other.kind] == [AdjustmentKind::Lift; 2]
            && meet(&self.product, &other.product)
            && meet(&self.site, &other.site)
            && !ends_before(self, other)
            && !ends_before(other, self)
    }

    /// Adds each in place of any that says the same of the same item and dates.
    pub fn add_all(new: &[Self], to: &mut Vec<Self>) {
        let subjects: std::collections::BTreeSet<_> = new.iter().map(Self::subject).collect();
        // A quantity that was typed before its item was discontinued is not meant any more.
        let ended = new.iter().filter(|own| own.kind == AdjustmentKind::Discontinue);
        let ended: std::collections::BTreeSet<_> =
            ended.map(|own| (own.site.as_deref(), own.product.as_deref())).collect();
        let is_ended = |old: &Self| {
            let product = old.product.as_deref();
            old.kind == AdjustmentKind::Order
                && [old.site.as_deref(), None].iter().any(|&site| ended.contains(&(site, product)))
        };
        to.retain(|old| !subjects.contains(&old.subject()) && !is_ended(old));
        to.extend_from_slice(new);
    }

    /// All but its value.
    fn subject(&self) -> (AdjustmentKind, [Option<&str>; 5], [Option<Date>; 2]) {
        (
            self.kind,
            [&self.site, &self.product, &self.source, &self.name, &self.category].map(Option::as_deref),
            [self.from, self.until],
        )
    }
}

impl Scenario {
    /// Whether the two have the same forecasts and levels, whatever becomes of one day's orders.
    pub fn plans_like(&self, other: &Self) -> bool {
        let is_lasting = |adjustment: &&Adjustment| !adjustment.kind.is_for_one_day();
        self.adjustments.iter().filter(is_lasting).eq(other.adjustments.iter().filter(is_lasting))
            && self.differs_at_most_in(other, Table::Adjustments)
    }
}
