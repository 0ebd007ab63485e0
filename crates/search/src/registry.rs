//! The list of solvers, by name.

use crate::setting::Setup;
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
    make: fn(Setup) -> Box<dyn Solver>,
}

macro_rules! entry {
    ($name:literal, $label:literal, $summary:literal, $settings:expr, $make:expr) => {
        Entry {
            name: $name,
            build: |space, start, seed| {
                $make(Setup { space, start, settings: $settings, value_of: &|setting| setting.default, seed })
            },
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
        "Mixes three kinds of differential evolution, favouring whichever works best",
        ede::SETTINGS,
        |setup| ede::build(setup, None)
    ),
    entry!("de-rand-1", "DE/rand/1", "The ensemble's first strategy alone", ede::RAND_1, |setup| ede::build(
        setup,
        Some(Strategy::Rand1)
    )),
    entry!("de-best-2", "DE/best/2", "The ensemble's second strategy alone", ede::BEST_2, |setup| ede::build(
        setup,
        Some(Strategy::Best2)
    )),
    entry!("de-pbest-1", "DE/current-to-pbest/1", "The ensemble's third strategy alone", ede::PBEST_1, |setup| {
        ede::build(setup, Some(Strategy::CurrentToPBest1))
    }),
    entry!(
        "pso",
        "Particle swarm",
        "Moves each candidate towards its own best result and the swarm's",
        pso::SETTINGS,
        pso::build
    ),
    entry!("cma", "CMA-ES", "Samples from a normal distribution whose shape it learns", CMA, cma),
    entry!(
        "random",
        "Random search",
        "Tries candidates at random, as a baseline for the other methods",
        random::SETTINGS,
        random::build
    ),
    entry!(
        "simplex",
        "Downhill simplex",
        "The Nelder–Mead method: keeps replacing the worst of a few candidates",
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
    entry!(
        "tabu",
        "Tabu search",
        "Hill climbing that may not return to recent candidates",
        tabu::SETTINGS,
        tabu::build
    ),
    entry!(
        "annealing",
        "Simulated annealing",
        "Sometimes accepts a worse candidate, less often as the search goes on",
        annealing::SETTINGS,
        annealing::build
    ),
    entry!(
        "de",
        "Differential evolution",
        "Makes new candidates from the differences between existing ones",
        de::SETTINGS,
        de::build
    ),
    entry!("soma", "SOMA", "Moves each candidate in steps towards the best ones", soma::SETTINGS, soma::build),
    entry!(
        "es",
        "Evolution strategy",
        "Makes random changes, whose size adapts to how often they succeed",
        es::SETTINGS,
        es::build
    ),
    entry!(
        "ga",
        "Genetic algorithm",
        "Combines and mutates candidates that are coded as bits",
        ga::SETTINGS,
        ga::build
    ),
];

const CMA: &[Setting] =
    &[Setting::count("population", 32.0, [8.0, 1000.0], [8.0, 16.0, 32.0, 64.0], "Samples in a generation")];

fn cma(setup: Setup) -> Box<dyn Solver> {
    let population = setup.count("population");
    Box::new(Cma::new(setup.space, setup.start, Cma::wide(setup.space), population, setup.seed))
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
        for (key, value) in chosen {
            self.setting(key)?.check(*value)?;
        }
        // Of a key given twice, the last counts.
        let value_of = |setting: &Setting| {
            chosen.iter().rfind(|(key, _)| key == setting.key).map_or(setting.default, |&(_, value)| value)
        };
        Ok((self.make)(Setup { space, start, settings: self.settings, value_of: &value_of, seed }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Fitness, Point, Variable};
    use std::cell::RefCell;
    use std::collections::BTreeSet;

    const START: &[f64] = &[1.0; 3];

    fn space() -> Space {
        Space::new(vec![Variable { min: -5.0, max: 5.0, step: 0.0 }; START.len()])
    }

    fn proposals(mut solver: Box<dyn Solver>) -> Vec<Point> {
        let mut all = Vec::new();
        for _ in 0..30 {
            let batch = solver.ask();
            let sphere = |point: &Point| Fitness::new(point.iter().map(|value| value * value).sum(), 0.0);
            solver.tell(&batch.iter().map(sphere).collect::<Vec<_>>());
            all.extend(batch);
        }
        all
    }

    #[test]
    fn every_method_builds_with_its_defaults_and_reads_exactly_what_it_declares() {
        for entry in REGISTRY {
            let read = RefCell::new(BTreeSet::new());
            let value_of = &|setting: &Setting| {
                read.borrow_mut().insert(setting.key);
                setting.check(setting.default).unwrap()
            };
            let mut solver =
                (entry.make)(Setup { space: &space(), start: START, settings: entry.settings, value_of, seed: 1 });
            assert!(!solver.ask().is_empty(), "{}", entry.name);
            // A list, so that a key declared twice fails too.
            let mut declared: Vec<_> = entry.settings.iter().map(|setting| setting.key).collect();
            declared.sort_unstable();
            assert_eq!(Vec::from_iter(read.take()), declared, "{}", entry.name);
        }
    }

    #[test]
    fn the_order_of_settings_does_not_matter() {
        for entry in REGISTRY {
            let reversed =
                Entry { settings: entry.settings.iter().rev().copied().collect::<Vec<_>>().leak(), ..*entry };
            let built = reversed.build_with(&space(), START, &[], 1).unwrap();
            assert!(proposals(built) == proposals((entry.build)(&space(), START, 1)), "{}", entry.name);
        }
    }

    #[test]
    fn the_last_of_a_repeated_key_counts_and_each_is_checked() {
        let first_batch = |sizes: [f64; 2]| {
            let chosen = sizes.map(|size| ("population".to_owned(), size));
            Entry::find("de")?.build_with(&space(), START, &chosen, 1).map(|mut solver| solver.ask().len())
        };
        assert_eq!(first_batch([8.0, 16.0]), Ok(16));
        assert!(first_batch([0.0, 16.0]).is_err());
    }
}
