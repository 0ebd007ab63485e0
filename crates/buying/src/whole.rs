//! Facts, decisions and the plan as one scenario, as a file has them and the simulator takes them.

use crate::checkpoint;
use crate::inputs::adjustments::{Index, add_new_items};
use crate::inputs::{outline_of, series_rows};
use crate::plan::write_parts;
use crate::planning::with_sales;
use crate::{
    Chunk, Decisions, Error, Facts, FixedPolicies, OrderList, Plan, Planner, RecordedSales, Replayers, Replenishment,
    separate,
};
use echelon_model::{Scenario, Table, Values};

/// A replenishment, and the scenario that gives it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Planned {
    /// With forecasts, their errors, and policies that follow them.
    pub scenario: Scenario,
    pub replenishment: Replenishment,
}

/// The facts with the decisions, and with the forecasts and levels of these parts of a plan.
pub fn assemble(mut facts: Scenario, decisions: &Decisions, parts: &[Chunk]) -> Result<Scenario, Error> {
    decisions.write_into(&mut facts).map_err(Error::Damaged)?;
    let items = write_parts(parts, &mut facts)?;
    facts.checkpoints.extend(checkpoint::of_today(&facts, &items));
    decisions.write_own_levels(&mut facts);
    Ok(facts)
}

/// As much of the whole scenario as one product's charts need. `part` is the part of the plan that has the product.
pub fn assemble_product(facts: &Facts, decisions: &Decisions, part: &Chunk, product: &str) -> Result<Scenario, Error> {
    let mut scenario = facts.of_product(product)?;
    scenario.adjustments.clone_from(&decisions.adjustments);
    add_new_items(&mut scenario);
    write_parts(std::slice::from_ref(part), &mut scenario)?;
    Ok(scenario)
}

/// Forecasts the sales, sets the levels, tests them on the past and lists today's orders. The scenario's own forecasts
/// play no part, and its levels only where they were changed after planning. `seed` decides only random lead times.
pub async fn replenish(
    scenario: &Scenario,
    seed: u64,
    workers: &impl Replayers,
    progress: impl FnMut(f64),
) -> Result<Planned, Error> {
    let (facts, decisions) = separate(scenario.clone(), FixedPolicies::Replace);
    Planner::new(facts, seed).finish(&decisions, workers, progress).await
}

impl Planner {
    /// Plans and backtests, for a caller that asks once.
    pub async fn finish(
        mut self,
        decisions: &Decisions,
        workers: &impl Replayers,
        progress: impl FnMut(f64),
    ) -> Result<Planned, Error> {
        let plan = self.plan(decisions, workers, progress).await?;
        Planned::new(self.into_facts(), decisions, &plan)
    }

    /// The levels and their backtest.
    pub async fn plan(
        &mut self,
        decisions: &Decisions,
        workers: &impl Replayers,
        mut progress: impl FnMut(f64),
    ) -> Result<Plan, Error> {
        let parts = self.set_levels(decisions, workers, &mut progress).await?;
        Ok(Plan { parts, summary: self.backtest(workers, &mut progress).await? })
    }
}

impl Planned {
    pub fn new(facts: Scenario, decisions: &Decisions, plan: &Plan) -> Result<Self, Error> {
        let replenishment = OrderList::new(plan, &outline_of(&facts), &decisions.adjustments)?.replenishment;
        Ok(Self { scenario: assemble(facts, decisions, &plan.parts)?, replenishment })
    }
}

/// Each history of a scenario with its name, all equally long, as [`forecast`](crate::forecast) takes them.
/// Periods that sold out are unknown.
pub fn histories(scenario: &Scenario) -> Result<Vec<(String, Values)>, Error> {
    Ok(recorded_sales(scenario)?.into_iter().map(|own| (own.name.clone(), own.while_in_stock())).collect())
}

/// The same with their stock-outs, as [`forecast_demand`](crate::forecast_demand) takes them.
pub fn recorded_sales(scenario: &Scenario) -> Result<Vec<RecordedSales>, Error> {
    let mut scenario = scenario.clone();
    add_new_items(&mut scenario);
    let (valid, adjustments) = (with_sales(&scenario)?, Index::of(&scenario));
    let has_sites = scenario.sales.iter().any(|sales| sales.site != scenario.sales[0].site);
    let periods = scenario.sales.iter().map(|sales| sales.history.len()).max().unwrap_or(0);
    let named = |(_, row): (usize, usize)| {
        let name = if has_sites { scenario.row_name((Table::Sales, row)) } else { scenario.sales[row].product.clone() };
        adjustments.recorded(name, &scenario.sales[row], periods)
    };
    Ok(series_rows(&valid).map(named).collect())
}
