//! Stores behind a warehouse, kits, the map and the months ahead, from files.

use super::{assert_says, column};
use crate::support::Folder;
use serde_json::Value;

const FIRST_PLAN: &str = "reorder chain-sales.csv --items chain-items.csv --open-orders chain-open-orders.csv";

/// Thirty weeks of each series, which has its other cells and its weekly units, up to Sunday 2026-12-20.
fn weekly(headings: &str, series: &[(&str, u32)]) -> String {
    let monday: echelon_model::Date = "2026-05-25".parse().unwrap();
    let row = |week: u32, (cells, units): &(&str, u32)| {
        format!("{},{cells},{}\n", monday.plus(7 * i64::from(week)), units + (week + units) * 7 % 5)
    };
    format!("Date,{headings},Units\n")
        + &(0..30).flat_map(|week| series.iter().map(move |own| row(week, own))).collect::<String>()
}

fn sites(folder: &Folder) -> Vec<Value> {
    serde_json::from_str::<Value>(&folder.read("plan.json")).unwrap()["sites"].as_array().unwrap().clone()
}

fn latitude(sites: &[Value], id: &str) -> Option<f64> {
    sites.iter().find(|site| site["id"] == id).unwrap()["lat"].as_f64().map(f64::round)
}

#[test]
fn what_the_warehouse_has_leaves_today_and_a_week_later_no_unit_is_lost_or_counted_twice() {
    let folder = Folder::with_orders();
    let (_, out, _) =
        folder.run(&format!("{FIRST_PLAN} --send all --purchase-orders picks.html --out plan.json --json"));
    let first: Value = serde_json::from_str(&out).unwrap();
    let of_p1 =
        |rows: &Value| Value::from_iter(rows.as_array().unwrap().iter().filter(|row| row["product"] == "P1").cloned());
    assert_eq!(column(&of_p1(&first["shipments"]), "quantity").iter().sum::<f64>(), 100.0);
    let pressing = &first["items"][first["exceptions"][0]["item"].as_u64().unwrap() as usize];
    assert_ne!(pressing["site"], "DC");
    assert_says(folder.read("picks.html"), "Pick list for North");

    let units =
        |found: &Value| ["on_hand", "on_order"].map(|key| column(&of_p1(&found["items"]), key).iter().sum::<f64>());
    let (_, out, _) = folder.run("reorder plan.json --json");
    let (sent, bought) =
        (serde_json::from_str(&out).unwrap(), of_p1(&first["orders"])[0]["quantity"].as_f64().unwrap());
    assert_eq!(units(&sent).iter().sum::<f64>(), units(&first).iter().sum::<f64>() + bought);
    let (_, out, _) =
        folder.run("reorder chain-sales-w2.csv --items chain-stock-w2.csv --update plan.json --arrived all --json");
    assert_eq!(units(&serde_json::from_str(&out).unwrap()), [150.0, bought]);
}

#[test]
fn kits_are_read_from_a_file_and_their_sales_leave_the_shelf_as_parts() {
    let folder = Folder::with_orders();
    folder.write("s.csv", &weekly("SKU", &[("Gift set", 20), ("Mug", 10), ("Hamper", 3)]));
    folder.write(
        "i.csv",
        "SKU,Supplier,On hand,Lead time,Unit cost\nMug,Clay,100,5,4\nTea,Leaf,60,6,2\nBox,Leaf,20,6,1\n",
    );
    folder.write("k.csv", "Bundle,Component,Qty\ngift set,mug,2\n,Tea,1\nHamper,Gift set,1\nHamper,Box,1\nBox,Box,1\n");
    let (status, out, errors) = folder.run("reorder s.csv i.csv k.csv --out plan.json --json");
    assert!(status == 0 && errors.contains("The kit Box would contain itself"), "{errors}");
    let found: Value = serde_json::from_str(&out).unwrap();
    let item = |found: &Value, id: &str| {
        found["items"].as_array().unwrap().iter().find(|own| own["product"] == id).unwrap().clone()
    };
    assert_eq!(column(&item(&found, "Mug")["kits"], "per_kit"), [2.0, 2.0]);
    assert!(
        found["orders"]
            .as_array()
            .unwrap()
            .iter()
            .all(|order| order["supplier"] == "Clay" || order["supplier"] == "Leaf")
    );

    folder.write("gap.csv", "Kit,Part,Quantity\nGift set,Mug,n/a\n");
    assert_says(folder.run("reorder s.csv i.csv --kits gap.csv").2, "line 2, column \"Quantity\": It has no quantity.");

    folder.write("w.csv", "Date,SKU,Units\n2026-12-21,Gift set,20\n2026-12-21,Mug,10\n2026-12-21,Hamper,3\n");
    let later = folder.json_in_doubt("reorder w.csv --update plan.json");
    assert_eq!(["Mug", "Tea", "Box"].map(|id| item(&later, id)["on_hand"].as_f64().unwrap()), [44.0, 37.0, 17.0]);
    // A kit with none in stock has not sold out, unless a part has.
    folder.write("c.csv", "SKU,On hand\nMug,44\nTea,37\nBox,17\nGift set,0\nHamper,0\n");
    let (_, out, _) = folder.run("reorder w.csv --items c.csv --update plan.json");
    assert!(
        out.contains("Order")
            && !out.contains("ran out of stock")
            && !out.contains("does not agree with")
            && !out.contains("contradict the sales"),
        "{out}"
    );
}

#[test]
fn sites_are_placed_from_their_names_or_addresses_and_one_that_is_not_found_is_named() {
    let folder = Folder::with_orders();
    folder.write(
        "s.csv",
        &weekly("Store,SKU", &[("Leeds,Tea", 20), ("Bristol store,Tea", 30), ("Outlet 7,Tea", 9), ("Glasgow,Tea", 25)]),
    );
    folder.write("i.csv", "SKU,Supplier,On hand,Lead time,Unit cost\nTea,Leaf,60,6,2\n");
    folder.write("v.csv", "Supplier,Address,Country\nLeaf,1 Harbour Road,Sri Lanka\n");
    folder.write("a.csv", "Site,Postcode\nWarehouse,CV37 6BB\nOutlet 7,ZZ9 9ZZ\n");
    let (_, out, _) = folder.run("reorder s.csv i.csv v.csv a.csv --out plan.json");
    assert_says(out, "not found, so they are not on the map: Outlet 7 (\"ZZ9 9ZZ\")");
    let placed = ["Leeds", "Bristol store", "Warehouse", "Leaf", "Outlet 7"].map(|id| latitude(&sites(&folder), id));
    assert_eq!(placed, [Some(54.0), Some(51.0), Some(52.0), Some(7.0), None]);
    assert_says(folder.refusal("locate plan.json --from-sales"), "First place Outlet 7");
}

#[test]
fn a_second_warehouse_is_judged_on_where_the_sales_went_and_needs_more_stock() {
    let folder = Folder::with_orders();
    let rows = [("Tea,Boston,MA", 40), ("Tea,Seattle,WA", 30), ("Mug,Boston,MA", 10), ("Mug,Portland,OR", 20)];
    folder.write("s.csv", &weekly("SKU,Shipping City,Shipping Province", &rows));
    folder.write("i.csv", "SKU,On hand,Lead time,Unit cost\nTea,60,14,200\nMug,60,14,300\n");
    folder.write("a.csv", "Warehouse,City\nWarehouse,Boston\n");
    folder.run("reorder s.csv i.csv a.csv --out plan.json");
    let share = |site: &Value| site["sales_share"].as_f64().map(|share| (share * 10.0).round());
    assert_eq!(sites(&folder).iter().filter_map(share).collect::<Vec<_>>(), [5.0, 3.0, 2.0]);
    let (_, out, errors) = folder
        .run("locate plan.json --from-sales --existing keep --open 2 --stock --freight 0.001 --fixed-cost 1000 --json");
    let found: Value = serde_json::from_str(&out).expect(&errors);
    let [freight, stock] = ["freight", "stock"].map(|key| column(&found["layouts"], key));
    assert!(freight[1] < 0.2 * freight[0] && stock[1] > stock[0], "{freight:?} {stock:?}");
}

#[test]
fn the_months_ahead_are_given_written_and_compared() {
    let folder = Folder::with_orders();
    let flags = "--months 3 --what-if lead-time=7@Paintco --export-months m.xlsx --schedule s-{supplier}.csv --json";
    let found: Value = serde_json::from_str(&folder.run(&format!("{FIRST_PLAN} {flags}")).1).unwrap();
    assert_eq!([0, 2].map(|nth| found["months"][nth]["month"].as_str().unwrap()), ["2026-12", "2027-02"]);
    assert!(["ordered", "received", "paid", "closing_stock"].iter().all(|key| column(&found["months"], key)[1] > 0.0));
    let filled = |side: &str| found["outlook"][side]["total"]["whole"]["fill_rate"].as_f64().unwrap();
    assert!(filled("changed") < filled("plan"));
    let schedule = folder.read("s-paintco.csv");
    assert!(
        schedule.starts_with("Supplier,Product,Description,Deliver to,2026-12")
            && schedule.contains("P1")
            && !schedule.contains("P2")
    );
    assert_says(folder.refusal(&format!("{FIRST_PLAN} --what-if price=10%@Nobody")), "No item of Nobody");
    assert_says(folder.run(&format!("{FIRST_PLAN} --monthly-limit 100")).1, "What if we order at most 100 a month?");
}

#[test]
fn a_suppliers_lead_time_on_a_stores_row_is_not_that_of_its_transfers() {
    let folder = Folder::with_orders();
    folder.write("s.csv", &weekly("Store,SKU", &[("North,Tea", 20), ("South,Tea", 30)]));
    folder.write("v.csv", "Supplier,Lead time,Payment terms\nLeaf,21,Net 30\n");
    for (of_depot, bought_in) in [("", 21.0), ("30", 30.0)] {
        let rows = format!("Tea,Depot,Leaf,900,{of_depot}\nTea,North,Leaf,0,\nTea,South,Leaf,0,\n");
        folder.write("i.csv", &format!("SKU,Site,Supplier,On hand,Lead time\n{rows}"));
        folder.run("reorder s.csv --items i.csv --suppliers v.csv --out plan.json");
        let plan: Value = serde_json::from_str(&folder.read("plan.json")).unwrap();
        let mut days = column(&plan["lanes"], "lead_time");
        days.sort_by(f64::total_cmp);
        assert_eq!(days, [2.0, 2.0, bought_in]);
    }
}

#[test]
fn a_suppliers_minimum_is_not_that_of_transfers_and_a_shortage_to_come_is_named_at_the_warehouse() {
    let folder = Folder::with_orders();
    folder.write("s.csv", &weekly("Store,SKU", &[("North,Tea", 20), ("South,Tea", 30)]));
    let rows = "Tea,Depot,Leaf,10,63,500\nTea,North,Leaf,90,63,500\nTea,South,Leaf,0,63,500\n";
    folder.write("i.csv", &format!("SKU,Site,Supplier,On hand,Lead time,MOQ\n{rows}"));
    let found: Value = serde_json::from_str(&folder.run("reorder s.csv i.csv --json").1).unwrap();
    let [purchase, transfer] = column(&found["orders"], "quantity")[..] else { panic!("{}", found["orders"]) };
    assert!(purchase >= 500.0 && transfer < 100.0, "{purchase} {transfer}");

    // The stores sell about 54 a week, and the chain's 100 units must last for nine.
    let exceptions = found["exceptions"].as_array().unwrap();
    let site = |exception: &Value| found["items"][exception["item"].as_u64().unwrap() as usize]["site"].clone();
    assert_eq!(exceptions.iter().map(site).collect::<Vec<_>>(), ["South", "Depot"]);
    assert_eq!(exceptions[1]["kind"], "runs_out");
    let at_risk: f64 = column(&found["exceptions"], "units").iter().sum();
    assert!((360.0..420.0).contains(&at_risk), "{exceptions:?}");
}

#[test]
fn an_update_without_a_count_names_what_sold_more_than_it_had() {
    let folder = Folder::with_orders();
    folder.write("s.csv", &weekly("Store,SKU", &[("North,Tea", 20), ("South,Tea", 30)]));
    folder.write("i.csv", "SKU,Site,On hand,Lead time\nTea,Depot,900,21\nTea,North,5,2\nTea,South,90,2\n");
    folder.write("next.csv", "Date,Store,SKU,Units\n2026-12-21,North,Tea,22\n2026-12-21,South,Tea,31\n");
    folder.run("reorder s.csv --items i.csv --out plan.json");
    let (_, _, warnings) = folder.run("reorder next.csv --update plan.json");
    assert_says(warnings, "the known deliveries allow, of Tea at North. That stock is taken as 0");
}
