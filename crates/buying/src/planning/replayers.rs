//! Whoever runs the replays of the past.

use super::{Replay, Replayed};
use crate::Error;

/// Threads, Web Workers, or the caller itself. No result depends on how many there are.
#[allow(async_fn_in_trait, reason = "a planner stays on the thread that started it")]
pub trait Replayers {
    fn count(&self) -> usize;

    /// Runs up to `count` replays at once, and answers in their order.
    async fn replay(&self, replays: Vec<Replay>) -> Result<Vec<Replayed>, Error>;
}

/// Replays on the calling thread.
#[derive(Clone, Copy, Debug, Default)]
pub struct OneThread;

impl Replayers for OneThread {
    fn count(&self) -> usize {
        1
    }

    async fn replay(&self, replays: Vec<Replay>) -> Result<Vec<Replayed>, Error> {
        replays.iter().map(|replay| replay.run().map_err(Error::Worker)).collect()
    }
}

/// Runs any number of replays, and tells `progress` how many are done.
pub(super) async fn replay_all(
    mut replays: impl Iterator<Item = Replay>,
    workers: &impl Replayers,
    mut progress: impl FnMut(usize),
) -> Result<Vec<Replayed>, Error> {
    let mut all = Vec::new();
    loop {
        let wave: Vec<Replay> = replays.by_ref().take(workers.count()).collect();
        if wave.is_empty() {
            return Ok(all);
        }
        all.extend(workers.replay(wave).await?);
        progress(all.len());
    }
}
