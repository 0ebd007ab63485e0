//! Lead times from a table of past shipments: a row for each, with its days or its two dates; or a column
//! of days for each lane.

use super::body::{Body, Column};
use super::doubt::Remarks;
use super::forms::{Stamp, dates, fault, order_note};
use super::names::Names;
use super::{DemandHistory, DemandOptions, Period, Series, Shape, date, evidence, is_blank};
use crate::bad_rows::BadRows;
use crate::cells::Line;
use crate::grid::{SLIPPED, cell_number};
use crate::heading::{self, Terms};
use crate::{TableError, is_total};

const DAYS: Terms =
    "*lead lt transit duration days lieferzeit dauer =tage delai jours plazo dias prazo giorni levertijd dagen";
/// Each in order of preference.
const SENT: [Terms; 2] = ["order po podate placed bestell commande pedido ordine", "sent *ship start dispatch versand"];
const RECEIVED: [Terms; 3] = [
    "receiv receipt arriv gr eingang reception recep receb ricev ontvang",
    "deliver end liefer livraison entrega consegna lever",
    "invoice rechnung facture factura fatura fattura factuur",
];
/// Of dates on which nothing was seen to move.
const PLANNED: Terms = "*pay paid due expect promis plan planned schedul request estimat eta expir";
const SOURCES: Terms = "origin source from";
const LONGEST: f64 = 36_600.0;

/// Some systems export a duration in seconds, without saying so.
pub fn are_seconds(values: impl Iterator<Item = f64> + Clone) -> bool {
    values.clone().any(|value| value >= 86_400.0) && values.into_iter().all(|value| value % 3600.0 == 0.0)
}

fn find(body: &Body, taken: Option<usize>, test: impl Fn(&Column) -> bool) -> Option<usize> {
    (0..body.columns.len()).find(|&at| Some(at) != taken && test(&body.columns[at]))
}

/// The columns of the two dates, and whether the order of the columns is all that tells which is which.
fn ends(body: &Body, options: &DemandOptions) -> Result<([Option<usize>; 2], bool), TableError> {
    let named = |name: &Option<String>| name.as_deref().map(|name| body.column(name)).transpose();
    let is_date = |column: &Column| column.is_dated && (!column.is_numeric || !column.heading.is_code());
    let headed = |lists: &[Terms], taken| {
        lists.iter().find_map(|terms| {
            find(body, taken, |column| is_date(column) && column.heading.has(terms) && !column.heading.has(PLANNED))
        })
    };
    let (sent, received) = (named(&options.date)?, named(&options.received)?);
    let received = received.or(headed(&RECEIVED, sent));
    let sent = sent.or(headed(&SENT, received));
    let is_by_place = sent.is_none() && received.is_none();
    let any = |taken| find(body, taken, |column| is_date(column) && !column.heading.has("*pay paid expir"));
    let sent = sent.or(any(received));
    Ok(([sent, received.or(any(sent))], is_by_place))
}

/// A supplier and a destination, either or neither.
fn lane_columns(body: &Body) -> Vec<usize> {
    let text = |taken, test: &dyn Fn(&Column) -> bool| find(body, taken, |column| column.is_text() && test(column));
    let source = text(None, &|column| column.heading.has_any(&[heading::SUPPLIERS, SOURCES]));
    let destination = text(source, &|column| column.heading.has("to destination lane"))
        .or(text(source, &|column| column.heading.names_site()));
    source.into_iter().chain(destination).collect()
}

pub fn collect(body: &Body, remarks: &mut Remarks) -> Result<DemandHistory, TableError> {
    let (options, heading) = (remarks.asked, |column: usize| body.headings[column].as_str());
    let ([sent, received], is_by_place) = ends(body, options)?;
    let is_figure = |column: &Column| column.is_numeric && (!column.is_dated || column.heading.has(DAYS));
    let says_nothing =
        |column: &Column| is_figure(column) && evidence::heading_as_quantity(&column.heading) == Some(0.0);
    let unheaded: Vec<usize> = (0..body.columns.len()).filter(|&at| says_nothing(&body.columns[at])).collect();
    let has_text = body.columns.iter().any(|column| column.is_text() || column.is_dated);
    let only = unheaded.first().copied().filter(|_| unheaded.len() == 1 && has_text && sent.or(received).is_none());
    let guess = find(body, None, |column| is_figure(column) && column.heading.has(DAYS)).or(only);
    let days = options
        .quantity
        .as_deref()
        .map(|name| body.column(name))
        .transpose()?
        .or(guess.filter(|_| options.received.is_none()));
    let mut span = sent.zip(received).filter(|_| days.is_none());
    let is_list = options
        .shape
        .map_or(days.is_some() || sent.or(received).is_some() && unheaded.len() < 2 || span.is_some(), |shape| {
            shape == Shape::Transactions
        });
    let by: Vec<usize> = match &options.by {
        _ if !is_list => Vec::new(),
        Some(names) => names.iter().map(|name| body.column(name)).collect::<Result<_, _>>()?,
        None => lane_columns(body),
    };

    let rows: Vec<Line> = body.rows().filter(|row| !is_total(row.text(0))).collect();
    if let Some(row) = rows.iter().find(|row| row.is_wider_than(body.headings.len())) {
        return Err(TableError(format!("line {}: {SLIPPED}", row.number())));
    }
    let (mut found, mut day_first) = (Vec::<(Line, usize, f64)>::new(), None);
    if let Some((sent, received)) = span.filter(|_| is_list) {
        let is_closed = |row: &&Line| [sent, received].iter().all(|&column| !date::is_placeholder(row.text(column)));
        let closed: Vec<&Line> = rows.iter().filter(is_closed).collect();
        let stamps: Vec<Stamp> = closed
            .iter()
            .flat_map(|row| [sent, received].map(|column| (row.text(column), row.number(), heading(column))))
            .collect();
        let (dates, assumed) = dates(&stamps, options)?;
        let spans = || dates.chunks(2).map(|ends| (ends[1] - ends[0]).num_days() as f64);
        let is_backwards = is_by_place && spans().all(|days| days <= 0.0);
        (span, day_first) = (Some(if is_backwards { (received, sent) } else { (sent, received) }), assumed);
        found.extend(
            closed
                .into_iter()
                .zip(spans())
                .map(|(&row, days)| (row, received, if is_backwards { days.abs() } else { days })),
        );
    }
    let mut bad = BadRows::default();
    let columns = if is_list { days.into_iter().collect() } else { unheaded };
    let decimal = body.cells.decimal(rows.iter().flat_map(|row| columns.iter().map(|&column| row.text(column))));
    for (row, column) in columns.iter().flat_map(|&column| rows.iter().map(move |&row| (row, column))) {
        if !is_blank(row.text(column)) {
            let days = cell_number(row.text(column), decimal)
                .map_err(|cause| fault(("", row.number(), heading(column)), cause));
            found.extend(bad.unless(days).map(|days| (row, column, days)));
        }
    }
    if found.is_empty() {
        bad.settle(0, "")?;
        let empty = find(body, None, |column| !column.is_filled && column.heading.has(heading::DATES));
        let cause = empty
            .map_or("No lead times were found.".into(), |at| format!("There are no dates under \"{}\".", heading(at)));
        return Err(TableError(format!("{cause} Choose the column of days, or the two columns of dates.")));
    }
    remarks.note(match (is_list, span, days) {
        (true, Some((sent, received)), _) => format!("Days from \"{}\" to \"{}\".", heading(sent), heading(received)),
        (true, _, Some(days)) => format!("Days from \"{}\".", heading(days)),
        _ => "A column of days for each series.".into(),
    });
    if let Some(column) = days.filter(|_| is_list) {
        let (unit, days_in_unit) = unit_of(&body.columns[column], found.iter().map(|found| found.2));
        found.iter_mut().for_each(|found| found.2 = echelon_model::number::without_residue(found.2 * days_in_unit));
        remarks.notes.extend((days_in_unit != 1.0).then(|| format!("\"{}\" was read as {unit}.", heading(column))));
    }

    let (mut names, mut values) = (Names::default(), Vec::<Vec<Option<f64>>>::new());
    for &(row, column, days) in &found {
        if !(0.0..=LONGEST).contains(&days) {
            bad.add(fault(("", row.number(), heading(column)), format!("A lead time of {days} days cannot be right.")));
            continue;
        }
        let own: Vec<&str> =
            if by.is_empty() { vec![heading(column)] } else { by.iter().map(|&column| row.text(column)).collect() };
        let series = names.find(&own) as usize;
        values.resize(names.all.len(), Vec::new());
        values[series].push(Some(days));
    }
    remarks.notes.extend(bad.settle(rows.len(), "Shipments with a fault were left out")?);
    remarks.notes.extend(day_first.map(order_note));
    if let Some(day_first) = day_first.filter(|_| options.day_first.is_none()) {
        let answers = [day_first, !day_first].map(|day_first| {
            remarks
                .answer(if day_first { "The day" } else { "The month" }, |options| options.day_first = Some(day_first))
        });
        remarks.ask("Which comes first in the dates?", answers);
    }
    let name = |column: usize| heading(column).to_owned();
    if let Some((_, received)) =
        span.filter(|span| options.received.is_none() && body.columns[span.1].heading.has_any(&[RECEIVED[2], PLANNED]))
    {
        let answer = remarks.answer("Yes", |options| options.received = Some(name(received)));
        remarks.distrust(
            format!("No column says when goods arrived. Does \"{}\" stand for that?", heading(received)),
            [answer],
        );
    }
    if is_list && rows.len() > found.len() {
        remarks.note(format!("Shipments left out because a cell is blank: {}.", rows.len() - found.len()));
    }
    let read_as = DemandOptions {
        shape: Some(if is_list { Shape::Transactions } else { Shape::ColumnPerSeries }),
        date: span.map(|span| name(span.0)),
        received: span.map(|span| name(span.1)),
        quantity: days.map(name),
        by: is_list.then(|| by.into_iter().map(name).collect()),
        day_first,
        lead_times: true,
        ..DemandOptions::default()
    };
    let series = names.all.into_iter().zip(values).map(|(names, values)| Series::new(names, values)).collect();
    Ok(DemandHistory::new(read_as, Period::Day, None, series, rows.len()))
}

/// With the days in it.
fn unit_of(column: &Column, values: impl Iterator<Item = f64> + Clone) -> (&'static str, f64) {
    match () {
        () if column.heading.has("weeks wks wochen semaines semanas settimane weken") => ("weeks", 7.0),
        () if column.heading.has("hours hrs stunden heures horas") => ("hours", 1.0 / 24.0),
        () if column.heading.has("seconds") || are_seconds(values) => ("seconds", 1.0 / 86_400.0),
        () => ("days", 1.0),
    }
}
