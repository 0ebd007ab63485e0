//! Checks a production scenario.

use super::ids::Index;
use super::values::check_distribution;
use super::{Findings, rows};
use crate::{Distribution, Plant, Problem, Problems, Scenario, Table};

/// A plant whose references are resolved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ValidPlant {
    pub plant: Plant,
    /// By product, the row of its own material.
    pub material_of: Vec<usize>,
    /// By order, the row of its product.
    pub product_of: Vec<usize>,
    pub warnings: Vec<Problem>,
}

/// Finds every problem of a production scenario at once.
pub fn validate_plant(scenario: &Scenario) -> Result<ValidPlant, Problems> {
    super::size::check_rows(scenario)?;
    let (plant, mut findings) = (&scenario.plant, Findings::default());
    let found = &mut findings;
    let materials =
        Index::new(Table::Materials, "material", plant.materials.iter().map(|material| &*material.id), found);
    let products = Index::new(Table::Goods, "product", plant.products.iter().map(|good| &*good.id), found);
    found.amounts(None, [("capacity", plant.capacity.unwrap_or(0.0))]);
    for (at, material) in rows(Table::Materials, &plant.materials) {
        found.amounts(at, [("supply", material.supply), ("flex", material.flex), ("price", material.price)]);
    }
    let (mut material_of, mut product_of) = (Vec::new(), Vec::new());
    for (at, good) in rows(Table::Goods, &plant.products) {
        material_of.extend(materials.find(&good.material, at, "material", found));
        found.amounts(
            at,
            [("material_per_unit", good.material_per_unit), ("capacity_per_unit", good.capacity_per_unit)],
        );
        found.amounts(at, [("making_cost", good.making_cost), ("price", good.price), ("lost_cost", good.lost_cost)]);
        found.amounts(
            at,
            [("substitution_cost", good.substitution_cost.unwrap_or(0.0)), ("make", good.make.unwrap_or(0.0))],
        );
    }
    for (at, order) in rows(Table::Orders, &plant.orders) {
        product_of.extend(products.find(&order.product, at, "product", found));
        found.amounts(at, [("quantity", order.quantity)]);
        match &order.extra {
            Some(Distribution::Replay(_)) => found.error(
                at,
                "extra",
                "A plant is planned for one period, so a list of values cannot be replayed in turn.",
                "Use a sample of the same values.",
            ),
            Some(extra) => check_distribution(at, "extra", extra, found),
            None => {}
        }
        if order.retailer.trim().is_empty() {
            found.error(at, "retailer", "This order has no retailer.", "Name one.");
        }
    }
    if plant.orders.is_empty() {
        found.error(None, "orders", "Nobody orders anything.", "Add a row to the orders.");
    }
    Ok(ValidPlant { plant: plant.clone(), material_of, product_of, warnings: findings.warnings()? })
}
