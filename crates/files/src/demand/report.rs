//! Reports that leave to the eye what a table would say in each row, and how they become tables.

use super::body::{Body, Column};
use super::{evidence, periods};
use crate::cells::{Cells, Line};
use crate::heading::{self, Heading};
use crate::{TableError, is_total};
use std::collections::HashMap;

/// The column that is added for groups' headings, in a report that names no product otherwise.
const ITEM_HEADING: &str = "Item code";
const MEASURES: heading::Terms = "measure metric keyfigure kennzahl variable indicator mesure medida values";
const MOST_MEASURES: usize = 12;

/// How to tell that a row is a further line of the one above.
#[derive(Clone, Copy)]
enum Continuation {
    BlankIn(usize),
    SameIn(usize),
}

/// An order's fields that stand on its first line only.
struct FirstLines {
    told_by: Continuation,
    /// A further line has something in one of these.
    own: Vec<usize>,
    shared: Vec<usize>,
}

/// A row for each of several measures, of which one is demand.
struct MeasureRows {
    column: usize,
    demand: String,
}

struct Layout {
    first_row: usize,
    header_line: usize,
    headings: Vec<String>,
    first_lines: Option<FirstLines>,
    has_groups: bool,
    measures: Option<MeasureRows>,
    notes: Vec<String>,
}

/// With each row saying all of itself. Any other table stays as it is.
pub fn flattened(cells: Cells) -> Result<Cells, TableError> {
    let Some(layout) = Body::of(&cells).ok().and_then(|body| Layout::of(&body)) else { return Ok(cells) };
    let (mut above, mut group) = (vec![String::new(); layout.headings.len()], String::new());
    let mut flat = cells.rewritten(|place, row, flat| {
        if place == layout.first_row {
            let added = layout.has_groups.then_some(ITEM_HEADING);
            flat.push(layout.header_line, added.into_iter().chain(layout.headings.iter().map(String::as_str)))?;
        }
        if place < layout.first_row || row.cells().eq(layout.headings.iter().map(String::as_str)) {
            return Ok(());
        }
        if layout.has_groups && first_text(row).split(' ').next().is_some_and(is_total) {
            return Ok(());
        }
        if let Some(name) = only_text(row).filter(|_| layout.has_groups) {
            group = code_of(name).into();
            return Ok(());
        }
        let mut texts: Vec<&str> = row.cells().collect();
        texts.resize(texts.len().max(above.len()), "");
        let shared = layout.shared_with_above(row, &above);
        if shared.is_empty() || layout.measures.is_some() {
            let given = above.iter_mut().zip(&texts).filter(|(_, text)| shared.is_empty() || !text.is_empty());
            given.for_each(|(kept, text)| (*text).clone_into(kept));
        }
        shared.iter().for_each(|&column| texts[column] = &above[column]);
        match layout.measures.as_ref().is_none_or(|measures| texts[measures.column] == measures.demand) {
            true => flat.push(row.number(), layout.has_groups.then_some(&*group).into_iter().chain(texts)),
            false => Ok(()),
        }
    })?;
    flat.copies = flat.copies.iter().map(|&(line, column)| (line, column + usize::from(layout.has_groups))).collect();
    flat.notes = layout.notes;
    Ok(flat)
}

fn first_text<'a>(row: Line<'a>) -> &'a str {
    row.cells().find(|text| !text.is_empty()).unwrap_or_default()
}

fn only_text<'a>(row: Line<'a>) -> Option<&'a str> {
    let mut texts = row.cells().filter(|text| !text.is_empty());
    texts.next().filter(|_| texts.next().is_none())
}

/// QuickBooks heads a group "T-100 (Tea 250 g)", and lists that item as "T-100".
fn code_of(name: &str) -> &str {
    name.split_once(" (").map(|parts| parts.0).filter(|code| evidence::is_like_a_code(code)).unwrap_or(name)
}

impl Layout {
    fn of(body: &Body) -> Option<Self> {
        body.written.iter().any(|heading| !heading.is_empty()).then_some(())?;
        let (has_groups, measures) = (has_groups(body), MeasureRows::of(body));
        let first_lines = (!has_groups && measures.is_none()).then(|| FirstLines::of(body)).flatten();
        let quoted = |column: &usize| format!("\"{}\"", body.headings[*column]);
        let notes = [
            has_groups.then(|| format!("The rows stand in groups, whose headings were read as \"{ITEM_HEADING}\".")),
            measures
                .as_ref()
                .map(|own| format!("Only the rows with \"{}\" under {} were read.", own.demand, quoted(&own.column))),
            first_lines.as_ref().map(|own| {
                let names: Vec<String> = own.shared.iter().take(4).map(quoted).collect();
                format!("Fields of an order's first line hold for its other lines too, such as {}.", names.join(", "))
            }),
        ];
        let notes: Vec<String> = notes.into_iter().flatten().collect();
        let (first_row, header_line, headings) = (body.first_row, body.header_line, body.written.clone());
        (!notes.is_empty()).then_some(Self {
            first_row,
            header_line,
            headings,
            first_lines,
            has_groups,
            measures,
            notes,
        })
    }

    /// The columns in which this row means what `above` has.
    fn shared_with_above(&self, row: Line, above: &[String]) -> Vec<usize> {
        match (&self.measures, &self.first_lines) {
            (Some(measures), _) => (0..measures.column).filter(|&column| row.text(column).is_empty()).collect(),
            (_, Some(lines)) if lines.is_further(row, |column| &above[column]) => lines.shared.clone(),
            _ => Vec::new(),
        }
    }
}

/// Whether no column names a product, and rows of one text stand above the others.
fn has_groups(body: &Body) -> bool {
    let is_heading = |row: &Line| only_text(*row).is_some_and(|text| !super::body::is_figure(text));
    let names_product = |column: &Column| column.is_filled && column.heading.names_product();
    body.columns.len() > 2
        && !body.columns.iter().any(names_product)
        && body.columns.iter().any(|column| column.is_dated)
        && body.rows().next().is_some_and(|first| is_heading(&first))
        && body.rows().skip(1).any(|row| is_heading(&row) || first_text(row).split(' ').next().is_some_and(is_total))
}

impl MeasureRows {
    fn of(body: &Body) -> Option<Self> {
        let has_periods = std::cell::LazyCell::new(|| !periods::runs(&body.written).is_empty());
        let of_column = |(at, column): (usize, &Column)| {
            let may_be = column.is_text() && (2..=MOST_MEASURES).contains(&column.distinct);
            let is_name = column.heading.names_product() || column.heading.names_site();
            (may_be && !is_name && (column.heading.has_only(&[MEASURES]) || *has_periods)).then_some(())?;
            let weights: HashMap<&str, Option<f64>> =
                column.sample.iter().map(|&text| (text, evidence::heading_as_quantity(&Heading::new(text)))).collect();
            let most = weights.values().flatten().copied().fold(0.0, f64::max);
            let mut best = weights.iter().filter(|(_, weight)| **weight == Some(most));
            let unknown = weights.values().filter(|weight| **weight == Some(0.0)).count();
            let has_others = weights.values().any(|weight| *weight < Some(0.0));
            let demand = best
                .next()
                .filter(|_| most >= 2.0 && best.next().is_none() && has_others && 2 * unknown < weights.len())?;
            Some(Self { column: at, demand: (*demand.0).into() })
        };
        body.columns.iter().enumerate().find_map(of_column)
    }
}

impl FirstLines {
    fn of(body: &Body) -> Option<Self> {
        let places = |test: &dyn Fn(&Column) -> bool| {
            (0..body.columns.len()).filter(|&at| test(&body.columns[at])).collect::<Vec<_>>()
        };
        let is_key =
            |column: &Column| column.heading.has(heading::DOCUMENTS) || (column.is_dated && !column.is_numeric);
        let own = places(&|column| column.heading.names_product() && evidence::as_product(column).is_some());
        let is_figure = |column: &Column| {
            column.is_numeric && !column.is_dated && !column.heading.has_only(&[heading::DOCUMENTS, heading::CODES])
        };
        let fields = places(&|column| !is_figure(column) && !column.heading.names_product());
        let key =
            fields.iter().copied().find(|&at| is_key(&body.columns[at]) && own.first().is_some_and(|&own| at < own));
        let ways = [key.map(Continuation::BlankIn), Some(Continuation::SameIn(0)), key.map(Continuation::SameIn)];
        ways.into_iter()
            .flatten()
            .find_map(|told_by| Self { told_by, own: own.clone(), shared: fields.clone() }.narrowed(body))
    }

    fn is_further<'a>(&self, row: Line, above: impl Fn(usize) -> &'a str) -> bool {
        let follows = match self.told_by {
            Continuation::BlankIn(key) => row.text(key).is_empty() && !above(key).is_empty(),
            Continuation::SameIn(key) => !row.text(key).is_empty() && row.text(key) == above(key),
        };
        follows && self.own.iter().any(|&column| !row.text(column).is_empty())
    }

    /// With only the fields that no further line has, if those show that the table is of this kind.
    fn narrowed(mut self, body: &Body) -> Option<Self> {
        let (mut first, mut further, mut is_given) = (body.rows().next()?, 0, vec![false; body.columns.len()]);
        let tells = |&at: &usize| {
            let heading = &body.columns[at].heading;
            body.columns[at].is_dated || heading.has_any(&[heading::STATUSES, heading::DOCUMENTS, "cancel"])
        };
        let mut telling: Vec<usize> = self.shared.iter().copied().filter(tells).collect();
        for row in body.rows().skip(1) {
            if telling.is_empty() || self.own.is_empty() {
                return None;
            } else if !self.is_further(row, |column| first.text(column)) {
                first = row;
            } else if !row.cells().any(is_total) {
                further += 1;
                self.shared.retain(|&column| row.text(column).is_empty());
                telling.retain(|&column| row.text(column).is_empty());
                self.shared.iter().for_each(|&column| is_given[column] |= !first.text(column).is_empty());
            }
        }
        self.shared.retain(|&column| is_given[column]);
        // One blank alone is likelier a gap, unless it is the rule.
        let is_sure = self.shared.len() > 1 || 3 * further >= body.len();
        (is_sure && self.shared.iter().any(tells)).then_some(self)
    }
}
