//! The whole cost of a layout once it is applied, and what the comparison of layouts leaves out of that.

use super::Locations;
use super::market::Market;
use crate::evaluate::{Batch, Executor};
use crate::format::{count, money};
use crate::{Costs, Error, Estimate, Report, simulate};
use echelon_model::{Demand, Role, Scenario, Site};
use serde::{Deserialize, Serialize};

pub(super) const PURCHASES: &str = "purchases";

/// Over the scenario's days, as a plain simulation with the seed gives them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Totals {
    pub after_apply: Costs<Estimate>,
    /// If the scenario runs as it stands.
    pub today: Option<Costs<Estimate>>,
}

impl Totals {
    pub fn new(after_apply: &Report, today: Option<&Report>) -> Self {
        Self { after_apply: after_apply.cost, today: today.map(|report| report.cost) }
    }

    pub fn sentence(&self, scenario: &Scenario) -> String {
        let total = |costs: &Costs<Estimate>| money(costs.total.mean, &scenario.currency);
        let today = self.today.as_ref().map(|today| format!(", against {} today", total(today))).unwrap_or_default();
        let days = count(scenario.days as usize, "day");
        format!(
            "After Apply, the total cost of {days} is {}{today}. That counts transport only for the units delivered, while a layout's freight counts all demand.",
            total(&self.after_apply)
        )
    }

    /// Of [`Self::rows`].
    pub fn headings(&self) -> &'static [&'static str] {
        &["Cost", "After Apply", "Today", "Change"][..if self.today.is_some() { 4 } else { 2 }]
    }

    /// Each kind of cost that either network has, and then the total.
    pub fn rows(&self) -> Vec<(&'static str, Vec<f64>)> {
        let row = |name, after: &Estimate, today: Option<&Estimate>| match today {
            Some(today) => (name, vec![after.mean, today.mean, after.mean - today.mean]),
            None => (name, vec![after.mean]),
        };
        let mut rows = Vec::new();
        for (kind, (name, after)) in self.after_apply.parts().into_iter().enumerate() {
            let own = row(name, after, self.today.as_ref().map(|today| today.parts()[kind].1));
            if own.1.iter().any(|&amount| amount != 0.0) {
                rows.push(own);
            }
        }
        rows.push(row("Total", &self.after_apply.total, self.today.as_ref().map(|today| &today.total)));
        rows
    }
}

impl Locations {
    /// Finds the [`Totals`] of the chosen layout. With many customers that takes longer than finding every layout.
    pub async fn simulate_chosen(&mut self, scenario: &Scenario, workers: &impl Executor<Batch>) -> Result<(), Error> {
        let after_apply = simulate(&self.chosen().network(scenario)?, self.options.seed, None, workers).await?;
        let today = simulate(scenario, self.options.seed, None, workers).await.ok();
        self.totals = Some(Totals::new(&after_apply, today.as_ref()));
        Ok(())
    }
}

/// The costs that the scenario has, and a layout's total does not.
pub(super) fn left_out(market: &Market, with_stock: bool, is_pooled: bool) -> Vec<String> {
    let scenario = market.scenario;
    let has_value = scenario.products.iter().any(|product| product.unit_cost > 0.0);
    let has_stock_costs = scenario.stock.iter().any(|row| row.holding_cost + row.order_cost > 0.0)
        || (has_value && scenario.stock.is_empty())
        || scenario.products.iter().any(|product| product.waste_cost > 0.0);
    let charges_shortage = |row: &Demand| row.backorder_cost + row.lost_cost + row.late_cost > 0.0;
    let by_lane = scenario.lanes.iter().filter(|lane| lane.cost_per_shipment > 0.0).map(|lane| &lane.to);
    let mut charged = by_lane.chain(scenario.deliveries.iter().filter(|own| own.cost > 0.0).map(|own| &own.to));
    let is_customer = |id: &String| scenario.site(id).is_some_and(|site| site.role == Role::Customer);
    let has_own_costs = |site: &Site| {
        site.fixed_cost_per_day + site.handling_cost > 0.0 && market.hubs.iter().all(|hub| hub.id != site.id)
    };
    let costs = [
        (has_value || !scenario.price_breaks.is_empty(), PURCHASES),
        (!with_stock && has_stock_costs, "stock"),
        (!with_stock && scenario.demand.iter().any(charges_shortage), "shortages"),
        match with_stock {
            true => (is_pooled && charged.any(is_customer), "charges for each shipment to a customer"),
            false => (charged.next().is_some(), "charges for each shipment"),
        },
        (scenario.sites.iter().any(has_own_costs), "what shops and other sites cost to run"),
    ];
    costs.into_iter().filter(|cost| market.is_priced && cost.0).map(|cost| cost.1.into()).collect()
}
