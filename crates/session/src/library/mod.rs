//! The scenarios that a browser keeps: how each is written down, and when.

mod autosave;
mod plan_cache;
mod record;

pub use crate::store::Entry;
pub use autosave::{Autosave, Conflict, Keeping};
pub use record::read;

use echelon_buying::{Chunk, Digest};

/// A short text, and the chunks that it names by their digests. A chunk that is already stored is not written again.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    pub text: String,
    pub chunks: Vec<Chunk>,
}

impl Record {
    fn chunk(&self, name: &str) -> Option<Chunk> {
        let digest = Digest::parse(name)?;
        self.chunks.iter().find(|chunk| chunk.digest() == digest).cloned()
    }
}

fn names(chunks: &[Chunk]) -> Vec<String> {
    chunks.iter().map(|chunk| chunk.digest().to_string()).collect()
}

/// Where the library is kept. A write happens whole or not at all.
#[allow(async_fn_in_trait, reason = "the page has one thread")]
pub trait Storage {
    /// A refusal, as when it is full or blocked.
    type Error;

    /// Names the program, since a plan can be read only by the one that wrote it.
    const BUILD: &'static str;

    /// Writes nothing, and gives false, if what is stored is not the revision before this one.
    async fn write(&self, entry: &Entry, record: &Record) -> Result<bool, Self::Error>;

    /// Writes nothing if there is no such entry.
    async fn write_plan(&self, id: &str, plan: &Record) -> Result<(), Self::Error>;

    /// Milliseconds since 1970.
    fn now(&self) -> f64;

    fn new_id(&self) -> String;
}

pub fn copy_name(name: &str) -> String {
    format!("{name} (copy)").trim_start().into()
}
