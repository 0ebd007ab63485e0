//! What each stock point aims at.

use super::classes::Class;
use super::service::{Aim, Group, ServiceRule, warehouse_shift};
use crate::inputs::{SeriesSum, series_below, series_rows};
use echelon_model::{Assumed, Objective, Shortage, Target, USUAL_TARGET, Valid};
use echelon_sim::LevelRule;

/// A stock point whose levels are set from sales.
pub struct Point {
    /// The series of its own customers and of all below it.
    pub series: SeriesSum,
    pub rule: ServiceRule,
    pub group: Group,
}

/// By row of `stock`. `classes` are by row of `products`.
pub fn points(valid: &Valid, classes: &[Class]) -> Vec<Option<Point>> {
    let (scenario, targets, level_rules) = (valid.scenario(), targets(valid), LevelRule::of_all(valid));
    let demand_rows: Vec<usize> = series_rows(valid).map(|rows| rows.0).collect();
    let point = |(row, series): (usize, Option<SeriesSum>)| {
        let (series, stock) = (series?, &scenario.stock[row]);
        let (is_costed, demand) = (!stock.assumed.contains(&Assumed::HoldingCost), demand_rows[series[0].0]);
        let lost_cost = if is_costed { shortage_cost(valid, demand, stock.review_days()) } else { 0.0 };
        let (aim, group) = match targets[demand] {
            Some(target) if target.is_for_all() => (Aim::Shared(target.min), Group::All),
            Some(target) => (Aim::Own(target.min), Group::of(target)),
            None if lost_cost > 0.0 => (Aim::Cost, Group::LeastCost),
            None => (Aim::Shared(USUAL_TARGET), Group::All),
        };
        let product = &scenario.products[valid.stock()[row].product];
        let has_margin = is_costed && product.unit_cost > 0.0 && product.price > 0.0;
        let rule = ServiceRule {
            aim,
            levels: level_rules[row],
            is_costed,
            unit_cost: Some(product.unit_cost).filter(|&cost| cost > 0.0 && is_costed),
            worth: classes[valid.stock()[row].product].worth,
            lost_cost,
            gross_margin: has_margin.then(|| (product.price - product.unit_cost).max(0.0)),
            waste_cost: product.waste_cost,
            warehouse_shift: warehouse_shift(scenario.warehouse_aim),
            is_made_daily: valid.is_kit(row) && stock.review_days() == 1 && level_rules[row].sells,
        };
        Some(Point { series, rule, group })
    };
    series_below(valid).into_iter().enumerate().map(point).collect()
}

/// What one unit short costs. A customer who waits does so for about half a review period.
fn shortage_cost(valid: &Valid, row: usize, review_every: u32) -> f64 {
    let (scenario, demand) = (valid.scenario(), &valid.scenario().demand[row]);
    let product = &scenario.products[valid.demand()[row].product];
    demand.late_cost
        + match (demand.shortage, scenario.objective) {
            (Shortage::Backorder, _) => demand.backorder_cost * (f64::from(review_every) / 2.0).max(1.0),
            (_, Objective::Profit) => demand.lost_cost + (product.price - product.unit_cost).max(0.0),
            _ => demand.lost_cost,
        }
}

/// By row of `demand`: the highest target that names its product, or else its class or site, or else the whole network's.
fn targets(valid: &Valid) -> Vec<Option<&Target>> {
    let mut found = vec![[None; 3]; valid.demand().len()];
    for (target, scope) in valid.scenario().targets.iter().zip(valid.targets()) {
        let breadth = usize::from(target.product.is_none()) + usize::from(target.is_for_all());
        for &row in &scope.demand {
            let highest: &mut Option<&Target> = &mut found[row][breadth];
            *highest = highest.filter(|known| known.min >= target.min).or(Some(target));
        }
    }
    found.into_iter().map(|[own, group, shared]| own.or(group).or(shared)).collect()
}
