//! The range of each figure: its spread over the futures, widened by how far forecasts have drifted in the past.

use super::Group;
use std::collections::BTreeMap;

/// Eight in ten values of a normal distribution are within so many standard deviations of its mean.
const EIGHT_IN_TEN: f64 = 1.2816;
/// A month ahead is judged together with so many on either side, and by no fewer errors than this.
const NEIGHBOURS: usize = 1;
const FEWEST_ERRORS: usize = 4;
/// Where the history is too short to tell: a tenth off in the first month, growing as the root of the months.
const USUAL_ERROR: f64 = 0.1;
/// A month that sold many times its forecast counts as if it had sold double.
const LARGEST_ERROR: f64 = 1.0;

/// By group and by month ahead, the usual error of its sales, as a share of their forecast.
pub struct Drift(BTreeMap<Group, Vec<f64>>);

impl Drift {
    /// Each error comes with its months ahead. A later month is never taken to be surer than an earlier one.
    pub fn of_errors(errors: BTreeMap<Group, Vec<(usize, f64)>>, months: usize) -> Self {
        let of_group = |(group, errors): (Group, Vec<(usize, f64)>)| {
            let mut sizes: Vec<f64> = Vec::new();
            for month in 0..months {
                let near = errors.iter().filter(|error| error.0.abs_diff(month) <= NEIGHBOURS);
                let squares: Vec<f64> = near.map(|error| error.1.min(LARGEST_ERROR).powi(2)).collect();
                let measured = (squares.len() >= FEWEST_ERRORS)
                    .then(|| (squares.iter().sum::<f64>() / squares.len() as f64).sqrt());
                let grown = sizes.last().map_or(USUAL_ERROR, |last| last * ((month + 1) as f64 / month as f64).sqrt());
                sizes.push(measured.unwrap_or(grown).max(sizes.last().copied().unwrap_or(0.0)));
            }
            (group, sizes)
        };
        Self(errors.into_iter().map(of_group).collect())
    }

    /// The part of that error which the futures lack, given by what share their own sales vary.
    pub(super) fn beyond(&self, group: &Group, month: usize, simulated: f64) -> f64 {
        let measured = self.0.get(group).or(self.0.get(&Group::All)).map_or(0.0, |sizes| sizes[month]);
        (measured * measured - simulated * simulated).max(0.0).sqrt()
    }
}

/// The mean and the standard deviation.
pub(super) fn moments(values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let count = values.clone().count() as f64;
    let mean = values.clone().sum::<f64>() / count;
    (mean, (values.map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0).max(1.0)).sqrt())
}

/// `drift` is a further standard deviation, which owes nothing to the first.
pub(super) fn eight_in_ten((mean, deviation): (f64, f64), drift: f64) -> [f64; 2] {
    let reach = EIGHT_IN_TEN * (deviation * deviation + drift * drift).sqrt();
    [(mean - reach).max(0.0), mean + reach]
}
