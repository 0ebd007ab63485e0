//! Every study's tasks in one form that can be sent to a thread or a Web Worker. No study imports this module.

use crate::Error;
use crate::evaluate::{Batch, Cache, Executor, Pool, Task, in_waves, wrong_answer};
use crate::forests::LearnJob;
use crate::locate::Stocking;
use crate::optimize::Solve;
use crate::plan::Scenarios;
use crate::replenish::{Futures, Replay};
use echelon_buying::{Keep, Queue};
use echelon_sim::Network;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::sync::Arc;

/// Whatever runs a study's jobs: threads, Web Workers, or the caller itself.
#[allow(async_fn_in_trait, reason = "a study stays on the thread that started it")]
pub trait Workers {
    fn count(&self) -> usize;

    /// Runs up to `count` jobs at once and answers in their order. The n-th job should always go to
    /// the same [`Engine`], whose cache then has the draws it needs. Jobs that simulate come with a network.
    async fn run(&self, network: Option<&Arc<Network>>, jobs: Vec<Job>) -> Result<Vec<Done>, Error>;

    /// Runs any number of jobs that need no network. A worker should take the next as soon as it is free; unless this
    /// is overridden, they go in waves.
    async fn queue(&self, jobs: Queue<'_, Job>, keep: Keep<'_, Done>) -> Result<(), Error> {
        in_waves(self.count(), jobs, keep, async |wave| self.run(None, wave).await).await
    }
}

impl<W: Workers> Pool for W {
    fn size(&self) -> usize {
        self.count()
    }
}

/// A piece of a study, which an [`Engine`] turns into a [`Done`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job(Work);

/// A job's results.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Done(Option<Output>);

/// Gives each task a variant of `Work` and of `Output`, and makes all [`Workers`] its [`Executor`].
macro_rules! jobs {
    ($($variant:ident($task:ty)),* $(,)?) => {
        #[derive(Clone, Debug, Serialize, Deserialize)]
        enum Work {
            $($variant(Box<$task>)),*
        }

        #[derive(Clone, Debug, Serialize, Deserialize)]
        enum Output {
            $($variant(Box<<$task as Task>::Output>)),*
        }

        impl Work {
            fn run(&self, network: Option<&Arc<Network>>, cache: &mut Cache) -> Output {
                match self {
                    $(Self::$variant(task) => Output::$variant(Box::new(<$task as Task>::run(task, network, cache)))),*
                }
            }
        }

        $(impl<W: Workers> Executor<$task> for W {
            async fn execute(
                &self,
                network: Option<&Arc<Network>>,
                tasks: Vec<$task>,
            ) -> Result<Vec<<$task as Task>::Output>, Error> {
                let jobs = tasks.into_iter().map(|task| Job(Work::$variant(Box::new(task)))).collect();
                let unpack = |done: Done| match done.0 {
                    Some(Output::$variant(output)) => Ok(*output),
                    _ => Err(wrong_answer()),
                };
                self.run(network, jobs).await?.into_iter().map(unpack).collect()
            }

            async fn queue(&self, tasks: Queue<'_, $task>, keep: Keep<'_, <$task as Task>::Output>) -> Result<(), Error> {
                let (mut jobs, mut outcome) = (tasks.map(|task| Job(Work::$variant(Box::new(task)))), Ok(()));
                let mut unpack = |place, done: Done| match done.0 {
                    Some(Output::$variant(output)) => keep(place, *output),
                    _ => outcome = Err(wrong_answer()),
                };
                Workers::queue(self, &mut jobs, &mut unpack).await?;
                outcome
            }
        })*
    };
}

jobs! {
    Simulate(Batch),
    Learn(LearnJob),
    Replay(Replay),
    Solve(Solve),
    Scenarios(Scenarios),
    Stocking(Stocking),
    Futures(Futures),
}

/// One worker's state between jobs.
#[derive(Default)]
pub struct Engine(Cache);

impl Engine {
    pub fn run(&mut self, network: Option<&Arc<Network>>, job: &Job) -> Done {
        Done(Some(job.0.run(network, &mut self.0)))
    }
}

/// Runs every job on the calling thread. [`Local`](crate::Local) does so without linking every study.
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
