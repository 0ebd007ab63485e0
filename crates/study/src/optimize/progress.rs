//! Tells the user how far an optimization has come, over all parts of the network.

use super::{Finished, Solved};
use echelon_model::Policy;
use serde::{Deserialize, Serialize};

/// How much of a part's progress is its search.
pub(super) const SEARCH_SHARE: f64 = 0.78;

/// How far an optimization is, and its best policies so far.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Progress {
    pub stage: Stage,
    /// From 0 to 1, never falling.
    pub fraction: f64,
    /// Replications run so far, over all candidates.
    pub simulations: u64,
    pub stock_point_days: u64,
    /// The best policies so far, for every row of `stock`.
    pub policies: Vec<Policy>,
    /// Their cost, less revenue when the objective is profit: a rough figure from the search's own sample.
    pub loss: f64,
    /// Whether they meet the targets, as far as the search can tell.
    pub on_target: bool,
    /// Those in parts of the network that have their answer.
    #[serde(default)]
    pub stock_points_done: usize,
    /// The parts that got theirs since the last report.
    #[serde(skip)]
    pub finished: Finished,
}

/// The parts of an optimization, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Stage {
    Searching,
    Calibrating,
    Confirming,
}

impl Stage {
    pub fn label(self) -> &'static str {
        match self {
            Self::Searching => "Searching",
            Self::Calibrating => "Fitting to the targets",
            Self::Confirming => "Checking on fresh random numbers",
        }
    }
}

pub(super) struct Tracker<'a> {
    pub now: Progress,
    /// The loss that no policy changes, then each part's loss and whether it is on target.
    pub constant_loss: f64,
    pub parts: Vec<(f64, bool)>,
    pub listener: &'a mut dyn FnMut(&Progress),
}

impl<'a> Tracker<'a> {
    /// `loss` is that of the whole under these policies. The listener is told at once.
    pub fn new(
        policies: Vec<Policy>,
        loss: f64,
        parts: Vec<(f64, bool)>,
        listener: &'a mut dyn FnMut(&Progress),
    ) -> Self {
        let now = Progress {
            stage: Stage::Searching,
            fraction: 0.0,
            simulations: 0,
            stock_point_days: 0,
            policies,
            loss,
            on_target: false,
            stock_points_done: 0,
            finished: Finished::new(),
        };
        let mut tracker =
            Self { now, constant_loss: loss - parts.iter().map(|part| part.0).sum::<f64>(), parts, listener };
        tracker.advance(Stage::Searching, 0.0);
        tracker
    }

    pub fn advance(&mut self, stage: Stage, fraction: f64) {
        self.now.stage = stage;
        self.now.fraction = self.now.fraction.max(fraction.min(1.0));
        self.now.loss = self.constant_loss + self.parts.iter().map(|part| part.0).sum::<f64>();
        self.now.on_target = self.parts.iter().all(|part| part.1);
        (self.listener)(&self.now);
        self.now.finished.clear();
    }

    /// Counts a part that was solved out of its sight.
    pub fn adopt(&mut self, index: usize, rows: &[usize], answer: &Solved) {
        rows.iter()
            .zip(&answer.policies)
            .filter(|_| answer.levers.is_empty())
            .for_each(|(&row, &policy)| self.now.policies[row] = policy);
        let loss = self.parts[index].0 + answer.change_in_loss;
        self.parts[index] = (loss, answer.evidence.iter().all(|target| target.confirmed));
        self.now.simulations += answer.simulations;
        self.now.stock_point_days += answer.stock_point_days;
        self.now.stock_points_done += rows.len();
    }
}
