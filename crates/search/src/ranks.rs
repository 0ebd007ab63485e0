//! Statistics that rest on order alone, for results that are far from normal.

use special::Gamma;
use std::cmp::Ordering;

/// Up to so many values in two groups, chi-squared gives p-values that are too small.
const MOST_EXACT: usize = 40;

/// The least value, the quartiles and the greatest.
pub fn five_numbers(values: impl IntoIterator<Item = f64>) -> Option<[f64; 5]> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    let last = values.len().checked_sub(1)?;
    Some([0.0, 0.25, 0.5, 0.75, 1.0].map(|share| {
        let place = share * last as f64;
        let (low, high) = (values[place.floor() as usize], values[place.ceil() as usize]);
        low + (high - low) * place.fract()
    }))
}

/// From 1. Ties share the mean of their places.
pub fn ranks<T>(items: &[T], order: impl Fn(&T, &T) -> Ordering) -> Vec<f64> {
    let mut sorted: Vec<usize> = (0..items.len()).collect();
    sorted.sort_by(|&a, &b| order(&items[a], &items[b]));
    let (mut ranks, mut before) = (vec![0.0; items.len()], 0);
    for tied in sorted.chunk_by(|&a, &b| order(&items[a], &items[b]).is_eq()) {
        tied.iter().for_each(|&item| ranks[item] = before as f64 + (tied.len() + 1) as f64 / 2.0);
        before += tied.len();
    }
    ranks
}

/// The p-value of the Kruskal-Wallis test, corrected for ties, that no group tends to lower values than
/// another. For two groups it is the Mann-Whitney test, which is exact for small ones.
pub fn kruskal_wallis(groups: &[&[f64]]) -> f64 {
    let ranks = ranks(&groups.concat(), f64::total_cmp);
    let middle = (ranks.len() + 1) as f64 / 2.0;
    let (mut rest, mut between) = (ranks.iter(), 0.0);
    for group in groups {
        let excess: f64 = rest.by_ref().take(group.len()).map(|rank| rank - middle).sum();
        between += excess * excess / group.len().max(1) as f64;
    }
    if between == 0.0 {
        return 1.0;
    }
    if groups.len() == 2 && ranks.len() <= MOST_EXACT {
        return share_as_extreme(&ranks, groups[0].len());
    }
    let total: f64 = ranks.iter().map(|rank| (rank - middle) * (rank - middle)).sum();
    let statistic = (ranks.len() - 1) as f64 * between / total;
    (1.0 - (statistic / 2.0).inc_gamma((groups.len() - 1) as f64 / 2.0)).max(0.0)
}

/// Of all ways to choose so many ranks, the share whose sum is as far from the mean as that of the first ones.
fn share_as_extreme(ranks: &[f64], chosen: usize) -> f64 {
    // Ties make halves.
    let doubled: Vec<usize> = ranks.iter().map(|rank| (2.0 * rank) as usize).collect();
    let (mean, most) = (chosen * (ranks.len() + 1), doubled.iter().sum::<usize>());
    let mut ways = vec![vec![0.0; most + 1]; chosen + 1];
    ways[0][0] = 1.0;
    for &rank in &doubled {
        for count in (1..=chosen).rev() {
            (rank..=most).for_each(|sum| ways[count][sum] += ways[count - 1][sum - rank]);
        }
    }
    let distance = doubled[..chosen].iter().sum::<usize>().abs_diff(mean);
    let as_far = ways[chosen].iter().enumerate().filter(|(sum, _)| sum.abs_diff(mean) >= distance);
    as_far.map(|(_, ways)| ways).sum::<f64>() / ways[chosen].iter().sum::<f64>()
}

/// Holm's correction for making several tests.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut highest) = (p_values.to_vec(), 0.0_f64);
    for (place, &test) in order.iter().enumerate() {
        highest = highest.max(p_values[test] * (order.len() - place) as f64).min(1.0);
        adjusted[test] = highest;
    }
    adjusted
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agree_with_values_worked_by_hand() {
        assert_eq!(five_numbers([4.0, 1.0, 2.0, 3.0]), Some([1.0, 1.75, 2.5, 3.25, 4.0]));
        assert_eq!(ranks(&[7.0, 1.0, 7.0, 9.0], f64::total_cmp), [2.5, 1.0, 2.5, 4.0]);
        // H is 7.2 on two degrees of freedom, whose tail is exp(-H / 2).
        let apart = kruskal_wallis(&[&[1.0, 2.0, 3.0], &[4.0, 5.0, 6.0], &[7.0, 8.0, 9.0]]);
        assert!((apart - (-3.6_f64).exp()).abs() < 1e-7, "{apart}");
        assert_eq!(kruskal_wallis(&[&[1.0, 1.0], &[1.0, 1.0]]), 1.0);
        // Two of the twenty ways to choose three are so far apart, with ties or without.
        assert_eq!(kruskal_wallis(&[&[1.0, 2.0, 3.0], &[4.0, 5.0, 6.0]]), 0.1);
        assert_eq!(kruskal_wallis(&[&[1.0, 1.0, 1.0], &[4.0, 5.0, 6.0]]), 0.1);
        assert_eq!(kruskal_wallis(&[&[1.0, 2.0, 4.0], &[3.0, 5.0, 6.0]]), 0.2);
        assert_eq!(holm(&[0.25, 0.0625, 0.1875]), [0.375, 0.1875, 0.375]);
    }
}
