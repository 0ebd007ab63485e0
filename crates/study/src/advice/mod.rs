//! What every answer goes through before it is offered: it meets the same luck as the scenario as it stands, is
//! judged by the scenario's own targets, and is searched for reasons to take care.

pub(crate) mod cautions;
mod judgement;

pub use cautions::{Caution, CautionKind};
pub use judgement::Judgement;

use crate::evaluate::{Batch, Executor, Simulated};
use crate::format::{list, money, number, percent};
use crate::{Error, Estimate, Report, Standing, compile, default_replications};
use echelon_model::{Objective, Scenario};
use echelon_sim::RandomStreams;
use serde::{Deserialize, Serialize};

/// An answer beside the scenario as it stands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Assessment {
    pub judgement: Judgement,
    /// On the same random numbers, which are those of a plain simulation with the seed.
    pub before: Report,
    pub after: Report,
    /// The fall in cost, or the rise in profit, as a paired difference and less any one-off cost.
    pub saving: Estimate,
    pub cautions: Vec<Caution>,
}

/// Sets `changed` beside `base`. They may differ in anything, even in their sites.
pub async fn assess(
    base: &Scenario,
    changed: &Scenario,
    seed: u64,
    workers: &impl Executor<Batch>,
) -> Result<Assessment, Error> {
    let assessor = Assessor::new(base, seed, workers).await?;
    assessor.assess(changed, &assessor.simulate(changed).await?, 0.0).await
}

/// The scenario as it stands, simulated once for any number of answers.
pub(crate) struct Assessor<'a, W> {
    base: &'a Scenario,
    pub before: Simulated,
    seed: u64,
    replications: u32,
    workers: &'a W,
}

impl<'a, W: Executor<Batch>> Assessor<'a, W> {
    pub async fn new(base: &'a Scenario, seed: u64, workers: &'a W) -> Result<Self, Error> {
        let network = compile(base)?;
        // An answer may bring chance into a scenario that has none.
        let replications = if network.valid().is_random() { default_replications(&network) } else { 100 };
        let before = Simulated::new(&network, RandomStreams::new(seed), replications, workers).await?;
        Ok(Self { base, before, seed, replications, workers })
    }

    pub async fn simulate(&self, changed: &Scenario) -> Result<Simulated, Error> {
        Simulated::new(&compile(changed)?, RandomStreams::new(self.seed), self.replications, self.workers).await
    }

    /// `after` is what [`Self::simulate`] gave for `changed`.
    pub async fn assess(&self, changed: &Scenario, after: &Simulated, one_off: f64) -> Result<Assessment, Error> {
        let saving = after.saving(&self.before, self.base.objective, one_off);
        let (before, after) = (self.before.report.clone(), after.report.clone());
        let horizon = cautions::horizon(changed, &after, self.seed, self.workers).await?;
        Ok(Assessment {
            judgement: Judgement::of(&before, &after, (saving, one_off), after.meets_targets()),
            cautions: cautions::all((self.base, &before), (changed, &after), horizon),
            before,
            after,
            saving,
        })
    }
}

impl Assessment {
    /// For an answer without one-off costs whose targets a larger test has proved. That overrules a miss here which
    /// is within the noise.
    pub fn with_targets_confirmed(mut self) -> Self {
        if self.after.standing() == Some(Standing::Close) {
            self.judgement = Judgement::of(&self.before, &self.after, (self.saving, 0.0), true);
        }
        self
    }

    /// How the answer compares, in one line.
    pub fn headline(&self, scenario: &Scenario) -> String {
        let amount = amount_saved(scenario, &self.before, self.saving);
        let (gains, loses) = match scenario.objective {
            Objective::Profit => (format!("Earns {amount} more than now"), format!("Earns {amount} less than now")),
            Objective::Cost => (format!("Costs {amount} less than now"), format!("Costs {amount} more than now")),
        };
        let meets = if self.after.standing().is_some() { " and meets every target" } else { "" };
        match self.judgement {
            Judgement::UnderTarget => format!("Under target: {}", list(&self.after.targets_missed())),
            _ if !is_real_money(&self.cautions) => format!("Cannot be priced yet{}", meets.replace(" and", ", but")),
            Judgement::Better => gains + meets,
            Judgement::Mends => format!("{loses}, and meets the targets that are missed now"),
            Judgement::Same => "No different from now, apart from random variation".into(),
            Judgement::Dearer => loses,
            Judgement::LessProfit => {
                let less = money(self.before.profit.mean - self.after.profit.mean, &scenario.currency);
                format!("{gains}, but earns {less} less")
            }
        }
    }

    /// Its service before and after, and what the figures rest on.
    pub fn explanation(&self) -> Vec<String> {
        let (before, after) = (self.before.service_in_words(), self.after.service_in_words());
        let is_alike = self.before.targets.iter().map(|own| (own.measure, own.min)).eq(self
            .after
            .targets
            .iter()
            .map(|own| (own.measure, own.min)));
        let service = match () {
            () if before == after => format!("{after}, as now."),
            () => format!(
                "{after} (now {}).",
                if is_alike { self.before.service_figure() } else { before.to_lowercase() }
            ),
        };
        let basis = match self.before.replications.max(self.after.replications) {
            1 => "Nothing is random, so the figures are exact.".into(),
            count => format!("Both were simulated on the same {} runs.", number(count.into())),
        };
        let is_overruled = self.judgement != Judgement::UnderTarget && !self.after.meets_targets();
        let overruled =
            is_overruled.then(|| "That miss is due to chance: a larger test has confirmed the targets.".into());
        let tightest = self.after.tightest_target().map(|own| own + ".");
        [service].into_iter().chain(tightest).chain(overruled).chain([basis]).collect()
    }
}

/// Whether a saving is one of real money against real policies. Otherwise it is not to be quoted.
pub(crate) fn is_real_money(cautions: &[Caution]) -> bool {
    !cautions.iter().any(|caution| caution.kind == CautionKind::Placeholders)
}

/// Without its sign, and with its share of the cost or the profit before.
pub(crate) fn amount_saved(scenario: &Scenario, before: &Report, saving: Estimate) -> String {
    let base = if scenario.objective == Objective::Profit { before.profit } else { before.cost.total }.mean.abs();
    let share = if base > 0.0 { format!(" ({})", percent(saving.mean.abs() / base, 1)) } else { String::new() };
    money(saving.mean.abs(), &scenario.currency) + &share
}
