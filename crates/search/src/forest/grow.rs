//! Growing trees. Rows are sorted by each feature once for the whole forest, and every split keeps them so.

use super::{Features, Node, Splits, Tree, bootstrap};
use crate::Generator;
use rand::{RngExt, SeedableRng};
use std::ops::Range;

#[derive(Clone, Copy, Default)]
struct Entry {
    value: f32,
    row: u32,
}

struct Split {
    gain: f64,
    feature: usize,
    /// How many of the node's rows go left.
    left: usize,
    threshold: f32,
}

/// What is shared between the trees of a forest, and their scratch space.
pub struct Nursery<'a> {
    targets: &'a [f64],
    splits: Splits,
    /// By feature, all rows in order.
    sorted: Vec<Vec<Entry>>,
    /// The same for the rows of one sample. A node's rows are the same range of each.
    sample: Vec<Vec<Entry>>,
    /// By row: how often it was drawn, and that times its target less the node's mean.
    weights: Vec<(f64, f64)>,
    goes_left: Vec<bool>,
    spare: Vec<Entry>,
}

impl<'a> Nursery<'a> {
    pub fn new(features: &Features, targets: &'a [f64], splits: Splits) -> Self {
        let rows = features.rows();
        let by_feature = |feature: usize| {
            let mut entries: Vec<Entry> = (0..rows)
                .map(|row| Entry { value: features.values[row * features.width + feature], row: row as u32 })
                .collect();
            entries.sort_by(|a, b| a.value.total_cmp(&b.value));
            entries
        };
        let sorted: Vec<Vec<Entry>> = (0..features.width).map(by_feature).collect();
        let (weights, goes_left, spare) = (vec![(0.0, 0.0); rows], vec![false; rows], vec![Entry::default(); rows]);
        Self { targets, splits, sample: sorted.clone(), sorted, weights, goes_left, spare }
    }

    pub fn grow(&mut self, seed: u64) -> Tree {
        let mut rng = Generator::seed_from_u64(seed);
        let counts = bootstrap(&mut rng, self.targets.len());
        self.weights.iter_mut().zip(&counts).for_each(|(weight, &count)| weight.0 = count.into());
        let mut drawn = 0;
        for (sample, sorted) in self.sample.iter_mut().zip(&self.sorted) {
            drawn = 0;
            for &entry in sorted {
                sample[drawn] = entry;
                drawn += usize::from(counts[entry.row as usize] > 0);
            }
        }

        let leaf = |index: usize| Node { threshold: f32::INFINITY, link: (index as u32) << 8 };
        let mut tree = Tree { seed, nodes: vec![leaf(0)], values: vec![0.0] };
        let mut open = vec![(0, 0..drawn)];
        while let Some((node, rows)) = open.pop() {
            let (mean, weight, is_pure) = self.centre(rows.clone());
            tree.values[node] = mean;
            let Some(split) = (!is_pure).then(|| self.best_split(rows.clone(), weight, &mut rng)).flatten() else {
                continue;
            };
            self.partition(rows.clone(), &split);
            let (child, middle) = (tree.nodes.len(), rows.start + split.left);
            tree.nodes[node] = Node { threshold: split.threshold, link: ((child as u32) << 8) | split.feature as u32 };
            tree.nodes.extend([leaf(child), leaf(child + 1)]);
            tree.values.extend([0.0; 2]);
            open.extend([(child + 1, middle..rows.end), (child, rows.start..middle)]);
        }
        tree
    }

    /// The node's mean, its weight, and whether all its targets are equal. Sets the rows' residuals.
    fn centre(&mut self, rows: Range<usize>) -> (f64, f64, bool) {
        let entries = &self.sample[0][rows];
        let first = self.targets[entries[0].row as usize];
        let (mut weight, mut sum, mut is_pure) = (0.0, 0.0, true);
        for row in entries.iter().map(|entry| entry.row as usize) {
            weight += self.weights[row].0;
            sum += self.weights[row].0 * (self.targets[row] - first);
            is_pure &= self.targets[row] == first;
        }
        let mean = first + sum / weight;
        entries
            .iter()
            .map(|entry| entry.row as usize)
            .for_each(|row| self.weights[row].1 = self.weights[row].0 * (self.targets[row] - mean));
        (mean, weight, is_pure)
    }

    /// With residuals that sum to 0, a split lowers the squared error in proportion to the square of the
    /// left side's sum, over the product of the sides' weights.
    fn best_split(&self, rows: Range<usize>, weight: f64, rng: &mut Generator) -> Option<Split> {
        let mut best: Option<Split> = None;
        // Small nodes are often split equally well by several features, and the first must not always win.
        let first = rng.random_range(0..self.sample.len() as u32) as usize;
        for feature in (first..self.sample.len()).chain(0..first) {
            let entries = &self.sample[feature][rows.clone()];
            let (low, high) = (entries[0].value, entries[entries.len() - 1].value);
            if low == high {
                continue;
            }
            let (mut left_weight, mut left_sum) = (0.0, 0.0);
            let mut gain_after = |entry: &Entry| {
                let (count, residual) = self.weights[entry.row as usize];
                (left_weight, left_sum) = (left_weight + count, left_sum + residual);
                left_sum * left_sum / (left_weight * (weight - left_weight))
            };
            let (gain, left, threshold) = match self.splits {
                Splits::Best => {
                    let (mut most, mut left) = (-1.0, 1);
                    for (index, pair) in entries.windows(2).enumerate() {
                        let gain = gain_after(&pair[0]);
                        let is_better = (gain > most) & (pair[0].value < pair[1].value);
                        (most, left) = std::hint::select_unpredictable(is_better, (gain, index + 1), (most, left));
                    }
                    (most, left, entries[left - 1].value.midpoint(entries[left].value))
                }
                Splits::Random => {
                    let threshold = low + rng.random::<f32>() * (high - low);
                    let left = entries.partition_point(|entry| entry.value <= threshold && entry.value < high);
                    (entries[..left].iter().fold(0.0, |_, entry| gain_after(entry)), left, threshold)
                }
            };
            if best.as_ref().is_none_or(|best| gain > best.gain * (1.0 + 1e-9)) {
                // Rounding must not lift the threshold onto the first row of the right side.
                best = Some(Split { gain, feature, left, threshold: threshold.min(entries[left].value.next_down()) });
            }
            if entries.len() == 2 {
                break;
            }
        }
        best
    }

    fn partition(&mut self, rows: Range<usize>, split: &Split) {
        for (index, entry) in self.sample[split.feature][rows.clone()].iter().enumerate() {
            self.goes_left[entry.row as usize] = index < split.left;
        }
        // Two rows make two leaves, which read only the first feature's order.
        let features = if rows.len() == 2 { 1 } else { self.sample.len() };
        for feature in (0..features).filter(|&feature| feature != split.feature) {
            let entries = &mut self.sample[feature][rows.clone()];
            let (mut left, mut right) = (0, 0);
            for index in 0..entries.len() {
                let entry = entries[index];
                let goes_left = usize::from(self.goes_left[entry.row as usize]);
                (entries[left], self.spare[right]) = (entry, entry);
                (left, right) = (left + goes_left, right + 1 - goes_left);
            }
            entries[left..].copy_from_slice(&self.spare[..right]);
        }
    }
}
