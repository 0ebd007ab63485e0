//! Backs the studies with threads.

use crate::failure::Failure;
use echelon_study::{Done, Engine, Error, Job, Keep, Network, Queue, Workers, in_waves};
use rayon::prelude::*;
use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

/// In one wave of a queue, for each thread.
const JOBS_EACH: usize = 12;

/// A command may run several studies, and a process has one pool.
static STARTED: OnceLock<Result<(), rayon::ThreadPoolBuildError>> = OnceLock::new();

pub struct Threads {
    engines: RefCell<Vec<Engine>>,
}

impl Threads {
    /// The calling thread joins the pool, which saves a hand-over for every batch.
    pub fn start(count: Option<u16>) -> Result<Self, Failure> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count.map_or(0, usize::from)).use_current_thread();
        let started = STARTED.get_or_init(|| pool.build_global()).as_ref();
        started.map_err(|error| Failure::Internal(format!("Cannot start threads: {error}.")))?;
        Ok(Self { engines: RefCell::new((0..rayon::current_num_threads()).map(|_| Engine::default()).collect()) })
    }
}

impl Workers for Threads {
    fn count(&self) -> usize {
        self.engines.borrow().len()
    }

    async fn run(&self, network: Option<&Arc<Network>>, jobs: Vec<Job>) -> Result<Vec<Done>, Error> {
        Ok(self.engines.borrow_mut().par_iter_mut().zip(jobs).map(|(engine, job)| engine.run(network, &job)).collect())
    }

    /// Rayon hands the jobs of a long wave to whichever thread is free.
    async fn queue(&self, jobs: Queue<'_, Job>, keep: Keep<'_, Done>) -> Result<(), Error> {
        let run = async |wave: Vec<Job>| {
            Ok(wave.par_iter().with_max_len(1).map(|job| Engine::default().run(None, job)).collect())
        };
        in_waves(JOBS_EACH * self.count(), jobs, keep, run).await
    }
}
