//! Action plans: the few best moves, in order (Rabe and Ammouriova).

mod actions;
mod correlate;
mod judge;
mod search;
mod wording;

pub use actions::{ActionType, action_types, relation};
pub use correlate::{Measured, measure_correlations};
pub use echelon_search::plans::{Approach, Crossover};
pub(crate) use judge::Scenarios;

use crate::error::refusal;
use crate::evaluate::{Batch, Executor, Run, Sample};
use crate::format::{list, money, number, percent};
use crate::optimize::Effort;
use crate::what_if::paired::Simulated;
use crate::{Error, Estimate, Report, Standing, compile, default_replications};
use actions::Action;
use echelon_model::{Objective, Patch, Scenario};
use echelon_sim::{Network, RandomStreams};
use judge::{Judge, Marks, carry_out};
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
            count => format!("Checked on {} simulated runs that the search never saw.", number(count.into())),
        };
        format!(
            "The best of {} plans from {} possible actions. {checked}",
            number(self.plans as f64),
            number(self.actions as f64)
        )
    }

    pub fn headline(&self, scenario: &Scenario) -> String {
        let is_profit = scenario.objective == Objective::Profit;
        let base = if is_profit { self.before.profit } else { self.before.cost.total }.mean.abs();
        let share =
            if base > 0.0 { format!(" ({})", percent(self.saving.mean.abs() / base, 1)) } else { String::new() };
        let (amount, count) = (money(self.saving.mean.abs(), &scenario.currency) + &share, self.steps.len());
        let (steps, s) = if count == 1 { ("One step".into(), "s") } else { (format!("{count} steps"), "") };
        let missed: Vec<String> = self
            .after()
            .targets
            .iter()
            .filter(|target| target.standing != Standing::Met)
            .map(|target| target.name.clone())
            .collect();
        match (count, self.meets_targets, self.saving.mean >= 0.0) {
            (0, true, _) => "No step was found that saves money and keeps the targets".into(),
            (_, false, _) => format!("Still under target: {}", list(&missed)),
            (.., true) if is_profit => format!("{steps} earn{s} {amount} more"),
            (.., true) => format!("{steps} save{s} {amount}"),
            _ => format!("{steps} meet{s} every target for {amount} more"),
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
                "A plan is for at most 1,250 stock points.",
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
fn goals(base: &Scenario, large: &Marks, sample: &Marks, critical_value: f64) -> Vec<f64> {
    let goal = |((target, exact), rough): (
        (&echelon_model::Target, echelon_search::stats::Rate),
        echelon_search::stats::Rate,
    )| {
        let safe = target.min + critical_value * exact.standard_error();
        // The sample's own luck, as the base shows it, is allowed for.
        (if exact.value() >= target.min { safe.min(exact.value()) } else { safe } + rough.value() - exact.value())
            .min(1.0)
    };
    base.targets.iter().zip(large.rates()).zip(sample.rates()).map(goal).collect()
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
    let Prepared { base, actions, types, network } = &prepared;
    let mut rough = Judge::new(base, actions, prepared.sample(options, "plan", 1.0), workers);
    let mut fine = Judge::new(base, actions, prepared.sample(options, "choose", 12.0), workers);
    let [roughly, finely] = [rough.marks(&[Vec::new()]).await?, fine.marks(&[Vec::new()]).await?]
        .map(|mut marks| marks.swap_remove(0).expect("the base is valid"));

    let scale = options.effort.factor() * (options.steps as f64 / 5.0).max(0.5);
    let usual = search::Budget { work: (6e7 * scale) as u64, plans: (4000.0 * scale) as u64 };
    let budget = options.plans.map_or(usual, |plans| search::Budget { work: u64::MAX, plans: plans.max(1) });
    let relations = search::relations(scenario, types, actions);
    let finalists = search::explore(
        &mut rough,
        (&relations, actions.len()),
        &goals(base, &finely, &roughly, 4.0),
        options,
        budget,
        |done| progress(0.7 * done.min(1.0)),
    )
    .await?;
    let chosen = search::settle(&mut fine, finalists, &goals(base, &finely, &finely, 3.0)).await?;

    let (streams, replications) = (
        RandomStreams::new(options.seed),
        default_replications(network).min((1e7 / network.work() as f64).max(100.0) as u32),
    );
    let loss = |run: &Run| run.loss(base.objective);
    let saving = |before: &Simulated, after: &Simulated, cost: f64| before.paired(after, loss, |run| loss(run) + cost);
    let (mut states, mut steps) =
        (vec![(base.clone(), Simulated::new(network, streams, replications, workers).await?)], Vec::new());
    for (index, action) in chosen.iter().map(|&action| &actions[action]).enumerate() {
        progress(0.85 + 0.15 * index as f64 / chosen.len() as f64);
        let (changed, _) = carry_out(base, actions, &chosen[..=index]);
        let (after, (earlier, before)) =
            (Simulated::new(&compile(&changed)?, streams, replications, workers).await?, &states[index]);
        steps.push(Step {
            action: types[action.kind].key.clone(),
            sentence: wording::sentence(action, earlier, &changed),
            edits: action.patches.clone(),
            one_off_cost: action.cost,
            saving: saving(before, &after, action.cost),
            after: after.report.clone(),
        });
        states.push((changed, after));
    }
    let (first, last) = (&states[0].1, &states[chosen.len()].1);
    Ok(ActionPlan {
        before: first.report.clone(),
        saving: saving(first, last, steps.iter().map(|step| step.one_off_cost).sum()),
        meets_targets: last.report.targets.iter().all(|target| target.standing == Standing::Met),
        steps,
        actions: actions.len(),
        plans: rough.plans,
    })
}
