//! How well a forest predicts rows that it has not seen, and from which inputs.

use super::Options;
use super::tasks::{LearnJob, run_all};
use super::train::{Surrogate, column};
use crate::Error;
use crate::evaluate::Executor;
use echelon_model::History;
use echelon_search::shuffled;
use echelon_search::stats::r_squared;
use serde::{Deserialize, Serialize};

const FOLDS: usize = 10;
/// The shares of each fold's training rows that the learning curve is measured at.
const CURVE: [f64; 6] = [0.04, 0.08, 0.16, 0.3, 0.55, 1.0];
/// Cross-validation takes a random part of a larger table, and the chart a part of the rows.
const MOST_VALIDATED: usize = 3000;
const MOST_PLOTTED: usize = 600;

/// How well the surrogate predicts one output.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fit {
    pub name: String,
    pub out_of_bag_r2: f64,
    /// The root of the mean squared out-of-bag error.
    pub typical_error: f64,
    pub ten_fold_r2: f64,
    /// Rows trained on, and the ten-fold R² with so many.
    pub learning_curve: Vec<(usize, f64)>,
    /// Actual values, rising, with their out-of-bag predictions.
    pub held_out: Vec<(f64, f64)>,
    /// For each input, how far the out-of-bag R² falls when its values are shuffled.
    pub importance: Vec<f64>,
}

pub(crate) async fn diagnose(
    surrogate: &Surrogate,
    history: &History,
    options: Options,
    workers: &impl Executor<LearnJob>,
    mut progress: impl FnMut(f64),
) -> Result<Vec<Fit>, Error> {
    let order = shuffled(history.trials.len(), options.seed);
    let features = surrogate.model.features(history.trials.iter().map(|trial| &trial.inputs));
    let validated = &order[..order.len().min(MOST_VALIDATED)];
    let fold = |fold: usize| fold * validated.len() / FOLDS..(fold + 1) * validated.len() / FOLDS;
    let mut fits = Vec::new();
    for (output, name) in history.outputs().enumerate() {
        let actual = column(history, output);
        let mut learning_curve: Vec<(usize, f64)> = Vec::new();
        for share in CURVE {
            progress((output as f64 + share / 2.0) / (1 + history.services.len()) as f64);
            let size = ((validated.len() - validated.len().div_ceil(FOLDS)) as f64 * share) as usize;
            if size < 4 {
                continue;
            }
            let job = |index: usize| {
                let seen: Vec<usize> =
                    validated[fold(index).end..].iter().chain(validated).take(size).copied().collect();
                // The smaller sizes only sketch the curve, and get fewer trees.
                let trees = if share < 1.0 { options.trees.min(40) } else { options.trees };
                let grow = Surrogate::recipe(
                    features.pick(&seen),
                    seen.iter().map(|&row| actual[row]).collect(),
                    options,
                    0..trees.max(1),
                );
                LearnJob::HoldOut(grow, features.pick(&validated[fold(index)]))
            };
            let predictions =
                run_all((0..FOLDS).map(job), workers).await?.into_iter().flat_map(|done| done.predictions);
            learning_curve.push((size, r_squared(predictions.zip(validated.iter().map(|&row| actual[row])))));
        }

        let mut held_out: Vec<(f64, f64)> =
            surrogate.held_out(output).map(|(prediction, actual)| (actual, prediction.mean)).collect();
        let out_of_bag_r2 = surrogate.out_of_bag_r2(output);
        let squares: f64 = held_out.iter().map(|(actual, predicted)| (actual - predicted) * (actual - predicted)).sum();
        let typical_error = (squares / held_out.len().max(1) as f64).sqrt();
        held_out.sort_by(|a, b| a.0.total_cmp(&b.0));
        let importance = |input: usize| {
            let mut points: Vec<Vec<f64>> = history.trials.iter().map(|trial| trial.inputs.clone()).collect();
            points
                .iter_mut()
                .zip(&order)
                .for_each(|(point, &other)| point[input] = history.trials[other].inputs[input]);
            let predictions = surrogate.model.forests[output].out_of_bag(&surrogate.model.features(&points));
            out_of_bag_r2
                - r_squared(
                    predictions
                        .iter()
                        .zip(&actual)
                        .filter_map(|(prediction, &actual)| Some(((*prediction)?.mean, actual))),
                )
        };
        fits.push(Fit {
            name: name.clone(),
            out_of_bag_r2,
            typical_error,
            ten_fold_r2: learning_curve.last().map_or(0.0, |point| point.1),
            learning_curve,
            held_out: held_out.iter().copied().step_by(held_out.len().div_ceil(MOST_PLOTTED).max(1)).collect(),
            importance: (0..history.inputs.len()).map(importance).collect(),
        });
    }
    Ok(fits)
}
