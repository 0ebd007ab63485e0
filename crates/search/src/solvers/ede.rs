//! Ensemble differential evolution: Liu and Nishi, "Data-driven evolutionary computation for service
//! constrained inventory optimization in multi-echelon supply chains", 2023.

use super::adoption::Adoption;
use super::mutation::{Breeder, Strategy};
use crate::fitness::ranking;
use crate::setting::Setup;
use crate::{Fitness, Generator, Point, Setting, Solver, Space};
use rand::SeedableRng;

/// A mutant takes four members besides its parent.
const LEAST_POPULATION: usize = 5;

/// The defaults are those of the paper's table 4.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EdeSettings {
    /// NP, taken as at least 5.
    pub population: usize,
    /// F.
    pub scale: f64,
    /// Cr.
    pub crossover: f64,
    /// p: the share of the population that current-to-pbest follows.
    pub elite_share: f64,
    /// G: generations between updates of the adoption rates.
    pub learning_period: usize,
    /// γ: how much of a strategy's past gain carries into the next period.
    pub decay: f64,
    /// With one strategy for every member, the ensemble is plain differential evolution.
    pub only: Option<Strategy>,
}

impl Default for EdeSettings {
    fn default() -> Self {
        Self {
            population: 60,
            scale: 0.9,
            crossover: 0.7,
            elite_share: 0.05,
            learning_period: 20,
            decay: 0.5,
            only: None,
        }
    }
}

impl EdeSettings {
    /// Plain differential evolution, with table 4's settings for the strategy.
    pub fn only(strategy: Strategy) -> Self {
        let (scale, crossover) = [(0.7, 0.7), (0.9, 0.1), (0.6, 0.3)][strategy as usize];
        Self { scale, crossover, only: Some(strategy), ..Self::default() }
    }
}

const POPULATION: Setting = Setting::count("population", 60.0, [5.0, 1000.0], [15.0, 30.0, 60.0, 120.0], "NP: members");
const ELITE: Setting = Setting::number(
    "elite",
    0.05,
    [0.001, 1.0],
    [0.05, 0.1, 0.2, 0.3],
    "p: the share of members that current-to-pbest follows",
);

/// Levels are those of the paper's table 3.
const fn scale(default: f64) -> Setting {
    Setting::number(
        "scale",
        default,
        [0.01, 2.0],
        [0.6, 0.7, 0.8, 0.9],
        "F: the weight of a difference between members",
    )
}

/// Levels are those of the paper's table 3.
const fn crossover(default: f64) -> Setting {
    Setting::number(
        "crossover",
        default,
        [0.0, 1.0],
        [0.1, 0.3, 0.5, 0.7],
        "Cr: the chance that a variable comes from the mutant",
    )
}

pub const RAND_1: &[Setting] = &[scale(0.7), crossover(0.7), POPULATION];
pub const BEST_2: &[Setting] = &[scale(0.9), crossover(0.1), POPULATION];
pub const PBEST_1: &[Setting] = &[scale(0.6), crossover(0.3), ELITE, POPULATION];
pub const SETTINGS: &[Setting] = &[
    scale(0.9),
    crossover(0.7),
    ELITE,
    Setting::count(
        "period",
        20.0,
        [1.0, 10_000.0],
        [1.0, 5.0, 10.0, 20.0],
        "G: generations between updates of the adoption rates",
    ),
    Setting::number(
        "decay",
        0.5,
        [0.0, 1.0],
        [0.3, 0.5, 0.7, 0.9],
        "γ: how much of a strategy's past gain carries over",
    ),
    POPULATION,
];

/// A strategy alone declares only the settings that bear on it.
pub fn build(setup: Setup, only: Option<Strategy>) -> Box<dyn Solver> {
    let mut settings = EdeSettings {
        population: setup.count("population"),
        scale: setup.number("scale"),
        crossover: setup.number("crossover"),
        only,
        ..EdeSettings::default()
    };
    if matches!(only, None | Some(Strategy::CurrentToPBest1)) {
        settings.elite_share = setup.number("elite");
    }
    if only.is_none() {
        settings.learning_period = setup.count("period");
        settings.decay = setup.number("decay");
    }
    Box::new(Ede::new(setup.space, &[setup.start()], settings, setup.seed))
}

/// Ensemble differential evolution, which favours the strategies that have been succeeding.
pub struct Ede {
    space: Space,
    settings: EdeSettings,
    rng: Generator,
    population: Vec<Point>,
    /// Empty until the first population has been scored.
    fitness: Vec<Fitness>,
    trials: Vec<Point>,
    strategies: Vec<usize>,
    adoption: Adoption,
    rates: Vec<[f64; 3]>,
    generation: usize,
}

impl Ede {
    /// The first population is `starts`, filled up with random points.
    pub fn new(space: &Space, starts: &[Point], settings: EdeSettings, seed: u64) -> Self {
        let mut rng = Generator::seed_from_u64(seed);
        let population = space.population(starts, settings.population.max(LEAST_POPULATION), &mut rng);
        let adoption = Adoption::new();
        let strategies = population.iter().map(|_| adoption.spin(&mut rng)).collect();
        let (fitness, trials, rates) = Default::default();
        Self {
            space: space.clone(),
            settings,
            rng,
            population,
            fitness,
            trials,
            strategies,
            adoption,
            rates,
            generation: 0,
        }
    }

    /// For each generation so far, in the order of [`Strategy::ALL`]. Empty with only one strategy.
    pub fn adoption_rates(&self) -> &[[f64; 3]] {
        &self.rates
    }
}

impl Solver for Ede {
    fn ask(&mut self) -> Vec<Point> {
        if self.fitness.is_empty() {
            return self.population.clone();
        }
        if self.population.iter().all(|member| *member == self.population[0]) {
            return Vec::new();
        }
        let EdeSettings { scale, crossover, elite_share, only, .. } = self.settings;
        let mut elite = ranking(&self.fitness);
        elite.truncate(((elite.len() as f64 * elite_share).round() as usize).max(1));
        let breeder = Breeder {
            space: &self.space,
            population: &self.population,
            elite: &elite,
            scale,
            crossover,
            mirrors: false,
        };
        self.trials = (self.strategies.iter().enumerate())
            .map(|(member, &strategy)| breeder.trial(member, only.unwrap_or(Strategy::ALL[strategy]), &mut self.rng))
            .collect();
        self.trials.clone()
    }

    fn tell(&mut self, fitness: &[Fitness]) {
        if self.fitness.is_empty() {
            self.fitness = fitness.to_vec();
            return;
        }
        self.adoption.record(&self.strategies, &self.fitness, fitness);
        for (member, (trial, &fitness)) in self.trials.drain(..).zip(fitness).enumerate() {
            if fitness.beats(self.fitness[member]) {
                (self.population[member], self.fitness[member]) = (trial, fitness);
            }
        }
        self.rates.extend(self.settings.only.is_none().then_some(self.adoption.rates));
        self.generation += 1;
        if self.generation.is_multiple_of(self.settings.learning_period) {
            self.adoption.end_period(self.settings.decay);
            self.strategies.fill_with(|| self.adoption.spin(&mut self.rng));
        }
    }
}
