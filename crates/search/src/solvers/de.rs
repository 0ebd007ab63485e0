//! Differential evolution (Storn and Price), in the two forms that Raska et al. use, with mirror repair.

use super::mutation::{Breeder, Strategy};
use crate::fitness::ranking;
use crate::setting::Setup;
use crate::{Fitness, Generator, Point, Setting, Solver, Space};

pub const SETTINGS: &[Setting] = &[
    Setting::number("scale", 0.6, [0.01, 2.0], [0.4, 0.6, 0.8, 0.9], "F: the weight of a difference between members"),
    Setting::number(
        "crossover",
        0.9,
        [0.0, 1.0],
        [0.3, 0.5, 0.7, 0.9],
        "Cr: the chance that a variable comes from the mutant",
    ),
    Setting::count("population", 32.0, [5.0, 1000.0], [8.0, 16.0, 32.0, 64.0], "Members"),
    Setting::choice("mutant", &["rand-1", "best-2"], "From three random members, or from the best and four"),
];

struct De {
    space: Space,
    rng: Generator,
    scale: f64,
    crossover: f64,
    strategy: Strategy,
    population: Vec<Point>,
    fitness: Vec<Fitness>,
    trials: Vec<Point>,
}

pub fn build(setup: Setup) -> Box<dyn Solver> {
    let mut rng = setup.rng();
    let population = setup.space.population(&[setup.start()], setup.count("population"), &mut rng);
    let (fitness, trials) = (vec![Fitness::WORST; population.len()], population.clone());
    Box::new(De {
        space: setup.space.clone(),
        rng,
        scale: setup.number("scale"),
        crossover: setup.number("crossover"),
        strategy: setup.choice("mutant", &[("rand-1", Strategy::Rand1), ("best-2", Strategy::Best2)]),
        population,
        fitness,
        trials,
    })
}

impl Solver for De {
    fn ask(&mut self) -> Vec<Point> {
        self.trials.clone()
    }

    fn tell(&mut self, fitness: &[Fitness]) {
        for (member, (trial, &new)) in self.trials.drain(..).zip(fitness).enumerate() {
            if !self.fitness[member].beats(new) {
                (self.population[member], self.fitness[member]) = (trial, new);
            }
        }
        if self.population.iter().any(|member| *member != self.population[0]) {
            let (space, population, elite) = (&self.space, &self.population, &ranking(&self.fitness)[..1]);
            let breeder =
                Breeder { space, population, elite, scale: self.scale, crossover: self.crossover, mirrors: true };
            self.trials =
                (0..population.len()).map(|member| breeder.trial(member, self.strategy, &mut self.rng)).collect();
        }
    }
}
