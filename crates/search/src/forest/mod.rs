//! Regression forests (Breiman 2001): bootstrap samples, splits that minimize squared error, and trees
//! grown until their leaves are pure.

mod grow;

use crate::Generator;
use rand::{RngExt, SeedableRng};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A feature's number shares a node's four bytes with its child's.
pub const MAX_FEATURES: usize = 256;
/// Rows descend a tree this many at a time, so that their memory loads overlap.
const ABREAST: usize = 8;

/// Rows of features, one after the other.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Features {
    width: usize,
    values: Vec<f32>,
}

impl Features {
    /// Rows must be equally wide, with from 1 to [`MAX_FEATURES`] finite values.
    pub fn new(rows: impl IntoIterator<Item = impl IntoIterator<Item = f64>>) -> Self {
        let (mut count, mut values) = (0, Vec::new());
        for row in rows {
            values.extend(row.into_iter().map(|value| value as f32));
            count += 1;
        }
        Self { width: (values.len() / usize::max(count, 1)).max(1), values }
    }

    pub fn rows(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn pick(&self, rows: &[usize]) -> Self {
        Self {
            width: self.width,
            values: rows.iter().flat_map(|row| &self.values[row * self.width..][..self.width]).copied().collect(),
        }
    }
}

/// How a tree chooses its thresholds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Splits {
    /// The best threshold of the best feature.
    Best,
    /// The best of one random threshold for each feature (Geurts, Ernst and Wehenkel's extra trees).
    Random,
}

/// The children of a node are side by side. A leaf leads to itself, so descending needs no branch.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Node {
    threshold: f32,
    /// The left child, times 256, plus the feature.
    link: u32,
}

/// A regression tree of a [`Forest`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tree {
    seed: u64,
    nodes: Vec<Node>,
    /// By node; only the leaves' are read.
    values: Vec<f64>,
}

/// The mean of the trees, and their standard deviation about it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Prediction {
    pub mean: f64,
    pub spread: f64,
}

/// A random forest for regression.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Forest {
    trees: Vec<Tree>,
}

impl Forest {
    /// A tree depends only on the data, the seed and its number, so ranges can be grown apart and joined.
    /// There must be at least one row, and a target for each.
    pub fn grow(features: &Features, targets: &[f64], splits: Splits, seed: u64, trees: Range<u32>) -> Self {
        let mut nursery = grow::Nursery::new(features, targets, splits);
        Self {
            trees: trees
                .map(|tree| nursery.grow(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(tree.into())))
                .collect(),
        }
    }

    pub fn join(&mut self, other: Forest) {
        self.trees.extend(other.trees);
    }

    pub fn predict(&self, features: &Features) -> Vec<Prediction> {
        let mut votes = Votes::new(self, features.rows());
        self.trees.iter().for_each(|tree| tree.descend(features, |row, value| votes.add(row, value)));
        votes.predictions().map(Option::unwrap_or_default).collect()
    }

    /// Predicts each training row by the trees whose samples left it out; `None` if there were none.
    /// The rows may have been altered, as long as they are as many and in the same order.
    pub fn out_of_bag(&self, features: &Features) -> Vec<Option<Prediction>> {
        let mut votes = Votes::new(self, features.rows());
        for tree in &self.trees {
            let counts = bootstrap(&mut Generator::seed_from_u64(tree.seed), features.rows());
            let unseen: Vec<usize> = (0..counts.len()).filter(|&row| counts[row] == 0).collect();
            tree.descend(&features.pick(&unseen), |index, value| votes.add(unseen[index], value));
        }
        votes.predictions().collect()
    }
}

/// How often each row is drawn.
fn bootstrap(rng: &mut Generator, rows: usize) -> Vec<u32> {
    let mut counts = vec![0; rows];
    (0..rows).for_each(|_| counts[rng.random_range(0..rows as u32) as usize] += 1);
    counts
}

impl Tree {
    #[inline]
    fn descend(&self, features: &Features, mut reach: impl FnMut(usize, f64)) {
        let (rows, nodes) = (features.rows(), &self.nodes[..]);
        for first in (0..rows).step_by(ABREAST) {
            let starts: [usize; ABREAST] = std::array::from_fn(|lane| (first + lane).min(rows - 1) * features.width);
            let mut at = [0_u32; ABREAST];
            loop {
                let mut moved = 0;
                for (at, start) in at.iter_mut().zip(starts) {
                    let Node { threshold, link } = nodes[*at as usize];
                    let next = (link >> 8) + u32::from(features.values[start + (link & 0xff) as usize] > threshold);
                    moved |= std::mem::replace(at, next) ^ next;
                }
                if moved == 0 {
                    break;
                }
            }
            (first..rows).zip(at).for_each(|(row, leaf)| reach(row, self.values[leaf as usize]));
        }
    }
}

/// By row: a count, a sum and a sum of squares, about a typical value so that large costs keep their spread.
struct Votes {
    origin: f64,
    sums: Vec<[f64; 3]>,
}

impl Votes {
    fn new(forest: &Forest, rows: usize) -> Self {
        Self { origin: forest.trees.first().map_or(0.0, |tree| tree.values[0]), sums: vec![[0.0; 3]; rows] }
    }

    #[inline]
    fn add(&mut self, row: usize, value: f64) {
        let ([count, sum, squares], value) = (&mut self.sums[row], value - self.origin);
        (*count, *sum, *squares) = (*count + 1.0, *sum + value, *squares + value * value);
    }

    fn predictions(&self) -> impl Iterator<Item = Option<Prediction>> {
        self.sums.iter().map(|&[count, sum, squares]| {
            let mean = sum / count;
            (count > 0.0).then(|| Prediction {
                mean: self.origin + mean,
                spread: (squares / count - mean * mean).max(0.0).sqrt(),
            })
        })
    }
}
