//! Every likely reading of a table as a whole, each with its score.

use super::body::{Body, Column, flag};
use super::evidence::{self, Dates};
use super::periods::{self, Run};
use super::{DemandOptions, Shape, date};
use crate::heading::{self, Heading};
use crate::{TableError, is_total};
use std::collections::HashSet;

/// The most candidates for one part that are tried with all the others.
const MOST_CANDIDATES: usize = 3;
/// Whether rows repeat is judged by so many.
const JUDGED_ROWS: usize = 2000;
/// What `DemandOptions::quantity` is for a list in which each row is one unit.
pub const EACH_ROW: &str = "(each row is one)";

/// What a table is read for.
#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    Demand,
    Availability,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub shape: Shape,
    pub dates: Option<Dates>,
    /// With a column for each period: their headings, and any column of years.
    pub periods: Option<(Run, Option<usize>)>,
    pub by: Vec<usize>,
    /// One column of transactions, or none if each row is a unit; or a column for each series or each period.
    pub quantities: Vec<usize>,
    pub score: f64,
}

struct Search<'a> {
    body: &'a Body<'a>,
    measure: Measure,
    quantity: Option<Vec<usize>>,
    by: Option<Vec<usize>>,
}

fn best<T>(candidates: impl IntoIterator<Item = (T, f64)>) -> Vec<(T, f64)> {
    let mut all: Vec<(T, f64)> = candidates.into_iter().collect();
    all.sort_by(|a, b| b.1.total_cmp(&a.1));
    all.truncate(MOST_CANDIDATES);
    all
}

fn named_dates(body: &Body, name: &str) -> Result<Dates, TableError> {
    body.column(name).map(Dates::Column).or_else(|error| {
        match name.split('+').map(|part| body.column(part.trim())).collect::<Result<Vec<_>, _>>()?[..] {
            [year, within] => Ok(Dates::Parts { year, within, day: None }),
            [year, within, day] => Ok(Dates::Parts { year, within, day: Some(day) }),
            _ => Err(error),
        }
    })
}

/// Those that agree with the options, the best first. There is at least one.
pub fn readings(body: &Body, options: &DemandOptions, measure: Measure) -> Result<Vec<Reading>, TableError> {
    let quantity = match options.quantity.as_deref() {
        Some(EACH_ROW) => Some(Vec::new()),
        name => name.map(|name| body.column(name)).transpose()?.map(|column| vec![column]),
    };
    let by = options.by.as_ref().map(|names| names.iter().map(|name| body.column(name)).collect()).transpose()?;
    let search = Search { body, measure, quantity, by };
    let allows = |shape: Shape, is_guessable: bool| options.shape.map_or(is_guessable, |asked| asked == shape);
    let mut all = Vec::new();
    let dates = match &options.date {
        Some(name) => vec![(named_dates(body, name)?, 0.0)],
        None => search.dates(),
    };
    if allows(Shape::ColumnPerPeriod, options.date.is_none() && options.quantity.is_none()) {
        let is_possible = |run: &Run| run.columns.len() > 1 || dates.is_empty() || options.shape.is_some();
        all.extend(periods::runs(&body.written).into_iter().filter(is_possible).flat_map(|run| search.of_periods(run)));
    }
    let is_list = options.quantity.is_some() || options.by.is_some();
    for &(dates, score) in &dates {
        if allows(Shape::Transactions, true) {
            all.extend(search.of_transactions(dates, score));
        }
        if allows(Shape::ColumnPerSeries, !is_list) {
            all.extend(search.of_series(Some(dates), score, options.shape.is_some()));
        }
    }
    if dates.is_empty() && all.is_empty() && allows(Shape::ColumnPerSeries, !is_list) {
        all.extend(search.of_series(None, 0.0, true));
    }
    all.sort_by(|a, b| b.score.total_cmp(&a.score));
    let line = body.header_line;
    match options.shape {
        _ if !all.is_empty() => Ok(all),
        Some(Shape::ColumnPerPeriod) => {
            Err(TableError(format!("line {line}: The headings are not dates or numbered periods.")))
        }
        _ if dates.is_empty() && (is_list || options.shape == Some(Shape::Transactions)) => Err(unclear("dates")),
        _ => Err(TableError(format!("line {line}: There are no quantities under these headings."))),
    }
}

pub fn unclear(what: &str) -> TableError {
    TableError(format!("It is not clear which column has the {what}. Choose it."))
}

impl Search<'_> {
    fn scored(&self, taken: &[usize], score: impl Fn(&Column) -> Option<f64>) -> Vec<(usize, f64)> {
        let free = self.body.columns.iter().enumerate().filter(|(at, _)| !taken.contains(at));
        best(free.filter_map(|(at, column)| Some((at, score(column)?))))
    }

    fn dates(&self) -> Vec<(Dates, f64)> {
        let (columns, parts) = (&self.body.columns, evidence::date_parts(self.body));
        let is_part = |at: &usize| parts.iter().any(|(parts, _)| parts.columns().contains(at));
        let score =
            |at: usize| Some((Dates::Column(at), evidence::as_dates(&columns[at], at == 0 && columns.len() > 1)?));
        let mut found: Vec<_> =
            (0..columns.len()).filter(|at| !is_part(at)).filter_map(score).chain(parts.clone()).collect();
        // Years alone are refused, which is better than taking each row for a day.
        found.extend(
            columns.iter().position(evidence::is_year).filter(|_| found.is_empty()).map(|at| (Dates::Column(at), 0.0)),
        );
        best(found)
    }

    /// Whether no two of the first rows agree in these columns.
    fn tells_apart(&self, columns: &[usize]) -> bool {
        let (mut seen, rows) = (HashSet::new(), self.body.rows().take(JUDGED_ROWS));
        rows.map(|row| columns.iter().map(|&column| row.text(column)).collect::<Vec<_>>()).all(|texts| {
            texts.iter().all(|text| text.is_empty()) || texts.iter().any(|text| is_total(text)) || seen.insert(texts)
        })
    }

    fn days_repeat(&self, dates: Dates) -> bool {
        let Dates::Column(column) = dates else { return !self.tells_apart(&dates.columns()) };
        let (mut seen, texts) = (HashSet::new(), self.body.rows().map(|row| row.text(column)));
        texts
            .filter(|text| !is_total(text))
            .any(|text| !seen.insert(date::without_time(text)) && !date::is_placeholder(text))
    }

    /// A site and a product, either or neither. `key` has the columns that place a row in time.
    fn namings(&self, taken: &[usize], key: &[usize], is_list: bool) -> Vec<(Vec<usize>, f64)> {
        if let Some(by) = &self.by {
            return vec![(by.clone(), 0.0)];
        }
        let or_none =
            |found: Vec<(usize, f64)>| found.into_iter().map(|(at, score)| (Some(at), score)).chain([(None, 0.0)]);
        let (sites, products) = (self.scored(taken, evidence::as_site), self.scored(taken, evidence::as_product));
        let unknown = self.scored(taken, |column| {
            let is_unknown =
                evidence::may_name(column) && evidence::as_site(column).or(evidence::as_product(column)).is_none();
            is_unknown.then(|| f64::from(u8::from(column.mostly(evidence::is_like_a_code))))
        });
        let is_rival = |column: &&Column| {
            column.is_text() && (evidence::may_name(column) || column.heading.has(heading::SUPPLIERS))
        };
        let (is_only_text, mut all) = (self.body.columns.iter().filter(is_rival).count() == 1, Vec::new());
        for (site, of_site) in or_none(sites.clone()) {
            let with = |more: Option<usize>| key.iter().copied().chain(site).chain(more).collect::<Vec<_>>();
            // A column of unknown meaning is a name if it is the only text, or if it makes each row the only one of its period.
            let of_unknown = |&(at, as_code): &(usize, f64)| {
                let completes = !self.tells_apart(&with(None)) && self.tells_apart(&with(Some(at)));
                let alone = if !sites.is_empty() {
                    -1.0
                } else if is_only_text {
                    0.8
                } else {
                    -0.3
                };
                (at, alone + as_code + if completes { 1.8 } else { 0.0 })
            };
            let guessed = unknown.iter().filter(|_| products.is_empty() && is_list).map(of_unknown);
            for (product, of_product) in or_none(products.iter().copied().chain(guessed).collect()) {
                all.push((site.into_iter().chain(product).collect(), of_site + of_product));
            }
        }
        all
    }

    fn of_transactions(&self, dates: Dates, of_dates: f64) -> Vec<Reading> {
        let (columns, key) = (&self.body.columns, dates.columns());
        let quantities: Vec<(Vec<usize>, f64)> = match (&self.quantity, self.measure) {
            (Some(asked), _) => vec![(asked.clone(), 0.0)],
            (None, measure) => {
                let found = self.scored(
                    &key,
                    if measure == Measure::Demand { evidence::as_quantity } else { evidence::as_availability },
                );
                let each_row = (measure == Measure::Demand).then_some((Vec::new(), -3.0));
                found.into_iter().map(|(at, score)| (vec![at], score)).chain(each_row).collect()
            }
        };
        let is_of_orders = columns.iter().enumerate().any(|(at, column)| {
            let heading = &column.heading;
            !key.contains(&at)
                && column.is_filled
                && !column.is_dated
                && (heading.has_only(&[
                    heading::CUSTOMERS,
                    heading::DOCUMENTS,
                    heading::CODES,
                    heading::DESCRIPTIONS,
                    heading::STATUSES,
                ]) || (column.is_text() && heading.has(heading::MOVEMENTS)))
        });
        let is_list = is_of_orders || self.days_repeat(dates);
        let mut all = Vec::new();
        for (quantities, of_quantity) in quantities {
            let taken = [&key[..], &quantities].concat();
            for (by, of_names) in self.namings(&taken, &key, is_list) {
                let of_shape = if is_list {
                    2.0
                } else if by.is_empty() {
                    -4.0
                } else {
                    1.0
                };
                let (dates, quantities, score) =
                    (Some(dates), quantities.clone(), of_dates + of_quantity + of_names + of_shape);
                all.push(Reading { shape: Shape::Transactions, dates, periods: None, by, quantities, score });
            }
        }
        all
    }

    fn holds_values(&self, column: &Column) -> bool {
        column.is_numeric
            || (column.is_filled && column.sample.is_empty())
            || (self.measure == Measure::Availability && column.mostly(|text| flag(text).is_some()))
    }

    fn of_series(&self, dates: Option<Dates>, of_dates: f64, is_forced: bool) -> Option<Reading> {
        let (columns, key) = (&self.body.columns, dates.map(Dates::columns).unwrap_or_default());
        let numeric: Vec<usize> =
            (0..columns.len()).filter(|at| !key.contains(at) && self.holds_values(&columns[*at])).collect();
        let weight = |at: usize| evidence::heading_as_quantity(&columns[at].heading);
        let most = numeric.iter().filter_map(|&at| weight(at)).fold(0.0, f64::max);
        // "Stock cubes" is a product among products, and "Stock" is not; nor is anything of the kind beside "Sold".
        let is_series = |at: &usize| match weight(*at) {
            _ if self.measure == Measure::Availability => true,
            Some(own) => most < 2.0 || (own >= 0.0 && !(most >= 3.0 && evidence::is_money(&columns[*at]))),
            None => most < 2.0 && !evidence::is_other_figure(&columns[*at].heading),
        };
        let quantities: Vec<usize> = numeric.iter().copied().filter(is_series).collect();
        let is_sound = is_forced || self.tells_apart(&key);
        let score = of_dates + if quantities.len() > 1 && most < 2.0 { 4.0 } else { 2.0 };
        (is_sound && !quantities.is_empty()).then(|| Reading {
            shape: Shape::ColumnPerSeries,
            dates,
            periods: None,
            by: Vec::new(),
            quantities,
            score,
        })
    }

    fn of_periods(&self, run: Run) -> Vec<Reading> {
        let (columns, quantities) = (&self.body.columns, run.columns.iter().map(|column| column.0).collect::<Vec<_>>());
        let filled = || quantities.iter().map(|&at| &columns[at]).filter(|column| column.is_filled);
        if 2 * filled().filter(|column| self.holds_values(column)).count() < filled().count() {
            return Vec::new();
        }
        let of_measure = match (&*run.measure, self.measure) {
            ("", _) | (_, Measure::Availability) => 0.0,
            (measure, _) => evidence::heading_as_quantity(&Heading::new(measure)).map_or(-2.0, |weight| weight / 2.0),
        };
        let has_years =
            run.columns.iter().all(|(_, text)| date::read(text, false).is_some_and(|date| date.may_have_year()));
        let year =
            (0..columns.len()).find(|&at| !has_years && evidence::is_year(&columns[at]) && !quantities.contains(&at));
        let key: Vec<usize> = year.into_iter().collect();
        let reading = |(mut by, of_names): (Vec<usize>, f64)| {
            // Rows are added up only over customers. Whatever else tells them apart is part of the name.
            let is_name = |at: &usize| {
                let column = &columns[*at];
                column.is_filled
                    && Some(*at) != year
                    && !column.heading.has(heading::CUSTOMERS)
                    && (*at == 0 || !column.is_numeric || column.heading.is_code())
            };
            let mut more = (0..quantities[0]).filter(is_name).filter(|_| self.by.is_none());
            let is_enough = |by: &[usize]| !by.is_empty() && self.tells_apart(&[&key, by].concat());
            let (mut whole, mut cost) = (by.clone(), 0.0);
            while !is_enough(&whole)
                && let Some(next) = more.next()
            {
                whole.extend((!whole.contains(&next)).then_some(next));
            }
            if whole != by && (by.is_empty() || is_enough(&whole)) {
                whole.sort_unstable();
                (by, cost) = (whole, 0.1);
            }
            if by.is_empty() && self.by.is_none() && year.is_none() {
                by.extend((quantities[0] > 0).then_some(0));
            }
            let (periods, score) = (Some((run.clone(), year)), run.score + of_measure + of_names - cost);
            Reading { shape: Shape::ColumnPerPeriod, dates: None, periods, by, quantities: quantities.clone(), score }
        };
        self.namings(&[&quantities[..], &key].concat(), &key, false).into_iter().map(reading).collect()
    }
}
