//! Optimizing on random forests fitted to past trials (Liu and Nishi 2023), offline and online.

mod simulator;
mod verify;
mod wording;

pub use crate::forests::fit::Fit;
pub use crate::forests::online::Round;
pub use crate::forests::{Options, Proposal, Searcher, Surrogate};
pub use echelon_search::forest::Splits;
pub use simulator::{Binding, sample};

use crate::advice::Assessment;
use crate::forests::{fit, online};
use crate::optimize::{Change, OptimizeExecutor};
use crate::{Error, Standing};
use echelon_model::{Edit, History, Scenario, Trial};
use echelon_search::Fitness;
use echelon_sim::RandomStreams;
use serde::{Deserialize, Serialize};
use verify::{Candidates, verify};

/// So many of the best trials are simulated again, of those given and of those that online rounds added.
const MOST_RETRIED: usize = 16;

/// Where a recommendation comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Origin {
    #[default]
    Proposal,
    /// One of the given trials, which nothing was found to beat.
    Trial,
    /// The best that was known, improved on the simulator.
    Refined,
    /// The scenario's own policies, which nothing was found to beat.
    Current,
}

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
    /// Never worse than `best_trial` or the scenario's own policies. A trial that was not simulated has its own
    /// results for predictions.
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
    #[serde(default)]
    pub origin: Origin,
    /// With a scenario: the recommendation beside its own policies, and as a change to each row of `stock`.
    #[serde(default)]
    pub assessment: Option<Assessment>,
    #[serde(default)]
    pub changes: Vec<Change>,
}

/// Trains, proposes and diagnoses. With a `scenario` whose columns the history has, online rounds can run, and
/// the answer is verified and refined on the simulator. `progress` is told the stage and the share done.
pub async fn learn(
    mut history: History,
    mins: &[f64],
    scenario: Option<&Scenario>,
    options: Options,
    workers: &impl OptimizeExecutor,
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
        let binding = binding
            .as_ref()
            .ok_or(Error::Table("Online rounds need a scenario to simulate their proposals on.".into()))?;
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
    let fits =
        fit::diagnose(&surrogate, &history, options, workers, |done| progress("Testing the fit", 0.4 + 0.3 * done))
            .await?;
    let (mut origin, mut recommended, mut verified) = (Origin::Proposal, proposals[0].clone(), None);
    if let Some((scenario, binding)) = scenario.zip(binding.as_ref()) {
        let points: Vec<Vec<f64>> = proposals.iter().map(|proposal| proposal.inputs.clone()).collect();
        let trials = binding.simulate(&points, options.seed, workers).await?;
        proposals.iter_mut().zip(trials).for_each(|(proposal, trial)| proposal.simulated = trial);
        // After online rounds the best that was really simulated competes, as in the paper's algorithm 3.
        let (trials, added) = history.trials.split_at(given);
        let candidates =
            Candidates { proposals: [best_of(added, mins), points].concat(), trials: best_of(trials, mins) };
        let tell = |done: f64| progress("Refining on the simulator", 0.7 + 0.3 * done);
        let found = verify((scenario, binding), mins, candidates, options, workers, tell).await?;
        (origin, recommended) = (found.origin, surrogate.describe(found.result.inputs.clone(), mins, options));
        (recommended.simulated, verified) = (Some(found.result.clone()), Some(found));
    } else if let Some(best) = &best_trial
        && (best.cost <= recommended.predicted_cost || recommended.predicted_shortfall(mins) > 0.0)
    {
        (origin, recommended) = (Origin::Trial, surrogate.describe(best.inputs.clone(), mins, options));
        (recommended.predicted_cost, recommended.predicted_services) = (best.cost, best.services.clone());
    }
    let (assessment, changes, retried) =
        verified.map_or_else(Default::default, |own| (Some(own.assessment), own.changes, own.best_trial));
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
        origin,
        assessment,
        changes,
    };
    learned.warnings.extend(learned.doubts(options.margin, retried));
    let cautions = learned.assessment.iter().flat_map(|own| &own.cautions);
    learned.warnings.splice(..0, cautions.map(|caution| caution.message.clone()).collect::<Vec<_>>());
    Ok(learned)
}

/// Their inputs, best first.
fn best_of(trials: &[Trial], mins: &[f64]) -> Vec<Vec<f64>> {
    let mut ranked: Vec<_> =
        trials.iter().map(|trial| (Fitness::new(trial.cost, trial.shortfall(mins)), trial)).collect();
    ranked.sort_by(|a, b| a.0.rank(b.0));
    ranked.into_iter().take(MOST_RETRIED).map(|(_, trial)| trial.inputs.clone()).collect()
}

impl Learned {
    /// Whether the recommendation reaches `mins`: in simulation if there was one, and otherwise in prediction.
    pub fn meets_mins(&self) -> bool {
        let (proposal, mins) = (&self.recommended, &self.mins);
        proposal.simulated.as_ref().map_or(proposal.predicted_shortfall(mins), |trial| trial.shortfall(mins)) == 0.0
    }

    /// Only a change that has been simulated can be [`Standing::Met`].
    pub fn standing(&self) -> Standing {
        let least = if self.edit().is_some() { Standing::Met } else { Standing::Close };
        let unverified = if self.meets_mins() { Standing::Close } else { Standing::Missed };
        self.assessment.as_ref().map_or(unverified, |own| own.judgement.standing()).max(least)
    }

    /// What puts the recommendation into the scenario, if there was one and it is to change.
    pub fn edit(&self) -> Option<Edit> {
        let changes = self.changes.iter().map(|change| (change.policy, change.opening));
        (self.assessment.is_some() && self.origin != Origin::Current).then(|| Edit::SetPolicies(changes.collect()))
    }
}
