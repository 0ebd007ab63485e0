//! The list of solvers, by name.

use crate::setting::Outset;
use crate::solvers::{
    Cma, Strategy, annealing, de, ede, es, ga, hill_climbing, local_search, pso, random, simplex, soma, tabu,
};
use crate::{Setting, Solver, Space};

/// A solver's name, description and settings, and the way to make one.
#[non_exhaustive]
pub struct Entry {
    pub name: &'static str,
    /// A solver with its default settings, from a space, a starting point and a seed.
    pub build: fn(&Space, &[f64], u64) -> Box<dyn Solver>,
    pub label: &'static str,
    pub summary: &'static str,
    /// Those that matter most come first.
    pub settings: &'static [Setting],
    make: fn(Outset) -> Box<dyn Solver>,
}

macro_rules! entry {
    ($name:literal, $label:literal, $summary:literal, $settings:expr, $make:expr) => {
        Entry {
            name: $name,
            build: |space, start, seed| $make(Outset { space, start, values: &defaults($settings), seed }),
            label: $label,
            summary: $summary,
            settings: $settings,
            make: $make,
        }
    };
}

/// Every solver. One suite of tests runs over them all.
pub const REGISTRY: &[Entry] = &[
    entry!(
        "ede",
        "Ensemble DE",
        "Three kinds of differential evolution, each used as much as it gains",
        ede::SETTINGS,
        |outset| ede::build(outset, None)
    ),
    entry!("de-rand-1", "DE/rand/1", "The ensemble's first strategy alone", ede::RAND_1, |outset| ede::build(
        outset,
        Some(Strategy::Rand1)
    )),
    entry!("de-best-2", "DE/best/2", "The ensemble's second strategy alone", ede::BEST_2, |outset| ede::build(
        outset,
        Some(Strategy::Best2)
    )),
    entry!("de-pbest-1", "DE/current-to-pbest/1", "The ensemble's third strategy alone", ede::PBEST_1, |outset| {
        ede::build(outset, Some(Strategy::CurrentToPBest1))
    }),
    entry!(
        "pso",
        "Particle swarm",
        "Particles drawn to their own best places and to the swarm's",
        pso::SETTINGS,
        pso::build
    ),
    entry!("cma", "CMA-ES", "Samples from a normal distribution whose shape it learns", CMA, cma),
    entry!(
        "random",
        "Random search",
        "Uniform candidates; the yardstick for the others",
        random::SETTINGS,
        random::build
    ),
    entry!(
        "simplex",
        "Downhill simplex",
        "Nelder and Mead's simplex, tumbling and shrinking towards a minimum",
        simplex::SETTINGS,
        simplex::build
    ),
    entry!(
        "hill-climbing",
        "Hill climbing",
        "Moves to the best of many neighbours, and starts again when it stalls",
        hill_climbing::SETTINGS,
        hill_climbing::build
    ),
    entry!(
        "local-search",
        "Local search",
        "Tries one neighbour of the best at a time",
        local_search::SETTINGS,
        local_search::build
    ),
    entry!("tabu", "Tabu search", "Climbs, but may not return to recent candidates", tabu::SETTINGS, tabu::build),
    entry!(
        "annealing",
        "Simulated annealing",
        "Takes worse moves too, ever more rarely",
        annealing::SETTINGS,
        annealing::build
    ),
    entry!("de", "Differential evolution", "Breeds from the differences between members", de::SETTINGS, de::build),
    entry!("soma", "SOMA", "Members migrate along lines towards leaders", soma::SETTINGS, soma::build),
    entry!("es", "Evolution strategy", "Normal mutations, sized by the 1/5 rule", es::SETTINGS, es::build),
    entry!("ga", "Genetic algorithm", "Crosses and mutates strings of bits", ga::SETTINGS, ga::build),
];

const CMA: &[Setting] =
    &[Setting::count("population", 32.0, [8.0, 1000.0], [8.0, 16.0, 32.0, 64.0], "Samples in a generation")];

fn cma(outset: Outset) -> Box<dyn Solver> {
    let [population] = outset.values();
    Box::new(Cma::new(outset.space, outset.start, Cma::wide(outset.space), population as usize, outset.seed))
}

fn defaults(settings: &[Setting]) -> Vec<f64> {
    settings.iter().map(|setting| setting.default).collect()
}

impl Entry {
    pub fn find(name: &str) -> Result<&'static Entry, String> {
        let names = || REGISTRY.iter().map(|entry| entry.name).collect::<Vec<_>>().join(", ");
        REGISTRY
            .iter()
            .find(|entry| entry.name == name)
            .ok_or_else(|| format!("There is no method \"{name}\". There are {}.", names()))
    }

    pub fn setting(&self, key: &str) -> Result<&'static Setting, String> {
        let keys = || self.settings.iter().map(|setting| setting.key).collect::<Vec<_>>().join(", ");
        self.settings
            .iter()
            .find(|setting| setting.key == key)
            .ok_or_else(|| format!("{} has no setting \"{key}\". It has {}.", self.name, keys()))
    }

    /// With these settings, and the defaults for the rest. The space needs at least one variable.
    pub fn build_with(
        &self,
        space: &Space,
        start: &[f64],
        chosen: &[(String, f64)],
        seed: u64,
    ) -> Result<Box<dyn Solver>, String> {
        let mut values = defaults(self.settings);
        for (key, value) in chosen {
            let checked = self.setting(key)?.check(*value)?;
            self.settings
                .iter()
                .zip(&mut values)
                .filter(|(setting, _)| setting.key == key)
                .for_each(|(_, value)| *value = checked);
        }
        Ok((self.make)(Outset { space, start, values: &values, seed }))
    }
}
