//! Every form of date gives the same history in every year that two digits can name.

use chrono::{Datelike, Days, Months, NaiveDate, Weekday};
use echelon_files::{DemandOptions, DemandTable, Period};

const NAMES: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
const DAYS: &str =
    "Y-M-D|Y/m/d|YMD|Y-M-D 13:05:00|Y-M-DT08:00:00+02:00|D.M.Y|d.m.y|D/M/Y|m/d/Y|M/D/y|y-M-D|d-b-y|DbY|d B Y|b d, Y|x";
const WEEKS: &str = "G-wV|kw V/G|week V G|Y-M-D";
const MONTHS: &str = "b-y|b y|y-b|b Y|B Y|Y-M|M/Y|YM|Y-M-D|D/M/Y";

/// The letters of a form are those of `strftime`, but that lower case has no leading zero and `x` is Excel's serial.
fn written(form: &str, date: NaiveDate) -> String {
    let (name, serial) = (NAMES[date.month0() as usize], date - NaiveDate::from_ymd_opt(1899, 12, 30).unwrap());
    let part = |letter| match letter {
        'Y' => date.year().to_string(),
        'y' => format!("{:02}", date.year() % 100),
        'M' => format!("{:02}", date.month()),
        'm' => date.month().to_string(),
        'D' => format!("{:02}", date.day()),
        'd' => date.day().to_string(),
        'B' => name.into(),
        'b' => name[..3].into(),
        'G' => date.iso_week().year().to_string(),
        'V' => format!("{:02}", date.iso_week().week()),
        'x' => serial.num_days().to_string(),
        other => other.into(),
    };
    form.chars().map(part).collect()
}

/// What is wrong with the reading of these dates, in rows and as headings.
fn faults(form: &str, dates: &[NaiveDate], period: Period) -> Vec<String> {
    let texts: Vec<String> = dates.iter().map(|&date| written(form, date)).collect();
    let units: Vec<usize> = (0..dates.len()).map(|nth| 10 + nth % 3).collect();
    let rows: String = texts.iter().zip(&units).map(|(date, units)| format!("{date}\tTea\t{units}\n")).collect();
    let cells: String = units.iter().map(|units| format!("\t{units}")).collect();
    let tables = [format!("Date\tSKU\tQty\n{rows}"), format!("SKU\t{}\nTea{cells}\nJam{cells}\n", texts.join("\t"))];
    let wanted = (period, Some(dates[0].to_string()), units.iter().map(|&units| Some(units as f64)).collect());
    let fault = |table: &String| {
        let history = DemandTable::read(table.as_bytes(), &DemandOptions::default()).unwrap().history;
        let read = history.map(|own| (own.period, own.start, own.series[0].values.clone()));
        (read.as_ref() != Ok(&wanted))
            .then(|| format!("{} from {}: {:?}", &table[..4], texts[0], read.map(|own| (own.0, own.1))))
    };
    tables.iter().filter_map(fault).collect()
}

#[test]
fn every_form_is_read_at_the_turn_and_the_ends_of_the_century() {
    check_years([1970, 1999, 2000, 2001, 2012, 2031, 2069]);
}

#[test]
#[ignore = "slow"]
fn every_form_is_read_in_every_year_from_1970_to_2069() {
    check_years(1970..=2069);
}

fn check_years(years: impl IntoIterator<Item = i32>) {
    let (mut wrong, mut state) = (Vec::new(), 30_u64);
    let mut below = |limit: u64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) % limit
    };
    for year in years {
        // Histories run over New Year, but not out of the century.
        let (new_year, room) = (NaiveDate::from_ymd_opt(year, 1, 1).unwrap(), if year < 2069 { 365 } else { 1 });
        for form in DAYS.split('|') {
            let first = new_year + Days::new(below(room));
            wrong.extend(faults(form, &first.iter_days().take(45).collect::<Vec<_>>(), Period::Day));
        }
        for form in WEEKS.split('|') {
            let first = (new_year + Days::new(7 + below(room))).week(Weekday::Mon).first_day();
            wrong.extend(faults(form, &first.iter_weeks().take(30).collect::<Vec<_>>(), Period::Week));
        }
        for form in MONTHS.split('|') {
            let (skipped, count) = (if year < 2068 { below(12) as u32 } else { 0 }, 18);
            let first = new_year.min(NaiveDate::from_ymd_opt(2068, 7, 1).unwrap()) + Months::new(skipped);
            wrong.extend(faults(
                form,
                &(0..count).map(|nth| first + Months::new(nth)).collect::<Vec<_>>(),
                Period::Month,
            ));
        }
    }
    assert!(wrong.is_empty(), "{} are misread:\n{}", wrong.len(), wrong[..wrong.len().min(60)].join("\n"));
}
