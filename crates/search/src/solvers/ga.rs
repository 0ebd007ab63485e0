//! A generational genetic algorithm on strings of bits. A gene is the Gray code of a value's place in its range,
//! so that neighbouring values differ in one bit. The best two members always live on.

use crate::fitness::ranking;
use crate::setting::Setup;
use crate::{Fitness, Generator, Point, Setting, Solver, Space, Variable, below};
use rand::RngExt;

pub const SETTINGS: &[Setting] = &[
    Setting::count("population", 64.0, [4.0, 2000.0], [16.0, 32.0, 64.0, 128.0], "Members"),
    Setting::number("breeding", 0.9, [0.0, 1.0], [0.5, 0.75, 0.9, 1.0], "The chance that a child has two parents"),
    Setting::number("mutation", 1.5, [0.0, 20.0], [0.5, 1.0, 1.5, 3.0], "Bits flipped in a child, on average"),
    Setting::choice("crossover", &["two-point", "one-point", "uniform"], "Where parents are cut"),
    Setting::choice(
        "selection",
        &["tournament", "roulette", "truncation"],
        "The best of three, a wheel weighted by rank, or any of the best third",
    ),
];
/// Members that live on unchanged, so that breeding cannot lose the best.
const ELITE: usize = 2;
/// Members in a tournament. More would favour the best more, and lose variety sooner.
const ENTRANTS: usize = 3;
/// For a variable without a step, or with more values than that.
const MOST_BITS: u32 = 20;

type Chromosome = Vec<bool>;

#[derive(Clone, Copy)]
enum Crossover {
    TwoPoint,
    OnePoint,
    Uniform,
}

#[derive(Clone, Copy)]
enum Selection {
    Tournament,
    Roulette,
    Truncation,
}

struct Ga {
    space: Space,
    rng: Generator,
    breeding: f64,
    mutation: f64,
    crossover: Crossover,
    selection: Selection,
    children: Vec<Chromosome>,
    elite: Vec<(Chromosome, Fitness)>,
}

fn bits(variable: &Variable) -> u32 {
    variable.count().map_or(MOST_BITS, |count| count.next_power_of_two().ilog2().clamp(1, MOST_BITS))
}

fn encode(space: &Space, point: &[f64]) -> Chromosome {
    let gene = |(variable, value): (&Variable, &f64)| {
        let place = ((value - variable.min) / (variable.max - variable.min) * f64::from((1 << bits(variable)) - 1))
            .round() as u32;
        (0..bits(variable)).rev().map(move |bit| (place ^ (place >> 1)) >> bit & 1 == 1)
    };
    space.variables.iter().zip(point).flat_map(gene).collect()
}

fn decode(space: &Space, chromosome: &[bool]) -> Point {
    let mut rest = chromosome.iter();
    space.mirrored(space.variables.iter().map(|variable| {
        let place = rest
            .by_ref()
            .take(bits(variable) as usize)
            .fold(0_u32, |place, &bit| place << 1 | (place & 1 ^ u32::from(bit)));
        variable.min + (variable.max - variable.min) * f64::from(place) / f64::from((1 << bits(variable)) - 1)
    }))
}

pub fn build(setup: Setup) -> Box<dyn Solver> {
    let mut rng = setup.rng();
    let points = setup.space.population(&[setup.start()], setup.count("population"), &mut rng);
    let children = points.iter().map(|point| encode(setup.space, point)).collect();
    Box::new(Ga {
        space: setup.space.clone(),
        rng,
        breeding: setup.number("breeding"),
        mutation: setup.number("mutation"),
        crossover: setup.choice(
            "crossover",
            &[("two-point", Crossover::TwoPoint), ("one-point", Crossover::OnePoint), ("uniform", Crossover::Uniform)],
        ),
        selection: setup.choice(
            "selection",
            &[
                ("tournament", Selection::Tournament),
                ("roulette", Selection::Roulette),
                ("truncation", Selection::Truncation),
            ],
        ),
        children,
        elite: Vec::new(),
    })
}

impl Ga {
    /// A place in a ranking of `count`.
    fn select(&mut self, count: usize) -> usize {
        match self.selection {
            Selection::Tournament => (0..ENTRANTS).map(|_| below(count, &mut self.rng)).min().unwrap_or(0),
            Selection::Roulette => (((1.0 - self.rng.random::<f64>().sqrt()) * count as f64) as usize).min(count - 1),
            Selection::Truncation => below(count.div_ceil(3), &mut self.rng),
        }
    }

    fn breed(&mut self, ranked: &[(Chromosome, Fitness)]) -> Chromosome {
        let [mother, father] = [(); 2].map(|()| &ranked[self.select(ranked.len())].0);
        let length = mother.len();
        let (has_father, cuts) =
            (self.rng.random::<f64>() < self.breeding, [(); 2].map(|()| below(length + 1, &mut self.rng)));
        let bit = |place: usize| {
            let is_fathers = match self.crossover {
                Crossover::TwoPoint => (place < cuts[0]) != (place < cuts[1]),
                Crossover::OnePoint => place >= cuts[0],
                Crossover::Uniform => self.rng.random(),
            };
            (if has_father && is_fathers { father[place] } else { mother[place] })
                != (self.rng.random::<f64>() * (length as f64) < self.mutation)
        };
        (0..length).map(bit).collect()
    }
}

impl Solver for Ga {
    fn ask(&mut self) -> Vec<Point> {
        self.children.iter().map(|child| decode(&self.space, child)).collect()
    }

    fn tell(&mut self, fitness: &[Fitness]) {
        let all: Vec<_> = self.children.drain(..).zip(fitness.iter().copied()).chain(self.elite.drain(..)).collect();
        let mut ranked: Vec<_> = ranking(&all.iter().map(|member| member.1).collect::<Vec<_>>())
            .into_iter()
            .map(|member| all[member].clone())
            .collect();
        self.children = (0..fitness.len()).map(|_| self.breed(&ranked)).collect();
        ranked.truncate(ELITE);
        self.elite = ranked;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_value_has_a_gene() {
        let space =
            Space::new(vec![Variable { min: -3.0, max: 7.0, step: 0.5 }, Variable { min: 2.0, max: 2.0, step: 1.0 }]);
        for point in space.every_point(100).unwrap() {
            assert_eq!(decode(&space, &encode(&space, &point)), point);
        }
    }
}
