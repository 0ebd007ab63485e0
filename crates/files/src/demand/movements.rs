//! Which rows of a list are demand. Cancelled and reversed orders are not, and of a ledger only the issues are.

use super::body::{Body, flag};
use super::doubt::Remarks;
use super::is_blank;
use super::labels::{Kind, Label};
use super::readings::Reading;
use crate::cells::Line;
use crate::figure;
use crate::heading;
use std::collections::{BTreeSet, HashMap};

/// A credit reverses an order of at most so many days before.
const DAYS_TO_REVERSE: u32 = 31;

/// A row of a list.
#[derive(Clone, Copy)]
pub struct Movement<'a> {
    pub row: Line<'a>,
    pub series: u32,
    pub period: u32,
    /// `None` is blank.
    pub units: Option<f64>,
}

/// Leaves out the rows for which `is_out` holds, and notes how many and how much they were.
pub fn leave_out(rows: &mut Vec<Movement>, is_out: impl Fn(usize) -> bool, what: &str, remarks: &mut Remarks) {
    let out = || rows.iter().enumerate().filter(|(at, _)| is_out(*at)).map(|(_, row)| row);
    if let Some(first) = out().next() {
        let units = figure(out().filter_map(|row| row.units).map(f64::abs).sum());
        remarks.note(format!(
            "{what} were left out: {}, of {units} units, from line {}.",
            figure(out().count() as f64),
            first.row.number()
        ));
    }
    let mut places = 0..;
    rows.retain(|_| !places.next().is_some_and(&is_out));
}

/// What is left has positive units for demand, and negative ones for returns.
pub fn keep_demand(rows: &mut Vec<Movement>, body: &Body, reading: &Reading, period_days: u32, remarks: &mut Remarks) {
    let is_free = |at: &usize| !reading.by.contains(at) && !reading.quantities.contains(at);
    let free: Vec<usize> = (0..body.columns.len()).filter(is_free).collect();
    let labels = Label::all(body, &free);
    remarks.heeded.extend(labels.iter().flat_map(|label| label.columns()));

    // With a column for what came in, a blank beside it is no gap in the sales.
    let receipts =
        free.iter().find(|&&at| body.columns[at].is_numeric && body.columns[at].heading.has(heading::RECEIPTS));
    rows.retain(|row| row.units.is_some() || receipts.is_none_or(|&at| is_blank(row.row.text(at))));
    leave_out_as_asked(rows, body, &labels, remarks);
    if !remarks.asked.all_rows {
        for &at in &free {
            leave_out_flagged(rows, body, at, remarks);
        }
        labels.iter().for_each(|&label| leave_out_cancelled(rows, body, label, remarks));
    }
    let is_ledger = !remarks.asked.all_rows && labels.iter().any(|&label| keep_issues(rows, body, label, remarks));
    settle_sign(rows, is_ledger, remarks);
    if !remarks.asked.all_rows {
        for label in &labels {
            label.review(rows, body, remarks);
            let credits = label.kinds(rows).into_iter().map(|kind| kind == Kind::Credit);
            rows.iter_mut()
                .zip(credits)
                .filter(|row| row.1)
                .for_each(|(row, _)| row.units = row.units.map(|units| -units.abs()));
        }
        let customer = free.iter().copied().find(|&at| {
            body.columns[at].heading.has(heading::CUSTOMERS) && !body.columns[at].heading.has(heading::GROUPS)
        });
        leave_out_reversed(rows, customer, DAYS_TO_REVERSE / period_days, remarks);
    }
}

fn leave_out_as_asked(rows: &mut Vec<Movement>, body: &Body, labels: &[Label], remarks: &mut Remarks) {
    // What was said of an earlier file may name a column that this one lacks.
    for (at, values) in
        remarks.asked.left_out.iter().filter_map(|(name, values)| Some((body.column(name).ok()?, values)))
    {
        let is_named = |row: &Movement| values.iter().any(|value| value.eq_ignore_ascii_case(row.row.text(at)));
        let are_named: Vec<bool> = rows.iter().map(is_named).collect();
        let what = format!("Rows with \"{}\" under \"{}\"", values.join("\" or \""), body.headings[at]);
        leave_out(rows, |row| are_named[row], &what, remarks);
        labels.iter().filter(|label| label.column == at).for_each(|label| label.offer(body, remarks));
        remarks.heeded.push(at);
    }
}

/// By a column such as "Cancelled" or "Cancelled at", with a yes or a date.
fn leave_out_flagged(rows: &mut Vec<Movement>, body: &Body, at: usize, remarks: &mut Remarks) {
    let heading = &body.columns[at].heading;
    if heading.has("cancel void voided storn annul")
        && !heading.has_any(&[heading::COUNTS, heading::STATUSES, "not until policy"])
    {
        let is_set = |text: &str| {
            flag(text).unwrap_or_else(|| super::date::read(text, false).is_some() && !super::date::is_placeholder(text))
        };
        let are_set: Vec<bool> =
            rows.iter().map(|row| row.row.text(at)).map(|text| !text.is_empty() && is_set(text)).collect();
        remarks.heeded.push(at);
        leave_out(rows, |row| are_set[row], &format!("Rows marked in \"{}\"", body.headings[at]), remarks);
    }
}

fn leave_out_cancelled(rows: &mut Vec<Movement>, body: &Body, label: Label, remarks: &mut Remarks) {
    let at = label.column;
    let are_cancelled: Vec<bool> = label.kinds(rows).into_iter().map(|kind| kind == Kind::Cancelled).collect();
    let cancelled = || rows.iter().zip(&are_cancelled).filter(|row| *row.1).map(|row| row.0);
    let is_negative = |row: &Movement| row.units.is_some_and(|units| units < 0.0);
    // Where only the credit is marked, it has its order yet to reverse.
    if cancelled().all(is_negative) && 2 * rows.iter().filter(|row| is_negative(row)).count() <= rows.len() {
        return;
    }
    let words: BTreeSet<&str> = cancelled().map(|row| row.row.text(at)).collect();
    let what = format!("Rows with \"{}\" under \"{}\"", Vec::from_iter(words).join("\" or \""), body.headings[at]);
    leave_out(rows, |row| are_cancelled[row], &what, remarks);
}

/// Whether this column makes the list a ledger, by naming both issues and other movements.
fn keep_issues(rows: &mut Vec<Movement>, body: &Body, label: Label, remarks: &mut Remarks) -> bool {
    let (at, mut kinds) = (label.column, label.kinds(rows));
    if !kinds.contains(&Kind::Issue) || !kinds.contains(&Kind::OtherMovement) {
        return false;
    }
    // The user has left out what is no demand.
    if remarks.asked.left_out.iter().any(|said| said.0 == body.headings[at]) {
        kinds.iter_mut().filter(|kind| **kind == Kind::Unknown).for_each(|kind| *kind = Kind::Issue);
    }
    let words = |kind: Kind| {
        let texts = rows.iter().zip(&kinds).filter(|row| *row.1 == kind).map(|(row, _)| row.row.text(at));
        Vec::from_iter(texts.collect::<BTreeSet<_>>()).join("\", \"")
    };
    let heading = &body.headings[at];
    remarks.note(format!("It is a ledger. Demand is the rows with \"{}\" under \"{heading}\".", words(Kind::Issue)));
    if kinds.contains(&Kind::Unknown) {
        remarks.warn(format!(
            "It is not known whether \"{}\" under \"{heading}\" is demand. It was left out.",
            words(Kind::Unknown)
        ));
    }
    leave_out(rows, |row| !matches!(kinds[row], Kind::Issue | Kind::Credit), "Other movements", remarks);
    true
}

/// Where most rows are negative, those are what left the stock.
fn settle_sign(rows: &mut Vec<Movement>, is_ledger: bool, remarks: &mut Remarks) {
    let count = |sign: f64| rows.iter().filter(|row| row.units.is_some_and(|units| sign * units > 0.0)).count();
    let (negative, positive) = (count(-1.0), count(1.0));
    let is_negative = remarks.asked.negative_is_demand.unwrap_or(negative > positive);
    if remarks.asked.negative_is_demand.is_none()
        && !is_ledger
        && 2 * negative.min(positive) > negative.max(positive)
        && negative > 2
    {
        let answers = [is_negative, !is_negative].map(|is_negative| {
            let label = if is_negative { "The negative ones, as in a ledger" } else { "The positive ones" };
            remarks.answer(label, |options| options.negative_is_demand = Some(is_negative))
        });
        remarks.ask("Many quantities are negative. Which rows are demand?", answers);
    }
    if is_negative {
        remarks.note("Negative quantities are what left the stock, and were read as demand.");
        rows.iter_mut().for_each(|row| row.units = row.units.map(|units| 0.0 - units));
        if !is_ledger {
            let are_receipts: Vec<bool> = rows.iter().map(|row| row.units.is_some_and(|units| units < 0.0)).collect();
            leave_out(rows, |row| are_receipts[row], "Rows that add to the stock", remarks);
        }
    }
}

/// A credit takes away the latest order of its size, series and customer in the periods up to its own.
fn leave_out_reversed(rows: &mut Vec<Movement>, customer: Option<usize>, periods: u32, remarks: &mut Remarks) {
    let signed =
        |sign: f64| rows.iter().enumerate().filter(move |(_, row)| row.units.is_some_and(|units| sign * units > 0.0));
    let key = |at: usize| {
        (
            rows[at].series,
            rows[at].units.map(|units| units.abs().to_bits()),
            customer.map(|column| rows[at].row.text(column)),
        )
    };
    let mut orders: HashMap<_, BTreeSet<(u32, usize)>> =
        signed(-1.0).map(|(at, _)| (key(at), BTreeSet::new())).collect();
    if orders.is_empty() {
        return;
    }
    for (at, row) in signed(1.0) {
        orders.entry(key(at)).and_modify(|same| _ = same.insert((row.period, at)));
    }
    let (mut is_reversed, mut is_used) = (vec![false; rows.len()], vec![false; rows.len()]);
    for (at, credit) in signed(-1.0) {
        let Some(same) = orders.get_mut(&key(at)) else { continue };
        if let Some(&order) = same.range((credit.period.saturating_sub(periods), 0)..(credit.period + 1, 0)).next_back()
        {
            same.remove(&order);
            (is_reversed[order.1], is_used[at]) = (true, true);
        }
    }
    rows.iter_mut().zip(is_used).filter(|row| row.1).for_each(|(row, _)| row.units = Some(0.0));
    leave_out(rows, |row| is_reversed[row], "Orders that a matching credit reverses", remarks);
}
