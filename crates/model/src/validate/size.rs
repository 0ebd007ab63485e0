//! Limits on size, far above real use, past which a scenario would exhaust memory or patience.

use super::{Findings, MAX_CELLS, MAX_ROWS, StockLinks, Supply};
use crate::{Place, Problem, Scenario, Table};

const MAX_DAYS: u32 = 10_000_000;
const MAX_SITES: usize = 100_000;
/// Over all stock points, the days of shipments on their way that the simulator must have room for.
const MAX_DAYS_IN_TRANSIT: f64 = 2e6;

/// Comes before any other check, so that the refusal is quick.
pub(super) fn check_rows(scenario: &Scenario) -> Result<(), Problem> {
    for table in scenario.every_table() {
        let (rows, most) = (scenario.row_count(table), if table == Table::Sites { MAX_SITES } else { MAX_ROWS });
        if rows > most {
            let cause = format!("There are {rows} rows of {}, and the limit is {most}.", table.key());
            return Err(Problem::error(Place::setting(table.key()), cause, "Split the scenario into several."));
        }
    }
    Ok(())
}

pub(super) fn check_days(scenario: &Scenario, found: &mut Findings) {
    let days = u64::from(scenario.days) + u64::from(scenario.warm_up_days);
    let width =
        (scenario.stock.len() + scenario.demand.len() + scenario.components.len() + scenario.events.len()) as u64;
    let most_days = (MAX_CELLS / width.max(1)).min(MAX_DAYS.into());
    if scenario.days > 0 && days > most_days {
        let cause = format!("{days} days, with the warm-up, are too many for a network of this size.");
        let field = if scenario.days < scenario.warm_up_days { "warm_up_days" } else { "days" };
        found.error(None, field, cause, format!("Use at most {most_days}."));
    }
}

pub(super) fn check_lead_times(scenario: &Scenario, stock: &[Option<StockLinks>], found: &mut Findings) {
    let horizon = f64::from(scenario.days) + f64::from(scenario.warm_up_days);
    let slower: f64 = scenario.events.iter().map(|event| f64::from(event.extra_days)).sum();
    let longest = |supply: &Supply| {
        ((supply.lead_time.mean() + 6.0 * supply.lead_time.variance().sqrt() + slower).min(horizon), supply.lane_row())
    };
    let days = || stock.iter().flatten().flat_map(StockLinks::supplies).map(longest);
    if days().map(|(days, _)| days).sum::<f64>() > MAX_DAYS_IN_TRANSIT {
        let at = days().max_by(|a, b| a.0.total_cmp(&b.0)).and_then(|(_, lane)| Some((Table::Lanes, lane?)));
        let cause = "The stock points' lead times add up to more than 2 million days, and this is the longest.";
        found.error(
            at,
            "lead_time",
            cause,
            "That is too much to simulate at once. Check that lead times are in days, or simulate fewer items.",
        );
    }
}
