use crate::support::{applied, options, recommend, simulated_again, store};
use echelon_model::{Edit, Policy, Scenario, examples};
use echelon_study::optimize::{CautionKind, Method, Recommendation, Verdict, optimize};
use echelon_study::{Done, Engine, Error, Inline, Job, Network, Workers};
use pollster::block_on;
use serde_json::json;
use std::sync::Arc;

fn example(id: &str) -> Scenario {
    examples::find(id).unwrap().scenario()
}

fn cautions(recommendation: &Recommendation) -> Vec<CautionKind> {
    recommendation.cautions.iter().map(|caution| caution.kind).collect()
}

#[test]
fn every_method_finds_the_exact_optimum_of_one_site() {
    // Decomposition takes its order sizes from the textbook.
    for &method in Method::ALL.iter().filter(|&&method| method != Method::Decomposition) {
        let found =
            block_on(optimize(&example("single-site"), options(method, 1), &Inline::default(), |_| {})).unwrap();
        assert_eq!(found.changes[0].policy, Policy::MinMax { reorder_point: 4.0, order_up_to: 10.0 }, "{method:?}");
        assert_eq!(found.kkt.is_some(), method == Method::CuttingPlane);
    }
}

#[test]
fn recommendations_hold_on_numbers_they_never_met() {
    let scenario = example("five-sites");
    for seed in 1..=5 {
        let found = block_on(optimize(&scenario, options(Method::Auto, seed), &Inline::default(), |_| {})).unwrap();
        assert_eq!(found.verdict, Verdict::Confirmed);
        assert!(
            found
                .evidence
                .iter()
                .all(|target| target.min <= target.lower_bound && target.lower_bound < target.estimate.mean)
        );
        assert!((found.saving.mean - (found.before.cost.total.mean - found.after.cost.total.mean)).abs() < 1e-3);
        let again = simulated_again(&scenario, &found, 5000);
        assert!(again.targets.iter().all(|target| target.value.mean >= target.min), "seed {seed}");
        assert!(again.cost.total.mean < 1.05 * 166_800.0, "seed {seed}");
    }
}

#[test]
fn a_multiplier_is_the_cost_of_one_more_point() {
    let at = |min: f64| {
        let stock = json!({"policy": {"base_stock": {"level": 300}}});
        let scenario = store(
            json!({"targets": [{"measure": "fill_rate", "min": min}]}),
            stock,
            json!({"quantity": {"normal": {"mean": 100, "sd": 25}}}),
        );
        block_on(optimize(&scenario, options(Method::CuttingPlane, 1), &Inline::default(), |_| {})).unwrap()
    };
    let price = at(0.95).evidence[0].cost_per_point.unwrap();
    let slope = (at(0.96).after.cost.total.mean - at(0.94).after.cost.total.mean) / 2.0;
    assert!((price / slope - 1.0).abs() < 0.15, "{price} against {slope}");
}

#[test]
fn an_impossible_target_is_explained() {
    let top = json!({"targets": [{"measure": "fill_rate", "site": "Store", "min": 0.999}]});
    let scenario = store(top, json!({"capacity": 5}), json!({"quantity": 100, "shortage": "lose_units"}));
    let found = recommend(&scenario);
    assert_eq!(found.verdict, Verdict::Unreachable);
    // Five units every second day, against two hundred.
    assert_eq!(
        found.explanation(&scenario)[1],
        "Units filled at Store can reach 2.5% at best, not 99.9%. It is limited by the capacity of 5 at Store."
    );
    assert!(found.changes[0].policy.top_level() <= 5.0 && (found.after.service.fill_rate.mean - 0.025).abs() < 1e-9);
}

#[test]
fn an_empty_start_and_a_lock_are_each_named_as_the_obstacle() {
    let lanes = json!([{"from": "Plant", "to": "Store", "lead_time": 90}]);
    let empty = store(
        json!({"warm_up_days": 0, "lanes": lanes}),
        json!({"opening": 0}),
        json!({"quantity": {"poisson": {"mean": 4}}}),
    );
    assert_eq!(recommend(&empty).evidence[0].limited_by.as_deref(), Some("the opening stock of 0 at Store"));
    let locked = store(json!({}), json!({"limits": {"order_up_to": {"locked": true}}}), json!({"quantity": 9}));
    assert_eq!(recommend(&locked).evidence[0].limited_by.as_deref(), Some("the limits on the policy at Store"));
}

#[test]
fn ten_units_every_tenth_day_are_ordered_just_in_time() {
    // Reviews on days 0, 10, 20 and so on, and deliveries on the very day of each order of 10.
    let scenario = store(json!({}), json!({"review_every": 10}), json!({"quantity": 10, "every": 10, "first_day": 2}));
    let found = recommend(&scenario);
    assert_eq!(
        (found.verdict, found.after.cost.total.mean, found.after.service.fill_rate.mean),
        (Verdict::Confirmed, 0.0, 1.0)
    );
    // With daily reviews, the next ten arrive after two days and wait eight.
    let daily = recommend(&store(json!({}), json!({}), json!({"quantity": 10, "every": 10})));
    assert_eq!((daily.changes[0].policy.top_level(), daily.after.mean_on_hand.mean), (10.0, 8.0));
}

#[test]
fn very_slow_and_very_fast_demand_get_sound_policies() {
    // A level of 1 fills e^-0.05 × (1 - e^-0.05) / 0.05 = 92.8% of units, so it takes 2.
    let slow = recommend(&store(json!({}), json!({}), json!({"quantity": {"poisson": {"mean": 0.05}}})));
    assert!(slow.verdict == Verdict::Confirmed && slow.changes[0].policy.top_level() == 2.0, "{:?}", slow.changes);
    // Two days' demand has a deviation of 283,000; losing 5% of a day's million takes 0.57 of those.
    let fast = recommend(&store(json!({}), json!({}), json!({"quantity": {"normal": {"mean": 1e6, "sd": 2e5}}})));
    assert!(
        fast.verdict == Verdict::Confirmed && (fast.changes[0].policy.top_level() / 2.162e6 - 1.0).abs() < 0.005,
        "{:?}",
        fast.changes
    );
}

#[test]
fn locks_bounds_and_capacity_are_kept_and_whole_demand_gets_whole_policies() {
    let stock = json!({
        "policy": {"fixed_quantity": {"reorder_point": 30, "quantity": 7}}, "order_cost": 500, "capacity": 60,
        "limits": {"reorder_point": {"min": 24.5}}
    });
    let mut scenario = store(json!({}), stock, json!({"quantity": {"poisson": {"mean": 8}}}));
    assert_eq!(recommend(&scenario).changes[0].policy, Policy::FixedQuantity { reorder_point: 25.0, quantity: 35.0 });
    scenario.stock[0].limits.entry(echelon_model::Parameter::Quantity).or_default().locked = true;
    assert_eq!(recommend(&scenario).changes[0].policy, Policy::FixedQuantity { reorder_point: 25.0, quantity: 7.0 });
    scenario.stock[0].capacity = Some(31.0);
    let refused =
        block_on(optimize(&scenario, echelon_study::optimize::Options::default(), &Inline::default(), |_| {}))
            .unwrap_err();
    assert!(refused.to_string().starts_with("stock[0].limits: No policy at Store fits"), "{refused}");
}

#[test]
fn policies_that_are_already_as_good_are_left_alone() {
    let scenario = example("single-site");
    let best = applied(&scenario, &recommend(&scenario));
    let again = recommend(&best);
    assert_eq!((again.verdict, again.saving.mean, applied(&best, &again)), (Verdict::AlreadyGood, 0.0, best));
}

#[test]
fn free_opening_stock_is_pinned_and_living_off_it_is_pointed_out() {
    let top = json!({"days": 30, "warm_up_days": 0, "charge_goods_on": "purchase", "products": [{"id": "P", "unit_cost": 100}]});
    let policy = json!({"min_max": {"reorder_point": 100, "order_up_to": 300}});
    let found = recommend(&store(top, json!({"policy": policy}), json!({"quantity": 10})));
    assert_eq!((found.changes[0].opening, found.after.cost.purchase.mean), (Some(300.0), 0.0));
    assert_eq!(cautions(&found), [CautionKind::Horizon]);
}

#[test]
fn saving_by_dropping_sales_is_pointed_out_and_profit_keeps_them() {
    let scenario = |objective: &str| {
        let top = json!({"objective": objective, "products": [{"id": "P", "price": 50, "unit_cost": 10}]});
        store(
            top,
            json!({"policy": {"base_stock": {"level": 60}}}),
            json!({"quantity": {"poisson": {"mean": 10}}, "shortage": "lose_units"}),
        )
    };
    let (cheap, profitable) = (recommend(&scenario("cost")), recommend(&scenario("profit")));
    assert_eq!(cautions(&cheap), [CautionKind::DroppedSales]);
    assert!(profitable.after.service.fill_rate.mean > 0.99 && profitable.after.profit.mean > cheap.after.profit.mean);
    assert!((profitable.saving.mean - (profitable.after.profit.mean - profitable.before.profit.mean)).abs() < 1e-6);
}

#[test]
fn a_product_gets_the_same_policy_alone_as_beside_another() {
    let alone = store(
        json!({"targets": []}),
        json!({"order_cost": 9}),
        json!({"quantity": {"poisson": {"mean": 30}}, "backorder_cost": 9}),
    );
    let mut both = alone.clone();
    both.products.insert(0, echelon_model::Product::new("Q"));
    both.stock.insert(0, both.stock[0].clone());
    both.demand.insert(0, both.demand[0].clone());
    (both.stock[0].product, both.demand[0].product, both.stock[0].order_cost) = ("Q".into(), "Q".into(), 900.0);
    let changes = recommend(&both).changes;
    assert!(changes[1] == recommend(&alone).changes[0] && changes[0] != changes[1]);
}

/// Claims to be several workers, so that jobs are split.
struct Several(usize);

impl Workers for Several {
    fn count(&self) -> usize {
        self.0
    }

    async fn run(&self, network: Option<&Arc<Network>>, jobs: Vec<Job>) -> Result<Vec<Done>, Error> {
        assert!(jobs.len() <= self.0);
        Ok(jobs.iter().map(|job| Engine::default().run(network, job)).collect())
    }

    /// The last is done first.
    async fn queue(
        &self,
        jobs: echelon_study::Queue<'_, Job>,
        keep: echelon_study::Keep<'_, Done>,
    ) -> Result<(), Error> {
        let jobs: Vec<Job> = jobs.collect();
        jobs.iter().enumerate().rev().for_each(|(place, job)| keep(place, Engine::default().run(None, job)));
        Ok(())
    }
}

#[test]
fn the_number_of_workers_changes_nothing_and_progress_only_rises() {
    for (id, method) in [("two-echelon", Method::Auto), ("us-distribution", Method::Ede)] {
        let mut fractions = Vec::new();
        let one = block_on(optimize(&example(id), options(method, 3), &Inline::default(), |now| {
            fractions.push(now.fraction)
        }));
        assert_eq!(one, block_on(optimize(&example(id), options(method, 3), &Several(5), |_| {})));
        assert!(fractions.is_sorted() && fractions.len() > 20 && fractions.last() == Some(&1.0));
    }
}

#[test]
fn a_slow_product_that_an_average_lets_down_is_named() {
    let mut scenario = store(json!({}), json!({}), json!({"quantity": {"poisson": {"mean": 40}}}));
    let quantity = echelon_model::Distribution::Poisson { mean: 0.2 };
    scenario.apply(&Edit::AddDemand { site: "Store".into(), product: "Rare".into(), quantity, every: 1 }).unwrap();
    scenario.stock[1].holding_cost = 20.0;
    let found = |scenario: &Scenario| {
        block_on(optimize(scenario, options(Method::Auto, 1), &Inline::default(), |_| {})).unwrap()
    };
    let pooled = found(&scenario);
    assert_eq!(cautions(&pooled), [CautionKind::Uneven]);
    assert!(pooled.cautions[0].message.contains("at Store / Rare ("));
    scenario.apply(&Edit::TargetEachProduct).unwrap();
    let apart = found(&scenario);
    assert_eq!((cautions(&apart), scenario.targets.len()), (vec![], 2));
    assert!(apart.after.stock[1].fill_rate.mean >= 0.95);
}

#[test]
fn a_saving_against_the_example_policy_is_called_that() {
    let example = json!({"policy": {"min_max": {"reorder_point": 200, "order_up_to": 400}}, "holding_cost": 0.1, "order_cost": 50});
    let mut scenario = store(json!({}), example, json!({"quantity": {"poisson": {"mean": 40}}}));
    assert_eq!(cautions(&recommend(&scenario)), [CautionKind::Placeholders]);
    scenario.stock[0].order_cost = 40.0;
    assert_eq!(cautions(&recommend(&scenario)), []);
}
