//! The base and its variants, side by side.

use super::{Difference, Options, Recovery, patched};
use crate::advice::{Caution, cautions};
use crate::error::refusal;
use crate::evaluate::Simulated;
use crate::evaluate::timeline::{Timeline, reach};
use crate::format::{fixed, money};
use crate::optimize::OptimizeExecutor;
use crate::{Error, Estimate, Report, compile, optimize};
use echelon_model::{Objective, Patch, Scenario, patch};
use echelon_search::stats::Moments;
use echelon_sim::RandomStreams;
use serde::{Deserialize, Serialize};

/// This is the JSON of `echelon compare`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    pub base: Case,
    pub variants: Vec<Case>,
    pub failed: Vec<Failed>,
    /// Whether each case has the policies that Optimize found for it.
    pub optimized: bool,
}

/// How the base or one variant did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Case {
    pub name: String,
    /// The difference in a sentence, which says when it is only noise.
    pub verdict: String,
    pub difference: Difference,
    pub report: Report,
    pub units_lost: Estimate,
    /// The mean of the dearest 5% of runs.
    pub worst_cost: f64,
    pub recovery: Recovery,
    /// Days, counted with the warm-up, each with the share of units filled in the span that it ends.
    pub service_over_time: Vec<(u32, f64)>,
    /// Of a variant, those of a kind that the base does not have too.
    #[serde(default)]
    pub cautions: Vec<Caution>,
}

/// A variant whose edits do not fit the base, or leave no valid network.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failed {
    pub name: String,
    pub cause: String,
}

impl Comparison {
    /// The base first.
    pub fn cases(&self) -> impl Iterator<Item = &Case> {
        [&self.base].into_iter().chain(&self.variants)
    }
}

/// `names` are variants of the scenario; without any, all are compared. `progress` is told the share done.
pub async fn compare(
    scenario: &Scenario,
    names: &[String],
    options: Options,
    workers: &impl OptimizeExecutor,
    mut progress: impl FnMut(f64),
) -> Result<Comparison, Error> {
    let (base, known) = (compile(&scenario.bare())?, patch::names(&scenario.variants));
    if let Some(cause) =
        names.iter().find(|name| !known.contains(&name.as_str())).and_then(|name| scenario.variant(name).err())
    {
        return Err(refusal("variants", cause, ""));
    }
    let (mut networks, mut failed) = (vec![("Base".to_owned(), base.clone())], Vec::new());
    for name in known.into_iter().filter(|name| names.is_empty() || names.iter().any(|wanted| wanted == name)) {
        let patches: Vec<Patch> = scenario.variants.iter().filter(|patch| patch.name == name).cloned().collect();
        match patched(scenario, &patches) {
            Ok(network) => networks.push((name.into(), network)),
            Err(cause) => failed.push(Failed { name: name.into(), cause }),
        }
    }
    let (count, streams, replications) = (
        networks.len() as f64,
        RandomStreams::new(options.seed),
        options.replications_for(&base, networks.len().min(2)),
    );
    let span =
        [1, 7].into_iter().find(|span| scenario.days as usize <= 120 * span).unwrap_or(scenario.days as usize / 120);
    let (mut cases, mut first, mut of_base) = (Vec::new(), None, Vec::new());
    for ((name, mut network), done) in networks.into_iter().zip(0..) {
        progress(f64::from(done) / count);
        if let Some(effort) = options.optimize {
            let (mut best, search) = (
                network.valid().scenario().clone(),
                optimize::Options { effort, seed: options.seed, ..Default::default() },
            );
            optimize::optimize(&best, search, workers, |now| progress((f64::from(done) + now.fraction) / count))
                .await?
                .apply_to(&mut best);
            network = compile(&best)?;
        }
        let own = Simulated::new(&network, streams, replications, workers).await?;
        let (timeline, difference) =
            (Timeline::of(&network, streams, replications, workers).await?, own.less(first.as_ref().unwrap_or(&own)));
        let (changed, before) = (network.valid().scenario(), &first.as_ref().unwrap_or(&own).report);
        let mut cautions = cautions::all((scenario, before), (changed, &own.report), None);
        if first.is_none() {
            of_base = cautions.iter().map(|caution| caution.kind).collect();
        }
        cautions.retain(|caution| !of_base.contains(&caution.kind));
        cases.push(Case {
            cautions,
            name,
            verdict: if first.is_some() { verdict(scenario, &difference) } else { String::new() },
            difference,
            report: own.report.clone(),
            units_lost: own.runs.iter().map(|run| run.units_lost).collect::<Moments>().estimate(),
            worst_cost: own.worst_cost(),
            recovery: timeline.recovery(reach(&network)),
            service_over_time: timeline.service(network.valid().scenario().warm_up_days + 1, span),
        });
        first.get_or_insert(own);
    }
    Ok(Comparison { base: cases.remove(0), variants: cases, failed, optimized: options.optimize.is_some() })
}

fn verdict(scenario: &Scenario, difference: &Difference) -> String {
    if *difference == Difference::default() {
        return "No different from the base.".into();
    }
    let clause = |what: &str, change: Estimate, amount: String| match change {
        Estimate { mean: 0.0, half_width: 0.0 } => format!("{what} is the same"),
        _ if change.is_noise() => format!("the change in {what} may be due to chance"),
        _ => format!("{what} {} by {amount}", if change.mean > 0.0 { "rises" } else { "falls" }),
    };
    let of_money = |what: &str, change: Estimate| clause(what, change, money(change.mean.abs(), &scenario.currency));
    // A cost that falls with the sales is no saving.
    let sales_differ = scenario.has_prices()
        && (difference.profit.mean + difference.cost.mean).abs() > 0.01 * difference.cost.mean.abs();
    let profit = (sales_differ || scenario.objective == Objective::Profit)
        .then(|| format!(", {}", of_money("profit", difference.profit)));
    let service = clause(
        "the share of units filled",
        difference.fill_rate,
        match 100.0 * difference.fill_rate.mean.abs() {
            ..0.005 => "less than 0.01 points".into(),
            points => format!("{} points", fixed(points, 2)),
        },
    );
    let falls = |change: Estimate| change.mean < 0.0 && !change.is_noise();
    let is_shortage_free = scenario.demand.iter().all(|own| own.backorder_cost + own.lost_cost + own.late_cost == 0.0);
    let caveat = match falls(difference.cost) && falls(difference.fill_rate) && is_shortage_free && profit.is_none() {
        true => " That cost leaves out the late and lost sales, since no cost is given for them.",
        false => "",
    };
    let sentence =
        format!("{}{}, and {service}.{caveat}", of_money("cost", difference.cost), profit.unwrap_or_default());
    sentence[..1].to_uppercase() + &sentence[1..]
}
