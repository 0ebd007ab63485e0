//! Optimizing through random forests: sample policies, then run the online loop on the simulator.

use super::SEARCH_SHARE;
use super::progress::Stage;
use super::task::Task;
use crate::learn::{Options, online};
use crate::sample::Sample;
use crate::{Error, Workers};
use echelon_model::{History, Trial};
use echelon_search::Point;

/// As in the paper.
const SAMPLES: f64 = 2000.0;

pub(super) async fn search(task: &Task<'_, '_, impl Workers>, starts: Vec<Point>) -> Result<Point, Error> {
    let count = (SAMPLES * task.effort.sqrt()) as usize;
    let sample = Sample::new(task.luck("search", 0), task.affordable(task.search_budget() / 2.0, count, 4..256), 8);
    let simulate = async |points: Vec<Point>| {
        let readings = task.read(&points, sample).await?;
        let services = |index: usize| readings[index].targets.iter().map(|rate| rate.value()).collect();
        Ok(points
            .into_iter()
            .enumerate()
            .map(|(index, inputs)| Trial { inputs, cost: readings[index].loss.mean(), services: services(index) })
            .collect())
    };
    let space = &task.space.space;
    let mut inputs: Vec<String> = (0..space.dimensions()).map(|variable| variable.to_string()).collect();
    // Pairs are known by their headings.
    space.ordered.iter().for_each(|&(low, high)| {
        (inputs[low], inputs[high]) = (format!("{low}.reorder_point"), format!("{low}.order_up_to"))
    });
    let mut history = History::new(inputs, "loss".into(), vec![String::new(); task.goals.len()]);
    history.trials = simulate([space.sample(count, task.luck("solver", 0).seed()), starts].concat()).await?;

    // Each forest makes every search slower, so more targets get fewer searches.
    let (rounds, proposals_a_round) =
        ((8.0 * task.effort.sqrt()).ceil() as u32, (40 / (1 + task.goals.len() as u32)).clamp(4, 20));
    let options = Options { seed: task.luck("solver", 1).seed(), rounds, proposals_a_round, ..Options::default() };
    let show = |done: f64, best: Option<&Trial>| {
        best.inspect(|best| {
            task.show(&task.space.policies(&best.inputs), best.cost, best.shortfall(&task.goals) == 0.0)
        });
        task.advance(Stage::Searching, SEARCH_SHARE * (0.1 + 0.9 * done));
    };
    online::improve(&mut history, &task.goals, options, task.workers, simulate, show).await?;
    Ok(online::cheapest(&history.trials, &task.goals).expect("policies were sampled").inputs.clone())
}
