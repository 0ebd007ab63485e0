//! What products share when they are bought, what they cost in quantity, and when opening stock expires.

use crate::scenario::is_default;
use crate::{Lane, OrderBy, Product, Scenario, When};
use serde::{Deserialize, Serialize};

/// The terms of everything that goes from one site to another on one day.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Delivery {
    pub from: String,
    pub to: String,
    /// For each day on which anything is sent, or for each vehicle.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cost: f64,
    /// In the products' `size`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub vehicle_capacity: Option<f64>,
    /// The least that can be ordered, at unit costs.
    #[serde(default, skip_serializing_if = "is_default")]
    pub min_value: f64,
}

impl Delivery {
    pub fn new(from: &str, to: &str, cost: f64) -> Self {
        Self { from: from.into(), to: to.into(), cost, vehicle_capacity: None, min_value: 0.0 }
    }
}

/// What each unit costs in an order from a supplier of at least so many.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct PriceBreak {
    pub product: String,
    pub quantity: f64,
    pub unit_cost: f64,
}

/// A part of a stock point's opening stock, with the last day on which it can be sold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Lot {
    pub site: String,
    pub product: String,
    pub quantity: f64,
    pub expires: When,
}

impl Lot {
    pub fn new(site: &str, product: &str, quantity: f64, expires: When) -> Self {
        Self { site: site.into(), product: product.into(), quantity, expires }
    }
}

impl PriceBreak {
    /// For a new row: 5% off from 100 units.
    pub fn usual(product: &Product) -> Self {
        Self { product: product.id.clone(), quantity: 100.0, unit_cost: (product.unit_cost * 95.0).floor() / 100.0 }
    }
}

impl Scenario {
    /// The row of `deliveries` that a lane's goods go by.
    pub fn delivery_of(&self, lane: &Lane) -> Option<usize> {
        self.deliveries.iter().position(|delivery| delivery.from == lane.from && delivery.to == lane.to)
    }

    /// Each of a product's price breaks as its quantity and what it takes off the unit cost, the smallest first.
    pub fn discounts(&self, product: &Product) -> Vec<(f64, f64)> {
        let own = self.price_breaks.iter().filter(|row| row.product == product.id);
        let mut discounts: Vec<_> = own.map(|row| (row.quantity, product.unit_cost - row.unit_cost)).collect();
        discounts.order_by(|a, b| a.0.total_cmp(&b.0));
        discounts
    }
}

/// Of the economic order quantity and the quantities of some [discounts](Scenario::discounts) above it, the cheapest.
pub fn cheapest_batch(economic: f64, discounts: &[(f64, f64)], rate: f64, order_cost: f64, holding_cost: f64) -> f64 {
    let daily_cost = |batch: f64| {
        let discount = discounts.iter().rfind(|discount| discount.0 <= batch).map_or(0.0, |discount| discount.1);
        rate * (order_cost / batch.max(1e-9) - discount) + holding_cost * batch / 2.0
    };
    let larger = discounts.iter().map(|discount| discount.0).filter(|&batch| batch > economic);
    larger.fold(economic, |best, batch| if daily_cost(batch) < daily_cost(best) { batch } else { best })
}
