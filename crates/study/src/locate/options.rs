//! What the study of sites is asked.

use crate::DEFAULT_SEED;
use serde::{Deserialize, Serialize};

/// Where a new warehouse may stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Places {
    Cities,
    Anywhere,
    Candidates,
}

/// What becomes of today's warehouses. One that its row of `candidates` keeps stays open whatever this says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Existing {
    MayClose,
    Keep,
    Replace,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// `None` is the candidates if there are any, and else cities.
    pub places: Option<Places>,
    pub existing: Existing,
    /// `None` is any number of candidates, and up to six warehouses on a curve.
    pub most: Option<u32>,
    /// The best for each number of warehouses. Only candidates without stock can do without.
    pub curve: bool,
    /// By road, from a warehouse to its customers.
    pub max_km: Option<f64>,
    /// Of all units, the part that must be within that.
    pub share: f64,
    pub single_source: bool,
    /// Of a new warehouse that is no candidate, for a year. `None` is the mean of today's.
    pub fixed_cost: Option<f64>,
    pub with_stock: bool,
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            places: None,
            existing: Existing::MayClose,
            most: None,
            curve: true,
            max_km: None,
            share: 1.0,
            single_source: false,
            fixed_cost: None,
            with_stock: false,
            seed: DEFAULT_SEED,
        }
    }
}

impl Options {
    /// These, and each that allows less. No search is exact, so a wider one also takes the answers of the narrower
    /// ones, lest it do worse.
    pub(super) fn with_narrower(self, could_replace: bool) -> Vec<Self> {
        let mut all = vec![self];
        all.extend((self.places == Some(Places::Anywhere)).then_some(Self { places: Some(Places::Cities), ..self }));
        if could_replace && self.existing == Existing::MayClose {
            all.extend(all.clone().into_iter().map(|wider| Self { existing: Existing::Replace, ..wider }));
        }
        all
    }

    pub fn places_in(&self, scenario: &echelon_model::Scenario) -> Places {
        let has_new = scenario.candidates.iter().any(|own| scenario.site(&own.id).is_none());
        self.places.unwrap_or(if has_new || !scenario.rates.is_empty() { Places::Candidates } else { Places::Cities })
    }
}
