//! Demand that is forecast from sales belongs to the plan, so an edit to it has to become a decision or be refused.

use echelon_model::{Adjustment, AdjustmentKind, Scenario};
use std::collections::HashMap;

/// The lifts that give the demand which an edit has asked for, or why the edit cannot be kept.
pub fn lifts_for_edited_demand(before: &Scenario, after: &Scenario) -> Result<Vec<Adjustment>, String> {
    let mut forecast: HashMap<_, _> = before.sales.iter().map(|sales| ((&sales.site, &sales.product), sales)).collect();
    forecast.retain(|_, sales| !sales.history.is_empty());
    // Of several rows for one site and product, the sales belong to the first.
    let [old, new] = [before, after].map(|scenario| {
        let rows = scenario.demand.iter().rev().map(|row| ((&row.site, &row.product), &row.quantity));
        rows.collect::<HashMap<_, _>>()
    });
    let mut lifts = Vec::new();
    for sales in after.sales.iter().filter(|sales| !sales.history.is_empty()) {
        let key = (&sales.site, &sales.product);
        let (Some(known), Some(old), Some(new)) = (forecast.get(&key), old.get(&key), new.get(&key)) else { continue };
        let has_other_forecast =
            (&known.forecast, &known.baseline, &known.errors) != (&sales.forecast, &sales.baseline, &sales.errors);
        if old == new && !has_other_forecast {
            continue;
        }
        let lift = ((new.mean() / old.mean() - 1.0) * 1e4).round() / 1e4;
        if has_other_forecast || lift == 0.0 || !lift.is_finite() {
            return Err(format!(
                "The demand for {} is forecast from its sales, so that change would not last. To change the forecast, open the item under Orders.",
                sales.product
            ));
        }
        let mut adjustment = Adjustment::new(AdjustmentKind::Lift, Some(lift)).at(Some(&sales.site), &sales.product);
        adjustment.from = after.date_of(1);
        lifts.push(adjustment);
    }
    Ok(lifts)
}
