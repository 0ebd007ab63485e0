//! Policies that were tried, and what came of each.

use serde::{Deserialize, Serialize};

/// Past trials to learn from, and the names of their columns.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct History {
    /// The headings of what was chosen.
    pub inputs: Vec<String>,
    pub cost: String,
    pub services: Vec<String>,
    pub trials: Vec<Trial>,
}

/// Every value is finite, and there is one for each heading of its history. Services are shares.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Trial {
    pub inputs: Vec<f64>,
    pub cost: f64,
    pub services: Vec<f64>,
}

impl Trial {
    /// The cost, then each service.
    pub fn outputs(&self) -> impl Iterator<Item = f64> {
        [self.cost].into_iter().chain(self.services.iter().copied())
    }

    /// The total by which the services fall short of `mins`.
    pub fn shortfall(&self, mins: &[f64]) -> f64 {
        self.services.iter().zip(mins).map(|(service, min)| (min - 1e-12 - service).max(0.0)).sum()
    }
}

impl History {
    pub fn new(inputs: Vec<String>, cost: String, services: Vec<String>) -> Self {
        Self { inputs, cost, services, trials: Vec::new() }
    }

    /// The headings that go with [`Trial::outputs`].
    pub fn outputs(&self) -> impl Iterator<Item = &String> {
        [&self.cost].into_iter().chain(&self.services)
    }

    /// Pairs of inputs of which the first may never exceed the second, as s may not exceed S. Either their
    /// headings say so, or every trial obeys it where chance would have broken it long since.
    pub fn ordered_pairs(&self) -> Vec<(usize, usize)> {
        let sorted: Vec<Vec<f64>> = (0..self.inputs.len())
            .map(|input| {
                let mut values: Vec<f64> = self.trials.iter().map(|trial| trial.inputs[input]).collect();
                values.sort_by(f64::total_cmp);
                values
            })
            .collect();
        let is_ordered = |&(low, high): &(usize, usize)| {
            let by_name = self.inputs[low]
                .strip_suffix("reorder_point")
                .is_some_and(|site| self.inputs[high].strip_suffix("order_up_to") == Some(site));
            // How many trials would break it, were the two columns shuffled.
            let crossings = || {
                sorted[low].iter().map(|value| sorted[high].partition_point(|other| other < value) as f64).sum::<f64>()
                    / self.trials.len() as f64
            };
            let mut pairs = self.trials.iter().map(|trial| (trial.inputs[low], trial.inputs[high]));
            by_name
                || (pairs.clone().all(|(low, high)| low <= high)
                    && pairs.any(|(low, high)| low < high)
                    && crossings() >= 5.0)
        };
        (0..sorted.len()).flat_map(|low| (0..sorted.len()).map(move |high| (low, high))).filter(is_ordered).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_are_known_by_name_or_by_never_crossing() {
        let inputs = ["a", "b", "apart", "mixed", "X.reorder_point", "X.order_up_to"].map(String::from).to_vec();
        let mut history = History::new(inputs, "cost".into(), Vec::new());
        for row in (0..60).map(f64::from) {
            let inputs = vec![row, row + 3.0, 1000.0 + row, (row * 37.0) % 60.0, -2.0, -1.0];
            history.trials.push(Trial { inputs, cost: 0.0, services: Vec::new() });
        }
        assert_eq!(history.ordered_pairs(), [(0, 1), (4, 5)]);
    }
}
