//! Whoever runs the replays of the past.

use super::{Replay, Replayed};
use crate::Error;
use std::collections::BTreeMap;

/// Jobs that are made one at a time, as workers come free.
pub type Queue<'a, Job> = &'a mut dyn Iterator<Item = Job>;
/// Takes each answer, in any order, with the place of its job in the queue.
pub type Keep<'a, Answer> = &'a mut dyn FnMut(usize, Answer);

/// Threads, Web Workers, or the caller itself. No result depends on how many there are.
#[allow(async_fn_in_trait, reason = "a planner stays on the thread that started it")]
pub trait Replayers {
    async fn replay(&self, replays: Queue<'_, Replay>, keep: Keep<'_, Replayed>) -> Result<(), Error>;
}

/// Replays on the calling thread.
#[derive(Clone, Copy, Debug, Default)]
pub struct OneThread;

impl Replayers for OneThread {
    async fn replay(&self, replays: Queue<'_, Replay>, keep: Keep<'_, Replayed>) -> Result<(), Error> {
        for (place, replay) in replays.enumerate() {
            keep(place, replay.run().map_err(Error::Worker)?);
        }
        Ok(())
    }
}

/// Answers in the order of the replays, and tells `progress` how many are done.
pub(super) async fn replay_all(
    mut replays: impl Iterator<Item = Replay>,
    workers: &impl Replayers,
    mut progress: impl FnMut(usize),
) -> Result<Vec<Replayed>, Error> {
    let mut all = BTreeMap::new();
    let mut keep = |place, replayed| {
        all.insert(place, replayed);
        progress(all.len());
    };
    workers.replay(&mut replays, &mut keep).await?;
    Ok(all.into_values().collect())
}
