//! Ordering policies and their parameters.

use crate::scenario::is_default;
use serde::{Deserialize, Serialize};

/// When a stock point orders, and how much.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Policy {
    /// (s, S): at a position of s or less, order up to S.
    MinMax { reorder_point: f64, order_up_to: f64 },
    /// (r, Q): at a position of r or less, order the fewest whole Qs that lift it above r.
    FixedQuantity { reorder_point: f64, quantity: f64 },
    /// Order whatever the position lacks of the level.
    BaseStock { level: f64 },
}

/// One of the numbers of a [`Policy`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Parameter {
    ReorderPoint,
    OrderUpTo,
    Quantity,
    Level,
}

/// What an optimizer may do with one parameter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Limit {
    #[serde(skip_serializing_if = "is_default")]
    pub locked: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub min: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub max: Option<f64>,
}

impl Parameter {
    pub const ALL: [Parameter; 4] = [Self::ReorderPoint, Self::OrderUpTo, Self::Quantity, Self::Level];

    pub fn key(self) -> &'static str {
        match self {
            Self::ReorderPoint => "reorder_point",
            Self::OrderUpTo => "order_up_to",
            Self::Quantity => "quantity",
            Self::Level => "level",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::ReorderPoint => "Reorder point",
            Self::OrderUpTo => "Order up to",
            Self::Quantity => "Order quantity",
            Self::Level => "Stock level",
        }
    }
}

impl Policy {
    pub fn key(&self) -> &'static str {
        match self {
            Policy::MinMax { .. } => "min_max",
            Policy::FixedQuantity { .. } => "fixed_quantity",
            Policy::BaseStock { .. } => "base_stock",
        }
    }

    pub fn parameters(&self) -> &'static [Parameter] {
        match self {
            Policy::MinMax { .. } => &[Parameter::ReorderPoint, Parameter::OrderUpTo],
            Policy::FixedQuantity { .. } => &[Parameter::ReorderPoint, Parameter::Quantity],
            Policy::BaseStock { .. } => &[Parameter::Level],
        }
    }

    pub fn get(&self, parameter: Parameter) -> Option<f64> {
        self.clone().get_mut(parameter).copied()
    }

    /// `None` when this kind of policy has no such parameter.
    pub fn get_mut(&mut self, parameter: Parameter) -> Option<&mut f64> {
        match (self, parameter) {
            (Policy::MinMax { reorder_point: value, .. }, Parameter::ReorderPoint)
            | (Policy::MinMax { order_up_to: value, .. }, Parameter::OrderUpTo)
            | (Policy::FixedQuantity { reorder_point: value, .. }, Parameter::ReorderPoint)
            | (Policy::FixedQuantity { quantity: value, .. }, Parameter::Quantity)
            | (Policy::BaseStock { level: value }, Parameter::Level) => Some(value),
            _ => None,
        }
    }

    /// Each parameter with its value, in the order of [`Policy::parameters`].
    pub fn values(&self) -> impl Iterator<Item = (Parameter, f64)> + use<> {
        let policy = *self;
        self.parameters().iter().filter_map(move |&parameter| Some((parameter, policy.get(parameter)?)))
    }

    /// The position at or below which the policy orders.
    pub fn trigger(&self) -> f64 {
        match *self {
            Policy::MinMax { reorder_point, .. } | Policy::FixedQuantity { reorder_point, .. } => reorder_point,
            Policy::BaseStock { level } => level,
        }
    }

    /// The highest position the policy orders to.
    pub fn top_level(&self) -> f64 {
        match *self {
            Policy::MinMax { order_up_to, .. } => order_up_to,
            Policy::FixedQuantity { reorder_point, quantity } => reorder_point + quantity,
            Policy::BaseStock { level } => level,
        }
    }

    /// Why the policy cannot run, with the parameter at fault and a remedy.
    pub fn fault(&self) -> Option<(Parameter, String, &'static str)> {
        match *self {
            Policy::MinMax { reorder_point, order_up_to } if reorder_point > order_up_to => Some((
                Parameter::ReorderPoint,
                format!("The reorder point ({reorder_point}) is above the order-up-to level ({order_up_to})."),
                "Lower the reorder point or raise the order-up-to level.",
            )),
            Policy::FixedQuantity { quantity, .. } if quantity < crate::validate::SMALLEST => Some((
                Parameter::Quantity,
                format!("The order quantity is {quantity}, so no order could lift the stock."),
                "Enter a quantity of 0.000001 or more.",
            )),
            _ => self.values().find(|(_, value)| !(..=crate::validate::LARGEST).contains(&value.abs())).map(
                |(parameter, value)| (parameter, format!("{value:e} is out of range."), "Enter a number within ±1e12."),
            ),
        }
    }
}
