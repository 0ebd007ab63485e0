//! The terms of supply go along when a lane is moved or a site is copied.

use echelon_model::{Delivery, Edit, Patch, Place, Scenario, Table, Verb, validate};
use serde_json::json;

fn two_depots() -> Scenario {
    let policy = json!({"base_stock": {"level": 50}});
    let scenario = json!({
        "format": 1, "days": 28, "start": "2027-01-04",
        "products": [{"id": "P", "unit_cost": 3}],
        "sites": [{"id": "Plant", "role": "supplier"}, {"id": "West", "role": "warehouse"},
                  {"id": "East", "role": "warehouse"}, {"id": "Shop", "role": "customer"}],
        "lanes": [{"from": "Plant", "to": "West"}, {"from": "Plant", "to": "East"}, {"from": "West", "to": "Shop"}],
        "stock": [{"site": "West", "product": "P", "policy": policy}, {"site": "East", "product": "P", "policy": policy}],
        "demand": [{"site": "Shop", "product": "P", "quantity": 10}],
        "closures": [{"site": "West", "weekdays": ["sunday"]}],
        "deliveries": [{"from": "West", "to": "Shop", "cost": 50}, {"from": "Plant", "to": "West", "cost": 9, "min_value": 90}]
    });
    Scenario::from_json(&scenario.to_string()).unwrap()
}

fn after(edit: Edit) -> Scenario {
    let mut scenario = two_depots();
    scenario.apply(&edit).unwrap();
    scenario
}

fn deliveries(scenario: &Scenario) -> Vec<(&str, &str, f64, f64)> {
    scenario.deliveries.iter().map(|own| (&*own.from, &*own.to, own.cost, own.min_value)).collect()
}

#[test]
fn a_deliverys_cost_follows_its_lane_however_that_is_moved() {
    let mut serve_from = Patch::new(Verb::ServeFrom, None, None, ()).at(Some("Shop"), None);
    serve_from.from = Some("East".into());
    for edit in [
        Edit::Set { place: Place::cell(Table::Lanes, 2, "from"), value: "East".into() },
        Edit::Connect { from: 2, to: 3 },
        Edit::Patch(vec![serve_from]),
        Edit::Patch(vec![Patch::new(Verb::Centralize, None, None, ()).at(Some("East"), Some("P"))]),
    ] {
        let expected = [("East", "Shop", 50.0, 0.0), ("Plant", "West", 9.0, 90.0)];
        assert_eq!(deliveries(&after(edit.clone())), expected, "{edit:?}");
    }
}

#[test]
fn a_deliverys_cost_follows_the_usual_lane_when_an_express_lane_stays() {
    let mut scenario = after(Edit::Append(Table::Lanes, json!({"from": "Plant", "to": "West", "express": true})));
    scenario.apply(&Edit::Connect { from: 2, to: 1 }).unwrap();
    assert_eq!(deliveries(&scenario)[1..], [("Plant", "West", 9.0, 90.0), ("East", "West", 9.0, 0.0)]);
}

#[test]
fn a_minimum_that_cannot_follow_its_lane_is_warned_of() {
    let scenario = after(Edit::Connect { from: 2, to: 1 });
    assert!(deliveries(&scenario).contains(&("East", "West", 9.0, 0.0)));
    let valid = validate(&scenario).unwrap();
    let causes: Vec<&str> = valid.warnings().iter().map(|warning| &*warning.cause).collect();
    assert_eq!(causes, ["No route leads from Plant to West, so this never applies."]);
}

#[test]
fn a_minimum_is_warned_of_when_its_lane_merges_with_another() {
    let mut scenario = after(Edit::Append(Table::Sites, json!({"id": "Mill", "role": "supplier"})));
    scenario.lanes[0].share = Some(1.0);
    scenario.apply(&Edit::Append(Table::Lanes, json!({"from": "Mill", "to": "West", "share": 1}))).unwrap();
    scenario.deliveries.insert(0, Delivery::new("Mill", "West", 5.0));
    scenario.apply(&Edit::Connect { from: 2, to: 1 }).unwrap();
    assert_eq!(
        validate(&scenario).unwrap().warnings()[0].cause,
        "No route leads from Plant to West, so this never applies."
    );
}

#[test]
fn a_duplicated_site_has_the_same_closures_and_deliveries() {
    let scenario = after(Edit::Duplicate(vec![(Table::Sites, 1)]));
    assert_eq!(deliveries(&scenario)[2..], [("Plant", "West 2", 9.0, 90.0)]);
    let [original, copy] = &scenario.closures[..] else { panic!("{:?}", scenario.closures) };
    assert_eq!((&*copy.site, &copy.weekdays), ("West 2", &original.weekdays));
}

#[test]
fn a_new_closure_comes_empty_and_closes_nothing() {
    let scenario = after(Edit::AddRow { table: Table::Closures, site: Some(2) });
    assert_eq!((&*scenario.closures[1].site, scenario.closures[1].is_blank()), ("East", true));
    assert!((0..28).all(|day| !scenario.closed_days("East").has(day)));
    assert_eq!(validate(&scenario).unwrap().warnings()[0].cause, "This closure of East has no days yet.");
}
