//! From a suggestion to goods received, at a shop whose sales end on Sunday 2026-12-20.

mod book;
mod chain;
mod currencies;
mod drafts;
mod lists;
mod purchase_orders;
mod suppliers;
mod weekly_update;

use crate::support::Folder;
use serde_json::Value;

const ITEMS: &str = "SKU,Supplier,On hand,Lead time,Unit cost
Mug,Clay,15,5,4
Teapot,Clay,15,5,15
Filter,Leaf,20,6,2
Tea,Leaf,15,6,20
";
const FIRST_PLAN: &str = "reorder shop-sales.csv --items shop.csv";
/// It sells 10 mugs, 9 teapots, 18 filters and 3 of tea.
const NEXT_WEEK: &str = "reorder one-week.csv --update plan.json";

/// With these items in `shop.csv`.
fn shop(items: &str) -> Folder {
    let folder = Folder::with_orders();
    folder.write("shop.csv", items);
    folder
}

/// In `plan.json`, Clay is to deliver 100 mugs and 40 teapots on the 25th, and Leaf 200 filters and 30 of tea on the
/// 26th. Gives the numbers of those two orders.
fn shop_with_orders_sent() -> (Folder, [String; 2]) {
    let (folder, typed) = (shop(ITEMS), "--order Mug=100 --order Teapot=40 --order Filter=200 --order Tea=30");
    let found = folder.json(&format!("{FIRST_PLAN} {typed} --send all --out plan.json"));
    (folder, [0, 1].map(|nth| found["sent"][nth]["number"].as_str().unwrap().into()))
}

/// One figure of every row.
fn column(rows: &Value, key: &str) -> Vec<f64> {
    rows.as_array().unwrap().iter().map(|row| row[key].as_f64().unwrap()).collect()
}

/// What is on hand of each item, and what is on order.
fn position(found: &Value) -> [Vec<f64>; 2] {
    ["on_hand", "on_order"].map(|key| column(&found["items"], key))
}

#[track_caller]
fn assert_says(text: impl ToString, words: &str) {
    let text = text.to_string();
    assert!(text.contains(words), "\"{words}\" is not in: {text}");
}
