//! The series that each row belongs to.

use super::body::Body;
use super::doubt::Remarks;
use super::{Series, evidence, identity};
use crate::cells::Line;
use crate::heading;
use crate::{TOTALS, figure, fold};
use std::collections::{HashMap, HashSet};

const VARIANTS: heading::Terms = "variant variation =size colour color grosse farbe taille couleur talla";
const BESIDE_VARIANTS: heading::Terms = "product item name title";

/// The names of series, in the order in which they first appear.
#[derive(Default)]
pub struct Names {
    pub all: Vec<Vec<String>>,
    by_identity: HashMap<Vec<String>, u32>,
    /// Saves folding the names of each of half a million rows.
    by_spelling: HashMap<String, u32>,
    spelling: String,
}

impl Names {
    pub fn find(&mut self, names: &[&str]) -> u32 {
        self.spelling.clear();
        self.spelling.extend(names.iter().flat_map(|name| [name, "\0"]));
        self.by_spelling.get(&self.spelling).copied().unwrap_or_else(|| {
            let names: Vec<String> = names.iter().map(|&name| name.into()).collect();
            let series = *self.by_identity.entry(identity(&names)).or_insert(self.all.len() as u32);
            self.all.extend((series as usize == self.all.len()).then_some(names));
            self.by_spelling.insert(self.spelling.clone(), series);
            series
        })
    }

    pub fn of_rows<'a>(&mut self, body: &Body, rows: &[Line<'a>], by: &[usize], remarks: &mut Remarks) -> Vec<u32> {
        let are_outlines: Vec<bool> = by.iter().map(|&column| is_outline(rows, column)).collect();
        for (&column, _) in by.iter().zip(&are_outlines).filter(|column| *column.1) {
            remarks.note(format!("A blank under \"{}\" repeats the name above it.", body.headings[column]));
        }
        doubt_variants(body, rows, by, remarks);
        let stand_ins = StandIns::of(body, rows, by, remarks).filter(|own| !are_outlines[own.place]);
        let mut names = vec![""; by.len()];
        let find = |row: &Line<'a>| {
            let own = by.iter().map(|&column| row.text(column)).zip(&are_outlines);
            own.enumerate()
                .filter(|(_, (text, is_outline))| !text.is_empty() || !**is_outline)
                .for_each(|(nth, (text, _))| names[nth] = text);
            if let Some(own) = stand_ins.as_ref().filter(|own| names[own.place].is_empty()) {
                names[own.place] = own.code_of(row);
            }
            self.find(&names)
        };
        rows.iter().map(find).collect()
    }
}

fn place_of_product(body: &Body, by: &[usize]) -> Option<usize> {
    by.iter().rposition(|&column| body.columns[column].heading.names_product())
}

/// A name, unlike a code, often stands for several sizes or colours, which are stocked apart.
fn doubt_variants(body: &Body, rows: &[Line], by: &[usize], remarks: &mut Remarks) {
    let Some(product) = place_of_product(body, by).map(|place| by[place]) else { return };
    let is_code = body.columns[product].heading.is_code() || body.columns[product].mostly(evidence::is_like_a_code);
    let is_of_variants = |at: &usize| {
        let column = &body.columns[*at];
        !is_code
            && !by.contains(at)
            && column.is_text()
            && column.heading.has(VARIANTS)
            && column.heading.has_only(&[VARIANTS, BESIDE_VARIANTS])
    };
    for column in (0..body.columns.len()).filter(is_of_variants) {
        let (mut first, mut named) = (HashMap::new(), rows.iter().filter(|row| !row.text(column).is_empty()));
        if let Some(row) =
            named.find(|row| *first.entry(row.text(product)).or_insert(row.text(column)) != row.text(column))
        {
            return remarks.warn(format!(
                "\"{}\" differs among the sales of {}, which were added up. If each is stocked by itself, export a code for each.",
                body.headings[column],
                row.text(product)
            ));
        }
    }
}

/// The descriptions that name a product where its code is blank.
struct StandIns<'a> {
    /// Of the code, among a series' names.
    place: usize,
    column: usize,
    /// By description, the code that other rows give it. It is `None` where they give several.
    codes: HashMap<&'a str, Option<&'a str>>,
}

impl<'a> StandIns<'a> {
    fn of(body: &Body, rows: &[Line<'a>], by: &[usize], remarks: &mut Remarks) -> Option<Self> {
        let place = place_of_product(body, by)?;
        let column = (0..body.columns.len()).filter(|at| !by.contains(at)).find(|&at| {
            let own = &body.columns[at];
            own.heading.has(heading::DESCRIPTIONS)
                && (own.heading.names_product() || own.heading.has("descri"))
                && evidence::as_product(own).is_some()
        })?;
        let blank = rows.iter().filter(|row| row.text(by[place]).is_empty() && !row.text(column).is_empty()).count();
        (blank > 0 && !is_outline(rows, by[place])).then_some(())?;
        let mut codes = HashMap::new();
        for (name, code) in
            rows.iter().map(|row| (row.text(column), row.text(by[place]))).filter(|own| !own.1.is_empty())
        {
            codes
                .entry(name)
                .and_modify(|known: &mut Option<_>| *known = known.filter(|known| *known == code))
                .or_insert(Some(code));
        }
        remarks.note(format!(
            "Rows with nothing under \"{}\" go by \"{}\": {}.",
            body.headings[by[place]],
            body.headings[column],
            figure(blank as f64)
        ));
        remarks.heeded.push(column);
        Some(Self { place, column, codes })
    }

    fn code_of(&self, row: &Line<'a>) -> &'a str {
        let name = row.text(self.column);
        self.codes.get(name).copied().flatten().filter(|_| !name.is_empty()).unwrap_or(name)
    }
}

/// Nobody can order a product that has no name.
pub fn leave_out_nameless(series: &mut Vec<Series>, body: &Body, by: &[usize], remarks: &mut Remarks) {
    let Some(place) = place_of_product(body, by) else { return };
    let is_nameless = |one: &Series| one.names[place].is_empty();
    let units: f64 = series.iter().filter(|one| is_nameless(one)).flat_map(|one| one.values.iter().flatten()).sum();
    if !series.iter().all(is_nameless) {
        series.retain(|one| !is_nameless(one));
        if units > 0.0 {
            remarks.warn(format!(
                "Rows with nothing under \"{}\" were left out, with {} units. If they are of stocked items, name them.",
                body.headings[by[place]],
                figure(units)
            ));
        }
    }
}

/// Whether each name stands once, at the top of its rows, as a pivot table shows it.
fn is_outline(rows: &[Line], column: usize) -> bool {
    let (texts, mut seen) = (rows.iter().map(|row| row.text(column)), HashSet::new());
    rows.first().is_some_and(|first| !first.text(column).is_empty())
        && texts.filter(|text| !text.is_empty()).all(|text| seen.insert(text))
        && 2 * seen.len() <= rows.len()
}

/// "East" of "East Total" or "Total East".
fn subtotal_of(name: &str) -> Option<&str> {
    let is_total = |word: &str| TOTALS.contains(&fold(word).trim_matches([':', '(', ')']));
    let (front, back) = (name.split_once(' ')?, name.rsplit_once(' ')?);
    [front, (back.1, back.0)]
        .into_iter()
        .find(|(word, _)| is_total(word))
        .map(|(_, rest)| rest.trim_matches([' ', '-']))
}

/// "Colgate Total" is a product. So a series is a subtotal only if it is the sum of its neighbours, or is named after
/// another.
pub fn leave_out_subtotals(series: &mut Vec<Series>, remarks: &mut Remarks) {
    let is_candidate = |one: &Series| {
        one.names.iter().all(String::is_empty) || one.names.iter().any(|name| subtotal_of(name).is_some())
    };
    let candidates: Vec<bool> = series.iter().map(is_candidate).collect();
    if !candidates.contains(&true) {
        return;
    }
    // The total and a sum that weighs periods differently stand for the whole series.
    let sums = |one: &Series| {
        one.values.iter().zip(1..).fold([0.0; 2], |[total, mark], (units, nth)| {
            [total + units.unwrap_or(0.0), mark + units.unwrap_or(0.0) * f64::from(nth).sqrt()]
        })
    };
    let sums: Vec<[f64; 2]> = series.iter().map(sums).collect();
    let adds_up = |at: usize, neighbours: &mut dyn Iterator<Item = usize>| {
        let mut running = [0.0; 2];
        sums[at][0] > 0.0
            && neighbours.filter(|&other| !candidates[other]).any(|other| {
                running = [0, 1].map(|nth| running[nth] + sums[other][nth]);
                (0..2).all(|nth| (running[nth] - sums[at][nth]).abs() <= 1e-9 * sums[at][nth])
            })
    };
    let known: HashSet<(usize, &str)> =
        series.iter().flat_map(|one| one.names.iter().map(String::as_str).enumerate()).collect();
    let is_named_after = |one: &Series| {
        let is_beside_blank = one.names.len() > 1 && one.names.iter().any(String::is_empty);
        one.names.iter().enumerate().any(|(nth, name)| {
            subtotal_of(name).is_some_and(|rest| {
                is_beside_blank || (one.names.len() > 1 && nth == 0 && known.contains(&(nth, rest)))
            })
        })
    };
    let is_subtotal = |at: usize| {
        candidates[at]
            && (is_named_after(&series[at])
                || adds_up(at, &mut (0..at).rev())
                || adds_up(at, &mut (at + 1..series.len())))
    };
    let are_subtotals: Vec<bool> = (0..series.len()).map(is_subtotal).collect();
    if let Some(first) = are_subtotals.iter().position(|&is_subtotal| is_subtotal) {
        let count = figure(are_subtotals.iter().filter(|&&is_subtotal| is_subtotal).count() as f64);
        remarks.note(format!("Subtotals were left out: {count}, such as \"{}\".", series[first].name()));
    }
    let mut are_subtotals = are_subtotals.into_iter();
    series.retain(|_| are_subtotals.next() == Some(false));
}
