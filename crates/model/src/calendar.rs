//! Weekdays and closures, and what they do to reviews and journeys.

use crate::scenario::is_default;
use crate::{Date, Pattern, Scenario, Supply, Valid};
use serde::{Deserialize, Serialize};

/// A site that is closed for longer is taken to open again, so that every search for an open day ends.
const LONGEST_CLOSURE: u32 = 3660;

/// A day of the week.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Weekday {
    #[serde(alias = "mon", alias = "Mon", alias = "Monday")]
    Monday,
    #[serde(alias = "tue", alias = "Tue", alias = "Tuesday")]
    Tuesday,
    #[serde(alias = "wed", alias = "Wed", alias = "Wednesday")]
    Wednesday,
    #[serde(alias = "thu", alias = "Thu", alias = "Thursday")]
    Thursday,
    #[serde(alias = "fri", alias = "Fri", alias = "Friday")]
    Friday,
    #[serde(alias = "sat", alias = "Sat", alias = "Saturday")]
    Saturday,
    #[serde(alias = "sun", alias = "Sun", alias = "Sunday")]
    Sunday,
}

impl Weekday {
    pub const ALL: [Self; 7] =
        [Self::Monday, Self::Tuesday, Self::Wednesday, Self::Thursday, Self::Friday, Self::Saturday, Self::Sunday];

    pub fn name(self) -> &'static str {
        ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"][self as usize]
    }

    /// So many days later, or earlier if negative.
    pub fn plus(self, days: i64) -> Self {
        Self::ALL[(self as i64 + days).rem_euclid(7) as usize]
    }
}

/// Days on which a site sends, makes and receives nothing, and has no demand of its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Closure {
    pub site: String,
    /// Without any, every day between the dates.
    #[serde(default, skip_serializing_if = "is_default")]
    pub weekdays: Vec<Weekday>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub from: Option<Date>,
    /// The last day.
    #[serde(default, skip_serializing_if = "is_default")]
    pub until: Option<Date>,
}

impl Closure {
    pub fn new(site: &str, weekdays: &[Weekday]) -> Self {
        Self { site: site.into(), weekdays: weekdays.into(), from: None, until: None }
    }

    pub fn is_dated(&self) -> bool {
        self.from.or(self.until).is_some()
    }

    /// As a new one is. It closes nothing yet.
    pub fn is_blank(&self) -> bool {
        self.weekdays.is_empty() && !self.is_dated()
    }
}

/// When one site is closed. Days are counted from the start of the warm-up.
#[derive(Clone, Debug, Default)]
pub struct ClosedDays(Vec<([bool; 7], std::ops::RangeInclusive<i64>)>);

impl ClosedDays {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, day: u32) -> bool {
        self.0.iter().any(|(week, days)| week[day as usize % 7] && days.contains(&day.into()))
    }

    /// This day, or the first after it on which the site is open.
    pub fn next_open(&self, day: u32) -> u32 {
        (day..day.saturating_add(LONGEST_CLOSURE)).find(|&day| !self.has(day)).unwrap_or(day)
    }
}

impl Scenario {
    /// Of a day counted from the start of the warm-up. Without a `start`, the first day that counts is a Monday.
    pub fn weekday_of(&self, day: i64) -> Weekday {
        self.start.map_or(Weekday::Monday, Date::weekday).plus(day - 1 - i64::from(self.warm_up_days))
    }

    /// With a `start`, a weekly pattern begins on Monday, and twelve factors over 365 days are the real months.
    pub fn pattern_factor(&self, pattern: &Pattern, day: i64) -> f64 {
        match (self.date_of(day), pattern.cycle_days, pattern.factors.len()) {
            (Some(date), 7, _) => pattern.factor_on(date.weekday() as i64),
            (Some(date), 365, 12) => pattern.factors[date.parts().1 as usize - 1],
            _ => pattern.factor_on(day - 1 - i64::from(self.warm_up_days)),
        }
    }

    /// By the day's remainder of 7, whether it is one of these.
    fn week(&self, weekdays: &[Weekday]) -> [bool; 7] {
        std::array::from_fn(|day| weekdays.contains(&self.weekday_of(day as i64)))
    }

    pub fn closed_days(&self, site: &str) -> ClosedDays {
        self.closed_by(site, |_| true)
    }

    fn closed_by(&self, site: &str, counts: impl Fn(&Closure) -> bool) -> ClosedDays {
        let day = |date: Option<Date>| self.day_of(crate::When::Date(date?));
        let own =
            self.closures.iter().filter(|closure| closure.site == site && !closure.is_blank() && counts(closure)).map(
                |closure| {
                    let week = self.week(if closure.weekdays.is_empty() { &Weekday::ALL } else { &closure.weekdays });
                    (week, day(closure.from).unwrap_or(i64::MIN)..=day(closure.until).unwrap_or(i64::MAX))
                },
            );
        ClosedDays(own.collect())
    }
}

/// When a stock point reviews, and when what it orders from one source arrives.
#[derive(Clone, Debug)]
pub struct Schedule {
    every: u32,
    review_week: Option<[bool; 7]>,
    working_week: Option<[bool; 7]>,
    source: ClosedDays,
    destination: ClosedDays,
}

impl Schedule {
    /// Whether it has none but every so many days.
    pub fn is_plain(&self) -> bool {
        self.review_week.is_none() && !self.delays_goods() && self.source.is_empty()
    }

    /// Whether a journey can take more days than its lead time.
    pub fn delays_goods(&self) -> bool {
        self.working_week.is_some() || !self.destination.is_empty()
    }

    pub fn reviews_on(&self, day: u32) -> bool {
        self.review_week.map_or(day.is_multiple_of(self.every), |week| week[day as usize % 7])
    }

    pub fn next_review(&self, day: u32) -> u32 {
        match self.review_week {
            Some(_) => (day + 1..day + 8).find(|&day| self.reviews_on(day)).unwrap_or(day + 7),
            None => (day / self.every + 1).saturating_mul(self.every),
        }
    }

    /// Of goods that leave on this day.
    pub fn arrival(&self, day: u32, lead_days: u32) -> u32 {
        let worked = |week: [bool; 7]| {
            let (weeks, rest) = (lead_days.saturating_sub(1) / 5, lead_days.saturating_sub(1) % 5);
            (day + 1..)
                .filter(|&day| week[day as usize % 7])
                .nth(rest as usize)
                .map(|last| last.saturating_add(weeks.saturating_mul(7)))
        };
        self.destination.next_open(
            self.working_week.filter(|_| lead_days > 0).and_then(worked).unwrap_or(day.saturating_add(lead_days)),
        )
    }

    /// Of an order that is placed on this day, and waits for its source to open.
    pub fn delivery(&self, day: u32, lead_days: u32) -> u32 {
        self.arrival(self.source.next_open(day), lead_days)
    }

    /// The days from a review until the next one's order can be sold.
    pub fn days_to_cover(&self, day: u32, lead_days: u32) -> u32 {
        let next = self.next_review(day);
        self.delivery(next, lead_days).max(next.saturating_add(1)) - day - 1
    }
}

impl Valid {
    pub fn schedule(&self, stock: usize, supply: &Supply) -> Schedule {
        self.schedule_by(stock, supply, |_| true)
    }

    /// The same without any closure of the source between dates.
    pub fn usual_schedule(&self, stock: usize, supply: &Supply) -> Schedule {
        self.schedule_by(stock, supply, |closure| !closure.is_dated())
    }

    fn schedule_by(&self, stock: usize, supply: &Supply, counts: impl Fn(&Closure) -> bool) -> Schedule {
        let scenario = self.scenario();
        let (stock, lane) = (&scenario.stock[stock], supply.lane_row().map(|lane| &scenario.lanes[lane]));
        Schedule {
            every: stock.review_every,
            review_week: (!stock.review_on.is_empty()).then(|| scenario.week(&stock.review_on)),
            working_week: lane.filter(|lane| lane.working_days).map(|_| scenario.week(&Weekday::ALL[..5])),
            source: scenario.closed_by(lane.map_or(&stock.site, |lane| &lane.from), counts),
            destination: scenario.closed_days(&stock.site),
        }
    }
}
