//! Choosing warehouses: from customers alone, from candidates, and with stock.

use echelon_model::{Scenario, examples};
use echelon_study::locate::{Existing, Locations, Options, Places, locate};
use echelon_study::{Error, Inline, simulate, what_if};
use pollster::block_on;
use serde_json::{Value, json};

/// Each as its latitude, its longitude and its units a day, with freight at 1 and straight roads.
fn customers(all: &[(f64, f64, f64)], more: Value) -> Scenario {
    let site = |(row, own): (usize, &(f64, f64, f64))| json!({"id": format!("C{row}"), "role": "customer", "lat": own.0, "lon": own.1});
    let demand =
        |(row, own): (usize, &(f64, f64, f64))| json!({"site": format!("C{row}"), "product": "P", "quantity": own.2});
    let mut json = json!({"format": 1, "days": 365, "products": [{"id": "P"}], "transport": {"detour": 1, "cost_per_unit_km": 1},
                          "sites": all.iter().enumerate().map(site).collect::<Vec<_>>(), "demand": all.iter().enumerate().map(demand).collect::<Vec<_>>()});
    json.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    Scenario::from_value(json).unwrap()
}

fn found(scenario: &Scenario, change: impl Fn(&mut Options)) -> Result<Locations, Error> {
    let mut options = Options::default();
    change(&mut options);
    block_on(locate(scenario, options, &Inline::default(), |_| {}))
}

/// Along the equator, ten degrees apart.
fn three(more: Value) -> Scenario {
    customers(&[(0.0, 0.0, 1.0), (0.0, 10.0, 1.0), (0.0, 20.0, 3.0)], more)
}

#[test]
fn a_free_warehouse_goes_to_the_median_even_across_the_date_line() {
    let corners =
        customers(&[(1.0, 179.0, 1.0), (-1.0, 179.0, 1.0), (1.0, -179.0, 1.0), (-1.0, -179.0, 1.0)], json!({}));
    let best =
        found(&corners, |own| (own.places, own.most) = (Some(Places::Anywhere), Some(1))).unwrap().layouts.remove(0);
    let at = best.sites[0].position().unwrap();
    assert!(at.lat.abs() < 0.01 && at.lon.abs() > 179.99, "{at:?}");
    assert!((best.mean_km.unwrap() - 157.25).abs() < 0.1);
}

#[test]
fn one_in_a_city_has_its_name_and_its_place() {
    let best = found(&customers(&[(48.7, 2.0, 1.0), (48.85, 2.35, 5.0)], json!({})), |own| own.most = Some(1)).unwrap();
    assert_eq!(best.chosen().names(), ["Paris DC"]);
}

#[test]
fn a_limit_on_distance_is_kept_for_its_share_or_the_nearest_is_named() {
    let with = |most: u32, share: f64| {
        let ask = |own: &mut Options| {
            (own.places, own.most, own.fixed_cost) = (Some(Places::Anywhere), Some(most), Some(1e7));
            (own.max_km, own.share) = (Some(300.0), share);
        };
        found(&three(json!({})), ask).unwrap()
    };
    assert_eq!([0.6, 0.8, 1.0].map(|share| with(3, share).chosen().sites.len()), [1, 2, 3]);
    let short = with(2, 1.0);
    assert!(!short.chosen().meets_limit);
    assert!(short.explanation(&three(json!({})))[1].starts_with("These warehouses come closest, with 80.0%"));
}

#[test]
fn capacities_split_a_customer_unless_told_not_to_and_too_little_is_named() {
    let candidates = json!([{"id": "West", "lat": 0, "lon": 0, "capacity": 1460}, {"id": "East", "lat": 0, "lon": 20, "capacity": 730}]);
    let scenario = three(json!({"candidates": candidates}));
    let to_last = |single_source: bool| {
        let best = found(&scenario, |own| own.single_source = single_source).unwrap();
        best.chosen().flows.iter().filter(|flow| flow.to == "C2").map(|flow| flow.units.round()).collect::<Vec<_>>()
    };
    assert_eq!((to_last(false), to_last(true)), (vec![365.0, 730.0], vec![1095.0]));
    let refusal = found(&scenario, |own| own.most = Some(1)).unwrap_err().to_string();
    assert_eq!(
        refusal,
        "With 1 warehouse there is capacity for 1,460 units, and the demand is 1,825. It takes at least 2."
    );
}

#[test]
fn a_customer_without_a_position_and_a_rate_to_nowhere_are_named() {
    let mut scenario = three(json!({}));
    (scenario.sites[1].lat, scenario.sites[1].lon) = (None, None);
    assert!(found(&scenario, |_| {}).unwrap_err().to_string().contains("There is no position for C1."));
    let stray = three(json!({"candidates": [{"id": "West"}], "rates": [{"from": "Wset", "to": "C0", "rate": 1}]}));
    assert!(
        found(&stray, |_| {})
            .unwrap_err()
            .to_string()
            .contains("rates[0].from: No site or candidate is called \"Wset\"")
    );
}

#[test]
fn todays_warehouse_stays_or_goes_as_asked() {
    let scenario = examples::find("where-to-stock").unwrap().scenario();
    let keeps = |existing: Existing| {
        let layouts = found(&scenario, |own| (own.existing, own.most) = (existing, Some(4))).unwrap().layouts;
        layouts.iter().filter(|own| own.names().contains(&"Frankfurt DC".into())).count()
    };
    assert_eq!((keeps(Existing::Keep), keeps(Existing::Replace)), (4, 0));
}

#[test]
fn counting_stock_changes_the_best_number_and_the_applied_network_costs_what_was_said() {
    let scenario = examples::find("where-to-stock").unwrap().scenario();
    let [without, with] =
        [false, true].map(|stock| found(&scenario, |own| (own.with_stock, own.most) = (stock, Some(4))).unwrap());
    assert_eq!([&without, &with].map(|own| own.chosen().sites.len()), [4, 2]);
    let best = with.chosen();
    let again = block_on(simulate(&best.network(&scenario).unwrap(), 77, Some(400), &Inline::default())).unwrap();
    let parts = [
        (again.cost.fixed, best.fixed),
        (again.cost.transport, best.freight),
        (again.cost.holding, best.stock.unwrap()),
    ];
    assert!(parts.iter().all(|(simulated, said)| (simulated.mean / said - 1.0).abs() < 0.02), "{parts:?}");
    assert!(again.service.fill_rate.high() > 0.98);
}

#[test]
fn every_example_that_makes_nothing_and_has_positions_gets_layouts_that_run() {
    let scenarios = examples::ALL.iter().map(|example| example.scenario());
    let placed: Vec<_> = scenarios.filter_map(|own| Some((found(&own, |ask| ask.most = Some(2)).ok()?, own))).collect();
    for (layouts, scenario) in &placed {
        for layout in &layouts.layouts {
            let outcome = echelon_model::validate(&layout.network(scenario).unwrap());
            assert!(outcome.is_ok(), "{}: {:?}", scenario.name, outcome.err());
        }
    }
    assert!(placed.len() >= 4);
}

#[test]
fn a_layout_costs_the_same_after_a_stand_in_supplier_has_been_applied() {
    let scenario = three(json!({}));
    let ask = |own: &mut Options| {
        (own.places, own.fixed_cost, own.existing) = (Some(Places::Anywhere), Some(1e6), Existing::Replace)
    };
    let first = found(&scenario, ask).unwrap();
    let again = found(&first.layouts[0].network(&scenario).unwrap(), ask).unwrap();
    let totals = |found: &Locations| found.layouts.iter().map(|own| own.total.round()).collect::<Vec<_>>();
    assert_eq!((totals(&again), first.layouts.len(), first.could_have_more), (totals(&first), 3, false));
    assert!(again.notes.iter().any(|note| note.starts_with("Freight from Supplier is taken to cost the same")));
}

#[test]
fn new_warehouses_pay_for_deliveries_as_todays_do() {
    let mut scenario = examples::find("where-to-stock").unwrap().scenario();
    let ask = |own: &mut Options| (own.with_stock, own.most) = (true, Some(2));
    let (plain, unpaid) = (found(&scenario, ask).unwrap(), found(&scenario, |_| {}).unwrap().present_cost.unwrap());
    scenario.deliveries.push(echelon_model::Delivery::new("Factory", "Frankfurt DC", 1000.0));
    let paying = found(&scenario, ask).unwrap();
    // A warehouse orders once a week.
    assert!((paying.layouts[0].total - plain.layouts[0].total - 52_000.0).abs() < 1.0);
    let terms = paying.layouts[1].network(&scenario).unwrap().deliveries;
    let terms: Vec<_> = terms.iter().map(|own| (&*own.to, own.cost)).collect();
    assert_eq!(terms, [("Frankfurt DC", 1000.0), ("Madrid DC", 1000.0)]);
    assert!((found(&scenario, |_| {}).unwrap().present_cost.unwrap() / unpaid - 1.0).abs() < 1e-6);
}

#[test]
fn a_new_warehouse_serves_the_last_customer_of_a_list_as_well_as_the_first() {
    let row = |site: &str| json!({"site": site, "product": "P", "quantity": {"poisson": {"mean": 20}}});
    let more = json!({"products": [{"id": "P", "unit_cost": 10}], "demand": (["C0", "C1", "C2"].map(row)),
                      "targets": [{"measure": "fill_rate", "min": 0.9}]});
    // Stock is a hundred-thousandth of the cost here, and is still cut to the target.
    let scenario = three(more);
    let mut network = found(&scenario, |own| (own.with_stock, own.most) = (true, Some(1)))
        .unwrap()
        .chosen()
        .network(&scenario)
        .unwrap();
    network.targets = ["C0", "C2"]
        .map(|site| serde_json::from_value(json!({"measure": "fill_rate", "site": site, "min": 0.5})).unwrap())
        .into();
    let rates = block_on(simulate(&network, 7, Some(100), &Inline::default())).unwrap().targets;
    assert!(rates[0].value.mean < 0.95 && (rates[0].value.mean - rates[1].value.mean).abs() < 0.01, "{rates:?}");
}

#[test]
fn a_dear_warehouse_is_not_closed_and_opened_again_on_the_spot() {
    let ends = customers(&[(48.85, 2.35, 100.0), (52.52, 13.4, 100.0)], json!({}));
    let ask = |own: &mut Options| (own.most, own.fixed_cost) = (Some(2), None);
    let mut today = found(&ends, ask).unwrap().layouts[1].network(&ends).unwrap();
    (today.sites[0].fixed_cost_per_day, today.sites[1].fixed_cost_per_day) = (900.0, 100.0);
    let dear = today.sites[0].id.clone();
    today
        .lanes
        .iter_mut()
        .filter(|lane| lane.to == dear)
        .for_each(|lane| lane.lead_time = Some(echelon_model::Distribution::Constant(21.0)));
    let again = found(&today, ask).unwrap().layouts.swap_remove(1);
    assert!(again.names().contains(&dear) && again.names().contains(&today.sites[1].id), "{:?}", again.names());

    // One that must be new is like the nearest.
    let anew =
        found(&today, |own| (own.most, own.existing) = (Some(2), Existing::Replace)).unwrap().layouts.swap_remove(1);
    let network = anew.network(&today).unwrap();
    let lead_days = |site: &echelon_model::Site| {
        network.lanes.iter().find(|lane| lane.to == site.id).unwrap().lead_time.as_ref().unwrap().mean()
    };
    let terms: Vec<_> = anew.sites.iter().map(|site| (site.fixed_cost_per_day, lead_days(site))).collect();
    assert!(terms.contains(&(900.0, 21.0)) && terms.contains(&(100.0, 7.0)), "{terms:?}");
}

#[test]
fn stock_that_is_free_to_hold_is_not_counted_as_costing_nothing() {
    let mut scenario = examples::find("where-to-stock").unwrap().scenario();
    scenario.stock.iter_mut().for_each(|row| row.holding_cost = 0.0);
    let found = found(&scenario, |own| (own.with_stock, own.most) = (true, Some(1))).unwrap();
    assert!(found.chosen().stock.is_none() && found.notes.iter().any(|note| note.ends_with("has a holding cost.")));
}

/// Applies each layout and asks again, with its warehouses kept.
fn assert_applied_layouts_cost_the_same(scenario: &Scenario, ask: impl Fn(&mut Options)) {
    for layout in found(scenario, &ask).unwrap().layouts {
        let keep = |own: &mut Options| {
            ask(own);
            (own.existing, own.most) = (Existing::Keep, Some(layout.sites.len() as u32));
        };
        let again = found(&layout.network(scenario).unwrap(), keep).unwrap();
        let costs = [again.present_cost.unwrap(), again.chosen().total];
        assert!(costs.iter().all(|cost| (cost / layout.total - 1.0).abs() < 1e-6), "{costs:?}, {}", layout.total);
    }
}

#[test]
fn an_applied_layout_costs_the_same_as_todays_network_though_it_loses_sales() {
    let scenario = examples::find("us-distribution").unwrap().scenario();
    for with_stock in [false, true] {
        assert_applied_layouts_cost_the_same(&scenario, |own| (own.with_stock, own.most) = (with_stock, Some(2)));
    }
}

#[test]
fn an_applied_layout_costs_the_same_with_random_demand_whether_or_not_it_is_pooled() {
    for count in [3, 45] {
        let all: Vec<_> = (0..count).map(|nth| (45.0, 0.2 * f64::from(nth), 1.0)).collect();
        let row = |nth| json!({"site": format!("C{nth}"), "product": "P", "quantity": {"poisson": {"mean": 4}}});
        let more = json!({"days": 91, "products": [{"id": "P", "unit_cost": 5000}],
                          "demand": (0..count).map(row).collect::<Vec<_>>(),
                          "targets": [{"measure": "fill_rate", "min": 0.9}]});
        assert_applied_layouts_cost_the_same(&customers(&all, more), |own| {
            (own.with_stock, own.most) = (true, Some(1))
        });
    }
}

#[test]
fn an_applied_layout_costs_the_same_with_quoted_rates_and_a_split_customer() {
    let candidates = json!([{"id": "West", "lat": 0, "lon": 0, "capacity": 1460, "fixed_cost": 9000},
                            {"id": "East", "lat": 0, "lon": 20, "capacity": 730}]);
    let scenario = three(json!({"candidates": candidates, "rates": [{"from": "West", "to": "C1", "rate": 7}]}));
    assert_applied_layouts_cost_the_same(&scenario, |_| {});
}

#[test]
fn todays_network_pays_for_each_tier_and_for_its_express_lane() {
    let stock =
        |site: &str, level: f64| json!({"site": site, "product": "P", "policy": {"base_stock": {"level": level}}});
    let lane = |from: &str, to: &str, km: f64| json!({"from": from, "to": to, "km": km, "lead_time": 3});
    let mut scenario = customers(
        &[(0.0, 0.0, 2.0)],
        json!({"sites": [{"id": "S", "role": "supplier"}, {"id": "Central", "role": "warehouse", "handling_cost": 1},
                         {"id": "Local", "role": "warehouse"}, {"id": "C0", "role": "customer", "lat": 0, "lon": 0}],
               "lanes": [lane("S", "Central", 100.0), lane("Central", "Local", 10.0), lane("Local", "C0", 5.0)],
               "stock": [stock("Central", 50.0), stock("Local", 4.0)]}),
    );
    let cost = |scenario: &Scenario| found(scenario, |own| own.most = Some(1)).unwrap().present_cost.unwrap();
    assert!((cost(&scenario) - 730.0 * 117.0).abs() < 1e-6);

    let express = json!({"from": "S", "to": "Local", "km": 300, "lead_time": 1, "express": true});
    scenario.lanes.push(serde_json::from_value(express).unwrap());
    scenario.stock[1].express_level = Some(3.0);
    let by_express = block_on(simulate(&scenario, 1, None, &Inline::default())).unwrap().lanes[3].mean_units;
    assert!(by_express > 0.0 && (cost(&scenario) - 730.0 * 117.0 - by_express * (300.0 - 112.0)).abs() < 1e-6);
}

#[test]
fn the_totals_of_a_chosen_layout_are_those_of_its_key_figures_beside_todays() {
    let (scenario, workers) = (examples::find("where-to-stock").unwrap().scenario(), Inline::default());
    let mut found = found(&scenario, |own| (own.most, own.seed) = (Some(3), 5)).unwrap();
    found.choose(Some(2));
    block_on(found.simulate_chosen(&scenario, &workers)).unwrap();
    let (totals, applied) = (found.totals.clone().unwrap(), found.layouts[1].network(&scenario).unwrap());
    let [after, today] = [&applied, &scenario].map(|own| block_on(simulate(own, 5, None, &workers)).unwrap().cost);
    assert_eq!((totals.after_apply, totals.today), (after, Some(today)));
    let rows = totals.rows();
    let ((_, total), kinds) = rows.split_last().unwrap();
    assert!((kinds.iter().map(|kind| kind.1[2]).sum::<f64>() - total[2]).abs() < 1e-3 && total[2] != 0.0);

    // The page finds them as the base of a comparison.
    let mut options = what_if::Options::default();
    options.seed = 5;
    assert_eq!(
        block_on(what_if::compare(&applied.bare(), &[], options, &workers, drop)).unwrap().base.report.cost,
        after
    );

    found.choose(None);
    assert_eq!((found.chosen().sites.len(), found.totals), (3, None));
}

#[test]
fn a_warehouse_that_may_close_is_never_dearer_than_replacing_it_and_none_stands_idle() {
    let mut scenario = three(json!({}));
    let mut json = scenario.to_value();
    json["sites"].as_array_mut().unwrap().extend([
        json!({"id": "Port", "role": "supplier", "lat": 10, "lon": 10}),
        json!({"id": "Old", "role": "warehouse", "lat": 6, "lon": 13}),
    ]);
    scenario = Scenario::from_value(json).unwrap();
    let with = |existing: Existing| {
        found(&scenario, |own| (own.places, own.existing) = (Some(Places::Anywhere), existing)).unwrap()
    };
    let (free, replaced) = (with(Existing::MayClose), with(Existing::Replace));
    assert!(free.layouts[0].total <= replaced.layouts[0].total && free.layouts[0].names() != ["Old"]);
    for layout in &free.layouts {
        assert!(layout.sites.iter().all(|site| layout.flows.iter().any(|flow| flow.from == site.id)), "{layout:?}");
    }
}
