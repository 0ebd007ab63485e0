//! The finished parts of the latest long optimization, kept so that it can go on after a stop or a reload.
//! The same scenario, options and build always give the same parts, so using them changes nothing but the time.

use super::database::{Unavailable, connect_to};
use super::protocol::{BUILD, Checkpoint};
use echelon_study::optimize::Options;
use idb::{KeyRange, TransactionMode};
use js_sys::Uint8Array;
use std::hash::{DefaultHasher, Hash, Hasher};
use wasm_bindgen_futures::spawn_local;

const DATABASE: &str = "echelon-checkpoints";
const STORES: [&str; 1] = ["parts"];

/// Those of one optimization.
#[derive(Default)]
pub struct Checkpoints {
    identity: String,
    pub all: Vec<Checkpoint>,
    /// So many of them are in storage, or were refused by it.
    stored: usize,
}

fn identity(scenario: &str, options: Options) -> String {
    let mut hasher = DefaultHasher::new();
    (BUILD, scenario, options.method.label(), options.effort as u8, options.seed, options.other_kinds)
        .hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

/// Every key of an optimization begins with its identity.
fn keys(identity: &str) -> Result<KeyRange, idb::Error> {
    KeyRange::bound(&identity.into(), &format!("{identity}~").into(), None, None)
}

async fn read(identity: &str) -> Result<Vec<Checkpoint>, Unavailable> {
    let connection = connect_to(DATABASE, &STORES).await?;
    let store = connection.0.transaction(&STORES, TransactionMode::ReadOnly)?.object_store(STORES[0])?;
    let found = store.get_all(Some(keys(identity)?.into()), None)?.await?;
    Ok(found.iter().map(|bytes| Uint8Array::new(bytes).to_vec().into()).collect())
}

/// The first of an optimization replace those of any other. None at all delete its own.
async fn write(identity: String, first: usize, checkpoints: Vec<Checkpoint>) -> Result<(), Unavailable> {
    let connection = connect_to(DATABASE, &STORES).await?;
    let transaction = connection.0.transaction(&STORES, TransactionMode::ReadWrite)?;
    let store = transaction.object_store(STORES[0])?;
    if checkpoints.is_empty() {
        store.delete(keys(&identity)?)?;
    } else if first == 0 {
        store.clear()?;
    }
    for (checkpoint, number) in checkpoints.iter().zip(first..) {
        store.put(&Uint8Array::from(&checkpoint[..]), Some(&format!("{identity}-{number}").into()))?;
    }
    transaction.await?.is_committed().then_some(()).ok_or(Unavailable)
}

impl Checkpoints {
    /// These, if they are of this optimization, and otherwise whatever storage has of it.
    pub async fn or_stored(self, scenario: &str, options: Options) -> Self {
        let identity = identity(scenario, options);
        if identity == self.identity {
            return self;
        }
        let all = read(&identity).await.unwrap_or_default();
        Self { identity, stored: all.len(), all }
    }

    /// If storage refuses, Stop still has them, and only a reload loses them.
    pub fn store(&mut self) {
        if self.stored < self.all.len() {
            let writing = write(self.identity.clone(), self.stored, self.all[self.stored..].to_vec());
            spawn_local(async { writing.await.unwrap_or_default() });
            self.stored = self.all.len();
        }
    }

    pub fn discard(&mut self) {
        let Self { identity, stored, .. } = std::mem::take(self);
        if stored > 0 {
            spawn_local(async { write(identity, 0, Vec::new()).await.unwrap_or_default() });
        }
    }
}
