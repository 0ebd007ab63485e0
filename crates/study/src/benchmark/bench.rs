//! One network as a function to minimize, and single runs of a series on it.

use super::refusal;
use super::series::{Budget, Goal, Series, Trial};
use super::store::{Context, Key, Memory, Remembered, Store, Usage};
use crate::evaluate::{Sample, fitness};
use crate::policy::{PolicySpace, policy_space, with_openings_pinned};
use crate::{Error, Local, compile};
use echelon_model::{Objective, Scenario};
use echelon_search::{Entry, Fitness, Point, Space};
use echelon_sim::{ENGINE_VERSION, Network, RandomStreams, Width};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::sync::Arc;

const MOST_VARIABLES: usize = 500;
const MOST_ENUMERATED: u64 = 300_000;
/// Counts the changes to what a solver proposes, so that the kept runs of earlier ones are never used.
const SOLVERS_VERSION: u32 = 1;
/// Bins of losses to a factor of e, which makes each about 1% wide.
pub(super) const BINS: f64 = 100.0;

/// A run's result, which depends on nothing but the scenario, the series and its number. Losses are costs, less
/// revenue when the objective is profit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Run {
    pub number: usize,
    /// Of the best candidate, with the sum by which it misses targets, and how many had been asked for by then.
    pub loss: f64,
    pub violation: f64,
    pub best_at: u32,
    pub best: Point,
    pub candidates: u32,
    /// Each new best that meets the targets: when, and its loss.
    pub gains: Vec<(u32, f64)>,
    /// The candidates that meet the targets, counted in bins of their loss.
    pub bins: Vec<(i32, u32)>,
}

/// Does the runs of a series, one at a time, over a store of evaluations.
pub struct Bench<S> {
    series: Series,
    trials: Vec<Trial>,
    network: Arc<Network>,
    policies: PolicySpace,
    space: Space,
    sample: Sample,
    context: Context,
    workers: Local,
    remembered: Remembered,
    /// Taken when the first candidate is asked for.
    loads_all: bool,
    store: S,
    usage: Usage,
}

impl<S: Store> Bench<S> {
    pub fn new(scenario: &Scenario, series: &Series, memory: Memory, store: S) -> Result<Self, Error> {
        let (scenario, trials) = (with_openings_pinned(&scenario.bare()), series.trials().map_err(refusal)?);
        let network = compile(&scenario)?;
        let policies = policy_space(&network)?;
        let space = series.values.map_or_else(|| policies.space.clone(), |values| policies.space.coarsened(values));
        if !(1..=MOST_VARIABLES).contains(&space.dimensions()) {
            return Err(refusal(format!(
                "The lab needs from 1 to {MOST_VARIABLES} parameters that are not locked, and this network has {}.",
                space.dimensions()
            )));
        }
        let sample = Sample::new(
            RandomStreams::new(series.seed).branch("lab", 0),
            if network.valid().is_random() { series.replications } else { 1 },
            1,
        );
        let ranges: Vec<[f64; 3]> =
            space.variables.iter().map(|variable| [variable.min, variable.max, variable.step]).collect();
        // Only these come out otherwise than in the first release, so the rest of what it stored is still of use.
        let follows = scenario.stock.iter().any(|stock| stock.follows_forecast);
        let has_terms =
            !(scenario.deliveries.is_empty() && scenario.price_breaks.is_empty() && scenario.open_orders.is_empty())
                || scenario.sites.iter().any(|site| site.daily_limit.is_some())
                || scenario.lanes.iter().any(|lane| lane.express)
                || scenario.demand.iter().any(|demand| demand.backorders > 0.0);
        let engine =
            ENGINE_VERSION + u32::from(network.has_odd_packs()) + 4 * u32::from(follows) + 8 * u32::from(has_terms);
        let context =
            digest(&(engine, env!("CARGO_PKG_VERSION"), &scenario, series.seed, sample.replications(), ranges));
        let persisted = store.takes(network.work() * u64::from(sample.replications()));
        let (record_bytes, unpacked_bytes) = (space.packed_size() as u32 + 16, 8 * space.dimensions() as u32 + 16);
        Ok(Self {
            series: series.clone(),
            trials,
            network,
            policies,
            space,
            sample,
            context,
            workers: Local::default(),
            remembered: Remembered::new(memory),
            loads_all: persisted && memory == Memory::All,
            store,
            usage: Usage { persisted, record_bytes, unpacked_bytes, ..Usage::default() },
        })
    }

    /// Names this series on this network, for keeping its runs.
    pub fn identity(&self) -> Context {
        digest(&(self.context, SOLVERS_VERSION, &self.series))
    }

    pub fn series(&self) -> &Series {
        &self.series
    }

    pub fn store(&self) -> &S {
        &self.store
    }

    pub fn space(&self) -> &Space {
        &self.space
    }

    pub fn budget(&self) -> u32 {
        match self.series.budget {
            Budget::Fixed(budget) => budget,
            Budget::Entropy => self.space.entropy_budget() as u32,
        }
    }

    /// 1 where the objective is cost and -1 where it is profit: a value times this is a loss.
    pub(super) fn sign(&self) -> f64 {
        if self.network.valid().scenario().objective == Objective::Profit { -1.0 } else { 1.0 }
    }

    /// Since it was last asked for.
    pub fn take_usage(&mut self) -> Usage {
        let usage = self.usage;
        self.usage = Usage { memory_hits: 0, store_hits: 0, simulated: 0, simulations_saved: 0, ..usage };
        usage
    }

    /// Tries the whole grid if the goal is its optimum. `progress` is told the share done.
    pub async fn settle_goal(&mut self, mut progress: impl FnMut(f64)) -> Result<(), Error> {
        if self.series.goal != Goal::Optimum {
            return Ok(());
        }
        let too_large = || {
            refusal(format!(
                "The grid has about 10^{:.1} candidates, and at most 300,000 can be tried. Give each variable fewer values.",
                self.space.log_size()
            ))
        };
        let (points, mut best) = (self.space.every_point(MOST_ENUMERATED).ok_or_else(too_large)?, Fitness::WORST);
        for (index, batch) in points.chunks(256).enumerate() {
            progress((index * 256) as f64 / points.len() as f64);
            best = self
                .evaluate(batch)
                .await?
                .into_iter()
                .fold(best, |best, new| if new.beats(best) { new } else { best });
        }
        if !best.is_feasible() {
            return Err(refusal("No candidate of this grid meets the targets. Give each variable more values."));
        }
        self.series.goal = Goal::Value(self.sign() * best.objective());
        Ok(())
    }

    /// Every run starts from the scenario's own policies, and all trials share the seed of a repeat.
    pub async fn run(&mut self, number: usize) -> Result<Run, Error> {
        self.settle_goal(drop).await?;
        let (trial, repeat) = (&self.trials[number % self.trials.len()], number / self.trials.len());
        let (start, seed) = (
            self.policies.point(&self.network.valid().scenario().policies()),
            RandomStreams::new(self.series.seed).branch("solver", repeat as u64).seed(),
        );
        let mut solver = Entry::find(&trial.method)
            .and_then(|entry| entry.build_with(&self.space, &start, &trial.settings, seed))
            .map_err(refusal)?;
        let enough = match self.series.goal {
            Goal::Value(value) => self.sign() * value + self.series.tolerance * value.abs(),
            _ => f64::NEG_INFINITY,
        };
        let (mut run, mut best, mut bins, budget) =
            (Run { number, ..Run::default() }, Fitness::WORST, BTreeMap::new(), self.budget());
        'search: loop {
            let mut batch = solver.ask();
            batch.truncate((budget - run.candidates) as usize);
            if batch.is_empty() {
                break;
            }
            let scores = self.evaluate(&batch).await?;
            for (point, &score) in batch.into_iter().zip(&scores) {
                run.candidates += 1;
                if score.is_feasible() {
                    *bins.entry((libm::asinh(score.objective() * 1e3) * BINS).round() as i32).or_insert(0) += 1;
                }
                if score.beats(best) {
                    (best, run.best, run.best_at) = (score, point, run.candidates);
                    run.gains.extend(score.is_feasible().then_some((run.candidates, score.objective())));
                }
                if run.candidates == budget || (best.is_feasible() && best.objective() <= enough) {
                    break 'search;
                }
            }
            solver.tell(&scores);
        }
        Ok(Run { loss: best.objective(), violation: best.violation(), bins: bins.into_iter().collect(), ..run })
    }

    /// From memory, else from the store, else by simulating.
    pub async fn evaluate(&mut self, points: &[Point]) -> Result<Vec<Fitness>, Error> {
        if std::mem::take(&mut self.loads_all) {
            self.store
                .all(&self.context)
                .await?
                .into_iter()
                .for_each(|(key, fitness)| self.remembered.insert(key, fitness));
        }
        let keys: Vec<Option<Key>> = points.iter().map(|point| self.space.pack(point)).collect();
        let mut known: Vec<Option<Fitness>> = keys.iter().map(|key| self.remembered.get(key.as_ref()?)).collect();
        let open =
            |known: &[Option<Fitness>]| (0..points.len()).filter(|&index| known[index].is_none()).collect::<Vec<_>>();
        let forgotten = open(&known);
        let (places, asked): (Vec<usize>, Vec<Key>) =
            forgotten.iter().filter_map(|&index| Some((index, keys[index].clone()?))).unzip();
        if self.usage.persisted && !asked.is_empty() {
            places
                .iter()
                .zip(self.store.get(&self.context, &asked).await?)
                .for_each(|(&index, found)| known[index] = found);
        }
        let new = open(&known);
        if !new.is_empty() {
            let goals: Vec<f64> = self.network.valid().scenario().targets.iter().map(|target| target.min).collect();
            let candidates = new.iter().map(|&index| self.policies.policies(&points[index])).collect();
            let readings = self.sample.read(&self.network, candidates, Width::Simd, &self.workers).await?;
            new.iter().zip(&readings).for_each(|(&index, reading)| known[index] = Some(fitness(reading, &goals)));
            if self.usage.persisted {
                let records: Vec<_> = new.iter().filter_map(|&index| keys[index].clone().zip(known[index])).collect();
                self.store.put(&self.context, &records).await?;
            }
        }
        let known: Vec<Fitness> = known.into_iter().flatten().collect();
        places.into_iter().zip(asked).for_each(|(index, key)| self.remembered.insert(key, known[index]));
        self.usage.memory_hits += (points.len() - forgotten.len()) as u64;
        self.usage.store_hits += (forgotten.len() - new.len()) as u64;
        self.usage.simulated += new.len() as u64;
        self.usage.simulations_saved += (points.len() - new.len()) as u64 * u64::from(self.sample.replications());
        Ok(known)
    }
}

fn digest(value: &impl Serialize) -> Context {
    Sha256::digest(serde_json::to_vec(value).expect("there are only text keys")).into()
}
