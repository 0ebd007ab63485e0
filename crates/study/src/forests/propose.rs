//! Searching the forests for the cheapest point that is predicted to meet the targets.
//!
//! A search is drawn to wherever a forest is too hopeful, so its answers miss their targets on average.
//! The margin counters that. It is the out-of-bag error near the target, which holds for a typical point,
//! plus the trees' spread at the point itself, since a search does not pick typical points: it presses
//! against the edge of whatever looks good, where some trees already disagree.

use super::tasks::{LearnJob, run_all};
use super::train::{Model, Surrogate};
use super::{Options, Searcher};
use crate::Error;
use crate::evaluate::Executor;
use echelon_model::Trial;
use echelon_search::forest::Prediction;
use echelon_search::solvers::{Ede, EdeSettings, Pso, PsoSettings, Strategy};
use echelon_search::{Budget, Fitness, Point, Problem, Solver, Space, Variable, drive};
use echelon_sim::RandomStreams;
use serde::{Deserialize, Serialize};

/// The error in the margin is the one that this share of the held-out rows stay under.
const COVERAGE: f64 = 0.95;
/// A proposal is far when its nearest trial is this many times the usual distance away.
const FAR: f64 = 2.5;

/// Inputs that the surrogate expects to meet the targets cheaply.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Proposal {
    pub inputs: Vec<f64>,
    pub predicted_cost: f64,
    pub predicted_services: Vec<f64>,
    /// How far above its target each prediction was asked to be.
    pub margins: Vec<f64>,
    /// To the nearest trial, over the median distance from a trial to its nearest.
    pub distance: f64,
    pub is_far: bool,
    pub simulated: Option<Trial>,
}

impl Proposal {
    pub fn predicted_shortfall(&self, mins: &[f64]) -> f64 {
        self.predicted_services.iter().zip(mins).map(|(service, min)| (min - 1e-12 - service).max(0.0)).sum()
    }

    fn fitness(&self, mins: &[f64]) -> Fitness {
        let raised: Vec<f64> = mins.iter().zip(&self.margins).map(|(min, margin)| min + margin).collect();
        Fitness::new(self.predicted_cost, self.predicted_shortfall(&raised))
    }
}

/// Everything a worker needs to run searches.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Search {
    model: Model,
    steps: Vec<f64>,
    demands: Vec<Demand>,
    options: Options,
}

/// What is asked of one service.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Demand {
    min: f64,
    /// How far predictions are too high among the held-out rows nearest the target; `None` without a margin.
    error: Option<f64>,
}

impl Demand {
    fn margin(&self, prediction: Prediction) -> f64 {
        self.error.map_or(0.0, |error| error + prediction.spread)
    }
}

impl Surrogate {
    /// The proposals of `options.proposals` searches, best first, and the first search's adoption rates.
    pub async fn propose(
        &self,
        mins: &[f64],
        options: Options,
        workers: &impl Executor<LearnJob>,
    ) -> Result<(Vec<Proposal>, Vec<[f64; 3]>), Error> {
        let mut found = self.search(mins, options, &vec![1.0; options.proposals.max(1) as usize], workers).await?;
        let rates = std::mem::take(&mut found[0].1);
        let mut proposals: Vec<Proposal> =
            found.into_iter().map(|(point, _)| self.describe(point, mins, options)).collect();
        proposals.sort_by(|a, b| a.fitness(mins).rank(b.fitness(mins)));
        Ok((proposals, rates))
    }

    /// A search for each of `margins`, which is the share of the full margin that it keeps.
    pub(super) async fn search(
        &self,
        mins: &[f64],
        options: Options,
        margins: &[f64],
        workers: &impl Executor<LearnJob>,
    ) -> Result<Vec<(Point, Vec<[f64; 3]>)>, Error> {
        let step = |(input, (low, high)): (usize, &(f64, f64))| match self
            .history
            .trials
            .iter()
            .all(|trial| trial.inputs[input].fract() == 0.0)
        {
            true => 1.0,
            false => libm::exp10(libm::log10((high - low) / 1000.0).floor().max(-9.0)),
        };
        let steps = self.model.ranges.iter().enumerate().map(step).collect();
        let search = Search { model: self.model.clone(), steps, demands: self.demands(mins, options), options };
        let runs: Vec<(u64, f64)> = margins
            .iter()
            .zip(0..)
            .map(|(&margin, run)| (RandomStreams::new(options.seed).branch("propose", run).seed(), margin))
            .collect();
        let jobs = runs
            .chunks(runs.len().div_ceil(workers.size()))
            .map(|runs| LearnJob::Search(Box::new(search.clone()), runs.to_vec()));
        Ok(run_all(jobs, workers).await?.into_iter().flat_map(|done| done.found).collect())
    }

    fn demands(&self, mins: &[f64], options: Options) -> Vec<Demand> {
        let demand = |(&min, output): (&f64, usize)| {
            let mut near: Vec<_> = self.held_out(output).collect();
            near.sort_by(|a, b| (a.0.mean - min).abs().total_cmp(&(b.0.mean - min).abs()));
            near.truncate((near.len() / 10).max(40));
            let mut errors: Vec<f64> = near.iter().map(|(prediction, actual)| prediction.mean - actual).collect();
            errors.sort_by(f64::total_cmp);
            let error = errors.get((errors.len() as f64 * COVERAGE) as usize).map_or(0.0, |error| error.max(0.0));
            Demand { min, error: options.margin.then_some(error) }
        };
        mins.iter().zip(1..).map(demand).collect()
    }

    pub(crate) fn describe(&self, inputs: Point, mins: &[f64], options: Options) -> Proposal {
        let predictions: Vec<_> = self.model.predict(std::slice::from_ref(&inputs)).concat();
        let trials = &self.history.trials;
        let nearest = |point: &[f64], except: Option<usize>| {
            let squared = |trial: &Trial| -> f64 {
                let shares = trial
                    .inputs
                    .iter()
                    .zip(point)
                    .zip(&self.model.ranges)
                    .map(|((a, b), (low, high))| (a - b) / (high - low).max(1e-300));
                shares.map(|share| share * share).sum()
            };
            // A trial that was repeated says nothing of how densely trials lie.
            trials
                .iter()
                .map(squared)
                .filter(|&squared| except.is_none() || squared > 0.0)
                .fold(f64::MAX, f64::min)
                .sqrt()
        };
        let mut usual: Vec<f64> = (0..trials.len())
            .step_by(trials.len().div_ceil(50))
            .map(|row| nearest(&trials[row].inputs, Some(row)))
            .collect();
        usual.sort_by(f64::total_cmp);
        let distance = nearest(&inputs, None) / usual[usual.len() / 2];
        Proposal {
            inputs,
            predicted_cost: predictions[0].mean,
            predicted_services: predictions[1..].iter().map(|prediction| prediction.mean).collect(),
            margins: predictions[1..]
                .iter()
                .zip(self.demands(mins, options))
                .map(|(&prediction, demand)| demand.margin(prediction))
                .collect(),
            distance,
            is_far: distance > FAR,
            simulated: None,
        }
    }
}

impl Search {
    pub fn run(&self, seed: u64, margin: f64) -> (Point, Vec<[f64; 3]>) {
        let variables =
            self.model.ranges.iter().zip(&self.steps).map(|(&(min, max), &step)| Variable { min, max, step });
        let mut space = Space::new(variables.collect());
        space.ordered.clone_from(&self.model.pairs);
        let generations = self.options.generations.max(1) as usize;
        let run = |solver: &mut dyn Solver| {
            let Ok((found, _)) = pollster::block_on(drive(
                solver,
                &mut OnForests { search: self, margin },
                Budget::new(60 * generations),
            ));
            found.point
        };
        let settings = match self.options.searcher {
            Searcher::Ede => EdeSettings::default(),
            Searcher::DeRand1 => EdeSettings::only(Strategy::Rand1),
            Searcher::DeBest2 => EdeSettings::only(Strategy::Best2),
            Searcher::DePbest1 => EdeSettings::only(Strategy::CurrentToPBest1),
            Searcher::Pso => {
                let mut settings = PsoSettings::default();
                settings.generations = generations;
                return (run(&mut Pso::new(&space, &[], settings, seed)), Vec::new());
            }
        };
        let mut solver = Ede::new(&space, &[], settings, seed);
        (run(&mut solver), solver.adoption_rates().to_vec())
    }
}

struct OnForests<'a> {
    search: &'a Search,
    margin: f64,
}

impl Problem for OnForests<'_> {
    type Error = std::convert::Infallible;

    async fn evaluate(&mut self, points: &[Point]) -> Result<Vec<Fitness>, Self::Error> {
        let predictions = self.search.model.predict(points);
        let fitness = |point: usize| {
            let misses = self.search.demands.iter().zip(&predictions[1..]).map(|(demand, service)| {
                (demand.min - 1e-12 + self.margin * demand.margin(service[point]) - service[point].mean).max(0.0)
            });
            Fitness::new(predictions[0][point].mean, misses.sum())
        };
        Ok((0..points.len()).map(fitness).collect())
    }
}
