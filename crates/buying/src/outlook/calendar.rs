//! The months ahead, as days of a simulation that begins today.

use echelon_model::{Date, PaymentTerms};
use serde::{Deserialize, Serialize};

/// Of a plan that has no dates.
const DAYS_IN_A_MONTH: u32 = 30;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Calendar {
    today: Option<Date>,
    /// By month.
    pub last_days: Vec<u32>,
}

impl Calendar {
    pub fn new(today: Option<Date>, months: usize) -> Self {
        let last_day = |nth: u32| {
            today.map_or(nth * DAYS_IN_A_MONTH, |today| today.month_plus(nth.into()).days_since(today) as u32 - 1)
        };
        Self { today, last_days: (1..=months.max(1) as u32).map(last_day).collect() }
    }

    pub fn months(&self) -> usize {
        self.last_days.len()
    }

    /// A simulation needs at least one.
    pub fn days(&self) -> u32 {
        self.last_days[self.months() - 1].max(1)
    }

    /// Today is none of the first month's, since its sales are in the past.
    pub fn days_in(&self, month: usize) -> u32 {
        self.last_days[month] - month.checked_sub(1).map_or(0, |before| self.last_days[before])
    }

    /// `None` after the last.
    pub fn month_of(&self, day: u32) -> Option<usize> {
        Some(self.last_days.partition_point(|&last| last < day)).filter(|&month| month < self.months())
    }

    /// That in which what is left after any deposit is paid, for goods that arrive on this day.
    pub fn month_of_payment(&self, day: u32, terms: PaymentTerms) -> Option<usize> {
        let month = self.month_of(day)?;
        match terms.from_end_of_month {
            // Thirty days from the end of January are the end of February.
            true => Some(month + terms.days.div_ceil(DAYS_IN_A_MONTH) as usize).filter(|&month| month < self.months()),
            false => self.month_of(day + terms.days),
        }
    }

    pub fn name(&self, month: usize) -> String {
        let parts = self.today.map(|today| today.month_plus(month as i64).parts());
        parts.map_or(format!("Month {}", month + 1), |(year, month, _)| format!("{year}-{month:02}"))
    }
}
