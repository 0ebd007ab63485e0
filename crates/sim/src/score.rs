//! Scores many candidate policies against the same draws: the inner loop of every search.

use crate::kernel::{Levels, NoObserver, State};
use crate::measures::Books;
use crate::network::{Network, Resolution};
use crate::random::{Draws, RandomStreams};
use crate::simd::{Doubles, SimdVector, Singles, has_vectors};
use echelon_model::Policy;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;
use wide::{f32x8, f64x2};

/// Draws are kept for reuse up to this much memory per scorer.
const CACHE_BYTES: usize = 64 << 20;
/// With more points, the state of a wide group outgrows the processor's caches, and narrow ones in turn are quicker.
const MOST_POINTS_WIDE: usize = 10_000;

/// Sums over some replications of what a search needs to know.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Score {
    /// Total cost, less revenue when the objective is profit.
    pub loss: f64,
    /// In the order of the scenario's targets.
    pub targets: Vec<Shortfall>,
    /// As [`Outcome::waste`](crate::Outcome::waste).
    #[serde(default)]
    pub waste: Vec<Shortfall>,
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

/// Gives the cost and service of many policies at once, all on the same draws.
pub struct Scorer {
    network: Arc<Network>,
    cache: DrawCache,
    grouping: Grouping,
}

impl Scorer {
    /// Batches of this many candidates, or a multiple, run fastest.
    pub const LANES: usize = 32;
    /// The most that a [rough](Self::rough) scorer counts exactly.
    pub const MOST_TICKS: f64 = <f32 as SimdVector>::NO_FRACTION;

    pub fn new(network: Arc<Network>) -> Self {
        Self::with(network, in_double_precision)
    }

    /// Gives the same scores as [`Self::new`], two at a time. A program that needs no more leaves the wide kernels out.
    pub fn narrow(network: Arc<Network>) -> Self {
        Self::with(network, in_pairs)
    }

    /// Nearly twice as fast, for a search: it rounds every quantity to one of so many ticks to a unit, and computes
    /// in single precision. Stocks of up to [`Self::MOST_TICKS`] are still counted without drift.
    pub fn rough(network: &Network, ticks: f64) -> Self {
        Self::with(Arc::new(network.at(Resolution(ticks))), in_single_precision)
    }

    fn with(network: Arc<Network>, grouping: Grouping) -> Self {
        Self { network, cache: DrawCache { room: CACHE_BYTES, ..DrawCache::default() }, grouping }
    }

    /// For a scorer that meets each replication only once.
    pub fn without_cache(mut self) -> Self {
        self.cache.room = 0;
        self
    }

    /// A score for each candidate: a policy of any kind for each row of `stock`.
    pub fn score(
        &mut self,
        candidates: &[Vec<Policy>],
        streams: RandomStreams,
        replications: Range<u32>,
        width: Width,
    ) -> Vec<Score> {
        let network = &*self.network;
        let mut groups = (self.grouping)(network, candidates, width);
        for replication in replications {
            let draws = self.cache.get(network, streams, replication);
            groups.iter_mut().for_each(|group| group.run(network, draws));
        }
        groups.iter().flat_map(|group| group.scores()).collect()
    }
}

type AllGroups = Vec<Box<dyn Batch>>;
type Grouping = fn(&Network, &[Vec<Policy>], Width) -> AllGroups;

fn in_pairs(network: &Network, candidates: &[Vec<Policy>], _: Width) -> AllGroups {
    Groups::<f64x2, 1>::boxed(network, candidates).into_iter().collect()
}

fn in_double_precision(network: &Network, candidates: &[Vec<Policy>], width: Width) -> AllGroups {
    match width {
        Width::Scalar => Groups::<f64, 1>::boxed(network, candidates).into_iter().collect(),
        Width::Simd if candidates.len() > 2 && has_vectors() => in_vectors::<Doubles, 8, 2>(network, candidates),
        Width::Simd => in_pairs(network, candidates, width),
    }
}

fn in_single_precision(network: &Network, candidates: &[Vec<Policy>], width: Width) -> AllGroups {
    match width {
        Width::Scalar => Groups::<f32, 1>::boxed(network, candidates).into_iter().collect(),
        Width::Simd if has_vectors() => in_vectors::<Singles, 4, 1>(network, candidates),
        Width::Simd => Groups::<f32x8, 1>::boxed(network, candidates).into_iter().collect(),
    }
}

/// Spare lanes cost as much as used ones, so what does not fill a wide group goes in narrow ones.
fn in_vectors<L: SimdVector + 'static, const WIDE: usize, const NARROW: usize>(
    network: &Network,
    candidates: &[Vec<Policy>],
) -> AllGroups {
    let wide = if network.points.len() > MOST_POINTS_WIDE { 0 } else { (candidates.len() + 12) / Scorer::LANES };
    let (wide, rest) = candidates.split_at(candidates.len().min(wide * Scorer::LANES));
    Groups::<L, WIDE>::boxed(network, wide).into_iter().chain(Groups::<L, NARROW>::boxed(network, rest)).collect()
}

trait Batch {
    fn run(&mut self, network: &Network, draws: &Draws);
    fn scores(&self) -> Vec<Score>;
}

/// Candidates in groups of `N` vectors, with their sums so far.
struct Groups<L, const N: usize> {
    count: usize,
    targets: usize,
    state: State<L, N>,
    levels: Vec<Vec<[Levels<L>; N]>>,
    /// By vector, over all groups: the loss, each target's shortfall and demand, and after those the waste.
    sums: Vec<(L, Vec<(L, L)>)>,
}

impl<L: SimdVector + 'static, const N: usize> Groups<L, N> {
    fn boxed(network: &Network, candidates: &[Vec<Policy>]) -> Option<Box<dyn Batch>> {
        let levels: Vec<_> = candidates.chunks(N * L::WIDTH).map(|group| Levels::pack(network, group)).collect();
        let (count, targets) = (candidates.len(), network.targets.len());
        let sums = vec![(L::default(), vec![Default::default(); targets + network.perishable.len()]); levels.len() * N];
        (count > 0).then(|| Box::new(Self { count, targets, state: State::new(network), levels, sums }) as _)
    }
}

impl<L: SimdVector, const N: usize> Batch for Groups<L, N> {
    fn run(&mut self, network: &Network, draws: &Draws) {
        for (levels, sums) in self.levels.iter().zip(self.sums.chunks_mut(N)) {
            let is_detailed = network.targets.iter().any(|scope| scope.by_orders);
            self.state.run(network, levels, draws, &mut NoObserver { is_detailed });
            for (vector, (loss, targets)) in sums.iter_mut().enumerate() {
                let books = Books { network, state: &self.state, vector, draws };
                let mut cost = L::splat(network.fixed_cost);
                books.variable_costs(|_, costs| cost += costs.total);
                *loss += if network.counts_revenue { cost - books.revenue() } else { cost }.times(draws.weight);
                for (sums, (short, asked)) in targets.iter_mut().zip(books.targets().chain(books.waste())) {
                    *sums = (sums.0 + short.times(draws.weight), sums.1 + asked.times(draws.weight));
                }
            }
        }
    }

    fn scores(&self) -> Vec<Score> {
        let unpack = |index: usize| {
            let ((loss, targets), lane) = (&self.sums[index / L::WIDTH], index % L::WIDTH);
            let shortfall = |(short, asked): &(L, L)| Shortfall { short: short.lane(lane), asked: asked.lane(lane) };
            let [targets, waste] =
                <[_; 2]>::from(targets.split_at(self.targets)).map(|sums| sums.iter().map(shortfall).collect());
            Score { loss: loss.lane(lane), targets, waste }
        };
        (0..self.count).map(unpack).collect()
    }
}

/// The draws of the streams last asked for. Most replications are met only once, so one is kept from its second time on.
#[derive(Default)]
struct DrawCache {
    room: usize,
    streams: Option<RandomStreams>,
    /// `None` for a replication that has been met and not kept.
    buffer_of: HashMap<u32, Option<usize>>,
    /// Those that are kept, and then one that serves all the rest.
    buffers: Vec<Draws>,
    kept: usize,
    /// The replication that that one has.
    latest: Option<u32>,
}

impl DrawCache {
    fn get(&mut self, network: &Network, streams: RandomStreams, replication: u32) -> &Draws {
        if self.streams.replace(streams) != Some(streams) {
            self.buffer_of.clear();
            (self.kept, self.latest) = (0, None);
        }
        let (known, free) = (self.buffer_of.get(&replication).copied(), self.kept);
        if let Some(buffer) = known.flatten() {
            return &self.buffers[buffer];
        }
        match self.buffers.get_mut(free) {
            Some(_) if self.latest == Some(replication) => {}
            Some(draws) => draws.redraw(network, streams, replication),
            None => self.buffers.push(Draws::new(network, streams, replication)),
        }
        let has_room = (free + 2) * self.buffers[free].bytes() <= self.room;
        let is_kept = has_room && known.is_some();
        if has_room {
            self.buffer_of.insert(replication, is_kept.then_some(free));
        }
        (self.kept, self.latest) = (free + usize::from(is_kept), (!is_kept).then_some(replication));
        &self.buffers[free]
    }
}
