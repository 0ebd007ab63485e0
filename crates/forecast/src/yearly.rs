//! The yearly season: that of all series together, that of each category, and each series' own.
//!
//! A period's factor compares the same weeks of earlier years with the year around each. So it rests on values from
//! at least four months before it, and on the first year.

use crate::{Context, Frequency};

/// Each year further back counts by this much less.
const OLDER: f64 = 0.75;
/// A factor is drawn towards its prior as if by so many single sales.
const PRIOR_SALES: f64 = 8.0;
/// How far, as a variance, the factor of all series together is expected to lie from 1.
const SEASON_VARIANCE: f64 = 0.02;
/// And that of one category from that of all.
const CATEGORY_VARIANCE: f64 = 0.1;
/// A year with fewer of its periods known gives no fair mean to compare with.
const LEAST_KNOWN: f64 = 0.7;
/// An off-season keeps a trace of the level, or one stray sale in it would stand for thousands.
const LEAST_FACTOR: f64 = 0.02;

/// By period, through the history and a third of a year beyond. The first year has its own shape, in hindsight.
pub struct Seasons {
    /// By category.
    pooled: Vec<Vec<f32>>,
    /// The rest is by series.
    categories: Vec<usize>,
    pub own: Vec<Vec<f32>>,
}

impl Seasons {
    pub fn pooled(&self, series: usize) -> &[f32] {
        &self.pooled[self.categories[series]]
    }
}

/// The sums of some series.
#[derive(Clone)]
struct Pool {
    first_year: Pairs,
    all: Pairs,
    noise: f64,
}

impl Pool {
    fn factors(&self, frequency: Frequency, width: f64, variance: f64, prior: impl Fn(usize) -> f64) -> Vec<f32> {
        // Rare lumps add up to what looks like a season, so the pool needs more of them to be believed.
        let doubt = self.noise / self.first_year.iter().map(|pair| pair.1).sum::<f64>().max(1e-9) / variance;
        factors(frequency, (&self.first_year, &self.all), width, prior, PRIOR_SALES.max(doubt))
    }
}

/// How far past an origin its factors are known. Later periods repeat those of a year before.
pub fn reach(frequency: Frequency) -> usize {
    frequency.years(1.0 / 3.0)
}

/// What was sold in a period, and the mean of the year around it. Both are 0 where either is unknown.
type Pairs = Vec<(f64, f64)>;

/// `None` until there is a year of history.
pub fn seasons(frequency: Frequency, sales: &[&[f64]], cleaned: &[&[f64]], context: &Context) -> Option<Seasons> {
    let (periods, year) = (sales.first()?.len(), frequency.years(1.0));
    if periods < year {
        return None;
    }
    // Half the width of a triangle of weights. Multiples of seven days weigh all weekdays alike.
    let (pooled_width, own_width) = [(7.0, 21.0), (1.25, 3.0), (1.0, 1.0)][frequency as usize];
    let categories: Vec<usize> = (0..sales.len()).map(|series| context.category(series)).collect();
    let mut of_all = Pool { first_year: vec![(0.0, 0.0); year], all: vec![(0.0, 0.0); periods], noise: 0.0 };
    let mut by_category = vec![of_all.clone(); categories.iter().max().map_or(1, |most| most + 1)];
    let pairs_of = |series: usize| pairs(sales[series], cleaned[series], year);
    for series in 0..sales.len() {
        let (all, first_year) = (pairs_of(series), pairs(&sales[series][..year], &cleaned[series][..year], year));
        let category = (by_category.len() > 1).then(|| &mut by_category[categories[series]]);
        for sums in [&mut of_all].into_iter().chain(category) {
            pool(&mut sums.all, &all);
            pool(&mut sums.first_year, &first_year);
            sums.noise += pooled_noise(&first_year);
        }
    }
    let of_all = of_all.factors(frequency, pooled_width, SEASON_VARIANCE, |_| 1.0);
    let of_category =
        |sums: &Pool| sums.factors(frequency, pooled_width, CATEGORY_VARIANCE, |period| of_all[period].into());
    let pooled: Vec<Vec<f32>> =
        if by_category.len() > 1 { by_category.iter().map(of_category).collect() } else { vec![of_all] };
    let own = (0..sales.len()).map(|series| {
        let first_year = pairs(&sales[series][..year], &cleaned[series][..year], year);
        // Sales in tonnes may never reach one unit.
        let unit = sales[series][..year].iter().copied().filter(|&units| units > 0.0).fold(1.0, f64::min);
        let prior = |period: usize| f64::from(pooled[categories[series]][period]);
        factors(frequency, (&first_year, &pairs_of(series)), own_width, prior, PRIOR_SALES * unit)
    });
    Some(Seasons { own: own.collect(), pooled, categories })
}

/// A large series says more than a small one, but not in proportion, or the largest would be the pool.
fn pool(all: &mut [(f64, f64)], pairs: &[(f64, f64)]) {
    for (sum, &(sold, mean)) in all.iter_mut().zip(pairs) {
        let weight = 1.0 / (1.0 + mean).sqrt();
        *sum = (sum.0 + weight * sold, sum.1 + weight * mean);
    }
}

/// The variance that a series brings to the pool. It comes from the steps between its periods, which a season hardly
/// adds to.
fn pooled_noise(pairs: &[(f64, f64)]) -> f64 {
    let steps = pairs.windows(2).filter(|two| two[0].1 > 0.0 && two[1].1 > 0.0);
    steps.map(|two| (two[1].0 - two[0].0) * (two[1].0 - two[0].0) / 2.0 / (1.0 + two[1].1)).sum()
}

fn pairs(sales: &[f64], cleaned: &[f64], year: usize) -> Pairs {
    let first_sale = sales.iter().position(|&units| units > 0.0).unwrap_or(sales.len());
    let is_known = |period: usize| period >= first_sale && !sales[period].is_nan();
    let mut running = vec![(0.0, 0.0)];
    for period in 0..sales.len() {
        let (sum, count) = running[period];
        running.push(if is_known(period) { (sum + cleaned[period], count + 1.0) } else { (sum, count) });
    }
    let pair = |period: usize| {
        let start = period.saturating_sub(year / 2).min(sales.len() - year);
        let ((sum_before, count_before), (sum, count)) = (running[start], running[start + year]);
        let is_fair = is_known(period) && count - count_before >= LEAST_KNOWN * year as f64;
        if is_fair { (cleaned[period], (sum - sum_before) / (count - count_before)) } else { (0.0, 0.0) }
    };
    (0..sales.len()).map(pair).collect()
}

fn factors(
    frequency: Frequency,
    (first_year, all): (&Pairs, &Pairs),
    width: f64,
    prior: impl Fn(usize) -> f64,
    prior_weight: f64,
) -> Vec<f32> {
    let smoothed = |pairs: &[(f64, f64)]| -> Pairs {
        let around = |centre: usize| {
            let near = centre.saturating_sub(width as usize)..pairs.len().min(centre + width as usize + 1);
            near.fold((0.0, 0.0), |(sold, mean), period| {
                let weight = (1.0 - period.abs_diff(centre) as f64 / width).max(0.0);
                (sold + weight * pairs[period].0, mean + weight * pairs[period].1)
            })
        };
        (0..pairs.len()).map(around).collect()
    };
    let (first_year, all) = (smoothed(first_year), smoothed(all));
    let factor = |period: usize| {
        let earlier = (1..).map_while(|years| period.checked_sub(frequency.years(f64::from(years))));
        let weights = std::iter::successors(Some(1.0), |weight| Some(weight * OLDER));
        let (sold, mean) = first_year.get(period).copied().unwrap_or_else(|| {
            earlier.zip(weights).fold((0.0, 0.0), |(sold, mean), (then, weight)| {
                (sold + weight * all[then].0, mean + weight * all[then].1)
            })
        });
        ((sold + prior_weight * prior(period)) / (mean + prior_weight)).max(LEAST_FACTOR) as f32
    };
    (0..all.len() + reach(frequency)).map(factor).collect()
}
