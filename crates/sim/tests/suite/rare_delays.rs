//! Drawing very late deliveries too often changes no mean.

use crate::support::{base_stock, network, store};
use echelon_sim::{RandomStreams, RareDelays, Scorer, Width};
use serde_json::json;
use std::sync::Arc;

#[test]
fn favoured_runs_have_the_shortage_and_the_cost_of_plain_ones() {
    let days: Vec<u32> = std::iter::repeat_n(2, 1999).chain([30]).collect();
    let stock = json!({"policy": base_stock(20.0), "holding_cost": 1});
    let mut scenario =
        store(60, stock, json!({"lead_time": {"sample": days}}), json!({"quantity": 10, "backorder_cost": 1}));
    scenario["targets"] = json!([{"measure": "fill_rate", "min": 0.99}]);
    let network = Arc::new(network(&scenario));
    assert!(RareDelays::of(&network).is_some_and(|rare| rare.boost > 10.0));
    let means = |favours: bool, runs: u32| {
        let (streams, policies) =
            (RandomStreams::new(1).favouring_rare_delays(favours), [network.valid().scenario().policies()]);
        let score =
            Scorer::new(network.clone()).without_cache().score(&policies, streams, 0..runs, Width::Simd).remove(0);
        [score.targets[0].asked, score.targets[0].short, score.loss].map(|sum| sum / f64::from(runs))
    };
    let (plain, favoured) = (means(false, 200_000), means(true, 20_000));
    for (plain, favoured) in plain.into_iter().zip(favoured) {
        assert!(plain > 0.0 && (favoured / plain - 1.0).abs() < 0.06, "{favoured} against {plain}");
    }
}
