//! From wanted quantities to a feasible plan: what can be made, and from which materials at the least cost.

use echelon_model::ValidPlant;
use microlp::{ComparisonOp, OptimizationDirection, Problem};

/// Units of one product made from one material.
#[derive(Clone, Copy, Debug)]
pub(super) struct Batch {
    pub product: usize,
    pub material: usize,
    pub units: f64,
    /// Of the material, the making and any substitution.
    pub unit_cost: f64,
}

/// Makes as much of `wanted` as capacity and supplies allow, in whole `step`s. Products that `counts` for
/// service are cut last, so that a surge gets what they leave.
pub(super) fn source(valid: &ValidPlant, wanted: &[f64], counts: &[bool], step: f64) -> Vec<Batch> {
    let plant = &valid.plant;
    let mut batches = Vec::new();
    for (product, (good, &own)) in plant.products.iter().zip(&valid.material_of).enumerate() {
        for (material, bought) in plant.materials.iter().enumerate() {
            let surcharge = if material == own { Some(0.0) } else { good.substitution_cost };
            batches.extend(surcharge.map(|more| Batch {
                product,
                material,
                units: 0.0,
                unit_cost: good.material_per_unit * bought.price + good.making_cost + more,
            }));
        }
    }
    let dearest = batches.iter().map(|batch| batch.unit_cost).fold(1e-9, f64::max);
    let mut programme = Problem::new(OptimizationDirection::Maximize);
    let worth = |batch: &Batch| if counts[batch.product] { 1e5 } else { 300.0 } - batch.unit_cost / dearest;
    let variables: Vec<_> =
        batches.iter().map(|batch| programme.add_var(worth(batch), (0.0, wanted[batch.product]))).collect();
    let mut at_most = |limit: f64, use_of: &dyn Fn(&Batch) -> f64| {
        let terms: Vec<_> = variables
            .iter()
            .zip(&batches)
            .map(|(&variable, batch)| (variable, use_of(batch)))
            .filter(|term| term.1 > 0.0)
            .collect();
        programme.add_constraint(&terms, ComparisonOp::Le, limit);
    };
    let only = |is_it: bool, amount: f64| if is_it { amount } else { 0.0 };
    wanted
        .iter()
        .enumerate()
        .for_each(|(product, &units)| at_most(units, &|batch| only(batch.product == product, 1.0)));
    for (row, material) in plant.materials.iter().enumerate() {
        at_most(material.available(), &|batch| {
            only(batch.material == row, plant.products[batch.product].material_per_unit)
        });
    }
    plant
        .capacity
        .into_iter()
        .for_each(|capacity| at_most(capacity, &|batch| plant.products[batch.product].capacity_per_unit));
    // Making nothing is always feasible, and is what is left if the solver fails.
    let Some(solution) = programme.solve().ok().and_then(|outcome| outcome.into_solution().ok()) else {
        return Vec::new();
    };
    batches
        .iter_mut()
        .zip(&variables)
        .for_each(|(batch, &variable)| batch.units = solution.var_value(variable).max(0.0));

    // The odd fraction of each product comes off its dearest batches.
    batches.sort_by(|a, b| b.unit_cost.total_cmp(&a.unit_cost));
    let mut odd: Vec<f64> =
        made(&batches, wanted.len()).into_iter().map(|units| units - (units / step + 1e-6).floor() * step).collect();
    for batch in &mut batches {
        let cut = odd[batch.product].clamp(0.0, batch.units);
        (batch.units, odd[batch.product]) = (batch.units - cut, odd[batch.product] - cut);
    }
    batches.retain(|batch| batch.units > 1e-7);
    batches
}

/// By product, to a millionth, which drops the solver's rounding.
pub(super) fn made(batches: &[Batch], products: usize) -> Vec<f64> {
    let mut units = vec![0.0; products];
    batches.iter().for_each(|batch| units[batch.product] += batch.units);
    units.into_iter().map(|units: f64| (units * 1e6).round() / 1e6).collect()
}
