//! A candidate is run as the kind of policy that it is, whatever the scenario's own and its neighbours' are.

use crate::support::{base_stock, min_max, network, store};
use echelon_sim::{RandomStreams, Scorer, Width};
use serde_json::json;

#[test]
fn candidates_of_mixed_kinds_score_as_scenarios_of_their_own_kind() {
    let kinds =
        [min_max(12.0, 40.0), json!({"fixed_quantity": {"reorder_point": 12, "quantity": 28}}), base_stock(40.0)];
    for (review_every, follows_forecast) in [(1, false), (3, false), (3, true)] {
        let networks = kinds.clone().map(|policy| {
            let stock = json!({
                "policy": policy, "holding_cost": 1, "order_cost": 9,
                "review_every": review_every, "follows_forecast": follows_forecast
            });
            network(&store(90, stock, json!({"lead_time": 2}), json!({"quantity": {"poisson": {"mean": 6}}})))
        });
        let candidates = networks.each_ref().map(|network| network.valid().scenario().policies());
        let mut scorers = networks.map(|network| Scorer::new(network.into()));
        let streams = RandomStreams::new(3);
        let alone: Vec<_> = (0..3)
            .flat_map(|kind| scorers[kind].score(&candidates[kind..=kind], streams, 0..4, Width::Scalar))
            .collect();
        assert_ne!(alone[0], alone[1]);
        for scorer in &mut scorers {
            assert_eq!(scorer.score(&candidates, streams, 0..4, Width::Simd), alone);
        }
    }
}
