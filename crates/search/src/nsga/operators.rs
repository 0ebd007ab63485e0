//! How two parents make two children.

use crate::{Generator, Point, Space};
use rand::RngExt;

/// The share of pairs that simulated binary crossover mixes. The rest only mutate, so good parents carry over.
const SBX_RATE: f64 = 0.9;

/// The crossover and mutation that make offspring.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operators {
    /// Wang et al.'s: each gene is exchanged with the one chance, and redrawn from its range with the other.
    Integer { crossover: f64, mutation: f64 },
    /// Simulated binary crossover and polynomial mutation, with their distribution indices.
    Sbx { crossover_index: f64, mutation_index: f64 },
}

impl Operators {
    pub const WANG: Self = Self::Integer { crossover: 0.85, mutation: 0.05 };
    pub const DEB: Self = Self::Sbx { crossover_index: 15.0, mutation_index: 20.0 };

    pub(super) fn breed(self, mut children: [Point; 2], space: &Space, rng: &mut Generator) -> [Point; 2] {
        let is_crossed = rng.random::<f64>() < SBX_RATE;
        for (gene, variable) in space.variables.iter().enumerate() {
            let mut pair = [children[0][gene], children[1][gene]];
            match self {
                Self::Integer { crossover, mutation } => {
                    pair.rotate_left(usize::from(rng.random::<f64>() < crossover));
                    pair = pair.map(|value| if rng.random::<f64>() < mutation { variable.random(rng) } else { value });
                }
                Self::Sbx { crossover_index, mutation_index } => {
                    if is_crossed && rng.random() {
                        let u: f64 = rng.random();
                        let stretch =
                            libm::pow(if u <= 0.5 { 2.0 * u } else { 0.5 / (1.0 - u) }, 1.0 / (crossover_index + 1.0));
                        let (middle, half) = ((pair[0] + pair[1]) / 2.0, stretch * (pair[0] - pair[1]) / 2.0);
                        pair =
                            if rng.random() { [middle + half, middle - half] } else { [middle - half, middle + half] };
                    }
                    for value in &mut pair {
                        if rng.random::<f64>() * (space.dimensions() as f64) < 1.0 {
                            let reach = (1.0 - libm::pow(rng.random(), 1.0 / (mutation_index + 1.0)))
                                * (variable.max - variable.min);
                            *value += if rng.random() { reach } else { -reach };
                        }
                    }
                }
            }
            (children[0][gene], children[1][gene]) = (pair[0], pair[1]);
        }
        children.map(|child| space.repair(child))
    }
}
