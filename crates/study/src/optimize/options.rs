//! What a user can choose about an optimization.

use echelon_sim::Width;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    pub method: Method,
    pub effort: Effort,
    pub seed: u64,
    /// Changes the speed and never the result; for benchmarks.
    pub width: Width,
}

impl Default for Options {
    fn default() -> Self {
        Self { method: Method::Auto, effort: Effort::Normal, seed: crate::DEFAULT_SEED, width: Width::Simd }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    Auto,
    Ede,
    CuttingPlane,
    Surrogate,
}

impl Method {
    pub const ALL: &[Method] = &[Self::Auto, Self::Ede, Self::CuttingPlane, Self::Surrogate];

    pub fn key(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Ede => "ede",
            Self::CuttingPlane => "cutting-plane",
            Self::Surrogate => "surrogate",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Auto => "Automatic",
            Self::Ede => "Ensemble differential evolution",
            Self::CuttingPlane => "Cutting planes",
            Self::Surrogate => "Random-forest surrogate",
        }
    }

    pub fn summary(self) -> &'static str {
        match self {
            Self::Auto => "Starts from textbook formulas and picks the search that suits the network",
            Self::Surrogate => "Ensemble DE on forests that learn from simulated policies, round by round",
            Self::Ede => "Liu and Nishi's population search, on one fixed sample of replications",
            Self::CuttingPlane => {
                "Chu et al.'s local search, with a test of optimality and the cost of each point of service"
            }
        }
    }
}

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
