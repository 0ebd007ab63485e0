//! The `demand` command.

use crate::args::{Common, Demand};
use crate::failure::Failure;
use crate::tables::table;
use crate::{history, io};
use echelon_files::{Outlier, Series};
use echelon_model::Fit;
use echelon_study::format::number;
use serde_json::json;

pub fn run(args: &Demand, common: &Common) -> Result<(), Failure> {
    let mut options = args.columns.options();
    (options.lead_times, options.received) = (args.lead_times, args.received.clone());
    let fit = if args.lead_times { Fit::of_lead_times } else { Fit::of };
    let history = history::read(&args.history, &options, &args.columns)?;
    let summary = |series: &Series| {
        let known = series.known();
        (series.values.len() - known.len(), known.iter().fold(0.0, |total, units| total + units), fit(&known))
    };
    if common.json {
        let describe = |series: &Series| {
            let (unknown, total, fit) = summary(series);
            json!({
                "name": series.name(), "periods": series.values.len(), "unknown": unknown, "total": total,
                "intermittent": fit.as_ref().is_some_and(|fit| fit.is_intermittent), "fit": fit.map(|fit| fit.distribution),
            })
        };
        let series: Vec<_> = history.series.iter().map(describe).collect();
        return io::print_json(&json!({
            "period": history.period, "start": history.start, "series": series, "notes": history.notes,
            "doubts": history::doubts(&history), "outliers": history.outliers,
        }));
    }
    let rows = history.series.iter().map(|series| {
        let (unknown, total, fit) = summary(series);
        let fit =
            fit.map(|fit| format!("{}{}", fit.distribution, if fit.is_intermittent { ", intermittent" } else { "" }));
        vec![
            series.name(),
            fit.unwrap_or_default(),
            number(series.values.len() as f64),
            number(unknown as f64),
            number(total),
        ]
    });
    io::print(format!(
        "{}\n{}{}",
        history.notes.join("\n"),
        table(&["Series", "Fit", if args.lead_times { "Shipments" } else { "Periods" }, "Unknown", "Total"], 2, rows),
        outliers(&history.outliers)
    ))
}

fn outliers(all: &[Outlier]) -> String {
    let row = |(rank, outlier): (usize, &Outlier)| {
        let state = if outlier.is_dropped { "Dropped" } else { "Kept" };
        vec![
            rank.to_string(),
            outlier.series.clone(),
            outlier.when.clone(),
            state.into(),
            number(outlier.units),
            number(outlier.usual),
        ]
    };
    let listed = table(&["Outlier", "Series", "When", "", "Units", "Usual"], 4, (1..).zip(all).map(row));
    if all.is_empty() { String::new() } else { format!("\n{listed}Drop any with --drop-outliers and their numbers.\n") }
}
