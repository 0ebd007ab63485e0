//! What only the choice of sites uses: where a warehouse could be, and quoted rates of freight.

use crate::scenario::is_default;
use serde::{Deserialize, Serialize};

/// A possible warehouse, or with the id of one that exists, its terms.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Candidate {
    pub id: String,
    /// Where it is, if it has no coordinates. Without either, its id is taken for a city.
    #[serde(default, skip_serializing_if = "is_default")]
    pub city: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub lat: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub lon: Option<f64>,
    /// For a year.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fixed_cost: Option<f64>,
    /// Units a year.
    #[serde(default, skip_serializing_if = "is_default")]
    pub capacity: Option<f64>,
    /// Whether it must be open.
    #[serde(default, skip_serializing_if = "is_default")]
    pub keep: bool,
}

/// The whole price of moving a unit between two sites or candidates.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Rate {
    pub from: String,
    pub to: String,
    /// Not a lane's `cost_per_unit`, so that a table of each can be told by its headings.
    pub rate: f64,
}
