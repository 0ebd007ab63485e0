//! How far the forecast of a whole month's sales has been off, by how many months ahead it was made.
//!
//! A simulated future has the errors of short forecasts. It does not know that a whole range may grow or fade over a
//! year, so its months would seem surer than they are.

use super::past::Past;
use crate::outlook::{Drift, Group, valuations};
use std::collections::BTreeMap;

const DAYS_IN_A_MONTH: f64 = 30.4;
/// Forecasts are looked at from so many month ends back, and from none with fewer months of sales before it.
const ORIGINS: usize = 24;
const LEAST_MONTHS_KNOWN: usize = 3;

pub fn measure(pasts: &[&Past], months: usize, is_in_units: bool) -> Drift {
    let (forecasts, period) = (&pasts[0].fitted.forecasts, pasts[0].fitted.timetable.period);
    let periods_in = |months: usize| (months as f64 * DAYS_IN_A_MONTH / f64::from(period.days())).round() as usize;
    // A forecast from under half of the history was far less sure than today's is.
    let is_comparable = |&back: &usize| periods_in(back + back.max(LEAST_MONTHS_KNOWN)) <= forecasts.periods();
    let known = (1..=ORIGINS).take_while(is_comparable).count();
    // Each is so many months back, and so many ahead of that. Far ahead, every other origin is enough.
    let pairs: Vec<(usize, usize)> = (1..=known)
        .flat_map(|back| (0..back.min(months)).map(move |ahead| (back, ahead)))
        .filter(|(back, ahead)| *ahead == 0 || back % 2 == known % 2)
        .collect();
    let mut sums: BTreeMap<Group, Vec<(f64, f64)>> = BTreeMap::new();
    for past in pasts {
        let valuations = valuations(&past.valid, is_in_units);
        for series in &past.series {
            let outcome = |&(back, ahead): &(usize, usize)| {
                let [origin, from, to] =
                    [back, back - ahead, back - ahead - 1].map(|back| forecasts.periods() - periods_in(back));
                let known = (from..to).filter(|&period| !series.history[period].is_nan());
                let sums = known.fold((0.0, 0.0), |sums, period| {
                    (sums.0 + forecasts.mean(series.fitted, origin, period - origin), sums.1 + series.history[period])
                });
                // The months ahead say nothing of items that are not yet in the range, either.
                if sums.0 > 0.0 { sums } else { (0.0, 0.0) }
            };
            let outcomes: Vec<(f64, f64)> = pairs.iter().map(outcome).collect();
            let shares = past.valid.demand()[series.demand].source.stock().into_iter().flat_map(|row| &valuations[row]);
            for (group, cost) in shares.flat_map(|share| share.groups().map(|group| (group, share.cost))) {
                let own = sums.entry(group).or_insert_with(|| vec![(0.0, 0.0); pairs.len()]);
                own.iter_mut()
                    .zip(&outcomes)
                    .for_each(|(sum, more)| *sum = (sum.0 + cost * more.0, sum.1 + cost * more.1));
            }
        }
    }
    let of_group = |(group, sums): (Group, Vec<(f64, f64)>)| {
        let errors = pairs.iter().zip(sums).filter(|(_, sums)| sums.0 > 0.0);
        (group, errors.map(|(pair, (forecast, sold))| (pair.1, sold / forecast - 1.0)).collect())
    };
    Drift::of_errors(sums.into_iter().map(of_group).collect(), months)
}
