//! The commands that start from sales.

mod support;

use serde_json::json;
use support::Folder;

/// Forty weeks, of which the last begins on 5 October 2026.
fn folder() -> Folder {
    let folder = Folder(tempfile::TempDir::new().unwrap());
    let first = echelon_model::Date::new(2026, 1, 5).unwrap();
    let rows: String = (0..40).map(|week| format!("{},70,0,{}\n", first.plus(7 * week), 20 + week * 7 % 11)).collect();
    folder.write("sales.csv", &format!("Week,Tea,Never,Jam\n{rows}"));
    folder.write("items.csv", "SKU,On hand,Lead time,Pack size,Unit cost\nTea,30,8,25,2\nNever,0,8,,1\nSoap,4,8,,1\n");
    folder.write("open.csv", "SKU,Quantity,Arrives\nTea,40,2026-10-12\n");
    folder
}

#[test]
fn reorder_asks_once_for_a_lead_time_and_lists_what_to_order() {
    let folder = folder();
    let (status, _, errors) = folder.run("reorder sales.csv --items items.csv");
    assert_eq!(
        (status, &*errors),
        (2, "error: items.csv: No lead time is given for Jam. Give one for all with --lead-time DAYS.\n")
    );
    let found = folder.json("reorder sales.csv --items items.csv --open-orders open.csv --lead-time 3 --target 97% --out s.json --export o.csv");
    let tea = found["orders"].as_array().unwrap().iter().find(|order| order["product"] == "Tea").unwrap();
    assert_eq!(
        (&tea["site"], &tea["quantity"], &tea["value"], &tea["arrives"]),
        (&json!("Warehouse"), &json!(75.0), &json!(150.0), &json!("2026-10-19"))
    );
    assert_eq!((found["orders"].as_array().unwrap().len(), &found["backtest"]["target"]), (2, &json!(0.97)));
    assert_eq!((&found["only_in_sales"], &found["only_in_items"]), (&json!(["Jam"]), &json!(["Soap"])));
    let exported = std::fs::read_to_string(folder.0.path().join("o.csv")).unwrap();
    assert!(exported.contains("Supplier,Warehouse,Tea,75,150,2026-10-19,2026-10-19\n"), "{exported}");

    assert_eq!(folder.json("reorder s.json"), found);
    assert_eq!(folder.json("backtest s.json")["total"], found["backtest"]["total"]);
    assert_eq!(folder.run("reorder s.json --target 0.9").0, 2);
    let (status, text, _) = folder.run("optimize s.json --effort quick");
    assert!(status == 0 && text.contains("no saving is quoted") && !text.contains("Save "), "{text}");
}

#[test]
fn shards_merge_to_the_whole() {
    let folder = folder();
    for shard in 1..=2 {
        folder.write(
            &format!("{shard}.json"),
            &folder.run(&format!("reorder sales.csv --lead-time 8 --shard {shard}/2")).1,
        );
    }
    assert_eq!(folder.json("merge 2.json 1.json"), folder.json("reorder sales.csv --lead-time 8 --threads 1"));
}

#[test]
fn forecast_gives_each_period_and_the_quantiles_of_their_total() {
    let folder = folder();
    let found = folder
        .json("forecast sales.csv --horizon 2 --lead-time 8 --out s.json --fixed --export f.xlsx --export f.html");
    assert_eq!(
        (&found["start"], &found["series"][0]["name"], &found["series"][0]["mean"]),
        (&json!("2026-10-12"), &json!("Tea"), &json!([70.0, 70.0]))
    );
    let quantiles = ["0.5", "0.8", "0.9", "0.95", "0.99"].map(|key| found["series"][2]["total"][key].as_f64().unwrap());
    assert!(
        quantiles.is_sorted() && (45.0..55.0).contains(&quantiles[0]) && quantiles[4] > quantiles[0] + 5.0,
        "{quantiles:?}"
    );
    assert_eq!(folder.json("forecast s.json --horizon 2")["series"], found["series"]);
    assert!(!std::fs::read_to_string(folder.0.path().join("s.json")).unwrap().contains("follows_forecast"));
}

#[test]
fn one_period_of_history_is_answered_as_untested() {
    let folder = folder();
    folder.write("one.csv", "Date,SKU,Quantity\n2026-03-02,Tea,5\n2026-03-02,Jam,2\n");
    for command in ["reorder", "backtest"] {
        let (status, text, _) = folder.run(&format!("{command} one.csv --lead-time 3 --export r.html --export r.xlsx"));
        assert!(status == 0 && text.contains("Untested: the history is too short"), "{text}");
    }
}
