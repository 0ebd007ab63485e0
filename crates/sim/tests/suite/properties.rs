//! Laws that hold on any network.

use crate::support::{network, run};
use echelon_model::{Policy, Scenario, validate};
use echelon_sim::{Draws, Network, RandomStreams, Scorer, Simulator, Width};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};
use std::sync::Arc;

fn distribution(most: f64) -> impl Strategy<Value = Value> {
    (0..8_u8, 0.1..most, 0.0..2.0).prop_map(|(kind, mean, spread): (u8, f64, f64)| match kind {
        0 => json!(0),
        1 => json!(mean),
        2 => json!({"normal": {"mean": mean, "sd": mean * spread}}),
        3 => json!({"poisson": {"mean": mean}}),
        4 => json!({"gamma": {"mean": mean, "sd": mean * spread}}),
        5 => json!({"negative_binomial": {"mean": mean, "sd": mean.sqrt() * (1.0 + spread)}}),
        6 => json!({"uniform": {"min": mean / 2.0, "max": mean}}),
        _ => json!({"sample": [0, mean.round(), spread]}),
    })
}

prop_compose! {
    fn stock()(kind in 0..3, low in -10.0..40.0, gap in 0.5..40.0, review_every in 1..4, opening in proptest::option::of(0..50),
               min_order in select(&[0, 0, 9][..]), pack_size in proptest::option::of(1..8)) -> Value {
        let (low, gap): (f64, f64) = (low, gap);
        let policy = match kind {
            0 => json!({"min_max": {"reorder_point": low, "order_up_to": low + gap}}),
            1 => json!({"fixed_quantity": {"reorder_point": low, "quantity": gap}}),
            _ => json!({"base_stock": {"level": low}}),
        };
        json!({"product": "P", "policy": policy, "review_every": review_every, "opening": opening, "min_order": min_order,
               "pack_size": pack_size, "holding_cost": 1, "order_cost": 3})
    }
}

prop_compose! {
    fn scenario()(
        warehouses in proptest::collection::vec((any::<Index>(), distribution(5.0), stock()), 1..6),
        demand in proptest::collection::vec(
            (any::<Index>(), distribution(20.0), 1..4, select(&["backorder", "lose_units", "lose_order"][..])), 1..6),
        warm_up in select(&[0, 7][..]),
        extras in proptest::collection::vec((0..6_u8, any::<Index>(), any::<Index>(), select(&[1.0, 2.0, 0.37][..])), 0..5),
    ) -> Value {
        let mut sites = vec![json!({"id": "0", "role": "supplier"})];
        let (mut lanes, mut stock, mut rows) = (Vec::new(), Vec::new(), Vec::new());
        for (source, lead_time, mut row) in warehouses {
            let id = sites.len().to_string();
            lanes.push(json!({"from": source.index(sites.len()).to_string(), "to": id, "lead_time": lead_time,
                              "holding_cost": 0.5, "cost_per_unit": 1}));
            sites.push(json!({"id": id, "role": "warehouse", "handling_cost": 1}));
            row["site"] = json!(id);
            stock.push(row);
        }
        for (site, quantity, every, shortage) in demand {
            rows.push(json!({"site": (1 + site.index(stock.len())).to_string(), "product": "P", "quantity": quantity,
                             "every": every, "shortage": shortage, "backorder_cost": 2, "lost_cost": 5}));
        }
        let (mut events, mut components) = (Vec::new(), Vec::<Value>::new());
        for (kind, row, source, amount) in extras {
            let row = row.index(stock.len());
            let (site, source) = ((row + 1).to_string(), source.index(row + 1).to_string());
            let line = json!({"site": site, "product": "P", "component": "P", "from": source, "per_unit": amount});
            match kind {
                0 => stock[row]["allocation"] = json!("fair_share"),
                1 | 2 => {
                    lanes[row]["share"] = json!(1);
                    lanes.push(json!({"from": source, "to": site, "share": amount, "backup": kind == 2, "lead_time": amount - 0.37,
                                      "holding_cost": 0.5, "cost_per_unit": 1}));
                }
                3 => events.extend([
                    json!({"kind": "site_down", "site": source, "days": 4, "chance": 0.1}),
                    json!({"kind": "lane_slower", "site": site, "days": 9, "first_day": 5, "extra_days": 6}),
                    json!({"kind": "demand", "days": 9, "first_day": 12, "factor": amount}),
                ]),
                _ if source != "0" && !components.iter().any(|known| known["site"] == site && known["from"] == source) => {
                    (stock[row]["production_time"], stock[row]["production_capacity"]) = (json!(kind - 4), json!(30.0 * amount));
                    components.push(line);
                }
                _ => {}
            }
        }
        json!({"format": 1, "events": events, "components": components, "days": 40, "warm_up_days": warm_up, "products": [{"id": "P", "price": 1}], "sites": sites,
               "lanes": lanes, "stock": stock, "demand": rows,
               "targets": [{"measure": "fill_rate", "site": "1", "min": 0.9}, {"measure": "order_fill_rate", "min": 0.9}]})
    }
}

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-7
}

fn leaves(value: &mut Value) -> Vec<&mut Value> {
    match value {
        Value::Array(items) => items.iter_mut().flat_map(leaves).collect(),
        Value::Object(map) => map.values_mut().flat_map(leaves).collect(),
        leaf => vec![leaf],
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn units_are_conserved_and_stock_is_never_negative(scenario in scenario()) {
        let (_, trace) = run(&scenario);
        let network = network(&scenario);
        for (row, days) in trace.stock.iter().enumerate() {
            let (mut on_hand, mut on_order, mut owed) = (network.valid().scenario().stock[row].opening_stock(), 0.0, 0.0);
            on_hand = (on_hand * 1e6).round() / 1e6;
            for (today, day) in days.iter().enumerate() {
                let sent = day.sent_to_customers + day.sent_to_sites;
                on_hand += day.arrived - sent;
                on_order += day.ordered - day.arrived;
                owed += day.asked_by_customers + day.asked_by_sites - day.lost - sent;
                prop_assert!(day.on_hand >= 0.0 && day.owed >= 0.0);
                prop_assert!(close(day.on_hand, on_hand) && close(day.owed, owed));
                prop_assert!(close(day.position, on_hand + on_order - owed));
                let due = trace.shipments.iter().filter(|shipment| shipment.to == row && shipment.arrives_on == today as u32);
                prop_assert!(close(day.arrived, due.map(|shipment| shipment.units).sum()));
            }
        }
    }

    #[test]
    fn what_leaves_a_stock_point_arrives_elsewhere_or_goes_into_a_product(scenario in scenario()) {
        let (network, (_, trace)) = (network(&scenario), run(&scenario));
        let mut taken = vec![0.0; trace.stock.len()];
        for shipment in &trace.shipments {
            let links = &network.valid().stock()[shipment.to];
            let by_lane = links.supplies().filter(|supply| shipment.lane == Some(supply.lane)).filter_map(|supply| supply.source.stock());
            by_lane.for_each(|source| taken[source] += shipment.units);
            links.components.iter().for_each(|&(source, units)| taken[source] += shipment.units * units);
        }
        for (days, taken) in trace.stock.iter().zip(taken) {
            // Each day's use of a component is rounded to a millionth.
            prop_assert!((days.iter().map(|day| day.sent_to_sites).sum::<f64>() - taken).abs() < 1e-4);
        }
    }

    #[test]
    fn costs_match_the_ledger(scenario in scenario()) {
        let (outcome, trace) = run(&scenario);
        let first = match scenario["warm_up_days"].as_u64().unwrap() as u32 { 0 => 0, days => days + 1 };
        let (first_night, last) = (first.max(1), first.max(1) + 39);
        let sum = |from: u32, value: fn(&echelon_sim::Day) -> f64| -> f64 {
            trace.stock.iter().flat_map(|days| &days[from as usize..]).map(value).sum()
        };
        let by_lane = || trace.shipments.iter().filter(|shipment| shipment.lane.is_some());
        let in_transit: f64 = by_lane()
            .map(|shipment| shipment.units * (shipment.sent_on.max(first_night)..shipment.arrives_on.min(last + 1)).len() as f64)
            .sum();
        let shipped: f64 = by_lane().filter(|shipment| shipment.sent_on >= first).map(|shipment| shipment.units).sum();
        prop_assert!(close(outcome.cost.holding, sum(first_night, |day| day.on_hand) + 0.5 * in_transit));
        prop_assert!(close(outcome.cost.transport, shipped));
        prop_assert!(close(outcome.cost.handling, sum(first, |day| day.arrived + day.sent_to_customers + day.sent_to_sites)));
        prop_assert!(close(outcome.revenue, sum(first, |day| day.sent_to_customers)));
        prop_assert!(close(outcome.cost.total, outcome.cost_by_site.iter().map(|site| site.total).sum()));
    }

    #[test]
    fn simd_equals_scalar(scenario in scenario(), count in 1..45_usize) {
        let network = Arc::new(network(&scenario));
        let raised = |by: usize| -> Vec<Policy> {
            let mut policies = network.valid().scenario().policies();
            for policy in &mut policies {
                *policy.get_mut(*policy.parameters().last().unwrap()).unwrap() += by as f64 * 1.7;
            }
            policies
        };
        let candidates: Vec<_> = (0..count).map(raised).collect();
        let mut scorer = Scorer::new(network.clone());
        let simd = scorer.score(&candidates, RandomStreams::new(5), 2..3, Width::Simd);
        prop_assert_eq!(&simd, &scorer.score(&candidates, RandomStreams::new(5), 2..3, Width::Scalar));
        let outcome = Simulator::new(&network, &candidates[count - 1]).run(&Draws::new(&network, RandomStreams::new(5), 2));
        prop_assert_eq!((outcome.cost.total, &outcome.targets), (simd[count - 1].loss, &simd[count - 1].targets));
    }

    #[test]
    fn no_value_panics_or_spoils_the_figures(mut scenario in scenario(), places in proptest::collection::vec((any::<Index>(), 0..12_usize), 1..3)) {
        for (place, choice) in places {
            let odd = json!([0, -1, 1e-300, 1e-6, 1e12, 1e300, 4_294_967_295_u32, "1", "", null, [], {}]);
            let mut leaves = leaves(&mut scenario);
            **place.get_mut(&mut leaves) = odd[choice].clone();
        }
        match Scenario::from_json(&scenario.to_string()).and_then(|scenario| validate(&scenario)) {
            Ok(valid) => {
                let network = Network::new(valid);
                let outcome = Simulator::new(&network, &network.valid().scenario().policies()).run(&Draws::new(&network, RandomStreams::new(1), 0));
                prop_assert!(outcome.cost.total.is_finite() && outcome.service.units_short <= outcome.service.units);
            }
            Err(problems) => prop_assert!(!problems.0.is_empty()),
        }
    }
}
