//! The largest values that are far above the rest of their series, for the user to keep or drop.

use super::doubt::Remarks;
use super::{DemandHistory, Series};
use crate::{TableError, figure};
use serde::{Deserialize, Serialize};

const MOST_LISTED: usize = 10;
/// Fewer units are never worth a look.
const LEAST_UNITS: f64 = 20.0;
/// An outlier is so many times the median sale, and so many times the ninth decile.
const TIMES_USUAL: [f64; 2] = [10.0, 4.0];
/// So many times the median, and more than all the rest together, it is a doubt.
const TIMES_TO_DOUBT: f64 = 50.0;

/// One period of one series.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outlier {
    pub series: String,
    /// The period's date, or else its number.
    pub when: String,
    pub units: f64,
    /// The median of the series' periods with a sale.
    pub usual: f64,
    /// If so, its period is unknown.
    pub is_dropped: bool,
}

/// Each with its period, and the median.
fn of_series(series: &Series) -> Vec<(usize, f64)> {
    let sales = || {
        series
            .values
            .iter()
            .enumerate()
            .filter_map(|(period, units)| Some((period, units.filter(|&units| units > 0.0)?)))
    };
    let mut sorted: Vec<f64> = sales().map(|sale| sale.1).collect();
    if sorted.len() < 4 {
        return Vec::new();
    }
    sorted.sort_unstable_by(f64::total_cmp);
    let (median, decile) = (sorted[(sorted.len() - 1) / 2], sorted[(sorted.len() - 1) * 9 / 10]);
    let least = LEAST_UNITS.max(TIMES_USUAL[0] * median).max(TIMES_USUAL[1] * decile);
    sales().filter(|sale| sale.1 >= least).map(|sale| (sale.0, median)).collect()
}

/// Lists them, and drops those that the options name.
pub fn list(history: &mut DemandHistory, remarks: &mut Remarks) -> Result<(), TableError> {
    let of_each = history.series.iter().enumerate();
    let mut found: Vec<(usize, usize, f64, f64)> = of_each
        .flat_map(|(at, series)| {
            of_series(series)
                .into_iter()
                .map(move |(period, usual)| (at, period, series.values[period].unwrap_or(0.0), usual))
        })
        .collect();
    found.sort_by(|a, b| b.2.total_cmp(&a.2));
    found.truncate(MOST_LISTED);
    let dropped = remarks.asked.drop_outliers.as_deref().unwrap_or_default();
    if let Some(rank) = dropped.iter().find(|rank| !(1..=found.len()).contains(rank)) {
        return Err(TableError(format!("There is no outlier {rank}: the history has {}.", found.len())));
    }
    let mut is_asked = remarks.asked.drop_outliers.is_some();
    for (rank, (at, period, units, usual)) in (1..).zip(found) {
        let date = history
            .start
            .as_ref()
            .and_then(|start| start.parse().ok())
            .map(|start| history.period.after(start, period as i64));
        let when = date.map_or(format!("{} {}", history.period.key(), period + 1), |date| date.to_string());
        let (series, is_dropped) = (&mut history.series[at], dropped.contains(&rank));
        let what = format!("{} units of {} on {when}", figure(units), series.name());
        if is_dropped {
            series.values[period] = None;
            remarks.note(format!("Dropped as an outlier, so that its period is unknown: {what}."));
        } else if !is_asked && units >= TIMES_TO_DOUBT * usual && 2.0 * units > series.known().iter().sum() {
            let answers = [("Keep it", vec![]), ("Drop it", vec![rank])];
            let answers =
                answers.map(|(label, ranks)| remarks.answer(label, |options| options.drop_outliers = Some(ranks)));
            remarks.ask(
                format!(
                    "{what} are more than all its other sales together, which are usually {}. Is that demand?",
                    figure(usual)
                ),
                answers,
            );
            is_asked = true;
        }
        history.outliers.push(Outlier { series: series.name(), when, units, usual, is_dropped });
    }
    Ok(())
}
