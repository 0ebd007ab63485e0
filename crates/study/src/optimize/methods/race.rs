//! The automatic search under chance: CMA-ES from several starts, raced, on ever more replications.
//!
//! Every generation meets new draws, the same for all its candidates, so there is no lucky sample to fit.
//! Targets enter as prices on shortage, which rise while a target is missed and fall while it is beaten.

use crate::Error;
use crate::evaluate::{CandidateEstimate, Sample};
use crate::optimize::calibrate::allowance;
use crate::optimize::context::{Context, PartExecutor};
use crate::optimize::progress::{SEARCH_SHARE, Stage};
use echelon_search::solvers::Cma;
use echelon_search::stats::Moments;
use echelon_search::{Budget, Fitness, Point, Problem, drive};

const BATCH: usize = 32;

struct Heat {
    entrants: usize,
    /// Shares of the whole budget, and of a run's generations.
    budget: f64,
    generations: f64,
    /// The share of the first spread that is kept.
    spread: f64,
    /// How much of a relative miss goes into a price in one generation, with one variable.
    price_rate: f64,
}

const HEATS: [Heat; 4] = [
    Heat { entrants: 6, budget: 0.25, generations: 0.3, spread: 0.1, price_rate: 0.7 },
    Heat { entrants: 3, budget: 0.25, generations: 0.3, spread: 0.06, price_rate: 0.5 },
    Heat { entrants: 1, budget: 0.2, generations: 0.25, spread: 0.04, price_rate: 0.5 },
    Heat { entrants: 1, budget: 0.3, generations: 0.15, spread: 0.025, price_rate: 0.5 },
];

struct Run {
    solver: Cma,
    state: RunState,
}

#[derive(Default)]
struct RunState {
    /// By target, the cost of letting its shortfall grow by its whole allowance; empty at first.
    prices: Vec<f64>,
    first_price: f64,
    /// The solver's mean in each generation of this heat.
    means: Vec<Point>,
    /// The loss and the worst shortfall of recent means, smoothed for display.
    recent: Option<(f64, f64)>,
}

pub(in crate::optimize) async fn search(
    context: &Context<'_, '_, impl PartExecutor>,
    starts: &[Point],
) -> Result<Point, Error> {
    let dimensions = context.space.space.dimensions() as f64;
    let generations = (80.0 + 16.0 * dimensions.min(100.0)) * context.effort.sqrt().max(0.7);
    let mut runs: Vec<Run> = (starts.iter().cycle().take(HEATS[0].entrants).zip(0..))
        .map(|(start, index)| {
            let solver = Cma::new(
                &context.space.space,
                start,
                context.space.spread(0.7),
                BATCH,
                context.streams("solver", index).seed(),
            );
            Run { solver, state: RunState::default() }
        })
        .collect();
    let (mut done, mut best) = (0.0, Point::new());
    for (heat, Heat { entrants, budget: budget_share, generations: generation_share, spread, price_rate }) in
        HEATS.into_iter().enumerate()
    {
        runs.truncate(entrants);
        let generations = ((generations * generation_share) as usize).max(8);
        let work = context.search_budget() * budget_share;
        let replications = context.affordable(work * 0.9, entrants * generations * BATCH, 1..256);
        for (place, run) in runs.iter_mut().enumerate() {
            run.state.means.clear();
            run.solver.keep_spread(spread);
            // More variables take longer to follow a new price.
            let price_rate = price_rate / dimensions.min(16.0).sqrt();
            let sample = Sample::new(context.streams("search", heat as u64), replications, 8);
            let stride = SEARCH_SHARE * budget_share / (entrants * generations) as f64;
            let mut problem = Priced {
                context,
                state: &mut run.state,
                sample,
                done: &mut done,
                stride,
                price_rate,
                leads: place == 0,
            };
            drive(&mut run.solver, &mut problem, Budget::new(generations * BATCH + 1)).await?;
        }
        let guesses: Vec<Point> =
            runs.iter().map(|run| run.state.best_guess(context).unwrap_or_else(|| starts[0].clone())).collect();
        let order = judge(context, &runs, &guesses, work * 0.1, heat).await?;
        best.clone_from(&guesses[order[0]]);
        let mut entered: Vec<Option<Run>> = runs.drain(..).map(Some).collect();
        runs.extend(order.iter().filter_map(|&index| entered[index].take()));
    }
    Ok(best)
}

/// Orders the runs by what each would cost with its targets just met.
async fn judge(
    context: &Context<'_, '_, impl PartExecutor>,
    runs: &[Run],
    guesses: &[Point],
    work: f64,
    heat: usize,
) -> Result<Vec<usize>, Error> {
    let mut order: Vec<usize> = (0..runs.len()).collect();
    if runs.len() > 1 {
        let sample = Sample::new(context.streams("judge", heat as u64), context.affordable(work, 8, 8..2048), 8);
        let readings = context.read(guesses, sample).await?;
        let usual_price = |target: usize| {
            let mut prices: Vec<f64> = runs.iter().map(|run| run.state.prices[target]).collect();
            prices.sort_by(f64::total_cmp);
            prices[(prices.len() - 1) / 2]
        };
        let usual: Vec<f64> = (0..context.goals.len()).map(usual_price).collect();
        let corrected = |index: usize| {
            let prices = shortfalls(&readings[index], &context.goals).zip(runs[index].state.prices.iter().zip(&usual));
            // A run that strayed has wild prices, so it gets whichever of its own and the usual is worse for it.
            // And a price holds only near its target: well inside it, little more is saved.
            let corrections = prices.map(|(shortfall, (own, usual))| {
                let miss = (shortfall - 1.0).max(-0.3);
                (own * miss).max(usual * miss)
            });
            readings[index].loss.mean() + corrections.sum::<f64>()
        };
        order.sort_by(|&a, &b| corrected(a).total_cmp(&corrected(b)));
    }
    Ok(order)
}

/// Each target's shortfall as a multiple of what its goal allows.
fn shortfalls<'a>(reading: &'a CandidateEstimate, goals: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
    reading.targets.iter().zip(goals).map(|(rate, goal)| (1.0 - rate.value()) / allowance(*goal))
}

impl RunState {
    /// The average of the last means, which has less of the noise than any one of them.
    fn best_guess(&self, context: &Context<'_, '_, impl PartExecutor>) -> Option<Point> {
        let recent = &self.means[self.means.len() * 2 / 3..];
        let average = |variable: usize| recent.iter().map(|mean| mean[variable]).sum::<f64>() / recent.len() as f64;
        Some(context.space.space.repair((0..recent.first()?.len()).map(average).collect()))
    }
}

struct Priced<'t, 'a, 'b, W> {
    context: &'t Context<'a, 'b, W>,
    state: &'t mut RunState,
    sample: Sample,
    done: &'t mut f64,
    stride: f64,
    price_rate: f64,
    leads: bool,
}

impl<W: PartExecutor> Problem for Priced<'_, '_, '_, W> {
    type Error = Error;
    const REPEATABLE: bool = false;

    async fn evaluate(&mut self, points: &[Point]) -> Result<Vec<Fitness>, Error> {
        let (context, state) = (self.context, &mut *self.state);
        let readings = context.read(points, self.sample).await?;
        self.sample.first += self.sample.replications();
        if state.prices.len() < context.goals.len() {
            let losses: Moments = readings.iter().map(|reading| reading.loss.mean()).collect();
            state.first_price = (losses.variance() / context.goals.len() as f64).sqrt().max(1e-9);
            state.prices = vec![state.first_price; context.goals.len()];
        }
        // Squaring keeps a minimum at the target even where cost falls in step with service.
        let priced = |reading: &CandidateEstimate| {
            let penalties = shortfalls(reading, &context.goals)
                .zip(&state.prices)
                .map(|(shortfall, price)| price * shortfall * shortfall / 2.0);
            Fitness::new(reading.loss.mean() + penalties.sum::<f64>(), 0.0)
        };
        let fitness = readings.iter().map(priced).collect();

        let mean = &readings[0];
        for (price, shortfall) in state.prices.iter_mut().zip(shortfalls(mean, &context.goals)) {
            *price = (*price * libm::exp(self.price_rate * (shortfall - 1.0).min(2.0)))
                .clamp(1e-4 * state.first_price, 1e6 * state.first_price);
        }
        state.means.push(points[0].clone());
        let now = (mean.loss.mean(), shortfalls(mean, &context.goals).fold(0.0, f64::max));
        let (loss, worst) =
            state.recent.map_or(now, |old| (old.0 + 0.2 * (now.0 - old.0), old.1 + 0.2 * (now.1 - old.1)));
        state.recent = Some((loss, worst));
        if self.leads {
            context.show(&context.space.policies(&points[0]), loss, worst < 1.5);
        }
        *self.done += self.stride;
        context.advance(Stage::Searching, *self.done);
        Ok(fitness)
    }
}
