//! Whatever a field holds, the scenario is refused or gives sound figures.

use super::Verdict;
use crate::support::{dice::Dice, run_valid};
use echelon_model::{Scenario, Valid, validate};
use serde_json::{Value, json};

fn leaves(value: &mut Value) -> Vec<&mut Value> {
    match value {
        Value::Array(items) => items.iter_mut().flat_map(leaves).collect(),
        Value::Object(map) => map.values_mut().flat_map(leaves).collect(),
        leaf => vec![leaf],
    }
}

pub fn no_value_panics_or_spoils_the_figures(valid: &Valid, dice: &mut Dice) -> Verdict {
    let mut scenario = serde_json::to_value(valid.scenario()).unwrap();
    let odd = json!([0, -1, 1e-300, 1e-6, 1e12, 1e300, u32::MAX, "1", "", null, [], {}]);
    for _ in 0..dice.between(1, 2) {
        let mut leaves = leaves(&mut scenario);
        let place = dice.between(0, leaves.len() - 1);
        *leaves[place] = dice.pick(odd.as_array().unwrap());
    }
    match Scenario::from_value(scenario.clone()).and_then(|scenario| validate(&scenario)) {
        Ok(valid) => {
            let Ok((outcome, _)) = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| run_valid(&valid))) else {
                return Err(format!("a panic on {scenario}"));
            };
            let is_sound = outcome.cost.total.is_finite() && outcome.service.units_short <= outcome.service.units;
            ensure!(is_sound, "{:?} and {:?} from {scenario}", outcome.cost, outcome.service);
        }
        Err(problems) => {
            ensure!(!problems.0.is_empty(), "no reason is given for refusing {scenario}");
        }
    }
    Ok(())
}
