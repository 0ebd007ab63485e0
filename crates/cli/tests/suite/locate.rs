//! `locate` from a planner's own tables.

use crate::support::Folder;
use serde_json::{Value, json};

#[test]
fn tables_of_customers_candidates_and_rates_give_the_open_sites_and_their_flows() {
    let folder = Folder::with_example("serial");
    folder.write("customers.csv", "Customer;Demand\nA;1.000,5\nB;300\n");
    folder.write("sites.csv", "Warehouse,Fixed cost,Capacity\nNorth,500,\nSouth,100,300\nFar,9000,\n");
    folder.write("rates.csv", "From,To,Cost per unit\nNorth,A,1\nNorth,B,4\nSouth,B,1\nFar,A,0\n");
    let line = "locate customers.csv --candidates sites.csv --rates rates.csv --json";
    let answer = |more: &str| serde_json::from_str::<Value>(&folder.run(&format!("{line}{more}")).1).unwrap();
    assert_eq!((&answer("")["open"], &answer(" --open 1")["open"]), (&json!(["North", "South"]), &json!(["North"])));
    assert!((answer("")["layouts"][0]["total"].as_f64().unwrap() - 1900.5).abs() < 1e-6);

    folder.write("customers.csv", "Customer,Demand\nA,12\nB,lots\n");
    let (status, _, error) = folder.run(line);
    assert!(status == 2 && error.contains("3") && error.contains("Demand") && error.contains("lots"), "{error}");
}

#[test]
fn a_list_of_cities_becomes_a_network_that_runs_and_an_impossible_distance_is_status_3() {
    let folder = Folder::with_example("serial");
    folder.write("customers.csv", "Name,City,Demand per week\nOne,Lyon,700\nTwo,Hamburg,70\n");
    assert_eq!(folder.run("locate customers.csv --open 1 --freight 0.01 --unit-cost 5 --stock --out best.json").0, 0);
    let report: Value = serde_json::from_str(&folder.run("simulate best.json --json").1).unwrap();
    assert_eq!(report["stock"][0]["site"], "Lyon DC");
    assert!(report["service"]["fill_rate"]["mean"].as_f64().unwrap() > 0.945);
    assert_eq!(folder.run("locate customers.csv --open 1 --max-km 100").0, 3);
}
