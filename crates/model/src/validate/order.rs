//! An order of the stock points in which each comes after all that it draws on, and the cycles that prevent one.

use super::{Findings, StockLinks};
use crate::{Scenario, Table};

pub(super) fn upstream_first(scenario: &Scenario, stock: &[Option<StockLinks>], found: &mut Findings) -> Vec<usize> {
    let sources = |row: usize| stock[row].iter().flat_map(StockLinks::sources).map(|(source, _)| source);
    let (mut waiting, mut below) = (vec![0; stock.len()], vec![Vec::new(); stock.len()]);
    for (row, source) in (0..stock.len()).flat_map(|row| sources(row).map(move |source| (row, source))) {
        waiting[row] += 1;
        below[source].push(row);
    }
    let mut order: Vec<usize> = (0..stock.len()).filter(|&row| waiting[row] == 0).collect();
    for next in 0.. {
        let Some(&source) = order.get(next) else { break };
        for &row in &below[source] {
            waiting[row] -= 1;
            order.extend((waiting[row] == 0).then_some(row));
        }
    }

    let parent = |row: usize| sources(row).find(|&source| waiting[source] > 0);
    let mut first_reached_from = vec![None; stock.len()];
    for start in (0..stock.len()).filter(|&row| waiting[row] > 0) {
        let mut next = Some(start);
        while let Some(row) = next.filter(|&row| first_reached_from[row].is_none()) {
            first_reached_from[row] = Some(start);
            next = parent(row);
        }
        let Some(entry) = next.filter(|&row| first_reached_from[row] == Some(start)) else { continue };
        let ring = std::iter::successors(Some(entry), |&row| parent(row).filter(|&row| row != entry));
        let mut ring: Vec<usize> = ring.chain([entry]).collect();
        ring.reverse();
        let lane =
            stock[entry].iter().flat_map(StockLinks::supplies).find(|supply| supply.source.stock() == parent(entry));
        if let Some(lane) = lane.map(|supply| supply.lane) {
            let names: Vec<&str> = ring.iter().map(|&row| &*scenario.stock[row].site).collect();
            let cause = format!("The routes form a cycle, so no goods ever enter it: {}.", names.join(" → "));
            found.error(Some((Table::Lanes, lane)), "from", cause, "Supply one of these sites from outside the cycle.");
        } else {
            let names: Vec<String> = ring.iter().map(|&row| scenario.stock_name(row)).collect();
            let cause = format!("A product is made from itself: {}.", names.join(" → "));
            found.error(Some((Table::Stock, entry)), "product", cause, "Remove one of these components.");
        }
    }
    order
}
