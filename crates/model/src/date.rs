//! Dates, and the days of a scenario that they stand for.

use crate::Scenario;
use chrono::{Datelike, NaiveDate, TimeDelta};
use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::fmt;
use std::str::FromStr;

/// A day of the calendar, written like `2026-01-31`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Date(#[cfg_attr(feature = "schema", schemars(with = "String"))] NaiveDate);

impl Date {
    /// `None` if there is no such day in the years 1 to 9999.
    pub fn new(year: i32, month: u32, day: u32) -> Option<Self> {
        NaiveDate::from_ymd_opt(year, month, day).filter(|_| (1..=9999).contains(&year)).map(Self)
    }

    /// The year, the month and the day, each counted from 1.
    pub fn parts(self) -> (i32, u32, u32) {
        (self.0.year(), self.0.month(), self.0.day())
    }

    pub fn weekday(self) -> crate::Weekday {
        crate::Weekday::ALL[self.0.weekday().num_days_from_monday() as usize]
    }

    /// So many days later, or earlier if negative.
    pub fn plus(self, days: i64) -> Self {
        Self(TimeDelta::try_days(days).and_then(|days| self.0.checked_add_signed(days)).unwrap_or(NaiveDate::MAX))
    }

    /// The first of the month that is so many later.
    pub fn month_plus(self, months: i64) -> Self {
        let month = i64::from(self.0.year()) * 12 + i64::from(self.0.month0()) + months;
        Self::new(month.div_euclid(12) as i32, month.rem_euclid(12) as u32 + 1, 1).unwrap_or(self)
    }

    /// Negative if `other` is the later.
    pub fn days_since(self, other: Self) -> i64 {
        (self.0 - other.0).num_days()
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (year, month, day) = self.parts();
        write!(f, "{year:04}-{month:02}-{day:02}")
    }
}

impl FromStr for Date {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let read = || match text.trim().split('-').collect::<Vec<_>>()[..] {
            [year, month, day] if year.len() == 4 => {
                Self::new(year.parse().ok()?, month.parse().ok()?, day.parse().ok()?)
            }
            _ => None,
        };
        read().ok_or_else(|| format!("\"{text}\" is not a date like 2026-01-31"))
    }
}

impl Serialize for Date {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.to_string())
    }
}

impl<'de> Deserialize<'de> for Date {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

/// A date, or a day counted from the start of the warm-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(untagged)]
pub enum When {
    /// It needs the scenario's `start`.
    Date(Date),
    /// Day 0 is the opening.
    Day(u32),
}

impl When {
    /// Its date, where day 0 is `today`.
    pub fn date_from(self, today: Date) -> Date {
        match self {
            Self::Date(date) => date,
            Self::Day(day) => today.plus(day.into()),
        }
    }
}

// By hand, because an untagged enum would hide what is wrong with a date.
impl<'de> Deserialize<'de> for When {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(DateOrDay)
    }
}

struct DateOrDay;

impl Visitor<'_> for DateOrDay {
    type Value = When;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a date like \"2026-01-31\", or the number of a day")
    }

    fn visit_u64<E: de::Error>(self, day: u64) -> Result<When, E> {
        Ok(When::Day(day.try_into().unwrap_or(u32::MAX)))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<When, E> {
        text.parse().map(When::Date).map_err(E::custom)
    }
}

impl Scenario {
    /// The date of a day counted from the start of the warm-up, if the scenario has a `start`.
    pub fn date_of(&self, day: i64) -> Option<Date> {
        Some(self.start?.plus(day - 1 - i64::from(self.warm_up_days)))
    }

    /// Counted from the start of the warm-up. `None` for a date in a scenario without a `start`.
    pub fn day_of(&self, when: When) -> Option<i64> {
        match when {
            When::Day(day) => Some(day.into()),
            When::Date(date) => Some(date.days_since(self.start?) + 1 + i64::from(self.warm_up_days)),
        }
    }
}
