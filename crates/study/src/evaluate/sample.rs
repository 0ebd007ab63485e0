//! Scoring candidates on a set of replications.

use super::batch::{Batch, Detail};
use super::executor::Executor;
use super::report::TOLERANCE;
use crate::Error;
use echelon_model::Policy;
use echelon_search::Fitness;
use echelon_search::stats::{Moments, Rate};
use echelon_sim::{Network, RandomStreams, Width};
use std::sync::Arc;

/// Equal blocks of replications. Errors are estimated from the spread between blocks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub streams: RandomStreams,
    pub first: u32,
    pub blocks: u32,
    pub block_size: u32,
}

/// How one candidate did.
#[derive(Clone, Debug)]
pub(crate) struct CandidateEstimate {
    /// Of the mean loss of each block.
    pub loss: Moments,
    pub block_losses: Vec<f64>,
    pub targets: Vec<Rate>,
}

impl Sample {
    /// About this many replications, in up to `blocks` blocks.
    pub fn new(streams: RandomStreams, replications: u32, blocks: u32) -> Self {
        let blocks = replications.clamp(1, blocks);
        Self { streams, first: 0, blocks, block_size: (replications / blocks).max(1) }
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
        let start = |block: u32| self.first + block * self.block_size;
        let blocks = (0..self.blocks).map(|block| start(block)..start(block + 1)).collect();
        let scores = Batch { candidates, streams: self.streams, blocks, detail: Detail::Score(width) }
            .scores(network, workers)
            .await?;
        let reading = |candidate: usize| {
            let scores = scores.iter().map(|block| &block[candidate]);
            let block_losses: Vec<f64> = scores.clone().map(|score| score.loss / f64::from(self.block_size)).collect();
            let rate = |target: usize| {
                scores.clone().map(|score| (score.targets[target].short, score.targets[target].asked)).collect()
            };
            let targets = (0..network.valid().targets().len()).map(rate).collect();
            CandidateEstimate { loss: block_losses.iter().copied().collect(), block_losses, targets }
        };
        Ok((0..count).map(reading).collect())
    }
}

/// The loss, and by how much the goals are missed in all.
pub(crate) fn fitness(reading: &CandidateEstimate, goals: &[f64]) -> Fitness {
    let misses = reading.targets.iter().zip(goals).map(|(rate, goal)| (goal - TOLERANCE - rate.value()).max(0.0));
    Fitness::new(reading.loss.mean(), misses.sum())
}
