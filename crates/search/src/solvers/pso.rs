//! Particle swarm optimization with linearly falling inertia (Shi and Eberhart), under the same bound
//! reset, repair and feasibility rules as differential evolution.

use crate::fitness::ranking;
use crate::{Chance, Fitness, Point, Solver, Space};
use rand::{RngExt, SeedableRng};

/// No step is longer than this share of a variable's range. With pulls of 2.5 the swarm would else fly apart.
const TOP_SPEED: f64 = 0.2;

/// The defaults are those of Liu and Nishi's table 4.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PsoSettings {
    pub particles: usize,
    /// ω in the first generation and from the last on.
    pub inertia: (f64, f64),
    pub generations: usize,
    /// c1 and c2: towards a particle's own best, and the swarm's.
    pub pulls: (f64, f64),
}

impl Default for PsoSettings {
    fn default() -> Self {
        Self { particles: 60, inertia: (0.9, 0.3), generations: 500, pulls: (2.5, 2.5) }
    }
}

pub struct Pso {
    space: Space,
    settings: PsoSettings,
    chance: Chance,
    positions: Vec<Point>,
    velocities: Vec<Vec<f64>>,
    bests: Vec<Point>,
    best_fitness: Vec<Fitness>,
    generation: usize,
}

impl Pso {
    /// The first positions are `starts`, filled up with random points.
    pub fn new(space: &Space, starts: &[Point], settings: PsoSettings, seed: u64) -> Self {
        let mut chance = Chance::seed_from_u64(seed);
        let positions = space.population(starts, settings.particles.max(2), &mut chance);
        let (velocities, best_fitness) =
            (vec![vec![0.0; space.dimensions()]; positions.len()], vec![Fitness::WORST; positions.len()]);
        Self {
            space: space.clone(),
            settings,
            chance,
            bests: positions.clone(),
            positions,
            velocities,
            best_fitness,
            generation: 0,
        }
    }
}

impl Solver for Pso {
    fn ask(&mut self) -> Vec<Point> {
        self.positions.clone()
    }

    fn tell(&mut self, fitness: &[Fitness]) {
        for (particle, &fitness) in fitness.iter().enumerate() {
            if fitness.beats(self.best_fitness[particle]) {
                (self.bests[particle], self.best_fitness[particle]) = (self.positions[particle].clone(), fitness);
            }
        }
        let PsoSettings { inertia, generations, pulls, .. } = self.settings;
        let inertia =
            inertia.0 + (inertia.1 - inertia.0) * (self.generation as f64 / generations.max(1) as f64).min(1.0);
        let leader = &self.bests[ranking(&self.best_fitness)[0]];
        for ((position, velocity), own) in self.positions.iter_mut().zip(&mut self.velocities).zip(&self.bests) {
            for (i, variable) in self.space.variables.iter().enumerate() {
                let pull = pulls.0 * self.chance.random::<f64>() * (own[i] - position[i])
                    + pulls.1 * self.chance.random::<f64>() * (leader[i] - position[i]);
                let limit = TOP_SPEED * (variable.max - variable.min);
                velocity[i] = (inertia * velocity[i] + pull).clamp(-limit, limit);
                position[i] += velocity[i];
                if !variable.contains(position[i]) {
                    position[i] = variable.random(&mut self.chance);
                }
            }
            *position = self.space.repair(std::mem::take(position));
        }
        self.generation += 1;
    }
}
