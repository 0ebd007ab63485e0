//! Runs of zeros that look like stock-outs, in a history that says nothing of stock.

use super::doubt::Remarks;
use super::{DemandHistory, DemandOptions, Period};
use crate::figure;
use std::ops::Range;

/// A run is suspect if a series that sells as often around it would rest so long with less than this chance.
const CHANCE: f64 = 1e-4;
/// Closing days and holidays are shorter than this.
const FEWEST_DAYS: usize = 5;
/// With fewer periods of sales before a run, nothing is usual for the item yet.
const FEWEST_SALES: usize = 2;
/// An item that has not sold for more days than this, up to today, has more likely been dropped.
const LONGEST_OPEN_RUN: usize = 62;
/// Where less than this share of the usual number of series sell, the shop was shut.
const SHUT: f64 = 0.2;

/// The periods on each side of a run by which its series is judged.
fn neighbours(period: Period) -> usize {
    match period {
        Period::Day => 56,
        Period::Week => 13,
        _ => 12,
    }
}

/// `is_open` is by period.
fn suspect_runs(values: &[Option<f64>], period: Period, is_open: &[bool]) -> Vec<Range<usize>> {
    let (days, reach) = (period.days() as usize, neighbours(period));
    let (year, mut runs, mut end) = ((365 + days / 2) / days, Vec::new(), 0);
    let idle_share = |periods: &mut dyn Iterator<Item = usize>| {
        let known = periods.filter(|&at| is_open[at]).filter_map(|at| values[at]);
        let (idle, all) = known.fold((0.0, 0.0), |sums, units| (sums.0 + f64::from(units == 0.0), sums.1 + 1.0));
        (idle + 0.5) / (all + 1.0)
    };
    for chunk in values.chunk_by(|a, b| (*a == Some(0.0)) == (*b == Some(0.0))) {
        let run = end..end + chunk.len();
        end = run.end;
        let is_dropped = run.end == values.len() && run.len() * days > LONGEST_OPEN_RUN;
        if chunk[0] != Some(0.0) || run.start == 0 || run.len() < 2 || is_dropped {
            continue;
        }
        let open = run.clone().filter(|&at| is_open[at]).count();
        let mut around = (run.start.saturating_sub(reach)..run.start).chain(run.end..values.len().min(run.end + reach));
        if open * days < FEWEST_DAYS || std::iter::repeat_n(idle_share(&mut around), open).product::<f64>() >= CHANCE {
            continue;
        }
        // What also rests at this time of another year is out of season.
        let is_idle_then = |shift: Option<usize>| {
            let then = shift.and_then(|start| values.get(start..start + run.len())).unwrap_or_default();
            2 * then.iter().filter(|&&units| units == Some(0.0)).count() > run.len()
        };
        let has_sold_before = values[..run.start].iter().filter(|&&units| units > Some(0.0)).count() >= FEWEST_SALES;
        if has_sold_before && !is_idle_then(run.start.checked_sub(year)) && !is_idle_then(Some(run.start + year)) {
            runs.push(run);
        }
    }
    runs
}

impl DemandHistory {
    /// Marks the suspect runs as stock-outs, or asks whether they were.
    pub(super) fn settle_zero_runs(&mut self, asked: &DemandOptions) {
        self.read_as.zeros_are_stock_outs = asked.zeros_are_stock_outs;
        let knows_stock = self.series.iter().any(|series| !series.stock_outs.is_empty());
        if asked.lead_times || !asked.zeros_are_stock_outs.unwrap_or(!knows_stock) {
            return;
        }
        let mut selling = vec![0.0; self.periods()];
        for series in &self.series {
            selling.iter_mut().zip(&series.values).for_each(|(count, &units)| *count += f64::from(units > Some(0.0)));
        }
        let usual = selling.iter().sum::<f64>() / selling.len() as f64;
        let is_open: Vec<bool> = selling.iter().map(|&count| usual < 1.0 / SHUT || count >= SHUT * usual).collect();
        let of_series = self.series.iter().enumerate().flat_map(|(nth, series)| {
            suspect_runs(&series.values, self.period, &is_open).into_iter().map(move |run| (nth, run))
        });
        let runs: Vec<(usize, Range<usize>)> = of_series.collect();
        let Some((series, latest)) = runs.iter().max_by_key(|(_, run)| run.end) else { return };
        let first = self
            .start
            .as_ref()
            .and_then(|start| start.parse().ok())
            .map(|start| self.period.after(start, latest.start as i64));
        let from = first.map(|date| format!(" from {date}")).unwrap_or_default();
        let example = format!("{} for {} {}s{from}", self.series[*series].name(), latest.len(), self.period.key());
        let count = figure(runs.len() as f64);
        if asked.zeros_are_stock_outs.is_some() {
            for (series, period) in
                runs.iter().flat_map(|(series, run)| run.clone().map(move |period| (*series, period)))
            {
                if is_open[period] {
                    self.series[series].mark_stock_out(period, None);
                }
            }
            return self
                .notes
                .push(format!("Stretches without sales that count as stock-outs: {count}, such as {example}."));
        }
        let mut remarks = Remarks::new(asked);
        let answers = [
            ("There was no demand", false, "the zeros count as no demand"),
            ("They were out of stock", true, "their demand is estimated"),
        ];
        let answers = answers.map(|(label, is_out, gives)| {
            let mut answer = remarks.answer(label, |options| options.zeros_are_stock_outs = Some(is_out));
            answer.gives = gives.into();
            answer
        });
        let question = format!(
            "Some items sold nothing for far longer than is usual for them, such as {example} ({count} in all). Were they out of stock?"
        );
        remarks.distrust(question, answers);
        self.doubts.extend(remarks.doubts);
    }

    /// For when more is known of the stock than the zeros can tell.
    pub fn stop_asking_of_zeros(&mut self) {
        let said = self.read_as.zeros_are_stock_outs;
        self.doubts.retain(|doubt| doubt.answers.iter().all(|answer| answer.options.zeros_are_stock_outs == said));
    }
}
