//! From the cells of a table to a value for each series and period.

use super::date::{self, Written, between, period_of};
use super::layout::{Layout, Sheet, numbered_period};
use super::{DemandHistory, DemandOptions, Period, Series, Shape, is_blank};
use crate::{Grid, Row, TableError, fold, is_total};
use chrono::NaiveDate;
use std::collections::HashMap;

/// A hundred years of days.
const MOST_PERIODS: usize = 36_600;
const MOST_VALUES: usize = 20_000_000;

/// A text that says when, with its line and the heading of its column.
pub type Stamp<'a> = (&'a str, usize, &'a str);

struct Calendar {
    period: Period,
    start: Option<NaiveDate>,
    /// The period of each stamp.
    indices: Vec<usize>,
    /// The order that was assumed, where no date shows it.
    day_first: Option<bool>,
}

pub fn fault((_, line, heading): Stamp, cause: String) -> TableError {
    TableError(format!("line {line}, column \"{heading}\": {cause}"))
}

fn period_named(word: &str) -> Period {
    match fold(word) {
        word if word == "w" || word.contains("wk") || word.contains("week") => Period::Week,
        word if word.contains("month") => Period::Month,
        _ => Period::Day,
    }
}

fn calendar(stamps: &[Stamp], day_first: Option<bool>) -> Result<Calendar, TableError> {
    let number = |stamp: &Stamp| numbered_period(stamp.0).filter(|_| date::read(stamp.0).is_none());
    if let Some(numbers) = stamps.iter().map(number).collect::<Option<Vec<_>>>() {
        let first = numbers.iter().map(|number| number.1).min().unwrap_or(0);
        let period = stamps
            .first()
            .map_or(Period::Day, |stamp| period_named(if numbers[0].0.is_empty() { stamp.2 } else { &numbers[0].0 }));
        return Ok(Calendar {
            period,
            start: None,
            indices: numbers.iter().map(|number| (number.1 - first) as usize).collect(),
            day_first: None,
        });
    }
    let (dates, assumed) = dates(stamps, day_first)?;
    let (period, start) = (period_of(&dates), dates.iter().min().copied());
    let indices = dates.iter().map(|&date| between(period, start.unwrap_or(date), date)).collect();
    Ok(Calendar { period, start, indices, day_first: assumed })
}

/// With the order of day and month that was assumed, where no date shows it.
pub fn dates(stamps: &[Stamp], day_first: Option<bool>) -> Result<(Vec<NaiveDate>, Option<bool>), TableError> {
    let mut known = HashMap::new();
    let mut read = |&stamp: &Stamp<'_>| {
        let cause = || format!("\"{}\" is not a date. Write it like 2023-01-31.", stamp.0);
        known.entry(stamp.0.to_owned()).or_insert_with(|| date::read(stamp.0)).ok_or_else(|| fault(stamp, cause()))
    };
    let written: Vec<Written> = stamps.iter().map(&mut read).collect::<Result<_, _>>()?;
    let against = |order: fn(&Written) -> Option<NaiveDate>| written.iter().position(|date| order(date).is_none());
    let is_in_doubt = written.iter().any(|date| date.day_first != date.month_first);
    let (is_day_first, assumed) = match (against(|date| date.day_first), against(|date| date.month_first)) {
        (Some(one), Some(other)) => {
            let (earlier, later) = (stamps[one.min(other)], stamps[one.max(other)]);
            return Err(fault(
                later,
                format!(
                    "\"{}\" has day and month the other way round from \"{}\" in line {}.",
                    later.0, earlier.0, earlier.1
                ),
            ));
        }
        (None, None) => {
            // Twelve firsts of the month each year are likelier than twelve days of each January.
            let span = |order: fn(&Written) -> Option<NaiveDate>| {
                let dates: Vec<NaiveDate> = written.iter().filter_map(order).collect();
                dates
                    .iter()
                    .min()
                    .zip(dates.iter().max())
                    .map(|(&first, &last)| between(period_of(&dates), first, last))
            };
            let order = day_first.unwrap_or_else(|| span(|date| date.day_first) <= span(|date| date.month_first));
            (order, is_in_doubt.then_some(order))
        }
        (against_day_first, _) => (against_day_first.is_none(), None),
    };
    let dates: Vec<NaiveDate> =
        written.iter().filter_map(|date| if is_day_first { date.day_first } else { date.month_first }).collect();
    Ok((dates, assumed))
}

/// What has been read, and what has been set aside.
#[derive(Default)]
struct Tally {
    series: Vec<Series>,
    /// By their names in lower case.
    rows: HashMap<Vec<String>, usize>,
    /// The series and the period of each blank cell.
    blanks: Vec<(usize, usize)>,
    returns: (usize, f64),
}

pub fn collect(
    grid: &Grid,
    sheet: &Sheet,
    layout: &Layout,
    day_first: Option<bool>,
) -> Result<DemandHistory, TableError> {
    let (header, shape) = (&sheet.header, layout.shape);
    let heading = |column: usize| header.cells[column].as_str();
    let is_totals_row = |at: usize, row: &Row| match layout.date {
        Some(date) if row.text(date).is_empty() => {
            at + 1 == sheet.rows.len() || row.cells.iter().any(|text| is_total(text))
        }
        Some(date) => is_total(row.text(date)),
        None => is_total(row.text(0)),
    };
    let (totals, rows): (Vec<_>, Vec<_>) = sheet.rows.iter().enumerate().partition(|(at, row)| is_totals_row(*at, row));
    let (summed, columns): (Vec<usize>, Vec<usize>) =
        layout.quantities.iter().partition(|&&column| layout.quantities.len() > 1 && is_total(heading(column)));
    if columns.is_empty() || rows.is_empty() {
        return Err(TableError(format!("line {}: There are no quantities under these headings.", header.line)));
    }
    let calendar = match (shape, layout.date) {
        (Shape::ColumnPerPeriod, _) => calendar(
            &columns.iter().map(|&column| (heading(column), header.line, heading(column))).collect::<Vec<_>>(),
            day_first,
        )?,
        (_, Some(date)) => calendar(
            &rows.iter().map(|(_, row)| (row.text(date), row.line, heading(date))).collect::<Vec<_>>(),
            day_first,
        )?,
        (_, None) => Calendar { period: Period::Day, start: None, indices: (0..rows.len()).collect(), day_first: None },
    };
    let periods = calendar.indices.iter().max().map_or(0, |last| last + 1);
    if periods > MOST_PERIODS {
        return Err(TableError(format!(
            "The history spans {periods} periods, and {MOST_PERIODS} is the most. Look for a mistyped date."
        )));
    }

    let decimal = grid.decimal(rows.iter().flat_map(|(_, row)| columns.iter().map(|&column| row.text(column))));
    let mut tally = Tally::default();
    for (nth_row, (_, row)) in rows.iter().enumerate() {
        row.fits(header).map_err(|cause| TableError(format!("line {}: {cause}", row.line)))?;
        let of_row = (shape != Shape::ColumnPerSeries).then(|| match (&layout.by[..], shape) {
            ([], Shape::Transactions) => tally.find(vec![heading(columns[0]).into()], periods, shape),
            ([], _) => tally.find(vec![format!("Line {}", row.line)], periods, shape),
            (by, _) => tally.find(by.iter().map(|&column| row.text(column).into()).collect(), periods, shape),
        });
        for (nth_column, &column) in columns.iter().enumerate() {
            let series = of_row.clone().unwrap_or_else(|| tally.find(vec![heading(column).into()], periods, shape))?;
            let period = calendar.indices[if shape == Shape::ColumnPerPeriod { nth_column } else { nth_row }];
            if is_blank(row.text(column)) {
                tally.blanks.push((series, period));
                continue;
            }
            let units = row.number(column, decimal).map_err(|cause| fault(("", row.line, heading(column)), cause))?;
            if units.abs() > echelon_model::LARGEST {
                return Err(fault(
                    ("", row.line, heading(column)),
                    format!("{} is too large for a quantity.", row.text(column)),
                ));
            }
            if units < 0.0 {
                tally.returns = (tally.returns.0 + 1, tally.returns.1 - units);
            }
            *tally.series[series].values[period].get_or_insert(0.0) += units.max(0.0);
        }
    }
    tally.blanks.iter().for_each(|&(series, period)| tally.series[series].values[period] = None);

    let names = |columns: &[usize]| columns.iter().map(|&column| heading(column).to_owned()).collect::<Vec<_>>();
    let read_as = DemandOptions {
        shape: Some(shape),
        date: layout.date.map(|column| heading(column).into()),
        quantity: (shape == Shape::Transactions).then(|| heading(columns[0]).into()),
        by: (shape != Shape::ColumnPerSeries).then(|| names(&layout.by)),
        day_first: calendar.day_first,
        ..DemandOptions::default()
    };
    let mut notes = notes(&read_as, &calendar, &tally, periods);
    notes.extend(grid.sheet.iter().map(|name| format!("Read from the sheet \"{name}\", which has the most numbers.")));
    notes.extend(
        totals.first().map(|(_, row)| format!("Rows left out as totals: {}, from line {}.", totals.len(), row.line)),
    );
    notes.extend(names(&summed).iter().map(|name| format!("The column \"{name}\" was left out as a total.")));
    Ok(DemandHistory {
        read_as,
        period: calendar.period,
        start: calendar.start.map(|date| date.to_string()),
        series: tally.series,
        notes,
    })
}

impl Tally {
    fn find(&mut self, names: Vec<String>, periods: usize, shape: Shape) -> Result<usize, TableError> {
        let key = super::identity(&names);
        if let Some(&row) = self.rows.get(&key) {
            return Ok(row);
        }
        if (self.series.len() + 1) * periods > MOST_VALUES {
            return Err(TableError(format!(
                "There are more than {} series of {periods} periods. Name them by fewer columns.",
                self.series.len()
            )));
        }
        self.rows.insert(key, self.series.len());
        self.series.push(Series { names, values: vec![(shape == Shape::Transactions).then_some(0.0); periods] });
        Ok(self.series.len() - 1)
    }
}

pub fn order_note(day_first: bool) -> String {
    let order = if day_first { "the day before the month" } else { "the month before the day" };
    format!("No date shows whether day or month comes first. They were read with {order}.")
}

fn notes(read_as: &DemandOptions, calendar: &Calendar, tally: &Tally, periods: usize) -> Vec<String> {
    let (shape, period) = (read_as.shape.unwrap_or(Shape::Transactions), calendar.period.key());
    let by = read_as.by.iter().flatten().map(|name| ("names", name));
    let columns = read_as
        .date
        .iter()
        .map(|name| ("dates", name))
        .chain(read_as.quantity.iter().map(|name| ("quantities", name)))
        .chain(by);
    let columns: String = columns.map(|(what, name)| format!(", {what} from \"{name}\"")).collect();
    let mut notes = vec![format!("{}{columns}.", shape.label())];
    notes.push(calendar.start.map_or(format!("There are no dates, so each period is taken as a {period}."), |start| {
        format!("A value for each {period} from {start}.")
    }));
    notes.extend(calendar.day_first.map(order_note));
    let missing = periods - calendar.indices.iter().collect::<std::collections::HashSet<_>>().len();
    if shape == Shape::Transactions {
        notes.push(format!("A {period} without a transaction counts as zero."));
    } else if missing > 0 {
        notes.push(format!("Periods that the table skips are unknown, not zero: {missing}."));
    }
    notes.extend(
        (!tally.blanks.is_empty())
            .then(|| format!("Blank cells make their periods unknown, not zero: {}.", tally.blanks.len())),
    );
    let (count, units) = tally.returns;
    notes.extend((count > 0).then(|| {
        format!(
            "Negative quantities were left out as returns: {count}, of {} units in all.",
            (units * 1e6).round() / 1e6
        )
    }));
    notes
}
