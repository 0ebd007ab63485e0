//! What the runs of a series say, by method and by choice of settings.

use super::bench::{BINS, Bench, Run};
use super::refusal;
use super::series::{Goal, Series, Trial};
use super::store::{Memory, NoStore};
use crate::Error;
use crate::format::{list, money, number, percent};
use echelon_model::{Objective, Scenario};
use echelon_search::Fitness;
use echelon_search::ranks::{five_numbers, holm, kruskal_wallis, ranks};
use serde::{Deserialize, Serialize};

/// In the score: success, quality, consistency and speed.
pub const WEIGHTS: [f64; 4] = [0.35, 0.35, 0.1, 0.2];
const CURVE_POINTS: u32 = 50;
/// The histogram ends where a candidate's gap is this large.
const WIDEST_GAP: f64 = 1.0;
const GAP_BINS: usize = 20;

/// This is the JSON of `echelon lab`. A gap is how far a loss is above the reference, as a share of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Standings {
    pub series: Series,
    pub budget: u32,
    pub variables: usize,
    /// The logarithm to base 10 of the number of candidates.
    pub log_size: f64,
    /// The goal, or else the best cost or profit that met the targets, if any did.
    pub reference: Option<f64>,
    pub weights: [f64; 4],
    /// Of the Kruskal-Wallis test that the methods do equally well.
    pub p_value: f64,
    /// Each list has the best first.
    pub methods: Vec<MethodStanding>,
    pub trials: Vec<TrialStanding>,
    pub effects: Vec<Effect>,
    /// Where each step of a method's `curve` stands.
    pub curve_at: Vec<u32>,
    /// The share of all candidates in each twentieth of a gap of 100%, the last with all beyond.
    pub histogram: Vec<f64>,
    /// The share of all candidates that missed a target, and so are not in the histogram.
    pub off_target: f64,
    pub runs: Vec<Run>,
}

/// Of some runs. Five numbers are the least, the quartiles and the greatest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Marks {
    /// The shares that met the targets, and that also came within the tolerance of the reference.
    pub on_target: f64,
    pub success: f64,
    /// Of those that met the targets.
    pub gaps: Option<[f64; 5]>,
    /// Candidates asked for until the run's best.
    pub speeds: [f64; 5],
    /// Among all runs of the series, from 0 for the best to 1.
    pub mean_rank: f64,
    /// From 0 to 1, the best.
    pub score: f64,
}

/// How a method did over all its settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MethodStanding {
    pub method: String,
    pub label: String,
    pub marks: Marks,
    /// Of the runs of the best quarter of its settings, by score.
    pub best_quarter: Marks,
    /// Of the Mann-Whitney test against the first method, with Holm's correction.
    pub p_value: f64,
    /// The median gap of the best so far, once most runs meet the targets.
    pub curve: Vec<Option<f64>>,
}

/// How a method did with one combination of settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TrialStanding {
    pub trial: Trial,
    pub marks: Marks,
    pub in_best_quarter: bool,
}

/// The main effect of a setting: each of its values, with the mean rank of the runs that had it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Effect {
    pub method: String,
    pub setting: String,
    pub levels: Vec<(String, f64)>,
}

struct Judge<'a> {
    runs: &'a [Run],
    trials: &'a [Trial],
    /// From 0 to 1.
    ranks: Vec<f64>,
    reference: f64,
    tolerance: f64,
    budget: u32,
    weights: [f64; 4],
}

impl Judge<'_> {
    fn gap(&self, loss: f64) -> f64 {
        (loss - self.reference) / self.reference.abs().max(1e-12)
    }

    fn runs_of(&self, is_wanted: impl Fn(usize, &Trial) -> bool) -> Vec<usize> {
        let wanted: Vec<usize> =
            (0..self.trials.len()).filter(|&trial| is_wanted(trial, &self.trials[trial])).collect();
        wanted.into_iter().flat_map(|trial| (trial..self.runs.len()).step_by(self.trials.len())).collect()
    }

    fn marks(&self, runs: &[usize]) -> Marks {
        let count = runs.len() as f64;
        let gaps: Vec<f64> = runs
            .iter()
            .map(|&run| &self.runs[run])
            .filter(|run| run.violation == 0.0)
            .map(|run| self.gap(run.loss))
            .collect();
        let success = gaps.iter().filter(|&&gap| gap <= self.tolerance + 1e-12).count() as f64 / count;
        let [speeds, places] = [
            five_numbers(runs.iter().map(|&run| self.runs[run].best_at.into())),
            five_numbers(runs.iter().map(|&run| self.ranks[run])),
        ]
        .map(Option::unwrap_or_default);
        let criteria = [
            success,
            1.0 - places.iter().sum::<f64>() / 5.0,
            1.0 - (places[3] - places[1]),
            1.0 - speeds[2] / f64::from(self.budget),
        ];
        Marks {
            on_target: gaps.len() as f64 / count,
            success,
            gaps: five_numbers(gaps),
            speeds,
            mean_rank: runs.iter().map(|&run| self.ranks[run]).sum::<f64>() / count,
            score: criteria.iter().zip(self.weights).map(|(criterion, weight)| criterion * weight).sum::<f64>()
                / self.weights.iter().sum::<f64>(),
        }
    }

    fn median_gap_at(&self, runs: &[usize], candidates: u32) -> Option<f64> {
        let best = |&run: &usize| {
            self.runs[run]
                .gains
                .iter()
                .rfind(|gain| gain.0 <= candidates)
                .map_or(f64::INFINITY, |gain| self.gap(gain.1))
        };
        let mut gaps: Vec<f64> = runs.iter().map(best).collect();
        gaps.sort_by(f64::total_cmp);
        Some((gaps[(gaps.len() - 1) / 2] + gaps[gaps.len() / 2]) / 2.0).filter(|gap| gap.is_finite())
    }

    fn effects(&self, method: &str) -> Vec<Effect> {
        let own: Vec<&Trial> = self.trials.iter().filter(|trial| trial.method == method).collect();
        let effect = |(index, (key, _)): (usize, &(String, f64))| {
            let mut values: Vec<f64> = own.iter().map(|trial| trial.settings[index].1).collect();
            values.sort_by(f64::total_cmp);
            values.dedup();
            let level = |&value: &f64| {
                (
                    own[0].value_label(key, value),
                    self.marks(&self.runs_of(|_, trial| trial.method == method && trial.settings[index].1 == value))
                        .mean_rank,
                )
            };
            Effect { method: method.into(), setting: key.clone(), levels: values.iter().map(level).collect() }
        };
        own[0].settings.iter().enumerate().map(effect).filter(|effect| effect.levels.len() > 1).collect()
    }
}

/// `series` has its goal settled, and `runs` are all of its runs, in any order.
pub fn conclude(
    scenario: &Scenario,
    series: &Series,
    mut runs: Vec<Run>,
    weights: [f64; 4],
) -> Result<Standings, Error> {
    let (bench, trials) = (Bench::new(scenario, series, Memory::None, NoStore)?, series.trials().map_err(refusal)?);
    runs.sort_by_key(|run| run.number);
    if !runs.iter().map(|run| run.number).eq(0..trials.len() * series.repeats as usize) {
        return Err(refusal("Some runs of the comparison are missing."));
    }
    if !(weights.iter().all(|weight| (0.0..=1e6).contains(weight)) && weights.iter().sum::<f64>() > 0.0) {
        return Err(refusal("Weights may not be negative, or all 0."));
    }
    let reference = match series.goal {
        Goal::Value(value) => Some(bench.sign() * value),
        _ => runs.iter().filter(|run| run.violation == 0.0).map(|run| run.loss).reduce(f64::min),
    };
    // Runs that stop at the goal are as good as each other, so the sooner is the better.
    let enough =
        reference.filter(|_| series.goal != Goal::None).map_or(f64::MIN, |goal| goal + series.tolerance * goal.abs());
    let key = |run: &Run| {
        (Fitness::new(run.loss.max(enough), run.violation), if run.loss <= enough { run.best_at } else { 0 })
    };
    let ranks = ranks(&runs, |a, b| key(a).0.rank(key(b).0).then(key(a).1.cmp(&key(b).1)));
    let ranks = ranks.iter().map(|rank| (rank - 1.0) / (runs.len().max(2) - 1) as f64).collect();
    let budget = bench.budget();
    let judge = Judge {
        runs: &runs,
        trials: &trials,
        ranks,
        reference: reference.unwrap_or(0.0),
        tolerance: series.tolerance,
        budget,
        weights,
    };

    let marks: Vec<Marks> = (0..trials.len())
        .map(|trial| judge.marks(&(trial..runs.len()).step_by(trials.len()).collect::<Vec<_>>()))
        .collect();
    let mut order: Vec<usize> = (0..trials.len()).collect();
    order.sort_by(|&a, &b| marks[b].score.total_cmp(&marks[a].score));
    let mut curve_at: Vec<u32> = (1..=CURVE_POINTS).map(|step| (step * budget).div_ceil(CURVE_POINTS)).collect();
    curve_at.dedup();
    let (mut in_best_quarter, mut methods) = (vec![false; trials.len()], Vec::new());
    for method in series.contenders.iter().map(|contender| &contender.method) {
        let own: Vec<usize> = order.iter().copied().filter(|&trial| trials[trial].method == *method).collect();
        own[..own.len().div_ceil(4)].iter().for_each(|&trial| in_best_quarter[trial] = true);
        let runs = judge.runs_of(|_, trial| trial.method == *method);
        let standing = MethodStanding {
            method: method.clone(),
            label: trials[own[0]].method_label().into(),
            marks: judge.marks(&runs),
            best_quarter: judge.marks(&judge.runs_of(|index, trial| trial.method == *method && in_best_quarter[index])),
            p_value: 1.0,
            curve: curve_at.iter().map(|&candidates| judge.median_gap_at(&runs, candidates)).collect(),
        };
        methods.push((standing, runs.iter().map(|&run| judge.ranks[run]).collect::<Vec<f64>>()));
    }
    methods.sort_by(|a, b| a.0.marks.mean_rank.total_cmp(&b.0.marks.mean_rank));
    let (mut methods, groups): (Vec<MethodStanding>, Vec<Vec<f64>>) = methods.into_iter().unzip();
    let against_first: Vec<f64> = groups[1..].iter().map(|group| kruskal_wallis(&[&groups[0], group])).collect();
    methods[1..].iter_mut().zip(holm(&against_first)).for_each(|(method, p_value)| method.p_value = p_value);

    let (mut histogram, candidates) =
        (vec![0.0; GAP_BINS], runs.iter().map(|run| f64::from(run.candidates)).sum::<f64>());
    for &(bin, count) in runs.iter().flat_map(|run| &run.bins) {
        let gap = judge.gap(libm::sinh(f64::from(bin) / BINS) / 1e3);
        histogram[((gap / WIDEST_GAP * GAP_BINS as f64) as usize).min(GAP_BINS - 1)] += f64::from(count) / candidates;
    }
    Ok(Standings {
        series: series.clone(),
        budget,
        variables: bench.space().dimensions(),
        log_size: bench.space().log_size(),
        reference: reference.map(|loss| bench.sign() * loss),
        weights,
        p_value: kruskal_wallis(&groups.iter().map(Vec::as_slice).collect::<Vec<_>>()),
        effects: methods.iter().flat_map(|method| judge.effects(&method.method)).collect(),
        methods,
        trials: order
            .iter()
            .map(|&index| TrialStanding {
                trial: trials[index].clone(),
                marks: marks[index].clone(),
                in_best_quarter: in_best_quarter[index],
            })
            .collect(),
        curve_at,
        off_target: (1.0 - histogram.iter().sum::<f64>()).max(0.0),
        histogram,
        runs,
    })
}

impl Standings {
    /// The middle of each bin of the histogram, as a gap.
    pub fn bin_gaps(&self) -> Vec<f64> {
        (0..GAP_BINS).map(|bin| (bin as f64 + 0.5) * WIDEST_GAP / GAP_BINS as f64).collect()
    }

    /// A headline, and the sentences that go under it.
    pub fn summary(&self, scenario: &Scenario) -> (String, Vec<String>) {
        let (first, rest) = (&self.methods[0], &self.methods[1..]);
        let level: Vec<String> =
            rest.iter().filter(|method| method.p_value >= 0.05).map(|method| method.label.clone()).collect();
        let headline = match (self.reference, rest.len()) {
            (None, _) => "No run met the targets".into(),
            (_, 0) => format!("{} does best with {}", first.label, self.trials[0].trial.settings_label()),
            _ if self.p_value >= 0.05 => "The methods cannot be told apart".into(),
            _ => format!("{} ranks first", first.label),
        };
        let tests = match (rest.len(), level.len()) {
            (0, _) => None,
            (_, 0) => Some("It beats every other method by more than chance.".into()),
            (all, level) if all == level => {
                Some("No single difference is statistically significant. More repeats may show one.".into())
            }
            _ => {
                Some(format!("It is not clearly better than {}, but beats the rest by more than chance.", list(&level)))
            }
        };
        let basis = format!(
            "Runs: {}, each of up to {} candidates. The space has {} variables and about 10^{:.1} points.",
            number(self.runs.len() as f64),
            number(self.budget.into()),
            self.variables,
            self.log_size
        );
        let kind = if scenario.objective == Objective::Profit { "profit" } else { "cost" };
        let reference = self.reference.map(|value| {
            let name = if self.series.goal == Goal::None { "best" } else { "goal's" };
            format!(
                "Gaps are from the {name} {kind}, {}; success is a gap of {} or less.",
                money(value, &scenario.currency),
                percent(self.series.tolerance, 1)
            )
        });
        (headline, tests.into_iter().chain([basis]).chain(reference).collect())
    }
}
