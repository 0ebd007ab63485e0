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
}

/// A value for each period. NaN is unknown, and is written as `null`. Copies share their memory.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Values(#[cfg_attr(feature = "schema", schemars(with = "Vec<Option<f64>>"))] Arc<[f64]>);

impl std::ops::Deref for Values {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.0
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

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct Brief(f64);
        impl Serialize for Brief {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                // Most sales are whole, and ".0" would double their text.
                let is_whole = serializer.is_human_readable() && f64::from(self.0 as i32) == self.0;
                if is_whole { serializer.serialize_i32(self.0 as i32) } else { serializer.serialize_f64(self.0) }
            }
        }
        serializer.collect_seq(self.iter().map(|&value| (!value.is_nan()).then_some(Brief(value))))
    }
}

impl<'de> Deserialize<'de> for Values {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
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
    /// From day 1 on, what the demand's mean is multiplied by. Past its end, the last week repeats.
    #[serde(default, skip_serializing_if = "is_default")]
    pub forecast: Values,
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
            forecast: Values::default(),
            errors: Values::default(),
            expected: Values::default(),
        }
    }

    /// The forecast's factor for a day from 1 on.
    pub fn factor_on(&self, day: u32, period: Period) -> f64 {
        let (ahead, known) = (((day - 1) / period.days()) as usize, self.forecast.len());
        let cycle = if period == Period::Day { known.clamp(1, 7) } else { 1 };
        let within = ahead.checked_sub((ahead + 1).saturating_sub(known).next_multiple_of(cycle));
        within.map_or(1.0, |within| self.forecast[within])
    }

    /// Whether any period of the history has a sale.
    pub fn has_sold(&self) -> bool {
        self.history.iter().any(|&units| units > 0.0)
    }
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
    /// One that is overdue arrives on day 1.
    pub arrives: When,
}

impl OpenOrder {
    /// For the stock point at `site`.
    pub fn new(site: &str, product: &str, quantity: f64, arrives: When) -> Self {
        Self { site: site.into(), product: product.into(), quantity, arrives }
    }
}
