//! Order sizes for a decomposed network. The economic ones know nothing of the safety stock that a larger order
//! saves, or of the lumps that it makes for the site above, so the simulator tries others.

use super::fit;
use crate::Error;
use crate::evaluate::{CandidateEstimate, Sample};
use crate::optimize::context::{Context, PartExecutor};
use echelon_model::Policy;
use echelon_search::Point;

/// The stock points that supply others are resized together, and so are the rest: by these factors in turn, each
/// for as long as it pays, or else by its inverse.
const FACTORS: [f64; 2] = [1.22, 1.08];

/// `best` about meets its targets on `sample`, and so does the answer.
pub(super) async fn tune(
    context: &Context<'_, '_, impl PartExecutor>,
    mut best: (Point, CandidateEstimate),
    sample: Sample,
) -> Result<(Point, CandidateEstimate), Error> {
    if context.space.policies(&best.0).iter().all(|policy| matches!(policy, Policy::BaseStock { .. })) {
        return Ok(best);
    }
    let fitted = async |point: Point| {
        let point = fit::closely(context, point, sample).await?;
        let reading = context.read(std::slice::from_ref(&point), sample).await?.swap_remove(0);
        Ok::<_, Error>((point, reading))
    };
    // As closely as its rivals will be, or the fit's error would pass for a saving.
    best = fitted(best.0).await?;
    let most = if context.effort < 0.05 { 3 } else { 12 };
    let (valid, mut tried) = (context.network.valid(), 0);
    let mut supplies = vec![false; valid.stock().len()];
    valid.stock().iter().flat_map(|links| links.sources()).for_each(|(source, _)| supplies[source] = true);
    for (factor, of_sources) in FACTORS.into_iter().flat_map(|factor| [(factor, true), (factor, false)]) {
        for factor in [factor, 1.0 / factor] {
            let before = best.1.loss.mean();
            while tried < most {
                let policies = context.space.policies(&best.0).into_iter().zip(&supplies);
                let resize = |(policy, &is_source): (Policy, &bool)| {
                    if is_source == of_sources { resized(policy, factor) } else { policy }
                };
                let point = context.space.point(&policies.map(resize).collect::<Vec<_>>());
                if point == best.0 {
                    break;
                }
                tried += 1;
                let (point, reading) = fitted(point).await?;
                if reading.loss.mean() >= best.1.loss.mean() {
                    break;
                }
                best = (point, reading);
            }
            if best.1.loss.mean() < before {
                break;
            }
        }
    }
    Ok(best)
}

fn resized(policy: Policy, factor: f64) -> Policy {
    let (reorder_point, size) = (policy.trigger(), policy.top_level() - policy.trigger());
    match policy {
        Policy::MinMax { .. } => Policy::MinMax { reorder_point, order_up_to: reorder_point + factor * size },
        Policy::FixedQuantity { .. } => Policy::FixedQuantity { reorder_point, quantity: factor * size },
        Policy::BaseStock { .. } => policy,
    }
}
