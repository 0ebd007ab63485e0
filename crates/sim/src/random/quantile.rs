//! Quantile functions. Drawing by inversion keeps luck aligned between variants of a scenario, and is
//! what Latin hypercube sampling needs; tables make it as quick as rejection.

use super::shape::Shape;
use crate::simd::SimdVector;
use echelon_model::Distribution;
use std::cell::RefCell;
use std::collections::HashMap;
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
            let shape = shapes.0.entry(gamma_shape.map(f64::to_bits)).or_insert_with(|| recent_shape(gamma_shape));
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
        self.at_each(&[fraction], std::slice::from_mut(&mut drawn));
        drawn
    }

    /// The value for each fraction, choosing the form only once.
    #[inline(always)]
    pub(crate) fn at_each(&self, fractions: &[u32], values: &mut [f64]) {
        macro_rules! each {
            ($value:expr) => {
                for (value, &fraction) in values.iter_mut().zip(fractions) {
                    *value = $value(fraction);
                }
            };
        }
        match &self.0 {
            Form::Constant(value) => each!(|_| *value),
            Form::Uniform { min, width } => each!(|fraction| min + width * probability(fraction)),
            Form::Sorted(values) => each!(|fraction| values[scaled(fraction, values.len())]),
            Form::Continuous { shift, scale, shape, rounded: false } => {
                each!(|fraction| (shift + scale * shape.at(fraction)).greater(0.0))
            }
            Form::Continuous { shift, scale, shape, .. } => {
                each!(|fraction| (shift + scale * shape.at(fraction)).greater(0.0).round())
            }
            Form::Counts(counts) => each!(|fraction| counts.at(fraction)),
        }
    }
}

/// A table takes longer to make than a small network does to run, and a sweep or a plan compiles hundreds.
fn recent_shape(gamma_shape: Option<f64>) -> Arc<Shape> {
    thread_local!(static RECENT: RefCell<Shapes> = RefCell::default());
    RECENT.with_borrow_mut(|Shapes(recent)| {
        if recent.len() >= 2048 {
            recent.clear();
        }
        recent.entry(gamma_shape.map(f64::to_bits)).or_insert_with(|| Arc::new(Shape::new(gamma_shape))).clone()
    })
}

#[inline]
fn probability(fraction: u32) -> f64 {
    (f64::from(fraction) + 0.5) / (1_u64 << 32) as f64
}

#[inline]
fn scaled(fraction: u32, count: usize) -> usize {
    ((u64::from(fraction) * count as u64) >> 32) as usize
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
