//! An evolutionary search over ordered lists of actions: Rabe and Ammouriova, "Constructing action plans based on
//! correlation between sequential actions and their performance in logistics distribution networks".

mod construct;

pub use construct::{Approach, Relations};

use crate::{Fitness, Generator, below};
use rand::SeedableRng;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

const POPULATION: usize = 32;

/// Where two plans exchange actions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Crossover {
    /// Keeps the longest runs of correlated actions.
    #[default]
    OnePoint,
    TwoPoint,
    Uniform,
}

impl Crossover {
    pub const ALL: &[Crossover] = &[Self::OnePoint, Self::TwoPoint, Self::Uniform];

    pub fn key(self) -> &'static str {
        ["one-point", "two-point", "uniform"][self as usize]
    }

    /// Which places a child takes from its second parent.
    pub(crate) fn mask(self, length: usize, rng: &mut Generator) -> Vec<bool> {
        let mut cut = || 1 + below(length.max(2) - 1, rng);
        let (first, second) = (cut(), cut());
        let taken = |place: usize| match self {
            Self::OnePoint => place >= first,
            Self::TwoPoint => (first.min(second)..first.max(second)).contains(&place),
            Self::Uniform => below(2, rng) == 1,
        };
        (0..length).map(taken).collect()
    }
}

/// Parents are chosen by tournaments of two, and the best of parents and children live on.
pub struct Evolution<'a> {
    relations: &'a Relations,
    approach: Approach,
    crossover: Crossover,
    rng: Generator,
    /// Best first.
    population: Vec<(Vec<usize>, Fitness)>,
    children: Vec<Vec<usize>>,
    seen: HashSet<Vec<usize>>,
}

impl<'a> Evolution<'a> {
    pub fn new(relations: &'a Relations, length: usize, approach: Approach, crossover: Crossover, seed: u64) -> Self {
        let mut seen = HashSet::new();
        let children = relations
            .plans(approach, length, seed)
            .take(2 * POPULATION)
            .filter(|plan| seen.insert(plan.clone()))
            .collect();
        Self {
            relations,
            approach,
            crossover,
            rng: Generator::seed_from_u64(!seed),
            population: Vec::new(),
            children,
            seen,
        }
    }

    /// Plans that have not been asked for before. There are none once no new one can be bred.
    pub fn ask(&mut self) -> Vec<Vec<usize>> {
        for _ in 0..if self.population.is_empty() { 0 } else { 20 * POPULATION } {
            let child = self.breed();
            self.children.extend((self.seen.insert(child.clone())).then_some(child));
            if self.children.len() == POPULATION {
                break;
            }
        }
        self.children.clone()
    }

    /// Of plans that do equally well, one lives on, so that a harmless action cannot fill the population with twins.
    pub fn tell(&mut self, fitness: &[Fitness]) {
        self.population.splice(..0, self.children.drain(..).zip(fitness.iter().copied()));
        self.population.sort_by(|a, b| a.1.rank(b.1));
        self.population.dedup_by_key(|member| member.1);
        self.population.truncate(POPULATION);
    }

    fn breed(&mut self) -> Vec<usize> {
        let (count, rng) = (self.population.len(), &mut self.rng);
        let [mother, father] = [(); 2].map(|()| &self.population[below(count, rng).min(below(count, rng))].0);
        let mut child = Vec::new();
        for (place, is_fathers) in self.crossover.mask(mother.len(), rng).into_iter().enumerate() {
            let mutates = below(mother.len(), rng) == 0;
            child.push(if mutates {
                self.relations.next(self.approach, &child, rng)
            } else {
                [mother, father][usize::from(is_fathers)][place]
            });
        }
        child
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_crossover_switches_parents_as_often_as_its_name_says() {
        let mut rng = Generator::seed_from_u64(1);
        let most_switches = Crossover::ALL.iter().map(|crossover| {
            (0..200)
                .map(|_| crossover.mask(6, &mut rng).windows(2).filter(|pair| pair[0] != pair[1]).count())
                .max()
                .unwrap()
        });
        assert_eq!(most_switches.collect::<Vec<_>>(), [1, 2, 5]);
    }
}
