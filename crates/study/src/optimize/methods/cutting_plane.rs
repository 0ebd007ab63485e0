//! Chu et al.'s cutting-plane method on the simulator, with Latin hypercube sampling.

use crate::Error;
use crate::evaluate::{CandidateEstimate, Sample, fitness};
use crate::optimize::context::{Context, PartExecutor};
use crate::optimize::progress::{SEARCH_SHARE, Stage};
use echelon_search::cutting_plane::{NoisyProblem, Observation, Outcome, Settings, minimize};
use echelon_search::stats::Moments;
use echelon_search::{Point, Space, Variable};

/// N_R: independent hypercubes, whose spread gives the safety distances.
const HYPERCUBES: u32 = 16;
/// It evaluates few points at a time, which leaves lanes idle, and so gets more work than other methods.
const BUDGET_FACTOR: f64 = 3.0;

/// `feasible` meets the goals. The outcome's point is in the context's space.
pub(in crate::optimize) async fn search(
    context: &Context<'_, '_, impl PartExecutor>,
    feasible: Point,
) -> Result<Outcome, Error> {
    let budget = BUDGET_FACTOR * context.search_budget();
    let design_points = 2 * context.space.space.dimensions().next_power_of_two();
    let size = context.affordable(budget / 1500.0, design_points.max(8), HYPERCUBES..256) / HYPERCUBES;
    let mut problem = OnHypercubes { context, first_size: size.next_power_of_two(), budget, spent: 0.0 };

    // The paper starts from large values: here, the cheapest feasible of the current policies and some very safe ones.
    let safe = [2.0, 3.0, 4.5, 7.0].map(|safety| context.space.textbook(1.0, |_| safety));
    let starts: Vec<Point> = [feasible, context.current()].into_iter().chain(safe).collect();
    let readings = context.read(&starts, problem.sample(u32::MAX, 0)).await?;
    let ranked = starts.into_iter().zip(readings.iter().map(|reading| fitness(reading, &context.goals)));
    let (start, _) = ranked.min_by(|a, b| a.1.rank(b.1)).expect("there are starts");

    // The method has no way to keep s under S, so it works on s and the gap between them.
    let native = &context.space.space;
    let (mut space, mut start) = (Space::new(native.variables.clone()), start);
    for &(low, high) in &native.ordered {
        space.variables[high] = Variable {
            min: 0.0,
            max: native.variables[high].max - native.variables[low].min,
            ..native.variables[high]
        };
        start[high] -= start[low];
    }
    let scales = context.space.spread(1.0).iter().filter_map(|row| row.last().copied()).collect();
    let mut settings = Settings::new(scales);
    if !context.is_random() {
        // No averaging smooths the jumps from one unit to the next, so slopes are taken over several.
        settings.design_step *= 4.0;
    }
    let mut outcome = minimize(&mut problem, &space, &start, &settings).await?;
    outcome.point = context.space.moved(&problem.native(&outcome.point), []);
    Ok(outcome)
}

struct OnHypercubes<'t, 'a, 'b, W> {
    context: &'t Context<'a, 'b, W>,
    first_size: u32,
    budget: f64,
    spent: f64,
}

impl<W: PartExecutor> OnHypercubes<'_, '_, '_, W> {
    /// Each restart doubles the hypercubes, up to eight times their first size.
    fn sample(&self, iteration: u32, restart: u32) -> Sample {
        let size = self.first_size << restart.min(3);
        let streams = self.context.streams("search", iteration.into()).latin_hypercube(size);
        Sample::new(streams, if self.context.is_random() { HYPERCUBES * size } else { 1 }, HYPERCUBES)
    }

    async fn read(&mut self, points: &[Point], iteration: u32, restart: u32) -> Result<Vec<CandidateEstimate>, Error> {
        let (context, sample) = (self.context, self.sample(iteration, restart));
        // Without chance, the programmes cost more than the one replication does.
        self.spent += (points.len().max(4) as u64
            * u64::from(sample.replications().max(HYPERCUBES))
            * context.network.work()) as f64;
        context.read(&points.iter().map(|point| self.native(point)).collect::<Vec<_>>(), sample).await
    }

    fn observation(&self, reading: &CandidateEstimate) -> Observation {
        let rates = reading.targets.iter().zip(&self.context.goals);
        Observation {
            objective: reading.loss,
            slacks: rates.map(|(rate, goal)| (rate.value() - goal, rate.standard_error())).collect(),
        }
    }

    fn native(&self, point: &[f64]) -> Point {
        let mut point = point.to_vec();
        self.context.space.space.ordered.iter().for_each(|&(low, high)| point[high] += point[low]);
        point
    }
}

impl<W: PartExecutor> NoisyProblem for OnHypercubes<'_, '_, '_, W> {
    type Error = Error;

    async fn observe(&mut self, points: &[Point], iteration: u32, restart: u32) -> Result<Vec<Observation>, Error> {
        Ok(self.read(points, iteration, restart).await?.iter().map(|reading| self.observation(reading)).collect())
    }

    async fn compare(
        &mut self,
        from: &Point,
        trial: &Point,
        iteration: u32,
        restart: u32,
    ) -> Result<(Observation, Option<Moments>), Error> {
        let readings = self.read(&[from.clone(), trial.clone()], iteration, restart).await?;
        let rises = readings[1].block_losses.iter().zip(&readings[0].block_losses).map(|(new, old)| new - old);
        Ok((self.observation(&readings[1]), Some(rises.collect())))
    }

    fn progress(&mut self, best: &[f64], observed: &Observation) -> bool {
        let is_feasible = observed.slacks.iter().all(|&(slack, _)| slack >= 0.0);
        self.context.show(&self.context.space.policies(&self.native(best)), observed.objective.mean(), is_feasible);
        self.context.advance(Stage::Searching, SEARCH_SHARE * (self.spent / self.budget).min(1.0));
        self.spent < self.budget
    }
}
