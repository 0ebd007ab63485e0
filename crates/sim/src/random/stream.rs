//! Uniform numbers that can be read for any day, in any order.

use serde::{Deserialize, Serialize};

/// Which random numbers a set of replications meets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RandomStreams {
    seed: u64,
    strata_bits: u32,
    #[serde(default)]
    pub(super) favours_rare_delays: bool,
}

impl RandomStreams {
    /// Independent replications.
    pub fn new(seed: u64) -> Self {
        Self { seed, strata_bits: 0, favours_rare_delays: false }
    }

    /// Numbers unrelated to these and to any other branch.
    pub fn branch(self, purpose: &str, round: u64) -> Self {
        Self { seed: mix(self.seed ^ identity(&[purpose], round)), ..self }
    }

    /// Makes each block of replications a Latin hypercube: every draw of every day then falls once in
    /// each of `block` equally likely strata. `block` is rounded up to a power of two.
    pub fn latin_hypercube(self, block: u32) -> Self {
        Self { strata_bits: block.clamp(1, 1 << 16).next_power_of_two().trailing_zeros(), ..self }
    }

    /// Draws [very late deliveries](crate::RareDelays) too often. Only a [`Scorer`](crate::Scorer) weighs runs to undo that.
    pub fn favouring_rare_delays(self, favours_rare_delays: bool) -> Self {
        Self { favours_rare_delays, ..self }
    }

    /// The uniform 32-bit fraction of the `nth` source with these names, for a model of one period.
    pub fn fraction(self, names: &[&str], nth: u64, replication: u32) -> u32 {
        Stream::new(self, replication, identity(names, nth)).uniform(0)
    }

    /// A seed for other uses of chance, such as a solver's.
    pub fn seed(self) -> u64 {
        self.seed
    }
}

/// A stable hash (FNV-1a) of the names that identify a source of chance.
pub(crate) fn identity(names: &[&str], nth: u64) -> u64 {
    let bytes = names.iter().flat_map(|name| name.bytes().chain([0xff]));
    let hash =
        bytes.fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3));
    split_mix(hash, nth)
}

#[inline]
fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// Output number `index` of the SplitMix64 generator (Steele, Lea and Flood 2014) seeded with `key`.
#[inline]
fn split_mix(key: u64, index: u64) -> u64 {
    mix(key.wrapping_add((index + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15)))
}

/// The numbers of one source in one replication.
pub(super) struct Stream {
    key: u64,
    /// Shared by the replications of one hypercube.
    block_key: u64,
    member: u32,
    strata_bits: u32,
}

impl Stream {
    pub fn new(streams: RandomStreams, replication: u32, identity: u64) -> Self {
        let source = mix(split_mix(streams.seed, 0) ^ identity);
        Self {
            key: split_mix(source, replication.into()),
            block_key: split_mix(!source, (replication >> streams.strata_bits).into()),
            member: replication,
            strata_bits: streams.strata_bits,
        }
    }

    /// A uniform 32-bit fraction.
    #[inline]
    pub fn uniform(&self, day: u32) -> u32 {
        let bits = self.unstratified(day);
        if self.strata_bits == 0 {
            return bits;
        }
        (self.stratum(day) << (32 - self.strata_bits)) | (bits >> self.strata_bits)
    }

    /// The fractions of `count` days, `every` so many from the `first`.
    pub fn fill(&self, fractions: &mut Vec<u32>, first: u32, every: u32, count: usize) {
        let days = (0..count as u32).map(|nth| first + nth * every);
        fractions.clear();
        match self.strata_bits {
            0 => fractions.extend(days.map(|day| self.unstratified(day))),
            _ => fractions.extend(days.map(|day| self.uniform(day))),
        }
    }

    #[inline(always)]
    fn unstratified(&self, day: u32) -> u32 {
        (split_mix(self.key, day.into()) >> 32) as u32
    }

    /// The member's place in this day's shuffle. Each step is one-to-one within the mask, and the
    /// last offset makes the result uniform, so that estimates stay unbiased.
    #[inline]
    fn stratum(&self, day: u32) -> u32 {
        let key = split_mix(self.block_key, day.into());
        let mask = (1 << self.strata_bits) - 1;
        let mut place = (self.member ^ key as u32).wrapping_mul((key >> 16) as u32 | 1) & mask;
        place ^= place >> self.strata_bits.div_ceil(2);
        place.wrapping_mul((key >> 32) as u32 | 1).wrapping_add((key >> 48) as u32) & mask
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn split_mix_matches_the_reference_generator() {
        assert_eq!(split_mix(1_234_567, 0), 6_457_827_717_110_365_317);
        assert_eq!(split_mix(1_234_567, 1), 3_203_168_211_198_807_973);
    }

    #[test]
    fn a_hypercube_fills_every_stratum_once_a_day() {
        let streams = RandomStreams::new(3).latin_hypercube(64);
        let strata =
            |day| (128..192).map(|member| Stream::new(streams, member, 9).uniform(day) >> 26).collect::<Vec<_>>();
        for day in 0..50 {
            let mut sorted = strata(day);
            assert_ne!(sorted, strata(day + 1));
            sorted.sort_unstable();
            assert_eq!(sorted, (0..64).collect::<Vec<_>>());
        }
    }
}
