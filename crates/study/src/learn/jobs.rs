//! The pieces of learning that workers can do apart.

use super::propose::Search;
use crate::workers::Work;
use crate::{Error, Job, Workers};
use echelon_search::forest::{Features, Forest, Splits};
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Grow {
    pub features: Features,
    pub targets: Vec<f64>,
    pub splits: Splits,
    pub seed: u64,
    pub trees: Range<u32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum LearnJob {
    Grow(Grow),
    /// Grows a forest only to predict these rows.
    HoldOut(Grow, Features),
    /// A search for each seed, with that share of the margin.
    Search(Box<Search>, Vec<(u64, f64)>),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct LearnDone {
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

impl LearnJob {
    pub fn run(&self) -> LearnDone {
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
    workers: &impl Workers,
) -> Result<Vec<LearnDone>, Error> {
    let (mut jobs, mut all) = (jobs.into_iter().map(|job| Job(Work::Learn(job))).peekable(), Vec::new());
    while jobs.peek().is_some() {
        let batch = jobs.by_ref().take(workers.count()).collect();
        all.extend(workers.run(None, batch).await?.into_iter().map(|done| done.learned));
    }
    Ok(all)
}
