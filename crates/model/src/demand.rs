//! What customers order, and the service that they are to get.

use crate::Distribution;
use crate::scenario::{is_default, is_one, one};
use serde::{Deserialize, Serialize};

/// The share of its units that an item is planned to fill, if it has no target and no cost of shortage.
pub const USUAL_TARGET: f64 = 0.95;

/// What becomes of an order that stock does not cover: the rest waits, the rest is lost, or all is lost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Shortage {
    #[default]
    Backorder,
    LoseUnits,
    LoseOrder,
}

/// The orders that one site places for one product.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Demand {
    pub site: String,
    pub product: String,
    pub quantity: Distribution,
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub every: u32,
    /// `None` starts on day `every`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub first_day: Option<u32>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub shortage: Shortage,
    #[serde(default, skip_serializing_if = "is_default")]
    pub backorder_cost: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub lost_cost: f64,
    /// Once for each unit that is not sent when first asked for.
    #[serde(default, skip_serializing_if = "is_default")]
    pub late_cost: f64,
    /// Units that customers are already waiting for on day 0, whatever becomes of later shortages.
    #[serde(default, skip_serializing_if = "is_default")]
    pub backorders: f64,
}

impl Demand {
    pub fn new(site: &str, product: &str, quantity: Distribution) -> Self {
        Self {
            site: site.into(),
            product: product.into(),
            quantity,
            every: 1,
            first_day: None,
            shortage: Shortage::default(),
            backorder_cost: 0.0,
            lost_cost: 0.0,
            late_cost: 0.0,
            backorders: 0.0,
        }
    }

    pub fn starts_on(&self) -> u32 {
        self.first_day.unwrap_or(self.every)
    }
}

/// A way to count service.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Measure {
    FillRate,
    OrderFillRate,
    CustomerFillRate,
}

impl Measure {
    /// The measure in a planner's words.
    pub fn label(self) -> &'static str {
        match self {
            Measure::FillRate => "Units filled",
            Measure::OrderFillRate => "Orders filled",
            Measure::CustomerFillRate => "Customer units filled",
        }
    }
}

/// The least service that a recommendation must give.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Target {
    pub measure: Measure,
    #[serde(default, skip_serializing_if = "is_default")]
    pub site: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub product: Option<String>,
    /// Only the products of this class count, such as A, X or AX, or those of this category.
    #[serde(default, skip_serializing_if = "is_default")]
    pub class: Option<String>,
    pub min: f64,
}

impl Target {
    /// A target for the whole network's customers.
    pub fn new(measure: Measure, min: f64) -> Self {
        Self { measure, site: None, product: None, class: None, min }
    }

    /// Whether the orders of all sites and all products count together.
    pub fn is_for_all(&self) -> bool {
        self.site.is_none() && self.product.is_none() && self.class.is_none()
    }

    /// A heading for the target's rate in a table, such as `Elko.fill_rate`.
    pub fn column(&self) -> String {
        let measure = ["fill_rate", "order_fill_rate", "customer_fill_rate"][self.measure as usize];
        [self.site.as_deref(), self.product.as_deref(), self.class.as_deref(), Some(measure)]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(".")
    }

    /// For example "Orders filled at Elko".
    pub fn name(&self) -> String {
        let product = self.product.as_ref().map(|product| format!(" of {product}")).unwrap_or_default();
        let site = self.site.as_ref().map_or(" across the network".into(), |site| format!(" at {site}"));
        let class = self
            .class
            .as_ref()
            .map(|class| format!(" in {} {class}", if crate::is_class(class) { "class" } else { "category" }))
            .unwrap_or_default();
        format!("{}{product}{class}{site}", self.measure.label())
    }
}
