//! Bytes that are named by their content, so that whatever has not changed is neither sent nor stored again.

use crate::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use sha2::{Digest as _, Sha256};
use std::fmt;
use std::sync::Arc;

/// The first half of a SHA-256.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Digest([u8; 16]);

impl Digest {
    /// Of some pieces, one after another.
    pub fn of<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let hash = pieces.into_iter().fold(Sha256::new(), Sha256::chain_update).finalize();
        Self(std::array::from_fn(|index| hash[index]))
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// From the text that it is displayed as.
    pub fn parse(text: &str) -> Option<Self> {
        u128::from_str_radix(text, 16).ok().map(|number| Self(number.to_be_bytes()))
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:032x}", u128::from_be_bytes(self.0))
    }
}

/// A piece of the facts or of a plan. Copies share their memory.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Chunk {
    digest: Digest,
    #[serde(serialize_with = "write_bytes", deserialize_with = "read_bytes")]
    bytes: Arc<Vec<u8>>,
}

fn write_bytes<S: Serializer>(bytes: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_bytes(bytes)
}

fn read_bytes<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Arc<Vec<u8>>, D::Error> {
    <&[u8]>::deserialize(deserializer).map(|bytes| Arc::new(bytes.to_vec()))
}

impl PartialEq for Chunk {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest
    }
}

impl Chunk {
    pub fn new(mut bytes: Vec<u8>) -> Self {
        bytes.shrink_to_fit();
        Self { digest: Digest::of([&bytes[..]]), bytes: Arc::new(bytes) }
    }

    /// As storage gives it back. Checking the digest would take most of the time of reopening a large plan.
    pub fn stored(digest: Digest, bytes: Vec<u8>) -> Self {
        Self { digest, bytes: Arc::new(bytes) }
    }

    pub fn digest(&self) -> Digest {
        self.digest
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn pack(value: &impl Serialize) -> Self {
        Self::new(postcard::to_stdvec(value).expect("chunks hold plain data"))
    }

    /// The value that it begins with.
    pub(crate) fn unpack<'a, T: Deserialize<'a>>(&'a self) -> Result<T, Error> {
        postcard::from_bytes(&self.bytes).map_err(Error::damaged)
    }
}
