//! The unit of work that studies hand out, and what runs it.

use crate::Error;
use crate::learn::jobs::{LearnDone, LearnJob};
use crate::optimize::solve::{Recipe, Solved, solve_alone};
use crate::plan::judge;
use crate::replenish::replay::{Replay, Replayed};
use crate::summary::Summary;
use crate::what_if::timeline::Timeline;
use echelon_model::Policy;
use echelon_sim::{Draws, Luck, Network, Score, Scorer, Simulator, Width};
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

/// Less work than this, in stock-point-days, is done sooner than it can be sent to another worker.
const WORTH_SENDING: u64 = 100_000;

/// Whatever runs a study's jobs: threads, Web Workers, or the caller itself.
#[allow(async_fn_in_trait, reason = "a study stays on the thread that started it")]
pub trait Workers {
    fn count(&self) -> usize;

    /// Runs up to `count` jobs at once and answers in their order. The n-th job should always go to
    /// the same [`Engine`], whose cache then has the draws it needs. Jobs that simulate come with a network.
    async fn run(&self, network: Option<&Arc<Network>>, jobs: Vec<Job>) -> Result<Vec<Done>, Error>;
}

/// A piece of a study, which an [`Engine`] turns into a [`Done`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job(pub(crate) Work);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Work {
    Simulate(Batch),
    Learn(LearnJob),
    Replay(Box<Replay>),
    /// Optimizes parts of a network, each as JSON and with any policies that are only to be confirmed.
    Solve(Vec<(String, Option<Vec<Policy>>)>, Recipe),
    /// Scores each scenario, given as JSON, under its own policies.
    Scenarios {
        scenarios: Vec<String>,
        luck: Luck,
        blocks: Vec<Range<u32>>,
    },
}

/// Some candidates to run over some blocks of replications.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Batch {
    pub(crate) candidates: Vec<Vec<Policy>>,
    pub(crate) luck: Luck,
    pub(crate) blocks: Vec<Range<u32>>,
    pub(crate) detail: Detail,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum Detail {
    Score(Width),
    Summary,
    /// Of the network's own policies.
    Timeline,
}

/// A job's results. Those of a batch are by block and then by candidate.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Done {
    pub(crate) scores: Vec<Vec<Score>>,
    pub(crate) summaries: Vec<Vec<Summary>>,
    pub(crate) timelines: Vec<Timeline>,
    pub(crate) learned: LearnDone,
    pub(crate) replayed: Option<Result<Replayed, String>>,
    pub(crate) solved: Vec<Result<Solved, String>>,
}

impl Batch {
    /// Shares the batch out by blocks, or by candidates when there is only one block. Blocks are never
    /// split, so sums are formed in the same order however many workers there are.
    pub(crate) async fn share(self, network: &Arc<Network>, workers: &impl Workers) -> Result<Done, Error> {
        let replications: u64 = self.blocks.iter().map(|block| block.len() as u64).sum();
        let work = network.work() * replications * self.candidates.len().max(4) as u64;
        let parts = workers.count().min((work / WORTH_SENDING) as usize).max(1);
        let (luck, detail, by_blocks) = (self.luck, self.detail, self.blocks.len() > 1);
        let batches: Vec<Batch> = if by_blocks {
            let shares = self.blocks.chunks(self.blocks.len().div_ceil(parts));
            shares
                .map(|blocks| Batch { candidates: self.candidates.clone(), luck, blocks: blocks.to_vec(), detail })
                .collect()
        } else {
            let shares =
                self.candidates.chunks(self.candidates.len().div_ceil(parts).max(1).next_multiple_of(Scorer::LANES));
            shares
                .map(|share| Batch { candidates: share.to_vec(), luck, blocks: self.blocks.clone(), detail })
                .collect()
        };
        let mut all = Done::default();
        for done in
            workers.run(Some(network), batches.into_iter().map(|batch| Job(Work::Simulate(batch))).collect()).await?
        {
            append(&mut all.scores, done.scores, by_blocks);
            append(&mut all.summaries, done.summaries, by_blocks);
            all.timelines.extend(done.timelines);
        }
        Ok(all)
    }
}

fn append<T>(all: &mut Vec<Vec<T>>, part: Vec<Vec<T>>, by_blocks: bool) {
    match all.first_mut() {
        Some(only_block) if !by_blocks => only_block.extend(part.into_iter().flatten()),
        _ => all.extend(part),
    }
}

/// One worker's state between jobs.
#[derive(Default)]
pub struct Engine(Option<(Arc<Network>, Scorer)>);

impl Engine {
    pub fn run(&mut self, network: Option<&Arc<Network>>, job: &Job) -> Done {
        match &job.0 {
            Work::Simulate(batch) => self.simulate(network.expect("a batch comes with its network"), batch),
            Work::Scenarios { scenarios, luck, blocks } => Done {
                scores: scenarios.iter().map(|scenario| judge::score(scenario, *luck, blocks)).collect(),
                ..Done::default()
            },
            Work::Solve(parts, recipe) => Done {
                solved: parts.iter().map(|(part, given)| solve_alone(part, given.as_deref(), *recipe)).collect(),
                ..Done::default()
            },
            Work::Replay(job) => Done { replayed: Some(job.run()), ..Done::default() },
            Work::Learn(job) => Done { learned: job.run(), ..Done::default() },
        }
    }

    fn simulate(&mut self, network: &Arc<Network>, job: &Batch) -> Done {
        let blocks = job.blocks.iter().cloned();
        match job.detail {
            Detail::Score(width) => {
                self.0.take_if(|(known, _)| !Arc::ptr_eq(known, network));
                let (_, scorer) = self.0.get_or_insert_with(|| (network.clone(), Scorer::new(network.clone())));
                Done {
                    scores: blocks.map(|block| scorer.score(&job.candidates, job.luck, block, width)).collect(),
                    ..Done::default()
                }
            }
            Detail::Timeline => Done {
                timelines: blocks.map(|block| Timeline::of_block(network, job.luck, block)).collect(),
                ..Done::default()
            },
            Detail::Summary => {
                Done { summaries: blocks.map(|block| summarize(network, job, block)).collect(), ..Done::default() }
            }
        }
    }
}

fn summarize(network: &Network, job: &Batch, block: Range<u32>) -> Vec<Summary> {
    let mut simulators: Vec<_> = job.candidates.chunks(2).map(|pair| Simulator::of_pair(network, pair)).collect();
    let mut run = |draws: &Draws| -> Vec<Summary> {
        simulators
            .iter_mut()
            .flat_map(|simulator| simulator.run_all(draws))
            .map(|outcome| Summary::of(&outcome))
            .collect()
    };
    let mut draws = Draws::new(network, job.luck, block.start);
    let mut summaries = run(&draws);
    for replication in block.skip(1) {
        draws.redraw(network, job.luck, replication);
        summaries.iter_mut().zip(run(&draws)).for_each(|(summary, more)| summary.merge(&more));
    }
    summaries
}

/// Runs every job on the calling thread.
#[derive(Default)]
pub struct Inline(RefCell<Engine>);

impl Workers for Inline {
    fn count(&self) -> usize {
        1
    }

    async fn run(&self, network: Option<&Arc<Network>>, jobs: Vec<Job>) -> Result<Vec<Done>, Error> {
        Ok(jobs.iter().map(|job| self.0.borrow_mut().run(network, job)).collect())
    }
}
