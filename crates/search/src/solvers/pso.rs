//! Particle swarm optimization with linearly falling inertia (Shi and Eberhart).

use crate::fitness::ranking;
use crate::setting::Setup;
use crate::{Fitness, Generator, Point, Setting, Solver, Space};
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
    /// Whether a particle bounces off a bound, or else is reset at random.
    pub mirrors: bool,
}

impl Default for PsoSettings {
    fn default() -> Self {
        Self { particles: 60, inertia: (0.9, 0.3), generations: 500, pulls: (2.5, 2.5), mirrors: false }
    }
}

/// The levels of the first four are those of Liu and Nishi's table 3.
pub const SETTINGS: &[Setting] = &[
    Setting::number("last_inertia", 0.5, [0.0, 1.5], [0.2, 0.3, 0.4, 0.5], "ω once it has fallen"),
    Setting::number("first_inertia", 0.9, [0.0, 1.5], [0.6, 0.7, 0.8, 0.9], "ω at the start"),
    Setting::number("own_pull", 2.0, [0.0, 5.0], [1.5, 2.0, 2.5, 3.0], "c1: towards a particle's own best"),
    Setting::number("swarm_pull", 1.5, [0.0, 5.0], [1.5, 2.0, 2.5, 3.0], "c2: towards the swarm's best"),
    Setting::count("particles", 64.0, [2.0, 2000.0], [16.0, 32.0, 64.0, 128.0], "Members of the swarm"),
    Setting::count("generations", 100.0, [1.0, 1e6], [25.0, 50.0, 100.0, 500.0], "How long the inertia takes to fall"),
];

pub fn build(setup: Setup) -> Box<dyn Solver> {
    let settings = PsoSettings {
        particles: setup.count("particles"),
        inertia: (setup.number("first_inertia"), setup.number("last_inertia")),
        generations: setup.count("generations"),
        pulls: (setup.number("own_pull"), setup.number("swarm_pull")),
        mirrors: true,
    };
    Box::new(Pso::new(setup.space, &[setup.start()], settings, setup.seed))
}

/// Particle swarm optimization.
pub struct Pso {
    space: Space,
    settings: PsoSettings,
    rng: Generator,
    positions: Vec<Point>,
    velocities: Vec<Vec<f64>>,
    bests: Vec<Point>,
    best_fitness: Vec<Fitness>,
    generation: usize,
}

impl Pso {
    /// The first positions are `starts`, filled up with random points.
    pub fn new(space: &Space, starts: &[Point], settings: PsoSettings, seed: u64) -> Self {
        let mut rng = Generator::seed_from_u64(seed);
        let positions = space.population(starts, settings.particles.max(2), &mut rng);
        let (velocities, best_fitness) =
            (vec![vec![0.0; space.dimensions()]; positions.len()], vec![Fitness::WORST; positions.len()]);
        Self {
            space: space.clone(),
            settings,
            rng,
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
                let pull = pulls.0 * self.rng.random::<f64>() * (own[i] - position[i])
                    + pulls.1 * self.rng.random::<f64>() * (leader[i] - position[i]);
                let limit = TOP_SPEED * (variable.max - variable.min);
                velocity[i] = (inertia * velocity[i] + pull).clamp(-limit, limit);
                position[i] += velocity[i];
                match (variable.contains(position[i]), self.settings.mirrors) {
                    (true, _) => {}
                    (_, true) => (position[i], velocity[i]) = (variable.mirror(position[i]), -velocity[i]),
                    _ => position[i] = variable.random(&mut self.rng),
                }
            }
            *position = self.space.repair(std::mem::take(position));
        }
        self.generation += 1;
    }
}
