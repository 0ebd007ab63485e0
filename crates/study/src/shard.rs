//! One of several machines' share of a study's pieces.

use serde::{Deserialize, Serialize};
use std::str::FromStr;

/// Every `count`-th piece, from the `number`-th.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shard {
    /// From 1 to `count`.
    pub number: usize,
    pub count: usize,
}

impl Shard {
    pub const WHOLE: Shard = Shard { number: 1, count: 1 };

    pub fn has(self, index: usize) -> bool {
        index % self.count == self.number - 1
    }

    /// The pieces of all shards, which are given in order, back in their places.
    pub fn interleave<T>(shards: Vec<Vec<T>>) -> Vec<T> {
        let mut shards: Vec<_> = shards.into_iter().map(Vec::into_iter).collect();
        (0..shards.len()).cycle().map_while(|shard| shards[shard].next()).collect()
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let read = text
            .split_once('/')
            .and_then(|(number, count)| Some(Self { number: number.parse().ok()?, count: count.parse().ok()? }));
        read.filter(|shard| (1..=shard.count).contains(&shard.number))
            .ok_or("Write it like 2/8, for the second of eight parts.")
    }
}
