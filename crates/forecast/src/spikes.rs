//! One-off spikes, cut down to what the series had shown before, so that they do not drag its level.

use crate::{Frequency, decay};

/// A sale is judged by the spread of the earlier ones once there are so many. Until then it is judged by their median.
const FIRST_SALES: usize = 6;
/// The fewest that have a median which one spike cannot be. The sales before are judged when the last of them is known.
const FEWEST_SALES: usize = 3;
/// A spike is this many standard deviations above the usual sale, and this many times as large.
const DEVIATIONS: f64 = 4.0;
const TIMES_USUAL: f64 = 3.0;
/// The first sales are too few for a standard deviation.
const TIMES_MEDIAN: f64 = 8.0;
/// In sales, not periods, so that a slow mover remembers its lumps.
const HALF_LIFE: f64 = 20.0;

pub struct Cleaned {
    /// Each as it was judged in its own period.
    pub values: Vec<f64>,
    /// The period in which the first sales were judged, and by how much each that was a spike is too high.
    pub revision: (usize, Vec<(usize, f64)>),
}

/// The periods whose sales are taken for one-offs.
pub fn spikes(frequency: Frequency, sales: &[f64]) -> Vec<usize> {
    let Cleaned { values, revision } = clean(frequency, sales);
    let later = (0..sales.len()).filter(|&period| values[period] < sales[period]);
    revision.1.into_iter().map(|spike| spike.0).chain(later).collect()
}

pub fn clean(frequency: Frequency, sales: &[f64]) -> Cleaned {
    let first: Vec<usize> = (0..sales.len()).filter(|&period| sales[period] > 0.0).take(FIRST_SALES).collect();
    let mut cleaned = Cleaned { values: sales.to_vec(), revision: (usize::MAX, Vec::new()) };
    let most_of_first = |count: usize| {
        let mut sizes: Vec<f64> = first[..count].iter().map(|&period| sales[period]).collect();
        sizes.sort_by(f64::total_cmp);
        TIMES_MEDIAN * sizes[count / 2]
    };
    for (index, &period) in first.iter().enumerate().skip(FEWEST_SALES - 1) {
        let most = most_of_first(index + 1);
        cleaned.values[period] = sales[period].min(most);
        if index + 1 == FEWEST_SALES {
            let excesses = first[..index].iter().map(|&then| (then, sales[then] - most));
            cleaned.revision = (period, excesses.filter(|excess| excess.1 > 0.0).collect());
        }
    }
    let Some(&judged) = first.get(FIRST_SALES - 1) else { return cleaned };
    let most = most_of_first(FIRST_SALES);

    let (keep, year) = (decay(HALF_LIFE), frequency.years(1.0));
    let add = |[count, sum, squares]: [f64; 3], size: f64| {
        [keep * count + 1.0, keep * sum + size, keep * squares + size * size]
    };
    let mut sums = first.iter().fold([0.0; 3], |sums, &period| add(sums, sales[period].min(most)));
    for period in (judged + 1..sales.len()).filter(|&period| sales[period] > 0.0) {
        let usual = sums[1] / sums[0];
        let spread = (sums[2] / sums[0] - usual * usual).max(0.0).sqrt();
        // What came at this time last year too is a season.
        let last_year = period
            .checked_sub(year)
            .map_or(0.0, |then| sales[then.saturating_sub(1)..=then + 1].iter().copied().fold(0.0, f64::max));
        let most = (usual + DEVIATIONS * spread).max(TIMES_USUAL * usual).max(1.5 * last_year);
        cleaned.values[period] = sales[period].min(most);
        sums = add(sums, cleaned.values[period]);
    }
    cleaned
}
