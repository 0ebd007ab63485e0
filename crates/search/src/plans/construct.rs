//! Choosing a plan's next action by how it correlates with those before it (section 4.1 of the paper).

use crate::Generator;
use rand::{RngExt, SeedableRng};
use serde::{Deserialize, Serialize};

/// The chances of choosing from the negative, the weak and the positive class.
const CLASS_CHANCES: [f64; 3] = [0.1, 0.2, 0.7];

/// How the next action of a plan is drawn: at random, or by one of the paper's five approaches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Approach {
    Random,
    LastClass,
    MovingClasses,
    StrictClasses,
    /// The best on most of the example networks, and never significantly worse than another.
    #[default]
    LastChances,
    RunningChances,
}

impl Approach {
    /// Each stands at the paper's number for it.
    pub const ALL: &[Approach] = &[
        Self::Random,
        Self::LastClass,
        Self::MovingClasses,
        Self::StrictClasses,
        Self::LastChances,
        Self::RunningChances,
    ];

    pub fn key(self) -> &'static str {
        ["random", "1", "2", "3", "4", "5"][self as usize]
    }

    pub fn label(self) -> &'static str {
        [
            "Random choice",
            "1: classes by the last action",
            "2: classes moved by every action",
            "3: the same, but negative stays negative",
            "4: chances by the last action",
            "5: chances moved by every action",
        ][self as usize]
    }
}

/// For each action, those that do better after it, and those that do worse.
pub struct Relations(Vec<[Vec<usize>; 2]>);

impl Relations {
    /// `sign` is above 0 where the second action correlates positively after the first, and below where negatively.
    pub fn new(count: usize, sign: impl Fn(usize, usize) -> i8) -> Self {
        Self(
            (0..count)
                .map(|first| {
                    [1, -1].map(|wanted| (0..count).filter(|&then| sign(first, then).signum() == wanted).collect())
                })
                .collect(),
        )
    }

    /// The chance of each action to come after `plan`.
    pub fn chances(&self, approach: Approach, plan: &[usize]) -> Vec<f64> {
        let last = &plan[plan.len().saturating_sub(1)..];
        match approach {
            Approach::Random => self.moved_chances(&[]),
            Approach::LastClass => self.by_class(last, false),
            Approach::MovingClasses => self.by_class(plan, false),
            Approach::StrictClasses => self.by_class(plan, true),
            Approach::LastChances => self.moved_chances(last),
            Approach::RunningChances => self.moved_chances(plan),
        }
    }

    /// An empty class gives its chance to the others.
    fn by_class(&self, plan: &[usize], is_strict: bool) -> Vec<f64> {
        let mut classes = vec![1_usize; self.0.len()];
        for [positive, negative] in plan.iter().map(|&action| &self.0[action]) {
            positive.iter().for_each(|&other| {
                classes[other] = if is_strict && classes[other] == 0 { 0 } else { (classes[other] + 1).min(2) }
            });
            negative
                .iter()
                .for_each(|&other| classes[other] = if is_strict { 0 } else { classes[other].saturating_sub(1) });
        }
        let sizes = [0, 1, 2].map(|class| classes.iter().filter(|&&own| own == class).count() as f64);
        normalized(classes.into_iter().map(|class| CLASS_CHANCES[class] / sizes[class]).collect())
    }

    /// Each action halves the chances of its negatives, and shares what they lose among its positives.
    fn moved_chances(&self, plan: &[usize]) -> Vec<f64> {
        let mut chances = vec![1.0 / self.0.len() as f64; self.0.len()];
        for [positive, negative] in plan.iter().map(|&action| &self.0[action]) {
            negative.iter().for_each(|&other| chances[other] /= 2.0);
            let freed: f64 = negative.iter().map(|&other| chances[other]).sum();
            positive.iter().for_each(|&other| chances[other] += freed / positive.len() as f64);
            chances = normalized(chances);
        }
        chances
    }

    pub(super) fn next(&self, approach: Approach, plan: &[usize], rng: &mut Generator) -> usize {
        let mut left: f64 = rng.random();
        let is_reached = |share: f64| {
            left -= share;
            left < 0.0
        };
        self.chances(approach, plan).into_iter().position(is_reached).unwrap_or(self.0.len() - 1)
    }

    /// Plans built one action at a time, without end. There must be at least one action.
    pub fn plans(&self, approach: Approach, length: usize, seed: u64) -> impl Iterator<Item = Vec<usize>> {
        let mut rng = Generator::seed_from_u64(seed);
        std::iter::repeat_with(move || {
            let mut plan = Vec::new();
            (0..length).for_each(|_| plan.push(self.next(approach, &plan, &mut rng)));
            plan
        })
    }
}

fn normalized(mut chances: Vec<f64>) -> Vec<f64> {
    let total: f64 = chances.iter().sum();
    chances.iter_mut().for_each(|chance| *chance /= total);
    chances
}
