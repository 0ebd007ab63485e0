//! Figures as people read them, the same in the app and on the command line.

use crate::Date;

/// With thousands separators and exactly this many decimals.
pub fn fixed(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let mut text = String::from(if value < 0.0 && digits.bytes().any(|digit| digit > b'0') { "−" } else { "" });
    for (index, digit) in whole.char_indices() {
        if index > 0 && (whole.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text + fraction
}

fn trimmed(value: f64, decimals: usize) -> String {
    let text = fixed(value, decimals);
    if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}

fn decimals_for(value: f64, digits: i32) -> usize {
    if value == 0.0 { 0 } else { (digits - 1 - libm::log10(value.abs()).floor() as i32).clamp(0, 6) as usize }
}

/// A measured amount: whole, or to three significant digits if it is small.
pub fn number(value: f64) -> String {
    significant(value, 3)
}

/// A value someone chose, such as a reorder point, without rounding that would matter.
pub fn exact(value: f64) -> String {
    trimmed(value, 6)
}

/// Like [`number`], but "123.6M" from a million up.
pub fn compact(value: f64) -> String {
    match [(1e12, "T"), (1e9, "B"), (1e6, "M")].into_iter().find(|(size, _)| value.abs() >= *size) {
        Some((size, suffix)) => significant(value / size, 4) + suffix,
        None => number(value),
    }
}

/// A share as "95.0%". What is not quite everything never shows as 100%.
pub fn percent(share: f64, decimals: usize) -> String {
    let share = if share < 1.0 && decimals <= 3 { share.min(0.99999) } else { share };
    let decimals =
        (decimals..6).find(|&decimals| share == 1.0 || fixed(share * 100.0, decimals) != fixed(100.0, decimals));
    fixed(share * 100.0, decimals.unwrap_or(6)) + "%"
}

/// A target as its author would write it: "95%", "99.9%".
pub fn target(share: f64) -> String {
    exact(share * 100.0) + "%"
}

/// A rate with as many decimals as it takes to tell which side of its target it is on.
pub fn percent_against(share: f64, min: f64) -> String {
    let shows =
        |decimals: &usize| share >= min - 1e-12 || fixed(share * 100.0, *decimals) != fixed(min * 100.0, *decimals);
    percent(share, (1..6).find(shows).unwrap_or(6))
}

/// To so many significant digits, but never within the whole number.
pub fn significant(value: f64, digits: i32) -> String {
    trimmed(value, decimals_for(value, digits))
}

/// An amount of money, with the currency if the scenario names one.
pub fn money(value: f64, currency: &str) -> String {
    format!("{} {currency}", compact(value)).trim_end().into()
}

/// "3 Mar 2026".
pub fn date(date: Date) -> String {
    const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
    let (year, month, day) = date.parts();
    format!("{day} {} {year}", MONTHS[month as usize - 1])
}

/// "on 3 Mar", or without a date "in 4 days".
pub fn day(on: Option<Date>, days: u32) -> String {
    on.map_or(format!("in {}", count(days as usize, "day")), |on| {
        format!("on {}", date(on).rsplit_once(' ').unwrap_or_default().0)
    })
}

/// "1 day", "1,200 days".
pub fn count(how_many: usize, noun: &str) -> String {
    format!("{} {noun}{}", fixed(how_many as f64, 0), if how_many == 1 { "" } else { "s" })
}

/// "a", "a and b", "a, b and c", "a, b, c and 4 more".
pub fn list(names: &[String]) -> String {
    list_of(names.len(), |nth| names[nth].clone())
}

/// The same for so many things, of which only the first few are asked for their names.
pub fn list_of(how_many: usize, name: impl Fn(usize) -> String) -> String {
    let first = |count: usize| (0..count).map(&name).collect::<Vec<_>>().join(", ");
    match how_many {
        0 | 1 => first(how_many),
        2..=4 => format!("{} and {}", first(how_many - 1), name(how_many - 1)),
        _ => format!("{} and {} more", first(3), number(how_many as f64 - 3.0)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_and_rounded() {
        assert_eq!(
            [number(1_234_567.8), number(12.345), number(0.01234), number(-0.0), number(100.0)],
            ["1,234,568", "12.3", "0.0123", "0", "100"]
        );
        assert_eq!([compact(123_560_000.0), compact(-2.5e9), exact(-1250.25)], ["123.6M", "−2.5B", "−1,250.25"]);
        assert_eq!(fixed(-0.001, 1), "0.0");
    }

    #[test]
    fn a_miss_never_rounds_up_to_its_target() {
        assert_eq!([percent_against(0.94996, 0.95), percent_against(0.95004, 0.95)], ["94.996%", "95.0%"]);
        assert_eq!(percent(0.99999997, 1), "99.999%");
        assert_eq!([percent(0.99996, 1), percent(1.0, 1), target(0.999)], ["99.996%", "100.0%", "99.9%"]);
    }
}
