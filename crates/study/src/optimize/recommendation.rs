//! An optimization's answer, with its evidence. This is the JSON of `echelon optimize`.

use super::{Effort, Method};
use crate::advice::{self, Caution, Judgement};
use crate::format::{compact, list, money, number, percent, percent_against, target};
use crate::{Estimate, Report, Standing};
use echelon_model::{Lever, Objective, Policy, Scenario, Stock};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// Of the targets that were not confirmed, so many get a sentence each.
const MOST_EXPLAINED: usize = 5;

/// New policies, what they save, and the evidence that they meet the targets.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Recommendation {
    pub verdict: Verdict,
    pub method: Method,
    pub effort: Effort,
    pub seed: u64,
    /// For every row of `stock`.
    pub changes: Vec<Change>,
    /// The current and the recommended policies, on the same fresh random numbers.
    pub before: Report,
    pub after: Report,
    /// The fall in cost, or the rise in profit, as a paired difference.
    pub saving: Estimate,
    /// For every target.
    pub evidence: Vec<Evidence>,
    pub cautions: Vec<Caution>,
    /// From the cutting-plane method only.
    pub kkt: Option<Optimality>,
    /// Replications run in all, over all candidates.
    pub simulations: u64,
    pub stock_point_days: u64,
    /// The replications that `evidence` rests on. For a large network `before` and `after` have fewer.
    #[serde(default)]
    pub confirmed_on: u32,
    /// From decomposition only.
    #[serde(default)]
    pub analytic: Option<Analytic>,
    /// If other kinds of policy and review periods were tried: about how much of the saving is theirs.
    #[serde(default)]
    pub worth_of_kinds: Option<f64>,
    /// If the scenario's run was too short to judge a policy by: the days that `evidence` is for.
    #[serde(default)]
    pub lengthened_to: Option<u32>,
}

/// What the guaranteed-service formula recommends, and how that does on the confirming sample.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Analytic {
    /// For every row of `stock`.
    pub policies: Vec<Policy>,
    /// Over the recommendation's cost, or under its profit.
    pub extra_cost: f64,
    pub targets_missed: usize,
}

/// What the confirmation found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// New policies, with every target confirmed.
    Confirmed,
    /// The current policies meet the targets and nothing cheaper was found.
    AlreadyGood,
    /// Some target cannot be met. The policies come as near as they can.
    Unreachable,
    /// Some target may be within reach, but no policies passed the test.
    Unconfirmed,
    /// The search was stopped before it had answered for every stock point and target. Those not searched keep their policies.
    Stopped,
}

/// What is recommended for one row of `stock`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Change {
    pub policy: Policy,
    /// The row's `opening`: as it was, unless it had to be pinned so that the search got no free goods.
    pub opening: Option<f64>,
    /// False if the search was stopped before it came to this row.
    #[serde(default = "yes")]
    pub searched: bool,
    /// If any has changed.
    #[serde(default)]
    pub levers: Option<Levers>,
}

impl Change {
    /// Each lever that the changes to all rows of `stock` move: its row, and what it is now and is to be.
    pub fn of_levers(changes: &[Self], scenario: &Scenario) -> Vec<(usize, Lever, [Option<f64>; 2])> {
        let mut moved = Vec::new();
        for (row, (old, change)) in scenario.stock.iter().zip(changes).enumerate() {
            let Some(levers) = change.levers else { continue };
            let mut new = old.clone();
            levers.apply_to(&mut new);
            let values = Lever::ALL.iter().map(|&lever| (row, lever, [old.lever(lever), new.lever(lever)]));
            moved.extend(values.filter(|(.., [old, new])| old != new));
        }
        moved
    }
}

/// The [`Lever`]s of one row of `stock`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Levers {
    pub review_every: u32,
    pub cap: Option<f64>,
    pub express_level: Option<f64>,
}

impl Levers {
    pub fn of(stock: &Stock) -> Self {
        Self { review_every: stock.review_every, cap: stock.cap, express_level: stock.express_level }
    }

    pub fn apply_to(self, stock: &mut Stock) {
        (stock.review_every, stock.cap, stock.express_level) = (self.review_every, self.cap, self.express_level);
    }
}

fn yes() -> bool {
    true
}

/// How one target fared in the confirmation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    pub name: String,
    pub min: f64,
    pub estimate: Estimate,
    /// With 95% confidence, every target's true rate is at or above its bound.
    pub lower_bound: f64,
    pub confirmed: bool,
    /// For a target that cannot be met, the best rate found and what stands in the way.
    pub best_reachable: Option<f64>,
    pub limited_by: Option<String>,
    /// From the cutting-plane method only: what one more percentage point would cost. 0 for a target
    /// that is met with room to spare.
    pub cost_per_point: Option<f64>,
    /// False if the search was stopped before it came to this target, which then has no bound.
    #[serde(default = "yes")]
    pub searched: bool,
}

impl Analytic {
    pub fn verdict(&self, scenario: &Scenario) -> String {
        let (amount, count) = (money(self.extra_cost.abs(), &scenario.currency), scenario.targets.len());
        let missed = if self.targets_missed == 0 {
            "meets every target".into()
        } else {
            format!(
                "misses {} of {}",
                compact(self.targets_missed as f64),
                if count == 1 { "one target".into() } else { format!("{} targets", compact(count as f64)) }
            )
        };
        format!(
            "The textbook (guaranteed-service) formula alone, when simulated, costs {amount} {} and {missed}.",
            if self.extra_cost < 0.0 { "less" } else { "more" }
        )
    }
}

impl Evidence {
    /// How it stands, and that in a word or two.
    pub fn verdict(&self) -> (Standing, &'static str) {
        match () {
            () if self.confirmed => (Standing::Met, "Confirmed"),
            () if !self.searched => (Standing::Close, "Not searched"),
            () if self.estimate.mean >= self.min => (Standing::Close, "Not proved"),
            () => (Standing::Missed, "Not met"),
        }
    }

    /// For a target that no stock point bears on.
    pub(super) fn always_met(target: &echelon_model::Target) -> Self {
        let (name, min, estimate) = (target.name(), target.min, Estimate { mean: 1.0, half_width: 0.0 });
        Self {
            name,
            min,
            estimate,
            lower_bound: 1.0,
            confirmed: true,
            best_reachable: None,
            limited_by: None,
            cost_per_point: None,
            searched: true,
        }
    }
}

/// The KKT test at the end of the search, before the answer was fitted to its targets. For a network of
/// several parts, the worst of them.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Optimality {
    pub passed: bool,
    pub r_squared: f64,
    pub iterations: u32,
    pub restarts: u32,
}

impl Optimality {
    pub fn verdict(&self) -> String {
        let fit = format!("KKT test, R² = {:.3}", self.r_squared);
        if self.passed {
            format!(
                "The search ended where no small change saves much ({fit}). A very different policy could still be cheaper."
            )
        } else {
            format!(
                "The search ended where small changes may still save ({fit}), so the costs of a point of service are rough."
            )
        }
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self {
            passed: self.passed && other.passed,
            r_squared: self.r_squared.min(other.r_squared),
            iterations: self.iterations + other.iterations,
            restarts: self.restarts + other.restarts,
        }
    }
}

impl Verdict {
    pub fn meets_targets(self) -> bool {
        matches!(self, Self::Confirmed | Self::AlreadyGood)
    }
}

impl Recommendation {
    /// Rows are matched by site and product. One that was not optimized stays as it is.
    pub fn apply_to(&self, scenario: &mut Scenario) {
        let rows = self.rows();
        for stock in &mut scenario.stock {
            if let Some(change) = rows.get(&(&*stock.site, &*stock.product)).map(|&row| self.changes[row]) {
                stock.set_policy(change.policy);
                stock.opening = change.opening;
                change.levers.into_iter().for_each(|levers| levers.apply_to(stock));
            }
        }
    }

    /// Each lever that changes: its row of `stock`, and what it is now and is to be.
    pub fn lever_changes(&self, scenario: &Scenario) -> Vec<(usize, Lever, [Option<f64>; 2])> {
        Change::of_levers(&self.changes, scenario)
    }

    /// Where each site and product is in `changes`, `before` and `after`.
    fn rows(&self) -> HashMap<(&str, &str), usize> {
        self.after.stock.iter().enumerate().map(|(row, stock)| ((&*stock.site, &*stock.product), row)).collect()
    }

    /// For each row of `stock`, what it spends less on holding and ordering.
    pub fn stock_savings(&self, scenario: &Scenario) -> Vec<f64> {
        let cost = |stock: &echelon_model::Stock, report: &crate::StockReport| {
            stock.holding_cost * report.mean_on_hand.mean * f64::from(scenario.days)
                + stock.order_cost * report.orders_placed.mean
        };
        let rows = self.rows();
        let saving = |stock: &echelon_model::Stock| {
            let row = rows.get(&(&*stock.site, &*stock.product));
            row.map_or(0.0, |&row| cost(stock, &self.before.stock[row]) - cost(stock, &self.after.stock[row]))
        };
        scenario.stock.iter().map(saving).collect()
    }

    /// Whether the saving is one of real money against real policies. Otherwise it is not to be quoted.
    pub fn has_saving(&self) -> bool {
        advice::is_real_money(&self.cautions)
    }

    /// How it compares with the current scenario. Its targets are judged by the evidence.
    pub fn judgement(&self) -> Judgement {
        let meets_targets =
            self.verdict.meets_targets() && !(0..self.evidence.len()).any(|row| self.misses_own_run(row));
        Judgement::of(&self.before, &self.after, (self.saving, 0.0), meets_targets)
    }

    /// Whether a target's evidence is of a longer run, and the scenario's own plainly misses it.
    fn misses_own_run(&self, target: usize) -> bool {
        self.lengthened_to.is_some() && self.after.targets[target].standing == Standing::Missed
    }

    /// Gives a quick simulation of the recommended policies the confirmed rates, where its own few runs fall short
    /// of them by chance. Returns `None` if there is nothing to put right.
    pub fn with_evidence(&self, report: &Report) -> Option<Report> {
        let is_unlucky = |&row: &usize| {
            self.evidence[row].confirmed && report.targets[row].standing != Standing::Met && !self.misses_own_run(row)
        };
        let is_comparable = report.targets.len() == self.evidence.len();
        let rows: Vec<usize> = (0..report.targets.len()).filter(|row| is_comparable && is_unlucky(row)).collect();
        let mut report = (!rows.is_empty()).then(|| report.clone())?;
        for &row in &rows {
            (report.targets[row].value, report.targets[row].standing) = (self.evidence[row].estimate, Standing::Met);
        }
        for site in &mut report.sites {
            let own = report.targets.iter().filter(|target| target.site.as_ref() == Some(&site.site));
            site.standing = own.map(|target| target.standing).max().or(site.standing);
        }
        Some(report)
    }

    /// The answer in one line.
    pub fn headline(&self, scenario: &Scenario) -> String {
        let amount = advice::amount_saved(scenario, &self.before, self.saving);
        let failed: Vec<String> = self
            .evidence
            .iter()
            .filter(|target| !target.confirmed)
            .map(|target| target.name.clone())
            .chain(
                self.after
                    .waste
                    .iter()
                    .filter(|waste| !waste.holds())
                    .map(|waste| format!("Waste of {}", waste.product)),
            )
            .collect();
        let keeps = if self.evidence.is_empty() { "" } else { " and meet every target" };
        match (self.verdict, scenario.objective, self.saving.mean >= 0.0) {
            (Verdict::AlreadyGood, ..) => "Your current policies are already as good as any found".into(),
            (Verdict::Stopped, ..) => match self.changes.iter().filter(|change| change.searched).count() {
                0 => "Stopped before any stock point was finished".into(),
                done if done == self.changes.len() => "Stopped before the targets were confirmed".into(),
                done => format!(
                    "Stopped after {} of {} stock points",
                    number(done as f64),
                    number(self.changes.len() as f64)
                ),
            },
            (Verdict::Unreachable, ..) => format!("Out of reach: {}", list(&failed)),
            (Verdict::Unconfirmed, ..) => format!("Could not confirm: {}", list(&failed)),
            _ if self.judgement() == Judgement::UnderTarget => {
                "On target in a longer run, but not in one as short as yours".into()
            }
            _ if !self.has_saving() && self.evidence.is_empty() => "These are the cheapest policies found".into(),
            _ if !self.has_saving() => "These policies meet every target".into(),
            _ if self.judgement() == Judgement::LessProfit => {
                let less = money(self.before.profit.mean - self.after.profit.mean, &scenario.currency);
                format!("Save {amount}{keeps}, but earn {less} less")
            }
            (_, Objective::Cost, true) => format!("Save {amount}{keeps}"),
            (_, Objective::Profit, true) => format!("Earn {amount} more{keeps}"),
            _ if self.before.targets.iter().all(|target| target.value.low() >= target.min) => {
                format!("Keeping to your limits costs {amount} more")
            }
            _ if self.before.meets_targets() => format!("Being sure of every target costs {amount} more"),
            _ => format!("Meeting every target costs {amount} more"),
        }
    }

    /// What the answer rests on, or why it falls short.
    pub fn explanation(&self, scenario: &Scenario) -> Vec<String> {
        let days = compact(scenario.days.into());
        let mut sentences = vec![match self.confirmed_on.max(self.after.replications) {
            1 => format!("Nothing in this scenario is random, so the figures are exact for its {days} days."),
            count => {
                format!(
                    "Checked on {} simulated runs of {days} days that were not used in the search.",
                    compact(count.into())
                )
            }
        }];
        if self.verdict == Verdict::Stopped {
            sentences.retain(|_| self.changes.iter().any(|change| change.searched));
            sentences
                .push("Stock points that were not searched keep their policies, which have not been checked.".into());
        }
        let failed: Vec<_> = self.evidence.iter().filter(|evidence| evidence.searched && !evidence.confirmed).collect();
        for evidence in failed.iter().take(MOST_EXPLAINED) {
            let (name, min) = (&evidence.name, target(evidence.min));
            let [reached, proved] =
                [evidence.estimate.mean, evidence.lower_bound].map(|rate| percent_against(rate, evidence.min));
            sentences.push(match (evidence.best_reachable, &evidence.limited_by) {
                (Some(best), Some(cause)) => {
                    format!("{name} can reach {} at best, not {min}. It is limited by {cause}.", percent(best, 1))
                }
                _ if evidence.estimate.mean < evidence.min => format!("{name} reached {reached}, not {min}, and only {proved} is proved."),
                _ => format!(
                    "{name} reached {reached}, but only {proved} is proved, not {min}: rare misses may not have shown in these runs."
                ),
            });
        }
        for (waste, max) in self
            .after
            .waste
            .iter()
            .filter(|waste| !waste.holds())
            .filter_map(|waste| Some((waste, waste.max?)))
            .take(MOST_EXPLAINED)
        {
            let (product, share, max) = (&waste.product, percent(waste.share.mean, 1), target(max));
            sentences.push(match self.verdict {
                Verdict::Stopped => format!("{share} of {product} is scrapped so far, against a limit of {max}."),
                _ => format!("{share} of {product} is scrapped, and no policy was found that is sure to keep it within {max} and meet the other targets."),
            });
        }
        sentences.extend(self.worth_of_kinds.filter(|_| self.has_saving()).map(|worth| match worth > 0.0 {
            true => format!(
                "Other kinds of policy and review periods are worth about {}, beyond the best of the present ones.",
                money(worth, &scenario.currency)
            ),
            false => "No other kind of policy or review period did better.".into(),
        }));
        if failed.len() > MOST_EXPLAINED {
            sentences.push(format!("The evidence lists {} more.", number((failed.len() - MOST_EXPLAINED) as f64)));
        }
        sentences
    }
}
