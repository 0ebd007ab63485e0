//! Evaluations that are kept: in a worker's memory, over a store that outlives it.

use crate::Error;
use echelon_search::Fitness;
use serde::{Deserialize, Serialize};
use std::collections::{HashMap, VecDeque};

/// A SHA-256 of all that decides a result but the candidate: the engine, the scenario, the seed, the
/// replications and the grid.
pub type Context = [u8; 32];
/// A candidate, packed.
pub type Key = Vec<u8>;

/// Keeps evaluations beyond one run and one process.
#[allow(async_fn_in_trait, reason = "a run stays on the thread that started it")]
pub trait Store {
    /// Whether it is worth keeping a simulation of so many stock-point-days here. If not, it is never asked.
    fn takes(&self, work: u64) -> bool;

    async fn get(&self, context: &Context, keys: &[Key]) -> Result<Vec<Option<Fitness>>, Error>;

    async fn all(&self, context: &Context) -> Result<Vec<(Key, Fitness)>, Error>;

    /// Another process may have put the same records meanwhile.
    async fn put(&self, context: &Context, records: &[(Key, Fitness)]) -> Result<(), Error>;
}

/// A [`Store`] that keeps nothing.
pub struct NoStore;

impl Store for NoStore {
    fn takes(&self, _: u64) -> bool {
        false
    }

    async fn get(&self, _: &Context, keys: &[Key]) -> Result<Vec<Option<Fitness>>, Error> {
        Ok(vec![None; keys.len()])
    }

    async fn all(&self, _: &Context) -> Result<Vec<(Key, Fitness)>, Error> {
        Ok(Vec::new())
    }

    async fn put(&self, _: &Context, _: &[(Key, Fitness)]) -> Result<(), Error> {
        Ok(())
    }
}

/// How much a worker holds in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Memory {
    None,
    /// The latest so many.
    Bounded(u32),
    /// Everything, and at the start it loads all that the store has.
    All,
}

impl Default for Memory {
    fn default() -> Self {
        Self::Bounded(200_000)
    }
}

/// Where the answers came from. Unlike a run's result, this depends on what was done before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Usage {
    pub memory_hits: u64,
    pub store_hits: u64,
    pub simulated: u64,
    /// The replications that hits have saved.
    pub simulations_saved: u64,
    /// Of a key and its result; and of the same with a number to each variable.
    pub record_bytes: u32,
    pub unpacked_bytes: u32,
    /// Whether the store was used.
    pub persisted: bool,
}

impl Usage {
    pub fn merge(&mut self, more: Usage) {
        *self = Usage {
            memory_hits: self.memory_hits + more.memory_hits,
            store_hits: self.store_hits + more.store_hits,
            simulated: self.simulated + more.simulated,
            simulations_saved: self.simulations_saved + more.simulations_saved,
            ..if more.record_bytes > 0 { more } else { *self }
        };
    }

    pub fn summary(&self) -> String {
        let [memory, store, simulated, saved] =
            [self.memory_hits, self.store_hits, self.simulated, self.simulations_saved]
                .map(|count| crate::format::number(count as f64));
        let store = if self.persisted { format!(" and {store} from the store") } else { String::new() };
        format!(
            "{simulated} candidates were simulated; {memory} came from memory{store}, which saved {saved} simulations. A record takes {} bytes, or {} unpacked.",
            self.record_bytes, self.unpacked_bytes
        )
    }
}

pub(super) struct Remembered {
    most: usize,
    known: HashMap<Key, Fitness>,
    oldest_first: VecDeque<Key>,
}

impl Remembered {
    pub fn new(memory: Memory) -> Self {
        let most = match memory {
            Memory::None => 0,
            Memory::Bounded(most) => most as usize,
            Memory::All => usize::MAX,
        };
        Self { most, known: HashMap::new(), oldest_first: VecDeque::new() }
    }

    pub fn get(&self, key: &Key) -> Option<Fitness> {
        self.known.get(key).copied()
    }

    pub fn insert(&mut self, key: Key, fitness: Fitness) {
        if self.known.insert(key.clone(), fitness).is_none() && self.most < usize::MAX {
            self.oldest_first.push_back(key);
        }
        if let Some(oldest) = self.oldest_first.pop_front_if(|_| self.known.len() > self.most) {
            self.known.remove(&oldest);
        }
    }
}
