//! From the drivers of the files and the buyer's calendar to what the forecasts are told of each series.

use super::RecordedSales;
use crate::numbers::median;
use echelon_forecast::{Context, DriverValues, MOST_DRIVERS, SeriesContext};
use echelon_model::{Adjustment, AdjustmentKind, Date, Driver, DriverKind, PRICE, Period};
use std::collections::HashMap;
use std::ops::Range;

/// No calendar counts further ahead.
const DAYS_AHEAD: i64 = 1100;
/// The usual price is the median of so many days.
const DAYS_OF_USUAL_PRICE: u32 = 91;

/// The drivers and categories of some series.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Drivers {
    /// Of the drivers of the `context`.
    pub names: Vec<String>,
    pub context: Context,
}

/// The periods of a history, of which the first is 0.
#[derive(Clone, Copy)]
pub struct Timeline {
    pub period: Period,
    /// The day after the history.
    pub start: Date,
    pub periods: usize,
}

impl Timeline {
    fn of(self, date: Date) -> i64 {
        self.period.holding(self.start, date) + self.periods as i64
    }

    /// Those that an entry of the calendar touches. One without an end is for the period that it begins in.
    pub fn touched(self, entry: &Adjustment) -> Range<usize> {
        let Some(from) = entry.from else { return 0..0 };
        let last = entry.until.unwrap_or(from).min(self.start.plus(DAYS_AHEAD));
        self.of(from).max(0) as usize..(self.of(last) + 1).max(0) as usize
    }

    /// How much of one of those it takes up.
    fn share(self, entry: &Adjustment, period: usize) -> f64 {
        let [first, end] = [0, 1].map(|more| self.period.after(self.start, period as i64 - self.periods as i64 + more));
        let days = |(from, until): (Date, Date)| until.plus(1).min(end).days_since(from.max(first)) as f64;
        entry.from.zip(entry.until).map_or(1.0, |dates| days(dates) / end.days_since(first) as f64)
    }
}

/// The driver that an entry of the calendar gives a value. An event has none.
pub fn driver_of(entry: &Adjustment) -> Option<&str> {
    match entry.kind {
        AdjustmentKind::PriceChange => Some(PRICE),
        AdjustmentKind::Driver => entry.name.as_deref(),
        _ => None,
    }
}

/// Rows by the product that they name, each with its place among all.
pub struct ByProduct<'a, T>(HashMap<Option<&'a str>, Vec<(usize, &'a T)>>);

impl<'a, T> ByProduct<'a, T> {
    pub fn of(rows: impl Iterator<Item = &'a T>, product: fn(&'a T) -> &'a Option<String>) -> Self {
        let mut all = HashMap::<_, Vec<_>>::new();
        rows.enumerate().for_each(|row| all.entry(product(row.1).as_deref()).or_default().push(row));
        Self(all)
    }

    /// Those for all products come first, so that a product's own go over them.
    pub fn get(&self, product: &'a str) -> impl Iterator<Item = (usize, &'a T)> + Clone {
        [None, Some(product)].into_iter().filter_map(|key| self.0.get(&key)).flatten().copied()
    }
}

/// Counts up from 0 as new names come.
#[derive(Default)]
struct Numbering<'a>(HashMap<&'a str, usize>);

impl<'a> Numbering<'a> {
    fn of(&mut self, name: &'a str) -> usize {
        let next = self.0.len();
        *self.0.entry(name).or_insert(next)
    }
}

impl Drivers {
    /// Without a `start`, the day after the series end, only their categories count.
    pub fn of(
        series: &[RecordedSales],
        rows: &[Driver],
        adjustments: &[Adjustment],
        period: Period,
        start: Option<Date>,
    ) -> Self {
        let calendar = || adjustments.iter().filter(|own| own.kind.is_of_calendar());
        let has_drivers = !rows.is_empty() || calendar().next().is_some();
        let timeline = start.filter(|_| has_drivers).map(|start| Timeline {
            period,
            start,
            periods: series.first().map_or(0, |own| own.units.len()),
        });
        let mut drivers = Self::default();
        if timeline.is_none() && series.iter().all(|own| own.category == series[0].category) {
            return drivers;
        }
        let planned = calendar()
            .filter_map(driver_of)
            .map(|name| (name, if name == PRICE { DriverKind::Price } else { DriverKind::Promotion }));
        let mut kinds = Vec::new();
        for (name, kind) in rows.iter().map(|row| (&*row.name, row.kind)).chain(planned).filter(|_| timeline.is_some())
        {
            if kind != DriverKind::Event
                && kinds.len() < MOST_DRIVERS
                && !drivers.names.iter().any(|known| known == name)
            {
                drivers.names.push(name.into());
                kinds.push(kind);
            }
        }
        let (rows, calendar) =
            (ByProduct::of(rows.iter(), |row| &row.product), ByProduct::of(calendar(), |entry| &entry.product));
        let [mut products, mut categories, mut sites, mut events] = <[Numbering; 4]>::default();
        for own in series {
            let mut context = SeriesContext::default();
            (context.product, context.category, context.site) =
                (products.of(&own.product), categories.of(&own.category), sites.of(&own.site));
            let rows = rows
                .get(&own.product)
                .map(|row| row.1)
                .filter(|row| row.site.as_ref().is_none_or(|site| *site == own.site));
            let entries = calendar
                .get(&own.product)
                .map(|entry| entry.1)
                .filter(|entry| entry.holds_for(Some(&own.site), &own.product, &own.category));
            if let Some(timeline) = timeline {
                let values = |(name, &kind): (&String, &DriverKind)| {
                    let mut rows = rows.clone().filter(|row| row.name == *name && row.kind != DriverKind::Event);
                    let values = values(
                        timeline,
                        kind,
                        rows.clone(),
                        entries.clone().filter(|entry| driver_of(entry) == Some(name)),
                    );
                    DriverValues::new(values.into(), rows.any(|row| row.from_sales))
                };
                context.drivers = drivers.names.iter().zip(&kinds).map(values).collect();
                for row in rows.filter(|row| row.kind == DriverKind::Event) {
                    let periods =
                        (timeline.of(row.from)..).zip(row.values.iter()).filter(|own| own.0 >= 0 && *own.1 > 0.0);
                    context.events.extend(periods.map(|own| (own.0 as usize, events.of(&row.name))));
                }
                for entry in entries.filter(|entry| entry.kind == AdjustmentKind::Event) {
                    let event = events.of(entry.name.as_deref().unwrap_or_default());
                    context.events.extend(timeline.touched(entry).map(|period| (period, event)));
                }
                context.events.sort_by_key(|event| event.0);
            }
            drivers.context.series.push(context);
        }
        let as_forecast = |kind| match kind {
            DriverKind::Price => echelon_forecast::DriverKind::Price,
            DriverKind::Amount => echelon_forecast::DriverKind::Amount,
            _ => echelon_forecast::DriverKind::Promotion,
        };
        drivers.context.kinds = kinds.into_iter().map(as_forecast).collect();
        drivers
    }
}

/// One driver of one series. The files say what was, and the calendar what they do not.
fn values<'a>(
    timeline: Timeline,
    kind: DriverKind,
    rows: impl Iterator<Item = &'a Driver>,
    entries: impl Iterator<Item = &'a Adjustment>,
) -> Vec<f64> {
    let mut values = vec![if kind == DriverKind::Promotion { 0.0 } else { f64::NAN }; timeline.periods];
    let mut is_given = vec![false; timeline.periods];
    for row in rows {
        for (period, &value) in
            (timeline.of(row.from)..timeline.periods as i64).zip(row.values.iter()).filter(|own| own.0 >= 0)
        {
            (values[period as usize], is_given[period as usize]) = (value, !value.is_nan());
        }
    }
    for entry in entries {
        let (touched, value) = (timeline.touched(entry), entry.value.unwrap_or(0.0));
        if entry.kind == AdjustmentKind::PriceChange && values.iter().all(|price| price.is_nan()) {
            // Only ratios of prices count.
            values.fill(1.0);
        }
        let before =
            values[..touched.start.min(timeline.periods)].iter().rev().copied().filter(|value| !value.is_nan());
        let usual = match kind {
            DriverKind::Promotion => Some(0.0),
            _ => median(before.take((DAYS_OF_USUAL_PRICE / timeline.period.days()) as usize).collect()),
        };
        let planned = if entry.kind == AdjustmentKind::PriceChange {
            usual.map(|price| price * (1.0 + value))
        } else {
            Some(value)
        };
        let Some(planned) = planned else { continue };
        values.resize(values.len().max(touched.end + 1), f64::NAN);
        for period in touched.clone().filter(|&period| is_given.get(period) != Some(&true)) {
            let other = Some(values[period]).filter(|value| !value.is_nan()).or(usual).unwrap_or(planned);
            values[period] = other + timeline.share(entry, period) * (planned - other);
        }
        // An unknown price would be taken to have stayed as it was planned.
        if let Some(usual) = usual.filter(|_| touched.end < timeline.periods && values[touched.end].is_nan()) {
            values[touched.end] = usual;
        }
    }
    values
}
