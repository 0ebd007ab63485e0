//! Ensemble DE, run directly on the simulator.

use crate::Error;
use crate::evaluate::Sample;
use crate::optimize::context::{Context, FixedPlan, PartExecutor};
use crate::optimize::progress::{SEARCH_SHARE, Stage};
use echelon_search::solvers::{Ede, EdeSettings, Polish};
use echelon_search::{Budget, Found, Point};

/// The paper's 500 generations of 60.
const PROPOSALS: usize = 30_000;

/// The method as published, with the current policies as one member of the first population. Where the
/// budget allows several runs, the best is kept, as the paper keeps the best of its thirty.
pub(in crate::optimize) async fn as_published(context: &Context<'_, '_, impl PartExecutor>) -> Result<Point, Error> {
    let proposals = (PROPOSALS as f64 * context.effort.sqrt()) as usize;
    let sample =
        Sample::new(context.streams("search", 0), context.affordable(context.search_budget(), proposals, 4..512), 8);
    let work = (proposals as u64 * u64::from(sample.replications()) * context.network.work()) as f64;
    let runs = (context.search_budget() / work).clamp(1.0, 8.0) as u64;
    let mut best: Option<Found> = None;
    for run in 0..runs {
        let starts = if run == 0 { vec![context.current()] } else { Vec::new() };
        let mut solver =
            Ede::new(&context.space.space, &starts, EdeSettings::default(), context.streams("solver", run).seed());
        let at = |run: u64| SEARCH_SHARE * run as f64 / runs as f64;
        let (budget, span, to_beat) =
            (Budget::new(proposals), at(run)..at(run + 1), best.as_ref().map(|best| best.fitness));
        let plan = FixedPlan { sample, goals: &context.goals, budget, stage: Stage::Searching, span, to_beat };
        let found = context.solve(&mut solver, plan).await?;
        best = best.into_iter().chain([found]).min_by(|a, b| a.fitness.rank(b.fitness));
    }
    Ok(best.expect("there is at least one run").point)
}

/// For a network without chance, whose costs jump from one unit to the next: independent runs until the
/// budget is spent, then one that breeds their winners, each polished.
pub(in crate::optimize) async fn with_restarts(
    context: &Context<'_, '_, impl PartExecutor>,
    starts: &[Point],
) -> Result<Point, Error> {
    let sample = Sample::new(context.streams("search", 0), 1, 1);
    let dimensions = context.space.space.dimensions();
    let affordable = (context.search_budget() / 2.0 / context.network.work() as f64)
        .min(20_000.0 * context.effort * dimensions as f64);
    let total = (affordable as usize).max(3000);
    let mut settings = EdeSettings::default();
    (settings.population, settings.scale) = (64, 0.6);
    let (mut spent, mut winners) = (0, Vec::<Found>::new());
    for round in 0.. {
        let is_last = spent >= total * 3 / 4;
        winners.sort_by(|a, b| a.fitness.rank(b.fitness));
        let best: Vec<Point> =
            winners.iter().take(settings.population / 2).map(|winner| winner.point.clone()).collect();
        let starts = if is_last {
            &best[..]
        } else if round == 0 {
            starts
        } else {
            &[]
        };
        let plan = |budget: Budget, spent: usize| {
            let at = |spent: usize| SEARCH_SHARE * (spent as f64 / total as f64).min(1.0);
            let (span, to_beat) =
                (at(spent)..at(spent + budget.proposals), winners.first().map(|winner| winner.fitness));
            FixedPlan { sample, goals: &context.goals, budget, stage: Stage::Searching, span, to_beat }
        };
        let mut solver = Ede::new(&context.space.space, starts, settings, context.streams("solver", round).seed());
        let budget = Budget::new(total.saturating_sub(spent).max(total / 8)).with_patience(400 * dimensions.max(4));
        let found = context.solve(&mut solver, plan(budget, spent)).await?;
        spent += found.proposals;
        let mut polish = Polish::new(&context.space.space, &found.point, context.space.moves(), 32);
        let found = context.solve(&mut polish, plan(Budget::new(total / 8), spent)).await?;
        spent += found.proposals;
        if is_last {
            return Ok(found.point);
        }
        winners.push(found);
    }
    unreachable!("every round spends some of the budget")
}
