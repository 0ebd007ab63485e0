//! Studies on networks that use the rules of supply.

use crate::support::Folder;
use serde_json::{Value, json};

#[test]
fn no_plan_saves_by_moving_a_customer_away_from_its_delivery_cost() {
    let folder = Folder::with_example("single-site");
    folder.write("depots.json", include_str!("../networks/two-depots.json"));
    let plan = folder.json("plan depots.json --effort quick");
    let freight = |report: &Value| report["cost"]["transport"]["mean"].as_f64().unwrap();
    let last = plan["steps"].as_array().unwrap().last().map_or(&plan["before"], |step| &step["after"]);
    assert!(freight(last) >= 0.95 * freight(&plan["before"]), "{}", plan["steps"]);
}

fn with_express_lane() -> Folder {
    let folder = Folder::with_example("single-site");
    folder.change(|scenario| {
        let (from, to) = (scenario["lanes"][0]["from"].clone(), scenario["lanes"][0]["to"].clone());
        scenario["days"] = json!(200);
        scenario["targets"] = json!([{"measure": "fill_rate", "min": 0.95}]);
        scenario["lanes"] = json!([{"from": from, "to": to, "lead_time": 4},
                                   {"from": from, "to": to, "lead_time": 1, "cost_per_unit": 50, "express": true}]);
        scenario["stock"][0]["express_level"] = json!(40);
    });
    folder
}

#[test]
fn a_curve_moves_the_express_level_as_optimize_does() {
    let curve = with_express_lane().json("tradeoff s.json --effort quick");
    let first = &curve["front"][0];
    assert!(first["changes"][0]["levers"]["express_level"].as_f64().unwrap() < 30.0, "{first}");
    assert!(first["cost"]["mean"].as_f64().unwrap() < curve["current"]["cost"]["mean"].as_f64().unwrap() / 2.0);
}

#[test]
fn a_reports_flows_tell_an_express_lane_from_the_usual_one() {
    let folder = with_express_lane();
    folder.json("simulate s.json --replications 5 --export report.html");
    let report = folder.read("report.html");
    let flows = report.split_once("<h2>Flows</h2>").unwrap().1.split_once("</table>").unwrap().0;
    assert!(flows.contains(">Usual<") && flows.contains(">Express<"), "{flows}");
}

#[test]
fn a_file_keeps_the_seed_that_it_was_saved_with() {
    let folder = with_express_lane();
    let cost = |flags: &str| folder.json(&format!("simulate s.json --replications 5{flags}"))["cost"].take();
    let (usual, seventh) = (cost(""), cost(" --seed 7"));
    folder.change(|scenario| scenario["seed"] = json!(7));
    assert_ne!(usual, seventh);
    assert_eq!([cost(""), cost(" --seed 1")], [seventh, usual]);
}
