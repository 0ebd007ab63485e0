//! Which series each stock point serves, and what it aims at.

use super::adjustments::{Changes, Index};
use super::levels::{Aim, MOST_DISCOUNTS, Rule};
use echelon_model::{Assumed, Objective, Shortage, Valid, Values};
use std::collections::HashMap;

/// The aim of an item that has no target and no cost of shortage.
const USUAL_TARGET: f64 = 0.95;

/// A row of `demand` that has a history.
pub struct Series {
    pub demand: usize,
    pub sales: usize,
    /// As long as the longest, with the periods before its own unknown, and as the buyer has adjusted it.
    pub history: Values,
    pub changes: Changes,
}

pub fn series(valid: &Valid) -> Vec<Series> {
    let (sales, adjustments) = (&valid.scenario().sales, Index::of(valid.scenario()));
    let periods = sales.iter().map(|sales| sales.history.len()).max().unwrap_or(0);
    let of_row = |(demand, links): (usize, &echelon_model::DemandLinks)| {
        let row = links.sales.filter(|&row| !sales[row].history.is_empty())?;
        let changes = adjustments.at(Some(&sales[row].site), &sales[row].product);
        Some(Series { demand, sales: row, history: adjustments.history(&sales[row], periods), changes })
    };
    valid.demand().iter().enumerate().filter_map(of_row).collect()
}

/// A stock point whose levels are set from sales.
pub struct Point {
    /// The series of its own customers and of all below it.
    pub series: Vec<usize>,
    pub rule: Rule,
}

/// By row of `stock`. A row is `None` unless all that it is asked for is the plain sum of some series.
pub fn points(valid: &Valid, series: &[Series]) -> Vec<Option<Point>> {
    let scenario = valid.scenario();
    let mut below: Vec<Option<Vec<usize>>> = vec![Some(Vec::new()); scenario.stock.len()];
    let add = |sum: &mut Option<Vec<usize>>, more: Option<Vec<usize>>, share: f64| match (sum.as_mut(), more) {
        _ if share == 0.0 => {}
        (Some(sum), Some(more)) if share == 1.0 => sum.extend(more),
        _ => *sum = None,
    };
    let series_of: HashMap<usize, usize> = series.iter().enumerate().map(|(index, own)| (own.demand, index)).collect();
    for (row, links) in valid.demand().iter().enumerate() {
        let is_idle = scenario.demand[row].quantity.mean() == 0.0;
        let own = series_of.get(&row).map(|&index| vec![index]).or(is_idle.then(Vec::new));
        links.sources().for_each(|(stock, share)| add(&mut below[stock], own.clone(), share));
    }
    let mut sells: Vec<bool> = below.iter().map(|own| own.as_ref().is_some_and(|own| !own.is_empty())).collect();
    for &row in valid.upstream_first().iter().rev() {
        let own = below[row].clone();
        valid.stock()[row].sources().for_each(|(source, share)| add(&mut below[source], own.clone(), share));
    }
    sells.iter_mut().zip(&below).for_each(|(sells, below)| *sells &= below.is_some());

    let (targets, covers) = (targets(valid), valid.covers());
    let holding = |row: usize| scenario.stock[row].holding_cost.max(1e-12);
    let mut held: Vec<f64> = (0..sells.len())
        .filter(|&row| sells[row])
        .map(|row| holding(row) * f64::from(scenario.stock[row].review_days()))
        .collect();
    held.sort_by(f64::total_cmp);
    let point = |(row, own): (usize, Option<Vec<usize>>)| {
        let (own, stock) = (own.filter(|own| !own.is_empty())?, &scenario.stock[row]);
        let is_costed = !stock.assumed.contains(&Assumed::HoldingCost);
        let demand = series[own[0]].demand;
        let lost_cost = if is_costed { shortage_cost(valid, demand, stock.review_days()) } else { 0.0 };
        let per_shipment =
            valid.stock()[row].supply.lane_row().map_or(0.0, |lane| scenario.lanes[lane].cost_per_shipment);
        let (links, mut discounts) = (&valid.stock()[row], [(f64::MAX, 0.0); MOST_DISCOUNTS]);
        let product = &scenario.products[links.product];
        discounts
            .iter_mut()
            .zip(scenario.discounts(product))
            .filter(|_| links.supply.source.stock().is_none())
            .for_each(|(own, given)| *own = given);
        let rule = Rule {
            discounts,
            life_days: product.shelf_life.map(f64::from),
            waste_cost: product.waste_cost,
            aim: targets[demand].unwrap_or(if lost_cost > 0.0 { Aim::Cost } else { Aim::Shared(USUAL_TARGET) }),
            holding_cost: holding(row),
            usual_holding: held.get(held.len() / 2).copied().unwrap_or(1.0),
            is_costed,
            lost_cost,
            order_cost: if is_costed { stock.order_cost + per_shipment } else { 0.0 },
            least_order: stock.min_order.max(stock.pack_size.unwrap_or(0.0)),
            review_days: stock.review_days().into(),
            cover_days: (covers[row].len() as f64).max(1.0),
            sells: sells[row],
        };
        Some(Point { series: own, rule })
    };
    below.into_iter().enumerate().map(point).collect()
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
fn targets(valid: &Valid) -> Vec<Option<Aim>> {
    let mut found = vec![[None; 3]; valid.demand().len()];
    for (target, scope) in valid.scenario().targets.iter().zip(valid.targets()) {
        let breadth = usize::from(target.product.is_none()) + usize::from(target.is_for_all());
        for &row in &scope.demand {
            let highest: &mut Option<f64> = &mut found[row][breadth];
            *highest = Some(highest.map_or(target.min, |known| known.max(target.min)));
        }
    }
    found.into_iter().map(|[own, group, shared]| own.or(group).map(Aim::Own).or(shared.map(Aim::Shared))).collect()
}
