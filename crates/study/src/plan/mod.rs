//! Action plans: the few best moves, in order (Rabe and Ammouriova).

mod actions;
mod correlate;
mod judge;
mod search;
mod steps;
mod wording;

pub use actions::{ActionType, action_types, relation};
pub use correlate::{Measured, measure_correlations};
pub use echelon_search::plans::{Approach, Crossover};
pub(crate) use judge::Scenarios;

use crate::advice::{self, Assessment, Assessor, Caution, Judgement, cautions};
use crate::error::refusal;
use crate::evaluate::{Batch, Executor, Sample, Simulated};
use crate::format::{list, money, number};
use crate::optimize::Effort;
use crate::{Error, Estimate, Report, compile};
use actions::Action;
use echelon_model::{Objective, Patch, Scenario};
use echelon_search::stats::Rate;
use echelon_sim::{Network, RandomStreams};
use judge::{Judge, Marks};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// The longest plan that can be asked for.
pub const MOST_STEPS: usize = 20;
/// Relating every two actions takes time and memory by their square.
const MOST_ACTIONS: usize = 10_000;

/// How long a plan may be, and how it is searched for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// At most; from 1 to [`MOST_STEPS`].
    pub steps: usize,
    pub approach: Approach,
    pub crossover: Crossover,
    /// Whether evolution is followed by trying every action in place of each step.
    pub polish: bool,
    pub effort: Effort,
    pub seed: u64,
    /// Ends the search after about so many plans, in place of the effort's budget; for comparing approaches.
    pub plans: Option<u64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            steps: 5,
            approach: Approach::default(),
            crossover: Crossover::default(),
            polish: true,
            effort: Effort::Normal,
            seed: crate::DEFAULT_SEED,
            plans: None,
        }
    }
}

/// This is the JSON of `echelon plan`. Its figures are from random numbers that the search never saw.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ActionPlan {
    pub steps: Vec<Step>,
    pub before: Report,
    /// The fall in cost, or the rise in profit, less the one-off costs.
    pub saving: Estimate,
    pub meets_targets: bool,
    /// How many there were to choose from, and how many plans were tried.
    pub actions: usize,
    pub plans: u64,
    #[serde(default)]
    pub cautions: Vec<Caution>,
}

/// One move of a plan, and how things stand after it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// The key of its type.
    pub action: String,
    pub sentence: String,
    #[serde(with = "crate::as_text")]
    pub edits: Vec<Patch>,
    pub one_off_cost: f64,
    /// Against the step before, run for run, less its one-off cost.
    pub saving: Estimate,
    pub after: Report,
    /// Where its cost falls with its sales: how many fewer units it sells, and what that does to profit.
    #[serde(default)]
    pub caution: Option<String>,
}

impl ActionPlan {
    pub fn after(&self) -> &Report {
        self.steps.last().map_or(&self.before, |step| &step.after)
    }

    /// Those of the first steps.
    pub fn edits(&self, steps: usize) -> Vec<Patch> {
        self.steps.iter().take(steps).flat_map(|step| step.edits.clone()).collect()
    }

    /// What the figures rest on.
    pub fn basis(&self) -> String {
        let checked = match self.before.replications {
            1 => "Nothing in this scenario is random, so the figures are exact.".into(),
            count => format!("Checked on {} simulated runs that were not used in the search.", number(count.into())),
        };
        format!(
            "The best of {} plans from {} possible actions. {checked}",
            number(self.plans as f64),
            number(self.actions as f64)
        )
    }

    /// How the whole plan compares with the current scenario.
    pub fn judgement(&self) -> Judgement {
        let one_off = self.steps.iter().map(|step| step.one_off_cost).sum();
        Judgement::of(&self.before, self.after(), (self.saving, one_off), self.meets_targets)
    }

    /// Whether its savings are of real money. Otherwise they are not to be quoted.
    pub fn has_saving(&self) -> bool {
        advice::is_real_money(&self.cautions)
    }

    pub fn headline(&self, scenario: &Scenario) -> String {
        let (amount, count) = (advice::amount_saved(scenario, &self.before, self.saving), self.steps.len());
        let (steps, s) = if count == 1 { ("One step".into(), "s") } else { (format!("{count} steps"), "") };
        match self.judgement() {
            Judgement::UnderTarget => format!("Still under target: {}", list(&self.after().targets_missed())),
            _ if count == 0 => "No step was found that saves money and keeps the targets".into(),
            _ if !self.has_saving() => format!("{steps} meet{s} every target"),
            Judgement::Dearer | Judgement::Mends => format!("{steps} meet{s} every target for {amount} more"),
            Judgement::LessProfit => format!("{steps} save{s} {amount}, but lose{s} more in sales"),
            _ if scenario.objective == Objective::Profit => format!("{steps} earn{s} {amount} more"),
            _ => format!("{steps} save{s} {amount}"),
        }
    }
}

struct Prepared {
    base: Scenario,
    network: Arc<Network>,
    types: Vec<ActionType>,
    actions: Vec<Action>,
}

impl Prepared {
    fn new(scenario: &Scenario) -> Result<Self, Error> {
        let network = compile(scenario)?;
        actions::check_names(scenario).map_err(|(table, cause)| refusal(table, cause, ""))?;
        if scenario.stock.len() > MOST_ACTIONS / 8 {
            return Err(refusal(
                "stock",
                "An action plan can cover at most 1,250 stock points (rows of the Stock table).",
                "Plan for some of the products at a time.",
            ));
        }
        let actions = actions::all(scenario).map_err(|cause| refusal("actions", cause, ""))?;
        if !(1..=2 * MOST_ACTIONS).contains(&actions.len()) {
            let remedy =
                if actions.is_empty() { "Exclude fewer types or sites." } else { "Exclude some types or sites." };
            return Err(refusal(
                "action_rules",
                format!("There are {} actions to choose from.", actions.len()),
                remedy,
            ));
        }
        Ok(Self { base: scenario.bare(), network, types: action_types(scenario), actions })
    }

    /// `size` times what a search gives each plan.
    fn sample(&self, options: Options, purpose: &str, size: f64) -> Sample {
        let days = f64::from(self.base.days + self.base.warm_up_days);
        let replications = (size * 8000.0 * options.effort.factor().sqrt() / days).clamp(8.0, 4096.0) as u32;
        Sample::new(
            RandomStreams::new(options.seed).branch(purpose, 0),
            if self.network.valid().is_random() { replications } else { 1 },
            8,
        )
    }
}

/// What each target must reach on a sample. The base stays acceptable wherever it meets a target.
fn goals(large: &Marks, sample: &Marks, critical_value: f64) -> Vec<f64> {
    let goal = |((&min, exact), rough): ((&f64, Rate), Rate)| {
        let safe = min + critical_value * exact.standard_error();
        // The sample's own luck, as the base shows it, is allowed for.
        (if exact.value() >= min { safe.min(exact.value()) } else { safe } + rough.value() - exact.value()).min(1.0)
    };
    large.mins.iter().zip(large.rates()).zip(sample.rates()).map(goal).collect()
}

/// `progress` is told the share done.
pub async fn plan(
    scenario: &Scenario,
    mut options: Options,
    workers: &(impl Executor<Batch> + Executor<Scenarios>),
    mut progress: impl FnMut(f64),
) -> Result<ActionPlan, Error> {
    options.steps = options.steps.clamp(1, MOST_STEPS);
    let prepared = Prepared::new(scenario)?;
    let Prepared { base, actions, types, .. } = &prepared;
    let (mut rough, roughly) = Judge::new(base, actions, prepared.sample(options, "plan", 1.0), workers).await?;
    let (mut fine, finely) = Judge::new(base, actions, prepared.sample(options, "choose", 12.0), workers).await?;

    let scale = options.effort.factor() * (options.steps as f64 / 5.0).max(0.5);
    let usual = search::Budget { work: (6e7 * scale) as u64, plans: (4000.0 * scale) as u64 };
    let budget = options.plans.map_or(usual, |plans| search::Budget { work: u64::MAX, plans: plans.max(1) });
    let relations = search::relations(scenario, types, actions);
    let (rough_goals, fine_goals) = (goals(&finely, &roughly, 4.0), goals(&finely, &finely, 3.0));
    let tell = |done: f64| progress(0.7 * done.min(1.0));
    let finalists = search::explore(&mut rough, &relations, &rough_goals, options, budget, tell).await?;
    let mut chosen = search::settle(&mut fine, finalists, &fine_goals).await?;
    while options.polish && chosen.len() < options.steps {
        let finalists = search::extend(&mut rough, chosen.concat(), &rough_goals, options, budget).await?;
        let before = std::mem::replace(&mut chosen, search::settle(&mut fine, finalists, &fine_goals).await?);
        if chosen.len() <= before.len() {
            break;
        }
    }

    let assessor = Assessor::new(base, options.seed, workers).await?;
    let (mut steps, mut latest) = (Vec::new(), None::<(Scenario, Simulated)>);
    for (index, step) in chosen.iter().enumerate() {
        progress(0.85 + 0.15 * index as f64 / chosen.len() as f64);
        let (earlier, before) = latest.as_ref().map_or((base, &assessor.before), |(scenario, run)| (scenario, run));
        let (action, (changed, _)) =
            (steps::lead(actions, step), steps::carry_out(base, actions, &chosen[..=index].concat()));
        let (after, one_off_cost) = (assessor.simulate(&changed).await?, steps::one_off_cost(actions, step));
        steps.push(Step {
            action: types[action.kind].key.clone(),
            sentence: wording::sentence(action, earlier, &changed),
            edits: steps::edits(actions, step),
            one_off_cost,
            saving: after.saving(before, base.objective, one_off_cost),
            after: after.report.clone(),
            caution: fewer_sales(base, &before.report, &after.report),
        });
        latest = Some((changed, after));
    }
    let (changed, after) = latest.as_ref().map_or((base, &assessor.before), |(scenario, run)| (scenario, run));
    let Assessment { before, after, saving, cautions, .. } =
        assessor.assess(changed, after, steps.iter().map(|step| step.one_off_cost).sum()).await?;
    let meets_targets = after.meets_targets();
    Ok(ActionPlan { before, saving, meets_targets, steps, actions: actions.len(), plans: rough.plans, cautions })
}

fn fewer_sales(scenario: &Scenario, before: &Report, after: &Report) -> Option<String> {
    let (fewer, gain) = (cautions::sales_dropped(scenario, before, after)?, after.profit.mean - before.profit.mean);
    let profit = scenario.has_prices().then(|| {
        format!(
            ", and profit {} by {}",
            if gain < 0.0 { "falls" } else { "rises" },
            money(gain.abs(), &scenario.currency)
        )
    });
    Some(format!("It sells {} fewer units{}.", number(fewer), profit.unwrap_or_default()))
}
