//! Periods for which a table has nothing: when they are unknown, and when they cast doubt on the reading.

use super::calendar::Calendar;
use super::doubt::Remarks;
use super::readings::Reading;
use super::{Series, Shape};
use crate::figure;
use std::collections::{BTreeMap, BTreeSet};

/// An item is new if one that sells as often would stay unsold for so long with less than this chance.
const CHANCE_OF_A_GAP: f64 = 0.001;
/// Where fewer items sell in a period, all could rest at once by chance.
const BUSY: f64 = 8.0;
/// Weekends and holidays leave out less than this share of the days.
const MOST_SKIPPED: f64 = 0.4;

/// Makes unknown the periods before each series' first row, where they are far more than its usual gaps. Cutting every
/// slow item at its first sale would overstate it.
pub fn before_launches(series: &mut [Series], first_rows: &[u32], remarks: &mut Remarks) {
    let mut launched = Vec::new();
    for (one, &first) in series.iter_mut().zip(first_rows).filter(|(one, first)| (**first as usize) < one.values.len())
    {
        let (before, since) = one.values.split_at_mut(first as usize);
        let selling = since.iter().filter(|units| units.is_some_and(|units| units > 0.0)).count();
        // The first sale is there by definition, and two idle periods temper a short record.
        let idle = 1.0 - selling.saturating_sub(1) as f64 / (since.len() + 1) as f64;
        let chance = (0..before.len())
            .try_fold(1.0, |chance, _| Some(chance * idle).filter(|&chance| chance >= CHANCE_OF_A_GAP));
        if before.len() >= 4 && chance.is_none() {
            before.fill(None);
            launched.push(one.name());
        }
    }
    let count = figure(launched.len() as f64);
    remarks.notes.extend(launched.first().map(|name| {
        format!("Items that start selling late count only from their first sale: {count}, such as {name}.")
    }));
}

/// Asks about weeks or months in which a busy site sold nothing at all while others did, as when its rows are missing
/// from an export. On single days shops do close. `site` is its place among a series' names.
pub fn of_whole_sites(series: &[Series], site: usize, calendar: &Calendar, remarks: &mut Remarks) {
    if calendar.period == super::Period::Day {
        return;
    }
    let (mut selling, mut anywhere) = (BTreeMap::<&str, Vec<u32>>::new(), vec![false; calendar.periods]);
    for one in series {
        let counts = selling.entry(&one.names[site]).or_insert_with(|| vec![0; calendar.periods]);
        for (period, _) in one.values.iter().enumerate().filter(|(_, units)| **units > Some(0.0)) {
            (counts[period], anywhere[period]) = (counts[period] + 1, true);
        }
    }
    let silent = |(name, counts): (&&str, &Vec<u32>)| {
        let open = counts.iter().position(|&count| count > 0)?..counts.iter().rposition(|&count| count > 0)?;
        let usual = f64::from(counts.iter().sum::<u32>()) / (open.len() + 1) as f64;
        let is_zero = |period: usize| series.iter().any(|one| one.names[site] == *name && one.values[period].is_some());
        let gaps =
            open.filter(|&period| counts[period] == 0 && anywhere[period] && usual >= BUSY && is_zero(period)).count();
        (gaps > 0).then(|| format!("{gaps} at \"{name}\""))
    };
    let silent: Vec<String> = selling.iter().filter_map(silent).take(5).collect();
    if !silent.is_empty() {
        remarks.warn(format!(
            "In some {}s a site has no sales at all, while others do: {}. Those count as zero. If its rows are missing, \
             mark those {0}s as stock-outs.",
            calendar.period.key(),
            silent.join(", ")
        ));
    }
}

pub fn review(calendar: &Calendar, reading: &Reading, rows: usize, series: usize, remarks: &mut Remarks) {
    let dated = Vec::from_iter(calendar.slots.iter().flatten().copied().collect::<BTreeSet<u32>>());
    let (period, asked) = (calendar.period.key(), remarks.asked);
    let skipped = calendar.periods.saturating_sub(dated.len() * calendar.span);
    if calendar.periods == 1 {
        remarks.warn("The history has only one date, which says little of other days. Is it the whole file, and the right column?");
    }
    if reading.shape == Shape::Transactions {
        if asked.by.is_none() && rows >= 20 && 10 * series > 9 * rows {
            let question = format!(
                "{} rows give {} items, so nearly every item has only one row. Is it a history of sales?",
                figure(rows as f64),
                figure(series as f64)
            );
            remarks.warn(question);
        }
        return;
    }
    if reading.shape == Shape::ColumnPerPeriod
        && dated.len() < calendar.slots.iter().flatten().count()
        && calendar.period != super::Period::Week
    {
        remarks.warn("Two columns are headed by the same period, and were added up. Are both demand?");
    }
    remarks
        .notes
        .extend((skipped > 0).then(|| format!("Periods that the table skips are unknown, not zero: {skipped}.")));
    if asked.shape.is_none() && skipped > 3 && skipped as f64 > MOST_SKIPPED * calendar.periods as f64 {
        let question = format!(
            "The table skips {} of its {} {period}s. What are they?",
            figure(skipped as f64),
            figure(calendar.periods as f64)
        );
        let unknown = remarks.answer("Unknown", |options| options.shape = Some(reading.shape));
        let zero = remarks.answer("Without demand", |options| options.shape = Some(Shape::Transactions));
        remarks.distrust(question, [unknown].into_iter().chain((reading.quantities.len() == 1).then_some(zero)));
    }
}
