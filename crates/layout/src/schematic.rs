//! A network laid out by echelon: suppliers on the left, customers on the right.

use crate::{Size, Spot};
use echelon_model::{Role, Scenario};
use std::collections::HashMap;

/// A spot for each site, in about pixels, stretched to suit a screen of the given shape.
/// Any scenario will do, however unfinished or cyclic.
pub fn schematic(scenario: &Scenario, screen: Size) -> Vec<Spot> {
    let sites = &scenario.sites;
    let row_of: HashMap<&str, usize> = sites.iter().enumerate().map(|(row, site)| (&*site.id, row)).collect();
    let mut below = vec![Vec::new(); sites.len()];
    let mut has_source = vec![false; sites.len()];
    for (&from, &to) in scenario.lanes.iter().filter_map(|lane| row_of.get(&*lane.from).zip(row_of.get(&*lane.to))) {
        below[from].push(to);
        has_source[to] = true;
    }

    // Depth first, so that the leaves of one branch lie together and its lanes do not cross.
    let mut roots: Vec<usize> = (0..sites.len()).collect();
    roots.sort_by_key(|&row| (has_source[row], sites[row].role as u8));
    let mut stack: Vec<(usize, Option<usize>)> = roots.into_iter().rev().map(|row| (row, None)).collect();
    let (mut visited, mut column) = (Vec::new(), vec![None; sites.len()]);
    while let Some((row, parent)) = stack.pop() {
        if column[row].is_none() {
            let first = usize::from(sites[row].role != Role::Supplier);
            column[row] = Some(parent.and_then(|parent| column[parent]).map_or(first, |column| column + 1));
            visited.push((row, parent));
            stack.extend(below[row].iter().rev().map(|&child| (child, Some(row))));
        }
    }
    let is_customer = |row: usize| sites[row].role == Role::Customer;
    let last =
        (0..sites.len()).filter(|&row| !is_customer(row)).filter_map(|row| column[row]).max().unwrap_or(0).max(1) + 1;
    let column: Vec<usize> =
        (0..sites.len()).map(|row| if is_customer(row) { last } else { column[row].unwrap_or(0) }).collect();

    let mut is_leaf = vec![true; sites.len()];
    visited.iter().filter_map(|visit| visit.1).for_each(|parent| is_leaf[parent] = false);
    let (mut span, mut leaves) = (vec![(f64::MAX, f64::MIN); sites.len()], 0.0);
    for &(row, _) in visited.iter().filter(|(row, _)| is_leaf[*row]) {
        span[row] = (leaves, leaves);
        leaves += 1.0;
    }
    for &(row, parent) in visited.iter().rev() {
        let middle = (span[row].0 + span[row].1) / 2.0;
        parent.inspect(|&parent| span[parent] = (span[parent].0.min(middle), span[parent].1.max(middle)));
    }

    let pitch = if leaves > 8.0 { 30.0 } else { 70.0 };
    let columns = column.iter().copied().max().unwrap_or(0).max(1) as f64;
    let stride = (pitch * leaves * 0.8 * screen.width / screen.height.max(1.0) / columns).max(150.0);
    (0..sites.len())
        .map(|row| Spot { x: column[row] as f64 * stride, y: (span[row].0 + span[row].1) / 2.0 * pitch })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use echelon_model::{Lane, examples};

    const SCREEN: Size = Size { width: 100.0, height: 100.0 };

    #[test]
    fn echelons_are_columns_and_a_source_is_centred_on_its_sites() {
        let spots = schematic(&examples::find("five-sites").unwrap().scenario(), SCREEN);
        let grid: Vec<(f64, f64)> = spots.iter().map(|spot| (spot.x / 150.0, spot.y / 70.0)).collect();
        assert_eq!(grid, [(0.0, 0.75), (1.0, 0.75), (2.0, 0.0), (2.0, 1.5), (3.0, 1.0), (3.0, 2.0)]);
    }

    #[test]
    fn a_cycle_and_a_dangling_lane_still_get_a_spot_for_each_site() {
        let mut scenario = examples::find("serial").unwrap().scenario();
        scenario.lanes[0].from = "Stage 1".into();
        scenario.lanes.push(Lane::new("Nowhere", "Plant"));
        let spots = schematic(&scenario, SCREEN);
        assert!(spots.iter().enumerate().all(|(row, spot)| spot.y.abs() < 1e3 && !spots[..row].contains(spot)));
    }
}
