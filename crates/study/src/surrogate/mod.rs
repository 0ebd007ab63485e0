//! Optimizing on random forests fitted to past trials (Liu and Nishi 2023), offline and online.

mod fit;
mod forests;
pub(crate) mod online;
mod options;
mod propose;
mod simulator;
mod tasks;

pub use echelon_search::forest::Splits;
pub use fit::Fit;
pub use forests::Surrogate;
pub use online::Round;
pub use options::{Options, Searcher};
pub use propose::Proposal;
pub use simulator::{Binding, sample};
pub(crate) use tasks::LearnJob;

use crate::Error;
use crate::evaluate::{Batch, Executor};
use crate::format::{list, number, percent, target};
use echelon_model::{History, Scenario, Trial};
use echelon_sim::RandomStreams;
use serde::{Deserialize, Serialize};

/// A recommendation from a history, with its alternatives and the fit behind it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Learned {
    /// The headings that values follow.
    pub inputs: Vec<String>,
    pub cost: String,
    pub services: Vec<String>,
    pub mins: Vec<f64>,
    /// Trials learned from, with those that online rounds added.
    pub rows: usize,
    pub recommended: Proposal,
    /// The answer of each search, best first: the policies to try next.
    pub proposals: Vec<Proposal>,
    /// The cheapest of the given trials that met the targets.
    pub best_trial: Option<Trial>,
    /// For the cost, then for each service.
    pub fits: Vec<Fit>,
    /// The rates of rand/1, best/2 and current-to-pbest/1 in each generation of the first ensemble search.
    pub adoption_rates: Vec<[f64; 3]>,
    pub rounds: Vec<Round>,
    pub warnings: Vec<String>,
}

/// Trains, proposes and diagnoses. With a `scenario` whose columns the history has, proposals are also
/// simulated, and online rounds can run. `progress` is told the stage and the share done.
pub async fn learn(
    mut history: History,
    mins: &[f64],
    scenario: Option<&Scenario>,
    options: Options,
    workers: &(impl Executor<Batch> + Executor<LearnJob>),
    mut progress: impl FnMut(&'static str, f64),
) -> Result<Learned, Error> {
    if mins.len() != history.services.len() || mins.iter().any(|min| !(0.0..=1.0).contains(min)) {
        return Err(Error::Table("Each service needs one target, from 0 to 1 (or 0% to 100%).".into()));
    }
    let binding = scenario.map(|scenario| Binding::new(scenario, &history)).transpose()?;
    let best_trial = online::cheapest(&history.trials, mins).filter(|trial| trial.shortfall(mins) == 0.0).cloned();
    let (given, mut rounds) = (history.trials.len(), Vec::new());
    let offline_from = if options.rounds > 0 { 0.7 } else { 0.0 };
    if options.rounds > 0 {
        let binding = binding.as_ref().ok_or(Error::Table("Online rounds need a scenario to simulate.".into()))?;
        // Not the user's own random numbers, which are kept to judge the answer.
        let seed = RandomStreams::new(options.seed).branch("online", 0).seed();
        let simulate = async |points: Vec<Vec<f64>>| {
            Ok(binding.simulate(&points, seed, workers).await?.into_iter().flatten().collect())
        };
        let tell = |done: f64, _: Option<&Trial>| progress("Learning online", offline_from * done);
        rounds = online::improve(&mut history, mins, options, workers, simulate, tell).await?;
    }
    let mut progress = |stage, done: f64| progress(stage, offline_from + (1.0 - offline_from) * done);

    progress("Training the forests", 0.0);
    let surrogate = Surrogate::train(&history, options, workers).await?;
    progress("Searching", 0.1);
    let (mut proposals, adoption_rates) = surrogate.propose(mins, options, workers).await?;
    // After online rounds the answer is the best that was really simulated, as in the paper's algorithm 3.
    let tried = online::cheapest(&history.trials[given..], mins)
        .map(|trial| surrogate.describe(trial.inputs.clone(), mins, options));
    let mut recommended = tried.unwrap_or_else(|| proposals[0].clone());
    if let Some(binding) = &binding {
        let points: Vec<Vec<f64>> =
            proposals.iter().chain([&recommended]).map(|proposal| proposal.inputs.clone()).collect();
        let trials = binding.simulate(&points, options.seed, workers).await?;
        proposals
            .iter_mut()
            .chain([&mut recommended])
            .zip(trials)
            .for_each(|(proposal, trial)| proposal.simulated = trial);
    }
    let fits =
        fit::diagnose(&surrogate, &history, options, workers, |done| progress("Testing the fit", 0.45 + 0.55 * done))
            .await?;
    let History { inputs, cost, services, trials, .. } = history;
    let (mins, rows, warnings) = (mins.to_vec(), trials.len(), surrogate.warnings());
    let mut learned = Learned {
        inputs,
        cost,
        services,
        mins,
        rows,
        recommended,
        proposals,
        best_trial,
        fits,
        adoption_rates,
        rounds,
        warnings,
    };
    learned.warnings.extend(learned.doubts());
    Ok(learned)
}

impl Learned {
    /// The answer in one line, which never passes a prediction off as a result.
    pub fn headline(&self) -> String {
        let Proposal { predicted_cost, simulated, .. } = &self.recommended;
        let meets = if self.mins.is_empty() { "" } else { ", meeting every target" };
        match simulated {
            Some(trial) if trial.shortfall(&self.mins) == 0.0 => {
                format!("Simulated: a cost of {}{meets}", crate::format::compact(trial.cost))
            }
            Some(_) => "Simulated: the proposal misses a target".into(),
            None if self.recommended.predicted_shortfall(&self.mins) > 0.0 => {
                "Predicted: even the best proposal misses a target".into()
            }
            None => format!("Predicted: a cost of {}{meets}", crate::format::compact(*predicted_cost)),
        }
    }

    /// The recommendation's predicted results beside whatever is really known, as headings and rows of text.
    pub fn comparison(&self) -> (Vec<&'static str>, Vec<Vec<String>>) {
        let cells = |cost: Option<f64>, services: &[f64]| -> Vec<String> {
            [cost.map_or(String::new(), number)]
                .into_iter()
                .chain(services.iter().map(|&service| percent(service, 2)))
                .collect()
        };
        let (proposal, of_trial) = (&self.recommended, |trial: &Trial| cells(Some(trial.cost), &trial.services));
        let columns = [
            ("Result", Some([&self.cost].into_iter().chain(&self.services).cloned().collect())),
            ("Needs", Some(cells(None, &self.mins))),
            ("Predicted", Some(cells(Some(proposal.predicted_cost), &proposal.predicted_services))),
            ("Simulated", proposal.simulated.as_ref().map(of_trial)),
            ("Best trial", self.best_trial.as_ref().map(of_trial)),
        ];
        let (headings, columns): (Vec<_>, Vec<Vec<String>>) =
            columns.into_iter().filter_map(|(heading, column)| Some((heading, column?))).unzip();
        (
            headings,
            (0..=self.services.len()).map(|row| columns.iter().map(|column| column[row].clone()).collect()).collect(),
        )
    }

    /// The distinct proposals as a table to fill in: their inputs, blanks for the results, and the predictions.
    pub fn next_trials(&self) -> (Vec<String>, Vec<Vec<Option<f64>>>) {
        let outputs = || [&self.cost].into_iter().chain(&self.services);
        let headings =
            self.inputs.iter().chain(outputs()).cloned().chain(outputs().map(|name| format!("predicted_{name}")));
        let is_first = |(index, proposal): &(usize, &Proposal)| {
            self.proposals[..*index].iter().all(|other| other.inputs != proposal.inputs)
        };
        let row = |(_, proposal): (usize, &Proposal)| {
            let predictions = [&proposal.predicted_cost].into_iter().chain(&proposal.predicted_services);
            proposal
                .inputs
                .iter()
                .map(Some)
                .chain(outputs().map(|_| None))
                .chain(predictions.map(Some))
                .map(Option::<&f64>::copied)
                .collect()
        };
        (headings.collect(), self.proposals.iter().enumerate().filter(is_first).map(row).collect())
    }

    fn doubts(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        let proposal = &self.recommended;
        // What has been simulated needs no guess at how far off the forest may be.
        if proposal.simulated.is_none() {
            let doubtful = (0..self.mins.len()).filter(|&index| {
                proposal.predicted_services[index] - proposal.margins[index] < self.mins[index] - 1e-12
            });
            let doubtful: Vec<String> =
                doubtful.map(|index| format!("{} of {}", self.services[index], target(self.mins[index]))).collect();
            if !doubtful.is_empty() {
                warnings.push(format!(
                    "Nothing within the table's ranges is safely predicted to reach {}. This is the likeliest policy, whatever it costs: try it, and add the result.",
                    list(&doubtful)
                ));
            }
            if proposal.is_far {
                warnings.push(format!("The proposal is {} times as far from any trial as trials usually are from each other, so its predictions are guesses.", number(proposal.distance)));
            }
        }
        let cost = proposal.simulated.as_ref().map_or(proposal.predicted_cost, |trial| trial.cost);
        if let Some(best) = self.best_trial.as_ref().filter(|best| best.cost < cost) {
            warnings.push(format!(
                "One of the trials met the targets at a lower cost ({}).",
                crate::format::compact(best.cost)
            ));
        }
        warnings
    }
}
