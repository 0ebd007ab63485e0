//! A table of suppliers, and what its terms do to the drafts.

use super::*;
use serde_json::json;

/// A mug takes 1/60 of a cubic metre, and a teapot 1/20.
const IN_CARTONS: &str = "SKU,Supplier,On hand,Lead time,Unit cost,Units per carton,Carton volume
Mug,Clay,15,21,4,6,0.1
Teapot,Clay,15,21,15,2,0.1
Filter,Leaf,20,6,2,,
Tea,Leaf,15,6,20,,
";

fn plan(items: &str, suppliers: &str, flags: &str) -> (Folder, Value) {
    let folder = shop(items);
    folder.write("suppliers.csv", suppliers);
    let found = folder.json(format!("{FIRST_PLAN} --suppliers suppliers.csv --out plan.json {flags}").trim_end());
    (folder, found)
}

fn containers(found: &Value) -> f64 {
    found["drafts"][0]["loads"][0]["containers"].as_f64().unwrap()
}

#[test]
fn freight_and_duty_are_in_the_unit_cost_and_not_in_the_suppliers_price() {
    let (folder, found) = plan(ITEMS, "Supplier,Freight %,Duty %\nclay,10,2.5\n", "--order Mug=10");
    assert_eq!(column(&found["items"], "unit_cost"), [4.5, 16.875, 2.0, 20.0]);
    folder.write("suppliers.csv", "Supplier,Freight\nClay,22.5%\n");
    let dearer = folder.json("reorder plan.json --suppliers suppliers.csv --send Clay --out plan.json");
    assert_eq!(column(&dearer["items"], "unit_cost"), [5.0, 18.75, 2.0, 20.0]);
    assert_eq!(dearer["sent"][0]["lines"][0]["price"], 4.0);
}

#[test]
fn a_draft_is_topped_up_to_the_minimum_at_the_suppliers_prices() {
    let (_, found) = plan(ITEMS, "Supplier,Minimum order value,Freight %\nClay,400,25\n", "--send Clay");
    let sent = found["sent"][0]["value"].as_f64().unwrap();
    assert!((400.0..415.0).contains(&sent) && found["items"][0]["top_up"].as_f64() > Some(0.0), "{sent}");
    assert_eq!(found["drafts"][0]["loads"][0]["minimum"], 500.0);
}

#[test]
fn a_draft_is_filled_up_or_trimmed_to_whole_containers() {
    let (folder, found) = plan(IN_CARTONS, "Supplier,Container volume\nClay,2\n", "--order Mug=60 --order Teapot=26");
    let [filled, trimmed] = ["fill-up", "trim"].map(|flag| folder.json(&format!("reorder plan.json --{flag} Clay")));
    assert_eq!([&found, &filled, &trimmed].map(containers), [1.15, 2.0, 1.0]);
    let [before, more, less] = [found, filled, trimmed].map(|found| column(&found["items"], "quantity"));
    for (item, carton) in [6.0, 2.0].into_iter().enumerate() {
        assert!(less[item] <= before[item] && before[item] <= more[item], "{less:?} {more:?}");
        assert_eq!([less[item] % carton, more[item] % carton], [0.0; 2]);
    }
    assert_eq!([&less[2..], &more[2..]], [&before[2..]; 2]);
}

#[test]
fn containers_that_are_exactly_full_stay_as_they_are() {
    let (folder, found) = plan(IN_CARTONS, "Supplier,Minimum order value,Container volume\nClay,1500,2\n", "");
    assert_says(&found, "a vehicle that is 100% full");
    let after = ["fill-up", "trim"].map(|flag| containers(&folder.json(&format!("reorder plan.json --{flag} Clay"))));
    assert_eq!((containers(&found), after), (3.0, [3.0; 2]));
}

#[test]
fn an_order_waits_for_its_suppliers_next_order_day() {
    let suppliers = "Supplier,Order days,Closed\nClay,\"Wed, Fri\",\nLeaf,Tue,22/12/2026 to 02/01/2027\n";
    let (_, found) = plan(ITEMS, suppliers, "--send all");
    let dates = [0, 1].map(|nth| json!([found["sent"][nth]["ordered"], found["sent"][nth]["due"]]));
    assert_eq!(dates, [json!(["2026-12-23", "2026-12-28"]), json!(["2027-01-05", "2027-01-11"])]);
}

#[test]
fn a_suppliers_lead_time_serves_the_items_that_have_none() {
    let items = ITEMS.replace("15,5,4", "15,,4");
    let (folder, found) = plan(&items, "Supplier,Lead time (weeks)\nClay,3\n", "");
    assert_eq!(column(&found["items"], "lead_days"), [21.0, 5.0, 6.0, 6.0]);
    folder.write("shop.csv", &format!("{items}Bowl,Clay,0,,3\n"));
    let later = folder.json("reorder plan.json --items shop.csv --suppliers suppliers.csv");
    assert_eq!(column(&later["items"], "lead_days"), [21.0, 5.0, 6.0, 6.0, 21.0]);
}

#[test]
fn a_term_that_cannot_be_meant_is_refused_with_its_place() {
    let folder = shop(ITEMS);
    for (table, cause) in [
        ("Supplier,Freight\nClay,450\n", "line 2, column \"Freight\": 450 is not a share of the price."),
        ("Supplier,Order days\nClay,Someday\n", "line 2, column \"Order days\""),
        ("Supplier,Closed\nClay,2027-02-21 to 2027-02-01\n", "ends before it begins"),
        ("Town,Currency\nLeeds,GBP\n", "No column names the suppliers."),
    ] {
        folder.write("suppliers.csv", table);
        assert_says(folder.refusal(&format!("{FIRST_PLAN} --suppliers suppliers.csv")), cause);
    }
}
