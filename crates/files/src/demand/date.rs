//! Dates as people write them, and the periods that a set of them implies.

use chrono::{Datelike, Days, NaiveDate, Weekday};
use echelon_model::Period;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// Excel's day numbers from 1954 to 2119. Outside them a number is more likely something else.
const SERIALS: std::ops::Range<f64> = 20_000.0..80_000.0;

/// What a text means if the day comes before the month, and if after. At least one is a date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Written {
    pub day_first: Option<NaiveDate>,
    pub month_first: Option<NaiveDate>,
}

fn from_serial(serial: f64) -> Option<NaiveDate> {
    NaiveDate::from_ymd_opt(1899, 12, 30)?.checked_add_days(Days::new(serial as u64))
}

pub fn read(text: &str) -> Option<Written> {
    let either = |date: Option<NaiveDate>| date.map(|_| Written { day_first: date, month_first: date });
    if let Some(serial) = text.replace(',', ".").parse().ok().filter(|serial| SERIALS.contains(serial)) {
        return either(from_serial(serial));
    }
    let text = without_time(text).to_lowercase();
    let parts: Vec<&str> = text.split(['-', '/', '.', ',', ' ', '\'']).filter(|part| !part.is_empty()).collect();
    let number = |part: &str| part.parse::<u32>().ok();
    let month = |part: &str| {
        MONTHS.iter().position(|name| part.len() >= 3 && name.starts_with(part)).map(|index| index as u32 + 1)
    };
    let year = |part: &str| match (part.len(), part.parse::<i32>().ok()?) {
        (4, year @ 1900..=2200) => Some(year),
        (2, year) => Some(year + if year < 70 { 2000 } else { 1900 }),
        _ => None,
    };
    let date = |y: &str, m: Option<u32>, d: &str| NaiveDate::from_ymd_opt(year(y)?, m?, number(d)?);
    // Two numbers with a point or a comma between them are a decimal, not a month.
    let is_decimal = text.contains(['.', ',']) && parts.iter().all(|part| number(part).is_some());
    match parts[..] {
        [digits] if digits.len() == 8 && number(digits).is_some() => {
            either(date(&digits[..4], number(&digits[4..6]), &digits[6..]))
        }
        [y, week] if week.starts_with('w') => {
            either(NaiveDate::from_isoywd_opt(year(y)?, number(&week[1..])?, Weekday::Mon))
        }
        [m, y] if month(m).is_some() || (y.len() == 4 && !is_decimal) => either(date(y, month(m).or(number(m)), "1")),
        [y, m] if month(m).is_some() || (y.len() == 4 && !is_decimal) => either(date(y, month(m).or(number(m)), "1")),
        [y, m, d] if y.len() == 4 && number(y).is_some() => either(date(y, month(m).or(number(m)), d)),
        [d, m, y] | [m, d, y] if month(m).is_some() => either(date(y, month(m), d)),
        // Nobody who writes dates with points puts the month first.
        [d, m, y] if text.contains('.') => either(date(y, number(m), d)),
        [a, b, y] => {
            let written = Written { day_first: date(y, number(b), a), month_first: date(y, number(a), b) };
            written.day_first.or(written.month_first).map(|_| written)
        }
        _ => None,
    }
}

fn without_time(text: &str) -> &str {
    let Some(colon) = text.find(':') else { return text };
    text[..colon].rfind([' ', 'T']).map_or(text, |start| &text[..start])
}

/// The longest period that every date fits.
pub fn period_of(dates: &[NaiveDate]) -> Period {
    let all = |test: &dyn Fn(&NaiveDate) -> bool| dates.iter().all(test);
    let is_month_end = |date: &NaiveDate| date.succ_opt().is_some_and(|next| next.day() == 1);
    match dates.first() {
        Some(first) if all(&|date| date == first) => Period::Day,
        Some(first) if all(&|date| date.day() == first.day()) || all(&is_month_end) => Period::Month,
        Some(first) if all(&|date| date.weekday() == first.weekday()) => Period::Week,
        _ => Period::Day,
    }
}

/// How many periods lie between two dates that fit.
pub fn between(period: Period, first: NaiveDate, date: NaiveDate) -> usize {
    match period {
        Period::Month => ((date.year() - first.year()) * 12 + date.month() as i32 - first.month() as i32) as usize,
        _ => (date - first).num_days() as usize / period.days() as usize,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_read_however_they_are_written() {
        let texts = [
            "2006-06-02",
            "2006/6/2",
            "2006-06-02 23:59:00",
            "2006-06-02T08:00:00+02:00",
            "20060602",
            "02.06.2006",
            "2.6.06",
            "2-Jun-06",
            "2 JUNE 2006",
            "Jun 2, 2006 8:26 PM",
            "38870",
            "38870.5",
        ];
        for text in texts {
            let date = NaiveDate::from_ymd_opt(2006, 6, 2);
            assert_eq!(read(text), Some(Written { day_first: date, month_first: date }), "{text}");
        }
        for text in ["Jan-98", "1998-01", "01/1998", "January 1998"] {
            assert_eq!(read(text).unwrap().day_first, NaiveDate::from_ymd_opt(1998, 1, 1), "{text}");
        }
        for text in ["", "12", "2019.5", "1,250", "31.02.2023", "Total", "2023-13-01", "é:é"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
