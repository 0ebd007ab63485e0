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
use echelon_search::{Fitness, Point, Solver};

const BATCH: usize = 32;
/// The share of a search's usual budget that the race needs.
const BUDGET: f64 = 0.15;
/// The weight of the latest generation in a running mean.
const SMOOTHING: f64 = 0.2;
/// The share of the loss by which a small sample can tell two points apart.
const CLEARLY: f64 = 0.05;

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
    Heat { entrants: 5, budget: 0.2, generations: 0.3, spread: 0.1, price_rate: 0.7 },
    Heat { entrants: 2, budget: 0.2, generations: 0.3, spread: 0.06, price_rate: 0.5 },
    Heat { entrants: 1, budget: 0.25, generations: 0.25, spread: 0.04, price_rate: 0.5 },
    Heat { entrants: 1, budget: 0.35, generations: 0.15, spread: 0.025, price_rate: 0.5 },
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
    /// By target, a running mean of the shortfall at the solver's mean.
    levels: Vec<f64>,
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
    let generations = (38.0 + 7.7 * dimensions.min(100.0)) * context.effort.sqrt().max(0.7);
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
        let work = context.search_budget() * BUDGET * budget_share;
        let replications = context.affordable(work * 0.9, entrants * generations * BATCH, 1..256);
        let mut sample = context.rough(Sample::new(context.streams("search", heat as u64), replications, 8));
        // More variables take longer to follow a new price.
        let price_rate = price_rate / dimensions.min(16.0).sqrt();
        for run in &mut runs {
            run.state.means.clear();
            run.solver.keep_spread(spread);
        }
        for _ in 0..generations {
            let asked: Vec<Vec<Point>> = runs.iter_mut().map(|run| run.solver.ask()).collect();
            let mut readings = &context.read(&asked.concat(), sample).await?[..];
            sample.first += sample.replications();
            for (run, points) in runs.iter_mut().zip(&asked).filter(|(_, points)| !points.is_empty()) {
                let own = readings.split_off(..points.len()).expect("each point was read");
                run.solver.tell(&run.state.price(own, &context.goals, price_rate));
                run.state.means.push(points[0].clone());
            }
            if let (Some(mean), Some((loss, worst))) = (runs[0].state.means.last(), runs[0].state.recent) {
                context.show(&context.space.policies(mean), loss, worst < 1.5);
            }
            done += SEARCH_SHARE * budget_share / generations as f64;
            context.advance(Stage::Searching, done);
        }
        let guesses: Vec<Point> =
            runs.iter().map(|run| run.state.best_guess(context).unwrap_or_else(|| starts[0].clone())).collect();
        let order = judge(context, &runs, &guesses, work * 0.1, heat).await?;
        best.clone_from(&guesses[order[0]]);
        let mut entered: Vec<Option<Run>> = runs.drain(..).map(Some).collect();
        runs.extend(order.iter().filter_map(|&index| entered[index].take()));
    }
    unless_a_start_is_better(context, best, starts).await
}

/// Where cost falls in steps, as with large packs, early prices can drive every run onto a dear step that it never leaves.
async fn unless_a_start_is_better(
    context: &Context<'_, '_, impl PartExecutor>,
    best: Point,
    starts: &[Point],
) -> Result<Point, Error> {
    let mut points = [&[best], starts].concat();
    let readings = context.read(&points, context.rough(Sample::new(context.streams("starts", 0), 16, 8))).await?;
    let loss = |index: usize| readings[index].loss.mean();
    let is_better = |&index: &usize| {
        loss(index) < loss(0) - CLEARLY * loss(0).abs()
            && shortfalls(&readings[index], &context.goals).all(|shortfall| shortfall <= 1.0)
    };
    Ok(points
        .swap_remove((1..points.len()).filter(is_better).min_by(|&a, &b| loss(a).total_cmp(&loss(b))).unwrap_or(0)))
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
        let sample =
            context.rough(Sample::new(context.streams("judge", heat as u64), context.affordable(work, 8, 8..2048), 8));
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

    /// The fitness of a generation, whose first member is its mean. The prices then follow that mean's shortfalls.
    fn price(&mut self, readings: &[CandidateEstimate], goals: &[f64], price_rate: f64) -> Vec<Fitness> {
        let now: Vec<f64> = shortfalls(&readings[0], goals).collect();
        if self.prices.len() < goals.len() {
            let losses: Moments = readings.iter().map(|reading| reading.loss.mean()).collect();
            self.first_price = (losses.variance() / goals.len() as f64).sqrt().max(1e-9);
            self.prices = vec![self.first_price; goals.len()];
            self.levels.clone_from(&now);
        }
        self.levels.iter_mut().zip(&now).for_each(|(level, now)| *level += SMOOTHING * (now - *level));
        let mut usual = vec![0.0; goals.len()];
        for reading in readings {
            let own = shortfalls(reading, goals);
            usual.iter_mut().zip(own).for_each(|(usual, own)| *usual += own / readings.len() as f64);
        }
        // Squaring keeps a minimum at the target even where cost falls in step with service. Only a candidate's
        // difference from its generation is squared: their shared luck would otherwise be priced as a miss.
        let priced = |reading: &CandidateEstimate| {
            let penalty = |(target, shortfall): (usize, f64)| {
                let change = shortfall - usual[target];
                self.prices[target] * (self.levels[target] * change + change * change / 2.0)
            };
            Fitness::new(reading.loss.mean() + shortfalls(reading, goals).enumerate().map(penalty).sum::<f64>(), 0.0)
        };
        let fitness = readings.iter().map(priced).collect();

        for (price, shortfall) in self.prices.iter_mut().zip(&now) {
            *price = (*price * libm::exp(price_rate * (shortfall - 1.0).min(2.0)))
                .clamp(1e-4 * self.first_price, 1e6 * self.first_price);
        }
        let now = (readings[0].loss.mean(), now.into_iter().fold(0.0, f64::max));
        self.recent = Some(
            self.recent.map_or(now, |old| (old.0 + SMOOTHING * (now.0 - old.0), old.1 + SMOOTHING * (now.1 - old.1))),
        );
        fitness
    }
}
