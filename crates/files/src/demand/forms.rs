//! Which form a column of dates is written in, and the period that its dates imply.

use super::date::{self, Form, Written};
use super::{DemandOptions, YearPlace};
use crate::TableError;
use crate::grid::cell_error;
use chrono::{Datelike, NaiveDate};
use echelon_model::Period;

/// A form whose cost is within this of the best's is a close second: it leaves under three times the gaps.
const CLOSE: f64 = 1.1;

/// A text that says when, with its line and the heading of its column.
pub type Stamp<'a> = (&'a str, usize, &'a str);

pub fn fault((_, line, heading): Stamp, cause: String) -> TableError {
    TableError(format!("line {line}, column \"{heading}\": {cause}"))
}

pub fn read_stamp(stamp: Stamp, in_weeks: bool) -> Result<Written, TableError> {
    let cause = || cell_error(stamp.0).unwrap_or(format!("\"{}\" is not a date. Write it like 2023-01-31.", stamp.0));
    date::read(stamp.0, in_weeks).ok_or_else(|| fault(stamp, cause()))
}

/// Some texts as dates.
pub struct Dated {
    pub written: Vec<Written>,
    pub form: Form,
    /// A form that fits nearly as well, and gives other dates.
    pub rival: Option<Form>,
    /// The order of day and month, where no date shows it.
    pub assumed_day_first: Option<bool>,
}

impl Form {
    pub fn is_day_first(self) -> Option<bool> {
        [Some(true), Some(false), None, Some(true), Some(false)][self as usize]
    }

    pub fn year_place(self) -> YearPlace {
        [YearPlace::Last, YearPlace::Last, YearPlace::First, YearPlace::Absent, YearPlace::Absent][self as usize]
    }
}

impl Dated {
    /// Of the forms that fit every text, the one that leaves the fewest gaps, given how usual each form is.
    pub fn of(stamps: &[Stamp], in_weeks: bool, options: &DemandOptions) -> Result<Self, TableError> {
        let written: Vec<Written> =
            stamps.iter().map(|&stamp| read_stamp(stamp, in_weeks)).collect::<Result<_, _>>()?;
        let dates = |form: Form| written.iter().map(|text| text.date(form)).collect::<Option<Vec<_>>>();
        let mut forms: Vec<(Form, Vec<NaiveDate>)> =
            Form::ALL.iter().filter_map(|&form| Some((form, dates(form)?))).collect();
        if forms.is_empty() {
            return Err(conflict(stamps, &written));
        }
        let has_both_orders = |form: Form| {
            let orders = forms.iter().filter(|other| other.0.year_place() == form.year_place()).collect::<Vec<_>>();
            matches!(orders[..], [one, other] if one.1 != other.1)
        };
        let open: Vec<Form> = Form::ALL.into_iter().filter(|&form| has_both_orders(form)).collect();
        // What the user has said counts only where the dates allow it.
        let mut keep = |is_asked: &dyn Fn(Form) -> bool| {
            if forms.iter().any(|form| is_asked(form.0)) {
                forms.retain(|form| is_asked(form.0));
            }
        };
        keep(&|form| Some(form.year_place()) == options.year);
        keep(&|form| options.day_first.is_some() && form.is_day_first() == options.day_first);
        let mut costs: Vec<(f64, &(Form, Vec<NaiveDate>))> =
            forms.iter().map(|form| (cost(form.0, &form.1), form)).collect();
        costs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (least, (form, dates)) = costs[0];
        let rival =
            costs.iter().find(|(cost, other)| *cost < least + CLOSE && other.1 != *dates).map(|(_, other)| other.0);
        Ok(Self { form: *form, rival, assumed_day_first: form.is_day_first().filter(|_| open.contains(form)), written })
    }

    pub fn dates(&self) -> impl Iterator<Item = NaiveDate> {
        self.written.iter().filter_map(|text| text.date(self.form))
    }
}

/// The logarithm of the periods spanned for each that has a date, and more for what is rarely meant.
fn cost(form: Form, dates: &[NaiveDate]) -> f64 {
    let dates = in_order(dates.iter().copied());
    let (period, Some((&first, &last))) = (period_of(&dates), dates.first().zip(dates.last())) else { return 0.0 };
    let gaps = ((between(period, first, last) + 1) as f64 / dates.len() as f64).ln();
    // Twelve firsts of the month are likelier than twelve days of January, and those than twelve thirds.
    let oddness = match period {
        Period::Month if first.day() == 1 || is_month_end(&first) => 0.0,
        Period::Month => 0.6,
        _ => 0.1,
    };
    gaps + oddness + [0.0, 0.0, 1.2, 0.8, 0.8][form as usize]
}

fn conflict(stamps: &[Stamp], written: &[Written]) -> TableError {
    let first_misfit = |form: &Form| written.iter().position(|text| text.date(*form).is_none()).unwrap_or(0);
    let later = Form::ALL.iter().map(first_misfit).max().unwrap_or(0);
    let fitting = Form::ALL.iter().filter(|&&form| written[later].date(form).is_some());
    let earlier = fitting.map(first_misfit).min().unwrap_or(0);
    let how = match [earlier, later].map(|at| written[at].may_have_year()) {
        [true, true] => "has day and month the other way round from",
        _ => "is written another way than",
    };
    let (text, other) = (stamps[later].0, stamps[earlier]);
    fault(stamps[later], format!("\"{text}\" {how} \"{}\" in line {}.", other.0, other.1))
}

/// Dates that must have their years, with the order of day and month that was assumed where none shows it.
pub fn dates(stamps: &[Stamp], options: &DemandOptions) -> Result<(Vec<NaiveDate>, Option<bool>), TableError> {
    let dated = Dated::of(stamps, false, options)?;
    match stamps.first().filter(|_| !dated.form.has_year()) {
        Some(&stamp) => Err(fault(stamp, format!("\"{}\" has no year. Write it like 2023-01-31.", stamp.0))),
        None => Ok((dated.dates().collect(), dated.assumed_day_first)),
    }
}

/// Whether the day comes first, if some date allows only one order.
pub fn shown_day_first(stamps: &[Stamp]) -> Option<bool> {
    let [one, other] = [true, false].map(|day_first| {
        let options = DemandOptions { day_first: Some(day_first), ..DemandOptions::default() };
        Some(Dated::of(stamps, false, &options).ok()?.form).filter(|form| form.has_year())
    });
    one.filter(|_| one == other)?.is_day_first()
}

pub fn order_note(day_first: bool) -> String {
    let order = if day_first { "the day before the month" } else { "the month before the day" };
    format!("No date shows whether day or month comes first. They were read with {order}.")
}

/// Each once.
pub fn in_order(dates: impl Iterator<Item = NaiveDate>) -> Vec<NaiveDate> {
    let mut dates: Vec<NaiveDate> = dates.collect();
    dates.sort_unstable();
    dates.dedup();
    dates
}

fn is_month_end(date: &NaiveDate) -> bool {
    date.succ_opt().is_some_and(|next| next.day() == 1)
}

/// The longest period that dates in order fit. A few may be off, as holidays move them.
pub fn period_of(dates: &[NaiveDate]) -> Period {
    let [first, _, ..] = dates else { return Period::Day };
    let gaps = || dates.windows(2).map(|pair| (pair[1] - pair[0]).num_days());
    let mostly = |days: std::ops::RangeInclusive<i64>| {
        dates.len() > 5 && 5 * gaps().filter(|gap| days.contains(gap)).count() >= 4 * (dates.len() - 1)
    };
    let months_differ = || dates.windows(2).all(|pair| between(Period::Month, pair[0], pair[1]) > 0);
    match () {
        () if dates.iter().all(|date| date.day() == first.day()) || dates.iter().all(is_month_end) => Period::Month,
        () if mostly(28..=35) && months_differ() && gaps().any(|gap| gap != 28) => Period::Month,
        () if dates.iter().all(|date| date.weekday() == first.weekday()) || mostly(7..=7) => Period::Week,
        () => Period::Day,
    }
}

/// How many periods lie between two dates.
pub fn between(period: Period, first: NaiveDate, date: NaiveDate) -> usize {
    match period {
        Period::Month => ((date.year() - first.year()) * 12 + date.month() as i32 - first.month() as i32) as usize,
        _ => ((date - first).num_days() as usize + period.days() as usize / 2) / period.days() as usize,
    }
}
