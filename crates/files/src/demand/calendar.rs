//! The period that each row, or each column, falls in.

use super::date::{self, ANY_YEAR, Form};
use super::doubt::Remarks;
use super::forms::{Dated, Stamp, between, fault, in_order, order_note, period_of, read_stamp};
use super::{DemandOptions, Period};
use crate::bad_rows::BadRows;
use crate::heading::{self, Heading};
use crate::{TableError, figure};
use chrono::{Datelike, NaiveDate};
use std::collections::HashMap;

pub const DATED_BY_END: &str = "Each date is the last day of its week.";
/// A hundred years of days.
const MOST_PERIODS: usize = 36_600;
/// Up to this share of the rows, or three, placeholders are too few to ask about.
const FEW_PLACEHOLDERS: f64 = 0.02;

/// The texts that say when. A slot is a row, or a column under a heading that is a period.
#[derive(Default)]
pub struct Stamps<'a> {
    heading: &'a str,
    /// Without a heading, the words that stand beside each date.
    pub beside: &'a str,
    /// Each text once, with the line that first has it.
    texts: Vec<(String, usize)>,
    known: HashMap<String, u32>,
    /// For each slot, its text and its series.
    slots: Vec<(u32, u32)>,
}

impl<'a> Stamps<'a> {
    /// Without a heading, each text is its own.
    pub fn under(heading: &'a str) -> Self {
        Self { heading, ..Self::default() }
    }

    pub fn push(&mut self, text: &str, line: usize, series: u32) {
        let text = date::without_time(text);
        let nth = self.known.get(&*text).copied().unwrap_or_else(|| {
            self.known.insert(text.to_string(), self.texts.len() as u32);
            self.texts.push((text.into_owned(), line));
            self.texts.len() as u32 - 1
        });
        self.slots.push((nth, series));
    }

    fn stamp(&self, nth: usize) -> Stamp<'_> {
        let (text, line) = &self.texts[nth];
        (text, *line, if self.heading.is_empty() { text } else { self.heading })
    }
}

pub struct Calendar {
    pub period: Period,
    pub start: Option<NaiveDate>,
    /// The period of each slot, unless it has none.
    pub slots: Vec<Option<u32>>,
    pub periods: usize,
    /// The periods that one value stands for: three for a quarter.
    pub span: usize,
    /// The order that was assumed, where no date shows it.
    pub day_first: Option<bool>,
}

/// The period that a heading such as `d_12`, `Week 3` or `7` numbers, with the length that its word gives.
pub fn numbered_period(text: &str) -> Option<(Option<Period>, u32)> {
    let word = text.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let number = text[word.len()..].parse().ok().filter(|&number| number < 20_000)?;
    match word {
        "" => Some((None, number)),
        _ => period_named(&Heading::new(word)).map(|period| (Some(period), number)),
    }
}

fn period_named(word: &Heading) -> Option<Period> {
    let lengths = [
        (Period::Week, [heading::WEEKS, "w cw"]),
        (Period::Month, [heading::MONTHS, "mth"]),
        (Period::Day, [heading::DAYS, "d =period periode periodo"]),
    ];
    lengths.into_iter().find(|(_, terms)| word.has_only(terms)).map(|(period, _)| period)
}

impl Calendar {
    pub fn without_dates(slots: usize, remarks: &mut Remarks) -> Result<Self, TableError> {
        remarks.note("There are no dates, so each period is taken as a day.");
        Self::new(Period::Day, None, (0..slots as u32).map(Some).collect(), 1)
    }

    fn new(period: Period, start: Option<NaiveDate>, slots: Vec<Option<u32>>, span: usize) -> Result<Self, TableError> {
        match slots.iter().flatten().max().map_or(0, |&last| last as usize + span) {
            periods @ ..=MOST_PERIODS => Ok(Self { period, start, slots, periods, span, day_first: None }),
            periods => Err(TableError(format!(
                "The history spans {periods} periods, and {MOST_PERIODS} is the most. Look for a mistyped date."
            ))),
        }
    }

    pub fn of(stamps: &Stamps, options: &DemandOptions, remarks: &mut Remarks) -> Result<Self, TableError> {
        match stamps.texts.iter().map(|(text, _)| numbered_period(text)).collect::<Option<Vec<_>>>() {
            Some(numbers) if !numbers.is_empty() => Self::numbered(stamps, &numbers, remarks),
            _ => Self::dated(stamps, options, remarks),
        }
    }

    fn numbered(stamps: &Stamps, numbers: &[(Option<Period>, u32)], remarks: &mut Remarks) -> Result<Self, TableError> {
        let heading = Heading::new(stamps.heading);
        let of_heading = [(heading::WEEKS, Period::Week), (heading::MONTHS, Period::Month)];
        let of_heading = of_heading.into_iter().find(|(terms, _)| heading.has(terms)).map(|(_, period)| period);
        let period = numbers[0].0.or(of_heading).unwrap_or(Period::Day);
        let values = || numbers.iter().map(|number| number.1);
        let (first, last) = (values().min().unwrap_or(0), values().max().unwrap_or(0));
        if first >= 1900 && last <= 2200 && numbers[0].0.is_none() {
            return Err(by_the_year(stamps.stamp(0)));
        }
        remarks.note(format!("There are no dates, so each period is taken as a {}.", period.key()));
        // Weeks and months that are numbered within their year begin again.
        let cycle = if period == Period::Month { 12..=12 } else { 52..=53 };
        let places: Vec<_> = stamps.slots.iter().map(|&(nth, series)| (numbers[nth as usize].1, series)).collect();
        let years = (period != Period::Day && first <= 1 && cycle.contains(&last))
            .then(|| years_passed(&places, last))
            .flatten();
        let slots: Vec<u32> = match years {
            Some(years) => {
                places.iter().zip(years).map(|(place, years)| place.0 + years * (last + 1 - first)).collect()
            }
            None => places.iter().map(|place| place.0).collect(),
        };
        let first = slots.iter().min().copied().unwrap_or(0);
        Self::new(period, None, slots.into_iter().map(|slot| Some(slot - first)).collect(), 1)
    }

    fn dated(stamps: &Stamps, options: &DemandOptions, remarks: &mut Remarks) -> Result<Self, TableError> {
        let real = without_unreadable(stamps, without_placeholders(stamps, remarks)?, remarks);
        let texts: Vec<Stamp> = real.iter().map(|&nth| stamps.stamp(nth)).collect();
        let is_read = |in_weeks| texts.iter().all(|stamp| date::read(stamp.0, in_weeks).is_some());
        let in_weeks = Heading::new(stamps.heading).has(heading::WEEKS)
            || (!is_read(false) && is_read(true) && fills_years(&texts));
        let dated = Dated::of(&texts, in_weeks, options)?;
        let mut of_text = vec![None; stamps.texts.len()];
        real.iter().zip(dated.dates()).for_each(|(&nth, date)| of_text[nth] = Some(date));
        let mut dates: Vec<Option<NaiveDate>> = stamps.slots.iter().map(|slot| of_text[slot.0 as usize]).collect();
        if !dated.form.has_year() {
            give_years(&mut dates, stamps);
        }
        let distinct = in_order(dates.iter().flatten().copied());
        let (mut period, first) = (period_of(&distinct), distinct[0]);
        let words = Heading::new(if stamps.heading.is_empty() { stamps.beside } else { stamps.heading });
        let names_its_day = |(stamp, date): (&Stamp, NaiveDate)| {
            date::read(stamp.0, false).is_some_and(|plain| !plain.is_week && plain.date(dated.form) == Some(date))
        };
        let others = [heading::WEEKS, heading::PERIODS, heading::DATES, heading::SALES, heading::SOLD, heading::COUNTS];
        let says_end = words.has(heading::ENDS) && words.has_only(&[&[heading::ENDS, "w e on"], &others[..]].concat());
        let are_ends = says_end && texts.iter().zip(dated.dates()).all(names_its_day);
        if are_ends && distinct.len() == 1 && words.has_any(&[heading::WEEKS, "we"]) {
            period = Period::Week;
        }
        let step = |months: usize| {
            period == Period::Month
                && distinct.len() > 2
                && distinct.iter().all(|&date| between(period, first, date).is_multiple_of(months))
        };
        if step(12) {
            return Err(by_the_year(texts[0]));
        }
        let is_quarterly = step(3) || dated.written.iter().all(|text| text.is_quarter);
        period = if is_quarterly { Period::Month } else { period };
        let slots = dates.iter().map(|date| date.map(|date| between(period, first, date) as u32)).collect();
        // The last month of a quarter stands for that quarter.
        let ends_quarter = is_quarterly && first.month().is_multiple_of(3);
        let ends_week = are_ends && period == Period::Week;
        let start = match () {
            () if ends_quarter => NaiveDate::from_ymd_opt(first.year(), first.month() - 2, 1),
            () if ends_week => first.checked_sub_days(chrono::Days::new(6)),
            () => Some(first),
        };
        let calendar =
            Self::new(period, start.filter(|_| dated.form.has_year()), slots, if is_quarterly { 3 } else { 1 })?;

        remarks.note(match calendar.start {
            // One date says nothing of how long its period is.
            Some(start) if distinct.len() == 1 && period == Period::Day => format!("All values are dated {start}."),
            Some(start) => format!("A value for each {} from {start}.", period.key()),
            None => format!("A value for each {} from {}. The dates have no year.", period.key(), day_and_month(first)),
        });
        remarks.notes.extend(ends_week.then(|| DATED_BY_END.into()));
        remarks.notes.extend(is_quarterly.then(|| "Each quarter is spread evenly over its three months.".into()));
        remarks.notes.extend(dated.assumed_day_first.map(order_note));
        ask_form(&dated, &texts, remarks);
        ask_of_gap(&distinct, &dated, &texts, remarks);
        Ok(Self { day_first: dated.assumed_day_first, ..calendar })
    }
}

/// 2024-13 is a week only among many such, and otherwise a slip.
fn fills_years(texts: &[Stamp]) -> bool {
    texts.iter().filter(|stamp| date::read(stamp.0, false).is_none()).count() > 2
}

fn by_the_year(stamp: Stamp) -> TableError {
    fault(stamp, "There is one value for each year. A history must be by day, week, month or quarter.".into())
}

/// The texts that are not placeholders, of which there must be some.
fn without_placeholders(stamps: &Stamps, remarks: &mut Remarks) -> Result<Vec<usize>, TableError> {
    let text = |nth: usize| &*stamps.texts[nth].0;
    let year = |nth: usize| {
        Form::ALL
            .iter()
            .find_map(|&form| date::read(text(nth), false)?.date(form))
            .map(|date| (date.year(), date.ordinal()))
    };
    // The day on which computers' clocks begin is a real one only among its neighbours.
    let is_epoch = |nth: usize| {
        year(nth) == Some((1970, 1))
            && (0..stamps.texts.len()).all(|other| other == nth || year(other).is_none_or(|(year, _)| year > 1971))
    };
    let is_left_out: Vec<bool> =
        (0..stamps.texts.len()).map(|nth| date::is_placeholder(text(nth)) || is_epoch(nth)).collect();
    if let Some(first) = is_left_out.iter().position(|&is_left_out| is_left_out) {
        let (count, all) =
            (stamps.slots.iter().filter(|slot| is_left_out[slot.0 as usize]).count(), stamps.slots.len());
        let (stamp, counted) = (stamps.stamp(first), figure(count as f64));
        let example = if stamp.0.is_empty() { "a blank".into() } else { format!("\"{}\"", stamp.0) };
        if 2 * count > all {
            return Err(fault(
                stamp,
                format!("{counted} of {} rows have no real date, such as {example}.", figure(all as f64)),
            ));
        }
        let text =
            format!("Rows left out because they have no real date: {counted}, such as {example} in line {}.", stamp.1);
        if count > 3 && count as f64 > FEW_PLACEHOLDERS * all as f64 { remarks.warn(text) } else { remarks.note(text) }
    }
    Ok((0..stamps.texts.len()).filter(|&nth| !is_left_out[nth]).collect())
}

/// Without the texts that are no dates, if few rows have them. Otherwise they stay, for the first to be refused.
fn without_unreadable(stamps: &Stamps, mut texts: Vec<usize>, remarks: &mut Remarks) -> Vec<usize> {
    let (mut bad, mut faults) = (BadRows::default(), vec![None; stamps.texts.len()]);
    for &nth in texts.iter().filter(|&&nth| date::read(&stamps.texts[nth].0, true).is_none()) {
        faults[nth] = read_stamp(stamps.stamp(nth), false).err();
    }
    stamps.slots.iter().filter_map(|slot| faults[slot.0 as usize].clone()).for_each(|fault| bad.add(fault));
    if let Ok(Some(note)) = bad.settle(stamps.slots.len(), "Rows were left out for a date that cannot be read") {
        remarks.note(note);
        texts.retain(|&nth| faults[nth].is_none());
    }
    texts
}

/// For each place within a year of that length, with its series, how many new years have begun before it. `None` unless
/// each series is in order.
fn years_passed(places: &[(u32, u32)], length: u32) -> Option<Vec<u32>> {
    let (opening, mut last) = (places.first()?.0, HashMap::new());
    let step = |&(place, series): &(u32, u32)| {
        let (before, years) = last.entry(series).or_insert((place, u32::from(place + length / 12 < opening)));
        if place < *before {
            (*before - place > length / 2).then_some(())?;
            *years += 1;
        }
        *before = place;
        Some(*years)
    };
    places.iter().map(step).collect()
}

/// Moves dates that have no year into years that follow each other, with a 29 February only where there is one.
fn give_years(dates: &mut [Option<NaiveDate>], stamps: &Stamps) {
    let places: Vec<(u32, u32)> =
        dates.iter().zip(&stamps.slots).filter_map(|(date, slot)| Some((date.as_ref()?.ordinal(), slot.1))).collect();
    let newest_first = || {
        let mut years = years_passed(&places.iter().rev().copied().collect::<Vec<_>>(), 366)?;
        years.reverse();
        Some(years)
    };
    let years = years_passed(&places, 366).or_else(newest_first).unwrap_or_else(|| vec![0; places.len()]);
    let moved = |first_year: i32| {
        let dates = dates.iter().flatten().zip(&years);
        dates.map(|(date, &years)| date.with_year(first_year + years as i32)).collect::<Option<Vec<_>>>()
    };
    // Weekly dates show a leap year even without its 29 February.
    let is_weekly = |dates: &Vec<NaiveDate>| dates.iter().all(|date| date.weekday() == dates[0].weekday());
    let fitting: Vec<Vec<NaiveDate>> = (1..=4).filter_map(|later| moved(ANY_YEAR + later)).collect();
    if let Some(moved) = fitting.iter().find(|dates| is_weekly(dates)).or(fitting.first()) {
        dates.iter_mut().flatten().zip(moved).for_each(|(date, moved)| *date = *moved);
    }
}

fn day_and_month(date: NaiveDate) -> String {
    let month = chrono::Month::try_from(date.month() as u8).map_or("", |month| month.name());
    format!("{} {month}", date.day())
}

fn ask_form(dated: &Dated, texts: &[Stamp], remarks: &mut Remarks) {
    let Some(rival) = dated.rival else { return };
    let Some(nth) = dated.written.iter().position(|text| text.date(dated.form) != text.date(rival)) else { return };
    let answers = [dated.form, rival].map(|form| {
        let date = dated.written[nth].date(form).unwrap_or_default();
        let label = day_and_month(date) + &if form.has_year() { format!(" {}", date.year()) } else { String::new() };
        remarks.answer(label, |options| {
            (options.day_first, options.year) = (
                form.is_day_first(),
                Some(form.year_place()).filter(|_| rival.year_place() != dated.form.year_place()),
            );
        })
    });
    remarks.ask(format!("Which date is \"{}\" in line {}?", texts[nth].0, texts[nth].1), answers);
}

/// A mistyped year fills a history with empty periods.
fn ask_of_gap(distinct: &[NaiveDate], dated: &Dated, texts: &[Stamp], remarks: &mut Remarks) {
    let Some((at, pair)) = distinct.windows(2).enumerate().max_by_key(|(_, pair)| pair[1] - pair[0]) else { return };
    let (gap, whole) = ((pair[1] - pair[0]).num_days(), (distinct[distinct.len() - 1] - distinct[0]).num_days());
    let stray = pair[usize::from(2 * at + 2 >= distinct.len())];
    if let Some(nth) = dated.dates().position(|date| date == stray).filter(|_| gap > 300 && 2 * gap > whole) {
        let (text, line, _) = texts[nth];
        remarks.warn(format!(
            "No row is dated between {} and {}. Is \"{text}\" in line {line} mistyped?",
            pair[0], pair[1]
        ));
    }
}
