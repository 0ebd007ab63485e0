//! What a plan remembers of each day on which it was brought up to date.

use crate::scenario::is_default;
use crate::{Date, Scenario, Table};
use serde::{Deserialize, Serialize};

/// How things stood on one day of planning. Planning writes today's, and an update leaves it behind as a record.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Checkpoint {
    pub date: Date,
    /// The units on hand, if any were known.
    #[serde(default, skip_serializing_if = "is_default")]
    pub stock: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub stock_value: Option<f64>,
    /// The units that had been forecast for the time since the checkpoint before.
    #[serde(default, skip_serializing_if = "is_default")]
    pub forecast: Option<f64>,
    /// The suggested purchases. This and the next four are at unit costs, or in units if no cost is known.
    #[serde(default, skip_serializing_if = "is_default")]
    pub to_buy: f64,
    /// The sales that the levels had to cover.
    #[serde(default, skip_serializing_if = "is_default")]
    pub to_cover: f64,
    /// What the levels had beyond those sales.
    #[serde(default, skip_serializing_if = "is_default")]
    pub safety_stock: f64,
    /// What was on hand and on order, up to each item's level.
    #[serde(default, skip_serializing_if = "is_default")]
    pub available: f64,
    /// What the levels were lowered by, for sales that would be missed before an order arrived.
    #[serde(default, skip_serializing_if = "is_default")]
    pub to_miss: f64,
}

impl Checkpoint {
    /// With no figures yet.
    pub fn new(date: Date) -> Self {
        Self {
            date,
            stock: None,
            stock_value: None,
            forecast: None,
            to_buy: 0.0,
            to_cover: 0.0,
            safety_stock: 0.0,
            available: 0.0,
            to_miss: 0.0,
        }
    }
}

impl Scenario {
    /// No study reads the checkpoints, so it would then find the same in both.
    pub fn differs_at_most_in_checkpoints(&self, other: &Self) -> bool {
        self.differs_at_most_in(other, Table::Checkpoints)
    }
}
