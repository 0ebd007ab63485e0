//! What a shard prints, and how it is read back.

use crate::failure::Failure;
use crate::io::{self, Source};
use echelon_model::Scenario;
use echelon_study::Shard;
use echelon_study::benchmark::{Run, Series};
use echelon_study::optimize::{self, Solved};
use echelon_study::replenish::Evidence;
use echelon_study::what_if::{self, Sweep};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::path::Path;

/// Parts are joined only by the version that made them.
const ENGINE: &str = concat!("echelon ", env!("CARGO_PKG_VERSION"));

#[derive(Serialize, Deserialize)]
pub struct Part {
    engine: String,
    shard: Shard,
    pub seed: u64,
    pub scenario: Scenario,
    pub pieces: Pieces,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Pieces {
    Lab { series: Series, weights: [f64; 4], runs: Vec<Run> },
    Sweep { options: what_if::Options, sweep: Sweep },
    Optimize { options: optimize::Options, parts: Vec<Solved> },
    Reorder { parts: Vec<Evidence> },
}

impl Part {
    /// What all parts of one study have in common.
    fn study(&self) -> Value {
        let asked = match &self.pieces {
            Pieces::Lab { series, weights, .. } => json!([series, weights]),
            Pieces::Sweep { options, sweep } => json!([options, sweep.axes]),
            Pieces::Optimize { options, .. } => json!([options]),
            Pieces::Reorder { .. } => json!("reorder"),
        };
        json!([self.shard.count, self.seed, self.scenario, asked])
    }
}

pub fn print(source: &Source, shard: Shard, pieces: Pieces) -> Result<(), Failure> {
    let part = Part { engine: ENGINE.into(), shard, seed: source.seed, scenario: source.scenario.clone(), pieces };
    io::print(serde_json::to_string(&part).expect("a part has only text keys") + "\n")
}

/// In the order of their numbers, and all of one study.
pub fn read(paths: &[impl AsRef<Path>]) -> Result<Vec<Part>, Failure> {
    let (mut parts, mut study) = (Vec::<Part>::new(), None);
    for path in paths.iter().map(AsRef::as_ref) {
        let part: Part = serde_json::from_str(&echelon_files::decode(&io::read(path)?)).map_err(|error| {
            Failure::in_file(path, format!("This is not the complete output of a --shard run: {error}."))
        })?;
        let fault = if part.engine != ENGINE {
            format!("It is from {}, and this is {ENGINE}.", part.engine)
        } else if *study.get_or_insert_with(|| part.study()) != part.study()
            || !(1..=part.shard.count).contains(&part.shard.number)
        {
            format!(
                "It is not of the same study as {}: the scenario, an option or the number of parts differs.",
                paths[0].as_ref().display()
            )
        } else if parts.iter().any(|known| known.shard == part.shard) {
            format!("Part {} is given twice.", part.shard.number)
        } else {
            parts.push(part);
            continue;
        };
        return Err(Failure::in_file(path, fault));
    }
    parts.sort_by_key(|part| part.shard.number);
    let count = parts[0].shard.count;
    let is_missing = |number: &usize| parts.binary_search_by_key(number, |part| part.shard.number).is_err();
    let missing: Vec<String> =
        (1..=count).filter(is_missing).take(1000).map(|number| format!("{number}/{count}")).collect();
    if missing.is_empty() {
        Ok(parts)
    } else {
        Err(Failure::BadInput(vec![format!("error: These parts are missing: {}.", missing.join(", "))]))
    }
}
