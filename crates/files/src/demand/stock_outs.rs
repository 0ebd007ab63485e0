//! Periods without stock, in which sales say nothing of demand.

use super::Period;
use super::body::{Body, flag};
use super::calendar::DATED_BY_END;
use super::readings::{Measure, Reading};
use super::{DemandHistory, DemandOptions, DemandSource, Series, plain};
use crate::heading::Heading;
use crate::{TableError, figure};
use echelon_model::Date;
use std::collections::HashMap;

/// What a flag under this heading is when there was no stock.
fn when_out(heading: &Heading) -> Option<bool> {
    match () {
        () if heading
            .has("outofstock stockout oos soldout ausverkauft rupture agotado esgotado esaurito uitverkocht") =>
        {
            Some(true)
        }
        () => heading.has("instock availab verfugbar enstock disponib opvoorraad").then_some(false),
    }
}

/// A column of the sales' own that flags stock-outs, with the flag that does.
pub fn column(body: &Body, reading: &Reading) -> Option<(usize, bool)> {
    let columns = body.columns.iter().enumerate().filter(|(at, _)| !reading.quantities.contains(at));
    let flags = columns.filter(|(_, column)| column.sample.iter().all(|text| flag(text).is_some()));
    flags.into_iter().find_map(|(at, column)| Some((at, when_out(&column.heading)?)))
}

/// Whichever of site and product comes first, and whatever zeros lead a code.
fn key(series: &Series, is_sorted: bool) -> Vec<String> {
    let mut names: Vec<String> = series.names.iter().map(|name| plain(name.trim_start_matches('0'))).collect();
    if is_sorted {
        names.sort();
    }
    names
}

impl DemandHistory {
    /// Makes unknown the periods in which a table of the same series shows no stock: by a no, or a level of 0 or less.
    /// It may have any shape and period that a history may. Returns how many periods that was.
    pub fn mark_stock_outs(&mut self, bytes: &[u8]) -> Result<usize, TableError> {
        let options = DemandOptions {
            day_first: self.read_as.day_first,
            code_page: self.read_as.code_page.clone(),
            ..DemandOptions::default()
        };
        let source = DemandSource::read(bytes, options.code_page.as_deref())?;
        let stock = source.history(&options, Measure::Availability)?;
        let flags_outs = stock.read_as.quantity.as_deref().and_then(|name| when_out(&Heading::new(name))) == Some(true);
        let start = |history: &Self| history.start.as_ref().and_then(|start| start.parse::<Date>().ok());
        // For each period of the sales, those of the other table that overlap it.
        let overlaps: Vec<std::ops::Range<usize>> = match (start(self), start(&stock)) {
            (Some(own), Some(other)) => {
                // The same weekly dates mean the same weeks, though only one heading says that they end them.
                let [ours, theirs] =
                    [&*self, &stock].map(|own| i64::from(own.notes.iter().any(|note| note == DATED_BY_END)));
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
                (0..self.periods().min(stock.periods())).map(|nth| nth..nth + 1).collect()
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
        let by_names =
            |is_sorted| stock.series.iter().map(|series| (key(series, is_sorted), series)).collect::<HashMap<_, _>>();
        let is_unnamed = |history: &Self| history.read_as.by.as_ref().is_none_or(Vec::is_empty);
        let are_alone = self.series.len() == 1 && stock.series.len() == 1 && (is_unnamed(self) || is_unnamed(&stock));
        let tables = [false, true].map(by_names);
        let (mut matched, mut marked) = (0, 0);
        for series in &mut self.series {
            let found = tables[0].get(&key(series, false)).or(tables[1].get(&key(series, true))).copied();
            let Some(levels) = found.or(stock.series.first().filter(|_| are_alone)) else { continue };
            matched += 1;
            for (value, range) in series.values.iter_mut().zip(&overlaps) {
                let is_out = levels
                    .values
                    .get(range.clone())
                    .unwrap_or_default()
                    .iter()
                    .flatten()
                    .any(|&level| (level > 0.0) == flags_outs);
                marked += usize::from(is_out && value.take().is_some());
            }
        }
        if matched == 0 {
            let (own, other) = (self.series[0].name(), stock.series[0].name());
            return Err(TableError(format!(
                "It names no series of the sales: it has such as \"{other}\", and they such as \"{own}\"."
            )));
        }
        let [marked_text, matched, all] = [marked, matched, self.series.len()].map(|count| figure(count as f64));
        self.notes.push(format!(
            "Periods without stock are unknown: {marked_text}. The table of stock covers {matched} of {all} series."
        ));
        Ok(marked)
    }
}
