//! Lead times from a table of past shipments: a row for each, with its days or its two dates; or a column
//! of days for each lane.

use super::layout::{SITES, Sheet, is_number};
use super::series::{Stamp, dates, fault, order_note};
use super::{DemandHistory, DemandOptions, Period, Series, Shape, date, is_blank};
use crate::{Grid, Row, TableError, is_total};
use std::collections::HashMap;

const DAYS: &[&str] = &["lead", "transit", "lieferzeit", "duration", "days"];
const SENT: &[&str] = &["order", "bestell", "sent", "ship", "start"];
const RECEIVED: &[&str] = &["receiv", "receipt", "arriv", "deliver", "eingang", "end"];
const SOURCES: &[&str] = &["supplier", "vendor", "lieferant", "origin", "source", "from"];

pub fn collect(grid: &Grid, sheet: &Sheet, options: &DemandOptions) -> Result<DemandHistory, TableError> {
    let named = |name: &Option<String>| name.as_deref().map(|name| sheet.column(name)).transpose();
    let heading = |column: usize| sheet.header.cells[column].as_str();
    let mostly = |test: fn(&str) -> bool| {
        (0..sheet.header.cells.len()).filter(|&column| sheet.mostly(column, test)).collect::<Vec<_>>()
    };
    let (dated, texts) =
        (mostly(|text| date::read(text).is_some()), mostly(|text| !is_number(text) && date::read(text).is_none()));
    let numeric = mostly(|text| is_number(text) && date::read(text).is_none());

    let received = named(&options.received)?.or(sheet.headed(RECEIVED, &dated)).or(dated.get(1).copied());
    let others: Vec<usize> = dated.iter().copied().filter(|&column| Some(column) != received).collect();
    let sent = named(&options.date)?.or(sheet.headed(SENT, &others)).or(others.first().copied());
    let only =
        numeric.first().copied().filter(|_| numeric.len() == 1 && !texts.is_empty() && sent.zip(received).is_none());
    let guess = sheet.headed(DAYS, &numeric).or(only).filter(|_| options.received.is_none());
    let days = named(&options.quantity)?.or(guess);
    let span = sent.zip(received).filter(|_| days.is_none());
    let is_list = options.shape.map_or(days.is_some() || span.is_some(), |shape| shape == Shape::Transactions);
    let by: Vec<usize> = match &options.by {
        _ if !is_list => Vec::new(),
        Some(names) => names.iter().map(|name| sheet.column(name)).collect::<Result<_, _>>()?,
        None => {
            let source = sheet.headed(SOURCES, &texts);
            let rest: Vec<usize> = texts.iter().copied().filter(|&column| Some(column) != source).collect();
            let to = rest.iter().copied().find(|&column| heading(column).eq_ignore_ascii_case("to"));
            let destination = to.or(sheet.headed(&["destination", "lane"], &rest)).or(sheet.headed(SITES, &rest));
            source.into_iter().chain(destination).collect()
        }
    };

    let rows: Vec<&Row> = sheet.rows.iter().filter(|row| !is_total(row.text(0))).collect();
    for row in &rows {
        row.fits(&sheet.header).map_err(|cause| TableError(format!("line {}: {cause}", row.line)))?;
    }
    let (mut found, mut day_first) = (Vec::<(&Row, usize, f64)>::new(), None);
    let columns = if is_list { days.into_iter().collect() } else { numeric };
    if let Some((sent, received)) = span.filter(|_| is_list) {
        let closed: Vec<&Row> =
            rows.iter().copied().filter(|row| !is_blank(row.text(sent)) && !is_blank(row.text(received))).collect();
        let stamps: Vec<Stamp> = closed
            .iter()
            .flat_map(|row| [sent, received].map(|column| (row.text(column), row.line, heading(column))))
            .collect();
        let (dates, assumed) = dates(&stamps, options.day_first)?;
        day_first = assumed;
        found.extend(
            closed
                .into_iter()
                .zip(dates.chunks(2))
                .map(|(row, ends)| (row, received, (ends[1] - ends[0]).num_days() as f64)),
        );
    }
    let decimal = grid.decimal(rows.iter().flat_map(|row| columns.iter().map(|&column| row.text(column))));
    for (row, column) in columns.iter().flat_map(|&column| rows.iter().map(move |&row| (row, column))) {
        if !is_blank(row.text(column)) {
            let days = row.number(column, decimal).map_err(|cause| fault(("", row.line, heading(column)), cause))?;
            found.push((row, column, days));
        }
    }
    if found.is_empty() {
        return Err(TableError(
            "No lead times were found. Choose the column of days, or the two columns of dates.".into(),
        ));
    }

    let (mut series, mut known) = (Vec::<Series>::new(), HashMap::new());
    for &(row, column, days) in &found {
        if !(0.0..=36_600.0).contains(&days) {
            return Err(fault(("", row.line, heading(column)), format!("A lead time of {days} days cannot be right.")));
        }
        let names: Vec<String> = match &by[..] {
            [] => vec![heading(column).into()],
            by => by.iter().map(|&column| row.text(column).into()).collect(),
        };
        let index = *known.entry(super::identity(&names)).or_insert(series.len());
        series.extend((index == series.len()).then(|| Series { names, values: Vec::new() }));
        series[index].values.push(Some(days));
    }

    let name = |column: usize| heading(column).to_owned();
    let mut notes = vec![match (is_list, span, days) {
        (true, Some((sent, received)), _) => format!("Days from \"{}\" to \"{}\".", heading(sent), heading(received)),
        (true, _, Some(days)) => format!("Days from \"{}\".", heading(days)),
        _ => "A column of days for each series.".into(),
    }];
    notes.extend(day_first.map(order_note));
    if is_list && rows.len() > found.len() {
        notes.push(format!("Shipments left out because a cell is blank: {}.", rows.len() - found.len()));
    }
    let read_as = DemandOptions {
        shape: Some(if is_list { Shape::Transactions } else { Shape::ColumnPerSeries }),
        date: span.map(|span| name(span.0)),
        received: span.map(|span| name(span.1)),
        quantity: days.map(name),
        by: is_list.then(|| by.into_iter().map(name).collect()),
        day_first,
        lead_times: true,
    };
    Ok(DemandHistory { read_as, period: Period::Day, start: None, series, notes })
}
