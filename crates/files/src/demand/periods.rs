//! Headings that are periods.

use super::calendar::numbered_period;
use super::date::{self, Form};
use super::forms::{between, in_order, period_of};

/// The most words before or after a period, as in "Units sold Jan 2024".
const MOST_WORDS: usize = 3;

/// Columns whose headings are periods of one measure.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    /// The words beside each period, if any.
    pub measure: String,
    /// Each with the part of its heading that is the period.
    pub columns: Vec<(usize, String)>,
    /// How surely they are periods.
    pub score: f64,
}

fn is_period(text: &str) -> bool {
    date::read(text, false).or_else(|| date::read(text, true)).is_some() || numbered_period(text).is_some()
}

/// The measure and the period.
fn split(heading: &str) -> Option<(String, String)> {
    if is_period(heading) {
        return Some((String::new(), heading.into()));
    }
    let words: Vec<&str> = heading.split([' ', '_']).filter(|word| !word.is_empty()).collect();
    let cuts = (1..words.len().min(MOST_WORDS + 1)).flat_map(|count| {
        let (front, back) = (words.split_at(count), words.split_at(words.len() - count));
        [front, (back.1, back.0)]
    });
    // "Store 1" and "Store 2" are no periods.
    let is_sure = |period: &String| is_period(period) && !period.bytes().all(|byte| byte.is_ascii_digit());
    cuts.map(|(measure, period)| (measure.join(" "), period.join(" "))).find(|(_, period)| is_sure(period))
}

pub fn runs(headings: &[String]) -> Vec<Run> {
    let mut runs: Vec<(bool, Run)> = Vec::new();
    for (column, (measure, period)) in headings.iter().enumerate().filter_map(|(at, text)| Some((at, split(text)?))) {
        let is_numbered = numbered_period(&period).is_some();
        let at = runs
            .iter()
            .position(|(numbered, run)| *numbered == is_numbered && run.measure == measure)
            .unwrap_or(runs.len());
        if at == runs.len() {
            runs.push((is_numbered, Run { measure, columns: Vec::new(), score: 0.0 }));
        }
        runs[at].1.columns.push((column, period));
    }
    let scored = |(is_numbered, run): (bool, Run)| {
        let texts: Vec<&str> = run.columns.iter().map(|column| &*column.1).collect();
        Some(Run { score: if is_numbered { score_of_numbers(&texts) } else { score_of_dates(&texts) }?, ..run })
    };
    // "Stock on 2026-01-31" alone is no history, and a date in the corner begins a table without headings.
    let is_history = |run: &Run| run.columns.len() > 1 || (run.measure.is_empty() && run.columns[0].0 > 0);
    runs.into_iter().filter(|(_, run)| is_history(run)).filter_map(scored).collect()
}

fn score_of_numbers(texts: &[&str]) -> Option<f64> {
    let numbers: Vec<_> = texts.iter().filter_map(|text| numbered_period(text)).collect();
    let follows =
        |pair: &[(_, u32)]| pair[1].1 == pair[0].1 + 1 || (pair[1].1 == 1 && [12, 52, 53].contains(&pair[0].1));
    let falls = |pair: &[(_, u32)]| pair[1].1 + 1 == pair[0].1;
    // Bare numbers could as well be stores, so a column of dates outweighs them.
    (numbers.len() >= 3 && (numbers.windows(2).all(follows) || numbers.windows(2).all(falls)))
        .then_some(if numbers[0].0.is_some() { 14.0 } else { 6.0 })
}

fn score_of_dates(texts: &[&str]) -> Option<f64> {
    let written: Vec<_> =
        texts.iter().filter_map(|text| date::read(text, false).or_else(|| date::read(text, true))).collect();
    let count = written.len() as f64;
    if written.iter().all(|text| text.is_weak) {
        // Codes that pass for dates lie far apart.
        let is_dense = |form: Form| {
            let dates = in_order(written.iter().filter_map(|text| text.date(form)));
            dates.len() == written.len()
                && between(period_of(&dates), dates[0], dates[dates.len() - 1]) < 2 * dates.len()
        };
        return (count >= 2.0 && (count > 24.0 || Form::ALL.into_iter().any(is_dense))).then_some(6.0);
    }
    if written.len() == 1 && written[0].may_have_year() {
        return Some(1.0);
    }
    let least = if written.iter().all(date::Written::may_have_year) { 2.0 } else { 3.0 };
    (count >= least).then(|| 10.0 + 2.0 * count.ln())
}
