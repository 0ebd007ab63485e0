//! The few things worth saying about a report, in plain sentences.

use super::Echelon;
use crate::evaluate::{Batch, Executor, Sample};
use crate::format::{list, number, percent, percent_against, target};
use crate::{Error, Report, Standing};
use echelon_model::{Measure, Valid};
use echelon_sim::{Network, RandomStreams, Width};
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
    findings.extend(match (short.len(), &report.targets[..]) {
        (_, []) => Some(finding(
            Tone::Neutral,
            format!(
                "There is no service target. Customers get {} of their units from stock.",
                percent(report.service.fill_rate.mean, 1)
            ),
        )),
        (0, [only]) => Some(finding(
            Tone::Good,
            format!("{}: {}, which meets the target of {}.", only.name, percent(only.value.mean, 1), target(only.min)),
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

/// Tells a site's own stock from its supplier's by experiment: the same luck, with every stock point
/// upstream so full that it never runs out.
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
    let own = format!("The cause is {}'s own stock", name(weakest));
    let sources = || valid.stock()[weakest].sources().map(|source| source.0);
    let Some(parent) =
        sources().min_by(|&a, &b| report.stock[a].fill_rate.mean.total_cmp(&report.stock[b].fill_rate.mean))
    else {
        let why = match (valid.scenario().events.is_empty(), valid.stock()[weakest].supply.lane_row()) {
            (false, _) => ", which does not cover the events",
            (_, None) => ", or its production",
            _ => ": its supplier never runs out",
        };
        return Ok(Finding { tone: Tone::Bad, text: format!("{text} {own}{why}."), stock: Some(weakest) });
    };

    let mut replenished = valid.scenario().clone();
    sources().for_each(|source| replenished.stock[source].opening = Some(1e9));
    // Only the weakest point is judged, since filling its source would flatter that source's own customers.
    (replenished.targets[row].site, replenished.targets[row].product) = match &missed.site {
        Some(_) => (missed.site.clone(), missed.product.clone()),
        None => (Some(report.stock[weakest].site.clone()), Some(report.stock[weakest].product.clone())),
    };
    let sample =
        Sample::new(RandomStreams::new(seed), report.replications.min((100_000 / network.work()).max(10) as u32), 1);
    let readings =
        sample.read(&crate::compile(&replenished)?, vec![replenished.policies()], Width::Simd, workers).await?;
    let (then, now) =
        (readings[0].targets[row].value(), if missed.site.is_some() { missed.value.mean } else { rate(weakest) });
    let (source, reached) = (
        name(parent) + if sources().count() > 1 { " and its other sources" } else { "" },
        percent_against(then, missed.min),
    );
    let (cause, stock) = if then >= missed.min {
        (
            format!(
                "The cause is its supplier, {source}: if that never ran out, the same policy would reach {reached}."
            ),
            parent,
        )
    } else if then - now > (missed.min - now) / 3.0 {
        (
            format!(
                "Both its own stock and its supplier's are short: if {source} never ran out, it would reach {reached}."
            ),
            weakest,
        )
    } else {
        (format!("{own}: even if {source} never ran out, it would reach only {reached}."), weakest)
    };
    Ok(Finding { tone: Tone::Bad, text: format!("{text} {cause}"), stock: Some(stock) })
}

fn overshoot(report: &Report) -> Option<Finding> {
    let far_above = report.targets.iter().filter(|target| 1.0 - target.value.low() < 0.4 * (1.0 - target.min));
    let mut seen = HashSet::new();
    let sites = far_above.map(|target| target.site.as_deref()).filter(|site| seen.insert(*site));
    let places: Vec<String> = sites.map(|site| site.unwrap_or("the network").into()).collect();
    (!places.is_empty()).then(|| {
        finding(Tone::Neutral, format!("Service is well above target at {}, so less stock may do.", list(&places)))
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
        format!("; {} bears {} of all costs", site.site, share(site.mean_cost.total))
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
