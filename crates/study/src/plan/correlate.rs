//! Measures how types of action correlate, by simulating pairs of actions (section 3 of the paper).

use super::judge::{Judge, Marks, Scenarios};
use super::{Options, Prepared};
use crate::Error;
use crate::evaluate::Executor;
use echelon_model::{Relation, Scenario};
use echelon_search::stats::Moments;
use serde::{Deserialize, Serialize};

const MOST_PAIRS: usize = 9;
/// A percentage point under a target counts as this share of the base's loss.
const PRICE_OF_A_POINT: f64 = 0.02;

/// How one type of action fares after another, by simulating pairs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Measured {
    pub first: String,
    pub then: String,
    /// That of most of the pairs.
    pub relation: Relation,
    /// How many pairs of actions gained significantly less together than apart, about the same, and more.
    pub pairs: [u32; 3],
}

/// For each two types that can act on the same site and product. A pair counts by a paired t-test at 5%.
pub async fn measure_correlations(
    scenario: &Scenario,
    options: Options,
    workers: &impl Executor<Scenarios>,
    mut progress: impl FnMut(f64),
) -> Result<Vec<Measured>, Error> {
    let prepared = Prepared::new(scenario)?;
    let Prepared { base, actions, types, .. } = &prepared;
    let (mut judge, nothing) = Judge::new(base, actions, prepared.sample(options, "correlate", 1.0), workers).await?;
    let price = 100.0 * PRICE_OF_A_POINT * nothing.fitness(&[]).objective().abs();
    let priced = |marks: &Marks, block: usize| {
        let missed = marks
            .targets
            .iter()
            .zip(&marks.mins)
            .map(|(blocks, min)| (blocks[block].0 / blocks[block].1.max(1e-12) - (1.0 - min)).max(0.0));
        marks.losses[block] + price * missed.sum::<f64>()
    };
    let (order, mut measured) = (echelon_search::shuffled(actions.len(), options.seed), Vec::new());
    for (first, then) in (0..types.len()).flat_map(|first| (0..types.len()).map(move |then| (first, then))) {
        progress((first * types.len() + then) as f64 / (types.len() * types.len()) as f64);
        let of_type = |kind: usize| order.iter().copied().filter(move |&action| actions[action].kind == kind);
        let pairs =
            of_type(first).filter_map(|a| Some((a, of_type(then).find(|&b| actions[a].shares_entity(&actions[b]))?)));
        let plans: Vec<Vec<usize>> = pairs.take(MOST_PAIRS).flat_map(|(a, b)| [vec![a], vec![b], vec![a, b]]).collect();
        let mut counts = [0; 3];
        for marks in judge.marks(&plans).await?.chunks(3) {
            let [Some(a), Some(b), Some(both)] = marks else { continue };
            let extra = (0..nothing.losses.len())
                .map(|block| priced(a, block) + priced(b, block) - priced(both, block) - priced(&nothing, block));
            let extra = extra.collect::<Moments>().estimate();
            let is_weak = extra.is_noise() || extra.mean.abs() <= 1e-9 * price;
            counts[if is_weak { 1 } else { 2 * usize::from(extra.mean > 0.0) }] += 1;
        }
        let total: u32 = counts.iter().sum();
        let relation = [(counts[0], Relation::Negative), (counts[2], Relation::Positive)]
            .into_iter()
            .find(|(count, _)| 2 * count > total);
        let (first, then) = (types[first].key.clone(), types[then].key.clone());
        measured.extend((total > 0).then(|| Measured {
            first,
            then,
            relation: relation.map_or(Relation::Weak, |most| most.1),
            pairs: counts,
        }));
    }
    Ok(measured)
}
