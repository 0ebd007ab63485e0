//! A supplier's order days and holidays as a buyer writes them. Both are kept as its closures: an order waits for the
//! next day on which its supplier is open.

use crate::{Closure, Date, Scenario, Weekday};

/// When a supplier takes orders.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SupplierDays {
    /// Without any, every day.
    pub order_days: Vec<Weekday>,
    /// Each with its first and its last date.
    pub holidays: Vec<(Date, Date)>,
}

fn is_weekly(closure: &Closure) -> bool {
    !closure.is_dated()
}

fn holiday(closure: &Closure) -> Option<(Date, Date)> {
    closure.from.zip(closure.until).filter(|_| closure.weekdays.is_empty())
}

impl SupplierDays {
    pub fn of(scenario: &Scenario, supplier: &str) -> Self {
        let own = || scenario.closures.iter().filter(|closure| closure.site == supplier);
        let is_open = |day: &Weekday| !own().any(|closure| is_weekly(closure) && closure.weekdays.contains(day));
        let order_days: Vec<Weekday> = Weekday::ALL.into_iter().filter(is_open).collect();
        Self {
            order_days: if order_days.len() == 7 { Vec::new() } else { order_days },
            holidays: own().filter_map(holiday).collect(),
        }
    }

    /// In place of the supplier's earlier ones. Closures that are neither kind stay.
    pub fn write_into(&self, scenario: &mut Scenario, supplier: &str) {
        if *self == Self::of(scenario, supplier) {
            return;
        }
        scenario
            .closures
            .retain(|closure| closure.site != supplier || !(is_weekly(closure) || holiday(closure).is_some()));
        let closed: Vec<Weekday> = Weekday::ALL.into_iter().filter(|day| !self.order_days.contains(day)).collect();
        scenario.closures.extend((1..7).contains(&closed.len()).then(|| Closure::new(supplier, &closed)));
        for &(from, until) in &self.holidays {
            scenario.closures.push(Closure { from: Some(from), until: Some(until), ..Closure::new(supplier, &[]) });
        }
    }

    /// Like "Mon, Thu" or "Mon-Fri".
    pub fn read_order_days(text: &str) -> Result<Vec<Weekday>, String> {
        crate::fields::weekdays(text)
    }

    /// Like "2027-02-01 to 2027-02-21; 2027-05-01".
    pub fn read_holidays(text: &str) -> Result<Vec<(Date, Date)>, String> {
        Self::read_holidays_by(text, &|date| date.parse::<Date>().map_err(|cause| cause + "."))
    }

    /// The same, for dates in a form that only `read` knows.
    pub fn read_holidays_by(
        text: &str,
        read: &dyn Fn(&str) -> Result<Date, String>,
    ) -> Result<Vec<(Date, Date)>, String> {
        let span = |[first, last]: [&str; 2]| match (read(first)?, read(last)?) {
            (from, until) if until < from => Err(format!("\"{first} to {last}\" ends before it begins.")),
            dates => Ok(dates),
        };
        Self::holidays_as_written(text).map(span).collect()
    }

    /// The first and the last date of each.
    pub fn holidays_as_written(text: &str) -> impl Iterator<Item = [&str; 2]> {
        text.split([';', ',', '\n']).filter(|part| !part.trim().is_empty()).map(|part| {
            let ends = [" to ", "..", " - ", "–"].iter().find_map(|word| part.split_once(word));
            ends.map_or([part; 2], Into::into).map(str::trim)
        })
    }

    pub fn order_days_text(&self) -> String {
        self.order_days.iter().map(|day| &day.name()[..3]).collect::<Vec<_>>().join(", ")
    }

    pub fn holidays_text(&self) -> String {
        let span =
            |(from, until): &(Date, Date)| if from == until { from.to_string() } else { format!("{from} to {until}") };
        self.holidays.iter().map(span).collect::<Vec<_>>().join("; ")
    }
}
