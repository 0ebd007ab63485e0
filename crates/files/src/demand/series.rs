//! From the cells of a table to a value for each series and period.

use super::body::{Body, flag, unsigned};
use super::calendar::{Calendar, Stamps};
use super::date::{self, Form};
use super::doubt::Remarks;
use super::evidence::Dates;
use super::forms::fault;
use super::movements::{self, Movement};
use super::names::{self, Names};
use super::readings::{Measure, Reading};
use super::{DemandHistory, DemandOptions, Series, Shape, amounts, conversions, gaps, is_blank, repeats, stock_outs};
use crate::bad_rows::BadRows;
use crate::cells::Line;
use crate::grid::{SLIPPED, cell_error, cell_number};
use crate::heading::{self, Heading};
use crate::{TableError, figure, is_total};
use chrono::Datelike;
use echelon_model::number::{Decimal, without_residue};
use std::collections::{BTreeMap, BTreeSet};

const MOST_VALUES: usize = 20_000_000;
const UNREADABLE: &str = "Quantities that cannot be read count as blank";
/// So many columns are named in a note.
const MOST_NAMED: usize = 30;

/// A table, with the reading that was chosen for it.
struct Collector<'a> {
    body: &'a Body<'a>,
    reading: &'a Reading,
    measure: Measure,
    rows: Vec<Line<'a>>,
    /// Of quantities, without any of totals.
    columns: Vec<usize>,
    decimal: Option<Decimal>,
}

/// The series while they are filled.
struct Tally {
    series: Vec<Series>,
    span: usize,
    /// The series and the period of each blank cell.
    blanks: Vec<(u32, u32)>,
    returns: (usize, f64),
    /// By series and period, the days without stock if they are known.
    stock_outs: BTreeMap<(u32, u32), Option<f64>>,
    /// If the rows name their units: the products that are weighed or measured, each with its unit.
    counted_in: Option<Vec<(String, String)>>,
}

impl Tally {
    fn add(&mut self, series: u32, period: u32, units: Option<f64>) {
        let Some(units) = units else { return self.blanks.push((series, period)) };
        if units < 0.0 {
            self.returns = (self.returns.0 + 1, self.returns.1 - units);
        }
        for value in &mut self.series[series as usize].values[period as usize..][..self.span] {
            *value.get_or_insert(0.0) += units.max(0.0) / self.span as f64;
        }
    }

    fn finish(mut self, remarks: &mut Remarks) -> Vec<Series> {
        for &(series, period) in &self.blanks {
            self.series[series as usize].values[period as usize..][..self.span].fill(None);
        }
        for (&(series, period), &days) in &self.stock_outs {
            let days = days.map(|days| days / self.span as f64);
            (0..self.span).for_each(|nth| _ = self.series[series as usize].mark_stock_out(period as usize + nth, days));
        }
        let (blanks, (returns, units)) = (self.blanks.len(), self.returns);
        remarks
            .notes
            .extend((blanks > 0).then(|| format!("Blank cells make their periods unknown, not zero: {blanks}.")));
        let units = figure(units);
        remarks.notes.extend(
            (returns > 0)
                .then(|| format!("Negative quantities were left out as returns: {returns}, of {units} units in all.")),
        );
        self.series
    }
}

pub fn collect(
    body: &Body,
    reading: &Reading,
    measure: Measure,
    remarks: &mut Remarks,
) -> Result<DemandHistory, TableError> {
    let mut read_as = reading.options(body);
    remarks.note(describe(&read_as));
    let mut later = Remarks::new(remarks.asked);
    let collector = Collector::new(body, reading, measure, &mut later)?;
    let (names, of_rows) = collector.names(&mut later);
    let (calendar, first_slots) = collector.calendar(&of_rows, remarks)?;
    if names.all.len() * calendar.periods > MOST_VALUES {
        let (count, periods) = (figure(names.all.len() as f64), figure(calendar.periods as f64));
        return Err(TableError(format!(
            "There are {count} items with {periods} periods each, which is too many. Use fewer columns to tell the items apart."
        )));
    }
    let is_list = reading.shape == Shape::Transactions && measure == Measure::Demand;
    let series = names.all.into_iter().map(|names| Series::new(names, vec![is_list.then_some(0.0); calendar.periods]));
    let mut tally = Tally {
        series: series.collect(),
        span: calendar.span,
        blanks: Vec::new(),
        returns: (0, 0.0),
        stock_outs: BTreeMap::new(),
        counted_in: None,
    };
    let first_rows = match is_list {
        true => collector.add_transactions(&mut tally, &calendar, &of_rows, remarks)?,
        false => collector.add_cells(&mut tally, &calendar, &of_rows, &first_slots, remarks).map(|()| Vec::new())?,
    };
    (read_as.names_units, read_as.counted_in) =
        (tally.counted_in.is_some(), tally.counted_in.take().unwrap_or_default());
    let mut series = tally.finish(remarks);
    if measure == Measure::Demand {
        gaps::before_launches(&mut series, &first_rows, remarks);
        let site = reading.by.iter().position(|&column| body.columns[column].heading.names_site());
        if let Some(site) = site.filter(|_| is_list && reading.by.len() > 1) {
            gaps::of_whole_sites(&series, site, &calendar, remarks);
        }
        gaps::review(&calendar, reading, collector.rows.len(), series.len(), remarks);
        names::leave_out_subtotals(&mut series, remarks);
        names::leave_out_nameless(&mut series, body, &reading.by, remarks);
    }
    remarks.heeded.extend(later.heeded);
    note_other_columns(body, reading, remarks);
    remarks.notes.extend(later.notes);
    remarks.doubts.extend(later.doubts);
    read_as.day_first = calendar.day_first;
    let start = calendar.start.map(|date| date.to_string());
    Ok(DemandHistory::new(read_as, calendar.period, start, series, collector.rows.len()))
}

fn describe(read_as: &DemandOptions) -> String {
    let by = read_as.by.iter().flatten().map(|name| ("names", name));
    let columns =
        read_as.date.iter().map(|name| ("dates", name)).chain(read_as.quantity.iter().map(|name| ("quantities", name)));
    let columns: String = columns.chain(by).map(|(what, name)| format!(", {what} from \"{name}\"")).collect();
    format!("{}{columns}.", read_as.shape.unwrap_or(Shape::Transactions).label())
}

impl<'a> Collector<'a> {
    fn new(
        body: &'a Body<'a>,
        reading: &'a Reading,
        measure: Measure,
        remarks: &mut Remarks,
    ) -> Result<Self, TableError> {
        let date = reading.dates.map(|dates| dates.columns()[0]);
        let last_line = body.cells.line(body.cells.len() - 1).number();
        let mentions_total = |row: &Line| row.cells().any(|text| text.split(' ').any(is_total));
        let is_totals = |row: &Line| match date.map(|date| row.text(date)) {
            Some("") if row.number() == last_line || mentions_total(row) => true,
            Some(text) if !text.ends_with(|letter: char| letter.is_ascii_digit()) && text.split(' ').any(is_total) => {
                true
            }
            _ => is_total(row.text(date.unwrap_or(0))) || reading.by.iter().any(|&column| is_total(row.text(column))),
        };
        let (mut rows, mut totals, mut unnamed) = (Vec::with_capacity(body.len()), Vec::new(), Vec::new());
        let mut slipped = BadRows::default();
        for row in body.rows() {
            if is_totals(&row) {
                totals.push(row.number());
            } else if row.is_wider_than(body.headings.len()) {
                slipped.add(TableError(format!("line {}: {SLIPPED}", row.number())));
            } else if let Some(found) =
                reading.by.iter().find_map(|&column| Some((column, cell_error(row.text(column))?)))
            {
                unnamed.push(fault(("", row.number(), &body.headings[found.0]), found.1));
            } else {
                rows.push(row);
            }
        }
        remarks.notes.extend(slipped.settle(body.len(), "Rows with cells out of place were left out")?);
        if let Some(first) = unnamed.first() {
            if unnamed.len() > rows.len() {
                return Err(first.clone());
            }
            remarks.warn(format!(
                "Rows were left out because they have no name: {}. The first is in {first}",
                figure(unnamed.len() as f64)
            ));
        }
        remarks
            .notes
            .extend(totals.first().map(|line| format!("Rows left out as totals: {}, from line {line}.", totals.len())));
        let (summed, columns): (Vec<usize>, Vec<usize>) = reading
            .quantities
            .iter()
            .partition(|&&column| reading.quantities.len() > 1 && is_total(&body.written[column]));
        remarks.notes.extend(
            summed.iter().map(|&column| format!("The column \"{}\" was left out as a total.", body.headings[column])),
        );
        if (columns.is_empty() && !summed.is_empty()) || rows.is_empty() {
            return Err(TableError(format!(
                "line {}: There are no quantities under these headings.",
                body.header_line
            )));
        }
        let quantities = rows.iter().flat_map(|row| columns.iter().map(|&column| unsigned(row.text(column)).1));
        // An amount of 30.539,66 settles what a quantity of 2.000 is.
        let amounts = body
            .columns
            .iter()
            .filter(|own| own.is_numeric && own.heading.has_any(&[heading::MONEY, heading::PRICES, "amount"]))
            .flat_map(|own| &own.sample);
        let decimal =
            body.cells.decimal(quantities).or_else(|| body.cells.decimal(amounts.map(|text| unsigned(text).1)));
        Ok(Self { body, reading, measure, rows, columns, decimal })
    }

    /// With the series of each row, or with a column for each series, of each column.
    fn names(&self, remarks: &mut Remarks) -> (Names, Vec<u32>) {
        let (mut names, reading, headings) = (Names::default(), self.reading, &self.body.headings);
        let has_years = reading.periods.as_ref().is_some_and(|periods| periods.1.is_some());
        let of_each = match (reading.shape, &reading.by[..]) {
            (Shape::ColumnPerSeries, _) => {
                self.columns.iter().map(|&column| names.find(&[&headings[column]])).collect()
            }
            (Shape::ColumnPerPeriod, []) if !has_years => {
                self.rows.iter().map(|row| names.find(&[&format!("Line {}", row.number())])).collect()
            }
            (shape, []) => {
                let name = self
                    .columns
                    .first()
                    .filter(|_| shape == Shape::Transactions)
                    .map_or("Sales", |&column| &headings[column]);
                vec![names.find(&[name]); self.rows.len()]
            }
            (_, by) => names.of_rows(self.body, &self.rows, by, remarks),
        };
        (names, of_each)
    }

    /// With a column for each period, also the slot of each row's first column.
    fn calendar(&self, series: &[u32], remarks: &mut Remarks) -> Result<(Calendar, Vec<usize>), TableError> {
        let (body, mut first_slots) = (self.body, vec![0; self.rows.len()]);
        let name = self.reading.dates.map(|dates| dates.name(body)).unwrap_or_default();
        let mut stamps = Stamps::under(&name);
        stamps.beside = self.reading.periods.as_ref().map_or("", |periods| &periods.0.measure);
        match (self.reading.dates, &self.reading.periods) {
            (Some(dates), _) => {
                for (nth, row) in self.rows.iter().enumerate() {
                    let series = if self.reading.shape == Shape::Transactions { series[nth] } else { 0 };
                    match dates {
                        Dates::Column(column) => stamps.push(row.text(column), row.number(), series),
                        Dates::Parts { year, within, day } => {
                            let text = joined(
                                row.text(year),
                                row.text(within),
                                &body.columns[within].heading,
                                day.map(|day| row.text(day)),
                            );
                            stamps.push(&text, row.number(), series);
                        }
                    }
                }
            }
            (_, Some((run, None))) => run.columns.iter().for_each(|(_, text)| stamps.push(text, body.header_line, 0)),
            (_, Some((run, Some(column)))) => {
                let year = |row: &Line| {
                    let cause = || {
                        fault(
                            ("", row.number(), &body.headings[*column]),
                            format!("\"{}\" is not a year.", row.text(*column)),
                        )
                    };
                    date::year(whole(row.text(*column))).ok_or_else(cause)
                };
                let of_rows: Vec<i32> = self.rows.iter().map(year).collect::<Result<_, _>>()?;
                let years = Vec::from_iter(of_rows.iter().copied().collect::<BTreeSet<_>>());
                let month = |text: &str| date::read(text, false)?.date(Form::DayMonth).map(|date| date.month());
                for (year, (_, text)) in
                    years.iter().flat_map(|year| run.columns.iter().map(move |column| (year, column)))
                {
                    // A financial year goes by the calendar year in which it begins.
                    let is_next = month(text) < month(&run.columns[0].1);
                    stamps.push(&format!("{text} {}", year + i32::from(is_next)), body.header_line, 0);
                }
                first_slots = of_rows
                    .iter()
                    .map(|year| years.partition_point(|other| other < year) * run.columns.len())
                    .collect();
            }
            (None, None) => return Ok((Calendar::without_dates(self.rows.len(), remarks)?, first_slots)),
        }
        Ok((Calendar::of(&stamps, remarks.asked, remarks)?, first_slots))
    }

    /// `None` for a blank.
    fn units(&self, row: &Line, column: usize) -> Result<Option<f64>, TableError> {
        let text = row.text(column);
        let at_fault = |cause| fault(("", row.number(), &self.body.headings[column]), cause);
        let (sign, digits) = unsigned(text);
        let units = match text.parse::<i32>() {
            // A quantity that is merged over several rows counts once.
            _ if self.measure == Measure::Demand && self.body.cells.copies.contains(&(row.number(), column)) => 0.0,
            Ok(whole) => whole.into(),
            _ if is_blank(text) => return Ok(None),
            _ if self.measure == Measure::Availability
                && let Some(is_set) = flag(text) =>
            {
                u8::from(is_set).into()
            }
            _ => sign * without_residue(cell_number(digits, self.decimal).map_err(at_fault)?),
        };
        match units.abs() > echelon_model::LARGEST {
            true => Err(at_fault(format!("{text} is too large for a quantity."))),
            false => Ok(Some(units)),
        }
    }

    /// Returns the period of each series' first row.
    fn add_transactions(
        &self,
        tally: &mut Tally,
        calendar: &Calendar,
        series: &[u32],
        remarks: &mut Remarks,
    ) -> Result<Vec<u32>, TableError> {
        remarks.note(format!("A {} without a transaction counts as zero.", calendar.period.key()));
        let (mut rows, mut first_rows) = (Vec::with_capacity(self.rows.len()), vec![u32::MAX; tally.series.len()]);
        let (availability, mut marked) = (stock_outs::Column::find(self.body, self.reading), 0);
        let mut bad = BadRows::default();
        for ((&row, &series), &period) in self.rows.iter().zip(series).zip(&calendar.slots) {
            let Some(period) = period else { continue };
            let units =
                self.columns.first().map_or(Some(1.0), |&column| bad.unless(self.units(&row, column)).flatten());
            first_rows[series as usize] = first_rows[series as usize].min(period);
            rows.push(Movement { row, series, period, units });
            if let Some(days) = availability.and_then(|column| column.days_out(&row, calendar.period, self.decimal)) {
                tally.stock_outs.insert((series, period), days);
                marked += 1;
            }
        }
        remarks.notes.extend(bad.settle(self.rows.len(), UNREADABLE)?);
        remarks.heeded.extend(availability.map(|column| column.place));
        repeats::settle(&mut rows, self.body, remarks);
        tally.counted_in = conversions::convert(&mut rows, &tally.series, self.body, self.reading, remarks);
        amounts::review(self.body, self.reading, tally.counted_in.is_some(), remarks);
        movements::keep_demand(&mut rows, self.body, self.reading, calendar.period.days(), remarks);
        super::drivers::read(&mut tally.series, &rows, self.body, self.reading, calendar, remarks);
        rows.iter().for_each(|row| tally.add(row.series, row.period, row.units));
        if let Some(column) = availability.filter(|_| marked > 0) {
            let (heading, count) = (&self.body.headings[column.place], figure(marked.into()));
            remarks.note(format!(
                "Rows that \"{heading}\" marks as out of stock show only a part of the demand: {count}."
            ));
        }
        Ok(first_rows)
    }

    fn add_cells(
        &self,
        tally: &mut Tally,
        calendar: &Calendar,
        series: &[u32],
        first_slots: &[usize],
        remarks: &mut Remarks,
    ) -> Result<(), TableError> {
        let mut bad = BadRows::default();
        for (nth_row, row) in self.rows.iter().enumerate() {
            for (nth_column, &column) in self.columns.iter().enumerate() {
                let (series, slot) = match self.reading.shape {
                    Shape::ColumnPerSeries => (series[nth_column], nth_row),
                    Shape::ColumnPerPeriod => (series[nth_row], first_slots[nth_row] + nth_column),
                    Shape::Transactions => (series[nth_row], nth_row),
                };
                if let Some(period) = calendar.slots[slot] {
                    tally.add(series, period, bad.unless(self.units(row, column)).flatten());
                }
            }
        }
        remarks.notes.extend(bad.settle(self.rows.len().max(self.columns.len()), UNREADABLE)?);
        Ok(())
    }
}

/// Without the ".0" that a column with a blank in it often gets.
fn whole(text: &str) -> &str {
    text.strip_suffix(".0").unwrap_or(text)
}

/// The parts of a date as one text, or none if a part is blank.
fn joined(year: &str, within: &str, heading: &Heading, day: Option<&str>) -> String {
    let (within, year) = (whole(within), date::year(whole(year)).map_or(year.into(), |year| year.to_string()));
    let mark = match within.starts_with(|letter: char| letter.is_ascii_digit()) {
        true if heading.has(heading::WEEKS) => "W",
        true if heading.has(heading::QUARTERS) => "Q",
        _ => "",
    };
    match day {
        _ if is_blank(&year) || is_blank(within) || day.is_some_and(is_blank) => String::new(),
        Some(day) => format!("{year}-{within}-{}", whole(day)),
        None => format!("{year}-{mark}{within}"),
    }
}

/// Accounts for every column that has values, beside those of the reading itself.
fn note_other_columns(body: &Body, reading: &Reading, remarks: &mut Remarks) {
    let dates = reading.dates.map(Dates::columns).unwrap_or_default();
    let year = reading.periods.as_ref().and_then(|periods| periods.1);
    let read: BTreeSet<usize> =
        [&dates, &reading.by, &reading.quantities].into_iter().flatten().copied().chain(year).collect();
    let others = (0..body.columns.len()).filter(|at| body.columns[*at].is_filled && !read.contains(at));
    let (heeded, mut unread): (Vec<usize>, Vec<usize>) = others.partition(|at| remarks.heeded.contains(at));
    let is_customers = |&at: &usize| {
        let heading = &body.columns[at].heading;
        heading.has(heading::CUSTOMERS) && !heading.has_any(&[heading::GROUPS, heading::OTHER_FIGURES])
    };
    if let Some(place) = unread.iter().position(is_customers).filter(|_| reading.shape == Shape::Transactions) {
        remarks.note(format!("The rows are added up across the column \"{}\".", body.headings[unread.remove(place)]));
    }
    for (what, columns) in [("were also taken into account", heeded), ("were not read", unread)] {
        let mut names: Vec<String> =
            columns.iter().take(MOST_NAMED).map(|&at| format!("\"{}\"", body.headings[at])).collect();
        names.extend((columns.len() > MOST_NAMED).then(|| format!("and {} more", columns.len() - MOST_NAMED)));
        remarks.notes.extend((!names.is_empty()).then(|| format!("Columns that {what}: {}.", names.join(", "))));
    }
}
