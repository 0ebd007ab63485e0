//! What a user can choose about learning.

use echelon_search::forest::Splits;
use serde::{Deserialize, Serialize};

/// How the forests are grown and searched.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// In each forest.
    pub trees: u32,
    pub splits: Splits,
    /// Whether the forests also see S − s for each ordered pair of inputs.
    pub gaps: bool,
    pub searcher: Searcher,
    /// Of 60 points each.
    pub generations: u32,
    /// Whether a service must be predicted above its target by the forest's likely error.
    pub margin: bool,
    /// Independent searches, each of which gives one proposal.
    pub proposals: u32,
    /// Of the online loop, which needs a simulator.
    pub rounds: u32,
    /// Searches in each round.
    pub proposals_a_round: u32,
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            trees: 100,
            splits: Splits::Random,
            gaps: true,
            searcher: Searcher::Ede,
            generations: 500,
            margin: true,
            proposals: 6,
            rounds: 0,
            proposals_a_round: 20,
            seed: crate::DEFAULT_SEED,
        }
    }
}

/// The five algorithms of the paper, each with the settings of its table 4.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Searcher {
    Ede,
    DeRand1,
    DeBest2,
    DePbest1,
    Pso,
}

impl Searcher {
    pub const ALL: &[Searcher] = &[Self::Ede, Self::DeRand1, Self::DeBest2, Self::DePbest1, Self::Pso];

    pub fn key(self) -> &'static str {
        ["ede", "de-rand-1", "de-best-2", "de-pbest-1", "pso"][self as usize]
    }

    pub fn label(self) -> &'static str {
        ["Ensemble DE", "DE/rand/1", "DE/best/2", "DE/current-to-pbest/1", "Particle swarm"][self as usize]
    }
}
