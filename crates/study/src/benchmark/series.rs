//! What a series tries: methods, times settings, times repeats.

use echelon_search::{Entry, Setting};
use serde::{Deserialize, Serialize};

const MOST_RUNS: usize = 200_000;
const MOST_PROPOSALS: u32 = 10_000_000;
const MOST_REPLICATIONS: u32 = 10_000;

/// Which methods to compare, with which settings, how often and for how long.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Series {
    pub contenders: Vec<Contender>,
    pub design: Design,
    pub repeats: u32,
    pub budget: Budget,
    pub goal: Goal,
    /// A result within this share of the goal has reached it.
    pub tolerance: f64,
    /// Every candidate is scored on the same ones, so that all runs search one function.
    pub replications: u32,
    /// Coarsens each variable to about so many values.
    pub values: Option<u32>,
    pub seed: u64,
}

/// A method of the registry.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Contender {
    pub method: String,
    /// Settings, each with the values to try.
    pub grid: Vec<(String, Vec<f64>)>,
}

/// Which combinations of settings are tried: all, or the sixteen of an orthogonal array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Design {
    /// Every combination of the values given.
    Grid,
    /// An orthogonal array of sixteen combinations, for up to five settings at four levels. A setting with one
    /// value is held at it. If none has more, the method's first five are taken at their usual levels.
    L16,
}

/// How many candidates a run may ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Budget {
    Fixed(u32),
    /// By the size of the space.
    Entropy,
}

/// What ends a run early.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Goal {
    None,
    /// A cost, or a profit if that is the objective, with every target met.
    Value(f64),
    /// The best of the whole grid. [`Bench::settle_goal`](super::Bench::settle_goal) turns it into a value.
    Optimum,
}

/// A method with one choice of settings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trial {
    pub method: String,
    pub settings: Vec<(String, f64)>,
}

impl Contender {
    pub fn new(method: &str) -> Self {
        Self { method: method.into(), grid: Vec::new() }
    }

    fn trials(&self, design: Design) -> Result<Vec<Trial>, String> {
        let (entry, mut grid) = (Entry::find(&self.method)?, self.grid.clone());
        for (index, (key, values)) in grid.iter().enumerate() {
            let setting = entry.setting(key)?;
            values.iter().try_for_each(|&value| {
                setting.check(value).map(drop).map_err(|cause| format!("{}: {cause}", entry.name))
            })?;
            if values.is_empty() || grid[..index].iter().any(|earlier| earlier.0 == *key) {
                return Err(format!("{}: give {key} one list of values.", entry.name));
            }
        }
        let trial = |settings| Trial { method: self.method.clone(), settings };
        if design == Design::Grid {
            let count = grid
                .iter()
                .try_fold(1_usize, |count, axis| count.checked_mul(axis.1.len()))
                .filter(|&count| count <= MOST_RUNS)
                .ok_or_else(too_many)?;
            let combination = |mut number: usize| {
                let pick = |(key, values): &(String, Vec<f64>)| {
                    let place = number % values.len();
                    number /= values.len();
                    (key.clone(), values[place])
                };
                grid.iter().map(pick).collect()
            };
            return Ok((0..count).map(combination).map(trial).collect());
        }
        if grid.iter().all(|axis| axis.1.len() == 1) {
            let free = entry.settings.iter().filter(|setting| self.grid.iter().all(|axis| axis.0 != setting.key));
            grid.extend(free.take(5).map(|setting| (setting.key.into(), setting.levels.to_vec())));
        }
        if grid.iter().any(|axis| axis.1.len() > 4) || grid.iter().filter(|axis| axis.1.len() > 1).count() > 5 {
            return Err(format!(
                "{}: an L16 design takes up to four values for each of up to five settings.",
                entry.name
            ));
        }
        let row = |row: usize| {
            let mut levels = l16(row).into_iter();
            grid.iter()
                .map(|(key, values)| {
                    (key.clone(), values[if values.len() > 1 { levels.next().unwrap_or(0) % values.len() } else { 0 }])
                })
                .collect()
        };
        // With few settings the array repeats itself, evenly.
        let mut trials: Vec<Trial> = Vec::new();
        for trial in (0..16).map(row).map(trial) {
            trials.extend((!trials.contains(&trial)).then_some(trial));
        }
        Ok(trials)
    }
}

/// A row of L16(4⁵): a, b, a + b, 2a + b and 3a + b in the field of four elements.
fn l16(row: usize) -> [usize; 5] {
    let (a, b) = (row / 4, row % 4);
    [a, b, a ^ b, [0, 2, 3, 1][a] ^ b, [0, 3, 1, 2][a] ^ b]
}

fn too_many() -> String {
    "A comparison can have at most 200,000 runs. Use fewer values or repeats.".into()
}

impl Default for Series {
    /// The eleven methods of the paper, and ensemble DE.
    fn default() -> Self {
        let methods = [
            "random",
            "simplex",
            "hill-climbing",
            "local-search",
            "tabu",
            "annealing",
            "de",
            "soma",
            "es",
            "pso",
            "ga",
            "ede",
        ];
        Self {
            contenders: methods.map(Contender::new).into(),
            design: Design::Grid,
            repeats: 10,
            budget: Budget::Fixed(2000),
            goal: Goal::None,
            tolerance: 0.001,
            replications: 8,
            values: None,
            seed: crate::DEFAULT_SEED,
        }
    }
}

impl Series {
    /// Run `n` is repeat `n / trials` of trial `n % trials`. Fails for a series that makes no sense.
    pub fn trials(&self) -> Result<Vec<Trial>, String> {
        let is_repeated = |(index, contender): (usize, &Contender)| {
            self.contenders[..index].iter().any(|earlier| earlier.method == contender.method)
        };
        let faults = [
            (self.contenders.is_empty(), "Choose at least one method."),
            (self.contenders.iter().enumerate().any(is_repeated), "Name each method once."),
            (self.repeats == 0, "It takes at least one repeat."),
            (
                matches!(self.budget, Budget::Fixed(budget) if !(1..=MOST_PROPOSALS).contains(&budget)),
                "The budget must be from 1 to 10 million.",
            ),
            (!(1..=MOST_REPLICATIONS).contains(&self.replications), "Replications must be from 1 to 10,000."),
            (!(0.0..=1.0).contains(&self.tolerance), "The tolerance must be from 0 to 100%."),
            (self.values.is_some_and(|values| values < 2), "A variable needs at least two values."),
            (matches!(self.goal, Goal::Value(value) if !value.is_finite()), "The value to reach must be a number."),
        ];
        if let Some(fault) = faults.iter().find(|fault| fault.0) {
            return Err(fault.1.into());
        }
        let trials = self
            .contenders
            .iter()
            .map(|contender| contender.trials(self.design))
            .collect::<Result<Vec<_>, _>>()?
            .concat();
        if trials.len().saturating_mul(self.repeats as usize) > MOST_RUNS { Err(too_many()) } else { Ok(trials) }
    }

    pub fn run_count(&self) -> Result<usize, String> {
        Ok(self.trials()?.len() * self.repeats as usize)
    }
}

impl Trial {
    pub fn method_label(&self) -> &str {
        Entry::find(&self.method).map_or(&self.method, |entry| entry.label)
    }

    pub(super) fn value_label(&self, key: &str, value: f64) -> String {
        Entry::find(&self.method)
            .and_then(|entry| entry.setting(key))
            .map_or(value.to_string(), |setting: &Setting| setting.write(value))
    }

    /// For example "scale 0.6, mutant best-2".
    pub fn settings_label(&self) -> String {
        let each: Vec<String> =
            self.settings.iter().map(|(key, value)| format!("{key} {}", self.value_label(key, *value))).collect();
        if each.is_empty() { "defaults".into() } else { each.join(", ") }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn any_two_columns_of_l16_have_every_pair_of_levels() {
        for (a, b) in (0..5).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let pairs: std::collections::HashSet<_> = (0..16).map(super::l16).map(|row| (row[a], row[b])).collect();
            assert_eq!(pairs.len(), 16);
        }
    }
}
