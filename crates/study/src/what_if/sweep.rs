//! One or two inputs taken through their values.

use super::{Options, patched};
use crate::error::refusal;
use crate::evaluate::Simulated;
use crate::evaluate::{Batch, Executor};
use crate::{Error, Estimate, Shard, Standing, compile};
use echelon_model::{Patch, Scenario, Verb};
use echelon_sim::RandomStreams;
use serde::{Deserialize, Serialize};

const MOST_CELLS: usize = 10_000;

/// An input, as an edit, and the values to give it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SweepAxis {
    /// Made with each value in turn.
    #[serde(with = "crate::as_text")]
    pub edit: Patch,
    pub values: Vec<f64>,
}

/// This is the JSON of `echelon sweep`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sweep {
    pub axes: Vec<SweepAxis>,
    /// The first axis changes fastest.
    pub cells: Vec<Cell>,
}

/// The results at one combination of values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cell {
    /// One for each axis.
    pub values: Vec<f64>,
    pub cost: Option<Estimate>,
    pub profit: Option<Estimate>,
    pub fill_rate: Option<Estimate>,
    pub order_fill_rate: Option<Estimate>,
    pub meets_targets: bool,
    /// Why there are no figures.
    pub fault: Option<String>,
}

impl SweepAxis {
    /// `count` values, evenly spaced. Where only whole numbers count, they are rounded, and so may be fewer.
    pub fn new(edit: Patch, from: f64, to: f64, count: usize) -> Self {
        let value = |step: usize| from + (to - from) * step as f64 / (count.max(2) - 1) as f64;
        let tidy = |value: f64| format!("{value:.9e}").parse().unwrap_or(value);
        let mut values: Vec<f64> = (0..count.min(MOST_CELLS + 1)).map(value).map(tidy).collect();
        if edit.takes_whole_numbers() {
            values.iter_mut().for_each(|value| *value = value.round() + 0.0);
            values.dedup();
        }
        Self { edit, values }
    }

    pub fn title(&self) -> String {
        match self.edit.verb {
            Some(Verb::Scale) => format!("{} ×", self.edit.subject()),
            Some(Verb::Shift) => format!("{} +", self.edit.subject()),
            _ => self.edit.subject(),
        }
    }
}

/// Simulates every combination of the axes' values on common random numbers.
pub async fn sweep(
    scenario: &Scenario,
    axes: Vec<SweepAxis>,
    options: Options,
    workers: &impl Executor<Batch>,
    progress: impl FnMut(f64),
) -> Result<Sweep, Error> {
    sweep_part(scenario, axes, options, Shard::WHOLE, workers, progress).await
}

/// Only a shard's cells, each as it would be in the whole.
pub async fn sweep_part(
    scenario: &Scenario,
    axes: Vec<SweepAxis>,
    options: Options,
    shard: Shard,
    workers: &impl Executor<Batch>,
    mut progress: impl FnMut(f64),
) -> Result<Sweep, Error> {
    let (base, count) =
        (compile(&scenario.bare())?, axes.iter().fold(1_usize, |count, axis| count.saturating_mul(axis.values.len())));
    if !(1..=2).contains(&axes.len()) || !(1..=MOST_CELLS).contains(&count) {
        return Err(refusal(
            "sweep",
            "A sweep has one or two inputs, and from 1 to 10,000 cases.",
            "Use fewer values.",
        ));
    }
    for axis in &axes {
        scenario
            .patched([&axis.edit.clone().with_value(axis.values[0])])
            .map_err(|cause| refusal("sweep", cause, ""))?;
    }
    let (replications, mut cells) = (options.replications_for(&base, count), Vec::new());
    for index in (0..count).filter(|&index| shard.has(index)) {
        progress(index as f64 / count as f64);
        let places = [index % axes[0].values.len(), index / axes[0].values.len()];
        let values: Vec<f64> = axes.iter().zip(places).map(|(axis, place)| axis.values[place]).collect();
        let patches: Vec<Patch> =
            axes.iter().zip(&values).map(|(axis, value)| axis.edit.clone().with_value(value)).collect();
        let report = match patched(scenario, &patches) {
            Ok(network) => {
                Ok(Simulated::new(&network, RandomStreams::new(options.seed), replications, workers).await?.report)
            }
            Err(cause) => Err(cause),
        };
        let known = report.as_ref().ok();
        cells.push(Cell {
            values,
            cost: known.map(|report| report.cost.total),
            profit: known.map(|report| report.profit),
            fill_rate: known.map(|report| report.service.fill_rate),
            order_fill_rate: known.map(|report| report.service.order_fill_rate),
            meets_targets: known
                .is_some_and(|report| report.targets.iter().all(|target| target.standing == Standing::Met)),
            fault: report.err(),
        });
    }
    Ok(Sweep { axes, cells })
}
