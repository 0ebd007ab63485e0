//! The tables of a production scenario: one plant, for one period.

use crate::scenario::is_default;
use crate::{Distribution, Kind, Scenario};
use serde::{Deserialize, Serialize};

/// The tables of a production scenario.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Plant {
    /// `None` is unlimited.
    #[serde(skip_serializing_if = "is_default")]
    pub capacity: Option<f64>,
    pub materials: Vec<Material>,
    pub products: Vec<Good>,
    pub orders: Vec<Order>,
}

/// Something a plant uses, of which there is only so much.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Material {
    pub id: String,
    pub supply: f64,
    /// The share by which the supply can be stretched.
    #[serde(default, skip_serializing_if = "is_default")]
    pub flex: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub price: f64,
}

impl Material {
    pub fn available(&self) -> f64 {
        self.supply + self.supply * self.flex
    }
}

/// A product of the plant.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Good {
    pub id: String,
    pub material: String,
    #[serde(default = "one")]
    pub material_per_unit: f64,
    #[serde(default = "one")]
    pub capacity_per_unit: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub making_cost: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub price: f64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub lost_cost: f64,
    /// With it, any other material may be used, at this much more for each unit made.
    #[serde(default, skip_serializing_if = "is_default")]
    pub substitution_cost: Option<f64>,
    /// How many the plan in force makes.
    #[serde(default, skip_serializing_if = "is_default")]
    pub make: Option<f64>,
}

/// What a retailer asks of a plant.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Order {
    pub retailer: String,
    pub product: String,
    #[serde(default)]
    pub quantity: f64,
    /// Demand on top of `quantity` that is not known when the plan is made.
    #[serde(default, skip_serializing_if = "is_default")]
    pub extra: Option<Distribution>,
}

impl Plant {
    /// The quantities of the plan in force, if there is one.
    pub fn plan(&self) -> Option<Vec<f64>> {
        self.products
            .iter()
            .any(|good| good.make.is_some())
            .then(|| self.products.iter().map(|good| good.make.unwrap_or(0.0)).collect())
    }
}

/// A production scenario as it stands in its JSON.
#[derive(Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub(crate) struct PlantFile {
    format: u32,
    kind: Kind,
    #[serde(skip_serializing_if = "is_default")]
    name: String,
    #[serde(skip_serializing_if = "is_default")]
    currency: String,
    #[serde(skip_serializing_if = "is_default")]
    capacity: Option<f64>,
    materials: Vec<Material>,
    products: Vec<Good>,
    orders: Vec<Order>,
}

impl PlantFile {
    pub fn of(scenario: &Scenario) -> Self {
        let Scenario { format, kind, name, currency, plant: Plant { capacity, materials, products, orders }, .. } =
            scenario.clone();
        Self { format, kind, name, currency, capacity, materials, products, orders }
    }

    pub fn with_tables(self, tables: Plant) -> Scenario {
        let plant = Plant { capacity: self.capacity, ..tables };
        Scenario { kind: self.kind, currency: self.currency, plant, ..Scenario::new(&self.name, 0) }
    }
}

pub(crate) fn one() -> f64 {
    1.0
}
