//! A table of past stock, which shows the periods of the sales that sold out.

use super::calendar::DATED_BY_END;
use super::source::Purpose;
use super::stock_outs::Meaning;
use super::{DemandHistory, DemandOptions, DemandSource, Period, Series, plain};
use crate::heading::Heading;
use crate::sales::is_shrinkage;
use crate::{TableError, figure};
use echelon_model::Date;
use std::collections::HashMap;
use std::ops::Range;

/// An item that has had no stock at so many counts and at no other, and yet kept selling, is not counted at all.
const NEVER_COUNTED: usize = 8;

/// Whichever of site and product comes first, and whatever zeros lead a code.
fn key(series: &Series, is_sorted: bool) -> Vec<String> {
    let mut names: Vec<String> = series.names.iter().map(|name| plain(name.trim_start_matches('0'))).collect();
    if is_sorted {
        names.sort();
    }
    names
}

/// One series' row of the table.
struct Counts<'a> {
    values: &'a [Option<f64>],
    period: Period,
    meaning: Meaning,
    /// Whether they are units at the end of each period, and not flags or days.
    are_levels: bool,
}

impl Counts<'_> {
    fn is_out(&self, nth: usize) -> bool {
        self.values.get(nth).copied().flatten().is_some_and(|value| (value > 0.0) == self.meaning.is_of_outs)
    }

    /// In some of its periods, which make up one period of the sales. A level shows only that its period ended
    /// empty, so the first of a run counts half.
    fn days_out(&self, periods: Range<usize>) -> Option<f64> {
        let is_known = self.meaning.counts_days || (periods.len() > 1 && self.period == Period::Day);
        let days = |nth: usize| match () {
            () if self.meaning.counts_days => self.values[nth].unwrap_or(0.0),
            () if self.are_levels && !nth.checked_sub(1).is_some_and(|before| self.is_out(before)) => 0.5,
            () => 1.0,
        };
        is_known.then(|| periods.filter(|&nth| self.is_out(nth)).map(days).sum())
    }

    /// Whether an empty shelf at this count cannot be squared with the count before and the units sold between them.
    fn is_at_odds(&self, nth: usize, sold: f64) -> bool {
        let before = nth.checked_sub(1).and_then(|before| self.values[before]).filter(|_| self.are_levels);
        before.is_some_and(|before| sold > 0.0 && (before < 0.0 || !is_shrinkage(before - sold, before)))
    }

    /// Marks the series, and tells how many periods it marked and how many it left out. `overlaps` has the counts of
    /// each period of the series.
    fn mark(&self, series: &mut Series, overlaps: &[Range<usize>]) -> (usize, usize) {
        let sold: Vec<f64> = series.values.iter().map(|units| units.unwrap_or(0.0)).collect();
        let counted: Vec<usize> =
            (0..sold.len()).filter(|&at| overlaps[at].clone().any(|nth| self.values[nth].is_some())).collect();
        let is_never_counted = self.are_levels
            && self.values.iter().flatten().all(|&level| level <= 0.0)
            && counted.iter().filter(|&&at| sold[at] > 0.0).count() >= NEVER_COUNTED;
        let (mut marked, mut left_out) = (0, 0);
        for at in counted.into_iter().filter(|&at| overlaps[at].clone().any(|nth| self.is_out(nth))) {
            let counts = overlaps[at].clone();
            let sharing = overlaps.partition_point(|other| other.end < counts.end)
                ..overlaps.partition_point(|other| other.start <= counts.start);
            // Where one count covers several periods of sales, the shelf was empty from the last sale on.
            if (at + 1..sharing.end).any(|later| sold[later] > 0.0) {
                continue;
            }
            if is_never_counted || (counts.len() == 1 && self.is_at_odds(counts.start, sold[sharing].iter().sum())) {
                left_out += 1;
            } else {
                marked += usize::from(series.mark_stock_out(at, self.days_out(counts)));
            }
        }
        (marked, left_out)
    }
}

impl DemandHistory {
    /// Marks as stock-outs the periods in which a table of the same series shows no stock: by a no, a count of days, or
    /// a level of 0 or less. It may have any shape and period that a history may. Returns how many periods that was.
    pub fn mark_stock_outs(&mut self, bytes: &[u8]) -> Result<usize, TableError> {
        self.mark_stock_outs_by(&DemandSource::read(bytes, self.read_as.code_page.as_deref())?)
    }

    /// As [`Self::mark_stock_outs`], with a table that has been parsed.
    pub fn mark_stock_outs_by(&mut self, source: &DemandSource) -> Result<usize, TableError> {
        let options = DemandOptions {
            day_first: self.read_as.day_first,
            code_page: self.read_as.code_page.clone(),
            ..DemandOptions::default()
        };
        let stock = source.history(&options, Purpose::Availability)?;
        let meaning = stock.read_as.quantity.as_deref().and_then(|name| Meaning::of(&Heading::new(name)));
        let meaning = meaning.unwrap_or(Meaning { is_of_outs: false, counts_days: false });
        let has_levels =
            stock.series.iter().flat_map(|series| series.values.iter().flatten()).any(|&value| value > 1.0);
        let overlaps = self.overlaps(&stock)?;
        let by_names =
            |is_sorted| stock.series.iter().map(|series| (key(series, is_sorted), series)).collect::<HashMap<_, _>>();
        let is_unnamed = |history: &Self| history.read_as.by.as_ref().is_none_or(Vec::is_empty);
        let are_alone = self.series.len() == 1 && stock.series.len() == 1 && (is_unnamed(self) || is_unnamed(&stock));
        let tables = [false, true].map(by_names);
        let (mut matched, mut marked, mut left_out) = (0, 0, 0);
        for series in &mut self.series {
            let found = tables[0].get(&key(series, false)).or(tables[1].get(&key(series, true))).copied();
            let Some(own) = found.or(stock.series.first().filter(|_| are_alone)) else { continue };
            let counts = Counts {
                values: &own.values,
                period: stock.period,
                meaning,
                are_levels: has_levels && !meaning.is_of_outs,
            };
            let (more, at_odds) = counts.mark(series, &overlaps);
            (matched, marked, left_out) = (matched + 1, marked + more, left_out + at_odds);
        }
        if matched == 0 {
            let (own, other) = (self.series[0].name(), stock.series[0].name());
            return Err(TableError(format!(
                "It names no item of the sales: it has names like \"{other}\", and the sales like \"{own}\"."
            )));
        }
        let [marked_text, matched, all] = [marked, matched, self.series.len()].map(|count| figure(count as f64));
        self.notes.push(format!(
            "Periods that sold out show only a part of the demand: {marked_text}. The table of stock covers {matched} of {all} items."
        ));
        self.notes.extend((left_out > 0).then(|| {
            format!("Stock counts of zero that contradict the sales were left out: {}.", figure(left_out as f64))
        }));
        self.stop_asking_of_zeros();
        Ok(marked)
    }

    /// For each period of the sales, those of the other table that overlap it.
    fn overlaps(&self, stock: &Self) -> Result<Vec<Range<usize>>, TableError> {
        let start = |history: &Self| history.start.as_ref().and_then(|start| start.parse::<Date>().ok());
        let overlaps: Vec<Range<usize>> = match (start(self), start(stock)) {
            (Some(own), Some(other)) => {
                // The same weekly dates mean the same weeks, though only one heading says that they end them.
                let [ours, theirs] =
                    [self, stock].map(|own| i64::from(own.notes.iter().any(|note| note == DATED_BY_END)));
                let alike = other.plus(6 * (theirs - ours));
                let are_weeks = self.period == Period::Week && stock.period == Period::Week;
                let other = if are_weeks && alike.days_since(own) % 7 == 0 { alike } else { other };
                let starts: Vec<Date> =
                    (0..=stock.periods()).map(|nth| stock.period.after(other, nth as i64)).collect();
                let range = |nth: i64| {
                    let (first, next) = (self.period.after(own, nth), self.period.after(own, nth + 1));
                    starts[1..].partition_point(|&end| end <= first)
                        ..starts[..stock.periods()].partition_point(|&start| start < next)
                };
                (0..self.periods() as i64).map(range).collect()
            }
            (None, None) if stock.period == self.period => {
                (0..self.periods()).map(|nth| nth.min(stock.periods())..stock.periods().min(nth + 1)).collect()
            }
            _ => {
                return Err(TableError(
                    "It cannot be matched with the sales, since only one of them has whole dates.".into(),
                ));
            }
        };
        if overlaps.iter().all(|range| range.is_empty()) {
            return Err(TableError("None of its dates lies within the sales.".into()));
        }
        Ok(overlaps)
    }
}
