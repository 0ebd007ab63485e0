//! What a scenario says about its action plans.

use crate::scenario::is_default;
use serde::{Deserialize, Serialize};

/// Rules out, or puts a price on, the actions of a type, at a site, or both.
#[derive(Default, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ActionRule {
    /// A built-in type's key, or the name of one in `actions`. Without it, every type.
    #[serde(default, skip_serializing_if = "is_default")]
    pub action: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub site: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub excluded: bool,
    /// Paid once for each such action. The costs of all rules that apply add up.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cost: f64,
}

/// How an action of one type does after one of another, on the same site and product.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Correlation {
    pub first: String,
    pub then: String,
    pub relation: Relation,
}

impl Correlation {
    pub fn new(first: &str, then: &str, relation: Relation) -> Self {
        Self { first: first.into(), then: then.into(), relation }
    }
}

/// The two together gain less than the sum of their own gains, about the same, or more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Relation {
    Negative,
    Weak,
    Positive,
}

impl Relation {
    pub fn key(self) -> &'static str {
        ["negative", "weak", "positive"][self as usize]
    }
}
