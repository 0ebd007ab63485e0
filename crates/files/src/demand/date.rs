//! One date, as people write it.

use crate::heading::unaccented;
use chrono::{Datelike, Days, NaiveDate, Weekday};
use std::borrow::Cow;

/// Three letters of a name are enough, unless two months begin with them.
const MONTHS: [&str; 12] = [
    "january januar janner janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei maj",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
];
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag \
    freitag samstag sonnabend sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miercoles jueves \
    viernes sabado domingo segunda terca quarta quinta sexta lunedi martedi mercoledi giovedi venerdi sabato domenica \
    maandag dinsdag woensdag donderdag vrijdag zaterdag zondag";
const FILLERS: [&str; 12] = ["de", "del", "of", "den", "feira", "st", "nd", "rd", "th", "er", "o", "m"];
const WEEK_MARKS: [&str; 10] = ["w", "wk", "week", "kw", "cw", "woche", "sem", "semaine", "semana", "settimana"];
const QUARTER_MARKS: [&str; 7] = ["q", "qtr", "quarter", "quartal", "t", "trimestre", "kwartaal"];
/// Excel's day numbers from 1954 to 2119. Outside them a number is more likely something else.
const SERIALS: std::ops::Range<f64> = 20_000.0..80_000.0;
/// Seconds since 1970, from 2001 to 2039.
const TIMESTAMPS: std::ops::Range<f64> = 1e9..2.2e9;
/// Where dates without a year are put. It has a 29 February.
pub const ANY_YEAR: i32 = 2000;

/// An order in which a date's parts may be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    DayFirst,
    MonthFirst,
    YearFirst,
    DayMonth,
    MonthDay,
}

impl Form {
    pub const ALL: [Self; 5] = [Self::DayFirst, Self::MonthFirst, Self::YearFirst, Self::DayMonth, Self::MonthDay];

    pub fn has_year(self) -> bool {
        !matches!(self, Self::DayMonth | Self::MonthDay)
    }
}

/// What a text means in each form. In at least one it is a date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Written {
    dates: [Option<NaiveDate>; 5],
    pub is_quarter: bool,
    /// Whether it has a word for a week, and so stands for its Monday.
    pub is_week: bool,
    /// Whether it could as well be a number or a size, as 45000 and 3/4 could.
    pub is_weak: bool,
}

impl Written {
    pub fn date(&self, form: Form) -> Option<NaiveDate> {
        self.dates[form as usize]
    }

    pub fn may_have_year(&self) -> bool {
        self.dates[..3].iter().any(Option::is_some)
    }

    fn of(dates: [Option<NaiveDate>; 5]) -> Option<Self> {
        dates.iter().any(Option::is_some).then_some(Self { dates, is_quarter: false, is_week: false, is_weak: false })
    }

    fn certain(date: Option<NaiveDate>) -> Option<Self> {
        Self::of([date, date, date, None, None])
    }

    fn yearless(date: Option<NaiveDate>) -> Option<Self> {
        Self::of([None, None, None, date, date])
    }

    fn weak(self) -> Self {
        Self { is_weak: true, ..self }
    }
}

/// Two-digit years run from 1970 to 2069.
pub fn year(digits: &str) -> Option<i32> {
    match (digits.len(), digits.parse::<u32>().ok()? as i32) {
        (4, year @ 1900..=2200) => Some(year),
        (2, year) => Some(year + if year < 70 { 2000 } else { 1900 }),
        _ => None,
    }
}

fn small(digits: &str) -> Option<u32> {
    digits.parse().ok().filter(|_| digits.len() <= 2)
}

fn ymd(year: Option<i32>, month: Option<u32>, day: Option<u32>) -> Option<NaiveDate> {
    NaiveDate::from_ymd_opt(year?, month?, day?)
}

/// Its Monday. Weeks 0 and 53, as other countings have them, run into the year beside.
fn week(year: Option<i32>, week: Option<u32>) -> Option<NaiveDate> {
    let first = NaiveDate::from_isoywd_opt(year?, 1, Weekday::Mon)?;
    Some(first - Days::new(7) + Days::new(7 * u64::from(week.filter(|&week| week <= 53)?)))
}

fn month(word: &str) -> Option<u32> {
    let mut found = (1..).zip(MONTHS).filter(|(_, names)| names.split(' ').any(|name| name.starts_with(word)));
    found.next().filter(|_| word.len() >= 3 && found.next().is_none()).map(|(number, _)| number)
}

pub fn is_weekday(word: &str) -> bool {
    if !word.starts_with(char::is_alphabetic) {
        return false;
    }
    let word = unaccented(word);
    word.len() >= 2 && WEEKDAYS.split_whitespace().any(|name| name.starts_with(&word))
}

/// A year that follows the time is kept.
pub fn without_time(text: &str) -> Cow<'_, str> {
    let Some(start) = text.find(':').and_then(|colon| text[..colon].rfind([' ', 'T'])) else { return text.into() };
    match text.rsplit(' ').next().filter(|last| last.len() == 4 && year(last).is_some()) {
        Some(year) => format!("{} {year}", &text[..start]).into(),
        None => text[..start].into(),
    }
}

/// Runs of digits and runs of letters. `None` if anything but punctuation lies between.
fn parts(text: &str) -> Option<Vec<&str>> {
    let class = |byte: &u8| (byte.is_ascii_digit(), byte.is_ascii_alphabetic());
    let runs = text.as_bytes().chunk_by(|a, b| class(a) == class(b));
    let is_punctuation = |run: &&[u8]| run.iter().all(|byte| b"-/.,' _".contains(byte));
    let part = |run| str::from_utf8(run).ok().filter(|_| run[0].is_ascii_alphanumeric());
    runs.filter(|run| !is_punctuation(run)).map(part).collect()
}

/// With `in_weeks`, 2024-05 and 202405 are the fifth week.
pub fn read(text: &str, in_weeks: bool) -> Option<Written> {
    if text.len() > 60 || (text.len() < 5 && text.bytes().all(|byte| byte.is_ascii_digit())) {
        return None;
    }
    let days_since = |(year, month, day), days: f64| {
        Written::certain(NaiveDate::from_ymd_opt(year, month, day)?.checked_add_days(Days::new(days as u64)))
    };
    match text.replace(',', ".").parse::<f64>() {
        Ok(serial) if SERIALS.contains(&serial) => return days_since((1899, 12, 30), serial).map(Written::weak),
        Ok(seconds) if TIMESTAMPS.contains(&seconds) => {
            return days_since((1970, 1, 1), seconds / 86_400.0).map(Written::weak);
        }
        _ => {}
    }
    let text = unaccented(&without_time(text)).replace('’', "'");
    let (mut numbers, mut words) = (Vec::new(), Vec::new());
    for part in parts(&text)? {
        match part.as_bytes()[0].is_ascii_digit() {
            true => numbers.push(part),
            false if FILLERS.contains(&part) => {}
            false => words.push((part, numbers.len())),
        }
    }
    // In "mar. 5 mars" and "mar 05/03/2024", the first word is a Tuesday.
    let named = words.iter().rposition(|(word, _)| month(word).is_some()).filter(|_| numbers.len() < 3);
    let named = named.map(|at| words.remove(at)).and_then(|(word, before)| Some((month(word)?, before)));
    match (named, &words[..]) {
        (None, &[(mark, before)]) if WEEK_MARKS.contains(&mark) => of_week(&numbers, before),
        (None, &[(mark, _)]) if QUARTER_MARKS.contains(&mark) => of_quarter(&numbers, mark),
        _ if !words.iter().all(|(word, _)| is_weekday(word)) => None,
        (Some((month, before)), _) => of_named_month(&numbers, month, before),
        (None, _) => of_numbers(&numbers, &text, in_weeks),
    }
}

/// `before` counts the numbers before the word for a week.
fn of_week(numbers: &[&str], before: usize) -> Option<Written> {
    let &[first, second] = numbers else { return None };
    let (y, w) = if first.len() == 4 || (second.len() != 4 && before == 1) { (first, second) } else { (second, first) };
    Some(Written { is_week: true, ..Written::certain(week(year(y), small(w)))? })
}

fn of_quarter(numbers: &[&str], mark: &str) -> Option<Written> {
    let first_month =
        |digit: &str| small(digit).filter(|quarter| (1..=4).contains(quarter)).map(|quarter| 3 * quarter - 2);
    let written = match *numbers {
        [quarter] if mark != "t" => Written::yearless(ymd(Some(ANY_YEAR), first_month(quarter), Some(1))),
        [quarter, y] | [y, quarter] if quarter.len() == 1 => {
            Written::certain(ymd(year(y), first_month(quarter), Some(1)))
        }
        _ => None,
    };
    Some(Written { is_quarter: true, ..written? })
}

/// `before` counts the numbers before the month's name.
fn of_named_month(numbers: &[&str], month: u32, before: usize) -> Option<Written> {
    let date = |year: Option<i32>, day: &str| ymd(year, Some(month), small(day));
    match *numbers {
        [] => Written::yearless(date(Some(ANY_YEAR), "1")),
        [y] if y.len() == 4 => Written::certain(date(year(y), "1")),
        [only] => {
            let (as_year, as_day) = (date(year(only), "1"), date(Some(ANY_YEAR), only));
            let (last, first) = if before == 0 { (as_year, None) } else { (None, as_year) };
            Written::of([last, last, first, as_day, as_day])
        }
        [y, day] | [day, y] if y.len() == 4 => Written::certain(date(year(y), day)),
        [a, b] => {
            Written::of([date(year(b), a), date(year(b), a), date(year(a), b).filter(|_| before == 1), None, None])
        }
        _ => None,
    }
}

fn of_numbers(numbers: &[&str], text: &str, in_weeks: bool) -> Option<Written> {
    let date = |y: &str, m: &str, d: &str| ymd(year(y), small(m), small(d));
    let within = |y: &str, nth: &str| if in_weeks { week(year(y), small(nth)) } else { date(y, nth, "1") };
    // Two numbers with a point or a comma between them are mostly a decimal.
    let (has_point, is_decimal) = (text.contains('.'), text.trim_end_matches('.') == text && text.contains(['.', ',']));
    match *numbers {
        _ if text.starts_with('-') => None,
        [all] if [8, 12, 14].contains(&all.len()) => Written::certain(date(&all[..4], &all[4..6], &all[6..8])),
        [all] if all.len() == 6 => {
            let period = within(&all[..4], &all[4..]);
            Written::of([period, period, date(&all[..2], &all[2..4], &all[4..]), None, None]).map(Written::weak)
        }
        [nth, y] if y.len() == 4 && is_decimal => {
            Written::certain(within(y, nth).filter(|_| nth.len() == 2)).map(Written::weak)
        }
        [_, _] if is_decimal => None,
        [y, nth] | [nth, y] if y.len() == 4 => Written::certain(within(y, nth)),
        [a, b] => {
            let day = |month, day| ymd(Some(ANY_YEAR), small(month), small(day));
            let month_day = if has_point { day(b, a) } else { day(a, b) };
            Written::of([within(b, a), within(b, a), within(a, b), day(b, a), month_day]).map(Written::weak)
        }
        [y, m, d] if y.len() == 4 => Written::certain(date(y, m, d)),
        // Nobody who writes dates with points puts the month first.
        [a, b, c] => {
            let month_first = if has_point { date(c, b, a) } else { date(c, a, b) };
            Written::of([date(c, b, a), month_first, date(a, b, c), None, None])
        }
        _ => None,
    }
}

/// Whether it is what systems write for "no date" or "never".
pub fn is_placeholder(text: &str) -> bool {
    let text = without_time(text);
    let numbers: Vec<&str> =
        text.split(|letter: char| !letter.is_ascii_digit()).filter(|part| !part.is_empty()).collect();
    let is_far = |part: &&str| {
        matches!(part.len(), 4 | 8) && ["9999", "2999", "4712", "0001", "1753", "1899", "1900"].contains(&&part[..4])
    };
    let is_century_end = |date: NaiveDate| (date.year(), date.ordinal()) == (2099, 365);
    // "Jan-00" is a month of the year 2000.
    let is_date = || read(&text, false).is_some();
    super::is_blank(&text)
        || numbers.iter().any(is_far)
        || (numbers.iter().all(|part| part.bytes().all(|digit| digit == b'0')) && !numbers.is_empty() && !is_date())
        || read(&text, false).is_some_and(|written| written.dates.into_iter().flatten().any(is_century_end))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn day_first(text: &str) -> Option<NaiveDate> {
        read(text, false)?.date(Form::DayFirst)
    }

    #[test]
    fn dates_are_read_however_they_are_written() {
        let texts = "2006-06-02|2006/6/2|2006-06-02 23:59:00|2006-06-02T08:00:00+02:00|20060602|02.06.2006|2.6.06|2-Jun-06|\
            2 JUNE 2006|Jun 2, 2006 8:26 PM|38870|38870.5|Friday, 2 June 2006|June 2nd, 2006|Fr., 2. Juni 2006|\
            vendredi 2 juin 2006|viernes, 2 de junio de 2006|sexta-feira, 2 de junho de 2006|2 giugno 2006|02JUN2006|\
            vr 2 jun. 2006|Fri Jun 02 08:00:00 UTC 2006|1149235200|20060602083000";
        for text in texts.split('|') {
            assert_eq!(day_first(text), NaiveDate::from_ymd_opt(2006, 6, 2), "{text}");
        }
        for text in
            "Jan-98|1998-01|01/1998|January 1998|janv. 98|199801|01.1998|1998M01|Q1 1998|1998-Q1|1T1998".split('|')
        {
            assert_eq!(day_first(text), NaiveDate::from_ymd_opt(1998, 1, 1), "{text}");
        }
        for text in "mar. 5 mars 2024|mar 05/03/2024|5. März 2024|5 mrt 2024".split('|') {
            assert_eq!(day_first(text), NaiveDate::from_ymd_opt(2024, 3, 5), "{text}");
        }
        for text in "2024-W05|KW 5/2024|Week 5 2024|24W05".split('|') {
            assert_eq!(day_first(text), NaiveDate::from_ymd_opt(2024, 1, 29), "{text}");
        }
        for text in
            ["", "12", "2019.5", "1,250", "31.02.2023", "Total", "2023-13-01", "é:é", "jui 2024", "Monday", "-5"]
        {
            assert_eq!(read(text, false), None, "{text}");
        }
    }
}
