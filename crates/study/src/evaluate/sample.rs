//! Scoring candidates on a set of replications.

use super::batch::{Batch, Detail};
use super::executor::Executor;
use super::report::TOLERANCE;
use crate::Error;
use echelon_model::Policy;
use echelon_search::Fitness;
use echelon_search::stats::{Moments, Rate};
use echelon_sim::{Network, RandomStreams, Score, Shortfall, Width};
use std::sync::Arc;

/// Equal blocks of replications. Errors are estimated from the spread between blocks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub streams: RandomStreams,
    pub first: u32,
    pub blocks: u32,
    pub block_size: u32,
    /// Ticks to a unit, if it is to be scored [roughly](echelon_sim::Scorer::rough).
    pub rough: Option<f64>,
}

/// How one candidate did.
#[derive(Clone, Debug)]
pub(crate) struct CandidateEstimate {
    /// Of the mean loss of each block.
    pub loss: Moments,
    pub block_losses: Vec<f64>,
    pub targets: Vec<Rate>,
    /// For each product that expires, the share that is not scrapped.
    pub waste: Vec<Rate>,
}

impl Sample {
    /// About this many replications, in up to `blocks` blocks.
    pub fn new(streams: RandomStreams, replications: u32, blocks: u32) -> Self {
        let blocks = replications.clamp(1, blocks);
        Self { streams, first: 0, blocks, block_size: (replications / blocks).max(1), rough: None }
    }

    /// At least this many replications, in blocks that are each a Latin hypercube: up to twice `blocks` of them.
    pub fn stratified(streams: RandomStreams, replications: u32, blocks: u32) -> Self {
        let block_size = 1 << (replications / blocks).clamp(1, 1024).ilog2();
        let streams = streams.latin_hypercube(block_size);
        Self { streams, first: 0, blocks: replications.div_ceil(block_size), block_size, rough: None }
    }

    pub fn replications(self) -> u32 {
        self.blocks * self.block_size
    }

    pub async fn read(
        self,
        network: &Arc<Network>,
        candidates: Vec<Vec<Policy>>,
        width: Width,
        workers: &impl Executor<Batch>,
    ) -> Result<Vec<CandidateEstimate>, Error> {
        let count = candidates.len();
        Ok(self.estimates(&self.scores(network, candidates, width, workers).await?, count))
    }

    /// By block, and then by candidate.
    pub async fn scores(
        self,
        network: &Arc<Network>,
        candidates: Vec<Vec<Policy>>,
        width: Width,
        workers: &impl Executor<Batch>,
    ) -> Result<Vec<Vec<Score>>, Error> {
        let start = |block: u32| self.first + block * self.block_size;
        let blocks = (0..self.blocks).map(|block| start(block)..start(block + 1)).collect();
        Batch { candidates, streams: self.streams, blocks, detail: Detail::Score(width, self.rough) }
            .scores(network, workers)
            .await
    }

    pub fn estimates(self, scores: &[Vec<Score>], count: usize) -> Vec<CandidateEstimate> {
        let reading = |candidate: usize| {
            let scores = scores.iter().map(|block| &block[candidate]);
            let block_losses: Vec<f64> = scores.clone().map(|score| score.loss / f64::from(self.block_size)).collect();
            let rates = |of: fn(&Score) -> &[Shortfall]| {
                let rate =
                    |row: usize| scores.clone().map(|score| (of(score)[row].short, of(score)[row].asked)).collect();
                (0..scores.clone().next().map_or(0, |score| of(score).len())).map(rate).collect()
            };
            let (targets, waste) = (rates(|score| &score.targets), rates(|score| &score.waste));
            CandidateEstimate { loss: block_losses.iter().copied().collect(), block_losses, targets, waste }
        };
        (0..count).map(reading).collect()
    }
}

/// The loss, and by how much the goals are missed in all.
pub(crate) fn fitness(reading: &CandidateEstimate, goals: &[f64]) -> Fitness {
    let misses = reading.targets.iter().zip(goals).map(|(rate, goal)| (goal - TOLERANCE - rate.value()).max(0.0));
    Fitness::new(reading.loss.mean(), misses.sum())
}
