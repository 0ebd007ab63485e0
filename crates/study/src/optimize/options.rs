//! What a user can choose about an optimization.

use echelon_search::Entry;
use echelon_sim::Width;
use serde::{Deserialize, Serialize};

/// How to optimize.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    pub method: Method,
    pub effort: Effort,
    pub seed: u64,
    /// Changes the speed and never the result; for benchmarks.
    pub width: Width,
    /// Whether to try other kinds of policy and other review periods too.
    #[serde(default)]
    pub other_kinds: bool,
    /// Whether the scenario's policies are only a start, which nobody runs and no saving is too small to leave. It does
    /// not travel to other workers.
    #[serde(skip)]
    pub(crate) starts_afresh: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            effort: Effort::Normal,
            seed: crate::DEFAULT_SEED,
            width: Width::Simd,
            other_kinds: false,
            starts_afresh: false,
        }
    }
}

/// The search behind a recommendation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    Auto,
    Ede,
    CuttingPlane,
    Surrogate,
    Decomposition,
    Random,
    Simplex,
    HillClimbing,
    LocalSearch,
    Tabu,
    Annealing,
    De,
    Soma,
    Es,
    Pso,
    Ga,
}

impl Method {
    pub const ALL: &[Method] = &[
        Self::Auto,
        Self::Ede,
        Self::CuttingPlane,
        Self::Surrogate,
        Self::Decomposition,
        Self::Random,
        Self::Simplex,
        Self::HillClimbing,
        Self::LocalSearch,
        Self::Tabu,
        Self::Annealing,
        Self::De,
        Self::Soma,
        Self::Es,
        Self::Pso,
        Self::Ga,
    ];

    pub fn key(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Ede => "ede",
            Self::CuttingPlane => "cutting-plane",
            Self::Surrogate => "surrogate",
            Self::Decomposition => "decomposition",
            Self::Random => "random",
            Self::Simplex => "simplex",
            Self::HillClimbing => "hill-climbing",
            Self::LocalSearch => "local-search",
            Self::Tabu => "tabu",
            Self::Annealing => "annealing",
            Self::De => "de",
            Self::Soma => "soma",
            Self::Es => "es",
            Self::Pso => "pso",
            Self::Ga => "ga",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Auto => "Automatic",
            Self::Ede => "Ensemble differential evolution",
            Self::CuttingPlane => "Cutting planes",
            Self::Surrogate => "Random-forest surrogate",
            Self::Decomposition => "Decomposition",
            _ => self.solver().label,
        }
    }

    pub fn summary(self) -> &'static str {
        match self {
            Self::Auto => "Starts from textbook formulas and picks the search that suits the network",
            Self::Surrogate => "Trains a fast model (random forests) on simulated policies, and searches that model",
            Self::Decomposition => {
                "For hundreds of products and sites: places stock by formula, then tunes it by simulation"
            }
            Self::Ede => "Evolves many policies, all judged on the same simulation runs (Liu and Nishi)",
            Self::CuttingPlane => {
                "Improves the policies in small steps, and shows what more service would cost (Chu et al.)"
            }
            _ => self.solver().summary,
        }
    }

    /// For a method that is a solver of the registry.
    pub(super) fn solver(self) -> &'static Entry {
        Entry::find(self.key()).expect("the other methods are matched first")
    }
}

/// How much simulation a study may spend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Effort {
    Quick,
    Normal,
    Thorough,
}

impl Effort {
    pub const ALL: &[Effort] = &[Self::Quick, Self::Normal, Self::Thorough];

    pub fn key(self) -> &'static str {
        match self {
            Self::Quick => "quick",
            Self::Normal => "normal",
            Self::Thorough => "thorough",
        }
    }

    /// Budgets are counted in simulated work, never in time, so that every machine gets the same answer.
    pub(crate) fn factor(self) -> f64 {
        match self {
            Self::Quick => 0.2,
            Self::Normal => 1.0,
            Self::Thorough => 5.0,
        }
    }
}
