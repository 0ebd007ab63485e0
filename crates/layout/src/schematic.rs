//! A network laid out by echelon: suppliers on the left, customers on the right.

use crate::{Size, Spot};
use echelon_model::{OrderBy, Role, Scenario};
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

    let feeds = scenario.components.iter().filter_map(|line| row_of.get(line.source()).zip(row_of.get(&*line.site)));
    let feeds: Vec<_> = feeds.filter(|(from, to)| from != to).collect();
    if !feeds.is_empty() {
        feeds.into_iter().for_each(|(&from, &to)| below[from].push(to));
        return crate::layers::layered(&below, screen);
    }

    // Depth first, so that the leaves of one branch lie together and its lanes do not cross.
    let mut roots: Vec<usize> = (0..sites.len()).collect();
    roots.order_by_key(|&row| (has_source[row], sites[row].role as u8));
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
    // A second supplier of a site takes no line of its own, but stands beside the first.
    let joiners: Vec<usize> = (0..sites.len())
        .filter(|&row| is_leaf[row] && column[row] == 0 && below[row].iter().any(|&child| column[child] > 0))
        .collect();
    joiners.iter().for_each(|&row| is_leaf[row] = false);
    let (mut span, mut leaves) = (vec![(f64::MAX, f64::MIN); sites.len()], 0.0);
    for &(row, _) in visited.iter().filter(|(row, _)| is_leaf[*row]) {
        span[row] = (leaves, leaves);
        leaves += 1.0;
    }
    for &(row, parent) in visited.iter().rev() {
        let middle = (span[row].0 + span[row].1) / 2.0;
        parent.inspect(|&parent| span[parent] = (span[parent].0.min(middle), span[parent].1.max(middle)));
    }

    let mut lines: Vec<f64> = span.iter().map(|(first, last)| (first + last) / 2.0).collect();
    for &row in &joiners {
        lines[row] = below[row].iter().map(|&child| lines[child]).sum::<f64>() / below[row].len() as f64;
    }
    let suppliers: Vec<usize> = (0..sites.len()).filter(|&row| column[row] == 0).collect();
    let height = f64::max(leaves, suppliers.len() as f64);
    set_apart(&mut lines, suppliers);

    let pitch = if height > 8.0 { 30.0 } else { 70.0 };
    let columns = column.iter().copied().max().unwrap_or(0).max(1) as f64;
    let stride = (pitch * height * 0.8 * screen.width / screen.height.max(1.0) / columns).max(150.0);
    (0..sites.len()).map(|row| Spot { x: column[row] as f64 * stride, y: lines[row] * pitch }).collect()
}

/// Puts at least one line between the given rows, keeping their order and their middle.
fn set_apart(lines: &mut [f64], mut rows: Vec<usize>) {
    rows.order_by(|&a, &b| lines[a].total_cmp(&lines[b]));
    let mut moved = 0.0;
    for pair in rows.windows(2) {
        let push = (lines[pair[0]] + 1.0 - lines[pair[1]]).max(0.0);
        lines[pair[1]] += push;
        moved += push;
    }
    rows.iter().for_each(|&row| lines[row] -= moved / rows.len() as f64);
}

#[cfg(test)]
mod tests {
    use super::*;
    use echelon_model::{Lane, Site, examples};

    const SCREEN: Size = Size { width: 100.0, height: 100.0 };

    #[test]
    fn echelons_are_columns_and_a_source_is_centred_on_its_sites() {
        let spots = schematic(&examples::find("five-sites").unwrap().scenario(), SCREEN);
        let grid: Vec<(f64, f64)> = spots.iter().map(|spot| (spot.x / 150.0, spot.y / 70.0)).collect();
        assert_eq!(grid, [(0.0, 0.75), (1.0, 0.75), (2.0, 0.0), (2.0, 1.5), (3.0, 1.0), (3.0, 2.0)]);
    }

    #[test]
    fn several_suppliers_of_one_site_stand_around_it() {
        let mut scenario = Scenario::new("", 0);
        for id in ["A", "B", "C"] {
            scenario.sites.push(Site::new(id, Role::Supplier));
            scenario.lanes.push(Lane::new(id, "Hub"));
        }
        scenario.sites.push(Site::new("Hub", Role::Warehouse));
        let lines: Vec<f64> = schematic(&scenario, SCREEN).iter().map(|spot| spot.y / 70.0).collect();
        assert_eq!(lines, [-1.0, 0.0, 1.0, 0.0]);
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
