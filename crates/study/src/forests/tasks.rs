//! The pieces of learning that workers can do apart.

use super::propose::Search;
use crate::Error;
use crate::evaluate::{Cache, Executor, Task};
use echelon_search::forest::{Features, Forest, Splits};
use echelon_sim::Network;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Grow {
    pub features: Features,
    pub targets: Vec<f64>,
    pub splits: Splits,
    pub seed: u64,
    pub trees: Range<u32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum LearnJob {
    Grow(Grow),
    /// Grows a forest only to predict these rows.
    HoldOut(Grow, Features),
    /// A search for each seed, with that share of the margin.
    Search(Box<Search>, Vec<(u64, f64)>),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct LearnDone {
    pub forest: Forest,
    pub predictions: Vec<f64>,
    /// Each search's best point, and its adoption rates.
    pub found: Vec<(Vec<f64>, Vec<[f64; 3]>)>,
}

impl Grow {
    fn run(&self) -> Forest {
        Forest::grow(&self.features, &self.targets, self.splits, self.seed, self.trees.clone())
    }
}

impl Task for LearnJob {
    type Output = LearnDone;

    fn run(&self, _: Option<&Arc<Network>>, _: &mut Cache) -> LearnDone {
        let mut done = LearnDone::default();
        match self {
            Self::Grow(grow) => done.forest = grow.run(),
            Self::HoldOut(grow, unseen) => {
                done.predictions = grow.run().predict(unseen).iter().map(|prediction| prediction.mean).collect()
            }
            Self::Search(search, runs) => {
                done.found = runs.iter().map(|&(seed, margin)| search.run(seed, margin)).collect()
            }
        }
        done
    }
}

/// Runs any number of jobs, as many at a time as there are workers, and answers in their order.
pub(super) async fn run_all(
    jobs: impl IntoIterator<Item = LearnJob>,
    workers: &impl Executor<LearnJob>,
) -> Result<Vec<LearnDone>, Error> {
    let (mut jobs, mut all) = (jobs.into_iter().peekable(), Vec::new());
    while jobs.peek().is_some() {
        let batch = jobs.by_ref().take(workers.size()).collect();
        all.extend(workers.execute(None, batch).await?);
    }
    Ok(all)
}
