//! One part of the network under optimization: what every method needs at hand.

use super::Options;
use super::progress::{Stage, Tracker};
use crate::Error;
use crate::evaluate::{Batch, CandidateEstimate, Executor, Sample, fitness};
use crate::forests::LearnJob;
use crate::policy::PolicySpace;
use echelon_model::Policy;
use echelon_search::{Budget, Fitness, Found, Point, Problem, Solver, drive};
use echelon_sim::{Network, RandomStreams, Score};
use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

/// A day with lots that expire takes at least so many times as long to simulate.
const WORK_OF_SHELF_LIFE: f64 = 2.5;

/// What one replication takes of a budget of stock-point-days.
pub(super) fn weighed_work(network: &Network) -> f64 {
    let expires = network.valid().scenario().products.iter().any(|product| product.shelf_life.is_some());
    network.work() as f64 * if expires { WORK_OF_SHELF_LIFE } else { 1.0 }
}

/// Runs all that the methods hand out for one part.
pub trait PartExecutor: Executor<Batch> + Executor<LearnJob> {}

impl<E: Executor<Batch> + Executor<LearnJob>> PartExecutor for E {}

pub(super) struct Context<'a, 'b, W> {
    pub network: Arc<Network>,
    pub space: PolicySpace,
    /// What each target must reach: its `min`, unless that was found to be out of reach.
    pub goals: Vec<f64>,
    pub options: Options,
    /// Scales every budget: the effort, cut back when there are very many parts.
    pub effort: f64,
    /// Whether the part is tuned by its structure, and never searched as a black box.
    pub decomposes: bool,
    pub workers: &'a W,
    pub tracker: &'a RefCell<Tracker<'b>>,
    /// The part's number, its rows of the whole `stock`, and its stretch of the progress bar.
    pub index: usize,
    pub rows: &'a [usize],
    pub span: Range<f64>,
}

impl<W: PartExecutor> Context<'_, '_, W> {
    pub fn is_random(&self) -> bool {
        self.network.valid().is_random()
    }

    pub fn current(&self) -> Point {
        self.space.point(&self.network.valid().scenario().policies())
    }

    /// Random numbers for one purpose, unrelated to those that judge the answer.
    pub fn streams(&self, purpose: &str, round: u64) -> RandomStreams {
        RandomStreams::new(self.options.seed).branch(purpose, round)
    }

    /// The stock-point-days that a search may spend.
    pub fn search_budget(&self) -> f64 {
        6e7 * self.effort * self.space.space.dimensions().clamp(3, 200) as f64
    }

    /// As many replications as `work` stock-point-days buy for each of `candidates`; one without chance.
    pub fn affordable(&self, work: f64, candidates: usize, range: Range<u32>) -> u32 {
        let replications = (work / (candidates as f64 * weighed_work(&self.network))) as u32;
        if self.is_random() { replications.clamp(range.start, range.end) } else { 1 }
    }

    /// For searching and fitting, which can do with [rough](echelon_sim::Scorer::rough) scores. Evidence cannot.
    pub fn rough(&self, sample: Sample) -> Sample {
        let rough = self.space.rough_ticks().filter(|_| self.is_random());
        Sample { rough, ..sample }
    }

    pub async fn read(&self, points: &[Point], sample: Sample) -> Result<Vec<CandidateEstimate>, Error> {
        self.read_policies(points.iter().map(|point| self.space.policies(point)).collect(), sample).await
    }

    pub async fn read_policies(
        &self,
        candidates: Vec<Vec<Policy>>,
        sample: Sample,
    ) -> Result<Vec<CandidateEstimate>, Error> {
        let count = candidates.len();
        Ok(sample.estimates(&self.scores(candidates, sample).await?, count))
    }

    /// By block, and then by candidate.
    pub async fn scores(&self, candidates: Vec<Vec<Policy>>, sample: Sample) -> Result<Vec<Vec<Score>>, Error> {
        let simulations = candidates.len() as u64 * u64::from(sample.replications());
        let scores = sample.scores(&self.network, candidates, self.options.width, self.workers).await?;
        let progress = &mut self.tracker.borrow_mut().now;
        progress.simulations += simulations;
        progress.stock_point_days += simulations * self.network.stock_point_days();
        Ok(scores)
    }

    /// Reports how far the part has come, from 0 to 1.
    pub fn advance(&self, stage: Stage, done: f64) {
        self.tracker.borrow_mut().advance(stage, self.span.start + done * (self.span.end - self.span.start));
    }

    /// Makes these the part's best policies so far.
    pub fn show(&self, policies: &[Policy], loss: f64, on_target: bool) {
        let mut tracker = self.tracker.borrow_mut();
        self.rows.iter().zip(policies).for_each(|(&row, &policy)| tracker.now.policies[row] = policy);
        tracker.parts[self.index] = (loss, on_target);
    }

    /// Runs a solver on one fixed sample, under the feasibility rules, with `goals` for the targets.
    pub async fn solve(&self, solver: &mut dyn Solver, plan: FixedPlan<'_>) -> Result<Found, Error> {
        Ok(drive(solver, &mut OnFixedSample { context: self, plan: &plan }, plan.budget).await?.0)
    }
}

pub(super) struct FixedPlan<'a> {
    pub sample: Sample,
    pub goals: &'a [f64],
    pub budget: Budget,
    pub stage: Stage,
    /// The stretch of the part's progress that the run fills.
    pub span: Range<f64>,
    /// The run's best is shown only once it beats this.
    pub to_beat: Option<Fitness>,
}

struct OnFixedSample<'t, 'a, 'b, W> {
    context: &'t Context<'a, 'b, W>,
    plan: &'t FixedPlan<'t>,
}

impl<W: PartExecutor> Problem for OnFixedSample<'_, '_, '_, W> {
    type Error = Error;

    async fn evaluate(&mut self, points: &[Point]) -> Result<Vec<Fitness>, Error> {
        let readings = self.context.read(points, self.plan.sample).await?;
        Ok(readings.iter().map(|reading| fitness(reading, self.plan.goals)).collect())
    }

    fn progress(&mut self, best: &Found) {
        let FixedPlan { span, budget, stage, to_beat, .. } = self.plan;
        if to_beat.is_none_or(|known| best.fitness.beats(known)) {
            self.context.show(
                &self.context.space.policies(&best.point),
                best.fitness.objective(),
                best.fitness.is_feasible(),
            );
        }
        self.context
            .advance(*stage, span.start + (span.end - span.start) * best.proposals as f64 / budget.proposals as f64);
    }
}
