//! `locate` from a planner's own tables.

use crate::support::Folder;
use echelon_export::{Finding, Form};
use echelon_files::Cell;
use echelon_study::Inline;
use echelon_study::locate::{Options, locate};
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

fn twelve_shops() -> Folder {
    let folder = Folder::with_example("serial");
    folder.write("customers.csv", include_str!("../locate/customers.csv"));
    folder
}

const TWELVE_SHOPS: &str = "locate customers.csv --freight 0.01 --fixed-cost 80000";

#[test]
fn the_answer_says_what_it_leaves_out_and_gives_the_total_that_the_applied_network_has() {
    let (folder, line) = (twelve_shops(), format!("{TWELVE_SHOPS} --unit-cost 200 --open 2 --seed 9"));
    let answer: Value = serde_json::from_str(&folder.run(&format!("{line} --out best.json --json")).1).unwrap();
    let applied: Value = serde_json::from_str(&folder.run("simulate best.json --seed 9 --json").1).unwrap();
    assert_eq!(answer["totals"], json!({"after_apply": applied["cost"], "today": null}));

    let total = echelon_study::format::money(applied["cost"]["total"]["mean"].as_f64().unwrap(), "");
    let total = format!("After Apply, the total cost of 365 days is {total}.");
    for text in [folder.run(&format!("{line} --export report.html")).1, folder.read("report.html")] {
        for words in ["a year before purchases", "Left out of the cost a year: purchases, stock.", &total, "Holding"] {
            assert!(text.contains(words), "{words}: {text}");
        }
    }
}

#[test]
fn anywhere_is_never_worse_than_cities_for_any_number_of_warehouses() {
    let folder = twelve_shops();
    let [cities, anywhere] = ["cities", "anywhere"].map(|places| {
        let line = format!("{TWELVE_SHOPS} --max-km 400 --open 12 --places {places} --json");
        serde_json::from_str::<Value>(&folder.run(&line).1).unwrap()
    });
    let shortfall = |answer: &Value, place: usize| {
        let figure = |key: &str| answer["layouts"][place][key].as_f64().unwrap();
        ((1e6 * (1.0 - figure("share_within"))).round(), figure("total"))
    };
    assert!((0..12).all(|place| shortfall(&anywhere, place) <= shortfall(&cities, place)));
    assert!(shortfall(&anywhere, 0) < shortfall(&cities, 0));
    assert_eq!((anywhere["layouts"].as_array().unwrap().len(), &anywhere["best"]), (12, &cities["best"]));
}

#[test]
fn an_export_has_the_flows_and_the_map_of_the_chosen_layout() {
    let (scenario, mut options) =
        (echelon_model::examples::find("where-to-stock").unwrap().scenario(), Options::default());
    options.most = Some(4);
    let mut found = pollster::block_on(locate(&scenario, options, &Inline::default(), drop)).unwrap();
    let (chosen, best) = (found.layouts[1].clone(), found.chosen().names());
    found.choose(Some(2));
    let finding = Finding::Locations(found.into());
    let flows = finding.sheets(&scenario).pop().unwrap();
    assert_eq!(flows.name, "Flows of the chosen");
    assert!(
        flows.rows.iter().map(|row| row[0].clone()).eq(chosen.flows.iter().map(|flow| Cell::from(flow.from.as_str())))
    );

    let report = String::from_utf8(finding.export(&scenario, 1, Form::Report).unwrap()).unwrap();
    let map = &report[report.find("<svg").unwrap()..report.find("</svg>").unwrap()];
    assert!(report.contains("With 2 warehouses, at") && report.contains("over the best, which has 4 warehouses"));
    assert!(best.iter().all(|name| map.contains(name) == chosen.names().contains(name)), "{map}");
}
