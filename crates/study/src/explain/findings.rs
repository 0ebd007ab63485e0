//! The few things worth saying about a report, in plain sentences.

use super::Echelon;
use super::causes::Inquest;
use crate::evaluate::{Batch, Executor};
use crate::format::{list, number, percent, percent_against, target};
use crate::{Error, Report, Standing, WasteReport};
use echelon_model::{Measure, Valid};
use echelon_sim::Network;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;
use std::sync::Arc;

/// More missed targets than this are counted, not explained.
const MOST_EXPLAINED: usize = 4;

/// A sentence about the results, and the stock point that it concerns.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    pub tone: Tone,
    pub text: String,
    /// The row of `stock` to look at.
    pub stock: Option<usize>,
}

/// Whether a [`Finding`] is welcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Tone {
    Good,
    Bad,
    Neutral,
}

fn finding(tone: Tone, text: String) -> Finding {
    Finding { tone, text, stock: None }
}

pub async fn all(
    network: &Arc<Network>,
    report: &Report,
    bullwhip: &[Echelon],
    seed: u64,
    workers: &impl Executor<Batch>,
) -> Result<Vec<Finding>, Error> {
    let gap = |row: usize| report.targets[row].min - report.targets[row].value.mean;
    let mut short: Vec<usize> =
        (0..report.targets.len()).filter(|&row| report.targets[row].standing != Standing::Met).collect();
    short.sort_by(|&a, &b| gap(b).total_cmp(&gap(a)));
    let mut findings = Vec::new();
    for &row in short.iter().take(MOST_EXPLAINED) {
        findings.push(blame(network, report, row, seed, workers).await?);
    }
    if short.len() > MOST_EXPLAINED {
        findings.push(finding(Tone::Bad, format!("{} more targets are missed by less.", short.len() - MOST_EXPLAINED)));
    }
    let wasted: Vec<Finding> = report.waste.iter().filter_map(|waste| too_much_waste(report, waste)).collect();
    findings.extend(wasted.iter().take(MOST_EXPLAINED).cloned());
    let limits = report.waste.iter().filter(|waste| waste.max.is_some()).count();
    findings.extend(match (short.len() + wasted.len(), &report.targets[..]) {
        (_, []) => Some(finding(
            Tone::Neutral,
            format!(
                "There is no service target. Customers get {} of their units from stock.",
                percent(report.service.fill_rate.mean, 1)
            ),
        )),
        (0, [only]) if limits == 0 => Some(finding(
            Tone::Good,
            format!("{}: {}, which meets the target of {}.", only.name, percent(only.value.mean, 1), target(only.min)),
        )),
        (0, all) if limits > 0 => Some(finding(
            Tone::Good,
            format!("All {} targets of service and waste are met.", number((all.len() + limits) as f64)),
        )),
        (0, all) => Some(finding(Tone::Good, format!("All {} service targets are met.", number(all.len() as f64)))),
        _ => None,
    });
    findings.extend(
        [overshoot(report), unequal_orders(report), largest_cost(report), amplification(network.valid(), bullwhip)]
            .into_iter()
            .flatten(),
    );
    Ok(findings)
}

async fn blame(
    network: &Arc<Network>,
    report: &Report,
    row: usize,
    seed: u64,
    workers: &impl Executor<Batch>,
) -> Result<Finding, Error> {
    let (valid, missed) = (network.valid(), &report.targets[row]);
    let rate = |stock: usize| match missed.measure {
        Measure::FillRate if missed.site.is_some() => report.stock[stock].fill_rate.mean,
        Measure::OrderFillRate => report.stock[stock].order_fill_rate.mean,
        _ => report.stock[stock].customer_fill_rate.mean,
    };
    let servers = valid.servers(row);
    let weakest = servers.iter().copied().min_by(|&a, &b| rate(a).total_cmp(&rate(b)));
    let verdict = if missed.standing == Standing::Missed { "misses" } else { "is too close to call against" };
    let mut text = format!(
        "{}: {}, which {verdict} the target of {}.",
        missed.name,
        percent_against(missed.value.mean, missed.min),
        target(missed.min)
    );
    let Some(weakest) = weakest.filter(|_| missed.standing == Standing::Missed) else {
        return Ok(finding(Tone::Neutral, text));
    };
    let name = |stock: usize| valid.scenario().stock_name(stock);
    if servers.len() > 1 {
        text += &format!(" {} is weakest, at {}.", name(weakest), percent(rate(weakest), 1));
    }
    let (cause, stock) = Inquest { network, report, target: row, weakest, seed, workers }.cause().await?;
    Ok(Finding { tone: Tone::Bad, text: format!("{text} {cause}"), stock: Some(stock) })
}

fn too_much_waste(report: &Report, waste: &WasteReport) -> Option<Finding> {
    let (max, standing) = waste.max.zip(waste.standing().filter(|&standing| standing != Standing::Met))?;
    let own = report.stock.iter().enumerate().filter(|(_, stock)| stock.product == waste.product);
    let (row, worst) = own.max_by(|a, b| a.1.units_wasted.mean.total_cmp(&b.1.units_wasted.mean))?;
    let (tone, verdict) = if standing == Standing::Missed {
        (Tone::Bad, "is over")
    } else {
        (Tone::Neutral, "is too close to call against")
    };
    let text = format!(
        "Waste of {}: {}, which {verdict} the limit of {}. {} scraps the most.",
        waste.product,
        percent(waste.share.mean, 1),
        target(max),
        worst.site
    );
    Some(Finding { tone, text, stock: Some(row) })
}

fn overshoot(report: &Report) -> Option<Finding> {
    let far_above = report.targets.iter().filter(|target| 1.0 - target.value.low() < 0.4 * (1.0 - target.min));
    let mut seen = HashSet::new();
    let sites = far_above.map(|target| target.site.as_deref()).filter(|site| seen.insert(*site));
    let places: Vec<String> = sites.map(|site| site.unwrap_or("the network").into()).collect();
    (!places.is_empty()).then(|| {
        finding(
            Tone::Neutral,
            format!("Service is well above target at {}, so less stock may be enough.", list(&places)),
        )
    })
}

fn unequal_orders(report: &Report) -> Option<Finding> {
    let (orders, units) = (report.service.order_fill_rate.mean, report.service.fill_rate.mean);
    let text = format!(
        "{} of orders are filled but only {} of units: the orders that miss out are the large ones.",
        percent(orders, 1),
        percent(units, 1)
    );
    (orders - units > 0.03).then(|| finding(Tone::Neutral, text))
}

fn largest_cost(report: &Report) -> Option<Finding> {
    let (kind, cost) = report.cost.parts().into_iter().max_by(|a, b| a.1.mean.total_cmp(&b.1.mean))?;
    let site = report.sites.iter().max_by(|a, b| a.mean_cost.total.total_cmp(&b.mean_cost.total))?;
    let share = |cost: f64| percent(cost / report.cost.total.mean, 0);
    let is_alone = report.cost.parts().iter().filter(|kind| kind.1.mean > 0.0).count() == 1;
    let by_kind = if is_alone {
        format!("{kind} is the only cost")
    } else {
        format!("{kind} is the largest cost, at {} of the total", share(cost.mean))
    };
    let by_site = if report.stock.len() > 1 {
        format!("; {} accounts for {} of all costs", site.site, share(site.mean_cost.total))
    } else {
        String::new()
    };
    (report.cost.total.mean > 0.0).then(|| finding(Tone::Neutral, format!("{by_kind}{by_site}.")))
}

fn amplification(valid: &Valid, bullwhip: &[Echelon]) -> Option<Finding> {
    let top = bullwhip.last().filter(|_| bullwhip.len() > 1)?;
    let names: Vec<String> = top.stock.iter().map(|&row| valid.scenario().stock_name(row)).collect();
    let ratio = top.ratio.filter(|&ratio| ratio >= 2.0)?;
    Some(finding(
        Tone::Neutral,
        format!(
            "Daily orders from {} have {} times the variance of customer demand: the bullwhip effect.",
            list(&names),
            number(ratio)
        ),
    ))
}
