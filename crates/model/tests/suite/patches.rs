use echelon_model::fields::of_table;
use echelon_model::number::Decimal;
use echelon_model::{Distribution, Edit, Patch, Place, Policy, Role, Scenario, Table, Verb, examples, validate};

fn example(id: &str) -> Scenario {
    examples::find(id).unwrap().scenario()
}

#[test]
fn a_variant_follows_changes_to_the_base() {
    let mut scenario = example("five-sites");
    scenario
        .variants
        .push(Patch::new(Verb::Scale, Some(Table::Stock), Some("level"), 1.1).at(Some("Site 2"), None).named("More"));
    scenario.stock[1].policy = Policy::MinMax { reorder_point: 100.0, order_up_to: 130.0 };
    scenario.apply(&Edit::Swap { table: Table::Stock, rows: (0, 1) }).unwrap();
    scenario.apply(&Edit::Set { place: Place::cell(Table::Sites, 2, "id"), value: "Leeds".into() }).unwrap();
    let varied = scenario.variant("More").unwrap();
    assert_eq!(
        (varied.stock[0].policy, &varied.stock[1..]),
        (Policy::MinMax { reorder_point: 110.0, order_up_to: 140.0 }, &scenario.stock[1..])
    );
    assert_eq!(scenario.variants[0].describe(), "Stock level at Leeds × 1.1");
    assert_eq!(scenario.variant("Mire").unwrap_err(), "There is no variant called \"Mire\". Did you mean \"More\"?");
}

#[test]
fn distributions_are_scaled_shifted_and_spread() {
    for (old, verb, field, new) in [
        ("normal(10, 2)", Verb::Scale, "quantity", "normal(20, 4)"),
        ("normal(10, 2)", Verb::Shift, "quantity", "normal(12, 2)"),
        ("normal(10, 2)", Verb::Scale, "quantity.spread", "normal(10, 4)"),
        ("poisson(9)", Verb::Scale, "quantity.spread", "negative_binomial(9, 6)"),
        ("sample(4, 6)", Verb::Scale, "quantity.spread", "sample(3, 7)"),
        ("replay(1, 0)", Verb::Scale, "quantity", "replay(2, 0)"),
    ] {
        let mut scenario = example("single-site");
        scenario
            .apply(&of_table(Table::Demand)[2].edit(Some((Table::Demand, 0)), old, Decimal::Point).unwrap())
            .unwrap();
        assert_eq!(
            scenario.patched([&Patch::new(verb, Some(Table::Demand), Some(field), 2)]).unwrap().demand[0]
                .quantity
                .to_string(),
            new
        );
    }
    let by_distance = example("us-distribution")
        .patched([&Patch::new(Verb::Shift, Some(Table::Lanes), Some("lead_time"), 2)])
        .unwrap();
    assert!(matches!(by_distance.lanes[0].lead_time, Some(Distribution::Constant(days)) if days.ceil() == 6.0));
}

#[test]
fn the_difference_of_two_scenarios_leads_from_one_to_the_other() {
    let base = example("building-supplies").bare();
    let mut changed = base.clone();
    let set =
        |table, row, field: &str, value: serde_json::Value| Edit::Set { place: Place::cell(table, row, field), value };
    for edit in [
        Edit::Remove(vec![(Table::Sites, 3), (Table::Products, 1), (Table::Targets, 0)]),
        Edit::AddSite { role: Role::Warehouse, name: None, position: None },
        Edit::Connect { from: 1, to: 5 },
        set(Table::Stock, 2, "policy.reorder_point", 7.into()),
        set(Table::Stock, 3, "policy.kind", "base_stock".into()),
        set(Table::Lanes, 0, "lead_time", serde_json::Value::Null),
        Edit::Set { place: Place::setting("transport.detour"), value: 1.5.into() },
        Edit::AddRow { table: Table::Events, site: None },
    ] {
        changed.apply(&edit).unwrap();
    }
    assert_eq!(base.patched(&base.patches_to(&changed)), Ok(changed));
    assert_eq!(base.patches_to(&base), []);
}

#[test]
fn a_product_is_centralized_and_stocked_locally_again() {
    let at = |verb, site| Patch::new(verb, None, None, ()).at(Some(site), Some("Pump"));
    let server = |scenario: &Scenario, product: &str| {
        let row = scenario.demand.iter().position(|row| row.site == "Kiel" && row.product == product).unwrap();
        scenario.stock[validate(scenario).unwrap().demand()[row].source.stock().unwrap()].site.clone()
    };
    let central = example("building-supplies").patched([&at(Verb::Centralize, "Kassel")]).unwrap();
    assert_eq!(
        (central.stock.len(), server(&central, "Pump"), server(&central, "Cable")),
        (21, "Kassel".into(), "Hamburg".into())
    );
    let mut targeted = example("building-supplies");
    (targeted.targets[0].site, targeted.targets[0].product) = (Some("Berlin".into()), None);
    assert_eq!(
        targeted.patched([&at(Verb::Centralize, "Kassel")]).unwrap().targets[6].name(),
        "Units filled of Pump at Kassel"
    );
    let local = central.patched([&at(Verb::StockLocally, "Hamburg")]).unwrap();
    assert_eq!((local.stock.len(), server(&local, "Pump")), (22, "Hamburg".into()));
    let mut moved = Patch::new(Verb::ServeFrom, None, None, ()).at(Some("Kiel"), None);
    moved.from = Some("Berlin".into());
    let moved = local.patched([&moved]).unwrap();
    assert_eq!((server(&moved, "Pump"), server(&moved, "Cable")), ("Hamburg".into(), "Berlin".into()));
}

#[test]
fn faults_in_sources_events_and_components_name_their_place() {
    for (table, row, expected) in [
        (
            Table::Lanes,
            r#"{"from": "Plant", "to": "Site 2", "share": 1}"#,
            "stock[1].site: Site 2 gets Item by more than one route",
        ),
        (
            Table::Lanes,
            r#"{"from": "Site 4", "to": "Site 1", "backup": true}"#,
            "lanes[5].from: The routes form a cycle",
        ),
        (
            Table::Events,
            r#"{"kind": "site_down", "site": "Plnat", "days": 3}"#,
            "events[0].site: There is no site called \"Plnat\". Did you mean \"Plant\"?",
        ),
        (Table::Events, r#"{"kind": "demand", "days": 3}"#, "events[0].factor: This event has no demand factor."),
        (
            Table::Patterns,
            r#"{"cycle_days": 2, "factors": [1, 2, 3]}"#,
            "patterns[0].factors: 3 factors cannot share a cycle of 2 days.",
        ),
        (
            Table::Components,
            r#"{"site": "Site 1", "product": "Item", "component": "Item"}"#,
            "stock[0].product: A product is made from itself",
        ),
    ] {
        let mut scenario = example("five-sites");
        scenario.apply(&Edit::Append(table, serde_json::from_str(row).unwrap())).unwrap();
        let problems = validate(&scenario).unwrap_err().to_string();
        assert!(problems.starts_with(expected), "{problems}");
    }
}

#[test]
fn a_scaled_level_goes_to_the_nearest_whole_number() {
    let scaled = |level: f64, factor: f64| {
        let mut scenario = example("single-site");
        scenario.stock[0].policy = Policy::BaseStock { level };
        let patch = Patch::new(Verb::Scale, Some(Table::Stock), Some("level"), factor);
        scenario.patched([&patch]).unwrap().stock[0].policy.trigger()
    };
    assert_eq!([scaled(0.0, 1.1), scaled(2.0, 1.1), scaled(2.0, 1.3), scaled(17.0, 0.9)], [0.0, 2.0, 3.0, 15.0]);
}

#[test]
fn the_names_of_variants_follow_a_rename_of_what_they_edit() {
    let mut scenario = examples::find("us-distribution").unwrap().scenario();
    let rename = |scenario: &mut Scenario, old: &str, new: &str| {
        let row = scenario.sites.iter().position(|site| site.id == old).unwrap();
        let place = echelon_model::Place::cell(Table::Sites, row, "id");
        scenario.apply(&echelon_model::Edit::Set { place, value: new.into() }).unwrap();
    };
    rename(&mut scenario, "Elko", "York");
    let at = |site: &str, name: &str| {
        Patch::new(Verb::Remove, Some(Table::Demand), None, ()).at(Some(site), None).named(name)
    };
    scenario.variants = vec![
        at("York", "New York from York, by Yorkshire"),
        at("Dallas", "New York from York, by Yorkshire"),
        at("Dallas", "Like York"),
        at("York", "York down"),
        at("Dallas", "Reno down"),
    ];
    rename(&mut scenario, "York", "Reno");
    let names = echelon_model::patch::names(&scenario.variants);
    assert_eq!(names, ["New York from Reno, by Yorkshire", "Like York", "Reno down 2", "Reno down"]);
}

#[test]
fn a_variant_that_makes_demand_negative_is_refused() {
    let mut scenario = example("single-site");
    scenario.variants.push(Patch::new(Verb::Scale, Some(Table::Demand), Some("quantity"), -1).named("Returns"));
    assert!(scenario.variant("Returns").unwrap_err().ends_with("It cannot be negative."));
}
