//! Optimizing through random forests: sample policies, then run the online loop on the simulator.

use crate::Error;
use crate::evaluate::Sample;
use crate::forests::{Options, online};
use crate::optimize::context::{Context, PartExecutor};
use crate::optimize::progress::{SEARCH_SHARE, Stage};
use echelon_model::{History, Trial};
use echelon_search::Point;

/// As in the paper.
const SAMPLES: f64 = 2000.0;

pub(in crate::optimize) async fn search(
    context: &Context<'_, '_, impl PartExecutor>,
    starts: Vec<Point>,
) -> Result<Point, Error> {
    let count = (SAMPLES * context.effort.sqrt()) as usize;
    let sample =
        Sample::new(context.streams("search", 0), context.affordable(context.search_budget() / 2.0, count, 4..256), 8);
    let simulate = async |points: Vec<Point>| {
        let readings = context.read(&points, sample).await?;
        let services = |index: usize| readings[index].targets.iter().map(|rate| rate.value()).collect();
        Ok(points
            .into_iter()
            .enumerate()
            .map(|(index, inputs)| Trial { inputs, cost: readings[index].loss.mean(), services: services(index) })
            .collect())
    };
    let space = &context.space.space;
    let mut inputs: Vec<String> = (0..space.dimensions()).map(|variable| variable.to_string()).collect();
    // Pairs are known by their headings.
    space.ordered.iter().for_each(|&(low, high)| {
        (inputs[low], inputs[high]) = (format!("{low}.reorder_point"), format!("{low}.order_up_to"))
    });
    let mut history = History::new(inputs, "loss".into(), vec![String::new(); context.goals.len()]);
    history.trials = simulate([space.sample(count, context.streams("solver", 0).seed()), starts].concat()).await?;

    // Each forest makes every search slower, so more targets get fewer searches.
    let (rounds, proposals_a_round) =
        ((8.0 * context.effort.sqrt()).ceil() as u32, (40 / (1 + context.goals.len() as u32)).clamp(4, 20));
    let options =
        Options { seed: context.streams("solver", 1).seed(), rounds, proposals_a_round, ..Options::default() };
    let show = |done: f64, best: Option<&Trial>| {
        best.inspect(|best| {
            context.show(&context.space.policies(&best.inputs), best.cost, best.shortfall(&context.goals) == 0.0)
        });
        context.advance(Stage::Searching, SEARCH_SHARE * (0.1 + 0.9 * done));
    };
    online::improve(&mut history, &context.goals, options, context.workers, simulate, show).await?;
    Ok(online::cheapest(&history.trials, &context.goals).expect("policies were sampled").inputs.clone())
}
