//! The last plan of an entry, kept so that it reopens at once. It can be lost, or be of another build, with no harm.

use super::{Record, names};
use crate::{CachedPlan, PlanInputs};
use echelon_buying::Plan;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
struct Index {
    build: String,
    inputs: PlanInputs,
    /// The parts, and then the summary.
    chunks: Vec<String>,
}

pub fn write(CachedPlan { inputs, plan, .. }: &CachedPlan, build: &str) -> Record {
    let chunks: Vec<_> = plan.parts.iter().chain([&plan.summary]).cloned().collect();
    let index = Index { build: build.into(), inputs: *inputs, chunks: names(&chunks) };
    Record { text: serde_json::to_string(&index).expect("it has only text keys"), chunks }
}

pub fn read(record: &Record, build: &str) -> Option<CachedPlan> {
    let index = serde_json::from_str::<Index>(&record.text).ok().filter(|index| index.build == build)?;
    let mut parts: Vec<_> = index.chunks.iter().map(|name| record.chunk(name)).collect::<Option<_>>()?;
    let summary = parts.pop()?;
    Some(CachedPlan { inputs: index.inputs, plan: Plan { parts, summary }, is_tested: true })
}
