//! The commands that start from sales.

use crate::support::Folder;
use serde_json::json;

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

#[test]
fn next_weeks_files_update_the_plan_and_a_refused_one_leaves_it() {
    let folder = folder();
    folder.json("reorder sales.csv --items items.csv --lead-time 3 --out s.json");
    folder.write("new.csv", "Week,Tea,Never,Jam\n2026-10-05,70,0,29\n2026-10-12,90,0,25\n");
    folder.write("stock.csv", "SKU,On hand,On order\nTea,10,0\n");
    let found = folder.json("reorder new.csv --update s.json --items stock.csv --out s.json");
    assert_eq!(
        (&found["today"], &found["last_forecast"]["misses"][0]),
        (&json!("2026-10-18"), &json!({"item": 0, "expected": 70.0, "sold": 90.0}))
    );
    assert_eq!(found["changes"][0], "1 week of sales added, up to 2026-10-18.");

    let saved = || std::fs::read(folder.0.path().join("s.json")).unwrap();
    let before = saved();
    folder.write("other.csv", "Week,Rope\n2026-10-19,4\n2026-10-26,4\n");
    let (status, _, errors) = folder.run("reorder other.csv --update s.json --out s.json");
    assert!(status == 2 && errors.contains("These sales are of Rope") && saved() == before, "{errors}");
}

#[test]
fn orders_that_were_placed_are_not_ordered_again() {
    let folder = folder();
    folder.write("stock.csv", "SKU,On hand,Lead time,Minimum order\nTea,200,21,300\nJam,5,3,\n");
    let first = folder.json("reorder sales.csv --items stock.csv --lead-time 3 --out s.json");
    let of = |found: &serde_json::Value, product: &str, key: &str| {
        let items = found["items"].as_array().unwrap();
        items.iter().find(|item| item["product"] == product).unwrap()[key].as_f64().unwrap()
    };
    let (tea, jam) = (of(&first, "Tea", "quantity"), of(&first, "Jam", "quantity"));
    folder.write("new.csv", "Week,Tea,Never,Jam\n2026-10-05,70,0,29\n2026-10-12,70,0,20\n");
    let [forgotten, placed] =
        ["", " --placed"].map(|flag| folder.json_in_doubt(&format!("reorder new.csv --update s.json{flag}")));
    assert_eq!([tea, of(&forgotten, "Tea", "quantity"), of(&placed, "Tea", "quantity")], [300.0, 300.0, 0.0]);
    // The tea is on its way, and the jam has come.
    assert_eq!([of(&placed, "Tea", "on_order"), of(&placed, "Jam", "on_order")], [tea, 0.0]);
    assert_eq!(of(&placed, "Jam", "on_hand"), 5.0 + jam - 20.0);
    folder.write("late.csv", "SKU,Quantity\nTea,300\nJam,2\n");
    let late = folder.json_in_doubt("reorder new.csv --update s.json --placed --open-orders late.csv");
    assert_eq!([of(&late, "Jam", "on_hand"), of(&late, "Tea", "on_hand")], [3.0 + jam - 20.0, 130.0]);
    assert_eq!(
        [&forgotten, &placed].map(|found| found["doubts"].to_string().contains("No open orders")),
        [true, false]
    );
}

#[test]
fn placed_transfers_move_only_the_stock_that_there_is() {
    let folder = folder();
    let days = |days: std::ops::Range<u32>| {
        let rows = days.flat_map(|day| ["North", "South"].map(|store| format!("2026-01-{day:02},{store},Tea,10\n")));
        format!("Date,Store,SKU,Qty\n{}", rows.collect::<String>())
    };
    folder.write("sales.csv", &days(1..29));
    folder.write("stock.csv", "SKU,On hand\nTea,100\n");
    let first = folder.json("reorder sales.csv --items stock.csv --lead-time 9 --out s.json");
    assert!(first["orders"].as_array().unwrap().iter().any(|order| order["waits_for_stock"] == true));
    folder.write("new.csv", &days(27..30));
    let next = folder.json_in_doubt("reorder new.csv --update s.json --placed");
    let (stores, warehouse): (Vec<_>, Vec<_>) =
        next["items"].as_array().unwrap().iter().partition(|item| item["sells"] == true);
    assert_eq!(stores.iter().map(|item| item["on_order"].as_f64().unwrap()).sum::<f64>(), 100.0);
    assert_eq!((&warehouse[0]["on_hand"], &warehouse[0]["on_order"]), (&json!(0.0), &first["orders"][0]["quantity"]));
}

#[test]
fn each_supplier_gets_its_own_order_within_the_budget() {
    let folder = folder();
    folder
        .write("items.csv", "SKU,On hand,Supplier,Pack size,Unit cost\nTea,0,Leaf & Co,25,2.333\nJam,0,A/B: Farm,,1\n");
    let found = folder.json("reorder sales.csv --items items.csv --lead-time 1 --budget 140 --buyer Corner --purchase-orders {supplier}.csv --purchase-orders all.xlsx --purchase-orders all.html");
    assert!(found["budget"]["spent"].as_f64() <= Some(140.0) && found["budget"]["wanted"].as_f64() > Some(170.0));
    let read = |name: &str| std::fs::read_to_string(folder.0.path().join(name)).unwrap();
    assert_eq!(
        read("leaf---co.csv"),
        "Supplier,Product,Description,Quantity,Unit cost,Value,Deliver to,Wanted by,Order number,Ordered by,Order date,Currency,Supplier's code,Purchase quantity,Purchase unit,Price of a purchase unit,Cartons\nLeaf & Co,Tea,,50,2.333,116.65,Warehouse,2026-10-12,PO-20261011-GRY89,Corner,2026-10-11,,,50,,2.333,\n"
    );
    assert_eq!(read("all.html").matches("<article>").count(), 2);
}

#[test]
fn exports_have_distinct_headings_and_no_long_decimals() {
    let folder = Folder::with_example("five-sites");
    folder.run("simulate s.json --replications 7 --export r.csv");
    let text = std::fs::read_to_string(folder.0.path().join("r.csv")).unwrap();
    assert!(text.contains("Units filled,Units filled ±,Orders filled,Orders filled ±"));
    assert!(
        text.split([',', '\n'])
            .all(|cell| cell.parse::<f64>().is_err() || cell.trim_start_matches(['0', '.']).len() < 9),
        "{text}"
    );
}
