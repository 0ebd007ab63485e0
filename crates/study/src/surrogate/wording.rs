//! What was learned, in words and tables.

use super::{Learned, Origin, Proposal};
use crate::format::{compact, list, number, percent, target};
use echelon_model::{Scenario, Trial};

impl Learned {
    /// The answer in one line, which never passes a prediction off as a result.
    pub fn headline(&self) -> String {
        let proposal = &self.recommended;
        let cost = compact(proposal.simulated.as_ref().map_or(proposal.predicted_cost, |trial| trial.cost));
        let has_missed = self.assessment.as_ref().map(|own| own.after.shortfalls()).filter(|own| !own.is_empty());
        let meets = if self.mins.is_empty() { "" } else { ", meeting every target" };
        match (self.origin, has_missed) {
            (_, Some(missed)) => format!(
                "Simulated: the best found is under target by the scenario's own measure ({})",
                missed.join("; ")
            ),
            (Origin::Current, _) => format!("Nothing was found that beats the current policies, at {cost}"),
            _ if proposal.simulated.is_some() => format!("Simulated: a cost of {cost}{meets}"),
            (Origin::Trial, _) => format!("Tried: a cost of {cost}{meets}"),
            _ if !self.meets_mins() => "Predicted: even the best proposal misses a target".into(),
            _ if !self.doubtful_services(proposal).is_empty() => {
                format!("Predicted: a cost of {cost}, but not safely on target")
            }
            _ => format!("Predicted: a cost of {cost}{meets}"),
        }
    }

    /// Where the answer comes from, and how it compares with the scenario, if there was one.
    pub fn explanation(&self, scenario: Option<&Scenario>) -> Vec<String> {
        let origin = match (self.origin, &self.assessment) {
            (Origin::Proposal, None) => "This is a prediction, not a result: try the policy before you rely on it.",
            (Origin::Proposal, _) => "The random forests proposed this policy, and it beats every trial.",
            (Origin::Trial, None) => "It is the best of your own trials, since no proposal is predicted to beat it.",
            (Origin::Trial, _) => "It is one of the trials: neither a proposal nor refining on the simulator beat it.",
            (Origin::Refined, _) => {
                "It is the best of the proposals, the trials and the current policies, refined on the simulator."
            }
            (Origin::Current, _) => "The proposals, the best trials and refining on the simulator all did no better.",
        };
        let compared = self.assessment.as_ref().zip(scenario).filter(|_| self.origin != Origin::Current);
        let compared = compared.map(|(own, scenario)| [vec![own.headline(scenario) + "."], own.explanation()].concat());
        compared.unwrap_or_default().into_iter().chain([origin.into()]).collect()
    }

    /// The recommendation's results beside whatever else is known, as headings and rows of text.
    pub fn comparison(&self) -> (Vec<&'static str>, Vec<Vec<String>>) {
        let cells = |cost: Option<f64>, services: &[f64]| -> Vec<String> {
            [cost.map_or(String::new(), number)]
                .into_iter()
                .chain(services.iter().map(|&service| percent(service, 2)))
                .collect()
        };
        let (proposal, of_trial) = (&self.recommended, |trial: &Trial| cells(Some(trial.cost), &trial.services));
        let predicted = |own: &Proposal| cells(Some(own.predicted_cost), &own.predicted_services);
        let (forests, answer) = match (self.origin, &self.proposals[0]) {
            (Origin::Proposal, _) => (("Predicted", Some(predicted(proposal))), "Simulated"),
            (_, best) => {
                (("Best proposal", Some(best.simulated.as_ref().map_or(predicted(best), of_trial))), "Recommended")
            }
        };
        let current = self.assessment.as_ref().map(|own| {
            let services = own.before.targets.iter().take(self.services.len()).map(|target| target.value.mean);
            cells(Some(own.before.cost.total.mean), &services.collect::<Vec<_>>())
        });
        let columns = [
            ("Result", Some([&self.cost].into_iter().chain(&self.services).cloned().collect())),
            ("Needs", Some(cells(None, &self.mins)).filter(|_| !self.mins.is_empty())),
            ("Current", current),
            ("Best trial", self.best_trial.as_ref().map(of_trial)),
            forests,
            (answer, proposal.simulated.as_ref().map(of_trial).filter(|_| self.origin != Origin::Current)),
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

    fn doubtful_services(&self, proposal: &Proposal) -> Vec<String> {
        let is_doubtful =
            |&row: &usize| proposal.predicted_services[row] - proposal.margins[row] < self.mins[row] - 1e-12;
        (0..self.mins.len())
            .filter(is_doubtful)
            .map(|row| format!("{} of {}", self.services[row], target(self.mins[row])))
            .collect()
    }

    /// `retried` is what the best trial gave on the simulator.
    pub(super) fn doubts(&self, has_margin: bool, retried: Option<Trial>) -> Vec<String> {
        let proposal = &self.recommended;
        // What has been simulated needs no guess at how far off the forest may be.
        if let Some(answer) = &proposal.simulated {
            let cheaper =
                self.best_trial.as_ref().filter(|best| best.cost < answer.cost && best.inputs != answer.inputs);
            let why_not = match retried {
                Some(retried) if retried.cost >= answer.cost => format!("here it costs {}", compact(retried.cost)),
                Some(retried) if retried.shortfall(&self.mins) > 0.0 => "here it misses a target".into(),
                Some(_) => "here it earns less, or misses another of the scenario's targets".into(),
                None => "it does not keep to this network's limits".into(),
            };
            let doubt =
                |best: &Trial| format!("One of the trials met the targets for {}, but {why_not}.", compact(best.cost));
            return cheaper.map(doubt).into_iter().collect();
        }
        if self.origin == Origin::Trial {
            let bolder =
                has_margin.then_some(" Without the safety margin, the proposals are cheaper ones that may miss.");
            let lucky = format!(
                "A trial can be lucky, so repeat this one before you rely on it.{}",
                bolder.unwrap_or_default()
            );
            let doubtful = Some(self.doubtful_services(&self.proposals[0])).filter(|own| !own.is_empty());
            let likeliest = doubtful.map(|doubtful| {
                format!(
                    "No proposal is safely predicted to reach {}, so the one with the best chance was chosen, whatever it costs.",
                    list(&doubtful)
                )
            });
            return [lucky].into_iter().chain(likeliest).collect();
        }
        let doubtful = Some(self.doubtful_services(proposal)).filter(|own| !own.is_empty()).map(|doubtful| format!(
            "Nothing within the table's ranges is safely predicted to reach {}. This is the likeliest policy, whatever it costs: try it, and add the result.",
            list(&doubtful)
        ));
        let far = proposal.is_far.then(|| format!("The proposal is {} times as far from any trial as trials usually are from each other, so its predictions are guesses.", number(proposal.distance)));
        doubtful.into_iter().chain(far).collect()
    }
}
