//! What was sold, what is forecast, and what is already on order.

use crate::scenario::is_default;
use crate::{Date, When};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::sync::Arc;

/// What one value of a series covers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Period {
    #[default]
    Day,
    Week,
    Month,
}

impl Period {
    /// As a scenario writes it, which is also its name.
    pub fn key(self) -> &'static str {
        ["day", "week", "month"][self as usize]
    }

    /// To the nearest day, as a scenario counts.
    pub fn days(self) -> u32 {
        [1, 7, 30][self as usize]
    }

    /// The first day of the period that comes so many after the one that `first` heads. The last day of a month
    /// stands for that month.
    pub fn after(self, first: Date, periods: i64) -> Date {
        match (self, first.parts().2) {
            (Self::Month, _) if first.plus(1).parts().2 == 1 => first.month_plus(periods),
            (Self::Month, day) => first.month_plus(periods).plus(i64::from(day) - 1),
            _ => first.plus(periods * i64::from(self.days())),
        }
    }

    /// The period that a date is in, counting that which `first` heads as 0.
    pub fn holding(self, first: Date, date: Date) -> i64 {
        if self != Self::Month {
            return date.days_since(first).div_euclid(self.days().into());
        }
        let [from, to] = [first, date].map(|day| i64::from(day.parts().0) * 12 + i64::from(day.parts().1));
        to - from - i64::from(self.after(first, to - from) > date)
    }
}

/// A value for each period. NaN is unknown, and is written as `null`. Copies share their memory.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Values(#[cfg_attr(feature = "schema", schemars(with = "Vec<Option<f64>>"))] Arc<[f64]>);

impl Values {
    /// Without the zeros at the start, for a list that ends with day 0 and is mostly 0.
    pub fn without_leading_zeros(values: impl IntoIterator<Item = f64>) -> Self {
        values.into_iter().skip_while(|&value| value == 0.0).collect()
    }

    /// Such a list as so many periods, with zeros before its start.
    pub fn last_periods(&self, periods: usize) -> impl Iterator<Item = f64> {
        let kept = &self[self.len().saturating_sub(periods)..];
        std::iter::repeat_n(0.0, periods - kept.len()).chain(kept.iter().copied())
    }
}

impl std::ops::Deref for Values {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl From<Values> for Arc<[f64]> {
    fn from(values: Values) -> Self {
        values.0
    }
}

impl FromIterator<f64> for Values {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

impl PartialEq for Values {
    fn eq(&self, other: &Self) -> bool {
        let is_same = |(a, b): (&f64, &f64)| a == b || (a.is_nan() && b.is_nan());
        Arc::ptr_eq(&self.0, &other.0) || (self.len() == other.len() && self.iter().zip(other.iter()).all(is_same))
    }
}

/// One value in a binary format, in which most then take two or three bytes. The browser's library stores this.
#[derive(Serialize, Deserialize)]
enum Packed {
    Unknown,
    Whole(i32),
    Thousandths(i32),
    Exact(f64),
}

impl Packed {
    fn of(value: f64) -> Self {
        match (value as i32, (value * 1000.0).round() as i32) {
            _ if value.is_nan() => Self::Unknown,
            (whole, _) if f64::from(whole) == value => Self::Whole(whole),
            (_, thousandths) if f64::from(thousandths) / 1000.0 == value => Self::Thousandths(thousandths),
            _ => Self::Exact(value),
        }
    }

    fn value(self) -> f64 {
        match self {
            Self::Unknown => f64::NAN,
            Self::Whole(whole) => whole.into(),
            Self::Thousandths(thousandths) => f64::from(thousandths) / 1000.0,
            Self::Exact(value) => value,
        }
    }
}

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        /// Most sales are whole, and ".0" would double their text.
        struct Brief(f64);
        impl Serialize for Brief {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let is_whole = f64::from(self.0 as i32) == self.0;
                if is_whole { serializer.serialize_i32(self.0 as i32) } else { serializer.serialize_f64(self.0) }
            }
        }
        match serializer.is_human_readable() {
            true => serializer.collect_seq(self.iter().map(|&value| (!value.is_nan()).then_some(Brief(value)))),
            false => serializer.collect_seq(self.iter().map(|&value| Packed::of(value))),
        }
    }
}

impl<'de> Deserialize<'de> for Values {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if !deserializer.is_human_readable() {
            return Ok(Vec::<Packed>::deserialize(deserializer)?.into_iter().map(Packed::value).collect());
        }
        Ok(Vec::<Option<f64>>::deserialize(deserializer)?.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect())
    }
}

/// The past and the future of one row of demand, by the scenario's `period`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Sales {
    pub site: String,
    pub product: String,
    /// Units sold. The last period ends with day 0.
    #[serde(default, skip_serializing_if = "is_default")]
    pub history: Values,
    /// For the last periods of the history, the days without stock. Unknown means that it sold out, on a day that
    /// nobody noted. Unless it is 0, the period's demand was at least its sales.
    #[serde(default, skip_serializing_if = "is_default")]
    pub days_out: Values,
    /// For the last periods of the history, the units that planning estimates were asked for and not in stock.
    #[serde(default, skip_serializing_if = "is_default")]
    pub lost: Values,
    /// From day 1 on, what the demand's mean is multiplied by. Past its end, the last week repeats.
    #[serde(default, skip_serializing_if = "is_default")]
    pub forecast: Values,
    /// The forecast before the buyer's adjustments, where they change it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub baseline: Values,
    /// How far past periods fell from their forecasts, in the demand's standard deviations. The last ends with day 0.
    #[serde(default, skip_serializing_if = "is_default")]
    pub errors: Values,
    /// The units that had been forecast for the last periods of the history, before their sales came in.
    #[serde(default, skip_serializing_if = "is_default")]
    pub expected: Values,
}

impl Sales {
    /// With no forecast yet.
    pub fn new(site: &str, product: &str, history: Values) -> Self {
        Self {
            site: site.into(),
            product: product.into(),
            history,
            days_out: Values::default(),
            lost: Values::default(),
            forecast: Values::default(),
            baseline: Values::default(),
            errors: Values::default(),
            expected: Values::default(),
        }
    }

    /// The forecast's factor for a day from 1 on.
    pub fn factor_on(&self, day: u32, period: Period) -> f64 {
        factor_among(&self.forecast, day, period)
    }

    /// The same before the buyer's adjustments.
    pub fn baseline_on(&self, day: u32, period: Period) -> f64 {
        factor_among(if self.baseline.is_empty() { &self.forecast } else { &self.baseline }, day, period)
    }

    /// Whether any period of the history has a sale.
    pub fn has_sold(&self) -> bool {
        self.history.iter().any(|&units| units > 0.0)
    }
}

fn factor_among(factors: &[f64], day: u32, period: Period) -> f64 {
    let (ahead, known) = (((day - 1) / period.days()) as usize, factors.len());
    let cycle = if period == Period::Day { known.clamp(1, 7) } else { 1 };
    let within = ahead.checked_sub((ahead + 1).saturating_sub(known).next_multiple_of(cycle));
    within.map_or(1.0, |within| factors[within])
}

/// Goods that were ordered before day 0, and are already paid for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct OpenOrder {
    pub site: String,
    pub product: String,
    pub quantity: f64,
    /// When it is due.
    pub arrives: When,
    /// The number of its purchase order.
    #[serde(default, skip_serializing_if = "is_default")]
    pub order: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub ordered: Option<Date>,
    /// The day on which planning from sales expects it, if that is later than it is due. Without one, an overdue
    /// order arrives on day 1.
    #[serde(default, skip_serializing_if = "is_default")]
    pub expected_on: Option<u32>,
}

impl OpenOrder {
    /// For the stock point at `site`.
    pub fn new(site: &str, product: &str, quantity: f64, arrives: When) -> Self {
        Self {
            site: site.into(),
            product: product.into(),
            quantity,
            arrives,
            order: String::new(),
            ordered: None,
            expected_on: None,
        }
    }
}
