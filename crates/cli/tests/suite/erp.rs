//! Each system's own rule, applied to the file that is written for it, orders when Echelon does.

use crate::support::Folder;
use std::collections::HashMap;

const LEVELS: u32 = 70;

/// Five kinds of item, each with every stock on hand. A lead time of one day leaves no sale to be lost before it.
fn folder() -> Folder {
    let folder = Folder(tempfile::TempDir::new().unwrap());
    let weeks: Vec<String> =
        (0..40).map(|week| echelon_model::Date::new(2026, 1, 5).unwrap().plus(7 * week).to_string()).collect();
    let mut files = [
        format!("SKU,{}\n", weeks.join(",")),
        "SKU,On hand,Lead time,Unit cost,Order cost,Minimum order,Pack size\n".into(),
    ];
    for (kind, size, terms) in [
        ("plain", 1.0, "0,0,"),
        ("batch", 1.0, "5,0,"),
        ("pack", 1.0, "0,0,6"),
        ("least", 1.0, "0,25,"),
        ("bulk", 0.35, "0,0,"),
    ] {
        let sales: Vec<String> = (0..40).map(|week| (size * f64::from(20 + week * 7 % 11)).to_string()).collect();
        for units in 0..LEVELS {
            files[0] += &format!("{kind}-{units},{}\n", sales.join(","));
            files[1] += &format!("{kind}-{units},{},1,2,{terms}\n", size * f64::from(units));
        }
    }
    folder.write("sales.csv", &files[0]);
    folder.write("items.csv", &files[1]);
    folder
}

/// From the figures of a rule and a position to the order.
type Trigger = fn(&dyn Fn(&str) -> f64, f64) -> f64;

fn rounded(units: f64, multiple: f64) -> f64 {
    if multiple > 0.0 { (units / multiple - 1e-9).ceil() * multiple } else { units }
}

/// Gives the kinds of item whose quantities differ from Echelon's, having checked that those are flagged.
fn differing(system: &str, name: &str, trigger: Trigger) -> Vec<String> {
    let folder = folder();
    let (status, out, notes) =
        folder.run(&format!("reorder sales.csv --items items.csv --erp {system} --rules rules.csv --json"));
    assert_eq!(status, 0, "{notes}");
    let (plan, text): (serde_json::Value, _) =
        (serde_json::from_str(&out).unwrap(), std::fs::read_to_string(folder.0.path().join("rules.csv")).unwrap());
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    let rules: Vec<HashMap<&str, &str>> =
        rows[1..].iter().map(|row| rows[0].iter().copied().zip(row.iter().copied()).collect()).collect();
    let (mut kinds, mut ordering) = (Vec::new(), 0);
    for item in plan["items"].as_array().unwrap() {
        let (product, ours) = (item["product"].as_str().unwrap(), item["quantity"].as_f64().unwrap());
        let rule = rules.iter().find(|rule| rule[name] == product).unwrap();
        let theirs = trigger(&|heading| rule[heading].parse().unwrap(), item["on_hand"].as_f64().unwrap());
        assert_eq!(theirs > 0.0, ours > 0.0, "{item} {rule:?}");
        ordering += u32::from(ours > 0.0);
        kinds.extend(((theirs - ours).abs() > 0.01).then(|| product.split('-').next().unwrap().to_owned()));
    }
    assert!((LEVELS..4 * LEVELS).contains(&ordering));
    kinds.dedup();
    assert_eq!(
        notes.contains("had to be converted") && notes.contains("Simulated in that form"),
        !kinds.is_empty(),
        "{notes}"
    );
    kinds
}

#[test]
fn odoo_orders_strictly_below_its_minimum() {
    let trigger: Trigger = |rule, position| {
        if position < rule("product_min_qty") {
            rounded(rule("product_max_qty") - position, rule("qty_multiple"))
        } else {
            0.0
        }
    };
    assert_eq!(differing("odoo", "product_id", trigger), ["least"]);
}

#[test]
fn erpnext_orders_the_larger_of_its_quantity_and_the_deficit() {
    let trigger: Trigger = |rule, position| {
        let deficit = rule("reorder_levels.warehouse_reorder_level") - position;
        if deficit >= 0.0 { deficit.max(rule("reorder_levels.warehouse_reorder_qty")) } else { 0.0 }
    };
    assert_eq!(differing("erpnext", "ID", trigger), ["plain", "batch", "pack", "bulk"]);
}

#[test]
fn business_central_orders_at_its_point_or_below() {
    let trigger: Trigger = |rule, position| {
        let units = (rule("Maximum Inventory") - position).max(rule("Minimum Order Quantity"));
        if position <= rule("Reorder Point") { rounded(units, rule("Order Multiple")) } else { 0.0 }
    };
    assert!(differing("business-central", "Item No.", trigger).is_empty());
}

#[test]
fn sap_orders_strictly_below_its_point() {
    let trigger: Trigger = |rule, position| {
        if position < rule("MINBE") {
            rounded((rule("MABST") - position).max(rule("BSTMI")), rule("BSTRF"))
        } else {
            0.0
        }
    };
    assert!(differing("sap", "MATNR", trigger).is_empty());
}

#[test]
fn netsuite_orders_at_its_point_or_below() {
    let trigger: Trigger =
        |rule, position| if position <= rule("Reorder Point") { rule("Preferred Stock Level") - position } else { 0.0 };
    assert_eq!(differing("netsuite", "Name", trigger), ["pack", "least", "bulk"]);
}
