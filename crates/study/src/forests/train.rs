//! A forest for the cost and one for each service, with what is known of their errors.

use super::Options;
use super::tasks::{Grow, LearnJob, run_all};
use crate::Error;
use crate::evaluate::Executor;
use echelon_model::History;
use echelon_search::forest::{Features, Forest, MAX_FEATURES, Prediction};
use serde::{Deserialize, Serialize};

const FEWEST_ROWS: usize = 10;
/// Under these, a fit is called poor and a table thin.
const POOR_FIT: f64 = 0.7;
const ROWS_AN_INPUT: usize = 20;
const MOST_INPUTS: usize = MAX_FEATURES / 2;

/// Forests that predict cost and service from a trial's inputs.
pub struct Surrogate {
    pub(super) model: Model,
    pub(super) history: History,
    /// By output and trial.
    pub(super) out_of_bag: Vec<Vec<Option<Prediction>>>,
}

/// All that predicting needs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Model {
    /// For the cost, then for each service.
    pub forests: Vec<Forest>,
    /// Each input's least and greatest value in the history.
    pub ranges: Vec<(f64, f64)>,
    pub pairs: Vec<(usize, usize)>,
    gaps: bool,
}

impl Model {
    /// Trees cut one feature at a time, and would need many cuts to find S − s, which decides the order size.
    /// Inputs are counted from their least value, since features have only single precision.
    pub fn features<'a>(&self, points: impl IntoIterator<Item = &'a Vec<f64>>) -> Features {
        let pairs = &self.pairs[..if self.gaps { self.pairs.len().min(MOST_INPUTS) } else { 0 }];
        Features::new(points.into_iter().map(|point| {
            point
                .iter()
                .zip(&self.ranges)
                .map(|(value, range)| value - range.0)
                .chain(pairs.iter().map(|&(low, high)| point[high] - point[low]))
        }))
    }

    /// By output, then by point.
    pub fn predict(&self, points: &[Vec<f64>]) -> Vec<Vec<Prediction>> {
        let features = self.features(points);
        self.forests.iter().map(|forest| forest.predict(&features)).collect()
    }
}

impl Surrogate {
    pub async fn train(history: &History, options: Options, workers: &impl Executor<LearnJob>) -> Result<Self, Error> {
        let (rows, inputs) = (history.trials.len(), history.inputs.len());
        if rows < FEWEST_ROWS {
            return Err(Error::Table(format!(
                "Only {rows} rows are usable. A forest needs at least {FEWEST_ROWS}, and does well with hundreds."
            )));
        }
        if !(1..=MOST_INPUTS).contains(&inputs) {
            return Err(Error::Table(format!(
                "There are {inputs} inputs, and a forest takes from 1 to {MOST_INPUTS}."
            )));
        }
        let range = |input: usize| {
            history
                .trials
                .iter()
                .map(|trial| trial.inputs[input])
                .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)))
        };
        let mut model = Model {
            forests: Vec::new(),
            ranges: (0..inputs).map(range).collect(),
            pairs: history.ordered_pairs(),
            gaps: options.gaps,
        };
        let features = model.features(history.trials.iter().map(|trial| &trial.inputs));
        let (trees, parts) = (options.trees.max(1), workers.size() as u32);
        for output in 0..=history.services.len() {
            let share = |part: u32| {
                LearnJob::Grow(Self::recipe(
                    features.clone(),
                    column(history, output),
                    options,
                    trees * part / parts..trees * (part + 1) / parts,
                ))
            };
            let mut forest = Forest::default();
            run_all((0..parts).map(share), workers).await?.into_iter().for_each(|done| forest.join(done.forest));
            model.forests.push(forest);
        }
        let out_of_bag = model.forests.iter().map(|forest| forest.out_of_bag(&features)).collect();
        Ok(Self { model, history: history.clone(), out_of_bag })
    }

    pub(super) fn recipe(features: Features, targets: Vec<f64>, options: Options, trees: std::ops::Range<u32>) -> Grow {
        Grow { features, targets, splits: options.splits, seed: options.seed, trees }
    }

    /// For each point, which has a value for each input: the predicted cost, then each predicted service.
    pub fn predict(&self, points: &[Vec<f64>]) -> Vec<Vec<f64>> {
        let by_output = self.model.predict(points);
        (0..points.len()).map(|point| by_output.iter().map(|predictions| predictions[point].mean).collect()).collect()
    }

    /// Whether a point lies beyond the trials in some input. A forest cannot extrapolate.
    pub fn is_outside(&self, point: &[f64]) -> bool {
        point.iter().zip(&self.model.ranges).any(|(value, (low, high))| value < low || value > high)
    }

    /// Reasons not to trust the forests at all.
    pub fn warnings(&self) -> Vec<String> {
        let (rows, inputs) = (self.history.trials.len(), self.history.inputs.len());
        let wanted = ROWS_AN_INPUT * inputs;
        let thin = (rows < wanted).then(|| format!("{rows} rows are few for {inputs} inputs. Forests need {wanted} at the least, and do better with many more."));
        let fits = self.history.outputs().enumerate().map(|(output, name)| (name, self.out_of_bag_r2(output)));
        let poor = fits.filter(|fit| fit.1 < POOR_FIT).map(|(name, fit)| {
            format!("The inputs explain {name} poorly (R² {fit:.2} on rows held out). Do not rely on its predictions: more rows or another input may help.")
        });
        thin.into_iter().chain(poor).collect()
    }

    pub(super) fn out_of_bag_r2(&self, output: usize) -> f64 {
        echelon_search::stats::r_squared(self.held_out(output).map(|(prediction, actual)| (prediction.mean, actual)))
    }

    /// Each trial's prediction by the trees that never saw it, with its true value.
    pub(super) fn held_out(&self, output: usize) -> impl Iterator<Item = (Prediction, f64)> {
        self.out_of_bag[output]
            .iter()
            .zip(column(&self.history, output))
            .filter_map(|(prediction, actual)| Some(((*prediction)?, actual)))
    }
}

/// Output 0 is the cost.
pub(super) fn column(history: &History, output: usize) -> Vec<f64> {
    history.trials.iter().filter_map(|trial| trial.outputs().nth(output)).collect()
}
