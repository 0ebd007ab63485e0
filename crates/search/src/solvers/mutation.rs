//! How differential evolution makes a trial point (Liu and Nishi 2023, eqs. 11 to 18).

use crate::{Generator, Point, Space, below};
use rand::RngExt;

/// How differential evolution makes a mutant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    Rand1,
    Best2,
    CurrentToPBest1,
}

impl Strategy {
    pub const ALL: [Strategy; 3] = [Self::Rand1, Self::Best2, Self::CurrentToPBest1];
}

pub struct Breeder<'a> {
    pub space: &'a Space,
    pub population: &'a [Point],
    /// The best members, best first.
    pub elite: &'a [usize],
    pub scale: f64,
    pub crossover: f64,
    /// Whether a mutant out of bounds is mirrored back, or else reset at random.
    pub mirrors: bool,
}

impl Breeder<'_> {
    /// The population needs five members: the parent and four others.
    pub fn trial(&self, parent: usize, strategy: Strategy, rng: &mut Generator) -> Point {
        let [a, b, c, d] = self.others(parent, rng).map(|member| &self.population[member]);
        let (own, best) = (&self.population[parent], &self.population[self.elite[0]]);
        let leader = &self.population[self.elite[below(self.elite.len(), rng)]];
        let always = below(own.len().max(1), rng);
        let genes = self.space.variables.iter().enumerate().map(|(i, variable)| {
            if i != always && rng.random::<f64>() > self.crossover {
                return own[i];
            }
            let mutant = match strategy {
                Strategy::Rand1 => a[i] + self.scale * (b[i] - c[i]),
                Strategy::Best2 => best[i] + self.scale * (a[i] - b[i] + c[i] - d[i]),
                Strategy::CurrentToPBest1 => own[i] + self.scale * (leader[i] - own[i] + a[i] - b[i]),
            };
            if self.mirrors || variable.contains(mutant) { variable.mirror(mutant) } else { variable.random(rng) }
        });
        self.space.repair(genes.collect())
    }

    fn others(&self, parent: usize, rng: &mut Generator) -> [usize; 4] {
        let mut picked = [parent; 4];
        for slot in 0..picked.len() {
            picked[slot] = loop {
                let member = below(self.population.len(), rng);
                if member != parent && !picked.contains(&member) {
                    break member;
                }
            };
        }
        picked
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Variable;
    use rand::SeedableRng;

    /// Every value a strategy gives the first member of a one-dimensional population.
    fn trials(strategy: Strategy, population: [f64; 5], max: f64) -> Vec<f64> {
        let space = Space::new(vec![Variable { min: -max, max, step: 0.0 }]);
        let population = population.map(|value| vec![value]);
        let breeder =
            Breeder { space: &space, population: &population, elite: &[4], scale: 0.5, crossover: 0.0, mirrors: false };
        let mut rng = Generator::seed_from_u64(1);
        let mut values: Vec<f64> = (0..500).map(|_| breeder.trial(0, strategy, &mut rng)[0]).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    }

    #[test]
    fn strategies_follow_their_equations() {
        let population = [100.0, 0.0, 0.0, 0.0, 8.0];
        assert_eq!(trials(Strategy::Rand1, population, 1e3), [-4.0, 0.0, 4.0, 8.0]);
        assert_eq!(trials(Strategy::Best2, population, 1e3), [4.0, 12.0]);
        assert_eq!(trials(Strategy::CurrentToPBest1, population, 1e3), [50.0, 54.0, 58.0]);
    }

    #[test]
    fn a_mutant_out_of_bounds_is_reset_at_random_not_clipped() {
        let values = trials(Strategy::Best2, [0.0, 0.0, 0.0, 0.0, 8.0], 10.0);
        assert!(values.len() > 100 && values[0] < -9.0 && values.iter().all(|&value| value < 10.0));
    }
}
