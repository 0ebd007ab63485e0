//! Rows that a list has twice, as when two exports that overlap are pasted together.

use super::body::Body;
use super::doubt::Remarks;
use super::movements::{Movement, leave_out};
use crate::figure;
use crate::heading;
use foldhash::fast::FixedState;
use std::hash::BuildHasher;

/// A customer may well buy the same twice, so only a run counts: so many rows of several dates, or so many of one.
const LEAST_RUN: [usize; 2] = [4, 20];

/// For each row that equals an earlier one, its place and that of the first such row.
fn equal_rows(rows: &[Movement]) -> Vec<(u32, u32)> {
    // Equal rows have the same series and period, so the slower comparison of their texts is seldom needed.
    let mark = |row: &Movement| {
        FixedState::default().hash_one((
            row.series,
            row.period,
            row.units.map(f64::to_bits),
            row.row.text(0),
            row.row.text(1),
        )) as u32
    };
    let mut marks: Vec<u64> = rows.iter().zip(0..).map(|(row, place)| u64::from(mark(row)) << 32 | place).collect();
    marks.sort_unstable();
    let alike = marks.chunk_by(|a, b| a >> 32 == b >> 32);
    let mut pairs: Vec<(u32, u32)> =
        alike.flat_map(|same| same[1..].iter().map(|&later| (later as u32, same[0] as u32))).collect();
    pairs.sort_unstable();
    pairs
}

pub fn settle(rows: &mut Vec<Movement>, body: &Body, remarks: &mut Remarks) {
    if remarks.asked.drops_repeats == Some(false) || remarks.asked.all_rows {
        return;
    }
    let (mut is_repeat, mut checked) = (vec![false; rows.len()], 0);
    for (later, first) in equal_rows(rows).into_iter().map(|(later, first)| (later as usize, first as usize)) {
        if later < checked {
            continue;
        }
        let pairs = rows[later..].iter().zip(&rows[first..later]);
        let length = pairs.take_while(|(a, b)| a.row.cells().eq(b.row.cells())).count();
        let has_one_date = rows[later..later + length].iter().all(|row| row.period == rows[later].period);
        if length >= LEAST_RUN[usize::from(has_one_date)] {
            checked = later + length;
            is_repeat[later..checked].fill(true);
        }
    }
    let Some(first) = is_repeat.iter().position(|&is_repeat| is_repeat) else { return };
    let has_numbers = body
        .columns
        .iter()
        .any(|column| column.heading.has(heading::DOCUMENTS) && !column.is_dated && column.distinct > 1);
    if has_numbers || remarks.asked.drops_repeats.is_some() {
        return leave_out(rows, |row| is_repeat[row], "Rows that repeat a run of earlier ones", remarks);
    }
    let answers = [("They are further sales", false), ("They are the same sales", true)]
        .map(|(label, drops)| remarks.answer(label, |options| options.drops_repeats = Some(drops)));
    let count = figure(is_repeat.iter().filter(|&&is_repeat| is_repeat).count() as f64);
    remarks.ask(
        format!(
            "{count} rows repeat earlier ones, from line {}. Is the same export in the file twice?",
            rows[first].row.number()
        ),
        answers,
    );
}
