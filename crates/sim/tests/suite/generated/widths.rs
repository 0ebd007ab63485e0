//! However many candidates run at once, each gets the same figures.

use super::Verdict;
use crate::support::dice::Dice;
use echelon_model::{Policy, Valid};
use echelon_sim::{Draws, Network, RandomStreams, Scorer, Simulator, Width};
use std::sync::Arc;

pub fn simd_equals_scalar(valid: &Valid, dice: &mut Dice) -> Verdict {
    let (network, streams) = (Arc::new(Network::new(valid.clone())), RandomStreams::new(5));
    let raised = |by: usize| -> Vec<Policy> {
        let mut policies = valid.scenario().policies();
        for policy in &mut policies {
            *policy.get_mut(*policy.parameters().last().unwrap()).unwrap() += by as f64 * 1.7;
        }
        policies
    };
    let candidates: Vec<_> = (0..dice.pick(&[1, 2, 3, 5, 9, 37])).map(raised).collect();
    let mut scorer = Scorer::new(network.clone());
    let [simd, scalar] = [Width::Simd, Width::Scalar].map(|width| scorer.score(&candidates, streams, 2..3, width));
    ensure!(simd == scalar, "{simd:?} in vectors, and {scalar:?} one at a time");
    let last = candidates.len() - 1;
    let outcome = Simulator::new(&network, &candidates[last]).run(&Draws::new(&network, streams, 2));
    let (detailed, scored) = ((outcome.cost.total, &outcome.targets), (simd[last].loss, &simd[last].targets));
    ensure!(detailed == scored, "{detailed:?} in detail, and {scored:?} as a score");
    Ok(())
}
