//! Quantile functions. Drawing by inversion keeps luck aligned between variants of a scenario, and is
//! what Latin hypercube sampling needs; tables make it as quick as rejection.

use super::curve::Curve;
use echelon_model::Distribution;
use special::{Error, Gamma};
use std::collections::HashMap;
use std::f64::consts::SQRT_2;
use std::sync::Arc;

/// Maps a 32-bit fraction to a value of a distribution.
#[derive(Debug)]
pub struct Quantile(Form);

#[derive(Debug)]
enum Form {
    Constant(f64),
    Uniform { min: f64, width: f64 },
    Sorted(Vec<f64>),
    Continuous { shift: f64, scale: f64, shape: Arc<Shape>, rounded: bool },
    Counts(Counts),
}

/// Tables shared between distributions of one shape. The key is a gamma's shape, or `None` for the normal.
#[derive(Default)]
pub(crate) struct Shapes(HashMap<Option<u64>, Arc<Shape>>);

impl Quantile {
    /// `distribution` must have passed validation. A replay is taken as a sample of its values.
    pub fn new(distribution: &Distribution) -> Self {
        Self::sharing(distribution, &mut Shapes::default())
    }

    pub(crate) fn sharing(distribution: &Distribution, shapes: &mut Shapes) -> Self {
        let (mean, variance) = (distribution.mean(), distribution.variance());
        let mut continuous = |shift, scale, gamma_shape: Option<f64>, rounded| {
            let shape =
                shapes.0.entry(gamma_shape.map(f64::to_bits)).or_insert_with(|| Arc::new(Shape::new(gamma_shape)));
            Form::Continuous { shift, scale, shape: shape.clone(), rounded }
        };
        let is_count = matches!(distribution, Distribution::Poisson { .. } | Distribution::NegativeBinomial { .. });
        Self(match *distribution {
            Distribution::Sample(ref values) | Distribution::Replay(ref values) => {
                let mut values = values.clone();
                values.sort_by(f64::total_cmp);
                Form::Sorted(values)
            }
            _ if variance <= 1e-24 * mean * mean || mean < 1e-12 => Form::Constant(mean),
            Distribution::Normal { mean, sd } => continuous(mean, sd, None, false),
            Distribution::Uniform { min, max } => Form::Uniform { min, width: max - min },
            _ if is_count && 14.0 * variance.sqrt() + 30.0 * variance / mean < Counts::LONGEST => {
                Form::Counts(Counts::new(mean, variance))
            }
            // Counts too widely spread to list are indistinguishable from a rounded gamma.
            _ => continuous(0.0, variance / mean, Some(mean * mean / variance), is_count),
        })
    }

    pub fn at(&self, fraction: u32) -> f64 {
        let mut drawn = 0.0;
        self.at_each([((), fraction)].into_iter(), |(), value| drawn = value);
        drawn
    }

    /// Hands `put` each place with the value for its fraction, choosing the form only once.
    #[inline(always)]
    pub(crate) fn at_each<P>(&self, fractions: impl Iterator<Item = (P, u32)>, mut put: impl FnMut(P, f64)) {
        macro_rules! each {
            ($value:expr) => {
                for (place, fraction) in fractions {
                    put(place, $value(fraction));
                }
            };
        }
        match &self.0 {
            Form::Constant(value) => each!(|_| *value),
            Form::Uniform { min, width } => each!(|fraction| min + width * probability(fraction)),
            Form::Sorted(values) => each!(|fraction| values[scaled(fraction, values.len())]),
            Form::Continuous { shift, scale, shape, rounded } => each!(|fraction| {
                let value = shift + scale * shape.at(fraction);
                let value = if value > 0.0 { value } else { 0.0 };
                if *rounded { value.round() } else { value }
            }),
            Form::Counts(counts) => each!(|fraction| counts.at(fraction)),
        }
    }

    pub(crate) fn highest(&self) -> f64 {
        self.at(u32::MAX)
    }
}

#[inline]
fn probability(fraction: u32) -> f64 {
    (f64::from(fraction) + 0.5) / (1_u64 << 32) as f64
}

#[inline]
fn scaled(fraction: u32, count: usize) -> usize {
    ((u64::from(fraction) * count as u64) >> 32) as usize
}

/// The standard normal's quantile function.
pub fn normal_quantile(probability: f64) -> f64 {
    SQRT_2 * (2.0 * probability - 1.0).inv_error()
}

/// The standard normal, or a gamma of scale 1.
#[derive(Debug)]
struct Shape {
    /// By probability, for all but the tails, where no polynomial fits.
    bulk: Curve,
    /// A gamma's logarithm by normal score, which is smooth in the tails too.
    log_gamma: Option<Curve>,
}

impl Shape {
    /// The top byte of a fraction picks one of 256 cells; this many at each end are tail.
    const TAIL_CELLS: u32 = 5;
    const BULK_CELLS: u32 = 256 - 2 * Self::TAIL_CELLS;

    fn new(gamma_shape: Option<f64>) -> Self {
        // A 32-bit fraction reaches a normal score of 6.4.
        let log_gamma = gamma_shape.map(|shape| Curve::new(-6.5, 6.5, 208, |score| log_gamma_quantile(shape, score)));
        let tail = f64::from(Self::TAIL_CELLS) / 256.0;
        let bulk = Curve::new(tail, 1.0 - tail, Self::BULK_CELLS as usize, |p| Self::by_score(&log_gamma, p));
        Self { bulk, log_gamma }
    }

    #[inline]
    fn at(&self, fraction: u32) -> f64 {
        match (fraction >> 24).wrapping_sub(Self::TAIL_CELLS) {
            cell @ ..Self::BULK_CELLS => self.bulk.within(cell as usize, probability(fraction << 8)),
            _ => Self::by_score(&self.log_gamma, probability(fraction)),
        }
    }

    #[inline(never)]
    fn by_score(log_gamma: &Option<Curve>, probability: f64) -> f64 {
        let score = normal_quantile(probability);
        log_gamma.as_ref().map_or(score, |curve| libm::exp(curve.at(score)))
    }
}

/// The logarithm of the gamma quantile that has the given normal score.
fn log_gamma_quantile(shape: f64, score: f64) -> f64 {
    if shape > 1000.0 {
        // Wilson and Hilferty: the cube root is normal to within 1e-5 here.
        return libm::log(shape) + 3.0 * libm::log1p(score / (3.0 * shape.sqrt()) - 1.0 / (9.0 * shape));
    }
    let wanted = 0.5 * libm::erfc(-score / SQRT_2);
    // Near 0 the distribution function is x^shape / Γ(shape + 1), and it is never above that.
    let mut low = (libm::log(wanted) + libm::lgamma(shape + 1.0)) / shape;
    if low < -25.0 {
        return low;
    }
    let mut high = libm::log(shape + 10.0 * shape.sqrt() + 40.0);
    for _ in 0..34 {
        let middle = (low + high) / 2.0;
        *(if libm::exp(middle).inc_gamma(shape) < wanted { &mut low } else { &mut high }) = middle;
    }
    (low + high) / 2.0
}

/// A Poisson or negative binomial distribution, listed.
#[derive(Debug)]
struct Counts {
    first: f64,
    /// The highest fraction that gives each count.
    upto: Vec<u32>,
    /// Where to start looking, by fraction.
    guide: Vec<u32>,
}

impl Counts {
    const LONGEST: f64 = 100_000.0;

    fn new(mean: f64, variance: f64) -> Self {
        // P(k + 1) / P(k); with the variance equal to the mean it is the Poisson's.
        let excess = (1.0 - mean / variance).max(0.0);
        let ratio = |k: f64| (mean * (1.0 - excess) + excess * k) / (k + 1.0);
        let negligible = 1e-14;
        let downwards = std::iter::successors(Some((mean.floor(), 1.0)), |&(k, weight): &(f64, f64)| {
            (k > 0.0 && weight > negligible).then(|| (k - 1.0, weight / ratio(k - 1.0)))
        });
        let (first, weight) = downwards.last().expect("starts with one item");
        let upwards = std::iter::successors(Some((first, weight)), |&(k, weight)| {
            (k < mean || weight > negligible).then(|| (k + 1.0, weight * ratio(k)))
        });
        let weights: Vec<f64> = upwards.map(|(_, weight)| weight).collect();
        let scale = (1_u64 << 32) as f64 / weights.iter().sum::<f64>();
        let mut below = 0.0;
        let mut upto: Vec<u32> = (weights.iter())
            .map(|weight| {
                below += weight;
                (below * scale - 0.5) as u32
            })
            .collect();
        *upto.last_mut().expect("starts with one item") = u32::MAX;
        let cells = upto.len().max(512) as u64;
        let guide = (0..cells).map(|cell| upto.partition_point(|&top| u64::from(top) < (cell << 32) / cells) as u32);
        Self { first, guide: guide.collect(), upto }
    }

    #[inline]
    fn at(&self, fraction: u32) -> f64 {
        let mut index = self.guide[scaled(fraction, self.guide.len())];
        while self.upto[index as usize] < fraction {
            index += 1;
        }
        self.first + f64::from(index)
    }
}
