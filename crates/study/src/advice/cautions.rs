//! Ways in which an answer can be right for the scenario and still wrong for the business.

use crate::evaluate::{Batch, Executor, Simulation};
use crate::format::{compact, list, money, number, percent, target};
use crate::{Error, Report, StockReport, compile};
use echelon_model::{Measure, Scenario, Shortage};
use echelon_sim::RandomStreams;
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, HashSet};

/// A change in cost a day, or a fall in sales, of more than these shares is material.
const COST_DRIFT: f64 = 0.03;
const FEWER_SALES: f64 = 0.002;
/// So far under a target that covers many stock points, one of them is being sacrificed.
const FAR_BELOW: f64 = 0.15;
/// A longer run of more stock-point-days than this would take as long as the study, and is not tried.
const MOST_WORK: u64 = 5_000_000;

/// A reason to read an answer with care.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Caution {
    pub kind: CautionKind,
    pub message: String,
}

/// What a [`Caution`] is about, for programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CautionKind {
    Horizon,
    DroppedSales,
    NoTargets,
    Capacity,
    Perfection,
    Uneven,
    Placeholders,
    /// That levels were tuned on futures which repeat past errors. Only stored answers have it.
    Forecasts,
    FreeStock,
}

/// Of `scenario`, which is what an answer makes of `base`.
pub(crate) fn all(
    (base, before): (&Scenario, &Report),
    (scenario, after): (&Scenario, &Report),
    horizon: Option<String>,
) -> Vec<Caution> {
    let found = [
        (CautionKind::NoTargets, no_targets(scenario)),
        (CautionKind::DroppedSales, dropped_sales(scenario, before, after)),
        (CautionKind::Placeholders, placeholders(base)),
        (CautionKind::FreeStock, free_stock(base)),
        (CautionKind::Uneven, uneven(scenario, after)),
        (CautionKind::Horizon, horizon),
        (CautionKind::Capacity, over_capacity(scenario, after)),
        (CautionKind::Perfection, perfection(after)),
    ];
    found.into_iter().filter_map(|(kind, message)| Some(Caution { kind, message: message? })).collect()
}

fn no_targets(scenario: &Scenario) -> Option<String> {
    let sells = scenario.objective == echelon_model::Objective::Profit && scenario.has_prices();
    let shortage_costs = scenario.demand.iter().any(|demand| demand.backorder_cost > 0.0 || demand.lost_cost > 0.0);
    (scenario.targets.is_empty() && !shortage_costs && !sells).then(|| {
        "With no service target and no cost of shortage, the cheapest policy is to keep no stock. Add a target.".into()
    })
}

/// The units fewer that are sold, where cost and service fall with them.
pub(crate) fn sales_dropped(scenario: &Scenario, before: &Report, after: &Report) -> Option<f64> {
    let fewer = before.units_sold.mean - after.units_sold.mean;
    let loses_sales = scenario.demand.iter().any(|demand| demand.shortage != Shortage::Backorder);
    let falls = |figure: fn(&Report) -> f64| figure(after) < figure(before);
    let is_material = loses_sales && fewer > FEWER_SALES * before.units_sold.mean;
    (is_material && falls(|report| report.cost.total.mean) && falls(|report| report.service.fill_rate.mean))
        .then_some(fewer)
}

fn dropped_sales(scenario: &Scenario, before: &Report, after: &Report) -> Option<String> {
    let fewer = sales_dropped(scenario, before, after)?;
    let (from, to) = (percent(before.service.fill_rate.mean, 1), percent(after.service.fill_rate.mean, 1));
    let gain = after.profit.mean - before.profit.mean;
    let mut message = format!(
        "{} saving comes from selling {} fewer units: units filled go from {from} to {to}.",
        if before.revenue.mean > 0.0 && gain < 0.0 { "The" } else { "Part of the" },
        number(fewer)
    );
    if before.revenue.mean > 0.0 {
        message += &format!(
            " Profit {} by {}.",
            if gain < 0.0 { "falls" } else { "rises" },
            money(gain.abs(), &scenario.currency)
        );
    }
    if before.revenue.mean == 0.0 || gain < 0.0 {
        message += " To keep those sales, optimize for profit, give lost sales a cost or set a target on units filled.";
    }
    Some(message)
}

fn placeholders(base: &Scenario) -> Option<String> {
    let rows = (0..base.stock.len()).filter(|&row| base.stock[row].is_placeholder());
    let names: Vec<String> = rows.map(|row| base.stock_name(row)).collect();
    (!names.is_empty()).then(|| {
        format!(
            "The costs at {} are still placeholders, so no saving is quoted. Put in your own before you rely on the \
             order sizes or on any sum of money.",
            list(&names)
        )
    })
}

fn free_stock(base: &Scenario) -> Option<String> {
    let spoils: HashSet<&String> =
        base.perishable().into_iter().filter(|own| own.waste_cost > 0.0).map(|own| &own.id).collect();
    let rows =
        base.stock.iter().enumerate().filter(|(_, own)| own.holding_cost == 0.0 && !spoils.contains(&own.product));
    let names: Vec<String> = rows.map(|(row, _)| base.stock_name(row)).collect();
    (!names.is_empty()).then(|| {
        format!(
            "Holding stock costs nothing at {}, so any amount of it looks free. Enter a holding cost.",
            list(&names)
        )
    })
}

/// A target for many customers at once is cheapest to meet by failing those who order least.
fn uneven(scenario: &Scenario, after: &Report) -> Option<String> {
    let with_own: HashSet<_> = scenario.targets.iter().filter_map(|target| target.site.as_ref()).collect();
    let shared: HashMap<_, _> = scenario
        .targets
        .iter()
        .filter(|target| target.site.is_none() && target.class.is_none())
        .map(|target| (target.product.as_ref(), target))
        .collect();
    let failed = |(row, stock): (usize, &StockReport)| {
        let target = shared.get(&Some(&stock.product)).or(shared.get(&None))?;
        let rate =
            if target.measure == Measure::OrderFillRate { stock.order_fill_rate } else { stock.customer_fill_rate };
        (stock.customer_fill_rate.mean < 1.0 && rate.mean < target.min - FAR_BELOW && !with_own.contains(&stock.site))
            .then(|| format!("{} ({})", scenario.stock_name(row), percent(rate.mean, 0)))
    };
    let names: Vec<String> = after.stock.iter().enumerate().filter_map(failed).collect();
    (!names.is_empty()).then(|| {
        format!(
            "A network target is an average, and service is far below it at {}. If that matters, set targets by \
             product or by site.",
            list(&names)
        )
    })
}

pub(crate) fn lengthened(scenario: &Scenario, days: u32) -> String {
    let [own, days] = [scenario.days, days].map(|days| number(days.into()));
    format!(
        "Too few orders arrive within {own} days to judge a policy by, so these were tuned and checked on {days} days. \
         The figures before and after are for your {own}."
    )
}

/// Opening stock and goods never reordered near the end flatter a short run; a long one dilutes both.
pub(crate) async fn horizon(
    scenario: &Scenario,
    after: &Report,
    seed: u64,
    workers: &impl Executor<Batch>,
) -> Result<Option<String>, Error> {
    let mut longer = scenario.clone();
    longer.days = scenario.days.saturating_mul(10);
    // A scenario already near the size limit is long enough for its ends not to matter.
    let Ok(network) = compile(&longer) else { return Ok(None) };
    if network.work() > MOST_WORK {
        return Ok(None);
    }
    let replications = if after.replications == 1 { 1 } else { (500_000 / network.work()).clamp(10, 200) as u32 };
    let simulation = Simulation::comparing(
        &network,
        vec![longer.policies()],
        RandomStreams::new(seed).branch("horizon", 0),
        replications,
    );
    let long = simulation.finish(workers).await?.swap_remove(0).0;

    let mut changes = Vec::new();
    let days = f64::from(scenario.days);
    let (short_cost, long_cost) = (after.cost.total.mean / days, long.cost.total.mean / days / 10.0);
    let noise = (after.cost.total.half_width + long.cost.total.half_width / 10.0) / days;
    if (long_cost - short_cost).abs() > COST_DRIFT * short_cost + noise {
        changes.push(format!(
            "cost a day goes from {} to {}",
            compact(short_cost),
            money(long_cost, &scenario.currency)
        ));
    }
    for (short, long) in after.targets.iter().zip(&long.targets) {
        if long.value.high() < short.min.min(short.value.low()) - 0.1 * (1.0 - short.min) {
            let name = short.name[..1].to_lowercase() + &short.name[1..];
            changes.push(format!("{name} fall to {} (target {})", percent(long.value.mean, 1), target(short.min)));
        }
    }
    Ok((!changes.is_empty()).then(|| {
        format!(
            "The answer depends on the opening stock or on when the simulation ends: over a run ten times as long, {}. \
             Add warm-up days or simulate more days, then optimize again.",
            list(&changes)
        )
    }))
}

fn over_capacity(scenario: &Scenario, after: &Report) -> Option<String> {
    let is_over = |row: &usize| {
        scenario.stock[*row].capacity.is_some_and(|capacity| after.stock[*row].peak_on_hand.mean > capacity)
    };
    let names: Vec<String> = (0..scenario.stock.len()).filter(is_over).map(|row| scenario.stock_name(row)).collect();
    (!names.is_empty()).then(|| {
        format!(
            "Stock peaks above capacity at {}: capacity limits the policy's levels, but opening stock or rounded-up orders can exceed it.",
            list(&names)
        )
    })
}

fn perfection(after: &Report) -> Option<String> {
    (after.replications > 1 && after.targets.iter().any(|target| target.min == 1.0 && target.value.mean == 1.0)).then(
        || "No simulated run fell short of the 100% target, but a sample cannot prove that none ever will.".into(),
    )
}
