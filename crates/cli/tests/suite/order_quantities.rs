//! Invented shops whose orders once made no sense.

use crate::support::Folder;
use serde_json::Value;
use std::collections::BTreeMap;

/// By product, for every item.
fn quantities(args: &str) -> BTreeMap<String, f64> {
    let (status, out, errors) = Folder::with_orders().run(&format!("reorder {args} --json"));
    assert_eq!(status, 0, "{errors}");
    let line = |item: &Value| (item["product"].as_str().unwrap().into(), item["quantity"].as_f64().unwrap());
    out.parse::<Value>().unwrap()["items"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn open_orders_that_come_late_leave_whole_units_whole_and_raise_no_order() {
    let alone = quantities("sales.csv --items items.csv");
    let with_late = quantities("sales.csv --items items.csv --open-orders late-open-orders.csv");
    assert!(with_late["H-800"] > 0.0 && with_late["H-800"] < alone["H-800"], "{with_late:?}");
    assert!(with_late.iter().all(|(product, units)| units.fract() == 0.0 && *units <= alone[product]), "{with_late:?}");
}

#[test]
fn a_lift_for_all_items_lowers_no_order() {
    let [before, after] = ["lift-before.json", "lift-after.json"].map(quantities);
    assert!(before.iter().all(|(product, units)| after[product] >= *units) && after != before, "{before:?} {after:?}");
}

#[test]
fn a_list_that_buys_about_a_years_sales_is_warned_of() {
    let (status, text, _) = Folder::with_orders().run("reorder slow-movers.csv --lead-time 14");
    assert!(status == 0 && text.contains("and the last year sold 35. Check them before you order."), "{text}");
}
