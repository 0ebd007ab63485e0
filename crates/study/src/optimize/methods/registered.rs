//! Any solver of the registry, with its default settings, on one fixed sample.

use crate::Error;
use crate::evaluate::{Sample, fitness};
use crate::optimize::Method;
use crate::optimize::context::{Context, FixedPlan, PartExecutor};
use crate::optimize::progress::{SEARCH_SHARE, Stage};
use echelon_search::{Budget, Point};

const PROPOSALS: f64 = 20_000.0;
/// A lone candidate leaves most lanes of the kernel idle, and costs about so many of a full batch.
const COST_ALONE: f64 = 5.0;

/// Starts from the best of `starts`.
pub(in crate::optimize) async fn search(
    context: &Context<'_, '_, impl PartExecutor>,
    starts: Vec<Point>,
) -> Result<Point, Error> {
    let proposals = PROPOSALS * context.effort.sqrt();
    let sample = Sample::new(
        context.streams("search", 0),
        context.affordable(context.search_budget(), proposals as usize, 4..512),
        8,
    );
    let scores: Vec<_> =
        context.read(&starts, sample).await?.iter().map(|reading| fitness(reading, &context.goals)).collect();
    let best = (0..starts.len()).min_by(|&a, &b| scores[a].rank(scores[b])).expect("there is a start");
    let mut solver = (context.options.method.solver().build)(
        &context.space.space,
        &starts[best],
        context.streams("solver", 0).seed(),
    );
    let is_alone = [Method::Simplex, Method::LocalSearch, Method::Annealing].contains(&context.options.method);
    let budget = Budget::new((proposals / if is_alone { COST_ALONE } else { 1.0 }) as usize);
    let plan = FixedPlan {
        sample,
        goals: &context.goals,
        budget,
        stage: Stage::Searching,
        span: 0.0..SEARCH_SHARE,
        to_beat: None,
    };
    Ok(context.solve(&mut *solver, plan).await?.point)
}
