use echelon_model::{Kind, Scenario, examples, validate, validate_plant};
use serde_json::{Value, json};

fn base() -> Value {
    json!({
        "format": 1, "days": 10,
        "products": [{"id": "P"}],
        "sites": [
            {"id": "Plant", "role": "supplier"}, {"id": "Hub", "role": "warehouse"},
            {"id": "Depot", "role": "warehouse"}, {"id": "Shop", "role": "customer"}
        ],
        "lanes": [{"from": "Plant", "to": "Hub"}, {"from": "Hub", "to": "Depot"}, {"from": "Depot", "to": "Shop"}],
        "stock": [
            {"site": "Hub", "product": "P", "policy": {"min_max": {"reorder_point": 2, "order_up_to": 9}}},
            {"site": "Depot", "product": "P", "policy": {"base_stock": {"level": 5}}}
        ],
        "demand": [{"site": "Shop", "product": "P", "quantity": 1}],
        "targets": [{"measure": "fill_rate", "min": 0.9}]
    })
}

/// Every problem, warnings too, after setting each JSON pointer.
fn problems(changes: &[(&str, Value)]) -> Vec<String> {
    let mut value = base();
    for (pointer, new) in changes {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        value.pointer_mut(parent).unwrap()[key] = new.clone();
    }
    let found = match Scenario::from_json(&value.to_string()).and_then(|scenario| validate(&scenario)) {
        Ok(valid) => valid.warnings().to_vec(),
        Err(problems) => problems.0,
    };
    assert!(found.iter().all(|problem| !problem.remedy.is_empty()));
    found.iter().map(ToString::to_string).collect()
}

#[track_caller]
fn check(pointer: &str, value: Value, place: &str, words: &str) {
    let found = problems(&[(pointer, value)]);
    assert!(found.iter().any(|line| line.starts_with(&format!("{place}: ")) && line.contains(words)), "{found:#?}");
}

#[test]
fn a_sound_scenario_has_no_problems() {
    assert_eq!(problems(&[]), Vec::<String>::new());
}

#[test]
fn examples_are_valid_and_survive_writing() {
    for example in examples::ALL {
        let scenario = example.scenario();
        let warnings = match scenario.kind {
            Kind::Production => validate_plant(&scenario).unwrap().warnings,
            _ => validate(&scenario).unwrap().warnings().to_vec(),
        };
        assert_eq!(warnings, [], "{}", example.id);
        assert_eq!(Scenario::from_json(&scenario.to_json()).unwrap(), scenario);
    }
}

#[test]
fn unknown_keys_name_their_place_and_the_nearest_key() {
    check("/stock/1/holding_costs", json!(1), "stock[1].holding_costs", "Did you mean \"holding_cost\"");
    check("/warmup_days", json!(1), "warmup_days", "Did you mean \"warm_up_days\"");
    check("/transport", json!({"speed": 1}), "transport.speed", "Did you mean \"speed_kmh\"");
    check("/stock/0/policy/min_max/reorder", json!(1), "stock[0].policy.min_max.reorder", "\"reorder_point\"?");
    check("/demand/0/quantity", json!({"poison": {"mean": 1}}), "demand[0].quantity.poison", "\"poisson\"?");
    check("/demand/0/quantity", json!({"normal": {"mean": 1, "std": 1}}), "demand[0].quantity.normal.std", "\"sd\"?");
    check("/sites/0/role", json!("suplier"), "sites[0].role", "Did you mean \"supplier\"");
}

#[test]
fn wrong_types_are_put_in_plain_words() {
    check("/days", json!(-3), "days", "Found -3. Write a whole number");
    check("/days", json!(1.5), "days", "Found 1.5. Write a whole number");
    check("/products/0/price", json!("12"), "products[0].price", "Found the text \"12\". Write a number");
    check("/lanes", json!([["a", "b"]]), "lanes[0]", "is not a row");
    check("/lanes", json!([{"from": "Plant"}]), "lanes[0]", "\"to\" is missing");
    check("/format", json!(2), "format", "newer version");
    check("/demand/0/quantity", json!({"poisson": {"mean": 1}, "sample": [1]}), "demand[0].quantity", "more than one");
    assert_eq!(problems(&[("/days", json!(10.0))]), Vec::<String>::new());
}

#[test]
fn a_repeated_key_is_not_silently_dropped() {
    let error = Scenario::from_json("{\"format\": 1,\n\"days\": 1, \"days\": 2}").unwrap_err().to_string();
    assert!(error.contains("\"days\" is given twice at line 2"), "{error}");
}

#[test]
fn faults_of_meaning_name_place_and_cause() {
    check("/lanes/1/from", json!("Hubb"), "lanes[1].from", "Did you mean \"Hub\"");
    check("/lanes/0/from", json!("Depot"), "lanes[0].from", "Hub → Depot → Hub");
    check("/lanes/2/to", json!("Hub"), "demand[0].site", "Nobody supplies Shop with P");
    check("/lanes/2/to", json!("Hub"), "stock[0].site", "more than one route");
    check("/lanes/1/from", json!("Shop"), "lanes[1].from", "customers ship nothing");
    check("/stock/0/policy/min_max/reorder_point", json!(10), "stock[0].policy.min_max.reorder_point", "is above");
    check("/stock/0/holding_cost", json!(-1), "stock[0].holding_cost", "negative");
    check("/stock/0/opening", json!(-1), "stock[0].opening", "negative");
    check("/stock/0/pack_size", json!(0), "stock[0].pack_size", "above 0");
    check("/stock/0/limits", json!({"level": {"min": 1}}), "stock[0].limits.level", "has no level");
    check("/stock/1/site", json!("Hub"), "stock[1].site", "twice");
    check("/stock/1/site", json!("Hub"), "demand[0].product", "Depot is asked for P");
    check("/sites/1/lat", json!(12), "sites[1].lon", "no longitude");
    check("/days", json!(0), "days", "no days");
    check("/days", json!(4_000_000_000_u32), "days", "too many");
    check("/demand/0/every", json!(0), "demand[0].every", "1 or more");
    check("/demand/0/quantity", json!({"sample": []}), "demand[0].quantity", "empty");
    check("/demand/0/quantity", json!({"negative_binomial": {"mean": 9, "sd": 2}}), "demand[0].quantity", "at least 3");
    check("/targets/0/min", json!(95), "targets[0].min", "0.95");
    check("/targets/0/site", json!("Plant"), "targets[0].site", "never runs out");
}

#[test]
fn all_problems_come_at_once() {
    let shape =
        problems(&[("/stock/0/a", json!(1)), ("/stock/0/b", json!(1)), ("/sites/0/lat", json!("x")), ("/c", json!(1))]);
    assert_eq!(shape.len(), 4, "{shape:#?}");
    let meaning = problems(&[("/days", json!(0)), ("/stock/0/opening", json!(-1)), ("/demand/0/product", json!("Q"))]);
    assert_eq!(meaning.len(), 3, "{meaning:#?}");
}

#[test]
fn the_user_is_told_when_a_normal_mean_shifts() {
    // 0.5 Φ(1) + 0.5 φ(1) = 0.4207 + 0.1210
    check("/demand/0/quantity", json!({"normal": {"mean": 0.5, "sd": 0.5}}), "demand[0].quantity", "from 0.5 to 0.542");
}

#[test]
fn the_problems_of_a_plant_come_together_with_their_places() {
    let plant = json!({
        "format": 1, "kind": "production", "capacity": -1,
        "materials": [{"id": "Steel", "supply": -5}],
        "products": [{"id": "Bolt", "material": "Stel"}],
        "orders": [{"retailer": "", "product": "Nut", "quantity": 3}]
    });
    let problems = validate_plant(&Scenario::from_json(&plant.to_string()).unwrap()).unwrap_err().0;
    let places: Vec<String> = problems.iter().map(|problem| problem.place.to_string()).collect();
    assert_eq!(
        places,
        ["capacity", "materials[0].supply", "products[0].material", "orders[0].product", "orders[0].retailer"]
    );
    let misspelt = Scenario::from_json(r#"{"format": 1, "kind": "production", "capacty": 1}"#).unwrap_err();
    assert!(misspelt.to_string().contains("Did you mean \"capacity\"?"), "{misspelt}");
}

#[test]
fn rules_that_contradict_each_other_are_named() {
    let every_day = echelon_model::Weekday::ALL;
    check("/closures", json!([{"site": "Hub", "weekdays": every_day}]), "closures[0].weekdays", "Hub is never open");
    check("/closures", json!([{"site": "Hub", "from": "2027-01-01"}]), "closures[0].from", "the scenario has none");
    let found = |changes: &[(&str, Value)]| problems(changes).join("\n");
    let journey = |life: u32| found(&[("/products/0/shelf_life", json!(life)), ("/lanes/1/lead_time", json!(3))]);
    assert!(journey(3).contains("P can be sold for 3 days, and takes 3 to reach Depot"), "{}", journey(3));
    assert_eq!(journey(4), "");
    let van = json!([{"from": "Plant", "to": "Hub", "vehicle_capacity": 5}]);
    let pack = found(&[("/deliveries", van), ("/stock/0/pack_size", json!(6))]);
    assert!(pack.contains("A pack of P takes 6, and a vehicle from Plant holds 5"), "{pack}");
    let capped = json!({"capped_base_stock": {"level": 5, "cap": 2}});
    let cap = found(&[("/stock/1/policy", capped), ("/stock/1/min_order", json!(3))]);
    assert!(cap.contains("The largest order allowed (2) is below the smallest possible one (3)"), "{cap}");
    check("/stock/0/express_level", json!(3), "stock[0].express_level", "No express route");
}

#[test]
fn a_warm_up_that_moves_a_weekly_review_against_a_weekly_pattern_is_warned_of() {
    let with_warm_up = |days: u32| {
        let week = json!([{"cycle_days": 7, "factors": [1, 1, 1, 1, 1, 2, 0]}]);
        problems(&[("/patterns", week), ("/stock/0/review_every", json!(7)), ("/warm_up_days", json!(days))]).join("")
    };
    assert!(with_warm_up(30).contains("put those of Hub on a Friday"), "{}", with_warm_up(30));
    assert_eq!(with_warm_up(28), "");
}

#[test]
fn a_closure_in_the_wrong_year_is_warned_of() {
    let holiday = |year: u32| {
        let closure = json!({"site": "Plant", "from": format!("{year}-01-06"), "until": format!("{year}-01-08")});
        problems(&[("/start", json!("2027-01-04")), ("/closures", json!([closure]))])
    };
    assert_eq!(holiday(2027), [""; 0]);
    let warning = "closures[0].from: This closure of Plant lies outside the days that are simulated, 2027-01-03 to \
                   2027-01-13. Check its year.";
    assert_eq!([2026, 2028].map(holiday), [[warning], [warning]]);
}
