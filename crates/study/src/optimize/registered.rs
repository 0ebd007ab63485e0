//! Any solver of the registry, with its default settings, on one fixed sample.

use super::progress::Stage;
use super::task::{FixedPlan, Task};
use super::{Method, SEARCH_SHARE};
use crate::sample::Sample;
use crate::{Error, Workers};
use echelon_search::{Budget, Point};

const PROPOSALS: f64 = 20_000.0;
/// A lone candidate leaves most lanes of the kernel idle, and costs about so many of a full batch.
const COST_ALONE: f64 = 5.0;

/// Starts from the best of `starts`.
pub(super) async fn search(task: &Task<'_, '_, impl Workers>, starts: Vec<Point>) -> Result<Point, Error> {
    let proposals = PROPOSALS * task.effort.sqrt();
    let sample =
        Sample::new(task.luck("search", 0), task.affordable(task.search_budget(), proposals as usize, 4..512), 8);
    let scores: Vec<_> =
        task.read(&starts, sample).await?.iter().map(|reading| super::fitness(reading, &task.goals)).collect();
    let best = (0..starts.len()).min_by(|&a, &b| scores[a].rank(scores[b])).expect("there is a start");
    let mut solver =
        (task.options.method.solver().build)(&task.space.space, &starts[best], task.luck("solver", 0).seed());
    let is_alone = [Method::Simplex, Method::LocalSearch, Method::Annealing].contains(&task.options.method);
    let budget = Budget::new((proposals / if is_alone { COST_ALONE } else { 1.0 }) as usize);
    let plan = FixedPlan {
        sample,
        goals: &task.goals,
        budget,
        stage: Stage::Searching,
        span: 0.0..SEARCH_SHARE,
        to_beat: None,
    };
    Ok(task.solve(&mut *solver, plan).await?.point)
}
