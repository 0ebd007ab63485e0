//! The online loop (algorithm 3): train, propose, simulate the proposals, add them, and train again.

use super::tasks::LearnJob;
use super::{Options, Surrogate};
use crate::Error;
use crate::evaluate::Executor;
use echelon_model::{History, Trial};
use echelon_search::Fitness;
use echelon_sim::RandomStreams;
use serde::{Deserialize, Serialize};

/// Searches in the loop are many and their answers are tested anyway, so each is this much shorter.
const SHORTER: u32 = 5;

/// One round of proposing, simulating and training again.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Round {
    /// Proposals that were new, and how many of them met the targets when simulated.
    pub simulated: usize,
    pub met_targets: usize,
    /// The least cost that has met them in any round so far.
    pub best_cost: Option<f64>,
}

/// The cheapest trial that meets the targets, or else the one that comes nearest.
pub(crate) fn cheapest<'a>(trials: &'a [Trial], mins: &[f64]) -> Option<&'a Trial> {
    let fitness = |trial: &Trial| Fitness::new(trial.cost, trial.shortfall(mins));
    trials.iter().min_by(|a, b| fitness(a).rank(fitness(b)))
}

/// Adds each round's trials to `history`. `progress` is told the share done and the best new trial.
pub(crate) async fn improve(
    history: &mut History,
    mins: &[f64],
    options: Options,
    workers: &impl Executor<LearnJob>,
    simulate: impl AsyncFn(Vec<Vec<f64>>) -> Result<Vec<Trial>, Error>,
    mut progress: impl FnMut(f64, Option<&Trial>),
) -> Result<Vec<Round>, Error> {
    let (given, count, mut rounds) = (history.trials.len(), options.proposals_a_round.max(2), Vec::new());
    // From no margin to a full one, so that trials land on both sides of the targets, where they teach most.
    let margins: Vec<f64> = (0..count).map(|run| f64::from(run) / f64::from(count - 1)).collect();
    for round in 0..options.rounds {
        progress(f64::from(round) / f64::from(options.rounds), cheapest(&history.trials[given..], mins));
        let seed = RandomStreams::new(options.seed).branch("round", round.into()).seed();
        let options = Options { seed, generations: options.generations / SHORTER, ..options };
        let found = Surrogate::train(history, options, workers).await?.search(mins, options, &margins, workers).await?;
        let mut points: Vec<Vec<f64>> = Vec::new();
        for (point, _) in found {
            if !points.contains(&point) && !history.trials[given..].iter().any(|trial| trial.inputs == point) {
                points.push(point);
            }
        }
        let trials = simulate(points).await?;
        let (simulated, met_targets) =
            (trials.len(), trials.iter().filter(|trial| trial.shortfall(mins) == 0.0).count());
        history.trials.extend(trials);
        let best = cheapest(&history.trials[given..], mins).filter(|trial| trial.shortfall(mins) == 0.0);
        rounds.push(Round { simulated, met_targets, best_cost: best.map(|trial| trial.cost) });
    }
    Ok(rounds)
}
