//! The covariance matrix adaptation evolution strategy, with the default rates of Hansen,
//! "The CMA Evolution Strategy: A Tutorial", 2016, and a Cholesky factor in place of eigenvectors.
//!
//! It moves by ranks within one batch and never compares across batches, so each batch may meet
//! different noise. The first point of every batch is the distribution's mean: its best guess.

use crate::fitness::ranking;
use crate::{Fitness, Generator, Point, Solver, Space, Variable};
use rand::{RngExt, SeedableRng};
use special::Error;

/// A lower-triangular matrix: row `i` has `i + 1` entries.
pub type Triangle = Vec<Vec<f64>>;

/// The evolution strategy with covariance matrix adaptation.
pub struct Cma {
    space: Space,
    rng: Generator,
    rates: Rates,
    mean: Point,
    /// The step size is folded into it each generation.
    covariance: Triangle,
    first_covariance: Triangle,
    least_spread: f64,
    factor: Triangle,
    sigma_path: Vec<f64>,
    path: Vec<f64>,
    /// The standard normal vector behind each sample of the last batch, and the step it gave.
    samples: Vec<(Vec<f64>, Vec<f64>)>,
    generation: usize,
}

struct Rates {
    offspring: usize,
    weights: Vec<f64>,
    effective: f64,
    sigma_path: f64,
    damping: f64,
    path: f64,
    rank_one: f64,
    rank_mu: f64,
}

impl Rates {
    fn new(n: f64, offspring: usize) -> Self {
        let raw: Vec<f64> =
            (1..=offspring / 2).map(|rank| libm::log((offspring as f64 + 1.0) / 2.0 / rank as f64)).collect();
        let weights: Vec<f64> = raw.iter().map(|weight| weight / raw.iter().sum::<f64>()).collect();
        let effective = 1.0 / weights.iter().map(|weight| weight * weight).sum::<f64>();
        let sigma_path = (effective + 2.0) / (n + effective + 5.0);
        let rank_one = 2.0 / ((n + 1.3) * (n + 1.3) + effective);
        Self {
            offspring,
            weights,
            effective,
            sigma_path,
            damping: 1.0 + sigma_path + 2.0 * (((effective - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0),
            path: (4.0 + effective / n) / (n + 4.0 + 2.0 * effective / n),
            rank_one,
            rank_mu: (2.0 * (effective - 2.0 + 1.0 / effective) / ((n + 2.0) * (n + 2.0) + effective)).min(0.5),
        }
    }
}

impl Cma {
    /// Samples start as `start + factor × standard normal`; `factor` needs a positive diagonal.
    /// `batch`, taken as at least 6, counts the mean.
    pub fn new(space: &Space, start: &[f64], factor: Triangle, batch: usize, seed: u64) -> Self {
        let n = space.dimensions();
        let covariance: Triangle = (0..n).map(|i| (0..=i).map(|j| dot(&factor[i], &factor[j])).collect()).collect();
        Self {
            space: space.clone(),
            rng: Generator::seed_from_u64(seed),
            rates: Rates::new(n as f64, batch.max(6) - 1),
            mean: start.to_vec(),
            first_covariance: covariance.clone(),
            least_spread: 0.0,
            covariance,
            factor,
            sigma_path: vec![0.0; n],
            path: vec![0.0; n],
            samples: Vec::new(),
            generation: 0,
        }
    }

    /// Keeps at least this share of the first spread in every direction. Where the objective drifts, the
    /// spread would otherwise collapse in all directions but the drift's, short of the optimum.
    pub fn keep_spread(&mut self, share: f64) {
        self.least_spread = share;
    }

    /// A first spread of a quarter of each variable's range.
    pub fn wide(space: &Space) -> Triangle {
        let row = |(i, variable): (usize, &Variable)| {
            let mut row = vec![0.0; i + 1];
            row[i] = ((variable.max - variable.min) / 4.0).max(1e-9);
            row
        };
        space.variables.iter().enumerate().map(row).collect()
    }

    /// Mirrors at the bounds, so that every sample says something about the inside.
    fn allowed(&self, point: impl Iterator<Item = f64>) -> Point {
        let mirror = |(value, variable): (f64, &Variable)| {
            let width = variable.max - variable.min;
            if variable.contains(value) || width == 0.0 {
                return value;
            }
            variable.max - ((value - variable.min).rem_euclid(2.0 * width) - width).abs()
        };
        self.space.repair(point.zip(&self.space.variables).map(mirror).collect())
    }

    fn adapt_covariance(&mut self, parents: &[usize], growth: f64) {
        let Rates { rank_one, rank_mu, ref weights, .. } = self.rates;
        for (i, row) in self.covariance.iter_mut().enumerate() {
            for (j, entry) in row.iter_mut().enumerate() {
                *entry = (1.0 - rank_one - rank_mu) * *entry + rank_one * self.path[i] * self.path[j];
            }
            for (&parent, weight) in parents.iter().zip(weights) {
                let step = &self.samples[parent].1;
                row.iter_mut().zip(step).for_each(|(entry, other)| *entry += rank_mu * weight * step[i] * other);
            }
            row.iter_mut().for_each(|entry| *entry *= growth * growth);
            // A spread well under one step would round every sample to the same value for good.
            let Variable { min, max, step } = self.space.variables[i];
            row[i] = row[i].max(0.09 * step * step).max(1e-24 * (max - min) * (max - min));
        }
        self.path.iter_mut().for_each(|entry| *entry *= growth);
        // Factoring costs n³, and a large matrix changes slowly.
        if self.generation.is_multiple_of(1 + self.mean.len() / 40) {
            let floored = |(row, first): (&Vec<f64>, &Vec<f64>)| {
                row.iter()
                    .zip(first)
                    .map(|(entry, first)| entry + self.least_spread * self.least_spread * first)
                    .collect()
            };
            self.factor = cholesky(&self.covariance.iter().zip(&self.first_covariance).map(floored).collect());
        }
    }
}

impl Solver for Cma {
    fn ask(&mut self) -> Vec<Point> {
        // Mirroring makes a flat objective endless, and the spread can then grow without bound.
        if self
            .covariance
            .iter()
            .zip(&self.first_covariance)
            .any(|(row, first)| row[row.len() - 1] > 1e24 * first[row.len() - 1])
        {
            return Vec::new();
        }
        let mut sample = || {
            let normal =
                |_| std::f64::consts::SQRT_2 * (self.rng.random::<f64>() * 2.0 - 1.0).max(-1.0 + 1e-15).inv_error();
            let normals: Vec<f64> = (0..self.mean.len()).map(normal).collect();
            let step = self.factor.iter().map(|row| dot(row, &normals)).collect();
            (normals, step)
        };
        self.samples = (0..self.rates.offspring).map(|_| sample()).collect();
        let moved = |(_, step): &(_, Vec<f64>)| self.allowed(self.mean.iter().zip(step).map(|(at, by)| at + by));
        [self.allowed(self.mean.iter().copied())].into_iter().chain(self.samples.iter().map(moved)).collect()
    }

    fn tell(&mut self, fitness: &[Fitness]) {
        let parents = ranking(&fitness[1..]);
        let Rates { effective, sigma_path, path, damping, ref weights, .. } = self.rates;
        let follow = |trail: &mut f64, rate: f64, step: f64| {
            *trail = (1.0 - rate) * *trail + (rate * (2.0 - rate) * effective).sqrt() * step
        };
        for i in 0..self.mean.len() {
            let (mut normal, mut step) = (0.0, 0.0);
            for (&parent, weight) in parents.iter().zip(weights) {
                normal += weight * self.samples[parent].0[i];
                step += weight * self.samples[parent].1[i];
            }
            self.mean[i] += step;
            follow(&mut self.sigma_path[i], sigma_path, normal);
            follow(&mut self.path[i], path, step);
        }
        let n = self.mean.len() as f64;
        let expected_length = n.sqrt() * (1.0 - 1.0 / (4.0 * n) + 1.0 / (21.0 * n * n));
        let surprise = dot(&self.sigma_path, &self.sigma_path).sqrt() / expected_length - 1.0;

        self.generation += 1;
        self.adapt_covariance(&parents, libm::exp((sigma_path / damping * surprise).min(1.0)));
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn cholesky(matrix: &Triangle) -> Triangle {
    let mut factor = Triangle::new();
    for (i, entries) in matrix.iter().enumerate() {
        let mut row = Vec::with_capacity(i + 1);
        for (earlier, entry) in factor.iter().zip(entries) {
            row.push((entry - dot(&row, earlier)) / earlier[row.len()]);
        }
        // Rounding can leave a nearly singular matrix without a positive pivot.
        row.push((entries[i] - dot(&row, &row)).max(entries[i] * 1e-12).max(1e-200).sqrt());
        factor.push(row);
    }
    factor
}
