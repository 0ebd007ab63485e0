//! The task of simulating: some candidates over some blocks of replications.

use super::executor::{Cache, Executor, Task, wrong_answer};
use super::summary::Summary;
use super::timeline::Timeline;
use crate::Error;
use echelon_model::Policy;
use echelon_sim::{Draws, Network, RandomStreams, Score, Scorer, Simulator, Width};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;

/// Less work than this, in stock-point-days, is done sooner than it can be sent to another worker.
const WORTH_SENDING: u64 = 100_000;

/// Some candidates to run over some blocks of replications.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Batch {
    pub(super) candidates: Vec<Vec<Policy>>,
    pub(super) streams: RandomStreams,
    pub(super) blocks: Vec<Range<u32>>,
    pub(super) detail: Detail,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) enum Detail {
    /// With so many ticks to a unit if [rough](Scorer::rough).
    Score(Width, Option<f64>),
    Summary,
    /// Of the network's own policies.
    Timeline,
}

/// A batch's results in the detail that it asked for, by block and then by candidate.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Measured {
    Scores(Vec<Vec<Score>>),
    Summaries(Vec<Vec<Summary>>),
    Timelines(Vec<Vec<Timeline>>),
}

impl Task for Batch {
    type Output = Measured;

    fn run(&self, network: Option<&Arc<Network>>, cache: &mut Cache) -> Measured {
        let (network, blocks) = (network.expect("a batch comes with its network"), self.blocks.iter().cloned());
        match self.detail {
            Detail::Score(width, rough) => {
                let scorer = cache.scorer(network, rough);
                Measured::Scores(
                    blocks.map(|block| scorer.score(&self.candidates, self.streams, block, width)).collect(),
                )
            }
            Detail::Summary => Measured::Summaries(blocks.map(|block| summarize(network, self, block)).collect()),
            Detail::Timeline => Measured::Timelines(
                blocks.map(|block| vec![Timeline::of_block(network, self.streams, block)]).collect(),
            ),
        }
    }
}

impl Batch {
    /// For [`Detail::Score`]: by block, and then by candidate.
    pub(super) async fn scores(
        self,
        network: &Arc<Network>,
        workers: &impl Executor<Batch>,
    ) -> Result<Vec<Vec<Score>>, Error> {
        let unpack = |measured| if let Measured::Scores(scores) = measured { Some(scores) } else { None };
        self.share(network, workers, unpack).await
    }

    /// For [`Detail::Summary`]: by block, and then by candidate.
    pub(super) async fn summaries(
        self,
        network: &Arc<Network>,
        workers: &impl Executor<Batch>,
    ) -> Result<Vec<Vec<Summary>>, Error> {
        let unpack = |measured| if let Measured::Summaries(summaries) = measured { Some(summaries) } else { None };
        self.share(network, workers, unpack).await
    }

    /// Shares the batch out by blocks, or by candidates when there is only one block. Blocks are never
    /// split, so sums are formed in the same order however many workers there are.
    async fn share<T>(
        self,
        network: &Arc<Network>,
        workers: &impl Executor<Batch>,
        unpack: fn(Measured) -> Option<Vec<Vec<T>>>,
    ) -> Result<Vec<Vec<T>>, Error> {
        let replications: u64 = self.blocks.iter().map(|block| block.len() as u64).sum();
        let work = network.work() * replications * self.candidates.len().max(4) as u64;
        let parts = workers.size().min((work / WORTH_SENDING) as usize).max(1);
        let (streams, detail, by_blocks) = (self.streams, self.detail, self.blocks.len() > 1);
        let batches: Vec<Batch> = if by_blocks {
            let shares = self.blocks.chunks(self.blocks.len().div_ceil(parts));
            shares
                .map(|blocks| Batch { candidates: self.candidates.clone(), streams, blocks: blocks.to_vec(), detail })
                .collect()
        } else {
            let shares =
                self.candidates.chunks(self.candidates.len().div_ceil(parts).max(1).next_multiple_of(Scorer::LANES));
            shares
                .map(|share| Batch { candidates: share.to_vec(), streams, blocks: self.blocks.clone(), detail })
                .collect()
        };
        let mut all = Vec::new();
        for measured in workers.execute(Some(network), batches).await? {
            append(&mut all, unpack(measured).ok_or_else(wrong_answer)?, by_blocks);
        }
        Ok(all)
    }
}

impl Timeline {
    pub(crate) async fn of(
        network: &Arc<Network>,
        streams: RandomStreams,
        replications: u32,
        workers: &impl Executor<Batch>,
    ) -> Result<Self, Error> {
        let count = if network.valid().is_random() { replications.min(200) } else { 1 };
        let blocks = (0..count).step_by(20).map(|start| start..count.min(start + 20)).collect();
        let batch = Batch { candidates: vec![Vec::new()], streams, blocks, detail: Detail::Timeline };
        let unpack = |measured| if let Measured::Timelines(timelines) = measured { Some(timelines) } else { None };
        let mut all = Self::default();
        batch.share(network, workers, unpack).await?.into_iter().flatten().for_each(|block| all.merge(block));
        Ok(all)
    }
}

fn append<T>(all: &mut Vec<Vec<T>>, part: Vec<Vec<T>>, by_blocks: bool) {
    match all.first_mut() {
        Some(only_block) if !by_blocks => only_block.extend(part.into_iter().flatten()),
        _ => all.extend(part),
    }
}

fn summarize(network: &Network, batch: &Batch, block: Range<u32>) -> Vec<Summary> {
    let mut simulators: Vec<_> = batch.candidates.chunks(2).map(|pair| Simulator::of_pair(network, pair)).collect();
    let mut run = |draws: &Draws| -> Vec<Summary> {
        simulators
            .iter_mut()
            .flat_map(|simulator| simulator.run_all(draws))
            .map(|outcome| Summary::of(&outcome))
            .collect()
    };
    let mut draws = Draws::new(network, batch.streams, block.start);
    let mut summaries = run(&draws);
    for replication in block.skip(1) {
        draws.redraw(network, batch.streams, replication);
        summaries.iter_mut().zip(run(&draws)).for_each(|(summary, more)| summary.merge(&more));
    }
    summaries
}
