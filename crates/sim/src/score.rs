//! Scores many candidate policies against the same draws: the inner loop of every search.

use crate::kernel::{Levels, State};
use crate::lanes::Lanes;
use crate::measures::Books;
use crate::network::Network;
use crate::random::{Draws, Luck};
use echelon_model::Policy;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;
use wide::{f64x2, f64x8};

/// Draws are kept for reuse up to this much memory per scorer.
const CACHE_BYTES: usize = 64 << 20;

/// Sums over some replications of what a search needs to know.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Score {
    /// Total cost, less revenue when the objective is profit.
    pub loss: f64,
    /// In the order of the scenario's targets.
    pub targets: Vec<Shortfall>,
}

/// Units or orders, as the target's measure has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Shortfall {
    pub short: f64,
    pub asked: f64,
}

/// How many candidates run at once. Both give the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Width {
    #[default]
    Simd,
    Scalar,
}

pub struct Scorer {
    network: Arc<Network>,
    cache: DrawCache,
}

impl Scorer {
    /// Batches of this many candidates fill the SIMD lanes.
    pub const LANES: usize = f64x8::WIDTH;

    pub fn new(network: Arc<Network>) -> Self {
        Self { network, cache: DrawCache::default() }
    }

    /// A score for each candidate: a policy, of the scenario's kind, for each row of `stock`.
    pub fn score(
        &mut self,
        candidates: &[Vec<Policy>],
        luck: Luck,
        replications: Range<u32>,
        width: Width,
    ) -> Vec<Score> {
        match (width, candidates.len()) {
            (Width::Scalar, _) => self.score_in::<f64>(candidates, luck, replications),
            (Width::Simd, ..=2) => self.score_in::<f64x2>(candidates, luck, replications),
            (Width::Simd, _) => self.score_in::<f64x8>(candidates, luck, replications),
        }
    }

    fn score_in<L: Lanes>(&mut self, candidates: &[Vec<Policy>], luck: Luck, replications: Range<u32>) -> Vec<Score> {
        let network = &*self.network;
        let mut state = State::<L>::new(network);
        let nothing = (L::default(), L::default());
        let mut groups: Vec<_> = (candidates.chunks(L::WIDTH))
            .map(|group| (Levels::pack(network, group), L::default(), vec![nothing; network.targets.len()]))
            .collect();
        for replication in replications {
            let draws = self.cache.get(network, luck, replication);
            for (levels, loss, targets) in &mut groups {
                state.run(network, levels, draws, &mut ());
                let books = Books { network, state: &state, draws };
                let mut cost = L::splat(network.fixed_cost);
                books.variable_costs(|_, costs| cost += costs.total);
                *loss += if network.counts_revenue { cost - books.revenue() } else { cost };
                for (sums, (short, asked)) in targets.iter_mut().zip(books.targets()) {
                    *sums = (sums.0 + short, sums.1 + asked);
                }
            }
        }
        let unpack = |index: usize| {
            let ((_, loss, targets), lane) = (&groups[index / L::WIDTH], index % L::WIDTH);
            let shortfall = |(short, asked): &(L, L)| Shortfall { short: short.lane(lane), asked: asked.lane(lane) };
            Score { loss: loss.lane(lane), targets: targets.iter().map(shortfall).collect() }
        };
        (0..candidates.len()).map(unpack).collect()
    }
}

/// The draws of the luck last asked for. Once it is full, the last buffer serves all the rest.
#[derive(Default)]
struct DrawCache {
    luck: Option<Luck>,
    buffer_of: HashMap<u32, usize>,
    buffers: Vec<Draws>,
}

impl DrawCache {
    fn get(&mut self, network: &Network, luck: Luck, replication: u32) -> &Draws {
        if self.luck.replace(luck) != Some(luck) {
            self.buffer_of.clear();
        }
        if let Some(&buffer) = self.buffer_of.get(&replication) {
            return &self.buffers[buffer];
        }
        let free = self.buffer_of.len();
        match self.buffers.get_mut(free) {
            Some(draws) => draws.redraw(network, luck, replication),
            None => self.buffers.push(Draws::new(network, luck, replication)),
        }
        if (free + 2) * self.buffers[free].bytes() <= CACHE_BYTES {
            self.buffer_of.insert(replication, free);
        }
        &self.buffers[free]
    }
}
