//! Why a network behaves as it does: its days one by one, how variation grows upstream, and the findings.

pub(crate) mod bullwhip;
mod causes;
mod findings;

pub use bullwhip::Echelon;
pub use findings::{Finding, Tone};

use crate::evaluate::{Batch, Executor};
use crate::{Error, Report, compile};
use echelon_sim::{Draws, Network, RandomStreams, Trace};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Days are traced up to about this many stock-point-days, and replications up to as many in all.
const TRACED: u64 = 250_000;

/// What the Results view shows beyond the figures.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Explanation {
    pub findings: Vec<Finding>,
    /// The first replication. A very long or very large scenario is cut short.
    pub trace: Trace,
    /// For each row of `stock` and each day of the trace, the 10th and 90th percentile over replications
    /// of stock on hand less what is owed. Empty when there is only one.
    pub bands: Vec<Vec<(f32, f32)>>,
    /// How many replications the bands and the bullwhip ratios come from.
    pub replications: u32,
    /// From the customers upwards.
    pub bullwhip: Vec<Echelon>,
}

/// `report` is the network's, under the same seed.
pub async fn explain(
    network: &Arc<Network>,
    report: &Report,
    seed: u64,
    workers: &impl Executor<Batch>,
) -> Result<Explanation, Error> {
    let mut scenario = network.valid().scenario().clone();
    let affordable = (TRACED / scenario.stock.len().max(1) as u64).clamp(60, 3650) as u32;
    scenario.warm_up_days = scenario.warm_up_days.min(affordable / 2);
    scenario.days = scenario.days.min(affordable - scenario.warm_up_days);
    let traced = compile(&scenario)?;
    let replications = ((TRACED / traced.work()) as u32).clamp(1, 60).min(report.replications);
    let policies = scenario.policies();
    let record =
        |replication| Trace::record(&traced, &policies, &Draws::new(&traced, RandomStreams::new(seed), replication));
    let mut traces: Vec<Trace> = (0..replications).map(record).collect();

    let bullwhip = bullwhip::by_echelon(traced.valid(), &traces);
    let findings = findings::all(network, report, &bullwhip, seed, workers).await?;
    let bands =
        if replications > 1 { (0..policies.len()).map(|stock| band(&traces, stock)).collect() } else { Vec::new() };
    Ok(Explanation { findings, trace: traces.swap_remove(0), bands, replications, bullwhip })
}

fn band(traces: &[Trace], stock: usize) -> Vec<(f32, f32)> {
    let on_day = |day: usize| {
        let mut levels: Vec<f64> =
            traces.iter().map(|trace| trace.stock[stock][day].on_hand - trace.stock[stock][day].owed).collect();
        levels.sort_unstable_by(f64::total_cmp);
        let tenth = levels.len() / 10;
        (levels[tenth] as f32, levels[levels.len() - 1 - tenth] as f32)
    };
    (0..traces[0].stock[stock].len()).map(on_day).collect()
}
