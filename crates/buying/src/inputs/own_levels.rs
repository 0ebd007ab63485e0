//! Levels that the user has put in place of Echelon's, by hand or by applying a recommendation.

use echelon_model::{LevelBasis, Policy, Stock};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct OwnLevels {
    /// Of `stock`.
    pub row: usize,
    pub policy: Policy,
    /// Echelon's levels when the policy was set. Without them the policy is fixed.
    pub basis: Option<LevelBasis>,
}

impl OwnLevels {
    /// Puts them in place of the planned ones, as far above or below those as they were when they were set.
    pub fn apply(&self, stock: &mut Stock) {
        let Some(then) = self.basis else {
            (stock.policy, stock.follows_forecast) = (self.policy, false);
            return;
        };
        let now = *stock.level_basis.get_or_insert(then);
        let moved = |level: f64, by: f64| if by == 0.0 { level } else { ((level + by) * 1e6).round() / 1e6 };
        let trigger = moved(self.policy.trigger(), now.reorder_point - then.reorder_point);
        let top = moved(self.policy.top_level(), now.order_up_to - then.order_up_to);
        stock.follows_forecast = true;
        stock.policy = match self.policy {
            Policy::MinMax { .. } => Policy::MinMax { reorder_point: trigger, order_up_to: top.max(trigger) },
            Policy::FixedQuantity { quantity, .. } => Policy::FixedQuantity { reorder_point: trigger, quantity },
            Policy::BaseStock { .. } => Policy::BaseStock { level: top },
        };
    }
}
