//! A layout for networks that converge, as assembly makes them: columns by the steps left to the end, each sorted
//! by where its sites' neighbours stand (Sugiyama's barycentres).

use crate::{Size, Spot};
use echelon_model::OrderBy;

const SWEEPS: usize = 6;

/// `below` has, for each site, those that it supplies. Sites on a cycle stand in the first column.
pub fn layered(below: &[Vec<usize>], screen: Size) -> Vec<Spot> {
    let mut above = vec![Vec::new(); below.len()];
    below.iter().enumerate().for_each(|(from, all)| all.iter().for_each(|&to| above[to].push(from)));
    let (mut waiting, mut steps): (Vec<usize>, _) = (below.iter().map(Vec::len).collect(), vec![0; below.len()]);
    let mut ready: Vec<usize> = (0..below.len()).filter(|&site| waiting[site] == 0).collect();
    while let Some(site) = ready.pop() {
        for &source in &above[site] {
            (steps[source], waiting[source]) = (steps[source].max(steps[site] + 1), waiting[source] - 1);
            ready.extend((waiting[source] == 0).then_some(source));
        }
    }
    let last = steps.iter().copied().max().unwrap_or(0);
    let mut columns = vec![Vec::new(); last + 1];
    (0..below.len()).for_each(|site| columns[if waiting[site] > 0 { 0 } else { last - steps[site] }].push(site));

    // From 0 at the top of a column to 1 at its foot.
    let mut heights: Vec<f64> = (0..below.len()).map(|site| site as f64 / below.len() as f64).collect();
    for sweep in 0..SWEEPS {
        let neighbours = if sweep % 2 == 0 { &above[..] } else { below };
        for place in (0..=last).map(|place| if sweep % 2 == 0 { place } else { last - place }) {
            let middle = |site: usize| {
                neighbours[site].iter().fold(heights[site] / 100.0, |sum, &other| sum + heights[other])
                    / (neighbours[site].len() as f64 + 0.01)
            };
            let mut sorted: Vec<(f64, usize)> = columns[place].iter().map(|&site| (middle(site), site)).collect();
            sorted.order_by(|a, b| a.0.total_cmp(&b.0));
            sorted
                .iter()
                .enumerate()
                .for_each(|(line, &(_, site))| heights[site] = (line as f64 + 0.5) / sorted.len() as f64);
        }
    }
    let tallest = columns.iter().map(Vec::len).max().unwrap_or(0) as f64;
    let height = tallest * if tallest > 8.0 { 30.0 } else { 70.0 };
    let stride = (height * 0.8 * screen.width / screen.height.max(1.0) / last.max(1) as f64).max(150.0);
    let mut spots = vec![Spot::default(); below.len()];
    for (place, column) in columns.iter().enumerate() {
        column.iter().for_each(|&site| spots[site] = Spot { x: place as f64 * stride, y: heights[site] * height });
    }
    spots
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_stand_just_before_their_use_and_arcs_do_not_cross() {
        let spots = layered(
            &[vec![4], vec![3], vec![3, 5], vec![5], vec![6], vec![], vec![]],
            Size { width: 1.0, height: 1.0 },
        );
        assert_eq!(spots.iter().map(|spot| spot.x / 150.0).collect::<Vec<_>>(), [0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0]);
        assert!(
            (spots[0].y < spots[1].y) == (spots[4].y < spots[3].y)
                && (spots[4].y < spots[3].y) == (spots[6].y < spots[5].y)
        );
    }
}
