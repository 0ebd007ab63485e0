//! The quantities in which a stock point can order, and what its planned levels rest on.

use crate::{Policy, Product, Stock};
use serde::{Deserialize, Serialize};

/// What limits the size of one item's orders.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OrderTerms {
    pub min_order: f64,
    pub pack_size: Option<f64>,
    /// The largest order.
    pub cap: Option<f64>,
    /// The highest that an order may lift its position.
    pub capacity: Option<f64>,
    pub shelf_life: Option<u32>,
    /// What a unit takes of a vehicle.
    pub size: f64,
}

impl OrderTerms {
    pub fn of(stock: &Stock, product: &Product) -> Self {
        let Stock { min_order, pack_size, cap, capacity, .. } = *stock;
        Self { min_order, pack_size, cap, capacity, shelf_life: product.shelf_life, size: product.size.unwrap_or(1.0) }
    }

    /// Says so if a supplier would not take an order of so many units, and names the next that it would.
    pub fn misfit(&self, units: f64) -> Option<String> {
        let (next, exact) = (self.round_up(units), crate::format::exact);
        let rule = match self.pack_size {
            _ if (next - units).abs() < 1e-6 => return None,
            Some(pack) if units >= self.min_order => format!("Packs of {}", exact(pack)),
            _ => format!("The minimum is {}", exact(self.min_order)),
        };
        Some(format!("{rule}: try {}", exact(next)))
    }

    /// The least quantity that can be ordered and is at least so many units.
    pub fn round_up(&self, units: f64) -> f64 {
        let least = units.max(self.min_order);
        let packed = self.pack_size.map_or(least, |pack| (least / pack - 1e-9).ceil() * pack);
        if units > 1e-9 { (packed * 1e6).round() / 1e6 } else { 0.0 }
    }
}

/// What planning from sales found for a stock point. With it, every study sets the levels of each review by the rule
/// that set today's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct LevelBasis {
    /// The natural logarithm of the odds against running out, at which a level is a quantile of the demand it covers.
    pub log_odds: f64,
    /// The variance of that demand is `noise` × its mean + `drift` × its mean squared.
    pub noise: f64,
    pub drift: f64,
    /// The levels that the rule gave for day 0. Whatever the policy has above or below them is the user's own choice,
    /// and is added at every review.
    pub reorder_point: f64,
    pub order_up_to: f64,
}

impl LevelBasis {
    /// The policy that orders at the rule's own levels.
    pub fn policy(&self) -> Policy {
        match self.order_up_to > self.reorder_point {
            true => Policy::MinMax { reorder_point: self.reorder_point, order_up_to: self.order_up_to },
            false => Policy::BaseStock { level: self.order_up_to },
        }
    }
}
